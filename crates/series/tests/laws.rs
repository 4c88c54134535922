//! The laws of orders, exact coefficients, decimals and the series ring.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use slowfold_series::{
    Decimal, Exact, Order, OrderError, Rational, Series, from_big_rational, ratio, to_big_rational,
};

fn order(text: &str) -> Order {
    text.parse().unwrap()
}

fn rational() -> impl Strategy<Value = Rational> {
    (-9_i64..10, 1_i64..10).prop_map(|(above, below)| ratio(above, below))
}

fn exact() -> impl Strategy<Value = Exact> {
    prop::collection::vec((-4..2, rational()), 0..3).prop_map(Exact::from_iter)
}

fn any_order() -> impl Strategy<Value = Order> {
    (1..5, 1..5, 1..8, any::<bool>()).prop_map(|(a, b, c, boxed)| {
        order(&format!("p^{a}, q^{b}{}r^({c}/2)", if boxed { "," } else { "+" }))
    })
}

fn three_series() -> impl Strategy<Value = [Series<Exact>; 3]> {
    let terms = || prop::collection::vec(([0..3, 0..3, 0..3], exact()), 0..6);
    (any_order(), [terms(), terms(), terms()]).prop_map(|(order, all)| {
        all.map(|terms| {
            let mut series = Series::zero(&order);
            for (exponents, value) in terms {
                series.add_term(order.degree(["p", "q", "r"].into_iter().zip(exponents)), value);
            }
            series
        })
    })
}

fn is_normal(series: &Series<Exact>) -> bool {
    series.iter().all(|(degree, value)| {
        series.order().keeps(degree)
            && !value.is_zero()
            && value.pi_parts().unwrap().is_sorted_by(|a, b| a.0 > b.0)
            && value.pi_parts().unwrap().iter().all(|part| !part.1.is_zero())
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn series_form_a_commutative_ring([a, b, c] in three_series()) {
        let (order, zero) = (a.order(), Series::zero(a.order()));
        let one = Series::term(order, order.degree([]), Rational::ONE.into());
        for (left, right) in [
            (a.plus(&b), b.plus(&a)),
            (a.times(&b), b.times(&a)),
            (a.plus(&b).plus(&c), a.plus(&b.plus(&c))),
            (a.times(&b).times(&c), a.times(&b.times(&c))),
            (a.times(&b.plus(&c)), a.times(&b).plus(&a.times(&c))),
            (a.times(&one), a.plus(&zero)),
            (a.plus(&a.map(|value| -value)), zero.clone()),
        ] {
            prop_assert!(is_normal(&left));
            prop_assert_eq!(left, right);
        }
    }

    #[test]
    fn pairs_add_up_to_the_product([a, b, _] in three_series()) {
        let product = a.times(&b);
        for degree in a.order().levels().flatten() {
            let sum = a.pairs(&b, degree.clone()).fold(Exact::ZERO, |sum, (x, y)| &sum + &(x * y));
            prop_assert_eq!(sum, product.get(&degree).cloned().unwrap_or_default());
        }
    }

    #[test]
    fn every_kept_factor_lowers_the_headroom(order in any_order()) {
        for degree in order.levels().flatten() {
            let raised = ["p", "q", "r"].map(|name| degree.plus(&order.degree([(name, 1)])));
            let kept: Vec<_> = raised.iter().filter(|raised| order.keeps(raised)).collect();
            prop_assert_eq!(order.headroom(&degree) == 0, kept.is_empty());
            prop_assert!(kept.iter().all(|raised| order.headroom(raised) < order.headroom(&degree)));
        }
    }

    #[test]
    fn an_order_reads_back_from_its_text(original in any_order()) {
        prop_assert_eq!(order(&original.to_string()), original);
    }

    #[test]
    fn bounds_enclose_and_the_double_is_near(value in exact()) {
        let ((low, high), (finer_low, finer_high)) = (value.bounds(100).unwrap(), value.bounds(400).unwrap());
        prop_assert!(low <= finer_low && finer_low <= finer_high && finer_high <= high);
        let part = |(pi, q): &(i32, Rational)| slowfold_series::to_f64(q) * std::f64::consts::PI.powi(*pi);
        prop_assert!((value.to_f64() - value.pi_parts().unwrap().iter().map(part).sum::<f64>()).abs() < 1e-13);
    }

    #[test]
    fn rationals_survive_the_exchange(value in rational(), exponent in -90..90) {
        let value = slowfold_series::power(&ratio(-7, 3), exponent) * value;
        prop_assert_eq!(to_big_rational(&value).to_string(), value.to_string());
        prop_assert_eq!(from_big_rational(&to_big_rational(&value)), value);
    }
}

#[test]
fn orders_keep_what_they_say() {
    let kept = |text| order(text).levels().flatten().count();
    assert_eq!(kept("sigma^3, alpha^3+gamma^3"), 18);
    assert_eq!(kept("sigma^3, alpha^4, gamma^4"), 48);
    assert_eq!(kept("sigma^5+alpha^5+gamma^(5/2)"), 15 + 6 + 1);
    assert_eq!(kept("O(e^2.5)"), 3);
    assert_eq!(kept("gamma"), 1);
}

#[test]
fn an_order_that_bounds_nothing_is_refused() {
    let error = |text: &str| text.parse::<Order>().unwrap_err();
    assert_eq!(error(""), OrderError::Empty);
    assert_eq!(error("a^2,,b"), OrderError::Empty);
    assert_eq!(error("a^0"), OrderError::NotPositive("a^0".into()));
    assert_eq!(error("a^-1"), OrderError::NotPositive("a^-1".into()));
    assert_eq!(error("a^2*b"), OrderError::NotAPower("a^2*b".into()));
    assert_eq!(error("a+a^2"), OrderError::Repeated("a".into()));
    assert_eq!(error("a^99999999999"), OrderError::TooLarge);
}

#[test]
fn decimals_are_right_to_the_last_digit() {
    let pi = Exact::new(Rational::ONE, 1);
    assert_eq!(pi.decimal(40).unwrap().to_string(), "3.141592653589793238462643383279502884197");
    // Twenty digits cancel here, and a sum of doubles would give nothing but noise.
    let near = "314159265358979323846/100000000000000000000".parse::<Rational>().unwrap();
    let difference = &pi - Exact::from(near);
    assert_eq!(difference.decimal(6).unwrap().to_string(), "2.64338e-21");
    assert_eq!(Ok(difference.to_f64()), "2.6433832795028841971693993751e-21".parse());
    let rounded = |above, below, digits| Decimal::round(&ratio(above, below), digits).to_string();
    assert_eq!(rounded(9996, 1000, 3), "10.0");
    assert_eq!(rounded(-1, 8, 2), "-0.13");
    assert_eq!(rounded(12345, 1, 3), "1.23e4");
}

#[test]
fn a_term_with_no_amplitude_widens_the_order() {
    let plain = order("sigma^2, |s|^3");
    let wide = plain.widened([plain.degree([("sigma", 1)])]);
    assert_eq!((plain.highest("|s|"), wide.highest("|s|"), wide.highest("sigma")), (2, 3, 1));
    assert!(!wide.keeps(&wide.degree([("|s|", 3), ("sigma", 1)])));
}
