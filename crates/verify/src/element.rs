//! What a continuum and a lattice have in common: elements, coupled at their ends.

use slowfold_model::Profile;
use slowfold_series::{Monomial, Rational};
use slowfold_syntax::{COUPLING, SPACING};

use crate::algebra::{Expansion, Outcome};
use crate::arithmetic::Arithmetic;
use crate::balance::{Balance, Ledger};
use crate::error::VerifyError;
use crate::unknown::{Coordinate, Unknown};
use crate::verifier::Verifier;

impl<'a, A: Arithmetic> Verifier<'a, A> {
    pub(crate) fn profiles(&self) -> Result<&'a [Profile], VerifyError> {
        self.manifold.field.as_deref().ok_or(VerifyError::NoField)
    }

    /// `number · h^exponent`.
    pub(crate) fn spacing(&self, number: i64, exponent: i32) -> Expansion<A::Value> {
        self.algebra.monomial(&number.into(), &Monomial::new([(SPACING, exponent)]))
    }

    fn amplitude(&self) -> Expansion<A::Value> {
        self.algebra.unknown(&Unknown::Amplitude(Coordinate::default()))
    }

    /// The checks that need only the field at `ξ = −1, 0, 1`, and at each neighbour's centre.
    pub(crate) fn check_ends_and_centre(
        &self,
        [left, centre, right]: [&Expansion<A::Value>; 3],
        centre_of: impl Fn(i32) -> Outcome<A>,
        ledger: &mut Ledger,
    ) -> Result<(), VerifyError> {
        let gamma = self.algebra.monomial(&Rational::ONE, &Monomial::new([(COUPLING, 1)]));
        // u_j(±1) = (1 − γ) u_j(0) + γ u_{j±1}(0)
        for (side, end) in [(-1, left), (1, right)] {
            let mut balance = Balance::between(end, centre);
            balance.subtract(&self.algebra.times(&gamma, &centre_of(side)?)?);
            balance.add(&self.algebra.times(&gamma, centre)?);
            ledger.check(format!("the coupling condition at ξ = {side}"), &[balance]);
        }
        let grid = self.read(&self.grid(0), 0)?;
        ledger.check("the grid value is the field at ξ = 0", &[Balance::between(&grid, centre)]);
        let definition = Balance::between(&centre.noise_free(), &self.amplitude());
        ledger.check("U is the noise-free field at ξ = 0", &[definition]);
        Ok(())
    }

    /// A fast mode of an element, with its own decay for an evolution, meets every other check.
    pub(crate) fn check_leading_order<'b>(
        &self,
        values: impl Iterator<Item = &'b Expansion<A::Value>>,
        ledger: &mut Ledger,
    ) where
        A::Value: 'b,
    {
        let leading = values.map(|value| value.filter(|degree, _| degree.total() == 0));
        let balances: Vec<_> =
            leading.map(|value| Balance::between(&value, &self.amplitude())).collect();
        ledger.check_quietly("the field is U, to leading order", &balances);
    }
}
