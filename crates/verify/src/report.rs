//! What the checks found.

use std::fmt;

use slowfold_series::Order;

/// The outcome of every check of one model.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "a report may say that the model is wrong"]
pub struct Report {
    /// The error term, below which the residuals were computed.
    pub order: Order,
    /// The checks, in a fixed order.
    pub checks: Vec<Check>,
}

/// One residual that ought to vanish. Each power of π counts as a term of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Check {
    /// What was checked.
    pub name: String,
    /// How many of the terms that went into the residual are gone from it.
    pub cancelled: usize,
    /// How many terms are left.
    pub remaining: usize,
    /// The first few of those that are left, lowest order first.
    pub first_terms: Vec<String>,
}

impl Report {
    /// Whether every residual vanishes.
    pub fn passed(&self) -> bool {
        self.checks.iter().all(Check::passed)
    }
}

impl Check {
    /// Whether the residual vanishes.
    pub fn passed(&self) -> bool {
        self.remaining == 0
    }
}

impl fmt::Display for Report {
    /// A verdict, and then a line for each check. There is no newline at the end.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.passed() {
            write!(f, "Verified: every residual is O({}).", self.order)?;
        } else {
            write!(f, "Not verified: a residual is larger than O({}).", self.order)?;
        }
        let width = self.checks.iter().map(|check| check.name.chars().count()).max().unwrap_or(0);
        for Check { name, cancelled, remaining, first_terms } in &self.checks {
            match (remaining, cancelled) {
                (0, 0) => write!(f, "\n  ok      {name}")?,
                (0, _) => write!(f, "\n  ok      {name:width$}  {cancelled} terms cancel")?,
                (1, _) => write!(f, "\n  FAILED  {name:width$}  1 term is left")?,
                _ => write!(f, "\n  FAILED  {name:width$}  {remaining} terms are left")?,
            }
            first_terms.iter().try_for_each(|term| write!(f, "\n            {term}"))?;
            if *remaining > first_terms.len() {
                write!(f, "\n            …")?;
            }
        }
        Ok(())
    }
}
