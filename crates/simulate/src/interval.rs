//! The harmonics of an interval, in numbers.

use std::f64::consts::PI;

use slowfold_problem::{Condition, Galerkin, Wave};

use crate::equations::Blend;
use crate::error::SimulateError;
use crate::values::Values;

/// Fields are recorded after so many equal gaps, or so many for each of the model's modes.
const FEWEST_GAPS: usize = 32;
const GAPS_PER_MODE: usize = 4;
/// A formula is resolved into harmonics by the midpoint rule, with so many points to a gap.
const POINTS_PER_GAP: usize = 32;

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
    /// The harmonics of one wavenumber.
    pub fn waves(self, k: u32) -> impl Iterator<Item = Wave> {
        let cosine = (self != Self::Odd).then_some(Wave::Cos(k));
        cosine.into_iter().chain((k > 0 && self != Self::Even).then_some(Wave::Sin(k)))
    }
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
        Ok(Self {
            galerkin: galerkin.clone(),
            from,
            length,
            parities: (0..galerkin.fields.len()).map(parity).collect(),
            gaps: FEWEST_GAPS.max(GAPS_PER_MODE * usize::from(galerkin.modes)),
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

    /// The points at which [`Self::coefficient`] reads a function.
    pub fn midpoints(&self) -> impl Iterator<Item = f64> {
        let count = self.gaps * POINTS_PER_GAP;
        (0..count).map(move |i| self.from + (i as f64 + 0.5) / count as f64 * self.length)
    }

    /// How much of a wave there is in a field.
    pub fn coefficient(&self, at_midpoints: &[f64], wave: Wave) -> f64 {
        let count = at_midpoints.len() as f64;
        let each = at_midpoints
            .iter()
            .enumerate()
            .map(|(i, value)| value * wave_at(wave, (i as f64 + 0.5) / count * self.sweep()));
        each.sum::<f64>() / count * if wave == Wave::Cos(0) { 1.0 } else { 2.0 }
    }
}
