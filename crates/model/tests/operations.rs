//! Values, single orders and the merging of terms.

use slowfold_model::{Coefficient, Model, ModelError, Term, collect_terms};
use slowfold_series::{Monomial, Rational, ratio};

fn lattice() -> Model {
    Model::from_json(include_str!("fixtures/made-up-lattice.json")).unwrap()
}

fn finite() -> Model {
    Model::from_json(include_str!("fixtures/made-up-finite.json")).unwrap()
}

fn set(model: &Model, name: &str, value: Rational) -> Result<Model, ModelError> {
    model.with_values(&[(name.to_owned(), value)])
}

fn exact(above: i64, below: i64) -> Coefficient {
    Coefficient::Exact(ratio(above, below).into())
}

fn surd(factor: Rational, radicand: u8) -> Coefficient {
    Coefficient::Surd { factor: factor.into(), radicand: radicand.into() }
}

#[test]
fn a_value_goes_under_the_root_and_into_the_rates() {
    // The term is √2/4 · √nu.
    let with = |value| set(&lattice(), "nu", value).unwrap();
    let coefficient = |value| with(value).evolution[0].terms[1].coefficient.clone();
    assert_eq!(coefficient(ratio(1, 2)), exact(1, 4));
    assert_eq!(coefficient(ratio(6, 1)), surd(ratio(1, 2), 3));
    let unit = with(ratio(6, 1)).setting.rate_unit;
    assert_eq!((unit.rational, unit.symbols), (ratio(6, 1), Monomial::new([("h", -2)])));
}

#[test]
fn zero_removes_terms() {
    let quiet = set(&lattice(), "sigma", Rational::ZERO).unwrap();
    assert_eq!(quiet.evolution[0].terms, lattice().evolution[0].terms[..1]);
}

#[test]
fn only_parameters_take_values_and_only_possible_ones() {
    assert_eq!(lattice().settable(), ["gamma", "h", "nu", "sigma"]);
    assert_eq!(finite().settable(), ["c", "e", "sigma"]);
    let slow = set(&finite(), "x", Rational::ONE).unwrap_err();
    assert_eq!(slow.to_string(), "the model has no parameter `x`; choose from c, e, sigma");
    assert_eq!(set(&lattice(), "k", Rational::ONE), Err(ModelError::AlreadySet("k".into())));
    assert_eq!(set(&lattice(), "h", Rational::ZERO), Err(ModelError::NotPositive("h".into())));
    assert_eq!(set(&finite(), "c", ratio(-1, 1)), Err(ModelError::NotPositive("c".into())));
    let huge = slowfold_series::power(&ratio(10, 1), 400);
    assert_eq!(set(&lattice(), "sigma", huge), Err(ModelError::Overflow));

    let mut divides = finite();
    divides.evolution[0].terms[0].powers = Monomial::new([("b", -1)]);
    assert_eq!(set(&divides, "b", Rational::ZERO), Err(ModelError::DivisionByZero("b".into())));
}

#[test]
fn one_order_is_picked_by_small_parameters_alone() {
    let powers = |e, sigma| Monomial::new([("e", e), ("sigma", sigma)]);
    let picked = finite().only(&powers(2, 2)).unwrap();
    assert_eq!(picked.all_terms().collect::<Vec<_>>(), [&finite().evolution[0].terms[1]]);
    assert!(matches!(picked.only(&powers(1, 1)), Err(ModelError::OneOrderOnly(_))));
    assert!(matches!(finite().only(&powers(3, 0)), Err(ModelError::NotKept { .. })));
    assert!(matches!(finite().only(&powers(-1, 0)), Err(ModelError::NotKept { .. })));
    assert!(matches!(finite().only(&Monomial::new([("c", 1)])), Err(ModelError::NotSmall { .. })));
    let merged = set(&finite(), "e", Rational::ONE).unwrap();
    assert_eq!(merged.only(&powers(0, 1)), Err(ModelError::OrdersMerged("e".into())));
}

#[test]
fn a_table_too_long_to_list_is_refused() {
    let mut model = finite();
    model.setting.order = "e^1000, sigma^1000".parse().unwrap();
    assert!(matches!(model.counts(), Err(ModelError::TooManyOrders(_))));
}

#[test]
fn like_terms_merge_exactly_where_they_can() {
    let first = lattice().evolution[0].terms[1].clone();
    let sum = |coefficients: &[Coefficient]| {
        let terms = coefficients.iter().map(|c| Term { coefficient: c.clone(), ..first.clone() });
        collect_terms(terms).into_iter().map(|term| term.coefficient).collect::<Vec<_>>()
    };
    let one = || Rational::ONE;
    assert_eq!(sum(&[exact(1, 2), exact(-1, 2)]), []);
    assert_eq!(sum(&[surd(one(), 2), surd(one(), 8)]), [surd(ratio(3, 1), 2)]);
    assert_eq!(sum(&[surd(one(), 2), surd(-one(), 2), surd(one(), 3)]), [surd(one(), 3)]);
    assert_eq!(sum(&[surd(one(), 2), exact(1, 1)]), [Coefficient::Approximate(2_f64.sqrt() + 1.0)]);
    assert_eq!(sum(&[0.1, 0.2, -0.3].map(Coefficient::Approximate)), []);
}
