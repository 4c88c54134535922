//! `X_t` as a probabilist writes it: the value of `X` at the time `t`.

use std::collections::BTreeSet;

use crate::token::{Lexeme, Token};

/// Drops the subscript `t` from each name that has both it and an ordinary derivative, as in
/// `dX_t/dt` or `Ẋ_t`. It would otherwise be one derivative more.
pub(super) fn drop_times(tokens: Vec<Lexeme>) -> Vec<Lexeme> {
    let is_time = |token: &Token| matches!(token, Token::Derivative(letters) if letters == "t");
    let at = |index: usize| tokens.get(index).map(|lexeme| &lexeme.token);
    // Each subscript `t` on a name, with any primes between the two.
    let subscripts = (0..tokens.len()).filter(|&index| is_time(&tokens[index].token));
    let subscripts: Vec<(usize, usize)> = subscripts
        .filter_map(|index| {
            let name = tokens[..index].iter().rposition(|own| !own.token.is_any("'"))?;
            matches!(tokens[name].token, Token::Name(_)).then_some((name, index))
        })
        .collect();
    let is_differentiated = |&&(name, subscript): &&(usize, usize)| {
        let is_over_dt = |end: usize| {
            at(end) == Some(&Token::Differential) && at(end + 1).is_some_and(|own| own.is_name("t"))
        };
        let is_numerator =
            at(subscript + 1).is_some_and(|own| own.is_any("/")) && is_over_dt(subscript + 2);
        subscript > name + 1
            || at(subscript + 1).is_some_and(|own| own.is_any("'"))
            || is_numerator
            || name >= 2 && is_over_dt(name - 2)
    };
    let text = |index: usize| match &tokens[index].token {
        Token::Name(name) => name.as_str(),
        _ => "",
    };
    let processes: BTreeSet<&str> =
        subscripts.iter().filter(is_differentiated).map(|own| text(own.0)).collect();
    let dropped = subscripts.iter().filter(|own| processes.contains(text(own.0)));
    let dropped: BTreeSet<usize> = dropped.map(|own| own.1).collect();
    let mut kept: Vec<Lexeme> = Vec::with_capacity(tokens.len());
    for (index, lexeme) in tokens.into_iter().enumerate() {
        match kept.last_mut().filter(|_| dropped.contains(&index)) {
            Some(last) => last.span = last.span.to(lexeme.span),
            None => kept.push(lexeme),
        }
    }
    kept
}
