//! The laws of products, derivatives, by parts and the reduced basis.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use slowfold_noise::{
    Basis, Combination, Core, Filter, Noise, Offset, Place, Rates, Source, collect,
};
use slowfold_series::{Budget, Exact, Univariate};

/// Plain rates as labels 0 to 2, and a damped oscillator with a symbol as labels 3 and 4.
const LABELS: u16 = 5;

fn rates() -> Rates {
    let plain = [Exact::ONE, Exact::from(4), Exact::ratio(9, 2)].map(Filter::decaying);
    let polynomial = Univariate::new([Exact::name("a"), Exact::ONE, Exact::ONE]);
    plain.into_iter().chain([Filter { polynomial, grows: false }]).collect()
}

fn by_parts(noise: &Noise, shift: &Exact) -> slowfold_noise::ByParts {
    rates().by_parts(noise, shift, &Budget::unlimited()).unwrap()
}

fn white() -> impl Strategy<Value = Noise> {
    (0..2_u16, 0..2_u16, -2..3_i16)
        .prop_map(|(name, mode, at)| Noise::white(Source { name, mode, at: Place::shift(at) }))
}

/// A product with no bare white noise, nested up to twice.
fn smooth() -> impl Strategy<Value = Noise> {
    let chain = || prop::collection::vec(0..LABELS, 1..3);
    let leaf = (white(), chain()).prop_map(|(noise, chain)| noise.chained(&chain));
    leaf.prop_recursive(2, 3, 2, move |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(a, b)| a.times(&b)),
            (white(), inner, chain()).prop_map(|(a, b, chain)| a.times(&b).chained(&chain)),
        ]
    })
}

fn apply(sum: &Combination, map: impl Fn(&Noise) -> Combination) -> Combination {
    collect(
        sum.iter()
            .flat_map(|(noise, p)| map(noise).into_iter().map(move |(image, q)| (image, q * p))),
    )
}

fn alone(noise: &Noise) -> Combination {
    vec![(noise.clone(), Exact::ONE)]
}

/// Factors are sorted, and convolutions wrap only products of several.
fn is_normal(noise: &Noise) -> bool {
    noise.factors().is_sorted()
        && noise.factors().all(|factor| match factor.core() {
            Core::White(_) => true,
            Core::Product(inner) => {
                !factor.chain().is_empty() && inner.factors().count() > 1 && is_normal(&inner)
            }
        })
}

fn is_reduced(noise: &Noise) -> bool {
    noise.factors().all(|factor| {
        factor.chain().windows(2).all(|pair| pair[1] == rates().filter(pair[0]).0)
            && !matches!(factor.core(), Core::Product(inner) if !is_reduced(&inner))
    })
}

proptest! {
    #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..Config::default() })]

    #[test]
    fn products_commute_and_shift(a in smooth(), b in smooth(), c in white(), by in -3..4_i16) {
        let product = a.times(&b).times(&c);
        prop_assert!(is_normal(&product) && is_normal(&product.shifted(Offset(by))) && product.has_white());
        prop_assert_eq!(&product, &c.times(&b).times(&a));
        prop_assert_eq!(product.degree(), a.degree() + b.degree() + 1);
        prop_assert_eq!(product.shifted(Offset(by)), product.with_sources(&|source| Source { at: source.at.shifted(Offset(by)), ..source }));
    }

    #[test]
    fn a_convolution_solves_its_equation(noise in smooth(), label in 0..3_u16) {
        let convolved = noise.convolved(label);
        let expected = collect([(noise, Exact::ONE), (convolved.clone(), -rates().rate(label).unwrap())]);
        prop_assert_eq!(rates().derivative(&convolved), expected);
    }

    #[test]
    fn by_parts_inverts_the_derivative(noise in smooth()) {
        let derivative = rates().derivative(&noise);
        prop_assert_eq!(apply(&derivative, |term| by_parts(term, &Exact::ZERO).secular), vec![]);
        prop_assert_eq!(apply(&derivative, |term| by_parts(term, &Exact::ZERO).bounded), alone(&noise));
    }

    #[test]
    fn the_parts_add_up(noise in smooth(), turns in 0..2_i64) {
        let shift = Exact::imaginary() * Exact::from(turns);
        let split = by_parts(&noise, &shift);
        prop_assert!(split.secular.iter().all(|(term, _)| term.has_white() && is_normal(term)));
        let derivative = apply(&split.bounded, |term| [rates().derivative(term), vec![(term.clone(), shift.clone())]].concat());
        prop_assert_eq!(collect([split.secular, derivative].concat()), alone(&noise));
    }

    #[test]
    fn reducing_commutes_with_the_calculus(noise in smooth(), label in 0..LABELS) {
        let (rates, reduced) = (rates(), rates().reduce(&noise));
        prop_assert!(reduced.iter().all(|(term, _)| is_reduced(term) && is_normal(term)));
        prop_assert_eq!(apply(&reduced, |term| rates.derivative(term)), apply(&rates.derivative(&noise), |term| rates.reduce(term)));
        prop_assert_eq!(apply(&reduced, |term| rates.convolve(Basis::Reduced, label, term)), rates.reduce(&noise.convolved(label)));
    }

    #[test]
    fn the_sensitivity_commutes_with_the_time_derivative(noise in smooth()) {
        let (rates, slope) = (rates(), rates().derivative(&noise));
        let sensitivity = |term: &Noise| rates.sensitivity(Basis::Ordered, term, "a");
        let of_weights = slope.iter().map(|(term, weight)| (term.clone(), weight.derivative("a")));
        let first = collect(of_weights.chain(apply(&slope, sensitivity)));
        let second = apply(&sensitivity(&noise), |term| rates.derivative(term));
        prop_assert_eq!(apply(&first, |term| rates.reduce(term)), apply(&second, |term| rates.reduce(term)));
    }

    #[test]
    fn the_reduced_basis_forgets_the_order_of_a_chain(noise in white(), chain in prop::collection::vec(0..LABELS, 1..6)) {
        let mut sorted = chain.clone();
        sorted.sort_unstable();
        prop_assert_eq!(rates().reduce(&noise.chained(&chain)), rates().reduce(&noise.chained(&sorted)));
    }
}
