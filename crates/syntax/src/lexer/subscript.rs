//! Subscripts: derivatives, lattice sites, and the ends of names.

use std::collections::BTreeMap;

use slowfold_noise::Offset;

use super::cursor::Lexer;
use crate::characters::plain;
use crate::error::{Cause, Fault};
use crate::names::{NOISE, UPRIGHT_COMMANDS, is_noise, spell_greek};
use crate::token::Token;

/// The letters that may index a lattice.
const INDEX_LETTERS: &str = "ijklmn";

impl Lexer<'_> {
    /// The text up to `close` without its spaces, if that much is fit for a subscript.
    fn enclosed(&mut self, close: char) -> Option<String> {
        let mut inside = String::new();
        let mut groups = 0;
        loop {
            inside += &self.take_if(|&c| c.is_ascii_alphanumeric() || "+- \t".contains(c));
            if groups > 0 && self.eat('}') {
                groups -= 1;
            } else if let Some(letter) = self.peek().and_then(spell_greek) {
                self.advance();
                inside += &letter;
            } else if self.eat('\\') {
                let command = self.take_if(char::is_ascii_alphabetic);
                match UPRIGHT_COMMANDS.contains(&command.as_str()) {
                    true => groups += usize::from(self.eat('{')),
                    false => inside += &command,
                }
            } else {
                return self.eat(close).then(|| inside.split_whitespace().collect());
            }
        }
    }

    /// Reads what follows a `_`.
    pub(super) fn underscore(&mut self) -> Result<(), Fault> {
        let subscript = if self.eat('{') {
            self.enclosed('}')
        } else if self.eat('(') {
            self.enclosed(')')
        } else if self.is_latex {
            Some(self.unbraced()?)
        } else {
            Some(self.take_if(char::is_ascii_alphanumeric))
        };
        self.subscript(&subscript.unwrap_or_default(), "_")
    }

    /// LaTeX would lower one character, and the rest of our language a whole word. Only what both
    /// readers would agree on is taken.
    fn unbraced(&mut self) -> Result<String, Fault> {
        if self.peek().is_some_and(|c| c.is_ascii_digit()) {
            return Ok(self.take_if(char::is_ascii_digit));
        }
        let is_command = self.eat('\\');
        let word = self.take_if(char::is_ascii_alphabetic);
        if is_command && UPRIGHT_COMMANDS.contains(&word.as_str()) && self.eat('{') {
            return Ok(self.enclosed('}').unwrap_or_default());
        }
        if is_command || word.len() < 2 || word.chars().all(|c| c == 'x' || c == 't') {
            return Ok(word);
        }
        let (first, rest) = word.split_at(1);
        let fault = self.span().fault(Cause::Grammar, "it is unclear where this subscript ends");
        Err(fault.help(format!("write `_{{{word}}}` or `_{first} {rest}`, whichever you mean")))
    }

    /// Reads a subscript as a derivative, a site, or else the end of a name, after `joint`.
    pub(super) fn subscript(&mut self, subscript: &str, joint: &str) -> Result<(), Fault> {
        let made_of = |test: fn(char) -> bool| !subscript.is_empty() && subscript.chars().all(test);
        if made_of(|c| c == 'x' || c == 't') {
            self.push(Token::Derivative(subscript.to_owned()));
        } else if let Some(site) = site(subscript)
            && (subscript.len() > 1 || subscript == "i" || subscript == "j")
        {
            self.push(site);
        } else if let Some(Token::Name(name)) = self.touching()
            && let Some(ending) = ending(subscript)
        {
            let numbers_a_noise = name == NOISE && is_noise(&format!("{name}{ending}"));
            let is_joined = numbers_a_noise || (joint.is_empty() && ending == subscript);
            let name = format!("{name}{}{ending}", if is_joined { "" } else { "_" });
            self.start = self.tokens.pop().map_or(self.start, |last| last.span.start);
            self.name(name)?;
        } else {
            let help = "a subscript is a derivative (`u_xx`), a lattice site (`u_{i+1}`) or part \
                        of a name (`k_1`), and there is one dimension of space, `x`";
            return Err(self.span().fault(Cause::Grammar, "cannot read this subscript").help(help));
        }
        Ok(())
    }

    pub(super) fn square_bracket(&mut self) -> Result<(), Fault> {
        let after_bracket = self.at;
        let follows_operand =
            self.tokens.last().is_some_and(|last| !last.token.is_any("+-*/^=([{"));
        let inside = self.take_if(|&c| c.is_ascii_alphanumeric() || "+- \t".contains(c));
        let index: Option<String> = self.eat(']').then(|| inside.split_whitespace().collect());
        if let Some(site) = index.as_deref().and_then(site).filter(|_| follows_operand) {
            self.push(site);
        } else if index.is_some() && matches!(self.touching(), Some(Token::Name(_))) {
            let help = "a site reads `u[i]`, `u[i+1]` or `u[i-1]`; number the variables of a \
                        finite system as `x1`, `x2`; for a product, put `*` before the bracket";
            return Err(self.span().fault(Cause::Grammar, "cannot read this index").help(help));
        } else {
            self.at = after_bracket;
            self.push(Token::Mark('['));
        }
        Ok(())
    }

    /// Refuses a text that holds both `k_{-1}` and the `k_m1` that stands for it.
    pub(super) fn check_signed_names(&self) -> Result<(), Fault> {
        let mut signed: BTreeMap<&str, bool> = BTreeMap::new();
        for lexeme in &self.tokens {
            let Token::Name(name) = &lexeme.token else { continue };
            let is_signed = self.text[lexeme.span.range()].contains(|c| "+-₊₋".contains(plain(c)));
            if *signed.entry(name).or_insert(is_signed) != is_signed {
                let message = format!("a name with a sign is written `{name}`, which is taken");
                return Err(lexeme.span.fault(Cause::Name, message).help("rename one of them"));
            }
        }
        Ok(())
    }
}

/// A subscript as the end of a name. A sign becomes a letter, so `k_{-1}` is `k_m1`.
fn ending(subscript: &str) -> Option<String> {
    let (letter, rest) = match subscript.split_at_checked(1)? {
        ("-", rest) => ("m", rest),
        ("+", rest) => ("p", rest),
        _ => ("", subscript),
    };
    rest.chars().all(|c| c.is_ascii_alphanumeric()).then(|| format!("{letter}{rest}"))
}

/// Reads `i`, `i+1` or `j-2`.
fn site(index: &str) -> Option<Token> {
    let letter = index.chars().next().filter(|&c| INDEX_LETTERS.contains(c))?;
    let offset = match &index[1..] {
        "" => 0,
        signed if signed.starts_with(['+', '-']) => signed.parse().ok()?,
        _ => return None,
    };
    Some(Token::Site(letter, Offset(offset)))
}
