//! Every kind of system passes.

use slowfold_problem::NoiseKind;
use slowfold_series::Budget;

use crate::{BURGERS, LATTICE, PAIR, case};

#[test]
fn burgers_in_either_basis() {
    let burgers = case(BURGERS, "sigma^3, alpha^3+gamma^3");
    burgers.passes();
    burgers.clone().reduced().passes();
    let reduced_afterwards =
        burgers.report(&burgers.model().reduced(&Budget::unlimited()).unwrap());
    assert!(reduced_afterwards.passed(), "{reduced_afterwards}");
}

#[test]
fn burgers_with_cubic_noise() {
    case(BURGERS, "sigma^4, alpha^4+gamma^2").passes();
    case(BURGERS, "sigma^4, alpha^4+gamma^2").reduced().passes();
}

#[test]
fn any_number_of_modes_and_of_forced_modes() {
    for (modes, forced) in [(1, 1), (2, 2), (4, 4), (6, 2)] {
        case(BURGERS, "sigma^3, alpha^2+gamma^2").modes(modes, forced).passes();
    }
}

#[test]
fn the_overlap_projection() {
    case(BURGERS, "sigma^2, alpha^3+gamma^3").overlap().passes();
    case(BURGERS, "sigma^3, alpha^2+gamma^2").overlap().modes(5, 2).reduced().passes();
    case("u_t = u_xx + sigma*u*phi", "sigma^3, gamma^2").overlap().modes(3, 1).passes();
}

#[test]
fn alternating_and_white_noise() {
    let burgers = |order| case(BURGERS, order).noise(NoiseKind::Alternating);
    burgers("sigma^5+alpha^5+gamma^(5/2)").passes();
    burgers("sigma^3, alpha^3+gamma^3").overlap().passes();
    case(BURGERS, "sigma^3, alpha^2+gamma^2").noise(NoiseKind::White).passes();
}

#[test]
fn other_pdes() {
    case("u_t = u_xx + alpha*(u - u^3) + sigma*phi", "sigma^3, alpha^2+gamma^2").passes();
    case("u_t = u_xx + alpha*(u*u_x)_x + sigma*phi", "sigma^3, alpha^2, gamma^2").passes();
    case("u_t = u_xx - alpha*u*u_x + sigma*u*phi", "sigma^3, alpha^2+gamma^2").passes();
    case("u_t = u_xx + alpha*(u - u^3)", "alpha^4+gamma^4").passes();
    case("u_t = u_xx - alpha*u_xxx", "alpha^2, gamma^4").passes();
    case("u_t = u_xx - alpha*u*u_x", "alpha^6+gamma^6").passes();
}

#[test]
fn symbolic_diffusion_and_several_noises() {
    let equation = "u_t = 3/2*nu*u_xx - alpha*c*u*u_x + sigma*(phi1 + k*u_x*phi2)";
    case(equation, "sigma^3, alpha^2+gamma^2").passes();
    case(equation, "sigma^2, alpha^2+gamma^2").overlap().passes();
}

#[test]
fn a_small_parameter_may_stand_in_noisy_and_noise_free_terms() {
    case("u_t = u_xx + e*(u^2 + phi) + e^2*u", "e^4+gamma^2").passes();
}

#[test]
fn noisy_lattices() {
    case(LATTICE, "sigma^3, alpha^3+gamma^3").passes();
    let equation = "u_t = 4*nu/h^2*(u[i+1] - 2*u[i] + u[i-1]) + sigma*(phi1[i] + u[i+1]*phi2[i])";
    case(equation, "sigma^4+gamma^2").reduced().passes();
}

#[test]
fn lattices_of_any_refinement() {
    for n in [2, 3, 8] {
        let diffusion = format!("{n}^2/h^2*(u[i+1] - 2*u[i] + u[i-1])");
        case(&format!("u_t = {diffusion} + alpha*(u[i-1] - u[i]^3)"), "alpha^3+gamma^3").passes();
    }
}

#[test]
fn finite_systems() {
    case(PAIR, "e^5, sigma^5").passes();
    case(PAIR, "e^5, sigma^5").reduced().passes();
    for (equations, order) in [
        ("x' = e*y; y' = -y - e*k*x + sigma*phi", "e^81, sigma^3"),
        ("x1' = x2; x2' = -e*x1*y; y' = -2*y + e*(x1^2 + x2^2) + sigma*phi", "e^3, sigma^3"),
        ("x' = e/2*(x^3 - x^7 + x*(a0 + a1*x^2)*y); y' = -y + sigma*x*phi", "e^3, sigma^3"),
        ("x1' = e*b1*x2*y; x2' = e*b2*x1*y; y' = -y + e*b3*x1*x2 + sigma*phi", "e^4, sigma^3"),
        ("x' = sigma*(y1 - y2)*phi2; y1' = -y1 + sigma*phi1; y2' = -2*y2 + sigma*phi1", "sigma^3"),
    ] {
        case(equations, order).passes();
    }
}

#[test]
fn finite_systems_that_are_not_diagonal() {
    for equations in [
        "u1' = -u1 + u2 - e*u1^2 + sigma*phi; u2' = u1 - u2 + e*u2^2 - sigma*phi",
        "x' = e*x*y1 + y2; y1' = -y1/2 + y2 + e*x^2; y2' = -y2/2 + e*y1^2 + sigma*phi",
    ] {
        case(equations, "e^3, sigma^3").passes();
        case(equations, "e^3, sigma^3").reduced().passes();
    }
}

#[test]
fn a_lattice_written_in_its_fine_noises() {
    let lattice = case(LATTICE, "sigma^3, alpha^2+gamma^2");
    let report = lattice
        .report(&slowfold_weak::to_fine_noises(&lattice.model(), &Budget::unlimited()).unwrap());
    assert!(report.passed(), "{report}");
}

#[test]
fn the_report_counts_the_terms_that_cancel() {
    let burgers = case(BURGERS, "sigma^3, alpha^3+gamma^3");
    let checks = burgers.report(&burgers.model()).checks;
    let counts: Vec<_> = checks.iter().map(|check| check.cancelled).collect();
    assert_eq!(counts, [44, 903, 0, 448, 448, 408, 2]);
}
