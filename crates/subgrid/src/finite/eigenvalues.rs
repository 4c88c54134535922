//! The eigenvalues of a rational matrix, found exactly if all are rational.

use slowfold_series::{Integer, Rational};

use super::matrix::{Matrix, add_multiple, product, shifted};

/// Coefficients from the highest power down. The first is not zero.
type Polynomial = Vec<Rational>;

/// Why a matrix cannot be the linear part of a slow manifold.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Obstacle {
    /// A positive eigenvalue, given if it is rational.
    Unstable(Option<Rational>),
    Complex,
    Irrational,
}

/// The eigenvalues, each as often as it is repeated.
pub(super) fn eigenvalues(matrix: &Matrix) -> Result<Vec<Rational>, Obstacle> {
    // A whole multiple of the matrix has a monic whole polynomial, whose rational roots are whole.
    let scale = matrix.iter().flatten().fold(Rational::ONE, |scale, entry| {
        Rational::from((&scale * entry).denominator().clone()) * scale
    });
    let whole: Matrix =
        matrix.iter().map(|row| row.iter().map(|entry| entry * &scale).collect()).collect();
    let size = |entry: &Rational| entry.numerator().max(&-entry.numerator()).clone();
    let bound: Integer =
        whole.iter().map(|row| row.iter().map(size).sum()).max().unwrap_or_default();
    let (roots, rest) = whole_roots(characteristic(&whole), bound.into());
    let roots: Vec<Rational> = roots.into_iter().map(|root| root / &scale).collect();
    if let Some(growth) = roots.first().filter(|&root| *root > Rational::ZERO) {
        return Err(Obstacle::Unstable(Some(growth.clone())));
    }
    if rest.len() == 1 { Ok(roots) } else { Err(obstacle(rest)) }
}

/// Roots of a monic polynomial from the largest down, and the factor that is left. That is one
/// just if every root is whole. No root is larger than `bound` in size.
fn whole_roots(mut polynomial: Polynomial, bound: Rational) -> (Vec<Rational>, Polynomial) {
    // From the right, Newton's iteration never passes the largest root if all roots are real.
    let (mut roots, mut x) = (Vec::new(), bound.clone());
    while polynomial.len() > 1 && x >= -&bound {
        let (quotient, value) = deflate(&polynomial, &x);
        let slope = deflate(&quotient, &x).1;
        if value.is_zero() {
            roots.push(x.clone());
            polynomial = quotient;
        } else if value > Rational::ZERO && slope > Rational::ZERO {
            x -= Rational::from((value.numerator() / slope.numerator()).max(Integer::ONE));
        } else {
            break;
        }
    }
    (roots, polynomial)
}

/// The quotient by `x − at`, and the value at `at`.
fn deflate(polynomial: &[Rational], at: &Rational) -> (Polynomial, Rational) {
    let horner = |sum: &mut Rational, coefficient: &Rational| {
        *sum = &*sum * at + coefficient;
        Some(sum.clone())
    };
    let mut quotient: Polynomial = polynomial.iter().scan(Rational::ZERO, horner).collect();
    let value = quotient.pop().unwrap_or_default();
    (quotient, value)
}

/// `det(xI − matrix)`, by the Faddeev–LeVerrier recurrence.
fn characteristic(matrix: &Matrix) -> Polynomial {
    let mut polynomial = vec![Rational::ONE];
    let mut term = matrix.clone();
    for k in 1..=matrix.len() {
        let trace = term.iter().enumerate().fold(Rational::ZERO, |sum, (i, row)| sum + &row[i]);
        let mean = trace / Rational::from(k);
        term = product(matrix, &shifted(&term, &mean));
        polynomial.push(-mean);
    }
    polynomial
}

fn remainder(dividend: &[Rational], divisor: &[Rational]) -> Polynomial {
    let mut rest = dividend.to_vec();
    while rest.len() >= divisor.len() {
        let factor = -&rest[0] / &divisor[0];
        add_multiple(&mut rest, &factor, divisor);
        rest.remove(0);
    }
    rest.into_iter().skip_while(Rational::is_zero).collect()
}

/// What is wrong with a polynomial that has a root which is not rational, by Sturm's theorem.
fn obstacle(mut polynomial: Polynomial) -> Obstacle {
    // The theorem counts roots between points that are none.
    while polynomial.last().is_some_and(Rational::is_zero) {
        polynomial.pop();
    }
    let (length, powers) = (polynomial.len(), (1..polynomial.len()).rev());
    let mut next: Polynomial =
        polynomial.iter().zip(powers).map(|(c, p)| c * Rational::from(p)).collect();
    let mut sequence = vec![polynomial];
    while !next.is_empty() {
        let remainder = remainder(&sequence[sequence.len() - 1], &next);
        // A positive factor changes no sign, and keeps the numbers short.
        let size = remainder.first().map_or(Rational::ONE, |lead| lead.max(&-lead).clone());
        sequence.push(std::mem::replace(&mut next, remainder.iter().map(|c| -c / &size).collect()));
    }
    let sign_changes = |value: fn(&Polynomial) -> Rational| {
        let values = sequence.iter().map(value).filter(|value| !value.is_zero());
        let signs: Vec<bool> = values.map(|value| value > Rational::ZERO).collect();
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
    };
    let far_left = sign_changes(|p| if p.len() % 2 == 1 { p[0].clone() } else { -&p[0] });
    let (at_zero, far_right) =
        (sign_changes(|p| p[p.len() - 1].clone()), sign_changes(|p| p[0].clone()));
    let distinct_roots = length - sequence[sequence.len() - 1].len();
    if at_zero > far_right {
        Obstacle::Unstable(None)
    } else if far_left - far_right < distinct_roots {
        Obstacle::Complex
    } else {
        Obstacle::Irrational
    }
}
