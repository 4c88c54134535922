//! Sums of products of tensors.
//!
//! Cost: one call of `labels` for each pair of blocks, one of `rows` and `columns` for each pair
//! of rows and of columns, and one fixed-width multiplication for each pair of entries. The
//! innermost loop runs along a row of the right factor, so that should have the longer rows.

use std::ptr::from_ref;

use rayon::prelude::*;

use super::block::{Block, Values};
use super::gather::{Gathering, Measure, SMALL_TASK, Summation};
use super::grid::{Cells, Grid};
use super::key::{Interner, Key, Label};
use super::product_table::{ColumnTable, Columns, Product, Targets};
use super::store::Tensor;
use super::word::Word;
use crate::budget::{Budget, Stopped};
use crate::rational::Integer;

const PAIRS_IN_A_TASK: usize = 64 * SMALL_TASK;

/// One pair of blocks of one product.
struct Pair<'a> {
    left: &'a Block,
    right: &'a Block,
    product: u32,
    multiple: i32,
}

/// The tables of each product.
struct Tables<'a> {
    rows: &'a [Targets],
    columns: &'a [ColumnTable],
}

/// A block's entries as words: each line's row and end, and each entry's column and value.
#[derive(Default)]
struct Unpacked<W> {
    lines: Vec<(u32, usize)>,
    entries: Vec<(u32, W)>,
}

impl<W: Word> Unpacked<W> {
    fn fill(&mut self, block: &Block, scale: Option<&Integer>) {
        // Where a line ends is hard to predict, so this does not branch on it.
        let (mut line, mut row) = (0, block.entries()[0].row);
        self.lines.resize(block.entries().len(), (0, 0));
        for (index, entry) in block.entries().iter().enumerate() {
            line += usize::from(std::mem::replace(&mut row, entry.row) != entry.row);
            self.lines[line] = (row, index + 1);
        }
        self.lines.truncate(line + 1);
        self.entries.clear();
        self.entries.extend(block.numerators().map(|(entry, value)| (entry.column, value)));
        if let Some(scale) = scale.filter(|scale| !scale.is_one()).map(W::from_integer) {
            self.entries.iter_mut().for_each(|(_, value)| *value = value.times(&scale));
        }
    }

    fn iter(&self) -> impl Iterator<Item = (u32, &[(u32, W)])> {
        let mut start = 0;
        self.lines
            .iter()
            .map(move |&(row, end)| (row, &self.entries[std::mem::replace(&mut start, end)..end]))
    }
}

impl<'a> Summation for Tables<'a> {
    type Part = Pair<'a>;
    type Buffers<W: Word> = (Unpacked<W>, Unpacked<W>);

    fn add_exact(
        &self,
        pair: &Pair<'a>,
        sums: &mut Values,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let (rows, columns) =
            (&self.rows[pair.product as usize], &self.columns[pair.product as usize]);
        let right: Vec<_> = pair.right.values().collect();
        for (left, a) in pair.left.values() {
            let (a, column_targets) = (a * &columns.weight, columns.pairs.line(left.column));
            for (right, b) in &right {
                budget.check()?;
                for &(row, row_multiple) in rows.line(left.row)(right.row) {
                    for &(column, multiple) in column_targets(right.column) {
                        let multiple = Integer::from(multiple) * row_multiple * pair.multiple;
                        sums.entry((row, column))
                            .or_default()
                            .add_product(&a.scaled(&multiple.into(), 0), b);
                    }
                }
            }
        }
        Ok(())
    }

    fn measure(&self, pair: &Pair<'a>) -> Option<Measure> {
        let (rows, columns) =
            (&self.rows[pair.product as usize], &self.columns[pair.product as usize]);
        let is_rational = pair.left.is_rational() && pair.right.is_rational();
        let weight = columns.weight.as_rational().filter(|_| is_rational)?;
        Some(Measure {
            numerator: weight.numerator() * pair.multiple,
            denominator: pair.left.denominator() * pair.right.denominator() * weight.denominator(),
            bits: pair.left.norm_bits()
                + pair.right.norm_bits()
                + rows.bits()
                + columns.pairs.bits(),
        })
    }

    fn add<W: Word>(
        &self,
        pair: &Pair<'a>,
        scale: &Integer,
        grid: &mut Grid<W>,
        (left, right): &mut Self::Buffers<W>,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let (rows, columns) =
            (&self.rows[pair.product as usize], &self.columns[pair.product as usize]);
        let scales_left = pair.left.entries().len() < pair.right.entries().len();
        left.fill(pair.left, scales_left.then_some(scale));
        right.fill(pair.right, (!scales_left).then_some(scale));
        for (left_row, left_line) in left.iter() {
            budget.check()?;
            let row_targets = rows.line(left_row);
            for (right_row, right_line) in right.iter() {
                for &(row, multiple) in row_targets(right_row) {
                    add_lines(
                        &mut grid.line(row),
                        [left_line, right_line],
                        multiple,
                        &columns.pairs,
                    );
                }
            }
        }
        Ok(())
    }
}

