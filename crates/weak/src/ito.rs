//! The Itô form of a Stratonovich model.

mod kicks;
mod margin;

use slowfold_model::{Calculus, Edge, Equation, Model, ModelKind, Role, Term, Terms};
use slowfold_problem::Side;
use slowfold_series::Budget;

use self::kicks::Kicks;
use self::margin::check_margin;
use crate::error::WeakError;
use crate::mean::mean_sum;
use crate::order::{covered, trimmed};

/// The same model in the Itô sense, with the correction cut off at the model's order.
///
/// The correction is exact, unless the model's linear noises were consolidated to floating point.
/// To avoid that, consolidate the Itô form of the strong model.
pub fn to_ito(model: &Model, budget: &Budget) -> Result<Model, WeakError> {
    let setting = &model.setting;
    if setting.calculus == Calculus::Ito || setting.noises.is_empty() {
        let mut same = model.clone();
        same.setting.calculus = Calculus::Ito;
        return Ok(same);
    }
    if setting.kind == ModelKind::Drift {
        return Err(WeakError::ItoOfDrift);
    }
    if let Some(powers) = &setting.only {
        return Err(WeakError::ItoOfOneOrder(powers.clone()));
    }
    if let Some(name) = setting.merged_order() {
        return Err(WeakError::ItoWithValue(name.to_owned()));
    }
    // Once covered, the order drops whatever a product of two noises does to the amplitudes.
    let independent = covered(model, budget)?;
    check_margin(&independent, budget)?;

    let mut rates = independent.sums().filter(|(role, _)| *role == Role::Rate);
    let centred = trimmed(model, budget)?.map_sums(|role, terms| {
        let Some((_, own)) = (role == Role::Rate).then(|| rates.next()).flatten() else {
            return Ok(terms.clone());
        };
        let drift = mean_sum(&independent.setting, own, budget)?;
        let noisy = terms.filter(|term| !term.forcing.is_none());
        Ok::<_, WeakError>(setting.collect(noisy.iter().chain(drift.iter())))
    })?;

    let kicks = Kicks::new(&independent, budget)?;
    let corrected = |equations: &[Equation], element| {
        let one = |(index, Equation { variable, terms }): (usize, &Equation)| {
            let correction = kicks.correction(element, index, budget)?;
            let terms = if correction.is_empty() {
                terms.clone()
            } else {
                added(model, terms, correction)?
            };
            Ok(Equation { variable: variable.clone(), terms })
        };
        equations.iter().enumerate().map(one).collect::<Result<Vec<_>, WeakError>>()
    };
    let mut ito = Model { evolution: corrected(&centred.evolution, None)?, ..centred.clone() };
    ito.setting.calculus = Calculus::Ito;
    let ends = ito
        .edges
        .iter_mut()
        .flat_map(|own| [(Side::Left, &mut own.left), (Side::Right, &mut own.right)]);
    for (side, edges) in ends {
        // An inner element feels the end if its neighbour has noise terms of its own.
        let (own, inner) = (
            edges.len(),
            Edge { evolution: centred.evolution.clone(), manifold: centred.manifold.clone() },
        );
        edges.resize(own + kicks.reach(), inner);
        for (distance, edge) in edges.iter_mut().enumerate() {
            edge.evolution = corrected(&edge.evolution, Some((side, distance)))?;
        }
        while edges.len() > own && edges.pop_if(|last| last.evolution == ito.evolution).is_some() {}
    }
    Ok(ito)
}

fn added(model: &Model, terms: &Terms, correction: Vec<Term>) -> Result<Terms, WeakError> {
    let setting = &model.setting;
    let sum = setting.collect(terms.iter().chain(setting.simplify(correction).iter())).checked()?;
    let overflows = |term: Term| {
        term.coefficient.as_exact().is_none() && !term.coefficient.to_f64().is_finite()
    };
    if sum.iter().any(overflows) { Err(WeakError::OutOfRange) } else { Ok(sum) }
}
