//! Expressions multiplied out, at a bounded cost.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use slowfold_series::{Rational, power};

use crate::error::{Cause, Fault, Span};
use crate::limits::{
    MAX_DEGREE, MAX_DERIVATIVE, MAX_EXPONENT, MAX_TERMS, MAX_WORK, derivative_too_high,
    exponent_too_large,
};
use crate::number::{check_size, words};
use crate::problem::Probe;

/// The steps charged for each machine word of a coefficient, whose common factors are dear to find.
const STEPS_PER_WORD: usize = 4;

/// One factor of a term. The numbers index the lists of a [`Scope`](crate::scope::Scope).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Atom {
    Symbol(usize),
    Probe(Probe),
    /// The time derivative of a variable.
    Rate(usize),
    Noise(usize),
}

/// A product of atoms: sorted, with no atom twice and no zero exponent.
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

    pub fn iter(&self) -> impl Iterator<Item = (Atom, i32)> {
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

    /// The degree in the unknowns.
    pub fn degree(&self) -> i32 {
        self.iter().filter(|(atom, _)| matches!(atom, Atom::Probe(_))).map(|(_, n)| n).sum()
    }

    pub fn noise(&self) -> Option<Atom> {
        self.iter().map(|(atom, _)| atom).find(|atom| matches!(atom, Atom::Noise(_)))
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether every factor is a parameter or a constant.
    pub fn is_constant(&self) -> bool {
        self.iter().all(|(atom, _)| matches!(atom, Atom::Symbol(_)))
    }

    fn check(&self, span: Span) -> Result<(), Fault> {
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

/// A term of a [`Expansion`], with the text that it came from.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub powers: &'a Atoms,
    pub coefficient: &'a Rational,
    pub span: Span,
}

/// A sum of terms within the limits, none with a zero coefficient or with two noises.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expansion(BTreeMap<Atoms, (Rational, Span)>);

impl Expansion {
    pub fn terms(&self) -> impl Iterator<Item = Part<'_>> {
        self.0.iter().map(|(powers, (coefficient, span))| Part { powers, coefficient, span: *span })
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The only term, if there is just one.
    pub fn single(&self) -> Option<Part<'_>> {
        self.terms().next().filter(|_| self.0.len() == 1)
    }

    /// The value, if this is a plain number.
    pub fn as_number(&self) -> Option<Rational> {
        let number = self.single().filter(|term| term.powers.is_one());
        number.map(|term| term.coefficient.clone()).or(self.is_zero().then_some(Rational::ZERO))
    }

    pub fn coefficient(&self, powers: &Atoms) -> Option<&Rational> {
        self.0.get(powers).map(|(coefficient, _)| coefficient)
    }
}

/// Does all arithmetic on polynomials, and stops when it has done too much.
#[derive(Default)]
pub(crate) struct Algebra {
    work: usize,
}

impl Algebra {
    /// Adds one term to `sum`.
    pub fn add(
        &mut self,
        sum: &mut Expansion,
        powers: Atoms,
        coefficient: Rational,
        span: Span,
    ) -> Result<(), Fault> {
        self.charge(powers.0.len(), &coefficient, span)?;
        powers.check(span)?;
        match sum.0.entry(powers) {
            Entry::Vacant(_) if coefficient.is_zero() => {}
            Entry::Vacant(entry) => check_size(&entry.insert((coefficient, span)).0, span)?,
            Entry::Occupied(mut entry) => {
                self.charge(0, &entry.get().0, span)?;
                entry.get_mut().0 += coefficient;
                check_size(&entry.get().0, span)?;
                if entry.get().0.is_zero() {
                    entry.remove();
                }
            }
        }
        if sum.0.len() > MAX_TERMS {
            let message =
                format!("this multiplies out to more than the limit of {MAX_TERMS} terms");
            return Err(span.fault(Cause::Limit, message));
        }
        Ok(())
    }

    fn charge(&mut self, factors: usize, coefficient: &Rational, span: Span) -> Result<(), Fault> {
        self.work += factors + STEPS_PER_WORD * words(coefficient);
        if self.work > MAX_WORK {
            let message = format!("multiplying this out passes the limit of {MAX_WORK} steps");
            return Err(span.fault(Cause::Limit, message));
        }
        Ok(())
    }

    pub fn term(
        &mut self,
        powers: Atoms,
        coefficient: Rational,
        span: Span,
    ) -> Result<Expansion, Fault> {
        let mut term = Expansion::default();
        self.add(&mut term, powers, coefficient, span)?;
        Ok(term)
    }

    /// Adds `factor` times `other` to `sum`.
    pub fn add_multiple(
        &mut self,
        sum: &mut Expansion,
        factor: &Rational,
        other: &Expansion,
    ) -> Result<(), Fault> {
        (other.terms()).try_for_each(|term| {
            self.add(sum, term.powers.clone(), term.coefficient * factor, term.span)
        })
    }

    pub fn product(
        &mut self,
        left: &Expansion,
        right: &Expansion,
        span: Span,
    ) -> Result<Expansion, Fault> {
        let mut product = Expansion::default();
        for a in left.terms() {
            for b in right.terms() {
                // The factors are charged too, since their product may cancel to something small.
                self.charge(a.powers.0.len(), a.coefficient, span)?;
                let powers = a.powers.times(b.powers.iter());
                self.add(&mut product, powers, a.coefficient * b.coefficient, span)?;
            }
        }
        Ok(product)
    }

    /// Raises by squaring, so that a limit is met before anything large is formed.
    pub fn power(
        &mut self,
        base: &Expansion,
        exponent: u32,
        span: Span,
    ) -> Result<Expansion, Fault> {
        if exponent == 0 {
            return self.term(Atoms::default(), Rational::ONE, span);
        }
        let half = self.power(base, exponent / 2, span)?;
        let square = self.product(&half, &half, span)?;
        if exponent % 2 == 1 { self.product(&square, base, span) } else { Ok(square) }
    }

    /// One over a term.
    pub fn reciprocal(&mut self, term: Part, span: Span) -> Result<Expansion, Fault> {
        let powers = Atoms::new(term.powers.iter().map(|(atom, exponent)| (atom, -exponent)));
        self.term(powers, power(term.coefficient, -1), span)
    }

    /// The derivative in `x`.
    pub fn slope(&mut self, of: &Expansion, span: Span) -> Result<Expansion, Fault> {
        let mut slope = Expansion::default();
        for term in of.terms() {
            for (atom, exponent) in term.powers.iter() {
                let Atom::Probe(Probe::Derivative(order)) = atom else { continue };
                if order == MAX_DERIVATIVE {
                    return Err(derivative_too_high(span));
                }
                let higher = Atom::Probe(Probe::Derivative(order + 1));
                let powers = term.powers.times([(atom, -1), (higher, 1)]);
                self.add(&mut slope, powers, term.coefficient * Rational::from(exponent), span)?;
            }
        }
        Ok(slope)
    }
}
