//! Models as JSON.

mod fault;
mod header;
mod layout;
mod parts;
mod read;
mod read_term;
mod rules;
mod spelling;
mod write;
mod write_term;

pub use fault::{Fault, JSON_FORMAT, JsonError, WriteError};
