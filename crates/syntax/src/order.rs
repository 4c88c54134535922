//! Orders as people type them.

use slowfold_series::{Order, OrderError};

use crate::error::{Cause, Fault, Span, SyntaxError};
use crate::lexer::lex;
use crate::passage::Passage;
use crate::token::{Lexeme, Token};

/// Reads an order, in which Greek letters, superscripts and `**` may stand.
///
/// ```
/// let order = slowfold_syntax::parse_order("σ³, α**3 + γ³")?;
/// assert_eq!(order.to_string(), "sigma^3, alpha^3+gamma^3");
/// # Ok::<(), slowfold_syntax::SyntaxError>(())
/// ```
pub fn parse_order(text: &str) -> Result<Order, SyntaxError> {
    Passage::new("order", text).read(read_order)
}

pub(crate) fn read_order(text: &str, part: Span) -> Result<Order, Fault> {
    let tokens = lex(text, part)?;
    let mut plain = String::new();
    let mut end = part.start;
    for Lexeme { token, span } in tokens {
        let typed = &text[span.range()];
        // A space keeps `σα` from running together into one name.
        let parts_names =
            matches!(token, Token::Name(_)) && plain.ends_with(|c: char| c.is_ascii_alphanumeric());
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
        match text.rsplit_once("; ") {
            Some((message, _)) if matches!(&error, OrderError::NotAPower(piece) if piece.contains('|')) => {
                part.fault(cause, message).help("the size of the slow amplitudes is `|s|`, whatever their names")
            }
            Some((message, help)) => part.fault(cause, message).help(help),
            None => part.fault(cause, text),
        }
    })
}
