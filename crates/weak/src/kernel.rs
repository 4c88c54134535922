//! Which correlations between the kernels of chains a weak model keeps.

use hashbrown::HashMap;
use slowfold_model::{Covariance, Setting};
use slowfold_noise::{Basis, Label, Rates};
use slowfold_series::Rational;
use smallvec::SmallVec;

use crate::WeakError;
use crate::product::Product;

/// Convolutions, outermost first.
pub(crate) type Chain = SmallVec<[Label; 8]>;

const PUBLISHED_NOTE: &str = "The published rules treat some correlated new noises as \
                              independent here; exact covariance gives other noise terms.";
const EXACT_NOTE: &str = "Exact covariance keeps correlations between new noises that the \
                          published rules ignore here, so the noise terms differ from theirs.";

/// The same convolutions with the fastest innermost.
pub(crate) fn fastest_innermost(rates: &Rates, chain: &[Label]) -> Chain {
    let mut sorted = Chain::from_slice(chain);
    sorted.sort_unstable_by_key(|&label| rates.get(label));
    sorted
}

/// The covariance that the rules give to two sorted chains on one pair of unit noises.
pub(crate) fn covariance(rates: &Rates, rules: Covariance, a: &[Label], b: &[Label]) -> Rational {
    if rules == Covariance::Exact {
        return rates.inner_product(a, b);
    }
    // The published rules give two chains the same new noises only as far out as they agree.
    let from_inside = a.iter().rev().zip(b.iter().rev());
    let shared: Chain = from_inside.map_while(|(&k, &l)| (k == l).then_some(k)).collect();
    let parts = rates.components(a, &shared).into_iter().zip(rates.components(b, &shared));
    let twice = parts.zip(shared).map(|((x, y), label)| x * y / rates.get(label));
    twice.fold(Rational::ZERO, |sum, part| sum + part) / Rational::from(2)
}

/// The note, if the two rules differ on these products. They agree when the chains on each pair of
/// noises are all inner parts of the longest.
pub(crate) fn note(
    setting: &Setting,
    rules: Covariance,
    products: &[Product],
) -> Result<Option<String>, WeakError> {
    let mut longest: HashMap<_, &[Label]> = HashMap::new();
    let agree = products.iter().all(|Product { make, at, chain, .. }| {
        // Some element sees a pair of noises at any offsets that are as far apart.
        let apart = at.first().zip(at.last()).map(|(first, last)| last - first);
        let known = longest.entry((make, apart)).or_insert(chain);
        if chain.ends_with(known) {
            *known = chain;
        }
        known.ends_with(chain)
    });
    match (rules, setting.basis) {
        _ if agree => Ok(None),
        (Covariance::Exact, _) => Ok(Some(EXACT_NOTE.to_owned())),
        (Covariance::Published, Basis::Ordered) => Ok(Some(PUBLISHED_NOTE.to_owned())),
        (Covariance::Published, Basis::Reduced) => Err(WeakError::PublishedRulesNeedChains),
    }
}

/// Whether a model's note is about its covariance.
pub(crate) fn is_note(note: &str) -> bool {
    [PUBLISHED_NOTE, EXACT_NOTE].contains(&note)
}
