//! Random equations, and random damage to them.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use slowfold_problem::Problem;
use slowfold_series::{Exact, Rational, ratio};
use slowfold_syntax::{Cause, Description, Formula, GALLERY, InputCalculus};

use crate::{checked, parse, read, side};

/// Each leaf of a random expression, and its value at the point where expressions are compared.
const LEAVES: [(&str, i64, i64); 9] = [
    ("x", 2, 3),
    ("y", -5, 7),
    ("a", 3, 2),
    ("β", -7, 5),
    ("e", 1, 1),
    ("x²", 4, 9),
    ("3", 3, 1),
    ("0.25", 1, 4),
    ("a^-1", 2, 3),
];

/// The text of an expression, and its value worked out without the parser.
fn valued_expression() -> impl Strategy<Value = (String, Rational)> {
    let leaf = select(&LEAVES[..]).prop_map(|(text, a, b)| (text.to_owned(), ratio(a, b)));
    leaf.prop_recursive(3, 12, 2, |inner| {
        (inner.clone(), inner, 0..7).prop_map(|((s, p), (t, q), operation)| match operation {
            0 => (format!("{s} + {t}"), p + q),
            1 => (format!("{s} − ({t})"), p - q),
            2 => (format!("({s})*({t})"), p * q),
            3 => (format!("2[{s}]({t})"), p * q * ratio(2, 1)),
            4 => (format!("-({s})**2"), -(&p * &p)),
            5 => (format!("({s})/3*({t})"), p * q * ratio(1, 3)),
            _ => (format!("({s})/-β"), p * ratio(5, 7)),
        })
    })
}

fn value_of_first_side(problem: &Problem) -> Exact {
    side(problem, 0).substitute(&|name| {
        let name = if name == "beta" { "β" } else { name };
        LEAVES.iter().find(|leaf| leaf.0 == name).map(|&(_, a, b)| Exact::ratio(a, b))
    })
}

/// A sum of products of `leaves`, with `wrap` around some of its parts.
fn expression(leaves: &'static [&str], wrap: &'static str) -> impl Strategy<Value = String> {
    select(leaves).prop_map(str::to_owned).prop_recursive(3, 10, 2, move |inner| {
        let forms = vec!["S + T", "S - T", "(S)*(T)", "(S) (T)/2", "(S)^2", wrap];
        (select(forms), inner.clone(), inner)
            .prop_map(|(form, s, t)| form.replace('S', &s).replace('T', &t))
    })
}

/// A smooth function of `x` and `y`.
fn function() -> impl Strategy<Value = String> {
    select(&["x", "y", "a", "2", "pi"][..]).prop_map(str::to_owned).prop_recursive(
        3,
        6,
        2,
        |inner| {
            let forms = [
                "S - T",
                "(S)*(T)",
                "(S)/(1 + (T)^2)",
                "sin(S)",
                "cosh(x)*(S)",
                "tanh(S)",
                "(3 + cos(S))^(-3/2)",
                "(1 + x^2)^a*(S)",
                "log(2 + y^2)*(S)",
                "max(y + 5, a)*(S)",
            ];
            (select(forms.to_vec()), inner.clone(), inner)
                .prop_map(|(form, s, t)| form.replace('S', &s).replace('T', &t))
        },
    )
}

/// The value of each name at a point where functions are compared.
fn sample(name: &str, x: f64) -> f64 {
    let known = [("x", x), ("y", -0.4), ("a", 1.5), ("phi", 0.7)];
    known.iter().find(|own| own.0 == name).map_or(1.0, |own| own.1)
}

/// Equations that are all valid: every term beside the diffusion holds the unknown twice.
fn equations() -> impl Strategy<Value = String> {
    let continuum =
        || expression(&["u", "u_x", "∂²u/∂x²", "α", "c", "1/h", "0.1"], "∂_x(u + u²*(S))");
    let lattice =
        || expression(&["u", "u[i+1]", "u_{i-1}", "alpha", "1/h", "-3"], "(u + u²*(S))[i]");
    let finite = || expression(&["x", "y_1", "eps", "σ", "gamma", "2"], "-(S)");
    prop_oneof![
        (continuum(), continuum()).prop_map(|(s, t)| format!("u_t + u²*({s}) = ν/2 u_xx + ({t})φ")),
        (lattice(), lattice())
            .prop_map(|(s, t)| format!("u' = u[i+1] - 2u + u[i-1] + u²*({s}) + ({t})φ")),
        (finite(), finite(), finite()).prop_map(|(r, s, t)| {
            format!("x' = x*({r}) + ({s})φ2; 2y_1' + y_1 = ({t})(φ1 + φ2)")
        }),
    ]
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn multiplying_out_keeps_the_value((text, value) in valued_expression()) {
        let problem = parse(&format!("x' = e*({text}); y' = -y"), None)?;
        prop_assert_eq!(value_of_first_side(&problem), Exact::from(value));
    }

    /// `checked` reads `Problem::equations` back, and compares the terms.
    #[test]
    fn the_equations_read_back_as_the_same_terms(text in equations(), is_ito: bool) {
        let mut description = Description::from_equations(&text);
        if is_ito && !text.contains("u_xx") {
            description.calculus = Some(InputCalculus::Ito);
        }
        checked(&description)?;
    }

    #[test]
    fn a_damaged_file_is_read_soundly_or_refused_with_a_place(
        (_, text) in select(&GALLERY[..]),
        edits in prop::collection::vec((any::<Index>(), "[ -~\n²α∂½]{0,2}"), 1..4),
    ) {
        let mut pieces: Vec<String> = text.chars().map(String::from).collect();
        for (index, piece) in edits {
            *index.get_mut(&mut pieces) = piece;
        }
        let file = Description::from_bytes("damaged.sf", pieces.concat().as_bytes());
        crate::invariants::assert_sound(&file.and_then(|file| file.check()));
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    /// Floating point shares nothing with the exact algebra but the parser.
    #[test]
    fn an_ito_equation_in_functions_keeps_its_meaning(drift in function(), strength in function()) {
        let text = format!("(2 + a) dx = ({drift}) dt + ({strength}) dW; dy = -y dt");
        let problem = read(&text, &[("slow", "x")]);
        prop_assume!(!problem.as_ref().is_err_and(|error| error.cause() == Cause::Limit));
        let value = |text: &str, x| {
            Formula::parse(text).unwrap().eval(&|name| Some(sample(name, x))).unwrap() / 3.5
        };
        let b = value(&strength, 0.3);
        let slope = (value(&strength, 0.300001) - value(&strength, 0.299999)) / 2e-6;
        let expected = value(&drift, 0.3) - b * slope / 2.0 + 0.7 * b;
        let found = side(&problem?, 0).eval(&|name| sample(name, 0.3));
        prop_assert!((found - expected).abs() < 1e-6 * (1.0 + expected.abs()));
    }
}
