//! From a problem to its model.

use slowfold_manifold::{DeriveError, Goal, Options};
use slowfold_model as inner;
use slowfold_problem::{Kind as System, Problem as Checked, Resolution};
use slowfold_series::{Budget, Stopped};
use slowfold_syntax::Description;

use crate::choices::{Basis, Calculus, Kind, Manifold};
use crate::error::{Cause, Error, ErrorKind, Lift, Result};
use crate::model::Model;
use crate::problem::Problem;
use crate::symbols::{Role, roles};
use crate::values::parse_powers;

impl Problem {
    /// Derives the model.
    pub fn derive(&self) -> Result<Model> {
        let (checked, budget) = (self.check()?, self.resources.start());
        let model = self.derive_form(&checked, &budget)?;
        self.finish(model, &budget)
    }

    /// Reads the equations, and gives every name in them, sorted, with what it was read as.
    pub fn symbols(&self) -> Result<Vec<(String, Role)>> {
        let problem = self.read()?;
        let mut roles = roles(&problem);
        roles.extend(problem.values.into_iter().map(|(name, _)| (name, Role::Constant)));
        Ok(roles.into_iter().collect())
    }

    /// The model file's settings, with the setters' over them.
    fn described_in_full(&self) -> Result<Description> {
        let mut description = self.description.clone();
        self.keys.iter().try_for_each(|(key, text)| description.set(key, text)).lift()?;
        description.fixed = self.values.all()?;
        Ok(description)
    }

    fn read(&self) -> Result<Checked> {
        self.described_in_full()?.check().lift()
    }

    /// The equations, read and found fit for the form that is wanted.
    pub(crate) fn check(&self) -> Result<Checked> {
        let checked = self.read()?;
        self.only.as_deref().map(parse_powers).transpose()?;
        if self.form.needs_weak_rules() {
            let noisy = checked.terms.iter().flatten().filter(|term| term.noise.is_some());
            slowfold_weak::check_order(&checked.order, noisy.map(|term| &term.symbols)).lift()?;
        }
        Ok(checked)
    }

    /// The least work that gives the form and the manifold that are wanted.
    pub(crate) fn goal(&self, checked: &Checked) -> Goal {
        // The Itô correction comes from the noise terms, which the quick way never builds.
        let is_drift =
            self.form.kind == Some(Kind::Drift) && self.form.calculus != Some(Calculus::Ito);
        match self.manifold {
            Manifold::Field => Goal::Field,
            Manifold::Start if !checked.kind.has_elements() => Goal::Start,
            Manifold::Grid | Manifold::Start => Goal::GridValue,
            Manifold::None if is_drift => Goal::Drift,
            Manifold::None => Goal::Evolution,
        }
    }

    /// The model as the driver gives it.
    pub(crate) fn drive(
        &self,
        checked: &Checked,
        goal: Goal,
        budget: &Budget,
    ) -> Result<inner::Model> {
        let basis = match (self.form.kind.unwrap_or_default(), self.form.basis) {
            (Kind::Strong, Some(Basis::Reduced)) => slowfold_noise::Basis::Reduced,
            _ => slowfold_noise::Basis::Ordered,
        };
        let options = Options { subgrid: self.described_in_full()?.resolution(), basis, goal };
        slowfold_manifold::derive(checked, &options, budget).map_err(|error| match error {
            DeriveError::Stopped { limit, finished } => {
                let advice =
                    advice(checked, &options.subgrid, &self.swelling(checked), limit, finished);
                Error::new(ErrorKind::Limit, format!("stopped at {limit}{advice}"))
            }
            other => other.into_error(),
        })
    }

    /// The constants that the derivation would take numbers for, and so do less work.
    fn swelling(&self, checked: &Checked) -> Vec<String> {
        let roles = roles(checked).into_iter();
        let mut names: Vec<_> =
            roles.filter(|own| own.1 == Role::Constant).map(|own| own.0).collect();
        let offer = |problem: Self, name: &String| problem.set_if_needed(&format!("{name}=1"));
        if let Ok(taken) = names.iter().fold(self.clone(), offer).read() {
            names.retain(|name| taken.values.iter().any(|(own, _)| own == name));
        }
        names
    }

    /// The model in its form, with all its orders and before any values go in afterwards.
    pub(crate) fn derive_form(&self, checked: &Checked, budget: &Budget) -> Result<inner::Model> {
        self.form.apply(self.drive(checked, self.goal(checked), budget)?, budget)
    }

    /// Picks the order, and puts in the values that the derivation did not need.
    pub(crate) fn finish(&self, model: inner::Model, budget: &Budget) -> Result<Model> {
        let mut values = self.values.wanted()?;
        values.retain(|(name, _)| model.setting.values.iter().all(|(own, _)| own != name));

        let model = Model::new(model, crate::budget::Budget::of_token(budget));
        let model = self.only.iter().try_fold(model, |model, powers| model.only(powers))?;
        let model = if values.is_empty() { model } else { model.with_exact_values(values)? };
        let kept = self.resources.shared.clone();
        Ok(model.within(&kept.unwrap_or_else(crate::budget::Budget::unlimited)))
    }
}

/// How far a stopped derivation came, and what would let one end.
fn advice(
    problem: &Checked,
    resolution: &Resolution,
    constants: &[String],
    limit: Stopped,
    finished: Option<String>,
) -> String {
    if limit == Stopped::Cancelled {
        return String::new();
    }
    let has_modes = matches!(problem.kind, System::Continuum { .. } | System::Interval(..));
    let has_many_modes = has_modes && resolution.modes > Resolution::default().modes;
    let ways = [
        match finished {
            Some(_) => Some("ask for that".to_owned()),
            None => (!has_many_modes).then(|| "choose a lower order".to_owned()),
        },
        has_many_modes.then(|| format!("keep fewer modes than {}", resolution.modes)),
        match constants {
            [] => None,
            [only] => Some(format!("give `{only}` a number with --set")),
            _ => Some(format!("give some of {} numbers with --set", constants.join(", "))),
        },
        (limit != Stopped::Swell).then(|| "allow more".to_owned()),
    ];
    let reached = match &finished {
        Some(order) => format!("the order reached was `{order}`"),
        None => "no order was finished".to_owned(),
    };
    format!("; {reached}, so {}", ways.into_iter().flatten().collect::<Vec<_>>().join(", or "))
}
