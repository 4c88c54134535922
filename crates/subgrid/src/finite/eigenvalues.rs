//! Where the eigenvalues lie, from the factors of the characteristic polynomial alone.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use slowfold_model::Assumption;
use slowfold_series::{Budget, Exact, Generator, Matrix, Univariate};

use super::blocks::{blocks, restricted};
use crate::error::{MAX_COUPLED, SubgridError};

/// Above this degree the conditions of Routh and Hurwitz in symbols are too long to be of use.
const MOST_SPELT_OUT: usize = 4;

/// A set of coordinates that all feed each other.
pub(super) struct Block {
    pub(super) members: Vec<usize>,
    pub(super) characteristic: Univariate,
    /// Each with its exponent. Roots on the imaginary axis stand in even or odd factors alone.
    pub(super) factors: Vec<(Univariate, usize)>,
}

pub(super) fn factored_blocks(map: &Matrix, budget: &Budget) -> Result<Vec<Block>, SubgridError> {
    let block = |members: Vec<usize>| {
        if members.len() > MAX_COUPLED {
            return Err(SubgridError::TooManyCoupled(members.len()));
        }
        let characteristic = restricted(map, &members).resolvent(budget)?.characteristic;
        let found = if members.len() == 1 {
            vec![(characteristic.clone(), 1)]
        } else {
            characteristic.factors()
        };
        let parts =
            |(factor, count)| symmetric_apart(factor).into_iter().map(move |part| (part, count));
        Ok(Block { members, characteristic, factors: found.into_iter().flat_map(parts).collect() })
    };
    blocks(map).into_iter().map(block).collect()
}

/// Each distinct factor, with the dimension of its space and the members of its blocks.
pub(super) fn gathered(blocks: &[Block]) -> BTreeMap<&Univariate, (usize, Vec<usize>)> {
    let mut all: BTreeMap<&Univariate, (usize, Vec<usize>)> = BTreeMap::new();
    for block in blocks {
        for (factor, count) in &block.factors {
            let (dimension, members) = all.entry(factor).or_default();
            *dimension += count * factor.degree();
            members.extend(&block.members);
        }
    }
    all
}

/// Splits off the factor whose roots come in opposite pairs, which a search for factors may miss.
fn symmetric_apart(polynomial: Univariate) -> Vec<Univariate> {
    let symmetric = |own: &Univariate| own.gcd(&own.reflected());
    // Euclid's algorithm is slow in symbols, and nearly always a trial with numbers settles it.
    let number = |name: &str| {
        Some(Exact::ratio(
            name.bytes().fold(7, |sum, b| (sum * 131 + i64::from(b)) % 9973) + 1,
            101,
        ))
    };
    let trial = polynomial.map(|own| own.substitute(&number));
    let is_defined = |own: &Univariate| own.coefficients().iter().all(Exact::is_defined);
    if polynomial.degree() < 3 || is_defined(&trial) && symmetric(&trial).degree() == 0 {
        return vec![polynomial];
    }
    let common = symmetric(&polynomial);
    let parts = [polynomial.divided(&common).0, common].into_iter().flat_map(|own| own.factors());
    parts.flat_map(|(factor, count)| std::iter::repeat_n(factor, count)).collect()
}

/// Where the roots of one factor lie.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Decays,
    /// Some may be imaginary.
    Undamped,
    Grows,
}

/// Decides signs. A constant is taken to be positive, and what that does not settle is assumed to
/// be as a slow manifold needs it.
pub(super) struct Judge<'a> {
    /// The names that may have either sign.
    pub(super) variables: Vec<&'a str>,
    pub(super) assumptions: Vec<Assumption>,
}

fn is_even(polynomial: &Univariate) -> bool {
    polynomial.reflected() == *polynomial
}

