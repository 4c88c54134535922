//! Sets a page as LaTeX that needs `amsmath` alone.

use std::io::Write;

use slowfold_series::Budget;

use crate::breaker::{Breaker, Line, Measure};
use crate::error::{RenderError, Written};
use crate::header::Header;
use crate::page::Page;
use crate::piece::Piece;
use crate::script::{Script, Sign};
use crate::series::{Equations, RightSide};

const QUAD: f32 = 10.0;

/// What the labels of a list take off a line.
const LIST_MARGIN: f32 = 6.0 * QUAD;

/// TeX holds a whole display in memory, so a long equation is set as several.
const LINES_PER_DISPLAY: usize = 200;

/// A wider left-hand side has the lines below it begin under its start.
const WIDEST_MARGIN: f32 = 45.0;

/// The start of a whole document, with one-inch margins.
pub const OPENING: &str = r"\documentclass[a4paper]{article}
\usepackage{amsmath}
\setlength{\textwidth}{450pt}
\setlength{\oddsidemargin}{0pt}
\setlength{\textheight}{690pt}
\setlength{\topmargin}{-37pt}
\setlength{\parindent}{0pt}
\begin{document}
";

pub const CLOSING: &str = "\\end{document}\n";

/// The header, typeset.
pub fn header(header: &Header) -> String {
    list(header.iter().map(|(label, text)| (format!("\\textsc{{{label}}}"), text)))
}

/// The equations and the legend.
pub fn body(page: &Page, width: f32, out: &mut dyn Write, budget: &Budget) -> Written {
    for section in &page.sections {
        section.caption.iter().try_for_each(|caption| writeln!(out, "{caption}"))?;
        if !section.equations.is_empty() {
            display(&section.equations, width, out, budget)?;
        }
    }
    let legend = page.legend.iter().map(|(symbol, text)| (Script::Latex.inline(symbol), text));
    Ok(out.write_all(list(legend).as_bytes())?)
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

pub fn display(equations: &Equations, width: f32, out: &mut dyn Write, budget: &Budget) -> Written {
    out.write_all(b"\\begingroup\\allowdisplaybreaks\n\\begin{align*}\n")?;
    let mut count = 0;
    rows(equations, width, usize::MAX, budget, &mut |row| {
        let before = match count {
            0 => "",
            _ if count % LINES_PER_DISPLAY == 0 => "\n\\end{align*}\n\\begin{align*}\n",
            _ => " \\\\\n",
        };
        count += 1;
        Ok(write!(out, "{before}{row}")?)
    })?;
    Ok(out.write_all(b"\n\\end{align*}\n\\endgroup\n")?)
}

/// Equations as the text of one item of a list, where a page can end after any line.
pub fn in_list(equations: &Equations, width: f32, budget: &Budget) -> Result<String, RenderError> {
    let mut lines = Vec::new();
    for equation in equations {
        rows(
            std::slice::from_ref(equation),
            width - LIST_MARGIN - QUAD,
            usize::MAX,
            budget,
            &mut |row| {
                lines.push(format!("$\\displaystyle {}$", row.replacen('&', "", 1)));
                Ok(())
            },
        )?;
    }
    Ok(lines.join("\\\\[3pt]\n"))
}

/// Hands over each row of an alignment, with at most so many terms in each sum.
pub fn rows(
    equations: &[(Piece, RightSide)],
    width: f32,
    most_terms: usize,
    budget: &Budget,
    emit: &mut dyn FnMut(&str) -> Written,
) -> Written {
    let widest = equations.iter().map(|(left, _)| left.width).fold(0.0, f32::max);
    let aligned = widest <= WIDEST_MARGIN;
    let equals = Script::Latex.glyphs(Sign::Equals).1;
    for (left, sum) in equations {
        let (before, margin) = if aligned { (widest, widest) } else { (left.width, 0.0) };
        let measure =
            Measure { first: width - before - equals, later: width - margin - QUAD, indent: QUAD };
        let mut left = Some(&left.text);
        let mut emit = |Line { depth, content }: &Line| {
            let text = &content.text;
            emit(&match left.take() {
                Some(left) if aligned => format!("{left} &= {text}"),
                Some(left) => format!("&{left} = {text}"),
                None => {
                    let binary = if text.starts_with(' ') { "{}" } else { " " };
                    format!("&{}{binary}{text}", r"\quad".repeat(depth + 1))
                }
            })
        };
        sum.write(Breaker::new(Script::Latex, measure, &mut emit), most_terms, budget)?;
    }
    Ok(())
}
