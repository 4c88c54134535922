//! The projection of a state on the manifold.
//!
//! A kick to variable `k` moves the slow variables by `z_k`. So with a noise added to each equation,
//! and no other, `z_k` is the coefficient of noise `k` in the evolution.

use slowfold_model::{Equation, Forcing, Setting, Term};
use slowfold_noise::{Noise, Source};
use slowfold_problem::{Core, Problem, Summand};
use slowfold_series::{AMPLITUDE, Budget, Exact, Monomial};

use crate::error::DeriveError;
use crate::options::{Goal, Options};
use crate::plan::{Plan, levels};
use crate::{assemble, finite_terms, schedule};

/// The size of the kicks. No user can type it.
const KICK: &str = "#kick";

/// For each slow variable, its `z`. Where the order counts `|s|`, a kick counts as one power of it.
pub(crate) fn projection(
    problem: &Problem,
    core: &Core,
    setting: &Setting,
    options: &Options,
    budget: &Budget,
) -> Result<Vec<Vec<Equation>>, DeriveError> {
    let kick = Monomial::new([(KICK, 1)]);
    let kicked = |(index, side): (usize, &Vec<Summand>)| {
        let own = Summand {
            coefficient: Exact::ONE,
            symbols: kick.clone(),
            probes: Vec::new(),
            noise: Some(index),
        };
        side.iter().filter(|term| term.noise.is_none()).cloned().chain([own]).collect()
    };
    let terms = core.terms.iter().enumerate().map(kicked).collect();
    let core = Core { terms, order: core.order.with_linear(KICK, AMPLITUDE), ..core.clone() };
    let options = Options { goal: Goal::Evolution, ..options.clone() };
    let subgrid = slowfold_subgrid::subgrid(problem, &core, &options.subgrid, budget)?;
    let plan = Plan::new(&core, levels(&core.order)?, &*subgrid, &options, budget)?;
    let (_, evolution) = schedule::expand(&plan, schedule::ENTRIES_IN_A_SHARE)?.remove(0).finish();
    let evolution: Vec<_> = evolution.into_iter().map(assemble::owned).collect();
    let finite = setting.layout.finite().expect("only a system with no elements is projected");
    let row = |amplitude: usize| {
        let (source, factor) = finite_terms::source(finite, amplitude);
        let terms = finite_terms::terms(&plan, finite, &evolution[source], &factor, true)?;
        let component = |(name, variable): (u16, &String)| {
            let forcing = Forcing::Noise(Noise::white(Source { name, ..Source::default() }));
            let own = terms.iter().filter(|term| term.forcing == forcing).map(|term| Term {
                powers: term.powers.filter(|name| name != KICK),
                forcing: Forcing::none(),
                ..term.clone()
            });
            Equation { variable: variable.clone(), terms: setting.collect(own) }
        };
        Ok((0..).zip(&core.variables).map(component).collect())
    };
    (0..finite.coordinates.len()).map(row).collect()
}
