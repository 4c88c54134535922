//! Expansion about a manifold of equilibria.

use slowfold_problem::Field;

use crate::written::{assert_says, assert_sides, core, exact, finite, refusal};

#[test]
fn every_variable_departs_from_the_manifold() {
    let core =
        core(&finite("x: e*(-x + y); y: x - (x + k)*y + sigma*phi", "e^2, sigma^2", "", "x"));
    assert_eq!((&core.slow, &core.base), (&vec![Field(0)], &vec![exact("x"), exact("x/(x + k)")]));
    let fast = "k/(x + k)*X - (x + k)*Y - X*Y + sigma*phi";
    assert_sides(&core, &["e*(x/(x + k) - x - X + Y)", fast]);
}

#[test]
fn fast_variables_are_solved_for_one_after_another() {
    let equations = "x: e*z; z: 1 - y*z; y: x^2 - y + w; w: y - 3*w";
    let base = core(&finite(equations, "e^2", "", "x")).base;
    assert_eq!(base, ["x", "2/(3*x^2)", "3*x^2/2", "x^2/2"].map(exact));
}

#[test]
fn a_slow_equation_can_fix_the_manifold() {
    let base = core(&finite("x: x*(1 - x - y) + e; y: y*(1 - x - y)", "e^2", "", "x")).base;
    assert_eq!(base[1], exact("1 - x"));
}

#[test]
fn no_branch_is_guessed() {
    let says = |equations, part| assert_says(&refusal(&finite(equations, "e^2", "", "x")), part);
    says(
        "x: e*y; y: y*(x - y)",
        "not linear in y, so give the manifold of equilibria, as in `--at \"y=...\"`",
    );
    says("x: e*y; y: y*(x - z); z: z*(1 - y)", "not linear in y, z");
    says("x: e*y; y: e*x", "no equation fixes `y`");
    says("x: -x*y; y: x^2 - y", "`y=x^2` is no manifold of equilibria: there x' = -x^3");
}

#[test]
fn roots_keep_their_sign() {
    let circle = |at| finite("x: e*sqrt(y); y: y*(1 - x^2 - y^2)", "e^2", at, "x");
    let core = core(&circle("y=sqrt(1 - x^2)"));
    let source = core.terms[0].iter().find(|summand| summand.probes.is_empty()).unwrap();
    assert!((source.coefficient.eval(&|_| 0.6) - 0.8_f64.sqrt()).abs() < 1e-14);
    assert_says(&refusal(&circle("y=-sqrt(1 - x^2)")), "`sqrt(y)` in the equation for x");
    assert_says(&refusal(&circle("y=1 - x")), "`y=1 - x` is no manifold of equilibria");
}
