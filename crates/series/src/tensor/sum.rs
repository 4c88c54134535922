//! The plain sum of tensors.

use super::gather;
use super::image::Image;
use super::key::{Interner, Key, Label, intern};
use super::store::{Tensor, renumber};
use crate::budget::{Budget, Stopped};

impl<L: Label, R: Key, C: Key> Tensor<L, R, C> {
    /// The sum of some tensors. A block whose label only one of them has is moved, not copied.
    pub fn sum(mut parts: Vec<Self>, budget: &Budget) -> Result<Self, Stopped> {
        parts.retain(|part| !part.is_zero());
        if parts.len() <= 1 {
            return Ok(parts.pop().unwrap_or_default());
        }
        // A clash of hashes only sends a block the longer way.
        let labels = parts.iter().flat_map(|part| part.labels());
        let mut hashes: Vec<u64> = labels.map(gather::hash).collect();
        hashes.sort_unstable();
        let repeated: Vec<u64> =
            hashes.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
        let is_shared = |label: &L| {
            !repeated.is_empty() && repeated.binary_search(&gather::hash(label)).is_ok()
        };
        let (mut apart, shared): (Vec<Self>, Vec<Self>) =
            parts.into_iter().map(|part| part.partition(is_shared).into()).unzip();
        apart.push(Self::sum_of_images(shared.iter().map(Image::of), budget)?);
        let (mut rows, mut columns, mut blocks) =
            (Interner::default(), Interner::default(), Vec::new());
        // The largest part goes first, and so keeps its numbering.
        apart.sort_by_key(|part| std::cmp::Reverse(part.blocks.len()));
        for mut part in apart {
            let row_index: Vec<u32> =
                part.rows.into_iter().map(|row| intern(&mut rows, row)).collect();
            let column_index: Vec<u32> =
                part.columns.into_iter().map(|column| intern(&mut columns, column)).collect();
            renumber(&mut part.blocks, &row_index, &column_index);
            blocks.append(&mut part.blocks);
        }
        Ok(Self { rows: Vec::from_iter(rows), columns: Vec::from_iter(columns), blocks })
    }
}
