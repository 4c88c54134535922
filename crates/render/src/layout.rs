//! Nested sums, with the widths that line breaking needs. Text and LaTeX differ only in widths.

use crate::script::{Piece, Script, Sign, TALLEST_BRACKET};

pub enum Factor {
    Piece(Piece),
    Bracket(Bracket),
}

pub struct Bracket {
    pub terms: Vec<Product>,
    /// How many levels of brackets lie within.
    height: usize,
    pub width: f32,
    /// What touches the bracket before and after it: a function's name, and an exponent.
    marks: Option<Box<[Piece; 2]>>,
}

/// One term of a sum.
pub struct Product {
    pub negative: bool,
    /// Never empty.
    pub factors: Vec<Factor>,
    /// Without the sign.
    pub width: f32,
    /// Whether this term begins a line even if there is room on the last.
    pub starts_line: bool,
}

/// How many levels of brackets a sum holds.
fn height(terms: &[Product]) -> usize {
    let inner = terms.iter().flat_map(|term| &term.factors).filter_map(Factor::as_bracket);
    inner.map(|bracket| bracket.height + 1).max().unwrap_or(0)
}

/// Whether no further term could change the brackets around these.
pub fn is_tallest(terms: &[Product]) -> bool {
    height(terms) >= TALLEST_BRACKET
}

impl Bracket {
    /// The opening and the closing sign.
    pub fn ends(&self, script: Script) -> (Piece, Piece) {
        let (open, close) = script.brackets(self.height);
        match self.marks.as_deref() {
            Some([before, after]) => (before.clone().then(&open), close.then(after)),
            None => (open, close),
        }
    }
}

impl Factor {
    pub fn bracket(script: Script, terms: Vec<Product>) -> Self {
        Self::marked_bracket(script, terms, None)
    }

    pub fn marked_bracket(script: Script, terms: Vec<Product>, marks: Option<[Piece; 2]>) -> Self {
        let signed = |(index, term): (usize, &Product)| term.sign(script, index).1 + term.width;
        let inside: f32 = terms.iter().enumerate().map(signed).sum();
        let mut bracket =
            Bracket { height: height(&terms), terms, width: 0.0, marks: marks.map(Box::new) };
        let (open, close) = bracket.ends(script);
        bracket.width = open.width + inside + close.width;
        Self::Bracket(bracket)
    }

    pub fn as_bracket(&self) -> Option<&Bracket> {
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
        let spaces = (factors.len() - 1) as f32 * script.glyphs(Sign::Space).1;
        let width = spaces + factors.iter().map(Factor::width).sum::<f32>();
        Self { negative, factors, width, starts_line: false }
    }

    pub fn of(script: Script, piece: Piece) -> Self {
        Self::new(script, false, vec![Factor::Piece(piece)])
    }

    pub fn has_bracket(&self) -> bool {
        self.factors.iter().any(|factor| factor.as_bracket().is_some())
    }

    /// The sign that this has at a place in a sum, and its width.
    pub fn sign(&self, script: Script, index: usize) -> (&'static str, f32) {
        match (index, self.negative) {
            (0, false) => ("", 0.0),
            (0, true) => script.glyphs(Sign::Negative),
            (_, false) => script.glyphs(Sign::Plus),
            (_, true) => script.glyphs(Sign::Minus),
        }
    }
}

/// A sum on one line.
pub fn unbroken(script: Script, terms: &[Product]) -> Piece {
    let mut line = Piece::default();
    for (index, term) in terms.iter().enumerate() {
        line.push_glyphs(term.sign(script, index));
        for (index, factor) in term.factors.iter().enumerate() {
            if index > 0 {
                line.push_glyphs(script.glyphs(Sign::Space));
            }
            match factor {
                Factor::Piece(piece) => line.push(piece),
                Factor::Bracket(bracket) => {
                    let (open, close) = bracket.ends(script);
                    line.push(&open.then(&unbroken(script, &bracket.terms)).then(&close));
                }
            }
        }
    }
    line
}
