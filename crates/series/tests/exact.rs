//! The laws of the exact coefficient, its Taylor series, and matrices of it.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use slowfold_series::{Budget, Exact, Matrix, Order, Taylor, TaylorError};

fn exact(text: &str) -> Exact {
    text.parse().unwrap()
}

fn value() -> impl Strategy<Value = Exact> {
    let leaves =
        ["a", "b", "2", "-3/2", "pi", "sqrt(2)", "sqrt(1 + a^2)", "exp(a)", "sin(b)", "cos(b)"];
    let leaf = prop::sample::select(leaves.map(exact).to_vec());
    let nested = leaf.prop_recursive(2, 4, 2, |inner| {
        (inner.clone(), inner, 0..4).prop_map(|(a, b, operation)| match operation {
            0 => a + b,
            1 => a - b,
            2 => a * b,
            _ => a / b,
        })
    });
    nested.prop_filter("no division by zero", Exact::is_defined)
}

fn at(value: &Exact, a: f64) -> f64 {
    value.eval(&|name| if name == "a" { a } else { 1.37 })
}

fn is_near(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * (1.0 + a.abs())
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn values_form_a_field(a in value(), b in value(), c in value()) {
        prop_assert!((&a * (&b + &c) - &a * &b - &c * &a).is_zero());
        prop_assert!(b.is_zero() || (&a / &b * &b - &a).is_zero());
        prop_assert!(is_near(at(&(&a * &b + &c), 0.6), at(&a, 0.6) * at(&b, 0.6) + at(&c, 0.6), 1e-9));
    }

    #[test]
    fn a_value_reads_back_from_its_text(a in value()) {
        prop_assert!((exact(&a.to_string()) - a).is_zero());
    }

    #[test]
    fn the_derivative_is_the_slope(a in value()) {
        let slope = (at(&a, 0.6 + 1e-6) - at(&a, 0.6 - 1e-6)) / 2e-6;
        prop_assert!(is_near(at(&a.derivative("a"), 0.6), slope, 1e-5));
    }

    #[test]
    fn a_matrix_times_its_inverse_is_the_identity(entries in prop::array::uniform4(value())) {
        let matrix: Matrix = entries.chunks(2).map(|row| row.iter().cloned().enumerate().collect()).collect();
        match matrix.inverse(&Budget::unlimited()).unwrap() {
            Some(inverse) => prop_assert_eq!(inverse.times(&matrix).shifted(&Exact::from(-1)).entries().count(), 0),
            None => prop_assert!((&entries[0] * &entries[3] - &entries[1] * &entries[2]).is_zero()),
        }
    }
}

#[test]
fn denominators_are_factored_and_cancelled() {
    assert_eq!(exact("(a^2 - b^2)/(a^2 + 2*a*b + b^2)").to_string(), "(a - b)/(a + b)");
    assert_eq!(exact("1/(1 + sqrt(2))"), exact("sqrt(2) - 1"));
    assert_eq!(exact("sin(a)^2 + cos(a)^2"), Exact::ONE);
    assert!(!(Exact::ONE / exact("a - a")).is_defined());
}

#[test]
fn taylor_series_are_the_known_ones() {
    let (order, budget): (Order, _) = ("e^6".parse().unwrap(), Budget::unlimited());
    let series = |text| Taylor::new(&order, &budget).expand(&exact(text));
    let coefficients =
        |text| Vec::from_iter(series(text).unwrap().iter().map(|own| own.1.to_string()));
    assert_eq!(coefficients("tanh(e)"), ["1", "-1/3", "2/15"]);
    assert_eq!(coefficients("sqrt(1 + e^2)"), ["1", "1/2", "-1/8"]);
    assert_eq!(coefficients("e^3/(k + e)"), ["1/k", "-1/k^2", "1/k^3"]);
    assert!(matches!(series("sqrt(e)"), Err(TaylorError::NotSmooth(_))));
}
