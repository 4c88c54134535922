//! Puts a model back into its equations.

use std::fmt;
use std::time::Instant;

use slowfold_manifold::{Goal, Limits, Monitor, Options};
use slowfold_series::Watch;
use slowfold_subgrid::Layout;
use slowfold_syntax::Description;
use slowfold_verify::{Report, VerifyError, verify, verify_until};

use crate::error::Lift;
use crate::{Error, ErrorKind, Model, Problem, Result};

/// What became of the residuals. Its `Display` lists each check.
#[derive(Clone, Debug)]
pub struct Verification {
    report: Report,
    /// Whether the model that was asked for is the one that was checked, if it was derived apart.
    agrees: Option<bool>,
}

impl Verification {
    /// Whether every residual vanishes to the order.
    pub fn passed(&self) -> bool {
        self.report.passed() && self.agrees != Some(false)
    }
}

impl fmt::Display for Verification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.report.to_string().trim_end())?;
        match self.agrees {
            Some(true) => {
                write!(f, "\nThe evolution derived without the field is the same, term for term.")
            }
            Some(false) => {
                write!(f, "\nFAILED: the model derived without the field is not the same.")
            }
            None => Ok(()),
        }
    }
}

impl Problem {
    /// Derives the model, and puts it back into the equations. The check has algebra of its own,
    /// but shares the parser and the model's types with the derivation, so it cannot catch
    /// equations that were misread. It needs the whole field, and so is slower than
    /// [`Problem::derive`].
    ///
    /// A wrong model is no error: see [`Verification::passed`].
    pub fn derive_verified(&self) -> Result<(Model, Verification)> {
        let (started, checked, options) = (Instant::now(), self.check()?, self.options());
        let whole =
            slowfold_manifold::derive(&checked, &Options { goal: Goal::Field, ..options.clone() })
                .lift()?;
        let limits = Limits {
            time: options.limits.time.map(|limit| limit.saturating_sub(started.elapsed())),
            ..options.limits
        };
        let report = Monitor::run(limits, |monitor| {
            match verify_until(&checked, &whole, &|| monitor.admit(0).is_err()) {
                Err(VerifyError::Stopped) => {
                    let limit = match (monitor.reached(), options.limits.time) {
                        (slowfold_manifold::Limit::Time(_), Some(whole)) => {
                            slowfold_manifold::Limit::Time(whole)
                        }
                        (limit, _) => limit,
                    };
                    let order = &checked.order;
                    Err(Error::new(
                        ErrorKind::Limit,
                        format!(
                            "stopped at {limit}; the order reached was `{order}`, derived but not verified"
                        ),
                    ))
                }
                other => other.lift(),
            }
        })?;
        let whole = self.form.apply(whole)?;
        if options.goal == Goal::Field {
            return Ok((Model(whole), Verification { report, agrees: None }));
        }
        // Without the field the driver takes short cuts, which must be checked too.
        let model = self.derive()?;
        let mut grids = model.0.manifold.iter().zip(&whole.manifold);
        let agrees =
            Some(model.0.evolution == whole.evolution && grids.all(|(a, b)| a.grid == b.grid));
        Ok((model, Verification { report, agrees }))
    }
}

impl Model {
    /// Checks a strong model that holds its whole field against the equations that it records.
    pub fn verify(&self) -> Result<Verification> {
        Ok(Verification {
            report: verify(&self.equations_as_problem()?, &self.0).lift()?,
            agrees: None,
        })
    }

    /// The problem that this model was derived from, read back from its setting.
    pub(crate) fn equations_as_problem(&self) -> Result<slowfold_syntax::Problem> {
        let setting = &self.0.setting;
        let mut description = Description::from_equations(&setting.equations);
        description.set_order(&setting.order.to_string());
        if let Layout::Lattice { refinement } = setting.layout {
            description.refinement = Some(refinement);
        }
        description.check().lift()
    }
}
