//! The forms that one strong model can be put in.

use slowfold_model::{self as inner, ModelKind};
use slowfold_series::Budget;
use slowfold_weak::{consolidate, drift, to_fine_noises, to_ito, weaken};

use crate::choices::{Basis, Calculus, Covariance, Kind};
use crate::error::{Error, Lift, Result};

/// Which form of a model is wanted. What is not set stays as it is, or takes its default.
///
/// A [`Kind`] alone converts into a `Form`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Form {
    pub(crate) kind: Option<Kind>,
    covariance: Option<Covariance>,
    pub(crate) calculus: Option<Calculus>,
    pub(crate) basis: Option<Basis>,
    fine_noises: bool,
}

impl From<Kind> for Form {
    fn from(kind: Kind) -> Self {
        Self { kind: Some(kind), ..Self::default() }
    }
}

impl Form {
    /// Sets the rules of a weak or consolidated model.
    #[must_use]
    pub fn covariance(self, covariance: Covariance) -> Self {
        Self { covariance: Some(covariance), ..self }
    }

    /// Sets the sense in which the model is written.
    #[must_use]
    pub fn calculus(self, calculus: Calculus) -> Self {
        Self { calculus: Some(calculus), ..self }
    }

    /// Sets the basis of a strong model's convolutions.
    #[must_use]
    pub fn basis(self, basis: Basis) -> Self {
        Self { basis: Some(basis), ..self }
    }

    /// Writes a lattice's model in the noises of its fine grid, as a weak one always is.
    #[must_use]
    pub fn fine_noises(self) -> Self {
        Self { fine_noises: true, ..self }
    }

    /// Whether this form needs the weak rules, and so an order no higher than σ².
    pub(crate) fn needs_weak_rules(self) -> bool {
        self.kind.is_some_and(|kind| kind != Kind::Strong) || self.calculus == Some(Calculus::Ito)
    }

    pub(crate) fn apply(self, mut model: inner::Model, budget: &Budget) -> Result<inner::Model> {
        let lost = |what: &str| {
            let message = format!(
                "this model cannot be turned back into {what}; derive that from the equations"
            );
            Err(Error::request(message))
        };
        if self.fine_noises && model.setting.sources != inner::Sources::Fine {
            model = to_fine_noises(&model, budget).lift()?;
        }
        // The Itô correction is exact only while the noises are still those of the equation.
        match (self.calculus, model.setting.calculus) {
            (Some(Calculus::Ito), inner::Calculus::Stratonovich) => {
                model = to_ito(&model, budget).lift()?
            }
            (Some(Calculus::Stratonovich), inner::Calculus::Ito) => {
                return lost("its Stratonovich form");
            }
            _ => {}
        }
        let rules = match (self.covariance, model.setting.kind) {
            (Some(Covariance::Exact), _) => inner::Covariance::Exact,
            (None, ModelKind::Weak(rules) | ModelKind::Consolidated(rules)) => rules,
            _ => inner::Covariance::Published,
        };
        let wanted = match self.kind.unwrap_or(kind_of(model.setting.kind)) {
            Kind::Strong => ModelKind::Strong,
            Kind::Weak => ModelKind::Weak(rules),
            Kind::Consolidated => ModelKind::Consolidated(rules),
            Kind::Drift => ModelKind::Drift,
        };
        let changed = match wanted {
            same if same == model.setting.kind => None,
            ModelKind::Strong => return lost("a strong one"),
            ModelKind::Weak(rules) => Some(weaken(&model, rules, budget).lift()?),
            ModelKind::Consolidated(rules) => Some(consolidate(&model, rules, budget).lift()?),
            ModelKind::Drift => Some(drift(&model, budget).lift()?),
        };
        if let Some(changed) = changed {
            // A large model takes a while to free, and nothing need wait for that.
            let spent = std::mem::replace(&mut model, changed);
            rayon::spawn(|| drop(spent));
        }
        match (self.basis.filter(|_| wanted == ModelKind::Strong), model.setting.basis) {
            (Some(Basis::Reduced), slowfold_noise::Basis::Ordered) => model.reduced(budget).lift(),
            (Some(Basis::Ordered), slowfold_noise::Basis::Reduced) => lost("the ordered basis"),
            _ => Ok(model),
        }
    }
}

pub(crate) fn kind_of(kind: ModelKind) -> Kind {
    match kind {
        ModelKind::Strong => Kind::Strong,
        ModelKind::Weak(_) => Kind::Weak,
        ModelKind::Consolidated(_) => Kind::Consolidated,
        ModelKind::Drift => Kind::Drift,
    }
}
