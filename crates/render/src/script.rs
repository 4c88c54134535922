//! The few operations that mathematics is set with, in Unicode, ASCII and LaTeX.

use slowfold_series::Natural;

use crate::alphabet::{greek_letter, lowered, raised};
use crate::escape;
use crate::options::Format;
use crate::piece::{Glyphs, Piece};

/// Fixed signs, with any space around them.
#[derive(Clone, Copy)]
pub enum Sign {
    Plus,
    Minus,
    Negative,
    Times,
    Equals,
    Comma,
    Space,
    Dots,
    Partial,
    Convolution,
    Filter,
    Imaginary,
    Dot,
    Greater,
    AtMost,
    Unequal,
}

/// A way of writing mathematics.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Script {
    Unicode,
    Ascii,
    Latex,
}

/// Brackets that hold more levels than this all look alike.
pub const TALLEST_BRACKET: usize = 3;

/// So that 80 columns are the 345 points of the `article` class.
const POINTS_PER_COLUMN: f32 = 345.0 / 80.0;

/// The width of script type beside that of normal type.
const SCRIPT_SCALE: f32 = 0.82;

/// The width of a character in Computer Modern mathematics, rounded up within its class.
fn points(c: char) -> f32 {
    match c {
        ',' | '.' => 2.8,
        '(' | ')' | 'i' | 'l' | 't' => 3.9,
        '0'..='9' | '/' | 'j' => 5.0,
        '+' | '-' | 'w' => 7.8,
        'm' | 'M' | 'W' => 10.9,
        'a'..='z' => 5.9,
        _ => 9.2,
    }
}

impl Script {
    /// The script of a format, or of its comments.
    pub fn of(format: Format) -> Self {
        match format {
            Format::Text => Self::Unicode,
            Format::Ascii | Format::Sympy | Format::Reduce => Self::Ascii,
            Format::Latex | Format::LatexDocument => Self::Latex,
        }
    }

    fn choose(self, unicode: &str, ascii: &str, latex: &str, points: f32) -> Piece {
        match self {
            Self::Unicode => Piece::columns(unicode),
            Self::Ascii => Piece::columns(ascii),
            Self::Latex => Piece::new(latex, points),
        }
    }

    /// A number of columns, in this script's unit of width.
    pub fn width_of(self, columns: usize) -> f32 {
        columns as f32 * if self == Self::Latex { POINTS_PER_COLUMN } else { 1.0 }
    }

