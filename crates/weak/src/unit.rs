//! The dimensional factors that rates and variances bring to a term.

use slowfold_model::{Coefficient, Forcing, Setting, Term};
use slowfold_series::{Exact, Monomial, Rational, power};
use slowfold_subgrid::{Layout, NoiseKind, Unit};

use crate::WeakError;

const SPACING: &str = "h";

/// `weight` over the unit of the rates to this power.
pub(crate) fn over_rates(setting: &Setting, weight: Rational, count: usize) -> Unit {
    let (unit, exponent) = (&setting.rate_unit, -(count as i32));
    Unit {
        rational: weight * power(&unit.rational, exponent),
        pi: unit.pi * exponent,
        symbols: unit.symbols.pow(exponent),
    }
}

/// The variance of one mode of a continuum, one fine noise or one noise of a finite system.
pub(crate) fn variance(setting: &Setting, mode: u16) -> Unit {
    let unit = |rational, symbols| Unit { rational, pi: 0, symbols };
    if setting.noise != NoiseKind::White {
        return unit(Rational::ONE, Monomial::one());
    }
    let is_mean = mode == 0 && matches!(setting.layout, Layout::Continuum { .. });
    let above = Rational::from(if is_mean { 1 } else { 2 });
    match setting.values.iter().find(|(name, h)| name == SPACING && *h > Rational::ZERO) {
        Some((_, spacing)) => unit(above / spacing, Monomial::one()),
        None => unit(above, Monomial::new([(SPACING, -1)])),
    }
}

/// The product of two units.
pub(crate) fn times(a: &Unit, b: &Unit) -> Unit {
    let (rational, symbols) = (&a.rational * &b.rational, a.symbols.times(&b.symbols));
    Unit { rational, pi: a.pi + b.pi, symbols }
}

/// The coefficient of a term that holds no new noise.
pub(crate) fn exact(term: &Term) -> Result<&Exact, WeakError> {
    term.coefficient.as_exact().ok_or(WeakError::Malformed("a coefficient is not exact"))
}

/// A term times a unit, with another random factor.
pub(crate) fn scaled(term: &Term, unit: &Unit, forcing: Forcing) -> Result<Term, WeakError> {
    Ok(Term {
        powers: term.powers.times(&unit.symbols),
        root: term.root.clone(),
        amplitudes: term.amplitudes.clone(),
        forcing,
        coefficient: Coefficient::Exact(exact(term)?.scaled(&unit.rational, unit.pi)),
    })
}

/// The square root of some symbols: the part outside the root, and the part left inside.
pub(crate) fn root_of_symbols(square: &Monomial) -> (Monomial, Monomial) {
    let outside = square.iter().map(|(name, exponent)| (name, exponent.div_euclid(2)));
    let inside = square.iter().map(|(name, exponent)| (name, exponent.rem_euclid(2)));
    (Monomial::new(outside), Monomial::new(inside))
}
