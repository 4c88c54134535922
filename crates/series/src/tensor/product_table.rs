//! A product's rules for rows and columns, tabulated.

use dashu_base::Gcd;
use smallvec::SmallVec;

use super::block::Block;
use super::key::{Interner, Key, Label, intern};
use super::store::Tensor;
use crate::budget::{Budget, Stopped};
use crate::exact::Exact;

/// A rule that takes two keys.
type Rule<'a, K, Out> = Box<dyn Fn(&K, &K) -> Out + Send + Sync + 'a>;

type RowRule<'a, R> = Box<dyn Fn(&R, &R, &mut dyn FnMut(R, i32)) + Send + Sync + 'a>;

/// A bilinear product of two tensors, given by its rule on each sort of key. Each rule gives keys
/// with whole multiples.
pub struct Product<'a, L: Label, R, C> {
    /// The first factor.
    pub left: &'a Tensor<L, R, C>,
    /// The second factor.
    pub right: &'a Tensor<L, R, C>,
    /// A factor of the whole.
    pub weight: Exact,
    /// A quick test that rules out pairs of labels whose product is not wanted.
    pub admits: Rule<'a, L::Outline, bool>,
    /// The product of two labels, unless it is zero.
    pub labels: Rule<'a, L, Option<(L, i32)>>,
    /// Gives each term of the product of two rows to its last argument.
    pub rows: RowRule<'a, R>,
    /// The product of two columns.
    pub columns: Rule<'a, C, SmallVec<[(C, i32); 4]>>,
}

/// An index into the result's rows or columns, and a multiple of it.
pub(super) type Target = (u32, i32);

/// The result's columns, and whether each is wanted.
pub(super) struct Columns<'a, C> {
    pub(super) kept: Interner<C>,
    pub(super) refused: Interner<C>,
    pub(super) is_wanted: &'a dyn Fn(&C) -> bool,
}

impl<C: Key> Columns<'_, C> {
    fn index(&mut self, column: C) -> Option<u32> {
        if let Some(index) = self.kept.get_index_of(&column) {
            return Some(index as u32);
        }
        if !self.refused.contains(&column) && (self.is_wanted)(&column) {
            return Some(intern(&mut self.kept, column));
        }
        self.refused.insert(column);
        None
    }
}

/// The targets of each pair of rows or of columns, by left and then right index.
pub(super) struct Targets {
    /// How many the right factor has.
    width: usize,
    /// Where each pair's targets start, and one more for the end.
    starts: Vec<u32>,
    targets: Vec<Target>,
    /// The most that one pair's multiples add up to in size.
    largest: u64,
}

impl Targets {
    pub(super) fn new(width: usize) -> Self {
        Self { width, starts: vec![0], targets: Vec::new(), largest: 0 }
    }

    /// Gives the next pair the targets that have been pushed since the last.
    #[inline]
    fn end_pair(&mut self) {
        let own = &self.targets[self.starts[self.starts.len() - 1] as usize..];
        self.largest =
            self.largest.max(own.iter().map(|target| u64::from(target.1.unsigned_abs())).sum());
        self.starts.push(u32::try_from(self.targets.len()).expect("too many targets"));
    }

    /// Divides out, and gives, what all the multiples have in common.
    fn take_common(&mut self) -> i64 {
        let mut common = 0_u32;
        for target in self.targets.iter().filter(|target| target.1 != 0) {
            common = common.gcd(target.1.unsigned_abs());
            if common == 1 {
                return 1;
            }
        }
        let common = i64::from(common.max(1));
        self.targets.iter_mut().for_each(|target| target.1 = (i64::from(target.1) / common) as i32);
        self.largest /= common.unsigned_abs();
        common
    }

    /// One pair's multiples add up to at most `2^bits` in size.
    #[inline]
    pub(super) fn bits(&self) -> usize {
        self.largest.next_power_of_two().ilog2() as usize
    }

    /// For one left index, the targets of each right one.
    #[inline]
    pub(super) fn line<'a>(&'a self, left: u32) -> impl Fn(u32) -> &'a [Target] {
        let starts = &self.starts[left as usize * self.width..][..=self.width];
        move |right| {
            &self.targets[starts[right as usize] as usize..starts[right as usize + 1] as usize]
        }
    }

    /// The table of a product's rows. What its multiples have in common goes to `weight`.
    pub(super) fn of_rows<L: Label, R: Key, C: Key>(
        product: &Product<'_, L, R, C>,
        rows: &mut Interner<R>,
        weight: &mut Exact,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let (left, right) = (&product.left.rows, &product.right.rows);
        budget.admit(size_of::<(u32, Target)>() * left.len() * right.len())?;
        let mut table = Self::new(right.len());
        for a in left {
            budget.check()?;
            for b in right {
                (product.rows)(a, b, &mut |row, multiple| {
                    table.targets.push((intern(rows, row), multiple))
                });
                table.end_pair();
            }
        }
        *weight = &*weight * Exact::from(table.take_common());
        Ok(table)
    }
}

pub(super) struct ColumnTable {
    pub(super) pairs: Targets,
    /// Whether every pair has a target.
    is_full: bool,
    /// The product's weight, times what the multiples had in common.
    pub(super) weight: Exact,
}

impl ColumnTable {
    pub(super) fn new<L: Label, R: Key, C: Key>(
        product: &Product<'_, L, R, C>,
        columns: &mut Columns<'_, C>,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let mut pairs = Targets::new(product.right.columns.len());
        for a in &product.left.columns {
            budget.check()?;
            for b in &product.right.columns {
                for (column, multiple) in (product.columns)(a, b) {
                    let Some(index) = columns.index(column).filter(|_| multiple != 0) else {
                        continue;
                    };
                    pairs.targets.push((index, multiple));
                }
                pairs.end_pair();
            }
        }
        let common = pairs.take_common();
        let is_full = pairs.starts.is_sorted_by(|a, b| a < b);
        Ok(Self { pairs, is_full, weight: &product.weight * Exact::from(common) })
    }

    /// Whether any pair of entries of two blocks has a target.
    #[inline]
    pub(super) fn reaches(&self, left: &Block, right: &Block) -> bool {
        self.is_full
            || left.entries().iter().any(|a| {
                let targets = self.pairs.line(a.column);
                right.entries().iter().any(|b| !targets(b.column).is_empty())
            })
    }
}
