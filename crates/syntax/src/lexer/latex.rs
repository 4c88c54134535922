//! LaTeX's commands.

use super::cursor::Lexer;
use crate::error::{Cause, Fault};
use crate::names::{UPRIGHT_COMMANDS, choice, function, greek_names, spell_greek};
use crate::token::Token;

/// Commands that only set sizes and spaces.
const LAYOUT: [&str; 18] = [
    "left",
    "right",
    "big",
    "Big",
    "bigg",
    "Bigg",
    "bigl",
    "bigr",
    "Bigl",
    "Bigr",
    "biggl",
    "biggr",
    "quad",
    "qquad",
    "nonumber",
    "notag",
    "displaystyle",
    "textstyle",
];

impl Lexer<'_> {
    /// Reads what follows a backslash.
    pub(super) fn command(&mut self) -> Result<(), Fault> {
        let word = self.take_if(char::is_ascii_alphabetic);
        match word.as_str() {
            "" => return self.escaped(),
            "partial" => self.push(Token::Partial),
            "nabla" => self.gradient(),
            "cdot" | "times" | "ast" => self.push(Token::Mark('*')),
            "circ" => self.push(Token::Mark('∘')),
            "lvert" | "rvert" | "vert" => self.push(Token::Mark('|')),
            "frac" | "dfrac" | "tfrac" => self.fraction(),
            "dot" => return self.dotted(1),
            "ddot" => return self.dotted(2),
            "dddot" => return self.dotted(3),
            "dd" => return self.name("d".to_owned()),
            "begin" | "end" | "label" | "tag" => {
                self.take_if(|&c| c != '}' && c != '\n');
                self.eat('}');
            }
            // The size is part of the bracket, so `f\left(x\right)` is read as `f(x)` is.
            "left" | "big" | "Big" | "bigg" | "Bigg" | "bigl" | "Bigl" | "biggl"
                if self.eat('(') =>
            {
                self.push(Token::Mark('('));
            }
            word if LAYOUT.contains(&word) => {}
            word if UPRIGHT_COMMANDS.contains(&word) => return self.upright(),
            word => return self.name(self.named_by(word)?),
        }
        Ok(())
    }

    /// Reads the one mark of `\\`, `\,` or `\{`.
    fn escaped(&mut self) -> Result<(), Fault> {
        let mark = self.peek().unwrap_or(' ');
        self.advance();
        match mark {
            '\\' => self.push(Token::Mark('\n')),
            '{' | '}' => self.push(Token::Mark(mark)),
            _ if mark.is_whitespace() || ",;:![]()".contains(mark) => {}
            _ => return Err(self.unknown_command()),
        }
        Ok(())
    }

    /// The Greek letter or the function that a command stands for.
    fn named_by(&self, command: &str) -> Result<String, Fault> {
        let name = command.strip_prefix("var").unwrap_or(command);
        let is_greek = greek_names().any(|greek| greek.eq_ignore_ascii_case(name));
        let is_known = is_greek || function(name).is_some() || choice(name).is_some();
        is_known.then(|| name.to_owned()).ok_or_else(|| self.unknown_command())
    }

    fn unknown_command(&self) -> Fault {
        let help = "write it out in plain text; the commands that are read are Greek letters, \
                    functions, `\\frac`, `\\partial`, `\\dot` and those that only set the layout";
        self.span().fault(Cause::Grammar, "this LaTeX command is not read").help(help)
    }

    fn skip_spaces(&mut self) {
        self.take_if(|&c| c == ' ');
    }

    /// `\frac`, with the braces that `\frac12` leaves out.
    fn fraction(&mut self) {
        self.push(Token::Fraction);
        for _ in 0..2 {
            self.skip_spaces();
            let Some(digit) = self.peek().filter(char::is_ascii_digit) else { return };
            self.advance();
            self.push(Token::Mark('{'));
            self.push(Token::Number(digit.to_string()));
            self.push(Token::Mark('}'));
        }
    }

    /// The name in `\mathrm{Re}` or `\rm d`.
    fn upright(&mut self) -> Result<(), Fault> {
        self.skip_spaces();
        let is_braced = self.eat('{');
        self.skip_spaces();
        let name = self.take_if(char::is_ascii_alphanumeric);
        self.skip_spaces();
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || (is_braced && !self.eat('}')) {
            let fault = self.span().fault(Cause::Grammar, "this command must hold one name");
            return Err(fault.help("leave out any words that stand among the equations"));
        }
        self.name(name)
    }

    /// The letter under so many dots, with a subscript inside or outside its braces.
    fn dotted(&mut self, dots: usize) -> Result<(), Fault> {
        self.skip_spaces();
        let is_braced = self.eat('{');
        self.skip_spaces();
        let first = self.peek();
        self.advance();
        let name = match first {
            Some('\\') => {
                let word = self.take_if(char::is_ascii_alphabetic);
                Some(self.named_by(&word)?)
            }
            Some(letter) if letter.is_ascii_alphabetic() => Some(letter.to_string()),
            other => other.and_then(spell_greek),
        };
        let start = self.start;
        let refuse = |lexer: &Self| {
            let fault = crate::error::Span::new(start, lexer.at);
            fault.fault(Cause::Grammar, "a dot must stand on one letter").help("write `\\dot{x}_1`")
        };
        self.name(name.ok_or_else(|| refuse(self))?)?;
        if is_braced {
            self.lowered()?;
            self.skip_spaces();
            if !self.eat('}') {
                return Err(refuse(self));
            }
            self.tokens.last_mut().expect("a name was read").span.end = self.at;
        }
        self.lowered()?;
        self.start = start;
        (0..dots).for_each(|_| self.push(Token::Mark('\'')));
        Ok(())
    }

    /// Reads a subscript, if one comes next.
    fn lowered(&mut self) -> Result<(), Fault> {
        self.start = self.at;
        if self.eat('_') { self.underscore() } else { Ok(()) }
    }
}
