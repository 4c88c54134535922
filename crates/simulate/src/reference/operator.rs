//! The right-hand sides of PDEs, split as the spectral solver takes them.

use std::collections::BTreeSet;
use std::f64::consts::PI;

use num_complex::Complex64;
use slowfold_problem::Probe;

use super::microscale::Microscale;
use super::plan::{Forcing, ItoDrift, Plan};
use super::terms::{is_forced, order};
use crate::equations::Equations;
use crate::error::{SimulateError, check_size};
use crate::fourier::Transform;
use crate::interval::Parity;
use crate::merged::{Merged, Quantity, Variable};
use crate::scales::{
    Bound, Bounds, FASTEST_RESOLUTION, PRODUCT_RESOLUTION, SLOWEST_RESOLUTION, frequency,
    typical_size,
};

/// The most values on the fine grid.
const MOST_VALUES: usize = 20_000_000;
/// What is no polynomial, or is cut off at a mirror, aliases on any grid. It gets the grid of a
/// polynomial of this degree.
const LEAST_INEXACT_DEGREE: usize = 3;
/// On an interval, the harmonics below this stand for the slowest ones.
const SLOW_HARMONICS: usize = 3;

pub(super) struct Operator {
    pub plan: Plan,
    /// The field and the order of each derivative that the equations hold.
    pub readings: Vec<(usize, u16)>,
    /// For each field and harmonic, the growth under the terms that are linear in that field alone.
    pub growths: Vec<Vec<Complex64>>,
    /// For each field and noise, the weight of the term that is that noise alone.
    pub additive: Vec<Vec<f64>>,
    /// Its outputs are the other terms, on the fine grid up to any mirror. Its unknowns are the
    /// readings, then the noises, and then time.
    pub pointwise: Equations,
    /// How many points of the fine grid there are in a period.
    pub points: usize,
}

fn state(index: usize) -> Merged {
    Merged::of(Quantity::State(index).at(0))
}

impl Operator {
    pub fn new(microscale: &Microscale, refinement: usize) -> Result<Self, SimulateError> {
        let Microscale { problem, vocabulary, .. } = microscale;
        let length = Plan::length(microscale, refinement);
        let size = length * microscale.modes.len().max(1) * problem.variables.len();
        check_size("the number of microscale harmonics", size, MOST_VALUES)?;
        let plan = Plan::new(microscale, length)?;
        let ito = ItoDrift::all(microscale)?;
        let terms = || problem.terms.iter().flatten();
        let key = |probe: Probe| (probe.field.index(), order(probe));
        let readings = vocabulary.probes_of(terms()).into_iter().map(key);
        let readings = Vec::from_iter(BTreeSet::from_iter(readings));
        let read = |probe: Probe| state(readings.partition_point(|&own| own < key(probe)));

        let has_function = terms().any(|term| {
            term.coefficient.names().into_iter().any(|name| vocabulary.probe(name).is_some())
        });
        let degree = (terms().map(|term| term.probes.len() + usize::from(term.noise.is_some())))
            .chain((has_function || plan.is_mirrored()).then_some(LEAST_INEXACT_DEGREE))
            .fold(1, usize::max);
        let points = (length * (degree + 1)).next_multiple_of(plan.samples);
        let inputs = readings.len() + problem.noises.len();
        check_size("the number of microscale points", points * inputs.max(1), MOST_VALUES)?;
        let elements = if plan.is_mirrored() { points / 2 + 1 } else { points };
        let initial = vec![0.0; inputs * elements];
        let mut pointwise = Equations::starting_at(&initial, elements, is_forced(problem));
        let time = pointwise.time.map(state).unwrap_or_default();

        let mut sums = vec![Merged::default(); problem.variables.len()];
        for (field, sum) in sums.iter_mut().enumerate() {
            for piece in &microscale.pieces[field] {
                let noise = piece.noise.map(|name| state(readings.len() + name));
                let front = vocabulary.lower(piece, &mut pointwise.functions, &read, &time);
                sum.add(1.0, &front.times(&noise.unwrap_or(Merged::constant(1.0))));
            }
            for drift in &ito {
                let variance = |point| drift.variance(2.0 * PI * point as f64 / points as f64);
                let variance = Merged::of(Quantity::Profile(pointwise.profile(variance)).at(0));
                let piece = vocabulary.piece(&drift.terms[field])?;
                let front = vocabulary.lower(&piece, &mut pointwise.functions, &read, &time);
                sum.add(1.0, &front.times(&variance));
            }
        }
        pointwise.outputs = sums;
        let (growths, additive) = (Vec::new(), Vec::new());
        let mut operator = Self { plan, readings, growths, additive, pointwise, points };
        (0..problem.variables.len()).for_each(|field| operator.split(microscale, field));
        operator.fill_initial();
        operator.pointwise.check()?;
        Ok(operator)
    }

