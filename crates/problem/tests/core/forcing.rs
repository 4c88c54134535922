//! Sines and cosines of time.

use slowfold_series::Exact;

use crate::written::{assert_says, assert_sides, core, exact, finite, refusal, side};

#[test]
fn related_frequencies_share_a_clock() {
    let core = core(&finite("x: e*(cos(w*t) + x*sin(3*w*t/2))", "e^2", "", ""));
    assert_eq!(core.forcing, [exact("w/2")]);
    assert_sides(&core, &["e*((C^2 + 1/C^2)/2 + X*(C^3 - 1/C^3)/(2*sqrt(-1)))"]);
}

#[test]
fn a_phase_stays_in_the_coefficient() {
    let core = core(&finite("x: e*sin(p - t)", "e^2", "", ""));
    let at_quarter_turn = side(&core, 0).substitute(&|name| (name == "C").then(Exact::imaginary));
    assert_eq!((core.forcing, at_quarter_turn), (vec![Exact::ONE], exact("-e*cos(p)")));
}

#[test]
fn unrelated_frequencies_have_a_clock_each() {
    assert_eq!(core(&finite("x: e*cos(t)*cos(w*t)", "e^2", "", "")).forcing.len(), 2);
}

#[test]
fn other_uses_of_time_are_refused() {
    let says = |equations, part| assert_says(&refusal(&finite(equations, "e^2", "", "")), part);
    for equations in
        ["x: e*t", "x: e*exp(t)", "x: e*cos(t^2)", "x: e*exp(cos(t))", "x: e/(2 + cos(t))"]
    {
        says(equations, "is no sinusoidal forcing");
    }
    says("x: e*cos((1 + e)*t)", "must be a constant");
    says("x: cos(t)", "`cos(t)` in the equation for x must be small");
    says("x: y; y: (cos(t) - y)/e", "fast time of `e`");
}
