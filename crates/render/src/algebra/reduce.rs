//! Input for Reduce.

use std::io::Write;

use slowfold_model::{Equation, Manifold};

use super::dialect::{Dialect, bracketed_sum};
use super::writer::{Listing, Writer};
use crate::error::Written;
use crate::escape::ascii;
use crate::fields::{Parts, Spread, plain};
use crate::names::split;
use crate::notation::Site;
use crate::text::commented;

/// Letters that are constants, keywords or special functions in Reduce.
const RESERVED: [&str; 9] = ["e", "i", "t", "pi", "lambda", "beta", "gamma", "psi", "zeta"];

/// Reduce and its packages define a great many words, so only letters with numbers are trusted,
/// and names that end in an underscore or in one of this file's own endings.
fn is_free(name: &str) -> bool {
    let (head, rest) = name.split_once('_').unwrap_or((name, ""));
    let numbered = rest.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_');
    name.ends_with('_')
        || ["_dot", "_manifold", "_field", "_start", "_pde"]
            .iter()
            .any(|ending| name.ends_with(ending))
        || split(head).is_some() && numbered && !RESERVED.contains(&name)
}

const REDUCE: Dialect = Dialect {
    power: "^",
    brackets: ['(', ')'],
    convolution: "conv",
    filter: "filt",
    rational: |number| number.to_string(),
    // Reduce needs a decimal point before an exponent.
    float: |value| format!("{value:.16e}"),
    long_sum: bracketed_sum,
    fold: |name| name.to_ascii_lowercase(),
    is_free,
};

struct Statements<'a> {
    writer: Writer<'a>,
    out: &'a mut dyn Write,
}

pub fn write(listing: &Listing, out: &mut dyn Write) -> Written {
    let mut writer = Writer::new(&REDUCE, listing, &[]);
    let (notation, setting) = (listing.notation, listing.notation.setting());
    if setting.layout.has_elements() && !writer.is_pde() {
        // A field's own name stands in no expression.
        writer.identifiers.retain(|name, _| !setting.variables.iter().any(|own| own == name));
    }
    let comments = format!(
        "Input for Reduce, written by slowfold.\n\n{}\n{}",
        listing.comments,
        writer.guide()
    );
    out.write_all(commented("%", &comments).as_bytes())?;
    let mut file = Statements { writer, out };
    if file.writer.is_pde() {
        file.pde()?;
    } else {
        file.declarations()?;
        file.evolution(Site::Interior, "", &notation.model.evolution)?;
        notation
            .model
            .manifold
            .iter()
            .try_for_each(|own| file.manifold(Site::Interior, "", own))?;
        for (side, rows) in notation.edge_rows() {
            for row in rows {
                let place = format!("_{side}{}", row.distance);
                file.evolution(row.site, &place, row.evolution)?;
                row.manifold.iter().try_for_each(|own| file.manifold(row.site, &place, own))?;
            }
        }
    }
    Ok(file.out.write_all(b"\nend;\n")?)
}

impl<'a> Statements<'a> {
    fn assign(&mut self, name: &str, site: Site, parts: &Parts) -> Written {
        let is_zero = parts.iter().all(|(_, terms)| terms.is_empty());
        write!(self.out, "{name} :={}", if is_zero { " 0" } else { "" })?;
        self.writer.terms(site, parts, &mut |term| {
            let (sign, size) = term.strip_prefix('-').map_or(('+', term), |size| ('-', size));
            Ok(write!(self.out, "\n  {sign} {size}")?)
        })?;
        Ok(self.out.write_all(b"$\n")?)
    }

    /// An assignment after a comment, to a new name that is like `name`.
    fn define(&mut self, comment: &str, name: &str, site: Site, parts: &Parts) -> Written {
        writeln!(self.out, "\n% {}.", ascii(comment))?;
        let name = self.writer.claim(name);
        self.assign(&name, site, parts)
    }

