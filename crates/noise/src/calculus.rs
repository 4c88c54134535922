//! Time derivatives, and integration by parts.

use slowfold_series::Rational;

use crate::{Combination, Noise, Rates, collect};

/// A noise product written as `secular + d/dt bounded`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ByParts {
    /// Products with a bare white noise, whose integrals wander.
    pub secular: Combination,
    /// Products without one.
    pub bounded: Combination,
}

impl Noise {
    /// This product with each factor in turn peeled of its outermost convolution.
    /// Panics if a factor is a bare white noise.
    pub fn peelings(&self) -> impl Iterator<Item = Noise> {
        self.factors().enumerate().map(|(index, factor)| {
            let others = self.factors().enumerate().filter(|&(other, _)| other != index);
            Noise::from_factors(others.map(|(_, other)| other).chain(factor.peeled().factors()))
        })
    }
}

impl Rates {
    /// The sum `r` of the factors' outermost rates, so that `dN/dt = −rN + Σ peelings`.
    pub fn decay(&self, noise: &Noise) -> Rational {
        let outermost = noise.factors().filter_map(|factor| factor.chain().first());
        outermost.fold(Rational::ZERO, |sum, &label| sum + self.get(label))
    }

    /// The time derivative. Panics if a factor is a bare white noise.
    pub fn derivative(&self, noise: &Noise) -> Combination {
        let peeled = noise.peelings().map(|peeled| (peeled, Rational::ONE));
        collect(peeled.chain([(noise.clone(), -self.decay(noise))]))
    }

    /// The one way to write `noise` as `secular + d/dt bounded`. The empty product is secular.
    pub fn by_parts(&self, noise: &Noise) -> ByParts {
        let (mut secular, mut bounded) = (Vec::new(), Vec::new());
        // Each round takes one convolution off, so like products meet in the same round.
        let mut round = vec![(noise.clone(), Rational::ONE)];
        while !round.is_empty() {
            let mut next = Vec::new();
            for (product, weight) in round {
                if product.has_white() || product.is_one() {
                    secular.push((product, weight));
                    continue;
                }
                let share = weight / self.decay(&product);
                next.extend(product.peelings().map(|peeled| (peeled, share.clone())));
                bounded.push((product, -share));
            }
            round = collect(next);
        }
        ByParts { secular: collect(secular), bounded: collect(bounded) }
    }
}
