//! What sort of system the equations are, and what each name in them stands for.

use slowfold_series::Monomial;

use crate::error::{Cause, Fault, Span};
use crate::expansion::{Atom, Atoms};
use crate::limits::MAX_SYMBOLS;
use crate::names::is_noise;
use crate::problem::Probe;
use crate::tree::{Equation, Expr, Node, Notation};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Sort {
    Continuum,
    Lattice,
    #[default]
    Finite,
}

impl Sort {
    pub fn has_elements(self) -> bool {
        self != Self::Finite
    }
}

#[derive(Debug, Default)]
pub(crate) struct Scope {
    pub sort: Sort,
    /// One for each equation.
    pub variables: Vec<String>,
    /// Parameters and constants, in the order in which they were met.
    pub symbols: Vec<String>,
    /// Likewise.
    pub noises: Vec<String>,
}

impl Scope {
    pub fn of(equations: &[Equation]) -> Result<Self, Fault> {
        let mut variables: Vec<String> = Vec::new();
        for equation in equations {
            let (name, span) = unknown(equation)?;
            if variables.iter().any(|own| own == name) {
                let fault = span.fault(Cause::Unsupported, format!("`{name}` has two equations"));
                return Err(fault.help("give each unknown one equation"));
            }
            variables.push(name.to_owned());
        }
        Ok(Self { sort: sort(equations)?, variables, ..Self::default() })
    }

    pub fn variable(&self, name: &str) -> Option<usize> {
        self.variables.iter().position(|own| own == name)
    }

    /// The plain value of a variable: not differentiated, and not shifted.
    pub fn probe(&self, variable: usize) -> Atom {
        Atom::Probe(match self.sort {
            Sort::Continuum => Probe::Derivative(0),
            Sort::Lattice => Probe::Neighbour(0),
            Sort::Finite => Probe::Variable(variable as u16),
        })
    }

    /// What a name stands for. A new one joins the noises or the symbols.
    pub fn atom(&mut self, name: &str, span: Span) -> Result<Atom, Fault> {
        if let Some(variable) = self.variable(name) {
            return Ok(self.probe(variable));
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
        (Some(part), None) | (None, Some(part)) if equations.len() > 1 => {
            let message = "coupled PDEs and coupled lattices are not handled";
            let help = "give one equation for one field, or a finite system with no subscript \
                        `x`, `i` or `j`";
            Err(part.span.fault(Cause::Unsupported, message).help(help))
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
