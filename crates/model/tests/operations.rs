//! Values, single orders, margins and the merging of terms.

use slowfold_model::{Assumption, Coefficient, Forcing, Model, ModelError, Term, Terms};
use slowfold_noise::{Noise, Rates, Source};
use slowfold_series::{Budget, Exact, Monomial, Univariate, ratio};

fn lattice() -> Model {
    Model::from_json(include_str!("fixtures/made-up-lattice.json"), &Budget::unlimited()).unwrap()
}

fn finite() -> Model {
    Model::from_json(include_str!("fixtures/made-up-finite.json"), &Budget::unlimited()).unwrap()
}

fn exact(text: &str) -> Exact {
    text.parse().unwrap()
}

fn set(model: &Model, name: &str, value: &str) -> Result<Model, ModelError> {
    model.with_values(&[(name.to_owned(), exact(value))], &Budget::unlimited())
}

fn term(model: &Model, index: usize) -> Term {
    model.evolution[0].terms.view(index).to_term()
}

/// A noise-free term of a finite system.
fn quiet(coefficient: &str, powers: &str) -> Term {
    Term {
        powers: exact(powers).split_monomial(|_| true).0,
        root: Monomial::one(),
        amplitudes: Default::default(),
        forcing: Forcing::none(),
        coefficient: Coefficient::Exact(exact(coefficient)),
    }
}

#[test]
fn a_value_goes_under_the_root_and_into_the_rates() {
    // The term is √2/4 · √nu.
    let with = |value| set(&lattice(), "nu", value).unwrap();
    assert_eq!(term(&with("1/2"), 1).coefficient, Coefficient::Exact(exact("1/4")));
    assert_eq!(term(&with("6"), 1).coefficient, Coefficient::Exact(exact("sqrt(3)/2")));
    let unit = with("6").setting.rate_unit;
    assert_eq!((unit.rational, unit.symbols), (ratio(6, 1), Monomial::new([("h", -2)])));
    assert_eq!(
        set(&lattice(), "h", "pi/2").unwrap().setting.rate_unit.to_exact(),
        exact("4*nu/pi^2")
    );
}

#[test]
fn an_irrational_unit_goes_into_the_rates() {
    let setting = set(&finite(), "c", "sqrt(2)").unwrap().setting;
    assert_eq!(setting.rates.rate(2).unwrap() * setting.rate_unit.to_exact(), exact("6*sqrt(2)"));
}

#[test]
fn rates_that_values_make_equal_become_one() {
    let mut model = finite();
    model.setting.rates = Rates::new(["0", "1", "a"].map(exact));
    let merged = set(&model, "a", "1").unwrap();
    let labels = merged.views().filter_map(|own| own.forcing.noise()).flat_map(Noise::labels);
    assert_eq!(labels.max(), Some(1));
}

#[test]
fn zero_removes_terms() {
    let quiet = set(&lattice(), "sigma", "0").unwrap();
    assert_eq!(Vec::from_iter(quiet.evolution[0].terms.iter()), [term(&lattice(), 0)]);
}

#[test]
fn only_parameters_take_values_and_only_possible_ones() {
    assert_eq!(lattice().settable(), ["gamma", "h", "nu", "sigma"]);
    assert_eq!(finite().settable(), ["c", "e", "sigma"]);
    let slow = set(&finite(), "x", "1").unwrap_err();
    assert_eq!(slow.to_string(), "the model has no parameter `x`; choose from c, e, sigma");
    assert_eq!(set(&lattice(), "k", "1"), Err(ModelError::AlreadySet("k".into())));
    assert_eq!(set(&lattice(), "h", "0"), Err(ModelError::NotPositive("h".into())));
    assert_eq!(set(&finite(), "c", "-1"), Err(ModelError::NotPositive("c".into())));
    assert_eq!(set(&finite(), "e", "c"), Err(ModelError::NotANumber("e".into())));
    assert_eq!(set(&finite(), "e", "sqrt(-2)"), Err(ModelError::NotANumber("e".into())));
    assert_eq!(set(&lattice(), "nu", "pi"), Err(ModelError::IrrationalScale("nu".into())));
    assert_eq!(set(&lattice(), "sigma", "10^400"), Err(ModelError::Overflow));

    let mut model = finite();
    model.setting.equations += " + a*exp(b) + pi";
    model.evolution[0].terms = Terms::sorted(vec![quiet("sqrt(1 + a)/(a - 1)", "x/b")]);
    assert_eq!(model.settable(), ["a", "b", "c", "e", "sigma"]);
    assert_eq!(set(&model, "b", "0"), Err(ModelError::DivisionByZero("b".into())));
    assert_eq!(term(&set(&model, "a", "3").unwrap(), 0), quiet("1", "x/b"));
    for value in ["1", "-5"] {
        assert!(matches!(set(&model, "a", value), Err(ModelError::Singular(_))));
    }
}

