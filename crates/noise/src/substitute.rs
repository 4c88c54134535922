//! Linear changes of the white noises.

use slowfold_series::Rational;

use crate::{Combination, Core, Noise, Source, collect};

impl Noise {
    /// This product multiplied out, with each white noise replaced by a weighted sum of others.
    pub fn substitute(&self, change: &impl Fn(Source) -> Vec<(Source, Rational)>) -> Combination {
        self.factors().fold(vec![(Self::one(), Rational::ONE)], |product, factor| {
            let cores = match factor.core() {
                Core::White(source) => {
                    change(source).into_iter().map(|(new, w)| (Self::white(new), w)).collect()
                }
                Core::Product(inner) => inner.substitute(change),
            };
            collect(cores.iter().flat_map(|(core, a)| {
                let chained = core.chained(factor.chain());
                product.iter().map(move |(others, b)| (others.times(&chained), a * b))
            }))
        })
    }
}