    /// `(iκ)^order` for each harmonic.
    pub fn symbol(&self, order: u16) -> impl Iterator<Item = Complex64> + use<> {
        let wavenumber = self.plan.wavenumber;
        (0..self.plan.initial[0].len())
            .map(move |n| Complex64::new(0.0, n as f64 * wavenumber).powu(order.into()))
    }

    /// Takes out of one field's terms those that act on each harmonic alone.
    fn split(&mut self, microscale: &Microscale, field: usize) {
        let mut sum = std::mem::take(&mut self.pointwise.outputs[field]);
        let mut take = |index: usize| {
            let product = vec![Quantity::State(index).at(0)];
            let weight = sum.weight(&product);
            sum.push(product, -weight);
            weight
        };
        let is_periodic = self.plan.parities[field] == Parity::Periodic;
        let leading = microscale.leading.get(field);
        let decay =
            |slope: Complex64| leading.map_or(0.0, |leading| -leading.rate(slope.im)).into();
        let mut growths: Vec<Complex64> = self.symbol(1).map(decay).collect();
        for (index, &(of, order)) in self.readings.iter().enumerate() {
            if of == field && (is_periodic || order % 2 == 0) {
                let weight = take(index);
                growths
                    .iter_mut()
                    .zip(self.symbol(order))
                    .for_each(|(sum, own)| *sum += weight * own);
            }
        }
        let noises = self.readings.len()..self.readings.len() + microscale.problem.noises.len();
        self.additive
            .push(noises.map(|noise| if is_periodic { take(noise) } else { 0.0 }).collect());
        self.growths.push(growths);
        self.pointwise.outputs[field] = sum;
    }

    fn fill_initial(&mut self) {
        let (mut fine, mut values) = (Transform::new(self.points), vec![0.0; self.points]);
        let elements = self.pointwise.elements;
        for (index, &(field, order)) in self.readings.iter().enumerate() {
            let series = self.plan.initial[field].iter().zip(self.symbol(order));
            fine.synthesise(series.map(|(own, symbol)| own * symbol), &mut values);
            self.pointwise.initial[index * elements..][..elements]
                .copy_from_slice(&values[..elements]);
        }
    }

    /// Whether the pointwise terms, or their guards, read an unknown.
    pub fn reads(&self, unknown: usize) -> bool {
        let sums = self.pointwise.sums().chain(self.pointwise.functions.sums());
        sums.flat_map(Merged::variables).any(|own: Variable| own.state() == Some(unknown))
    }

    /// For each field and harmonic, a bound on the rate at which the pointwise terms act.
    pub fn rates(&self, initial: &[f64]) -> Vec<Vec<f64>> {
        let size = typical_size(initial);
        let mut rates = vec![vec![0.0; self.plan.initial[0].len()]; self.growths.len()];
        for wanted in BTreeSet::from_iter(self.readings.iter().map(|own| own.1)) {
            let bound = |own: &(usize, u16)| Bound { size, slope: f64::from(own.1 == wanted) };
            let mut states: Vec<_> = self.readings.iter().map(bound).collect();
            states.resize(self.pointwise.leading, Bound::fixed(1.0));
            let bounds = Bounds::new(&self.pointwise, states);
            for (rates, sum) in rates.iter_mut().zip(&self.pointwise.outputs) {
                let slope = bounds.of(sum.iter()).slope;
                (rates.iter_mut().zip(self.symbol(wanted)))
                    .for_each(|(rate, symbol)| *rate += slope * symbol.norm());
            }
        }
        rates
    }

    /// A step over which the noise of an interval may be held.
    pub fn natural_step(&self, initial: &[f64]) -> f64 {
        let forced = match &self.plan.forcing {
            Forcing::Harmonics(noises) => noises.iter().map(|own| own.1 + 1).max().unwrap_or(0),
            Forcing::Cells { .. } => 0,
        };
        let rates = self.rates(initial);
        let fastest = |harmonics: usize| {
            let each = rates.iter().zip(&self.growths).flat_map(|(rates, growths)| {
                rates.iter().zip(growths).take(harmonics).map(|(rate, growth)| rate + growth.norm())
            });
            each.fold(0.0, f64::max)
        };
        (PRODUCT_RESOLUTION / fastest(SLOW_HARMONICS))
            .min(FASTEST_RESOLUTION / fastest(forced))
            .min(SLOWEST_RESOLUTION / frequency(&self.pointwise))
    }
}
