//! Strong global models beside the full system. Stratonovich equations hold for a smooth noise
//! too, so both are driven by one, and integrated so finely that only the model errs. With
//! `z′ = −β(x) z + φ` alone, each of these errors would fall at the second power.

use slowfold_manifold::Goal;
use slowfold_model::Calculus;
use slowfold_series::Budget;
use slowfold_system::{Instance, System};
use slowfold_weak::to_ito;

use crate::support::{at, built, derived};

fn noise(time: f64) -> f64 {
    (1.3 * time).sin() + (0.4 * time).cos()
}

/// The classical Runge–Kutta scheme, up to the time `end`.
fn integrate(
    slope: impl Fn(f64, &[f64]) -> Vec<f64>,
    mut state: Vec<f64>,
    end: f64,
    steps: u32,
) -> Vec<f64> {
    let step = end / f64::from(steps);
    for time in (0..steps).map(|taken| f64::from(taken) * step) {
        let (mut last, mut next) = (vec![0.0; state.len()], state.clone());
        for (along, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
            let trial: Vec<_> =
                state.iter().zip(&last).map(|(y, k)| y + along * step * k).collect();
            last = slope(time + along * step, &trial);
            next.iter_mut().zip(&last).for_each(|(y, k)| *y += weight * step * k / 6.0);
        }
        state = next;
    }
    state
}

/// How far a model ends from the full system, when both start on its manifold.
fn error(instance: &Instance, full: impl Fn(f64, &[f64]) -> Vec<f64>, end: f64, steps: u32) -> f64 {
    let mut start = vec![0.0; instance.state_count()];
    start[0] = 0.8;
    let truth = integrate(full, instance.manifold(0.0, &start), end, steps);
    let slope = |time, state: &[f64]| {
        let parts = instance.drift(time, state).into_iter().zip(instance.noise(time, state));
        parts.map(|(drift, row)| drift + row[0] * noise(time)).collect()
    };
    let model = instance.manifold(end, &integrate(slope, start, end, steps));
    truth.iter().zip(model).map(|(a, b)| (a - b).abs()).sum()
}

/// The power of `size` at which an error falls.
fn observed_order(error: impl Fn(f64) -> f64, size: f64) -> f64 {
    (error(size) / error(size / 2.0)).log2()
}

const ENZYME: &str = "x' = e*(-x + (x + 1/2)*y); y' = x - (x + 1)*y + sigma*phi";

fn enzyme_order(system: &System) -> f64 {
    let error = |size: f64| {
        let full = |time, u: &[f64]| {
            let (x, y) = (u[0], u[1]);
            vec![size * (-x + (x + 0.5) * y), x - (x + 1.0) * y + size * noise(time)]
        };
        error(&at(system, 1, &[("e", size), ("sigma", size)]), full, 3.0, 150)
    };
    observed_order(error, 0.04)
}

#[test]
fn a_moving_rate_is_followed_to_the_order_of_the_model() {
    for power in [3, 4] {
        let order = format!("e^{power}+sigma^{power}");
        let system = built(&derived(ENZYME, &[("order", &order), ("slow", "x")], Goal::GridValue));
        let observed = enzyme_order(&system);
        assert!(observed > f64::from(power) - 0.2, "{order}: {observed}");
    }
}

#[test]
fn an_ito_model_follows_the_same_path() {
    let strong = derived(ENZYME, &[("order", "e^4+sigma^4"), ("slow", "x")], Goal::GridValue);
    let mut system = built(&to_ito(&strong, &Budget::unlimited()).unwrap());
    system.convert_to(Calculus::Stratonovich, &Budget::unlimited()).unwrap();
    let observed = enzyme_order(&system);
    assert!(observed > 3.8, "{observed}");
}

#[test]
fn a_moving_filter_is_followed_where_the_slow_variable_is_noisy_too() {
    let equations = "x' = e*y + sigma*phi; y' = v; v' = 1 - (2 + x^2)*y - (1 + x)*v + sigma*phi";
    let system =
        built(&derived(equations, &[("order", "e^3+sigma^3"), ("slow", "x")], Goal::GridValue));
    let error = |size: f64| {
        let full = |time, u: &[f64]| {
            let (x, y, v, forcing) = (u[0], u[1], u[2], size * noise(time));
            vec![size * y + forcing, v, 1.0 - (2.0 + x * x) * y - (1.0 + x) * v + forcing]
        };
        error(&at(&system, 1, &[("e", size), ("sigma", size)]), full, 3.0, 150)
    };
    let observed = observed_order(error, 0.01);
    assert!(observed > 2.8, "{observed}");
}

#[test]
fn a_moving_rate_is_followed_in_a_fast_time() {
    // The order in the mass drops no term up to sigma³, so only sigma errs.
    let equations = "x' = v; m*v' = -(1 + x^2)*v + sigma*phi";
    let system = built(&derived(equations, &[("order", "sigma^4, m^4")], Goal::GridValue));
    let error = |size: f64| {
        let full =
            |time, u: &[f64]| vec![u[1], (size * noise(time) - (1.0 + u[0] * u[0]) * u[1]) / 0.5];
        error(&at(&system, 1, &[("m", 0.5), ("sigma", size)]), full, 2.0, 150)
    };
    let observed = observed_order(error, 0.02);
    assert!(observed > 3.8, "{observed}");
}

#[test]
fn a_moving_rate_is_followed_by_half_powers() {
    let equations = "x' = e*y + sqrt(e)*phi; y' = x - (1 + x^2)*y + sqrt(e)*phi";
    let system = built(&derived(equations, &[("order", "e^2"), ("slow", "x")], Goal::GridValue));
    let error = |size: f64| {
        let full = |time, u: &[f64]| {
            let (x, y, forcing) = (u[0], u[1], size * noise(time));
            vec![size * size * y + forcing, x - (1.0 + x * x) * y + forcing]
        };
        error(&at(&system, 1, &[("e", size * size)]), full, 3.0, 300)
    };
    let observed = observed_order(error, 0.01);
    assert!(observed > 3.8, "{observed}");
}
