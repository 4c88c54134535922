//! A lattice's mode noises in terms of its independent fine noises.

use std::borrow::Cow;

use slowfold_model::{Forcing, Model, Sources, Term, collect_terms};
use slowfold_noise::{Combination, Noise, Source};
use slowfold_series::{Monomial, ratio};
use slowfold_subgrid::{LATTICE_COMPONENTS, LATTICE_POINTS, Layout, Unit};

use crate::WeakError;
use crate::mean::manifold_sums;
use crate::unit::scaled;

/// A lattice model written in the noises of its fine grid, which are independent of each other.
pub fn to_fine_noises(model: &Model) -> Result<Model, WeakError> {
    if !matches!(model.setting.layout, Layout::Lattice { .. }) {
        return Err(WeakError::NotLattice);
    }
    let mut fine = model.clone();
    if model.setting.sources == Sources::Modes {
        for equation in &mut fine.evolution {
            equation.terms = refine_sum(&equation.terms)?;
        }
        manifold_sums(&mut fine.manifold, refine_sum)?;
        fine.setting.sources = Sources::Fine;
    }
    Ok(fine)
}

/// Any model, in noises that are independent of each other.
pub(crate) fn with_independent_noises(model: &Model) -> Result<Cow<'_, Model>, WeakError> {
    Ok(match (&model.setting.layout, model.setting.sources) {
        (Layout::Lattice { .. }, Sources::Modes) => Cow::Owned(to_fine_noises(model)?),
        _ => Cow::Borrowed(model),
    })
}

fn refine_sum(terms: &[Term]) -> Result<Vec<Term>, WeakError> {
    let mut refined = Vec::new();
    for run in terms.chunk_by(|a, b| a.forcing == b.forcing) {
        let Forcing::Noise(noise) = &run[0].forcing else {
            refined.extend_from_slice(run);
            continue;
        };
        if noise.sources().any(|source| usize::from(source.mode) >= LATTICE_COMPONENTS.len()) {
            return Err(WeakError::Malformed("a lattice has three modes"));
        }
        for (fine, rational) in refine(noise) {
            let weight = Unit { rational, pi: 0, symbols: Monomial::one() };
            for term in run {
                refined.push(scaled(term, &weight, Forcing::Noise(fine.clone()))?);
            }
        }
    }
    Ok(collect_terms(refined))
}

fn refine(noise: &Noise) -> Combination {
    noise.substitute(&|source: Source| {
        let points = LATTICE_POINTS.into_iter().zip(LATTICE_COMPONENTS[usize::from(source.mode)]);
        let fine = |((mode, shift), quarters): ((u16, i16), i64)| {
            (Source { mode, at: source.at + shift, ..source }, ratio(quarters, 4))
        };
        points.map(fine).collect()
    })
}
