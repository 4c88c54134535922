//! Sparse three-way tensors with exact entries: the fast representation of a series' coefficient.
//!
//! A term of a derivation is a product of three independent things, such as a noise, a monomial
//! and a function of space. Each has few distinct values, and an operation treats each on its own.
//! So the algebra on each is tabulated once for an operation, and the inner loops see only indices
//! and machine integers over a shared denominator.

mod block;
mod gather;
mod grid;
mod image;
mod product;
mod product_table;
mod word;

use std::hash::Hash;

use indexmap::IndexSet;
use rayon::prelude::*;

pub use image::Image;
pub use product::Product;

use crate::Rational;
use block::Block;

/// What can index a [`Tensor`].
pub trait Key: Clone + Ord + Hash + Send + Sync {}

impl<T: Clone + Ord + Hash + Send + Sync> Key for T {}

/// What can label the blocks of a [`Tensor`].
pub trait Label: Key {
    /// Blocks of one family are stored and summed next to each other, so operations that stay
    /// within families stay within the cache. It has no effect on any result.
    fn family(&self) -> u32;
}

/// Long operations ask this for leave to go on.
pub trait Watch: Sync {
    /// Whether work may go on, and take about `bytes` more memory. Called very often.
    fn admit(&self, bytes: usize) -> Result<(), Stopped>;
}

/// The [`Watch`] that admits everything.
impl Watch for () {
    fn admit(&self, _bytes: usize) -> Result<(), Stopped> {
        Ok(())
    }
}

/// A [`Watch`] stopped the operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the operation was stopped")]
pub struct Stopped;

type Interner<T> = IndexSet<T, foldhash::fast::FixedState>;

/// The index of `item`, which is added if it is new.
fn intern<T: Key>(interner: &mut Interner<T>, item: T) -> u32 {
    u32::try_from(interner.insert_full(item).0).expect("too many rows or columns")
}

/// A sparse matrix of rationals for each of some labels, all with the same rows and columns.
#[derive(Clone, Debug)]
pub struct Tensor<L, R, C> {
    /// No two are equal.
    rows: Vec<R>,
    /// No two are equal.
    columns: Vec<C>,
    /// No label twice, and no empty block.
    blocks: Vec<(L, Block)>,
}

impl<L, R, C> Default for Tensor<L, R, C> {
    fn default() -> Self {
        Self { rows: Vec::new(), columns: Vec::new(), blocks: Vec::new() }
    }
}

/// The entries of a [`Tensor`] that share a label and a row.
#[derive(Clone, Copy)]
pub struct Line<'a, C> {
    /// An index into [`Tensor::rows`].
    pub row: usize,
    columns: &'a [C],
    block: &'a Block,
    /// The block's entries from `start` up to `end`.
    start: usize,
    end: usize,
}

impl<'a, C> Line<'a, C> {
    /// The columns, with their nonzero values in lowest terms.
    pub fn values(&self) -> impl Iterator<Item = (&'a C, Rational)> {
        let Self { columns, block, start, end, .. } = *self;
        (start..end).map(move |index| {
            (&columns[block.entries()[index].column as usize], block.value(index))
        })
    }
}

impl<L: Label, R: Key, C: Key> Tensor<L, R, C> {
    /// Whether every entry is zero.
    pub fn is_zero(&self) -> bool {
        self.blocks.is_empty()
    }

    /// How many entries are not zero.
    pub fn entry_count(&self) -> usize {
        self.blocks.iter().map(|(_, block)| block.entries().len()).sum()
    }

    /// The rows, among them all that have an entry.
    pub fn rows(&self) -> &[R] {
        &self.rows
    }

    /// The columns, among them all that have an entry.
    pub fn columns(&self) -> &[C] {
        &self.columns
    }

    /// The labels that have an entry.
    pub fn labels(&self) -> impl Iterator<Item = &L> {
        self.blocks.iter().map(|(label, _)| label)
    }

