//! The weak model with the fewest noises.

mod factor;
mod number;
mod table;

use slowfold_model::{
    Coefficient, Covariance, Emergent, Forcing, Model, ModelKind, Origin, Term, collect_terms,
};

use self::factor::{Combination, factor};
use self::table::{Place, Table};
use crate::WeakError;
use crate::kernel::note;
use crate::mean::mean_model;
use crate::product::{Product, of_degree, prepare};
use crate::unit::root_of_symbols;

/// The weak form of a strong model with the fewest noises that give the same covariance.
///
/// Products of two noises become `chi_1`, `chi_2`, …. The equation's own noises become `psi_1`,
/// `psi_2`, … if that makes them fewer, and else stay as they are. The coefficients of new noises
/// are in floating point, within a unit in the last place; all others are exact.
pub fn consolidate(model: &Model, rules: Covariance) -> Result<Model, WeakError> {
    let strong = prepare(model)?;
    let mut weak = mean_model(&strong, ModelKind::Consolidated(rules))?;
    weak.setting.notes.extend(note(&strong.setting, rules, &Product::quadratic(&strong)?)?);

    let linear = Table::new(&strong, 1, rules)?;
    let noises = factor(&linear, &linear.linear_order())?;
    if noises.len() < linear.columns.len() {
        add_noises(&mut weak, &linear, noises, "psi", &Origin::Linear);
    } else {
        for (equation, source) in weak.evolution.iter_mut().zip(&strong.evolution) {
            equation.terms.extend(of_degree(&source.terms, 1).cloned());
        }
    }

    let quadratic = Table::new(&strong, 2, rules)?;
    let noises = factor(&quadratic, &(0..quadratic.rows.len()).collect::<Vec<_>>())?;
    add_noises(&mut weak, &quadratic, noises, "chi", &Origin::Quadratic);
    for equation in &mut weak.evolution {
        equation.terms = collect_terms(equation.terms.drain(..));
    }
    Ok(weak)
}

fn add_noises(
    weak: &mut Model,
    table: &Table,
    noises: Vec<Combination>,
    letter: &str,
    origin: &Origin,
) {
    let (outside, root) = root_of_symbols(&table.symbols);
    let powers: Vec<_> = table.places.iter().map(|place| place.powers.times(&outside)).collect();
    for (number, noise) in (1..).zip(noises) {
        let index = weak.emergent.len();
        weak.emergent
            .push(Emergent { label: format!("{letter}_{number}"), origin: origin.clone() });
        for (place, value) in noise {
            let Place { equation, amplitudes, at, .. } = &table.places[place];
            weak.evolution[*equation].terms.push(Term {
                powers: powers[place].clone(),
                root: root.clone(),
                amplitudes: amplitudes.clone(),
                forcing: Forcing::Emergent { index, at: at.clone() },
                coefficient: Coefficient::Approximate(value),
            });
        }
    }
}
