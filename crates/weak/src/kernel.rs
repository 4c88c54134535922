//! The kernels that a weak model expands its chains in, and the correlations that it keeps.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use slowfold_model::{Covariance, Setting};
use slowfold_noise::{Basis, Kernels, Label, Offset, Rates};
use slowfold_series::{Budget, Exact, Stopped, Total};

use crate::chain::{Chain, Speeds};
use crate::error::WeakError;
use crate::product::{Batch, Product, split};
use crate::unit::Weight;

const PUBLISHED_NOTE: &str = "The published rules treat some correlated new noises as \
    independent here; exact covariance gives other noise terms.";
const EXACT_NOTE: &str = "Exact covariance keeps correlations between new noises that the \
    published rules ignore here, so the noise terms differ from theirs.";
const FILTER_NOTE: &str = "The published rules cover single real rates only, so each pair of \
    noises that meets coupled fast modes has its exact covariance.";

/// One orthogonal kernel of one make, with its weight in each slot.
pub(crate) struct Component {
    /// The chain that Gram–Schmidt made the kernel from.
    pub chain: Chain,
    /// One over the kernel's squared norm.
    pub inverse_norm: Exact,
    /// By rising slot, with no zero.
    pub weights: Vec<(usize, Exact)>,
}

/// The chain and the inverse norm of a kernel.
type Named = (Chain, Exact);

fn are_plain<'a>(rates: &Rates, chains: impl IntoIterator<Item = &'a [Label]>) -> bool {
    rates.are_plain() || chains.into_iter().flatten().all(|&label| rates.rate(label).is_some())
}

/// The published rules orthogonalise along each plain chain by itself. This gives the chain that
/// each kernel is made from, and its weight.
pub(crate) fn along_itself(rates: &Rates, chain: &[Label]) -> impl Iterator<Item = (Chain, Exact)> {
    let names = (0..chain.len()).rev().map(|outermost| chain[outermost..].into());
    names.zip(rates.components(chain, &inside_out(chain)))
}

/// One over the squared norm of the kernel that is made from a plain chain.
pub(crate) fn inverse_norm(rates: &Rates, chain: &[Label]) -> Exact {
    let rate = chain.first().and_then(|&outermost| rates.rate(outermost));
    rate.map_or(Exact::ONE, |rate| rate * Exact::from(2))
}

/// Expands the chains of one make.
struct Expander<'a> {
    rates: &'a Rates,
    rules: Covariance,
    /// One chain that holds all the others, where exact covariance needs it.
    whole: Chain,
    /// Its kernels, unless all its filters are plain.
    general: Option<Kernels<'a>>,
}

fn inside_out(chain: &[Label]) -> Chain {
    chain.iter().rev().copied().collect()
}

impl Expander<'_> {
    /// Exact covariance orthogonalises along the whole. That gives the same kernels as taking `H_k`,
    /// `H_{k,k}`, … for each rate in turn, which are shorter to name.
    fn expand(&self, chain: &Chain, budget: &Budget) -> Result<Vec<(Named, Exact)>, Stopped> {
        let Self { rates, whole, .. } = self;
        let repeats = |outermost: usize| -> Chain {
            whole[outermost..].iter().copied().take_while(|&k| k == whole[outermost]).collect()
        };
        let plain = |(name, weight): (Chain, Exact)| {
            let inverse_norm = inverse_norm(rates, &name);
            ((name, inverse_norm), weight)
        };
        Ok(match (&self.general, self.rules) {
            _ if chain.is_empty() => vec![((Chain::new(), Exact::ONE), Exact::ONE)],
            (Some(kernels), _) => {
                let names = (0..whole.len()).rev().map(repeats).flat_map(|name| {
                    let labels = (name[0]..).take(rates.filter(name[0]).1.degree());
                    labels.map(move |own| {
                        Chain::from_iter([own].into_iter().chain(name[1..].to_vec()))
                    })
                });
                names.zip(kernels.inverse_norms()).zip(kernels.components(chain, budget)?).collect()
            }
            (None, Covariance::Published) => along_itself(rates, chain).map(plain).collect(),
            (None, Covariance::Exact) => {
                let names = (0..whole.len()).rev().map(repeats);
                names.zip(rates.components(chain, &inside_out(whole))).map(plain).collect()
            }
        })
    }
}

