//! Input for Reduce.

use slowfold_subgrid::Layout;

use super::{Dialect, Listing, Writer};
use crate::names::split;
use crate::text::commented;

/// Letters that are constants, keywords or special functions in Reduce.
const RESERVED: [&str; 9] = ["e", "i", "t", "pi", "lambda", "beta", "gamma", "psi", "zeta"];

/// Reduce and its packages define a great many words, so only letters with numbers are trusted,
/// and names that end in an underscore or in one of this file's own endings.
fn is_free(name: &str) -> bool {
    let (head, rest) = name.split_once('_').unwrap_or((name, ""));
    let numbered = rest.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_');
    name.ends_with('_')
        || ["_dot", "_manifold"].iter().any(|ending| name.ends_with(ending))
        || split(head).is_some() && numbered && !RESERVED.contains(&name)
}

const REDUCE: Dialect = Dialect {
    power: "^",
    brackets: ['(', ')'],
    amplitude: "u",
    convolution: "conv",
    rational: |number| number.to_string(),
    // Reduce needs a decimal point before an exponent.
    float: |value| format!("{value:.16e}"),
    fold: |name| name.to_ascii_lowercase(),
    is_free,
};

fn assignment(name: &str, terms: &[String]) -> String {
    let line = |term: &String| match term.strip_prefix('-') {
        Some(size) => format!("\n  - {size}"),
        None => format!("\n  + {term}"),
    };
    let sum: String = terms.iter().map(line).collect();
    format!("{name} :={}$\n", if terms.is_empty() { " 0" } else { &sum })
}

pub fn write(listing: &Listing) -> String {
    let mut writer = Writer::new(&REDUCE, listing);
    let (model, finite) = (listing.model, writer.is_finite());
    let setting = &model.setting;
    let mut blocks = Vec::new();
    let field = writer.name(&setting.variables[0]).to_owned();
    if !finite && listing.pde.is_none() {
        // The field's own name stands in no expression.
        writer.identifiers.remove(setting.variables[0].as_str());
    }
    let comments = format!(
        "Input for Reduce, written by slowfold.\n\n{}\n{}",
        listing.comments,
        writer.guide()
    );
    blocks.push(commented("%", &comments));
    if let Some(terms) = listing.pde {
        blocks.push(format!("depend {field}, x$\n"));
        blocks.push(format!(
            "% The time derivative of the field.\n{}",
            assignment("pde", &writer.terms(terms))
        ));
        return blocks.join("\n") + "\nend;\n";
    }

    let mut operators = vec!["conv"];
    if !finite {
        operators.push("u");
        operators.extend(setting.noises.iter().map(|name| writer.name(name)));
        let indexed = writer.new_noises().into_iter().filter(|&(_, indexed)| indexed);
        operators.extend(indexed.map(|(noise, _)| writer.emergent[noise].as_str()));
    }
    blocks.push(operators.iter().map(|name| format!("operator {name}$\n")).collect());
    let rates: String = writer
        .labels()
        .into_iter()
        .map(|k| format!("decay({k}) := {}$\n", writer.rate(k)))
        .collect();
    if !rates.is_empty() {
        blocks.push(format!("% The decay rate of each mode.\noperator decay$\n{rates}"));
    }
    for equation in &model.evolution {
        let name = writer.claim(&format!("{}_dot", equation.variable));
        let comment =
            format!("% The time derivative of {}.\n", crate::escape::ascii(&equation.variable));
        blocks.push(comment + &assignment(&name, &writer.terms(&equation.terms)));
    }
    if let Some(manifold) = &model.manifold {
        for equation in &manifold.grid {
            let name = writer.claim(&format!("{}_manifold", equation.variable));
            let place = if finite { "" } else { ", at the grid point" };
            let comment = format!(
                "% The system's own {}{place}.\n",
                crate::escape::ascii(&equation.variable)
            );
            blocks.push(comment + &assignment(&name, &writer.terms(&equation.terms)));
        }
        blocks.extend(manifold.field.iter().map(|field| match setting.layout {
            Layout::Lattice { refinement } => {
                let points = writer.points(field, refinement).into_iter();
                let points: String = points.map(|(at, terms)| assignment(&format!("field({at})"), &terms)).collect();
                format!("% The field so many lattice points from the grid point.\noperator field$\n{points}")
            }
            _ => format!("% The field across the element.\n{}", assignment("field", &writer.field(field))),
        }));
    }
    blocks.join("\n") + "\nend;\n"
}
