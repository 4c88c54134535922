//! Systems with functions, manifolds of equilibria, fast times and oscillations.

use std::f64::consts::PI;

use slowfold_series::Budget;
use slowfold_simulate::{Method, Sde, Settings, SimulateError, side_by_side};

use crate::common::{
    assert_estimates, at_the_end, compare, compared, history, keyed, model_errors, of_microscale,
    of_model, settings, started, weakened,
};

const ENZYME: &str = "x' = e*(-x + (x + k - l)*y); y' = x - (x + k)*y";

#[test]
fn functions_are_run_as_typed_and_not_as_expanded() {
    // From x = 2 the series of the sine is far out, but tan(x/2) still decays as exp(−et).
    let (problem, model) = keyed("x' = -e*sin(x); y' = -tanh(y)", "e^2, |s|^3", &[]);
    let settings = started("e=1", "x=2, y=3", 1.0);
    let system = of_microscale(&problem, &model, Method::RESOLVED, &settings).unwrap();
    let decay = (-1.0_f64).exp();
    assert!((history(&system, "x")[50] - 2.0 * (1.0_f64.tan() * decay).atan()).abs() < 1e-8);
    assert!((history(&system, "y")[50] - (3.0_f64.sinh() * decay).asinh()).abs() < 1e-8);
}

#[test]
fn symbolic_and_complex_rates_are_followed_better_at_each_order() {
    let equations = "x' = -x*y; y' = -a*y + b*z + x^2/(1 + x) + sigma*phi; z' = -b*y - a*z";
    let models = [2, 4, 5].map(|n| keyed(equations, &format!("sigma^{n}+|s|^{n}"), &[]));
    let errors = model_errors(&models, &settings("a=1, b=2, sigma=0.05", "0.1", 12.0));
    assert!(errors[0] > 5.0 * errors[1] && errors[1] > 2.0 * errors[2], "{errors:?}");
}

#[test]
fn values_that_break_an_assumption_are_refused() {
    let (_, model) = keyed("x' = -x*y; y' = -(a - b)*y + x^2", "|s|^4", &[]);
    assert!(of_model(&model, &settings("a=2, b=1", "0.1", 1.0)).is_ok());
    let error = of_model(&model, &settings("a=1, b=2", "0.1", 1.0)).err().unwrap().to_string();
    assert!(error.contains("a - b"), "{error}");
}

#[test]
fn the_projected_start_converges_and_the_naive_one_does_not() {
    let equations = "x' = -x*y; y' = -y + x^2";
    let (problem, model) = keyed(equations, "|s|^8", &[]);
    let start = started("", "x=0.1, y=0.03", 15.0);
    let end = |simulation: Result<_, _>, column| history(&simulation.unwrap(), column)[50];
    let truth = end(of_microscale(&problem, &model, Method::RESOLVED, &start), "x");
    let projected = end(of_model(&model, &start), "manifold(x)") - truth;
    let naive = end(of_model(&model, &settings("", "0.1", 15.0)), "manifold(x)") - truth;
    assert!(naive.abs() > 1e-3 && projected.abs() < naive.abs() / 30.0, "{projected} {naive}");
}

