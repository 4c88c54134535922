//! Checks what a derivation took to be true.

use std::cmp::Ordering;
use std::fmt;

use slowfold_series::{Exact, Univariate};

use crate::error::ModelError;
use crate::layout::Assumption;
use crate::model::Setting;

impl Assumption {
    /// Whether this is true at some values of the names. It is not where one is NaN.
    pub fn holds_at(&self, value_of: &dyn Fn(&str) -> f64) -> bool {
        match self {
            Self::Positive(value) => value.eval(value_of) > 0.0,
            Self::NonZero(value) => value.eval(value_of).abs() > 0.0,
            Self::Decays(polynomial) => {
                decays(polynomial.coefficients().iter().map(|own| own.eval(value_of)).collect())
            }
        }
    }

    /// The values that this speaks of.
    pub(crate) fn parts(&self) -> &[Exact] {
        match self {
            Self::Positive(value) | Self::NonZero(value) => std::slice::from_ref(value),
            Self::Decays(polynomial) => polynomial.coefficients(),
        }
    }

    /// The same statement of other values.
    pub(crate) fn map(&self, change: impl Fn(&Exact) -> Exact) -> Self {
        match self {
            Self::Positive(value) => Self::Positive(change(value)),
            Self::NonZero(value) => Self::NonZero(change(value)),
            Self::Decays(polynomial) => Self::Decays(polynomial.map(change)),
        }
    }

    /// Whether this is true, if that does not depend on any name.
    pub(crate) fn settled(&self) -> Option<bool> {
        if !self.parts().iter().all(Exact::is_defined) {
            return Some(false);
        }
        if self.parts().iter().any(|part| !part.names().is_empty()) {
            return None;
        }
        let is_positive = |value: &Exact| {
            value.sign().map_or_else(|| value.to_f64() > 0.0, |sign| sign == Ordering::Greater)
        };
        Some(match self {
            Self::Positive(value) => is_positive(value),
            Self::NonZero(value) => !value.is_zero(),
            Self::Decays(polynomial) => {
                let rows = polynomial.monic().routh();
                rows.len() == polynomial.degree() + 1
                    && rows.iter().map(Univariate::leading).all(|lead| is_positive(&lead))
            }
        })
    }
}

/// Routh's test, on coefficients from the constant up.
fn decays(mut coefficients: Vec<f64>) -> bool {
    while let [.., next, lead] = coefficients[..] {
        let ratio = lead / next;
        if !(ratio > 0.0 && ratio.is_finite()) {
            return false;
        }
        coefficients.pop();
        for power in (1..coefficients.len() - 1).rev().step_by(2) {
            coefficients[power] -= ratio * coefficients[power - 1];
        }
    }
    true
}

impl fmt::Display for Assumption {
    /// Writes `a + b > 0`, `a - b != 0`, or a sentence on the roots of a polynomial.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Positive(value) if value.factors().len() == 1 && value.factors()[0].1 == 1 => {
                write!(f, "{} > 0", value.multiplied_out())
            }
            Self::Positive(value) => write!(f, "{value} > 0"),
            Self::NonZero(value) => write!(f, "{value} != 0"),
            Self::Decays(polynomial) => {
                let mut name = "lambda".to_owned();
                while self.parts().iter().any(|part| part.names().contains(name.as_str())) {
                    name.push('0');
                }
                let sum = polynomial.at(&Exact::name(&name)).multiplied_out();
                write!(f, "every root {name} of {sum} has a negative real part")
            }
        }
    }
}

impl Setting {
    /// Refuses values of the constants, and of a global model's slow variables, at which some
    /// assumption fails.
    pub fn check_at(&self, value_of: &dyn Fn(&str) -> f64) -> Result<(), ModelError> {
        let broken = self.assumptions.iter().find(|own| !own.holds_at(value_of));
        broken.map_or(Ok(()), |own| Err(ModelError::AssumptionFails(own.to_string())))
    }
}
