//! Input in the Itô sense.

use slowfold_problem::{Kind, NoiseKind, Problem};
use slowfold_syntax::{Description, InputCalculus, SyntaxError};

use crate::{assert_refused, checked, exact, problem, read, side};

fn ito(text: &str, noise: Option<NoiseKind>) -> Result<Problem, SyntaxError> {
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
    for (noise, variance) in [(None, "1"), (Some(NoiseKind::White), "2/h")] {
        let expected = problem(&format!("{text} - {variance}*sigma^2/2*u*u[i+1]^2"));
        assert_eq!(ito(text, noise).unwrap().terms, expected.terms);
    }
}

#[test]
fn multiplicative_noise_in_a_pde_is_refused() {
    assert_refused(ito("u_t = u_xx + u*phi", None), "u*phi", "give the Stratonovich equation");
}

#[test]
fn a_chemical_langevin_equation_is_read_as_written() {
    let text = "dx = (k - x*y) dt + sqrt(k) dW1 - sqrt(x*y) dW2; dy = (x - y) dt + sqrt(y) dW3";
    let problem = read(text, &[("slow", "x")]).unwrap();
    assert_eq!(
        problem.equations,
        "x' = k - x*y + sigma*sqrt(k)*phi1 - sigma*sqrt(x*y)*phi2 - 1/4*sigma^2*y; \
         y' = x - y + sigma*sqrt(y)*phi3 - 1/4*sigma^2"
    );
    assert_eq!(side(&problem, 1), exact("x - y + sigma*sqrt(y)*phi3 - sigma^2/4"));
}

#[test]
fn the_correction_is_written_behind_a_mass() {
    let problem = problem("dx = y dt; eps dy = -y dt + sigma*y dW");
    assert_eq!(side(&problem, 1), exact("-y/eps + sigma*y*phi/eps - sigma^2*y/(2*eps^2)"));
    assert!(problem.equations.contains("eps*y' = -y + sigma*y*phi - "), "{}", problem.equations);
}

#[test]
fn on_an_interval_the_correction_waits_for_the_modes() {
    let domain = [("domain", "0..pi")];
    let problem = read("du = u_xx dt + sigma dW1 + sigma*u dW2", &domain).unwrap();
    assert_eq!(side(&problem, 0), exact("u_xx + sigma*phi1 + sigma*u*phi2"));
    assert!(matches!(problem.kind, Kind::Interval(own, _) if own.ito == [1]));
    let mixed = read("du = u_xx dt + σu dW1 + σu∘dW2", &domain);
    assert_refused(mixed, "σu∘dW2", "in one sense");
}
