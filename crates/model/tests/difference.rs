//! The difference form has the same value as the shift form, and turns back into it.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use slowfold_model::{Amplitude, Amplitudes, Coefficient, Forcing, Row, Sheet, Term, Terms};
use slowfold_noise::{Core, Noise, Place, Source};
use slowfold_problem::Field;
use slowfold_series::{Budget, Exact, Monomial, Rational, Stopped, ratio};

fn term(factors: &[(u16, Place)], forcing: Forcing, coefficient: Coefficient) -> Term {
    let amplitudes = factors.iter().map(|&(field, place)| Amplitude::new(Field(field), place));
    let mut amplitudes: Amplitudes = amplitudes.collect();
    amplitudes.sort_unstable();
    Term { powers: Monomial::one(), root: Monomial::one(), amplitudes, forcing, coefficient }
}

fn emergent(at: [Place; 2]) -> Forcing {
    Forcing::Emergent { index: 0, at: at.into() }
}

/// Sorted, with the first term of each key.
fn sum(terms: Vec<Term>) -> Terms {
    let by_key: BTreeMap<_, _> = terms.iter().rev().map(|term| (term.key(), term)).collect();
    Terms::sorted(by_key.into_values().cloned().collect())
}

/// A sequence with no pattern that differences could see.
fn read(stream: u16, place: Place, from: i16) -> Rational {
    let at = |place, by| read(stream, place, from + by);
    match place {
        Place::Shift(offset) => ratio(1, 40 + i64::from(stream) + 3 * i64::from(from + offset.0)),
        Place::Difference(0) => at(Place::HERE, 0),
        Place::Difference(1) => (at(Place::HERE, 1) - at(Place::HERE, -1)) / Rational::from(2),
        Place::Difference(order) => {
            let lower = |by| at(Place::Difference(order - 2), by);
            lower(1) + lower(-1) - lower(0) * Rational::from(2)
        }
        Place::Derivative(_) => unreachable!(),
    }
}

/// A convolution is linear, so multiplying by a number can stand in for it.
fn noise_value(noise: &Noise) -> Rational {
    noise.factors().fold(Rational::ONE, |product, factor| {
        let core = match factor.core() {
            Core::White(source) => read(4 + source.mode, source.at, 0),
            Core::Product(inner) => noise_value(&inner),
        };
        factor.chain().iter().fold(product * core, |value, &k| value * Rational::from(k + 1))
    })
}

fn value(terms: &Terms) -> Exact {
    let of_term = |term: Term| {
        let forcing = match &term.forcing {
            Forcing::Noise(noise) => noise_value(noise),
            Forcing::Emergent { at, .. } => read(2, at[0], 0) * read(3, at[1], 0),
        };
        let factors = term.amplitudes.iter().map(|own| read(own.field().0, own.place(), 0));
        term.coefficient.as_exact().unwrap().scaled(&factors.fold(forcing, |a, b| a * b), 0)
    };
    terms.iter().map(of_term).sum()
}

fn shifts(reach: i16) -> impl Strategy<Value = Place> {
    (-reach..=reach).prop_map(Place::shift)
}

fn forcings() -> impl Strategy<Value = Forcing> {
    let white = (0..2_u16, shifts(1))
        .prop_map(|(mode, at)| Noise::white(Source { name: 0, mode, at }))
        .boxed();
    let nested = (white.clone(), white.clone(), white.clone(), 1..3_u16)
        .prop_map(|(a, b, c, k)| a.times(&b.convolved(1).times(&c.convolved(k)).convolved(2)));
    prop_oneof![
        Just(Forcing::none()),
        white.prop_map(Forcing::Noise),
        nested.prop_map(Forcing::Noise),
        [shifts(2), shifts(2)].prop_map(emergent),
    ]
}

