//! Fast arithmetic: every function is kept as its value at one point, modulo one prime.
//!
//! A function that is not zero has a numerator with whole coefficients. It can vanish here in two
//! ways. The prime may divide a chosen coefficient: one of `b` bits has at most `b/61` prime
//! factors in the range that the prime is drawn from, and that range holds over `2^61/61` primes.
//! Or the point may be a root, which by Schwartz and Zippel has a chance of at most the degree
//! over `2^61`. So the chance in all is at most `(bits + degree)/2^61`.

use std::hash::{DefaultHasher, Hash, Hasher};

use slowfold_series::Rational;

use crate::arithmetic::{Arithmetic, Spelled, Value};
use crate::unknown::Unknown;

/// The prime lies between this and its double.
const LEAST_PRIME: u64 = 1 << 61;

fn product(left: u64, right: u64, modulus: u64) -> u64 {
    (u128::from(left) * u128::from(right) % u128::from(modulus)) as u64
}

fn raised(mut base: u64, mut exponent: u64, modulus: u64) -> u64 {
    let mut power = 1;
    while exponent > 0 {
        if exponent % 2 == 1 {
            power = product(power, base, modulus);
        }
        (base, exponent) = (product(base, base, modulus), exponent / 2);
    }
    power
}

/// Miller and Rabin's test of an odd number above 37. With these bases it is exact for 64 bits.
fn is_prime(number: u64) -> bool {
    let twos = (number - 1).trailing_zeros();
    [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].into_iter().all(|base| {
        let first = raised(base, (number - 1) >> twos, number);
        let squares = std::iter::successors(Some(first), |&last| Some(product(last, last, number)));
        first == 1 || squares.take(twos as usize).any(|square| square == number - 1)
    })
}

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
        self.size as f64 / LEAST_PRIME as f64
    }
}

/// A pseudo-random prime, and a pseudo-random value modulo it for each unknown.
pub(crate) struct Point {
    seed: u64,
    prime: u64,
}

impl Point {
    pub(crate) fn new(seed: u64) -> Self {
        let draw =
            |attempt: u64| (fingerprint(("prime", seed, attempt)) % LEAST_PRIME) | LEAST_PRIME | 1;
        let prime = (0..).map(draw).find(|&number| is_prime(number));
        Self { seed, prime: prime.expect("one odd number in 22 is prime here") }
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
        let Self { seed, prime } = *self;
        let power =
            raised(fingerprint(("value", seed, unknown)) % prime, exponent.unsigned_abs(), prime);
        let (above, below) = if exponent < 0 { (1, power) } else { (power, 1) };
        Sample { above, below, prime, size: exponent.unsigned_abs().max(1) }
    }
}

#[cfg(test)]
mod tests {
    use slowfold_series::{power, ratio};

    use super::*;

    #[test]
    fn the_test_for_primes_agrees_with_division() {
        for number in (39..2000).step_by(2) {
            assert_eq!(is_prime(number), (2..number).all(|divisor| number % divisor != 0));
        }
        assert!(is_prime((1 << 61) - 1));
        // This passes the test with each of the first nine bases.
        assert!(!is_prime(149_491 * 747_451 * 34_233_211));
    }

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
