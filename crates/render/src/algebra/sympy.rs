//! A Python module of SymPy expressions.

use std::collections::BTreeSet;
use std::io::{self, Write};

use slowfold_model::{Equation, Layout, Manifold};
use slowfold_problem::SPACING;
use slowfold_series::{Natural, Rational};

use super::dialect::Dialect;
use super::writer::{Listing, Writer};
use crate::error::Written;
use crate::fields::{EdgeRow, Parts, Spread, plain};
use crate::notation::{Notation, Site};
use crate::text::commented;

/// What a module may take from SymPy.
const IMPORTS: [&str; 15] = [
    "Add",
    "Float",
    "Function",
    "IndexedBase",
    "Rational",
    "Symbol",
    "cos",
    "exp",
    "log",
    "pi",
    "sign",
    "sin",
    "sqrt",
    "tanh",
    "df",
];

/// Python's keywords, and the names that the module itself uses.
const RESERVED: &str = "False None True and as assert async await break class continue def del \
    elif else except finally for from global if import in is lambda nonlocal not or pass raise \
    return try while with yield Add Float Function IndexedBase Rational Symbol cos df pi sign sin \
    sqrt exp log tanh H symbols rates evolution manifold field pde";

/// Python refuses a decimal integer of more than 4300 digits, but takes any in hexadecimal.
const LONGEST_DECIMAL: usize = 4000;

fn whole(number: &Natural) -> String {
    Some(number.to_string())
        .filter(|text| text.len() <= LONGEST_DECIMAL)
        .unwrap_or_else(|| format!("{number:#x}"))
}

fn rational(number: &Rational) -> String {
    let (above, below) = number.clone().into_parts();
    let above = whole(&above.into_parts().1);
    if below.is_one() { above } else { format!("Rational({above}, {})", whole(&below)) }
}

const SYMPY: Dialect = Dialect {
    power: "**",
    brackets: ['[', ']'],
    convolution: "H",
    filter: "G",
    rational,
    float: |value| format!("Float({value:?})"),
    // A long chain of plus signs overflows Python's compiler.
    long_sum: |terms| format!("Add({})", terms.join(", ")),
    fold: |name| name,
    is_free: |name| RESERVED.split_whitespace().all(|word| word != name),
};

/// A string literal in ASCII.
fn quoted(name: &str) -> String {
    let escape = |c: char| match c.is_ascii_alphanumeric() || c == '_' {
        true => c.to_string(),
        false => format!("\\U{:08x}", u32::from(c)),
    };
    format!("\"{}\"", name.chars().map(escape).collect::<String>())
}

