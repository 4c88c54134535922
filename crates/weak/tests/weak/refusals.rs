//! What the weak rules do not cover is refused.

use slowfold_model::Covariance::{Exact, Published};
use slowfold_series::{Budget, Monomial, Stopped};
use slowfold_weak::{WeakError, check_order};

use crate::forms::{budget, consolidate, drift, to_fine_noises, to_ito, weaken};

use crate::{BURGERS, PAPER, TWO_RATES, case};

#[test]
fn products_of_three_noises_are_refused_whatever_their_parameter_is_called() {
    let strong = case("x' = e*y^3; y' = -y + b*phi", "b^4, e^2").strong();
    let results =
        [weaken(&strong, Exact), consolidate(&strong, Exact), drift(&strong), to_ito(&strong)];
    for result in results {
        let message = result.unwrap_err().to_string();
        assert!(message.contains("at most two noises") && message.contains("b^3*e"), "{message}");
    }
}

#[test]
fn an_order_that_promises_more_than_the_rules_give_is_refused() {
    let strong = case(TWO_RATES, "sigma^5").strong();
    assert!(matches!(weaken(&strong, Exact), Err(WeakError::AboveSecondOrder { .. })));
}

#[test]
fn an_order_can_be_checked_before_deriving() {
    let noisy = [Monomial::new([("a", 1)]), Monomial::new([("b", 2), ("nu", 1)])];
    let check = |order: &str| check_order(&order.parse().unwrap(), &noisy).is_ok();
    assert_eq!(
        ["a^3+b^6", "a^3+b^7", "a^3, b^3", "a^4, b"].map(check),
        [true, false, false, false]
    );
}

#[test]
fn the_published_rules_need_the_ordered_basis_where_they_are_not_exact() {
    let reduced = case(BURGERS, PAPER).strong().reduced(&budget()).unwrap();
    assert_eq!(weaken(&reduced, Published), Err(WeakError::PublishedRulesNeedChains));
    assert_eq!(consolidate(&reduced, Published), Err(WeakError::PublishedRulesNeedChains));
    let low = case(BURGERS, "sigma^3, alpha^2+gamma^2").strong();
    let [ordered, reduced] =
        [&low, &low.reduced(&budget()).unwrap()].map(|model| weaken(model, Published).unwrap());
    assert_eq!(ordered.evolution, reduced.evolution);
}

#[test]
fn what_a_model_has_lost_is_not_made_up() {
    let strong = case(BURGERS, PAPER).strong();
    assert_eq!(consolidate(&weaken(&strong, Exact).unwrap(), Exact), Err(WeakError::NotStrong));
    assert_eq!(to_fine_noises(&strong), Err(WeakError::NotLattice));
    assert_eq!(to_ito(&drift(&strong).unwrap()), Err(WeakError::ItoOfDrift));
    let sigma = Monomial::new([("sigma", 1)]);
    assert_eq!(to_ito(&strong.only(&sigma).unwrap()), Err(WeakError::ItoOfOneOrder(sigma)));
    let coupled = strong.with_values(&[("gamma".to_owned(), 1.into())], &budget()).unwrap();
    assert_eq!(to_ito(&coupled), Err(WeakError::ItoWithValue("gamma".to_owned())));
}

#[test]
fn a_coefficient_that_no_double_holds_is_refused() {
    let strong = case("a' = 1e-200*1e-200*sigma*(phi1 + phi2); y' = -y", "sigma^2").strong();
    assert_eq!(consolidate(&strong, Exact), Err(WeakError::OutOfRange));
}

#[test]
fn a_growing_mode_has_a_drift_but_no_covariance() {
    let strong = case("x' = e*y^2 + sigma*x*y*phi; y' = 2*y + sigma*phi", "sigma^3, e^2").strong();
    assert_eq!(weaken(&strong, Exact), Err(WeakError::NoCovariance));
    assert_eq!(consolidate(&strong, Published), Err(WeakError::NoCovariance));
    // y is −σ∫ exp(−2t) φ dt over the future, with variance σ²/4 and E[yφ] = −σ/2.
    let terms = crate::rational_terms(&drift(&strong).unwrap().evolution[0]);
    assert_eq!(terms, ["1/4 e*sigma^2", "-1/2 sigma^2*x"]);

    let saddle = case("x' = e*y^2; y' = z; z' = y + z + sigma*phi", "sigma^3, e^2").strong();
    assert_eq!(drift(&saddle), Err(WeakError::NoMean));
}

#[test]
fn a_cut_model_has_an_ito_form_only_if_that_is_complete() {
    let equations = "x' = -x*y + sigma*(1 + x^3)*phi; y' = -y + x^2";
    let strong = case(equations, "sigma^3, |s|^3").strong();
    let terms = crate::rational_terms(&to_ito(&strong).unwrap().cut().evolution[0]);
    assert!(terms.iter().any(|term| term.ends_with(" sigma^2*x^2")), "{terms:?}");
    assert!(matches!(to_ito(&strong.cut()), Err(WeakError::ItoNeedsMargin(_))));

    let graded = case(equations, "|s|^4+sigma^3").strong();
    assert_eq!(to_ito(&graded.cut()).unwrap(), to_ito(&graded).unwrap().cut());
}

#[test]
fn a_spent_budget_stops_every_form() {
    let (strong, budget) = (case(BURGERS, PAPER).strong(), Budget::unlimited());
    budget.cancel();
    let results = [
        slowfold_weak::weaken(&strong, Exact, &budget),
        slowfold_weak::consolidate(&strong, Exact, &budget),
        slowfold_weak::drift(&strong, &budget),
        slowfold_weak::to_ito(&strong, &budget),
    ];
    results
        .into_iter()
        .for_each(|own| assert_eq!(own, Err(WeakError::Stopped(Stopped::Cancelled))));
}
