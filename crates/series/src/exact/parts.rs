//! Ways to take an exact value apart.

use std::collections::BTreeMap;

use super::value::{Exact, Generator};
use crate::monomial::Monomial;
use crate::quotient::{Polynomial, Quotient, factors};
use crate::rational::{Integer, Natural, Rational};

/// A polynomial, as its terms: each a whole number, and generators with their exponents.
pub type Expanded = Vec<(Integer, Vec<(Generator, i32)>)>;

/// An [`Exact`] as it is held: `content · numerator / Π divisors`.
pub struct Fraction {
    /// The rational factor.
    pub content: Rational,
    /// Its exponents may be negative.
    pub numerator: Expanded,
    /// Each with its exponent.
    pub divisors: Vec<(Expanded, u32)>,
}

fn expanded(polynomial: &Polynomial<Generator>) -> Expanded {
    let powers = |exponents: &[i32]| {
        let all = polynomial.variables().iter().zip(exponents).filter(|power| *power.1 != 0);
        all.map(|(generator, &exponent)| (generator.clone(), exponent)).collect()
    };
    polynomial.terms().iter().map(|(exponents, value)| (value.clone(), powers(exponents))).collect()
}

impl Exact {
    /// The polynomials that this is made of, if it is defined.
    pub fn fraction(&self) -> Option<Fraction> {
        let quotient = self.quotient()?;
        Some(Fraction {
            content: quotient.content.clone(),
            numerator: expanded(&quotient.numerator),
            divisors: quotient
                .divisors
                .iter()
                .map(|(own, count)| (expanded(own), *count))
                .collect(),
        })
    }

    /// How many terms the numerator has.
    pub fn size(&self) -> usize {
        self.quotient().map_or(0, |quotient| quotient.numerator.terms().len())
    }

    /// The terms of the numerator, each over the whole denominator.
    pub fn summands(&self) -> Vec<Self> {
        let Some(own) = self.quotient() else { return vec![self.clone()] };
        let summand = |term: &(_, Integer)| {
            let numerator = own.numerator.with_terms([term.clone()]);
            Self::normalised(Some(Quotient::new(
                own.content.clone(),
                numerator,
                own.divisors.clone(),
            )))
        };
        own.numerator.terms().iter().map(summand).collect()
    }

    /// The coefficient of each product of whole powers of the chosen names. Where such a name
    /// stands in a denominator's factor, a root or a function, it stays in the coefficients.
    pub fn coefficients(&self, is_chosen: impl Fn(&str) -> bool) -> BTreeMap<Monomial, Self> {
        let Some(own) = self.quotient() else { return [(Monomial::one(), self.clone())].into() };
        let chosen =
            own.numerator.variables().iter().enumerate().filter_map(|(index, own)| match own {
                Generator::Name(name) if is_chosen(name) => Some((index, &**name)),
                _ => None,
            });
        let chosen: Vec<(usize, &str)> = chosen.collect();
        let mut groups: BTreeMap<Vec<i32>, Vec<_>> = BTreeMap::new();
        for (exponents, value) in own.numerator.terms() {
            let mut rest = exponents.clone();
            let taken = chosen.iter().map(|&(index, _)| std::mem::take(&mut rest[index])).collect();
            groups.entry(taken).or_default().push((rest, value.clone()));
        }
        let coefficient = |(taken, terms): (Vec<i32>, Vec<_>)| {
            let part = Quotient::new(
                own.content.clone(),
                own.numerator.with_terms(terms),
                own.divisors.clone(),
            );
            (Monomial::new(chosen.iter().map(|own| own.1).zip(taken)), Self::normalised(Some(part)))
        };
        groups.into_iter().map(coefficient).collect()
    }

    /// The terms, each a product of names and a polynomial in π, if this is a sum of such.
    pub fn monomials(&self) -> Option<BTreeMap<Monomial, Self>> {
        let terms = self.coefficients(|_| true);
        terms.values().all(|number| number.pi_parts().is_some()).then_some(terms)
    }

    /// The rational factor, which leaves coprime whole numbers and a positive first term.
    pub fn content(&self) -> Rational {
        self.quotient().map_or(Rational::ONE, |quotient| quotient.content.clone())
    }

    /// The highest powers of the chosen names that divide every term, and what is left.
    pub fn split_monomial(&self, is_chosen: impl Fn(&str) -> bool) -> (Monomial, Self) {
        let Some(own) = self.quotient().filter(|_| !self.is_zero()) else {
            return (Monomial::one(), self.clone());
        };
        let (_, powers) = expanded(&own.numerator.split_monomial().0).remove(0);
        let monomial = Monomial::new(powers.iter().filter_map(|(own, exponent)| match own {
            Generator::Name(name) if is_chosen(name) => Some((&**name, *exponent)),
            _ => None,
        }));
        let rest = self * Self::from(&monomial.pow(-1));
        (monomial, rest)
    }

    /// A polynomial in π and a radicand above one, if this is the first times the other's root.
    pub fn as_surd(&self) -> Option<(Self, Natural)> {
        let own = self.quotient().filter(|quotient| quotient.divisors.is_empty())?;
        let (terms, mut radicand) = (own.numerator.terms(), Natural::ONE);
        for (index, generator) in own.numerator.variables().iter().enumerate() {
            match generator {
                Generator::Pi => {}
                Generator::Root(base, 2) if terms.iter().all(|term| term.0[index] == 1) => {
                    radicand *= Natural::try_from(base.as_rational()?.numerator().clone()).ok()?;
                }
                _ => return None,
            }
        }
        let has_pi = own.numerator.variables().first() == Some(&Generator::Pi);
        let parts =
            terms.iter().map(|(e, value)| (if has_pi { e[0] } else { 0 }, &own.content * value));
        (!radicand.is_one()).then(|| (parts.collect(), radicand))
    }

    /// The generators and polynomials that this is a product of, with their exponents. The
    /// [content](Self::content) is left out.
    pub fn factors(&self) -> Vec<(Self, i32)> {
        self.factored(usize::MAX)
    }

    /// The same, but a numerator with more than `most_terms` is left whole.
    pub(super) fn factored(&self, most_terms: usize) -> Vec<(Self, i32)> {
        let Some(own) = self.quotient().filter(|_| !self.is_zero()) else { return Vec::new() };
        let (monomial, rest) = own.numerator.split_monomial();
        let generators =
            expanded(&monomial).remove(0).1.into_iter().map(|(own, count)| (own.into(), count));
        let above = match rest.terms().len() {
            count if count > most_terms => vec![(rest, 1)],
            _ => factors(&rest),
        };
        let above = above.into_iter().map(|(own, count)| (own.into(), count as i32));
        let below =
            own.divisors.iter().map(|(own, count)| ((**own).clone().into(), -(*count as i32)));
        generators.chain(above).chain(below).collect()
    }

    /// The generator that this is, if it is one.
    pub fn as_generator(&self) -> Option<&Generator> {
        let [only] = self.generators()[..] else { return None };
        (Self::from(only.clone()) == *self).then_some(only)
    }
}
