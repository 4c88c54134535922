//! Factors the covariance of a table's rows as `L Lᵀ`, with `L` lower triangular.

use std::collections::BTreeMap;

use rayon::prelude::*;
use slowfold_model::{Coefficient, Covariance, Setting};
use slowfold_series::{Budget, Rational};

use super::metric::{Metric, Noises, Sparse};
use super::number::{Arithmetic, Number, Setback};
use super::table::{NewNoise, Table, pivot_order, shifts};
use crate::error::WeakError;
use crate::product::Slots;

/// The four largest primes below 2⁶⁴. One is tried only if those before it were bad.
const PRIMES: [u64; 4] = [u64::MAX - 58, u64::MAX - 82, u64::MAX - 94, u64::MAX - 178];
const FIRST_BITS: usize = 256;
/// Far more than any coefficient within the range of doubles can need.
const MOST_BITS: usize = 1 << 16;

/// The coefficients of one new noise, each with the index of a slot in shift form.
type Weights = Vec<(usize, f64)>;
/// For each row, the indices of its slots in shift form, with their weights.
type Spreads = Vec<Vec<(usize, Rational)>>;

/// The new noises of a numerical table: one for each row that is independent of those before it.
/// Each is positive in the lowest row that holds it.
pub(super) fn factor(
    setting: &Setting,
    table: Table,
    rules: Covariance,
    budget: &Budget,
) -> Result<Vec<NewNoise>, WeakError> {
    let rows = || table.rows.iter().map(|&row| &table.products.slots[row]);
    let order = pivot_order(rows());
    let (mut slots, mut spreads) = (Slots::default(), Spreads::new());
    for slot in rows() {
        let shifts = shifts(slot, budget)?.into_iter();
        spreads.push(shifts.map(|(slot, weight)| (slots.insert_full(slot).0, weight)).collect());
    }
    let term = |(slot, value): (usize, f64)| (slots[slot].clone(), Coefficient::Approximate(value));
    let noises = Noises::new(setting, table, rules, budget)?;
    let (mut primes, mut bits) = (&PRIMES[..], FIRST_BITS);
    while let ([prime, others @ ..], ..=MOST_BITS) = (primes, bits) {
        match attempt(&noises, &order, &spreads, (*prime, bits), budget) {
            Err(Setback::BadPrime) => primes = others,
            Err(Setback::FewBits) => bits *= 2,
            Err(Setback::Stopped(reason)) => return Err(reason.into()),
            Ok(noises) if noises.iter().flatten().all(|(_, value)| value.is_normal()) => {
                return Ok(noises
                    .into_iter()
                    .map(|own| own.into_iter().map(term).collect())
                    .collect());
            }
            Ok(_) => return Err(WeakError::OutOfRange),
        }
    }
    Err(WeakError::RankUnsettled)
}

/// Numbers by the index of a pivot, without the zeros.
type Multiples = Vec<(usize, Number)>;

/// A row that brings a new noise. The noise is what earlier noises leave of the row, unnormalised.
struct Pivot {
    /// The row's coefficients.
    entries: Sparse,
    /// The multiple of each earlier noise that the row holds.
    multiples: Multiples,
    /// The variance of the noise, and its inverse.
    variance: Number,
    inverse: Number,
    /// The covariance of the noise with each row.
    covariances: BTreeMap<usize, Number>,
}

fn attempt(
    noises: &Noises,
    order: &[usize],
    spreads: &Spreads,
    (prime, bits): (u64, usize),
    budget: &Budget,
) -> Result<Vec<Weights>, Setback> {
    let arithmetic = Arithmetic::new(prime, bits, noises.powers_of_pi());
    let metric = Metric::new(noises, &arithmetic, budget)?;
    let mut pivots: Vec<Pivot> = Vec::new();
    for &row in order {
        let entries = metric.row(row)?;
        let covariances = metric.covariances(&entries)?;
        let with_row = |other: &Sparse| metric.dot(other, &covariances);
        let with_pivots: Vec<Number> = pivots.par_iter().map(|p| with_row(&p.entries)).collect();

        let (mut with_noises, mut multiples) = (Vec::new(), Multiples::new());
        for (index, (pivot, whole)) in pivots.iter_mut().zip(with_pivots).enumerate() {
            let earlier = dot(&arithmetic, &pivot.multiples, &with_noises);
            let covariance = arithmetic.difference(whole, earlier).nonzero()?;
            if let Some(covariance) = &covariance {
                multiples.push((index, arithmetic.dot([(covariance, &pivot.inverse)])));
                pivot.covariances.insert(row, covariance.clone());
            }
            with_noises.push(covariance);
        }
        let explained = dot(&arithmetic, &multiples, &with_noises);
        if let Some(variance) = arithmetic.difference(with_row(&entries), explained).nonzero()? {
            let inverse = arithmetic.inverse(&variance);
            let covariances = BTreeMap::from([(row, variance.clone())]);
            pivots.push(Pivot { entries, multiples, variance, inverse, covariances });
        }
    }
    let noises: Vec<_> = pivots.par_iter().map(|p| in_shifts(spreads, &arithmetic, p)).collect();
    noises.into_iter().collect()
}

fn dot(arithmetic: &Arithmetic, sparse: &Multiples, dense: &[Option<Number>]) -> Number {
    arithmetic.dot(sparse.iter().filter_map(|(index, a)| Some((a, dense[*index].as_ref()?))))
}

/// One column of `L`, spread over the shifts before anything is rounded.
fn in_shifts(
    spreads: &Spreads,
    arithmetic: &Arithmetic,
    pivot: &Pivot,
) -> Result<Weights, Setback> {
    let mut sums: BTreeMap<usize, Number> = BTreeMap::new();
    for (&row, covariance) in &pivot.covariances {
        for (place, weight) in &spreads[row] {
            arithmetic.add_multiple(sums.entry(*place).or_default(), covariance, weight)?;
        }
    }
    let flipped = pivot.covariances.values().next().is_some_and(Number::is_negative);
    let (sign, normalised) =
        (if flipped { -1.0 } else { 1.0 }, arithmetic.over_root(&pivot.variance));
    let mut combination = Weights::new();
    for (place, sum) in sums {
        combination.extend(sum.nonzero()?.map(|sum| (place, sign * normalised(&sum))));
    }
    Ok(combination)
}
