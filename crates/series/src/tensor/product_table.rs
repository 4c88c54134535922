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
    /// The product of two rows, unless it is zero.
    pub rows: Rule<'a, R, Option<(R, i32)>>,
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

/// The targets of each pair of columns, by left and then right index.
pub(super) struct ColumnTable {
    /// How many columns the right factor has.
    width: usize,
    /// Where each pair's targets start, and one more for the end.
    starts: Vec<u32>,
    targets: Vec<Target>,
    /// Whether every pair has a target.
    is_full: bool,
    /// The product's weight, times what the multiples had in common.
    pub(super) weight: Exact,
    /// One pair's multiples add up to at most `2^bits` in size.
    pub(super) bits: usize,
}

fn bits_of(bound: u64) -> usize {
    bound.next_power_of_two().ilog2() as usize
}

impl ColumnTable {
    pub(super) fn new<L: Label, R: Key, C: Key>(
        product: &Product<'_, L, R, C>,
        columns: &mut Columns<'_, C>,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let (mut starts, mut targets) = (vec![0], Vec::new());
        let (mut common, mut largest) = (0_u32, 0_u64);
        for a in &product.left.columns {
            budget.check()?;
            for b in &product.right.columns {
                let mut total = 0;
                for (column, multiple) in (product.columns)(a, b) {
                    let Some(index) = columns.index(column).filter(|_| multiple != 0) else {
                        continue;
                    };
                    targets.push((index, multiple));
                    if common != 1 {
                        common = common.gcd(multiple.unsigned_abs());
                    }
                    total += u64::from(multiple.unsigned_abs());
                }
                largest = largest.max(total);
                starts.push(u32::try_from(targets.len()).expect("too many columns"));
            }
        }
        let common = common.max(1);
        targets
            .iter_mut()
            .for_each(|target| target.1 = (i64::from(target.1) / i64::from(common)) as i32);
        let (weight, bits) = (
            &product.weight * Exact::from(i64::from(common)),
            bits_of(largest / u64::from(common)),
        );
        let is_full = starts.is_sorted_by(|a, b| a < b);
        Ok(Self { width: product.right.columns.len(), is_full, starts, targets, weight, bits })
    }

    /// For one left column, the targets of each right one.
    #[inline]
    pub(super) fn line<'a>(&'a self, left: u32) -> impl Fn(u32) -> &'a [Target] {
        let starts = &self.starts[left as usize * self.width..][..=self.width];
        move |right| {
            &self.targets[starts[right as usize] as usize..starts[right as usize + 1] as usize]
        }
    }

    /// Whether any pair of entries of two blocks has a target.
    pub(super) fn reaches(&self, left: &Block, right: &Block) -> bool {
        self.is_full
            || left.entries().iter().any(|a| {
                let targets = self.line(a.column);
                right.entries().iter().any(|b| !targets(b.column).is_empty())
            })
    }
}

/// The target of each pair of rows, by left and then right index.
#[derive(Default)]
pub(super) struct RowTable {
    /// How many rows the right factor has.
    width: usize,
    /// A multiple of zero marks a product that vanishes.
    targets: Vec<Target>,
    /// Every multiple is at most `2^bits` in size.
    pub(super) bits: usize,
}

impl RowTable {
    pub(super) fn new<L: Label, R: Key, C: Key>(
        product: &Product<'_, L, R, C>,
        rows: &mut Interner<R>,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let (left, right) = (&product.left.rows, &product.right.rows);
        budget.admit(size_of::<Target>() * left.len() * right.len())?;
        let mut targets = Vec::with_capacity(left.len() * right.len());
        for a in left {
            budget.check()?;
            let line = right.iter().map(|b| (product.rows)(a, b));
            targets.extend(line.map(|target| {
                target.map_or((0, 0), |(row, multiple)| (intern(rows, row), multiple))
            }));
        }
        let largest = targets.iter().map(|target| target.1.unsigned_abs()).max().unwrap_or(0);
        Ok(Self { width: right.len(), targets, bits: bits_of(largest.into()) })
    }

    /// For one left row, the target of each right one.
    #[inline]
    pub(super) fn line(&self, left: u32) -> &[Target] {
        &self.targets[left as usize * self.width..][..self.width]
    }
}
