//! Turns the driver's slices into the terms of a model with no elements, in real amplitudes.

use rayon::prelude::*;
use slowfold_model::{Coefficient, Finite, Forcing, Term};
use slowfold_problem::{TIME, clock_name};
use slowfold_series::{AMPLITUDE, Degree, Exact, Monomial, Stopped};

use crate::keys::{Cofactor, Column, Slice};
use crate::plan::Plan;
use crate::signal::Signal;
use crate::turning::forced_frequency;

/// Roughly what one entry takes once it is a [`Term`].
const BYTES_PER_TERM: usize = 400;

/// Each of the driver's amplitudes in the model's: `s`, or `s₁ ± i s₂`.
pub(crate) fn amplitudes(finite: &Finite) -> Vec<Exact> {
    let mut all: Vec<Exact> = finite.coordinates.iter().map(|own| Exact::name(&own.name)).collect();
    for pair in &finite.pairs {
        let z = &all[pair.first] + Exact::imaginary() * &all[pair.first + 1];
        (all[pair.first + 1], all[pair.first]) = (z.conjugate(), z);
    }
    all
}

/// The driver's amplitude that a real one is read from, and the factor whose product with it has
/// the real one as its real part.
pub(crate) fn source(finite: &Finite, amplitude: usize) -> (usize, Exact) {
    match finite.pairs.iter().find(|pair| pair.first + 1 == amplitude) {
        Some(pair) => (pair.first, -Exact::imaginary()),
        None => (amplitude, Exact::ONE),
    }
}

pub(crate) fn steady_term(powers: Monomial, coefficient: Exact) -> Term {
    Term {
        powers,
        root: Monomial::one(),
        amplitudes: Default::default(),
        forcing: Forcing::none(),
        coefficient: Coefficient::Exact(coefficient),
    }
}

/// A monomial of the driver, as a sum of real monomials with complex weights.
fn real_monomials(
    plan: &Plan<'_>,
    finite: &Finite,
    amplitudes: &[Exact],
    row: &Cofactor,
) -> Vec<(Monomial, Exact)> {
    let constants = plan.constants.monomial(row);
    if !plan.turns() {
        let names = row
            .amplitudes
            .iter()
            .map(|own| (finite.coordinates[own.field().index()].name.as_str(), 1));
        return vec![(Monomial::new(constants.iter().chain(names)), Exact::ONE)];
    }
    let constants =
        constants.filter(|name| (0..finite.forcing.len()).all(|index| name != clock_name(index)));
    let angle = forced_frequency(plan, row) * Exact::name(TIME);
    let phase = angle.cos() + Exact::imaginary() * angle.sin();
    let product: Exact =
        row.amplitudes.iter().map(|own| amplitudes[own.field().index()].clone()).product();
    product
        .coefficients(|_| true)
        .into_iter()
        .map(|(own, weight)| (own.times(&constants), weight * &phase))
        .collect()
}

/// The real part of `factor` times some orders, as terms that are yet to be collected.
pub(crate) fn terms(
    plan: &Plan<'_>,
    finite: &Finite,
    orders: &[(Degree, Slice)],
    factor: &Exact,
    is_rate: bool,
) -> Result<Vec<Term>, Stopped> {
    plan.budget
        .admit(orders.iter().map(|(_, slice)| slice.entry_count() * BYTES_PER_TERM).sum())?;
    let (amplitudes, unit) = (amplitudes(finite), &plan.spectrum.rate_unit.symbols);
    let entries = orders.par_iter().flat_map(|(degree, slice)| {
        let small = plan.order.monomial(degree).filter(|name| name != AMPLITUDE);
        slice.entries().into_par_iter().map(move |entry| (small.clone(), entry))
    });
    let terms = entries.map(
        |(small, (signal, row, column, value)): (_, (Signal, Cofactor, Column, Exact))| {
            plan.budget.check()?;
            let common =
                small.times(&unit.pow(i32::from(is_rate) + signal.noise.convolutions() as i32));
            let value = value * factor * Exact::pi().pow(column.pi);
            let term = |(powers, weight): (Monomial, Exact)| {
                let coefficient =
                    if plan.turns() { (weight * &value).real_part() } else { value.clone() };
                Term {
                    forcing: Forcing::Noise(signal.noise.clone()),
                    ..steady_term(powers.times(&common), coefficient)
                }
            };
            Ok(Vec::from_iter(
                real_monomials(plan, finite, &amplitudes, &row).into_iter().map(term),
            ))
        },
    );
    Ok(terms.collect::<Result<Vec<_>, Stopped>>()?.into_iter().flatten().collect())
}