    /// Each label that has entries, with its lines.
    pub fn lines(&self) -> impl Iterator<Item = (&L, impl Iterator<Item = Line<'_, C>>)> {
        self.blocks.iter().map(|(label, block)| {
            let lines = block.lines().map(|line| Line {
                row: block.entries()[line.start].row as usize,
                columns: &self.columns,
                block,
                start: line.start,
                end: line.end,
            });
            (label, lines)
        })
    }

    /// The nonzero entries, sorted: a form in which tensors can be compared.
    pub fn entries(&self) -> Vec<(L, R, C, Rational)> {
        let mut all = Vec::new();
        for (label, lines) in self.lines() {
            for line in lines {
                let row = &self.rows[line.row];
                all.extend(line.values().map(|(c, q)| (label.clone(), row.clone(), c.clone(), q)));
            }
        }
        all.sort();
        all
    }

    /// Splits the labels into classes. Tensor `i` of the result holds those of class `i`, and the
    /// last is not zero.
    pub fn split(self, class: impl Fn(&L) -> usize) -> Vec<Self> {
        let mut classes: Vec<Vec<(L, Block)>> = Vec::new();
        for (label, block) in self.blocks {
            let index = class(&label);
            if classes.len() <= index {
                classes.resize_with(index + 1, Vec::new);
            }
            classes[index].push((label, block));
        }
        let tensor = |blocks: Vec<(L, Block)>| match blocks.is_empty() {
            true => Self::default(),
            false => Self { rows: self.rows.clone(), columns: self.columns.clone(), blocks },
        };
        classes.into_iter().map(tensor).collect()
    }

    /// The same tensor, with only the rows and columns that have an entry.
    pub fn trimmed(self) -> Self {
        Self::compact(self.rows, self.columns, self.blocks)
    }

    /// The labels that fail a test, and those that pass it.
    pub fn partition(self, test: impl Fn(&L) -> bool) -> [Self; 2] {
        let mut classes = self.split(|label| test(label).into()).into_iter();
        std::array::from_fn(|_| classes.next().unwrap_or_default())
    }

    /// The sum of some tensors. A block whose label only one of them has is moved, not copied.
    pub fn sum(mut parts: Vec<Self>, watch: &dyn Watch) -> Result<Self, Stopped> {
        parts.retain(|part| !part.is_zero());
        if parts.len() <= 1 {
            return Ok(parts.pop().unwrap_or_default());
        }
        // A clash of hashes only sends a block the longer way.
        let mut hashes: Vec<u64> = parts
            .par_iter()
            .flat_map(|part| &part.blocks)
            .map(|(label, _)| gather::hash(label))
            .collect();
        hashes.par_sort_unstable();
        let repeated: Vec<u64> =
            hashes.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
        let is_shared = |label: &L| {
            !repeated.is_empty() && repeated.binary_search(&gather::hash(label)).is_ok()
        };
        let (mut apart, shared): (Vec<Self>, Vec<Self>) =
            parts.into_par_iter().map(|part| part.partition(is_shared).into()).unzip();
        apart.push(Self::sum_of_images(shared.iter().map(Image::of), watch)?);
        let (mut rows, mut columns, mut blocks) =
            (Interner::default(), Interner::default(), Vec::new());
        for mut part in apart {
            let row_index: Vec<u32> =
                part.rows.into_iter().map(|row| intern(&mut rows, row)).collect();
            let column_index: Vec<u32> =
                part.columns.into_iter().map(|column| intern(&mut columns, column)).collect();
            renumber(&mut part.blocks, &row_index, &column_index);
            blocks.append(&mut part.blocks);
        }
        Ok(Self::compact(rows, columns, blocks))
    }

