//! The difference form has the same value as the shift form, and turns back into it.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use slowfold_model::{Coefficient, Differences, Forcing, Term};
use slowfold_noise::{Core, Noise, Source};
use slowfold_series::{Exact, Monomial, Rational, ratio};

fn term(amplitudes: &[i16], forcing: Forcing, coefficient: Coefficient) -> Term {
    let (powers, root) = (Monomial::one(), Monomial::one());
    let mut amplitudes = amplitudes.to_vec();
    amplitudes.sort_unstable();
    Term { powers, root, amplitudes: amplitudes.into(), forcing, coefficient }
}

fn emergent(at: &[i16]) -> Forcing {
    Forcing::Emergent { index: 0, at: at.into() }
}

/// Sorted, with the first term of each key.
fn sum(terms: Vec<Term>) -> Vec<Term> {
    let by_key: BTreeMap<_, _> = terms.iter().rev().map(|term| (term.key(), term)).collect();
    by_key.into_values().cloned().collect()
}

/// A sequence with no pattern that differences could see.
fn sample(stream: u16, at: i16) -> Rational {
    ratio(1, 40 + i64::from(stream) + 3 * i64::from(at))
}

fn difference(stream: u16, order: i16, at: i16) -> Rational {
    let inner = |at| difference(stream, order - 2, at);
    match order {
        0 => sample(stream, at),
        1 => (sample(stream, at + 1) - sample(stream, at - 1)) / Rational::from(2),
        _ => inner(at + 1) + inner(at - 1) - inner(at) * Rational::from(2),
    }
}

type Reading = fn(u16, i16) -> Rational;

/// A convolution is linear, so multiplying by a number can stand in for it.
fn noise_value(noise: &Noise, read: Reading) -> Rational {
    noise.factors().fold(Rational::ONE, |product, factor| {
        let core = match factor.core() {
            Core::White(source) => read(3 + source.mode, source.at),
            Core::Product(inner) => noise_value(&inner, read),
        };
        factor.chain().iter().fold(product * core, |value, &k| value * Rational::from(k + 1))
    })
}

fn value(terms: &[Term], read: Reading) -> Exact {
    terms.iter().fold(Exact::zero(), |total, term| {
        let forcing = match &term.forcing {
            Forcing::Noise(noise) => noise_value(noise, read),
            Forcing::Emergent { at, .. } => read(1, at[0]) * read(2, at[1]),
        };
        let weight = term.amplitudes.iter().fold(forcing, |product, &at| product * read(0, at));
        &total + &term.coefficient.as_exact().unwrap().scaled(&weight, 0)
    })
}

fn forcings() -> impl Strategy<Value = Forcing> {
    let white = (0..2_u16, -2..=2_i16)
        .prop_map(|(mode, at)| Noise::white(Source { name: 0, mode, at }))
        .boxed();
    let nested = (white.clone(), white.clone(), white.clone(), 1..3_u16)
        .prop_map(|(a, b, c, k)| a.times(&b.convolved(1).times(&c.convolved(k)).convolved(2)));
    prop_oneof![
        Just(Forcing::Noise(Noise::one())),
        white.prop_map(Forcing::Noise),
        nested.prop_map(Forcing::Noise),
        [-3..=3_i16, -3..=3_i16].prop_map(|at| emergent(&at)),
    ]
}

fn sums() -> impl Strategy<Value = Vec<Term>> {
    let exact = (1..9_i64, 1..9_i64, -2..=0).prop_map(|(a, b, pi)| Exact::new(ratio(a, b), pi));
    let terms = (prop::collection::vec(-3..=3_i16, 0..3), forcings(), exact)
        .prop_map(|(amplitudes, forcing, c)| term(&amplitudes, forcing, Coefficient::Exact(c)));
    prop::collection::vec(terms, 0..8).prop_map(sum)
}

proptest! {
    #![proptest_config(Config {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn differences_keep_the_value_and_turn_back(shifts in sums()) {
        let differences = Differences::from_shifts(&shifts);
        let read = |stream, order| difference(stream, order, 0);
        prop_assert_eq!(value(differences.terms(), read), value(&shifts, sample));
        prop_assert_eq!(differences.to_shifts(), shifts);
    }

    #[test]
    fn doubles_leave_no_dust(
        rows in prop::collection::vec(([0..5_i16, 0..5, 0..5], 0.1..1.0_f64, 0..6), 1..12)
    ) {
        let row = |&([u, a, b], size, decade): &([i16; 3], f64, i32)| {
            term(&[u], emergent(&[a, b]), Coefficient::Approximate(size / 10_f64.powi(decade)))
        };
        let start = Differences::new(sum(rows.iter().map(row).collect()));
        let back = Differences::from_shifts(&start.to_shifts());
        prop_assert_eq!(back.terms().len(), start.terms().len());
        for (got, want) in back.terms().iter().zip(start.terms()) {
            prop_assert_eq!(got.key(), want.key());
            prop_assert!((got.coefficient.to_f64() - want.coefficient.to_f64()).abs() < 1e-12);
        }
    }
}

#[test]
fn surds_stay_exact() {
    let surd = |above, below| Coefficient::Surd {
        factor: Exact::new(ratio(above, below), -1),
        radicand: 2_u8.into(),
    };
    let shifts =
        [term(&[], emergent(&[0, -1]), surd(-1, 6)), term(&[], emergent(&[0, 1]), surd(1, 6))];
    assert_eq!(
        Differences::from_shifts(&shifts).terms(),
        [term(&[], emergent(&[0, 1]), surd(1, 3))]
    );
}

#[test]
fn unlike_roots_are_added_in_floating_point() {
    let root = |n: u8| Coefficient::Surd { factor: Rational::ONE.into(), radicand: n.into() };
    let shifts = [term(&[0], emergent(&[]), root(2)), term(&[1], emergent(&[]), root(3))];
    let plain = Differences::from_shifts(&shifts).into_terms().remove(0);
    assert_eq!(plain.coefficient, Coefficient::Approximate(2_f64.sqrt() + 3_f64.sqrt()));
}
