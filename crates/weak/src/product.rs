//! The noisy terms of a strong model, taken apart.

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexSet;
use rayon::prelude::*;
use slowfold_model::{
    Amplitudes, Coefficient, Forcing, Model, ModelKind, Places, Role, Setting, Term, TermView,
    Terms,
};
use slowfold_noise::{Core, Label, Noise, Source};
use slowfold_problem::NoiseKind;
use slowfold_series::{Budget, Exact, Monomial};

use crate::chain::{Chain, Speeds};
use crate::error::WeakError;
use crate::order::covered;
use crate::unit::{Weight, with_root};

/// The name and mode of a white noise, in whichever element.
pub(crate) type Family = (u16, u16);

/// What a random factor is made of, apart from its elements and its convolutions. Factors with
/// different makes are independent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Make {
    pub white: Family,
    /// None for a white noise on its own.
    pub convolved: Option<Family>,
}

impl Make {
    /// The variance of the white noise that such a factor acts as, if its kernel has norm one in
    /// the units of the rates. Its symbols are the same for all makes with as many noises.
    pub fn variance(self, setting: &Setting) -> Weight {
        let white = Weight::new(&setting.variance(self.white.1));
        let Some((_, mode)) = self.convolved else { return white };
        white.times(&Weight::new(&setting.variance(mode))).times(&Weight::of_time(setting, 1))
    }
}

/// All of a new noise's term but its coefficient and the noise's name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    /// Counts the model's time derivatives, those near the ends included.
    pub sum: usize,
    /// These two hold the symbols of the noise's size.
    pub powers: Monomial,
    pub root: Monomial,
    pub amplitudes: Amplitudes,
    pub at: Places,
}

pub(crate) type Slots = IndexSet<Slot, DefaultHashBuilder>;

impl Slot {
    pub fn term(&self, index: usize, coefficient: Coefficient) -> Term {
        let Self { powers, root, amplitudes, at, .. } = self.clone();
        Term { powers, root, amplitudes, forcing: Forcing::Emergent { index, at }, coefficient }
    }
}

/// A term `φ · H_chain φ`, or one with the first noise alone.
pub(crate) struct Product<'a> {
    pub make: Make,
    /// An index into [`Products::slots`].
    pub slot: usize,
    /// With the fastest convolution innermost.
    pub chain: Chain,
    pub term: TermView<'a>,
}

/// The terms of some sums that hold just so many noises.
pub(crate) struct Products<'a> {
    /// Sorted by make.
    pub all: Vec<Product<'a>>,
    pub slots: Slots,
}

/// A strong model that the weak rules cover, in independent noises.
pub(crate) fn prepare(model: &Model, budget: &Budget) -> Result<Model, WeakError> {
    if model.setting.kind != ModelKind::Strong {
        return Err(WeakError::NotStrong);
    }
    covered(model, budget)
}

/// The terms of each time derivative that hold just so many of the equation's noises.
pub(crate) fn of_degree(model: &Model, degree: usize) -> Vec<Terms> {
    let is_wanted =
        |term: &TermView| term.forcing.noise().is_some_and(|own| own.degree() == degree);
    let rates = model.sums().filter(|(role, _)| *role == Role::Rate);
    rates.map(|(_, terms)| terms.filter(is_wanted)).collect()
}

/// A model with more terms in each time derivative.
pub(crate) fn with_more(
    model: &Model,
    more: Vec<Vec<Term>>,
    budget: &Budget,
) -> Result<Model, WeakError> {
    let mut more = more.into_iter();
    model.map_sums(|role, terms| {
        budget.check()?;
        let Some(mut own) = (role == Role::Rate).then(|| more.next()).flatten() else {
            return Ok(terms.clone());
        };
        own.extend(terms.iter());
        Ok(model.setting.collect(own).checked()?)
    })
}

/// The bare white noise of a product, and the one that is convolved, with its chain.
fn split(noise: &Noise) -> Option<(Source, Option<Source>, &[Label])> {
    let mut factors = noise.factors().map(|factor| (factor.chain(), factor.core()));
    match (factors.next()?, factors.next(), factors.next()) {
        (([], Core::White(white)), None, _) => Some((white, None, &[])),
        (([], Core::White(white)), Some((chain @ [_, ..], Core::White(other))), None) => {
            Some((white, Some(other), chain))
        }
        _ => None,
    }
}

impl<'a> Products<'a> {
    /// Takes apart sums whose terms all hold one noise, or all hold two.
    pub fn new(
        setting: &Setting,
        speeds: &Speeds,
        sums: &'a [Terms],
        budget: &Budget,
    ) -> Result<Self, WeakError> {
        let mut all = Vec::with_capacity(sums.iter().map(Terms::len).sum());
        let mut slots = Slots::default();
        for (sum, terms) in sums.iter().enumerate() {
            for run in terms.runs() {
                let mut known = HashMap::new();
                for term in run.map(|at| terms.view(at)) {
                    budget.check()?;
                    let (make, at, chain) = take_apart(setting, term.forcing)?;
                    let slot =
                        known.entry((chain.len(), term.amplitudes, at)).or_insert_with_key(|key| {
                            let time = Weight::of_time(setting, chain.len().saturating_sub(1));
                            let powers = term.powers.times(&time.symbols);
                            let (powers, root) =
                                with_root(&powers, term.root, &make.variance(setting).symbols);
                            let slot = Slot {
                                sum,
                                powers,
                                root,
                                amplitudes: key.1.into(),
                                at: key.2.clone(),
                            };
                            is_kept(setting, &slot).then(|| slots.insert_full(slot).0)
                        });
                    all.extend(slot.map(|slot| Product {
                        make,
                        slot,
                        chain: speeds.sorted(chain),
                        term,
                    }));
                }
            }
        }
        all.par_sort_by_key(|product| product.make);
        Ok(Self { all, slots })
    }

    /// The products of each make.
    pub fn by_make(&self) -> Vec<&[Product<'a>]> {
        self.all.chunk_by(|a, b| a.make == b.make).collect()
    }
}

/// Where the rates are fast, a new noise is smaller than the drift that comes with it.
fn is_kept(setting: &Setting, slot: &Slot) -> bool {
    setting.fast_time().is_none()
        || setting.merged_order().is_some()
        || setting.keeps(&slot.term(0, Coefficient::Exact(Exact::ONE)).view(), true)
}

/// A random factor's make, the places of a new noise in its stead, and its chain.
fn take_apart<'a>(
    setting: &Setting,
    forcing: &'a Forcing,
) -> Result<(Make, Places, &'a [Label]), WeakError> {
    let grows = |noise: &Noise| noise.labels().any(|label| setting.rates.filter(label).1.grows);
    if forcing.noise().is_some_and(grows) {
        return Err(WeakError::NoCovariance);
    }
    let (white, convolved, chain) = (forcing.noise().and_then(split))
        .ok_or(WeakError::Malformed("a noisy term has not just one bare white noise"))?;
    // The signs of two alternating noises cancel, so all elements share their product.
    let is_shared = !setting.layout.has_elements()
        || setting.noise == NoiseKind::Alternating && convolved.is_some();
    let at = [white].into_iter().chain(convolved).filter(|_| !is_shared).map(|source| source.at);
    let family = |source: Source| (source.name, source.mode);
    Ok((Make { white: family(white), convolved: convolved.map(family) }, at.collect(), chain))
}
