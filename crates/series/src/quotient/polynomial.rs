//! Sparse Laurent polynomials over the integers, in variables of any type.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use dashu_base::{DivRem, Gcd, UnsignedAbs};
use indexmap::IndexMap;
use smallvec::{SmallVec, smallvec};

use crate::rational::{Integer, Natural};

/// A product of polynomials is refused if it has more pairs of terms than this, which keeps any
/// one operation to a second or so.
const MOST_PAIRS: usize = 10_000_000;

/// A product is refused if an exponent would pass this, far inside its type.
const LARGEST_EXPONENT: u32 = 1 << 24;

/// One exponent for each variable of a [`Polynomial`].
pub(crate) type Exponents = SmallVec<[i32; 8]>;

type Terms = Vec<(Exponents, Integer)>;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Polynomial<V> {
    /// Sorted, and each has a nonzero exponent in some term.
    variables: Arc<[V]>,
    /// By falling exponents, with none twice and no zero coefficient.
    terms: Terms,
}

fn union<'a, V: Clone + Ord + 'a>(all: impl IntoIterator<Item = &'a Polynomial<V>>) -> Arc<[V]> {
    let mut lists = all.into_iter().map(|polynomial| &polynomial.variables);
    let first = lists.next().cloned().unwrap_or_default();
    lists.fold(first, |known, more| {
        if more.is_empty() || known == *more {
            return known;
        }
        let mut merged: Vec<V> = known.iter().chain(more.iter()).cloned().collect();
        merged.sort();
        merged.dedup();
        if merged.len() == known.len() { known } else { merged.into() }
    })
}

fn combine(a: &[i32], b: &[i32], operation: impl Fn(i32, i32) -> i32) -> Exponents {
    a.iter().zip(b).map(|(&a, &b)| operation(a, b)).collect()
}

/// The least and the greatest exponent of each variable.
fn bounds(terms: &[(Exponents, Integer)]) -> (Exponents, Exponents) {
    let mut all = terms.iter().map(|term| &term.0);
    let first = all.next().cloned().unwrap_or_default();
    all.fold((first.clone(), first), |(least, most), own| {
        (combine(&least, own, i32::min), combine(&most, own, i32::max))
    })
}

