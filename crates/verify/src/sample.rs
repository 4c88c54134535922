//! Fast arithmetic: every function is kept as its value at one point, modulo one prime.
//!
//! A function that is not zero has a numerator with whole coefficients. It can vanish here in two
//! ways. The prime may divide a chosen coefficient: one of `b` bits has at most `b/61` prime
//! factors in the range that the prime is drawn from, and that range holds over `2^61/61` primes.
//! Or the point may be a root. Values are drawn from the squares, so that each has a square root,
//! which doubles the degree; by Schwartz and Zippel that has a chance of at most the degree over
//! `2^59`. So the chance in all is at most `(bits + degree)/2^59`.
//!
//! Other roots exist only at some points, and the rest are passed over. If their degrees have the
//! product `d`, the function's norm is rational and at most `d` times as large, and about one
//! point in `d` will do. So the chance is `d²` times as large.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::{Mutex, PoisonError};

use slowfold_series::{Exact, Generator, Rational};

use crate::arithmetic::{Arithmetic, Spelled, Value};
use crate::error::{Halt, NOT_SMOOTH};
use crate::modular::{is_prime, product, raised, root};
use crate::unknown::Unknown;

/// The prime lies between this and its double.
const LEAST_PRIME: u64 = 1 << 61;

/// The same on every run.
pub(crate) fn fingerprint(thing: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    thing.hash(&mut hasher);
    hasher.finish()
}

/// The value of a function's numerator, and that of its denominator. Neither is ever inverted, so
/// a denominator that vanishes by chance does no harm.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sample {
    above: u64,
    below: u64,
    prime: u64,
    /// A bound, for numerator and denominator alike, on the degree plus the bits in the sum of the
    /// coefficients' sizes. It is zero only in the default.
    size: u64,
}

impl Sample {
    /// This must not vanish.
    pub(crate) fn inverse(&self) -> Self {
        Self { above: self.below, below: self.above, ..*self }
    }
}

impl Value for Sample {
    fn add(&mut self, other: &Self) {
        if self.size == 0 {
            *self = *other;
        } else if other.size > 0 {
            let prime = self.prime;
            let own = product(self.above, other.below, prime);
            self.above = (own + product(other.above, self.below, prime)) % prime;
            self.below = product(self.below, other.below, prime);
            self.size = self.size.saturating_add(other.size).saturating_add(1);
        }
    }

    fn times(&self, other: &Self) -> Self {
        if self.size == 0 || other.size == 0 {
            return Self::default();
        }
        Self {
            above: product(self.above, other.above, self.prime),
            below: product(self.below, other.below, self.prime),
            size: self.size.saturating_add(other.size),
            ..*self
        }
    }

    fn negated(&self) -> Self {
        Self { above: if self.above == 0 { 0 } else { self.prime - self.above }, ..*self }
    }

    fn len(&self) -> usize {
        usize::from(self.size > 0)
    }

    fn vanishes(&self) -> bool {
        self.above == 0
    }

    fn spelled(&self) -> Option<impl Iterator<Item = Spelled<'_>>> {
        None::<std::iter::Empty<_>>
    }

    fn doubt(&self) -> f64 {
        self.size as f64 / (LEAST_PRIME / 4) as f64
    }
}

/// A pseudo-random prime, and a pseudo-random value modulo it for each unknown.
pub(crate) struct Point {
    seed: u64,
    prime: u64,
    /// The roots that have been asked for and need not exist: each radicand, with the degree.
    roots: Mutex<BTreeSet<(Exact, u32)>>,
}

impl Point {
    pub(crate) fn new(seed: u64) -> Self {
        let draw =
            |attempt: u64| (fingerprint(("prime", seed, attempt)) % LEAST_PRIME) | LEAST_PRIME | 1;
        let prime = (0..).map(draw).find(|&number| is_prime(number));
        let prime = prime.expect("one odd number in 22 is prime here");
        Self { seed, prime, roots: Mutex::default() }
    }

    pub(crate) fn into_roots(self) -> BTreeSet<(Exact, u32)> {
        self.roots.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// The residue of a number given by its words, lowest first, and its length in bits.
    fn reduce<W: Copy + Into<u64>>(&self, words: &[W]) -> (u64, u64) {
        let width = 8 * size_of::<W>();
        let residue = words.iter().rev().fold(0, |high: u128, &word| {
            ((high << width) | u128::from(word.into())) % u128::from(self.prime)
        });
        let top = words.last().map_or(0, |&word| u64::BITS - word.into().leading_zeros());
        (residue as u64, (width * words.len().saturating_sub(1)) as u64 + u64::from(top))
    }
}

impl Arithmetic for Point {
    type Value = Sample;

    fn number(&self, number: &Rational) -> Sample {
        if number.is_zero() {
            return Sample::default();
        }
        let (above, upper_bits) = self.reduce(number.numerator().as_sign_words().1);
        let (below, lower_bits) = self.reduce(number.denominator().as_words());
        let unsigned = Sample { above, below, prime: self.prime, size: upper_bits.max(lower_bits) };
        if *number < Rational::ZERO { unsigned.negated() } else { unsigned }
    }

    fn power(&self, unknown: &Unknown, exponent: i64) -> Sample {
        let Self { seed, prime, .. } = *self;
        let drawn = fingerprint(("value", seed, unknown)) % prime;
        let power = raised(product(drawn, drawn, prime), exponent.unsigned_abs(), prime);
        let (above, below) = if exponent < 0 { (1, power) } else { (power, 1) };
        Sample { above, below, prime, size: exponent.unsigned_abs().max(1) }
    }

    fn inverse(&self, value: &Sample) -> Result<Sample, Halt> {
        if value.vanishes() { Err(NOT_SMOOTH.into()) } else { Ok(value.inverse()) }
    }

    fn root(&self, radicand: &Exact, value: &Sample, degree: u32) -> Result<Sample, Halt> {
        let is_square = matches!(radicand.as_generator(), Some(Generator::Name(_) | Generator::Pi));
        if !is_square || degree > 2 {
            self.roots
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert((radicand.clone(), degree));
        }
        let prime = self.prime;
        let residue = product(value.above, raised(value.below, prime - 2, prime), prime);
        Ok(Sample { above: root(residue, degree, prime).ok_or(Halt::NoRoot)?, below: 1, ..*value })
    }
}

#[cfg(test)]
mod tests {
    use slowfold_series::{power, ratio};

    use super::*;

    /// π hashes as the number zero does, and so could be given the first prime that is tried.
    #[test]
    fn the_point_is_independent_of_the_prime() {
        assert!((0..2000).all(|seed| !Point::new(seed).power(&Unknown::Pi, 1).vanishes()));
    }

    #[test]
    fn samples_of_long_numbers_add_and_multiply_as_the_numbers_do() {
        let point = Point::new(1);
        let (left, right) = (power(&ratio(-7, 3), 91), power(&ratio(5, 11), 60));
        let mut value = point.number(&left).times(&point.number(&right));
        value.add(&point.number(&left));
        assert!(!value.vanishes());
        value.add(&point.number(&-(&left * &right + &left)));
        assert!(value.vanishes() && value.doubt() > 0.0);
    }
}
