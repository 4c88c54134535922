//! Typesets the equations that a model records, in the shape in which they were typed.

use slowfold_series::ratio;

use crate::formula::{Atom, Formulas, Group};
use crate::layout::{PrintedFactor, PrintedTerm, unbroken};
use crate::piece::Piece;
use crate::script::Sign;

/// Equations that nest deeper than this are left as text.
const MOST_NESTING: usize = 40;

/// The functions that LaTeX has a command for.
const FUNCTIONS: [&str; 8] = ["exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh"];

/// Each left-hand side and its sum, unless the text is not the clean form that a model records.
pub fn typeset(
    formulas: Formulas,
    equations: &str,
    fields: &[String],
) -> Option<Vec<(Piece, Vec<PrintedTerm>)>> {
    let side = |text| {
        let mut reader = Reader { formulas, fields, rest: text, depth: 0 };
        reader.sum().filter(|_| reader.rest.trim().is_empty())
    };
    let equation = |text| {
        let (left, right) = str::split_once(text, '=')?;
        Some((unbroken(formulas.script, &side(left)?), side(right)?))
    };
    equations.split(';').map(equation).collect()
}

struct Reader<'a> {
    formulas: Formulas<'a>,
    fields: &'a [String],
    rest: &'a str,
    depth: usize,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, mark: char) -> bool {
        self.rest.trim_start().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.depth += 1;
        let inner = if self.depth < MOST_NESTING { read(self) } else { None };
        self.depth -= 1;
        inner
    }

    fn sum(&mut self) -> Option<Vec<PrintedTerm>> {
        let mut terms = Vec::new();
        loop {
            let negative = self.eat('-');
            if !negative && !self.eat('+') && !terms.is_empty() {
                return Some(terms);
            }
            terms.push(PrintedTerm::new(self.formulas.script, negative, self.product()?));
        }
    }

    /// A divisor goes under all that stands since the last fraction.
    fn product(&mut self) -> Option<Vec<PrintedFactor>> {
        let (formulas, small) = (self.formulas, self.depth > 0);
        let mut factors = Vec::new();
        let (mut above, mut below) = (vec![self.power()?], Vec::new());
        loop {
            if self.eat('/') {
                below.push(self.power()?);
                continue;
            }
            let goes_on = self.eat('*');
            if !below.is_empty() {
                let [above, below] = [&mut above, &mut below].map(std::mem::take);
                factors.extend(formulas.quotient(above, below, small));
            }
            if !goes_on {
                let each = above.into_iter().map(|own| formulas.quotient(vec![own], vec![], small));
                return Some(factors.into_iter().chain(each.flatten()).collect());
            }
            let is_number = self.rest.trim_start().starts_with(|c: char| c.is_ascii_digit());
            above.extend(is_number.then(|| Atom::Apart(formulas.script.sign(Sign::Dot))));
            above.push(self.power()?);
        }
    }

    fn power(&mut self) -> Option<Atom> {
        let base = self.operand()?;
        if !self.eat('^') {
            return Some(base);
        }
        let (formulas, script) = (self.formulas, self.formulas.script);
        let exponent = match self.nested(Self::power)? {
            Atom::Group(sum) if sum.is_bare() => unbroken(script, &sum.terms),
            other => formulas.flat(&[&other]),
        };
        Some(self.scripted(base, script.exponent(&exponent, true)))
    }

    /// Adds a subscript or an exponent, outside new brackets if it would meet another.
    fn scripted(&self, base: Atom, mark: Piece) -> Atom {
        let (formulas, script) = (self.formulas, self.formulas.script);
        let group = match base {
            Atom::Apart(piece)
                if !piece.text.contains(['\'', '^']) && !piece.text.contains(&mark.text[..1]) =>
            {
                return Atom::Apart(piece.then(&mark));
            }
            Atom::Group(group) if group.script.is_none() && group.exponent.is_one() => group,
            other => {
                let factors = formulas.quotient(vec![other], Vec::new(), true);
                Group::of(vec![PrintedTerm::new(script, false, factors)])
            }
        };
        Atom::Group(Group { script: Some(mark), ..group })
    }

    fn bracketed(&mut self) -> Option<Group> {
        self.nested(Self::sum).filter(|_| self.eat(')')).map(Group::of)
    }

    fn operand(&mut self) -> Option<Atom> {
        let script = self.formulas.script;
        self.rest = self.rest.trim_start();
        if self.eat('(') {
            let group = Atom::Group(self.bracketed()?);
            if !self.eat('_') {
                return Some(group);
            }
            let letters = Some(self.take(|c| c == 'x')).filter(|letters| !letters.is_empty())?;
            return Some(self.scripted(group, script.subscript(Piece::default(), letters)));
        }
        if !self.rest.starts_with(char::is_alphabetic) {
            return self.number().map(Atom::Apart);
        }
        let word = self.take(|c| c.is_alphanumeric() || c == '_');
        if !self.eat('(') {
            return self.name(word).map(Atom::Apart);
        }
        let argument = self.bracketed()?;
        let function = match word {
            "sqrt" => return Some(Atom::Group(Group { exponent: ratio(1, 2), ..argument })),
            _ if FUNCTIONS.contains(&word) => script.function(word, true),
            _ => script.word(word),
        };
        Some(Atom::Group(Group { function: Some(function), ..argument }))
    }

    fn number(&mut self) -> Option<Piece> {
        let script = self.formulas.script;
        let digits =
            Some(self.take(|c| c.is_ascii_digit() || c == '.')).filter(|own| !own.is_empty())?;
        let Some(rest) = self.rest.strip_prefix(['e', 'E']) else {
            return Some(script.plain(digits));
        };
        self.rest = rest;
        let sign = if self.eat('-') { -1 } else { 1 };
        self.eat('+');
        Some(
            script
                .scientific(digits, sign * self.take(|c| c.is_ascii_digit()).parse::<i32>().ok()?),
        )
    }

    fn name(&mut self, word: &str) -> Option<Piece> {
        let (names, script) = (self.formulas.names, self.formulas.script);
        let is_derivative = |(field, by): &(&str, &str)| {
            let is_known = *by == "t" || !by.is_empty() && by.bytes().all(|letter| letter == b'x');
            is_known && self.fields.iter().any(|own| own == field)
        };
        if let Some((field, by)) = word.rsplit_once('_').filter(is_derivative) {
            return Some(names.indexed(field, by));
        }
        if self.eat('[') {
            let site = self.take(|c| c.is_ascii_alphanumeric() || c == '+' || c == '-');
            return (!site.is_empty() && self.eat(']')).then(|| names.indexed(word, site));
        }
        let own = if word == "pi" { script.letter("pi") } else { names.get(word) };
        Some(script.primed(own, self.take(|c| c == '\'').len()))
    }
}
