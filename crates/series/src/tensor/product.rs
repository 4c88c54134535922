//! Sums of products of tensors.
//!
//! Cost: one call of `labels` for each pair of blocks, one of `rows` and `columns` for each pair
//! of rows and of columns, and one fixed-width multiplication for each pair of entries.

use dashu_base::Gcd;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::block::Block;
use super::gather::{Gathering, Measure, SMALL_TASK, Summation};
use super::grid::Grid;
use super::word::Word;
use super::{Interner, Key, Stopped, Tensor, Watch, intern};
use crate::{Integer, Rational};

/// A rule that takes two keys.
type Rule<'a, K, Out> = Box<dyn Fn(&K, &K) -> Out + Send + Sync + 'a>;

/// A bilinear product of two tensors, given by its rule on each sort of key. Each rule gives keys
/// with whole multiples.
pub struct Product<'a, L, R, C> {
    /// The first factor.
    pub left: &'a Tensor<L, R, C>,
    /// The second factor.
    pub right: &'a Tensor<L, R, C>,
    /// A factor of the whole.
    pub weight: Rational,
    /// The product of two labels, unless it is zero.
    pub labels: Rule<'a, L, Option<(L, i32)>>,
    /// The product of two rows, unless it is zero.
    pub rows: Rule<'a, R, Option<(R, i32)>>,
    /// The product of two columns.
    pub columns: Rule<'a, C, SmallVec<[(C, i32); 2]>>,
}

/// An index into the result's rows or columns, and a multiple.
type Target = (u32, i32);

/// A [`Product`]'s rules for rows and columns, as tables by left and then right index.
#[derive(Default)]
struct Tables {
    /// A multiple of zero marks a product that vanishes.
    rows: Vec<Target>,
    /// Where each pair's targets start in `columns`, and one more for the end.
    starts: Vec<u32>,
    columns: Vec<Target>,
    /// The product's weight, times what the multiples of the columns had in common.
    weight: Rational,
    /// A bound on the multiples that one pair of entries meets.
    bits: usize,
}

impl Tables {
    fn new<L: Key, R: Key, C: Key>(
        product: &Product<'_, L, R, C>,
        rows: &mut Interner<R>,
        columns: &mut Interner<C>,
        watch: &dyn Watch,
    ) -> Result<Self, Stopped> {
        let (left, right) = (product.left, product.right);
        let mut tables = Self { starts: vec![0], ..Self::default() };
        watch.admit(size_of::<Target>() * left.rows.len() * right.rows.len())?;
        for a in &left.rows {
            watch.admit(0)?;
            let targets = right.rows.iter().map(|b| (product.rows)(a, b));
            tables.rows.extend(
                targets.map(|target| target.map_or((0, 0), |(row, n)| (intern(rows, row), n))),
            );
        }
        let (mut common, mut largest) = (0_u32, 0_u64);
        for a in &left.columns {
            watch.admit(0)?;
            for b in &right.columns {
                let mut total = 0;
                for (column, multiple) in
                    (product.columns)(a, b).into_iter().filter(|target| target.1 != 0)
                {
                    tables.columns.push((intern(columns, column), multiple));
                    if common != 1 {
                        common = common.gcd(multiple.unsigned_abs());
                    }
                    total += u64::from(multiple.unsigned_abs());
                }
                largest = largest.max(total);
                tables.starts.push(u32::try_from(tables.columns.len()).expect("too many columns"));
            }
        }
        let common = common.max(1);
        tables
            .columns
            .iter_mut()
            .for_each(|target| target.1 = (i64::from(target.1) / i64::from(common)) as i32);
        tables.weight = &product.weight * Rational::from(common);
        let largest_row =
            tables.rows.iter().map(|target| target.1.unsigned_abs()).max().unwrap_or(0);
        let largest = u128::from(largest / u64::from(common)) * u128::from(largest_row);
        tables.bits = largest.next_power_of_two().ilog2() as usize;
        Ok(tables)
    }
}

/// One pair of blocks.
struct Pair {
    product: u32,
    left: u32,
    right: u32,
    multiple: i32,
}

struct Products<'a, L, R, C> {
    products: &'a [Product<'a, L, R, C>],
    tables: Vec<Tables>,
}

impl<L: Key, R: Key, C: Key> Products<'_, L, R, C> {
    fn blocks(&self, pair: &Pair) -> (&Block, &Block) {
        let product = &self.products[pair.product as usize];
        (&product.left.blocks[pair.left as usize].1, &product.right.blocks[pair.right as usize].1)
    }
}

/// A block's entries as words: each line's row and end, and each entry's column and value.
#[derive(Default)]
struct Unpacked<W> {
    lines: Vec<(usize, usize)>,
    entries: Vec<(usize, W)>,
}

