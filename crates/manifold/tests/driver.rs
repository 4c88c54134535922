//! Properties that every derivation has, and the driver's short cuts against the long way.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use slowfold_manifold::{DeriveError, Goal, Options, derive};
use slowfold_model::{Amplitude, Amplitudes, Coefficient, Forcing, Model, Term};
use slowfold_noise::{Basis, Place, Source};
use slowfold_problem::{NoiseKind, Projection, Resolution};
use slowfold_series::{Budget, Limits, Stopped};

const BURGERS: &str = "u_t = u_xx - alpha*u*u_x + sigma*phi";
const LATTICE: &str =
    "u_t = 4/h^2*(u[i+1] - 2*u[i] + u[i-1]) - alpha/h*u[i]*(u[i+1] - u[i-1]) + sigma*phi[i]";

fn within(
    budget: &Budget,
    equations: &str,
    order: &str,
    options: &Options,
) -> Result<Model, DeriveError> {
    derive(&slowfold_syntax::parse(equations, Some(order)).unwrap(), options, budget)
}

fn run(equations: &str, order: &str, options: &Options) -> Result<Model, DeriveError> {
    within(&Budget::unlimited(), equations, order, options)
}

fn with(subgrid: &Resolution) -> Options {
    Options { subgrid: subgrid.clone(), ..Options::default() }
}

fn resolution() -> impl Strategy<Value = Resolution> {
    (2..5_u16, any::<bool>(), 0..4).prop_map(|(modes, overlap, noise)| Resolution {
        modes,
        forced_modes: (noise == 1).then_some(0..1),
        noise: if noise == 0 { NoiseKind::Alternating } else { NoiseKind::Modes },
        projection: if overlap { Projection::Overlap } else { Projection::Published },
    })
}

/// Equations in `alpha` and `sigma`, with an order and the choices that suit them.
fn case() -> impl Strategy<Value = (String, String, Resolution)> {
    let pick = |choices: &[&'static str]| prop::sample::select(choices.to_vec());
    let pde = (
        pick(&["u*u_x", "u - u^3", "u_x^2/3", "(u*u_x)_x", "c*u_xxx + u^2*u_x", "u_x*u_xx + 1"]),
        pick(&["phi", "u*phi", "phi1 + u_x*phi2"]),
        pick(&["sigma^3, alpha^2+gamma^2", "sigma^2, alpha^3+gamma^3", "sigma^4+alpha^3+gamma^3"]),
        resolution(),
    )
        .prop_map(|(f, noise, order, resolution)| {
            (
                format!("u_t = nu*u_xx/2 + alpha*({f}) + sigma*({noise})"),
                order.to_owned(),
                resolution,
            )
        });
    let others = pick(&[
        "x' = -alpha*x*y; y' = -y + alpha*(x^2 - 2*y^2) + sigma*phi",
        "x' = alpha*y*z; y' = -y + alpha*x*z + sigma*phi; z' = -3*z + sigma*x*phi",
        "x' = a*y; y' = -y + alpha*x*y + z; z' = -z + sigma*phi",
    ]);
    let finite = (others, pick(&["sigma^3, alpha^4", "sigma^5, alpha^3"]))
        .prop_map(|(system, order)| (system.to_owned(), order.to_owned(), Resolution::default()));
    let lattice =
        Just((LATTICE.to_owned(), "sigma^3, alpha^3+gamma^3".to_owned(), Resolution::default()));
    prop_oneof![6 => pde, 2 => finite, 1 => lattice]
}

/// A term under `x → −x`, `u → −u`, which takes mode k's noise to `−(−1)^k` times its mirror image.
fn reflected(term: Term) -> Term {
    let (Forcing::Noise(noise), Coefficient::Exact(exact)) = (&term.forcing, &term.coefficient)
    else {
        unreachable!()
    };
    let flips =
        1 + term.amplitudes.len() + noise.sources().filter(|source| source.mode % 2 == 0).count();
    let opposite = |place: Place| Place::Shift(-place.offset());
    let amplitudes =
        term.amplitudes.iter().rev().map(|own| Amplitude::new(own.field(), opposite(own.place())));
    Term {
        amplitudes: Amplitudes::from_iter(amplitudes),
        forcing: Forcing::Noise(
            noise.with_sources(&|source| Source { at: opposite(source.at), ..source }),
        ),
        coefficient: Coefficient::Exact(if flips % 2 == 1 { -exact } else { exact.clone() }),
        ..term.clone()
    }
}

proptest! {
    #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn lowering_the_order_changes_no_term_that_stays((equations, order, resolution) in case(), cut in 1..5_u32) {
        let whole = run(&equations, &order, &with(&resolution)).unwrap();
        let lower = run(&equations, &format!("{order}, sigma^{cut}+alpha^{cut}"), &with(&resolution)).unwrap();
        let order = &lower.setting.order;
        for (whole, lower) in whole.evolution.into_iter().zip(&lower.evolution) {
            let staying = whole.terms.filter(|term| order.keeps(&order.degree(term.powers.iter())));
            prop_assert_eq!(&staying, &lower.terms);
        }
    }

    #[test]
    fn short_cuts_and_bases_agree((equations, order, resolution) in case()) {
        let quick = run(&equations, &order, &with(&resolution)).unwrap();
        let long = run(&equations, &order, &Options { goal: Goal::Field, ..with(&resolution) }).unwrap();
        let reduced = run(&equations, &order, &Options { basis: Basis::Reduced, ..with(&resolution) }).unwrap();
        prop_assert_eq!(&quick.evolution, &long.evolution);
        prop_assert_eq!(quick.reduced(&Budget::unlimited()).unwrap(), reduced);
        for equation in &quick.evolution {
            prop_assert_eq!(&quick.setting.collect(equation.terms.iter()), &equation.terms);
        }
    }

    /// The driver uses the symmetry where it finds it. A term past the order hides it from the
    /// driver and changes nothing else.
    #[test]
    fn burgers_model_has_its_reflection_symmetry(resolution in resolution(), alpha in 2..4_u32, on_lattice in any::<bool>()) {
        let (equations, resolution) = if on_lattice { (LATTICE, Resolution::default()) } else { (BURGERS, resolution) };
        let order = format!("sigma^3, alpha^{alpha}+gamma^3");
        let lopsided = format!("{equations} + alpha^9*({})", if on_lattice { "u[i+1]" } else { "u_x + u^2" });
        let derived = |equations: &str| run(equations, &order, &with(&resolution)).unwrap();
        let Model { setting, evolution, .. } = derived(&lopsided);
        prop_assert_eq!(&setting.collect(evolution[0].terms.iter().map(reflected)), &evolution[0].terms);
        prop_assert_eq!(derived(equations).evolution, evolution);
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run(BURGERS, "sigma^3, alpha^4+gamma^4", &Options::default()).unwrap())
    };
    assert_eq!(on(1), on(5));
}

