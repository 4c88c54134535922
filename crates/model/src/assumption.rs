//! Checks what a derivation took to be true.

use std::cmp::Ordering;
use std::fmt;

use slowfold_series::{Exact, Univariate};

use crate::layout::Assumption;

impl Assumption {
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
