//! Passes over the tokens that spare the parser from looking far ahead.

use crate::error::Span;
use crate::names::is_greek;
use crate::token::{Lexeme, Token};

/// Drops each line break that falls inside an equation: after an operator, or before a line that
/// starts with an operator or a closing bracket and is no equation by itself.
pub(crate) fn join_lines(tokens: &[Lexeme]) -> Vec<Lexeme> {
    let mut joined: Vec<Lexeme> = Vec::new();
    for line in tokens.split(|lexeme| lexeme.token.is_any("\n")) {
        let Some(first) = line.first() else { continue };
        if let Some(last) = joined.last() {
            let mut statement = line.iter().take_while(|lexeme| !lexeme.token.is_any(";"));
            let is_equation = statement.any(|lexeme| lexeme.token.is_any("="));
            let continues = last.token.is_any("+-*/^=([{") || first.token.is_any("+-*/^)]}");
            if (is_equation || !continues) && !first.token.is_any("=") {
                let span = Span::new(last.span.end, last.span.end);
                joined.push(Lexeme { token: Token::Mark('\n'), span });
            }
        }
        joined.extend_from_slice(line);
    }
    joined
}

/// Splits the `d` off both halves of `du/dt`, `d^2u/dx^2` and `d/dx`. Any other `d` is a name.
pub(crate) fn split_differentials(tokens: Vec<Lexeme>) -> Vec<Lexeme> {
    let mut splits = vec![false; tokens.len()];
    // For each open bracket, the latest name since an operator that could start a numerator.
    let mut numerators: Vec<Option<usize>> = vec![None];
    for (index, Lexeme { token, .. }) in tokens.iter().enumerate() {
        let depth = numerators.len() - 1;
        match token {
            Token::Name(name) if could_be_differential(name) && !splits[index] => {
                numerators[depth] = Some(index);
            }
            _ if token.opens() => numerators.push(None),
            _ if token.closes() && depth > 0 => numerators.truncate(depth),
            Token::Mark(mark) if *mark != '^' => {
                let below = tokens.get(index + 1).map(|lexeme| &lexeme.token);
                if let (Some(above), '/', Some(Token::Name(below))) =
                    (numerators[depth].take(), mark, below)
                    && (below == "dx" || below == "dt")
                {
                    (splits[above], splits[index + 1]) = (true, true);
                }
            }
            _ => {}
        }
    }
    let mut split = Vec::with_capacity(tokens.len());
    for (lexeme, splits) in tokens.into_iter().zip(splits) {
        match &lexeme.token {
            Token::Name(name) if splits => {
                split.push(Lexeme { token: Token::Differential, span: lexeme.span });
                if name.len() > 1 {
                    split.push(Lexeme { token: Token::Name(name[1..].to_owned()), ..lexeme });
                }
            }
            _ => split.push(lexeme),
        }
    }
    split
}

/// Splits the `uu` of `uu_x`, as advection is nearly always written. Where there is an operator
/// such as `∂_x`, which might take one `u` or both, the name is left to be refused.
pub(crate) fn split_advection(tokens: Vec<Lexeme>) -> Vec<Lexeme> {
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

fn could_be_differential(name: &str) -> bool {
    let starts_a_name = |rest: &str| rest.chars().next().is_none_or(|c| c.is_ascii_alphabetic());
    name.strip_prefix('d').is_some_and(starts_a_name) && !is_greek(name)
}
