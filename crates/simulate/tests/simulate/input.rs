//! Initial states, values, and what is refused.

use slowfold_model::Covariance;
use slowfold_series::{Budget, Exact, Limits};
use slowfold_simulate::{Initial, Settings, SimulateError, parse_values};

use crate::common::{BURGERS, STANDARD, compare, of_model, plain, settings};

const LOW: &str = "sigma^2, alpha^2+gamma^2";

#[test]
fn initial_states_are_formulas_lists_or_tables() {
    let (_, grid) = plain(BURGERS, LOW);
    let (_, finite) = plain("a' = -e*a*y; b' = e*a; y' = -y + e*b", "e^2");
    let start = |model, settings| of_model(model, &settings).unwrap().path(0).unwrap().remove(0);
    assert_eq!(
        start(&grid, settings("h=2, α=3, σ=0", "alpha + x/L", 0.01))[..3],
        [3.0, 3.125, 3.25]
    );
    assert_eq!(start(&grid, settings(STANDARD, "u = 2x", 0.01))[..3], [0.0, 2.0, 4.0]);
    assert_eq!(start(&finite, settings("e=1", "b=2, a=e/2", 0.01))[..2], [0.5, 2.0]);
    let initial = Initial::parse_table("\u{feff}# a, b\r\n−1.5,\r\n2e-1 # b\r\n").unwrap();
    assert_eq!(
        start(&finite, Settings { initial, ..settings("e=1", "0", 0.01) })[..2],
        [-1.5, 0.2]
    );
}

#[test]
fn bad_settings_are_named() {
    let (_, model) = plain(BURGERS, LOW);
    let good = settings(STANDARD, "1", 1.0);
    for (settings, message) in [
        (settings("h=1", "1", 1.0), "no value is given for alpha, sigma"),
        (settings("h=1, alpha=1, sigam=1", "1", 1.0), "there is no parameter sigam"),
        (settings("h=0, alpha=1, sigma=1", "1", 1.0), "h must be positive"),
        (settings("h=1, alpha=1/0, sigma=1", "1", 1.0), "alpha must be a finite number"),
        (settings("h=1e-9, alpha=1, sigma=1", "1", 1.0), "the run would take"),
        (settings(STANDARD, "1/x", 1.0), "the initial value of U[0] is inf"),
        (settings(STANDARD, "y", 1.0), "`y` has no value"),
        (settings(STANDARD, "v=1", 1.0), "must give each of U once, but gives v"),
        (settings(STANDARD, "1", f64::NAN), "the time must be a positive number"),
        (Settings { step: Some(0.0), ..good.clone() }, "the step must be a positive number"),
        (Settings { samples: 0, ..good.clone() }, "the number of samples must be"),
        (Settings { elements: Some(0), ..good.clone() }, "at least one element"),
        (Settings { elements: Some(usize::MAX), ..good.clone() }, "elements must be at most"),
        (
            Settings { initial: Initial::Values(vec![1.0]), ..good.clone() },
            "has 1 values, but needs 8",
        ),
    ] {
        let error = of_model(&model, &settings).err().unwrap().to_string();
        assert!(error.contains(message), "{error}");
    }
    let fixed =
        model.with_values(&[("h".into(), Exact::ratio(1, 2))], &Budget::unlimited()).unwrap();
    assert!(matches!(of_model(&fixed, &good), Err(SimulateError::AlreadySet { .. })));
    assert!(matches!(parse_values("h=1, 2"), Err(SimulateError::Assignment { .. })));
    assert!(matches!(
        Initial::parse_table("1\nu"),
        Err(SimulateError::InitialText { line: 2, .. })
    ));
}

#[test]
fn a_blow_up_says_when() {
    // x' = x² from one blows up at t = 1.
    let (_, model) = plain("x' = e*x^2; y' = -y", "e^2");
    let error = of_model(&model, &settings("e=1", "1", 2.0)).unwrap().path(7);
    assert!(
        matches!(error, Err(SimulateError::BlowUp { time: 1.0..1.15, path: 7, .. })),
        "{error:?}"
    );
}

#[test]
fn the_step_suggested_after_an_instability_cures_it() {
    let (_, model) = plain(BURGERS, LOW);
    let run = |step| {
        let settings =
            Settings { step: Some(step), ..settings("h=0.2, alpha=0, sigma=1", "0", 5.0) };
        of_model(&model, &settings).unwrap().path(0)
    };
    let Err(SimulateError::BlowUp { suggested, .. }) = run(0.1) else { panic!("it is unstable") };
    assert!(run(suggested).is_ok());
}

#[test]
fn comparisons_that_would_mislead_are_refused() {
    let (problem, strong) = plain(BURGERS, LOW);
    let weak = slowfold_weak::weaken(&strong, Covariance::Exact, &Budget::unlimited()).unwrap();
    let bare = slowfold_model::Model { manifold: None, ..strong.clone() };
    let (_, other) = plain("u_t = u_xx + alpha*u + sigma*phi", LOW);
    for (models, values, message) in [
        (vec![&weak], STANDARD, "only a strong model"),
        (vec![&bare], STANDARD, "needs the model's manifold"),
        (vec![&strong, &other], STANDARD, "the same equations"),
        (vec![&strong], "h=1, alpha=1, sigma=1, gamma=1/2", "only at gamma = 1"),
    ] {
        let error = compare(&problem, &models, &[], &settings(values, "1", 1.0)).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}

#[test]
fn a_cancelled_budget_stops_a_run() {
    let (problem, model) = plain(BURGERS, LOW);
    let (budget, endless) = (Budget::unlimited(), settings(STANDARD, "1", 1e5));
    let runs =
        slowfold_simulate::side_by_side(&problem, &[&model], &[1], &endless, &budget).unwrap();
    budget.cancel();
    for run in runs {
        assert!(matches!(run.statistics(0..100, || ()), Err(SimulateError::Stopped(_))));
    }
}

#[test]
fn a_record_is_the_paths_in_order_and_keeps_to_its_memory() {
    let (_, model) = plain(BURGERS, LOW);
    let budget = Budget::new(Limits { memory: Some(1 << 34), ..Limits::default() });
    let run =
        slowfold_simulate::Simulation::of_model(&model, &settings(STANDARD, "1", 0.1), &budget)
            .unwrap();
    let paths = [3, 4].map(|path| run.path(path).unwrap().concat());
    assert_eq!(run.record(3..5).unwrap(), paths.concat());
    assert!(matches!(run.record(0..u64::MAX), Err(SimulateError::Stopped(_))));
}
