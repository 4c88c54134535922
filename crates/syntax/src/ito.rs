//! From Itô's calculus to Stratonovich's.

use std::collections::{BTreeMap, BTreeSet};

use slowfold_problem::Probe;
use slowfold_series::Exact;

use crate::algebra::Algebra;
use crate::error::Fault;
use crate::expansion::{Atom, Expansion};

/// What to add to the drift of each `x_i`: `−½ Σ b_jk ∂b_ik/∂x_j`, where `b_ik` multiplies the
/// `k`th of `noises`, which all have the given `variance`.
///
/// The noise of a lattice site drives that site alone, so only `∂/∂u[i]` enters there.
pub(crate) fn corrections(
    sides: &[Expansion],
    noises: &BTreeSet<Atom>,
    variance: &Exact,
    algebra: &mut Algebra,
) -> Result<Vec<Expansion>, Fault> {
    let factor = variance * Exact::ratio(-1, 2);
    // `−½ b_jk` times the variance, by `x_j` and noise `k`.
    let mut strengths: BTreeMap<(Probe, Atom), Expansion> = BTreeMap::new();
    for (variable, side) in sides.iter().enumerate() {
        for term in side.terms() {
            let Some(noise) = term.powers.noise().filter(|own| noises.contains(own)) else {
                continue;
            };
            let strength = strengths.entry((algebra.scope.probe(variable), noise)).or_default();
            let powers = term.powers.times([(noise, -1)]);
            algebra.add_value(strength, &powers, term.coefficient * &factor, term.span)?;
        }
    }
    let correction = |side: &Expansion| {
        let mut correction = Expansion::default();
        for term in side.terms() {
            let Some(noise) = term.powers.noise() else { continue };
            for probe in algebra.scope.probes(term) {
                let Some(strength) = strengths.get(&(probe, noise)) else { continue };
                let mut slope = Expansion::default();
                algebra.add_derivative(&mut slope, term, probe, &[(noise, -1)], term.span)?;
                let product = algebra.product(&slope, strength, term.span)?;
                algebra.add_all(&mut correction, 1, &product)?;
            }
        }
        Ok(correction)
    };
    sides.iter().map(correction).collect()
}
