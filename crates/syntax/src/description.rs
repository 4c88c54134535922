//! A model as the user describes it, before it is checked.

use std::ops::Range;

use slowfold_problem::{NoiseKind, Projection};
use slowfold_series::Exact;

use crate::error::{Source, Span};
use crate::order::OrderText;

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
    pub(crate) order: Option<OrderText>,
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
            values_span: Span::default(),
        }
    }

    /// The whole text that this was read from, with a file's comments and settings.
    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// The order as typed, if there is one.
    pub fn order(&self) -> Option<&str> {
        self.order.as_ref().map(|order| &order.source.text[order.span.range()])
    }

    /// Replaces the order. It is not read until the check.
    pub fn set_order(&mut self, order: &str) {
        self.order = Some(OrderText::new(order));
    }
}
