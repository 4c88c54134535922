//! The `d` of `du/dt`, and of `dx = a dt + b dW`.

use crate::names::{could_be_differential, wiener_process};
use crate::token::{Lexeme, Token};

/// Splits the `d` off both halves of `du/dt`, `d^2u/dx^2` and `d/dx`. Any other `d` is a name.
pub(super) fn split_quotients(tokens: Vec<Lexeme>) -> Vec<Lexeme> {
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

/// Finds the differentials of each equation that is written in them.
pub(super) fn mark_increments(tokens: &[Lexeme], noises: &[String]) -> Vec<Lexeme> {
    let mut depth = 0_usize;
    let equations = tokens.split_inclusive(|Lexeme { token, .. }| {
        depth = (depth + usize::from(token.opens())).saturating_sub(usize::from(token.closes()));
        token.is_any(";\n") || (token.is_any(",") && depth == 0)
    });
    equations
        .flat_map(|own| in_differentials(own, noises).unwrap_or_else(|| own.to_vec()))
        .collect()
}

/// The equation with its differentials marked, if it has one of an unknown on the left, and one of
/// time or of a noise. A subscript `t` then only says when, as in `dX_t = -X_t dt + dW_t`.
fn in_differentials(equation: &[Lexeme], noises: &[String]) -> Option<Vec<Lexeme>> {
    let driver = |name: &str| match name {
        "t" => Some(name.to_owned()),
        _ if noises.iter().any(|own| own == name || *own == format!("d{name}")) => {
            Some(name.to_owned())
        }
        _ => wiener_process(name),
    };
    let mut marked: Vec<Lexeme> = Vec::with_capacity(equation.len());
    let (mut is_left, mut has_unknown, mut has_driver) = (true, false, false);
    for lexeme in equation {
        is_left &= !lexeme.token.is_any("=");
        let last = marked.last_mut();
        let name = match (&lexeme.token, last) {
            (Token::Mark('\''), _) if is_left => return None,
            (token, Some(last)) if token.is_time_subscript() && last.token != Token::Partial => {
                last.span = last.span.to(lexeme.span);
                continue;
            }
            // In `dW_x` the subscript tells one noise from another.
            (Token::Derivative(letters), Some(Lexeme { token: Token::Increment(name), span }))
                if !is_left =>
            {
                (*name, *span) = (format!("{name}_{letters}"), span.to(lexeme.span));
                continue;
            }
            (Token::Name(name), _) => name,
            _ => {
                marked.push(lexeme.clone());
                continue;
            }
        };
        let wants_unknown = is_left && !has_unknown && name != "dt";
        let d = marked
            .pop_if(|last| last.token.is_name("d") && (wants_unknown || driver(name).is_some()));
        let span = d.as_ref().map_or(lexeme.span, |d| d.span.to(lexeme.span));
        let name = if d.is_some() { format!("d{name}") } else { name.clone() };
        // The `d` may be run together with a factor before it, as in `xdt`.
        let split =
            name.match_indices('d').find_map(|(at, _)| Some((at, driver(&name[at + 1..])?)));
        let token = if wants_unknown && name.len() > 1 && could_be_differential(&name) {
            has_unknown = true;
            Token::Increment(name[1..].to_owned())
        } else if let Some((at, driver)) = split {
            has_driver = true;
            marked.extend((at > 0).then(|| Lexeme { token: Token::Name(name[..at].into()), span }));
            Token::Increment(driver)
        } else {
            Token::Name(name)
        };
        marked.push(Lexeme { token, span });
    }
    let has_rate = marked.windows(2).any(|pair| {
        matches!(pair[0].token, Token::Partial | Token::Differential)
            && (pair[1].token.is_name("t") || pair[1].token.is_time_subscript())
    });
    (has_unknown && has_driver && !has_rate).then_some(marked)
}
