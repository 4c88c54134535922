//! Writes terms out, for when the equations are no longer the ones that were typed.

use std::collections::BTreeMap;

use slowfold_series::{Exact, Expression, Order, Rational};

use crate::echo::{rate, signed_sum, signed_terms, write};
use crate::expansion::{Atom, Atoms, Expansion, Part};
use crate::leading::Diffusion;
use crate::scope::Scope;
use crate::tree::{Equation, Sign};

pub(crate) struct Writer<'a> {
    pub order: &'a Order,
    pub scope: &'a Scope,
}

impl Writer<'_> {
    /// The equations from their terms alone.
    pub fn afresh(&self, sides: &[Expansion], diffusions: &[Diffusion]) -> String {
        let line = |(index, (name, side)): (usize, (&String, &Expansion))| {
            let diffusion =
                diffusions.get(index).map(|own| match self.term(&own.number, &own.constants) {
                    (sign, factor) if factor == "1" => (sign, own.stencil.text(name)),
                    (sign, factor) => (sign, format!("{factor}*{}", own.stencil.text(name))),
                });
            let terms = diffusion.into_iter().chain(self.groups(side));
            format!("{} = {}", rate(name, self.scope.sort), signed_sum(terms))
        };
        self.scope.variables.iter().zip(sides).enumerate().map(line).collect::<Vec<_>>().join("; ")
    }

    /// The equations as typed, with any further terms on their right-hand sides.
    pub fn extended(&self, equations: &[Equation], added: &[Expansion]) -> String {
        let line = |(index, Equation { left, right }): (usize, &Equation)| {
            let more = added.get(index).into_iter().flat_map(|own| self.groups(own));
            let terms = signed_terms(right, self.scope.sort).into_iter().chain(more);
            format!("{} = {}", write(left, self.scope.sort), signed_sum(terms))
        };
        equations.iter().enumerate().map(line).collect::<Vec<_>>().join("; ")
    }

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
            let (sign, factor) = self.term(&Exact::ONE, &small);
            written.push((sign, format!("{factor}*({})", signed_sum(inside))));
        }
        written
    }

    /// `3/2*alpha*c/h*u^2*sin(u)/(1 + u)*phi`.
    fn term(&self, coefficient: &Exact, powers: &Atoms) -> (Sign, String) {
        let expression = coefficient.expression();
        let (number, functions) = expression.split_number();
        let is_negative = number < Rational::ZERO;
        let mut text = (if is_negative { -number } else { number }).to_string();
        let mut factors: Vec<(Atom, i32)> = powers.iter().collect();
        factors.sort_by_key(|&(atom, exponent)| {
            (!matches!(atom, Atom::Symbol(_)), exponent < 0, !self.is_small(atom))
        });
        for (atom, exponent) in factors.into_iter().filter(|own| Some(own.0) != powers.noise()) {
            text += if exponent < 0 { "/" } else { "*" };
            text += &self.scope.name(atom);
            if exponent.abs() != 1 {
                text += &format!("^{}", exponent.abs());
            }
        }
        for function in functions {
            let divisor = function.as_divisor();
            text += if divisor.is_some() { "/" } else { "*" };
            text += &match divisor.as_ref().unwrap_or(function) {
                sum @ (Expression::Sum(_) | Expression::Product(_)) => format!("({sum})"),
                other => other.to_string(),
            };
        }
        if let Some(noise) = powers.noise() {
            text += &format!("*{}", self.scope.at_site(self.scope.name(noise)));
        }
        let text = text.strip_prefix("1*").unwrap_or(&text).to_owned();
        (if is_negative { Sign::Minus } else { Sign::Plus }, text)
    }
}
