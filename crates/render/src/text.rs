//! Sets a page as plain text.

use std::io::Write;

use slowfold_series::Budget;

use crate::breaker::{Breaker, Line, Measure};
use crate::error::Written;
use crate::header::Header;
use crate::legend::Legend;
use crate::page::Page;
use crate::script::Script;
use crate::series::Section;

/// The width of the text in a comment.
pub const COMMENT_COLUMNS: usize = 78;

/// The columns by which each open bracket indents a line.
const INDENT: usize = 3;
/// A left-hand side or symbol longer than this part of a line does not push the lines below it to
/// the right.
const MARGINS_PER_LINE: usize = 5;

pub fn write(
    page: &Page,
    script: Script,
    columns: usize,
    out: &mut dyn Write,
    budget: &Budget,
) -> Written {
    out.write_all(header(&page.header, columns).as_bytes())?;
    for section in &page.sections {
        if let Some(caption) = &section.caption {
            write!(out, "\n{}", wrapped("", caption, 0, columns))?;
        }
        if !section.equations.is_empty() {
            writeln!(out)?;
            equations(section, script, columns, out, budget)?;
        }
    }
    if !page.legend.is_empty() {
        write!(out, "\n{}", legend(&page.legend, columns))?;
    }
    Ok(())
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

/// Blank lines part the equations if any takes several lines, so first lines wait until one does.
fn equations(
    section: &Section,
    script: Script,
    columns: usize,
    out: &mut dyn Write,
    budget: &Budget,
) -> Written {
    let (mut waiting, mut spaced) = (Vec::new(), false);
    for (left, sum) in &section.equations {
        let left_width = left.width as usize;
        let margin = if left_width <= columns / MARGINS_PER_LINE { left_width } else { INDENT };
        let measure = Measure {
            first: columns as f32 - left.width - " = ".len() as f32,
            later: (columns - margin) as f32,
            indent: INDENT as f32,
        };
        let mut is_first = true;
        let mut emit = |Line { depth, content }: &Line| {
            if std::mem::take(&mut is_first) {
                waiting.push(format!("{} = {}\n", left.text, content.text));
                return Ok(());
            }
            for line in waiting.drain(..) {
                write!(
                    out,
                    "{}{line}",
                    if std::mem::replace(&mut spaced, true) { "\n" } else { "" }
                )?;
            }
            Ok(writeln!(out, "{}{}", " ".repeat(margin + INDENT * depth), content.text)?)
        };
        sum.write(Breaker::new(script, measure, &mut emit), usize::MAX, budget)?;
    }
    let gap = if spaced { "\n" } else { "" };
    Ok(waiting.iter().try_for_each(|line| write!(out, "{gap}{line}"))?)
}

/// Each line of a block of text behind a comment sign.
pub fn commented(sign: &str, block: &str) -> String {
    block.lines().map(|line| format!("{sign} {line}").trim_end().to_owned() + "\n").collect()
}
