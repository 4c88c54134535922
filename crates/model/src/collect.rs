//! The normal form of a sum of terms, and the arithmetic of coefficients that it needs.

use dashu_base::SquareRootRem;
use slowfold_series::{Exact, Natural, Rational};

use crate::{Coefficient, Term};

/// Squares of numbers up to this size are taken out of a root.
const LARGEST_TRIAL_DIVISOR: u32 = 1000;
/// A floating-point sum this small beside its parts is rounding error and nothing else.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// Sorts terms by [`Term::key`], adds up those that differ in their coefficient alone, and drops
/// any that cancel. Sums stay exact unless they mix unlike surds or approximate numbers.
pub fn collect_terms(terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut terms: Vec<Term> = terms.into_iter().collect();
    terms.sort_by(|a, b| a.key().cmp(&b.key()));
    terms.dedup_by(|later, earlier| {
        let same = later.key() == earlier.key();
        if same {
            earlier.coefficient = sum(&earlier.coefficient, &later.coefficient);
        }
        same
    });
    terms.retain(|term| !vanishes(&term.coefficient));
    terms
}

fn vanishes(coefficient: &Coefficient) -> bool {
    match coefficient {
        Coefficient::Exact(factor) | Coefficient::Surd { factor, .. } => factor.is_zero(),
        Coefficient::Approximate(value) => *value == 0.0,
    }
}

fn sum(a: &Coefficient, b: &Coefficient) -> Coefficient {
    use Coefficient::{Approximate, Exact, Surd};
    match (a, b) {
        (Exact(a), Exact(b)) => return Exact(a + b),
        (zero, other) | (other, zero) if vanishes(zero) => return other.clone(),
        (Surd { factor, radicand }, Surd { factor: other, radicand: under }) => {
            // √s = (√(rs)/r)·√r, so the two are alike just when rs is a square.
            if let Some(root) = square_root(&(radicand * under)) {
                let ratio = Rational::from_parts(root.into(), radicand.clone());
                let factor = factor + &other.scaled(&ratio, 0);
                return Surd { factor, radicand: radicand.clone() };
            }
        }
        _ => {}
    }
    let (a, b) = (a.to_f64(), b.to_f64());
    Approximate(if (a + b).abs() < ROUNDING * a.abs() { 0.0 } else { a + b })
}

/// The square root, if it is whole.
pub(crate) fn square_root(square: &Natural) -> Option<Natural> {
    let (root, remainder) = square.sqrt_rem();
    remainder.is_zero().then_some(root)
}

/// `coefficient · rational · π^pi`, which may be zero.
pub(crate) fn scale(coefficient: &Coefficient, rational: &Rational, pi: i32) -> Coefficient {
    match coefficient {
        Coefficient::Exact(exact) => Coefficient::Exact(exact.scaled(rational, pi)),
        Coefficient::Surd { factor, radicand } => {
            Coefficient::Surd { factor: factor.scaled(rational, pi), radicand: radicand.clone() }
        }
        Coefficient::Approximate(value) => {
            Coefficient::Approximate(value * Exact::new(rational.clone(), pi).to_f64())
        }
    }
}

/// `coefficient · √square`, for a square that is not negative.
pub(crate) fn scale_by_root(coefficient: &Coefficient, square: &Rational) -> Coefficient {
    let (factor, radicand) = match coefficient {
        Coefficient::Exact(factor) => (factor, Natural::ONE),
        Coefficient::Surd { factor, radicand } => (factor, radicand.clone()),
        Coefficient::Approximate(value) => {
            return Coefficient::Approximate(value * slowfold_series::to_f64(square).sqrt());
        }
    };
    let (outside, radicand) = root_of_rational(&(square * Rational::from(radicand)));
    let factor = factor.scaled(&outside, 0);
    if radicand.is_one() {
        Coefficient::Exact(factor)
    } else {
        Coefficient::Surd { factor, radicand }
    }
}

/// The square root of a positive rational: the part outside the root, and the part left inside.
pub fn root_of_rational(square: &Rational) -> (Rational, Natural) {
    let (above, below) = square.clone().into_parts();
    let (mut outside, mut inside) = (Natural::ONE, above.into_parts().1 * &below);
    for divisor in 2..=LARGEST_TRIAL_DIVISOR {
        let divisor_squared = divisor * divisor;
        if inside < Natural::from(divisor_squared) {
            break;
        }
        while &inside % divisor_squared == 0 {
            inside /= divisor_squared;
            outside *= divisor;
        }
    }
    if let Some(root) = square_root(&inside) {
        (outside, inside) = (outside * root, Natural::ONE);
    }
    (Rational::from_parts(outside.into(), below), inside)
}
