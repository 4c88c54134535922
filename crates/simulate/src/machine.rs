//! Runs sums of products over many elements and paths at once.
//!
//! Memory is a table. A row holds one quantity in each element, and within an element on each
//! path, so an instruction does the same to a run of neighbouring numbers, in vector registers.
//! Each row has a margin at both ends, into which the far end of the grid is wrapped. No number's
//! arithmetic depends on the others beside it, so a path is the same in any company.

use std::ops::Range;

use multiversion::multiversion;

use crate::functions::Map;

/// An instruction works on so many numbers at a time: eight registers of four.
const WIDE: usize = 32;
/// The same where a row is short.
const NARROW: usize = 8;
/// The numbers in one register.
const REGISTER: usize = 4;
/// On more elements than this, one path fills the registers well enough.
const MOST_ELEMENTS_TO_SHARE: usize = 64;

/// A row, as element `j` sees it in element `j + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Operand {
    pub row: usize,
    pub offset: i32,
}

impl From<usize> for Operand {
    fn from(row: usize) -> Self {
        Self { row, offset: 0 }
    }
}

/// `target = map(Σ weight·operand + Σ operand·operand)`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Instruction {
    pub target: usize,
    pub map: Map,
    pub scaled: Vec<(f64, Operand)>,
    pub pairs: Vec<(Operand, Operand)>,
}

impl Instruction {
    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        let paired = self.pairs.iter().flat_map(|&(left, right)| [left, right]);
        self.scaled.iter().map(|&(_, operand)| operand).chain(paired)
    }
}

/// Instructions, none of which reads at an offset what another of them writes.
pub(crate) type Pass = Vec<Instruction>;

/// A pass with its operands as places in one [`Table`].
pub(crate) struct Code {
    /// The target of each instruction, how many of each sort of term it has, and its map.
    heads: Vec<([u32; 3], Map)>,
    scaled: Vec<(f64, u32)>,
    pairs: Vec<(u32, u32)>,
    /// The copies that fill the margins which it reads: from where, to where, and how many.
    wraps: Vec<[usize; 3]>,
}

/// How many paths are best run together.
pub(crate) fn paths_at_once(elements: usize) -> usize {
    if elements > MOST_ELEMENTS_TO_SHARE { 1 } else { (WIDE / elements).max(REGISTER) }
}

pub(crate) struct Table {
    numbers: Vec<f64>,
    elements: usize,
    paths: usize,
    /// Where element 0 of row 0 is.
    origin: usize,
    stride: usize,
    width: usize,
}

impl Table {
    /// All zero, with margins of `reach` elements.
    pub fn new(rows: usize, elements: usize, reach: usize, paths: usize) -> Self {
        let width = match elements * paths {
            1 => 1,
            length if length <= 2 * NARROW => NARROW,
            _ => WIDE,
        };
        let margin = (reach * paths).next_multiple_of(REGISTER);
        let stride = (elements * paths).next_multiple_of(width) + 2 * margin;
        let numbers = vec![0.0; rows * stride + NARROW];
        // A load that straddles two cache lines costs double.
        let aligned = numbers.as_ptr().align_offset(NARROW * size_of::<f64>()) % NARROW;
        Self { numbers, elements, paths, origin: aligned + margin, stride, width }
    }

    fn place(&self, Operand { row, offset }: Operand) -> usize {
        let start = self.origin + row * self.stride;
        start.wrapping_add_signed(offset as isize * self.paths as isize)
    }

    fn span(&self, row: usize) -> Range<usize> {
        let start = self.place(row.into());
        start..start + self.elements * self.paths
    }

    /// One row, by element and then by path.
    pub fn row(&self, row: usize) -> &[f64] {
        &self.numbers[self.span(row)]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        let span = self.span(row);
        &mut self.numbers[span]
    }

    /// One path's part of a row.
    pub fn on_path(&self, row: usize, path: usize) -> impl Iterator<Item = f64> {
        self.row(row)[path..].iter().copied().step_by(self.paths)
    }

