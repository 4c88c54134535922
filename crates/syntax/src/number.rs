//! Decimals, read exactly.

use std::sync::LazyLock;

use slowfold_series::{Integer, Natural, Rational, power, ratio};

use crate::error::{Cause, Fault, Span};
use crate::limits::MAX_DIGITS;

/// The least number with too many digits.
static TOO_LARGE: LazyLock<Natural> = LazyLock::new(|| Natural::from(10_u8).pow(MAX_DIGITS));

/// The value of a number token.
pub(crate) fn decimal(text: &str, span: Span) -> Result<Rational, Fault> {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (units, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let value = || {
        let exponent = exponent.parse::<i16>().ok()?;
        if units.len() + decimals.len() > MAX_DIGITS
            || usize::from(exponent.unsigned_abs()) > MAX_DIGITS
        {
            return None;
        }
        let digits: Integer = format!("{units}{decimals}").parse().ok()?;
        let shift = i32::from(exponent) - i32::try_from(decimals.len()).ok()?;
        Some(Rational::from(digits) * power(&ratio(10, 1), shift))
    };
    let value = value().ok_or_else(|| too_many_digits(span))?;
    check_size(&value, span)?;
    Ok(value)
}

pub(crate) fn check_size(value: &Rational, span: Span) -> Result<(), Fault> {
    let (_, above) = value.numerator().clone().into_parts();
    if above >= *TOO_LARGE || *value.denominator() >= *TOO_LARGE {
        return Err(too_many_digits(span));
    }
    Ok(())
}

/// The machine words in a number.
pub(crate) fn words(value: &Rational) -> usize {
    value.numerator().as_sign_words().1.len() + value.denominator().as_words().len()
}

fn too_many_digits(span: Span) -> Fault {
    (span.fault(Cause::Limit, format!("a number has more digits than the limit of {MAX_DIGITS}")))
        .help("use a named constant in its place")
}
