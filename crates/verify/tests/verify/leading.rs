//! An invariant manifold that is not the slow one satisfies the equations, and must fail.

use slowfold_model::{Coefficient, Model};
use slowfold_series::{Exact, Monomial, ratio};
use slowfold_subgrid::{Layout, Wave};

use crate::{case, failures};

fn keep_one_amplitude(model: &mut Model, dropped: &str) {
    let Layout::Finite { amplitudes } = &mut model.setting.layout else { panic!("not finite") };
    amplitudes.retain(|amplitude| amplitude.name != dropped);
    model.evolution.retain(|equation| equation.variable != dropped);
    for equation in model.evolution.iter_mut().chain(&mut model.manifold.as_mut().unwrap().grid) {
        equation.terms.retain(|term| term.powers.exponent(dropped) == 0);
    }
}

#[test]
fn a_fast_manifold() {
    // On x = 0, the variable y decays by itself.
    let mut model = case("x' = -x + e*x*y; y' = e*y^2", "e^2").model();
    let mut decay = model.manifold.as_ref().unwrap().grid[1].terms[0].clone();
    decay.coefficient = Coefficient::Exact(ratio(-1, 1).into());
    model.evolution[0].terms.push(decay);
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
    let mut decay = profile.terms[0].clone();
    decay.powers = Monomial::new([("h", -2)]);
    decay.coefficient = Coefficient::Exact(Exact::new(ratio(-4, 1), 2));
    model.evolution[0].terms.push(decay);
    assert_eq!(failures(&diffusion.report(&model)), ["the field is U, to leading order"]);
}
