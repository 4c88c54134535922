//! Sums of terms with rational coefficients.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use slowfold_series::Ring;

use crate::noise;
use crate::shape::Shape;
use crate::term::Term;

pub(crate) fn whole(number: impl Into<BigInt>) -> BigRational {
    BigRational::from_integer(number.into())
}

/// A sum of terms, none with coefficient zero. The default is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Sum(BTreeMap<Term, BigRational>);

impl Sum {
    pub(crate) fn single(term: Term, coefficient: BigRational) -> Self {
        Self::from_iter([(term, coefficient)])
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Term, &BigRational)> {
        self.0.iter()
    }

    pub(crate) fn push(&mut self, term: Term, coefficient: BigRational) {
        match self.0.entry(term) {
            _ if coefficient.is_zero() => {}
            Entry::Vacant(slot) => drop(slot.insert(coefficient)),
            Entry::Occupied(mut slot) => {
                *slot.get_mut() += coefficient;
                if slot.get().is_zero() {
                    slot.remove();
                }
            }
        }
    }

    /// Adds `coefficient · term · factor`.
    pub(crate) fn push_product(&mut self, term: &Term, coefficient: &BigRational, factor: &Self) {
        for (other, weight) in factor.iter() {
            let product = coefficient * weight;
            for (shape, share) in term.shape.times(other.shape) {
                let noise = noise::times(&term.noise, &other.noise);
                let powers = term.powers.times(&other.powers);
                let coefficient = if share.is_one() { product.clone() } else { &product * share };
                self.push(Term { shape, noise, powers }, coefficient);
            }
        }
    }

    /// Applies an operator that is linear in the function of ξ, given its value on each shape.
    pub(crate) fn reshaped(&self, image: impl Fn(Shape) -> Self) -> Self {
        let mut sum = Self::default();
        for (term, coefficient) in self.iter() {
            let rest = Term { shape: Shape::default(), ..term.clone() };
            sum.push_product(&rest, coefficient, &image(term.shape));
        }
        sum
    }
}

impl From<Term> for Sum {
    fn from(term: Term) -> Self {
        Self::single(term, whole(1))
    }
}

impl From<BigRational> for Sum {
    fn from(number: BigRational) -> Self {
        Self::single(Term::default(), number)
    }
}

impl FromIterator<(Term, BigRational)> for Sum {
    fn from_iter<I: IntoIterator<Item = (Term, BigRational)>>(terms: I) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|(term, coefficient)| sum.push(term, coefficient));
        sum
    }
}

impl Ring for Sum {
    fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    fn add(&mut self, other: &Self) {
        other.iter().for_each(|(term, coefficient)| self.push(term.clone(), coefficient.clone()));
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        self.iter().for_each(|(term, coefficient)| product.push_product(term, coefficient, other));
        product
    }
}