impl<W: Word> Unpacked<W> {
    fn fill(&mut self, block: &Block, scale: Option<&Integer>) {
        let scale = scale.filter(|scale| !scale.is_one()).map(W::from_integer);
        self.lines.clear();
        self.entries.clear();
        for line in block.lines() {
            self.entries.extend(line.iter().map(|entry| {
                let value = W::from_integer(&entry.numerator);
                (
                    entry.column as usize,
                    scale.as_ref().map(|scale| value.times(scale)).unwrap_or(value),
                )
            }));
            self.lines.push((line[0].row as usize, self.entries.len()));
        }
    }

    fn iter(&self) -> impl Iterator<Item = (usize, &[(usize, W)])> {
        let mut start = 0;
        self.lines
            .iter()
            .map(move |&(row, end)| (row, &self.entries[std::mem::replace(&mut start, end)..end]))
    }
}

impl<L: Key, R: Key, C: Key> Summation for Products<'_, L, R, C> {
    type Part = Pair;
    type Buffers<W: Word> = (Unpacked<W>, Unpacked<W>);

    fn measure(&self, pair: &Pair) -> Measure {
        let (tables, (left, right)) = (&self.tables[pair.product as usize], self.blocks(pair));
        Measure {
            numerator: tables.weight.numerator() * pair.multiple,
            denominator: left.denominator() * right.denominator() * tables.weight.denominator(),
            bits: left.norm_bits() + right.norm_bits() + tables.bits,
        }
    }

    fn add<W: Word>(
        &self,
        pair: &Pair,
        scale: &Integer,
        grid: &mut Grid<W>,
        (left, right): &mut Self::Buffers<W>,
        watch: &dyn Watch,
    ) -> Result<(), Stopped> {
        let tables = &self.tables[pair.product as usize];
        let Tensor { rows, columns, .. } = self.products[pair.product as usize].right;
        let (left_block, right_block) = self.blocks(pair);
        let scale_left = left_block.entries().len() < right_block.entries().len();
        left.fill(left_block, scale_left.then_some(scale));
        right.fill(right_block, (!scale_left).then_some(scale));
        for (left_row, left_line) in left.iter() {
            watch.admit(0)?;
            let targets = &tables.rows[left_row * rows.len()..][..rows.len()];
            for (right_row, right_line) in right.iter() {
                let (row, row_multiple) = targets[right_row];
                if row_multiple == 0 {
                    continue;
                }
                let cells = grid.line(row);
                for (left_column, a) in left_line {
                    let starts = &tables.starts[left_column * columns.len()..][..=columns.len()];
                    for (right_column, b) in right_line {
                        let targets = &tables.columns
                            [starts[*right_column] as usize..starts[right_column + 1] as usize];
                        if targets.is_empty() {
                            continue;
                        }
                        let product = a.times(b);
                        for &(column, multiple) in targets {
                            match i64::from(multiple).wrapping_mul(row_multiple.into()) {
                                1 => cells[column as usize].add(&product),
                                multiple => cells[column as usize].add_multiple(&product, multiple),
                            }
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

/// The pairs of blocks whose labels have a product, with that product.
fn pairs<L: Key, R: Key, C: Key>(
    index: usize,
    product: &Product<'_, L, R, C>,
    watch: &dyn Watch,
) -> Result<Vec<Vec<(L, Pair)>>, Stopped> {
    let (left, right) = (&product.left.blocks, &product.right.blocks);
    let chunk = (SMALL_TASK * SMALL_TASK).div_ceil(right.len().max(1));
    let tasks = left.par_chunks(chunk).enumerate().map(|(task, blocks)| {
        watch.admit(0)?;
        let mut pairs = Vec::new();
        for (i, (a, _)) in (task * chunk..).zip(blocks) {
            for (j, (b, _)) in right.iter().enumerate() {
                if let Some((label, multiple)) = (product.labels)(a, b) {
                    pairs.push((
                        label,
                        Pair { product: index as u32, left: i as u32, right: j as u32, multiple },
                    ));
                }
            }
        }
        Ok(pairs)
    });
    tasks.collect()
}

impl<L: Key, R: Key, C: Key> Tensor<L, R, C> {
    /// The sum of some products.
    pub fn sum_of_products(
        products: &[Product<'_, L, R, C>],
        watch: &dyn Watch,
    ) -> Result<Self, Stopped> {
        let pairs =
            products.par_iter().enumerate().map(|(index, product)| pairs(index, product, watch));
        let pairs: Vec<Vec<Vec<(L, Pair)>>> = pairs.collect::<Result<_, _>>()?;
        let (mut rows, mut columns) = (Interner::default(), Interner::default());
        let tables = products.iter().zip(&pairs).map(|(product, pairs)| {
            match pairs.iter().all(Vec::is_empty) {
                true => Ok(Tables::default()),
                false => Tables::new(product, &mut rows, &mut columns, watch),
            }
        });
        let summation = Products { products, tables: tables.collect::<Result<_, _>>()? };
        let gathering =
            Gathering { summation: &summation, height: rows.len(), width: columns.len(), watch };
        let blocks = gathering.sum(&pairs.into_iter().flatten().collect::<Vec<_>>())?;
        Ok(Self::compact(rows, columns, blocks))
    }
}
