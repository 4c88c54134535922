//! A derived model.

use std::fmt;

use num_rational::BigRational;
use slowfold_model as inner;
use slowfold_series::{Exact, from_big_rational};

use crate::budget::Budget;
use crate::choices::{Calculus, Kind, Manifold, Side};
use crate::error::{Error, ErrorKind, Lift, Result};
use crate::expression::{Assumption, Expression};
use crate::form::{Form, kind_of};
use crate::symbols::roles;
use crate::term::{Offsets, Term};
use crate::values::parse_powers;

/// The small parameter that a finite system is given where its order needs one.
const USUAL_INSERTION: &str = "e";

/// The evolution on a slow manifold, and perhaps the manifold itself. Its `Display` is the text
/// that the command prints. Clones share their terms.
#[derive(Clone)]
pub struct Model {
    shown: inner::Model,
    /// The same with terms beyond its order, which a change of form and a check need.
    with_margin: Option<inner::Model>,
    budget: Budget,
    offsets: Offsets,
}

impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        self.shown == other.shown
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Model").field(&self.shown).finish()
    }
}

impl Model {
    pub(crate) fn new(model: inner::Model, budget: Budget) -> Self {
        let (shown, with_margin) =
            if model.setting.has_margin { (model.cut(), Some(model)) } else { (model, None) };
        Self { shown, with_margin, budget, offsets: Offsets::default() }
    }

    /// The terms that the user's order keeps.
    pub(crate) fn inner(&self) -> &inner::Model {
        &self.shown
    }

    pub(crate) fn uncut(&self) -> &inner::Model {
        self.with_margin.as_ref().unwrap_or(&self.shown)
    }

    pub(crate) fn budget(&self) -> &slowfold_series::Budget {
        self.budget.token()
    }

    /// The problem that this model was derived from, read back from its setting.
    pub(crate) fn equations_as_problem(&self) -> Result<slowfold_problem::Problem> {
        let setting = &self.shown.setting;
        let mut choices = setting.choices.clone();
        if let inner::Layout::Lattice { refinement, .. } = setting.layout {
            choices.retain(|(key, _)| key != "spacing");
            choices.push(("spacing".to_owned(), format!("h/{refinement}")));
        }
        let mut problem =
            slowfold_syntax::rebuild(&setting.equations, &setting.order, &choices).lift()?;
        // A value that went in before the derivation left no trace of its name.
        let names = roles(&problem);
        let went_first = setting.values.iter().filter(|(name, _)| !names.contains_key(name));
        problem.values = went_first.cloned().collect();
        problem.inserted.clone_from(&setting.inserted);
        Ok(problem)
    }

    /// Loads a model that was written as [`Format::Json`](crate::Format::Json), from UTF-8 or UTF-16.
    pub fn from_json(json: impl AsRef<[u8]>) -> Result<Self> {
        Self::from_json_within(json, &Budget::unlimited())
    }

    /// As [`Model::from_json`], with the loading and all later work [within](Model::within) a budget.
    pub fn from_json_within(json: impl AsRef<[u8]>, budget: &Budget) -> Result<Self> {
        let model = inner::Model::from_json(&text_of(json.as_ref())?, budget.token()).lift()?;
        Ok(Self::new(model, budget.clone()))
    }

    /// Puts all later work on this model, and on those made from it, under a budget: changes of
    /// form, checks, printing and simulation.
    #[must_use]
    pub fn within(self, budget: &Budget) -> Self {
        Self { budget: budget.clone(), ..self }
    }

    /// The equations that it was derived from, in the Stratonovich sense and with any small
    /// parameters that were put in.
    pub fn equations(&self) -> &str {
        &self.shown.setting.equations
    }

    /// The error term.
    pub fn order(&self) -> String {
        self.shown.setting.order.to_string()
    }

    /// What sort of model this is.
    pub fn kind(&self) -> Kind {
        kind_of(self.shown.setting.kind)
    }

    /// The sense in which the evolution is written.
    pub fn calculus(&self) -> Calculus {
        match self.shown.setting.calculus {
            inner::Calculus::Stratonovich => Calculus::Stratonovich,
            inner::Calculus::Ito => Calculus::Ito,
        }
    }

    /// Whether this is a model on a grid, with an amplitude of each field in each element.
    pub fn has_grid(&self) -> bool {
        self.shown.setting.layout.has_elements()
    }

    /// Whether no fast mode grows, so that paths which start near the manifold stay near it.
    pub fn attracts(&self) -> bool {
        self.shown.setting.rates.filters().all(|(_, filter)| !filter.grows)
    }