    /// Lays a pass out for this table. It will wrap the rows that are `changing` before it runs,
    /// and takes the others to be wrapped already.
    pub fn load(&self, pass: &[Instruction], changing: impl Fn(usize) -> bool) -> Code {
        let narrow = |number: usize| u32::try_from(number).expect("the size of a run is bounded");
        let place = |operand| narrow(self.place(operand));
        let head = |each: &Instruction| {
            (
                [place(each.target.into()), narrow(each.scaled.len()), narrow(each.pairs.len())],
                each.map,
            )
        };
        let read = pass.iter().flat_map(Instruction::operands);
        Code {
            heads: pass.iter().map(head).collect(),
            scaled: pass.iter().flat_map(|i| &i.scaled).map(|&(w, at)| (w, place(at))).collect(),
            pairs: pass.iter().flat_map(|i| &i.pairs).map(|&(a, b)| (place(a), place(b))).collect(),
            wraps: self.wraps(read.filter(|operand| changing(operand.row))),
        }
    }

    fn wraps(&self, read: impl Iterator<Item = Operand>) -> Vec<[usize; 3]> {
        let elements = self.elements as i32;
        let beyond = |Operand { row, offset }| {
            (offset..0)
                .chain(elements..elements + offset)
                .map(move |offset| Operand { row, offset })
        };
        let needed: std::collections::BTreeSet<_> = read.flat_map(beyond).collect();
        let copy = |to: Operand| {
            let from = Operand { offset: to.offset.rem_euclid(elements), ..to };
            [self.place(from), self.place(to), self.paths]
        };
        needed.into_iter().map(copy).collect()
    }

    /// Makes a code that only wraps the rows which these passes read and `changing` picks.
    pub fn load_wraps<'a>(
        &self,
        passes: impl IntoIterator<Item = &'a Pass>,
        changing: impl Fn(usize) -> bool,
    ) -> Code {
        let read = passes.into_iter().flatten().flat_map(Instruction::operands);
        let wraps = self.wraps(read.filter(|operand| changing(operand.row)));
        Code { wraps, ..self.load(&[], changing) }
    }

    pub fn run(&mut self, code: &Code) {
        let (numbers, length) = (&mut self.numbers, self.elements * self.paths);
        match self.width {
            WIDE => execute::<WIDE>(code, numbers, length),
            NARROW => execute::<NARROW>(code, numbers, length),
            _ => execute::<1>(code, numbers, length),
        }
    }
}

/// Multiplications and additions are never fused, so every processor gives the same numbers.
#[multiversion(targets("x86_64+avx2"))]
fn execute<const N: usize>(code: &Code, numbers: &mut [f64], length: usize) {
    for &[from, to, count] in &code.wraps {
        match count {
            REGISTER => numbers.copy_within(from..from + REGISTER, to),
            _ => numbers.copy_within(from..from + count, to),
        }
    }
    for start in (0..length).step_by(N) {
        let numbers = &mut numbers[start..];
        let (mut scaled, mut pairs) = (&code.scaled[..], &code.pairs[..]);
        for &([target, scaled_count, pair_count], map) in &code.heads {
            let at = |place: u32| &numbers[place as usize..place as usize + N];
            let mut sum = [0.0; N];
            for &(weight, place) in scaled.split_off(..scaled_count as usize).unwrap_or_default() {
                let operand = at(place);
                for lane in 0..N {
                    sum[lane] += weight * operand[lane];
                }
            }
            for &(left, right) in pairs.split_off(..pair_count as usize).unwrap_or_default() {
                let (left, right) = (at(left), at(right));
                for lane in 0..N {
                    sum[lane] += left[lane] * right[lane];
                }
            }
            let target = &mut numbers[target as usize..target as usize + N];
            target.copy_from_slice(&sum);
            // Those that a register can take have loops of their own.
            match map {
                Map::Identity => {}
                Map::Reciprocal => target.iter_mut().for_each(|x| *x = Map::Reciprocal.apply(*x)),
                Map::SquareRoot => target.iter_mut().for_each(|x| *x = Map::SquareRoot.apply(*x)),
                _ => target.iter_mut().for_each(|x| *x = map.apply(*x)),
            }
        }
    }
}
