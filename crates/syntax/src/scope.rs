//! What sort of system the equations are, and what each name in them stands for.

use std::collections::BTreeSet;

use slowfold_noise::{Offset, Place};
use slowfold_problem::{Field, Probe, TIME};
use slowfold_series::{Exact, Monomial};

use crate::error::{Cause, Fault, Span};
use crate::expansion::{Atom, Atoms, Part};
use crate::limits::MAX_SYMBOLS;
use crate::names::is_noise;
use crate::tree::{Equation, Expr, Node, Notation};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Sort {
    /// PDEs on a grid.
    Continuum,
    /// PDEs on one interval.
    Interval,
    Lattice,
    #[default]
    Finite,
}

impl Sort {
    pub fn has_elements(self) -> bool {
        matches!(self, Self::Continuum | Self::Lattice)
    }

    pub fn is_pde(self) -> bool {
        matches!(self, Self::Continuum | Self::Interval)
    }

    pub fn has_space(self) -> bool {
        self != Self::Finite
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    pub sort: Sort,
    /// One for each equation.
    pub variables: Vec<String>,
    /// Parameters and constants, in the order in which they were met, and the time of a forcing.
    pub symbols: Vec<String>,
    /// Likewise.
    pub noises: Vec<String>,
    /// The constants whose values stand in their place.
    pub given: Vec<(String, Exact)>,
}

impl Scope {
    pub fn of(equations: &[Equation], has_domain: bool) -> Result<Self, Fault> {
        let mut variables: Vec<String> = Vec::new();
        for equation in equations {
            let (name, span) = unknown(equation)?;
            if variables.iter().any(|own| own == name) {
                let fault = span.fault(Cause::Unsupported, format!("`{name}` has two equations"));
                return Err(fault.help("give each unknown one equation"));
            }
            variables.push(name.to_owned());
        }
        let sort = match sort(equations)? {
            Sort::Continuum if has_domain => Sort::Interval,
            sort => sort,
        };
        Ok(Self { sort, variables, ..Self::default() })
    }

    pub fn variable(&self, name: &str) -> Option<usize> {
        self.variables.iter().position(|own| own == name)
    }

    /// The plain value of a variable: not differentiated, and not shifted.
    pub fn probe(&self, variable: usize) -> Probe {
        let place = if self.sort.is_pde() { Place::Derivative(0) } else { Place::HERE };
        Probe { field: Field::new(variable), place }
    }

    /// The name of a probe, in the equations and inside a coefficient.
    pub fn probe_name(&self, probe: Probe) -> String {
        let name = self.variables[probe.field.index()].clone();
        match probe.place {
            Place::Derivative(count @ 1..) => name + "_" + &"x".repeat(count.into()),
            Place::Shift(offset) if self.sort == Sort::Lattice => name + &site(offset),
            _ => name,
        }
    }

    /// The probe that has this name. A bare variable is its plain value.
    pub fn probe_named(&self, name: &str) -> Option<Probe> {
        let plain = |name: &str| Some(self.probe(self.variable(name)?));
        if let Some((variable, site)) = name.split_once("[i") {
            let offset = site.trim_end_matches(']').parse().unwrap_or(0);
            return Some(Probe { place: Place::shift(offset), ..plain(variable)? });
        }
        match name.rsplit_once('_').filter(|(_, letters)| letters.bytes().all(|b| b == b'x')) {
            Some((variable, letters)) => {
                Some(Probe { place: Place::Derivative(letters.len() as u16), ..plain(variable)? })
            }
            None => plain(name),
        }
    }

    pub fn name(&self, atom: Atom) -> String {
        match atom {
            Atom::Symbol(index) => self.symbols[index].clone(),
            Atom::Probe(probe) => self.probe_name(probe),
            Atom::Rate(index) => format!("{}'", self.variables[index]),
            Atom::Noise(index) => self.noises[index].clone(),
        }
    }

    /// A name as it is written for the site whose equation it stands in.
    pub fn at_site(&self, name: String) -> String {
        if self.sort == Sort::Lattice { name + "[i]" } else { name }
    }

    /// What a name stands for. A new one joins the noises or the symbols.
    pub fn atom(&mut self, name: &str, span: Span) -> Result<Atom, Fault> {
        if let Some(probe) = self.probe_named(name) {
            return Ok(Atom::Probe(probe));
        }
        let is_full = self.symbols.len() + self.noises.len() == MAX_SYMBOLS;
        let (names, atom): (_, fn(usize) -> Atom) = match is_noise(name) {
            true => (&mut self.noises, Atom::Noise),
            false => (&mut self.symbols, Atom::Symbol),
        };
        if let Some(index) = names.iter().position(|own| own == name) {
            return Ok(atom(index));
        }
        if is_full {
            let message = format!("there are more names than the limit of {MAX_SYMBOLS}");
            return Err(span.fault(Cause::Limit, message));
        }
        names.push(name.to_owned());
        Ok(atom(names.len() - 1))
    }

    /// The parameters and constants of a product, by name.
    pub fn named(&self, powers: &Atoms) -> impl Iterator<Item = (&str, i32)> {
        powers.iter().filter_map(|(atom, exponent)| match atom {
            Atom::Symbol(index) => Some((self.symbols[index].as_str(), exponent)),
            _ => None,
        })
    }

