//! A model's drift and diffusion, for other solvers.

use std::fmt;

use slowfold_simulate as inner;

use super::setup::Setup;
use crate::choices::Calculus;
use crate::error::{Lift, Result};
use crate::model::Model;

/// A model as `dy = drift(t, y) dt + diffusion(t, y) dW`, for a solver of your own.
///
/// `y` holds the slow variables, and then a state for each convolution. On a grid each has an
/// entry for each element.
///
/// ```
/// use slowfold::{Problem, Sde, Setup};
///
/// let model = Problem::new("x' = y; y' = -4*y + sigma*phi").derive()?;
/// let sde = Sde::new(&model, &Setup::new().value("sigma", 2.0))?;
/// assert_eq!(sde.diffusion(0.0, sde.initial())?, [0.5]);
/// # Ok::<(), slowfold::Error>(())
/// ```
pub struct Sde {
    inner: inner::Sde,
    calculus: Calculus,
}

impl Sde {
    /// Of the setup, only the elements, the values and the start count.
    pub fn new(model: &Model, setup: &Setup) -> Result<Self> {
        let inner = inner::Sde::new(model.inner(), &setup.0, model.budget()).lift()?;
        Ok(Self { inner, calculus: model.calculus() })
    }

    /// The sense in which the equations are meant, which is the model's.
    pub fn calculus(&self) -> Calculus {
        self.calculus
    }

    /// The name of each entry of `y`.
    pub fn states(&self) -> &[String] {
        self.inner.states()
    }

    /// The name of each independent Wiener process.
    pub fn noises(&self) -> &[String] {
        self.inner.noises()
    }

    /// `y` at time zero.
    pub fn initial(&self) -> &[f64] {
        self.inner.initial()
    }

    /// The drift of each state. It is an error if `state` has the wrong length.
    pub fn drift(&self, time: f64, state: &[f64]) -> Result<Vec<f64>> {
        self.inner.drift(time, state).lift()
    }

    /// For each state in turn, the coefficient of each noise.
    pub fn diffusion(&self, time: f64, state: &[f64]) -> Result<Vec<f64>> {
        self.inner.diffusion(time, state).lift()
    }
}

impl Model {
    /// The slow variables at which a run starts. After [`Setup::start`] they are the projection of
    /// that state onto the manifold.
    pub fn project(&self, setup: &Setup) -> Result<Vec<f64>> {
        Ok(Sde::new(self, setup)?.inner.slow_initial().to_vec())
    }
}

impl fmt::Debug for Sde {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Sde");
        fields
            .field("states", &self.states())
            .field("noises", &self.noises())
            .finish_non_exhaustive()
    }
}
