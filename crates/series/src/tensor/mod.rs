//! Sparse three-way tensors with exact entries: the fast representation of a series' coefficient.
//!
//! A term of a derivation is a product of three independent things, such as a noise, a monomial
//! and a function of space. Each has few distinct values, and an operation treats each on its own.
//! So the algebra on each is tabulated once for an operation, and the inner loops see only indices
//! and machine integers over a shared denominator. A block with an entry that is not rational
//! holds exact values instead, and only sums that meet such a block leave the integers.

mod block;
mod gather;
mod grid;
mod image;
mod key;
mod product;
mod product_table;
mod store;
mod sum;
mod usage;
mod word;

pub use image::Image;
pub use key::{Key, Label};
pub use product_table::Product;
pub use store::{Line, LineId, Tensor};
