//! The size of a coefficient, which bounds what one operation on it can cost.

use slowfold_series::{Exact, Expanded, Function, Generator, Rational};

use crate::error::{Cause, Fault, Span};
use crate::limits::{MAX_BULK, MAX_EXPONENT, exponent_too_large};
use crate::number::{check_size, words};

/// `exp(n*x)` is held as a power of `exp(x)`, so it needs more room than a name does.
const MAX_FUNCTION_EXPONENT: i32 = 10 * MAX_EXPONENT;

/// How many terms a power of a sum can have. It stops counting past the limit.
pub(crate) fn of_power(terms: usize, exponent: usize) -> usize {
    let grow = |count: usize, k: usize| {
        Some(count.saturating_mul(exponent.saturating_add(k)) / k).filter(|&own| own <= MAX_BULK)
    };
    (1..terms).try_fold(1, grow).unwrap_or(MAX_BULK + 1)
}

/// How many terms a numerator can have once its roots and sines are squared.
fn when_squared(numerator: &Expanded) -> usize {
    let growth = |(generator, _): &(Generator, i32)| match generator {
        Generator::Root(base, _) => base.size(),
        Generator::Call(Function::Sin, _) => 2,
        _ => 1,
    };
    let each =
        numerator.iter().map(|term| term.1.iter().map(growth).fold(1, usize::saturating_mul));
    each.fold(0, usize::saturating_add)
}

/// The terms above and below when all is multiplied out, those inside functions included.
pub(crate) fn bulk(value: &Exact) -> usize {
    if value.as_rational().is_some() {
        return 1;
    }
    let Some(fraction) = value.fraction() else { return usize::MAX };
    let below = fraction.divisors.iter().map(|(own, count)| of_power(own.len(), *count as usize));
    let inside = value.generators().into_iter().filter_map(Generator::argument).map(bulk);
    (inside.chain([when_squared(&fraction.numerator)]))
        .fold(below.fold(1, usize::saturating_mul) - 1, usize::saturating_add)
}

/// The machine words in a coefficient, roughly.
pub(crate) fn weight(value: &Exact) -> usize {
    value.as_rational().map_or_else(|| bulk(value).saturating_mul(2), words)
}

/// The highest degree of any term in a value or inside its functions.
pub(crate) fn highest_degree(value: &Exact) -> usize {
    let degree = |(_, powers): &(_, Vec<(Generator, i32)>)| {
        powers.iter().map(|power| power.1.unsigned_abs() as usize).sum::<usize>()
    };
    let own = value.fraction().into_iter().flat_map(|fraction| {
        let all = fraction.divisors.into_iter().chain([(fraction.numerator, 1)]);
        all.map(move |(own, count)| own.iter().map(degree).max().unwrap_or(0) * count as usize)
    });
    let inside = value.generators().into_iter().filter_map(Generator::argument);
    own.chain(inside.map(highest_degree)).max().unwrap_or(0)
}

/// Refuses a coefficient that is past the limits, or is no real number.
pub(crate) fn check(value: &Exact, span: Span) -> Result<(), Fault> {
    if let Some(rational) = value.as_rational() {
        return check_size(rational, span);
    }
    if value.is_too_large() || value.is_defined() && bulk(value) > MAX_BULK {
        return Err(too_bulky(span));
    }
    let Some(fraction) = value.fraction().filter(|_| is_real(value)) else {
        let help = "a logarithm or an even root needs a positive argument, and no divisor may be \
                    zero; for a complex equation, give its real and imaginary parts";
        return Err(span.fault(Cause::Unsupported, "this has no real value").help(help));
    };
    check_size(&fraction.content, span)?;
    for (number, powers) in
        fraction.divisors.iter().flat_map(|own| &own.0).chain(&fraction.numerator)
    {
        check_size(&Rational::from(number.clone()), span)?;
        if powers.iter().any(|power| power.1.abs() > MAX_FUNCTION_EXPONENT) {
            return Err(exponent_too_large(span));
        }
    }
    Ok(())
}

/// Whether no root or logarithm is plainly that of a negative number.
fn is_real(value: &Exact) -> bool {
    value.generators().into_iter().all(|generator| match generator {
        Generator::Root(_, degree) if degree % 2 == 1 => true,
        Generator::Root(inner, _) | Generator::Call(Function::Log, inner) => {
            !inner.names().is_empty() || inner.to_f64() >= 0.0
        }
        _ => true,
    })
}

pub(crate) fn too_bulky(span: Span) -> Fault {
    let message = format!("a quotient or a function has more than the limit of {MAX_BULK} terms");
    span.fault(Cause::Limit, message).help("give some part of it a name of its own, or a number")
}
