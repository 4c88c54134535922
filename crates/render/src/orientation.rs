//! Chooses the sign of each sum that is a factor, as a writer would: `1 − x`, and not `−(x − 1)`.

use slowfold_model::Assumption;
use slowfold_series::{Exact, Expression, Rational};

/// A value as a product. A sum that was assumed to be positive is written so, and any other begins
/// with its terms of lowest degree.
pub fn oriented(value: &Exact, assumptions: &[Assumption]) -> Expression {
    let expression = value.expression();
    let (mut number, factors) = expression.split_number();
    let mut turned = |sum: &Expression, power: &Rational| {
        let opposite = power.is_int().then(|| opposite(sum, assumptions)).flatten()?;
        if power.numerator() % 2_i8 != 0 {
            number = -&number;
        }
        Some(opposite)
    };
    let factor = |factor: &Expression| {
        let changed = match factor {
            Expression::Power(base, exponent) => match &**exponent {
                Expression::Number(power) => {
                    turned(base, power).map(|base| Expression::Power(base.into(), exponent.clone()))
                }
                _ => None,
            },
            _ => turned(factor, &Rational::ONE),
        };
        changed.unwrap_or_else(|| factor.clone())
    };
    let mut factors: Vec<Expression> = factors.iter().map(factor).collect();
    if !number.is_one() || factors.is_empty() {
        factors.insert(0, Expression::Number(number));
    }
    if factors.len() == 1 { factors.remove(0) } else { Expression::Product(factors) }
}

/// Minus a sum, if that reads better.
fn opposite(sum: &Expression, assumptions: &[Assumption]) -> Option<Expression> {
    let Expression::Sum(terms) = sum else { return None };
    let is_out_of_order = degree(&terms[0]) > degree(&terms[1]);
    if !terms.iter().any(Expression::is_negative) || !is_out_of_order && assumptions.is_empty() {
        return None;
    }
    let own = sum.to_exact();
    let is_assumed = |value: &Exact| assumptions.contains(&Assumption::Positive(value.clone()));
    let opposite = -&own;
    (is_assumed(&opposite) || is_out_of_order && !is_assumed(&own))
        .then(|| opposite.multiplied_out())
}

fn degree(term: &Expression) -> Rational {
    let power = |factor: &Expression| match factor {
        Expression::Power(_, exponent) => exponent.split_number().0,
        _ => Rational::ONE,
    };
    term.split_number().1.iter().map(power).fold(Rational::ZERO, |sum, own| sum + own)
}
