//! Sparse square matrices of samples.

use std::collections::BTreeMap;

use crate::arithmetic::Value;
use crate::error::Halt;
use crate::meter::Meter;
use crate::sample::Sample;

/// A sparse row, by column.
pub(crate) type SparseRow = BTreeMap<usize, Sample>;

/// `row += factor · other`, less the entries that vanish.
pub(crate) fn add_multiple(row: &mut SparseRow, factor: &Sample, other: &SparseRow) {
    other
        .iter()
        .for_each(|(&column, entry)| row.entry(column).or_default().add(&entry.times(factor)));
    row.retain(|_, entry| !entry.vanishes());
}

pub(crate) fn product(
    left: &[SparseRow],
    right: &[SparseRow],
    meter: &Meter,
) -> Result<Vec<SparseRow>, Halt> {
    let row_of = |weights: &SparseRow| {
        let mut row = SparseRow::new();
        for (&index, weight) in weights {
            meter.spend(right[index].len())?;
            add_multiple(&mut row, weight, &right[index]);
        }
        Ok(row)
    };
    left.iter().map(row_of).collect()
}

/// The rank at the point, which is never more than the true one.
pub(crate) fn rank(rows: Vec<SparseRow>, meter: &Meter) -> Result<usize, Halt> {
    let mut pivots: BTreeMap<usize, SparseRow> = BTreeMap::new();
    for mut row in rows {
        row.retain(|_, entry| !entry.vanishes());
        while let Some((&column, &entry)) = row.first_key_value() {
            let Some(pivot) = pivots.get(&column) else {
                pivots.insert(column, row);
                break;
            };
            meter.spend(pivot.len())?;
            add_multiple(&mut row, &entry.times(&pivot[&column].inverse()).negated(), pivot);
        }
    }
    Ok(pivots.len())
}
