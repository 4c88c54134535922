//! Passes over the tokens that spare the parser from looking far ahead.

mod differentials;
mod laplacian;
mod latex;
mod layout;
mod processes;

use crate::error::{Fault, Span};
use crate::lexer::{is_latex, lex};
use crate::token::Lexeme;

/// The tokens of one part of a text, ready to parse. `noises` are the names declared to be noises.
pub(crate) fn tokens(text: &str, part: Span, noises: &[String]) -> Result<Vec<Lexeme>, Fault> {
    let tokens = layout::join_lines(&latex::unbrace_derivatives(lex(text, part)?));
    let tokens = differentials::split_quotients(layout::split_advection(tokens));
    let tokens = processes::drop_times(differentials::mark_increments(&tokens, noises));
    let tokens = laplacian::resolve(tokens, text);
    Ok(if is_latex(text, part) { latex::split_products(tokens, text) } else { tokens })
}
