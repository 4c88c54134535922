//! The fourth-order exponential Runge–Kutta scheme of Cox and Matthews, for `y' = c·y + N(y)`
//! with diagonal `c`. Where `c = 0` it is the classical scheme.

use num_complex::ComplexFloat;

pub(crate) const STAGES: usize = 4;
/// A state past this size has blown up. Below it, fourth powers are finite.
pub(crate) const BOUND: f64 = 1e60;
/// Below this size of `c·Δt` the closed forms cancel, and Taylor series are summed.
const SERIES_RADIUS: f64 = 1.0;
/// Enough for full precision within that radius.
const SERIES_TERMS: u32 = 18;

/// A real or complex double.
pub(crate) trait Number: ComplexFloat<Real = f64> + From<f64> + Send + Sync {}

impl<T: ComplexFloat<Real = f64> + From<f64> + Send + Sync> Number for T {}

fn real<T: Number>(value: f64) -> T {
    value.into()
}

/// `φ_1`, `φ_2` and `φ_3`, where `φ_k(z) = Σ zⁿ/(n + k)!`.
fn phi<T: Number>(z: T) -> [T; 3] {
    let (one, half) = (T::one(), real::<T>(0.5));
    if z.abs() < SERIES_RADIUS {
        let nested = (4..SERIES_TERMS + 4).rev().fold(one, |sum, n| one + sum * z / real(n.into()));
        let third = nested / real(6.0);
        let second = half + z * third;
        return [one + z * second, second, third];
    }
    let first = (z.exp() - one) / z;
    let second = (first - one) / z;
    [first, second, (second - half) / z]
}

/// The scheme's weights for one unknown. After the slope at stage `k` is known, the unknown
/// becomes `decays[k]` times its value at the start, plus `gains[k]` times the slopes so far.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weights<T> {
    pub decays: [T; STAGES],
    pub gains: [[T; STAGES]; STAGES],
}

impl<T: Number> Weights<T> {
    pub fn new(growth: T, step: f64) -> Self {
        let (z, none) = (growth * real(step), T::zero());
        let [first, second, third] = phi(z).map(|phi| phi * real(step));
        let (two, three, four) = (real::<T>(2.0), real::<T>(3.0), real::<T>(4.0));
        let (halfway, half_gain) = ((z / two).exp(), phi(z / two)[0] * real(step / 2.0));
        let middle = two * second - four * third;
        Self {
            decays: [halfway, halfway, z.exp(), z.exp()],
            gains: [
                [half_gain, none, none, none],
                [none, half_gain, none, none],
                [(halfway - T::one()) * half_gain, none, two * half_gain, none],
                [first - three * second + four * third, middle, middle, four * third - second],
            ],
        }
    }

    /// The unknown after a stage.
    pub fn after(&self, stage: usize, start: T, slope: impl Fn(usize) -> T) -> T {
        // Only the last stage uses every slope before it.
        let used: &[usize] = [&[0][..], &[1], &[0, 2], &[0, 1, 2, 3]][stage];
        let gains = &self.gains[stage];
        used.iter().fold(self.decays[stage] * start, |sum, &k| sum + gains[k] * slope(k))
    }
}

/// A state, and room to advance it.
pub(crate) struct Stepper<'a, T> {
    weights: &'a [Weights<T>],
    pub state: Vec<T>,
    start: Vec<T>,
    slopes: [Vec<T>; STAGES],
}

impl<'a, T: Number> Stepper<'a, T> {
    pub fn new(weights: &'a [Weights<T>], state: &[T]) -> Self {
        let copy = || state.to_vec();
        Self { weights, state: copy(), start: copy(), slopes: std::array::from_fn(|_| copy()) }
    }

    /// One step, where `slope(y, out)` writes `N(y)`.
    pub fn advance(&mut self, mut slope: impl FnMut(&[T], &mut [T])) {
        let Self { weights, state, start, slopes } = self;
        start.copy_from_slice(state);
        for stage in 0..STAGES {
            slope(state, &mut slopes[stage]);
            for (i, (value, weights)) in state.iter_mut().zip(*weights).enumerate() {
                *value = weights.after(stage, start[i], |earlier| slopes[earlier][i]);
            }
        }
    }

    pub fn is_bounded(&self) -> bool {
        self.state.iter().all(|value| value.l1_norm() < BOUND)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn series_and_closed_forms_meet() {
        for z in [-SERIES_RADIUS, SERIES_RADIUS] {
            for (inside, outside) in phi(z * (1.0 - 1e-15)).into_iter().zip(phi(z)) {
                assert!((inside - outside).abs() < 1e-14);
            }
        }
    }

    #[test]
    fn halving_the_step_gains_a_factor_of_sixteen() {
        // y' = −2y + y² from y = 1 is 2/(1 + exp 2t).
        let error = |steps: u32| {
            let weights = [Weights::new(-2.0, 1.0 / f64::from(steps))];
            let mut stepper = Stepper::new(&weights, &[1.0]);
            (0..steps).for_each(|_| stepper.advance(|y, out| out[0] = y[0] * y[0]));
            stepper.state[0] - 2.0 / (1.0 + 2.0_f64.exp())
        };
        assert!((error(32) / error(64) - 16.0).abs() < 1.5, "{}", error(32) / error(64));
    }
}
