//! The one exact coefficient.

mod calculus;
mod expression;
mod function;
mod numeric;
mod operators;
mod parts;
mod text;
mod value;

pub use expression::Expression;
pub use parts::{Expanded, Fraction};
pub use text::NotAnExpression;
pub use value::{Exact, Function, Generator, PiParts, Total};
