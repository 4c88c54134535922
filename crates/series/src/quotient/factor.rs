//! Splits a polynomial into factors, as far as simple tests reach.
//!
//! They find a factor that lacks a variable, a repeated factor, the factors of a quadratic in a
//! power of one variable, and rational roots. That covers the sums of rates and the determinants
//! that derivations divide by. A factor that they miss makes a quotient longer, never wrong.

use dashu_base::{Gcd, SquareRootRem, UnsignedAbs};
use smallvec::smallvec;

use super::gcd::{balanced, gcd};
use super::polynomial::Polynomial;
use crate::rational::Integer;

/// Rational roots are sought modulo primes in this range.
const PRIMES: std::ops::Range<u32> = 101..2000;

/// The sorted factors, with their exponents, of a polynomial that has no whole or monomial factor.
/// Each is of that kind too.
pub(crate) fn factors<V: Clone + Ord>(polynomial: &Polynomial<V>) -> Vec<(Polynomial<V>, u32)> {
    let (mut pending, mut found) = (vec![polynomial.clone()], Vec::new());
    while let Some(next) = pending.pop() {
        let is_proper = |part: &Polynomial<V>| part.terms().len() > 1 && *part != next;
        let part = candidate(&next).map(primitive).filter(is_proper);
        match part.and_then(|part| Some([next.divided(&part)?, part])) {
            Some(parts) => pending.extend(parts),
            None if next.terms().len() > 1 => found.push(next),
            None => {}
        }
    }
    found.sort();
    found.chunk_by(|a, b| a == b).map(|run| (run[0].clone(), run.len() as u32)).collect()
}

fn primitive<V: Clone + Ord>(mut polynomial: Polynomial<V>) -> Polynomial<V> {
    polynomial.take_content();
    polynomial.split_monomial().1
}

/// A multiple, by a whole number and a monomial, of a proper factor.
fn candidate<V: Clone + Ord>(polynomial: &Polynomial<V>) -> Option<Polynomial<V>> {
    let variables = 0..polynomial.variables().len();
    let degree = |index: usize| polynomial.terms().iter().map(|term| term.0[index]).max();
    let lowest = variables.clone().min_by_key(|&index| degree(index))?;
    if degree(lowest) == Some(1) {
        return content_in(polynomial, lowest);
    }
    let repeated =
        || gcd(polynomial, &polynomial.derivative(lowest)).filter(|g| g.terms().len() > 1);
    (variables.clone().find_map(|index| content_in(polynomial, index)))
        .or_else(repeated)
        .or_else(|| variables.clone().find_map(|index| quadratic_factor(polynomial, index)))
        .or_else(|| linear_factor(polynomial))
}

/// The factor that all coefficients of one variable share, unless it is a monomial.
fn content_in<V: Clone + Ord>(
    polynomial: &Polynomial<V>,
    variable: usize,
) -> Option<Polynomial<V>> {
    let mut parts: Vec<_> =
        polynomial.coefficients(variable).into_values().map(primitive).collect();
    parts.sort_by_key(|part| std::cmp::Reverse(part.terms().len()));
    let is_sum = |common: &Polynomial<V>| common.terms().len() > 1;
    let shortest = parts.pop().filter(is_sum)?;
    parts.iter().try_fold(shortest, |common, part| match part.divided(&common) {
        Some(_) => Some(common),
        None => gcd(&common, part).map(primitive).filter(is_sum),
    })
}

/// A factor of `a y² + b y + c`, where `y` is a power of one variable, if `b² − 4ac` is a square.
fn quadratic_factor<V: Clone + Ord>(
    polynomial: &Polynomial<V>,
    variable: usize,
) -> Option<Polynomial<V>> {
    let mut parts = polynomial.coefficients(variable);
    let ((degree, a), c) = (parts.pop_last()?, parts.remove(&0)?);
    let b = parts.remove(&(degree / 2)).unwrap_or_else(|| Polynomial::constant(Integer::ZERO));
    if degree % 2 == 1 || !parts.is_empty() {
        return None;
    }
    let square =
        Polynomial::combination(&[(1.into(), &b.times(&b)?), ((-4).into(), &a.times(&c)?)]);
    let leading =
        a.times(&Polynomial::power_of(polynomial.variables()[variable].clone(), degree / 2))?;
    let multiple = Polynomial::combination(&[
        (2.into(), &leading),
        (1.into(), &b),
        (1.into(), &square_root(&square)?),
    ]);
    gcd(polynomial, &multiple)
}

