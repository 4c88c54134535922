//! Common factors of polynomials, by putting in large integers and reading the digits back.

use dashu_base::{BitTest, Gcd, UnsignedAbs};

use super::polynomial::Polynomial;
use crate::rational::Integer;

/// The search gives up when its integers would be longer than this.
const MOST_BITS: usize = 200_000;
const ATTEMPTS: usize = 4;

/// The greatest common divisor of two polynomials with no negative exponent, if it can be found
/// cheaply. What is given has been shown to divide both.
pub(super) fn gcd<V: Clone + Ord>(a: &Polynomial<V>, b: &Polynomial<V>) -> Option<Polynomial<V>> {
    if a.is_zero() || b.is_zero() {
        return None;
    }
    let (mut a, mut b) = (a.clone(), b.clone());
    let content: Integer =
        a.take_content().unsigned_abs().gcd(b.take_content().unsigned_abs()).into();
    let (Some(variable), false) = (a.variables().first(), b.variables().is_empty()) else {
        return Some(Polynomial::constant(content));
    };
    let height =
        |own: &Polynomial<V>| own.terms().iter().map(|term| (&term.1).unsigned_abs()).max();
    let mut point = Integer::from(height(&a)?.min(height(&b)?)) * 2_u8 + 29_u8;
    for _ in 0..ATTEMPTS {
        let common = gcd(&value_at(&a, variable, &point)?, &value_at(&b, variable, &point)?)?;
        let mut candidate = from_digits(common, variable, &point)?;
        candidate.take_content();
        if a.divided(&candidate).is_some() && b.divided(&candidate).is_some() {
            return Some(Polynomial::combination(&[(content, &candidate)]));
        }
        point = point * 5_u8 / 2_u8 + 1_u8;
    }
    None
}

fn value_at<V: Clone + Ord>(
    polynomial: &Polynomial<V>,
    variable: &V,
    point: &Integer,
) -> Option<Polynomial<V>> {
    let Ok(index) = polynomial.variables().binary_search(variable) else {
        return Some(polynomial.clone());
    };
    let coefficients = polynomial.coefficients(index);
    let degree = coefficients.keys().next_back()?.unsigned_abs() as usize;
    (degree * point.bit_len() <= MOST_BITS).then(|| {
        let parts = coefficients.iter().map(|(&power, part)| (point.pow(power as usize), part));
        Polynomial::combination(&parts.collect::<Vec<_>>())
    })
}

/// The residue of least size.
pub(super) fn balanced(value: &Integer, modulus: &Integer) -> Integer {
    let residue = (value % modulus + modulus) % modulus;
    if &residue * 2_u8 > *modulus { residue - modulus } else { residue }
}

/// The polynomial with small coefficients that has this value at the point.
fn from_digits<V: Clone + Ord>(
    mut value: Polynomial<V>,
    variable: &V,
    point: &Integer,
) -> Option<Polynomial<V>> {
    let mut parts = Vec::new();
    while !value.is_zero() {
        let terms = value.terms().iter();
        let digit =
            value.with_terms(terms.clone().map(|(e, own)| (e.clone(), balanced(own, point))));
        parts.push(digit.times(&Polynomial::power_of(variable.clone(), parts.len() as i32))?);
        value = value
            .with_terms(terms.map(|(e, own)| (e.clone(), (own - balanced(own, point)) / point)));
    }
    Some(Polynomial::combination(
        &parts.iter().map(|part| (Integer::ONE, part)).collect::<Vec<_>>(),
    ))
}
