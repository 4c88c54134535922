//! The steps of a run, and the noise on each.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::error::SimulateError;
use crate::settings::Settings;

const MOST_STEPS: f64 = 1e9;
const MOST_SAMPLES: usize = 1_000_000;
/// Keeps a step that divides an interval, but for rounding, from being shortened.
const ROUNDING: f64 = 1e-9;

/// Equal steps, a whole number of them between samples.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clock {
    pub time: f64,
    pub samples: usize,
    pub steps_per_sample: usize,
    /// The step that would be taken if the user asked for none.
    pub natural_step: f64,
    pub seed: u64,
}

impl Clock {
    pub fn new(settings: &Settings, natural_step: f64) -> Result<Self, SimulateError> {
        let Settings { time, samples, seed, step, .. } = *settings;
        if !(time.is_normal() && time > 0.0) {
            return Err(SimulateError::range("the time", "a positive number"));
        }
        if !(1..=MOST_SAMPLES).contains(&samples) {
            let wanted = format!("from 1 to {MOST_SAMPLES}");
            return Err(SimulateError::range("the number of samples", wanted));
        }
        if step.is_some_and(|step| !(step.is_finite() && step > 0.0)) {
            return Err(SimulateError::range("the step", "a positive number"));
        }
        let steps_per_sample =
            divide(time / samples as f64, step.unwrap_or(natural_step), samples)?;
        Ok(Self { time, samples, steps_per_sample, natural_step, seed })
    }

    pub fn step(&self) -> f64 {
        self.time / (self.samples * self.steps_per_sample) as f64
    }

    /// How many parts each step must be cut into for none to be longer than `longest`.
    pub fn substeps(&self, longest: f64) -> Result<usize, SimulateError> {
        divide(self.step(), longest, self.samples * self.steps_per_sample)
    }

    /// The sample times, to fifteen digits, so that 3 × 0.1 is recorded as 0.3.
    pub fn times(&self) -> Vec<f64> {
        let times = (0..=self.samples).map(|i| i as f64 / self.samples as f64 * self.time);
        times.map(|time| format!("{time:.14e}").parse().unwrap_or(time)).collect()
    }

    /// Fills a slice with the mean of each unit white noise over the next step of one path.
    pub fn noise(&self, path: u64) -> impl FnMut(&mut [f64]) + use<> {
        let mut generator = ChaCha8Rng::seed_from_u64(self.seed);
        generator.set_stream(path);
        let deviation = self.step().sqrt().recip();
        move |noise| noise.fill_with(|| deviation * generator.sample::<f64, _>(StandardNormal))
    }
}

/// Into how many parts to cut each of `count` intervals.
fn divide(interval: f64, longest: f64, count: usize) -> Result<usize, SimulateError> {
    let parts = (interval / longest * (1.0 - ROUNDING)).ceil().max(1.0);
    let steps = parts * count as f64;
    if steps > MOST_STEPS {
        return Err(SimulateError::TooManySteps { steps, step: longest, limit: MOST_STEPS });
    }
    Ok(parts as usize)
}
