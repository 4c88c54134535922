//! Keeps a user's text as text, whatever it holds.

use crate::alphabet::{greek_name, levelled};

/// Signs that turn up in titles and notes, in ASCII and in LaTeX.
#[rustfmt::skip]
const SIGNS: [(char, &str, &str); 25] = [
    ('−', "-", "$-$"), ('–', "-", "--"), ('—', "--", "---"), ('‘', "'", "`"), ('’', "'", "'"),
    ('“', "\"", "``"), ('”', "\"", "''"), ('×', "x", r"$\times$"), ('·', "*", r"$\cdot$"),
    ('∂', "d", r"$\partial$"), ('√', "sqrt", r"$\surd$"), ('±', "+-", r"$\pm$"),
    ('≤', "<=", r"$\le$"), ('≥', ">=", r"$\ge$"), ('½', "1/2", "1/2"), ('…', "...", r"\dots{}"),
    ('ô', "o", r"\^o"), ('ö', "o", r#"\"o"#), ('ä', "a", r#"\"a"#), ('ü', "u", r#"\"u"#),
    ('é', "e", r"\'e"), ('è', "e", r"\`e"), ('á', "a", r"\'a"), ('ó', "o", r"\'o"),
    ('í', "i", r"\'i"),
];

fn code_point(c: char) -> String {
    format!("(U+{:04X})", u32::from(c))
}

/// One line, with nothing that a terminal or an editor would act on.
pub fn line(text: &str) -> String {
    let shown = |c: char| match c {
        _ if c.is_whitespace() => " ".to_owned(),
        // These change the direction of the text around them.
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => code_point(c),
        _ if c.is_control() => code_point(c),
        _ => c.to_string(),
    };
    text.chars().map(shown).collect()
}

/// One line of printable ASCII.
pub fn ascii(text: &str) -> String {
    let (mut out, mut level) = (String::new(), None);
    for c in line(text).chars() {
        let before = std::mem::replace(&mut level, levelled(c).map(|(mark, _)| mark));
        if let Some((mark, plain)) = levelled(c) {
            out.extend((before != level).then_some(mark).into_iter().chain([plain]));
        } else if c.is_ascii() {
            out.push(c);
        } else {
            let sign = SIGNS.iter().find(|sign| sign.0 == c).map(|sign| sign.1);
            out += &sign.or(greek_name(c)).map_or_else(|| code_point(c), str::to_owned);
        }
    }
    out
}

/// LaTeX that typesets this text with no package, in roman or typewriter type.
pub fn latex(text: &str, typewriter: bool) -> String {
    let set = |c: char| match c {
        '#' | '$' | '%' | '&' => format!("\\{c}"),
        '\'' if typewriter => r"\char13{}".to_owned(),
        '\\' | '{' | '}' | '_' | '^' | '~' | '<' | '>' | '|' | '"' | '`' => {
            let glyph = format!("\\char{}{{}}", u32::from(c));
            if typewriter { glyph } else { format!("\\texttt{{{glyph}}}") }
        }
        _ if c.is_ascii() => c.to_string(),
        _ => match (SIGNS.iter().find(|sign| sign.0 == c), greek_name(c), levelled(c)) {
            (Some(sign), ..) => sign.2.to_owned(),
            (_, Some(name), _) => format!("$\\{name}$"),
            (.., Some((mark, plain))) => format!("${{}}{mark}{{{plain}}}$"),
            _ => code_point(c),
        },
    };
    line(text).chars().map(set).collect()
}
