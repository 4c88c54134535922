//! What a tensor is indexed by.

use std::hash::Hash;

use indexmap::IndexSet;

/// What can index a tensor.
pub trait Key: Clone + Ord + Hash + Send + Sync {}

impl<T: Clone + Ord + Hash + Send + Sync> Key for T {}

/// What can label the blocks of a tensor.
pub trait Label: Key {
    /// A few facts about a label, by which most unwanted products can be told at a glance.
    type Outline: Send + Sync;

    /// Those facts.
    fn outline(&self) -> Self::Outline;

    /// Blocks of one family are stored and summed next to each other, so operations that stay
    /// within families stay within the cache. It has no effect on any result.
    fn family(&self) -> u32;
}

pub(super) type Interner<T> = IndexSet<T, foldhash::fast::FixedState>;

/// The index of `item`, which is added if it is new.
pub(super) fn intern<T: Key>(interner: &mut Interner<T>, item: T) -> u32 {
    u32::try_from(interner.insert_full(item).0).expect("too many rows or columns")
}