#[test]
fn a_start_is_checked() {
    let (_, model) = keyed(ENZYME, "e^2", &[("slow", "x")]);
    let run = |start| of_model(&model, &started("e=0.1, k=1, l=1/2", start, 1.0));
    // Left out, y starts on the curve of equilibria.
    assert!((history(&run("x=1").unwrap(), "x")[0] - 1.0).abs() < 0.01);
    for (start, message) in [
        ("y=1", "leaves out x"),
        ("x=1, w=2", "gives w, but the variables are x, y"),
        ("x=1, x=2", "x twice"),
        ("x=1/0", "not a finite number"),
    ] {
        let error = run(start).err().unwrap().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn the_enzymes_error_gains_a_power_of_e_at_each_order() {
    let models = [2, 3, 4].map(|n| keyed(ENZYME, &format!("e^{n}"), &[("slow", "x")]));
    let errors = |e: f64| {
        let settings = settings(&format!("e={e}, k=1, l=1/2"), "1", 2.0 / e);
        model_errors(&models, &Settings { step: Some(0.1), ..settings })
    };
    for (order, (coarse, fine)) in (1..).zip(errors(0.04).into_iter().zip(errors(0.02))) {
        let power = (coarse / fine).log2();
        assert!((power - f64::from(order)).abs() < 0.2, "{order}: {power}");
    }
}

#[test]
fn a_path_that_leaves_the_region_says_when_and_where() {
    // x falls at the rate e, and y stops decaying at x = 0.
    let (_, model) = keyed("x' = -e; y' = 1 - x*y", "e^2", &[("slow", "x")]);
    let error = of_model(&model, &settings("e=1/2", "1", 3.0)).unwrap().path(4).unwrap_err();
    assert!(matches!(error, SimulateError::Left { time: 1.99..2.07, path: 4, .. }), "{error}");
    assert!(error.to_string().contains("where x = "), "{error}");
    let error = of_model(&model, &settings("e=1/2", "-1", 3.0)).err().unwrap();
    assert!(matches!(error, SimulateError::StartsOutside { .. }), "{error}");
}

#[test]
fn a_root_whose_argument_turns_negative_stops_model_and_system() {
    let (problem, model) = keyed("x' = -e*(1 + y); y' = sqrt(x) - y", "e^2", &[("slow", "x")]);
    let settings = settings("e=0.1", "1", 20.0);
    let system = of_microscale(&problem, &model, Method::RESOLVED, &settings);
    for (simulation, condition) in
        [(system, "x is under a root"), (of_model(&model, &settings), "x must be positive")]
    {
        let error = simulation.unwrap().path(0).unwrap_err();
        assert!(matches!(error, SimulateError::Left { time: 5.0..7.0, .. }), "{error}");
        let text = error.to_string();
        assert!(text.contains("where x = -0.0") && text.contains(condition), "{error}");
    }
}

const SMALL_MASS: &str = "x' = v; m*v' = -(1 + x^2)*v - x + sigma*phi";

#[test]
fn a_stiff_system_is_stable_at_any_step() {
    let (problem, model) = keyed(SMALL_MASS, "sigma^3, m", &[]);
    let settings = Settings { step: Some(0.02), ..settings("m=0.001, sigma=0", "1", 1.0) };
    let comparison = compare(&problem, &[&model], &[], &settings).unwrap();
    assert!((comparison.models[0].rows[50][0] - comparison.microscale[50][0]).abs() < 1e-3);
}

#[test]
fn the_small_mass_limit_has_the_mean_that_naive_elimination_misses() {
    // The mean stays at one. Setting m to zero gives x' = σxφ, whose mean grows as exp(σ²t/2).
    let equations = "x' = v; m*v' = -v + sigma*x*phi";
    let [(problem, naive), (_, ours)] =
        ["sigma^2, m", "sigma^3, m"].map(|own| keyed(equations, own, &[]));
    let run = Settings { samples: 1, step: Some(0.005), ..settings("m=0.02, sigma=0.7", "1", 1.0) };
    let runs = side_by_side(
        &problem,
        &[&weakened(&naive), &weakened(&ours)],
        &[],
        &run,
        &Budget::unlimited(),
    );
    for (run, mean) in runs.unwrap().iter().zip([1.0, 0.245_f64.exp(), 1.0]) {
        assert_estimates(at_the_end(run, "x", 512).mean, mean, 0.09);
    }
}

const HOPF: &str = "x' = mu*x - y - x*z + sigma*phi; y' = x + mu*y; z' = -z + x^2";

#[test]
fn a_rotation_is_exact_at_any_step() {
    let (_, model) = keyed("x' = -w*y; y' = w*x; z' = -z", "|s|^2", &[]);
    let names = Vec::from_iter(model.evolution.iter().map(|own| &own.variable));
    let start = settings("w=3", &format!("{}=1, {}=0", names[0], names[1]), 1000.0);
    let simulation = of_model(&model, &Settings { step: Some(20.0), ..start }).unwrap();
    assert_eq!(simulation.axes().pairs, [[0, 1]]);
    let end = simulation.path(0).unwrap().remove(50);
    assert!((end[0] - 3000_f64.cos()).abs() + (end[1] - 3000_f64.sin()).abs() < 1e-11);
}

#[test]
fn a_hopf_model_follows_its_noisy_system_for_thirty_periods() {
    let orders = ["mu+sigma+|s|^2", "mu^2+sigma^2+|s|^4", "mu^3+sigma^3+|s|^6"];
    let models = orders.map(|order| keyed(HOPF, order, &[]));
    let start = started("mu=0.01, sigma=0.01", "x=0.2, z=0.02", 60.0 * PI);
    let comparison = compared(&models, &[], &Settings { step: Some(0.1), samples: 200, ..start });
    let errors = Vec::from_iter(comparison.models.iter().map(|own| own.relative_error.unwrap()));
    assert!(errors[0] > 3.0 * errors[1] && errors[1] > 3.0 * errors[2], "{errors:?}");
    assert!(errors[2] < 0.05, "{errors:?}");
    assert_eq!(comparison.axes.pairs, [[0, 1]]);
}

#[test]
fn a_forced_oscillator_is_followed_better_at_each_order() {
    let duffing = "x' = v; v' = -x + e*(f*cos(t) - c*v - x^3)";
    let models = [2, 3, 4].map(|n| keyed(duffing, &format!("e^{n}"), &[]));
    let start = Settings { step: Some(0.05), ..started("e=0.05, f=1, c=1", "x=0.5, v=0", 60.0) };
    let errors = model_errors(&models, &start);
    assert!(errors[0] > 5.0 * errors[1] && errors[1] > 5.0 * errors[2], "{errors:?}");
}

#[test]
fn drift_and_diffusion_are_those_of_the_model() {
    let equations = "x' = e*(-x + (x + k - l)*y) + sigma*x*phi; y' = x - (x + k)*y";
    let (_, model) = keyed(equations, "e^2+sigma^2", &[("slow", "x")]);
    let settings = settings("e=0.1, k=1, l=1/2, sigma=0.2", "3", 1.0);
    let sde = Sde::new(&model, &settings, &Budget::unlimited()).unwrap();
    assert_eq!((&sde.states()[0][..], sde.noises()), ("x", &["phi".to_owned()][..]));
    assert!((sde.drift(0.0, sde.initial()).unwrap()[0] + 0.1 * 0.5 * 3.0 / 4.0).abs() < 1e-15);
    assert!((sde.diffusion(0.0, sde.initial()).unwrap()[0] - 0.6).abs() < 1e-15);
    assert!(sde.drift(0.0, &[]).is_err());
}
