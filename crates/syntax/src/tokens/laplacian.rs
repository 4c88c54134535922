//! `Δ`, which is the Laplacian in a PDE and a constant elsewhere.

use crate::token::{Lexeme, Token};

const DELTA: &str = "Delta";

/// Replaces each `Δ` by `∂_xx`, if all of them stand before an operand in what must be a PDE, and
/// the second derivative is written in no other way. The word `Delta` is always a constant.
pub(super) fn resolve(tokens: Vec<Lexeme>, text: &str) -> Vec<Lexeme> {
    let is_delta = |own: &Lexeme| own.token.is_name(DELTA) && &text[own.span.range()] != DELTA;
    let places: Vec<usize> = (0..tokens.len()).filter(|&index| is_delta(&tokens[index])).collect();
    let operands: Option<Vec<&Token>> =
        places.iter().map(|&place| operand(&tokens[place + 1..])).collect();
    let Some(operands) = operands.filter(|_| !places.is_empty()) else { return tokens };
    let holds = |test: &dyn Fn(&Token) -> bool| tokens.iter().any(|lexeme| test(&lexeme.token));
    let in_x = |token: &Token, least| matches!(token, Token::Derivative(own) if own.matches('x').count() >= least);

    let is_partial =
        holds(&|own| *own == Token::Partial || own.is_time_subscript() || in_x(own, 1));
    let acts_on_u = operands.iter().any(|operand| operand.is_name("u"));
    let is_subtracted = places.iter().all(|&at| at > 0 && tokens[at - 1].token.is_any("-"));
    let is_one_equation = tokens.iter().filter(|own| own.token.is_any("=")).count() == 1;
    let is_pde = is_partial || (acts_on_u && is_one_equation && !is_subtracted);
    let is_otherwise = holds(&|own| in_x(own, 2) || matches!(own, Token::Site(..)))
        || operands.iter().any(|operand| operand.is_name("x"))
        || tokens.windows(3).any(is_second_derivative);
    if !is_pde || is_otherwise {
        return tokens;
    }
    let mut resolved = Vec::with_capacity(tokens.len() + places.len());
    for lexeme in tokens {
        if is_delta(&lexeme) {
            let operator = [Token::Partial, Token::Derivative("xx".to_owned())];
            resolved.extend(operator.map(|token| Lexeme { token, span: lexeme.span }));
        } else {
            resolved.push(lexeme);
        }
    }
    resolved
}

/// The name or bracket that comes next, after any power; or the `u` of `(1 + Δ)² u`.
fn operand(rest: &[Lexeme]) -> Option<&Token> {
    match past_power(rest) {
        [close, rest @ ..] if close.token.is_any(")") => {
            past_power(rest).first().map(|own| &own.token).filter(|token| token.is_name("u"))
        }
        [next, ..] => Some(&next.token).filter(|own| own.opens() || matches!(own, Token::Name(_))),
        [] => None,
    }
}

fn past_power(tokens: &[Lexeme]) -> &[Lexeme] {
    let has_caret = tokens.first().is_some_and(|own| own.token.is_any("^"));
    let rest = &tokens[usize::from(has_caret)..];
    let is_power = |own: &&Lexeme| {
        matches!(own.token, Token::Superscript(_) | Token::Number(_))
            || has_caret && own.token.is_any("{}")
    };
    &rest[rest.iter().take_while(is_power).count()..]
}

/// Whether three tokens are `∂x²`, `∂_x^2` or `∇²`.
fn is_second_derivative(tokens: &[Lexeme]) -> bool {
    let [operator, letter, power] = [0, 1, 2].map(|index| &tokens[index].token);
    matches!(operator, Token::Partial | Token::Differential)
        && (letter.is_name("x") || *letter == Token::Derivative("x".to_owned()))
        && (power.is_any("^") || matches!(power, Token::Superscript(_)))
}
