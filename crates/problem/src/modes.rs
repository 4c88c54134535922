//! The sines and cosines that the fields and noises on an interval are sums of.

use std::collections::BTreeSet;
use std::ops::Range;

use slowfold_noise::Place;
use slowfold_series::Exact;

use crate::core::{Galerkin, Mode};
use crate::error::IntervalError;
use crate::kind::{Condition, Interval, Wave};
use crate::problem::{Probe, Problem, Summand, TIME};
use crate::resolution::{NoiseKind, Resolution};

/// The most wavenumbers that can be kept.
pub(crate) const MOST_MODES: u16 = 4096;

/// Which harmonics suit a field's ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Harmonics {
    Sines,
    Cosines,
    Both,
}

impl Harmonics {
    pub fn holds(self, wave: Wave) -> bool {
        match wave {
            Wave::Cos(_) => self != Self::Sines,
            Wave::Sin(k) => self != Self::Cosines && k > 0,
        }
    }
}

/// How many times a probe differentiates.
pub(crate) fn derivatives(probe: Probe) -> u16 {
    if let Place::Derivative(count) = probe.place { count } else { 0 }
}

/// A derivative of a harmonic in θ, and its sign, but for the power of the wavenumber.
pub(crate) fn differentiated(wave: Wave, count: u16) -> (Wave, i64) {
    let quarters = count % 4 + if matches!(wave, Wave::Cos(_)) { 1 } else { 0 };
    let turned = if quarters.is_multiple_of(2) { Wave::Sin } else { Wave::Cos };
    (turned(wave.wavenumber()), if quarters % 4 < 2 { 1 } else { -1 })
}

/// The modes of a problem on an interval.
pub(crate) struct IntervalModes {
    pub galerkin: Galerkin,
    /// By field.
    pub harmonics: Vec<Harmonics>,
    /// By noise as typed.
    noise_harmonics: Vec<Harmonics>,
    pub variable_names: Vec<String>,
    pub noise_names: Vec<String>,
}

fn field_harmonics(
    problem: &Problem,
    interval: &Interval,
) -> Result<Vec<Harmonics>, IntervalError> {
    let Some(ends) = &interval.ends else {
        return Ok(vec![Harmonics::Both; problem.variables.len()]);
    };
    let suited = |condition: &Condition| match condition {
        Condition::Value(value) => value.is_zero().then_some(Harmonics::Sines),
        Condition::Slope { constant, factor } => {
            (constant.is_zero() && factor.is_zero()).then_some(Harmonics::Cosines)
        }
    };
    let at = problem.kind.reduction().map_or(&[][..], |reduction| &reduction.at);
    let of_field = |(name, (left, right)): (&String, (&Condition, &Condition))| {
        let is_moved = at.iter().any(|given| given.0 == *name && !given.1.is_zero());
        match suited(left).filter(|&own| suited(right) == Some(own)) {
            None => Err(IntervalError::Ends(name.clone())),
            Some(Harmonics::Sines) if is_moved => Err(IntervalError::HeldAtZero(name.clone())),
            Some(harmonics) => Ok(harmonics),
        }
    };
    problem.variables.iter().zip(ends.left.iter().zip(&ends.right)).map(of_field).collect()
}

/// A noise has the harmonics of the fields that it forces.
fn noise_harmonics(
    problem: &Problem,
    fields: &[Harmonics],
) -> Result<Vec<Harmonics>, IntervalError> {
    let of_noise = |(index, name): (usize, &String)| {
        let is_forced = |sum: &[Summand]| sum.iter().any(|own| own.noise == Some(index));
        let mut forced = problem.terms.iter().zip(fields).filter(|own| is_forced(own.0));
        let first = forced.next().map_or(fields[0], |own| *own.1);
        let agree = forced.all(|own| *own.1 == first);
        agree.then_some(first).ok_or_else(|| IntervalError::SharedNoise(name.clone()))
    };
    problem.noises.iter().enumerate().map(of_noise).collect()
}

/// By wavenumber, then the cosine before the sine, then by owner.
fn listed(owners: &[Harmonics], range: Range<u16>, size: impl Fn(Wave) -> Exact) -> Vec<Mode> {
    let mut modes = Vec::new();
    for wave in range.flat_map(|k| [Wave::Cos(k.into()), Wave::Sin(k.into())]) {
        let held = (0..owners.len()).filter(|&of| owners[of].holds(wave));
        modes.extend(held.map(|of| Mode { of, wave, size: size(wave) }));
    }
    modes
}

