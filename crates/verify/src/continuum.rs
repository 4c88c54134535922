//! The checks of a PDE's model.

use std::collections::BTreeSet;

use slowfold_subgrid::{NoiseKind, Projection, Support, Wave};
use slowfold_syntax::{Probe, Scale};

use crate::algebra::{Expansion, Outcome};
use crate::arithmetic::Arithmetic;
use crate::balance::{Balance, Ledger};
use crate::error::{VerifyError, malformed, require};
use crate::modes::{self, Mode, OWN_CELL, piece};
use crate::reader::Shaped;
use crate::shape::{Curve, ELEMENT, Shape};
use crate::verifier::{Moving, Verifier};

/// An order adds about two to the power of ξ, so only an edited model comes near this. Far past
/// it, a single integral would outlast any time limit.
const HIGHEST_POWER: u32 = 1000;

/// The inside of an element.
pub(crate) struct Continuum<'a, A: Arithmetic> {
    pub(crate) verifier: &'a Verifier<'a, A>,
    pub(crate) diffusion: &'a Scale,
    pub(crate) modes: u16,
    pub(crate) forced_modes: u16,
    pub(crate) projection: Projection,
}

impl<A: Arithmetic> Continuum<'_, A> {
    pub(crate) fn check(&self, ledger: &mut Ledger) -> Result<(), VerifyError> {
        let Self { verifier, .. } = self;
        let mut sums = self.sums()?;
        let field = verifier.read_moving(&sums)?;
        let modes = modes::kept(self.modes, self.projection);
        self.check_equation(&field, &modes, ledger)?;
        if !verifier.problem.noises.is_empty() {
            self.check_shapes(&field.value, &modes, ledger);
        }
        let at = |field: &_, point| verifier.algebra.reshape(field, |shape| shape.at(point));
        let [left, centre, right] = [-2, 0, 2].map(|point| at(&field.value, point));
        sums.retain(|(shape, _)| shape.at(0) != Curve::default());
        let centre_of = |side| at(&verifier.read(&sums, side)?, 0);
        verifier.check_ends_and_centre([&left?, &centre?, &right?], centre_of, ledger)?;
        verifier.check_leading_order([&field.value].into_iter(), ledger);
        Ok(())
    }

    fn sums(&self) -> Result<Shaped<'_>, VerifyError> {
        let mut sums = Shaped::new();
        for profile in self.verifier.profiles()? {
            let slowfold_subgrid::Shape { support, power, wave } = profile.shape;
            let smooth = support == Support::Whole && wave != Wave::Sin(0);
            require(smooth, malformed("a field that is not one smooth function of ξ"))?;
            require(power <= HIGHEST_POWER, malformed("too high a power of ξ in its field"))?;
            sums.push((piece(ELEMENT, power, wave), &profile.terms));
        }
        Ok(sums)
    }

    /// The residual is `D u_xx + terms − u_t`.
    fn check_equation(
        &self,
        field: &Moving<A::Value>,
        modes: &[Mode],
        ledger: &mut Ledger,
    ) -> Result<(), VerifyError> {
        let Self { verifier, diffusion, .. } = self;
        let algebra = verifier.algebra;
        let mut noise_free = Balance::default();
        let mut projections: Vec<_> =
            modes.iter().map(|mode| Balance::at(format!("on {}", mode.name))).collect();
        let mut add = |part: Expansion<A::Value>| {
            let noisy = part.filter(|_, slot| slot.noisy);
            for (mode, balance) in modes.iter().zip(&mut projections) {
                balance.add(&algebra.reshape(&noisy, |shape| mode.project(shape))?);
            }
            noise_free.add(&part.noise_free());
            Ok::<_, VerifyError>(())
        };

        let derivatives = self.derivatives(&field.value)?;
        add(algebra
            .times(&algebra.monomial(&diffusion.rational, &diffusion.symbols), &derivatives[2])?)?;
        add(field.rate.negated())?;
        let probe = |probe| match probe {
            Probe::Derivative(times) => derivatives.get(usize::from(times)),
            _ => None,
        };
        for term in verifier.problem.terms.iter().flatten() {
            add(verifier.substitute(term, probe, |name| self.forcing(name))?)?;
        }

        // A model of a noise-free problem can hold no noise, as reading it has shown.
        if verifier.problem.noises.is_empty() {
            ledger.check("the equation", &[noise_free]);
        } else {
            ledger.check("the equation, without noise", &[noise_free]);
            ledger.check("the equation, with noise, on each kept mode", &projections);
        }
        Ok(())
    }

    /// `u`, `u_x`, `u_xx` and as many more as the equation has.
    fn derivatives(
        &self,
        field: &Expansion<A::Value>,
    ) -> Result<Vec<Expansion<A::Value>>, VerifyError> {
        let Self { verifier, .. } = self;
        let probes = verifier.problem.terms.iter().flatten().flat_map(|term| &term.probes);
        let highest = probes.fold(2, |highest, probe| match probe {
            Probe::Derivative(times) => highest.max(usize::from(*times)),
            _ => highest,
        });
        let mut derivatives = vec![field.clone()];
        for last in 0..highest {
            let slope = verifier.algebra.reshape(&derivatives[last], Shape::slope)?;
            derivatives.push(verifier.algebra.times(&slope, &verifier.spacing(1, -1))?);
        }
        Ok(derivatives)
    }

    /// One of the equation's noises, as element `j` sees it.
    fn forcing(&self, name: usize) -> Outcome<A> {
        let Self { verifier, .. } = self;
        let cells: &[_] = match self.projection {
            Projection::Published => &[(0, ELEMENT)],
            Projection::Overlap => &[(-1, (-2, -1)), (0, OWN_CELL), (1, (1, 2))],
        };
        let alternates = verifier.model.setting.noise == NoiseKind::Alternating;
        let mut forcing = Expansion::default();
        for k in if alternates { 1..2 } else { 0..self.forced_modes } {
            for &(offset, span) in cells {
                let noise = verifier.reader.white(name, k, offset);
                let noise =
                    verifier.algebra.reshape(&noise, |_| piece(span, 0, modes::wave(k)).into())?;
                // The neighbour's own θ differs from ours by π.
                forcing.add(&if offset != 0 && k % 2 == 1 { noise.negated() } else { noise });
            }
        }
        Ok(forcing)
    }

    /// The projections pin the noisy field down only if it is made of the kept modes, and of the
    /// `ξ` and `ξ²` that the coupling conditions fix.
    fn check_shapes(&self, field: &Expansion<A::Value>, modes: &[Mode], ledger: &mut Ledger) {
        let coupling = [1, 2].map(|power| Shape { power, ..Shape::default() });
        let allowed: BTreeSet<Shape> =
            modes.iter().map(|mode| mode.shape).chain(coupling).collect();
        let mut balance = Balance::default();
        balance.add(&field.filter(|_, slot| slot.noisy && !allowed.contains(&slot.shape)));
        ledger.check("the noisy field holds only kept modes, ξ and ξ²", &[balance]);
    }
}
