//! Exact arithmetic: every function is kept as a sum of terms.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use slowfold_series::{Exact, Rational, power};

use crate::arithmetic::{Arithmetic, Spelled, Value};
use crate::error::{Halt, NOT_SMOOTH};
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

        Self { noises, others }
    }
}

/// A sum of terms, none with coefficient zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Multinomial(BTreeMap<Unknowns, Rational>);

impl Multinomial {
    fn push(&mut self, mut unknowns: Unknowns, mut coefficient: Rational) {
        unknowns.others.retain_mut(|(unknown, exponent)| {
            if let Unknown::Surd(square) = unknown {
                coefficient *= power(&square.clone().into(), exponent.div_euclid(2) as i32);
                *exponent = exponent.rem_euclid(2);
            }
            *exponent != 0
        });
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

impl Value for Multinomial {
    fn add(&mut self, other: &Self) {
        other.0.iter().for_each(|(unknowns, number)| self.push(unknowns.clone(), number.clone()));
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        for (own, left) in &self.0 {
            for (theirs, right) in &other.0 {
                product.push(own.times(theirs), left * right);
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

/// The arithmetic of [`Multinomial`] sums.
pub(crate) struct Expanding;

impl Arithmetic for Expanding {
    type Value = Multinomial;

    fn number(&self, number: &Rational) -> Multinomial {
        let mut sum = Multinomial::default();
        sum.push(Unknowns::default(), number.clone());
        sum
    }

    fn power(&self, unknown: &Unknown, exponent: i64) -> Multinomial {
        let mut unknowns = Unknowns::default();
        match unknown {
            Unknown::Noise(_) => unknowns.noises.extend((0..exponent).map(|_| unknown.clone())),
            _ if exponent == 0 => {}
            _ => unknowns.others.push((unknown.clone(), exponent)),
        }
        Multinomial(BTreeMap::from([(unknowns, Rational::ONE)]))
    }

    fn inverse(&self, value: &Multinomial) -> Result<Multinomial, Halt> {
        let (unknowns, number) = value.0.first_key_value().ok_or(NOT_SMOOTH)?;
        if value.len() > 1 || !unknowns.noises.is_empty() {
            return Err(Halt::TooHard);
        }
        let others = unknowns.others.iter().map(|(unknown, exponent)| (unknown.clone(), -exponent));
        let mut inverse = Multinomial::default();
        inverse.push(
            Unknowns { noises: Vec::new(), others: others.collect() },
            Rational::ONE / number,
        );
        Ok(inverse)
    }

    fn root(&self, radicand: &Exact, _: &Multinomial, degree: u32) -> Result<Multinomial, Halt> {
        let square = radicand.as_rational().filter(|square| square.is_int() && degree == 2);
        Ok(self.power(&Unknown::Surd(square.ok_or(Halt::TooHard)?.numerator().clone()), 1))
    }
}
