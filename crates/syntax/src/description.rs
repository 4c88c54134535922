//! A model as the user describes it, before it is checked.

use std::ops::Range;

use slowfold_problem::{Keep, NoiseKind, Projection};
use slowfold_series::Exact;

use crate::error::{Source, Span, SyntaxError};
use crate::passage::Passage;
use crate::values::assignments;

/// How products with noise in the input are meant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum InputCalculus {
    /// The ordinary chain rule holds.
    #[default]
    Stratonovich,
    /// The equations are converted to their Stratonovich form.
    Ito,
}

/// Equations with their settings. Change any of these, and then [`check`](Self::check) it.
///
/// ```
/// use slowfold_syntax::Description;
///
/// let mut description = Description::from_bytes("heat.sf", b"modes: 4\nu_t = u_xx + phi\n")?;
/// assert_eq!(description.modes, Some(4));
/// description.set_order("sigma^2, gamma^4");
/// assert_eq!(description.check()?.equations, "u_t = u_xx + sigma*phi");
/// # Ok::<(), slowfold_syntax::SyntaxError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Description {
    /// Any text at all.
    pub title: Option<String>,
    /// How many modes to keep.
    pub modes: Option<u16>,
    /// The wavenumbers that the noise forces.
    pub forced_modes: Option<Range<u16>>,
    /// What the noise of an element is. The Itô correction on a lattice depends on it, so any
    /// override must be made here, before the check.
    pub noise: Option<NoiseKind>,
    /// How residuals are resolved into modes.
    pub projection: Option<Projection>,
    /// Which eigenvalues the model keeps.
    pub keep: Option<Keep>,
    /// How the equations are meant. Without it, a `dW` is Itô's and any other noise Stratonovich's.
    pub calculus: Option<InputCalculus>,
    /// The `n` of a lattice's spacing `h/n`. Without it, the equation decides.
    pub refinement: Option<u16>,
    /// Default values of parameters, for simulation. The derivation leaves them symbolic.
    pub values: Vec<(String, Exact)>,
    /// Values that the model is to have. Those that the derivation needs are put in by the check,
    /// and are then in the problem's `values`. The others are for the caller to put in afterwards.
    pub fixed: Vec<(String, Exact)>,
    /// The names that are white noises, besides the usual ones.
    pub(crate) noises: Vec<String>,
    pub(crate) source: Source,
    /// The text of `source` with its settings blanked out, so that spans suit both.
    pub(crate) equations: String,
    pub(crate) order: Option<Passage>,
    pub(crate) at: Option<Passage>,
    pub(crate) slow: Option<Passage>,
    pub(crate) domain: Option<Passage>,
    pub(crate) left: Option<Passage>,
    pub(crate) right: Option<Passage>,
    pub(crate) start: Option<Passage>,
    /// Where `source` gives the values.
    pub(crate) values_span: Span,
}

impl Description {
    /// Equations with no settings. They are not read until the check.
    pub fn from_equations(equations: &str) -> Self {
        Self::bare(Source::new("equations", equations))
    }

    pub(crate) fn bare(source: Source) -> Self {
        Self {
            title: None,
            modes: None,
            forced_modes: None,
            noise: None,
            projection: None,
            calculus: None,
            noises: Vec::new(),
            refinement: None,
            values: Vec::new(),
            fixed: Vec::new(),
            equations: source.text.to_string(),
            source,
            order: None,
            at: None,
            slow: None,
            domain: None,
            left: None,
            right: None,
            start: None,
            keep: None,
            values_span: Span::default(),
        }
    }

    /// The whole text that this was read from, with a file's comments and settings.
    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// The order as typed, if there is one.
    pub fn order(&self) -> Option<&str> {
        self.order.as_ref().map(Passage::text)
    }

    /// Replaces the order. It is not read until the check.
    pub fn set_order(&mut self, order: &str) {
        self.order = Some(Passage::new("order", order));
    }

    /// The state that a simulation starts from, which is empty if none is given.
    pub fn start(&self) -> Result<Vec<(String, Exact)>, SyntaxError> {
        self.start.as_ref().map_or(Ok(Vec::new()), |start| start.read(assignments))
    }
}
