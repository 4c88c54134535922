//! The reduced basis, in which a chain is a power of one convolution.

use slowfold_series::Rational;

use crate::{Combination, Core, Label, Noise, Rates, collect};

/// How chains of convolutions are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Basis {
    /// Chains stay as they were built.
    #[default]
    Ordered,
    /// Partial fractions leave only powers of a single convolution.
    Reduced,
}

impl Rates {
    /// `H_label` of a product that is written in `basis`, in that basis.
    pub fn convolve(&self, basis: Basis, label: Label, noise: &Noise) -> Combination {
        let mut terms = Vec::new();
        let (mut inner, mut weight) = (noise.clone(), Rational::ONE);
        // H_k H_l X = (H_k X − H_l X)/(β_l − β_k), until X is no convolution or l = k.
        while let Some((other, peeled)) = outermost_unlike(basis, label, &inner) {
            weight /= self.get(other) - self.get(label);
            terms.push((std::mem::replace(&mut inner, peeled), -&weight));
        }
        terms.push((inner.convolved(label), weight));
        terms
    }

    /// Any product in the reduced basis.
    pub fn reduce(&self, noise: &Noise) -> Combination {
        noise.factors().fold(vec![(Noise::one(), Rational::ONE)], |product, factor| {
            let core = match factor.core() {
                Core::White(source) => vec![(Noise::white(source), Rational::ONE)],
                Core::Product(inner) => self.reduce(&inner),
            };
            let reduced = factor.chain().iter().rev().fold(core, |inner, &label| {
                collect(inner.iter().flat_map(|(noise, weight)| {
                    let terms = self.convolve(Basis::Reduced, label, noise).into_iter();
                    terms.map(move |(term, share)| (term, share * weight))
                }))
            });
            collect(product.iter().flat_map(|(left, a)| {
                reduced.iter().map(move |(right, b)| (left.times(right), a * b))
            }))
        })
    }
}

/// If partial fractions apply to `H_label noise`: the next label in, and what it acts on.
fn outermost_unlike(basis: Basis, label: Label, noise: &Noise) -> Option<(Label, Noise)> {
    let mut factors = noise.factors();
    let (Basis::Reduced, Some(only), None) = (basis, factors.next(), factors.next()) else {
        return None;
    };
    let other = *only.chain().first().filter(|&&other| other != label)?;
    Some((other, only.peeled()))
}
