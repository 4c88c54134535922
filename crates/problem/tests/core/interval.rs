//! Galerkin's method.

use std::f64::consts::PI;

use slowfold_problem::{
    Condition, Core, Ends, Interval, Kind, NoiseKind, Problem, Resolution, Wave,
};
use slowfold_series::{Budget, Exact};

use crate::written::{about, assert_says, assert_sides, exact, problem, side};

/// `ends` has `0` for each field that is held, and `x` for each that is insulated.
fn pde(equations: &str, order: &str, length: &str, ends: &str, at: &str) -> Problem {
    let condition = |mark| match mark {
        '0' => Condition::Value(Exact::ZERO),
        _ => Condition::Slope { constant: Exact::ZERO, factor: Exact::ZERO },
    };
    let left = Vec::from_iter(ends.chars().map(condition));
    let ends = (!left.is_empty()).then(|| Ends { right: left.clone(), left });
    let interval = Interval { from: Exact::ZERO, to: exact(length), ends, ito: Vec::new() };
    problem(equations, order, Kind::Interval(interval, about(at, "")))
}

fn with_modes(modes: u16) -> Resolution {
    Resolution { modes, ..Resolution::default() }
}

fn resolved(problem: &Problem, resolution: &Resolution) -> Result<Core, String> {
    problem.core(resolution, &Budget::unlimited()).map_err(|error| error.to_string())
}

#[test]
fn burgers_in_sines() {
    let burgers = pde("u: u_xx + u - e*u*u_x + sigma*phi", "sigma^3, e^3", "pi", "0", "");
    let core =
        resolved(&burgers, &Resolution { forced_modes: Some(2..3), ..with_modes(4) }).unwrap();
    let second = "-3*U2 - e*U1^2/2 + e*U1*U3 + sigma*phi2";
    assert_sides(&core, &["e*(U1*U2 + U2*U3)/2", second, "-8*U3 - 3*e*U1*U2/2"]);
    assert_says(&core.notes[0], "More modes would change no coefficient");
    assert!(resolved(&burgers, &with_modes(2)).unwrap().notes.is_empty());
}

/// Each projected equation, against the midpoint rule on the PDE itself.
#[test]
fn projections_agree_with_quadrature() {
    let equations = "u: u_xx + pi^2*u/4 + e*(u^2*v_x + u*u_xxx + 1 + v_xx + u*phi1); \
                     v: v_xx + e*(u*v + u_x^2 + v_x + v*phi2)";
    let value_of = |name: &str| {
        0.3 + f64::from(
            name.to_lowercase().bytes().fold(0_u8, |sum, own| sum.wrapping_mul(7) ^ own),
        ) / 300.0
    };
    for ends in ["00", "xx", "0x", ""] {
        let problem = pde(equations, "e^2", "2", ends, "");
        let core = resolved(&problem, &with_modes(3)).unwrap();
        let galerkin = core.galerkin.as_ref().unwrap();
        let wave = |wave: Wave, count: usize, x: f64| {
            let k = f64::from(wave.wavenumber()) * galerkin.wavenumber.to_f64();
            let quarters = count + usize::from(matches!(wave, Wave::Cos(_)));
            k.powi(count as i32) * (k * x + quarters as f64 * PI / 2.0).sin()
        };
        let reading = |name: &str, x: f64| {
            let (stem, marks) = name.split_once('_').unwrap_or((name, ""));
            let fields = galerkin
                .variables
                .iter()
                .zip(&core.variables)
                .filter(|own| galerkin.fields[own.0.of] == stem);
            let noises = galerkin
                .noises
                .iter()
                .zip(&core.noises)
                .filter(|own| galerkin.sources[own.0.of] == stem);
            let parts = fields
                .chain(noises)
                .map(|(mode, name)| value_of(name) * wave(mode.wave, marks.len(), x));
            parts.reduce(|sum, part| sum + part).unwrap_or_else(|| value_of(name))
        };
        let points = Vec::from_iter((0..400).map(|step| (f64::from(step) + 0.5) / 200.0));
        let sides = Vec::from_iter(equations.split("; ").map(|own| exact(&own[3..]).expression()));
        for (index, mode) in galerkin.variables.iter().enumerate() {
            let weighted =
                |&x: &f64| sides[mode.of].eval(&|name| reading(name, x)) * wave(mode.wave, 0, x);
            let norm: f64 = points.iter().map(|&x| wave(mode.wave, 0, x).powi(2)).sum();
            let (wanted, found) = (
                points.iter().map(weighted).sum::<f64>() / norm,
                side(&core, index).eval(&value_of),
            );
            assert!((wanted - found).abs() < 2e-3, "{ends}, {index}: {wanted} and {found}");
        }
    }
}

