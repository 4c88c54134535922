//! What to print, and how.

/// The languages that a model prints in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    /// Text with Greek letters, subscripts and superscripts.
    #[default]
    Text,
    /// Text in ASCII alone.
    Ascii,
    /// LaTeX to put in a document that loads `amsmath`.
    Latex,
    /// A whole LaTeX document.
    LatexDocument,
    /// A Python module of exact SymPy expressions, in shift form.
    Sympy,
    /// Exact input for Reduce, in shift form.
    Reduce,
}

/// How a model is printed. SymPy and Reduce heed only `format` and `command`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// The language.
    pub format: Format,
    /// Write `U_{j+1}` and the like, in place of `μδ` and `δ²`.
    pub shifts: bool,
    /// Round coefficients to so many significant digits, from 1 to [`MAX_DIGITS`]. Otherwise
    /// they are exact wherever the model's are.
    pub digits: Option<usize>,
    /// The length of a line in columns, from [`MIN_WIDTH`] up, and by default 80. In LaTeX, 80
    /// stands for the 345 points of the `article` class, and a document is at most 104 wide.
    pub width: Option<usize>,
    /// The command that makes this output again, for the header.
    pub command: Option<String>,
}

/// More digits than this are taken as this many.
pub const MAX_DIGITS: usize = 1000;
/// A narrower line is taken as this wide.
pub const MIN_WIDTH: usize = 40;

impl Options {
    /// The length of a line in columns.
    pub(crate) fn columns(&self) -> usize {
        const USUAL: usize = 80;
        const DOCUMENT: usize = 104;
        match self.format {
            Format::LatexDocument => self.width.unwrap_or(DOCUMENT).clamp(MIN_WIDTH, DOCUMENT),
            _ => self.width.unwrap_or(USUAL).max(MIN_WIDTH),
        }
    }
}
