//! What cannot be checked is an error, and never a pass.

use std::sync::atomic::{AtomicUsize, Ordering};

use slowfold_manifold::Goal;
use slowfold_model::{Forcing, Model, ModelKind};
use slowfold_noise::{Noise, Rates, Source};
use slowfold_series::{Monomial, ratio};
use slowfold_verify::{VerifyError, verify, verify_until};

use crate::{BURGERS, LATTICE, PAIR, case};

const ORDER: &str = "sigma^2, alpha^2+gamma^2";

fn error_after(change: impl Fn(&mut Model)) -> VerifyError {
    let pair = case(PAIR, "e^2, sigma^2");
    let mut model = pair.model();
    change(&mut model);
    verify(&pair.problem, &model).unwrap_err()
}

#[test]
fn a_model_without_its_field() {
    for goal in [Goal::Evolution, Goal::GridValue] {
        let mut burgers = case(BURGERS, ORDER);
        burgers.options.goal = goal;
        assert_eq!(verify(&burgers.problem, &burgers.model()), Err(VerifyError::NoField));
    }
}

#[test]
fn a_model_that_was_changed_after_its_derivation() {
    assert_eq!(error_after(|model| model.setting.kind = ModelKind::Drift), VerifyError::NotStrong);
    let error = error_after(|model| model.setting.values.push(("e".into(), ratio(1, 2))));
    assert_eq!(error, VerifyError::Specialised);
}

#[test]
fn the_model_of_another_problem() {
    let model = case(BURGERS, ORDER).model();
    for other in [case(LATTICE, ORDER), case(BURGERS, "sigma^2, alpha^3+gamma^3")] {
        assert!(matches!(verify(&other.problem, &model), Err(VerifyError::Mismatch { .. })));
    }
}

#[test]
fn a_malformed_model() {
    let changes: [fn(&mut Model); 4] = [
        |model| model.evolution.clear(),
        |model| model.evolution[0].terms[0].powers = Monomial::new([("e", 2)]),
        |model| model.setting.rates = Rates::new(Vec::new()),
        |model| {
            let term = &mut model.manifold.as_mut().unwrap().grid[0].terms[0];
            term.forcing = Forcing::Noise(Noise::white(Source::default()));
        },
    ];
    for change in changes {
        assert!(matches!(error_after(change), VerifyError::Malformed { .. }));
    }
}

#[test]
fn a_field_that_would_take_for_ever_to_integrate() {
    let burgers = case(BURGERS, ORDER);
    let mut model = burgers.model();
    model.manifold.as_mut().unwrap().field.as_mut().unwrap()[1].shape.power = 100_000;
    assert!(matches!(verify(&burgers.problem, &model), Err(VerifyError::Malformed { .. })));
}

#[test]
fn it_stops_at_the_poll_that_says_so() {
    let burgers = case(BURGERS, "sigma^3, alpha^3+gamma^3");
    let polls = AtomicUsize::new(0);
    let on_the_second = || polls.fetch_add(1, Ordering::Relaxed) == 1;
    let outcome = verify_until(&burgers.problem, &burgers.model(), &on_the_second);
    assert_eq!((outcome, polls.into_inner()), (Err(VerifyError::Stopped), 2));
}
