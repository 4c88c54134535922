//! Questions about exact values that several steps ask.

use std::cmp::Ordering;

use slowfold_series::{Exact, Function, Generator, Univariate};

/// The generators in a value, those inside roots and functions included.
pub(crate) fn all_generators(value: &Exact) -> Vec<&Generator> {
    let mut all = value.generators();
    let mut next = 0;
    while let Some(&generator) = all.get(next) {
        all.extend(generator.argument().into_iter().flat_map(Exact::generators));
        next += 1;
    }
    all.sort();
    all.dedup();
    all
}

/// Whether a value is defined, and is real for some real values of its names as far as can be seen.
pub(crate) fn is_real(value: &Exact) -> bool {
    let is_complex = |generator: &Generator| match generator {
        Generator::Root(_, degree) if degree % 2 == 1 => false,
        Generator::Root(argument, _) | Generator::Call(Function::Log, argument) => {
            argument.sign_where(&|_| false) == Some(Ordering::Less)
        }
        _ => false,
    };
    value.is_defined() && !all_generators(value).into_iter().any(is_complex)
}

/// The value as a polynomial in one name, if it is one.
pub(crate) fn polynomial_in(value: &Exact, name: &str) -> Option<Univariate> {
    let mut coefficients = Vec::new();
    for (monomial, coefficient) in value.coefficients(|own| own == name) {
        let power = usize::try_from(monomial.exponent(name)).ok()?;
        if coefficient.names().contains(name) || !coefficient.is_defined() {
            return None;
        }
        coefficients.resize(coefficients.len().max(power + 1), Exact::ZERO);
        coefficients[power] = coefficient;
    }
    Some(Univariate::new(coefficients))
}

/// The roots of a polynomial of degree one or two, which may be complex.
pub(crate) fn low_roots(polynomial: &Univariate) -> Vec<Exact> {
    match polynomial.monic().coefficients() {
        [constant, _] => vec![-constant],
        [constant, slope, _] => {
            let middle = slope * Exact::ratio(-1, 2);
            let spread = (middle.pow(2) - constant).any_root();
            vec![&middle + &spread, middle - spread]
        }
        _ => Vec::new(),
    }
}
