//! A sparse matrix of integers over one denominator.

use std::collections::BTreeMap;

use dashu_base::Gcd;

use super::word::{Narrow, Word};
use crate::{Integer, Natural, Rational};

/// Rationals by row and column.
pub(super) type Values = BTreeMap<(u32, u32), Rational>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) row: u32,
    pub(super) column: u32,
    /// The numerator, unless the block is wide.
    pub(super) narrow: Narrow,
}

#[derive(Clone, Debug)]
pub(super) struct Block {
    denominator: Natural,
    /// Not empty, and no numerator is zero. The entries of one row are adjacent.
    entries: Box<[Entry]>,
    /// Each entry's numerator if some is too long for a [`Narrow`], and else nothing.
    wide: Box<[Integer]>,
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
    let mut numbers = numbers.into_iter();
    let first = numbers.next().cloned().unwrap_or(Natural::ONE);
    numbers.fold(first, |multiple, number| match &multiple % number {
        remainder if remainder.is_zero() => multiple,
        remainder => multiple * (number / remainder.gcd(number)),
    })
}

/// The numerator that `value` has over a multiple of its denominator.
pub(super) fn numerator_over(value: &Rational, denominator: &Natural) -> Integer {
    value.numerator() * (denominator / value.denominator())
}

impl Block {
    /// The block with these nonzero numerators at these rows and columns, if there are any.
    pub(super) fn new<W: Word>(
        places: &[(u32, u32)],
        numerators: &[W],
        denominator: Natural,
    ) -> Option<Self> {
        let bits = W::most_bits(numerators)?;
        let is_wide = bits > Narrow::BITS;
        let entry = |(&(row, column), value): (&(u32, u32), &W)| Entry {
            row,
            column,
            narrow: if is_wide { Narrow::default() } else { value.to_narrow() },
        };
        Some(Self {
            denominator,
            entries: places.iter().zip(numerators).map(entry).collect(),
            wide: if is_wide {
                numerators.iter().map(W::to_integer).collect()
            } else {
                Box::default()
            },
            norm_bits: bits + carry_bits(places.len()),
        })
    }

    /// The block with these values, unless all are zero.
    pub(super) fn of(mut values: Values) -> Option<Self> {
        values.retain(|_, value| !value.is_zero());
        let denominator = common_multiple(values.values().map(Rational::denominator));
        let numerators: Vec<Integer> =
            values.values().map(|value| numerator_over(value, &denominator)).collect();
        Self::new(&values.into_keys().collect::<Vec<_>>(), &numerators, denominator)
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

    /// The indices of the entries, a row at a time.
    pub(super) fn lines(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let mut end = 0;
        self.entries.chunk_by(|a, b| a.row == b.row).map(move |line| {
            end += line.len();
            end - line.len()..end
        })
    }

    #[inline]
    pub(super) fn numerator<W: Word>(&self, index: usize) -> W {
        match self.wide.get(index) {
            Some(wide) => W::from_integer(wide),
            None => W::from_narrow(self.entries[index].narrow),
        }
    }

    pub(super) fn value(&self, index: usize) -> Rational {
        Rational::from_parts(self.numerator(index), self.denominator.clone())
    }

    /// A copy in which each row and column has another index, and perhaps the other sign.
    pub(super) fn copy(
        &self,
        rows: &[(u32, bool)],
        columns: &[(u32, bool)],
        negated: bool,
    ) -> Self {
        let mut copy = self.clone();
        for (index, entry) in copy.entries.iter_mut().enumerate() {
            let (row, column) = (rows[entry.row as usize], columns[entry.column as usize]);
            let sign = if negated ^ row.1 ^ column.1 { -1 } else { 1 };
            *entry = Entry { row: row.0, column: column.0, narrow: entry.narrow.multiple(sign) };
            copy.wide.get_mut(index).into_iter().for_each(|wide| *wide *= sign);
        }
        copy
    }

    pub(super) fn renumber(&mut self, rows: &[u32], columns: &[u32]) {
        for entry in &mut self.entries {
            entry.row = rows[entry.row as usize];
            entry.column = columns[entry.column as usize];
        }
    }
}
