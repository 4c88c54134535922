//! The fourth-order exponential Runge–Kutta scheme of Cox and Matthews, for `y' = c·y + N(y)`
//! with diagonal `c`. Where `c = 0` it is the classical scheme.

use num_complex::ComplexFloat;

/// Below this size of `c·Δt` the closed forms cancel, and Taylor series are summed.
const SERIES_RADIUS: f64 = 1.0;
/// Enough for full precision within that radius.
const SERIES_TERMS: u32 = 18;

/// A real or complex double.
pub(crate) trait Number: ComplexFloat<Real = f64> + From<f64> + Send + Sync {}

impl<T: ComplexFloat<Real = f64> + From<f64> + Send + Sync> Number for T {}

fn real<T: Number>(value: f64) -> T {
    value.into()
}

/// `φ_1`, `φ_2` and `φ_3`, where `φ_k(z) = Σ zⁿ/(n + k)!`.
fn phi<T: Number>(z: T) -> [T; 3] {
    let (one, half) = (T::one(), real::<T>(0.5));
    if z.abs() < SERIES_RADIUS {
        let nested = (4..SERIES_TERMS + 4).rev().fold(one, |sum, n| one + sum * z / real(n.into()));
        let third = nested / real(6.0);
        let second = half + z * third;
        return [one + z * second, second, third];
    }
    let first = (z.exp() - one) / z;
    let second = (first - one) / z;
    [first, second, (second - half) / z]
}

/// The scheme's weights for one unknown.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weights<T> {
    whole_decay: T,
    half_decay: T,
    half_gain: T,
    /// What the step gains from the slope at each of the four stages.
    pub gains: [T; 4],
}

impl<T: Number> Weights<T> {
    pub fn new(growth: T, step: f64) -> Self {
        let (z, half) = (growth * real(step), real::<T>(0.5));
        let [first, second, third] = phi(z).map(|phi| phi * real(step));
        let (two, three, four) = (real::<T>(2.0), real::<T>(3.0), real::<T>(4.0));
        let middle = two * second - four * third;
        Self {
            whole_decay: z.exp(),
            half_decay: (z * half).exp(),
            half_gain: phi(z * half)[0] * real(step / 2.0),
            gains: [first - three * second + four * third, middle, middle, four * third - second],
        }
    }

    /// The unknown at stage 1, 2 or 3, from its value at stage 0 and the slopes before.
    pub fn stage(&self, stage: usize, start: T, slope: impl Fn(usize) -> T) -> T {
        let halfway = |from: T, slope: T| self.half_decay * from + self.half_gain * slope;
        match stage {
            1 | 2 => halfway(start, slope(stage - 1)),
            _ => halfway(halfway(start, slope(0)), slope(2) + slope(2) - slope(0)),
        }
    }
}

/// A state, and room to advance it.
pub(crate) struct Stepper<'a, T> {
    weights: &'a [Weights<T>],
    pub state: Vec<T>,
    stage: Vec<T>,
    slopes: [Vec<T>; 4],
}

impl<'a, T: Number> Stepper<'a, T> {
    pub fn new(weights: &'a [Weights<T>], state: &[T]) -> Self {
        let copy = || state.to_vec();
        Self { weights, state: copy(), stage: copy(), slopes: std::array::from_fn(|_| copy()) }
    }

    /// One step, where `slope(y, out)` writes `N(y)`.
    pub fn advance(&mut self, mut slope: impl FnMut(&[T], &mut [T])) {
        let Self { weights, state, stage, slopes } = self;
        slope(state, &mut slopes[0]);
        for number in 1..4 {
            for (i, (value, weights)) in stage.iter_mut().zip(*weights).enumerate() {
                *value = weights.stage(number, state[i], |earlier| slopes[earlier][i]);
            }
            slope(stage, &mut slopes[number]);
        }
        for (i, (value, weights)) in state.iter_mut().zip(*weights).enumerate() {
            let gained = weights.gains.iter().zip(&*slopes).map(|(&gain, slope)| gain * slope[i]);
            *value = gained.fold(weights.whole_decay * *value, |sum, part| sum + part);
        }
    }

    /// Whether the state is small enough for its fourth powers to be finite.
    pub fn is_bounded(&self) -> bool {
        const BOUND: f64 = 1e60;
        self.state.iter().all(|value| value.l1_norm() < BOUND)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn series_and_closed_forms_meet() {
        for z in [-SERIES_RADIUS, SERIES_RADIUS] {
            for (inside, outside) in phi(z * (1.0 - 1e-15)).into_iter().zip(phi(z)) {
                assert!((inside - outside).abs() < 1e-14);
            }
        }
    }

    #[test]
    fn halving_the_step_gains_a_factor_of_sixteen() {
        // y' = −2y + y² from y = 1 is 2/(1 + exp 2t).
        let error = |steps: u32| {
            let weights = [Weights::new(-2.0, 1.0 / f64::from(steps))];
            let mut stepper = Stepper::new(&weights, &[1.0]);
            (0..steps).for_each(|_| stepper.advance(|y, out| out[0] = y[0] * y[0]));
            stepper.state[0] - 2.0 / (1.0 + 2.0_f64.exp())
        };
        assert!((error(32) / error(64) - 16.0).abs() < 1.5, "{}", error(32) / error(64));
    }
}
