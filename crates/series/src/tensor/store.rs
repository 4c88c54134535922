//! The tensor, and the operations that move its blocks without arithmetic.

use rayon::prelude::*;

use super::block::{Block, Values};
use super::gather::SMALL_TASK;
use super::key::{Interner, Key, Label, intern};
use super::usage::Usage;
use crate::exact::Exact;
use crate::rational::{Integer, Natural, Rational};

/// A sparse matrix of exact values for each of some labels, all with the same rows and columns.
#[derive(Clone, Debug)]
pub struct Tensor<L, R, C> {
    /// No two are equal.
    pub(super) rows: Vec<R>,
    /// No two are equal.
    pub(super) columns: Vec<C>,
    /// No label twice, and no empty block.
    pub(super) blocks: Vec<(L, Block)>,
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

/// Where a [`Line`] is in its tensor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LineId {
    block: u32,
    start: u32,
}

impl<'a, C> Line<'a, C> {
    /// The columns, with their nonzero values.
    pub fn values(&self) -> impl Iterator<Item = (&'a C, Exact)> {
        let Self { columns, block, start, end, .. } = *self;
        (start..end).map(move |index| {
            (&columns[block.entries()[index].column as usize], block.value(index))
        })
    }

    /// A denominator and each column's numerator, not in lowest terms, if the block is rational.
    pub fn fractions(
        &self,
    ) -> Option<(&'a Natural, impl Iterator<Item = (&'a C, Integer)> + use<'a, C>)> {
        let Self { columns, block, start, end, .. } = *self;
        let numerator =
            move |at: usize| (&columns[block.entries()[at].column as usize], block.numerator(at));
        block.is_rational().then(|| (block.denominator(), (start..end).map(numerator)))
    }
}

