//! The kernels that a weak model expands its chains in, and the correlations that it keeps.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use slowfold_model::{Covariance, Setting};
use slowfold_noise::{Basis, Kernels, Label, Noise, Offset, Place, Rates, Source};
use slowfold_series::{Budget, Exact, Stopped, Total};

use crate::chain::{Chain, Speeds};
use crate::error::WeakError;
use crate::product::{Product, Products};
use crate::unit::{Weight, exact};

const PUBLISHED_NOTE: &str = "The published rules treat some correlated new noises as \
    independent here; exact covariance gives other noise terms.";
const EXACT_NOTE: &str = "Exact covariance keeps correlations between new noises that the \
    published rules ignore here, so the noise terms differ from theirs.";
const FILTER_NOTE: &str = "The published rules cover single real rates only, so each pair of \
    noises that meets coupled fast modes has its exact covariance.";

/// What chains are written as sums of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Expansion {
    /// Kernels that the rules take to be orthogonal.
    Orthogonal(Covariance),
    /// Powers of single plain convolutions. They are correlated, but their weights are short.
    Powers,
}

/// One kernel of one make, with its weight in each slot.
pub(crate) struct Component {
    /// The chain that the kernel is, or that Gram–Schmidt made it from.
    pub chain: Chain,
    /// One over the kernel's squared norm, if it is an orthogonal one.
    pub inverse_norm: Exact,
    /// By rising slot, with no zero.
    pub weights: Vec<(usize, Exact)>,
}

/// The chain and the inverse norm of a kernel.
type Named = (Chain, Exact);

fn are_plain(rates: &Rates, products: &[Product]) -> bool {
    rates.are_plain()
        || products.iter().flat_map(|own| &own.chain).all(|&k| rates.rate(k).is_some())
}

/// Expands the chains of one make.
struct Expander<'a> {
    rates: &'a Rates,
    expansion: Expansion,
    /// One chain that holds all the others, where exact covariance needs it.
    whole: Chain,
    /// Its kernels, unless all its filters are plain.
    general: Option<Kernels<'a>>,
}

fn inside_out(chain: &[Label]) -> Chain {
    chain.iter().rev().copied().collect()
}

impl Expander<'_> {
    /// The published rules orthogonalise along each chain by itself. Exact covariance does so along
    /// the whole. That gives the same kernels as taking `H_k`, `H_{k,k}`, … for each rate in turn,
    /// which are shorter to name.
    fn expand(&self, chain: &Chain, budget: &Budget) -> Result<Vec<(Named, Exact)>, Stopped> {
        let Self { rates, whole, .. } = self;
        let repeats = |outermost: usize| -> Chain {
            whole[outermost..].iter().copied().take_while(|&k| k == whole[outermost]).collect()
        };
        let plain = |name: Chain| {
            let twice = rates.rate(name[0]).map_or(Exact::ZERO, |rate| rate * Exact::from(2));
            (name, twice)
        };
        Ok(match (&self.general, self.expansion) {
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
            (None, Expansion::Orthogonal(Covariance::Published)) => {
                let names = (0..chain.len()).rev().map(|outermost| chain[outermost..].into());
                names.map(plain).zip(rates.components(chain, &inside_out(chain))).collect()
            }
            (None, Expansion::Orthogonal(Covariance::Exact)) => {
                let names = (0..whole.len()).rev().map(repeats);
                names.map(plain).zip(rates.components(chain, &inside_out(whole))).collect()
            }
            (None, Expansion::Powers) => {
                let powers = rates.reduce(&Noise::white(Source::default()).chained(chain));
                let named =
                    |(power, weight): (Noise, _)| ((power.labels().collect(), Exact::ONE), weight);
                powers.into_iter().map(named).collect()
            }
        })
    }
}

/// The components of the products of one make, in the order in which they are made.
pub(crate) fn components(
    setting: &Setting,
    speeds: &Speeds,
    expansion: Expansion,
    products: &[Product],
    budget: &Budget,
) -> Result<Vec<Component>, WeakError> {
    let rates = &setting.rates;
    let is_plain = are_plain(rates, products);
    let whole = match !is_plain || expansion == Expansion::Orthogonal(Covariance::Exact) {
        true => speeds.union(rates, products.iter().map(|product| &product.chain)),
        false => Chain::new(),
    };
    let general = match is_plain {
        true => None,
        false => {
            Some(Kernels::new(rates, &inside_out(&whole), budget)?.ok_or(WeakError::NoCovariance)?)
        }
    };
    let expander = Expander { rates, expansion, whole, general };

    let mut by_chain = Vec::from_iter(products);
    by_chain.sort_by_key(|product| &product.chain);
    let mut sums: HashMap<Chain, (Exact, BTreeMap<usize, Total>)> = HashMap::new();
    for alike in by_chain.chunk_by(|a, b| a.chain == b.chain) {
        let chain = &alike[0].chain;
        // The slots hold the symbols of this.
        let time = Weight::of_time(setting, chain.len().saturating_sub(1)).number;
        let coefficients: Vec<Exact> =
            alike.iter().map(|own| exact(&own.term)).collect::<Result<_, _>>()?;
        for ((name, inverse_norm), weight) in expander.expand(chain, budget)? {
            budget.check()?;
            let (_, slots) = sums.entry(name).or_insert((inverse_norm, BTreeMap::new()));
            let weight = weight * &time;
            for (product, coefficient) in
                alike.iter().zip(&coefficients).filter(|_| !weight.is_zero())
            {
                slots.entry(product.slot).or_default().add_product(coefficient, &weight);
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

/// Whether the chains on each pair of noises are all inner parts of the longest.
fn are_nested(products: &[Product]) -> bool {
    let mut longest: HashMap<Option<Offset>, &[Label]> = HashMap::new();
    products.iter().all(|Product { chain, term, .. }| {
        // Some element sees a pair of noises at any offsets that are as far apart.
        let apart = match term.forcing.places()[..] {
            [Place::Shift(first), Place::Shift(last)] => Some(last - first),
            _ => None,
        };
        let known = longest.entry(apart).or_insert(chain);
        if chain.ends_with(known) {
            *known = chain;
        }
        known.ends_with(chain)
    })
}

/// What the reader should know of the rules, given the products in shift form. The two rules
/// agree where chains are nested.
pub(crate) fn notes(
    setting: &Setting,
    rules: Covariance,
    products: &Products,
) -> Result<Vec<String>, WeakError> {
    let (plain, general): (Vec<_>, Vec<_>) =
        products.by_make().into_iter().partition(|own| are_plain(&setting.rates, own));
    let difference = match (rules, setting.basis) {
        _ if plain.into_iter().all(are_nested) => None,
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