    pub fn monomial(&self, powers: &Atoms) -> Monomial {
        Monomial::new(self.named(powers))
    }

    /// The parameters and constants of a term, wherever they stand.
    pub fn constants<'a>(&'a self, term: Part<'a>) -> impl Iterator<Item = &'a str> {
        let inside = term.coefficient.names().into_iter().filter(|name| !self.varies(name));
        self.named(term.powers).map(|(name, _)| name).chain(inside)
    }

    /// The probes of a term, wherever they stand.
    pub fn probes(&self, term: Part) -> BTreeSet<Probe> {
        let inside = term.coefficient.names().into_iter().filter_map(|name| self.probe_named(name));
        term.powers.probes().map(|(probe, _)| probe).chain(inside).collect()
    }

    fn varies(&self, name: &str) -> bool {
        name == TIME || self.probe_named(name).is_some()
    }

    /// Whether a value depends neither on an unknown nor on time.
    pub fn is_constant(&self, value: &Exact) -> bool {
        !value.names().into_iter().any(|name| self.varies(name))
    }

    /// Whether the unknowns only multiply a term.
    pub fn is_polynomial(&self, term: Part) -> bool {
        term.powers.probes().all(|(_, exponent)| exponent > 0)
            && term.coefficient.names().into_iter().all(|name| self.probe_named(name).is_none())
    }

    /// A term without its noise, as one function of names.
    pub fn value(&self, term: Part) -> Exact {
        let factors = term.powers.iter().filter(|own| Some(own.0) != term.powers.noise());
        factors.fold(term.coefficient.clone(), |product, (atom, exponent)| {
            product * Exact::name(&self.name(atom)).pow(exponent)
        })
    }
}

/// The index of a lattice site.
pub(crate) fn site(Offset(offset): Offset) -> String {
    if offset == 0 { "[i]".to_owned() } else { format!("[i{offset:+}]") }
}

/// The name whose time derivative an equation holds, and where it stands.
fn unknown(equation: &Equation) -> Result<(&str, Span), Fault> {
    let mut found: Option<(&str, Span)> = None;
    for part in equation.parts() {
        let Node::Rate(inner, _) = &part.node else { continue };
        let Some(name) = inner.as_name() else {
            let message = "only an unknown itself can be differentiated in time";
            let fault = part.span.fault(Cause::Unsupported, message);
            return Err(fault.help("write the equation as `u_t = …` or `x' = …`"));
        };
        let (first, _) = *found.get_or_insert((name, part.span));
        if first != name {
            let message = format!("one equation has time derivatives of `{first}` and `{name}`");
            let help = "solve for the time derivatives, so that each equation holds one";
            return Err(part.span.fault(Cause::Unsupported, message).help(help));
        }
    }
    found.ok_or_else(|| {
        let holds_dt = equation.parts().any(|part| part.as_name() == Some("dt"));
        let help = match equation.left.as_name() {
            _ if holds_dt => "write it as `dx = a dt + b dW`, with `dx` on the left".to_owned(),
            Some(name) if matches!(equation.right.node, Node::Number(_)) => {
                format!("write the number in place of `{name}`, or give it among the values to set")
            }
            _ => "write it as `u_t = …` or `x' = …`".to_owned(),
        };
        equation.span().fault(Cause::Unsupported, "this equation has no time derivative").help(help)
    })
}

fn sort(equations: &[Equation]) -> Result<Sort, Fault> {
    let parts = || equations.iter().flat_map(Equation::parts);
    let find = |test: fn(&Node) -> bool| parts().find(|part| test(&part.node));
    let slope = find(|node| matches!(node, Node::Slope(..)));
    let site = find(|node| matches!(node, Node::Site(..)));
    let is_partial = find(|node| matches!(node, Node::Rate(_, Notation::Partial))).is_some();
    match (slope, site) {
        (Some(slope), Some(_)) => {
            let message = "the equation has both derivatives in `x` and lattice sites";
            let help = "on a lattice, write derivatives as differences of `u[i+1]` and `u[i-1]`";
            Err(slope.span.fault(Cause::Unsupported, message).help(help))
        }
        (None, Some(_)) => check_one_index(parts()).map(|()| Sort::Lattice),
        (Some(_), None) => Ok(Sort::Continuum),
        // A lone `u_t = …` is a PDE that has lost its diffusion.
        (None, None) if is_partial && equations.len() == 1 => Ok(Sort::Continuum),
        (None, None) => Ok(Sort::Finite),
    }
}

fn check_one_index<'a>(parts: impl Iterator<Item = &'a Expr>) -> Result<(), Fault> {
    let mut index = None;
    for part in parts {
        let Node::Site(_, letter, _) = part.node else { continue };
        let first = *index.get_or_insert(letter);
        if first != letter {
            let message = format!("the sites are indexed by both `{first}` and `{letter}`");
            let help = "a lattice has one dimension; use one index throughout";
            return Err(part.span.fault(Cause::Unsupported, message).help(help));
        }
    }
    Ok(())
}
