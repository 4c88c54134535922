//! Sets a page as LaTeX that needs `amsmath` alone.

use crate::layout::{Measure, break_lines};
use crate::page::{Page, Section};
use crate::script::{Script, Sign};

/// So that 80 columns are the 345 points of the `article` class.
const POINTS_PER_COLUMN: f32 = 345.0 / 80.0;
const QUAD: f32 = 10.0;
/// TeX holds a whole display in memory, so a long equation is set as several.
const LINES_PER_DISPLAY: usize = 200;
/// A wider left-hand side has the lines below it begin under its start.
const WIDEST_MARGIN: f32 = 45.0;

/// A whole document, with one-inch margins, around a body.
pub fn document(body: &str) -> String {
    let preamble = r"\documentclass[a4paper]{article}
\usepackage{amsmath}
\setlength{\textwidth}{450pt}
\setlength{\oddsidemargin}{0pt}
\setlength{\textheight}{690pt}
\setlength{\topmargin}{-37pt}
\setlength{\parindent}{0pt}
\begin{document}
";
    format!("{preamble}{body}\\end{{document}}\n")
}

/// The header, typeset.
pub fn header(page: &Page) -> String {
    list(page.header.iter().map(|(label, text)| (format!("\\textsc{{{label}}}"), text)))
}

/// The equations and the legend.
pub fn body(page: &Page, columns: usize) -> String {
    let mut out = String::new();
    for section in &page.sections {
        out.extend(section.caption.iter().map(|caption| format!("{caption}\n")));
        out += &equations(section, columns as f32 * POINTS_PER_COLUMN);
    }
    out + &list(page.legend.iter().map(|(symbol, text)| (Script::Latex.inline(symbol), text)))
}

fn list<'a>(rows: impl Iterator<Item = (String, &'a String)>) -> String {
    // A line for each sentence keeps the source within TeX's buffer.
    let item = |(label, text): (String, &String)| {
        format!("\\item[{{{label}}}] {}\n", text.replace(". ", ".\n").replace("$, $", "$,\n$"))
    };
    let items: String = rows.map(item).collect();
    if items.is_empty() {
        return items;
    }
    let opening = r"\begin{list}{}{\setlength{\leftmargin}{6em}\setlength{\labelwidth}{5.5em}
  \setlength{\itemsep}{0pt}\renewcommand{\makelabel}[1]{#1\hfil}}\raggedright";
    format!("{opening}\n{items}\\end{{list}}\n")
}

fn equations(section: &Section, width: f32) -> String {
    let widest = section.equations.iter().map(|(left, _)| left.width).fold(0.0, f32::max);
    let aligned = widest <= WIDEST_MARGIN;
    let equals = Script::Latex.sign(Sign::Equals).width;
    let mut rows = Vec::new();
    for (left, sum) in &section.equations {
        let (before, margin) = if aligned { (widest, widest) } else { (left.width, 0.0) };
        let measure =
            Measure { first: width - before - equals, later: width - margin - QUAD, indent: QUAD };
        let lines = break_lines(Script::Latex, sum, measure);
        let (left, first) = (&left.text, &lines[0].content.text);
        rows.push(if aligned {
            format!("{left} &= {first}")
        } else {
            format!("&{left} = {first}")
        });
        for line in &lines[1..] {
            let binary = if line.content.text.starts_with(' ') { "{}" } else { " " };
            rows.push(format!("&{}{binary}{}", r"\quad".repeat(line.depth + 1), line.content.text));
        }
    }
    let display =
        |rows: &[String]| format!("\\begin{{align*}}\n{}\n\\end{{align*}}\n", rows.join(" \\\\\n"));
    let displays: String = rows.chunks(LINES_PER_DISPLAY).map(display).collect();
    format!("\\begingroup\\allowdisplaybreaks\n{displays}\\endgroup\n")
}
