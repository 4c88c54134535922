//! Checks a derived slow manifold against its equations in plain arithmetic.
//!
//! [`verify`] puts a strong model's manifold and evolution back into the equations, and reports
//! whether every residual vanishes to the order. Its products, derivatives, integrals and noise
//! calculus are its own, on [`num_rational::BigRational`] and ordered maps, so that it shares no
//! such fault with the derivation.
//!
//! ```
//! use slowfold_manifold::{Goal, Options, derive};
//!
//! let problem = slowfold_syntax::parse("u_t = u_xx - alpha*u*u_x + sigma*phi", None)?;
//! let options = Options { goal: Goal::Field, ..Options::default() };
//! let report = slowfold_verify::verify(&problem, &derive(&problem, &options)?)?;
//! assert!(report.passed(), "{report}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod algebra;
mod balance;
mod continuum;
mod element;
mod error;
mod finite;
mod lattice;
mod modes;
mod noise;
mod report;
mod shape;
mod sum;
mod term;
mod text;
mod verifier;

use slowfold_model::Model;
use slowfold_subgrid::Layout;
use slowfold_syntax::{Kind, Problem};

pub use error::VerifyError;
pub use report::{Check, Report};

use continuum::Continuum;
use lattice::Lattice;
use verifier::{OTHER_KIND, Verifier};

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
    should_stop: &dyn Fn() -> bool,
) -> Result<Report, VerifyError> {
    let verifier = &Verifier::new(problem, model, should_stop)?;
    let checks = match (&problem.kind, &model.setting.layout) {
        (Kind::Continuum { diffusion }, &Layout::Continuum { modes, forced_modes, projection }) => {
            Continuum { verifier, diffusion, modes, forced_modes, projection }.checks()
        }
        (Kind::Lattice { diffusion, refinement }, Layout::Lattice { refinement: derived })
            if refinement == derived =>
        {
            Lattice { verifier, diffusion, refinement: usize::from(*refinement) }.checks()
        }
        (Kind::Finite, Layout::Finite { .. }) => finite::checks(verifier),
        _ => Err(OTHER_KIND),
    }?;
    Ok(Report { order: problem.order.clone(), checks })
}
