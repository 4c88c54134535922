//! Means of noise products: the drift of an evolution, and the mean of a manifold.

use rayon::prelude::*;
use slowfold_model::{Calculus, Forcing, Model, ModelKind, Role, Setting, Term, Terms};
use slowfold_noise::Noise;
use slowfold_series::{Budget, Exact};

use crate::error::WeakError;
use crate::kernel::is_note;
use crate::order::covered;
use crate::unit::Weight;

/// The noise-free terms of the weak model, in the calculus of `model`, which may be of any kind.
pub fn drift(model: &Model, budget: &Budget) -> Result<Model, WeakError> {
    let mut drift = mean_model(&covered(model, budget)?, ModelKind::Drift, budget)?;
    drift.setting.sources = model.setting.sources;
    drift.setting.notes.retain(|note| !is_note(note));
    Ok(drift)
}

/// The drift and the mean manifold of a model in independent noises, with at most two in a term.
pub(crate) fn mean_model(
    model: &Model,
    kind: ModelKind,
    budget: &Budget,
) -> Result<Model, WeakError> {
    let setting = &model.setting;
    let mut mean = model.map_sums(|role, terms| match (role, setting.calculus) {
        (Role::Rate, Calculus::Ito) => Ok(terms.filter(|term| term.forcing.is_none())),
        _ => mean_sum(setting, terms, budget),
    })?;
    mean.setting.kind = kind;
    mean.emergent.clear();
    Ok(mean)
}

/// The mean of a sum at fixed amplitudes, with products read in the Stratonovich sense.
pub(crate) fn mean_sum(
    setting: &Setting,
    terms: &Terms,
    budget: &Budget,
) -> Result<Terms, WeakError> {
    let (mut quiet, mut squares) = (Vec::new(), Vec::new());
    for (index, term) in terms.views().enumerate() {
        let Some(noise) = term.forcing.noise() else { continue };
        let mut sources = noise.sources();
        match [(); 3].map(|()| sources.next()) {
            [None, ..] => quiet.push(index),
            [Some(first), second, None] if second == Some(first) => {
                squares.push((noise, first.mode, index))
            }
            _ => {}
        }
    }
    let means = squares.par_chunk_by(|a, b| a.0 == b.0).map(|alike| {
        let (noise, mode, _) = alike[0];
        let Some(weight) = mean_of_square(setting, noise, mode, budget)? else {
            return Ok(Vec::new());
        };
        alike.iter().map(|own| weight.scale(&terms.view(own.2), Forcing::none())).collect()
    });
    let means: Vec<Result<Vec<Term>, WeakError>> = means.collect();
    let means: Vec<Vec<Term>> = means.into_iter().collect::<Result<_, _>>()?;
    let quiet = terms.select(quiet.into_iter());
    if means.iter().all(Vec::is_empty) {
        return Ok(quiet);
    }
    let means = setting.simplify(means.into_iter().flatten());
    Ok(setting.collect(quiet.iter().chain(means.iter())).checked()?)
}

/// The mean of a product that holds one noise twice, unless it is zero.
fn mean_of_square(
    setting: &Setting,
    noise: &Noise,
    mode: u16,
    budget: &Budget,
) -> Result<Option<Weight>, WeakError> {
    budget.check()?;
    let mean: Exact = setting.rates.mean(noise, budget)?.ok_or(WeakError::NoMean)?;
    let time = || Weight::of_time(setting, noise.convolutions() - 1);
    Ok((!mean.is_zero()).then(|| Weight::new(&(mean * setting.variance(mode))).times(&time())))
}
