//! Equations, and the choices about how to model them.

use std::sync::Arc;
use std::time::Duration;

use num_rational::BigRational;
use slowfold_manifold::{Limits, Observer};
use slowfold_series::{Rational, to_big_rational};
use slowfold_syntax::{Description, GALLERY, InputCalculus, NoiseSetting, ProjectionSetting};

use crate::error::Lift;
use crate::{Calculus, Form, Manifold, Noise, Progress, Projection, Result};

/// Equations, and the choices about how to model them. Nothing is read until [`Problem::derive`].
///
/// Each setter overrides what a model file says. The defaults are the paper's.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) description: Description,
    pub(crate) form: Form,
    pub(crate) manifold: Manifold,
    pub(crate) limits: Limits,
    pub(crate) observer: Option<Observer>,
}

/// Reads exact values such as `h=1/2, alpha=0.1`.
pub fn parse_values(text: &str) -> Result<Vec<(String, BigRational)>> {
    Ok(public_values(&slowfold_syntax::parse_assignments(text).lift()?))
}

fn public_values(values: &[(String, Rational)]) -> Vec<(String, BigRational)> {
    values.iter().map(|(name, value)| (name.clone(), to_big_rational(value))).collect()
}

impl Problem {
    /// A PDE, a lattice equation, or SDEs separated by `;`, written as on a whiteboard.
    pub fn new(equations: &str) -> Self {
        Self::described(Description::from_equations(equations))
    }

    /// The contents of a model file, in UTF-8 or UTF-16. Errors call the file `name`.
    pub fn from_file(name: &str, contents: &[u8]) -> Result<Self> {
        Description::from_bytes(name, contents).lift().map(Self::described)
    }

    /// One of the models in [`Problem::gallery`].
    pub fn builtin(name: &str) -> Result<Self> {
        Description::from_gallery(name).lift().map(Self::described)
    }

    /// The names of the built-in models.
    pub fn gallery() -> impl Iterator<Item = &'static str> {
        GALLERY.into_iter().map(|(name, _)| name)
    }

    pub(crate) fn described(description: Description) -> Self {
        Self {
            description,
            form: Form::default(),
            manifold: Manifold::None,
            limits: Limits::default(),
            observer: None,
        }
    }

    /// The text that this was read from: the equations, or the whole model file.
    pub fn text(&self) -> &str {
        self.description.text()
    }

    /// A model file's title.
    pub fn title(&self) -> Option<&str> {
        self.description.title.as_deref()
    }

    /// The values of parameters that a model file suggests for simulation.
    pub fn values(&self) -> Vec<(String, BigRational)> {
        public_values(&self.description.values)
    }

    /// Sets the error term, such as `sigma^3, alpha^3+gamma^3`. Its names are the small parameters.
    #[must_use]
    pub fn order(mut self, order: &str) -> Self {
        self.description.set_order(order);
        self
    }

    /// Sets how many modes an element of a PDE keeps.
    #[must_use]
    pub fn modes(mut self, modes: u16) -> Self {
        self.description.modes = Some(modes);
        self
    }

    /// Sets how many of the modes the noise forces, if not all.
    #[must_use]
    pub fn forced_modes(mut self, modes: u16) -> Self {
        self.description.forced_modes = Some(modes);
        self
    }

    /// Sets what the noise of an element is.
    #[must_use]
    pub fn noise(mut self, noise: Noise) -> Self {
        self.description.noise = Some(match noise {
            Noise::Modes => NoiseSetting::Modes,
            Noise::White => NoiseSetting::White,
            Noise::Alternating => NoiseSetting::Alternating,
        });
        self
    }

    /// Sets how residuals are resolved into modes.
    #[must_use]
    pub fn projection(mut self, projection: Projection) -> Self {
        self.description.projection = Some(match projection {
            Projection::Published => ProjectionSetting::Published,
            Projection::Overlap => ProjectionSetting::Overlap,
        });
        self
    }

    /// Sets the sense in which the equations are meant. That of the model is part of its [`Form`].
    #[must_use]
    pub fn input_calculus(mut self, calculus: Calculus) -> Self {
        self.description.calculus = Some(match calculus {
            Calculus::Stratonovich => InputCalculus::Stratonovich,
            Calculus::Ito => InputCalculus::Ito,
        });
        self
    }

    /// Says that a lattice's spacing is `h/n`.
    #[must_use]
    pub fn refinement(mut self, n: u16) -> Self {
        self.description.refinement = Some(n);
        self
    }

    /// Sets the form of the model.
    #[must_use]
    pub fn form(self, form: impl Into<Form>) -> Self {
        Self { form: form.into(), ..self }
    }

    /// Sets how much of the slow manifold the model holds.
    #[must_use]
    pub fn manifold(self, manifold: Manifold) -> Self {
        Self { manifold, ..self }
    }

    /// Sets by how many bytes the process may grow while it derives or verifies. The default is
    /// three quarters of what the machine and the process's limits allow.
    #[must_use]
    pub fn memory_budget(mut self, bytes: usize) -> Self {
        self.limits.memory = Some(bytes);
        self
    }

    /// Sets how long deriving or verifying may take. By default there is no limit.
    #[must_use]
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.limits.time = Some(limit);
        self
    }

    /// Sets a function that hears of each finished order, perhaps from several threads at once.
    #[must_use]
    pub fn on_progress(self, tell: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self {
            observer: Some(Observer(Arc::new(move |step| tell(&Progress(step.clone()))))),
            ..self
        }
    }
}
