//! A sparse matrix: of integers over one denominator if it can be, and else of exact values.

use std::collections::BTreeMap;

use dashu_base::{BitTest, UnsignedAbs};

use super::word::{Narrow, Word};
use crate::exact::{Exact, Total};
use crate::rational::{Integer, Natural, Rational, common_multiple, numerator_over};

/// Sums by row and column.
pub(super) type Values = BTreeMap<(u32, u32), Total>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) row: u32,
    pub(super) column: u32,
    /// The numerator, unless the block has [`Long`] ones.
    pub(super) narrow: Narrow,
}

#[derive(Clone, Debug)]
pub(super) struct Block {
    denominator: Natural,
    /// Not empty, and no numerator is zero. The entries of one row are adjacent.
    entries: Box<[Entry]>,
    /// Boxed, because few blocks have any.
    long: Option<Box<Long>>,
    /// The absolute values of the numerators add up to less than `2^norm_bits`.
    norm_bits: usize,
}

/// What stands in for every entry's numerator where some does not fit a [`Narrow`].
#[derive(Clone, Debug)]
enum Long {
    Numerators(Vec<Integer>),
    /// Some is not rational.
    Values(Vec<Exact>),
}

/// The bits that a sum of `count` numbers may need beyond those of the largest.
#[inline]
pub(super) fn carry_bits(count: usize) -> usize {
    count.next_power_of_two().ilog2() as usize
}

impl Block {
    /// The block with these nonzero numerators at these rows and columns, if there are any.
    pub(super) fn new<W: Word>(
        places: &[(u32, u32)],
        numerators: &[W],
        denominator: Natural,
    ) -> Option<Self> {
        let bits = W::most_bits(numerators)?;
        let entry = |(&(row, column), value): (&(u32, u32), &W)| Entry {
            row,
            column,
            narrow: value.to_narrow(),
        };
        let long = || Long::Numerators(numerators.iter().map(W::to_integer).collect()).into();
        Some(Self {
            denominator,
            entries: places.iter().zip(numerators).map(entry).collect(),
            long: (bits > Narrow::BITS).then(long),
            norm_bits: bits + carry_bits(places.len()),
        })
    }

    /// The block with these values, unless all are zero.
    pub(super) fn of(sums: Values) -> Option<Self> {
        let values = sums.into_iter().map(|(place, sum)| (place, sum.finish()));
        let (places, values): (Vec<_>, Vec<Exact>) =
            values.filter(|entry| !entry.1.is_zero()).unzip();
        let Some(rationals) = values.iter().map(Exact::as_rational).collect::<Option<Vec<_>>>()
        else {
            let ones = Self::new(&places, &vec![Integer::ONE; places.len()], Natural::ONE)?;
            return Some(Self { long: Some(Long::Values(values).into()), ..ones });
        };
        let denominator = common_multiple(rationals.iter().map(|value| value.denominator()));
        let numerators: Vec<Integer> =
            rationals.iter().map(|value| numerator_over(value, &denominator)).collect();
        Self::new(&places, &numerators, denominator)
    }

    /// Each entry's value if some is not rational, and else nothing.
    #[inline]
    fn general(&self) -> &[Exact] {
        match self.long.as_deref() {
            Some(Long::Values(values)) => values,
            _ => &[],
        }
    }

    #[inline]
    pub(super) fn is_rational(&self) -> bool {
        self.general().is_empty()
    }

    /// Whether no value grew too large.
    pub(super) fn is_within_size(&self) -> bool {
        !self.general().iter().any(Exact::is_too_large)
    }

    /// Whether the invariants of the fields hold, in a tensor of this size.
    pub(super) fn is_normal(&self, height: usize, width: usize) -> bool {
        let count = self.entries.len();
        let places: std::collections::BTreeSet<_> =
            self.entries.iter().map(|own| (own.row, own.column)).collect();
        let rows: std::collections::BTreeSet<_> = places.iter().map(|place| place.0).collect();
        let norm: Natural =
            (0..count).map(|index| self.numerator::<Integer>(index).unsigned_abs()).sum();
        count > 0
            && places.len() == count
            && rows.len() == self.lines().count()
            && places
                .iter()
                .all(|&(row, column)| (row as usize) < height && (column as usize) < width)
            && (0..count).all(|index| !self.value(index).is_zero())
            && norm.bit_len() <= self.norm_bits
            && (self.is_rational()
                || self.general().iter().any(|value| value.as_rational().is_none()))
    }

    #[inline]
    pub(super) fn denominator(&self) -> &Natural {
        &self.denominator
    }

    #[inline]
    pub(super) fn norm_bits(&self) -> usize {
        self.norm_bits
    }

    #[inline]
    pub(super) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The indices of the entries, a row at a time.
    #[inline]
    pub(super) fn lines(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        let mut end = 0;
        self.entries.chunk_by(|a, b| a.row == b.row).map(move |line| {
            end += line.len();
            end - line.len()..end
        })
    }

    #[inline]
    pub(super) fn numerator<W: Word>(&self, index: usize) -> W {
        match self.long.as_deref() {
            Some(Long::Numerators(long)) => W::from_integer(&long[index]),
            _ => W::from_narrow(self.entries[index].narrow),
        }
    }

    /// Each entry with its numerator.
    #[inline]
    pub(super) fn numerators<W: Word>(&self) -> impl Iterator<Item = (&Entry, W)> {
        self.entries.iter().enumerate().map(|(index, entry)| (entry, self.numerator(index)))
    }

    pub(super) fn value(&self, index: usize) -> Exact {
        match self.general().get(index) {
            Some(value) => value.clone(),
            None => self.rational(index).into(),
        }
    }

    /// A value of a block that is rational.
    pub(super) fn rational(&self, index: usize) -> Rational {
        Rational::from_parts(self.numerator(index), self.denominator.clone())
    }

    /// Each entry with its value.
    pub(super) fn values(&self) -> impl Iterator<Item = (&Entry, Exact)> {
        self.entries.iter().enumerate().map(|(index, entry)| (entry, self.value(index)))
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
            match copy.long.as_deref_mut() {
                Some(Long::Numerators(long)) => long[index] *= sign,
                Some(Long::Values(values)) if sign < 0 => values[index] = -&values[index],
                _ => {}
            }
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
