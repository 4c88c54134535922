//! Enclosures of polynomials in π, to any precision.

use std::borrow::Cow;
use std::sync::OnceLock;

use dashu_base::{BitTest, UnsignedAbs};

use crate::double::{Double, ERROR};
use crate::rational::{Integer, Natural, Rational, to_f64};

/// The precision tried first, which settles a double unless some forty bits cancel.
pub(crate) const FIRST_BITS: usize = 100;
/// A power of π carries this many bits beyond those asked for.
const GUARD_BITS: usize = 24;
/// Powers of π up to this size are kept, at the first precision.
const KEPT_POWERS: i32 = 64;

/// The number `mantissa · 2^exponent`.
#[derive(Clone)]
struct Binary {
    mantissa: Natural,
    exponent: i64,
}

/// `2^bits · arctan(1/x)`, wrong by at most two for each term of its series.
fn inverse_arctangent(x: u32, bits: usize) -> Integer {
    let mut power = (Integer::ONE << bits) / x;
    let (mut sum, mut odd) = (Integer::ZERO, 1_u64);
    while !power.is_zero() {
        sum += &power / odd;
        power = -power / (x * x);
        odd += 2;
    }
    sum
}

/// `π^power` with a relative error below `2^(2 − bits − GUARD_BITS)`.
fn compute_pi_power(power: i32, bits: usize) -> Binary {
    // Machin's formula. The 96 spare bits absorb its error and the growth of that in the power.
    let working = bits + GUARD_BITS + 96;
    let pi = inverse_arctangent(5, working) * 16_u8 - inverse_arctangent(239, working) * 4_u8;
    let pi = pi.into_parts().1;
    let base = if power < 0 { (Natural::ONE << (2 * working)) / pi } else { pi };
    let trimmed = |mantissa: Natural, exponent: i64, width: usize| {
        let excess = mantissa.bit_len().saturating_sub(width);
        Binary { mantissa: mantissa >> excess, exponent: exponent + excess as i64 }
    };
    let mut result = Binary { mantissa: Natural::ONE, exponent: 0 };
    for bit in (0..u32::BITS).rev() {
        result = trimmed(result.mantissa.sqr(), 2 * result.exponent, working);
        if power.unsigned_abs() >> bit & 1 == 1 {
            result = trimmed(result.mantissa * &base, result.exponent - working as i64, working);
        }
    }
    trimmed(result.mantissa, result.exponent, bits + GUARD_BITS)
}

fn pi_power(power: i32, bits: usize) -> Cow<'static, Binary> {
    const COUNT: usize = 2 * KEPT_POWERS as usize + 1;
    static KEPT: [OnceLock<Binary>; COUNT] = [const { OnceLock::new() }; COUNT];
    if bits == FIRST_BITS && (-KEPT_POWERS..=KEPT_POWERS).contains(&power) {
        let slot = &KEPT[(power + KEPT_POWERS) as usize];
        Cow::Borrowed(slot.get_or_init(|| compute_pi_power(power, bits)))
    } else {
        Cow::Owned(compute_pi_power(power, bits))
    }
}

fn times_power_of_two(value: Integer, exponent: i64) -> Rational {
    let shift = exponent.unsigned_abs() as usize;
    if exponent < 0 {
        Rational::from_parts(value, Natural::ONE << shift)
    } else {
        (value << shift).into()
    }
}

/// Integers `low` and `high` and a `unit` such that the sum lies between `low · 2^unit` and
/// `high · 2^unit`. The unit is about `bits` binary places below the largest part.
fn enclose(parts: &[(i32, Rational)], bits: usize) -> (Integer, Integer, i64) {
    let size = |(pi, rational): &(i32, Rational)| {
        let whole = rational.numerator().bit_len() as i64 - rational.denominator().bit_len() as i64;
        whole + (f64::from(*pi) * std::f64::consts::PI.log2()).ceil() as i64
    };
    let unit = parts.iter().map(size).max().unwrap_or(0) - bits as i64;
    let mut sum = Integer::ZERO;
    for (pi, rational) in parts {
        let power = pi_power(*pi, bits);
        let scaled = rational.numerator() * &power.mantissa;
        let shift = (power.exponent - unit).unsigned_abs() as usize;
        let scaled = if power.exponent < unit { scaled >> shift } else { scaled << shift };
        sum += scaled / rational.denominator();
    }
    // Each part is off by less than one unit from each of π, the shift and the division.
    let radius = 3 * parts.len();
    (&sum - radius, sum + radius, unit)
}

