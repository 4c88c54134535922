//! Sums many contributions, one label at a time.
//!
//! All that falls on one label is brought to a common denominator and added up in one small dense
//! grid. Labels are independent, so threads share nothing, and the result cannot depend on them.

use std::hash::BuildHasher;

use dashu_base::BitTest;
use rayon::prelude::*;

use super::block::{Block, Values, carry_bits};
use super::grid::Grid;
use super::key::Label;
use super::usage::Usage;
use super::word::{Fixed, Word};
use crate::budget::{Budget, Stopped};
use crate::rational::{Integer, Natural, common_multiple};

/// Fewer blocks than this are not worth handing to another thread for light work.
pub(super) const SMALL_TASK: usize = 64;

/// A hash whose top bits are the label's family.
pub(super) fn hash<L: Label>(label: &L) -> u64 {
    const FAMILY_BITS: u32 = 20;
    let own = foldhash::quality::FixedState::default().hash_one(label);
    u64::from(label.family()) << (u64::BITS - FAMILY_BITS) | own >> FAMILY_BITS
}

/// How to add up contributions of one sort.
pub(super) trait Summation: Sync {
    /// Says which blocks one contribution is made from.
    type Part: Sync;
    /// Buffers that a thread reuses.
    type Buffers<W: Word>: Default + Send;

    /// The contribution is `numerator/denominator` times a matrix of integers, whose absolute
    /// values add up to less than `2^bits`. There is none if it is not rational.
    fn measure(&self, part: &Self::Part) -> Option<Measure>;

    /// Adds a contribution that has no measure.
    fn add_exact(
        &self,
        part: &Self::Part,
        sums: &mut Values,
        budget: &Budget,
    ) -> Result<(), Stopped>;

    /// Adds `scale` times that matrix.
    fn add<W: Word>(
        &self,
        part: &Self::Part,
        scale: &Integer,
        grid: &mut Grid<W>,
        buffers: &mut Self::Buffers<W>,
        budget: &Budget,
    ) -> Result<(), Stopped>;
}

pub(super) struct Measure {
    pub(super) numerator: Integer,
    pub(super) denominator: Natural,
    pub(super) bits: usize,
}

type Lane<S, W> = Option<(Grid<W>, <S as Summation>::Buffers<W>)>;

/// A contribution with its label, behind that label's hash.
type Hashed<'a, L, S> = (u64, &'a (L, <S as Summation>::Part));

/// One thread's accumulators, each made when its width is first needed.
struct Lanes<S: Summation> {
    two: Lane<S, Fixed<2>>,
    three: Lane<S, Fixed<3>>,
    four: Lane<S, Fixed<4>>,
    eight: Lane<S, Fixed<8>>,
    any: Lane<S, Integer>,
}

/// A sum in progress, whose result has `height` rows and `width` columns.
pub(super) struct Gathering<'a, S> {
    pub(super) summation: &'a S,
    pub(super) height: usize,
    pub(super) width: usize,
    pub(super) budget: &'a Budget,
}

