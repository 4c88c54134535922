//! Chooses the arithmetic, and runs the checks of the model's kind in it.

use rayon::prelude::*;
use slowfold_model::{Calculus, Model, ModelKind, Term};
use slowfold_subgrid::Layout;
use slowfold_syntax::{Kind, Problem};

use crate::algebra::{Algebra, Meter};
use crate::arithmetic::Arithmetic;
use crate::balance::Ledger;
use crate::continuum::Continuum;
use crate::error::{OTHER_KIND, VerifyError, require};
use crate::expanded::Expanding;
use crate::lattice::Lattice;
use crate::report::{Certainty, Check, Report};
use crate::sample::{Point, fingerprint};
use crate::verifier::Verifier;
use crate::{finite, spectrum};

/// The most terms that a model may have for its residuals to be expanded.
const SMALL_MODEL: usize = 10_000;
/// The most products of terms that may go into expanding them: about a second's worth.
const SMALL_WORK: usize = 1_000_000;
/// Points are drawn until the chance of a false pass is below this.
const TOLERATED_DOUBT: f64 = 1e-6;
/// A point that leaves more doubt than this is not worth drawing.
const USELESS_DOUBT: f64 = 0.5;

type ShouldStop<'a> = &'a (dyn Fn() -> bool + Sync);

/// Checks a strong model, which must hold its whole manifold, against the problem it came from.
///
/// A wrong model is no error: see [`Report::passed`].
pub fn verify(problem: &Problem, model: &Model) -> Result<Report, VerifyError> {
    verify_until(problem, model, &|| false)
}

/// Like [`verify`], but gives [`VerifyError::Stopped`] once `should_stop` returns true. That is
/// asked at the start, and then every few thousand terms.
pub fn verify_until(
    problem: &Problem,
    model: &Model,
    should_stop: ShouldStop,
) -> Result<Report, VerifyError> {
    let case = Case::new(problem, model, should_stop)?;
    if sums(model).map(<[Term]>::len).sum::<usize>() <= SMALL_MODEL {
        let meter = Meter::new(should_stop, SMALL_WORK);
        match case.expand(&meter) {
            Err(VerifyError::Stopped) if meter.is_overdrawn() => {}
            outcome => return outcome,
        }
    }
    case.sample()
}

/// Like [`verify`], but treats the model as a large one whatever its size.
pub fn verify_by_sampling(problem: &Problem, model: &Model) -> Result<Report, VerifyError> {
    Case::new(problem, model, &|| false)?.sample()
}

fn sums(model: &Model) -> impl Iterator<Item = &[Term]> {
    let grid = model.manifold.iter().flat_map(|manifold| &manifold.grid);
    let field = model.manifold.iter().flat_map(|manifold| manifold.field.iter().flatten());
    let equations = model.evolution.iter().chain(grid).map(|equation| &equation.terms[..]);
    equations.chain(field.map(|profile| &profile.terms[..]))
}

/// A model, and a problem that it may have come from.
struct Case<'a> {
    problem: &'a Problem,
    model: &'a Model,
    unlimited: Meter<'a>,
    /// A hash of the model. Whoever alters a term so that it passes at one point moves the point.
    seed: u64,
}

impl<'a> Case<'a> {
    fn new(
        problem: &'a Problem,
        model: &'a Model,
        should_stop: ShouldStop<'a>,
    ) -> Result<Self, VerifyError> {
        let setting = &model.setting;
        let differ = |what| VerifyError::Mismatch { what };
        let strong = setting.kind == ModelKind::Strong;
        require(strong && setting.calculus == Calculus::Stratonovich, VerifyError::NotStrong)?;
        require(setting.values.is_empty() && setting.only.is_none(), VerifyError::Specialised)?;
        require(setting.order == problem.order, differ("their order"))?;
        require(setting.variables == problem.variables, differ("their variables"))?;
        require(setting.noises == problem.noises, differ("their noises"))?;
        let of_term = |term: &Term| fingerprint((term.key(), term.coefficient.as_exact()));
        let of_sum = |terms: &[Term]| terms.par_iter().map(of_term).reduce(|| 0, u64::wrapping_add);
        let seed = fingerprint((&problem.equations, sums(model).map(of_sum).collect::<Vec<_>>()));
        Ok(Self { problem, model, unlimited: Meter::new(should_stop, usize::MAX), seed })
    }

    fn expand(&self, meter: &Meter) -> Result<Report, VerifyError> {
        self.report(self.run(&Expanding, meter)?.checks, Certainty::Exact)
    }

    fn sample(&self) -> Result<Report, VerifyError> {
        let (mut doubt, mut seed) = (1.0, self.seed);
        loop {
            let ledger = self.run(&Point::new(seed), &self.unlimited)?;
            let passed = ledger.checks.iter().all(Check::passed);
            if passed && ledger.doubt > USELESS_DOUBT {
                return self.expand(&self.unlimited);
            }
            (doubt, seed) = (doubt * ledger.doubt, fingerprint(seed));
            if !passed || doubt < TOLERATED_DOUBT {
                return self
                    .report(ledger.checks, Certainty::Sampled { digits: -doubt.log10() as u32 });
            }
        }
    }

    fn ledger(&self, checks: Vec<Check>) -> Ledger<'a> {
        Ledger { setting: &self.model.setting, checks, doubt: 0.0 }
    }

    fn run(&self, arithmetic: &impl Arithmetic, meter: &Meter) -> Result<Ledger<'a>, VerifyError> {
        let algebra = Algebra { arithmetic, order: &self.problem.order, meter };
        let verifier = &Verifier::new(self.problem, self.model, &algebra)?;
        let mut ledger = self.ledger(Vec::new());
        match (&self.problem.kind, &self.model.setting.layout) {
            (
                Kind::Continuum { diffusion },
                &Layout::Continuum { modes, forced_modes, projection },
            ) => Continuum { verifier, diffusion, modes, forced_modes, projection }
                .check(&mut ledger),
            (Kind::Lattice { diffusion, refinement }, Layout::Lattice { refinement: derived })
                if refinement == derived =>
            {
                Lattice { verifier, diffusion, refinement: *refinement }.check(&mut ledger)
            }
            (Kind::Finite, Layout::Finite { amplitudes }) if !amplitudes.is_empty() => {
                finite::check(verifier, &mut ledger)
            }
            _ => Err(OTHER_KIND),
        }?;
        Ok(ledger)
    }

    fn report(&self, checks: Vec<Check>, certainty: Certainty) -> Result<Report, VerifyError> {
        let (order, mut ledger) = (&self.problem.order, self.ledger(checks));
        if self.problem.kind == Kind::Finite {
            let algebra =
                Algebra { arithmetic: &Point::new(self.seed), order, meter: &self.unlimited };
            spectrum::check(&Verifier::new(self.problem, self.model, &algebra)?, &mut ledger)?;
        }
        Ok(Report { order: order.clone(), checks: ledger.checks, certainty })
    }
}
