//! The checks of a lattice's model.

use slowfold_model::Sources;
use slowfold_series::ratio;
use slowfold_subgrid::Support;
use slowfold_syntax::{Probe, Scale};

use crate::algebra::{Expansion, Outcome};
use crate::arithmetic::Arithmetic;
use crate::balance::{Balance, Ledger};
use crate::error::{OTHER_KIND, VerifyError, malformed, require};
use crate::reader::Shaped;
use crate::shape::Shape;
use crate::verifier::{Moving, Verifier};

/// The value of each mode at the five points of an element with fine spacing `h/2`.
const MODES: [[i8; 5]; 3] = [[1, 1, 1, 1, 1], [0, -1, 0, 1, 0], [1, -1, 1, -1, 1]];

/// The inside of an element: points `0..=2·refinement`.
pub(crate) struct Lattice<'a, A: Arithmetic> {
    pub(crate) verifier: &'a Verifier<'a, A>,
    pub(crate) diffusion: &'a Scale,
    pub(crate) refinement: u16,
}

impl<A: Arithmetic> Lattice<'_, A> {
    pub(crate) fn check(&self, ledger: &mut Ledger) -> Result<(), VerifyError> {
        let Self { verifier, .. } = self;
        let (sums, centre) = (self.sums()?, usize::from(self.refinement));
        let field = sums.iter().map(|sums| verifier.read_moving(sums));
        let field = field.collect::<Result<Vec<_>, _>>()?;
        self.check_equation(&field, ledger)?;
        let ends_and_centre = [0, 1, 2].map(|step| &field[step * centre].value);
        verifier.check_ends_and_centre(
            ends_and_centre,
            |side| verifier.read(&sums[centre], side),
            ledger,
        )?;
        verifier.check_leading_order(field.iter().map(|point| &point.value), ledger);
        Ok(())
    }

    /// The field's sums at each point.
    fn sums(&self) -> Result<Vec<Shaped<'_>>, VerifyError> {
        let mut field = vec![Shaped::new(); 2 * usize::from(self.refinement) + 1];
        for profile in self.verifier.profiles()? {
            let sums = match profile.shape.support {
                Support::Point(point) if profile.shape == slowfold_subgrid::Shape::point(point) => {
                    field.get_mut(usize::from(point))
                }
                _ => None,
            };
            let sums = sums.ok_or(malformed("a field that is not on the lattice"))?;
            sums.push((Shape::default(), &profile.terms));
        }
        Ok(field)
    }

    /// The residual is `D (n/h)² (u[i+1] − 2u[i] + u[i−1]) + terms − u_t`.
    fn check_equation(
        &self,
        field: &[Moving<A::Value>],
        ledger: &mut Ledger,
    ) -> Result<(), VerifyError> {
        let Self { verifier, diffusion, .. } = *self;
        let (algebra, refinement) = (verifier.algebra, i64::from(self.refinement));
        let diffusion = algebra.monomial(&diffusion.rational, &diffusion.symbols);
        let mut balances = Vec::new();
        for (near, point) in field.windows(3).zip(1..) {
            let mut balance =
                Balance::at(format!("at ξ = {}", ratio(point as i64 - refinement, refinement)));
            for (Moving { value, .. }, weight) in near.iter().zip([1, -2, 1]) {
                let weight =
                    algebra.times(&diffusion, &verifier.spacing(weight * refinement.pow(2), -2))?;
                balance.add(&algebra.times(value, &weight)?);
            }
            let probe = |probe| match probe {
                Probe::Neighbour(offset) => {
                    Some(&near.get(usize::try_from(offset + 1).ok()?)?.value)
                }
                _ => None,
            };
            for term in verifier.problem.terms.iter().flatten() {
                balance.add(&verifier.substitute(term, probe, |name| self.noise(name, point))?);
            }
            balance.subtract(&near[1].rate);
            balances.push(balance);
        }
        ledger.check("the equation at each inner point", &balances);
        Ok(())
    }

    /// One of the equation's noises at an inner point.
    fn noise(&self, name: usize, point: usize) -> Outcome<A> {
        require(self.refinement == 2, OTHER_KIND)?;
        let reader = &self.verifier.reader;
        if reader.setting.sources == Sources::Fine {
            return Ok(reader.white(name, point as u16 % 2, point as i32 / 2 - 1));
        }
        let mut noise = Expansion::default();
        for (values, k) in MODES.iter().zip(0..).filter(|(values, _)| values[point] != 0) {
            let mode = reader.white(name, k, 0);
            noise.add(&if values[point] < 0 { mode.negated() } else { mode });
        }
        Ok(noise)
    }
}
