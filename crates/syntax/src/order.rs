//! Orders as people type them.

use slowfold_series::{Order, OrderError};

use crate::error::{Cause, Source, Span, SyntaxError};
use crate::lexer::{find_name, lex};
use crate::token::{Lexeme, Token};

/// Reads an order, in which Greek letters, superscripts and `**` may stand.
///
/// ```
/// let order = slowfold_syntax::parse_order("σ³, α**3 + γ³")?;
/// assert_eq!(order.to_string(), "sigma^3, alpha^3+gamma^3");
/// # Ok::<(), slowfold_syntax::SyntaxError>(())
/// ```
pub fn parse_order(text: &str) -> Result<Order, SyntaxError> {
    OrderText::new(text).read()
}

/// An order that has not been read yet: a text of its own, or part of a model file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct OrderText {
    pub source: Source,
    pub span: Span,
}

impl OrderText {
    pub fn new(text: &str) -> Self {
        let source = Source::new("order", text);
        Self { span: source.whole(), source }
    }

    pub fn read(&self) -> Result<Order, SyntaxError> {
        let tokens = lex(&self.source.text, self.span).map_err(|fault| self.source.error(fault))?;
        let mut plain = String::new();
        let mut end = self.span.start;
        for Lexeme { token, span } in tokens {
            let typed = &self.source.text[span.range()];
            // A space keeps `σα` from running together into one name.
            let parts_names = matches!(token, Token::Name(_))
                && plain.ends_with(|c: char| c.is_ascii_alphanumeric());
            plain += if span.start > end || parts_names { " " } else { "" };
            plain += &match token {
                Token::Number(text) | Token::Name(text) => text,
                Token::Superscript(exponent) => format!("^{exponent}"),
                Token::Mark('{') => "(".to_owned(),
                Token::Mark('}') => ")".to_owned(),
                Token::Mark(mark) => mark.to_string(),
                _ => typed.to_owned(),
            };
            end = span.end;
        }
        plain.parse().map_err(|error: OrderError| {
            let cause = if error == OrderError::TooLarge { Cause::Limit } else { Cause::Order };
            let text = error.to_string().replace(char::is_control, " ");
            self.source.error(match text.rsplit_once("; ") {
                Some((message, help)) => self.span.fault(cause, message).help(help),
                None => self.span.fault(cause, text),
            })
        })
    }

    /// An error that points at `name`, or at the whole order if it is not there.
    pub fn error(&self, name: &str, message: String, help: String) -> SyntaxError {
        let place = find_name(&self.source.text, self.span, name);
        self.source.error(place.fault(Cause::Order, message).help(help))
    }
}
