//! The normal form of a sum of terms.

use std::collections::BTreeMap;

use rayon::prelude::*;
use slowfold_series::{Exact, Monomial, Rational, Total};

use crate::amplitude::Amplitudes;
use crate::coefficient::Coefficient;
use crate::model::Setting;
use crate::term::{Forcing, Term};
use crate::terms::Terms;

/// A floating-point sum this small beside its parts is rounding error and nothing else.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

impl Setting {
    /// The normal form of a sum.
    ///
    /// With elements, terms that differ in their coefficient alone are added. With none, so are
    /// terms that differ in their constants, or in the slow variables of a global model. Such a sum
    /// is split into monomials if it is a polynomial, and else it stays one term.
    pub fn collect(&self, terms: impl IntoIterator<Item = Term>) -> Terms {
        match self.layout.has_elements() {
            true => Terms::sorted(merged(terms.into_iter().collect())),
            false => self.simplify(terms),
        }
    }

    /// Whether terms with different powers of `name` always stay apart.
    pub fn is_graded(&self, name: &str) -> bool {
        self.order.is_small(name) || !self.is_global() && self.is_slow(name)
    }

    /// The same as [`Setting::collect`], but it adds over the constants even with elements.
    pub fn simplify(&self, terms: impl IntoIterator<Item = Term>) -> Terms {
        let terms = merged(terms.into_iter().collect());
        let has_names = |term: &Term| {
            term.coefficient
                .as_exact()
                .is_some_and(|own| own.pi_terms().is_none() && !own.names().is_empty())
        };
        if !terms.iter().any(has_names) {
            return Terms::sorted(terms);
        }
        let mut groups: BTreeMap<(Monomial, Monomial, Forcing, Amplitudes), Vec<Term>> =
            BTreeMap::new();
        let mut approximate = Vec::new();
        for term in terms {
            let graded = term.powers.filter(|name| self.is_graded(name));
            let key = (graded, term.root.clone(), term.forcing.clone(), term.amplitudes.clone());
            match term.coefficient {
                Coefficient::Exact(_) => groups.entry(key).or_default().push(term),
                Coefficient::Approximate(_) => approximate.push(term),
            }
        }
        let summed = groups.into_par_iter().flat_map_iter(|((graded, ..), group)| {
            if group.iter().any(has_names) { summed(&graded, &group) } else { group }
        });
        Terms::sorted(merged(summed.chain(approximate).collect()))
    }
}

/// Some exact terms that share the factor `graded`, their root and their forcing, as one function.
fn summed(graded: &Monomial, group: &[Term]) -> Vec<Term> {
    let (mut total, inverse) = (Total::default(), graded.pow(-1));
    for term in group {
        if let Coefficient::Exact(exact) = &term.coefficient {
            total.add_product(exact, &Exact::from(&term.powers.times(&inverse)));
        }
    }
    let sum = total.finish();
    let is_polynomial =
        sum.generators().iter().all(|own| own.argument().is_none_or(|of| of.names().is_empty()))
            && sum.fraction().is_some_and(|own| own.divisors.is_empty());
    let parts = match is_polynomial {
        true => Vec::from_iter(sum.coefficients(|_| true)),
        false => vec![sum.split_monomial(|_| true)],
    };
    let term = |(powers, exact): (Monomial, Exact)| Term {
        powers: powers.times(graded),
        root: group[0].root.clone(),
        amplitudes: group[0].amplitudes.clone(),
        forcing: group[0].forcing.clone(),
        coefficient: Coefficient::Exact(exact),
    };
    parts.into_iter().map(term).collect()
}

/// Sorts terms, adds those with equal keys, and drops any that cancel.
pub(crate) fn merged(mut terms: Vec<Term>) -> Vec<Term> {
    terms.par_sort_by(|a, b| a.key().cmp(&b.key()));
    let mut start = 0;
    while start < terms.len() {
        let count = terms[start..].iter().take_while(|own| own.key() == terms[start].key()).count();
        if count > 1 {
            terms[start].coefficient = sum(&terms[start..start + count]);
            for term in &mut terms[start + 1..start + count] {
                term.coefficient = Coefficient::Exact(Exact::ZERO);
            }
        }
        start += count;
    }
    terms.retain(|term| !term.coefficient.vanishes());
    terms
}

fn sum(terms: &[Term]) -> Coefficient {
    let (mut exact, mut approximate, mut size) = (Total::default(), 0.0, 0.0_f64);
    for term in terms {
        match &term.coefficient {
            Coefficient::Exact(own) => exact.add(own),
            Coefficient::Approximate(own) => {
                approximate += own;
                size = size.max(own.abs());
            }
        }
    }
    let exact = exact.finish();
    if size == 0.0 {
        return Coefficient::Exact(exact);
    }
    // No double can stand for a function, so there the double is taken at its word.
    if let (false, Ok(dyadic)) = (exact.names().is_empty(), Rational::try_from(approximate)) {
        return Coefficient::Exact(exact + Exact::from(dyadic));
    }
    let total = approximate + exact.to_f64();
    Coefficient::Approximate(if total.abs() < ROUNDING * size { 0.0 } else { total })
}
