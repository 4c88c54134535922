//! The number in front of a term.

use slowfold_series::{Exact, Natural};

/// The number in front of a term. Never zero.
#[derive(Clone, Debug, PartialEq)]
pub enum Coefficient {
    /// A rational polynomial in 1/π. Every term without a new noise has one.
    Exact(Exact),
    /// `factor · √radicand`, where the radicand is no perfect square.
    Surd {
        /// The part outside the root.
        factor: Exact,
        /// The part inside.
        radicand: Natural,
    },
    /// The double nearest to a number that has no short exact form.
    Approximate(f64),
}

impl Coefficient {
    /// This number, if it is a rational polynomial in 1/π.
    pub fn as_exact(&self) -> Option<&Exact> {
        match self {
            Self::Exact(exact) => Some(exact),
            _ => None,
        }
    }

    /// This number in floating point.
    pub fn to_f64(&self) -> f64 {
        match self {
            Self::Exact(exact) => exact.to_f64(),
            Self::Surd { factor, radicand } => factor.to_f64() * radicand.to_f64().value().sqrt(),
            Self::Approximate(value) => *value,
        }
    }
}
