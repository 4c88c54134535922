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
    places: Vec<(u32, u32)>,
    values: Vec<W>,
}

impl<W: Word> Grid<W> {
    pub(super) fn new(height: usize, width: usize) -> Self {
        Self {
            width,
            line_of_row: vec![ABSENT; height],
            touched: Vec::new(),
            cells: Vec::new(),
            places: Vec::new(),
            values: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn line(&mut self, row: u32) -> &mut [W] {
        let line = &mut self.line_of_row[row as usize];
        if *line == ABSENT {
            *line = self.touched.len() as u32;
            self.touched.push(row);
            if self.cells.len() < self.touched.len() * self.width {
                self.cells.resize(self.touched.len() * self.width, W::default());
            }
        }
        &mut self.cells[*line as usize * self.width..][..self.width]
    }

    /// Empties the grid into a block, unless everything has cancelled.
    pub(super) fn take(&mut self, mut denominator: Natural) -> Option<Block> {
        self.places.clear();
        self.values.clear();
        for (line, row) in self.touched.drain(..).enumerate() {
            self.line_of_row[row as usize] = ABSENT;
            for (column, cell) in
                self.cells[line * self.width..][..self.width].iter_mut().enumerate()
            {
                if !cell.is_zero() {
                    self.places.push((row, column as u32));
                    self.values.push(std::mem::take(cell));
                }
            }
        }
        if denominator.bit_len() > SHORT_DENOMINATOR_BITS {
            W::cancel(&mut self.values, &mut denominator);
        }
        Block::new(&self.places, &self.values, denominator)
    }
}
