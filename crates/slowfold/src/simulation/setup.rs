//! The choices about a run.

use slowfold_simulate::{Initial, Settings, parse_values};

use crate::error::{Lift, Result};
use crate::model::text_of;

/// The choices about a run.
///
/// By default it has 8 elements, starts from zero, and records 250 samples up to time 1 with seed
/// 0. The coupling `gamma`, and small parameters that were put in, are one unless they are set.
/// Every other parameter needs a value.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Setup(pub(super) Settings);

impl Setup {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the number of grid points, both ends included if there are ends. A system with no
    /// elements takes none.
    #[must_use]
    pub fn elements(self, elements: usize) -> Self {
        Self(Settings { elements: Some(elements), ..self.0 })
    }

    /// Sets one parameter.
    #[must_use]
    pub fn value(mut self, name: &str, value: f64) -> Self {
        self.0.values.push((name.to_owned(), value));
        self
    }

    /// Sets parameters from a text such as `h=pi/2, sigma=0.5`.
    pub fn values(mut self, text: &str) -> Result<Self> {
        self.0.values.extend(parse_values(text).lift()?);
        Ok(self)
    }

    /// Sets the slow variables at time zero from a text such as `1`, `sin(2*pi*x/L)` or
    /// `x1=1, x2=0`. It may use the parameters, and on a grid the position `x = j·h` and the
    /// length `L` of the domain.
    pub fn initial(self, text: &str) -> Result<Self> {
        Ok(Self(Settings { initial: Initial::parse(text).lift()?, ..self.0 }))
    }

    /// Sets them from a number for each element of each field, or for each slow variable of a finite system.
    #[must_use]
    pub fn initial_values(self, values: &[f64]) -> Self {
        Self(Settings { initial: Initial::Values(values.to_vec()), ..self.0 })
    }

    /// Sets them from the contents of a file of such numbers, in UTF-8 or UTF-16. Commas or white
    /// space separate them, and `#` starts a comment.
    pub fn initial_file(self, contents: &[u8]) -> Result<Self> {
        let initial = Initial::parse_table(&text_of(contents)?).lift()?;
        Ok(Self(Settings { initial, ..self.0 }))
    }

    /// Starts the system at a state such as `x=0.3, y=0.1`, and the model at its projection, in
    /// place of any initial state. The model must hold [`Manifold::Start`](crate::Manifold::Start).
    ///
    /// A variable that is left out starts at the equilibrium, or on the manifold of equilibria.
    /// On an interval a field is a formula, as in `u = sin(x)/2`.
    pub fn start(self, text: &str) -> Result<Self> {
        Ok(Self(Settings { initial: Initial::parse_start(text).lift()?, ..self.0 }))
    }

    /// Sets when to stop.
    #[must_use]
    pub fn time(self, time: f64) -> Self {
        Self(Settings { time, ..self.0 })
    }

    /// Sets after how many equal intervals the state is recorded, besides at the start.
    #[must_use]
    pub fn samples(self, samples: usize) -> Self {
        Self(Settings { samples, ..self.0 })
    }

    /// Sets the longest step. By default it is chosen from the rates in the equations.
    #[must_use]
    pub fn step(self, step: f64) -> Self {
        Self(Settings { step: Some(step), ..self.0 })
    }

    /// Sets the seed of the noise.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self(Settings { seed, ..self.0 })
    }
}
