//! Expressions multiplied out: sums of terms that remember where they were typed.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use slowfold_problem::Probe;
use slowfold_series::{Exact, Rational};

use crate::error::{Cause, Fault, Span};
use crate::limits::{MAX_DEGREE, MAX_EXPONENT, exponent_too_large};

/// One factor of a term. The numbers index the lists of the scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Atom {
    Symbol(usize),
    Probe(Probe),
    /// The time derivative of a variable.
    Rate(usize),
    Noise(usize),
}

/// A product of whole powers of atoms: sorted, with no atom twice and no zero exponent.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Atoms(Vec<(Atom, i32)>);

impl Atoms {
    pub fn new(powers: impl IntoIterator<Item = (Atom, i32)>) -> Self {
        let mut powers: Vec<_> = powers.into_iter().collect();
        powers.sort();
        powers.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            kept.1 += if same { next.1 } else { 0 };
            same
        });
        powers.retain(|&(_, exponent)| exponent != 0);
        Self(powers)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Atom, i32)> {
        self.0.iter().copied()
    }

    pub fn times(&self, others: impl IntoIterator<Item = (Atom, i32)>) -> Self {
        Self::new(self.iter().chain(others))
    }

    pub fn filter(&self, keep: impl Fn(Atom) -> bool) -> Self {
        Self(self.iter().filter(|&(atom, _)| keep(atom)).collect())
    }

    pub fn exponent(&self, atom: Atom) -> i32 {
        self.iter().find(|&(own, _)| own == atom).map_or(0, |(_, exponent)| exponent)
    }

    pub fn probes(&self) -> impl Iterator<Item = (Probe, i32)> {
        self.iter().filter_map(|(atom, exponent)| match atom {
            Atom::Probe(probe) => Some((probe, exponent)),
            _ => None,
        })
    }

    /// How many unknowns multiply or divide.
    pub fn degree(&self) -> i32 {
        self.probes().map(|(_, exponent)| exponent.abs()).sum()
    }

    pub fn noise(&self) -> Option<Atom> {
        self.iter().map(|(atom, _)| atom).find(|atom| matches!(atom, Atom::Noise(_)))
    }

    pub fn has_rate(&self) -> bool {
        self.iter().any(|(atom, _)| matches!(atom, Atom::Rate(_)))
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether every factor is a parameter or a constant.
    pub fn is_constant(&self) -> bool {
        self.iter().all(|(atom, _)| matches!(atom, Atom::Symbol(_)))
    }

    pub fn check(&self, span: Span) -> Result<(), Fault> {
        let noises = self.iter().filter(|(atom, _)| matches!(atom, Atom::Noise(_)));
        if noises.map(|(_, exponent)| exponent).sum::<i32>() > 1 {
            let help = "a product of white noises has no meaning; each term may hold one noise";
            let fault = span.fault(Cause::Unsupported, "a noise is multiplied by a noise");
            return Err(fault.help(help));
        }
        if self.degree() > MAX_DEGREE {
            let message = format!("the degree in the unknowns is above the limit of {MAX_DEGREE}");
            return Err(span.fault(Cause::Limit, message));
        }
        if self.iter().any(|(_, exponent)| exponent.abs() > MAX_EXPONENT) {
            return Err(exponent_too_large(span));
        }
        Ok(())
    }
}

/// A term of an [`Expansion`], with the text that it came from.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub powers: &'a Atoms,
    /// All that is no whole power of a name: numbers, π, quotients by sums, and functions.
    pub coefficient: &'a Exact,
    pub span: Span,
}

/// A sum of terms, none with a zero coefficient.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expansion(BTreeMap<Atoms, (Exact, Span)>);

impl Expansion {
    pub fn terms(&self) -> impl ExactSizeIterator<Item = Part<'_>> {
        self.0.iter().map(|(powers, (coefficient, span))| Part { powers, coefficient, span: *span })
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The only term, if there is just one.
    pub fn single(&self) -> Option<Part<'_>> {
        self.terms().next().filter(|_| self.0.len() == 1)
    }

    /// The value, if this is a rational number.
    pub fn as_rational(&self) -> Option<Rational> {
        match self.single() {
            Some(term) => term.coefficient.as_rational().filter(|_| term.powers.is_one()).cloned(),
            None => self.is_zero().then_some(Rational::ZERO),
        }
    }

    pub fn coefficient(&self, powers: &Atoms) -> Option<&Exact> {
        self.0.get(powers).map(|(coefficient, _)| coefficient)
    }

    /// Adds one term, and gives the coefficient that its powers then have.
    pub fn add(&mut self, powers: Atoms, coefficient: Exact, span: Span) -> Option<&Exact> {
        let mut entry = match self.0.entry(powers) {
            Entry::Vacant(_) if coefficient.is_zero() => return None,
            Entry::Vacant(entry) => return Some(&entry.insert((coefficient, span)).0),
            Entry::Occupied(entry) => entry,
        };
        let (sum, place) = entry.get_mut();
        // An error about a function must point at that function.
        if coefficient.as_rational().is_none() {
            *place = if sum.as_rational().is_some() { span } else { place.to(span) };
        }
        *sum += &coefficient;
        if sum.is_zero() {
            entry.remove();
            return None;
        }
        Some(&entry.into_mut().0)
    }
}
