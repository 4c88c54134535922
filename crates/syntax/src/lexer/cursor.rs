//! A place in the text, and the tokens read so far.

use crate::characters::plain;
use crate::error::{Cause, Fault, Span};
use crate::limits::MAX_NAME_LENGTH;
use crate::token::{Lexeme, Token};

pub(super) struct Lexer<'a> {
    pub text: &'a str,
    /// Where the token being read began.
    pub start: usize,
    pub at: usize,
    pub tokens: Vec<Lexeme>,
    pub is_latex: bool,
}

impl Lexer<'_> {
    pub fn ahead(&self) -> impl Iterator<Item = char> {
        self.text[self.at..].chars().map(plain)
    }

    pub fn peek(&self) -> Option<char> {
        self.ahead().next()
    }

    pub fn advance(&mut self) {
        self.at += self.text[self.at..].chars().next().map_or(0, char::len_utf8);
    }

    pub fn eat(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        if found {
            self.advance();
        }
        found
    }

    /// Takes characters for as long as `convert` accepts them.
    pub fn take(&mut self, convert: impl Fn(char) -> Option<char>) -> String {
        let mut taken = String::new();
        while let Some(c) = self.peek().and_then(&convert) {
            taken.push(c);
            self.advance();
        }
        taken
    }

    pub fn take_if(&mut self, test: impl Fn(&char) -> bool) -> String {
        self.take(|c| Some(c).filter(&test))
    }

    pub fn span(&self) -> Span {
        Span::new(self.start, self.at)
    }

    pub fn push(&mut self, token: Token) {
        self.tokens.push(Lexeme { token, span: self.span() });
    }

    /// The last token, if no space parts it from the one being read.
    pub fn touching(&self) -> Option<&Token> {
        self.tokens.last().filter(|last| last.span.end == self.start).map(|last| &last.token)
    }

    pub fn name(&mut self, name: String) -> Result<(), Fault> {
        if name.len() > MAX_NAME_LENGTH {
            let message = format!("a name is longer than the limit of {MAX_NAME_LENGTH} letters");
            return Err(self.span().fault(Cause::Limit, message));
        }
        self.push(Token::Name(name));
        Ok(())
    }

    /// `∇`, which is `∂_x` in one dimension.
    pub fn gradient(&mut self) {
        self.push(Token::Partial);
        self.push(Token::Derivative("x".to_owned()));
    }
}
