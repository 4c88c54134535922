//! From a problem to its model.

use slowfold_manifold::{Goal, Limits, Options};
use slowfold_subgrid::{NoiseKind, Projection, Resolution};
use slowfold_syntax::{NoiseSetting, ProjectionSetting};

use crate::error::Lift;
use crate::resources::default_memory_budget;
use crate::{Basis, Calculus, Kind, Manifold, Model, Problem, Result};

impl Problem {
    /// Derives the model.
    pub fn derive(&self) -> Result<Model> {
        let checked = self.check()?;
        let model = slowfold_manifold::derive(&checked, &self.options()).lift()?;
        self.form.apply(model).map(Model)
    }

    /// The equations, read and found fit for the form that is wanted.
    pub(crate) fn check(&self) -> Result<slowfold_syntax::Problem> {
        let checked = self.description.check().lift()?;
        if self.form.needs_weak_rules() {
            let noisy = checked.terms.iter().flatten().filter(|term| term.noise.is_some());
            slowfold_weak::check_order(&checked.order, noisy.map(|term| &term.symbols)).lift()?;
        }
        Ok(checked)
    }

    /// The least work that gives the form and the manifold that are wanted.
    pub(crate) fn options(&self) -> Options {
        let (description, form) = (&self.description, self.form);
        let kind = form.kind.unwrap_or_default();
        let subgrid = Resolution {
            modes: description.modes.unwrap_or(Resolution::default().modes),
            forced_modes: description.forced_modes,
            noise: match description.noise_in_force() {
                None | Some(NoiseSetting::Modes) => NoiseKind::Modes,
                Some(NoiseSetting::White) => NoiseKind::White,
                Some(NoiseSetting::Alternating) => NoiseKind::Alternating,
            },
            projection: match description.projection {
                None | Some(ProjectionSetting::Published) => Projection::Published,
                Some(ProjectionSetting::Overlap) => Projection::Overlap,
            },
        };
        let goal = match self.manifold {
            Manifold::Field => Goal::Field,
            Manifold::Grid => Goal::GridValue,
            // The Itô correction comes from the noise terms, which the quick way never builds.
            Manifold::None if kind == Kind::Drift && form.calculus != Some(Calculus::Ito) => {
                Goal::Drift
            }
            Manifold::None => Goal::Evolution,
        };
        let basis = match (kind, form.basis) {
            (Kind::Strong, Some(Basis::Reduced)) => slowfold_noise::Basis::Reduced,
            _ => slowfold_noise::Basis::Ordered,
        };
        let limits =
            Limits { memory: self.limits.memory.or_else(default_memory_budget), ..self.limits };
        Options { subgrid, basis, goal, limits, observer: self.observer.clone() }
    }
}
