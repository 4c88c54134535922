//! Rational functions of π, each followed in two ways at once.
//!
//! A number's residue is its image modulo a prime, with an arbitrary residue put for π. As π is
//! transcendental, a nonzero residue proves that the number is not zero, however small it is. Its
//! enclosure is an interval that holds its true value. A number counts as zero only if its
//! residue is zero and its enclosure holds zero.

use dashu_base::{BitTest, SquareRoot, UnsignedAbs};
use hashbrown::HashMap;
use num_modular::{ModularCoreOps, ModularPow, ModularUnaryOps};
use slowfold_series::{Exact, Integer, Natural, Rational, Stopped, to_f64};

/// A nonzero number is used only once it is known to this many bits.
const ACCURATE_BITS: usize = 72;
/// Stands for π among the residues: its own first digits, which is to say nothing special.
const PI_RESIDUE: u64 = 3_141_592_653_589_793_238;

/// Why an attempt has to be made again.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Setback {
    /// An enclosure is too wide.
    FewBits,
    /// The prime divides a denominator, or a number that is not zero.
    BadPrime,
    /// A limit was reached.
    Stopped(Stopped),
}

impl From<Stopped> for Setback {
    fn from(reason: Stopped) -> Self {
        Self::Stopped(reason)
    }
}

/// A residue, and the enclosure `(middle ± radius)/2^bits`.
#[derive(Clone, Debug, Default)]
pub(super) struct Number {
    residue: u64,
    middle: Integer,
    radius: Natural,
}

/// The prime and the precision that some numbers share.
pub(super) struct Arithmetic {
    prime: u64,
    bits: usize,
    pi_powers: HashMap<i32, Number>,
}

impl Arithmetic {
    /// An arithmetic for polynomials with these powers of π.
    pub fn new(prime: u64, bits: usize, powers: impl IntoIterator<Item = i32>) -> Self {
        let inverse = PI_RESIDUE.invm(&prime).expect("the prime is larger");
        let number = |power: i32| {
            let base = if power < 0 { inverse } else { PI_RESIDUE };
            let (low, high) = Exact::new(Rational::ONE, power).bounds(bits).expect("π has bounds");
            let scale = Rational::from(Natural::ONE << bits);
            let (low, high) = ((low * &scale).floor(), (high * scale).ceil());
            let residue = base.powm(u64::from(power.unsigned_abs()), &prime);
            (power, Number { residue, radius: (high - &low).unsigned_abs(), middle: low })
        };
        Self { prime, bits, pi_powers: powers.into_iter().map(number).collect() }
    }

    /// Some of the polynomials that this arithmetic was made for. One inversion serves for all
    /// their denominators.
    pub fn numbers<'a>(
        &self,
        all: impl IntoIterator<Item = &'a Exact>,
    ) -> Result<Vec<Number>, Setback> {
        let prime = &self.prime;
        let mut parts = Vec::new();
        let (mut numbers, mut product) = (Vec::new(), 1_u64);
        for exact in all {
            for (power, rational) in exact.pi_terms().expect("a polynomial in π") {
                let below = rational.denominator() % prime;
                parts.push((numbers.len(), power, rational, below, product));
                product = product.mulm(below, prime);
            }
            numbers.push(Number::default());
        }
        let mut inverse = product.invm(prime).ok_or(Setback::BadPrime)?;
        for (index, power, rational, below, earlier) in parts.into_iter().rev() {
            self.add(
                &mut numbers[index],
                &self.pi_powers[&power],
                rational,
                inverse.mulm(earlier, prime),
            );
            inverse = inverse.mulm(below, prime);
        }
        Ok(numbers)
    }

    /// Adds `weight · term` to `sum`.
    pub fn add_multiple(
        &self,
        sum: &mut Number,
        term: &Number,
        weight: &Rational,
    ) -> Result<(), Setback> {
        let inverse =
            (weight.denominator() % self.prime).invm(&self.prime).ok_or(Setback::BadPrime)?;
        self.add(sum, term, weight, inverse);
        Ok(())
    }

    /// The same, given the residue of one over the denominator.
    fn add(&self, sum: &mut Number, term: &Number, weight: &Rational, inverse: u64) {
        let (above, below, prime) = (weight.numerator(), weight.denominator(), &self.prime);
        let size = above.unsigned_abs();
        let part = term.residue.mulm(&size % prime, prime).mulm(inverse, prime);
        let part = if *above < Integer::ZERO { part.negm(prime) } else { part };
        sum.residue = sum.residue.addm(part, prime);
        sum.middle += &term.middle * above / below;
        sum.radius += rescaled(&term.radius, size.bit_len() + 1, below.bit_len()) + 1_u8;
    }

    /// The sum of some products.
    pub fn dot<'a>(&self, pairs: impl IntoIterator<Item = (&'a Number, &'a Number)>) -> Number {
        let Number { mut residue, mut middle, mut radius } = Number::default();
        for (a, b) in pairs {
            residue = residue.addm(a.residue.mulm(b.residue, &self.prime), &self.prime);
            middle += &a.middle * &b.middle;
            // Powers of two stand for the sizes, so that radii stay short.
            for (own, size) in [(a, b.size_bits()), (b, a.size_bits()), (a, b.radius.bit_len())] {
                radius += rescaled(&own.radius, size, self.bits);
            }
        }
        Number { residue, middle: middle >> self.bits, radius: radius + 1_u8 }
    }

    /// `a − b`.
    pub fn difference(&self, a: Number, b: Number) -> Number {
        let residue = a.residue.subm(b.residue, &self.prime);
        Number { residue, middle: a.middle - b.middle, radius: a.radius + b.radius }
    }

    /// One over a number that [`Number::nonzero`] has passed.
    pub fn inverse(&self, number: &Number) -> Number {
        let (one, size) = (Natural::ONE << (2 * self.bits), (&number.middle).unsigned_abs());
        Number {
            residue: number.residue.invm(&self.prime).expect("the modulus is prime"),
            radius: &one * &number.radius / (&size * (&size - &number.radius)) + 2_u8,
            middle: Integer::from(one) / &number.middle,
        }
    }

    /// Rounds numbers over the root of a positive one, all passed by [`Number::nonzero`].
    pub fn over_root(&self, square: &Number) -> impl Fn(&Number) -> f64 + use<> {
        let root = ((&square.middle).unsigned_abs() << self.bits).sqrt();
        move |number| to_f64(&Rational::from_parts(number.middle.clone(), root.clone()))
    }
}

/// An upper bound on `radius · 2^up / 2^down`.
fn rescaled(radius: &Natural, up: usize, down: usize) -> Natural {
    if up >= down { radius << (up - down) } else { (radius >> (down - up)) + 1_u8 }
}

impl Number {
    /// The size of `middle` is at most two to this power.
    fn size_bits(&self) -> usize {
        let (_, words) = self.middle.as_sign_words();
        words.last().map_or(0, |top| size_of_val(words) * 8 - top.leading_zeros() as usize)
    }

    /// Whether a number that [`Number::nonzero`] has passed is below zero.
    pub fn is_negative(&self) -> bool {
        self.middle < Integer::ZERO
    }

    /// This number if it is not zero, and then it is accurate.
    pub fn nonzero(self) -> Result<Option<Self>, Setback> {
        let size = (&self.middle).unsigned_abs();
        match self.residue {
            0 if size <= self.radius => Ok(None),
            0 => Err(Setback::BadPrime),
            _ if size > &self.radius << ACCURATE_BITS => Ok(Some(self)),
            _ => Err(Setback::FewBits),
        }
    }
}
