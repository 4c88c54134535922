//! The normal form of a sum of polynomial terms.

use std::collections::BTreeMap;

use slowfold_series::{Budget, Exact, Monomial, Order, Stopped};

use crate::core::is_clock;
use crate::problem::{Probe, Summand};

/// The noise, the probes, and the small parameters and clocks.
type Likeness = (Option<usize>, Vec<Probe>, Monomial);

/// A sum in the making, of terms whose coefficients hold constants alone.
pub(crate) struct LikeTerms<'a> {
    order: &'a Order,
    /// The constants among each term's symbols, with its coefficient.
    parts: BTreeMap<Likeness, Vec<(Monomial, Exact)>>,
}

impl<'a> LikeTerms<'a> {
    pub fn new(order: &'a Order) -> Self {
        Self { order, parts: BTreeMap::new() }
    }

    pub fn add(&mut self, Summand { coefficient, symbols, probes, noise }: Summand) {
        let is_constant = |name: &str| !self.order.is_small(name) && !is_clock(name);
        let has_constant = symbols.iter().any(|(name, _)| is_constant(name));
        let (likeness, constants) = match has_constant {
            true => (symbols.filter(|name| !is_constant(name)), symbols.filter(is_constant)),
            false => (symbols, Monomial::one()),
        };
        self.parts.entry((noise, probes, likeness)).or_default().push((constants, coefficient));
    }

    /// Like terms are added. If that gives a polynomial in the constants, each monomial is a term,
    /// and else there is one, with its monomial factor among its symbols.
    pub fn finish(self, budget: &Budget) -> Result<Vec<Summand>, Stopped> {
        let mut sum = Vec::new();
        for ((noise, probes, likeness), parts) in self.parts {
            budget.check()?;
            let terms = added(parts)?.into_iter().filter(|term| !term.1.is_zero());
            sum.extend(terms.map(|(constants, coefficient)| Summand {
                coefficient,
                symbols: if constants.is_one() {
                    likeness.clone()
                } else {
                    likeness.times(&constants)
                },
                probes: probes.clone(),
                noise,
            }));
        }
        Ok(sum)
    }
}

fn added(parts: Vec<(Monomial, Exact)>) -> Result<BTreeMap<Monomial, Exact>, Stopped> {
    if parts.iter().all(|part| part.1.pi_parts().is_some()) {
        let mut sums: BTreeMap<Monomial, Exact> = BTreeMap::new();
        for (constants, number) in parts {
            *sums.entry(constants).or_default() += &number;
        }
        return Ok(sums);
    }
    let sum: Exact = parts.iter().map(|(constants, rest)| Exact::from(constants) * rest).sum();
    if !sum.is_defined() {
        return Err(Stopped::Swell);
    }
    Ok(sum.monomials().unwrap_or_else(|| [sum.split_monomial(|_| true)].into()))
}
