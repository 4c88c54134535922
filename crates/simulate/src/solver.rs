//! What models and microscale systems have in common: they follow paths of the noise.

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

    /// The most paths that one walker follows.
    fn paths_at_once(&self) -> usize {
        1
    }

    /// The initial state, on so many paths.
    fn start(&self, paths: usize) -> Box<dyn Walker + '_>;
}

/// States on their way along a few paths.
pub(crate) trait Walker {
    /// Takes one step with the noises held at these values: those of one path, and then the next.
    fn advance(&mut self, noise: &[f64]);

    /// The paths that have blown up.
    fn unbounded(&self) -> Vec<usize>;

    /// What is recorded, on each path.
    fn observe(&mut self) -> Vec<Vec<f64>>;
}

/// Follows a path for each of `draws`, numbered from `first`. `what` names the equations in an
/// error.
pub(crate) fn follow(
    solver: &dyn Solver,
    what: &str,
    clock: &Clock,
    first: u64,
    mut draws: Vec<impl FnMut(&mut [f64])>,
) -> Vec<Result<Rows, SimulateError>> {
    let (mut walker, count) = (solver.start(draws.len()), solver.noise_count());
    let mut noise = vec![0.0; count * draws.len()];
    let mut paths: Vec<_> = walker.observe().into_iter().map(|row| Ok(vec![row])).collect();
    for taken in 1..=clock.samples * clock.steps_per_sample {
        draws.iter_mut().zip(noise.chunks_mut(count.max(1))).for_each(|(draw, own)| draw(own));
        walker.advance(&noise);
        let mut failed = walker.unbounded();
        if taken % clock.steps_per_sample == 0 {
            for (lane, row) in walker.observe().into_iter().enumerate() {
                failed.extend(row.iter().any(|value| !value.is_finite()).then_some(lane));
                if let Ok(rows) = &mut paths[lane] {
                    rows.push(row);
                }
            }
        }
        for lane in failed {
            if paths[lane].is_ok() {
                let step = clock.step();
                paths[lane] = Err(SimulateError::BlowUp {
                    what: what.to_owned(),
                    time: taken as f64 * step,
                    path: first + lane as u64,
                    step,
                    suggested: clock.natural_step.min(step / CAUTION),
                });
            }
        }
        if paths.iter().all(Result::is_err) {
            break;
        }
    }
    paths
}