/// The value of one of the module's names.
enum Entry<'a> {
    Code(String),
    Sum(Site, Parts<'a>),
    Dictionary(Vec<(String, Entry<'a>)>),
}

impl<'a> Entry<'a> {
    fn of(entries: impl IntoIterator<Item = (String, Self)>) -> Self {
        Self::Dictionary(entries.into_iter().collect())
    }

    fn equations(site: Site, equations: &'a [Equation]) -> Self {
        Self::of(
            equations.iter().map(|own| (quoted(&own.variable), Self::Sum(site, plain(&own.terms)))),
        )
    }

    /// Several fields by name, and one field as itself.
    fn by_field(mut fields: Vec<(&str, Self)>) -> Self {
        match fields.len() {
            1 => fields.remove(0).1,
            _ => Self::of(fields.into_iter().map(|(name, own)| (quoted(name), own))),
        }
    }

    fn fields(notation: &Notation<'a>, site: Site, manifold: &'a Manifold) -> Option<Self> {
        let entry = |(name, spread)| match spread {
            Spread::Whole(parts) => (name, Self::Sum(site, parts)),
            Spread::Points(points) => (
                name,
                Self::of(
                    points
                        .into_iter()
                        .map(|(at, own)| (at.to_string(), Self::Sum(site, plain(own)))),
                ),
            ),
        };
        let fields: Vec<_> = notation.spreads(manifold).into_iter().map(entry).collect();
        (!fields.is_empty()).then(|| Self::by_field(fields))
    }

    fn write(&self, writer: &Writer, indent: &str, out: &mut dyn Write) -> Written {
        match self {
            Self::Code(code) => write!(out, "{code}")?,
            Self::Sum(_, parts) if parts.iter().all(|(_, terms)| terms.is_empty()) => {
                write!(out, "Add()")?
            }
            Self::Sum(site, parts) => {
                writeln!(out, "Add(")?;
                writer
                    .terms(*site, parts, &mut |term| Ok(writeln!(out, "{indent}    {term},")?))?;
                write!(out, "{indent})")?;
            }
            Self::Dictionary(entries) => {
                writeln!(out, "{{")?;
                for (key, value) in entries {
                    write!(out, "{indent}    {key}: ")?;
                    value.write(writer, &format!("{indent}    "), out)?;
                    writeln!(out, ",")?;
                }
                write!(out, "{indent}}}")?;
            }
        }
        Ok(())
    }
}

/// A comment, a name and its value.
type Definition<'a> = (&'static str, &'static str, Entry<'a>);

pub fn write(listing: &Listing, out: &mut dyn Write) -> Written {
    let model = listing.notation.model;
    let has_start = model.manifold.as_ref().is_some_and(|own| own.start.is_some());
    let own = [
        (listing.notation.labelling.has_filters(), &["filters"][..]),
        (has_start, &["start"]),
        (model.edges.is_some(), &["edges", "edge_manifold", "edge_field"]),
    ];
    let own: Vec<&str> =
        own.into_iter().filter(|own| own.0).flat_map(|own| own.1).copied().collect();
    let writer = Writer::new(&SYMPY, listing, &own);
    let (declarations, symbols) = declarations(&writer);
    let definitions: Vec<Definition> = [("Each name as it was typed.", "symbols", symbols)]
        .into_iter()
        .chain(definitions(&writer))
        .collect();
    let body = |out: &mut dyn Write| -> Written {
        write!(out, "\n{declarations}")?;
        for (comment, name, value) in &definitions {
            write!(out, "\n{}{name} = ", commented("#", comment))?;
            value.write(&writer, "", out)?;
            writeln!(out)?;
        }
        Ok(())
    };
    // The body is too long to hold, so it is written once just to see what it imports.
    let mut imports = Imports::default();
    body(&mut imports)?;

    // Python looks for an encoding in the first two lines, so none of the user's text goes there.
    let comments = format!(
        "Exact SymPy expressions, written by slowfold.\n\n{}\n{}",
        listing.comments,
        writer.guide()
    );
    write!(out, "{}\n{}", commented("#", &comments), imports.statements())?;
    body(out)
}

fn definitions<'a>(writer: &Writer<'a>) -> Vec<Definition<'a>> {
    let (notation, model, here) = (writer.notation, writer.notation.model, Site::Interior);
    if writer.is_pde() {
        let fields = model.setting.variables.iter().zip(&model.evolution);
        let fields = fields.map(|(name, own)| (name.as_str(), Entry::Sum(here, plain(&own.terms))));
        return vec![(
            "The time derivative of the field.",
            "pde",
            Entry::by_field(fields.collect()),
        )];
    }
    let mut all = Vec::new();
    let mut define = |comment, name, entry: Option<Entry<'a>>| {
        let entry =
            entry.filter(|own| !matches!(own, Entry::Dictionary(entries) if entries.is_empty()));
        all.extend(entry.map(|entry| (comment, name, entry)));
    };
    let rates =
        writer.rates().into_iter().map(|(label, rate)| (label.to_string(), Entry::Code(rate)));
    define("The decay rate of each mode.", "rates", Some(Entry::of(rates)));
    let filters = writer.filters().into_iter();
    let filters = filters
        .map(|(number, own)| (number.to_string(), Entry::Code(format!("[{}]", own.join(", ")))));
    let comment = "The coefficients of Z, Z', ... in the equation that each G_k X solves, with X\non its right.";
    define(comment, "filters", Some(Entry::of(filters)));
    define(
        "The time derivative of each amplitude.",
        "evolution",
        Some(Entry::equations(here, &model.evolution)),
    );
    if let Some(manifold) = &model.manifold {
        let (grid, field) = match model.setting.layout {
            Layout::Finite(_) => ("The system's own variables.", "The field on the interval."),
            Layout::Continuum { .. } => {
                ("The system's own variables, at the grid point.", "The field across the element.")
            }
            Layout::Lattice { .. } => (
                "The system's own variables, at the grid point.",
                "The field so many lattice points from the grid point.",
            ),
        };
        define(grid, "manifold", Some(Entry::equations(here, &manifold.grid)));
        define(field, "field", Entry::fields(notation, here, manifold));
        let start = model.evolution.iter().zip(manifold.start.iter().flatten());
        let start =
            start.map(|(slow, vector)| (quoted(&slow.variable), Entry::equations(here, vector)));
        let comment = "A state is followed by the path that starts where, for each amplitude, the\ndepartures from the manifold sum to zero with these weights.";
        define(comment, "start", Some(Entry::of(start)));
    }
    let edges = |entry: &dyn Fn(&EdgeRow<'a>) -> Option<Entry<'a>>| {
        let side = |(side, rows): (&str, Vec<EdgeRow<'a>>)| {
            let rows = rows.iter().map(|row| Some((row.distance.to_string(), entry(row)?)));
            Some((quoted(side), Entry::Dictionary(rows.collect::<Option<_>>()?)))
        };
        notation.edge_rows().into_iter().map(side).collect::<Option<_>>().map(Entry::Dictionary)
    };
    let comment = "The time derivatives near each end, by distance from it.";
    define(comment, "edges", edges(&|row| Some(Entry::equations(row.site, row.evolution))));
    let grid = edges(&|row| Some(Entry::equations(row.site, &row.manifold?.grid)));
    define("The system's own variables at those grid points.", "edge_manifold", grid);
    define(
        "The field across those elements.",
        "edge_field",
        edges(&|row| Entry::fields(notation, row.site, row.manifold?)),
    );
    all
}

