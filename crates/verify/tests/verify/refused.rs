//! What cannot be checked is an error, and never a pass.

use slowfold_manifold::Goal;
use slowfold_model::{Coefficient, Forcing, Model, ModelKind};
use slowfold_noise::{Filter, Noise, Rates, Source};
use slowfold_series::{Budget, Exact, Monomial, Stopped};
use slowfold_verify::{VerifyError, verify};

use crate::{BURGERS, LATTICE, PAIR, case, edit};

const ORDER: &str = "sigma^2, alpha^2+gamma^2";

fn error_after(change: impl Fn(&mut Model)) -> VerifyError {
    let pair = case(PAIR, "e^2, sigma^2");
    let mut model = pair.model();
    change(&mut model);
    pair.verify(&model).unwrap_err()
}

#[test]
fn a_model_without_its_field() {
    for goal in [Goal::Evolution, Goal::GridValue] {
        let mut burgers = case(BURGERS, ORDER);
        burgers.options.goal = goal;
        assert_eq!(burgers.verify(&burgers.model()), Err(VerifyError::NoField));
    }
}

#[test]
fn a_model_that_was_changed_after_its_derivation() {
    assert_eq!(error_after(|model| model.setting.kind = ModelKind::Drift), VerifyError::NotStrong);
    let error = error_after(|model| model.setting.values.push(("e".into(), Exact::ratio(1, 2))));
    assert_eq!(error, VerifyError::Specialised);
}

#[test]
fn the_model_of_another_problem() {
    let model = case(BURGERS, ORDER).model();
    for other in [case(LATTICE, ORDER), case(BURGERS, "sigma^2, alpha^3+gamma^3")] {
        assert!(matches!(other.verify(&model), Err(VerifyError::Mismatch { .. })));
    }
}

#[test]
fn a_malformed_model() {
    let changes: [fn(&mut Model); 6] = [
        |model| model.evolution.clear(),
        |model| {
            edit(&mut model.evolution[0].terms, |terms| terms[0].powers = Monomial::new([("e", 2)]))
        },
        |model| {
            edit(&mut model.evolution[0].terms, |terms| {
                terms[0].coefficient = Coefficient::Exact(Exact::name("e"))
            })
        },
        |model| model.setting.rates = Rates::new(Vec::new()),
        |model| {
            model.setting.rates = model
                .setting
                .rates
                .filters()
                .map(|(_, own)| Filter { grows: true, ..own.clone() })
                .collect()
        },
        |model| {
            edit(&mut model.manifold.as_mut().unwrap().grid[0].terms, |terms| {
                terms[0].forcing = Forcing::Noise(Noise::white(Source::default()))
            })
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
    assert!(matches!(burgers.verify(&model), Err(VerifyError::Malformed { .. })));
}

#[test]
fn a_spent_budget_stops_it() {
    let (burgers, budget) = (case(BURGERS, ORDER), Budget::unlimited());
    budget.cancel();
    let outcome = verify(&burgers.problem, &burgers.model(), &budget);
    assert_eq!(outcome, Err(VerifyError::Stopped(Stopped::Cancelled)));
}
