//! Values that are put in before the derivation.

use slowfold_problem::Problem;
use slowfold_syntax::{SyntaxError, parse_assignments};

use crate::{assert_refused, checked, described};

fn with(text: &str, settings: &[(&str, &str)], values: &str) -> Result<Problem, SyntaxError> {
    let mut description = described(text, settings)?;
    description.fixed = parse_assignments(values)?;
    checked(&description)
}

#[test]
fn values_wait_where_they_change_no_step_of_the_derivation() {
    for (text, values) in [
        ("u_t = nu*u_xx + alpha*r*u + sigma*phi", "nu=2, r=-1, alpha=0, h=pi/2, gamma=1"),
        ("x' = a*y + e*b*x*y; y' = -c*y + e*x^2", "a=0, b=pi, c=2, e=1"),
        ("x' = e*x*y; y' = -y", "q=1"),
    ] {
        let problem = with(text, &[], values).unwrap();
        assert_eq!((problem.equations.as_str(), problem.values), (text, Vec::new()));
    }
}

#[test]
fn values_go_in_first_wherever_else() {
    for (text, values, derived, taken) in [
        ("x' = e*x*y; y' = c*y", "c=-2, e=1", "x' = e*x*y; y' = (-2)*y", "c=-2"),
        (
            "x' = e*k*x*y; y' = -(a + b)*y",
            "a=0.5, k=3",
            "x' = e*3*x*y; y' = -((1/2) + b)*y",
            "a=1/2, k=3",
        ),
        ("x' = a*a*x*(a - x/a) + a/(1 + x) - a*a", "a=1", "x' = x*(1 - x) + 1/(1 + x) - 1", "a=1"),
        ("x' = e*x^n", "n=3", "x' = e*x^3", "n=3"),
        ("x' = a + e*x^2", "a=0", "x' = 0 + e*x^2", "a=0"),
        ("u_t = (a + b)*u_xx", "a=1, b=2, h=1", "u_t = (1 + 2)*u_xx", "a=1, b=2"),
        ("u_t = c*u_xx; v_t = d*v_xx", "c=pi, d=2", "u_t = c*u_xx; v_t = 2*v_xx", "d=2"),
    ] {
        let problem = with(text, &[], values).unwrap();
        assert_eq!(
            (problem.equations.as_str(), problem.values),
            (derived, parse_assignments(taken).unwrap())
        );
    }
    assert_refused(with("u_t = nu*u_xx", &[], "nu=-1"), "nu*u_xx", "negative");
    assert_refused(with("x' = -x/c", &[], "c=0"), "c", "division by zero");
}

#[test]
fn a_name_that_has_its_value_is_not_inserted() {
    let problem = with("x' = sigma*(y - x); y' = x - y + phi", &[], "sigma=10").unwrap();
    assert_eq!(problem.equations, "x' = 10*(y - x); y' = x - y + sigma1*phi");
}

#[test]
fn values_go_into_the_choices_too() {
    let problem = with("x' = a - x", &[("at", "x=a")], "a=pi/2").unwrap();
    assert_eq!(problem.choices, [("at".to_owned(), "x=pi/2".to_owned())]);
    let problem = with("u_t = u_xx + u", &[("domain", "0..L")], "L=2").unwrap();
    assert_eq!(problem.choices, [("domain".to_owned(), "0..2".to_owned())]);
}

#[test]
fn the_usual_inserted_parameter_may_still_be_given_a_value() {
    let text = "x' = -x*y - x^4; y' = -y + x^2 + x*y";
    for problem in
        [with(text, &[], "e=1"), with(text, &[("values", "e=1")], "")].map(Result::unwrap)
    {
        assert_eq!(
            (problem.equations.as_str(), problem.values),
            (text, parse_assignments("e=1").unwrap())
        );
    }
    assert_eq!(with(text, &[], "e=1/2").unwrap().inserted, ["e"]);
}
