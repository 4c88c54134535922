//! Factors the covariance of a table's rows as `L Lᵀ`, with `L` lower triangular.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use rayon::prelude::*;

use super::number::{Arithmetic, Number, Setback};
use super::table::Table;
use crate::WeakError;

/// The four largest primes below 2⁶⁴. One is tried only if those before it were bad.
const PRIMES: [u64; 4] = [u64::MAX - 58, u64::MAX - 82, u64::MAX - 94, u64::MAX - 178];
const FIRST_BITS: usize = 256;
/// Far more than any coefficient within the range of doubles can need.
const MOST_BITS: usize = 1 << 16;

/// The coefficients of one new noise, each with an index into [`Table::places`].
pub(super) type Combination = Vec<(usize, f64)>;

/// The new noises that rows bring when taken in this order: one for each row that is independent
/// of those before it. Each is positive in the lowest row that holds it.
pub(super) fn factor(table: &Table, order: &[usize]) -> Result<Vec<Combination>, WeakError> {
    let (mut primes, mut bits) = (&PRIMES[..], FIRST_BITS);
    while let ([prime, others @ ..], ..=MOST_BITS) = (primes, bits) {
        match attempt(table, order, *prime, bits) {
            Err(Setback::BadPrime) => primes = others,
            Err(Setback::FewBits) => bits *= 2,
            Ok(noises) if noises.iter().flatten().all(|(_, v)| v.is_normal()) => return Ok(noises),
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
    table: &Table,
    order: &[usize],
    prime: u64,
    bits: usize,
) -> Result<Vec<Combination>, Setback> {
    let coefficients = table.rows.iter().flat_map(|row| &row.entries).map(|(_, exact)| exact);
    let variances = table.blocks.iter().map(|block| &block.variance);
    let arithmetic = Arithmetic::new(prime, bits, coefficients.chain(variances));
    let metric = Metric::new(table, &arithmetic)?;

    let mut pivots: Vec<Pivot> = Vec::new();
    for &row in order {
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
    let noises: Vec<_> = pivots.par_iter().map(|p| in_shifts(table, &arithmetic, p)).collect();
    noises.into_iter().collect()
}

fn dot(arithmetic: &Arithmetic, sparse: &Sparse, dense: &[Option<Number>]) -> Number {
    arithmetic.dot(sparse.iter().filter_map(|(index, a)| Some((a, dense[*index].as_ref()?))))
}

/// One column of `L`, spread over the shifts before anything is rounded.
fn in_shifts(
    table: &Table,
    arithmetic: &Arithmetic,
    pivot: &Pivot,
) -> Result<Combination, Setback> {
    let mut sums: BTreeMap<usize, Number> = BTreeMap::new();
    for (&row, covariance) in &pivot.covariances {
        for (place, weight) in &table.rows[row].shifts {
            arithmetic.add_multiple(sums.entry(*place).or_default(), covariance, weight)?;
        }
    }
    let flipped = pivot.covariances.values().next().is_some_and(Number::is_negative);
    let (sign, normalised) =
        (if flipped { -1.0 } else { 1.0 }, arithmetic.over_root(&pivot.variance));
    let mut combination = Combination::new();
    for (place, sum) in sums {
        combination.extend(sum.nonzero()?.map(|sum| (place, sign * normalised(&sum))));
    }
    Ok(combination)
}

/// The covariance of a table's columns.
struct Metric<'a> {
    table: &'a Table,
    arithmetic: &'a Arithmetic,
    kernels: HashMap<(usize, usize), Number>,
    blocks: Vec<Number>,
}

impl<'a> Metric<'a> {
    fn new(table: &'a Table, arithmetic: &'a Arithmetic) -> Result<Self, Setback> {
        let kernels =
            table.covariances.iter().map(|(pair, c)| Ok((*pair, arithmetic.rational(c)?)));
        let blocks = table.blocks.iter().map(|block| arithmetic.exact(&block.variance));
        Ok(Self {
            table,
            arithmetic,
            kernels: kernels.collect::<Result<_, _>>()?,
            blocks: blocks.collect::<Result<_, _>>()?,
        })
    }

    /// The covariance of a row with each column of the blocks that it touches.
    fn with_columns(&self, row: &Sparse) -> Vec<Option<Number>> {
        let Self { table, arithmetic, .. } = self;
        let columns = &table.columns;
        let runs = row.par_chunk_by(|a, b| columns[a.0].block == columns[b.0].block);
        let found = runs.flat_map_iter(|run| {
            let block = columns[run[0].0].block;
            table.blocks[block].columns.clone().map(move |column| {
                let own = columns[column].kernel;
                let sum = arithmetic.dot(run.iter().filter_map(|(other, entry)| {
                    let other = columns[*other].kernel;
                    Some((entry, self.kernels.get(&(own.min(other), own.max(other)))?))
                }));
                (column, arithmetic.dot([(&sum, &self.blocks[block])]))
            })
        });
        let mut dense = vec![None; columns.len()];
        for (column, covariance) in found.collect::<Vec<_>>() {
            dense[column] = Some(covariance);
        }
        dense
    }
}
