//! The harmonics of an interval, in numbers.

use std::f64::consts::PI;

use num_complex::Complex64;
use slowfold_problem::{Condition, Galerkin, Wave};

use crate::equations::Blend;
use crate::error::SimulateError;
use crate::fourier::Transform;
use crate::values::Values;

/// The PDE itself is solved with so many harmonics, or so many for each of the model's modes.
const FEWEST_HARMONICS: usize = 32;
const HARMONICS_PER_MODE: usize = 4;
/// Fields are recorded after as many equal gaps, up to so many.
const MOST_GAPS: usize = 256;
/// A formula is resolved into harmonics by the midpoint rule, with so many points for each.
const POINTS_PER_HARMONIC: usize = 32;

/// How a field continues past the ends of its interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Parity {
    Periodic,
    /// Its slope is zero there.
    Even,
    /// It is zero there.
    Odd,
}

impl Parity {
    /// The part of a coefficient that such a field can have.
    pub fn keep(self, coefficient: Complex64) -> Complex64 {
        match self {
            Self::Periodic => coefficient,
            Self::Even => coefficient.re.into(),
            Self::Odd => Complex64::new(0.0, coefficient.im),
        }
    }

    /// What a value is multiplied by in the mirror.
    pub fn sign(self) -> f64 {
        if self == Self::Odd { -1.0 } else { 1.0 }
    }
}

/// Where a wave is in a series, and its coefficient there.
pub(crate) fn harmonic(wave: Wave) -> (usize, Complex64) {
    match wave {
        Wave::Cos(0) => (0, Complex64::ONE),
        Wave::Cos(k) => (k as usize, Complex64::new(0.5, 0.0)),
        Wave::Sin(k) => (k as usize, Complex64::new(0.0, -0.5)),
    }
}

/// How much of a wave there is in a series.
pub(crate) fn share(series: &[Complex64], wave: Wave) -> f64 {
    let (index, unit) = harmonic(wave);
    (series[index] / unit).re
}

pub(crate) fn wave_at(wave: Wave, angle: f64) -> f64 {
    match wave {
        Wave::Cos(k) => (f64::from(k) * angle).cos(),
        Wave::Sin(k) => (f64::from(k) * angle).sin(),
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Domain {
    pub galerkin: Galerkin,
    pub from: f64,
    pub length: f64,
    /// For each field.
    pub parities: Vec<Parity>,
    pub harmonics: usize,
    pub gaps: usize,
}

impl Domain {
    pub fn new(galerkin: &Galerkin, values: &Values) -> Result<Self, SimulateError> {
        let interval = &galerkin.interval;
        let from = values.of(&interval.from)?;
        let length = values.of(&interval.to)? - from;
        if length <= 0.0 {
            return Err(SimulateError::range("the length of the domain", "positive"));
        }
        let parity = |field: usize| match interval.ends.as_ref().map(|ends| &ends.left[field]) {
            None => Parity::Periodic,
            Some(Condition::Value(_)) => Parity::Odd,
            Some(Condition::Slope { .. }) => Parity::Even,
        };
        let harmonics = FEWEST_HARMONICS.max(HARMONICS_PER_MODE * usize::from(galerkin.modes));
        Ok(Self {
            galerkin: galerkin.clone(),
            from,
            length,
            parities: (0..galerkin.fields.len()).map(parity).collect(),
            harmonics,
            gaps: harmonics.min(MOST_GAPS),
        })
    }

    pub fn has_ends(&self) -> bool {
        self.galerkin.interval.ends.is_some()
    }

    /// The angle that the first harmonic turns through over the interval.
    pub fn sweep(&self) -> f64 {
        if self.has_ends() { PI } else { 2.0 * PI }
    }

    /// How far along the interval each point is at which the fields are recorded.
    fn fractions(&self) -> impl Iterator<Item = f64> {
        (0..self.gaps + usize::from(self.has_ends())).map(|j| j as f64 / self.gaps as f64)
    }

    pub fn positions(&self) -> Vec<f64> {
        self.fractions().map(|fraction| self.from + fraction * self.length).collect()
    }

    /// Each field at each position, from the model's modes, the first of which is output `first`.
    pub fn blends(&self, first: usize) -> Vec<Blend> {
        let at = |field: usize, fraction: f64| {
            let modes = (first..).zip(&self.galerkin.variables).filter(|own| own.1.of == field);
            let weights = modes.map(|(at, mode)| (at, wave_at(mode.wave, fraction * self.sweep())));
            weights.collect()
        };
        let fields = 0..self.parities.len();
        fields.flat_map(|field| self.fractions().map(move |own| at(field, own))).collect()
    }

    /// The series of one field, from its value at each `x`.
    pub fn series(
        &self,
        field: usize,
        at: &dyn Fn(f64) -> Result<f64, SimulateError>,
    ) -> Result<Vec<Complex64>, SimulateError> {
        let (count, parity) = (self.harmonics * POINTS_PER_HARMONIC, self.parities[field]);
        let midpoints =
            (0..count).map(|i| self.from + (i as f64 + 0.5) / count as f64 * self.length);
        let mut values = midpoints.map(at).collect::<Result<Vec<_>, _>>()?;
        if self.has_ends() {
            values.extend(Vec::from_iter(values.iter().rev().map(|value| parity.sign() * value)));
        }
        let (mut transform, lag) = (Transform::new(values.len()), PI / values.len() as f64);
        let series = transform.analyse(&mut values)[..count / 2].iter().enumerate();
        Ok(series.map(|(n, own)| parity.keep(own * Complex64::cis(-lag * n as f64))).collect())
    }
}
