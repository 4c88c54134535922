//! Two habits of LaTeX: derivatives set as fractions, and products with no space in them.

use std::collections::BTreeSet;

use crate::names::{choice, could_be_differential, function, fused_calls, is_greek, stem};
use crate::token::{Lexeme, Token};

/// Turns `\frac{∂u}{∂x}` into `∂u/∂x`, `d t` into `dt`, and `{\rm d}` into `d`.
pub(super) fn unbrace_derivatives(tokens: Vec<Lexeme>) -> Vec<Lexeme> {
    let mut kept: Vec<Lexeme> = Vec::with_capacity(tokens.len());
    // Where each open brace stands in `kept`, and the brace that the last `}` closed.
    let mut open: Vec<(usize, Option<usize>)> = Vec::new();
    let mut closed = None;
    for lexeme in tokens {
        let before = closed.take();
        if lexeme.token.is_any("{") {
            open.push((kept.len(), before));
        } else if lexeme.token.is_any("}")
            && let Some((below, above)) = open.pop()
        {
            if matches!(&kept[below + 1..], [only] if only.token.is_name("d"))
                && above.is_none()
                && (below == 0 || kept[below - 1].token != Token::Fraction)
                && !kept[..below].last().is_some_and(|last| last.token.is_any("^"))
            {
                kept.remove(below);
                continue;
            }
            if let Some(above) = above.filter(|&above| is_derivative(&kept, above, below)) {
                if kept[below + 1].token.is_name("d") && kept.len() > below + 2 {
                    let letter = kept.remove(below + 2);
                    prefix_d(&mut kept[below + 1], &letter);
                }
                kept[below].token = Token::Mark('/');
                kept.remove(below - 1);
                kept.drain(above - 1..=above);
                continue;
            }
            closed = Some(below);
        } else if lexeme.token.is_name("t")
            && let Some(last) = kept.last_mut().filter(|last| last.token.is_name("d"))
        {
            prefix_d(last, &lexeme);
            continue;
        }
        kept.push(lexeme);
    }
    kept
}

/// Joins a `d` to the name after it.
fn prefix_d(d: &mut Lexeme, letter: &Lexeme) {
    if let Token::Name(name) = &letter.token {
        *d = Lexeme { token: Token::Name(format!("d{name}")), span: d.span.to(letter.span) };
    }
}

/// Whether the braces at `above` and `below` open the halves of a derivative.
fn is_derivative(tokens: &[Lexeme], above: usize, below: usize) -> bool {
    let token = |index: usize| tokens.get(index).map(|lexeme| &lexeme.token);
    let is_d = |name: &str| token(below + 1).is_some_and(|own| own.is_name(name));
    let by_x = token(below + 2).is_some_and(|own| own.is_name("x"));
    above > 0
        && tokens[above - 1].token == Token::Fraction
        && match token(above + 1) {
            Some(Token::Partial) => token(below + 1) == Some(&Token::Partial),
            Some(Token::Name(name)) if could_be_differential(name) => {
                is_d("dt") || is_d("dx") || (is_d("d") && by_x)
            }
            _ => false,
        }
}

/// Splits `xy` or `kx_1` into its letters, if one of them is an unknown. `Re` stays whole.
pub(super) fn split_products(tokens: Vec<Lexeme>, text: &str) -> Vec<Lexeme> {
    let unknowns = unknowns(&tokens);
    let mut split = Vec::with_capacity(tokens.len());
    for lexeme in tokens {
        let letters = match &lexeme.token {
            Token::Name(name) if fused_calls(name).any(|own| unknowns.contains(own.1)) => {
                Vec::new()
            }
            Token::Name(name) if !text[lexeme.span.range()].starts_with('\\') => letters(name),
            _ => Vec::new(),
        };
        let is_unknown = |name: &str| unknowns.contains(name);
        if letters.iter().any(|letter| is_unknown(letter)) && !is_unknown(&letters.concat()) {
            let named = |name: &&str| Token::Name((*name).to_owned());
            split.extend(letters.iter().map(|own| Lexeme { token: named(own), ..lexeme }));
        } else {
            split.push(lexeme);
        }
    }
    split
}

/// The letters of a name that is no word, with any subscript on the last.
fn letters(name: &str) -> Vec<&str> {
    let stem = stem(name);
    if is_greek(name)
        || function(name).is_some()
        || choice(name).is_some()
        || stem.contains(|c: char| c.is_ascii_digit())
    {
        return Vec::new();
    }
    let last = stem.len() - 1;
    (0..last).map(|index| &name[index..=index]).chain([&name[last..]]).collect()
}

/// The names that are differentiated, and those that they are differentiated by.
fn unknowns(tokens: &[Lexeme]) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    let mut follows_operator = false;
    for (index, Lexeme { token, .. }) in tokens.iter().enumerate() {
        let next = tokens.get(index + 1).map(|lexeme| &lexeme.token);
        let is_rate = next.is_some_and(|next| next.is_any("'") || next.is_time_subscript());
        match token {
            Token::Increment(name) => drop(names.insert(name.clone())),
            Token::Name(name) if is_rate || follows_operator => drop(names.insert(name.clone())),
            _ => {}
        }
        follows_operator = match token {
            Token::Partial | Token::Differential => true,
            Token::Derivative(_) | Token::Superscript(_) | Token::Number(_) => follows_operator,
            _ => follows_operator && token.is_any("^{}"),
        };
    }
    names
}
