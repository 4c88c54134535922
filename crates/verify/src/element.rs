//! What a continuum and a lattice have in common: elements, coupled at their ends.

use slowfold_model::Profile;
use slowfold_series::{Monomial, to_big_rational};
use slowfold_syntax::{COUPLING, SPACING, Scale};

use crate::algebra::Expansion;
use crate::sum::whole;
use crate::term::{Symbol, Term};
use crate::verifier::Verifier;
use crate::{Check, VerifyError};

/// `h^exponent`.
pub(crate) fn spacing(exponent: i64) -> Term {
    Term::power(Symbol::Constant(SPACING.into()), exponent)
}

impl Verifier<'_> {
    pub(crate) fn profiles(&self) -> Result<&[Profile], VerifyError> {
        self.manifold.field.as_deref().ok_or(VerifyError::NoField)
    }

    pub(crate) fn diffusion(&self, scale: &Scale) -> Expansion {
        self.algebra.monomial(to_big_rational(&scale.rational), &scale.symbols)
    }

    /// The checks that need only the field at `ξ = −1, 0, 1`.
    pub(crate) fn check_ends_and_centre(
        &self,
        [left, centre, right]: [&Expansion; 3],
    ) -> Result<[Check; 4], VerifyError> {
        let amplitude = self.algebra.constant(Term::power(Symbol::Amplitude(0), 1));
        let noise_free = self.algebra.noise_free(centre)?;
        Ok([
            self.check_coupling(-1, left, centre)?,
            self.check_coupling(1, right, centre)?,
            self.check_equal(
                "the grid value is the field at ξ = 0",
                self.grid()?.remove(0),
                centre,
            )?,
            self.check_equal("U is the noise-free field at ξ = 0", noise_free, &amplitude)?,
        ])
    }

    /// `u_j(±1) = (1 − γ) u_j(0) + γ u_{j±1}(0)`.
    fn check_coupling(
        &self,
        side: i32,
        end: &Expansion,
        centre: &Expansion,
    ) -> Result<Check, VerifyError> {
        let algebra = &self.algebra;
        let gamma = algebra.monomial(whole(1), &Monomial::new([(COUPLING, 1)]));
        let coupled = algebra.times(&gamma, centre)?;
        let mut balance = self.balance("");
        balance.add(end.clone())?;
        balance.subtract(centre)?;
        balance.subtract(&algebra.shift(&coupled, side)?)?;
        balance.add(coupled)?;
        Ok(self.check(format!("the coupling condition at ξ = {side}"), &[balance]))
    }
}
