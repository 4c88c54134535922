//! Systems of each general kind that nobody chose. `PROPTEST_CASES` asks for a longer run.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use slowfold_manifold::{DeriveError, Goal, Options, derive};
use slowfold_model::Model;
use slowfold_series::Budget;
use slowfold_verify::verify_by_sampling;

use crate::case_with;

type Choices = &'static [&'static str];

/// A sum of one or two products, each of some of these factors and a number or a constant.
fn sum(
    factors: Choices,
    degrees: std::ops::RangeInclusive<usize>,
) -> impl Strategy<Value = String> {
    let numbers = &["1", "2", "3/5", "(-7/2)", "(-11)", "k"][..];
    let product = (select(numbers), prop::collection::vec(select(factors), degrees)).prop_map(
        |(number, factors)| factors.iter().fold(number.to_owned(), |text, own| text + "*" + own),
    );
    // The weights keep two products from cancelling.
    prop::collection::vec(product, 1..=2)
        .prop_map(|products| format!("({})", products.join(" + 13*")))
}

/// The model passes, whole and cut, and its evolution does not depend on what else was asked for.
fn holds(equations: &str, order: &str, keys: &[(&str, &str)], is_reduced: bool) {
    let case = case_with(equations, order, keys);
    let case = if is_reduced { case.reduced() } else { case };
    let (budget, input) = (Budget::unlimited(), format!("{equations} to {order} with {keys:?}"));
    let model = match derive(&case.problem, &case.options, &budget) {
        Err(DeriveError::NoLimit(_)) => return,
        derived => derived.unwrap_or_else(|error| panic!("{input}: {error}")),
    };
    let cut = model.cut();
    for model in [&model].into_iter().chain((cut != model).then_some(&cut)) {
        let report = verify_by_sampling(&case.problem, model, &budget);
        let report = report.unwrap_or_else(|error| panic!("{input}: {error}"));
        assert!(report.passed(), "{input}\n{report}");
    }
    let options = Options { goal: Goal::Evolution, ..case.options };
    let short = derive(&case.problem, &options, &budget).unwrap().cut();
    let rows = |model: &Model| {
        let edges = model.edges.iter().flat_map(|edges| edges.left.iter().chain(&edges.right));
        Vec::from_iter(edges.map(|edge| &edge.evolution).chain([&model.evolution]).cloned())
    };
    assert!(rows(&short) == rows(&cut), "{input}: the evolution alone is another one");
}

fn config() -> Config {
    let cases =
        if std::env::var_os("PROPTEST_CASES").is_some() { Config::default().cases } else { 6 };
    Config {
        cases,
        rng_seed: RngSeed::Fixed(601_702),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    }
}

const SMOOTH: Choices = &[
    "x",
    "y",
    "z",
    "x",
    "y",
    "sin(x)",
    "tanh(z)",
    "log(1 + y)",
    "(exp(x + y) - 1)",
    "x/(k + z)",
    "(sqrt(2 + x) - sqrt(2))",
];

