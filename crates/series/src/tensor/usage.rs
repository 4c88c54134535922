//! Which rows and columns of a tensor have an entry.

use super::block::Block;

pub(super) struct Usage {
    pub(super) rows: Vec<bool>,
    pub(super) columns: Vec<bool>,
    entries: usize,
}

impl Usage {
    pub(super) fn new(height: usize, width: usize) -> Self {
        Self { rows: vec![false; height], columns: vec![false; width], entries: 0 }
    }

    #[inline]
    pub(super) fn mark(&mut self, block: &Block) {
        self.entries += block.entries().len();
        for entry in block.entries() {
            self.rows[entry.row as usize] = true;
            self.columns[entry.column as usize] = true;
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.entries += other.entries;
        let own = self.rows.iter_mut().chain(&mut self.columns);
        own.zip(other.rows.iter().chain(&other.columns)).for_each(|(used, also)| *used |= also);
    }

    /// Whether to drop the unused ones. That costs a pass over the entries, and later saves a
    /// share of each table of pairs of rows or of columns.
    pub(super) fn is_worth_trimming(&self) -> bool {
        let is_sparse = |used: &[bool]| 4 * used.iter().filter(|&&own| !own).count() > used.len();
        let table = self.rows.len().pow(2) + self.columns.len().pow(2);
        self.entries < table || is_sparse(&self.rows) || is_sparse(&self.columns)
    }
}
