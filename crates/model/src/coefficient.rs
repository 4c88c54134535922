//! The factor in front of a term.

use slowfold_series::Exact;

/// The factor in front of a term. Never zero.
#[derive(Clone, Debug, PartialEq)]
pub enum Coefficient {
    /// A real number, or a function of constants, time, and the slow variables of a global model.
    /// It holds no small parameter. Every term without a new noise has one.
    Exact(Exact),
    /// The double nearest to a number that has no short exact form.
    Approximate(f64),
}

impl Coefficient {
    /// This, if it is exact.
    pub fn as_exact(&self) -> Option<&Exact> {
        match self {
            Self::Exact(exact) => Some(exact),
            Self::Approximate(_) => None,
        }
    }

    /// This times a factor, which is a number unless this is exact. The product may be zero.
    pub fn times(&self, factor: &Exact) -> Self {
        match self {
            Self::Exact(exact) => Self::Exact(exact * factor),
            Self::Approximate(value) => Self::Approximate(value * factor.to_f64()),
        }
    }

    pub(crate) fn vanishes(&self) -> bool {
        match self {
            Self::Exact(exact) => exact.is_zero(),
            Self::Approximate(value) => *value == 0.0,
        }
    }

    /// This in floating point, which is NaN if it holds a name.
    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Exact(exact) => exact.to_f64(),
            Self::Approximate(value) => *value,
        }
    }
}
