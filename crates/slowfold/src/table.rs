//! Term counts, and their comparison with expected ones.

use std::fmt;

use serde::Deserialize;
use slowfold_model::Counts;
use slowfold_render::{TableFormat, render_counts};
use slowfold_series::Monomial;

use crate::error::{Error, ErrorKind, Lift, Result};
use crate::model::{Model, text_of};
use crate::output::{Format, no_such_format};

/// How many terms a model's evolution has at each order, in shift form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table(Counts);

/// One order at which a [`Table`] is not as expected. Its `Display` is one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    order: Monomial,
    expected: usize,
    found: Option<usize>,
}

impl Model {
    /// Counts the terms. Powers of π do not split a term.
    pub fn table(&self) -> Result<Table> {
        self.inner().counts(self.budget()).lift().map(Table)
    }
}

impl Table {
    /// The count at one order, such as `[("sigma", 2), ("alpha", 1)]`, if the model keeps it.
    pub fn count(&self, powers: &[(&str, u16)]) -> Option<usize> {
        self.count_at(&Monomial::new(
            powers.iter().map(|&(name, exponent)| (name, exponent.into())),
        ))
    }

    fn count_at(&self, powers: &Monomial) -> Option<usize> {
        let degree = self.0.order.degree(powers.iter());
        self.0.terms.get(&degree).copied().filter(|_| self.0.order.monomial(&degree) == *powers)
    }

    /// Refuses a file that would pass, or differ, only because it says nothing of this model.
    fn comparable(&self, rows: Vec<(Monomial, usize)>) -> Rows {
        let mut names = rows.iter().flat_map(|(order, _)| order.iter()).map(|(name, _)| name);
        if let Some(name) = names.find(|name| !self.0.order.is_small(name)) {
            let small = self.0.order.names().join(", ");
            return Err(format!(
                "`{}` is none of the small parameters {small}",
                name.escape_debug()
            ));
        }
        drop(names);
        if rows.is_empty() { Err("it has no counts".to_owned()) } else { Ok(rows) }
    }

    /// The table as text, LaTeX, JSON or CSV.
    pub fn render(&self, format: Format) -> Result<String> {
        let format = match format {
            Format::Text => TableFormat::Text,
            Format::Ascii => TableFormat::Ascii,
            Format::Latex => TableFormat::Latex,
            Format::LatexDocument => TableFormat::LatexDocument,
            Format::Json => TableFormat::Json,
            Format::Csv => TableFormat::Csv,
            _ => return Err(no_such_format("a table", "text, LaTeX, JSON or CSV")),
        };
        Ok(render_counts(&self.0, format))
    }

    /// Compares with a file of counts, in the JSON or the CSV that [`Table::render`] writes.
    /// Orders that the file leaves out, or leaves blank, are not compared.
    pub fn differences(&self, expected: impl AsRef<[u8]>) -> Result<Vec<Difference>> {
        let text = text_of(expected.as_ref())?;
        let expected =
            if text.trim_start().starts_with('{') { read_json(&text) } else { read_csv(&text) };
        let expected = expected.and_then(|rows| self.comparable(rows));
        let expected = expected.map_err(|why| {
            Error::new(ErrorKind::Saved, format!("the expected counts cannot be read: {why}"))
        })?;
        let compared = expected.into_iter().map(|(order, expected)| Difference {
            found: self.count_at(&order),
            order,
            expected,
        });
        Ok(compared.filter(|row| row.found != Some(row.expected)).collect())
    }
}

type Rows = std::result::Result<Vec<(Monomial, usize)>, String>;

fn read_json(text: &str) -> Rows {
    #[derive(Deserialize)]
    struct File {
        counts: Vec<Row>,
    }
    #[derive(Deserialize)]
    struct Row {
        powers: std::collections::BTreeMap<String, u16>,
        terms: usize,
    }
    let file: File = serde_json::from_str(text).map_err(|error| error.to_string())?;
    let order = |row: &Row| {
        Monomial::new(row.powers.iter().map(|(name, &exponent)| (name.as_str(), exponent.into())))
    };
    Ok(file.counts.iter().map(|row| (order(row), row.terms)).collect())
}

fn read_csv(text: &str) -> Rows {
    let lines = (1..).zip(text.split(['\n', '\r']).filter(|line| !line.is_empty()));
    let cells = lines.map(|(number, line)| {
        (
            number,
            line.split([',', ';', '\t'])
                .map(|cell| cell.trim().trim_matches('"'))
                .collect::<Vec<_>>(),
        )
    });
    let mut rows = cells.filter(|(_, cells)| {
        !cells[0].starts_with('#') && cells.iter().any(|cell| !cell.is_empty())
    });
    let header = rows.next().map(|(_, header)| header).unwrap_or_default();
    let Some(counts) = header.iter().position(|name| name.eq_ignore_ascii_case("terms")) else {
        return Err(
            "its first row should name the columns, as in `sigma,alpha,gamma,terms`".to_owned()
        );
    };
    let filled = rows.filter(|(_, cells)| cells.len() != header.len() || !cells[counts].is_empty());
    let row = |(number, cells): (usize, Vec<&str>)| {
        let fault = || {
            format!(
                "row {number} should be {} whole numbers, not `{}`",
                header.len(),
                cells.join(",").escape_debug()
            )
        };
        let columns = header.iter().zip(&cells).enumerate().filter(|&(column, _)| column != counts);
        let powers =
            columns.map(|(_, (name, cell))| Some((*name, i32::from(cell.parse::<u16>().ok()?))));
        let powers: Vec<_> = powers
            .collect::<Option<_>>()
            .filter(|_| cells.len() == header.len())
            .ok_or_else(fault)?;
        Ok((Monomial::new(powers), cells[counts].parse().map_err(|_| fault())?))
    };
    filled.map(row).collect()
}

impl Difference {
    /// The product of small parameters, such as `alpha*gamma^3`.
    pub fn order(&self) -> String {
        self.order.to_string()
    }

    /// The count in the file.
    pub fn expected(&self) -> usize {
        self.expected
    }

    /// The count in the model, unless its order drops these terms.
    pub fn found(&self) -> Option<usize> {
        self.found
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: expected {} terms, ", self.order, self.expected)?;
        match self.found {
            Some(found) => write!(f, "found {found}"),
            None => write!(f, "but the order does not keep them"),
        }
    }
}
