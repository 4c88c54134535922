//! The checks of a model with no elements.

use slowfold_model::Role;
use slowfold_problem::Wave;
use slowfold_series::Exact;

use crate::algebra::Outcome;
use crate::arithmetic::Arithmetic;
use crate::balance::{Balance, Ledger};
use crate::dynamics::{Dynamics, State};
use crate::error::{Halt, differ, require, unsupported};
use crate::reader::{Stance, flat};
use crate::unknown::Unknown;
use crate::{resonance, start};

pub(crate) fn check<A: Arithmetic>(system: &Dynamics<A>, ledger: &mut Ledger) -> Result<(), Halt> {
    let Dynamics { model, finite, reader, algebra, .. } = *system;
    let is_forced = !finite.forcing.is_empty();
    require(
        !(is_forced && algebra.grading.has_fast_time()),
        unsupported("both a forcing and a small parameter that divides"),
    )?;

    let manifold = system
        .manifold
        .grid
        .iter()
        .map(|own| reader.read(&flat(&own.terms), Stance::moving(Role::Manifold)));
    let manifold = manifold.collect::<Result<Vec<_>, _>>()?;
    let evolution = model
        .evolution
        .iter()
        .map(|own| reader.read(&flat(&own.terms), Stance::moving(Role::Rate)));
    let evolution = evolution.collect::<Result<Vec<_>, _>>()?;
    let state: State<A::Value> = manifold.iter().map(|own| own.value.clone()).collect();

    let (first, rates) =
        (ledger.checks.len(), system.rates(&state, |name| reader.noises.white(name, 0, 0))?);
    for ((variable, parts), reading) in model.setting.variables.iter().zip(rates).zip(&manifold) {
        let mut balance = Balance::default();
        parts.iter().for_each(|part| balance.add(part));
        balance.subtract(&reader.rate(reading, |which| Ok(evolution[which.index].value.clone()))?);
        if reader.noises.tones.is_some_and(|tones| tones < balance.most_noises()) {
            return Err(Halt::MoreTones(balance.most_noises()));
        }
        ledger.check(format!("the equation for {variable}"), &[balance]);
    }
    if finite.galerkin.is_some() {
        ledger.merge(first, "the equations, on each kept mode".to_owned());
    }

    check_base(system, ledger)?;
    if is_forced || !finite.pairs.is_empty() {
        resonance::check(system, ledger)?;
    } else {
        for (index, slow) in finite.coordinates.iter().enumerate() {
            let weighted = system.definition(index)?.into_iter().map(|(variable, weight, base)| {
                let mut departure = state[variable].noise_free();
                departure.add(&system.series(&base)?.negated());
                algebra.scaled(&departure, &weight)
            });
            let amplitude = algebra.amplitude(&Unknown::Name(slow.name.as_str().into()));
            let balance = Balance::between(&weighted.collect::<Outcome<A>>()?, &amplitude);
            ledger.check(format!("the definition of {}, without noise", slow.name), &[balance]);
        }
    }
    match &system.manifold.start {
        Some(vectors) => start::check(system, vectors, &manifold, &evolution, ledger),
        None => Ok(()),
    }
}

/// The model is about the point, or the manifold of equilibria, that was given.
fn check_base<A: Arithmetic>(system: &Dynamics<A>, ledger: &mut Ledger) -> Result<(), Halt> {
    let Dynamics { model, finite, reduction, .. } = *system;
    let (mut balances, mut used) = (Vec::new(), 0);
    for (index, (variable, base)) in model.setting.variables.iter().zip(&finite.base).enumerate() {
        let uniform = finite.galerkin.as_ref().and_then(|galerkin| {
            let mode = &galerkin.variables[index];
            (mode.wave == Wave::Cos(0)).then(|| &system.problem.variables[mode.of])
        });
        let given = reduction.at.iter().find(|(name, _)| name == variable || Some(name) == uniform);
        used += usize::from(given.is_some_and(|(_, value)| !value.is_zero()));
        if given.is_some() || !finite.is_global {
            let mut residual = system.series(&(given.map_or(&Exact::ZERO, |own| &own.1) - base))?;
            if finite.is_global {
                residual = residual.filter(|degree, _| degree.total() == 0);
            }
            let mut balance = Balance::at(variable.clone());
            balance.add(&residual);
            balances.push(balance);
        }
    }
    let wanted = reduction.at.iter().filter(|(_, value)| !value.is_zero()).count();
    require(used == wanted, differ("their equilibrium"))?;
    ledger.check_quietly("the equilibrium is the one that was given", &balances);
    Ok(())
}