    /// Adds a copy of each block that `label` gives a new label, which must be one that no other
    /// block has. The rules for rows and columns must be one to one. Each rule also says whether
    /// it changes the sign.
    pub fn add_copies(
        &mut self,
        label: impl Fn(&L) -> Option<(L, bool)> + Sync,
        row: impl Fn(&R) -> (R, bool),
        column: impl Fn(&C) -> (C, bool),
    ) {
        let ((rows, row_images), (columns, column_images)) =
            (with_images(&self.rows, row), with_images(&self.columns, column));
        let copies =
            self.blocks.par_iter().with_min_len(gather::SMALL_TASK).filter_map(|(own, block)| {
                let (label, negated) = label(own)?;
                Some((label, block.copy(&row_images, &column_images, negated)))
            });
        let mut copies: Vec<(L, Block)> = copies.collect();
        if !copies.is_empty() {
            self.blocks.append(&mut copies);
            (self.rows, self.columns) = (Vec::from_iter(rows), Vec::from_iter(columns));
        }
    }

    /// Drops the rows and columns that no entry uses, since later tables grow with them.
    fn compact(
        rows: impl IntoIterator<Item = R, IntoIter: ExactSizeIterator>,
        columns: impl IntoIterator<Item = C, IntoIter: ExactSizeIterator>,
        mut blocks: Vec<(L, Block)>,
    ) -> Self {
        if blocks.is_empty() {
            return Self::default();
        }
        let (rows, columns) = (rows.into_iter(), columns.into_iter());
        let (height, width) = (rows.len(), columns.len());
        let unused = || (vec![false; height], vec![false; width]);
        let (used_rows, used_columns) = blocks
            .par_iter()
            .with_min_len(gather::SMALL_TASK)
            .fold(unused, |mut used, (_, block)| {
                for entry in block.entries() {
                    used.0[entry.row as usize] = true;
                    used.1[entry.column as usize] = true;
                }
                used
            })
            .reduce(unused, |mut a, b| {
                let (all, more) = (a.0.iter_mut().chain(&mut a.1), b.0.iter().chain(&b.1));
                all.zip(more).for_each(|(used, also)| *used |= also);
                a
            });
        let (rows, row_index) = keep_used(rows, &used_rows);
        let (columns, column_index) = keep_used(columns, &used_columns);
        if rows.len() < row_index.len() || columns.len() < column_index.len() {
            renumber(&mut blocks, &row_index, &column_index);
        }
        Self { rows, columns, blocks }
    }
}

/// Some items followed by their new images, and the index and change of sign of each one's image.
fn with_images<T: Key>(
    items: &[T],
    image: impl Fn(&T) -> (T, bool),
) -> (Interner<T>, Vec<(u32, bool)>) {
    let mut all: Interner<T> = items.iter().cloned().collect();
    let images =
        items.iter().map(image).map(|(item, negated)| (intern(&mut all, item), negated)).collect();
    (all, images)
}

fn renumber<L: Label>(blocks: &mut [(L, Block)], rows: &[u32], columns: &[u32]) {
    let blocks = blocks.par_iter_mut().with_min_len(gather::SMALL_TASK);
    blocks.for_each(|(_, block)| block.renumber(rows, columns));
}

/// The used items, and the new index of each.
fn keep_used<T>(items: impl Iterator<Item = T>, used: &[bool]) -> (Vec<T>, Vec<u32>) {
    let (mut kept, mut index) = (Vec::new(), Vec::new());
    for (item, &used) in items.zip(used) {
        index.push(kept.len() as u32);
        kept.extend(used.then_some(item));
    }
    (kept, index)
}

impl<L: Label, R: Key, C: Key> FromIterator<(L, R, C, Rational)> for Tensor<L, R, C> {
    /// Sums single entries.
    fn from_iter<I: IntoIterator<Item = (L, R, C, Rational)>>(entries: I) -> Self {
        let (mut rows, mut columns) = (Interner::default(), Interner::default());
        let mut sums = std::collections::BTreeMap::<L, block::Values>::new();
        for (label, row, column, value) in entries {
            let place = (intern(&mut rows, row), intern(&mut columns, column));
            *sums.entry(label).or_default().entry(place).or_default() += value;
        }
        let blocks = sums.into_iter().filter_map(|(label, sum)| Some((label, Block::of(sum)?)));
        Self::compact(rows, columns, blocks.collect())
    }
}
