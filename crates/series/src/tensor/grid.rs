//! The dense accumulator in which one block is summed.

use dashu_base::BitTest;

use super::block::Block;
use super::word::Word;
use crate::rational::Natural;

/// A row that has no line in the grid yet.
const ABSENT: u32 = u32::MAX;

/// A shorter denominator is left as it is: cancelling would cost more than it saves.
const SHORT_DENOMINATOR_BITS: usize = 40;

/// One dense line of cells for each row touched. A thread reuses it from block to block.
pub(super) struct Grid<W> {
    width: usize,
    /// For each row, its place in `touched`, or [`ABSENT`].
    line_of_row: Vec<u32>,
    touched: Vec<u32>,
    /// `width` cells for each touched row. All others are zero.
    cells: Vec<W>,
    /// A bit for each of those cells that has been added to. Few in a line are.
    marks: Vec<u64>,
    places: Vec<(u32, u32)>,
    values: Vec<W>,
}

/// One line of a [`Grid`].
pub(super) struct Cells<'a, W> {
    cells: &'a mut [W],
    marks: &'a mut [u64],
}

impl<W: Word> Cells<'_, W> {
    #[inline]
    pub(super) fn add(&mut self, column: u32, value: &W) {
        self.cells[column as usize].add(value);
        self.marks[(column / u64::BITS) as usize] |= 1 << (column % u64::BITS);
    }
}

impl<W: Word> Grid<W> {
    pub(super) fn new(height: usize, width: usize) -> Self {
        Self {
            width,
            line_of_row: vec![ABSENT; height],
            touched: Vec::new(),
            cells: Vec::new(),
            marks: Vec::new(),
            places: Vec::new(),
            values: Vec::new(),
        }
    }

    /// How many words hold the marks of a line.
    fn words(&self) -> usize {
        self.width.div_ceil(u64::BITS as usize)
    }

    #[inline(always)]
    pub(super) fn line(&mut self, row: u32) -> Cells<'_, W> {
        let line = match self.line_of_row[row as usize] {
            ABSENT => self.open(row),
            line => line as usize,
        };
        let words = self.words();
        Cells {
            cells: &mut self.cells[line * self.width..][..self.width],
            marks: &mut self.marks[line * words..][..words],
        }
    }

    /// Gives a row the next line.
    fn open(&mut self, row: u32) -> usize {
        let line = self.touched.len();
        self.line_of_row[row as usize] = line as u32;
        self.touched.push(row);
        if self.cells.len() <= line * self.width {
            self.cells.resize((line + 1) * self.width, W::default());
            self.marks.resize((line + 1) * self.words(), 0);
        }
        line
    }

    /// Empties the grid into a block, unless everything has cancelled.
    pub(super) fn take(&mut self, mut denominator: Natural) -> Option<Block> {
        self.places.clear();
        self.values.clear();
        let words = self.words();
        for (line, row) in self.touched.drain(..).enumerate() {
            self.line_of_row[row as usize] = ABSENT;
            let cells = &mut self.cells[line * self.width..][..self.width];
            for (marks, first) in self.marks[line * words..][..words]
                .iter_mut()
                .zip((0..).step_by(u64::BITS as usize))
            {
                while *marks != 0 {
                    let column = first + marks.trailing_zeros();
                    *marks &= *marks - 1;
                    let value = std::mem::take(&mut cells[column as usize]);
                    if !value.is_zero() {
                        self.places.push((row, column));
                        self.values.push(value);
                    }
                }
            }
        }
        if denominator.bit_len() > SHORT_DENOMINATOR_BITS {
            W::cancel(&mut self.values, &mut denominator);
        }
        Block::new(&self.places, &self.values, denominator)
    }
}