/// Notes which of SymPy's names stand in the code that is written to it.
#[derive(Default)]
struct Imports {
    word: Vec<u8>,
    is_comment: bool,
    used: BTreeSet<usize>,
}

impl Write for Imports {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for &byte in bytes {
            self.is_comment = byte == b'#' || self.is_comment && byte != b'\n';
            if !self.is_comment && (byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'"') {
                self.word.push(byte);
            } else if !self.word.is_empty() {
                self.used.extend(IMPORTS.iter().position(|name| name.as_bytes() == self.word));
                self.word.clear();
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Imports {
    fn statements(&self) -> String {
        let mut used: Vec<&str> = self.used.iter().map(|&index| IMPORTS[index]).collect();
        let derivative =
            used.pop_if(|last| *last == "df").map(|_| "from sympy import Derivative as df\n");
        format!("from sympy import {}\n{}", used.join(", "), derivative.unwrap_or_default())
    }
}

/// The statements that make each symbol, and the dictionary of the user's.
fn declarations<'a>(writer: &Writer) -> (String, Entry<'a>) {
    let (notation, setting, is_pde) = (writer.notation, writer.notation.setting(), writer.is_pde());
    let has_elements = setting.layout.has_elements();
    let mut out = String::new();
    let mut declare = |name: &str, kind: &str, label: &str, rest: &str| {
        out += &format!("{name} = {kind}({}{rest}\n", quoted(label));
    };
    if is_pde || notation.galerkin().is_some() {
        declare("x", "Symbol", "x", ")");
    } else if has_elements {
        ["j"]
            .into_iter()
            .chain(writer.last.as_deref())
            .for_each(|own| declare(own, "Symbol", own, ")"));
        writer.amplitudes.iter().for_each(|own| declare(own, "IndexedBase", own, ")"));
        if notation.model.manifold.as_ref().is_some_and(|manifold| manifold.field.is_some()) {
            declare("xi", "Symbol", "xi", ")");
        }
    }
    if !is_pde {
        let filter = notation.labelling.has_filters().then_some(SYMPY.filter);
        [SYMPY.convolution]
            .into_iter()
            .chain(filter)
            .for_each(|own| declare(own, "Function", own, ")"));
        for (&noise, &offsets) in &notation.survey.emergent {
            let name = &writer.emergent[noise];
            declare(name, if offsets > 0 { "IndexedBase" } else { "Symbol" }, name, ")");
        }
    }
    let mut listed = Vec::new();
    for (&name, identifier) in &writer.identifiers {
        let among = |names: &[String]| names.iter().any(|own| own == name);
        let is_whole =
            notation.galerkin().is_some_and(|own| among(&own.fields) || among(&own.sources));
        // A symbol keeps its typed name, unless one of this module's own has that.
        let clashes = name == "pi" || name == "H" || writer.taken.contains(name);
        let label = if clashes { identifier } else { name };
        match (among(&setting.variables), among(&setting.noises)) {
            (true, _) if is_pde => declare(identifier, "Function", label, ")(x)"),
            (true, _) if !setting.is_slow(name) => continue,
            (false, false) if is_whole => continue,
            (_, true) if is_pde => continue,
            (_, true) if has_elements => declare(identifier, "IndexedBase", label, ")"),
            _ if has_elements && name == SPACING => {
                declare(identifier, "Symbol", label, ", positive=True)")
            }
            _ => declare(identifier, "Symbol", label, ")"),
        }
        listed.push((quoted(name), Entry::Code(identifier.clone())));
    }
    (out, Entry::Dictionary(listed))
}
