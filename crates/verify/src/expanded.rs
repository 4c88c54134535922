//! Exact arithmetic: every function is kept as a sum of terms.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use num_rational::BigRational;
use num_traits::{One, Zero};
use slowfold_series::{Rational, to_big_rational};

use crate::arithmetic::{Arithmetic, Spelled, Value};
use crate::unknown::Unknown;

/// A product of unknowns. Both lists are sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Unknowns {
    /// A noise is repeated for each power of it.
    noises: Vec<Unknown>,
    /// No unknown comes twice, and no exponent is zero.
    others: Vec<(Unknown, i64)>,
}

impl Unknowns {
    fn times(&self, other: &Self) -> Self {
        let mut noises = [&self.noises[..], &other.noises].concat();
        noises.sort();
        let mut others = [&self.others[..], &other.others].concat();
        others.sort();
        others.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 += later.1;
            }
            same
        });
        others.retain(|(_, exponent)| *exponent != 0);
        Self { noises, others }
    }
}

/// A sum of terms, none with coefficient zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expanded(BTreeMap<Unknowns, BigRational>);

impl Expanded {
    fn push(&mut self, unknowns: Unknowns, coefficient: BigRational) {
        match self.0.entry(unknowns) {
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
}

impl Value for Expanded {
    fn add(&mut self, other: &Self) {
        other.0.iter().for_each(|(unknowns, number)| self.push(unknowns.clone(), number.clone()));
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for (own, left) in &self.0 {
            for (theirs, right) in &other.0 {
                // Most factors are one, and a product of rationals costs three gcds.
                let number = match (left.is_one(), right.is_one()) {
                    (true, _) => right.clone(),
                    (_, true) => left.clone(),
                    _ => left * right,
                };
                product.push(own.times(theirs), number);
            }
        }
        product
    }

    fn negated(&self) -> Self {
        Self(self.0.iter().map(|(unknowns, number)| (unknowns.clone(), -number)).collect())
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn vanishes(&self) -> bool {
        self.0.is_empty()
    }

    fn spelled(&self) -> Option<impl Iterator<Item = Spelled<'_>>> {
        Some(self.0.iter().map(|(Unknowns { noises, others }, number)| {
            let noises = noises.iter().map(|noise| (noise.clone(), 1));
            (number, others.iter().cloned().chain(noises).collect())
        }))
    }

    fn doubt(&self) -> f64 {
        0.0
    }
}

/// The arithmetic of [`Expanded`] sums.
pub(crate) struct Expanding;

impl Arithmetic for Expanding {
    type Value = Expanded;

    fn number(&self, number: &Rational) -> Expanded {
        let mut sum = Expanded::default();
        sum.push(Unknowns::default(), to_big_rational(number));
        sum
    }

    fn power(&self, unknown: &Unknown, exponent: i64) -> Expanded {
        let mut unknowns = Unknowns::default();
        match unknown {
            Unknown::Noise(_) => unknowns.noises.extend((0..exponent).map(|_| unknown.clone())),
            _ if exponent == 0 => {}
            _ => unknowns.others.push((unknown.clone(), exponent)),
        }
        Expanded(BTreeMap::from([(unknowns, BigRational::one())]))
    }
}