proptest! {
    #![proptest_config(config())]

    #[test]
    fn about_a_point(
        [a, b, c] in select(&[
            ["0", "-a*y", "-b*z + y"],
            ["y", "-y + z", "-y - z"],
            ["z - x", "-a*y", "a*(x - z)"],
            ["y", "z", "-a*z"],
            ["z", "y", "-2*z"],
            ["y", "-y + z", "y - 2*z"],
            ["0", "-y", "z"],
            ["0", "-sqrt(2)*y + x", "-z + y"],
        ][..]),
        [f, g, h] in prop::array::uniform3(sum(SMOOTH, 2..=2)),
        [p, q] in prop::array::uniform2(sum(SMOOTH, 0..=1)),
        unfolding in sum(&["x", "y", "z"], 0..=1),
        order in select(&["|s|^4+sigma^3+mu^2", "|s|^3+mu^2, sigma^2", "|s|^2, sigma^3, mu", "|s|^3+sigma^3, mu^2"][..]),
        (is_moved, is_reduced) in any::<(bool, bool)>(),
    ) {
        let sides = [format!("{a} + {f} + sigma*{p}*phi1"), format!("{b} + {g} + mu*{unfolding}"), format!("{c} + {h} + sigma*{q}*phi2")];
        let [x, y, z] = sides.map(|side| if is_moved { side.replace('z', "(z - c - mu)") } else { side });
        holds(&format!("x' = {x}; y' = {y}; z' = {z}"), order, &[("at", if is_moved { "z=c + mu" } else { "z=0" })], is_reduced);
    }

    #[test]
    fn along_equilibria(
        [a, b, c] in select(&[
            ["0", "x - (x + k)*y", "-z"],
            ["y - x^2", "(1 + x^2)*(x^2 - y)", "y - 2*z"],
            ["0", "-y - x*z", "x*y - z"],
            ["z", "exp(x)*(1 - y)", "-x*z"],
            ["0", "sin(x) - y + z", "-z"],
        ][..]),
        [f, g] in prop::array::uniform2(sum(&["x", "y", "z", "y", "cos(x)"], 0..=2)),
        [p, q] in prop::array::uniform2(sum(&["x", "y", "z", "sqrt(x)"], 0..=1)),
        (place, order) in (0..3_usize, select(&["sigma^3+e^2", "sigma^2, e^2", "sigma^3+e^3"][..])),
        (is_ito, is_reduced) in any::<(bool, bool)>(),
    ) {
        let mut sides = [format!("{a} + e*{f}"), format!("{b} + sigma*{p}*phi1"), format!("{c} + e*{g}")];
        sides[place] += &format!(" + sigma*{q}*phi2");
        let ([x, y, z], calculus) = (sides, if is_ito { "ito" } else { "stratonovich" });
        holds(&format!("x' = {x}; y' = {y}; z' = {z}"), order, &[("slow", "x"), ("calculus", calculus)], is_reduced);
    }

    #[test]
    fn in_a_fast_time(
        (slow, fast, noise) in select(&[
            ("1", "eps", "1/eps"), ("1", "eps", "1/sqrt(eps)"), ("1", "eps", "1"), ("1", "eps^2", "1/eps"), ("1", "eps", "sqrt(eps)"), ("eps", "eps^2", "1/eps"),
        ][..]),
        rate in select(&["1", "a", "(1 + x^2)"][..]),
        [f, g, p] in prop::array::uniform3(sum(&["x", "y", "x"], 0..=1)),
        slow_noise in select(&["", " + sigma*x*phi2", " + sigma*y*phi"][..]),
        order in select(&["sigma^3, eps", "sigma^2, eps^2", "sigma^3+eps^2", "sigma^3+eps^(3/2)"][..]),
        is_reduced in any::<bool>(),
    ) {
        let equations = format!("x' = y*{f}/{slow} + x{slow_noise}; y' = -{rate}*y/{fast} + {g} + sigma*{noise}*{p}*phi");
        holds(&equations, order, &[], is_reduced);
    }

    #[test]
    fn oscillating(
        [a, b, c] in select(&[
            ["y", "-x", "-z"], ["-w*y", "w*x", "-a*z"], ["y", "-2*x", "0"], ["x + y", "-5*x - y + z", "-3*z"], ["y", "-x", "z + x"],
        ][..]),
        [f, g, h] in prop::array::uniform3(sum(&["x", "y", "z"], 1..=2)),
        forcing in select(&["1", "cos(t)", "sin(2*t)", "cos(v*t)", "(1 + cos(t/2))"][..]),
        [p, q] in prop::array::uniform2(sum(&["x", "y", "z"], 0..=1)),
        order in select(&["e^3+sigma^2", "e^2, sigma^2", "e^2+sigma^3", "e^2+sigma^2, |s|^3"][..]),
        is_reduced in any::<bool>(),
    ) {
        let equations = format!("x' = {a} + e*{f}; y' = {b} + e*{g}*{forcing} + sigma*{p}*phi; z' = {c} + e*{h} + sigma*{q}*phi");
        holds(&equations, order, &[], is_reduced);
    }

    #[test]
    fn on_an_interval(
        (linear, domain, end) in select(&[
            ("u_xx + u", "0..pi", Some("u=0")),
            ("u_xx", "0..L", Some("u_x=0")),
            ("u_xx + pi^2*u", "1..2", Some("u=0")),
            ("u_xx + u_x", "0..2*pi", None),
            ("-u - 2*u_xx - u_xxxx", "0..2*pi", None),
            ("-u - 2*u_xx - u_xxxx + u_x", "-pi..pi", None),
        ][..]),
        drift in sum(&["u", "u", "u_x", "u_xx"], 0..=2),
        noise in sum(&["u", "u_x"], 0..=1),
        order in select(&["sigma^2+e^3", "sigma^3+e^2", "sigma^2, e^2"][..]),
        (calculus, kind, forced) in (select(&["ito", "stratonovich"][..]), select(&["modes", "white"][..]), select(&["3", "2..3", "1..2"][..])),
    ) {
        let mut keys = vec![("domain", domain), ("modes", "3"), ("forced-modes", forced), ("noise", kind), ("calculus", calculus)];
        keys.extend(end.into_iter().flat_map(|end| [("left", end), ("right", end)]));
        holds(&format!("u_t = {linear} + e*{drift} + sigma*{noise}*phi"), order, &keys, false);
    }

    #[test]
    fn two_fields(
        [first, second] in prop::array::uniform2(select(&["1*#_xx", "4*#_xx", "d*#_xx", "-#_xxxx", "-2*d*#_xxxx"][..])),
        [f, g] in prop::array::uniform2(sum(&["u", "v", "u_x", "v_x", "v_xx"], 0..=2)),
        (noise, other) in (sum(&["u", "v"], 0..=1), select(&["", " + sigma*phi", " + sigma*phi2"][..])),
        order in select(&["sigma^3+alpha^3+gamma^2", "sigma^2, alpha^2+gamma^2", "sigma^2+alpha^2+gamma^3"][..]),
        (projection, modes, is_reduced) in (select(&["published", "overlap"][..]), select(&["2", "3"][..]), any::<bool>()),
    ) {
        let (first, second) = (first.replace('#', "u"), second.replace('#', "v"));
        let equations = format!("u_t = {first} + alpha*{f} + sigma*{noise}*phi; v_t = {second} + alpha*{g}{other}");
        holds(&equations, order, &[("projection", projection), ("modes", modes)], is_reduced);
    }

    #[test]
    fn with_ends(
        [a, b, c, d] in prop::array::uniform4(select(&["#=0", "#=b", "#_x=0", "#_x=b", "#_x=2 - c*#"][..])),
        [f, g] in prop::array::uniform2(sum(&["u", "v", "u_x", "v_x"], 0..=2)),
        noise in sum(&["u", "v"], 0..=1),
        order in select(&["sigma^3+alpha^3+gamma^2", "sigma^2, alpha^2+gamma^2", "sigma^2+alpha^2+gamma^3"][..]),
        (projection, modes) in (select(&["published", "overlap"][..]), select(&["2", "3"][..])),
        (is_alone, is_reduced) in any::<(bool, bool)>(),
    ) {
        let mut equations = format!("u_t = 2*u_xx + alpha*{f} + sigma*{noise}*phi");
        let [mut left, mut right] = [a, b].map(|end| end.replace('#', "u"));
        if is_alone {
            equations = equations.replace('v', "u");
        } else {
            equations += &format!("; v_t = 3*v_xx + alpha*{g}");
            left += &format!(", {}", c.replace('#', "v"));
            right += &format!(", {}", d.replace('#', "v"));
        }
        holds(&equations, order, &[("left", &left), ("right", &right), ("projection", projection), ("modes", modes)], is_reduced);
    }
}
