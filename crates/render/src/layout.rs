//! Nested sums, and their breaking into lines. Text and LaTeX differ only in widths.

use crate::script::{Piece, Script, Sign};

pub enum Factor {
    Piece(Piece),
    Bracket(Bracket),
}

pub struct Bracket {
    terms: Vec<Product>,
    /// How many levels of brackets lie within.
    height: usize,
    width: f32,
}

/// One term of a sum.
pub struct Product {
    negative: bool,
    /// Never empty.
    factors: Vec<Factor>,
    /// Without the sign.
    width: f32,
    /// Whether this term begins a line even if there is room on the last.
    pub starts_line: bool,
}

impl Factor {
    pub fn bracket(script: Script, terms: Vec<Product>) -> Self {
        let inner = terms.iter().flat_map(|term| &term.factors).filter_map(Self::as_bracket);
        let height = inner.map(|bracket| bracket.height + 1).max().unwrap_or(0);
        let (open, close) = script.brackets(height);
        let signed = |(index, term): (usize, &Product)| term.sign(script, index).width + term.width;
        let width = open.width + terms.iter().enumerate().map(signed).sum::<f32>() + close.width;
        Self::Bracket(Bracket { terms, height, width })
    }

    fn as_bracket(&self) -> Option<&Bracket> {
        match self {
            Self::Piece(_) => None,
            Self::Bracket(bracket) => Some(bracket),
        }
    }

    fn width(&self) -> f32 {
        match self {
            Self::Piece(piece) => piece.width,
            Self::Bracket(bracket) => bracket.width,
        }
    }
}

impl Product {
    pub fn new(script: Script, negative: bool, mut factors: Vec<Factor>) -> Self {
        if factors.is_empty() {
            factors.push(Factor::Piece(script.plain("1")));
        }
        let spaces = (factors.len() - 1) as f32 * script.sign(Sign::Space).width;
        let width = spaces + factors.iter().map(Factor::width).sum::<f32>();
        Self { negative, factors, width, starts_line: false }
    }

    pub fn of(script: Script, piece: Piece) -> Self {
        Self::new(script, false, vec![Factor::Piece(piece)])
    }

    pub fn has_bracket(&self) -> bool {
        self.factors.iter().any(|factor| factor.as_bracket().is_some())
    }

    fn sign(&self, script: Script, index: usize) -> Piece {
        match (index, self.negative) {
            (0, false) => Piece::default(),
            (0, true) => script.sign(Sign::Negative),
            (_, false) => script.sign(Sign::Plus),
            (_, true) => script.sign(Sign::Minus),
        }
    }
}

/// One line of a right-hand side.
pub struct Line {
    /// How many brackets are open at its start.
    pub depth: usize,
    pub content: Piece,
}

/// The space that lines have.
#[derive(Clone, Copy)]
pub struct Measure {
    /// For the first line.
    pub first: f32,
    /// For a later line outside all brackets.
    pub later: f32,
    /// What each open bracket takes off that.
    pub indent: f32,
}

/// Breaks a sum into lines. A term is broken only if no line could hold it.
pub fn break_lines(script: Script, terms: &[Product], measure: Measure) -> Vec<Line> {
    let line = Line { depth: 0, content: Piece::default() };
    let mut breaker = Breaker { script, measure, done: Vec::new(), line, limit: measure.first };
    breaker.sum(terms, 0, 0.0);
    breaker.done.push(breaker.line);
    breaker.done
}

/// A sum on one line.
pub fn unbroken(script: Script, terms: &[Product]) -> Piece {
    let measure = Measure { first: f32::INFINITY, later: f32::INFINITY, indent: 0.0 };
    let lines = break_lines(script, terms, measure);
    lines.iter().fold(Piece::default(), |all, line| all.then(&line.content))
}

struct Breaker {
    script: Script,
    measure: Measure,
    done: Vec<Line>,
    line: Line,
    limit: f32,
}

impl Breaker {
    fn fits(&self, width: f32) -> bool {
        self.line.content.width + width <= self.limit
    }

    fn push(&mut self, piece: &Piece) {
        self.line.content.push(piece);
    }

    fn new_line(&mut self, depth: usize) {
        let line = Line { depth, content: Piece::default() };
        self.done.push(std::mem::replace(&mut self.line, line));
        self.limit = self.measure.later - depth as f32 * self.measure.indent;
    }

    /// `closing` is the width of the brackets that must follow on the last line.
    fn sum(&mut self, terms: &[Product], depth: usize, closing: f32) {
        let mut last_was_broken = false;
        for (index, term) in terms.iter().enumerate() {
            let closing = if index + 1 == terms.len() { closing } else { 0.0 };
            let sign = term.sign(self.script, index);
            let fits = self.fits(sign.width + term.width + closing);
            if index > 0 && (term.starts_line || last_was_broken || !fits) {
                self.new_line(depth);
            } else if index == 0 && depth > 0 && !fits && !self.can_begin(term, sign.width) {
                self.new_line(depth);
                // Level with the terms below, which follow a sign.
                if !term.negative && self.script != Script::Latex {
                    self.push(&self.script.plain("   "));
                }
            }
            self.push(&sign);
            let lines = self.done.len();
            self.product(term, depth, closing);
            last_was_broken = self.done.len() > lines;
        }
    }

    /// Whether a term that ends in a bracket has room here for all up to that bracket's first term.
    fn can_begin(&self, term: &Product, before: f32) -> bool {
        term.factors.last().and_then(Factor::as_bracket).is_some_and(|bracket| {
            let open = self.script.brackets(bracket.height).0;
            let first = &bracket.terms[0];
            let head = before + term.width - bracket.width + open.width;
            let head = head + first.sign(self.script, 0).width;
            self.fits(head + first.width) || self.can_begin(first, head)
        })
    }

    fn product(&mut self, term: &Product, depth: usize, closing: f32) {
        let space = self.script.sign(Sign::Space);
        for (index, factor) in term.factors.iter().enumerate() {
            let closing = if index + 1 == term.factors.len() { closing } else { 0.0 };
            if index > 0 {
                let least = match factor {
                    Factor::Piece(piece) => piece.width + closing,
                    Factor::Bracket(bracket) => self.script.brackets(bracket.height).0.width,
                };
                if self.fits(space.width + least) {
                    self.push(&space);
                } else {
                    self.new_line(depth + 1);
                    self.push(&self.script.sign(Sign::Times));
                }
            }
            match factor {
                Factor::Piece(piece) => self.push(piece),
                Factor::Bracket(bracket) => {
                    let (open, close) = self.script.brackets(bracket.height);
                    self.push(&open);
                    self.sum(&bracket.terms, depth + 1, closing + close.width);
                    self.push(&close);
                }
            }
        }
    }
}
