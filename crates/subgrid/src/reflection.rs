//! The symmetry under `x → −x` that many equations have.

use std::collections::BTreeSet;

use slowfold_noise::{Place, Source};
use slowfold_problem::{Probe, Summand};

use crate::perturbation::by_field;

/// A change of signs that, with `x → −x`, leaves an equation as it is. It then leaves the slow
/// manifold and the evolution as they are too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reflection {
    /// Whether `u → −u` for every field.
    pub negates_field: bool,
    negates_noise: bool,
}

impl Reflection {
    /// The reflection of equations with these terms beside their leading operators, if they have one.
    pub(crate) fn of(terms: &[Vec<Summand>]) -> Option<Self> {
        let own: BTreeSet<_> = by_field(terms)
            .map(|(field, t)| (field, &t.symbols, t.probes.clone(), t.noise, t.coefficient.clone()))
            .collect();
        let candidates = [(false, false), (true, true), (false, true), (true, false)];
        let mut candidates = candidates
            .into_iter()
            .map(|(negates_field, negates_noise)| Self { negates_field, negates_noise });
        candidates.find(|reflection| {
            by_field(terms).all(|(field, term)| {
                let (probes, negated) = reflection.image(term);
                let coefficient =
                    if negated { -&term.coefficient } else { term.coefficient.clone() };
                own.contains(&(field, &term.symbols, probes, term.noise, coefficient))
            })
        })
    }

    /// The probes of a reflected term, and whether its sign changes against that of `u_t`.
    fn image(self, term: &Summand) -> (Vec<Probe>, bool) {
        let mut negated = self.negates_field ^ (self.negates_noise && term.noise.is_some());
        let mut probes = term.probes.clone();
        for probe in &mut probes {
            negated ^= self.negates_field;
            match &mut probe.place {
                Place::Shift(offset) => *offset = -*offset,
                Place::Derivative(count) | Place::Difference(count) => negated ^= *count % 2 == 1,
            }
        }
        probes.sort_unstable();
        (probes, negated)
    }

    /// Whether a white noise changes sign as it moves to the opposite offset. Odd modes are odd.
    pub fn negates(self, source: Source) -> bool {
        self.negates_noise ^ (source.mode % 2 == 1)
    }
}
