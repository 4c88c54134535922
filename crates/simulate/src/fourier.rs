//! Fourier series of real periodic functions, `u = Σ c_n exp(2πi n x/L)`, kept for `n ≥ 0`.

use std::sync::Arc;

use num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

/// Passes between a series and its values at equally spaced points, the first at `x = 0`.
#[derive(Clone)]
pub(crate) struct Transform {
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
    spectrum: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl Transform {
    pub fn new(points: usize) -> Self {
        let mut planner = RealFftPlanner::new();
        let (forward, inverse) =
            (planner.plan_fft_forward(points), planner.plan_fft_inverse(points));
        let scratch = forward.get_scratch_len().max(inverse.get_scratch_len());
        let (spectrum, scratch) = (forward.make_output_vec(), vec![Complex64::ZERO; scratch]);
        Self { forward, inverse, spectrum, scratch }
    }

    pub fn points(&self) -> usize {
        self.forward.len()
    }

    /// The coefficients up to half the number of points. The values are used up.
    pub fn analyse(&mut self, values: &mut [f64]) -> &[Complex64] {
        let done = self.forward.process_with_scratch(values, &mut self.spectrum, &mut self.scratch);
        done.expect("the buffers have the planned lengths");
        let scale = (values.len() as f64).recip();
        self.spectrum.iter_mut().for_each(|coefficient| *coefficient *= scale);
        &self.spectrum
    }

    /// The values of a series that ends below half the number of points.
    pub fn synthesise(&mut self, series: impl IntoIterator<Item = Complex64>, values: &mut [f64]) {
        self.spectrum.fill(Complex64::ZERO);
        self.spectrum.iter_mut().zip(series).for_each(|(slot, coefficient)| *slot = coefficient);
        self.spectrum[0].im = 0.0;
        let done = self.inverse.process_with_scratch(&mut self.spectrum, values, &mut self.scratch);
        done.expect("the buffers have the planned lengths, and the series is of a real function");
    }
}

/// The series of the smoothest function through some grid values.
pub(crate) fn through(values: &[f64]) -> Vec<Complex64> {
    let mut series = Transform::new(values.len()).analyse(&mut values.to_vec()).to_vec();
    if values.len().is_multiple_of(2) {
        // The sawtooth is shared between n and −n.
        series[values.len() / 2] /= 2.0;
    }
    series
}

/// That function at so many points to an element: point `r` of element `j` is entry `r·M + j`.
pub(crate) fn interpolate(values: &[f64], points: usize) -> Vec<f64> {
    if points == 1 {
        return values.to_vec();
    }
    let mut fine = vec![0.0; values.len() * points];
    Transform::new(fine.len()).synthesise(through(values), &mut fine);
    (0..points).flat_map(|point| fine[point..].iter().copied().step_by(points)).collect()
}
