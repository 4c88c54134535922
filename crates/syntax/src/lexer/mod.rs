//! Text to tokens.

mod cursor;
mod latex;
mod subscript;

use self::cursor::Lexer;
use crate::characters::{dotted, fraction, lowered, raised, twice_dotted};
use crate::error::{Cause, Fault, Span, quoted};
use crate::limits::MAX_TEXT_BYTES;
use crate::names::spell_greek;
use crate::token::{Lexeme, Token};

const COMBINING_DOT: char = '\u{307}';
const COMBINING_DOTS: char = '\u{308}';

/// The tokens of one part of a text, with spans that count from the start of the whole.
pub(crate) fn lex(text: &str, part: Span) -> Result<Vec<Lexeme>, Fault> {
    if text.len() > MAX_TEXT_BYTES {
        return Err(too_long());
    }
    let (text, is_latex) = (&text[..part.end], is_latex(text, part));
    let mut lexer = Lexer { text, start: 0, at: part.start, tokens: Vec::new(), is_latex };
    while let Some(next) = lexer.peek() {
        lexer.start = lexer.at;
        lexer.read(next)?;
    }
    lexer.check_signed_names()?;
    Ok(lexer.tokens)
}

/// Whether one part of a text holds a backslash or a dollar, outside its comments.
pub(crate) fn is_latex(text: &str, part: Span) -> bool {
    let code = |line: &str| line.split('#').next().is_some_and(|own| own.contains(['\\', '$']));
    text[part.range()].lines().any(code)
}

/// Where `name` first stands in one part of a text, or else the whole part.
pub(crate) fn find_name(text: &str, part: Span, name: &str) -> Span {
    let tokens = lex(text, part).unwrap_or_default();
    let found = tokens.iter().find(|own| matches!(&own.token, Token::Name(own) if own == name));
    found.map_or(part, |lexeme| lexeme.span)
}

pub(crate) fn too_long() -> Fault {
    let message = format!("the text is longer than the limit of {MAX_TEXT_BYTES} bytes");
    Span::default().fault(Cause::Limit, message)
}

impl Lexer<'_> {
    fn read(&mut self, next: char) -> Result<(), Fault> {
        let digit_follows = self.ahead().nth(1).is_some_and(|c| c.is_ascii_digit());
        if next.is_ascii_digit() || (next == '.' && digit_follows) {
            self.number();
        } else if next.is_ascii_alphabetic() {
            let name = self.take_if(char::is_ascii_alphanumeric);
            self.name(name)?;
        } else if let Some(letter) = spell_greek(next) {
            // A Greek letter is a whole name, so that `σφ` is a product.
            self.advance();
            let digits = self.take_if(char::is_ascii_digit);
            self.name(letter + &digits)?;
        } else if let Some(letter) = dotted(next).or(twice_dotted(next)) {
            self.advance();
            let digits = self.take(|c| Some(lowered(c).unwrap_or(c)).filter(char::is_ascii_digit));
            self.name(format!("{letter}{digits}"))?;
            self.primes(if dotted(next).is_some() { 1 } else { 2 });
        } else if raised(next).is_some() {
            let exponent = self.take(raised);
            self.push(Token::Superscript(exponent));
        } else if lowered(next).is_some() {
            let subscript = self.take(lowered);
            self.subscript(&subscript, "")?;
        } else {
            self.advance();
            self.symbol(next)?;
        }
        Ok(())
    }

    fn symbol(&mut self, symbol: char) -> Result<(), Fault> {
        match symbol {
            '#' => drop(self.take_if(|&c| c != '\n')),
            '*' if self.eat('*') => self.push(Token::Mark('^')),
            '_' => return self.underscore(),
            '[' => return self.square_bracket(),
            '∂' => self.push(Token::Partial),
            '∇' => self.gradient(),
            '∆' => {
                self.push(Token::Partial);
                self.push(Token::Derivative("xx".to_owned()));
            }
            '√' => self.push(Token::Name("sqrt".to_owned())),
            '″' | COMBINING_DOTS => self.primes(2),
            COMBINING_DOT => self.primes(1),
            '\\' => return self.command(),
            '%' if self.is_latex => drop(self.take_if(|&c| c != '\n')),
            '$' | '&' | '~' if self.is_latex => {}
            '.' if self.is_latex && self.ends_a_sentence() => {}
            _ if "+-*/^∘|=,;'(){}]\n".contains(symbol) => self.push(Token::Mark(symbol)),
            _ if symbol.is_whitespace() => {}
            _ => {
                // `1½` is a sum, which must not pass for a product.
                let mixed = matches!(self.touching(), Some(Token::Number(_)));
                let (above, below) = fraction(symbol)
                    .filter(|_| !mixed)
                    .ok_or_else(|| stray(symbol, self.span()))?;
                self.push(Token::Mark('('));
                self.push(Token::Number(above.to_string()));
                self.push(Token::Mark('/'));
                self.push(Token::Number(below.to_string()));
                self.push(Token::Mark(')'));
            }
        }
        Ok(())
    }

    fn primes(&mut self, count: usize) {
        (0..count).for_each(|_| self.push(Token::Mark('\'')));
    }

    fn ends_a_sentence(&self) -> bool {
        let rest = self.text[self.at..].trim_start_matches(' ');
        rest.is_empty()
            || ["\n", "$", "\\\\", "\\]", "\\end"].iter().any(|end| rest.starts_with(end))
    }

    fn number(&mut self) {
        let mut number = self.take_if(char::is_ascii_digit);
        if self.eat('.') {
            number = format!("{number}.{}", self.take_if(char::is_ascii_digit));
        }
        // An `e` with no digits after it is a name, as in `2e*x`.
        let next: Vec<char> = self.ahead().take(3).collect();
        if let ['e' | 'E', '0'..='9', ..] | ['e' | 'E', '+' | '-', '0'..='9'] = next[..] {
            self.advance();
            let sign = if !self.eat('+') && self.eat('-') { "-" } else { "" };
            number = format!("{number}e{sign}{}", self.take_if(char::is_ascii_digit));
        }
        self.push(Token::Number(number));
    }
}

fn stray(symbol: char, span: Span) -> Fault {
    let help = match symbol {
        '%' | '!' => "a comment starts with `#`",
        '.' => "write a product with `*`, and end an equation with `;` or nothing",
        ':' => "a setting such as `order: e^3` takes a line of its own in a model file",
        '"' | '“' | '”' | '`' => "leave out the quotation marks",
        _ if symbol.is_control() => "delete it: it is a control code, as in text from a terminal",
        _ if symbol.is_alphabetic() => "names are made of Latin or Greek letters and digits",
        _ => "the operators are `+`, `-`, `*`, `/` and `^`",
    };
    let shown = match symbol.escape_debug().nth(1) {
        Some(_) if !symbol.is_ascii_graphic() => format!("U+{:04X}", u32::from(symbol)),
        _ => quoted(&symbol.to_string()),
    };
    span.fault(Cause::Grammar, format!("unexpected character {shown}")).help(help)
}
