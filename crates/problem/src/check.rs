//! The invariants of a problem, for one that did not come from text.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use slowfold_noise::{Offset, Place};
use slowfold_series::{AMPLITUDE, Exact, Rational};

use crate::error::{Flaw, ProblemError};
use crate::kind::{Condition, Ends, Interval, Kind, Leading, Reduction, Scale};
use crate::names::Vocabulary;
use crate::problem::{COUPLING, Problem, SPACING, Summand};
use crate::values::is_real;

impl Problem {
    /// Checks that the parts fit together, as their own descriptions ask.
    pub fn check(&self) -> Result<(), ProblemError> {
        Ok(Checker { problem: self, names: Vocabulary::new(self) }.all()?)
    }
}

struct Checker<'a> {
    problem: &'a Problem,
    names: Vocabulary<'a>,
}

fn require(holds: bool, flaw: impl FnOnce() -> Flaw) -> Result<(), Flaw> {
    if holds { Ok(()) } else { Err(flaw()) }
}

/// Names that begin with a mark are kept for the work's own symbols.
fn is_name(name: &str) -> bool {
    name.starts_with(char::is_alphabetic)
}

impl Checker<'_> {
    fn all(&self) -> Result<(), Flaw> {
        let Problem { variables, noises, terms, order, kind, .. } = self.problem;
        let most = usize::from(u16::MAX);
        require((1..=most).contains(&variables.len()) && noises.len() <= most, || Flaw::Size)?;
        let mut seen = BTreeSet::new();
        let small = order.names().iter().filter(|name| *name != AMPLITUDE);
        for name in variables.iter().chain(noises).chain(small) {
            require(is_name(name) && seen.insert(name), || Flaw::Name(name.clone()))?;
        }
        self.count(terms.len(), "equation")?;
        for (variable, sum) in variables.iter().zip(terms) {
            let mut keys = BTreeSet::new();
            for summand in sum {
                let is_new = keys.insert((&summand.symbols, &summand.probes, summand.noise));
                let repeated = (!is_new).then_some("differs from another in its coefficient alone");
                if let Some(fault) = self.fault(summand).or(repeated) {
                    return Err(Flaw::Term { variable: variable.clone(), fault });
                }
            }
        }
        let has_grid_order = order.is_small(COUPLING) && !order.is_small(SPACING);
        require(!kind.has_elements() || has_grid_order, || Flaw::GridOrder)?;
        match kind {
            Kind::Continuum { leading, ends } => {
                self.scales(leading.iter().map(Leading::scale))?;
                ends.iter().try_for_each(|ends| self.ends(ends))
            }
            Kind::Lattice { diffusions, refinement } => {
                let fits = *refinement == 2 || *refinement > 2 && noises.is_empty();
                require(fits, || Flaw::Refinement)?;
                self.scales(diffusions.iter())
            }
            Kind::Finite(reduction) => self.reduction(reduction),
            Kind::Interval(interval, reduction) => {
                self.interval(interval)?;
                self.reduction(reduction)
            }
        }
    }

    fn count(&self, count: usize, what: &'static str) -> Result<(), Flaw> {
        require(count == self.problem.variables.len(), || Flaw::Count(what))
    }

    fn is_noise(&self, name: &str) -> bool {
        self.problem.noises.iter().any(|noise| noise == name)
    }

    fn fault(&self, summand: &Summand) -> Option<&'static str> {
        let Summand { coefficient, symbols, probes, noise } = summand;
        let fits = |place: Place| match (&self.problem.kind, place) {
            (Kind::Finite(_), _) => place == Place::HERE,
            (Kind::Lattice { .. }, _) => matches!(place, Place::Shift(Offset(-1..=1))),
            (_, _) => matches!(place, Place::Derivative(..=Place::FURTHEST)),
        };
        let is_symbol =
            |name: &str| is_name(name) && !self.is_noise(name) && self.names.field(name).is_none();
        let is_probe = |name: &str| self.names.probe(name).is_some();
        let faults = [
            (coefficient.is_zero(), "is zero"),
            (!is_real(coefficient), "is not real, or divides by zero"),
            (noise.is_some_and(|own| own >= self.problem.noises.len()), "has an unknown noise"),
            (
                probes.iter().any(|probe| probe.field.index() >= self.problem.variables.len()),
                "has an unknown variable",
            ),
            (!probes.iter().all(|own| fits(own.place)), "reads a variable as its kind cannot"),
            (!probes.is_sorted(), "has its probes out of order"),
            (
                !symbols.iter().all(|(name, _)| is_symbol(name) && !is_probe(name)),
                "has a symbol that is no constant or small parameter",
            ),
            (
                !coefficient.names().into_iter().all(|name| is_probe(name) || is_symbol(name)),
                "has a noise or a reserved name in its coefficient",
            ),
        ];
        faults.into_iter().find_map(|(is_faulty, fault)| is_faulty.then_some(fault))
    }

    fn is_constant(&self, name: &str) -> bool {
        let is_other = self.names.varies(name) || self.names.is_time(name) || self.is_noise(name);
        is_name(name) && !is_other && self.names.field(name).is_none()
    }

    fn constant(&self, value: &Exact, what: &'static str) -> Result<(), Flaw> {
        let holds = is_real(value) && value.names().into_iter().all(|name| self.is_constant(name));
        require(holds, || Flaw::NotConstant { what, value: value.clone() })
    }

    fn scales<'s>(&self, mut scales: impl ExactSizeIterator<Item = &'s Scale>) -> Result<(), Flaw> {
        self.count(scales.len(), "leading operator")?;
        scales.try_for_each(|scale| {
            let (what, value) = ("a leading coefficient", scale.to_exact());
            self.constant(&value, what)?;
            require(scale.rational > Rational::ZERO, || Flaw::NotPositive { what, value })
        })
    }

    fn ends(&self, ends: &Ends) -> Result<(), Flaw> {
        self.count(ends.left.len(), "condition at the left end")?;
        self.count(ends.right.len(), "condition at the right end")?;
        let mut values =
            ends.left.iter().chain(&ends.right).flat_map(|condition| match condition {
                Condition::Value(value) => vec![value],
                Condition::Slope { constant, factor } => vec![constant, factor],
            });
        values.try_for_each(|value| self.constant(value, "a value in a boundary condition"))
    }

    fn interval(&self, Interval { from, to, ends, ito }: &Interval) -> Result<(), Flaw> {
        [from, to].into_iter().try_for_each(|end| self.constant(end, "an end of the domain"))?;
        let (what, value) = ("the length of the domain", to - from);
        let can_be_positive = !matches!(value.sign(), Some(Ordering::Less | Ordering::Equal));
        require(can_be_positive, || Flaw::NotPositive { what, value })?;
        let known = BTreeSet::from_iter(ito.iter().filter(|&&own| own < self.problem.noises.len()));
        require(known.len() == ito.len(), || Flaw::ItoNoise)?;
        ends.iter().try_for_each(|ends| self.ends(ends))
    }

    fn reduction(&self, Reduction { at, slow, .. }: &Reduction) -> Result<(), Flaw> {
        let mut seen = BTreeSet::new();
        for name in slow.iter().chain(at.iter().map(|given| &given.0)) {
            let is_left = self.names.field(name).is_some() && seen.insert(name);
            require(is_left, || Flaw::NotAVariable(name.clone()))?;
        }
        for (variable, value) in at {
            let is_allowed = |name: &str| {
                let is_small = self.names.is_small(name) && name != AMPLITUDE;
                self.is_constant(name) || is_small || slow.iter().any(|own| own == name)
            };
            if let Some(on) = value.names().into_iter().find(|name| !is_allowed(name)) {
                return Err(Flaw::Depends { variable: variable.clone(), on: on.to_owned() });
            }
        }
        let counts_amplitudes = self.problem.order.counts_amplitudes();
        require(slow.is_empty() || !counts_amplitudes, || Flaw::GlobalAmplitude)
    }
}
