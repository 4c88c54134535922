//! A sparse matrix of integers over one denominator.

use std::collections::BTreeMap;

use dashu_base::{BitTest, Gcd};

use crate::{Integer, Natural, Rational};

/// Rationals by row and column.
pub(super) type Values = BTreeMap<(u32, u32), Rational>;

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) row: u32,
    pub(super) column: u32,
    /// Never zero.
    pub(super) numerator: Integer,
}

#[derive(Clone, Debug)]
pub(super) struct Block {
    /// It has no factor in common with all the numerators.
    denominator: Natural,
    /// Not empty. The entries of one row are adjacent.
    entries: Vec<Entry>,
    /// The absolute values of the numerators add up to less than `2^norm_bits`.
    norm_bits: usize,
}

/// The bits that a sum of `count` numbers may need beyond those of the largest.
pub(super) fn carry_bits(count: usize) -> usize {
    count.next_power_of_two().ilog2() as usize
}

/// The least common multiple. Most denominators divide the multiple found so far, and a division
/// is far cheaper than a gcd.
pub(super) fn common_multiple<'a>(numbers: impl IntoIterator<Item = &'a Natural>) -> Natural {
    numbers.into_iter().fold(Natural::ONE, |multiple, number| {
        if multiple.is_one() {
            return number.clone();
        }
        match &multiple % number {
            remainder if remainder.is_zero() => multiple,
            remainder => multiple * (number / remainder.gcd(number)),
        }
    })
}

/// The numerator that `value` has over a multiple of its denominator.
pub(super) fn numerator_over(value: &Rational, denominator: &Natural) -> Integer {
    value.numerator() * (denominator / value.denominator())
}

impl Block {
    /// The block of these entries, which with the denominator are in lowest terms already.
    pub(super) fn new(entries: Vec<Entry>, denominator: Natural) -> Option<Self> {
        let largest = entries.iter().map(|entry| entry.numerator.bit_len()).max()?;
        Some(Self { denominator, norm_bits: largest + carry_bits(entries.len()), entries })
    }

    /// The block with these values, unless all are zero.
    pub(super) fn of(values: Values) -> Option<Self> {
        let denominator = common_multiple(values.values().map(Rational::denominator));
        let nonzero = values.iter().filter(|(_, value)| !value.is_zero());
        let entries = nonzero.map(|(&(row, column), value)| Entry {
            row,
            column,
            numerator: numerator_over(value, &denominator),
        });
        Self::new(entries.collect(), denominator)
    }

    pub(super) fn denominator(&self) -> &Natural {
        &self.denominator
    }

    pub(super) fn norm_bits(&self) -> usize {
        self.norm_bits
    }

    pub(super) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The entries, a row at a time.
    pub(super) fn lines(&self) -> impl Iterator<Item = &[Entry]> {
        self.entries.chunk_by(|a, b| a.row == b.row)
    }

    pub(super) fn value(&self, entry: &Entry) -> Rational {
        Rational::from_parts(entry.numerator.clone(), self.denominator.clone())
    }

    pub(super) fn renumber(&mut self, rows: &[u32], columns: &[u32]) {
        for entry in &mut self.entries {
            entry.row = rows[entry.row as usize];
            entry.column = columns[entry.column as usize];
        }
    }
}
