//! About one equilibrium.

use slowfold_manifold::Goal;

use crate::derived::{assert_drifts, derived, drift, exact, in_s, strong, variance, weak};

#[test]
fn a_sum_of_rates_stays_one_divisor() {
    let model = strong("x' = -x*y; y' = -(a + b)*y + x^2", "|s|^4", &[]);
    assert_drifts(&model, &["-s^3/(a + b)"]);
    assert_eq!(model.evolution[0].terms.len(), 1);
}

#[test]
fn roberts_two_compartments() {
    let model = strong("u1' = -a1*u1 + a2*u2; u2' = a1*u1 - a2*u2 - e*b*u2", "e^3", &[]);
    assert_drifts(&model, &["-e*a1*b*s/(a1 + a2) + e^2*a1*a2*b^2*s/(a1 + a2)^3"]);
}

#[test]
fn an_order_in_the_amplitude_weighs_it_against_a_parameter() {
    let model = strong("x' = mu*x - x*y; y' = -y + x^2", "mu^2+|s|^4", &[]);
    assert_drifts(&model, &["mu*s - s^3"]);
}

#[test]
fn lorenz_at_its_pitchfork() {
    let lorenz = "x' = p*(y - x); y' = (1 + mu)*x - y - x*z; z' = x*y - b*z";
    assert_drifts(&strong(lorenz, "mu^2+|s|^4", &[]), &["p*(mu*s - s^3/b)/(p + 1)"]);
}

#[test]
fn a_function_about_a_shifted_equilibrium() {
    // On the manifold y = 1 + tanh(x - a)^2 to this order.
    let equations = "x' = -sin(x - a)*log(y); y' = 1 - y + tanh(x - a)^2";
    let model = strong(equations, "|s|^6", &[("at", "x=a, y=1")]);
    assert_drifts(&model, &["-s^3 + (1/6 + 2/3 + 1/2 - 2)*s^5"]);
}

#[test]
fn roberts_vectors_for_where_to_start() {
    let equations = "u1' = u2 - u1 - e*u1^2; u2' = u1 - u2 + e*u2^2";
    let model = derived(equations, "e^5", &[], Goal::Start).unwrap();
    let start = &model.manifold.as_ref().unwrap().start.as_ref().unwrap()[0];
    let (even, odd) = (exact("1/2 - e^2*s^2/2 + 3*e^4*s^4/2"), exact("-e*s/2 + 3*e^3*s^3/4"));
    let found = Vec::from_iter(start.iter().map(|own| in_s(&model, &drift(own))));
    assert_eq!(found, [&even + &odd, even - odd]);
}

#[test]
fn the_last_order_of_where_to_start_is_complete() {
    let start = |order| {
        let model =
            derived("x' = x*sin(y); y' = -y + 1 - cos(x)", order, &[], Goal::Start).unwrap().cut();
        let row = &model.manifold.unwrap().start.unwrap()[0];
        Vec::from_iter(row.iter().map(|own| own.terms.filter(|term| term.powers.exponent("x") < 3)))
    };
    assert_eq!(start("|s|^4"), start("|s|^7"));
}

#[test]
fn a_root_of_a_small_parameter_goes_back_under_its_root() {
    let model = weak("x' = x*y; y' = -y + sqrt(2*D)*phi", "D^2, |s|^2", &[]);
    assert_drifts(&model, &["0"]);
    assert_eq!(variance(&model.evolution[0]), exact("2*D*x^2"));
}
