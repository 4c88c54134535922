//! The reduced basis, in which a chain is a power of one filter.

use slowfold_series::{Exact, Univariate};

use crate::product::{Core, Label, Noise};
use crate::rates::{Combination, Rates, apply, collect};

/// How chains of convolutions are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Basis {
    /// Chains stay as they were built.
    #[default]
    Ordered,
    /// Partial fractions leave only powers of a single filter, with any derivative outermost.
    Reduced,
}

/// The `u` with `u·value = 1` modulo `modulus`, if the two have no common root.
fn inverse_modulo(value: &Univariate, modulus: &Univariate) -> Option<Univariate> {
    let mut earlier = (modulus.clone(), Univariate::default());
    let mut later = (value.divided(modulus).1, Univariate::power(0));
    while later.0.degree() > 0 {
        let (quotient, remainder) = earlier.0.divided(&later.0);
        let multiple = earlier.1.plus(&Exact::from(-1), &quotient.times(&later.1));
        earlier = std::mem::replace(&mut later, (remainder, multiple));
    }
    let scale = later.0.leading().inverse();
    scale.is_defined().then(|| later.1.map(|own| own * &scale))
}

impl Rates {
    /// `H_label` of a product that is written in `basis`, in that basis.
    pub fn convolve(&self, basis: Basis, label: Label, noise: &Noise) -> Combination {
        let mut factors = noise.factors();
        let rewritten = match (basis, factors.next(), factors.next()) {
            (Basis::Reduced, Some(only), None) => only
                .chain()
                .first()
                .and_then(|&next| self.partial_fractions(label, next, &only.peeled())),
            _ => None,
        };
        rewritten.unwrap_or_else(|| vec![(noise.convolved(label), Exact::ONE)])
    }

    /// `H_outer H_next inner` in the reduced basis, unless it is in it as it stands.
    fn partial_fractions(&self, outer: Label, next: Label, inner: &Noise) -> Option<Combination> {
        let ((first, own), (next_first, other)) = (self.filter(outer), self.filter(next));
        let (p, q) = (&own.polynomial, &other.polynomial);
        if next == first {
            return None;
        }
        if let (Some(own), Some(other)) = (self.rate(outer), self.rate(next)) {
            // H_k H_l X = (H_k X − H_l X)/(β_l − β_k).
            let weight = Some((other - own).inverse()).filter(Exact::is_defined)?;
            let mut terms = self.convolve(Basis::Reduced, outer, inner);
            terms.iter_mut().for_each(|term| term.1 = &term.1 * &weight);
            terms.push((inner.convolved(next), -weight));
            return Some(terms);
        }
        let through = |label: Label, numerator: &Univariate, input: Noise| {
            let parts = self.response(label, numerator).into_iter().flat_map(|(label, weight)| {
                apply(&vec![(input.clone(), weight)], |own| {
                    self.convolve(Basis::Reduced, label, own)
                })
            });
            Vec::from_iter(parts)
        };
        let numerator = Univariate::power(usize::from(outer - first + next - next_first));
        let parts = if first == next_first {
            let (over_p, over_square) = numerator.divided(p);
            [
                through(first, &over_p, inner.clone()),
                through(first, &over_square, inner.convolved(first)),
            ]
        } else {
            let over_p = numerator.times(&inverse_modulo(q, p)?).divided(p).1;
            let over_q = numerator.plus(&Exact::from(-1), &over_p.times(q)).divided(p).0;
            [through(first, &over_p, inner.clone()), through(next, &over_q, inner.clone())]
        };
        Some(collect(parts.concat()))
    }

    /// Any product in the reduced basis.
    pub fn reduce(&self, noise: &Noise) -> Combination {
        noise.factors().fold(vec![(Noise::one(), Exact::ONE)], |product, factor| {
            let core = match factor.core() {
                Core::White(source) => vec![(Noise::white(source), Exact::ONE)],
                Core::Product(inner) => self.reduce(&inner),
            };
            let reduced = factor.chain().iter().rev().fold(core, |inner, &label| {
                apply(&inner, |noise| self.convolve(Basis::Reduced, label, noise))
            });
            apply(&product, |left| {
                reduced.iter().map(|(right, b)| (left.times(right), b.clone())).collect()
            })
        })
    }
}
