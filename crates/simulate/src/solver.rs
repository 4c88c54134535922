//! What models and microscale systems have in common: they follow a path of the noise.

use crate::SimulateError;
use crate::clock::Clock;

/// After a blow-up, a step so many times shorter is suggested.
const CAUTION: f64 = 4.0;

/// One row of numbers for each sample time.
pub type Rows = Vec<Vec<f64>>;

/// Equations with their initial state, ready to take the steps of one [`Clock`].
pub(crate) trait Solver: Send + Sync {
    /// How many unit white noises drive them.
    fn noise_count(&self) -> usize;

    /// The initial state.
    fn start(&self) -> Box<dyn Walker + '_>;
}

/// A state on its way along one path.
pub(crate) trait Walker {
    /// Takes one step with the noises held at these values. False if the state has blown up.
    fn advance(&mut self, noise: &[f64]) -> bool;

    /// What is recorded.
    fn observe(&mut self) -> Vec<f64>;
}

/// Follows one path to the end. `what` names the equations in an error.
pub(crate) fn follow(
    solver: &dyn Solver,
    what: &str,
    clock: &Clock,
    path: u64,
    mut draw: impl FnMut(&mut [f64]),
) -> Result<Rows, SimulateError> {
    let (mut walker, mut noise) = (solver.start(), vec![0.0; solver.noise_count()]);
    let mut rows = vec![walker.observe()];
    for taken in 1..=clock.samples * clock.steps_per_sample {
        draw(&mut noise);
        let mut bounded = walker.advance(&noise);
        if taken % clock.steps_per_sample == 0 {
            let row = walker.observe();
            bounded &= row.iter().all(|value| value.is_finite());
            rows.push(row);
        }
        if !bounded {
            let step = clock.step();
            let (time, suggested) = (taken as f64 * step, clock.natural_step.min(step / CAUTION));
            return Err(SimulateError::BlowUp {
                what: what.to_owned(),
                time,
                path,
                step,
                suggested,
            });
        }
    }
    Ok(rows)
}
