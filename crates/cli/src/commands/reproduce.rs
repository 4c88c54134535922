//! `slowfold reproduce`.

use std::io::{self, Write};

use clap::Args;
use serde_json::{Value, json};
use slowfold::{Figure, Format, Section, Verdict};

use crate::failure::{Failure, Outcome};
use crate::flags::{Words, one_of};
use crate::output::OutputArgs;

pub(super) const REPORT_FORMATS: Words<Format> = &[("text", Format::Text), ("json", Format::Json)];
const VERDICTS: [Verdict; 5] = [
    Verdict::Agrees,
    Verdict::KnownSlip,
    Verdict::Unexplained,
    Verdict::Unpublished,
    Verdict::Differs,
];

#[derive(Args)]
pub struct Reproduce {
    /// The language of the report
    #[arg(long, default_value = "text", value_parser = one_of(REPORT_FORMATS), help_heading = "Output")]
    format: Format,
    #[command(flatten)]
    output: OutputArgs,
}

impl Reproduce {
    pub fn run(self) -> Outcome {
        self.output.check()?;
        let sections = slowfold::reproduce()?;
        let written = self.output.write(|out| match self.format {
            Format::Json => writeln!(out, "{:#}", report(&sections)),
            _ => write_text(&sections, out),
        });
        let failed: Vec<_> = sections.iter().filter(|s| !s.passed()).map(Section::label).collect();
        if failed.is_empty() {
            return written;
        }
        Err(Failure::Failed(format!("figures differ in {}", failed.join(", "))))
    }
}

fn word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Agrees => "agrees",
        Verdict::KnownSlip => "known slip",
        Verdict::Unpublished => "unpublished",
        Verdict::Unexplained => "differs, unexplained",
        _ => "differs",
    }
}

fn report(sections: &[Section]) -> Value {
    let figure = |figure: &Figure| {
        json!({
            "name": figure.name(),
            "published": figure.published(),
            "derived": figure.derived(),
            "verdict": word(figure.verdict()),
            "remark": figure.remark(),
        })
    };
    let section = |section: &Section| {
        json!({
            "label": section.label(),
            "title": section.title(),
            "figures": section.figures().iter().map(figure).collect::<Value>(),
            "further_terms": section.further_terms(),
        })
    };
    json!({
        "format": 1,
        "passed": sections.iter().all(Section::passed),
        "sections": sections.iter().map(section).collect::<Value>(),
    })
}

/// Writes indented rows, with each column as wide as its widest cell.
pub(super) fn write_columns(rows: &[Vec<String>], out: &mut dyn Write) -> io::Result<()> {
    let width = |column: usize| {
        let inner = rows.iter().filter(|row| column + 1 < row.len());
        inner.map(|row| row[column].chars().count()).max().unwrap_or(0)
    };
    for row in rows {
        let cells = row.iter().enumerate().map(|(at, cell)| format!("  {cell:0$}", width(at)));
        writeln!(out, "{}", cells.collect::<String>().trim_end())?;
    }
    Ok(())
}

fn write_text(sections: &[Section], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "A. J. Roberts, arXiv math/0601702, and related work, derived afresh")?;
    for section in sections {
        writeln!(out, "\n{}: {}", section.label(), section.title())?;
        let mut rows = vec![["", "published", "derived", ""].map(str::to_owned).to_vec()];
        let figures = section.figures();
        for (index, figure) in figures.iter().enumerate() {
            let published = figure.published().unwrap_or("");
            let cells = [figure.name(), published, figure.derived(), word(figure.verdict())];
            rows.push(cells.map(str::to_owned).to_vec());
            // A remark on several figures stands once, under the last.
            let next = figures.get(index + 1).and_then(Figure::remark);
            let remark = figure.remark().filter(|&remark| Some(remark) != next);
            rows.extend(remark.map(|remark| vec![format!("  ↳ {remark}")]));
        }
        write_columns(&rows, out)?;
        if section.further_terms() > 0 {
            writeln!(out, "  These are chosen terms; ours has {} more.", section.further_terms())?;
        }
    }
    writeln!(out, "\nIn all:")?;
    let figures = sections.iter().flat_map(Section::figures);
    for verdict in VERDICTS {
        let count = figures.clone().filter(|figure| figure.verdict() == verdict).count();
        writeln!(out, "{count:5}  {}", word(verdict))?;
    }
    Ok(())
}
