//! The factors that rates and variances bring to a term.

use slowfold_model::{Coefficient, Forcing, Setting, Term, TermView};
use slowfold_series::{Exact, Monomial, power};

use crate::error::WeakError;

/// `number · symbols`, with the names that it can lose taken out of the number.
#[derive(Clone)]
pub(crate) struct Weight {
    pub number: Exact,
    pub symbols: Monomial,
}

impl Weight {
    pub fn new(value: &Exact) -> Self {
        let (symbols, number) = match value.names().is_empty() {
            true => (Monomial::one(), value.clone()),
            false => value.split_monomial(|_| true),
        };
        Self { number, symbols }
    }

    /// One over the unit of the rates, to this power.
    pub fn of_time(setting: &Setting, count: usize) -> Self {
        let (unit, exponent) = (&setting.rate_unit, -(count as i32));
        let number = Exact::new(power(&unit.rational, exponent), unit.pi * exponent);
        Self { number, symbols: unit.symbols.pow(exponent) }
    }

    pub fn times(&self, other: &Self) -> Self {
        Self { number: &self.number * &other.number, symbols: self.symbols.times(&other.symbols) }
    }

    /// A term times this, with another random factor.
    pub fn scale(&self, term: &TermView, forcing: Forcing) -> Result<Term, WeakError> {
        Ok(Term {
            powers: match self.symbols.is_one() {
                true => term.powers.clone(),
                false => term.powers.times(&self.symbols),
            },
            root: term.root.clone(),
            amplitudes: term.amplitudes.into(),
            forcing,
            coefficient: Coefficient::Exact(exact(term.coefficient())? * &self.number),
        })
    }
}

/// The coefficient of a term that holds no new noise.
pub(crate) fn exact(coefficient: Coefficient) -> Result<Exact, WeakError> {
    match coefficient {
        Coefficient::Exact(exact) => Ok(exact),
        Coefficient::Approximate(_) => Err(WeakError::Malformed("a coefficient is not exact")),
    }
}

/// `powers · √root · √square`, as whole powers and a root of first powers.
pub(crate) fn with_root(
    powers: &Monomial,
    root: &Monomial,
    square: &Monomial,
) -> (Monomial, Monomial) {
    if square.is_one() {
        return (powers.clone(), root.clone());
    }
    let square = square.times(root);
    let outside = square.iter().map(|(name, exponent)| (name, exponent.div_euclid(2)));
    let inside = square.iter().map(|(name, exponent)| (name, exponent.rem_euclid(2)));
    (Monomial::new(powers.iter().chain(outside)), Monomial::new(inside))
}

/// One over a square root of a positive value, as `number · √symbols`. The symbols are positive
/// constants. The sign is left open, since the result only multiplies a new noise.
pub(crate) fn inverse_root(setting: &Setting, value: &Exact) -> Weight {
    if value.names().is_empty() {
        return Weight { number: value.sqrt().inverse(), symbols: Monomial::one() };
    }
    let (symbols, rest) =
        value.split_monomial(|name| setting.is_positive(name) && !setting.is_slow(name));
    Weight { number: rest.any_root().inverse(), symbols: symbols.pow(-1) }
}
