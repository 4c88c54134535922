//! An invariant manifold that is not the slow one satisfies the equations, and must fail.

use slowfold_model::{Coefficient, Layout, Model};
use slowfold_problem::Wave;
use slowfold_series::{Exact, Monomial, ratio};

use crate::{case, edit, failures};

fn keep_one_amplitude(model: &mut Model, dropped: &str) {
    let Layout::Finite(finite) = &mut model.setting.layout else { panic!("not finite") };
    finite.coordinates.retain(|amplitude| amplitude.name != dropped);
    model.evolution.retain(|equation| equation.variable != dropped);
    let manifold = model.manifold.as_mut().unwrap();
    manifold.start = None;
    for equation in model.evolution.iter_mut().chain(&mut manifold.grid) {
        equation.terms = equation.terms.filter(|term| term.powers.exponent(dropped) == 0);
    }
}

#[test]
fn a_fast_manifold() {
    // On x = 0, the variable y decays by itself.
    let mut model = case("x' = -x + e*x*y; y' = e*y^2", "e^2").model();
    model.manifold.as_mut().unwrap().start = None;
    let mut decay = model.manifold.as_ref().unwrap().grid[1].terms.view(0).to_term();
    decay.coefficient = Coefficient::Exact(ratio(-1, 1).into());
    edit(&mut model.evolution[0].terms, |terms| terms.push(decay));
    let report = case("x' = e*x*y; y' = -y + e*y^2", "e^2").report(&model);
    assert_eq!(
        failures(&report),
        ["the manifold is the slow one, to leading order: it holds a fast mode"]
    );
}

#[test]
fn a_part_of_the_slow_manifold() {
    for equations in
        ["x' = e*x*y; z' = e*z*y; y' = -y + e*x^2", "x' = z + e*x*y; z' = e*z*y; y' = -y + e*x^2"]
    {
        let system = case(equations, "e^3");
        let mut model = system.model();
        keep_one_amplitude(&mut model, "z");
        let expected = "the manifold is the slow one, to leading order: it leaves out a slow mode";
        assert_eq!(failures(&system.report(&model)), [expected]);
    }
}

#[test]
fn a_fast_mode_of_an_element() {
    // u = U cos 2θ, with U' = −4π²U/h².
    let diffusion = case("u_t = u_xx", "gamma");
    let mut model = diffusion.model();
    let profile = &mut model.manifold.as_mut().unwrap().field.as_mut().unwrap()[0];
    profile.shape.wave = Wave::Cos(2);
    let mut decay = profile.terms.view(0).to_term();
    decay.powers = Monomial::new([("h", -2)]);
    decay.coefficient = Coefficient::Exact(Exact::new(ratio(-4, 1), 2));
    edit(&mut model.evolution[0].terms, |terms| terms.push(decay));
    assert_eq!(failures(&diffusion.report(&model)), ["the field is U, to leading order"]);
}