    /// One sentence for each thing that was assumed, or that the reader should know.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.shown.setting.notes.iter().map(String::as_str)
    }

    /// The conditions under which the model holds.
    pub fn assumptions(&self) -> Vec<Assumption> {
        self.shown.setting.assumptions.iter().map(Assumption::of).collect()
    }

    /// The unit of time's reciprocal in which each [`Filter`](crate::Filter) and each rate is
    /// given, such as `π²/h²`.
    pub fn rate_unit(&self) -> Expression {
        Expression::of(&self.shown.setting.rate_unit.to_exact())
    }

    /// The slow variables: on a grid one for each field, such as `U`.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.shown.evolution.iter().map(|equation| equation.variable.as_str())
    }

    /// The names that can still be given values, sorted.
    pub fn parameters(&self) -> Vec<String> {
        self.shown.settable()
    }

    /// The variables of the system that the model stands for: on an interval, its modes.
    pub fn system_variables(&self) -> impl Iterator<Item = &str> {
        self.shown.setting.variables.iter().map(String::as_str)
    }

    /// The terms of every slow variable's time derivative, in shift form. On a grid with
    /// boundaries they are those of an element away from the ends.
    pub fn terms(&self) -> impl Iterator<Item = Term<'_>> {
        self.terms_of(&self.shown.evolution)
    }

    /// The terms of the manifold at the grid point, or of each variable of a finite system.
    /// There are none unless the manifold was derived.
    pub fn manifold_terms(&self) -> impl Iterator<Item = Term<'_>> {
        self.terms_of(self.shown.manifold.as_ref().map_or(&[], |manifold| &manifold.grid))
    }

    /// For each element near one end that has equations of its own, from the end inwards, the
    /// terms of those equations. Offsets point in the direction of `x` at both ends.
    pub fn edge_terms(&self, side: Side) -> impl Iterator<Item = impl Iterator<Item = Term<'_>>> {
        let edges = self.shown.edges.iter().flat_map(move |edges| match side {
            Side::Left => &edges.left,
            Side::Right => &edges.right,
        });
        edges.map(|edge| self.terms_of(&edge.evolution))
    }

    /// For each slow variable, the terms of a vector `z` over the system's variables. A state `u`
    /// is followed by the path on the manifold `w` that starts where each `z·(u − w)` is zero.
    /// There are none unless [`Manifold::Start`] was derived.
    pub fn start_terms(&self) -> impl Iterator<Item = impl Iterator<Item = Term<'_>>> {
        let vectors = self.shown.manifold.iter().flat_map(|own| own.start.iter().flatten());
        vectors.map(|vector| self.terms_of(vector))
    }

    fn terms_of<'a>(&'a self, equations: &'a [inner::Equation]) -> impl Iterator<Item = Term<'a>> {
        equations.iter().flat_map(move |equation| {
            let (model, offsets, variable) = (&self.shown, &self.offsets, &equation.variable);
            equation.terms.views().map(move |view| Term { model, offsets, variable, view })
        })
    }

    /// The same model in another form, such as the weak form of a strong one.
    pub fn into_form(self, form: impl Into<Form>) -> Result<Self> {
        let model = self.with_margin.unwrap_or(self.shown);
        Ok(Self::new(form.into().apply(model, self.budget.token())?, self.budget))
    }

    /// The model with less of its manifold. More than it holds is an error.
    pub fn with_manifold(mut self, wanted: Manifold) -> Result<Self> {
        for model in self.with_margin.iter_mut().chain([&mut self.shown]) {
            keep_manifold(model, wanted)?;
        }
        Ok(self)
    }

    /// The model with rational values in place of some parameters. Change its form first.
    pub fn with_values(&self, values: &[(impl AsRef<str>, BigRational)]) -> Result<Self> {
        let exact = |(name, value): &(_, BigRational)| {
            (AsRef::<str>::as_ref(name).to_owned(), from_big_rational(value).into())
        };
        self.with_exact_values(values.iter().map(exact).collect())
    }

    /// The model with exact values such as `h=pi/2, gamma=1`. Change its form first.
    pub fn set(&self, values: &str) -> Result<Self> {
        self.with_exact_values(slowfold_syntax::parse_assignments(values).lift()?)
    }

    pub(crate) fn with_exact_values(&self, mut values: Vec<(String, Exact)>) -> Result<Self> {
        // An order in the amplitudes puts no parameter in, and gives the model with that one at 1.
        if self.shown.setting.order.counts_amplitudes()
            && !self.shown.settable().iter().any(|name| name == USUAL_INSERTION)
        {
            values.retain(|(name, value)| name != USUAL_INSERTION || !value.is_one());
        }
        Ok(Self::new(self.shown.with_values(&values, self.budget()).lift()?, self.budget.clone()))
    }

    /// The terms of one order alone, such as `sigma^2*alpha*gamma` or `sigma*|s|^3`.
    pub fn only(&self, powers: &str) -> Result<Self> {
        let powers = parse_powers(powers)?;
        Ok(Self::new(self.shown.only(&powers).lift()?, self.budget.clone()))
    }
}

/// Drops all of the manifold but what is wanted.
pub(crate) fn keep_manifold(model: &mut inner::Model, wanted: Manifold) -> Result<()> {
    let has_elements = model.setting.layout.has_elements();
    let is_held = match (wanted, &model.manifold) {
        (Manifold::None, _) | (Manifold::Grid, Some(_)) => true,
        (Manifold::Field, Some(held)) => !has_elements || held.field.is_some(),
        (Manifold::Start, Some(held)) => has_elements || held.start.is_some(),
        (_, None) => false,
    };
    if !is_held {
        return Err(Error::request(
            "the model was derived without that part of its manifold; derive it again with it",
        ));
    }
    let edges = model.edges.iter_mut().flat_map(|own| own.left.iter_mut().chain(&mut own.right));
    for manifold in edges.map(|edge| &mut edge.manifold).chain([&mut model.manifold]) {
        *manifold =
            manifold.take().filter(|_| wanted != Manifold::None).map(|held| inner::Manifold {
                field: held.field.filter(|_| wanted == Manifold::Field),
                start: held.start.filter(|_| wanted == Manifold::Start),
                grid: held.grid,
            });
    }
    Ok(())
}

/// The text of a file that this program wrote, which a shell or an editor may have saved again.
pub(crate) fn text_of(bytes: &[u8]) -> Result<std::borrow::Cow<'_, str>> {
    slowfold_syntax::decode_text(bytes).ok_or_else(|| {
        Error::new(ErrorKind::Saved, "the file is not UTF-8 or UTF-16 text, or is cut off")
    })
}
