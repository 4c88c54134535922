//! How fast a system changes, and so how long a step may be.

use slowfold_system::{Instance, Term};

/// The default step is at most this over the fastest rate of the slow variables. Holding a noise
/// over a step loses `(βΔt)²/12` of the variance of a mode with rate β: here half a percent.
const SLOW_RESOLUTION: f64 = 0.25;
/// The same for the fastest convolution, which carries the least variance and loses 2% of it.
const FASTEST_RESOLUTION: f64 = 0.5;
/// The same for the slowest convolution, which carries the most.
const SLOWEST_RESOLUTION: f64 = 0.1;
/// Where noises multiply each other or the state, errors are of first order: about `βΔt/2` of the
/// variance. This keeps them to one percent.
pub(crate) const PRODUCT_RESOLUTION: f64 = 0.02;

/// Rates, in reciprocal time.
pub(crate) struct Scales {
    /// Gershgorin's bound on the Jacobian of the slow variables' drift.
    pub drift: f64,
    /// The same for the variance that noise multiplies them by.
    pub noise: f64,
    slowest_decay: f64,
    fastest_decay: f64,
    has_products: bool,
}

/// The size that slow variables are expected to reach: that of the initial state, or else one.
pub(crate) fn typical_size(initial: &[f64]) -> f64 {
    initial.iter().fold(1.0, |size, value| value.abs().max(size))
}

impl Scales {
    pub fn new(instance: &Instance, initial: &[f64]) -> Self {
        let (system, values) = (instance.system(), instance.values());
        let size = |term: &Term, sizes: &[f64]| {
            let factors = term.factors.iter().map(|f| sizes[f.state].powi(f.power as i32));
            term.weight(values).abs() * factors.product::<f64>()
        };
        let slow_size = typical_size(initial);
        let (mut sizes, mut decays) = (vec![slow_size; system.slow], Vec::new());
        for state in &system.states[system.slow..] {
            let rate = state.decay.as_ref().map_or(0.0, |rate| rate.weight(values));
            let total = |terms: &[Term]| terms.iter().map(|term| size(term, &sizes)).sum::<f64>();
            let noise: f64 = state.noise.iter().map(|f| total(&f.coefficient).powi(2)).sum();
            sizes.push(total(&state.input) / rate + (noise / (2.0 * rate)).sqrt());
            decays.push(rate);
        }
        let slope = |terms: &[Term]| -> f64 {
            let degree = |term: &Term| -> u32 {
                term.factors.iter().filter(|f| f.state < system.slow).map(|f| f.power).sum()
            };
            terms.iter().map(|term| f64::from(degree(term)) * size(term, &sizes) / slow_size).sum()
        };
        let slow = &system.states[..system.slow];
        let noise =
            slow.iter().map(|s| s.noise.iter().map(|f| slope(&f.coefficient).powi(2)).sum());
        let mut noise_terms =
            system.states.iter().flat_map(|s| &s.noise).flat_map(|f| &f.coefficient);
        Self {
            drift: slow.iter().map(|state| slope(&state.input)).fold(0.0, f64::max),
            noise: noise.fold(0.0, f64::max),
            slowest_decay: decays.iter().copied().reduce(f64::min).unwrap_or(0.0),
            fastest_decay: decays.iter().copied().fold(0.0, f64::max),
            has_products: noise_terms.any(|t| t.factors.iter().any(|f| f.state >= system.slow)),
        }
    }

    /// The default step, which is infinite if nothing limits it.
    pub fn step(&self) -> f64 {
        let slowest = if self.has_products { PRODUCT_RESOLUTION } else { SLOWEST_RESOLUTION };
        let rates = [
            self.drift / SLOW_RESOLUTION,
            self.noise / PRODUCT_RESOLUTION,
            self.slowest_decay / slowest,
            self.fastest_decay / FASTEST_RESOLUTION,
        ];
        rates.into_iter().fold(0.0, f64::max).abs().recip()
    }
}
