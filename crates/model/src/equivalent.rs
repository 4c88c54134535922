//! The equivalent PDE.
use crate::model::{Equation, Setting};
/// The equivalent PDE.
#[derive(Clone, Debug, PartialEq)]
pub struct EquivalentPde {
    /// That of the model.
    pub setting: Setting,
    /// The time derivative of each field, with a `Place::Derivative` in each amplitude.
    pub equations: Vec<Equation>,
    /// The highest power of `h` that the terms are complete to.
    pub power: u16,
    /// The lowest power of `h` in error.
    pub consistency: Option<i32>,
}
