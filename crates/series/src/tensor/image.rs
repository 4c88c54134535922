//! Sums of linear images of tensors.
//!
//! Cost: one call of each rule for each key, and one fixed-width multiplication for each entry and
//! each place that it goes to.

use dashu_base::BitTest;
use rayon::prelude::*;

use super::block::{Block, Values, carry_bits};
use super::gather::{Gathering, Measure, SMALL_TASK, Summation};
use super::grid::Grid;
use super::key::{Interner, Key, Label, intern};
use super::store::Tensor;
use super::word::Word;
use crate::budget::{Budget, Stopped};
use crate::exact::Exact;
use crate::rational::{Integer, Natural, Rational, common_multiple, numerator_over};

/// A rule that takes one key.
type Rule<'a, K, Out> = Box<dyn Fn(&K) -> Out + Send + Sync + 'a>;

/// A tensor under a linear map that treats each sort of key on its own.
pub struct Image<'a, L, R, C> {
    source: &'a Tensor<L, R, C>,
    labels: Rule<'a, L, Vec<(L, Exact)>>,
    rows: Rule<'a, R, R>,
    columns: Option<Rule<'a, C, Vec<(C, Exact)>>>,
}

impl<'a, L: Label, R: Key, C: Key> Image<'a, L, R, C> {
    /// The tensor itself.
    pub fn of(source: &'a Tensor<L, R, C>) -> Self {
        let labels = Box::new(|label: &L| vec![(label.clone(), Exact::ONE)]);
        Self { source, labels, rows: Box::new(R::clone), columns: None }
    }

    /// Sets the sum that each label becomes.
    pub fn labels(self, rule: impl Fn(&L) -> Vec<(L, Exact)> + Send + Sync + 'a) -> Self {
        Self { labels: Box::new(rule), ..self }
    }

    /// Sets the row that each row becomes.
    pub fn rows(self, rule: impl Fn(&R) -> R + Send + Sync + 'a) -> Self {
        Self { rows: Box::new(rule), ..self }
    }

    /// Sets the sum that each column becomes.
    pub fn columns(self, rule: impl Fn(&C) -> Vec<(C, Exact)> + Send + Sync + 'a) -> Self {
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
    /// Every column's sum has the same denominator.
    Even(Vec<ColumnSum>),
    /// A denominator for them all would be too long, so each block finds one for its own columns.
    Uneven(Vec<ColumnSum>),
    /// Some weight is not rational.
    General(Vec<Vec<(u32, Exact)>>),
}

/// The longest denominator that all the columns of a table may share.
const EVEN_DENOMINATOR_BITS: usize = 100;

/// What one column becomes.
struct ColumnSum {
    targets: Vec<(u32, Integer)>,
    denominator: Natural,
    /// The absolute values of the numerators add up to less than `2^bits`.
    bits: usize,
}

impl Columns {
    fn new<C: Key>(sums: Vec<Vec<(C, Exact)>>, columns: &mut Interner<C>) -> Self {
        let rational = |sum: &Vec<(C, Exact)>| -> Option<Vec<(C, Rational)>> {
            sum.iter()
                .map(|(column, weight)| Some((column.clone(), weight.as_rational()?.clone())))
                .collect()
        };
        let Some(sums) = sums.iter().map(rational).collect::<Option<Vec<_>>>() else {
            let numbered = |sum: Vec<(C, Exact)>| {
                sum.into_iter().map(|(c, q)| (intern(columns, c), q)).collect()
            };
            return Self::General(sums.into_iter().map(numbered).collect());
        };
        let own =
            |sum: &Vec<(C, Rational)>| common_multiple(sum.iter().map(|(_, q)| q.denominator()));
        let own: Vec<Natural> = sums.iter().map(own).collect();
        let even = own.iter().try_fold(Natural::ONE, |even, own| {
            Some(common_multiple([&even, own]))
                .filter(|even| even.bit_len() <= EVEN_DENOMINATOR_BITS)
        });
        let sums = sums.into_iter().zip(own).map(|(sum, own)| {
            let denominator = even.clone().unwrap_or(own);
            let targets = sum
                .into_iter()
                .map(|(column, q)| (intern(columns, column), numerator_over(&q, &denominator)));
            let targets: Vec<(u32, Integer)> = targets.collect();
            let bits = targets.iter().map(|target| target.1.bit_len()).max().unwrap_or(0)
                + carry_bits(targets.len());
            ColumnSum { targets, denominator, bits }
        });
        let mut sums: Vec<ColumnSum> = sums.collect();
        if even.is_none() {
            return Self::Uneven(sums);
        }
        let bits = sums.iter().map(|sum| sum.bits).max().unwrap_or(0);
        sums.iter_mut().for_each(|sum| sum.bits = bits);
        Self::Even(sums)
    }

    /// Whether anything of `block` survives.
    fn reach(&self, block: &Block) -> bool {
        match self {
            Self::Renumbered(_) => true,
            Self::Even(sums) | Self::Uneven(sums) => used(sums, block).next().is_some(),
            Self::General(sums) => {
                block.entries().iter().any(|own| !sums[own.column as usize].is_empty())
            }
        }
    }