#[test]
fn assumptions_are_checked_when_values_are_set() {
    let mut model = finite();
    let cubic = Univariate::new(["a", "3", "2", "1"].map(exact));
    model.setting.assumptions =
        vec![Assumption::Decays(cubic), Assumption::NonZero(exact("a - 1"))];
    for (value, holds) in
        [(-1, false), (0, false), (1, false), (2, true), (5, true), (6, false), (7, false)]
    {
        match set(&model, "a", &value.to_string()) {
            Ok(valued) => assert!(holds && valued.setting.assumptions.is_empty()),
            Err(error) => assert!(!holds && matches!(error, ModelError::AssumptionFails(_))),
        }
    }
}

#[test]
fn one_order_is_picked_by_small_parameters_alone() {
    let powers = |e, sigma| Monomial::new([("e", e), ("sigma", sigma)]);
    let picked = finite().only(&powers(2, 2)).unwrap();
    assert_eq!(Vec::from_iter(picked.views().map(|own| own.to_term())), [term(&finite(), 1)]);
    assert!(matches!(picked.only(&powers(1, 1)), Err(ModelError::OneOrderOnly(_))));
    assert!(matches!(finite().only(&powers(3, 0)), Err(ModelError::NotKept { .. })));
    assert!(matches!(finite().only(&powers(-1, 0)), Err(ModelError::NotKept { .. })));
    assert!(matches!(finite().only(&Monomial::new([("c", 1)])), Err(ModelError::NotSmall { .. })));
    let merged = set(&finite(), "e", "1").unwrap();
    assert_eq!(merged.only(&powers(0, 1)), Err(ModelError::OrdersMerged("e".into())));
}

#[test]
fn the_margin_is_cut_and_is_not_counted() {
    let mut model = finite();
    model.setting.order = "|s|^3+e^2, sigma".parse().unwrap();
    model.setting.has_margin = true;
    let terms = ["x^2", "c*x^2", "x^3", "e*x", "e*x^2"].map(|powers| quiet("1", powers));
    model.evolution[0].terms = model.setting.collect(terms);
    let kept =
        Vec::from_iter(model.cut().evolution[0].terms.views().map(|own| own.powers.to_string()));
    assert_eq!(kept, ["c*x^2", "e*x", "x^2"]);
    let counts = model.counts(&Budget::unlimited()).unwrap();
    assert_eq!(counts.terms[&counts.order.degree([("|s|", 2)])], 2);
    assert_eq!(counts.terms.values().sum::<usize>(), 3);
}

#[test]
fn fast_convolutions_count_as_small() {
    let mut setting = finite().setting;
    setting.rate_unit.symbols = Monomial::new([("e", -2)]);
    let white = Noise::white(Source::default());
    let degree = |noise: Noise, powers, is_rate| {
        let term = Term { forcing: Forcing::Noise(noise), ..quiet("1", powers) };
        setting.degree(&term.view(), is_rate).exponents()[0]
    };
    assert_eq!(degree(white.clone(), "e", true), 1);
    assert_eq!(degree(white.times(&white.convolved(1)), "e", true), 1);
    assert_eq!(degree(white.times(&white.chained(&[1, 1])), "1/e", true), 1);
    assert_eq!(degree(white.convolved(1), "1/e", false), 0);
    assert_eq!(degree(white.convolved(1), "1", false), 1);
}

#[test]
fn a_table_too_long_to_list_is_refused() {
    let mut model = finite();
    model.setting.order = "e^1000, sigma^1000".parse().unwrap();
    assert!(matches!(model.counts(&Budget::unlimited()), Err(ModelError::TooManyOrders(_))));
}

#[test]
fn functions_of_the_constants_are_added_and_polynomials_split() {
    let sum = |terms: &[Term]| finite().setting.collect(terms.to_vec()).into_vec();
    let [first, second] = ["a*x", "b*x"].map(|powers| quiet("1/(a + b)^2", powers));
    assert_eq!(sum(&[first.clone(), second]), [quiet("1/(a + b)", "x")]);
    assert_eq!(sum(&[first.clone(), quiet("1", "e*x")]), [first, quiet("1", "e*x")]);
    let split = [quiet("sqrt(2)", "a*x"), quiet("-sqrt(2)", "b*x")];
    assert_eq!(sum(&[quiet("sqrt(2)*(a - b)", "x")]), split);
    assert_eq!(sum(&[quiet("sqrt(2)", "x"), quiet("1", "x")]), [quiet("1 + sqrt(2)", "x")]);
    assert_eq!(sum(&[quiet("a/(a + b)", "x"), quiet("-1/(a + b)", "a*x")]), []);
    let rounded = |value| Term { coefficient: Coefficient::Approximate(value), ..quiet("1", "x") };
    assert_eq!(sum(&[0.1, 0.2, -0.3].map(rounded)), []);
}
