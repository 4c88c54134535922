//! A model's drift and diffusion, for other solvers.

use slowfold_model::Model;
use slowfold_series::Budget;
use slowfold_system::Scope;

use crate::error::SimulateError;
use crate::prepared::{Prepared, system_of};
use crate::settings::Settings;

/// A model as `dy = drift(t, y) dt + diffusion(t, y) dW`, in its own calculus.
pub struct Sde {
    prepared: Prepared,
    states: Vec<String>,
    noises: Vec<String>,
}

impl Sde {
    /// Of the settings, only the elements, the values and the initial state count.
    pub fn new(model: &Model, settings: &Settings, budget: &Budget) -> Result<Self, SimulateError> {
        let system = system_of(model, model.setting.calculus, budget)?;
        let prepared = Prepared::new(model, system, &[], settings)?;
        let system = prepared.system();
        let each = |name: &String, is_local: bool| match system.grid.filter(|_| is_local) {
            Some(_) => (0..prepared.elements).map(|j| format!("{name}[{j}]")).collect(),
            None => vec![name.clone()],
        };
        let states = system.states.iter().flat_map(|state| each(&state.name, true)).collect();
        let noises =
            system.channels.iter().flat_map(|own| each(&own.name, own.scope == Scope::Element));
        Ok(Self { states, noises: noises.collect(), prepared })
    }

    /// The name of each entry of `y`: the slow variables, and then the convolutions.
    pub fn states(&self) -> &[String] {
        &self.states
    }

    /// The name of each independent Wiener process.
    pub fn noises(&self) -> &[String] {
        &self.noises
    }

    /// `y` at time zero.
    pub fn initial(&self) -> &[f64] {
        &self.prepared.initial
    }

    /// The part of that which is the slow variables.
    pub fn slow_initial(&self) -> &[f64] {
        self.prepared.slow_start()
    }

    fn check(&self, state: &[f64]) -> Result<(), SimulateError> {
        match self.states.len() {
            count if count == state.len() => Ok(()),
            count => Err(SimulateError::range("the length of the state", count.to_string())),
        }
    }

    /// The drift of each state.
    pub fn drift(&self, time: f64, state: &[f64]) -> Result<Vec<f64>, SimulateError> {
        self.check(state).map(|()| self.prepared.instance.drift(time, state))
    }

    /// For each state in turn, the coefficient of each noise.
    pub fn diffusion(&self, time: f64, state: &[f64]) -> Result<Vec<f64>, SimulateError> {
        self.check(state).map(|()| self.prepared.instance.noise(time, state).concat())
    }
}
