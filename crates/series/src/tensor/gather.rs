//! Sums many contributions, one label at a time.
//!
//! All that falls on one label is brought to a common denominator and added up in one small dense
//! grid. Labels are independent, so threads share nothing, and the result cannot depend on them.

use std::hash::BuildHasher;

use dashu_base::BitTest;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::block::{Block, carry_bits, common_multiple};
use super::grid::Grid;
use super::word::{Fixed, Word};
use super::{Key, Stopped, Watch};
use crate::{Integer, Natural};

/// Fewer blocks than this are not worth handing to another thread for light work.
pub(super) const SMALL_TASK: usize = 64;

pub(super) fn hash<L: Key>(label: &L) -> u64 {
    foldhash::quality::FixedState::default().hash_one(label)
}

/// How to add up contributions of one sort.
pub(super) trait Summation: Sync {
    /// Says which blocks one contribution is made from.
    type Part: Sync;
    /// Buffers that a thread reuses.
    type Buffers<W: Word>: Default + Send;

    /// The contribution is `numerator/denominator` times a matrix of integers, whose absolute
    /// values add up to less than `2^bits`.
    fn measure(&self, part: &Self::Part) -> Measure;

    /// Adds `scale` times that matrix.
    fn add<W: Word>(
        &self,
        part: &Self::Part,
        scale: &Integer,
        grid: &mut Grid<W>,
        buffers: &mut Self::Buffers<W>,
        watch: &dyn Watch,
    ) -> Result<(), Stopped>;
}

pub(super) struct Measure {
    pub(super) numerator: Integer,
    pub(super) denominator: Natural,
    pub(super) bits: usize,
}

type Lane<S, W> = Option<(Grid<W>, <S as Summation>::Buffers<W>)>;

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
    pub(super) watch: &'a dyn Watch,
}

impl<S: Summation> Gathering<'_, S> {
    /// The nonzero sum for each label.
    pub(super) fn sum<L: Key>(
        &self,
        parts: &[Vec<(L, S::Part)>],
    ) -> Result<Vec<(L, Block)>, Stopped> {
        let hashed =
            parts.par_iter().flat_map_iter(|parts| parts.iter().map(|part| (hash(&part.0), part)));
        let mut hashed: Vec<(u64, &(L, S::Part))> = hashed.collect();
        hashed.par_sort_unstable_by_key(|&(hash, _)| hash);
        let runs: Vec<_> = hashed.chunk_by_mut(|a, b| a.0 == b.0).collect();
        // Enough tasks to even out blocks of very different sizes, few enough to reuse the grids.
        let most_in_a_task = runs.len().div_ceil(16 * rayon::current_num_threads()).max(1);
        let start = || {
            Ok((Lanes { two: None, three: None, four: None, eight: None, any: None }, Vec::new()))
        };
        let tasks = runs.into_par_iter().with_max_len(most_in_a_task).fold(start, |task, run| {
            let (mut lanes, mut blocks) = task?;
            // Different labels may share a hash.
            let is_mixed = run[1..].iter().any(|other| other.1.0 != run[0].1.0);
            if is_mixed {
                run.sort_unstable_by(|a, b| a.1.0.cmp(&b.1.0));
            }
            for group in run.chunk_by(|a, b| !is_mixed || a.1.0 == b.1.0) {
                let block = self.sum_group(&mut lanes, group.iter().map(|(_, part)| &part.1))?;
                blocks.extend(block.map(|block| (group[0].1.0.clone(), block)));
            }
            Ok((lanes, blocks))
        });
        let tasks: Vec<Vec<(L, Block)>> =
            tasks.map(|task| Ok(task?.1)).collect::<Result<_, _>>()?;
        let mut blocks = Vec::with_capacity(tasks.iter().map(Vec::len).sum());
        tasks.into_iter().for_each(|task| blocks.extend(task));
        Ok(blocks)
    }

    fn sum_group<'p>(
        &self,
        lanes: &mut Lanes<S>,
        parts: impl Iterator<Item = &'p S::Part>,
    ) -> Result<Option<Block>, Stopped>
    where
        S::Part: 'p,
    {
        self.watch.admit(0)?;
        let mut parts: SmallVec<[(&S::Part, Measure); 16]> =
            parts.map(|part| (part, self.summation.measure(part))).collect();
        let denominator = common_multiple(parts.iter().map(|(_, measure)| &measure.denominator));
        let mut bits = 0;
        for (_, measure) in &mut parts {
            if measure.denominator != denominator {
                measure.numerator *= &denominator / &measure.denominator;
            }
            bits = bits.max(measure.bits + measure.numerator.bit_len());
        }
        match bits + carry_bits(parts.len()) {
            bits if bits <= Fixed::<2>::BITS => self.sum_in(&mut lanes.two, &parts, denominator),
            bits if bits <= Fixed::<3>::BITS => self.sum_in(&mut lanes.three, &parts, denominator),
            bits if bits <= Fixed::<4>::BITS => self.sum_in(&mut lanes.four, &parts, denominator),
            bits if bits <= Fixed::<8>::BITS => self.sum_in(&mut lanes.eight, &parts, denominator),
            _ => self.sum_in(&mut lanes.any, &parts, denominator),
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
            self.summation.add(part, &measure.numerator, grid, buffers, self.watch)?;
        }
        Ok(grid.take(denominator))
    }
}