    /// What one column becomes.
    fn targets(&self, column: usize) -> Vec<(u32, Exact)> {
        match self {
            Self::Renumbered(targets) => vec![(targets[column], Exact::ONE)],
            Self::General(sums) => sums[column].clone(),
            Self::Even(sums) | Self::Uneven(sums) => {
                let ColumnSum { targets, denominator, .. } = &sums[column];
                let weight =
                    |above: &Integer| Rational::from_parts(above.clone(), denominator.clone());
                targets.iter().map(|(target, above)| (*target, weight(above).into())).collect()
            }
        }
    }
}

/// The sum that each entry of a block becomes, unless it vanishes.
fn used<'a>(sums: &'a [ColumnSum], block: &Block) -> impl Iterator<Item = &'a ColumnSum> {
    block
        .entries()
        .iter()
        .map(|entry| &sums[entry.column as usize])
        .filter(|sum| !sum.targets.is_empty())
}

/// The least denominator for all that a block becomes.
fn uneven_denominator(sums: &[ColumnSum], block: &Block) -> Natural {
    common_multiple(used(sums, block).map(|sum| &sum.denominator))
}

/// One block on its way to one label.
struct Share<'a> {
    tables: &'a Tables,
    block: &'a Block,
    weight: Exact,
}

struct Images<'a>(std::marker::PhantomData<Share<'a>>);

impl<'a> Summation for Images<'a> {
    type Part = Share<'a>;
    type Buffers<W: Word> = ();

    fn add_exact(
        &self,
        share: &Share<'a>,
        sums: &mut Values,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        for (entry, value) in share.block.values() {
            budget.check()?;
            let row = share.tables.rows[entry.row as usize];
            for (column, weight) in share.tables.columns.targets(entry.column as usize) {
                sums.entry((row, column))
                    .or_default()
                    .add_product(&value, &(weight * &share.weight));
            }
        }
        Ok(())
    }

    fn measure(&self, share: &Share<'a>) -> Option<Measure> {
        let weight = share.weight.as_rational().filter(|_| share.block.is_rational())?;
        let (mut denominator, mut bits) =
            (share.block.denominator() * weight.denominator(), share.block.norm_bits());
        match &share.tables.columns {
            Columns::General(_) => return None,
            Columns::Renumbered(_) => {}
            Columns::Even(sums) => {
                denominator *= &sums[0].denominator;
                bits += sums[0].bits;
            }
            Columns::Uneven(sums) => {
                let own = uneven_denominator(sums, share.block);
                let scaled =
                    |sum: &ColumnSum| sum.bits + 1 + own.bit_len() - sum.denominator.bit_len();
                bits += used(sums, share.block).map(scaled).max().unwrap_or(0);
                denominator *= own;
            }
        }
        Some(Measure { numerator: weight.numerator().clone(), denominator, bits })
    }

    fn add<W: Word>(
        &self,
        share: &Share<'a>,
        scale: &Integer,
        grid: &mut Grid<W>,
        (): &mut (),
        _: &Budget,
    ) -> Result<(), Stopped> {
        let (Share { tables, block, .. }, scale) = (share, W::from_integer(scale));
        // Lines are short and uneven, so one loop over the entries is the easier to predict.
        let entries = block.numerators::<W>().map(|(entry, value)| {
            (tables.rows[entry.row as usize], entry.column as usize, value.times(&scale))
        });
        let (sums, uneven) = match &tables.columns {
            Columns::Renumbered(targets) => {
                entries.for_each(|(row, column, own)| grid.line(row).add(targets[column], &own));
                return Ok(());
            }
            Columns::Even(sums) => (sums, None),
            Columns::Uneven(sums) => (sums, Some(uneven_denominator(sums, block))),
            Columns::General(_) => unreachable!("such an image has no measure"),
        };
        for (row, column, mut value) in entries {
            let ColumnSum { targets, denominator, .. } = &sums[column];
            if targets.is_empty() {
                continue;
            }
            if let Some(common) = &uneven {
                value = value.times(&W::from_integer(&(common / denominator).into()));
            }
            let mut cells = grid.line(row);
            for (target, numerator) in targets {
                cells.add(*target, &value.times(&W::from_integer(numerator)));
            }
        }
        Ok(())
    }
}

impl<L: Label, R: Key, C: Key> Tensor<L, R, C> {
    /// The sum of some images.
    pub fn sum_of_images<'a>(
        images: impl IntoIterator<Item = Image<'a, L, R, C>>,
        budget: &Budget,
    ) -> Result<Self, Stopped>
    where
        Self: 'a,
    {
        let images: Vec<_> = images.into_iter().filter(|image| !image.source.is_zero()).collect();
        let sums = images.par_iter().map(|image| {
            budget.check()?;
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
                budget.check()?;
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
            Gathering { summation: &summation, height: rows.len(), width: columns.len(), budget }
                .sum(&shares)?;
        Ok(Self::of_sums(rows, columns, blocks))
    }
}