impl<V: Clone + Ord> Polynomial<V> {
    /// The sum of some terms, over sorted variables.
    pub fn new(mut variables: Arc<[V]>, mut terms: Terms) -> Self {
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        terms.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 += &later.1;
            }
            same
        });
        terms.retain(|term| !term.1.is_zero());
        let is_used = |&index: &usize| terms.iter().any(|term| term.0[index] != 0);
        let used: SmallVec<[usize; 8]> = (0..variables.len()).filter(is_used).collect();
        if used.len() < variables.len() {
            variables = used.iter().map(|&index| variables[index].clone()).collect();
            for (exponents, _) in &mut terms {
                *exponents = used.iter().map(|&index| exponents[index]).collect();
            }
        }
        Self { variables, terms }
    }

    pub fn constant(value: Integer) -> Self {
        Self::new(Arc::default(), vec![(smallvec![], value)])
    }

    pub fn power_of(variable: V, exponent: i32) -> Self {
        Self::new([variable].into(), vec![(smallvec![exponent], Integer::ONE)])
    }

    /// Other terms over the same variables.
    pub fn with_terms(&self, terms: impl IntoIterator<Item = (Exponents, Integer)>) -> Self {
        Self::new(self.variables.clone(), terms.into_iter().collect())
    }

    pub fn variables(&self) -> &[V] {
        &self.variables
    }

    pub fn terms(&self) -> &[(Exponents, Integer)] {
        &self.terms
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The terms, over sorted variables that include these.
    fn over(&self, variables: &[V]) -> Cow<'_, [(Exponents, Integer)]> {
        if variables.len() == self.variables.len() {
            return Cow::Borrowed(&self.terms);
        }
        let place = |own: &V| variables.partition_point(|other| other < own);
        let places: SmallVec<[usize; 8]> = self.variables.iter().map(place).collect();
        let spread = |(exponents, coefficient): &(Exponents, Integer)| {
            let mut wide: Exponents = smallvec![0; variables.len()];
            places.iter().zip(exponents).for_each(|(&place, &exponent)| wide[place] = exponent);
            (wide, coefficient.clone())
        };
        self.terms.iter().map(spread).collect()
    }

    /// The sum of some multiples of polynomials.
    pub fn combination(parts: &[(Integer, &Self)]) -> Self {
        let variables = union(parts.iter().map(|part| part.1));
        let mut terms = Vec::new();
        for (multiple, part) in parts {
            let own = part.over(&variables);
            terms
                .extend(own.iter().map(|(exponents, value)| (exponents.clone(), value * multiple)));
        }
        Self::new(variables, terms)
    }

    /// The product, unless it is too large.
    pub fn times(&self, other: &Self) -> Option<Self> {
        let largest =
            |own: &Self| own.terms.iter().flat_map(|t| &t.0).map(|e| e.unsigned_abs()).max();
        let reach = largest(self).unwrap_or(0) + largest(other).unwrap_or(0);
        if self.terms.len().saturating_mul(other.terms.len()) > MOST_PAIRS
            || reach > LARGEST_EXPONENT
        {
            return None;
        }
        let variables = union([self, other]);
        let (left, right) = (self.over(&variables), other.over(&variables));
        let products = left.iter().flat_map(|a| {
            right.iter().map(move |b| (combine(&a.0, &b.0, |a, b| a + b), &a.1 * &b.1))
        });
        // Few products meet unless both factors are long.
        if left.len().min(right.len()) <= 4 {
            return Some(Self::new(variables, products.collect()));
        }
        let mut sums = IndexMap::<Exponents, Integer, foldhash::fast::FixedState>::default();
        products.for_each(|(exponents, value)| *sums.entry(exponents).or_default() += value);
        Some(Self::new(variables, sums.into_iter().collect()))
    }

    /// The quotient by a polynomial that is not zero, if it leaves no remainder.
    pub fn divided(&self, divisor: &Self) -> Option<Self> {
        if self.is_zero() {
            return Some(self.clone());
        }
        let variables = union([self, divisor]);
        let (own, divisor) = (self.over(&variables), divisor.over(&variables));
        let ((own_least, own_most), (least, most)) = (bounds(&own), bounds(&divisor));
        let less = |a: &[i32], b: &[i32]| combine(a, b, |a, b| a - b);
        let (least, most) = (less(&own_least, &least), less(&own_most, &most));
        let fits = |e: &[i32]| (0..e.len()).all(|i| (least[i]..=most[i]).contains(&e[i]));
        let last = less(&own[own.len() - 1].0, &divisor[divisor.len() - 1].0);
        if !fits(&last) {
            return None;
        }
        let mut rest: BTreeMap<Exponents, Integer> = own.iter().cloned().collect();
        let mut quotient = Vec::new();
        while let Some((exponents, value)) = rest.pop_last() {
            if value.is_zero() {
                continue;
            }
            let exponents = less(&exponents, &divisor[0].0);
            let (value, remainder) = value.div_rem(&divisor[0].1);
            if !remainder.is_zero() || !fits(&exponents) || exponents < last {
                return None;
            }
            for (lower, weight) in &divisor[1..] {
                *rest.entry(combine(&exponents, lower, |a, b| a + b)).or_default() -=
                    &value * weight;
            }
            quotient.push((exponents, value));
        }
        Some(Self::new(variables, quotient))
    }

    /// Divides out, and gives, the whole number that leaves coprime coefficients, the first positive.
    pub fn take_content(&mut self) -> Integer {
        let Some((_, first)) = self.terms.first() else { return Integer::ZERO };
        let mut common: Natural = first.unsigned_abs();
        for (_, value) in &self.terms[1..] {
            if common.is_one() {
                break;
            }
            common = common.gcd(value.unsigned_abs());
        }
        let content = Integer::from_parts(first.sign(), common);
        if !content.is_one() {
            self.terms.iter_mut().for_each(|term| term.1 /= &content);
        }
        content
    }

    /// The monomial of least exponents, and what is left without it.
    pub fn split_monomial(&self) -> (Self, Self) {
        let (least, _) = bounds(&self.terms);
        let lowered = |(own, value): &(Exponents, Integer)| {
            (combine(own, &least, |a, b| a - b), value.clone())
        };
        let rest = self.with_terms(self.terms.iter().map(lowered));
        (self.with_terms([(least, Integer::ONE)]), rest)
    }

    /// The coefficient of each power of one variable.
    pub fn coefficients(&self, variable: usize) -> BTreeMap<i32, Self> {
        let mut groups: BTreeMap<i32, Terms> = BTreeMap::new();
        for (exponents, value) in &self.terms {
            let mut exponents = exponents.clone();
            let power = std::mem::take(&mut exponents[variable]);
            groups.entry(power).or_default().push((exponents, value.clone()));
        }
        groups.into_iter().map(|(power, terms)| (power, self.with_terms(terms))).collect()
    }

    /// The derivative in one variable.
    pub fn derivative(&self, variable: usize) -> Self {
        self.with_terms(self.terms.iter().map(|(exponents, value)| {
            let mut lowered = exponents.clone();
            lowered[variable] -= 1;
            (lowered, value * exponents[variable])
        }))
    }
}
