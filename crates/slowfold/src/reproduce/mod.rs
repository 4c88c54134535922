//! Published figures beside those derived afresh.

mod compare;
mod sections;
mod value;

use rayon::prelude::*;

use crate::Result;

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

/// The figures of one published equation or table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section {
    label: &'static str,
    title: &'static str,
    figures: Vec<Figure>,
    further_terms: usize,
}

/// One published figure, and ours.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Figure {
    name: String,
    published: Option<String>,
    derived: String,
    verdict: Verdict,
    remark: Option<String>,
}

/// How a derived figure stands to the published one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// It is the same, to the printed digits.
    Agrees,
    /// The published figure is known to be off, and ours is the known correction.
    KnownSlip,
    /// Nothing is published, and ours is that of a separate exact derivation.
    Unpublished,
    /// Ours is not what it should be.
    Differs,
}

impl Section {
    /// A short name: the label in the paper's source, where it has one.
    pub fn label(&self) -> &str {
        self.label
    }

    /// What the figures are.
    pub fn title(&self) -> &str {
        self.title
    }

    /// The published figures in their printed order, and then any terms that they wrongly lack.
    pub fn figures(&self) -> &[Figure] {
        &self.figures
    }

    /// How many more terms we derive, where the source gives only leading or chosen ones.
    pub fn further_terms(&self) -> usize {
        self.further_terms
    }

    /// Whether no figure differs.
    pub fn passed(&self) -> bool {
        self.figures.iter().all(|figure| figure.verdict != Verdict::Differs)
    }
}

impl Figure {
    /// What the figure counts, or the term that it is the coefficient of.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The published figure, which is `0` for a term that a whole equation lacks.
    pub fn published(&self) -> Option<&str> {
        self.published.as_deref()
    }

    /// Ours: exact if the published figure is, and else with two more digits.
    pub fn derived(&self) -> &str {
        &self.derived
    }

    /// How the two compare.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// What the slip is, or what was expected in place of ours.
    pub fn remark(&self) -> Option<&str> {
        self.remark.as_deref()
    }
}
