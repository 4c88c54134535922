//! The noisy terms of a strong model, taken apart.

use std::collections::BTreeMap;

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
use crate::unit::{Weight, exact, with_root};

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

/// The terms of one make in each sum that has any, with that sum's index.
pub(crate) struct Batch {
    pub make: Make,
    pub sums: Vec<(usize, Terms)>,
}

/// A term `φ · H_chain φ`, or one with the first noise alone.
pub(crate) struct Product {
    /// An index into [`Products::slots`].
    pub slot: usize,
    /// With the fastest convolution innermost.
    pub chain: Chain,
    pub coefficient: Exact,
}

/// The terms of some sums that hold just so many noises.
pub(crate) struct Products {
    pub by_make: Vec<(Make, Vec<Product>)>,
    pub slots: Slots,
}

/// A strong model that the weak rules cover, in independent noises.
pub(crate) fn prepare(model: &Model, budget: &Budget) -> Result<Model, WeakError> {
    if model.setting.kind != ModelKind::Strong {
        return Err(WeakError::NotStrong);
    }
    covered(model, budget)
}

/// The terms of each time derivative that hold one of the equation's noises, and those with two.
pub(crate) fn by_degree(model: &Model) -> (Vec<Terms>, Vec<Terms>) {
    let split = |(_, terms): (Role, &Terms)| {
        let mut indices = [const { Vec::new() }; 3];
        for (index, term) in terms.views().enumerate() {
            let degree = term.forcing.noise().map_or(0, Noise::degree);
            indices.get_mut(degree).into_iter().for_each(|own| own.push(index));
        }
        let [_, linear, quadratic] = indices.map(|own| terms.select(own.into_iter()));
        (linear, quadratic)
    };
    model.sums().filter(|(role, _)| *role == Role::Rate).map(split).unzip()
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
pub(crate) fn split(forcing: &Forcing) -> Result<(Source, Option<Source>, &[Label]), WeakError> {
    let factors = forcing.noise().into_iter().flat_map(Noise::factors);
    let mut factors = factors.map(|factor| (factor.chain(), factor.core()));
    match (factors.next(), factors.next(), factors.next()) {
        (Some(([], Core::White(white))), None, _) => Ok((white, None, &[])),
        (Some(([], Core::White(white))), Some((chain @ [_, ..], Core::White(other))), None) => {
            Ok((white, Some(other), chain))
        }
        _ => Err(WeakError::Malformed("a noisy term has not just one bare white noise")),
    }
}

/// Sorts by make some sums whose terms all hold one noise, or all hold two.
pub(crate) fn batches(
    setting: &Setting,
    sums: &[Terms],
    budget: &Budget,
) -> Result<Vec<Batch>, WeakError> {
    let any_grows = setting.rates.filters().any(|(_, filter)| filter.grows);
    let grows = |noise: &Noise| {
        any_grows && noise.labels().any(|label| setting.rates.filter(label).1.grows)
    };
    let family = |source: Source| (source.name, source.mode);
    let mut all: BTreeMap<Make, Vec<(usize, Terms)>> = BTreeMap::new();
    for (sum, terms) in sums.iter().enumerate() {
        let mut indices: HashMap<Make, Vec<usize>> = HashMap::new();
        for (index, term) in terms.views().enumerate() {
            budget.check()?;
            if term.forcing.noise().is_some_and(grows) {
                return Err(WeakError::NoCovariance);
            }
            let (white, convolved, _) = split(term.forcing)?;
            let make = Make { white: family(white), convolved: convolved.map(family) };
            indices.entry(make).or_default().push(index);
        }
        for (make, own) in indices {
            all.entry(make).or_default().push((sum, terms.select(own.into_iter())));
        }
    }
    Ok(all.into_iter().map(|(make, sums)| Batch { make, sums }).collect())
}

impl Products {
    /// Takes some batches apart. A run goes into differences if its sum and first term pass a test.
    pub fn new(
        setting: &Setting,
        speeds: &Speeds,
        batches: &[Batch],
        in_differences: &(dyn Fn(usize, &TermView) -> bool + Sync),
        budget: &Budget,
    ) -> Result<Self, WeakError> {
        let take_apart = |Batch { make, sums }: &Batch| {
            let (mut slots, mut products) = (Slots::default(), Vec::new());
            for (sum, terms) in sums {
                for run in terms.runs() {
                    let run = match in_differences(*sum, &terms.view(run.start)) {
                        true => terms.differences(run, budget)?,
                        false => terms.select(run),
                    };
                    products.extend(of_run(
                        setting,
                        speeds,
                        (*make, *sum),
                        run,
                        &mut slots,
                        budget,
                    )?);
                }
            }
            products.shrink_to_fit();
            Ok((slots, products))
        };
        let parts: Vec<Result<_, WeakError>> = batches.par_iter().map(take_apart).collect();
        let (mut slots, mut by_make) = (Slots::default(), Vec::new());
        for (batch, part) in batches.iter().zip(parts) {
            let (own, mut products) = part?;
            let shared = Vec::from_iter(own.into_iter().map(|slot| slots.insert_full(slot).0));
            products.iter_mut().for_each(|product| product.slot = shared[product.slot]);
            by_make.extend((!products.is_empty()).then_some((batch.make, products)));
        }
        Ok(Self { by_make, slots })
    }
}

/// The products in one run of one make and sum.
fn of_run(
    setting: &Setting,
    speeds: &Speeds,
    (make, sum): (Make, usize),
    run: Terms,
    slots: &mut Slots,
    budget: &Budget,
) -> Result<Vec<Product>, WeakError> {
    // The signs of two alternating noises cancel, so all elements share their product.
    let is_shared = !setting.layout.has_elements()
        || setting.noise == NoiseKind::Alternating && make.convolved.is_some();
    let (mut monomials, mut known, mut products) = (HashMap::new(), HashMap::new(), Vec::new());
    for Term { powers, root, amplitudes, forcing, coefficient } in run.into_vec() {
        budget.check()?;
        let chain = speeds.sorted(split(&forcing)?.2);
        let at = if is_shared { Places::new() } else { forcing.places() };
        let slot = known.entry((chain.len(), amplitudes, at)).or_insert_with_key(|key| {
            let (powers, root) = monomials
                .entry(chain.len())
                .or_insert_with(|| {
                    let time = Weight::of_time(setting, chain.len().saturating_sub(1));
                    with_root(&powers.times(&time.symbols), &root, &make.variance(setting).symbols)
                })
                .clone();
            let slot = Slot { sum, powers, root, amplitudes: key.1.clone(), at: key.2.clone() };
            is_kept(setting, &slot).then(|| slots.insert_full(slot).0)
        });
        let coefficient = exact(coefficient)?;
        products.extend(slot.map(|slot| Product { slot, chain, coefficient }));
    }
    Ok(products)
}

/// Where the rates are fast, a new noise is smaller than the drift that comes with it.
fn is_kept(setting: &Setting, slot: &Slot) -> bool {
    setting.fast_time().is_none()
        || setting.merged_order().is_some()
        || setting.keeps(&slot.term(0, Coefficient::Exact(Exact::ONE)).view(), true)
}
