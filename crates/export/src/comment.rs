//! Comments that stay comments, whatever text they hold.

use crate::dialect::Dialect;

/// Generated lines are kept to this many columns where they can be.
pub(crate) const WIDTH: usize = 100;

/// A block of line comments. No text can close one, as it could a block comment or a docstring.
pub(crate) struct Comment {
    marker: &'static str,
    lines: Vec<String>,
}

impl Comment {
    pub(crate) fn new(dialect: &Dialect) -> Self {
        Self { marker: dialect.comment, lines: Vec::new() }
    }

    pub(crate) fn blank(&mut self) {
        self.lines.push(self.marker.to_owned());
    }

    /// Adds text after a label, wrapped under its own start.
    pub(crate) fn wrapped(&mut self, label: &str, text: &str) {
        let room = WIDTH.saturating_sub(self.marker.len() + 1 + label.chars().count());
        let lines = text.lines().flat_map(|line| fill(line.split(' '), room));
        self.verbatim(label, &lines.collect::<Vec<_>>().join("\n"));
    }

    /// Adds text after a label, with no line breaks but its own.
    pub(crate) fn verbatim(&mut self, label: &str, text: &str) {
        let mut lead = visible(label);
        for line in text.lines() {
            let mut line = format!("{} {lead}{}", self.marker, visible(line)).trim_end().to_owned();
            // In C, either of these would join the next line to the comment.
            if line.ends_with('\\') || line.ends_with("??/") {
                line = format!("{line} {}", self.marker);
            }
            self.lines.push(line);
            lead = " ".repeat(lead.chars().count());
        }
    }

    pub(crate) fn finish(self) -> String {
        self.lines.join("\n")
    }
}

/// Joins words into lines that fit, unless one word alone does not.
pub(crate) fn fill<'a>(words: impl IntoIterator<Item = &'a str>, room: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.chars().count() + 1 + word.chars().count() <= room => {
                line.extend([" ", word]);
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

/// Escapes what some language reads as the end of a line or a file, and the invisible marks that
/// reorder text, which compilers refuse.
fn visible(text: &str) -> String {
    let escape = |letter: char| match letter {
        '\\' | '\'' | '"' => letter.to_string(),
        _ => letter.escape_debug().to_string(),
    };
    text.chars().map(escape).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::Language;

    fn in_c(text: &str) -> String {
        let mut comment = Comment::new(Language::C.dialect());
        comment.wrapped("T: ", text);
        comment.finish()
    }

    #[test]
    fn every_line_of_the_text_is_a_comment() {
        assert_eq!(in_c("a */\r\nb\rc\0"), "// T: a */\n//    b\\rc\\0");
    }

    #[test]
    fn no_line_is_spliced_to_the_next() {
        assert_eq!(in_c("a\\ \nb??/"), "// T: a\\ //\n//    b??/ //");
    }

    #[test]
    fn letters_stay_and_invisible_marks_are_shown() {
        assert_eq!(in_c("Itô's σ\u{202e}\u{2028}"), "// T: Itô's σ\\u{202e}\\u{2028}");
    }
}