    fn pde(&mut self) -> Written {
        let model = self.writer.notation.model;
        let fields = &model.setting.variables;
        writeln!(self.out)?;
        fields
            .iter()
            .try_for_each(|own| writeln!(self.out, "depend {}, x$", self.writer.name(own)))?;
        if let [only] = &model.evolution[..] {
            writeln!(self.out, "\n% The time derivative of the field.")?;
            return self.assign("pde", Site::Interior, &plain(&only.terms));
        }
        fields.iter().zip(&model.evolution).try_for_each(|(field, own)| {
            let comment = format!("The time derivative of {field}");
            self.define(&comment, &format!("{field}_pde"), Site::Interior, &plain(&own.terms))
        })
    }

    fn declarations(&mut self) -> Written {
        let (writer, notation) = (&self.writer, self.writer.notation);
        let mut operators = vec![REDUCE.convolution.to_owned()];
        operators.extend(notation.labelling.has_filters().then(|| REDUCE.filter.to_owned()));
        if notation.finite().is_none() {
            operators.extend(writer.amplitudes.iter().cloned());
            operators.extend(notation.setting().noises.iter().map(|name| writer.name(name)));
            let indexed = notation.survey.emergent.iter().filter(|own| *own.1 > 0);
            operators.extend(indexed.map(|(&noise, _)| writer.emergent[noise].clone()));
        }
        writeln!(self.out)?;
        operators.iter().try_for_each(|name| writeln!(self.out, "operator {name}$"))?;
        let (rates, filters) = (writer.rates(), writer.filters());
        if !rates.is_empty() {
            writeln!(self.out, "\n% The decay rate of each mode.\noperator decay$")?;
            rates
                .iter()
                .try_for_each(|(label, rate)| writeln!(self.out, "decay({label}) := {rate}$"))?;
        }
        if !filters.is_empty() {
            let comment = "The coefficients of Z, Z', ... in the equation that each G_k X solves, with X\n% on its right.";
            writeln!(self.out, "\n% {comment}\noperator filt_equation$")?;
            for (number, coefficients) in filters {
                writeln!(self.out, "filt_equation({number}) := {{{}}}$", coefficients.join(", "))?;
            }
        }
        Ok(())
    }

    /// `place` tells the names of an element near an end from the others.
    fn evolution(&mut self, site: Site, place: &str, evolution: &[Equation]) -> Written {
        evolution.iter().try_for_each(|Equation { variable, terms }| {
            let comment = format!("The time derivative of {variable}{}", self.whereabouts(site));
            self.define(&comment, &format!("{variable}{place}_dot"), site, &plain(terms))
        })
    }

    fn whereabouts(&self, site: Site) -> String {
        match (&self.writer.last, site) {
            (Some(last), Site::Edge(..)) => format!(" in element {}", site.index(0, last)),
            _ => String::new(),
        }
    }

    fn manifold(&mut self, site: Site, place: &str, manifold: &'a Manifold) -> Written {
        let (notation, element) = (self.writer.notation, self.whereabouts(site));
        let (point, across) = match notation.finite() {
            Some(_) => ("", "on the interval"),
            None => (", at the grid point", "across the element"),
        };
        for Equation { variable, terms } in &manifold.grid {
            let comment = format!("The system's own {variable}{element}{point}");
            self.define(&comment, &format!("{variable}{place}_manifold"), site, &plain(terms))?;
        }
        let spreads = notation.spreads(manifold);
        for (field, spread) in &spreads {
            let name = match spreads.len() == 1 && site == Site::Interior {
                true => "field".to_owned(),
                false => self.writer.claim(&format!("{field}{place}_field")),
            };
            match spread {
                Spread::Whole(parts) => {
                    writeln!(self.out, "\n% The field {across}.")?;
                    self.assign(&name, site, parts)?;
                }
                Spread::Points(points) => {
                    writeln!(
                        self.out,
                        "\n% The field so many lattice points from the grid point.\noperator {name}$"
                    )?;
                    points.iter().try_for_each(|(at, terms)| {
                        self.assign(&format!("{name}({at})"), site, &plain(terms))
                    })?;
                }
            }
        }
        for (slow, vector) in notation.model.evolution.iter().zip(manifold.start.iter().flatten()) {
            for Equation { variable, terms } in vector {
                let slow = &slow.variable;
                let comment = format!("The weight of {variable} in the start of {slow}");
                self.define(&comment, &format!("{slow}_{variable}_start"), site, &plain(terms))?;
            }
        }
        Ok(())
    }
}