/// The components of the products of one make, in the order in which they are made.
pub(crate) fn components(
    setting: &Setting,
    speeds: &Speeds,
    rules: Covariance,
    products: &[Product],
    budget: &Budget,
) -> Result<Vec<Component>, WeakError> {
    let rates = &setting.rates;
    let is_plain = are_plain(rates, products.iter().map(|product| &product.chain[..]));
    let whole = match !is_plain || rules == Covariance::Exact {
        true => speeds.union(rates, products.iter().map(|product| &product.chain)),
        false => Chain::new(),
    };
    let general = match is_plain {
        true => None,
        false => {
            Some(Kernels::new(rates, &inside_out(&whole), budget)?.ok_or(WeakError::NoCovariance)?)
        }
    };
    let expander = Expander { rates, rules, whole, general };

    let mut by_chain = Vec::from_iter(products);
    by_chain.sort_by_key(|product| &product.chain);
    let mut sums: HashMap<Chain, (Exact, BTreeMap<usize, Total>)> = HashMap::new();
    for alike in by_chain.chunk_by(|a, b| a.chain == b.chain) {
        let chain = &alike[0].chain;
        // The slots hold the symbols of this.
        let time = Weight::of_time(setting, chain.len().saturating_sub(1)).number;
        for ((name, inverse_norm), weight) in expander.expand(chain, budget)? {
            budget.check()?;
            let (_, slots) = sums.entry(name).or_insert((inverse_norm, BTreeMap::new()));
            let weight = weight * &time;
            for product in alike.iter().filter(|_| !weight.is_zero()) {
                slots.entry(product.slot).or_default().add_product(&product.coefficient, &weight);
            }
        }
    }
    let mut components = Vec::new();
    for (chain, (inverse_norm, slots)) in sums {
        budget.check()?;
        let weights = slots.into_iter().map(|(slot, total)| (slot, total.finish()));
        let weights = Vec::from_iter(weights.filter(|(_, weight)| !weight.is_zero()));
        if !weights.iter().all(|(_, weight)| weight.is_defined()) {
            return Err(Stopped::Swell.into());
        }
        components.extend((!weights.is_empty()).then_some(Component {
            chain,
            inverse_norm,
            weights,
        }));
    }
    components.sort_by_cached_key(|component| speeds.precedence(&component.chain));
    Ok(components)
}

/// Each product of a batch in shift form: how far apart its two noises are, and its chain.
fn chains(batch: &Batch) -> impl Iterator<Item = (Option<Offset>, &[Label])> {
    let parts =
        batch.sums.iter().flat_map(|(_, terms)| terms.views()).flat_map(|own| split(own.forcing));
    parts.map(|(white, other, chain)| (other.map(|own| own.at.offset() - white.at.offset()), chain))
}

/// Whether the chains on each pair of noises are all inner parts of the longest. Some element sees
/// a pair at any offsets that are as far apart.
fn are_nested(batch: &Batch, speeds: &Speeds) -> bool {
    let mut longest: HashMap<Option<Offset>, Chain> = HashMap::new();
    chains(batch).all(|(apart, chain)| {
        let chain = speeds.sorted(chain);
        let known = longest.entry(apart).or_default();
        if chain.ends_with(known) {
            known.clone_from(&chain);
        }
        known.ends_with(&chain)
    })
}

/// What the reader should know of the rules. The two agree where chains are nested.
pub(crate) fn notes(
    setting: &Setting,
    speeds: &Speeds,
    rules: Covariance,
    batches: &[Batch],
) -> Result<Vec<String>, WeakError> {
    let (plain, general): (Vec<_>, Vec<_>) = batches
        .iter()
        .partition(|own| are_plain(&setting.rates, chains(own).map(|(_, chain)| chain)));
    let difference = match (rules, setting.basis) {
        _ if plain.into_iter().all(|own| are_nested(own, speeds)) => None,
        (Covariance::Exact, _) => Some(EXACT_NOTE),
        (Covariance::Published, Basis::Ordered) => Some(PUBLISHED_NOTE),
        (Covariance::Published, Basis::Reduced) => return Err(WeakError::PublishedRulesNeedChains),
    };
    let filters = (rules == Covariance::Published && !general.is_empty()).then_some(FILTER_NOTE);
    Ok(difference.into_iter().chain(filters).map(str::to_owned).collect())
}

/// Whether a model's note is about its covariance.
pub(crate) fn is_note(note: &str) -> bool {
    [PUBLISHED_NOTE, EXACT_NOTE, FILTER_NOTE].contains(&note)
}
