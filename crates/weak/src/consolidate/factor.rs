//! Factors the covariance of a table's rows as `L Lᵀ`, with `L` lower triangular.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;
use slowfold_model::{Coefficient, Setting};
use slowfold_noise::{Label, Rates};
use slowfold_series::{Budget, Exact, Rational};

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
    table: &Table,
    budget: &Budget,
) -> Result<Vec<NewNoise>, WeakError> {
    let (mut slots, mut spreads) = (Slots::default(), Spreads::new());
    for row in &table.rows {
        let shifts = shifts(&row.slot, budget)?.into_iter();
        spreads.push(shifts.map(|(slot, weight)| (slots.insert_full(slot).0, weight)).collect());
    }
    let term = |(slot, value): (usize, f64)| (slots[slot].clone(), Coefficient::Approximate(value));
    let (mut primes, mut bits) = (&PRIMES[..], FIRST_BITS);
    while let ([prime, others @ ..], ..=MOST_BITS) = (primes, bits) {
        match attempt(&setting.rates, table, &spreads, (*prime, bits), budget) {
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

/// Numbers by rising index, without the zeros.
type Sparse = Vec<(usize, Number)>;

/// A row that brings a new noise. The noise is what earlier noises leave of the row, unnormalised.
struct Pivot {
    /// The row's coefficients.
    entries: Sparse,
    /// The multiple of each earlier noise that the row holds.
    multiples: Sparse,
    /// The variance of the noise, and its inverse.
    variance: Number,
    inverse: Number,
    /// The covariance of the noise with each row.
    covariances: BTreeMap<usize, Number>,
}

fn attempt(
    rates: &Rates,
    table: &Table,
    spreads: &Spreads,
    (prime, bits): (u64, usize),
    budget: &Budget,
) -> Result<Vec<Weights>, Setback> {
    let variances: Vec<Exact> = match table.is_orthogonal {
        true => table.columns.iter().map(|column| column.inverse_variance.inverse()).collect(),
        false => table.blocks.iter().map(|block| block.variance.clone()).collect(),
    };
    let coefficients = table.rows.iter().flat_map(|row| &row.entries).map(|(_, exact)| exact);
    let arithmetic = Arithmetic::new(prime, bits, coefficients.chain(&variances));
    let metric = Metric::new(rates, table, &variances, &arithmetic, budget)?;
    let mut pivots: Vec<Pivot> = Vec::new();
    for row in pivot_order(table.rows.iter().map(|row| &row.slot)) {
        budget.check()?;
        let entries = table.rows[row].entries.par_iter();
        let entries = entries.map(|(column, exact)| Some((*column, arithmetic.exact(exact).ok()?)));
        let entries: Sparse = entries.collect::<Option<_>>().ok_or(Setback::BadPrime)?;
        let with_columns = metric.with_columns(&entries);
        let with_row = |other: &Sparse| dot(&arithmetic, other, &with_columns);
        let with_pivots: Vec<Number> = pivots.par_iter().map(|p| with_row(&p.entries)).collect();

        let (mut with_noises, mut multiples) = (Vec::new(), Sparse::new());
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

fn dot(arithmetic: &Arithmetic, sparse: &Sparse, dense: &[Option<Number>]) -> Number {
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

/// The covariance of a table's columns.
struct Metric<'a> {
    table: &'a Table,
    arithmetic: &'a Arithmetic,
    /// Of each column of an orthogonal table, and else of each block.
    variances: Vec<Number>,
    /// The inner products of the chains that share a block, the lesser first.
    kernels: HashMap<[&'a [Label]; 2], Number>,
}

impl<'a> Metric<'a> {
    fn new(
        rates: &Rates,
        table: &'a Table,
        variances: &[Exact],
        arithmetic: &'a Arithmetic,
        budget: &Budget,
    ) -> Result<Self, Setback> {
        let mut pairs = HashSet::new();
        for block in table.blocks.iter().filter(|_| !table.is_orthogonal) {
            budget.check()?;
            let chains = table.columns[block.columns.clone()].iter().map(|own| &own.chain[..]);
            for a in chains.clone() {
                pairs.extend(chains.clone().filter(|&b| a <= b).map(|b| [a, b]));
            }
        }
        let kernels = pairs.into_iter().map(|pair @ [a, b]| {
            budget.check()?;
            let product = rates.inner_product(a, b);
            Ok((pair, arithmetic.rational(product.as_rational().expect("the rates are rational"))?))
        });
        let kernels = kernels.collect::<Result<_, Setback>>()?;
        let variances =
            variances.iter().map(|own| arithmetic.exact(own)).collect::<Result<_, _>>()?;
        Ok(Self { table, arithmetic, variances, kernels })
    }

    /// The covariance of a row with each column that it is correlated with.
    fn with_columns(&self, row: &Sparse) -> Vec<Option<Number>> {
        let Self {
            table: Table { columns, blocks, is_orthogonal, .. },
            arithmetic,
            variances,
            kernels,
        } = self;
        let alone = |(column, entry): &(usize, Number)| {
            (*column, arithmetic.dot([(entry, &variances[*column])]))
        };
        let together = |run: &[(usize, Number)]| {
            let block = columns[run[0].0].block;
            let with = |column: usize| {
                let own = &columns[column].chain[..];
                let sum = arithmetic.dot(run.iter().map(|(other, entry)| {
                    let other = &columns[*other].chain[..];
                    (entry, &kernels[&[own.min(other), own.max(other)]])
                }));
                (column, arithmetic.dot([(&sum, &variances[block])]))
            };
            Vec::from_iter(blocks[block].columns.clone().map(with))
        };
        let found: Vec<(usize, Number)> = match is_orthogonal {
            true => row.par_iter().map(alone).collect(),
            false => {
                let runs = row.par_chunk_by(|a, b| columns[a.0].block == columns[b.0].block);
                runs.flat_map_iter(together).collect()
            }
        };
        let mut dense = vec![None; columns.len()];
        found.into_iter().for_each(|(column, covariance)| dense[column] = Some(covariance));
        dense
    }
}
