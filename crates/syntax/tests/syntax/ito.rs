//! Input in the Itô sense.

use slowfold_syntax::{Description, InputCalculus, NoiseSetting, Problem, SyntaxError};

use crate::{assert_refused, checked, problem};

fn ito(text: &str, noise: Option<NoiseSetting>) -> Result<Problem, SyntaxError> {
    let mut description = Description::from_equations(text);
    (description.calculus, description.noise) = (Some(InputCalculus::Ito), noise);
    checked(&description)
}

#[test]
fn a_finite_system_gets_the_exact_correction() {
    for (text, stratonovich) in [
        // Geometric Brownian motion, whose logarithm drifts at −σ²/2.
        ("x' = sigma*x*phi", "x' = -sigma^2*x/2 + sigma*x*phi"),
        ("x' = x^3*phi", "x' = -3/2*sigma^2*x^5 + sigma*x^3*phi"),
        (
            "x' = sigma*y*phi; y' = -y + sigma*phi",
            "x' = -sigma^2/2 + sigma*y*phi; y' = -y + sigma*phi",
        ),
        // Brownian motion on the circle, whose Stratonovich form has no drift.
        (
            "x' = -sigma^2*x/2 - sigma*y*phi; y' = -sigma^2*y/2 + sigma*x*phi",
            "x' = -sigma*y*phi; y' = sigma*x*phi",
        ),
        (
            "x' = sigma*(x*phi1 + (1 + 2*x)*phi2)",
            "x' = -sigma^2*(1 + 5/2*x) + sigma*(x*phi1 + (1 + 2*x)*phi2)",
        ),
    ] {
        let converted = ito(text, None).unwrap();
        assert_eq!(converted.terms, problem(stratonovich).terms, "{text}");
        assert!(converted.notes.last().unwrap().contains(&converted.equations));
    }
}

#[test]
fn independent_or_additive_noise_needs_no_correction() {
    for text in ["x' = sigma*y*phi1; y' = -y + sigma*phi2", "u_t = u_xx + sigma*phi"] {
        let converted = ito(text, None).unwrap();
        assert_eq!((&converted.terms, converted.equations.as_str()), (&problem(text).terms, text));
        assert!(converted.notes[0].ends_with("is the same."));
    }
}

#[test]
fn a_lattice_site_is_corrected_for_its_own_noise_and_that_noises_variance() {
    let text = "u_t = u[i+1] - 2*u + u[i-1] + sigma*u*u[i+1]*phi";
    for (noise, variance) in [(None, "1"), (Some(NoiseSetting::White), "2/h")] {
        let expected = problem(&format!("{text} - {variance}*sigma^2/2*u*u[i+1]^2"));
        assert_eq!(ito(text, noise).unwrap().terms, expected.terms);
    }
}

#[test]
fn multiplicative_noise_in_a_pde_is_refused() {
    assert_refused(ito("u_t = u_xx + u*phi", None), "u*phi", "give the Stratonovich equation");
}
