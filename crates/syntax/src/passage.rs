//! Text that is kept unread until the equations are known.

use crate::error::{Cause, Fault, Source, Span, SyntaxError};
use crate::lexer::{find_name, lex};
use crate::token::{Lexeme, Token};

/// The value of one setting: a text of its own, or part of a model file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Passage {
    pub source: Source,
    pub span: Span,
}

impl Passage {
    pub fn new(key: &str, text: &str) -> Self {
        let source = Source::new(key, text);
        Self { span: source.whole(), source }
    }

    pub fn text(&self) -> &str {
        &self.source.text[self.span.range()]
    }

    /// Hands the whole text and this part of it to a reader, and locates what that refuses.
    pub fn read<T>(
        &self,
        read: impl FnOnce(&str, Span) -> Result<T, Fault>,
    ) -> Result<T, SyntaxError> {
        read(&self.source.text, self.span).map_err(|fault| self.source.error(fault))
    }

    /// An error that points at `name`, or at the whole passage if it is not there.
    pub fn error(&self, name: &str, cause: Cause, message: String, help: &str) -> SyntaxError {
        let place = find_name(&self.source.text, self.span, name);
        self.source.error(place.fault(cause, message).help(help))
    }
}

/// Reads names parted by commas or spaces.
pub(crate) fn names(text: &str, span: Span) -> Result<Vec<(String, Span)>, Fault> {
    let lexemes = lex(text, span)?.into_iter().filter(|lexeme| !lexeme.token.is_any(",;"));
    let name = |Lexeme { token, span }| match token {
        Token::Name(name) => Ok((name, span)),
        _ => Err(span.fault(Cause::Setting, "expected a name").help("list them like `a, b`")),
    };
    lexemes.map(name).collect()
}
