//! Rational functions of π, each followed in two ways at once.
//!
//! A number's residue is its image modulo a prime, with an arbitrary residue put for π. As π is
//! transcendental, a nonzero residue proves that the number is not zero, however small it is. Its
//! enclosure is an interval that holds its true value. A number counts as zero only if its
//! residue is zero and its enclosure holds zero.

use dashu_base::{SquareRoot, UnsignedAbs};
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
    /// An arithmetic that can take in these exact numbers.
    pub fn new<'a>(prime: u64, bits: usize, all: impl Iterator<Item = &'a Exact>) -> Self {
        let inverse = PI_RESIDUE.invm(&prime).expect("the prime is larger");
        let mut pi_powers = HashMap::new();
        for (power, _) in all.filter_map(Exact::pi_parts).flatten() {
            pi_powers.entry(power).or_insert_with(|| {
                let base = if power < 0 { inverse } else { PI_RESIDUE };
                let (low, high) =
                    Exact::new(Rational::ONE, power).bounds(bits).expect("π has bounds");
                let scale = Rational::from(Natural::ONE << bits);
                let (low, high) = ((low * &scale).floor(), (high * scale).ceil());
                Number {
                    residue: base.powm(u64::from(power.unsigned_abs()), &prime),
                    radius: (high - &low).unsigned_abs(),
                    middle: low,
                }
            });
        }
        Self { prime, bits, pi_powers }
    }

    /// One of the numbers that this arithmetic was made for.
    pub fn exact(&self, exact: &Exact) -> Result<Number, Setback> {
        exact.pi_parts().expect("a polynomial in π").iter().try_fold(
            Number::default(),
            |mut sum, (power, rational)| {
                self.add_multiple(&mut sum, &self.pi_powers[power], rational)?;
                Ok(sum)
            },
        )
    }

    /// Any rational.
    pub fn rational(&self, rational: &Rational) -> Result<Number, Setback> {
        let one = Number { residue: 1, middle: Integer::ONE << self.bits, radius: Natural::ZERO };
        let mut sum = Number::default();
        self.add_multiple(&mut sum, &one, rational)?;
        Ok(sum)
    }

    /// Adds `weight · term` to `sum`.
    pub fn add_multiple(
        &self,
        sum: &mut Number,
        term: &Number,
        weight: &Rational,
    ) -> Result<(), Setback> {
        let (above, below, prime) = (weight.numerator(), weight.denominator(), &self.prime);
        let size = above.unsigned_abs();
        let inverse = (below % prime).invm(prime).ok_or(Setback::BadPrime)?;
        let part = term.residue.mulm(&size % prime, prime).mulm(inverse, prime);
        let part = if *above < Integer::ZERO { part.negm(prime) } else { part };
        sum.residue = sum.residue.addm(part, prime);
        sum.middle += &term.middle * above / below;
        sum.radius += &term.radius * size / below + 2_u8;
        Ok(())
    }

    /// The sum of some products.
    pub fn dot<'a>(&self, pairs: impl IntoIterator<Item = (&'a Number, &'a Number)>) -> Number {
        let Number { mut residue, mut middle, mut radius } = Number::default();
        for (a, b) in pairs {
            residue = residue.addm(a.residue.mulm(b.residue, &self.prime), &self.prime);
            middle += &a.middle * &b.middle;
            radius += a.largest() * &b.radius + (&b.middle).unsigned_abs() * &a.radius;
        }
        Number { residue, middle: middle >> self.bits, radius: (radius >> self.bits) + 2_u8 }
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

impl Number {
    fn largest(&self) -> Natural {
        (&self.middle).unsigned_abs() + &self.radius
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
