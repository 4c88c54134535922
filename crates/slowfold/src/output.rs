//! Printing and exporting.

use std::fmt;
use std::io::Write;

use slowfold_export::Language;
use slowfold_render as render;

use crate::budget::Budget;
use crate::error::{Error, ErrorKind, Lift, Result};
use crate::model::Model;

/// The languages that results are written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Text with Greek letters, subscripts and superscripts.
    #[default]
    Text,
    /// Text in ASCII alone.
    Ascii,
    /// LaTeX to put in a document that loads `amsmath`.
    Latex,
    /// A whole LaTeX document.
    LatexDocument,
    /// JSON, which holds all of a model.
    Json,
    /// Comma-separated values, for tables.
    Csv,
    /// Exact SymPy expressions.
    Sympy,
    /// Exact input for Reduce.
    Reduce,
    /// A Python module on NumPy.
    Python,
    /// C99.
    C,
    /// Rust.
    Rust,
    /// MATLAB, which also runs in Octave.
    Matlab,
}

impl Format {
    /// Whether this is code that runs, which has a function for the manifold if the model holds it.
    pub fn is_code(self) -> bool {
        self.language().is_some()
    }

    fn language(self) -> Option<Language> {
        match self {
            Self::Python => Some(Language::Python),
            Self::C => Some(Language::C),
            Self::Rust => Some(Language::Rust),
            Self::Matlab => Some(Language::Matlab),
            _ => None,
        }
    }
}

/// How a result is written. A [`Format`] alone converts into a `Style`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Style {
    pub(crate) format: Format,
    options: render::Options,
    name: Option<String>,
}

impl From<Format> for Style {
    fn from(format: Format) -> Self {
        Self { format, ..Self::default() }
    }
}

impl Style {
    /// In text and LaTeX, writes `U_{j+1}` and the like in place of `μδ` and `δ²`.
    #[must_use]
    pub fn shifts(mut self) -> Self {
        self.options.shifts = true;
        self
    }

    /// In text and LaTeX, writes decimals of so many significant digits, from 1 to 1000.
    #[must_use]
    pub fn digits(mut self, digits: usize) -> Self {
        self.options.digits = Some(digits);
        self
    }

    /// In text and LaTeX, wraps lines at so many columns, from 40 up.
    #[must_use]
    pub fn width(mut self, columns: usize) -> Self {
        self.options.width = Some(columns);
        self
    }

    /// Quotes a command in the header, as the way to make the file again.
    #[must_use]
    pub fn command(mut self, command: &str) -> Self {
        self.options.command = Some(command.to_owned());
        self
    }

    /// Sets the name of the MATLAB function and the prefix of the C functions: by default `model`.
    #[must_use]
    pub fn name(self, name: &str) -> Self {
        Self { name: Some(name.to_owned()), ..self }
    }

    /// The options for printing, if the format is one that is printed.
    pub(crate) fn printing(&self) -> Option<render::Options> {
        let format = match self.format {
            Format::Text => render::Format::Text,
            Format::Ascii => render::Format::Ascii,
            Format::Latex => render::Format::Latex,
            Format::LatexDocument => render::Format::LatexDocument,
            Format::Sympy => render::Format::Sympy,
            Format::Reduce => render::Format::Reduce,
            _ => return None,
        };
        Some(render::Options { format, ..self.options.clone() })
    }
}

pub(crate) fn no_such_format(what: &str, instead: &str) -> Error {
    Error::new(
        ErrorKind::Request,
        format!("{what} cannot be written in that format; use {instead}"),
    )
}

/// What a writer puts out, as text.
pub(crate) fn written(write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Result<String> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    String::from_utf8(bytes).map_err(|error| Error::new(ErrorKind::Io, error))
}

impl Model {
    /// The model as text in some format.
    pub fn render(&self, style: impl Into<Style>) -> Result<String> {
        written(|out| self.write(style, out))
    }

    /// The model as JSON, which loads back equal. No budget stops this.
    pub fn to_json(&self) -> String {
        self.unlimited().render(Format::Json).expect("every model has JSON")
    }

    /// The evolution alone, cut short after so many terms, as LaTeX for a notebook's math mode.
    pub fn preview(&self, most_terms: usize) -> Result<String> {
        let options = render::Options::default();
        render::render_brief(self.inner(), &options, most_terms, self.budget())
            .map_err(|limit| Error::stopped(limit, "printing the model"))
    }

    /// Writes the model out. All but code streams, so a large model is never held as text, and a
    /// failure may come after some of it is written.
    pub fn write(&self, style: impl Into<Style>, mut out: impl Write) -> Result<()> {
        let (style, model, budget) = (style.into(), self.inner(), self.budget());
        match (style.printing(), style.format.language()) {
            (Some(options), _) => render::render(model, &options, &mut out, budget).lift(),
            (_, Some(language)) => {
                let command = style.options.command.as_deref().unwrap_or_default();
                let name = style.name.as_deref();
                let code =
                    slowfold_export::export(model, language, command, name, budget).lift()?;
                out.write_all(code.as_bytes()).lift()
            }
            _ if style.format == Format::Json => model.write_json(&mut out, budget).lift(),
            _ => Err(no_such_format("a model", "JSON for its terms as data")),
        }
    }

    fn unlimited(&self) -> Self {
        self.clone().within(&Budget::unlimited())
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.unlimited().render(Style::default()).map_err(|_| fmt::Error)?)
    }
}
