//! The terms of the equations as typed, in numbers.

use std::collections::{BTreeSet, HashMap};

use slowfold_noise::Place;
use slowfold_problem::{Condition, Ends, Field, Kind, Probe, Problem, Summand, TIME};
use slowfold_series::{Exact, Expression};

use crate::error::SimulateError;
use crate::functions::Functions;
use crate::merged::Merged;
use crate::values::Values;

/// `weight · function · Π probes · noise`.
pub(crate) struct Piece {
    weight: f64,
    function: Option<Expression>,
    probes: Vec<Probe>,
    pub noise: Option<usize>,
}

/// What the names in a problem's coefficients stand for.
pub(crate) struct Vocabulary {
    probes: HashMap<String, Probe>,
    values: Values,
}

/// Each probe that a coefficient of the problem could hold, by its name.
fn probes_by_name(problem: &Problem) -> HashMap<String, Probe> {
    let names = problem.terms.iter().flatten().flat_map(|term| term.coefficient.names());
    let longest = names.map(str::len).max().unwrap_or(0).min(Place::FURTHEST.into()) as u16;
    let mut places: Vec<Place> = match problem.kind {
        Kind::Finite(_) => vec![Place::HERE],
        Kind::Lattice { .. } => [-1, 0, 1].map(Place::shift).into(),
        _ => (0..=longest).map(Place::Derivative).collect(),
    };
    places.extend(problem.terms.iter().flatten().flat_map(|term| &term.probes).map(|p| p.place));
    let places = BTreeSet::from_iter(places);
    let fields = (0..problem.variables.len()).map(Field::new);
    let probes = fields.flat_map(|field| places.iter().map(move |&place| Probe { field, place }));
    probes.map(|probe| (problem.probe_name(probe), probe)).collect()
}

fn constants_of(ends: &Ends) -> impl Iterator<Item = &Exact> {
    ends.left.iter().chain(&ends.right).flat_map(|condition| match condition {
        Condition::Value(value) => [value, value],
        Condition::Slope { constant, factor } => [constant, factor],
    })
}

/// The names in a problem that need values.
pub(crate) fn parameters(problem: &Problem) -> Vec<&str> {
    let terms = problem.terms.iter().flatten();
    let mut products: Vec<_> = terms.clone().map(|term| &term.symbols).collect();
    let mut functions: Vec<_> = terms.map(|term| &term.coefficient).collect();
    match &problem.kind {
        Kind::Continuum { leading, ends } => {
            products.extend(leading.iter().map(|own| &own.scale().symbols));
            functions.extend(ends.iter().flat_map(constants_of));
        }
        Kind::Lattice { diffusions, .. } => products.extend(diffusions.iter().map(|d| &d.symbols)),
        Kind::Interval(interval, _) => {
            functions.extend([&interval.from, &interval.to]);
            functions.extend(interval.ends.iter().flat_map(constants_of));
        }
        Kind::Finite(_) => {}
    }
    let probes = probes_by_name(problem);
    let inner = functions.into_iter().flat_map(Exact::names);
    let inner = inner.filter(|&name| name != TIME && !probes.contains_key(name));
    products.into_iter().flat_map(|own| own.iter().map(|(name, _)| name)).chain(inner).collect()
}

impl Vocabulary {
    pub fn new(problem: &Problem, values: &Values) -> Self {
        Self { probes: probes_by_name(problem), values: values.clone() }
    }

    pub fn probe(&self, name: &str) -> Option<Probe> {
        self.probes.get(name).copied()
    }

    pub fn piece(&self, term: &Summand) -> Result<Piece, SimulateError> {
        let varies = |name: &&str| *name == TIME || self.probes.contains_key(*name);
        let (number, function) = match term.coefficient.names().iter().any(varies) {
            true => (1.0, Some(term.coefficient.expression())),
            false => (self.values.of(&term.coefficient)?, None),
        };
        let weight = number * self.values.product(&term.symbols)?;
        Ok(Piece { weight, function, probes: term.probes.clone(), noise: term.noise })
    }

    /// A piece without its noise, given how to read a probe, and time.
    pub fn lower(
        &self,
        piece: &Piece,
        functions: &mut Functions,
        read: &dyn Fn(Probe) -> Merged,
        time: &Merged,
    ) -> Merged {
        let name = |name: &str| match self.probe(name) {
            Some(probe) => read(probe),
            None if name == TIME => time.clone(),
            None => Merged::constant(self.values.get(name).unwrap_or(f64::NAN)),
        };
        let mut product = Merged::constant(piece.weight);
        if let Some(function) = piece.function.as_ref().filter(|_| piece.weight != 0.0) {
            product = product.times(&functions.lower(function, &name));
        }
        piece.probes.iter().fold(product, |product, &probe| product.times(&read(probe)))
    }

    /// Every probe that some terms read.
    pub fn probes_of<'t>(&self, terms: impl Iterator<Item = &'t Summand>) -> BTreeSet<Probe> {
        let each = terms.flat_map(|term| {
            let inner = term.coefficient.names().into_iter().filter_map(|name| self.probe(name));
            inner.chain(term.probes.iter().copied())
        });
        each.collect()
    }
}

/// Whether time stands in the equations.
pub(crate) fn is_forced(problem: &Problem) -> bool {
    problem.terms.iter().flatten().any(|term| term.coefficient.names().contains(TIME))
}

/// How often a probe of a PDE is differentiated.
pub(crate) fn order(probe: Probe) -> u16 {
    if let Place::Derivative(order) = probe.place { order } else { 0 }
}
