//! From Itô's calculus to Stratonovich's.

use std::collections::{BTreeMap, BTreeSet};

use slowfold_series::{Rational, ratio};

use crate::error::{Cause, Fault};
use crate::expand::Expander;
use crate::expansion::{Atom, Atoms, Expansion};
use crate::scope::Sort;

/// Adds `−½ Σ b_jk ∂b_ik/∂x_j` to the drift of each `x_i`, where `b_ik` multiplies the `k`th of
/// `noises`, which all have the given `variance`. Returns whether that changed anything.
///
/// The noise of a lattice site drives that site alone, so only `∂/∂u[i]` enters there.
pub(crate) fn to_stratonovich(
    sides: &mut [Expansion],
    noises: &BTreeSet<String>,
    variance: (&Rational, &Atoms),
    Expander { scope, algebra }: &mut Expander,
) -> Result<bool, Fault> {
    let is_ito =
        |atom: &Atom| matches!(atom, Atom::Noise(own) if noises.contains(&scope.noises[*own]));
    // `b_jk`, by the atoms of `x_j` and of noise `k`.
    let mut strengths: BTreeMap<(Atom, Atom), Expansion> = BTreeMap::new();
    for (variable, side) in sides.iter().enumerate() {
        for term in side.terms() {
            let Some(noise) = term.powers.noise().filter(is_ito) else { continue };
            if scope.sort == Sort::Continuum && term.powers.degree() > 0 {
                let message = "multiplicative noise in a PDE cannot be read in the Itô sense";
                let help = "its correction depends on the modes that are kept; give the \
                            Stratonovich equation, as in `u ∘ dW`, or write it on a lattice";
                return Err(term.span.fault(Cause::Unsupported, message).help(help));
            }
            let strength = strengths.entry((scope.probe(variable), noise)).or_default();
            let powers = term.powers.times([(noise, -1)]);
            algebra.add(strength, powers, term.coefficient.clone(), term.span)?;
        }
    }
    let mut changed = false;
    for side in sides {
        let mut correction = Expansion::default();
        for term in side.terms() {
            let Some(noise) = term.powers.noise() else { continue };
            for (atom, exponent) in term.powers.iter() {
                let Some(strength) = strengths.get(&(atom, noise)) else { continue };
                let powers = term.powers.times(variance.1.iter().chain([(atom, -1), (noise, -1)]));
                let coefficient = term.coefficient * variance.0 * Rational::from(exponent);
                let slope = algebra.term(powers, coefficient, term.span)?;
                let product = algebra.product(&slope, strength, term.span)?;
                algebra.add_multiple(&mut correction, &ratio(-1, 2), &product)?;
            }
        }
        changed |= !correction.is_zero();
        algebra.add_multiple(side, &Rational::ONE, &correction)?;
    }
    Ok(changed)
}