impl Judge<'_> {
    fn is_negative(&self, value: &Exact) -> bool {
        value.sign_where(&|name| !self.variables.contains(&name)) == Some(Ordering::Less)
    }

    /// Records that a value is positive, without the factors whose signs are known already.
    fn assume_positive(&mut self, value: &Exact) {
        let mut rest = Exact::from(value.content().signum());
        for (factor, count) in value.factors() {
            let is_assumed =
                |own: &Exact| self.assumptions.contains(&Assumption::Positive(own.clone()));
            let is_number = factor.names().is_empty();
            match factor.sign_where(&|_| false) {
                _ if is_assumed(&factor) => {}
                Some(Ordering::Less) if count % 2 != 0 => rest = -rest,
                Some(_) if is_number => {}
                _ if count % 2 == 0 => self.assume(Assumption::NonZero(factor)),
                _ if is_assumed(&-&factor) => rest = -rest,
                _ => rest = rest * factor,
            }
        }
        if !rest.names().is_empty() {
            self.assume(Assumption::Positive(rest));
        }
    }

    fn assume(&mut self, assumption: Assumption) {
        if !self.assumptions.contains(&assumption) {
            self.assumptions.push(assumption);
        }
    }

    /// Whether all of some values are positive, with the assumptions that the answer rests on.
    fn are_positive(&mut self, values: &[Exact]) -> bool {
        let negative = values.iter().filter(|value| self.is_negative(value));
        match negative.min_by_key(|value| value.names().len()) {
            Some(value) => self.assume_positive(&-value),
            None => {
                values.iter().for_each(|value| self.assume_positive(value));
                return true;
            }
        }
        false
    }

    /// For a factor other than `λ`.
    pub(super) fn verdict(&mut self, factor: &Univariate) -> Verdict {
        if is_even(factor) {
            let is_damped = self.frequencies(factor).is_some_and(|found| found.is_empty());
            return if is_damped { Verdict::Grows } else { Verdict::Undamped };
        }
        let coefficients = factor.coefficients();
        let is_symbolic = coefficients.iter().any(|own| !own.names().is_empty());
        let decays = if coefficients.iter().any(Exact::is_zero) {
            false
        } else if factor.degree() <= 2 || coefficients.iter().any(|own| self.is_negative(own)) {
            self.are_positive(coefficients)
        } else if is_symbolic && factor.degree() > MOST_SPELT_OUT {
            self.assume(Assumption::Decays(factor.clone()));
            true
        } else {
            let leads: Vec<Exact> = factor.routh().iter().map(Univariate::leading).collect();
            leads.len() == coefficients.len() && self.are_positive(&leads)
        };
        if decays { Verdict::Decays } else { Verdict::Grows }
    }

    /// The positive `ω` of each pair of roots `±iω`, unless square roots do not give them.
    pub(super) fn frequencies(&mut self, factor: &Univariate) -> Option<Vec<Exact>> {
        let squares = match factor.coefficients() {
            _ if !is_even(factor) => Vec::new(),
            [c, _, _] => vec![c.clone()],
            [c, _, b, _, _] => {
                let discriminant = b * b - c * Exact::from(4);
                let is_real = self.are_positive(std::slice::from_ref(&discriminant));
                let roots = is_real.then(|| self.positive_root(&discriminant)).into_iter();
                roots
                    .flat_map(|root| [b - &root, b + root])
                    .map(|twice| twice * Exact::ratio(1, 2))
                    .collect()
            }
            _ => return None,
        };
        let frequency = |square: Exact| {
            self.are_positive(std::slice::from_ref(&square)).then(|| self.positive_root(&square))
        };
        Some(squares.into_iter().filter_map(frequency).collect())
    }

    fn positive_root(&mut self, square: &Exact) -> Exact {
        let root = square.any_root();
        let root = if self.is_negative(&root) { -root } else { root };
        let outside =
            root.factors().into_iter().filter(|own| own.0.sign_where(&|_| false).is_none());
        let outside: Exact = outside.map(|(factor, count)| factor.pow(count)).product();
        self.assume_positive(&outside.scaled(&root.content(), 0));
        root
    }
}

/// A polynomial as text.
pub(super) fn in_words(polynomial: &Univariate) -> String {
    format!("`{}`", polynomial.at(&Exact::name("λ")).multiplied_out())
}

/// The error for a linear part with no critical eigenvalue.
pub(super) fn none_critical(blocks: &[Block]) -> SubgridError {
    const MOST_LISTED: usize = 8;
    let (mut eigenvalues, mut conditions) = (Vec::new(), Vec::new());
    let mut factors: Vec<&Univariate> = gathered(blocks).into_keys().collect();
    factors.sort_by(|a, b| {
        a.coefficient(0).to_f64().abs().total_cmp(&b.coefficient(0).to_f64().abs())
    });
    for factor in factors.iter().take(MOST_LISTED) {
        let (eigenvalue, hopf) = match factor.coefficients() {
            [rate, _] => (format!("`{}`", -rate), None),
            [c, b, _] => {
                let (mean, half) = (b * Exact::ratio(-1, 2), Exact::ratio(1, 2));
                let square = b * b - c * Exact::from(4);
                let spread = match square.sign() {
                    Some(Ordering::Less) => format!("i*({})", (-square).any_root() * half),
                    _ => format!("({})", square.any_root() * half),
                };
                (format!("`{mean} ± {spread}`"), Some(b.clone()))
            }
            [a, b, c, _] => (format!("the roots of {}", in_words(factor)), Some(b * c - a)),
            _ => (format!("the roots of {}", in_words(factor)), None),
        };
        eigenvalues.push(eigenvalue);
        let vanishing =
            [Some(factor.coefficient(0)), hopf].into_iter().flatten().flat_map(|own| own.factors());
        let symbolic = vanishing.filter(|(own, count)| *count > 0 && !own.names().is_empty());
        conditions.extend(symbolic.map(|(own, _)| (own.sign().is_some(), own)));
    }
    eigenvalues.extend((factors.len() > MOST_LISTED).then(|| "others".to_owned()));
    // A condition that positive constants can meet is the likelier one.
    conditions.sort();
    conditions.dedup();
    let least = conditions.first().map(|own| own.0);
    conditions.retain(|own| Some(own.0) == least);
    let name = |own: &Exact| {
        matches!(own.as_generator(), Some(Generator::Name(_))).then(|| own.to_string())
    };
    SubgridError::NoSlowVariable {
        eigenvalues: eigenvalues.join(", "),
        conditions: conditions
            .iter()
            .map(|own| format!("`{} = 0`", own.1.multiplied_out()))
            .collect(),
        small: conditions.iter().find_map(|own| name(&own.1)),
    }
}