#[test]
fn the_listener_hears_of_every_order() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&heard);
    let listener =
        move |step: &slowfold_series::Step| log.lock().unwrap().push((step.finished, step.total));
    let budget = Budget::unlimited().with_listener(Arc::new(listener));
    within(&budget, BURGERS, "sigma^2, alpha^2+gamma^2", &Options::default()).unwrap();
    heard.lock().unwrap().sort_unstable();
    assert_eq!(*heard.lock().unwrap(), [(2, 6), (3, 6), (4, 6), (5, 6), (6, 6)]);
}

#[test]
fn a_limit_stops_the_run_and_names_an_order_that_can_be_asked_for() {
    let time = Duration::from_millis(100);
    for (limits, expected) in [
        (Limits { time: Some(time), ..Limits::default() }, Stopped::Time(time)),
        (Limits { memory: Some(3_000_000), ..Limits::default() }, Stopped::Memory(3_000_000)),
    ] {
        let error = within(
            &Budget::new(limits),
            BURGERS,
            "sigma^4, alpha^12, gamma^12",
            &Options::default(),
        )
        .unwrap_err();
        let DeriveError::Stopped { limit, finished } = error else { panic!("{error}") };
        assert_eq!(limit, expected);
        assert!(finished.iter().all(|order| slowfold_syntax::parse(BURGERS, Some(order)).is_ok()));
    }
}

#[test]
fn orders_out_of_reach_are_refused() {
    let drift = Options { goal: Goal::Drift, ..Options::default() };
    assert_eq!(
        run(BURGERS, "sigma^4, alpha^2, gamma", &drift),
        Err(DeriveError::DriftAboveQuadratic)
    );
    assert_eq!(
        run(BURGERS, "sigma^99, alpha^99, gamma^99", &Options::default()),
        Err(DeriveError::TooManyOrders)
    );
}