/// Adds a multiple of the product of two lines.
#[inline]
fn add_lines<W: Word>(
    cells: &mut Cells<'_, W>,
    [left, right]: [&[(u32, W)]; 2],
    multiple: i32,
    columns: &Targets,
) {
    for (left_column, a) in left {
        let (a, targets) = (
            if multiple == 1 { a.clone() } else { a.multiple(multiple) },
            columns.line(*left_column),
        );
        for (right_column, b) in right {
            match *targets(*right_column) {
                [] => {}
                [(column, 1)] => cells.add(column, &a.times(b)),
                ref targets => {
                    let product = a.times(b);
                    targets.iter().for_each(|&(column, multiple)| {
                        cells.add(column, &product.multiple(multiple))
                    });
                }
            }
        }
    }
}

/// The outlines of each factor's labels. Many products share a factor, and its labels lie scattered
/// in memory, so they are read once.
struct Outlines<'a, L: Label, R, C> {
    /// Sorted by address.
    factors: Vec<&'a Tensor<L, R, C>>,
    outlines: Vec<Vec<L::Outline>>,
}

impl<'a, L: Label, R: Key, C: Key> Outlines<'a, L, R, C> {
    fn new(products: &[Product<'a, L, R, C>]) -> Self {
        let mut factors = Vec::from_iter(products.iter().flat_map(|own| [own.left, own.right]));
        factors.sort_unstable_by_key(|&factor| from_ref(factor));
        factors.dedup_by_key(|factor| from_ref(*factor));
        let outlines = factors.iter().map(|factor| {
            let blocks = factor.blocks.par_iter().with_min_len(PAIRS_IN_A_TASK);
            blocks.map(|(label, _)| label.outline()).collect()
        });
        Self { outlines: outlines.collect(), factors }
    }

    fn of(&self, factor: &Tensor<L, R, C>) -> &[L::Outline] {
        &self.outlines[self.factors.partition_point(|&own| from_ref(own) < from_ref(factor))]
    }
}

/// The pairs of blocks that have a product, each with its label.
fn pairs<'a, L: Label, R: Key, C: Key>(
    index: usize,
    product: &Product<'a, L, R, C>,
    outlines: &Outlines<'_, L, R, C>,
    columns: &ColumnTable,
    budget: &Budget,
) -> Result<Vec<Vec<(L, Pair<'a>)>>, Stopped> {
    let (left, right) = (product.left, product.right);
    let right_chunk =
        right.blocks.len().clamp(1, PAIRS_IN_A_TASK / left.blocks.len().clamp(1, SMALL_TASK));
    let chunks = |factor: &'a Tensor<L, R, C>, size: usize| {
        factor.blocks.par_chunks(size).zip(outlines.of(factor).par_chunks(size))
    };
    let tasks = chunks(left, PAIRS_IN_A_TASK / right_chunk)
        .flat_map(|lefts| chunks(right, right_chunk).map(move |rights| (lefts, rights)));
    let tasks = tasks.map(|((lefts, left_outlines), (rights, right_outlines))| {
        budget.check()?;
        let mut pairs = Vec::new();
        for ((a, left), own) in lefts.iter().zip(left_outlines) {
            let admitted =
                rights.iter().zip(right_outlines).filter(|(_, other)| (product.admits)(own, other));
            for ((b, right), _) in admitted.filter(|((_, right), _)| columns.reaches(left, right)) {
                if let Some((label, multiple)) = (product.labels)(a, b) {
                    pairs.push((label, Pair { left, right, product: index as u32, multiple }));
                }
            }
        }
        pairs.shrink_to_fit();
        Ok(pairs)
    });
    tasks.collect()
}

impl<L: Label, R: Key, C: Key> Tensor<L, R, C> {
    /// The wanted columns of the sum of some products.
    pub fn sum_of_products(
        products: &[Product<'_, L, R, C>],
        is_wanted: &dyn Fn(&C) -> bool,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let mut columns =
            Columns { kept: Interner::default(), refused: Interner::default(), is_wanted };
        let column_tables =
            products.iter().map(|product| ColumnTable::new(product, &mut columns, budget));
        let mut column_tables: Vec<ColumnTable> = column_tables.collect::<Result<_, _>>()?;
        let outlines = Outlines::new(products);
        let pairs = products.par_iter().zip(&column_tables).enumerate();
        let pairs = pairs.map(|(index, (product, columns))| {
            self::pairs(index, product, &outlines, columns, budget)
        });
        let pairs: Vec<Vec<Vec<(L, Pair<'_>)>>> = pairs.collect::<Result<_, _>>()?;
        drop(outlines);
        let mut rows = Interner::default();
        let row_tables = products.iter().zip(&pairs).zip(&mut column_tables).map(
            |((product, pairs), columns)| match pairs.iter().all(Vec::is_empty) {
                true => Ok(Targets::new(0)),
                false => Targets::of_rows(product, &mut rows, &mut columns.weight, budget),
            },
        );
        let row_tables: Vec<Targets> = row_tables.collect::<Result<_, _>>()?;
        let summation = &Tables { rows: &row_tables, columns: &column_tables };
        let gathering =
            Gathering { summation, height: rows.len(), width: columns.kept.len(), budget };
        let blocks = gathering.sum(&pairs.into_iter().flatten().collect::<Vec<_>>())?;
        Ok(Self::of_sums(rows, columns.kept, blocks))
    }
}
