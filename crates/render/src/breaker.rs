//! Breaks a sum into lines as its terms come. A term is broken only if no line could hold it.

use slowfold_series::Stopped;

use crate::error::Written;
use crate::layout::{PrintedFactor, PrintedTerm, Strip};
use crate::piece::{Glyphs, Piece};
use crate::script::{Script, Sign};

/// One line of a right-hand side.
#[derive(Default)]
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

/// Further terms of a bracket that is too long to hold at once, in batches that are not empty.
pub type Batches<'a> = &'a mut dyn Iterator<Item = Result<Vec<PrintedTerm>, Stopped>>;

/// How far one sum has got.
#[derive(Clone, Copy, Default)]
struct Cursor {
    index: usize,
    last_was_broken: bool,
}

pub struct Breaker<'a> {
    script: Script,
    measure: Measure,
    emit: &'a mut dyn FnMut(&Line) -> Written,
    line: Line,
    emitted: usize,
    limit: f32,
    outermost: Cursor,
}

impl<'a> Breaker<'a> {
    pub fn new(
        script: Script,
        measure: Measure,
        emit: &'a mut dyn FnMut(&Line) -> Written,
    ) -> Self {
        let (line, outermost) = (Line::default(), Cursor::default());
        Self { script, measure, emit, line, emitted: 0, limit: measure.first, outermost }
    }

    /// Adds a term, whose last bracket goes on with `more`.
    pub fn add(&mut self, term: &PrintedTerm, more: Option<Batches>) -> Written {
        let mut cursor = self.outermost;
        self.term(term, more, &mut cursor, 0, 0.0)?;
        self.outermost = cursor;
        Ok(())
    }

    /// Hands over the last line.
    pub fn finish(self) -> Written {
        (self.emit)(&self.line)
    }

    fn fits(&self, width: f32) -> bool {
        self.line.content.width + width <= self.limit
    }

    fn new_line(&mut self, depth: usize) -> Written {
        (self.emit)(&self.line)?;
        self.emitted += 1;
        self.line.content.clear();
        self.line.depth = depth;
        self.limit = self.measure.later - depth as f32 * self.measure.indent;
        Ok(())
    }

    /// `closing` is the width of the brackets that must follow on the last line.
    fn sum(
        &mut self,
        first: &[PrintedTerm],
        mut more: Option<Batches>,
        depth: usize,
        closing: f32,
    ) -> Written {
        let (mut cursor, mut later) = (Cursor::default(), None::<Vec<PrintedTerm>>);
        loop {
            let next = more.as_mut().and_then(|batches| batches.next()).transpose()?;
            let terms = later.as_deref().unwrap_or(first);
            for (index, term) in terms.iter().enumerate() {
                let is_last = next.is_none() && index + 1 == terms.len();
                self.term(term, None, &mut cursor, depth, if is_last { closing } else { 0.0 })?;
            }
            if next.is_none() {
                return Ok(());
            }
            later = next;
        }
    }

    fn term(
        &mut self,
        term: &PrintedTerm,
        more: Option<Batches>,
        cursor: &mut Cursor,
        depth: usize,
        closing: f32,
    ) -> Written {
        let sign = term.sign(self.script, cursor.index);
        let fits = self.fits(sign.1 + term.width + closing);
        if cursor.index > 0 && (term.starts_line || cursor.last_was_broken || !fits) {
            self.new_line(depth)?;
        } else if cursor.index == 0 && depth > 0 && !fits && !self.can_begin(term, sign.1) {
            self.begin_below(sign, depth)?;
        }
        self.line.content.push_glyphs(sign);
        let emitted = self.emitted;
        self.product(term, more, depth, closing)?;
        *cursor = Cursor { index: cursor.index + 1, last_was_broken: self.emitted > emitted };
        Ok(())
    }

    /// Starts a line for the first term of a bracket, level with those below, which follow a sign.
    fn begin_below(&mut self, sign: Glyphs, depth: usize) -> Written {
        self.new_line(depth)?;
        if sign.0.is_empty() && self.script != Script::Latex {
            self.line.content.push_glyphs(("   ", 3.0));
        }
        Ok(())
    }

    fn strip(&mut self, strip: &Strip, depth: usize, closing: f32) -> Written {
        for (index, [sign, term]) in strip.iter(self.script).enumerate() {
            let closing = if index + 1 == strip.terms.len() { closing } else { 0.0 };
            match index {
                _ if self.fits(sign.1 + term.1 + closing) => {}
                0 => self.begin_below(sign, depth)?,
                _ => self.new_line(depth)?,
            }
            self.line.content.push_glyphs(sign);
            self.line.content.push_glyphs(term);
        }
        Ok(())
    }

    /// Whether a term that ends in a bracket has room here for all up to that bracket's first term.
    fn can_begin(&self, term: &PrintedTerm, before: f32) -> bool {
        term.factors.last().and_then(PrintedFactor::as_bracket).is_some_and(|bracket| {
            let head = before + term.width - bracket.width + bracket.margins(self.script)[0];
            let Some(first) = bracket.terms.first() else {
                let first = bracket.strip.iter(self.script).next();
                return first.is_some_and(|[sign, first]| self.fits(head + sign.1 + first.1));
            };
            let head = head + first.sign(self.script, 0).1;
            self.fits(head + first.width) || self.can_begin(first, head)
        })
    }

    fn product(
        &mut self,
        term: &PrintedTerm,
        mut more: Option<Batches>,
        depth: usize,
        closing: f32,
    ) -> Written {
        let space = self.script.glyphs(Sign::Space);
        let last_bracket = term.factors.iter().rposition(|own| own.as_bracket().is_some());
        for (index, factor) in term.factors.iter().enumerate() {
            let closing = if index + 1 == term.factors.len() { closing } else { 0.0 };
            let step = |this: &mut Self, least: f32| match index {
                0 => Ok(()),
                _ if this.fits(space.1 + least) => {
                    this.line.content.push_glyphs(space);
                    Ok(())
                }
                _ => this.new_line(depth + 1).map(|()| {
                    this.line.content.push_glyphs(this.script.glyphs(Sign::Times));
                }),
            };
            match factor {
                PrintedFactor::Piece(piece) => {
                    step(self, piece.width + closing)?;
                    self.line.content.push(piece);
                }
                PrintedFactor::Bracket(bracket) => {
                    let ([open, close], margins) =
                        (bracket.ends(self.script), bracket.margins(self.script));
                    step(self, margins[0])?;
                    open.into_iter().for_each(|own| self.line.content.push_glyphs(own));
                    let more = more.take_if(|_| last_bracket == Some(index));
                    self.strip(&bracket.strip, depth + 1, closing + margins[1])?;
                    self.sum(&bracket.terms, more, depth + 1, closing + margins[1])?;
                    close.into_iter().for_each(|own| self.line.content.push_glyphs(own));
                }
            }
        }
        Ok(())
    }
}
