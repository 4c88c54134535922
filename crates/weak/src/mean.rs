//! Means of noise products: the drift of an evolution, and the mean of a manifold.

use slowfold_model::{
    Calculus, Equation, Forcing, Manifold, Model, ModelKind, Setting, Term, collect_terms,
};
use slowfold_noise::{Core, Noise};
use slowfold_series::Rational;

use crate::WeakError;
use crate::fine::with_independent_noises;
use crate::order::check_model;
use crate::unit::{over_rates, scaled, times, variance};

/// The noise-free terms of the weak model, in the calculus of `model`, which may be of any kind.
pub fn drift(model: &Model) -> Result<Model, WeakError> {
    check_model(model)?;
    let mut drift = mean_model(&*with_independent_noises(model)?, ModelKind::Drift)?;
    drift.setting.sources = model.setting.sources;
    drift.setting.notes.retain(|note| !crate::kernel::is_note(note));
    Ok(drift)
}

/// The drift and the mean manifold of a model in independent noises, with at most two in a term.
pub(crate) fn mean_model(model: &Model, kind: ModelKind) -> Result<Model, WeakError> {
    let setting = &model.setting;
    let drift = |Equation { variable, terms }: &Equation| {
        let terms = match setting.calculus {
            Calculus::Stratonovich => mean_sum(setting, terms)?,
            Calculus::Ito => terms.iter().filter(|term| is_noise_free(term)).cloned().collect(),
        };
        Ok(Equation { variable: variable.clone(), terms })
    };
    let evolution = model.evolution.iter().map(drift).collect::<Result<_, _>>()?;
    let mut manifold = model.manifold.clone();
    manifold_sums(&mut manifold, |terms| mean_sum(setting, terms))?;
    let setting = Setting { kind, ..setting.clone() };
    Ok(Model { setting, evolution, manifold, emergent: Vec::new() })
}

/// Changes every sum of a manifold, and drops any shape whose sum vanishes.
pub(crate) fn manifold_sums(
    manifold: &mut Option<Manifold>,
    change: impl Fn(&[Term]) -> Result<Vec<Term>, WeakError>,
) -> Result<(), WeakError> {
    let Some(Manifold { grid, field }) = manifold else { return Ok(()) };
    let profiles = field.iter_mut().flatten().map(|profile| &mut profile.terms);
    for terms in grid.iter_mut().map(|equation| &mut equation.terms).chain(profiles) {
        *terms = change(terms)?;
    }
    field.iter_mut().for_each(|field| field.retain(|profile| !profile.terms.is_empty()));
    Ok(())
}

/// Whether a term has no random factor.
pub(crate) fn is_noise_free(term: &Term) -> bool {
    matches!(&term.forcing, Forcing::Noise(noise) if noise.is_one())
}

/// The mean of a sum at fixed amplitudes, with products read in the Stratonovich sense.
pub(crate) fn mean_sum(setting: &Setting, terms: &[Term]) -> Result<Vec<Term>, WeakError> {
    let mut means = Vec::new();
    for run in terms.chunk_by(|a, b| a.forcing == b.forcing) {
        match &run[0].forcing {
            Forcing::Noise(noise) if noise.is_one() => means.extend_from_slice(run),
            Forcing::Noise(noise) if noise.degree() == 2 => {
                let Some((mode, weight)) = mean_of_two(setting, noise)? else { continue };
                let time = over_rates(setting, weight, noise.convolutions() - 1);
                let unit = times(&time, &variance(setting, mode));
                for term in run {
                    means.push(scaled(term, &unit, Forcing::Noise(Noise::one()))?);
                }
            }
            _ => {}
        }
    }
    Ok(collect_terms(means))
}

/// If a product holds one unit noise twice: its mode, and the mean in the units of the rates.
fn mean_of_two(setting: &Setting, noise: &Noise) -> Result<Option<(u16, Rational)>, WeakError> {
    let mut factors = noise.factors().map(|factor| (factor.chain(), factor.core()));
    match (factors.next(), factors.next()) {
        (Some((chain, Core::Product(inner))), None) => {
            let settled = |mean| chain.iter().fold(mean, |mean, &k| mean / setting.rates.get(k));
            Ok(mean_of_two(setting, &inner)?.map(|(mode, mean)| (mode, settled(mean))))
        }
        (Some((a, Core::White(p))), Some((b, Core::White(q)))) if !b.is_empty() => {
            Ok((p == q).then(|| (p.mode, setting.rates.inner_product(a, b))))
        }
        _ => Err(WeakError::Malformed("two bare white noises are multiplied")),
    }
}
