//! What the spectral solver is to solve: a periodic row of elements, or an interval.

use std::f64::consts::PI;

use num_complex::Complex64;
use slowfold_problem::{Mode, NoiseKind, Summand, Wave};
use slowfold_series::{Exact, Monomial};

use super::microscale::Microscale;
use super::terms::order;
use crate::error::SimulateError;
use crate::fourier::through;
use crate::interval::{Domain, Parity, harmonic, wave_at};

/// Wavenumbers are kept below so many times π/h, or so many times that of the last forced mode.
const FEWEST_HARMONICS: usize = 32;
const HARMONICS_PER_MODE: usize = 4;

/// How unit white noises make up the fields of noise.
pub(super) enum Forcing {
    /// For each forced mode, the transform of its shape on one cell.
    Cells { shapes: Vec<Vec<Complex64>>, alternates: bool },
    /// For each unit noise: the field of noise, the harmonic, and its coefficient there.
    Harmonics(Vec<(usize, usize, Complex64)>),
}

/// Fields as Fourier series. Between ends, one period is the interval and its mirror image.
pub(super) struct Plan {
    /// That of the first harmonic.
    pub wavenumber: f64,
    /// Where `x` is at the first point.
    pub origin: f64,
    pub parities: Vec<Parity>,
    /// Each field's series at the start. All are as long.
    pub initial: Vec<Vec<Complex64>>,
    pub forcing: Forcing,
    /// At how many equally spaced points of a period the fields are recorded.
    pub samples: usize,
    /// The modes that are recorded before the fields. With none, the means come after them.
    pub modes: Vec<Mode>,
}

/// `∫ e_k exp(−i q ξ) dξ` over a cell, `|ξ| < ½`.
fn shape_transform(mode: u16, q: f64) -> Complex64 {
    let plain = |q: f64| if q == 0.0 { 1.0 } else { (q / 2.0).sin() / (q / 2.0) };
    let (below, above) = (plain(q - f64::from(mode) * PI), plain(q + f64::from(mode) * PI));
    match mode % 2 {
        0 => Complex64::new((below + above) / 2.0, 0.0),
        _ => Complex64::new(0.0, (above - below) / 2.0),
    }
}

/// How many points to an element resolve its noise.
pub(super) fn points_per_element(microscale: &Microscale) -> usize {
    FEWEST_HARMONICS.max(HARMONICS_PER_MODE * usize::from(microscale.modes.end))
}

impl Plan {
    /// How many harmonics there are.
    pub fn length(microscale: &Microscale, refinement: usize) -> usize {
        let on_grid = || microscale.model.elements * points_per_element(microscale) / 2;
        microscale.model.domain.as_ref().map_or_else(on_grid, |domain| domain.harmonics)
            * refinement
    }

    pub fn new(microscale: &Microscale, length: usize) -> Result<Self, SimulateError> {
        match &microscale.model.domain {
            Some(domain) => Self::of_interval(microscale, domain, length),
            None => Ok(Self::of_grid(microscale, length)),
        }
    }

    /// The noise jumps where cells meet, so it is not sampled: its coefficients are exact integrals.
    fn of_grid(microscale: &Microscale, length: usize) -> Self {
        let elements = microscale.model.elements;
        let shape = |mode| {
            let phases = (0..length).map(|n| 2.0 * PI * n as f64 / elements as f64);
            phases.map(|q| microscale.deviation(mode) * shape_transform(mode, q)).collect()
        };
        let mut initial: Vec<_> = microscale.initial.chunks(elements).map(through).collect();
        initial.iter_mut().for_each(|series| series.resize(length, Complex64::ZERO));
        Self {
            wavenumber: 2.0 * PI / (elements as f64 * microscale.spacing),
            origin: 0.0,
            parities: vec![Parity::Periodic; initial.len()],
            initial,
            forcing: Forcing::Cells {
                shapes: microscale.modes.clone().map(shape).collect(),
                alternates: microscale.noise == NoiseKind::Alternating,
            },
            samples: elements,
            modes: Vec::new(),
        }
    }

