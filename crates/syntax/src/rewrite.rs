//! Writes equations from their terms, for when they are no longer the ones that were typed.

use std::collections::BTreeMap;

use slowfold_series::{Order, Rational};

use crate::diffusion::{Diffusion, operator};
use crate::echo::{rate, signed_sum, site};
use crate::expansion::{Atom, Atoms, Expansion, Part};
use crate::problem::Probe;
use crate::scope::{Scope, Sort};
use crate::tree::Sign;

pub(crate) fn rewrite(
    sides: &[Expansion],
    diffusion: Option<&Diffusion>,
    order: &Order,
    scope: &Scope,
) -> String {
    let writer = Writer { order, scope };
    let line = |(name, side): (&String, &Expansion)| {
        let diffusion = diffusion.map(|own| match writer.term(&own.rational, &own.constants) {
            (sign, factor) if factor == "1" => (sign, operator(scope)),
            (sign, factor) => (sign, format!("{factor}*{}", operator(scope))),
        });
        let terms = diffusion.into_iter().chain(writer.groups(side));
        format!("{} = {}", rate(name, scope.sort), signed_sum(terms))
    };
    scope.variables.iter().zip(sides).map(line).collect::<Vec<_>>().join("; ")
}

struct Writer<'a> {
    order: &'a Order,
    scope: &'a Scope,
}

impl Writer<'_> {
    fn is_small(&self, atom: Atom) -> bool {
        matches!(atom, Atom::Symbol(index) if self.order.is_small(&self.scope.symbols[index]))
    }

    /// The terms in the order in which they were typed, with those that share their small
    /// parameters in one bracket, and the noise last.
    fn groups(&self, side: &Expansion) -> Vec<(Sign, String)> {
        let mut groups: BTreeMap<Atoms, Vec<Part>> = BTreeMap::new();
        let mut terms: Vec<Part> = side.terms().collect();
        terms.sort_by_key(|term| (term.span.start, term.powers.degree()));
        for term in terms {
            groups.entry(term.powers.filter(|atom| self.is_small(atom))).or_default().push(term);
        }
        let mut groups: Vec<_> = groups.into_iter().collect();
        groups.sort_by_key(|(small, terms)| {
            (!small.is_one(), terms[0].powers.noise().is_some(), terms[0].span.start)
        });
        let mut written = Vec::new();
        for (small, terms) in groups {
            if small.is_one() || terms.len() == 1 {
                written.extend(terms.iter().map(|term| self.term(term.coefficient, term.powers)));
                continue;
            }
            let inside = terms.iter().map(|term| {
                self.term(term.coefficient, &term.powers.filter(|atom| !self.is_small(atom)))
            });
            let (sign, factor) = self.term(&Rational::ONE, &small);
            written.push((sign, format!("{factor}*({})", signed_sum(inside))));
        }
        written
    }

    /// `3/2*alpha*c/h*u^2*phi`.
    fn term(&self, coefficient: &Rational, powers: &Atoms) -> (Sign, String) {
        let is_negative = *coefficient < Rational::ZERO;
        let size = if is_negative { -coefficient } else { coefficient.clone() };
        let mut factors: Vec<(Atom, i32)> = powers.iter().collect();
        factors.sort_by_key(|&(atom, exponent)| {
            (!matches!(atom, Atom::Symbol(_)), exponent < 0, !self.is_small(atom))
        });
        let mut text = size.to_string();
        for (atom, exponent) in factors {
            text += if exponent < 0 { "/" } else { "*" };
            text += &self.atom(atom);
            if exponent.abs() != 1 {
                text += &format!("^{}", exponent.abs());
            }
        }
        let text = text.strip_prefix("1*").unwrap_or(&text).to_owned();
        (if is_negative { Sign::Minus } else { Sign::Plus }, text)
    }

    fn atom(&self, atom: Atom) -> String {
        let Scope { sort, variables, symbols, noises } = self.scope;
        match atom {
            Atom::Symbol(index) => symbols[index].clone(),
            Atom::Probe(Probe::Derivative(0)) => variables[0].clone(),
            Atom::Probe(Probe::Derivative(count)) => {
                format!("{}_{}", variables[0], "x".repeat(usize::from(count)))
            }
            Atom::Probe(Probe::Neighbour(offset)) => variables[0].clone() + &site(offset),
            Atom::Probe(Probe::Variable(index)) => variables[usize::from(index)].clone(),
            Atom::Rate(index) => rate(&variables[index], *sort),
            Atom::Noise(index) if *sort == Sort::Lattice => noises[index].clone() + &site(0),
            Atom::Noise(index) => noises[index].clone(),
        }
    }
}
