//! The eigenvalues of a rational matrix, found exactly if all are rational.

use slowfold_series::{Integer, Rational, ratio};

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
    let mut rest = characteristic(&whole);
    let mut roots = Vec::new();
    for candidate in Sturm::new(&rest).nearest_integers(&bound) {
        let factor = [Rational::ONE, Rational::from(-&candidate)];
        while let Some(quotient) = exact_quotient(&rest, &factor) {
            rest = quotient;
            roots.push(Rational::from(candidate.clone()) / &scale);
        }
    }
    if let Some(growth) = roots.iter().max().filter(|&root| *root > Rational::ZERO) {
        return Err(Obstacle::Unstable(Some(growth.clone())));
    }
    if rest.len() == 1 {
        return Ok(roots);
    }
    let (sturm, beyond) = (Sturm::new(&rest), Rational::from(bound + 1_u8));
    Err(if sturm.count(&Rational::ZERO, &beyond) > 0 {
        Obstacle::Unstable(None)
    } else if sturm.count(&-&beyond, &beyond) < sturm.distinct_roots() {
        Obstacle::Complex
    } else {
        Obstacle::Irrational
    })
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

/// The quotient and the remainder.
fn divide(dividend: &[Rational], divisor: &[Rational]) -> (Polynomial, Polynomial) {
    let (mut quotient, mut rest) = (Vec::new(), dividend.to_vec());
    while rest.len() >= divisor.len() {
        let factor = &rest[0] / &divisor[0];
        add_multiple(&mut rest, &-&factor, divisor);
        rest.remove(0);
        quotient.push(factor);
    }
    (quotient, rest.into_iter().skip_while(Rational::is_zero).collect())
}

fn exact_quotient(dividend: &[Rational], divisor: &[Rational]) -> Option<Polynomial> {
    let (quotient, remainder) = divide(dividend, divisor);
    remainder.is_empty().then_some(quotient)
}

/// A Sturm sequence, which counts the distinct real roots of its first polynomial.
struct Sturm(Vec<Polynomial>);

impl Sturm {
    fn new(polynomial: &Polynomial) -> Self {
        let powers = (1..polynomial.len()).rev();
        let mut next: Polynomial =
            polynomial.iter().zip(powers).map(|(c, p)| c * Rational::from(p)).collect();
        let mut sequence = vec![polynomial.clone()];
        while !next.is_empty() {
            let remainder = divide(&sequence[sequence.len() - 1], &next).1;
            // A positive factor changes no sign, and keeps the numbers short.
            let size = remainder.first().map_or(Rational::ONE, |lead| lead.max(&-lead).clone());
            sequence
                .push(std::mem::replace(&mut next, remainder.iter().map(|c| -c / &size).collect()));
        }
        Self(sequence)
    }

    /// Real and complex alike.
    fn distinct_roots(&self) -> usize {
        self.0[0].len() - self.0[self.0.len() - 1].len()
    }

    fn sign_changes(&self, x: &Rational) -> usize {
        let values = self.0.iter().map(|p| p.iter().fold(Rational::ZERO, |sum, c| sum * x + c));
        let signs: Vec<bool> =
            values.filter(|value| !value.is_zero()).map(|value| value > Rational::ZERO).collect();
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
    }

    /// The roots between two numbers that are not roots.
    fn count(&self, from: &Rational, to: &Rational) -> usize {
        self.sign_changes(from) - self.sign_changes(to)
    }

    /// The integers, up to `bound` in size, that lie within ½ of a root. No root is half-odd.
    fn nearest_integers(&self, bound: &Integer) -> Vec<Integer> {
        let (mut found, mut ranges) = (Vec::new(), vec![(-bound, bound.clone())]);
        while let Some((low, high)) = ranges.pop() {
            let (from, to) = (
                Rational::from(low.clone()) - ratio(1, 2),
                Rational::from(high.clone()) + ratio(1, 2),
            );
            if self.count(&from, &to) == 0 {
                continue;
            }
            if low == high {
                found.push(low);
            } else {
                let middle = &low + (&high - &low) / 2_u8;
                ranges.extend([(&middle + 1_u8, high), (low, middle)]);
            }
        }
        found
    }
}
