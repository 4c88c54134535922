//! The tuned derivation against plain arithmetic, on equations that nobody chose.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use slowfold_problem::NoiseKind;

use crate::{Case, case};

/// Positive, so that no terms cancel, and some far too large for a machine word.
fn number() -> impl Strategy<Value = String> {
    prop_oneof![
        4 => (1..9, 1..9).prop_map(|(above, below)| format!("{above}/{below}")),
        1 => (1..u64::MAX, 1..u64::MAX).prop_map(|(above, below)| format!("{above}1/{below}")),
        1 => Just("k".to_owned()),
    ]
}

/// A sum of one or two products of up to `degree` of these factors, times `±small`.
fn polynomial(
    small: &'static str,
    factors: &'static [&'static str],
    degree: usize,
) -> impl Strategy<Value = String> {
    let product = (number(), prop::collection::vec(select(factors), 0..=degree))
        .prop_map(|(number, factors)| factors.iter().fold(number, |text, each| text + "*" + each));
    (select(&["+", "-"][..]), prop::collection::vec(product, 1..=2))
        .prop_map(move |(sign, products)| format!(" {sign} {small}*({})", products.join(" + ")))
}

fn in_basis(case: Case, reduced: bool) -> Case {
    if reduced { case.reduced() } else { case }
}

proptest! {
    #![proptest_config(Config {
        cases: 24,
        rng_seed: RngSeed::Fixed(601_702),
        failure_persistence: None,
        max_shrink_iters: 64,
        ..Config::default()
    })]

    #[test]
    fn pdes(
        diffusion in select(&["1", "2/3", "nu", "5*nu^2"][..]),
        drift in polynomial("alpha", &["u", "u_x", "u_xx", "u_xxx"], 2),
        noise in polynomial("sigma*phi", &["u", "u_x"], 1),
        order in select(&["sigma^3+alpha^3+gamma^3", "sigma^3, alpha^2, gamma", "sigma^2, alpha^2, gamma^2"][..]),
        (modes, forced) in (2..5_u16).prop_flat_map(|modes| (Just(modes), 1..=modes.min(3))),
        (overlap, alternating, reduced) in any::<(bool, bool, bool)>(),
    ) {
        let mut pde = case(&format!("u_t = {diffusion}*u_xx{drift}{noise}"), order).modes(modes, forced);
        if alternating {
            pde = pde.noise(NoiseKind::Alternating);
            pde.options.subgrid.forced_modes = None;
        }
        in_basis(if overlap { pde.overlap() } else { pde }, reduced).passes();
    }

    /// One degree then holds terms with no noise, with one and with two.
    #[test]
    fn pdes_with_one_small_parameter(
        drift in polynomial("e", &["u", "u_x", "e"], 2),
        noise in polynomial("e*phi", &["u", "e"], 1),
        (overlap, reduced) in any::<(bool, bool)>(),
    ) {
        let pde = case(&format!("u_t = u_xx{drift}{noise} + e*u^2"), "e^3+gamma^2").modes(3, 2);
        in_basis(if overlap { pde.overlap() } else { pde }, reduced).passes();
    }

    #[test]
    fn lattices(
        diffusion in select(&["4", "4*nu"][..]),
        drift in polynomial("alpha", &["u[i-1]", "u[i]", "u[i+1]"], 3),
        noise in polynomial("sigma*phi[i]", &["u[i-1]", "u[i]", "u[i+1]"], 1),
        (one_parameter, reduced) in any::<(bool, bool)>(),
    ) {
        let equation = format!("u_t = {diffusion}/h^2*(u[i+1] - 2*u[i] + u[i-1]){drift}{noise}");
        let lattice = if one_parameter {
            case(&equation.replace("sigma", "alpha"), "alpha^3+gamma^2")
        } else {
            case(&equation, "sigma^3, alpha^2+gamma^2")
        };
        in_basis(lattice, reduced).passes();
    }

    /// The linear parts have a fast Jordan block, a slow one, and a mix of slow and fast.
    #[test]
    fn finite_systems(
        linear in select(&[
            ["0", "-y", "-5/2*z"],
            ["y", "-2*y + z", "-2*z"],
            ["y", "z", "-3*z"],
            ["-x + y", "x - y + z", "-2*z"],
        ][..]),
        drifts in prop::array::uniform3(polynomial("e", &["x", "y", "z"], 2)),
        first in polynomial("sigma*phi1", &["x", "y", "z"], 1),
        second in polynomial("sigma*phi2", &["x", "y", "z"], 1),
        (one_parameter, reduced) in any::<(bool, bool)>(),
    ) {
        let ([x, y, z], [f, g, h]) = (linear, drifts);
        let equations = format!("x' = {x}{f}{first}; y' = {y}{g}; z' = {z}{h}{second}");
        let system = if one_parameter {
            case(&equations.replace("sigma", "e"), "e^3")
        } else {
            case(&equations, "e^3+sigma^3")
        };
        in_basis(system, reduced).passes();
    }
}
