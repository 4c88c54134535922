//! The checks of a lattice's model.

use slowfold_model::Sources;
use slowfold_series::Series;
use slowfold_subgrid::{Shape, Support};
use slowfold_syntax::{Probe, Scale};

use crate::algebra::Expansion;
use crate::element::spacing;
use crate::sum::{Sum, whole};
use crate::term::Term;
use crate::verifier::{OTHER_KIND, Verifier, malformed, require};
use crate::{Check, VerifyError};

/// The value of each mode at the five points of an element with fine spacing `h/2`.
const MODES: [[i8; 5]; 3] = [[1, 1, 1, 1, 1], [0, -1, 0, 1, 0], [1, -1, 1, -1, 1]];

/// The inside of an element: points `0..=2·refinement`.
pub(crate) struct Lattice<'a> {
    pub(crate) verifier: &'a Verifier<'a>,
    pub(crate) diffusion: &'a Scale,
    pub(crate) refinement: usize,
}

impl Lattice<'_> {
    pub(crate) fn checks(&self) -> Result<Vec<Check>, VerifyError> {
        let field = self.field()?;
        let mut checks = vec![self.check_equation(&field)?];
        let ends_and_centre = [0, 1, 2].map(|step| &field[step * self.refinement]);
        checks.extend(self.verifier.check_ends_and_centre(ends_and_centre)?);
        Ok(checks)
    }

    fn field(&self) -> Result<Vec<Expansion>, VerifyError> {
        let algebra = &self.verifier.algebra;
        let mut field = vec![Series::zero(algebra.order); 2 * self.refinement + 1];
        for profile in self.verifier.profiles()? {
            let value = match profile.shape.support {
                Support::Point(point) if profile.shape == Shape::point(point) => {
                    field.get_mut(usize::from(point))
                }
                _ => None,
            };
            let value = value.ok_or(malformed("a field that is not on the lattice"))?;
            algebra.add(value, self.verifier.read_smooth(&profile.terms)?)?;
        }
        Ok(field)
    }

    /// The residual is `D (n/h)² (u[i+1] − 2u[i] + u[i−1]) + terms − u_t`.
    fn check_equation(&self, field: &[Expansion]) -> Result<Check, VerifyError> {
        let Self { verifier, refinement, .. } = *self;
        let algebra = &verifier.algebra;
        let evolution = verifier.evolution(1)?;
        let diffusion = verifier.diffusion(self.diffusion);
        let mut balances = Vec::new();
        for (near, point) in field.windows(3).zip(1..) {
            let xi = whole(point) / whole(refinement) - whole(1);
            let mut balance = verifier.balance(format!("at ξ = {xi}"));
            for (value, weight) in near.iter().zip([1, -2, 1]) {
                let weight = Sum::single(spacing(-2), whole(weight) * whole(refinement).pow(2));
                let weight = algebra.times(&diffusion, &algebra.constant(weight))?;
                balance.add(algebra.times(value, &weight)?)?;
            }
            let probe = |probe| match probe {
                Probe::Neighbour(offset) => near.get(usize::try_from(offset + 1).ok()?),
                _ => None,
            };
            for term in verifier.problem.terms.iter().flatten() {
                balance.add(verifier.substitute(term, probe, |name| self.noise(name, point))?)?;
            }
            let shifted = |offset| algebra.shift(&evolution[0], offset);
            balance.subtract(&algebra.time_derivative(&near[1], shifted)?)?;
            balances.push(balance);
        }
        Ok(verifier.check("the equation at each inner point", &balances))
    }

    /// One of the equation's noises at an inner point.
    fn noise(&self, name: usize, point: usize) -> Result<Expansion, VerifyError> {
        require(self.refinement == 2, OTHER_KIND)?;
        let in_mode =
            |(values, k): (&[i8; 5], u16)| (Term::white(name, k, 0), whole(values[point]));
        let noise: Sum = match self.verifier.model.setting.sources {
            Sources::Modes => MODES.iter().zip(0..).map(in_mode).collect(),
            Sources::Fine => Term::white(name, point as u16 % 2, point as i32 / 2 - 1).into(),
        };
        Ok(self.verifier.algebra.constant(noise))
    }
}
