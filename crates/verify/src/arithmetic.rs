//! What the checks need of numbers, so that they are written once for both arithmetics.

use slowfold_series::{Exact, Rational};

use crate::error::Halt;
use crate::unknown::Unknown;

/// A rational times powers of unknowns.
pub(crate) type Spelled<'a> = (&'a Rational, Vec<(Unknown, i64)>);

/// A function of the unknowns, or all that is kept of one. The default is zero.
pub(crate) trait Value: Clone + Default + Send + Sync {
    fn add(&mut self, other: &Self);

    fn times(&self, other: &Self) -> Self;

    fn negated(&self) -> Self;

    /// How many terms this holds, which is what it costs. A sample is one term, unless it is the
    /// default.
    fn len(&self) -> usize;

    fn vanishes(&self) -> bool;

    /// The terms, if they are kept.
    fn spelled(&self) -> Option<impl Iterator<Item = Spelled<'_>>>;

    /// A bound on the chance that this vanishes although the function does not.
    fn doubt(&self) -> f64;

    fn plus(&self, other: &Self) -> Self {
        let mut sum = self.clone();
        sum.add(other);
        sum
    }

    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }
}

/// A way to make values.
pub(crate) trait Arithmetic: Sync {
    type Value: Value;

    fn number(&self, number: &Rational) -> Self::Value;

    fn power(&self, unknown: &Unknown, exponent: i64) -> Self::Value;

    fn inverse(&self, value: &Self::Value) -> Result<Self::Value, Halt>;

    /// One of the roots of a radicand that has this value, and the same one each time.
    fn root(&self, radicand: &Exact, value: &Self::Value, degree: u32)
    -> Result<Self::Value, Halt>;

    fn imaginary(&self) -> Result<Self::Value, Halt> {
        self.root(&Exact::from(-1), &self.whole(-1), 2)
    }

    fn whole(&self, number: i64) -> Self::Value {
        self.number(&number.into())
    }
}
