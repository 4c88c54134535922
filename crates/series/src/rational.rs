//! The number types, and their exchange with `num-rational`.

use dashu_base::{Gcd, Sign, UnsignedAbs};
use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

/// An integer of any size. Two words or fewer need no allocation.
pub type Integer = dashu_int::IBig;
/// A non-negative [`Integer`].
pub type Natural = dashu_int::UBig;
/// A fraction of any size, in lowest terms.
pub type Rational = dashu_ratio::RBig;

/// The fraction `numerator/denominator`. Panics if the denominator is zero.
pub fn ratio(numerator: i64, denominator: i64) -> Rational {
    Rational::from_parts_signed(numerator.into(), denominator.into())
}

/// `base^exponent`. Panics for a negative power of zero.
pub fn power(base: &Rational, exponent: i32) -> Rational {
    let count = exponent.unsigned_abs() as usize;
    let (above, below) = (base.numerator().pow(count), base.denominator().pow(count));
    if exponent < 0 {
        Rational::from_parts_signed(below.into(), above)
    } else {
        Rational::from_parts(above, below)
    }
}

/// The nearest floating-point number.
pub fn to_f64(value: &Rational) -> f64 {
    value.to_f64().value()
}

/// The same number as a `BigRational`.
pub fn to_big_rational(value: &Rational) -> BigRational {
    let convert = |n: &Natural| BigInt::from(BigUint::from_bytes_le(&n.to_le_bytes()));
    let size = convert(&value.numerator().unsigned_abs());
    let numerator = if value.sign() == Sign::Negative { -size } else { size };
    BigRational::new_raw(numerator, convert(value.denominator()))
}

/// The same number as a [`Rational`].
pub fn from_big_rational(value: &BigRational) -> Rational {
    let convert = |n: &BigInt| Integer::from_le_bytes(&n.to_signed_bytes_le());
    Rational::from_parts_signed(convert(value.numer()), convert(value.denom()))
}

/// The least common multiple. Most denominators divide the multiple found so far, and a division
/// is far cheaper than a gcd.
pub(crate) fn common_multiple<'a>(numbers: impl IntoIterator<Item = &'a Natural>) -> Natural {
    let mut numbers = numbers.into_iter();
    let first = numbers.next().cloned().unwrap_or(Natural::ONE);
    numbers.fold(first, |multiple, number| match &multiple % number {
        remainder if remainder.is_zero() => multiple,
        remainder => multiple * (number / remainder.gcd(number)),
    })
}

/// The numerator that `value` has over a multiple of its denominator.
pub(crate) fn numerator_over(value: &Rational, denominator: &Natural) -> Integer {
    value.numerator() * (denominator / value.denominator())
}
