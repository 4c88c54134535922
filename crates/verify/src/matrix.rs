//! Sparse square matrices of samples.

use std::collections::BTreeMap;

use crate::algebra::Meter;
use crate::arithmetic::Value;
use crate::error::VerifyError;
use crate::sample::Sample;

/// A sparse row, by column.
pub(crate) type Row = BTreeMap<usize, Sample>;

/// `row += factor · other`, less the entries that vanish.
fn add_multiple(row: &mut Row, factor: &Sample, other: &Row) {
    other
        .iter()
        .for_each(|(&column, entry)| row.entry(column).or_default().add(&entry.times(factor)));
    row.retain(|_, entry| !entry.vanishes());
}

pub(crate) fn product(left: &[Row], right: &[Row], meter: &Meter) -> Result<Vec<Row>, VerifyError> {
    let row_of = |weights: &Row| {
        let mut row = Row::new();
        for (&index, weight) in weights {
            meter.spend(right[index].len())?;
            add_multiple(&mut row, weight, &right[index]);
        }
        Ok(row)
    };
    left.iter().map(row_of).collect()
}

/// The rank at the point, which is never more than the true one.
pub(crate) fn rank(rows: Vec<Row>, meter: &Meter) -> Result<usize, VerifyError> {
    let mut pivots: BTreeMap<usize, Row> = BTreeMap::new();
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
