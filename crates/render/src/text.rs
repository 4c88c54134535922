//! Sets a page as plain text.

use crate::header::Header;
use crate::layout::{Measure, break_lines};
use crate::legend::Legend;
use crate::page::{Page, Section};
use crate::script::Script;

/// The columns by which each open bracket indents a line.
const INDENT: usize = 3;
/// A left-hand side or symbol longer than this part of a line does not push the lines below it to
/// the right.
const MARGINS_PER_LINE: usize = 5;

pub fn set(page: &Page, script: Script, columns: usize) -> String {
    let mut blocks = vec![header(&page.header, columns)];
    for section in &page.sections {
        blocks.extend(section.caption.iter().map(|caption| wrapped("", caption, 0, columns)));
        blocks.push(equations(section, script, columns));
    }
    blocks.push(legend(&page.legend, columns));
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}

pub fn header(header: &Header, columns: usize) -> String {
    two_columns(header.iter().map(|(label, text)| (*label, text)), columns)
}

pub fn legend(legend: &Legend, columns: usize) -> String {
    two_columns(legend.iter().map(|(symbol, text)| (symbol.text.as_str(), text)), columns)
}

fn two_columns<'a>(
    rows: impl Iterator<Item = (&'a str, &'a String)> + Clone,
    columns: usize,
) -> String {
    let widths = rows.clone().map(|(label, _)| label.chars().count());
    let margin = widths.filter(|&width| width <= columns / MARGINS_PER_LINE).max().unwrap_or(0) + 2;
    rows.map(|(label, text)| wrapped(&format!("{label}  "), text, margin, columns)).collect()
}

/// Breaks at plain spaces alone, and then makes the others plain.
pub fn wrapped(label: &str, text: &str, margin: usize, columns: usize) -> String {
    let mut out = format!("{label:margin$}");
    let mut used = out.chars().count();
    for (index, word) in text.split(' ').filter(|word| !word.is_empty()).enumerate() {
        // Mathematics that no line could hold breaks as words do.
        let too_long = margin + word.chars().count() > columns;
        for (part, word) in word.split(|c| too_long && c == '\u{a0}').enumerate() {
            let width = word.chars().count();
            if index + part > 0 && used + 1 + width <= columns {
                out.push(' ');
                used += 1;
            } else if used > margin && (index + part > 0 || used + width > columns) {
                out = format!("{}\n{:margin$}", out.trim_end(), "");
                used = margin;
            }
            out += &word.replace('\u{a0}', " ");
            used += width;
        }
    }
    format!("{}\n", out.trim_end())
}

fn equations(section: &Section, script: Script, columns: usize) -> String {
    let mut blocks = Vec::new();
    let mut spaced = false;
    for (left, sum) in &section.equations {
        let left_width = left.width as usize;
        let margin = if left_width <= columns / MARGINS_PER_LINE { left_width } else { INDENT };
        let measure = Measure {
            first: columns as f32 - left.width - " = ".len() as f32,
            later: (columns - margin) as f32,
            indent: INDENT as f32,
        };
        let lines = break_lines(script, sum, measure);
        spaced |= lines.len() > 1;
        let mut block = format!("{} = {}\n", left.text, lines[0].content.text);
        for line in &lines[1..] {
            block += &" ".repeat(margin + INDENT * line.depth);
            block += &line.content.text;
            block.push('\n');
        }
        blocks.push(block);
    }
    blocks.join(if spaced { "\n" } else { "" })
}

/// Each line of a block of text behind a comment sign.
pub fn commented(sign: &str, block: &str) -> String {
    block.lines().map(|line| format!("{sign} {line}").trim_end().to_owned() + "\n").collect()
}
