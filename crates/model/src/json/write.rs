//! Writes the JSON, one term to a line.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

use super::JSON_FORMAT;
use super::header::{Entries, SavedOrigin, SavedSetting, SavedShape};
use super::write_term::TermWriter;
use crate::{Equation, EquivalentPde, Model, Setting};

impl Model {
    /// Writes this model as JSON that [`Model::from_json`] reads back equal. Terms are formatted
    /// in parallel and written in large blocks, with only a few megabytes held at a time.
    pub fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        let terms = TermWriter::new(&self.setting, &self.emergent, "amplitudes");
        write_head(&self.setting, out)?;
        if !self.emergent.is_empty() {
            let origins = self.emergent.iter().map(|e| (e.label.clone(), (&e.origin).into()));
            write_field(out, "emergent", &Entries::<SavedOrigin>(origins.collect()), 1)?;
        }
        out.write_all(b"\"evolution\": ")?;
        write_equations(&terms, &self.evolution, out)?;
        if let Some(manifold) = &self.manifold {
            out.write_all(b",\n\"manifold\": {\"grid\": ")?;
            write_equations(&terms, &manifold.grid, out)?;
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
            out.write_all(b"}")?;
        }
        out.write_all(b"}\n")
    }
}

impl EquivalentPde {
    /// Writes this PDE as JSON, with each term's orders of derivatives under `derivatives`.
    pub fn write_json(&self, out: &mut impl Write) -> io::Result<()> {
        write_head(&self.setting, out)?;
        write_field(out, "power_of_h", &self.power, 1)?;
        write_field(out, "consistency", &self.consistency, 1)?;
        out.write_all(b"\"pde\": ")?;
        TermWriter::new(&self.setting, &[], "derivatives").write_list(&self.terms, out)?;
        out.write_all(b"}\n")
    }
}

/// Opens the outer object, and writes the format and the setting.
fn write_head(setting: &Setting, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{{\"format\": {JSON_FORMAT},")?;
    write_field(out, "setting", &SavedSetting::from(setting), 1)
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

fn write_equations(
    terms: &TermWriter,
    equations: &[Equation],
    out: &mut impl Write,
) -> io::Result<()> {
    out.write_all(b"{")?;
    for (index, equation) in equations.iter().enumerate() {
        let separator = if index == 0 { "" } else { ",\n" };
        write!(out, "{separator}{}: ", serde_json::to_string(&equation.variable)?)?;
        terms.write_list(&equation.terms, out)?;
    }
    out.write_all(b"}")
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
