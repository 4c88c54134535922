//! Resolves a finite system's residual that turns at one frequency.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use slowfold_model::Shape;
use slowfold_noise::{Filter, Label};
use slowfold_problem::Field;
use slowfold_series::{Exact, Univariate, Vector};

use super::fast::{Fast, Group};
use super::slow::Slow;
use crate::function::Function;
use crate::subgrid::Solver;

/// The linear part, taken apart.
pub(super) struct Modes {
    pub(super) slow: Slow,
    pub(super) fast: Fast,
    /// The variables that are the amplitudes of a global model.
    pub(super) named: Vec<Field>,
    /// The first label of each filter that noise can reach.
    pub(super) labels: HashMap<Filter, Label>,
    pub(super) findings: Mutex<Findings>,
}

/// What the residuals so far have met. It does not depend on the order in which they came.
#[derive(Default)]
pub(super) struct Findings {
    /// The symbolic combinations of frequencies that were taken not to vanish.
    pub(super) divisors: BTreeSet<Exact>,
    pub(super) has_undamped_noise: bool,
    pub(super) has_resonance: bool,
}

impl Modes {
    pub(super) fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The groups in which a variable has a part.
    pub(super) fn groups_of(&self, variable: Field) -> impl Iterator<Item = &Group> {
        let coordinates = self.fast.coordinates.rows[variable.index()].iter();
        let groups: BTreeSet<usize> =
            coordinates.map(|entry| self.fast.group_of[entry.0]).collect();
        groups.into_iter().map(|index| &self.fast.groups[index])
    }

    fn divides_by(&self, value: &Exact) {
        let factors = value
            .factors()
            .into_iter()
            .filter(|(own, count)| *count > 0 && !own.names().is_empty());
        self.findings().divisors.extend(factors.map(|own| own.0));
    }
}

pub(super) fn function(vector: &Vector) -> Function {
    vector
        .iter()
        .map(|(variable, value)| (Shape::ONE.of(Field::new(variable)), value.clone()))
        .collect()
}

/// The real filter `F` and the `q` of `1/p(D + iν) = q(D)/F(D)`.
pub(super) fn turning(filter: &Filter, frequency: &Exact) -> (Filter, Univariate) {
    if frequency.is_zero() {
        return (filter.clone(), Univariate::power(0));
    }
    let shifted = filter.polynomial.shifted(&(Exact::imaginary() * frequency));
    let conjugate = shifted.map(Exact::conjugate);
    (Filter { polynomial: shifted.times(&conjugate), ..*filter }, conjugate)
}

pub(super) struct Turning {
    modes: Arc<Modes>,
    frequency: Exact,
    chains: Vec<Vec<Label>>,
    /// For each chain: its group, and the weight of each of the group's numerators.
    responses: Vec<(usize, Vec<Exact>)>,
}

impl Turning {
    pub(super) fn new(modes: Arc<Modes>, frequency: &Exact) -> Self {
        let (mut chains, mut responses) = (Vec::new(), Vec::new());
        let step = Univariate::linear(Exact::imaginary() * frequency);
        for (index, group) in
            modes.fast.groups.iter().enumerate().filter(|_| !modes.labels.is_empty())
        {
            let (filter, numerator) = turning(&group.filter, frequency);
            let numerators =
                std::iter::successors(Some(numerator), |lower| Some(lower.times(&step)));
            let numerators: Vec<Univariate> = numerators.take(group.filter.degree()).collect();
            for (label, power) in (modes.labels[&filter]..).zip(0..filter.degree()) {
                chains.push(vec![label]);
                responses
                    .push((index, numerators.iter().map(|own| own.coefficient(power)).collect()));
            }
        }
        Self { modes, frequency: frequency.clone(), chains, responses }
    }

    /// `(iν − L)⁻¹` of a variable's fast part.
    fn steady_fast_part(&self, variable: Field) -> Vector {
        let (fast, point) = (&self.modes.fast, Exact::imaginary() * &self.frequency);
        let part = |group: &Group| {
            let divisor = group.filter.polynomial.at(&point);
            if divisor.is_zero() {
                self.modes.findings().has_resonance = true;
                return Vector::default();
            } else if group.is_undamped {
                self.modes.divides_by(&(&divisor * divisor.conjugate()));
            }
            let weights =
                std::iter::successors(Some(divisor.inverse()), |lower| Some(lower * &point));
            group.apply(
                &Vec::from_iter(weights.take(group.filter.degree())),
                &fast.coordinates.rows[variable.index()],
            )
        };
        let (one, parts) = (Exact::ONE, Vec::from_iter(self.modes.groups_of(variable).map(part)));
        Vector::combination(parts.iter().map(|part| (&one, part))).times(&fast.vectors)
    }
}

impl Solver for Turning {
    fn steady_field(&self, shape: Shape) -> Function {
        let fast = self.steady_fast_part(shape.field);
        let slow_part = |amplitude: usize| {
            let (own, detuning) = (Field::new(amplitude), self.detuning(Field::new(amplitude)));
            match self.modes.named.get(amplitude) {
                _ if !detuning.is_zero() => self.slow_part(own, shape) / detuning,
                // A move along the equilibria costs nothing, and puts the named variable back.
                Some(variable) => -fast.get(variable.index()),
                None => Exact::ZERO,
            }
        };
        let space = &self.modes.slow.space;
        let slow: Vector =
            (0..space.dimension()).map(|amplitude| (amplitude, slow_part(amplitude))).collect();
        function(&fast.plus(&Exact::ONE, &slow.times(&space.vectors)))
    }

    fn steady_evolution(&self, amplitude: Field, shape: Shape) -> Exact {
        let (part, detuning) = (self.slow_part(amplitude, shape), self.detuning(amplitude));
        if part.is_zero() || detuning.is_zero() {
            return part;
        }
        self.modes.divides_by(&detuning.imaginary_part());
        Exact::ZERO
    }

    fn slow_part(&self, amplitude: Field, shape: Shape) -> Exact {
        self.modes.slow.space.duals.rows[amplitude.index()].get(shape.field.index())
    }

    fn detuning(&self, amplitude: Field) -> Exact {
        let difference = &self.frequency - &self.modes.slow.frequencies[amplitude.index()];
        if difference.is_zero() { difference } else { difference * Exact::imaginary() }
    }

    fn chains(&self) -> &[Vec<Label>] {
        &self.chains
    }

    fn fast_response(&self, chain: usize, shape: Shape) -> Function {
        let (fast, (group, weights)) = (&self.modes.fast, &self.responses[chain]);
        let response =
            fast.groups[*group].apply(weights, &fast.coordinates.rows[shape.field.index()]);
        if fast.groups[*group].is_undamped && !response.is_zero() {
            self.modes.findings().has_undamped_noise = true;
        }
        function(&response.times(&fast.vectors))
    }
}
