//! Quotients of polynomials, with the denominator kept as a list of factors.
//!
//! A derivation divides by few distinct polynomials. Each is factored once, when it is inverted,
//! and after that cancelling is trial division alone.

mod factor;
mod gcd;
mod polynomial;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use factor::factors;
pub(crate) use polynomial::Polynomial;

use crate::rational::{Integer, Rational, common_multiple, numerator_over};

/// Sorted polynomials, each with a positive exponent. None has a whole or a monomial factor.
pub(crate) type Divisors<V> = Vec<(Arc<Polynomial<V>>, u32)>;

/// `content · numerator / Π divisors`. Operations give `None` if the result is too large.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Quotient<V> {
    pub content: Rational,
    /// With coprime coefficients, the first of them positive.
    pub numerator: Polynomial<V>,
    pub divisors: Divisors<V>,
}

fn merged<'a, V: Clone + Ord + 'a>(
    lists: impl IntoIterator<Item = &'a Divisors<V>>,
    combine: fn(u32, u32) -> u32,
) -> Divisors<V> {
    let mut all: Divisors<V> = lists.into_iter().flatten().cloned().collect();
    all.sort();
    all.dedup_by(|later, earlier| {
        let same = later.0 == earlier.0;
        if same {
            earlier.1 = combine(earlier.1, later.1);
        }
        same
    });
    all
}

impl<V: Clone + Ord> Quotient<V> {
    pub fn new(content: Rational, mut numerator: Polynomial<V>, divisors: Divisors<V>) -> Self {
        Self { content: content * numerator.take_content(), numerator, divisors }
    }

    /// Divides out each divisor as often as the numerator holds it.
    pub fn cancelled(mut self) -> Self {
        for (divisor, exponent) in &mut self.divisors {
            while *exponent > 0
                && self.numerator.terms().len() != 1
                && let Some(quotient) = self.numerator.divided(divisor)
            {
                self.numerator = quotient;
                *exponent -= 1;
            }
        }
        self.divisors.retain(|divisor| divisor.1 > 0);
        self
    }

    /// The product, with nothing cancelled.
    pub fn times(&self, other: &Self) -> Option<Self> {
        Some(Self {
            content: &self.content * &other.content,
            numerator: self.numerator.times(&other.numerator)?,
            divisors: merged([&self.divisors, &other.divisors], u32::saturating_add),
        })
    }

    /// The sum over the least common denominator, with nothing cancelled.
    pub fn sum(parts: &[Self]) -> Option<Self> {
        let below = common_multiple(parts.iter().map(|part| part.content.denominator()));
        let mut alike: BTreeMap<&Divisors<V>, Vec<_>> = BTreeMap::new();
        for part in parts {
            let multiple = numerator_over(&part.content, &below);
            alike.entry(&part.divisors).or_default().push((multiple, &part.numerator));
        }
        let mut sums: Vec<_> = (alike.into_iter())
            .map(|(divisors, parts)| (divisors.clone(), Polynomial::combination(&parts)))
            .filter(|(_, sum)| !sum.is_zero())
            .collect();
        let divisors = merged(sums.iter().map(|sum| &sum.0), u32::max);
        // As in Horner's rule, sums that come to share a denominator are raised further as one.
        for (divisor, wanted) in &divisors {
            let mut raised: BTreeMap<Divisors<V>, Vec<Polynomial<V>>> = BTreeMap::new();
            for (mut own, mut sum) in sums {
                let held =
                    own.iter().position(|other| other.0 == *divisor).map(|at| own.remove(at).1);
                for _ in held.unwrap_or(0)..*wanted {
                    sum = sum.times(divisor)?;
                }
                raised.entry(own).or_default().push(sum);
            }
            sums = raised.into_iter().map(|(own, parts)| (own, total(parts))).collect();
        }
        let numerator = total(sums.into_iter().map(|sum| sum.1).collect());
        Some(Self::new(Rational::from_parts(Integer::ONE, below), numerator, divisors))
    }

    /// One over a quotient that is not zero.
    pub fn inverse(&self) -> Option<Self> {
        let (monomial, rest) = self.numerator.split_monomial();
        let mut numerator = Polynomial::constant(Integer::ONE).divided(&monomial)?;
        for (divisor, exponent) in &self.divisors {
            numerator = (0..*exponent).try_fold(numerator, |product, _| product.times(divisor))?;
        }
        let divisors = factors(&rest).into_iter().map(|(factor, count)| (Arc::new(factor), count));
        Some(Self {
            content: Rational::ONE / &self.content,
            numerator,
            divisors: divisors.collect(),
        })
    }
}

fn total<V: Clone + Ord>(mut parts: Vec<Polynomial<V>>) -> Polynomial<V> {
    match parts.len() {
        1 => parts.remove(0),
        _ => Polynomial::combination(
            &parts.iter().map(|part| (Integer::ONE, part)).collect::<Vec<_>>(),
        ),
    }
}
