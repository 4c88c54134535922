//! Line breaks inside an equation, and the space that `uu_x` lacks.

use crate::error::Span;
use crate::token::{Lexeme, Token};

/// Drops each line break that falls inside an equation: after an operator, or before a line that
/// starts with an operator or a closing bracket and is no equation by itself.
pub(super) fn join_lines(tokens: &[Lexeme]) -> Vec<Lexeme> {
    let mut joined: Vec<Lexeme> = Vec::new();
    for line in tokens.split(|lexeme| lexeme.token.is_any("\n")) {
        let Some(first) = line.first() else { continue };
        if let Some(last) = joined.last() {
            let mut statement = line.iter().take_while(|lexeme| !lexeme.token.is_any(";"));
            let is_equation = statement.any(|lexeme| lexeme.token.is_any("="));
            let continues = last.token.is_any("+-*/^=([{∘") || first.token.is_any("+-*/^)]}");
            if (is_equation || !continues) && !first.token.is_any("=") {
                let span = Span::new(last.span.end, last.span.end);
                joined.push(Lexeme { token: Token::Mark('\n'), span });
            }
        }
        joined.extend_from_slice(line);
    }
    joined
}

/// Splits the `uu` of `uu_x`, as advection is nearly always written. Where there is an operator
/// such as `∂_x`, which might take one `u` or both, the name is left to be refused.
pub(super) fn split_advection(tokens: Vec<Lexeme>) -> Vec<Lexeme> {
    let named = |name: &str| Token::Name(name.to_owned());
    let (single, double) = (named("u"), named("uu"));
    let holds = |token: &Token| tokens.iter().any(|lexeme| lexeme.token == *token);
    if !holds(&single) || holds(&Token::Partial) || holds(&named("dx")) {
        return tokens;
    }
    let mut split = Vec::with_capacity(tokens.len());
    for lexeme in tokens {
        if matches!(&lexeme.token, Token::Derivative(letters) if !letters.contains('t'))
            && let Some(Lexeme { span, .. }) =
                split.pop_if(|last: &mut Lexeme| last.token == double)
        {
            split.extend([0, 1].map(|_| Lexeme { token: single.clone(), span }));
        }
        split.push(lexeme);
    }
    split
}
