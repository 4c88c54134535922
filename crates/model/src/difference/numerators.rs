//! Coefficients as whole numbers over a shared denominator, which add without a gcd.

use dashu_base::{Abs, Gcd};
use slowfold_series::{Exact, Integer, Natural, Rational, to_f64};

use crate::Coefficient;

/// A sum of doubles counts as zero below 2⁻⁴⁸ of its parts' total size, which allows each part
/// sixteen units of error in its last place.
const TRUSTED_BITS: usize = 48;

/// One whole number for each column of a [`Scale`]. Empty for zero.
pub(super) type Numerators = Vec<Integer>;

/// How some coefficients are written as [`Numerators`].
pub(super) enum Scale {
    /// A column for each power of π, with its denominator, and all under one root or none.
    Exact { columns: Vec<(i32, Natural)>, radicand: Option<Natural> },
    /// The sum of some doubles and the sum of their sizes, both exact, over a power of two.
    Approximate { denominator: Natural },
}

/// The part outside the root and any part inside, unless the coefficient is approximate.
fn exact_parts(coefficient: &Coefficient) -> Option<(&Exact, Option<&Natural>)> {
    match coefficient {
        Coefficient::Exact(factor) => Some((factor, None)),
        Coefficient::Surd { factor, radicand } => Some((factor, Some(radicand))),
        Coefficient::Approximate(_) => None,
    }
}

/// The double nearest to a coefficient, or the largest one.
fn dyadic(coefficient: &Coefficient) -> Rational {
    Rational::try_from(coefficient.to_f64().clamp(f64::MIN, f64::MAX)).unwrap_or_default()
}

fn over(rational: &Rational, denominator: &Natural) -> Integer {
    rational.numerator() * (denominator / rational.denominator())
}

impl Scale {
    /// A scale for all these coefficients. It is exact if they all have the same root.
    pub(super) fn of<'a>(coefficients: impl Iterator<Item = &'a Coefficient> + Clone) -> Self {
        Self::exact(coefficients.clone()).unwrap_or_else(|| {
            let denominators = coefficients.map(|coefficient| dyadic(coefficient).into_parts().1);
            Self::Approximate { denominator: denominators.fold(Natural::ONE, Natural::max) }
        })
    }

    fn exact<'a>(coefficients: impl Iterator<Item = &'a Coefficient>) -> Option<Self> {
        let (mut columns, mut shared) = (Vec::<(i32, Natural)>::new(), None);
        for coefficient in coefficients {
            let (factor, radicand) = exact_parts(coefficient)?;
            if *shared.get_or_insert(radicand) != radicand {
                return None;
            }
            for (pi, rational) in factor.parts() {
                let own = rational.denominator();
                match columns.iter_mut().find(|(column, _)| column == pi) {
                    Some((_, common)) => *common *= own / own.gcd(&*common),
                    None => columns.push((*pi, own.clone())),
                }
            }
        }
        Some(Self::Exact { columns, radicand: shared?.cloned() })
    }

    /// One of the coefficients that this scale was made for.
    pub(super) fn numerators(&self, coefficient: &Coefficient) -> Numerators {
        match self {
            Self::Exact { columns, .. } => {
                let parts = exact_parts(coefficient).map_or(&[][..], |(factor, _)| factor.parts());
                let numerator = |(pi, denominator): &(i32, Natural)| {
                    let part = parts.iter().find(|(own, _)| own == pi);
                    part.map_or(Integer::ZERO, |(_, rational)| over(rational, denominator))
                };
                columns.iter().map(numerator).collect()
            }
            Self::Approximate { denominator } => {
                let value = over(&dyadic(coefficient), denominator);
                vec![value.clone(), value.abs()]
            }
        }
    }

    /// Adds `weight · term` to `sum`.
    pub(super) fn add_multiple(&self, sum: &mut Numerators, term: &Numerators, weight: &Integer) {
        sum.resize(term.len(), Integer::ZERO);
        match self {
            Self::Exact { .. } => sum.iter_mut().zip(term).for_each(|(a, b)| *a += b * weight),
            Self::Approximate { .. } => {
                sum[0] += &term[0] * weight;
                sum[1] += (&term[1] * weight).abs();
            }
        }
    }

    /// The coefficient `sum / 2^halvings`, unless it is zero.
    pub(super) fn coefficient(&self, sum: Numerators, halvings: usize) -> Option<Coefficient> {
        let fraction = |above, below: &Natural| Rational::from_parts(above, below << halvings);
        match self {
            Self::Exact { columns, radicand } => {
                let parts = columns.iter().zip(sum);
                let factor: Exact =
                    parts.map(|((pi, below), above)| (*pi, fraction(above, below))).collect();
                (!factor.is_zero()).then(|| match radicand {
                    Some(radicand) => Coefficient::Surd { factor, radicand: radicand.clone() },
                    None => Coefficient::Exact(factor),
                })
            }
            Self::Approximate { denominator } => ((&sum[0] << TRUSTED_BITS).abs() > sum[1])
                .then(|| Coefficient::Approximate(to_f64(&fraction(sum[0].clone(), denominator)))),
        }
    }
}
