//! Each product of two noises becomes a drift and new noises.

use hashbrown::HashMap;
use rayon::prelude::*;
use slowfold_model::{Coefficient, Covariance, Emergent, Model, ModelKind, Origin, Setting, Term};
use slowfold_series::Budget;

use crate::chain::{Chain, Speeds};
use crate::error::WeakError;
use crate::kernel::{Component, components, notes};
use crate::mean::mean_model;
use crate::product::{Make, Products, batches, by_degree, prepare, with_more};
use crate::unit::{inverse_root, with_root};

/// The weak form of a strong model, with exact coefficients and the mean of any manifold.
///
/// A lattice comes out in its fine noises. If the two kinds of covariance differ for this model,
/// a note says so, and the published rules then need the ordered basis.
pub fn weaken(model: &Model, rules: Covariance, budget: &Budget) -> Result<Model, WeakError> {
    let strong = prepare(model, budget)?;
    let (setting, speeds) = (&strong.setting, Speeds::new(&strong.setting.rates));
    let (linear, quadratic) = by_degree(&strong);
    let batches = batches(setting, &quadratic, budget)?;
    let mut weak = mean_model(&strong, ModelKind::Weak(rules), budget)?;
    weak.setting.notes.extend(notes(setting, &speeds, rules, &batches)?);

    let Products { by_make, slots } =
        Products::new(setting, &speeds, &batches, &|_, _| false, budget)?;
    let expand =
        |(make, own): (Make, Vec<_>)| (make, components(setting, &speeds, rules, &own, budget));
    let expanded: Vec<_> = by_make.into_par_iter().map(expand).collect();
    let mut new: Vec<Vec<Term>> = vec![Vec::new(); quadratic.len()];
    let mut sizes = HashMap::new();
    for (make, components) in expanded {
        let variance = make.variance(setting).number;
        for Component { chain, inverse_norm, weights } in components? {
            budget.check()?;
            let index = weak.emergent.len();
            let size = sizes.entry((inverse_norm, variance.clone()));
            let size =
                size.or_insert_with_key(|(above, below)| inverse_root(setting, &(above / below)));
            for (slot, weight) in weights {
                let slot = &slots[slot];
                let mut term = slot.term(index, Coefficient::Exact(weight * &size.number));
                (term.powers, term.root) = with_root(&term.powers, &term.root, &size.symbols);
                new[slot.sum].push(term);
            }
            weak.emergent.push(describe(setting, make, chain, index));
        }
    }
    let all = new.into_iter().zip(linear).map(|(new, linear)| {
        Vec::from_iter(setting.simplify(new).into_vec().into_iter().chain(linear.iter()))
    });
    with_more(&weak, all.collect(), budget)
}

/// Modes and convolutions name a noise where they can, and else noises are numbered.
fn describe(setting: &Setting, make: Make, chain: Chain, index: usize) -> Emergent {
    let (white, convolved) = (make.white, make.convolved.expect("a product of two noises"));
    let has_modes = setting.layout.has_elements() && setting.variables.len() == 1;
    let label = if has_modes && setting.noises.len() == 1 {
        let subscripts = [&white.1, &convolved.1].into_iter().chain(&chain);
        subscripts.fold("psi".to_owned(), |label, subscript| format!("{label}_{subscript}"))
    } else {
        format!("psi_{}", index + 1)
    };
    Emergent { label, origin: Origin::Product { white, convolved, chain: chain.to_vec() } }
}
