//! Sums of linear images of tensors.
//!
//! Cost: one call of each rule for each key, and one fixed-width multiplication for each entry and
//! each place that it goes to.

use dashu_base::BitTest;
use rayon::prelude::*;

use super::block::{Block, carry_bits, common_multiple, numerator_over};
use super::gather::{Gathering, Measure, SMALL_TASK, Summation};
use super::grid::Grid;
use super::word::Word;
use super::{Interner, Key, Stopped, Tensor, Watch, intern};
use crate::{Integer, Natural, Rational};

/// A rule that takes one key.
type Rule<'a, K, Out> = Box<dyn Fn(&K) -> Out + Send + Sync + 'a>;

/// A tensor under a linear map that treats each sort of key on its own.
pub struct Image<'a, L, R, C> {
    source: &'a Tensor<L, R, C>,
    labels: Rule<'a, L, Vec<(L, Rational)>>,
    rows: Rule<'a, R, R>,
    columns: Option<Rule<'a, C, Vec<(C, Rational)>>>,
}

impl<'a, L: Key, R: Key, C: Key> Image<'a, L, R, C> {
    /// The tensor itself.
    pub fn of(source: &'a Tensor<L, R, C>) -> Self {
        let labels = Box::new(|label: &L| vec![(label.clone(), Rational::ONE)]);
        Self { source, labels, rows: Box::new(R::clone), columns: None }
    }

    /// Sets the sum that each label becomes.
    pub fn labels(self, rule: impl Fn(&L) -> Vec<(L, Rational)> + Send + Sync + 'a) -> Self {
        Self { labels: Box::new(rule), ..self }
    }

    /// Sets the row that each row becomes.
    pub fn rows(self, rule: impl Fn(&R) -> R + Send + Sync + 'a) -> Self {
        Self { rows: Box::new(rule), ..self }
    }

    /// Sets the sum that each column becomes.
    pub fn columns(self, rule: impl Fn(&C) -> Vec<(C, Rational)> + Send + Sync + 'a) -> Self {
        Self { columns: Some(Box::new(rule)), ..self }
    }
}

/// An [`Image`]'s rules for rows and columns, as tables.
struct Tables {
    rows: Vec<u32>,
    columns: Columns,
}

enum Columns {
    Renumbered(Vec<u32>),
    /// Each column's targets, with their numerators.
    Mapped {
        targets: Vec<Vec<(u32, Integer)>>,
        denominator: Natural,
        /// A bound on the sum of one column's numerators.
        bits: usize,
    },
}

impl Columns {
    fn new<C: Key>(sums: Vec<Vec<(C, Rational)>>, columns: &mut Interner<C>) -> Self {
        let denominator = common_multiple(sums.iter().flatten().map(|(_, q)| q.denominator()));
        let mut target = |(column, q): (C, Rational)| {
            (intern(columns, column), numerator_over(&q, &denominator))
        };
        let targets: Vec<Vec<(u32, Integer)>> =
            sums.into_iter().map(|sum| sum.into_iter().map(&mut target).collect()).collect();
        let bits = targets
            .iter()
            .flat_map(|sum| sum.iter().map(|(_, n)| n.bit_len() + carry_bits(sum.len())))
            .max();
        Self::Mapped { targets, denominator, bits: bits.unwrap_or(0) }
    }

    /// Whether anything of `block` survives.
    fn reach(&self, block: &Block) -> bool {
        let Self::Mapped { targets, .. } = self else { return true };
        block.entries().iter().any(|entry| !targets[entry.column as usize].is_empty())
    }
}

/// One block on its way to one label.
struct Share<'a> {
    tables: &'a Tables,
    block: &'a Block,
    weight: Rational,
}

struct Images<'a>(std::marker::PhantomData<Share<'a>>);

impl<'a> Summation for Images<'a> {
    type Part = Share<'a>;
    type Buffers<W: Word> = ();

    fn measure(&self, share: &Share<'a>) -> Measure {
        let mut measure = Measure {
            numerator: share.weight.numerator().clone(),
            denominator: share.block.denominator() * share.weight.denominator(),
            bits: share.block.norm_bits(),
        };
        if let Columns::Mapped { denominator, bits, .. } = &share.tables.columns {
            measure.denominator *= denominator;
            measure.bits += bits;
        }
        measure
    }

    fn add<W: Word>(
        &self,
        share: &Share<'a>,
        scale: &Integer,
        grid: &mut Grid<W>,
        (): &mut (),
        _: &dyn Watch,
    ) -> Result<(), Stopped> {
        let scale = W::from_integer(scale);
        for line in share.block.lines() {
            let cells = grid.line(share.tables.rows[line[0].row as usize]);
            for entry in line {
                let value = || W::from_integer(&entry.numerator).times(&scale);
                match &share.tables.columns {
                    Columns::Renumbered(index) => {
                        cells[index[entry.column as usize] as usize].add(&value())
                    }
                    Columns::Mapped { targets, .. }
                        if targets[entry.column as usize].is_empty() => {}
                    Columns::Mapped { targets, .. } => {
                        let value = value();
                        for (column, numerator) in &targets[entry.column as usize] {
                            cells[*column as usize].add(&value.times(&W::from_integer(numerator)));
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

impl<L: Key, R: Key, C: Key> Tensor<L, R, C> {
    /// The sum of some images.
    pub fn sum_of_images<'a>(
        images: impl IntoIterator<Item = Image<'a, L, R, C>>,
        watch: &dyn Watch,
    ) -> Result<Self, Stopped>
    where
        Self: 'a,
    {
        let images: Vec<_> = images.into_iter().filter(|image| !image.source.is_zero()).collect();
        let sums = images.par_iter().map(|image| {
            watch.admit(0)?;
            Ok(image.columns.as_ref().map(|rule| image.source.columns.iter().map(rule).collect()))
        });
        let sums: Vec<Option<Vec<_>>> = sums.collect::<Result<_, _>>()?;
        let (mut rows, mut columns) = (Interner::default(), Interner::default());
        let tables = images.iter().zip(sums).map(|(image, sums)| Tables {
            rows: image
                .source
                .rows
                .iter()
                .map(|row| intern(&mut rows, (image.rows)(row)))
                .collect(),
            columns: match sums {
                Some(sums) => Columns::new(sums, &mut columns),
                None => Columns::Renumbered(
                    image.source.columns.iter().map(|c| intern(&mut columns, c.clone())).collect(),
                ),
            },
        });
        let tables: Vec<Tables> = tables.collect();
        let shares = images.par_iter().zip(&tables).flat_map(|(image, tables)| {
            image.source.blocks.par_chunks(SMALL_TASK).map(move |blocks| {
                watch.admit(0)?;
                let mut shares = Vec::with_capacity(blocks.len());
                for (label, block) in blocks.iter().filter(|(_, block)| tables.columns.reach(block))
                {
                    let targets = (image.labels)(label).into_iter();
                    shares.extend(
                        targets.map(|(label, weight)| (label, Share { tables, block, weight })),
                    );
                }
                Ok(shares)
            })
        });
        let shares: Vec<Vec<(L, Share<'_>)>> = shares.collect::<Result<_, _>>()?;
        let summation = Images(std::marker::PhantomData);
        let blocks =
            Gathering { summation: &summation, height: rows.len(), width: columns.len(), watch }
                .sum(&shares)?;
        Ok(Self::compact(rows, columns, blocks))
    }
}
