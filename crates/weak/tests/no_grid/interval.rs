//! Amplitude equations on an interval.

use slowfold_series::Exact;

use crate::derived::{assert_drifts, drift, exact, in_s, noises, strong, weak};

const BURGERS: &str = "u_t = u_xx + u + e^2*r*u - e*u*u_x + sigma*phi";
const WALLS: [(&str, &str); 3] = [("domain", "0..pi"), ("left", "u=0"), ("right", "u=0")];

#[test]
fn burgers_with_one_forced_mode() {
    let keys = [&WALLS[..], &[("modes", "5"), ("forced-modes", "2..3")]].concat();
    let model = weak(BURGERS, "sigma^3, e^3", &keys);
    assert_drifts(&model, &["e^2*(r*s - s^3/12 - sigma^2*s/88)"]);
    assert_eq!(in_s(&model, &noises(&model.evolution[0])[0]), exact("e*sigma*s/6"));
}

#[test]
fn burgers_drift_is_a_sum_over_the_forced_modes() {
    let drift_of = |forced: &str| {
        let keys = [&WALLS[..], &[("modes", "7"), ("forced-modes", forced)]].concat();
        drift(&weak("u_t = u_xx + u - e*u*u_x + sigma*phi", "sigma^3, e^3", &keys).evolution[0])
    };
    let cubic = drift(&strong("u_t = u_xx + u - e*u*u_x", "e^3", &WALLS).evolution[0]);
    let alone: Exact = ["2..3", "3..4", "4..5"].map(|own| drift_of(own) - &cubic).into_iter().sum();
    assert_eq!(drift_of("2..5"), alone + cubic);
}

#[test]
fn swift_hohenberg_gives_ginzburg_landau() {
    let equation = "u_t = -u - 2*u_xx - u_xxxx + mu*u + b*u^2 - u^3";
    let model = strong(equation, "mu^2+|s|^4", &[("domain", "0..2*pi")]);
    let rate = "(mu + (19*b^2/18 - 3/4)*(s1^2 + s2^2))";
    assert_drifts(&model, &[&format!("s1*{rate}"), &format!("s2*{rate}")]);
}

#[test]
fn the_length_can_be_a_symbol() {
    let keys = [("domain", "0..L"), ("left", "u=0"), ("right", "u=0"), ("modes", "4")];
    let model = strong("u_t = u_xx + pi^2/L^2*u - u^3", "|s|^6", &keys);
    assert_drifts(&model, &["-3*s^3/4 + 3*L^2*s^5/(128*pi^2)"]);
}

#[test]
fn the_note_on_exactness_is_true_and_sharp() {
    let model = |modes| {
        strong("u_t = u_xx + u - e*u*u_x", "e^5", &[&WALLS[..], &[("modes", modes)]].concat())
    };
    for (modes, is_exact) in [("3", false), ("4", true)] {
        let notes = model(modes).setting.notes.join(" ");
        assert_eq!(notes.contains("More modes would change no coefficient"), is_exact);
        assert_eq!(model(modes).evolution == model("8").evolution, is_exact);
    }
}

#[test]
fn a_travelling_wave_is_one_pair() {
    let equation = "u_t = -u - 2*u_xx - u_xxxx - c*u_x - u^3";
    let model = strong(equation, "|s|^4", &[("domain", "0..2*pi")]);
    let cubic = "3*(s1^2 + s2^2)/4";
    assert_drifts(&model, &[&format!("-c*s2 - s1*{cubic}"), &format!("c*s1 - s2*{cubic}")]);
}
