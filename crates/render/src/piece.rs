//! Text with a width.

/// Mathematics that is never broken across lines.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Piece {
    pub text: String,
    /// In columns; in LaTeX, a slight overestimate in points at a type size of 10.
    pub width: f32,
}

/// The text of a piece, and its width.
pub type Glyphs<'a> = (&'a str, f32);

impl Piece {
    pub fn clear(&mut self) {
        self.text.clear();
        self.width = 0.0;
    }

    pub fn new(text: impl Into<String>, width: f32) -> Self {
        Self { text: text.into(), width }
    }

    pub fn columns(text: impl Into<String>) -> Self {
        let text = text.into();
        Self { width: text.chars().count() as f32, text }
    }

    /// This piece and then another, with nothing between.
    pub fn then(mut self, other: &Self) -> Self {
        self.push(other);
        self
    }

    pub fn push(&mut self, other: &Self) {
        self.push_glyphs((&other.text, other.width));
    }

    pub fn push_glyphs(&mut self, (text, width): Glyphs) {
        // A letter would run into the name of a LaTeX command.
        let is_letter = |c: char| c.is_ascii_alphabetic();
        if text.starts_with(is_letter) && self.text.trim_end_matches(is_letter).ends_with('\\') {
            self.text.push(' ');
        }
        self.text += text;
        self.width += width;
    }
}