impl Line<'_, i32> {
    /// The sum of the values, each times π to the power of its column.
    pub fn polynomial_in_pi(&self) -> Exact {
        if !self.block.is_rational() {
            return self.values().map(|(&pi, value)| value.scaled(&Rational::ONE, pi)).sum();
        }
        let entries = self.block.entries();
        let part = |at: usize| (self.columns[entries[at].column as usize], self.block.rational(at));
        (self.start..self.end).map(part).collect()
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

    /// Each line's label and row, with a key by which [`Tensor::line`] finds it again.
    pub fn line_ids(&self) -> impl Iterator<Item = (&L, impl Iterator<Item = (usize, LineId)>)> {
        (0..).zip(&self.blocks).map(|(index, (label, block))| {
            let id = move |start: usize| LineId { block: index, start: start as u32 };
            (
                label,
                block
                    .lines()
                    .map(move |own| (block.entries()[own.start].row as usize, id(own.start))),
            )
        })
    }

    /// The label of one line.
    pub fn label(&self, id: LineId) -> &L {
        &self.blocks[id.block as usize].0
    }

    /// One line, with its label.
    pub fn line(&self, id: LineId) -> (&L, Line<'_, C>) {
        let ((label, block), start) = (&self.blocks[id.block as usize], id.start as usize);
        let row = block.entries()[start].row;
        let end =
            start + block.entries()[start..].iter().take_while(|entry| entry.row == row).count();
        (label, Line { row: row as usize, columns: &self.columns, block, start, end })
    }

    /// Whether every entry is rational.
    pub fn is_rational(&self) -> bool {
        self.blocks.iter().all(|(_, block)| block.is_rational())
    }

    /// The same entries under other keys. Each rule must be one to one.
    pub fn rekeyed<M, S, D>(
        self,
        label: impl Fn(L) -> M,
        row: impl Fn(R) -> S,
        column: impl Fn(C) -> D,
    ) -> Tensor<M, S, D> {
        Tensor {
            rows: self.rows.into_iter().map(row).collect(),
            columns: self.columns.into_iter().map(column).collect(),
            blocks: self.blocks.into_iter().map(|(own, block)| (label(own), block)).collect(),
        }
    }

    /// Whether this is in the normal form that every operation keeps: no key twice, and each
    /// block sound and within the rows and columns.
    pub fn is_normal(&self) -> bool {
        fn are_distinct<T: Key>(keys: impl ExactSizeIterator<Item = T>) -> bool {
            keys.len() == keys.collect::<Interner<T>>().len()
        }
        are_distinct(self.rows.iter())
            && are_distinct(self.columns.iter())
            && are_distinct(self.blocks.iter().map(|(label, _)| label))
            && self
                .blocks
                .iter()
                .all(|(_, block)| block.is_normal(self.rows.len(), self.columns.len()))
    }

    /// The nonzero entries, sorted: a form in which tensors can be compared.
    pub fn entries(&self) -> Vec<(L, R, C, Exact)> {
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
        let indices: Vec<usize> = self.labels().map(class).collect();
        let mut sizes = vec![0; indices.iter().max().map_or(0, |last| last + 1)];
        indices.iter().for_each(|&index| sizes[index] += 1);
        if let Some(only) = sizes.iter().position(|&size| size == indices.len()) {
            return std::iter::repeat_with(Self::default).take(only).chain([self]).collect();
        }
        let mut classes: Vec<Vec<(L, Block)>> = sizes.into_iter().map(Vec::with_capacity).collect();
        self.blocks.into_iter().zip(indices).for_each(|(block, index)| classes[index].push(block));
        let tensor = |blocks: Vec<(L, Block)>| match blocks.is_empty() {
            true => Self::default(),
            false => Self { rows: self.rows.clone(), columns: self.columns.clone(), blocks },
        };
        classes.into_iter().map(tensor).collect()
    }

    /// The same tensor, with only the rows and columns that have an entry.
    pub fn trimmed(self) -> Self {
        let mut usage = Usage::new(self.rows.len(), self.columns.len());
        self.blocks.iter().for_each(|(_, block)| usage.mark(block));
        self.keeping(&usage)
    }

    /// Stores the blocks in the order of their labels.
    pub fn sort_labels(&mut self) {
        self.blocks.par_sort_unstable_by(|a, b| a.0.cmp(&b.0));
    }

    /// The labels that fail a test, and those that pass it.
    pub fn partition(self, test: impl Fn(&L) -> bool) -> [Self; 2] {
        let mut classes = self.split(|label| test(label).into()).into_iter();
        std::array::from_fn(|_| classes.next().unwrap_or_default())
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
        let copies = self.blocks.par_iter().with_min_len(SMALL_TASK).filter_map(|(own, block)| {
            let (label, negated) = label(own)?;
            Some((label, block.copy(&row_images, &column_images, negated)))
        });
        let mut copies: Vec<(L, Block)> = copies.collect();
        if !copies.is_empty() {
            self.blocks.append(&mut copies);
            (self.rows, self.columns) = (Vec::from_iter(rows), Vec::from_iter(columns));
        }
    }

    /// The tensor of some fresh sums.
    pub(super) fn of_sums(
        rows: Interner<R>,
        columns: Interner<C>,
        (blocks, usage): (Vec<(L, Block)>, Usage),
    ) -> Self {
        let tensor = Self { rows: Vec::from_iter(rows), columns: Vec::from_iter(columns), blocks };
        if usage.is_worth_trimming() { tensor.keeping(&usage) } else { tensor }
    }

    fn keeping(self, usage: &Usage) -> Self {
        let Self { rows, columns, mut blocks } = self;
        let (rows, row_index) = keep_used(rows, &usage.rows);
        let (columns, column_index) = keep_used(columns, &usage.columns);
        renumber(&mut blocks, &row_index, &column_index);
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

pub(super) fn renumber<L: Label>(blocks: &mut [(L, Block)], rows: &[u32], columns: &[u32]) {
    let is_identity = |indices: &[u32]| indices.iter().copied().eq((0..).take(indices.len()));
    if is_identity(rows) && is_identity(columns) {
        return;
    }
    let blocks = blocks.par_iter_mut().with_min_len(SMALL_TASK);
    blocks.for_each(|(_, block)| block.renumber(rows, columns));
}

/// The used items, and the new index of each.
fn keep_used<T>(items: Vec<T>, used: &[bool]) -> (Vec<T>, Vec<u32>) {
    let (mut kept, mut index) = (Vec::new(), Vec::new());
    for (item, &used) in items.into_iter().zip(used) {
        index.push(kept.len() as u32);
        kept.extend(used.then_some(item));
    }
    (kept, index)
}

impl<L: Label, R: Key, C: Key> FromIterator<(L, R, C, Exact)> for Tensor<L, R, C> {
    /// Sums single entries.
    fn from_iter<I: IntoIterator<Item = (L, R, C, Exact)>>(entries: I) -> Self {
        let (mut rows, mut columns) = (Interner::default(), Interner::default());
        let mut sums = std::collections::BTreeMap::<L, Values>::new();
        for (label, row, column, value) in entries {
            let place = (intern(&mut rows, row), intern(&mut columns, column));
            sums.entry(label).or_default().entry(place).or_default().add(&value);
        }
        let blocks = sums.into_iter().filter_map(|(label, sum)| Some((label, Block::of(sum)?)));
        Self {
            blocks: blocks.collect(),
            rows: Vec::from_iter(rows),
            columns: Vec::from_iter(columns),
        }
        .trimmed()
    }
}
