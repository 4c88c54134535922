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
    /// How sure a pass is.
    pub certainty: Certainty,
    /// One sentence for each part of the model that could not be checked.
    pub caveats: Vec<String>,
}

/// How sure it is that a residual that was found to vanish does so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Certainty {
    /// It was expanded, and has no terms.
    Exact,
    /// It was evaluated at pseudo-random points, modulo primes.
    Sampled {
        /// The chance that a wrong model passes is below ten to minus this.
        digits: u32,
    },
}

/// One residual that ought to vanish. Each power of π counts as a term of its own. In a sampled
/// residual, all that has one degree, one shape and as many noises counts as one term.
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
        if self.passed() && !self.caveats.is_empty() {
            write!(
                f,
                "Verified in part: each residual that the model determines is O({}).",
                self.order
            )?;
        } else if self.passed() {
            write!(f, "Verified: every residual is O({}).", self.order)?;
        } else {
            write!(f, "Not verified: a residual is larger than O({}).", self.order)?;
        }
        let width = self.checks.iter().map(|check| check.name.chars().count()).max().unwrap_or(0);
        let is_exact = self.certainty == Certainty::Exact;
        for Check { name, cancelled, remaining, first_terms } in &self.checks {
            match (remaining, cancelled) {
                (0, _) if *cancelled == 0 || !is_exact => write!(f, "\n  ok      {name}")?,
                (1.., _) if first_terms.is_empty() || !is_exact => write!(f, "\n  FAILED  {name}")?,
                (0, _) => write!(f, "\n  ok      {name:width$}  {cancelled} terms cancel")?,
                (1, _) => write!(f, "\n  FAILED  {name:width$}  1 term is left")?,
                _ => write!(f, "\n  FAILED  {name:width$}  {remaining} terms are left")?,
            }
            first_terms.iter().try_for_each(|term| write!(f, "\n            {term}"))?;
            if *remaining > first_terms.len().max(1) {
                write!(f, "\n            …")?;
            }
        }
        self.caveats.iter().try_for_each(|caveat| write!(f, "\n{caveat}"))?;
        match self.certainty {
            Certainty::Sampled { digits } if self.passed() => write!(
                f,
                "\nChecked at random, modulo a prime: the chance of a false pass is below 10^-{digits}."
            ),
            _ => Ok(()),
        }
    }
}
