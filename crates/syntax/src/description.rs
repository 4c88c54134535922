//! A model as the user describes it, before it is checked.

use slowfold_series::Rational;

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

/// The values of a model file's `noise` key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NoiseSetting {
    /// Independent unit noises.
    Modes,
    /// Space-time white noise.
    White,
    /// One noise, with a sign that flips from each element to the next.
    Alternating,
}

/// The values of a model file's `projection` key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ProjectionSetting {
    /// Over the inner half of an element.
    Published,
    /// Over the whole element.
    Overlap,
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
    /// How many of them the noise forces.
    pub forced_modes: Option<u16>,
    /// What the noise of an element is. The Itô correction on a lattice depends on it, so any
    /// override must be made here, before the check.
    pub noise: Option<NoiseSetting>,
    /// How residuals are resolved into modes.
    pub projection: Option<ProjectionSetting>,
    /// How the equations are meant. Without it, a `dW` is Itô's and any other noise Stratonovich's.
    pub calculus: Option<InputCalculus>,
    /// The `n` of a lattice's spacing `h/n`. Without it, the equation decides.
    pub refinement: Option<u16>,
    /// Default values of parameters, for simulation. The derivation leaves them symbolic.
    pub values: Vec<(String, Rational)>,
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