/// A lower and an upper bound, which close in as `bits` grows.
pub(crate) fn bounds(parts: &[(i32, Rational)], bits: usize) -> (Rational, Rational) {
    let (low, high, unit) = enclose(parts, bits);
    (times_power_of_two(low, unit), times_power_of_two(high, unit))
}

/// The nearest floating-point number, however much the parts cancel.
pub(crate) fn nearest(parts: &[(i32, Rational)]) -> f64 {
    quickly(parts).unwrap_or_else(|| surely(parts))
}

/// The same in floating point, if the parts are short and its error cannot change the rounding.
fn quickly(parts: &[(i32, Rational)]) -> Option<f64> {
    static POWERS: OnceLock<Vec<Double>> = OnceLock::new();
    let powers = POWERS.get_or_init(|| {
        let pi = Double { high: std::f64::consts::PI, low: 1.224_646_799_147_353_2e-16 };
        let rising = std::iter::successors(Some(Double::whole(1)), |lower| Some(lower.times(pi)));
        rising.take(KEPT_POWERS as usize).collect()
    });
    let (mut sum, mut error) = (Double::default(), 0.0);
    for (pi, rational) in parts {
        let above = Double::whole(rational.numerator().unsigned_abs().try_into().ok()?);
        let below = Double::whole(rational.denominator().try_into().ok()?);
        let power = *powers.get(pi.unsigned_abs() as usize)?;
        let size =
            if *pi < 0 { above.over(below.times(power)) } else { above.times(power).over(below) };
        sum = sum.plus(if *rational < Rational::ZERO { size.negated() } else { size });
        error += size.high * ERROR * (pi.unsigned_abs() as usize + parts.len()) as f64;
    }
    let (low, high) = (sum.high + (sum.low - error), sum.high + (sum.low + error));
    (low == high).then_some(low)
}

fn surely(parts: &[(i32, Rational)]) -> f64 {
    let (low, high, unit) = enclose(parts, FIRST_BITS);
    let (low, high) = (low.to_f64().value(), high.to_f64().value());
    // Scaling by 2^unit is exact well inside the range of doubles.
    if low == high && unit.abs() < 900 {
        return low * f64::from_bits(((1023 + unit) as u64) << 52);
    }
    settle(|bits| bounds(parts, bits), to_f64)
}

/// The value of a monotone step function, such as a rounding, at the number that `bounds` closes
/// in on. It ends unless that number lies on a step and the bounds never meet.
pub fn settle<T: PartialEq>(
    bounds: impl Fn(usize) -> (Rational, Rational),
    round: impl Fn(&Rational) -> T,
) -> T {
    let mut bits = FIRST_BITS;
    loop {
        let (low, high) = bounds(bits);
        let rounded = round(&low);
        if rounded == round(&high) {
            return rounded;
        }
        bits *= 2;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Config::default() })]

        /// The last part cancels all but some bits of the others.
        #[test]
        fn the_quick_double_is_the_sure_one(
            parts in prop::collection::vec((-40..0, any::<i128>(), 1..=u128::MAX), 1..4),
            cancelled in 0..60,
        ) {
            let part = |(pi, above, below): (i32, i128, u128)| (pi, Rational::from_parts(above.into(), below.into()));
            let mut parts = Vec::from_iter(parts.into_iter().map(part));
            prop_assert_eq!(quickly(&parts[..1]), Some(surely(&parts[..1])));
            let near = -surely(&parts) * (1.0 - 0.5_f64.powi(cancelled));
            parts.push((0, Rational::try_from(near).unwrap()));
            prop_assert_eq!(nearest(&parts), surely(&parts));
        }
    }
}
