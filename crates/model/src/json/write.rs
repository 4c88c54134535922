//! Writes the JSON, one term to a line.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

use slowfold_series::Budget;

use super::fault::{JSON_FORMAT, WriteError};
use super::header::SavedSetting;
use super::parts::{SavedOrigin, SavedShape};
use super::spelling::Entries;
use super::write_term::TermWriter;
use crate::equivalent::EquivalentPde;
use crate::model::{Edge, Edges, Equation, Manifold, Model, Setting};
use crate::terms::Terms;

type Written = Result<(), WriteError>;

fn names(equations: &[Equation]) -> Vec<String> {
    equations.iter().map(|equation| equation.variable.clone()).collect()
}

impl Model {
    /// Writes this model as JSON that [`Model::from_json`] reads back equal. Terms are formatted
    /// in parallel and written in large blocks, with only a few megabytes held at a time.
    pub fn write_json(&self, out: &mut impl Write, budget: &Budget) -> Written {
        let slow = names(&self.evolution);
        let terms = TermWriter::new(&self.setting, &self.emergent, "amplitudes", &slow, budget);
        let has_start = self.manifold.as_ref().is_some_and(|manifold| manifold.start.is_some());
        let is_plain =
            !has_start && self.sums().all(|(_, sum)| is_first_format(&self.setting, sum));
        write_head(&self.setting, &slow, is_plain, out)?;
        if !self.emergent.is_empty() {
            let origins = self.emergent.iter().map(|e| (e.label.clone(), (&e.origin).into()));
            write_field(out, "emergent", &Entries::<SavedOrigin>(origins.collect()), 1)?;
        }
        out.write_all(b"\"evolution\": ")?;
        write_equations(&terms, &self.evolution, out)?;
        if let Some(edges) = &self.edges {
            write_edges("edges", edges, out, |edge, out| {
                write_equations(&terms, &edge.evolution, out)
            })?;
        }
        if let Some(manifold) = &self.manifold {
            out.write_all(b",\n\"manifold\": ")?;
            write_manifold(&terms, manifold, &slow, out)?;
            if let Some(edges) = &self.edges {
                write_edges("edge_manifolds", edges, out, |edge, out| {
                    write_manifold(&terms, edge.manifold.as_ref().unwrap_or(manifold), &slow, out)
                })?;
            }
        }
        Ok(out.write_all(b"}\n")?)
    }
}

impl EquivalentPde {
    /// Writes this PDE as JSON, with each term's orders of derivatives under `derivatives`.
    pub fn write_json(&self, out: &mut impl Write, budget: &Budget) -> Written {
        let is_plain = self.equations.iter().all(|own| is_first_format(&self.setting, &own.terms));
        write_head(&self.setting, &self.amplitudes, is_plain, out)?;
        write_field(out, "power_of_h", &self.power, 1)?;
        write_field(out, "consistency", &self.consistency, 1)?;
        out.write_all(b"\"pde\": ")?;
        let terms =
            TermWriter::new(&self.setting, &[], "derivatives", &names(&self.equations), budget);
        match &self.equations[..] {
            [lone] => terms.write_list(&lone.terms, out)?,
            several => write_equations(&terms, several, out)?,
        }
        Ok(out.write_all(b"}\n")?)
    }
}

/// Whether a sum needs no `times`, and no half power of a small parameter.
fn is_first_format(setting: &Setting, terms: &Terms) -> bool {
    let mut roots = terms.runs().flat_map(|run| terms.view(run.start).root.iter());
    roots.all(|(name, _)| !setting.order.is_small(name)) && terms.has_plain_numbers()
}

/// Opens the outer object, and writes the format and the setting.
fn write_head(
    setting: &Setting,
    slow: &[String],
    is_plain: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let saved = SavedSetting::new(setting, slow);
    let format = if is_plain && saved.is_first_format(setting) { 1 } else { JSON_FORMAT };
    writeln!(out, "{{\"format\": {format},")?;
    write_field(out, "setting", &saved, 1)
}

/// Writes `"key": value,` with a line for each key of the objects up to `broken` deep.
fn write_field(
    out: &mut impl Write,
    key: &str,
    value: &impl Serialize,
    broken: usize,
) -> io::Result<()> {
    let mut text = format!("\"{key}\": ").into_bytes();
    value.serialize(&mut Serializer::with_formatter(&mut text, Spaced { depth: 0, broken }))?;
    text.extend(if broken == 0 { b", " } else { b",\n" });
    out.write_all(&text)
}

fn write_object<W: Write, T>(
    entries: impl IntoIterator<Item = (impl ToString, T)>,
    out: &mut W,
    write_value: impl Fn(T, &mut W) -> Written,
) -> Written {
    out.write_all(b"{")?;
    for (index, (key, value)) in entries.into_iter().enumerate() {
        let separator = if index == 0 { "" } else { ",\n" };
        write!(out, "{separator}{}: ", serde_json::Value::from(key.to_string()))?;
        write_value(value, out)?;
    }
    Ok(out.write_all(b"}")?)
}

fn write_equations(terms: &TermWriter, equations: &[Equation], out: &mut impl Write) -> Written {
    let entries = equations.iter().map(|equation| (&equation.variable, &equation.terms));
    write_object(entries, out, |sum, out| terms.write_list(sum, out))
}

fn write_edges<W: Write>(
    key: &str,
    edges: &Edges,
    out: &mut W,
    write_edge: impl Fn(&Edge, &mut W) -> Written,
) -> Written {
    write!(out, ",\n\"{key}\": ")?;
    write_object([("left", &edges.left), ("right", &edges.right)], out, |side, out| {
        write_object(side.iter().enumerate(), out, &write_edge)
    })
}

fn write_manifold(
    terms: &TermWriter,
    manifold: &Manifold,
    slow: &[String],
    out: &mut impl Write,
) -> Written {
    out.write_all(b"{\"grid\": ")?;
    write_equations(terms, &manifold.grid, out)?;
    if let Some(field) = &manifold.field {
        out.write_all(b",\n\"field\": [")?;
        for (index, profile) in field.iter().enumerate() {
            out.write_all(if index == 0 { b"\n{" } else { b",\n{" })?;
            write_field(out, "shape", &SavedShape::from(profile.shape), 0)?;
            out.write_all(b"\"terms\": ")?;
            terms.write_list(&profile.terms, out)?;
            out.write_all(b"}")?;
        }
        out.write_all(b"]")?;
    }
    if let Some(start) = &manifold.start {
        out.write_all(b",\n\"start\": ")?;
        write_object(slow.iter().zip(start), out, |row, out| write_equations(terms, row, out))?;
    }
    Ok(out.write_all(b"}")?)
}

/// Spaces its JSON as the terms are spaced.
struct Spaced {
    depth: usize,
    broken: usize,
}

impl Formatter for Spaced {
    fn begin_array_value<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(if first { b"" } else { b", " })
    }

    fn begin_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth += 1;
        out.write_all(b"{")
    }

    fn end_object<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        self.depth -= 1;
        out.write_all(b"}")
    }

    fn begin_object_key<W: ?Sized + Write>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        if self.depth > self.broken {
            return self.begin_array_value(out, first);
        }
        out.write_all(if first { b"\n  " } else { b",\n  " })
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }
}