impl<S: Summation> Gathering<'_, S> {
    /// The nonzero sum for each label, and the rows and columns that the sums use.
    pub(super) fn sum<L: Label>(
        &self,
        parts: &[Vec<(L, S::Part)>],
    ) -> Result<(Vec<(L, Block)>, Usage), Stopped> {
        let mut hashed: Vec<Hashed<'_, L, S>> =
            Vec::with_capacity(parts.iter().map(Vec::len).sum());
        self.budget.admit(size_of::<Hashed<'_, L, S>>() * hashed.capacity())?;
        hashed.extend(parts.iter().flatten().map(|part| (0, part)));
        hashed
            .par_iter_mut()
            .with_min_len(SMALL_TASK * SMALL_TASK)
            .for_each(|(key, part)| *key = hash(&part.0));
        hashed.par_sort_unstable_by_key(|&(key, _)| key);
        // Enough tasks to even out blocks of very different sizes, few enough to reuse the grids.
        let task_size = hashed.len().div_ceil(16 * rayon::current_num_threads()).max(SMALL_TASK);
        let (mut tasks, mut rest) = (Vec::new(), hashed.as_mut_slice());
        while !rest.is_empty() {
            let end = (task_size..rest.len())
                .find(|&end| rest[end].0 != rest[end - 1].0)
                .unwrap_or(rest.len());
            tasks.extend(rest.split_off_mut(..end));
        }
        let tasks = tasks.into_par_iter().with_max_len(1).map(|task| self.sum_task(task));
        let tasks: Vec<(Vec<(L, Block)>, Usage)> = tasks.collect::<Result<_, _>>()?;
        let mut blocks = Vec::with_capacity(tasks.iter().map(|task| task.0.len()).sum());
        let mut usage = Usage::new(self.height, self.width);
        for (mut more, used) in tasks {
            blocks.append(&mut more);
            usage.merge(&used);
        }
        Ok((blocks, usage))
    }

    fn sum_task<L: Label>(
        &self,
        task: &mut [Hashed<'_, L, S>],
    ) -> Result<(Vec<(L, Block)>, Usage), Stopped> {
        let mut lanes = Lanes { two: None, three: None, four: None, eight: None, any: None };
        let (mut blocks, mut parts, mut usage) =
            (Vec::new(), Vec::new(), Usage::new(self.height, self.width));
        for run in task.chunk_by_mut(|a, b| a.0 == b.0) {
            // Different labels may share a hash.
            let is_mixed = run[1..].iter().any(|other| other.1.0 != run[0].1.0);
            if is_mixed {
                run.sort_unstable_by(|a, b| a.1.0.cmp(&b.1.0));
            }
            for group in run.chunk_by(|a, b| !is_mixed || a.1.0 == b.1.0) {
                parts.clear();
                let mut sums = Values::new();
                for (_, (_, part)) in group {
                    match self.summation.measure(part) {
                        Some(measure) => parts.push((part, measure)),
                        None => self.summation.add_exact(part, &mut sums, self.budget)?,
                    }
                }
                let rational = self.sum_group(&mut lanes, &mut parts)?;
                if let Some(block) = with_exact(rational, sums)? {
                    usage.mark(&block);
                    blocks.push((group[0].1.0.clone(), block));
                }
            }
        }
        Ok((blocks, usage))
    }

    fn sum_group(
        &self,
        lanes: &mut Lanes<S>,
        parts: &mut [(&S::Part, Measure)],
    ) -> Result<Option<Block>, Stopped> {
        self.budget.check()?;
        if parts.is_empty() {
            return Ok(None);
        }
        let denominator = common_multiple(parts.iter().map(|(_, measure)| &measure.denominator));
        let mut bits = 0;
        for (_, measure) in parts.iter_mut() {
            if measure.denominator != denominator {
                measure.numerator *= &denominator / &measure.denominator;
            }
            bits = bits.max(measure.bits + measure.numerator.bit_len());
        }
        match bits + carry_bits(parts.len()) {
            bits if bits <= Fixed::<2>::BITS => self.sum_in(&mut lanes.two, parts, denominator),
            bits if bits <= Fixed::<3>::BITS => self.sum_in(&mut lanes.three, parts, denominator),
            bits if bits <= Fixed::<4>::BITS => self.sum_in(&mut lanes.four, parts, denominator),
            bits if bits <= Fixed::<8>::BITS => self.sum_in(&mut lanes.eight, parts, denominator),
            _ => self.sum_in(&mut lanes.any, parts, denominator),
        }
    }

    fn sum_in<W: Word>(
        &self,
        lane: &mut Lane<S, W>,
        parts: &[(&S::Part, Measure)],
        denominator: Natural,
    ) -> Result<Option<Block>, Stopped> {
        let (grid, buffers) =
            lane.get_or_insert_with(|| (Grid::new(self.height, self.width), Default::default()));
        for (part, measure) in parts {
            self.summation.add(part, &measure.numerator, grid, buffers, self.budget)?;
        }
        Ok(grid.take(denominator))
    }
}

/// The rational part of a sum together with the rest of it.
fn with_exact(rational: Option<Block>, mut sums: Values) -> Result<Option<Block>, Stopped> {
    if sums.is_empty() {
        return Ok(rational);
    }
    for (entry, value) in rational.iter().flat_map(Block::values) {
        sums.entry((entry.row, entry.column)).or_default().add(&value);
    }
    let block = Block::of(sums);
    if block.iter().all(Block::is_within_size) { Ok(block) } else { Err(Stopped::Swell) }
}
