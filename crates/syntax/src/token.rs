//! The words of the language.

use slowfold_noise::Offset;

use crate::error::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Token {
    /// An unsigned decimal, as typed.
    Number(String),
    /// A name in ASCII.
    Name(String),
    /// One of `+ - * / ^ ∘ | = , ; '`, a bracket, or a line break.
    Mark(char),
    /// A whole number in superscript, perhaps negative.
    Superscript(String),
    /// A subscript made of `x` and `t`.
    Derivative(String),
    /// `[i+1]` or `_{i+1}`: the index letter and the offset.
    Site(char, Offset),
    /// `∂`.
    Partial,
    /// The `d` of `du/dt`.
    Differential,
    /// The `dx`, `dt` or `dW` of an equation in differentials, without its `d`.
    Increment(String),
    /// LaTeX's `\frac`.
    Fraction,
}

#[derive(Clone, Debug)]
pub(crate) struct Lexeme {
    pub token: Token,
    pub span: Span,
}

impl Token {
    pub fn is_any(&self, marks: &str) -> bool {
        matches!(self, Self::Mark(mark) if marks.contains(*mark))
    }

    pub fn is_name(&self, name: &str) -> bool {
        matches!(self, Self::Name(own) if own == name)
    }

    pub fn is_time_subscript(&self) -> bool {
        matches!(self, Self::Derivative(letters) if letters.chars().all(|c| c == 't'))
    }

    pub fn opens(&self) -> bool {
        self.is_any("([{")
    }

    pub fn closes(&self) -> bool {
        self.is_any(")]}")
    }
}