    /// The text of a sign, and its width.
    pub fn glyphs(self, sign: Sign) -> Glyphs<'static> {
        let (unicode, ascii, latex, points) = match sign {
            Sign::Plus => (" + ", " + ", " + ", 12.3),
            Sign::Minus => (" − ", " - ", " - ", 12.3),
            Sign::Negative => ("−", "-", "-", 7.8),
            Sign::Times => (" × ", " * ", r" \times ", 12.3),
            Sign::Equals => (" = ", " = ", " = ", 13.4),
            Sign::Comma => (", ", ", ", ", ", 4.5),
            Sign::Space => (" ", " ", r"\,", 1.7),
            Sign::Dots => ("…", "...", r"\cdots", 13.4),
            Sign::Partial => ("∂", "d", r"\partial", 5.9),
            Sign::Convolution => ("H", "H", r"\mathcal{H}", 8.6),
            Sign::Filter => ("G", "G", r"\mathcal{G}", 6.6),
            Sign::Imaginary => ("i", "i", r"\mathrm{i}", 2.8),
            Sign::Dot => ("·", "*", r"{\cdot}", 2.8),
            Sign::Greater => (" > ", " > ", " > ", 13.4),
            Sign::AtMost => (" ≤ ", " <= ", r" \le ", 13.4),
            Sign::Unequal => (" ≠ ", " != ", r" \ne ", 13.4),
        };
        match self {
            Self::Unicode => (unicode, unicode.chars().count() as f32),
            Self::Ascii => (ascii, ascii.len() as f32),
            Self::Latex => (latex, points),
        }
    }

    pub fn sign(self, sign: Sign) -> Piece {
        let (text, width) = self.glyphs(sign);
        Piece::new(text, width)
    }

    /// Appends the digits of a whole number.
    pub fn push_digits(self, piece: &mut Piece, whole: &Natural) {
        let before = piece.text.len();
        match u128::try_from(whole) {
            Ok(short) => piece.text += itoa::Buffer::new().format(short),
            Err(_) => piece.text += &whole.to_string(),
        }
        let each = if self == Self::Latex { points('0') } else { 1.0 };
        piece.width += each * (piece.text.len() - before) as f32;
    }

    /// An index such as `j-1`, as an argument in brackets.
    pub fn argument(self, index: &str) -> Piece {
        match self {
            // Braces keep the spaces of a sum out of it.
            Self::Latex => {
                Piece { text: index.replace('+', "{+}").replace('-', "{-}"), ..self.plain(index) }
            }
            _ => self.choose(&index.replace('-', "−"), index, "", 0.0),
        }
    }

    /// Digits, Latin letters and punctuation, which are the same in every script.
    pub fn plain(self, text: &str) -> Piece {
        self.choose(text, text, text, text.chars().map(points).sum())
    }

    /// A Greek letter by its name, or else a Latin one.
    pub fn letter(self, name: &str) -> Piece {
        let Some(letter) = greek_letter(name) else {
            return self.plain(name);
        };
        let width = match letter {
            'δ' | 'ξ' | 'θ' => 4.9,
            'γ' | 'σ' | 'π' | 'μ' | 'φ' => 6.1,
            _ if letter.is_lowercase() => 6.9,
            _ => 8.4,
        };
        self.choose(&letter.to_string(), name, &format!("\\{name}"), width)
    }

    /// Any name, spelt out.
    pub fn word(self, name: &str) -> Piece {
        let ascii = escape::ascii(name);
        let latex = format!("\\mathit{{{}}}", ascii.replace('_', r"\_"));
        self.choose(name, &ascii, &latex, ascii.chars().map(points).sum())
    }

    /// `cos`, `sin` or `exp`, with the space that an argument without brackets needs.
    pub fn function(self, name: &str, bracketed: bool) -> Piece {
        let text = if bracketed { name.to_owned() } else { format!("{name} ") };
        let width = if name.len() > 3 { 23.7 } else { 18.7 };
        self.choose(&text, &text, &format!("\\{text}"), width)
    }

    fn scripted(self, base: Piece, mark: char, text: &str, unicode: Option<String>) -> Piece {
        let simple = text.chars().all(|c| c.is_alphanumeric() || c == '*');
        base.then(&match (self, unicode) {
            (Self::Unicode, Some(unicode)) => Piece::columns(unicode),
            (Self::Latex, _) => {
                let width = self.plain(text).width * SCRIPT_SCALE + 0.5;
                match text.len() {
                    1 => Piece::new(format!("{mark}{text}"), width),
                    _ => Piece::new(format!("{mark}{{{text}}}"), width),
                }
            }
            _ if simple || text.starts_with('(') && mark == '^' => {
                Piece::columns(format!("{mark}{text}"))
            }
            _ if mark == '^' => Piece::columns(format!("^({text})")),
            _ => Piece::columns(format!("_{{{text}}}")),
        })
    }

    /// `index` holds ASCII letters, digits and punctuation.
    pub fn subscript(self, base: Piece, index: &str) -> Piece {
        self.scripted(base, '_', index, lowered(index))
    }

    pub fn superscript(self, base: Piece, exponent: &str) -> Piece {
        self.scripted(base, '^', exponent, raised(exponent))
    }

    /// Any mathematics as an exponent, to go straight after its base.
    pub fn exponent(self, inside: &Piece, compound: bool) -> Piece {
        match self {
            Self::Latex if inside.text.len() == 1 => {
                self.superscript(Piece::default(), &inside.text)
            }
            Self::Latex => {
                let text = format!("^{{{}}}", inside.text.replace(r"\tfrac", r"\frac"));
                Piece::new(text, inside.width * SCRIPT_SCALE + 0.5)
            }
            _ if compound => Piece::columns("^").then(&self.parenthesised(inside)),
            _ => Piece::columns("^").then(inside),
        }
    }

    /// A derivative in time.
    pub fn primed(self, base: Piece, count: usize) -> Piece {
        match ["", "′", "″", "‴"].get(count) {
            Some(marks) => {
                let primes = "'".repeat(count);
                base.then(&self.choose(marks, &primes, &primes, 2.8 * count as f32))
            }
            None => self.superscript(base, &format!("({count})")),
        }
    }

    /// A letter with a bar over it, which ASCII cannot show.
    pub fn barred(self, letter: Piece) -> Option<Piece> {
        let text = match self {
            Self::Unicode => format!("{}\u{304}", letter.text),
            Self::Ascii => return None,
            Self::Latex => format!("\\bar{{{}}}", letter.text),
        };
        Some(Piece { text, ..letter })
    }

    /// The absolute value.
    pub fn size(self, inside: &Piece) -> Piece {
        let bar = self.choose("|", "|", "|", 2.8);
        bar.clone().then(inside).then(&bar)
    }

    /// An error term.
    pub fn order(self, inside: &Piece) -> Piece {
        self.choose("O", "O", r"\mathcal{O}", 8.3).then(&self.parenthesised(inside))
    }

    /// An operator and what it acts on.
    pub fn applied(self, operator: Piece, operand: &Piece) -> Piece {
        match self {
            Self::Ascii => operator.then(&self.sign(Sign::Space)).then(operand),
            _ => operator.then(operand),
        }
    }

    /// The base alone for the exponent one.
    pub fn power(self, base: Piece, exponent: impl ToString) -> Piece {
        match exponent.to_string().as_str() {
            "1" => base,
            exponent => self.superscript(base, exponent),
        }
    }

    pub fn join(self, pieces: impl IntoIterator<Item = Piece>, between: Sign) -> Piece {
        let joined = pieces.into_iter().reduce(|mut all, next| {
            all.push_glyphs(self.glyphs(between));
            all.then(&next)
        });
        joined.unwrap_or_default()
    }

    pub fn parenthesised(self, inside: &Piece) -> Piece {
        self.plain("(").then(inside).then(&self.plain(")"))
    }

    /// The brackets around a sum that holds `height` further levels of them.
    pub fn brackets(self, height: usize) -> [Glyphs<'static>; 2] {
        let pair = |text: [&'static str; 2], latex: [&'static str; 2], points| match self {
            Self::Latex => latex.map(|own| (own, points)),
            _ => text.map(|own| (own, 1.0)),
        };
        match height {
            0 => pair(["(", ")"], [r"\bigl(", r"\bigr)"], 4.6),
            1 => pair(["[", "]"], [r"\Bigl[", r"\Bigr]"], 4.8),
            2 => pair(["{", "}"], [r"\Bigl\{", r"\Bigr\}"], 6.7),
            TALLEST_BRACKET.. => pair(["[", "]"], [r"\biggl[", r"\biggr]"], 5.3),
        }
    }

    /// A `compound` denominator has more than one factor. A `small` fraction is for inside brackets.
    pub fn fraction(self, above: &Piece, below: &Piece, compound: bool, small: bool) -> Piece {
        let mut text = String::with_capacity(above.text.len() + below.text.len() + 10);
        let width = self.push_fraction(&mut text, [above, below], compound, small);
        Piece { text, width }
    }

    /// Appends a fraction, and gives its width.
    pub fn push_fraction(
        self,
        text: &mut String,
        [above, below]: [&Piece; 2],
        compound: bool,
        small: bool,
    ) -> f32 {
        let (marks, width) = match self {
            Self::Latex => {
                let (command, scale) =
                    if small { (r"\tfrac{", SCRIPT_SCALE) } else { (r"\frac{", 1.0) };
                ([command, "}{", "}"], above.width.max(below.width) * scale + 2.4)
            }
            _ if compound => (["", "/(", ")"], above.width + below.width + 3.0),
            _ => (["", "/", ""], above.width + below.width + 1.0),
        };
        text.extend([marks[0], &above.text, marks[1], &below.text, marks[2]]);
        width
    }

    pub fn root(self, inside: &Piece, compound: bool) -> Piece {
        match self {
            Self::Latex => Piece::new(format!("\\sqrt{{{}}}", inside.text), inside.width + 10.0),
            Self::Unicode if !compound => Piece::columns("√").then(inside),
            _ => self.choose("√", "sqrt", "", 0.0).then(&self.parenthesised(inside)),
        }
    }

    /// `mantissa × 10^exponent`.
    pub fn scientific(self, mantissa: &str, exponent: i32) -> Piece {
        let times_ten = self.choose("×10", "", r"\times10", 22.3);
        match self {
            Self::Ascii => self.plain(&format!("{mantissa}e{exponent}")),
            _ => self.superscript(self.plain(mantissa).then(&times_ten), &exponent.to_string()),
        }
    }

    /// Mathematics within a sentence. In text its spaces are ones that no line breaks at.
    pub fn inline(self, piece: &Piece) -> String {
        match self {
            Self::Latex => format!("${}$", piece.text),
            _ => piece.text.replace(' ', "\u{a0}"),
        }
    }

    /// `left = right` within a sentence.
    pub fn equation(self, left: Piece, right: Piece) -> String {
        self.inline(&self.join([left, right], Sign::Equals))
    }

    /// Any text at all, within a sentence.
    pub fn prose(self, text: &str) -> String {
        match self {
            Self::Unicode => escape::line(text),
            Self::Ascii => escape::ascii(text),
            Self::Latex => escape::latex(text, false),
        }
    }

    /// A sentence whose code stands between backticks.
    pub fn note(self, text: &str) -> String {
        if self != Self::Latex || text.matches('`').count() % 2 == 1 {
            return self.prose(text);
        }
        let part = |(index, part)| if index % 2 == 0 { self.prose(part) } else { self.typed(part) };
        text.split('`').enumerate().map(part).collect()
    }

    /// Text that was typed, or that is to be typed.
    pub fn typed(self, text: &str) -> String {
        match self {
            Self::Latex => format!("\\texttt{{{}}}", escape::latex(text, true)),
            _ => self.prose(text),
        }
    }
}

/// `a`, `a and b`, or `a, b and c`.
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
