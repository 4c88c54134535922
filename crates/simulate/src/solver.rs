//! What models and microscale systems have in common: they follow paths of the noise.

use slowfold_series::Budget;

use crate::clock::Clock;
use crate::error::SimulateError;

/// After a blow-up, a step so many times shorter is suggested.
const CAUTION: f64 = 4.0;

/// One row of numbers for each sample time.
pub type Rows = Vec<Vec<f64>>;

/// Equations with their initial state, ready to take the steps of one [`Clock`].
pub(crate) trait Solver: Send + Sync {
    /// How many unit white noises drive them.
    fn noise_count(&self) -> usize;

    /// Into how many parts each step is cut.
    fn substeps(&self) -> usize;

    /// The most paths that one walker follows.
    fn paths_at_once(&self) -> usize {
        1
    }

    /// The initial state, on so many paths.
    fn start(&self, paths: usize) -> Box<dyn Walker + '_>;
}

/// Why a path cannot go on.
pub(crate) enum Fault {
    Unbounded,
    /// A condition is broken, at a place such as `where x = 0.3` or `in element 2`.
    Outside {
        condition: String,
        place: String,
    },
}

/// States on their way along a few paths.
pub(crate) trait Walker {
    /// Holds the noises at these values: those of one path, and then the next.
    fn hold(&mut self, noise: &[f64]);

    /// Takes one part of a step.
    fn advance(&mut self);

    /// Why a path cannot go on from its present state, for each path that cannot.
    fn faults(&mut self) -> Vec<(usize, Fault)>;

    /// What is recorded, on each path.
    fn observe(&mut self) -> Vec<Vec<f64>>;
}

/// A solver with its steps.
pub(crate) struct Run {
    pub solver: Box<dyn Solver>,
    /// What an error calls the equations.
    pub what: String,
    pub clock: Clock,
    pub budget: Budget,
}

impl Run {
    /// Follows a path for each of `draws`, numbered from `first`.
    pub fn follow(
        &self,
        first: u64,
        mut draws: Vec<impl FnMut(&mut [f64])>,
    ) -> Vec<Result<Rows, SimulateError>> {
        let Self { solver, clock, budget, .. } = self;
        let (mut walker, count) = (solver.start(draws.len()), solver.noise_count());
        let mut noise = vec![0.0; count * draws.len()];
        let mut paths: Vec<_> = draws.iter().map(|_| Ok(Rows::new())).collect();
        for taken in 0..=clock.samples * clock.steps_per_sample {
            if taken > 0 {
                let each = draws.iter_mut().zip(noise.chunks_mut(count.max(1)));
                each.for_each(|(draw, own)| draw(own));
                walker.hold(&noise);
                let advance = |_| budget.check().map(|()| walker.advance());
                if let Err(stopped) = (0..solver.substeps()).try_for_each(advance) {
                    return paths.iter().map(|_| Err(stopped.into())).collect();
                }
            }
            let mut faults = walker.faults();
            if taken % clock.steps_per_sample == 0 {
                for (lane, row) in walker.observe().into_iter().enumerate() {
                    if row.iter().any(|value| !value.is_finite()) {
                        faults.push((lane, Fault::Unbounded));
                    } else if let Ok(rows) = &mut paths[lane] {
                        rows.push(row);
                    }
                }
            }
            for (lane, fault) in faults {
                if paths[lane].is_ok() {
                    paths[lane] = Err(self.explain(fault, first + lane as u64, taken));
                }
            }
            if paths.iter().all(Result::is_err) {
                break;
            }
        }
        paths
    }

    fn explain(&self, fault: Fault, path: u64, taken: usize) -> SimulateError {
        let (what, step) = (self.what.clone(), self.clock.step());
        let time = taken as f64 * step;
        match fault {
            Fault::Unbounded => {
                let suggested = self.clock.natural_step.min(step / CAUTION);
                SimulateError::BlowUp { what, time, path, step, suggested }
            }
            Fault::Outside { condition, place } if taken == 0 => {
                SimulateError::StartsOutside { what, place, condition }
            }
            Fault::Outside { condition, place } => {
                SimulateError::Left { what, time, path, place, condition }
            }
        }
    }
}
