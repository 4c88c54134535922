//! Equations, and the choices about how to model them.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use num_rational::BigRational;
use slowfold_problem::NoiseKind;
use slowfold_series::Listener;
use slowfold_syntax::{Description, GALLERY, InputCalculus};

use crate::budget::Budget;
use crate::choices::{Calculus, Keep, Manifold, Noise, Projection};
use crate::error::{Lift, Result};
use crate::form::Form;
use crate::resources::Progress;
use crate::values::{Values, as_text, rational_values};

/// Equations, and the choices about how to model them. Nothing is read until [`Problem::derive`].
///
/// Each setter overrides what a model file says. The defaults are the paper's.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) description: Description,
    /// Keys of a model file, with texts that are not read yet.
    pub(crate) keys: Vec<(&'static str, String)>,
    pub(crate) values: Values,
    pub(crate) only: Option<String>,
    pub(crate) form: Form,
    pub(crate) manifold: Manifold,
    pub(crate) resources: Resources,
}

/// What a derivation may use, and who hears of it.
#[derive(Clone, Default)]
pub(crate) struct Resources {
    memory: Option<usize>,
    time: Option<Duration>,
    /// A budget that takes the place of those limits, and that the model keeps.
    pub shared: Option<Budget>,
    listener: Option<Listener>,
}

impl Resources {
    /// The budget of one derivation.
    pub fn start(&self) -> slowfold_series::Budget {
        let budget = self.shared.clone().unwrap_or_else(|| Budget::new(self.memory, self.time));
        let token = budget.token().clone();
        self.listener.iter().cloned().fold(token, slowfold_series::Budget::with_listener)
    }
}

