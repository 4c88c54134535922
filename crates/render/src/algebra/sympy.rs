//! A Python module of SymPy expressions.

use slowfold_series::{Natural, Rational};
use slowfold_subgrid::Layout;

use super::{Dialect, Listing, Writer};
use crate::text::commented;

/// Python's keywords, and the names that the module itself uses.
const RESERVED: &str = "False None True and as assert async await break class continue def del \
    elif else except finally for from global if import in is lambda nonlocal not or pass raise \
    return try while with yield Add Float Function IndexedBase Rational Symbol cos df pi sign sin \
    sqrt H symbols rates evolution manifold field pde";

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
    amplitude: "U",
    convolution: "H",
    rational,
    float: |value| format!("Float({value:?})"),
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

/// One call, since a long chain of plus signs overflows Python's compiler.
fn sum(terms: &[String], indent: &str) -> String {
    let lines: String = terms.iter().map(|term| format!("{indent}    {term},\n")).collect();
    if terms.is_empty() { "Add()".to_owned() } else { format!("Add(\n{lines}{indent})") }
}

fn dictionary(name: &str, entries: impl IntoIterator<Item = (String, String)>) -> String {
    let lines: String =
        entries.into_iter().map(|(key, value)| format!("    {key}: {value},\n")).collect();
    format!("{name} = {{\n{lines}}}\n")
}

pub fn write(listing: &Listing) -> String {
    let writer = Writer::new(&SYMPY, listing);
    let model = listing.model;
    // Python looks for an encoding in the first two lines, so none of the user's text goes there.
    let comments = format!(
        "Exact SymPy expressions, written by slowfold.\n\n{}\n{}",
        listing.comments,
        writer.guide()
    );
    let mut blocks = vec![commented("#", &comments)];
    let mut body = vec![declarations(&writer)];
    let entry = |name: &str, terms: Vec<String>| (quoted(name), sum(&terms, "    "));
    if let Some(terms) = listing.pde {
        body.push(format!(
            "# The time derivative of the field.\npde = {}\n",
            sum(&writer.terms(terms), "")
        ));
    } else {
        let rates: Vec<_> =
            writer.labels().into_iter().map(|k| (k.to_string(), writer.rate(k))).collect();
        if !rates.is_empty() {
            body.push(format!("# The decay rate of each mode.\n{}", dictionary("rates", rates)));
        }
        let evolution = model.evolution.iter().map(|e| entry(&e.variable, writer.terms(&e.terms)));
        body.push(format!(
            "# The time derivative of each amplitude.\n{}",
            dictionary("evolution", evolution)
        ));
    }
    if let Some(manifold) = model.manifold.as_ref().filter(|_| listing.pde.is_none()) {
        let place = if writer.is_finite() { "" } else { ", at the grid point" };
        let grid = manifold.grid.iter().map(|e| entry(&e.variable, writer.terms(&e.terms)));
        body.push(format!(
            "# The system's own variables{place}.\n{}",
            dictionary("manifold", grid)
        ));
        body.extend(manifold.field.iter().map(|field| match model.setting.layout {
            Layout::Lattice { refinement } => {
                let points = writer.points(field, refinement).into_iter();
                let points = points.map(|(at, terms)| (at.to_string(), sum(&terms, "    ")));
                format!(
                    "# The field so many lattice points from the grid point.\n{}",
                    dictionary("field", points)
                )
            }
            _ => format!(
                "# The field across the element.\nfield = {}\n",
                sum(&writer.field(field), "")
            ),
        }));
    }
    blocks.push(imports(&body));
    blocks.extend(body);
    blocks.join("\n")
}

/// Imports just what the body uses.
fn imports(body: &[String]) -> String {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '"';
    let code = body.iter().flat_map(|block| block.lines()).filter(|line| !line.starts_with('#'));
    let words: std::collections::HashSet<&str> =
        code.flat_map(|line| line.split(|c| !is_word(c))).collect();
    let known = [
        "Add",
        "Float",
        "Function",
        "IndexedBase",
        "Rational",
        "Symbol",
        "cos",
        "pi",
        "sign",
        "sin",
        "sqrt",
    ];
    let used: Vec<&str> = known.into_iter().filter(|name| words.contains(name)).collect();
    let derivative = if words.contains("df") { "from sympy import Derivative as df\n" } else { "" };
    format!("from sympy import {}\n{derivative}", used.join(", "))
}

fn declarations(writer: &Writer) -> String {
    let Listing { model, pde, .. } = writer.listing;
    let (setting, finite) = (&model.setting, writer.is_finite());
    let mut out = String::new();
    let mut declare = |name: &str, kind: &str, label: &str, rest: &str| {
        out += &format!("{name} = {kind}({}){rest}\n", quoted(label));
    };
    match pde {
        Some(_) => declare("x", "Symbol", "x", ""),
        None if finite => {}
        None => {
            declare("j", "Symbol", "j", "");
            declare("U", "IndexedBase", "U", "");
            if model.manifold.as_ref().is_some_and(|manifold| manifold.field.is_some()) {
                declare("xi", "Symbol", "xi", "");
            }
        }
    }
    if pde.is_none() {
        declare("H", "Function", "H", "");
        for (noise, indexed) in writer.new_noises() {
            let name = &writer.emergent[noise];
            declare(name, if indexed { "IndexedBase" } else { "Symbol" }, name, "");
        }
    }
    let mut listed = Vec::new();
    for (&name, identifier) in &writer.identifiers {
        let among = |names: &[String]| names.iter().any(|own| own == name);
        // A symbol keeps its typed name, unless one of this module's own has that.
        let clashes = name == "pi" || name == "H" || writer.taken.contains(name);
        let label = if clashes { identifier } else { name };
        match (among(&setting.variables), among(&setting.noises)) {
            (true, _) if pde.is_some() => declare(identifier, "Function", label, "(x)"),
            (true, _) if !setting.is_slow(name) => continue,
            (_, true) if pde.is_some() => continue,
            (_, true) if !finite => declare(identifier, "IndexedBase", label, ""),
            _ => declare(identifier, "Symbol", label, ""),
        }
        listed.push((quoted(name), identifier.clone()));
    }
    format!("{out}\n# Each name as it was typed.\n{}", dictionary("symbols", listed))
}