/// Every name that a problem uses.
fn taken_names(problem: &Problem, interval: &Interval) -> BTreeSet<String> {
    let summands = || problem.terms.iter().flatten();
    let at = problem.kind.reduction().into_iter().flat_map(|own| &own.at).map(|given| &given.1);
    let values =
        summands().map(|own| &own.coefficient).chain(at).chain([&interval.from, &interval.to]);
    let symbols = summands().flat_map(|own| own.symbols.iter().map(|power| power.0));
    let lists = [&problem.variables[..], &problem.noises, problem.order.names()];
    let set = problem.values.iter().map(|given| &given.0);
    let listed = lists.into_iter().flatten().chain(set).map(String::as_str);
    values
        .flat_map(Exact::names)
        .chain(symbols)
        .chain(listed)
        .chain([TIME])
        .map(Into::into)
        .collect()
}

/// Names such as `u2`, or `u_c2` and `u_s2` where there are both. None is taken already.
fn named(
    modes: &[Mode],
    owners: &[String],
    has_both: bool,
    taken: &mut BTreeSet<String>,
) -> Vec<String> {
    let name = |mode: &Mode, clashes: usize| {
        let (owner, k) = (&owners[mode.of], mode.wave.wavenumber());
        let kind = match mode.wave {
            Wave::Cos(1..) if has_both => "c",
            Wave::Sin(_) if has_both => "s",
            _ => "",
        };
        let is_bare = clashes == 0 && kind.is_empty() && owner.ends_with(char::is_alphabetic);
        let gap = if is_bare { "" } else { "_" };
        format!("{owner}{gap}{}{kind}{k}", "m".repeat(clashes))
    };
    let fresh = |clashes| {
        let names = Vec::from_iter(modes.iter().map(|mode| name(mode, clashes)));
        let unused = BTreeSet::from_iter(names.iter().filter(|name| !taken.contains(*name)));
        (unused.len() == names.len()).then_some(names)
    };
    let names = (0..).find_map(fresh).expect("long enough names are fresh");
    taken.extend(names.iter().cloned());
    names
}

impl IntervalModes {
    pub fn new(
        problem: &Problem,
        interval: &Interval,
        resolution: &Resolution,
    ) -> Result<Self, IntervalError> {
        let harmonics = field_harmonics(problem, interval)?;
        let noise_harmonics = noise_harmonics(problem, &harmonics)?;
        let (modes, forced) = (resolution.modes, resolution.forced());
        let widest = 2 * harmonics.len().max(noise_harmonics.len());
        let most = MOST_MODES.min((usize::from(u16::MAX) / widest) as u16);
        let least = if harmonics.contains(&Harmonics::Sines) { 2 } else { 1 };
        if !(least..=most).contains(&modes) {
            return Err(IntervalError::Modes { least, most });
        }
        if resolution.noise == NoiseKind::Alternating {
            return Err(IntervalError::Alternating);
        }
        let length = &interval.to - &interval.from;
        // White noise has unit variance in each mode whose square has the integral one.
        let size = |wave: Wave| match (resolution.noise, wave) {
            (NoiseKind::White, Wave::Cos(0)) => length.inverse().root(2, &|_| true),
            (NoiseKind::White, _) => (Exact::from(2) / &length).root(2, &|_| true),
            _ => Exact::ONE,
        };
        let noises = listed(&noise_harmonics, forced.start..forced.end.min(modes), size);
        let is_silent = |of: usize| !noises.iter().any(|mode| mode.of == of);
        if forced.end > modes || (0..noise_harmonics.len()).any(is_silent) {
            return Err(IntervalError::Forced(modes));
        }
        let variables = listed(&harmonics, 0..modes, |_| Exact::ONE);
        let (is_periodic, mut taken) = (interval.ends.is_none(), taken_names(problem, interval));
        Ok(Self {
            variable_names: named(&variables, &problem.variables, is_periodic, &mut taken),
            noise_names: named(&noises, &problem.noises, is_periodic, &mut taken),
            galerkin: Galerkin {
                interval: interval.clone(),
                wavenumber: Exact::pi() * Exact::from(1 + i64::from(is_periodic)) / &length,
                modes,
                fields: problem.variables.clone(),
                sources: problem.noises.clone(),
                variables,
                noises,
            },
            harmonics,
            noise_harmonics,
        })
    }

    /// Whether a term in a field's equation is a sum of that field's own harmonics.
    pub fn suits(&self, field: usize, summand: &Summand) -> bool {
        let sines = |harmonics: Harmonics| usize::from(harmonics == Harmonics::Sines);
        let of_probe = |&probe: &Probe| {
            sines(self.harmonics[probe.field.index()]) + usize::from(derivatives(probe))
        };
        let count = summand.probes.iter().map(of_probe).sum::<usize>()
            + summand.noise.map_or(0, |noise| sines(self.noise_harmonics[noise]));
        self.harmonics[field] == Harmonics::Both || count % 2 == sines(self.harmonics[field])
    }
}
