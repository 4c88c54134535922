//! Errors that know where in the text they arose.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// The most characters of the input that a message repeats.
const EXCERPT_LENGTH: usize = 60;

/// What sort of fault a [`SyntaxError`] reports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// The text cannot be read, or can be read in two ways.
    Grammar,
    /// A name is unknown, or is taken for something else.
    Name,
    /// The equations are outside what the method handles.
    Unsupported,
    /// The order is malformed, or does not suit the equations.
    Order,
    /// A model file's encoding or one of its settings is wrong.
    Setting,
    /// The input is past one of the limits on size.
    Limit,
}

/// Why a text was refused, where, and what would work.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct SyntaxError {
    fault: Fault,
    origin: Source,
}

impl SyntaxError {
    /// What sort of fault this is.
    pub fn cause(&self) -> Cause {
        self.fault.cause
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.fault.message
    }

    /// What would work, in one line.
    pub fn help(&self) -> Option<&str> {
        self.fault.help.as_deref()
    }

    /// The name of the file, or a word such as `equations` or `order` for text given directly.
    pub fn source_name(&self) -> &str {
        &self.origin.name
    }

    /// The text that holds the fault. It is empty if the input was too long or was not text.
    pub fn source_text(&self) -> &str {
        &self.origin.text
    }

    /// The bytes of [`source_text`](Self::source_text) at fault. It may be empty.
    pub fn span(&self) -> Range<usize> {
        self.fault.span.range()
    }
}

impl fmt::Display for SyntaxError {
    /// Writes `name:line:column: message, at `text`; help`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.source_text();
        f.write_str(self.source_name())?;
        if !text.is_empty() {
            let before = &text[..self.fault.span.start];
            let line = before.rsplit('\n').next().unwrap_or_default();
            write!(f, ":{}:{}", before.matches('\n').count() + 1, line.chars().count() + 1)?;
        }
        write!(f, ": {}", self.message())?;
        let place = quoted(&text[self.span()]);
        if text[self.span()].contains(|c: char| !c.is_control()) && !self.message().contains(&place)
        {
            write!(f, ", at {place}")?;
        }
        self.help().map_or(Ok(()), |help| write!(f, "; {help}"))
    }
}

/// A piece of the input, made short and harmless enough for a one-line message.
pub(crate) fn quoted(text: &str) -> String {
    let plain = |c: char| if c.is_control() { ' ' } else { c };
    let shown: String = text.chars().take(EXCERPT_LENGTH).map(plain).collect();
    let cut = if text.chars().nth(EXCERPT_LENGTH).is_some() { "…" } else { "" };
    format!("`{shown}{cut}`")
}

/// A range of bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    pub fn of(text: &str) -> Self {
        Self::new(0, text.len())
    }

    /// The shortest span that covers both.
    pub fn to(self, other: Self) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    pub fn fault(self, cause: Cause, message: impl Into<String>) -> Fault {
        Fault { cause, span: self, message: message.into(), help: None }
    }
}

/// An error that has not yet been joined to its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub cause: Cause,
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
}

impl Fault {
    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

/// A text and the name by which errors refer to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Source {
    pub name: Arc<str>,
    pub text: Arc<str>,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    pub fn whole(&self) -> Span {
        Span::of(&self.text)
    }

    pub fn error(&self, mut fault: Fault) -> SyntaxError {
        let mut origin = self.clone();
        if fault.span == Span::default() && fault.cause == Cause::Limit {
            (origin.text, fault.span) = ("".into(), Span::default());
        }
        SyntaxError { fault, origin }
    }
}
