//! Text to tokens.

use crate::characters::{dotted, fraction, lowered, plain, raised};
use crate::error::{Cause, Fault, Span, quoted};
use crate::limits::{MAX_NAME_LENGTH, MAX_TEXT_BYTES};
use crate::names::{NOISE, is_noise, spell_greek};
use crate::token::{Lexeme, Token};

/// The letters that may index a lattice.
const INDEX_LETTERS: &str = "ijklmn";
const COMBINING_DOT: char = '\u{307}';

/// The tokens of one part of a text, with spans that count from the start of the whole.
pub(crate) fn lex(text: &str, part: Span) -> Result<Vec<Lexeme>, Fault> {
    if text.len() > MAX_TEXT_BYTES {
        return Err(too_long());
    }
    let mut lexer = Lexer { text: &text[..part.end], start: 0, at: part.start, tokens: Vec::new() };
    while let Some(next) = lexer.peek() {
        lexer.start = lexer.at;
        lexer.read(next)?;
    }
    Ok(lexer.tokens)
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

struct Lexer<'a> {
    text: &'a str,
    /// Where the token being read began.
    start: usize,
    at: usize,
    tokens: Vec<Lexeme>,
}

impl Lexer<'_> {
    fn ahead(&self) -> impl Iterator<Item = char> {
        self.text[self.at..].chars().map(plain)
    }

    fn peek(&self) -> Option<char> {
        self.ahead().next()
    }

    fn advance(&mut self) {
        self.at += self.text[self.at..].chars().next().map_or(0, char::len_utf8);
    }

    fn eat(&mut self, wanted: char) -> bool {
        let found = self.peek() == Some(wanted);
        if found {
            self.advance();
        }
        found
    }

    /// Takes characters for as long as `convert` accepts them.
    fn take(&mut self, convert: impl Fn(char) -> Option<char>) -> String {
        let mut taken = String::new();
        while let Some(c) = self.peek().and_then(&convert) {
            taken.push(c);
            self.advance();
        }
        taken
    }

    fn take_if(&mut self, test: impl Fn(&char) -> bool) -> String {
        self.take(|c| Some(c).filter(&test))
    }

    fn span(&self) -> Span {
        Span::new(self.start, self.at)
    }

    fn push(&mut self, token: Token) {
        self.tokens.push(Lexeme { token, span: self.span() });
    }

    /// The last token, if no space parts it from the one being read.
    fn touching(&self) -> Option<&Token> {
        self.tokens.last().filter(|last| last.span.end == self.start).map(|last| &last.token)
    }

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
        } else if let Some(letter) = dotted(next) {
            self.advance();
            let digits = self.take(|c| Some(lowered(c).unwrap_or(c)).filter(char::is_ascii_digit));
            self.name(format!("{letter}{digits}"))?;
            self.push(Token::Mark('\''));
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
            '∇' => {
                self.push(Token::Partial);
                self.push(Token::Derivative("x".to_owned()));
            }
            '″' => (0..2).for_each(|_| self.push(Token::Mark('\''))),
            COMBINING_DOT => self.push(Token::Mark('\'')),
            _ if "+-*/^=,;'(){}]\n".contains(symbol) => self.push(Token::Mark(symbol)),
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

    fn name(&mut self, name: String) -> Result<(), Fault> {
        if name.len() > MAX_NAME_LENGTH {
            let message = format!("a name is longer than the limit of {MAX_NAME_LENGTH} letters");
            return Err(self.span().fault(Cause::Limit, message));
        }
        self.push(Token::Name(name));
        Ok(())
    }

    /// The text up to `close` without its spaces, if that much is fit for a subscript.
    fn enclosed(&mut self, close: char) -> Option<String> {
        let inside = self.take_if(|&c| c.is_ascii_alphanumeric() || "+- \t".contains(c));
        self.eat(close).then(|| inside.split_whitespace().collect())
    }

    fn underscore(&mut self) -> Result<(), Fault> {
        let subscript = if self.eat('{') {
            self.enclosed('}')
        } else if self.eat('(') {
            self.enclosed(')')
        } else {
            Some(self.take_if(char::is_ascii_alphanumeric))
        };
        self.subscript(&subscript.unwrap_or_default(), "_")
    }

    /// Reads a subscript as a derivative, a site, or else the end of a name, after `joint`.
    fn subscript(&mut self, subscript: &str, joint: &str) -> Result<(), Fault> {
        let made_of = |test: fn(char) -> bool| !subscript.is_empty() && subscript.chars().all(test);
        if made_of(|c| c == 'x' || c == 't') {
            self.push(Token::Derivative(subscript.to_owned()));
        } else if let Some(site) = site(subscript)
            && (subscript.len() > 1 || subscript == "i" || subscript == "j")
        {
            self.push(site);
        } else if let Some(Token::Name(name)) = self.touching()
            && made_of(|c| c.is_ascii_alphanumeric())
        {
            let numbers_a_noise = name == NOISE && is_noise(&format!("{name}{subscript}"));
            let name = format!("{name}{}{subscript}", if numbers_a_noise { "" } else { joint });
            self.start = self.tokens.pop().map_or(self.start, |last| last.span.start);
            self.name(name)?;
        } else {
            let help = "a subscript is a derivative (`u_xx`), a lattice site (`u_{i+1}`) or part \
                        of a name (`k_1`), and there is one dimension of space, `x`";
            return Err(self.span().fault(Cause::Grammar, "cannot read this subscript").help(help));
        }
        Ok(())
    }

    fn square_bracket(&mut self) -> Result<(), Fault> {
        let after_bracket = self.at;
        let follows_operand =
            self.tokens.last().is_some_and(|last| !last.token.is_any("+-*/^=([{"));
        let index = self.enclosed(']');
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
}

/// Reads `i`, `i+1` or `j-2`.
fn site(index: &str) -> Option<Token> {
    let letter = index.chars().next().filter(|&c| INDEX_LETTERS.contains(c))?;
    let offset = match &index[1..] {
        "" => 0,
        signed if signed.starts_with(['+', '-']) => signed.parse().ok()?,
        _ => return None,
    };
    Some(Token::Site(letter, offset))
}

fn stray(symbol: char, span: Span) -> Fault {
    let help = match symbol {
        '\\' => "leave out LaTeX's commands: write `alpha` or `α`, and `a/b` for a fraction",
        '|' | '√' => "equations must be polynomials; in a formula, write `abs(x)` or `sqrt(x)`",
        '%' | '!' => "a comment starts with `#`",
        '.' => "write a product with `*`, and end an equation with `;` or nothing",
        ':' => "a setting such as `order: e^3` takes a line of its own in a model file",
        '"' | '“' | '”' | '`' | '$' => "leave out the quotation marks",
        '∘' | '○' => "noise is read in the Stratonovich sense already; write `*`",
        '∆' => "write the second derivative as `u_xx`",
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
