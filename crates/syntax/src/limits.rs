//! Limits on input. All are far above real use, and keep the time to refuse anything short.

use crate::error::{Cause, Fault, Span};

/// The most bytes of UTF-8 in the equations or in a model file.
pub const MAX_TEXT_BYTES: usize = 100_000;
/// The most bytes worth reading from a model file: a longer one is too long even as UTF-16.
pub const MAX_FILE_BYTES: usize = 2 * MAX_TEXT_BYTES + 2;
/// The deepest nesting of brackets, signs, powers and derivatives.
pub const MAX_NESTING: usize = 100;
/// The most characters in a name.
pub const MAX_NAME_LENGTH: usize = 64;
/// The most equations in a system.
pub const MAX_EQUATIONS: usize = 200;
/// The most small parameters, constants and noises in a system, taken together.
pub const MAX_SYMBOLS: usize = 1000;
/// The largest size of an exponent, as written and after multiplying out.
pub const MAX_EXPONENT: i32 = 1000;
/// The highest degree of a term in the unknowns.
pub const MAX_DEGREE: i32 = 100;
/// The highest derivative.
pub const MAX_DERIVATIVE: u16 = 32;
/// The most decimal digits in the numerator or the denominator of a number.
pub const MAX_DIGITS: usize = 1000;
/// The most terms in an expression that has been multiplied out.
pub const MAX_TERMS: usize = 5000;
/// The most terms in a quotient or a function, with its divisors and arguments multiplied out.
pub const MAX_BULK: usize = 1000;
/// The most steps spent on multiplying out a system. Forming a term takes a step for each of
/// its factors, and a few for each machine word of its coefficient.
pub const MAX_WORK: usize = 2_000_000;
/// The largest `n` in a lattice spacing `h/n`.
pub const MAX_REFINEMENT: u16 = 256;

pub(crate) fn exponent_too_large(span: Span) -> Fault {
    span.fault(Cause::Limit, format!("an exponent is larger than the limit of {MAX_EXPONENT}"))
}

pub(crate) fn derivative_too_high(span: Span) -> Fault {
    span.fault(Cause::Limit, format!("a derivative is higher than the limit of {MAX_DERIVATIVE}"))
}
