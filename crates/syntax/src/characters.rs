//! The many Unicode spellings of a few characters.

/// The plain character that `c` is a typographic form of.
pub(crate) fn plain(c: char) -> char {
    let shifted = |from: char, to: char| char::from_u32(c as u32 - from as u32 + to as u32);
    match c {
        '−' | '–' | '‐' | '‑' | '‒' => '-',
        '×' | '·' | '⋅' | '∗' | '∙' => '*',
        '○' | '◦' => '∘',
        '÷' | '⁄' | '∕' => '/',
        '′' | '’' | '´' => '\'',
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        // Marks of no width: a byte-order mark, and what word processors leave behind.
        '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}'..='\u{2062}' => ' ',
        '\u{b5}' => 'μ',
        'ϕ' | '𝜙' => 'φ',
        'ϵ' | '𝜖' => 'ε',
        'ϑ' => 'θ',
        '𝜕' => '∂',
        'ℎ' => 'h',
        // Mathematical italics, as copied from a PDF, and full-width forms.
        '𝐴'..='𝑍' => shifted('𝐴', 'A').unwrap_or(c),
        '𝑎'..='𝑧' => shifted('𝑎', 'a').unwrap_or(c),
        '𝛼'..='𝜔' => shifted('𝛼', 'α').unwrap_or(c),
        '！'..='～' => shifted('！', '!').unwrap_or(c),
        _ => c,
    }
}

fn translate(c: char, from: &str, to: &str) -> Option<char> {
    from.chars().zip(to.chars()).find(|&(own, _)| own == c).map(|(_, plain)| plain)
}

/// The character that `c` is a superscript of.
pub(crate) fn raised(c: char) -> Option<char> {
    translate(c, "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
}

/// The character that `c` is a subscript of.
pub(crate) fn lowered(c: char) -> Option<char> {
    translate(c, "₀₁₂₃₄₅₆₇₈₉₊₋ₓₜᵢⱼ", "0123456789+-xtij")
}

/// The letter under the dot of `c`.
pub(crate) fn dotted(c: char) -> Option<char> {
    translate(c, "ȧḃċṅṗṙṡẇẋẏżẆḂẊẎ", "abcnprswxyzWBXY")
}

/// The letter under the two dots of `c`.
pub(crate) fn twice_dotted(c: char) -> Option<char> {
    translate(c, "ẍÿẅü", "xywu")
}

/// The numerator and denominator of a character such as `½`.
pub(crate) fn fraction(c: char) -> Option<(char, char)> {
    translate(c, "½⅓⅔¼¾⅙⅛", "1121311").zip(translate(c, "½⅓⅔¼¾⅙⅛", "2334468"))
}