fn sums() -> impl Strategy<Value = Terms> {
    let factors = ["1", "1/pi", "1 - 3/pi^2", "sqrt(2)", "sqrt(3)/pi", "(2 + d)/(1 + 4*d)"];
    let exact = (1..9_i64, 1..9_i64, prop::sample::select(factors.to_vec()))
        .prop_map(|(a, b, factor)| Exact::ratio(a, b) * factor.parse::<Exact>().unwrap());
    let terms = (prop::collection::vec((0..2_u16, shifts(3)), 0..3), forcings(), exact)
        .prop_map(|(amplitudes, forcing, c)| term(&amplitudes, forcing, Coefficient::Exact(c)));
    prop::collection::vec(terms, 0..6).prop_map(sum)
}

proptest! {
    #![proptest_config(Config {
        cases: 32,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn differences_keep_the_value_and_turn_back(shifts in sums()) {
        let budget = Budget::unlimited();
        let differences = shifts.in_differences(&budget).unwrap();
        for term in differences.views() {
            let mut places = term.amplitudes.iter().map(|own| own.place()).chain(term.forcing.places());
            prop_assert!(places.all(|place| matches!(place, Place::Difference(_))));
        }
        prop_assert_eq!(value(&differences), value(&shifts));
        prop_assert_eq!(differences.in_shifts(&budget).unwrap(), shifts);
    }

    #[test]
    fn doubles_leave_no_dust(
        rows in prop::collection::vec(([0..5_u16, 0..5, 0..5], 0.1..1.0_f64, 0..6), 1..12)
    ) {
        let row = |&(orders, size, decade): &([u16; 3], f64, i32)| {
            let [u, a, b] = orders.map(Place::Difference);
            term(&[(0, u)], emergent([a, b]), Coefficient::Approximate(size / 10_f64.powi(decade)))
        };
        let (start, budget) = (sum(rows.iter().map(row).collect()), Budget::unlimited());
        let back = start.in_shifts(&budget).unwrap().in_differences(&budget).unwrap();
        prop_assert_eq!(back.len(), start.len());
        for (got, want) in back.iter().zip(start.iter()) {
            prop_assert_eq!(got.key(), want.key());
            prop_assert!((got.coefficient.to_f64() - want.coefficient.to_f64()).abs() < 1e-12);
        }
    }
}

#[test]
fn packed_terms_have_the_differences_of_listed_ones() {
    let entry = |n: i16| {
        let forcing = emergent([n % 3 - 1, n % 2].map(Place::shift));
        let amplitudes = [Amplitude::new(Field(0), Place::shift(n % 5 - 2))][..].into();
        let value =
            Exact::ratio(n.into(), i64::from(n % 7) + 2).pow(if n % 11 == 0 { 60 } else { 1 });
        (forcing, Row { powers: Monomial::one(), amplitudes }, -i32::from(n % 4), value)
    };
    let (packed, budget) =
        (Terms::packed(vec![Sheet::from_iter((1..50).map(entry))]), Budget::unlimited());
    let differences = packed.in_differences(&budget).unwrap();
    assert_eq!(differences, sum(packed.iter().collect()).in_differences(&budget).unwrap());
    assert_eq!(value(&differences), value(&packed));
}

fn product(offsets: &[i16]) -> Terms {
    let factors = Vec::from_iter(offsets.iter().map(|&offset| (0, Place::shift(offset))));
    sum(vec![term(&factors, Forcing::none(), Coefficient::Exact(Exact::ONE))])
}

#[test]
fn a_run_that_would_swell_prefers_shifts() {
    let prefers = |offsets: &[i16]| product(offsets).prefers_shifts(0..1);
    assert!(prefers(&[1; 100]) && prefers(&[2000, -2000, 1999]));
    assert!(!prefers(&[0; 100]) && !prefers(&[1; 10]) && !prefers(&[-3, 2, 3]));
    let far = product(&[2000, -2000, 1999]);
    assert_eq!(far.in_differences(&Budget::unlimited()), Err(Stopped::Swell));
}
