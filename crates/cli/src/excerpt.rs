//! The text at fault, with a marker under the place.

use std::ops::Range;

use console::{Style, measure_text_width};
use slowfold::Location;

/// A line longer than this would bury the marker under it, so only the message is shown.
const LONGEST_SHOWN_LINE: usize = 400;
const TAB: &str = "    ";

/// The whole report of an error, unless its text is unfit to show.
pub fn report(location: Location<'_>, in_colour: bool) -> Option<String> {
    let paint =
        |style: Style, text: &str| style.force_styling(in_colour).apply_to(text).to_string();
    let marker = |width: usize| paint(Style::new().magenta().bold(), &"─".repeat(width));
    let mut report = format!(
        "{} {}\n{}",
        paint(Style::new().red(), "error:"),
        location.message(),
        frame(location.name(), location.text(), location.span(), marker)?
    );
    if let Some(help) = location.help() {
        report += &format!("\n  {} {help}", paint(Style::new().cyan(), "help:"));
    }
    Some(report)
}

/// The lines that `span` touches, each with a marker under it, and one more on each side.
fn frame(
    name: &str,
    text: &str,
    span: Range<usize>,
    marker: impl Fn(usize) -> String,
) -> Option<String> {
    let before = text.get(..span.start)?;
    let first = before.matches('\n').count();
    let last = first + text.get(span.clone())?.trim_end().matches('\n').count();
    let column = before.rsplit('\n').next()?.chars().count() + 1;
    let margin = " ".repeat((last + 2).to_string().len());
    let width = |piece: &str| measure_text_width(&piece.replace('\t', TAB));

    let mut rows = vec![format!(" {margin} ╭─[{name}:{}:{column}]", first + 1)];
    let mut next = 0;
    for (index, whole) in text.split('\n').enumerate() {
        let (start, line) = (next, whole.trim_end_matches('\r'));
        next += whole.len() + 1;
        let is_marked = (first..=last).contains(&index);
        let is_context = (index + 1 == first || index == last + 1) && !line.trim().is_empty();
        if !is_marked && !is_context {
            continue;
        }
        if line.len() > LONGEST_SHOWN_LINE || line.contains(|c: char| c.is_control() && c != '\t') {
            return None;
        }
        rows.push(format!(" {:1$} │ {2}", index + 1, margin.len(), line.replace('\t', TAB)));
        if is_marked {
            let [from, to] =
                [span.start, span.end].map(|at| at.saturating_sub(start).min(line.len()));
            let (indent, marker) = (width(&line[..from]), marker(width(&line[from..to]).max(1)));
            rows.push(format!(" {margin} · {:indent$}{marker}", ""));
        }
    }
    rows.push(format!(" {margin} ╰────"));
    (!text.trim().is_empty()).then(|| rows.join("\n"))
}

#[cfg(test)]
mod tests {
    fn frame(text: &str, part: &str) -> Option<String> {
        let start = text.rfind(part).unwrap();
        super::frame("f", text, start..start + part.len(), |width| "^".repeat(width))
    }

    #[test]
    fn the_marker_stands_under_the_fault_whatever_comes_before_it() {
        let expected = [
            "   ╭─[f:3:6]",
            " 2 │ b",
            " 3 │     α 漢 bad",
            "   ·          ^^^",
            " 4 │ c",
            "   ╰────",
        ];
        assert_eq!(frame("a\r\nb\r\n\tα 漢 bad\r\nc\r\nd", "bad"), Some(expected.join("\n")));
    }

    #[test]
    fn the_end_of_a_text_and_several_lines_can_be_marked() {
        assert!(frame("x +", "").unwrap().contains(" 1 │ x +\n   ·    ^\n"));
        assert!(frame("a (b\nc) d", "(b\nc)").unwrap().contains("·   ^^\n 2 │ c) d\n   · ^^\n"));
    }

    #[test]
    fn text_that_would_upset_a_terminal_is_not_shown() {
        assert_eq!(frame("a \u{1b}[2J b", "b"), None);
        assert_eq!(frame(&"a".repeat(500), "a"), None);
    }
}
