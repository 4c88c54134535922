//! Published figures beside those derived afresh.

mod compare;
mod report;
mod sections;
mod value;

use rayon::prelude::*;

use crate::error::Result;
pub use report::{Figure, Section, Verdict};

/// Derives every model of A. J. Roberts, arXiv math/0601702, and some from related work, and
/// compares each printed figure with ours.
///
/// ```no_run
/// let sections = slowfold::reproduce()?;
/// assert!(sections.iter().all(slowfold::Section::passed));
/// # Ok::<(), slowfold::Error>(())
/// ```
pub fn reproduce() -> Result<Vec<Section>> {
    let section = |source: &sections::Source| Ok(compare::compare(source, (source.derive)()?));
    sections::SOURCES.par_iter().with_max_len(1).map(section).collect()
}
