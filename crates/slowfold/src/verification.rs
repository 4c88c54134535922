//! Puts a model back into its equations.

use std::fmt;

use slowfold_manifold::Goal;
use slowfold_model as inner;
use slowfold_verify::{Report, verify};

use crate::error::{Lift, Result};
use crate::model::{Model, keep_manifold};
use crate::problem::Problem;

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
        let (checked, budget) = (self.check()?, self.resources.start());
        let goal = if checked.kind.has_elements() { Goal::Field } else { Goal::Start };
        let mut whole = self.drive(&checked, goal, &budget)?;
        let report = verify(&checked, &whole, &budget).lift()?;
        keep_manifold(&mut whole, self.manifold)?;
        let whole = self.form.apply(whole, &budget)?;
        if self.goal(&checked) == goal {
            return Ok((self.finish(whole, &budget)?, Verification { report, agrees: None }));
        }
        // Without the field the driver takes short cuts, which must be checked too.
        let model = self.derive_form(&checked, &budget)?;
        let agrees = Some(have_same_terms(&model, &whole));
        Ok((self.finish(model, &budget)?, Verification { report, agrees }))
    }
}

fn have_same_terms(one: &inner::Model, other: &inner::Model) -> bool {
    let (one, other) = (one.cut(), other.cut());
    (one.evolution, one.manifold, one.edges) == (other.evolution, other.manifold, other.edges)
}

impl Model {
    /// Checks a strong model that holds its whole field against the equations that it records.
    pub fn verify(&self) -> Result<Verification> {
        let report = verify(&self.equations_as_problem()?, self.uncut(), self.budget()).lift()?;
        Ok(Verification { report, agrees: None })
    }
}