impl std::fmt::Debug for Resources {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Resources");
        fields.field("memory", &self.memory).field("time", &self.time);
        fields.field("shared", &self.shared).finish_non_exhaustive()
    }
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
        GALLERY.iter().map(|&(name, _)| name)
    }

    fn described(description: Description) -> Self {
        Self {
            description,
            keys: Vec::new(),
            values: Values::default(),
            only: None,
            form: Form::default(),
            manifold: Manifold::None,
            resources: Resources::default(),
        }
    }

    fn key(mut self, key: &'static str, text: &str) -> Self {
        self.keys.retain(|(own, _)| *own != key);
        self.keys.push((key, text.to_owned()));
        self
    }

    /// The text that this was read from: the equations, or the whole model file.
    pub fn text(&self) -> &str {
        self.description.text()
    }

    /// A model file's title.
    pub fn title(&self) -> Option<&str> {
        self.description.title.as_deref()
    }

    /// The values of parameters that a model file suggests for simulation, where they are rational.
    pub fn values(&self) -> Vec<(String, BigRational)> {
        rational_values(&self.description.values).collect()
    }

    /// All of those values, as a text such as `h=pi/2, sigma=1/2`. It is empty if there are none.
    pub fn values_text(&self) -> String {
        as_text(&self.description.values)
    }

    /// The state that a model file suggests to start from, as a text such as `x=1/2, y=0`.
    pub fn start_text(&self) -> Result<Option<String>> {
        let start = self.description.start().lift()?;
        Ok((!start.is_empty()).then(|| as_text(&start)))
    }

    /// Sets the error term, such as `sigma^3, alpha^3+gamma^3`. Its names are the small parameters,
    /// and `|s|` is the size of the slow amplitudes.
    #[must_use]
    pub fn order(mut self, order: &str) -> Self {
        self.description.set_order(order);
        self
    }

    /// Sets how many modes a PDE keeps, in each element or on its interval.
    #[must_use]
    pub fn modes(mut self, modes: u16) -> Self {
        self.description.modes = Some(modes);
        self
    }

    /// Sets how many of the modes the noise forces, if not all.
    #[must_use]
    pub fn forced_modes(self, modes: u16) -> Self {
        self.forced_range(0..modes)
    }

    /// Sets which wavenumbers the noise forces.
    #[must_use]
    pub fn forced_range(mut self, modes: Range<u16>) -> Self {
        self.description.forced_modes = Some(modes);
        self
    }

    /// Sets what the noise of an element is.
    #[must_use]
    pub fn noise(mut self, noise: Noise) -> Self {
        self.description.noise = Some(match noise {
            Noise::Modes => NoiseKind::Modes,
            Noise::White => NoiseKind::White,
            Noise::Alternating => NoiseKind::Alternating,
        });
        self
    }

    /// Sets how residuals are resolved into modes.
    #[must_use]
    pub fn projection(mut self, projection: Projection) -> Self {
        self.description.projection = Some(match projection {
            Projection::Published => slowfold_problem::Projection::Published,
            Projection::Overlap => slowfold_problem::Projection::Overlap,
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

    /// Names more white noises, such as `xi, w`.
    #[must_use]
    pub fn noises(self, names: &str) -> Self {
        self.key("noises", names)
    }

    /// Sets the equilibrium, such as `x=1, y=a/b`; other variables are zero. With
    /// [`Problem::slow`], it gives the fast variables as functions of the slow ones.
    #[must_use]
    pub fn at(self, values: &str) -> Self {
        self.key("at", values)
    }

    /// Derives along the whole manifold of equilibria, in these variables, such as `x1, x2`.
    #[must_use]
    pub fn slow(self, names: &str) -> Self {
        self.key("slow", names)
    }

    /// Sets which modes stay in the model.
    #[must_use]
    pub fn keep(self, keep: Keep) -> Self {
        let word = match keep {
            Keep::Centre => "centre",
            Keep::Slow => "slow",
        };
        self.key("keep", word)
    }

    /// Reduces a PDE on an interval such as `0..pi`, in place of a grid.
    #[must_use]
    pub fn domain(self, interval: &str) -> Self {
        self.key("domain", interval)
    }

    /// Sets a condition for each field at the left end, such as `u=b, v_x=0`.
    #[must_use]
    pub fn left(self, conditions: &str) -> Self {
        self.key("left", conditions)
    }

    /// Sets a condition for each field at the right end, such as `u_x=-k*u`.
    #[must_use]
    pub fn right(self, conditions: &str) -> Self {
        self.key("right", conditions)
    }

    /// Gives some more parameters exact values, such as `h=pi/2, gamma=1`. Those that the
    /// derivation needs, such as a rate, go in before it, and the others after it.
    #[must_use]
    pub fn set(mut self, values: &str) -> Self {
        self.values.wanted.push(values.to_owned());
        self
    }

    /// Offers values at which the model will be run. The derivation takes those that it needs, and
    /// the others stay as symbols. A later value of a name replaces an earlier one.
    #[must_use]
    pub fn set_if_needed(mut self, values: &str) -> Self {
        self.values.offered.push(values.to_owned());
        self
    }

    /// Keeps the terms of one order alone, such as `sigma^2*alpha*gamma`.
    #[must_use]
    pub fn only(self, powers: &str) -> Self {
        Self { only: Some(powers.to_owned()), ..self }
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

    /// Sets by how many bytes the process may grow in each derivation, with its check and its
    /// change of form. The default is three quarters of what the machine and the process's limits
    /// allow.
    #[must_use]
    pub fn memory_budget(mut self, bytes: usize) -> Self {
        (self.resources.memory, self.resources.shared) = (Some(bytes), None);
        self
    }

    /// Sets how long each derivation may take, with its check and its change of form. By default
    /// there is no limit.
    #[must_use]
    pub fn time_limit(mut self, limit: Duration) -> Self {
        (self.resources.time, self.resources.shared) = (Some(limit), None);
        self
    }

    /// In place of those two limits, puts the derivation and all later work on its model under
    /// one budget.
    #[must_use]
    pub fn within(mut self, budget: &Budget) -> Self {
        self.resources.shared = Some(budget.clone());
        self
    }

    /// Sets a function that hears of each finished order, perhaps from several threads at once.
    #[must_use]
    pub fn on_progress(mut self, tell: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.resources.listener = Some(Arc::new(move |step| tell(&Progress(step.clone()))));
        self
    }
}
