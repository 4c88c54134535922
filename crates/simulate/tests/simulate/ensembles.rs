//! Statistics of many paths, against known answers.

use slowfold_model::Covariance;
use slowfold_problem::{NoiseKind, Projection, Resolution};
use slowfold_series::Budget;
use slowfold_simulate::{Method, Settings, Simulation};
use slowfold_weak::{consolidate, to_ito, weaken};

use crate::common::{
    BURGERS, PAPER, STANDARD, assert_estimates, at_the_end, derived, of_microscale, of_model,
    plain, settings,
};

#[test]
fn only_the_exact_covariance_gives_the_variance_of_the_full_system() {
    let equations = "x' = sigma*(y1 - y2)*phi2; y1' = -y1 + sigma*phi1; y2' = -2*y2 + sigma*phi1";
    let (problem, strong) = plain(equations, "sigma^3");
    let settings = Settings { step: Some(0.1), ..settings("sigma=1", "0", 40.0) };
    let variance =
        |simulation: Result<Simulation, _>| at_the_end(&simulation.unwrap(), "x", 1500).variance;
    // From rest, the fast variables take a time of 13/12 to build up their variance.
    let full = of_microscale(&problem, &strong, Method::RESOLVED, &settings);
    assert_estimates(variance(full), (40.0 - 13.0 / 12.0) / 12.0, 0.1);
    assert_estimates(variance(of_model(&strong, &settings)), (40.0 - 13.0 / 12.0) / 12.0, 0.1);
    for (rules, rate) in [(Covariance::Exact, 1.0 / 12.0), (Covariance::Published, 0.75)] {
        let weak = weaken(&strong, rules, &Budget::unlimited()).unwrap();
        assert_estimates(variance(of_model(&weak, &settings)), 40.0 * rate, 0.1);
    }
}

#[test]
fn white_noise_moves_the_domain_mean_alike_on_every_grid() {
    for projection in [Projection::Published, Projection::Overlap] {
        let subgrid = Resolution { noise: NoiseKind::White, projection, ..Resolution::default() };
        let (_, mut model) = derived("u_t = u_xx + sigma*phi", "sigma^2, gamma^3", subgrid);
        model.manifold = None;
        for elements in [2, 4, 16] {
            let start = settings(&format!("h=8/{elements}, sigma=1/2"), "0", 0.2);
            let settings = Settings { elements: Some(elements), samples: 1, ..start };
            let simulation = of_model(&model, &settings).unwrap();
            assert_estimates(
                at_the_end(&simulation, "mean(U)", 2000).variance,
                0.2 * 0.25 / 8.0,
                0.08,
            );
        }
    }
}

#[test]
fn products_of_noises_keep_their_drift_at_any_step() {
    // The strong models are x' = φ·Hφ, which has mean ½, and x' = 50φ·HHφ, which has none.
    let single = "x' = 1/2*sigma^2 + sigma*y*phi; y' = -50*y + sigma*phi";
    let chain = "x' = sigma^2 + 50*sigma*z*phi; z' = -40*z + y; y' = -50*y + sigma*phi";
    for equations in [single, chain] {
        let (_, model) = plain(equations, "sigma^3");
        for step in [0.01, 0.2] {
            let settings = Settings { step: Some(step), ..settings("sigma=1", "0", 10.0) };
            let simulation = of_model(&model, &settings).unwrap();
            assert_estimates(at_the_end(&simulation, "x", 200).mean, 10.0, 0.02);
        }
    }
}

#[test]
fn both_calculi_give_the_stratonovich_mean() {
    let (_, strong) = plain("x' = sigma*x*phi; y' = -y", "sigma^3");
    let settings = settings("sigma=1", "1", 0.5);
    let [stratonovich, ito] = [&strong, &to_ito(&strong, &Budget::unlimited()).unwrap()]
        .map(|model| at_the_end(&of_model(model, &settings).unwrap(), "x", 4000).mean);
    assert_estimates(stratonovich, 0.25_f64.exp(), 0.03);
    assert!((stratonovich.value - ito.value).abs() < 1e-12);
}

#[test]
fn strong_weak_and_consolidated_models_spread_alike() {
    let (_, mut strong) = plain(BURGERS, PAPER);
    strong.manifold = None;
    let [weak, few] = [weaken, consolidate]
        .map(|rule| rule(&strong, Covariance::Exact, &Budget::unlimited()).unwrap());
    let settings = Settings { step: Some(0.02), samples: 1, ..settings(STANDARD, "1", 0.3) };
    let variance = |model| at_the_end(&of_model(model, &settings).unwrap(), "U[0]", 1000).variance;
    let truth = variance(&strong).value;
    [&weak, &few].into_iter().for_each(|model| assert_estimates(variance(model), truth, 0.11));
}

#[test]
fn a_path_depends_on_its_seed_and_number_alone() {
    let (_, model) = plain(BURGERS, "sigma^2, alpha^2+gamma^2");
    let seeded = |seed| {
        let settings = Settings { seed, samples: 2, ..settings(STANDARD, "1", 0.05) };
        of_model(&model, &settings).unwrap()
    };
    let (simulation, other) = (seeded(5), seeded(6));
    let run = |threads, paths: std::ops::Range<u64>| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let rows: Vec<_> = simulation.paths(paths.clone()).map(Result::unwrap).collect();
            (rows, simulation.statistics(paths, || ()).unwrap())
        })
    };
    let whole = run(1, 0..300);
    assert_eq!(whole, run(3, 0..300));
    assert_eq!(whole.0[290..], run(2, 290..300).0);
    assert_ne!(whole.0[0], whole.0[1]);
    assert_ne!(whole.0[1], other.path(0).unwrap());
}

/// People publish seeds, so these numbers must never change.
#[test]
fn the_random_stream_is_pinned() {
    let (_, wiener) = plain("x' = sigma*phi; y' = -y", "sigma^2");
    let unit = Settings { seed: 7, samples: 3, ..settings("sigma=1", "0", 3.0) };
    let simulation = of_model(&wiener, &unit).unwrap();
    let ends = [0, 1].map(|path| simulation.path(path).unwrap()[3][0]);

    let (problem, burgers) = plain(BURGERS, PAPER);
    let short = |seed, elements| Settings {
        seed,
        elements: Some(elements),
        samples: 1,
        ..settings(STANDARD, "1", 0.1)
    };
    let model = of_model(&burgers, &short(u64::MAX, 3)).unwrap().path(40).unwrap();
    let microscale = of_microscale(&problem, &burgers, Method::RESOLVED, &short(1, 2));
    for (found, pinned) in [
        (ends[0], -1.2690806344831689),
        (ends[1], 0.042606868042660506),
        (model[1][0], 0.9614189673572777),
        (model[1][2], 0.9766447223005941),
        (microscale.unwrap().path(0).unwrap()[1][1], 0.903857210201281),
    ] {
        assert!((found - pinned).abs() < 1e-13, "{found} against {pinned}");
    }
}
