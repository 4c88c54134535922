//! Small parameters that divide, or stand under roots.

use slowfold_problem::{FastTime, Field};

use crate::written::{assert_says, assert_sides, core, finite, refusal};

fn fast(
    parameter: &str,
    power: i32,
    is_halved: bool,
    absorbed: &[(&str, i32)],
) -> Option<FastTime> {
    let absorbed = absorbed.iter().map(|&(name, halves)| (name.into(), halves)).collect();
    Some(FastTime { parameter: parameter.into(), power, is_halved, absorbed })
}

#[test]
fn the_noise_of_a_small_mass_absorbs_half_a_power() {
    let core = core(&finite("x: v; v: (-c*v + F + sigma*phi)/m", "sigma^3, m", "", ""));
    assert_eq!(core.fast_time, fast("m", 1, false, &[("sigma", -1)]));
    assert_sides(&core, &["m*(F/c + V)", "-c*V + sigma*phi"]);
    assert_eq!((core.order.to_string(), core.slow), ("sigma^3, m^3".into(), vec![Field(0)]));
    assert_says(&core.notes[0], "`--slow x`");
}

#[test]
fn homogenisation_takes_two_powers() {
    let core = core(&finite("x: y/eps; y: -y/eps^2 + sigma*phi/eps", "sigma^3, eps", "", ""));
    assert_eq!(core.fast_time, fast("eps", 2, false, &[]));
    assert_sides(&core, &["eps*Y", "-Y + sigma*phi"]);
}

#[test]
fn halves_that_nothing_absorbs_halve_the_parameter() {
    let core = core(&finite(
        "x: y + sigma*phi1; y: -y/eps + sigma*phi2/sqrt(eps)",
        "sigma^3, eps",
        "",
        "",
    ));
    assert_eq!(core.fast_time, fast("eps", 1, true, &[]));
    assert_sides(&core, &["eps^2*Y + eps*sigma*phi1", "-Y + sigma*phi2"]);
}

#[test]
fn a_root_alone_changes_no_time() {
    let core = core(&finite("x: D*y; y: -y + sqrt(2*D)*phi", "D^2", "", ""));
    assert_eq!((&core.fast_time, core.order.to_string()), (&fast("D", 0, true, &[]), "D^4".into()));
    assert_sides(&core, &["D^2*Y", "-Y + sqrt(2)*D*phi"]);
}

#[test]
fn a_pole_that_cancels_is_none() {
    let core = core(&finite("x: sin(e*y)/e^2 - y/e; y: -tanh(e*y)/e", "e^3", "", ""));
    assert_eq!(core.fast_time, None);
    assert_sides(&core, &["-e*Y^3/6", "-Y + e^2*Y^3/3"]);
}

#[test]
fn the_working_order_covers_the_users() {
    let systems = [
        "x: v; v: (-v + sigma*phi)/m",
        "x: v/m; v: -v/m^2 + sigma*phi/m",
        "x: v + sigma*phi; v: -v/m",
        "x: v + sigma*phi1; v: -v/m + sigma*phi2/m",
        "x: sqrt(m)*v; v: -v + sigma*phi",
    ];
    for equations in systems {
        for order in ["sigma^3, m^2", "sigma^5+m^3", "sigma^4+m^(3/2), sigma^3", "m+sigma^7"] {
            let problem = finite(equations, order, "", "");
            let core = core(&problem);
            let fast = core.fast_time.unwrap();
            let absorbed = fast.absorbed.first().map_or(0, |own| own.1);
            for (noises, power) in (0..8).flat_map(|a| (0..24).map(move |b| (a, b))) {
                let halves = noises * absorbed + power * if fast.is_halved { 1 } else { 2 };
                let count = halves.div_euclid(2) - fast.power;
                let is_wanted =
                    problem.order.keeps(&problem.order.degree([("sigma", noises), ("m", count)]));
                let is_kept =
                    core.order.keeps(&core.order.degree([("sigma", noises), ("m", power)]));
                assert!(is_kept || !is_wanted, "{equations} at {order}: {noises}, {power}");
            }
        }
    }
}

#[test]
fn other_scalings_are_refused() {
    let says =
        |equations, part| assert_says(&refusal(&finite(equations, "a^2, b^2", "", "")), part);
    says("x: -x/a; y: -y/b", "`a` and `b` each divide");
    says("x: y; y: -y/sqrt(a)", "odd power of `sqrt(a)`");
    says("x: y; y: -y/a + phi/a", "a term in the equation for y outgrows the fastest rate");
    says("x: a*sqrt(a^2)*x", "`abs(a)`");
}
