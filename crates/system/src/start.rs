//! The projection of a point onto the manifold.

use crate::error::SystemError;
use crate::instance::Instance;

/// The projection gives up after so many steps.
pub const START_STEPS: usize = 100;
/// It has converged once a step is this small beside the point, the manifold and the state.
pub const START_TOLERANCE: f64 = 1e-13;

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

fn size(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).sum()
}

impl Instance<'_> {
    /// The state whose path follows that of the full system from `point`, once the fast modes have
    /// died. Its convolutions are zero. Panics unless `point` has a value for each output.
    ///
    /// This solves `z(s)·(u − w(s)) = 0` by Broyden's method. As `z·∂w/∂s` is the identity, so is
    /// the first guess at minus the inverse Jacobian.
    pub fn start(&self, time: f64, point: &[f64]) -> Result<Vec<f64>, SystemError> {
        let (system, mut state) = (self.system(), vec![0.0; self.state_count()]);
        let (start, slow) = (system.start.as_ref().ok_or(SystemError::NoStart)?, system.slow);
        assert_eq!(point.len(), system.outputs.len(), "one value for each variable");
        for (index, guess) in start.guess.iter().enumerate() {
            let parts = guess.iter().zip(point.iter().chain([&1.0]));
            state[index] = parts.map(|(weight, u)| self.value(weight, time, &state) * u).sum();
        }
        let unit = |row| (0..slow).map(|column| f64::from(u8::from(row == column))).collect();
        let mut inverse: Vec<Vec<f64>> = (0..slow).map(unit).collect();
        let (normals, mut last) = (self.list(start.normals.iter().flatten()), None::<Vec<f64>>);
        for _ in 0..START_STEPS {
            let manifold = self.manifold(time, &state);
            let gap: Vec<f64> = point.iter().zip(&manifold).map(|(u, w)| u - w).collect();
            let normals = normals.rows(slow * point.len(), time, &state);
            let residual: Vec<f64> =
                normals.chunks(point.len()).map(|row| dot(row, &gap)).collect();
            let mut step: Vec<f64> = inverse.iter().map(|row| dot(row, &residual)).collect();
            if let Some(last) = &last {
                // The rank-one change that makes the last step a secant.
                let below = dot(last, last) - dot(last, &step);
                for column in 0..slow {
                    let along: f64 = inverse.iter().zip(last).map(|(row, s)| row[column] * s).sum();
                    inverse
                        .iter_mut()
                        .zip(&step)
                        .for_each(|(row, s)| row[column] += s * along / below);
                }
                step = inverse.iter().map(|row| dot(row, &residual)).collect();
            }
            state.iter_mut().zip(&step).for_each(|(own, change)| *own += change);
            let scale = size(point) + size(&manifold) + size(&state);
            if scale.is_finite() && size(&step) <= START_TOLERANCE * scale {
                return Ok(state);
            }
            last = Some(step);
        }
        Err(SystemError::StartTooFar)
    }
}
