//! The published figures, each with ours and a verdict.

/// The figures of one published equation or table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section {
    pub(super) label: &'static str,
    pub(super) title: &'static str,
    pub(super) figures: Vec<Figure>,
    pub(super) further_terms: usize,
}

/// One published figure, and ours.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Figure {
    pub(super) name: String,
    pub(super) published: Option<String>,
    pub(super) derived: String,
    pub(super) verdict: Verdict,
    pub(super) remark: Option<String>,
}

/// How a derived figure stands to the published one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// It is the same, to the printed digits.
    Agrees,
    /// The published figure is known to be off, and ours is the known correction.
    KnownSlip,
    /// Nothing is published, and ours is the figure that was recorded with the published ones.
    Unpublished,
    /// Ours is not what it should be.
    Differs,
    /// Ours is not the published figure, and nobody knows why. It is the one that was recorded,
    /// so this does not fail a section.
    Unexplained,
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

    /// Whether no figure is [`Verdict::Differs`].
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
