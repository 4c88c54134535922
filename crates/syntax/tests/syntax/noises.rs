//! Differentials, and the other ways to write a noise.

use slowfold_problem::{NoiseKind, Problem};
use slowfold_syntax::{Description, SyntaxError};

use crate::{assert_refused, assert_same, described, parse, problem, read};

#[test]
fn a_differential_is_itos() {
    for typed in [
        "dx = -x dt + sigma*x dW",
        "dx = -x*dt + sigma*x*dB",
        "dx_t = -x_t dt + σ x_t dW_t",
        "dx(t) = -x(t) dt + σx(t) dW(t)",
        "dx + xdt = σ x dWt",
        "d x = x*(σ d W - d t)",
        "dx + x dt - σ xdW = 0",
        "2 dx = dt*(-2x) + 2σx dw",
        r"\mathrm{d}x_t = -x_t\,\mathrm{d}t + \sigma x_t\,{\rm d}W_t.",
    ] {
        assert_same(typed, "x' = -x - sigma^2/2*x + sigma*x*phi");
    }
    assert_same("dθ = σ dW", "theta' = sigma*phi");
    assert_same("dB = -B dt + σ dW", "B' = -B + sigma*phi");
}

#[test]
fn any_other_spelling_is_stratonovichs() {
    for typed in [
        "dx = -x dt + σx ∘ dW",
        r"dx = -x dt + \sigma x \circ dW_t",
        "dx/dt = -x + σx dW/dt",
        "ẋ = -x + σ x Ẇ",
        r"\dot x = -x + \sigma x \frac{dB}{dt}",
        "x' = -x + σ x xi(t)",
        "x' = -x + σ x η(t)",
        "x' = -x + σ x∘φ",
    ] {
        assert_same(typed, "x' = -x + sigma*x*phi");
    }
}

#[test]
fn each_noise_has_its_own_sense_and_a_setting_decides_where_no_circle_does() {
    let typed = "dx = σx dW1 + 2σx∘dW2";
    assert_same(typed, "x' = -sigma^2/2*x + sigma*x*phi1 + 2*sigma*x*phi2");
    let set = |sense| read(typed, &[("calculus", sense)]).unwrap().terms;
    assert_eq!(set("ito"), problem(typed).terms);
    assert_eq!(set("stratonovich"), problem("x' = sigma*x*phi1 + 2*sigma*x*phi2").terms);
}

#[test]
fn noises_stay_apart_or_together_as_they_were_typed() {
    for (typed, clean) in [
        ("dx = σ dW2; dy = σ dW_1 + 2σ dW_2", "x' = σφ2; y' = σφ1 + 2σφ2"),
        ("dx = σ dW; dy = σ dB", "x' = σφ1; y' = σφ2"),
        ("dx = σ dW_x; dy = σ dW_y", "x' = σφ1; y' = σφ2"),
        ("x' = σ ξ₁(t) + 2σ η₁(t) + 3σφ₁", "x' = σφ2 + 2σφ3 + 3σφ1"),
        ("x' = σ xi(t); y' = 2σ xi", "x' = σφ; y' = 2σφ"),
    ] {
        assert_same(typed, clean);
    }
    let notes = problem("x' = σ ξ(t) + σ dW/dt").notes;
    assert!(notes[0].starts_with("xi and dW/dt are read as independent white noises"), "{notes:?}");
}

#[test]
fn any_name_can_be_listed_as_a_noise() {
    let terms = |text, list| read(text, &[("noises", list)]).unwrap().terms;
    assert_eq!(terms("x' = σ w + 2σ ξ", "xi,w"), problem("x' = σφ1 + 2σφ2").terms);
    assert_eq!(terms("dx = σ x dZ", "Z"), problem("dx = σ x dW").terms);
    assert_eq!(terms("dx = σ x dZ", "dZ"), problem("dx = σ x dW").terms);
    let file = Description::from_bytes("m.sf", b"noises: f\nx' = sigma*f(t)").unwrap();
    assert_eq!(file.check().unwrap().equations, "x' = sigma*phi");
    assert_refused(read("x' = σφ", &[("noises", "w")]), "x' = σφ", "do not hold it");
    assert_refused(read("x' = σφ", &[("noises", "x")]), "x", "has an equation");
    assert_refused(read("x' = σφ", &[("noises", "w+")]), "+", "expected a name");
}

#[test]
fn in_a_pde_these_spellings_are_white_in_space_too() {
    let noise = |text, settings| described(text, settings).unwrap().noise_in_force();
    for typed in ["u_t = u_xx + σξ(x,t)", "du = Δu dt + σ dW(x,t)", "u_t = u_xx + σ ∂W/∂t"]
    {
        assert_same(typed, "u_t = u_xx + sigma*phi");
        assert_eq!(noise(typed, &[]), Some(NoiseKind::White));
        assert_eq!(noise(typed, &[("noise", "modes")]), Some(NoiseKind::Modes));
    }
    assert_eq!(noise("u_t = u_xx + σφ", &[]), None);
    assert_eq!(noise("du_i = (u_{i+1} - 2u_i + u_{i-1}) dt + σ dW_i", &[]), None);
}

#[test]
fn a_noise_that_could_be_misread_is_refused() {
    let refused = |text| -> Result<Problem, SyntaxError> { parse(text, None) };
    for (text, place, words) in [
        ("dx = -x + σ dW", "x", "no differential"),
        ("dx = -x dt + σ dZ", "σ dZ", "under `noises`"),
        ("dx = dt dW", "dt dW", "two differentials"),
        ("dx = σ dW^2", "dW^2", "`dW1`, `dW2`"),
        ("dx = σ W dW", "W", "`W` stands here too"),
        ("dx = σx∘dW; dy = σx dW", "dW", "everywhere or nowhere"),
        ("x' = a∘x", "a∘x", "no noise to multiply"),
        ("x' = -x + σ W_t", "W_t", "time derivatives of `x` and `W`"),
        ("x' = -x + σ randn", "randn", "a random number"),
        ("u_t = u_xx + σφ + η(x,t)", "u_t = u_xx + σφ + η(x,t)", "in one way"),
    ] {
        assert_refused(refused(text), place, words);
    }
}
