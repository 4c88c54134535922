//! Linear changes of the white noises.

use slowfold_series::Exact;

use crate::product::{Core, Noise, Source};
use crate::rates::{Combination, collect};

impl Noise {
    /// This product multiplied out, with each white noise replaced by a weighted sum of others.
    pub fn substitute(&self, change: &impl Fn(Source) -> Vec<(Source, Exact)>) -> Combination {
        self.factors().fold(vec![(Self::one(), Exact::ONE)], |product, factor| {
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