    fn of_interval(
        microscale: &Microscale,
        domain: &Domain,
        length: usize,
    ) -> Result<Self, SimulateError> {
        let (galerkin, model) = (&domain.galerkin, microscale.model);
        let mut initial = vec![vec![Complex64::ZERO; length]; domain.parities.len()];
        let mut add = |field: usize, wave, value: f64| {
            let (index, unit) = harmonic(wave);
            initial[field][index] += unit * value;
        };
        (galerkin.variables.iter().zip(&microscale.initial))
            .for_each(|(mode, &value)| add(mode.of, mode.wave, value));
        // A start that is a formula also has harmonics that the model has not.
        for (field, series) in model.start.iter().flat_map(|start| &start.fields) {
            let finer = initial[*field].iter_mut().zip(series).skip(galerkin.modes.into());
            finer.for_each(|(own, given)| *own = *given);
        }
        let forced = galerkin.noises.iter().map(|mode| {
            let (index, unit) = harmonic(mode.wave);
            Ok((mode.of, index, unit * model.values.of(&mode.size)?))
        });
        Ok(Self {
            wavenumber: domain.sweep() / domain.length,
            origin: domain.from,
            parities: domain.parities.clone(),
            initial,
            forcing: Forcing::Harmonics(forced.collect::<Result<_, SimulateError>>()?),
            samples: domain.gaps * if domain.has_ends() { 2 } else { 1 },
            modes: galerkin.variables.clone(),
        })
    }

    pub fn is_mirrored(&self) -> bool {
        self.parities[0] != Parity::Periodic
    }
}

/// The drift that turns one noise's Itô terms into Stratonovich ones, over that noise's variance.
pub(super) struct ItoDrift {
    /// For each field.
    pub terms: Vec<Summand>,
    /// The noise's waves, each with its size.
    waves: Vec<(Wave, f64)>,
}

impl ItoDrift {
    /// One for each noise of an interval that is meant in Itô's sense.
    pub fn all(microscale: &Microscale) -> Result<Vec<Self>, SimulateError> {
        let Some(Domain { galerkin, .. }) = &microscale.model.domain else { return Ok(Vec::new()) };
        let problem = microscale.problem;
        let of_noise = |&noise: &usize| {
            let forced = |own: &&Summand| own.noise == Some(noise);
            let probes =
                microscale.vocabulary.probes_of(problem.terms.iter().flatten().filter(forced));
            if probes.iter().any(|&probe| order(probe) > 0) {
                let reason = "the SPDE cannot be run where an Itô noise multiplies a derivative; \
                              simulate the model, or write the equation in Stratonovich's sense";
                return Err(SimulateError::Unsuitable { reason });
            }
            let sum =
                |own: &Vec<Summand>| own.iter().filter(forced).map(|t| problem.function(t)).sum();
            let responses: Vec<Exact> = problem.terms.iter().map(sum).collect();
            let term = |own: &Exact| {
                let each = problem.variables.iter().zip(&responses);
                let sum: Exact = each.map(|(name, response)| own.derivative(name) * response).sum();
                let coefficient = sum * Exact::ratio(-1, 2);
                Summand { coefficient, symbols: Monomial::one(), probes: Vec::new(), noise: None }
            };
            let modes = galerkin.noises.iter().filter(|mode| mode.of == noise);
            let waves = modes.map(|mode| Ok((mode.wave, microscale.model.values.of(&mode.size)?)));
            let waves = waves.collect::<Result<_, SimulateError>>()?;
            Ok(Self { terms: responses.iter().map(term).collect(), waves })
        };
        galerkin.interval.ito.iter().map(of_noise).collect()
    }

    /// The noise's variance, where the first harmonic has this angle.
    pub fn variance(&self, angle: f64) -> f64 {
        self.waves.iter().map(|&(wave, size)| (size * wave_at(wave, angle)).powi(2)).sum()
    }
}
