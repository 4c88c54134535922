//! Nested sums, with the widths that line breaking needs. Text and LaTeX differ only in widths.

use crate::script::{Piece, Script, Sign, TALLEST_BRACKET};

pub enum PrintedFactor {
    Piece(Piece),
    Bracket(Bracket),
}

pub struct Bracket {
    pub terms: Vec<PrintedTerm>,
    /// How many levels of brackets lie within.
    height: usize,
    pub width: f32,
    /// What touches the bracket before and after it: a function's name, and an exponent.
    marks: Option<Box<[Piece; 2]>>,
}

/// One term of a sum.
pub struct PrintedTerm {
    pub negative: bool,
    /// Never empty.
    pub factors: Vec<PrintedFactor>,
    /// Without the sign.
    pub width: f32,
    /// Whether this term begins a line even if there is room on the last.
    pub starts_line: bool,
}

/// How many levels of brackets a sum holds.
fn height(terms: &[PrintedTerm]) -> usize {
    let inner = terms.iter().flat_map(|term| &term.factors).filter_map(PrintedFactor::as_bracket);
    inner.map(|bracket| bracket.height + 1).max().unwrap_or(0)
}

/// Whether no further term could change the brackets around these.
pub fn is_tallest(terms: &[PrintedTerm]) -> bool {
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

impl PrintedFactor {
    /// The brackets are those around at least `least_height` levels.
    pub fn bracket(
        script: Script,
        terms: Vec<PrintedTerm>,
        least_height: usize,
        marks: Option<[Piece; 2]>,
    ) -> Self {
        let signed = |(index, term): (usize, &PrintedTerm)| term.sign(script, index).1 + term.width;
        let inside: f32 = terms.iter().enumerate().map(signed).sum();
        let mut bracket = Bracket {
            height: height(&terms).max(least_height),
            terms,
            width: 0.0,
            marks: marks.map(Box::new),
        };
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

impl PrintedTerm {
    pub fn new(script: Script, negative: bool, mut factors: Vec<PrintedFactor>) -> Self {
        if factors.is_empty() {
            factors.push(PrintedFactor::Piece(script.plain("1")));
        }
        let spaces = (factors.len() - 1) as f32 * script.glyphs(Sign::Space).1;
        let width = spaces + factors.iter().map(PrintedFactor::width).sum::<f32>();
        Self { negative, factors, width, starts_line: false }
    }

    pub fn of(script: Script, piece: Piece) -> Self {
        Self::new(script, false, vec![PrintedFactor::Piece(piece)])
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
pub fn unbroken(script: Script, terms: &[PrintedTerm]) -> Piece {
    let mut line = Piece::default();
    for (index, term) in terms.iter().enumerate() {
        line.push_glyphs(term.sign(script, index));
        for (index, factor) in term.factors.iter().enumerate() {
            if index > 0 {
                line.push_glyphs(script.glyphs(Sign::Space));
            }
            match factor {
                PrintedFactor::Piece(piece) => line.push(piece),
                PrintedFactor::Bracket(bracket) => {
                    let (open, close) = bracket.ends(script);
                    line.push(&open.then(&unbroken(script, &bracket.terms)).then(&close));
                }
            }
        }
    }
    line
}
