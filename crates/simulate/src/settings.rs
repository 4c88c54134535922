//! What to run.

use slowfold_system::{System, SystemError};

use crate::error::SimulateError;
use crate::initial::Initial;

const DEFAULT_ELEMENTS: usize = 8;
const MOST_ELEMENTS: usize = 100_000;

/// What to run.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// The number of grid points, both ends included if there are ends. Unless given it is 8, or
    /// the fewest that the model holds on. A system with no elements takes none.
    pub elements: Option<usize>,
    /// Values of parameters. The last for each name counts.
    pub values: Vec<(String, f64)>,
    /// The slow variables at time zero. Convolutions start at zero.
    pub initial: Initial,
    /// When to stop.
    pub time: f64,
    /// The state is recorded at the start, and after each of so many equal intervals.
    pub samples: usize,
    /// The longest step to take. One is chosen unless given.
    pub step: Option<f64>,
    /// With a path's number, this fixes the path's random numbers.
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            elements: None,
            values: Vec::new(),
            initial: Initial::Zero,
            time: 1.0,
            samples: 250,
            step: None,
            seed: 0,
        }
    }
}

impl Settings {
    /// The number of elements, where a finite system counts as one.
    pub(crate) fn element_count(&self, system: &System) -> Result<usize, SimulateError> {
        match (system.grid, self.elements) {
            (None, None) => Ok(1),
            (None, Some(elements)) => Err(SystemError::NoGrid { elements }.into()),
            (Some(_), Some(elements)) if elements > MOST_ELEMENTS => Err(SimulateError::range(
                "the number of elements",
                format!("at most {MOST_ELEMENTS}"),
            )),
            (Some(_), Some(elements)) => Ok(elements),
            (Some(grid), None) => Ok(DEFAULT_ELEMENTS
                .max(grid.fewest_elements.next_multiple_of(1 + usize::from(grid.even)))),
        }
    }
}
