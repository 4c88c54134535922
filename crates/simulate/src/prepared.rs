//! A model made ready to run.

use std::borrow::Cow;

use slowfold_model::{Model, ModelKind, Setting};
use slowfold_noise::Basis;
use slowfold_subgrid::Layout;
use slowfold_system::{Calculus, Instance, System};

use crate::error::SimulateError;
use crate::scales::Scales;
use crate::settings::Settings;
use crate::values::Values;

/// The most numbers in one state, and in the record of one path.
const MOST_NUMBERS: usize = 20_000_000;

/// A model as a Stratonovich system, with its grid, its values and its initial state.
pub(crate) struct Prepared {
    pub system: System,
    pub elements: usize,
    pub values: Values,
    pub initial: Vec<f64>,
}

impl Prepared {
    /// `also_needed` names parameters that must have values even if the model does not hold them.
    pub fn new(
        model: &Model,
        also_needed: &[&str],
        settings: &Settings,
    ) -> Result<Self, SimulateError> {
        let mut system = System::new(&with_fewest_states(model))?;
        if system.calculus == Calculus::Ito {
            system.add_ito_correction(0..system.states.len(), -1.0);
            system.calculus = Calculus::Stratonovich;
        }
        let elements = settings.element_count(&system)?;
        let widest = system.states.len().max(system.channels.len());
        check_size("the number of states times elements", widest * elements)?;
        let needed = system.parameters.iter().map(|parameter| parameter.name.as_str());
        let needed = needed.chain(also_needed.iter().copied());
        let values = Values::new(&model.setting, system.grid.is_some(), needed, &settings.values)?;
        system.instance(elements, &system.values(values.as_slice())?)?;
        let initial =
            settings.initial.state(&system, &model.setting.variables, elements, &values)?;
        Ok(Self { system, elements, values, initial })
    }

    pub fn instance(&self) -> Result<Instance<'_>, SimulateError> {
        Ok(self.system.instance(self.elements, &self.system.values(self.values.as_slice())?)?)
    }

    pub fn natural_step(&self) -> Result<f64, SimulateError> {
        Ok(Scales::new(&self.instance()?, &self.initial).step())
    }

    /// A column for each of some variables, or on a grid for each of their elements.
    pub fn columns<'a>(&self, variables: impl IntoIterator<Item = &'a String>) -> Vec<String> {
        let each = |name: &String| match self.system.grid {
            Some(_) => (0..self.elements).map(|j| format!("{name}[{j}]")).collect(),
            None => vec![name.clone()],
        };
        variables.into_iter().flat_map(each).collect()
    }
}

/// The same model with far fewer convolutions. A finite system keeps its own, since its rates may
/// be so close that partial fractions would cancel in floating point.
fn with_fewest_states(model: &Model) -> Cow<'_, Model> {
    let Setting { kind, basis, layout, .. } = &model.setting;
    match (kind, basis, layout) {
        (ModelKind::Strong, Basis::Ordered, Layout::Continuum { .. } | Layout::Lattice { .. }) => {
            Cow::Owned(model.reduced())
        }
        _ => Cow::Borrowed(model),
    }
}

pub(crate) fn check_size(what: &'static str, count: usize) -> Result<(), SimulateError> {
    if count > MOST_NUMBERS {
        return Err(SimulateError::range(what, format!("at most {MOST_NUMBERS}, but is {count}")));
    }
    Ok(())
}