/// The square root, found from the highest term down.
fn square_root<V: Clone + Ord>(square: &Polynomial<V>) -> Option<Polynomial<V>> {
    let head = |own: &Polynomial<V>| own.with_terms(own.terms().first().cloned());
    let (exponents, value) = square.terms().first()?;
    let (size, remainder) = value.unsigned_abs().sqrt_rem();
    if !remainder.is_zero() || *value < Integer::ZERO || exponents.iter().any(|e| e % 2 != 0) {
        return None;
    }
    let mut root = square.with_terms([(exponents.iter().map(|e| e / 2).collect(), size.into())]);
    let twice_head = Polynomial::combination(&[(2.into(), &root)]);
    for _ in 0..=square.terms().len() {
        let rest =
            Polynomial::combination(&[(1.into(), square), ((-1).into(), &root.times(&root)?)]);
        if rest.is_zero() {
            return Some(root);
        }
        let next = head(&rest)
            .divided(&twice_head)
            .filter(|next| next.terms()[0].0.iter().all(|&e| e >= 0))?;
        root = Polynomial::combination(&[(1.into(), &root), (1.into(), &next)]);
    }
    None
}

/// A linear factor of a polynomial in one variable that has no repeated root. Each root modulo a
/// prime is refined by Newton's method until it is long enough to be read as a fraction.
fn linear_factor<V: Clone + Ord>(polynomial: &Polynomial<V>) -> Option<Polynomial<V>> {
    if polynomial.variables().len() != 1 {
        return None;
    }
    let terms = polynomial.terms();
    let mut dense = vec![Integer::ZERO; terms[0].0[0] as usize + 1];
    terms.iter().for_each(|(power, value)| dense[power[0] as usize] = value.clone());
    let slope: Vec<Integer> = dense.iter().zip(0_usize..).skip(1).map(|(c, k)| c * k).collect();
    let at = |own: &[Integer], x: &Integer, modulus: &Integer| {
        own.iter().rev().fold(Integer::ZERO, |sum, c| (sum * x + c) % modulus)
    };
    let lead = &terms[0].1;
    let is_prime = |n: &u32| (2..*n).take_while(|d| d * d <= *n).all(|d| !n.is_multiple_of(d));
    let (prime, roots) = PRIMES.filter(is_prime).find_map(|small| {
        let prime = Integer::from(small);
        let reduced: Vec<Integer> = dense.iter().map(|c| c % &prime).collect();
        let roots = (0..small).map(Integer::from).filter(|x| at(&reduced, x, &prime).is_zero());
        let roots: Vec<Integer> = roots.collect();
        let are_simple = roots.iter().all(|x| !at(&slope, x, &prime).is_zero());
        (are_simple && !(lead % &prime).is_zero()).then_some((prime, roots))
    })?;
    let bound = Integer::from((lead * &dense[0]).unsigned_abs()) * 2_u8;
    roots.into_iter().find_map(|mut root| {
        let first_slope = at(&slope, &root, &prime);
        let is_inverse = |x: &Integer| balanced(&(x * &first_slope), &prime).is_one();
        let mut inverse = (1..PRIMES.end).map(Integer::from).find(is_inverse)?;
        let mut modulus = prime.clone();
        while modulus <= bound {
            modulus = &modulus * &modulus;
            root = (&root - at(&dense, &root, &modulus) * &inverse) % &modulus;
            inverse = &inverse * (2_u8 - at(&slope, &root, &modulus) * &inverse) % &modulus;
        }
        let above = balanced(&(lead * root), &modulus);
        let common: Integer = (&above).unsigned_abs().gcd(lead.unsigned_abs()).into();
        let factor = polynomial
            .with_terms([(smallvec![1], lead / &common), (smallvec![0], -above / common)]);
        (factor.terms().len() == 2).then(|| polynomial.divided(&factor).map(|_| factor))?
    })
}
