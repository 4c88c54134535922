//! The equilibrium, the slow variables, the domain and the ends.

use slowfold_problem::{Condition, Keep, Kind, Reduction};

use crate::{assert_refused, exact, read, side};

const CIRCLE: &str = "x' = x*(1 - x^2 - y^2) - e*y; y' = y*(1 - x^2 - y^2) + e*x";
const HEAT: &str = "u_t = u_xx + alpha*u^2";

#[test]
fn a_manifold_of_equilibria_is_given_over_the_slow_variables() {
    let problem =
        read(CIRCLE, &[("slow", "x"), ("at", "y = √(1 − x²)"), ("keep", "slow")]).unwrap();
    let at = vec![("y".to_owned(), exact("sqrt(1 - x^2)"))];
    assert_eq!(
        problem.kind,
        Kind::Finite(Reduction { at, slow: vec!["x".to_owned()], keep: Keep::Slow })
    );
    assert_eq!((problem.equations.as_str(), problem.order.to_string().as_str()), (CIRCLE, "e^3"));
}

#[test]
fn with_slow_variables_a_lone_mass_is_the_small_parameter() {
    let order = |text| read(text, &[("slow", "x")]).unwrap().order.to_string();
    assert_eq!(order("m*x'' = -(1 + x^2)*x' - x + sigma*phi"), "sigma^3, m^2");
    assert_eq!(order("m*n*x'' = -x' + sigma*phi"), "sigma^3");
}

#[test]
fn about_another_point_only_what_is_nonlinear_there_gets_the_parameter() {
    let text = "x' = (1 - x)*y; y' = x^2 - y - 1";
    let problem = read(text, &[("at", "x=1"), ("order", "e^3")]).unwrap();
    assert_eq!(side(&problem, 0), exact("e*(1 - x)*y"));
    assert_eq!(side(&problem, 1), exact("2*(x - 1) - y + e*(x - 1)^2"));
    assert_eq!(read(text, &[("at", "x=1")]).unwrap().equations, text);
}

#[test]
fn each_form_of_boundary_condition_is_read() {
    let slope =
        |constant, factor| Condition::Slope { constant: exact(constant), factor: exact(factor) };
    for (typed, condition) in [
        ("u=b", Condition::Value(exact("b"))),
        ("2u - π = 0", Condition::Value(exact("pi/2"))),
        ("u_x=b", slope("b", "0")),
        ("u_x=-k*u", slope("0", "-k")),
        ("a*u + c*∂u/∂x = b", slope("b/c", "-a/c")),
    ] {
        let problem = read(HEAT, &[("left", typed), ("right", "u=0")]).unwrap();
        let Kind::Continuum { ends: Some(ends), .. } = problem.kind else { panic!("{typed}") };
        assert_eq!((ends.left, ends.right), (vec![condition], vec![Condition::Value(exact("0"))]));
    }
}

#[test]
fn on_an_interval_every_term_stays_and_the_names_of_a_grid_are_free() {
    let ends = "h=0, h_xx=0";
    let settings = [("domain", "0..2*L"), ("left", ends), ("right", ends)];
    let problem = read("h_t = -gamma*h_xxxxxx - h_xx + h^2 + e*cos(t)", &settings).unwrap();
    assert_eq!(side(&problem, 0), exact("-gamma*h_xxxxxx - h_xx + eps*h^2 + e*cos(t)"));
    assert!(matches!(problem.kind, Kind::Interval(own, _) if own.to == exact("2*L")));
    let wave = read("u_tt + u_t = u_xx", &[("domain", "0..1")]).unwrap();
    assert_eq!(wave.equations, "u_t = v; v_t + v = u_xx");
}

#[test]
fn a_bad_choice_is_refused_where_it_stands() {
    let right = ("right", "u=0");
    let lattice = "u_t = u[i+1] - 2*u[i] + u[i-1]";
    for (text, settings, place, words) in [
        (CIRCLE, &[("at", "z=1")][..], "z", "the unknowns are x and y"),
        (CIRCLE, &[("at", "e=1")], "e", "`--set`"),
        (CIRCLE, &[("at", "1, 0")], "1, 0", "as in `x=1`"),
        (CIRCLE, &[("at", "x=1, x=2")], "x", "two values"),
        (CIRCLE, &[("at", "y=1 - x")], "x", "`--slow x`"),
        (CIRCLE, &[("at", "y=phi")], "phi", "may not depend"),
        (CIRCLE, &[("at", "y=1/0")], "0", "division by zero"),
        (CIRCLE, &[("slow", "x"), ("at", "x=1")], "x", "takes every value"),
        (CIRCLE, &[("slow", "x,x")], "x", "twice"),
        (CIRCLE, &[("slow", "")], "", "no slow variable"),
        (CIRCLE, &[("slow", "x"), ("order", "|s|^3")], "|s|^3", "bounds nothing"),
        (CIRCLE, &[("domain", "0..1")], "0..1", "have no `x`"),
        (HEAT, &[("at", "u=1")], "u=1", "give a `domain`"),
        (HEAT, &[("keep", "slow")], "slow", "give a `domain`"),
        (HEAT, &[("domain", "0,1")], "0,1", "`0..pi`"),
        (HEAT, &[("domain", "0...1")], "0...1", "`0..pi`"),
        (HEAT, &[("domain", "L..0")], "L..0", "beyond its left"),
        (HEAT, &[("domain", "0..u")], "0..u", "must be constants"),
        (HEAT, &[right], "u=0", "only one end"),
        (HEAT, &[("left", "dirichlet"), right], "dirichlet", "`u=0` or `u_x=0`"),
        (HEAT, &[("left", "u_x=u^2"), right], "u_x=u^2", "must be linear"),
        (HEAT, &[("left", "v=0"), right], "v=0", "holds no field"),
        (HEAT, &[("left", "u'=0"), right], "u'=0", "no time derivative"),
        (HEAT, &[("left", "u=0, u_x=0"), right], "u_x=0", "two conditions"),
        (HEAT, &[("left", "u=0, u_xx=0"), right], "u_xx=0", "higher derivative"),
        (HEAT, &[("left", "u=alpha"), right], "alpha", "small parameter"),
        ("u_t = u_xx; v_t = v_xx", &[("left", "u=0"), right], "u=0", "`v` has no condition"),
        ("u_t = u_xx; v_t = v_xx", &[("left", "u=v"), right], "u=v", "couples fields"),
        ("u_t = -u_xxxx", &[("left", "u=0"), right], "u_xxxx", "fourth-order"),
        (lattice, &[("left", "u=0"), right], "u=0", "a lattice is periodic"),
    ] {
        assert_refused(read(text, settings), place, words);
    }
}
