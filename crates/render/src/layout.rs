//! Nested sums, with the widths that line breaking needs. Text and LaTeX differ only in widths.

use crate::piece::{Glyphs, Piece};
use crate::script::{Script, Sign, TALLEST_BRACKET};

pub enum PrintedFactor {
    Piece(Piece),
    Bracket(Box<Bracket>),
}

/// Terms that are never broken, in one string. A large model is mostly these.
#[derive(Default)]
pub struct Strip {
    pub text: String,
    /// For each term, whether it is negative, where its text ends, and its width.
    pub terms: Vec<(bool, usize, f32)>,
}

impl Strip {
    /// The sign and the text of each term.
    pub fn iter(&self, script: Script) -> impl Iterator<Item = [Glyphs<'_>; 2]> {
        let mut start = 0;
        self.terms.iter().enumerate().map(move |(index, &(negative, end, width))| {
            [
                sign(script, negative, index),
                (&self.text[std::mem::replace(&mut start, end)..end], width),
            ]
        })
    }
}

/// It holds either `terms` or a `strip`.
pub struct Bracket {
    pub terms: Vec<PrintedTerm>,
    pub strip: Strip,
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
    /// What stands before the terms and after them.
    pub fn ends(&self, script: Script) -> [[Glyphs<'_>; 2]; 2] {
        let [open, close] = script.brackets(self.height);
        let mark = |index: usize| {
            self.marks.as_ref().map_or(("", 0.0), |own| (&*own[index].text, own[index].width))
        };
        [[mark(0), open], [close, mark(1)]]
    }

    /// The widths of those.
    pub fn margins(&self, script: Script) -> [f32; 2] {
        self.ends(script).map(|[first, second]| first.1 + second.1)
    }

    fn measured(mut self, script: Script) -> PrintedFactor {
        let terms =
            self.terms.iter().enumerate().map(|(index, own)| own.sign(script, index).1 + own.width);
        let inside: f32 =
            terms.chain(self.strip.iter(script).map(|[sign, own]| sign.1 + own.1)).sum();
        let [open, close] = self.margins(script);
        self.width = open + inside + close;
        PrintedFactor::Bracket(Box::new(self))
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
        let (height, marks) = (height(&terms).max(least_height), marks.map(Box::new));
        Bracket { terms, strip: Strip::default(), height, width: 0.0, marks }.measured(script)
    }

    pub fn strip(script: Script, strip: Strip) -> Self {
        Bracket { terms: Vec::new(), strip, height: 0, width: 0.0, marks: None }.measured(script)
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
    pub fn sign(&self, script: Script, index: usize) -> Glyphs<'static> {
        sign(script, self.negative, index)
    }
}

fn sign(script: Script, negative: bool, index: usize) -> Glyphs<'static> {
    match (index, negative) {
        (0, false) => ("", 0.0),
        (0, true) => script.glyphs(Sign::Negative),
        (_, false) => script.glyphs(Sign::Plus),
        (_, true) => script.glyphs(Sign::Minus),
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
                    let ([open, close], inside) =
                        (bracket.ends(script), unbroken(script, &bracket.terms));
                    let inside =
                        bracket.strip.iter(script).flatten().chain([(&*inside.text, inside.width)]);
                    open.into_iter()
                        .chain(inside)
                        .chain(close)
                        .for_each(|own| line.push_glyphs(own));
                }
            }
        }
    }
    line
}
