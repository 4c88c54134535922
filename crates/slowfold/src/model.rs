//! A derived model.

use num_rational::BigRational;
use slowfold_model as inner;
use slowfold_series::from_big_rational;

use crate::error::Lift;
use crate::form::kind_of;
use crate::{Calculus, Error, ErrorKind, Form, Kind, Manifold, Result, Term};

/// The evolution on a slow manifold, and perhaps the manifold itself. Its `Display` is the text
/// that the command prints.
#[derive(Clone, Debug, PartialEq)]
pub struct Model(pub(crate) inner::Model);

impl Model {
    /// Loads a model that was written as [`Format::Json`](crate::Format::Json), from UTF-8 or UTF-16.
    pub fn from_json(json: impl AsRef<[u8]>) -> Result<Self> {
        inner::Model::from_json(&text_of(json.as_ref())?).lift().map(Self)
    }

    /// The equations that it was derived from, in the Stratonovich sense and with any small
    /// parameters that were put in.
    pub fn equations(&self) -> &str {
        &self.0.setting.equations
    }

    /// The error term.
    pub fn order(&self) -> String {
        self.0.setting.order.to_string()
    }

    /// What sort of model this is.
    pub fn kind(&self) -> Kind {
        kind_of(self.0.setting.kind)
    }

    /// The sense in which the evolution is written.
    pub fn calculus(&self) -> Calculus {
        match self.0.setting.calculus {
            inner::Calculus::Stratonovich => Calculus::Stratonovich,
            inner::Calculus::Ito => Calculus::Ito,
        }
    }

    /// One sentence for each thing that was assumed, or that the reader should know.
    pub fn notes(&self) -> impl Iterator<Item = &str> {
        self.0.setting.notes.iter().map(String::as_str)
    }

    /// The slow variables: just `U` where there are elements.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.0.evolution.iter().map(|equation| equation.variable.as_str())
    }

    /// The terms of every slow variable's time derivative, in shift form.
    pub fn terms(&self) -> impl Iterator<Item = Term<'_>> {
        self.terms_of(&self.0.evolution)
    }

    /// The terms of the manifold at the grid point, or of each variable of a finite system.
    /// There are none unless the manifold was derived.
    pub fn manifold_terms(&self) -> impl Iterator<Item = Term<'_>> {
        self.terms_of(self.0.manifold.as_ref().map_or(&[], |manifold| &manifold.grid))
    }

    fn terms_of<'a>(&'a self, equations: &'a [inner::Equation]) -> impl Iterator<Item = Term<'a>> {
        equations.iter().flat_map(move |equation| {
            equation.terms.iter().map(move |term| Term {
                model: &self.0,
                variable: &equation.variable,
                term,
            })
        })
    }

    /// The same model in another form, such as the weak form of a strong one.
    pub fn into_form(self, form: impl Into<Form>) -> Result<Self> {
        form.into().apply(self.0).map(Self)
    }

    /// The model with less of its manifold. More than it holds is an error.
    pub fn with_manifold(mut self, wanted: Manifold) -> Result<Self> {
        let is_finite = matches!(self.0.setting.layout, slowfold_subgrid::Layout::Finite { .. });
        match (wanted, &mut self.0.manifold) {
            (Manifold::None, held) => *held = None,
            (Manifold::Grid, Some(held)) => held.field = None,
            (Manifold::Field, Some(held)) if is_finite || held.field.is_some() => {}
            _ => {
                let message = "the model was derived without that part of its manifold; derive it again with it";
                return Err(Error::new(ErrorKind::Request, message));
            }
        }
        Ok(self)
    }

    /// The model with exact values in place of some parameters. Change its form first.
    pub fn with_values(&self, values: &[(impl AsRef<str>, BigRational)]) -> Result<Self> {
        let values =
            values.iter().map(|(name, value)| (name.as_ref().to_owned(), from_big_rational(value)));
        self.0.with_values(&values.collect::<Vec<_>>()).lift().map(Self)
    }

    /// The terms of one order alone, such as `sigma^2*alpha*gamma`.
    pub fn only(&self, powers: &str) -> Result<Self> {
        self.0.only(&slowfold_syntax::parse_monomial(powers).lift()?).lift().map(Self)
    }
}

/// The text of a file that this program wrote, which a shell or an editor may have saved again.
pub(crate) fn text_of(bytes: &[u8]) -> Result<std::borrow::Cow<'_, str>> {
    slowfold_syntax::decode_text(bytes).ok_or_else(|| {
        Error::new(ErrorKind::Saved, "the file is not UTF-8 or UTF-16 text, or is cut off")
    })
}
