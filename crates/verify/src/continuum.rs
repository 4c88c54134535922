//! The checks of a PDE's model.

use std::collections::BTreeSet;

use slowfold_series::{Ring, Series};
use slowfold_subgrid::{Projection, Support, Wave};
use slowfold_syntax::{Probe, Scale};

use crate::algebra::Expansion;
use crate::element::spacing;
use crate::modes::{self, Mode, OWN_CELL, piece};
use crate::shape::{ELEMENT, Shape};
use crate::sum::{Sum, whole};
use crate::term::Term;
use crate::verifier::{Verifier, malformed, require};
use crate::{Check, VerifyError};

/// An order adds about two to the power of ξ, so only an edited model comes near this. Far past
/// it, a single integral would outlast any time limit.
const HIGHEST_POWER: u32 = 1000;

/// The inside of an element.
pub(crate) struct Continuum<'a> {
    pub(crate) verifier: &'a Verifier<'a>,
    pub(crate) diffusion: &'a Scale,
    pub(crate) modes: u16,
    pub(crate) forced_modes: u16,
    pub(crate) projection: Projection,
}

impl Continuum<'_> {
    pub(crate) fn checks(&self) -> Result<Vec<Check>, VerifyError> {
        let Self { verifier, .. } = self;
        let field = self.field()?;
        let modes = modes::kept(self.modes, self.projection);
        let mut checks = self.check_equation(&field, &modes)?;
        if !verifier.problem.noises.is_empty() {
            checks.push(self.check_shapes(&field, &modes)?);
        }
        let at = |point| verifier.algebra.reshape(&field, |shape| shape.at(point));
        checks.extend(verifier.check_ends_and_centre([&at(-2)?, &at(0)?, &at(2)?])?);
        Ok(checks)
    }

    fn field(&self) -> Result<Expansion, VerifyError> {
        let algebra = &self.verifier.algebra;
        let mut field = Series::zero(algebra.order);
        for profile in self.verifier.profiles()? {
            let slowfold_subgrid::Shape { support, power, wave } = profile.shape;
            let smooth = support == Support::Whole && wave != Wave::Sin(0);
            require(smooth, malformed("a field that is not one smooth function of ξ"))?;
            require(power <= HIGHEST_POWER, malformed("too high a power of ξ in its field"))?;
            let shape = algebra.constant(piece(ELEMENT, power, wave));
            let sum = self.verifier.read_smooth(&profile.terms)?;
            algebra.add(&mut field, algebra.times(&sum, &shape)?)?;
        }
        Ok(field)
    }

    /// The residual is `D u_xx + terms − u_t`.
    fn check_equation(&self, field: &Expansion, modes: &[Mode]) -> Result<Vec<Check>, VerifyError> {
        let Self { verifier, .. } = self;
        let algebra = &verifier.algebra;
        let mut noise_free = verifier.balance("");
        let mut projections: Vec<_> =
            modes.iter().map(|mode| verifier.balance(format!("on {}", mode.name))).collect();
        let mut add = |part: Expansion| {
            let noisy = algebra.filter(&part, |term| !term.noise.is_empty())?;
            for (mode, balance) in modes.iter().zip(&mut projections) {
                balance.add(algebra.reshape(&noisy, |shape| mode.project(shape))?)?;
            }
            noise_free.add(algebra.noise_free(&part)?)
        };

        let derivatives = self.derivatives(field)?;
        add(algebra.times(&verifier.diffusion(self.diffusion), &derivatives[2])?)?;
        let evolution = verifier.evolution(1)?;
        let rate = algebra.time_derivative(field, |offset| algebra.shift(&evolution[0], offset))?;
        add(algebra.negate(&rate)?)?;
        let probe = |probe| match probe {
            Probe::Derivative(times) => derivatives.get(usize::from(times)),
            _ => None,
        };
        for term in verifier.problem.terms.iter().flatten() {
            add(verifier.substitute(term, probe, |name| self.forcing(name))?)?;
        }

        // A model of a noise-free problem can hold no noise, as reading it has shown.
        if verifier.problem.noises.is_empty() {
            return Ok(vec![verifier.check("the equation", &[noise_free])]);
        }
        Ok(vec![
            verifier.check("the equation, without noise", &[noise_free]),
            verifier.check("the equation, with noise, on each kept mode", &projections),
        ])
    }

    /// `u`, `u_x`, `u_xx` and as many more as the equation has.
    fn derivatives(&self, field: &Expansion) -> Result<Vec<Expansion>, VerifyError> {
        let probes = self.verifier.problem.terms.iter().flatten().flat_map(|term| &term.probes);
        let highest = probes.fold(2, |highest, probe| match probe {
            Probe::Derivative(times) => highest.max(usize::from(*times)),
            _ => highest,
        });
        let mut derivatives = vec![field.clone()];
        for last in 0..highest {
            let in_x = |shape: Shape| shape.slope().times(&spacing(-1).into());
            derivatives.push(self.verifier.algebra.reshape(&derivatives[last], in_x)?);
        }
        Ok(derivatives)
    }

    /// One of the equation's noises, as element `j` sees it.
    fn forcing(&self, name: usize) -> Result<Expansion, VerifyError> {
        let algebra = &self.verifier.algebra;
        let cells: &[_] = match self.projection {
            Projection::Published => &[(0, ELEMENT)],
            Projection::Overlap => &[(-1, (-2, -1)), (0, OWN_CELL), (1, (1, 2))],
        };
        let mut forcing = Series::zero(algebra.order);
        for k in if algebra.alternating { 1..2 } else { 0..self.forced_modes } {
            for &(offset, span) in cells {
                let noise = algebra.shift(&algebra.constant(Term::white(name, k, 0)), offset)?;
                // The neighbour's own θ differs from ours by π.
                let sign = whole(if offset != 0 && k % 2 == 1 { -1 } else { 1 });
                let shape = Sum::single(piece(span, 0, modes::wave(k)), sign);
                algebra.add(&mut forcing, algebra.times(&noise, &algebra.constant(shape))?)?;
            }
        }
        Ok(forcing)
    }

    /// The projections pin the noisy field down only if it is made of the kept modes, and of the
    /// `ξ` and `ξ²` that the coupling conditions fix.
    fn check_shapes(&self, field: &Expansion, modes: &[Mode]) -> Result<Check, VerifyError> {
        let coupling = [1, 2].map(|power| Shape { power, ..Shape::default() });
        let allowed: BTreeSet<Shape> =
            modes.iter().map(|mode| mode.shape).chain(coupling).collect();
        let stray = |term: &Term| !term.noise.is_empty() && !allowed.contains(&term.shape);
        let mut balance = self.verifier.balance("");
        balance.add(self.verifier.algebra.filter(field, stray)?)?;
        Ok(self.verifier.check("the noisy field holds only kept modes, ξ and ξ²", &[balance]))
    }
}