#[test]
fn modes_go_by_wavenumber_and_have_fresh_names() {
    let periodic = pde("u: u_xx + u_x + e*phi; v2: v2_xx - v2", "e^2", "L", "", "");
    let core = resolved(&periodic, &with_modes(2)).unwrap();
    assert_eq!(core.variables, ["u0", "v2_0", "u_c1", "v2_c1", "u_s1", "v2_s1"]);
    assert_eq!(core.noises, ["phi0", "phi_c1", "phi_s1"]);
    assert_eq!(side(&core, 2), exact("-4*pi^2*U_C1/L^2 + 2*pi*U_S1/L + e*phi_c1"));
    let clashing = pde("u: u_xx + e*u1*u^2", "e^2", "1", "x", "");
    assert_eq!(resolved(&clashing, &with_modes(2)).unwrap().variables, ["u_m0", "u_m1"]);
}

#[test]
fn white_noise_in_itos_sense() {
    let mut problem = pde("u: u_xx + sigma*u*phi", "sigma^3", "L", "x", "");
    let Kind::Interval(interval, _) = &mut problem.kind else { unreachable!() };
    interval.ito.push(0);
    let core =
        resolved(&problem, &Resolution { noise: NoiseKind::White, ..with_modes(2) }).unwrap();
    // The noises have the matrices 1/sqrt(L) and sqrt(2/L) [0 1/2; 1 0], whose squares are 1/L.
    let mean = "sigma*(U0*phi0 + sqrt(2)*U1*phi1/2)/sqrt(L) - sigma^2*U0/L";
    let first = "-pi^2*U1/L^2 + sigma*(U1*phi0 + sqrt(2)*U0*phi1)/sqrt(L) - sigma^2*U1/L";
    assert_sides(&core, &[mean, first]);
}

#[test]
fn a_uniform_equilibrium_goes_to_the_mean() {
    let problem = pde("u: u_xx + sin(u)", "|s|^2", "pi", "x", "u=2*pi");
    let core = resolved(&problem, &with_modes(2)).unwrap();
    assert_eq!(core.base, ["2*pi", "0"].map(exact));
    assert_sides(&core, &["U0", "0"]);
}

#[test]
fn what_the_modes_do_not_suit_is_refused() {
    let says = |equations, ends, at, part| {
        let problem = pde(equations, "e^2", "pi", ends, at);
        assert_says(&resolved(&problem, &with_modes(3)).unwrap_err(), part);
    };
    says("u: u_xx + u_x", "0", "", "`u_x` in the equation for u turns sines into cosines");
    says("u: u_xx", "0", "u=1", "held at zero");
    says("u: u_xx + e*phi; v: v_xx + e*phi", "0x", "", "a noise of its own");
    says("u: u_xx/e", "x", "", "only a finite system");
    says("u: u_xx + 3*u", "0", "", "rates are 2 at wavenumber 1, -1 at wavenumber 2;");
    says("u: u_xx - v; v: v_xx + u", "00", "", "-1 (oscillating) at wavenumber 1");
    says(
        "u: u_xx + 16*u",
        "0",
        "",
        "wavenumber 3 is critical or growing, but is not kept; ask for `--modes 5`",
    );
    says("u: -u_xxxx - 50*u_xx - 625*u", "0", "", "wavenumber 5 is critical");
    says("u: u_xx + 9*u - v; v: v_xx + 9*v + u", "xx", "", "wavenumber 3 is critical");
    says("u: u_xx + 5000^2*u", "0", "", "there are too many");
    says("u: -u_xx - u", "0", "", "the short waves do not decay");
    says("u: u_x", "", "", "the short waves do not decay");
}

#[test]
fn modes_whose_decay_depends_on_constants_are_noted() {
    let notes = |equations| {
        resolved(&pde(equations, "e^2", "pi", "xx", ""), &with_modes(3)).unwrap().notes.join(" ")
    };
    assert_says(&notes("u: u_xx; v: v_xx + a*v"), "from wavenumber 3 on are taken to decay");
    assert!(!notes("u: u_xx; v: d*v_xx - a*v").contains("taken to decay"));
}

#[test]
fn the_resolution_must_fit() {
    let problem = pde("u: u_xx + u + e*phi", "e^2", "pi", "0", "");
    let says = |resolution, part| assert_says(&resolved(&problem, &resolution).unwrap_err(), part);
    says(with_modes(1), "runs from 2 to 4096");
    says(Resolution { forced_modes: Some(0..1), ..with_modes(3) }, "must hold a mode");
    says(Resolution { forced_modes: Some(2..4), ..with_modes(3) }, "below the 3");
    says(Resolution { noise: NoiseKind::Alternating, ..with_modes(3) }, "needs a grid");
}
