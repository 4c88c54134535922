//! Chains of convolutions, in order of speed.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use slowfold_noise::{Label, Rates};
use smallvec::SmallVec;

/// Convolutions, outermost first.
pub(crate) type Chain = SmallVec<[Label; 8]>;

/// For each label, how many are slower.
pub(crate) struct Speeds(Vec<usize>);

impl Speeds {
    /// A filter's speed is the mean of its rates, with every name in them taken to be one.
    pub fn new(rates: &Rates) -> Self {
        let mut labels = Vec::from_iter((0..rates.label_count()).map(|label| label as Label));
        labels.sort_by_cached_key(|&label| {
            let (first, filter) = rates.filter(label);
            let sum = filter.polynomial.coefficient(filter.degree() - 1);
            // Doubles that are not negative sort as their bits do.
            let mean = (sum.eval(&|_| 1.0) / filter.degree() as f64).max(0.0).abs();
            (mean.to_bits(), sum.as_rational().cloned(), first, Reverse(label))
        });
        let mut ranks = vec![0; labels.len()];
        labels.into_iter().enumerate().for_each(|(rank, label)| ranks[usize::from(label)] = rank);
        Self(ranks)
    }

    /// The same convolutions with the fastest innermost.
    pub fn sorted(&self, chain: &[Label]) -> Chain {
        let mut sorted = Chain::from_slice(chain);
        sorted.sort_unstable_by_key(|&label| self.0[usize::from(label)]);
        sorted
    }

    /// Sorts chains from their inner ends, the fastest first.
    pub fn precedence(&self, chain: &[Label]) -> SmallVec<[Reverse<usize>; 4]> {
        chain.iter().rev().map(|&label| Reverse(self.0[usize::from(label)])).collect()
    }

    /// Every filter of some sorted chains, as often as any one has it, with the fastest innermost.
    pub fn union<'a>(&self, rates: &Rates, chains: impl Iterator<Item = &'a Chain>) -> Chain {
        let first = |label: &Label| rates.filter(*label).0;
        let mut counts: BTreeMap<Label, usize> = BTreeMap::new();
        for run in chains.flat_map(|chain| chain.chunk_by(|a, b| first(a) == first(b))) {
            let count = counts.entry(first(&run[0])).or_default();
            *count = run.len().max(*count);
        }
        self.sorted(&Chain::from_iter(
            counts.into_iter().flat_map(|(k, n)| std::iter::repeat_n(k, n)),
        ))
    }
}
