//! The table of term counts.

use std::collections::BTreeMap;

use slowfold_model::Counts;
use slowfold_series::AMPLITUDE;

use crate::latex;
use crate::names::Names;

use crate::script::Script;

/// The languages that a table of counts prints in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TableFormat {
    /// Text with Greek letters and superscripts.
    #[default]
    Text,
    /// Text in ASCII alone.
    Ascii,
    /// LaTeX to put in a document.
    Latex,
    /// A whole LaTeX document.
    LatexDocument,
    /// An object whose `counts` lists `powers` and `terms`.
    Json,
    /// A column for each small parameter's exponent, and one for `terms`.
    Csv,
}

/// The last small parameter runs across the page if it has no more powers than this.
const MOST_COLUMNS: u32 = 12;
/// A LaTeX table cannot break across pages, so a long one is set as several.
const ROWS_PER_TABULAR: usize = 40;

/// The version of the JSON of a table.
const COUNTS_FORMAT: u32 = 1;

/// Prints the number of terms at every kept order.
pub fn render_counts(counts: &Counts, format: TableFormat) -> String {
    match format {
        TableFormat::Text => text(counts, Script::Unicode),
        TableFormat::Ascii => text(counts, Script::Ascii),
        TableFormat::Latex => tabular(counts),
        TableFormat::LatexDocument => [latex::OPENING, &tabular(counts), latex::CLOSING].concat(),
        TableFormat::Json => json(counts),
        TableFormat::Csv => csv(counts),
    }
}

/// The cells, with the headings as the first row, and a sentence that sums them up.
fn cells(counts: &Counts, script: Script) -> (Vec<Vec<String>>, String) {
    let small = counts.order.names();
    let names = Names::new(
        script,
        &small.iter().filter(|&own| own != AMPLITUDE).cloned().collect(),
        &[],
        Vec::new(),
        &counts.order,
    );
    let power = |name: &str, exponent: u32| {
        script.inline(&script.superscript(names.get(name), &exponent.to_string()))
    };
    let last = small.len() - 1;
    let highest = counts.terms.keys().map(|degree| degree.exponents()[last]).max().unwrap_or(0);
    let across = last > 0 && highest < MOST_COLUMNS;
    let (down, headings) = match across {
        true => (last, (0..=highest).map(|exponent| power(&small[last], exponent)).collect()),
        false => (small.len(), vec!["terms".to_owned()]),
    };
    // A kept degree's divisors are kept, so each row's cells come in order and without gaps.
    let mut body: BTreeMap<&[u32], Vec<String>> = BTreeMap::new();
    for (degree, count) in &counts.terms {
        body.entry(&degree.exponents()[..down]).or_default().push(count.to_string());
    }
    let mut rows = vec![[vec![String::new(); down], headings].concat()];
    for (exponents, cells) in body {
        let labels = small.iter().zip(exponents).map(|(name, &exponent)| power(name, exponent));
        rows.push(labels.chain(cells).collect());
    }
    let total: usize = counts.terms.values().sum();
    let error = script.inline(&names.error_term(&counts.order)).replace('\u{a0}', " ");
    (rows, format!("{total} term{} in all, to errors {error}.", if total == 1 { "" } else { "s" }))
}

fn text(counts: &Counts, script: Script) -> String {
    let (rows, summary) = cells(counts, script);
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max()
    };
    let widths: Vec<usize> = (0..).map_while(width).collect();
    let labels = rows[0].iter().take_while(|heading| heading.is_empty()).count();
    let mut out = String::new();
    for (index, row) in rows.iter().enumerate() {
        if labels > 1 && index > 1 && row[0] != rows[index - 1][0] {
            out.push('\n');
        }
        for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
            out += &if column < labels {
                format!("{cell:width$} ")
            } else {
                format!("  {cell:>width$}")
            };
        }
        out.push('\n');
    }
    format!("{out}\n{summary}\n")
}

fn tabular(counts: &Counts) -> String {
    let (rows, summary) = cells(counts, Script::Latex);
    let labels = rows[0].iter().take_while(|heading| heading.is_empty()).count();
    let columns = format!("{}|{}", "l".repeat(labels), "r".repeat(rows[0].len() - labels));
    let line = |row: &Vec<String>| {
        format!("{}{} \\\\\n", row.join(" & "), " &".repeat(rows[0].len() - row.len()))
    };
    let mut out = "\\begin{center}\n".to_owned();
    for chunk in rows[1..].chunks(ROWS_PER_TABULAR) {
        out += &format!("\\begin{{tabular}}{{{columns}}}\n{}", line(&rows[0]));
        for block in chunk.chunk_by(|a, b| labels == 1 || a[0] == b[0]) {
            out += "\\hline\n";
            out.extend(block.iter().map(line));
        }
        out += "\\end{tabular}\n\\par\\medskip\n";
    }
    format!("{out}{summary}\n\\end{{center}}\n")
}

/// The names in an order are letters, digits, underscores and bars, which need no escaping.
fn json(counts: &Counts) -> String {
    let rows = counts.terms.iter().map(|(degree, count)| {
        let powers = counts.order.names().iter().zip(degree.exponents());
        let powers: Vec<String> = powers.map(|(name, e)| format!("\"{name}\": {e}")).collect();
        format!("{{\"powers\": {{{}}}, \"terms\": {count}}}", powers.join(", "))
    });
    let rows = rows.collect::<Vec<_>>().join(",\n");
    format!(
        "{{\"format\": {COUNTS_FORMAT}, \"order\": \"{}\", \"counts\": [\n{rows}]}}\n",
        counts.order
    )
}

fn csv(counts: &Counts) -> String {
    let mut out = format!("{},terms\n", counts.order.names().join(","));
    for (degree, count) in &counts.terms {
        out.extend(degree.exponents().iter().map(|exponent| format!("{exponent},")));
        out += &format!("{count}\n");
    }
    out
}
