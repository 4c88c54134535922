//! The two changes that are made to a system: small parameters put in, and Itô's correction.

use std::collections::BTreeMap;

use slowfold_problem::NoiseKind;
use slowfold_series::Order;

use crate::echo::echo;
use crate::error::{Cause, Fault};
use crate::expansion::{Atom, Expansion, Part};
use crate::ito::corrections;
use crate::names::list;
use crate::point::Point;
use crate::rewrite::Writer;
use crate::scope::Sort;
use crate::survey::Role;
use crate::system::System;
use crate::tree::{Equation, Expr, Node, Operator};

/// A system that is being changed, and how it is to be written.
pub(crate) struct Amendment<'a> {
    system: &'a mut System,
    order: &'a Order,
    /// Whether changes are written into the equations as typed. If not, the equations are written
    /// afresh from their terms, which suits a polynomial but spoils a function.
    keeps_shape: bool,
    /// The equations as they now stand.
    pub text: String,
}

impl<'a> Amendment<'a> {
    pub fn new(system: &'a mut System, order: &'a Order, keeps_shape: bool) -> Self {
        Self { text: echo(&system.equations, system.scope().sort), system, order, keeps_shape }
    }

    /// Writes the equations again, where each side as typed lacks only its part of `added`.
    fn write(&mut self, added: &[Expansion]) {
        let System { equations, sides, diffusions, algebra, .. } = &*self.system;
        let writer = Writer { order: self.order, scope: &algebra.scope };
        self.text = if self.keeps_shape {
            writer.extended(equations, added)
        } else {
            writer.afresh(sides, diffusions)
        };
    }

    /// Multiplies each term by the parameter that is chosen for its role, if it has one. `roles` has
    /// an entry for each term. What is linear about the point stays as it is.
    pub fn insert(
        &mut self,
        chosen: &[(Role, String)],
        roles: Vec<Option<Role>>,
        point: Point,
    ) -> Result<(), Fault> {
        let System { sides, algebra, equations, .. } = &mut *self.system;
        let mut roles = roles.into_iter();
        // The parameter that every term of a noise gets, if they all get the same.
        let mut factors: BTreeMap<Option<Atom>, Option<&String>> = BTreeMap::new();
        for side in sides {
            for term in std::mem::take(side).terms() {
                let role = roles.next().flatten();
                let name = chosen.iter().find(|(own, _)| Some(*own) == role).map(|own| &own.1);
                let is_alike = *factors.entry(term.powers.noise()).or_insert(name) == name;
                self.keeps_shape &= is_alike && (name.is_none() || role == Some(Role::Noise));
                let mut rest = Expansion::default();
                rest.add(term.powers.clone(), term.coefficient.clone(), term.span);
                if name.is_some() && role == Some(Role::Drift) {
                    let tangent = point.tangent(term, algebra)?;
                    algebra.add_all(side, 1, &tangent)?;
                    algebra.add_all(&mut rest, -1, &tangent)?;
                }
                let factor = name.map(|name| algebra.scope.atom(name, term.span)).transpose()?;
                for Part { powers, coefficient, span } in rest.terms() {
                    algebra.add(
                        side,
                        powers.times(factor.map(|atom| (atom, 1))),
                        coefficient.clone(),
                        span,
                    )?;
                }
            }
        }
        for (noise, name) in factors {
            if let (Some(Atom::Noise(index)), Some(name)) = (noise, name) {
                let sides = equations.iter_mut().flat_map(Equation::sides_mut);
                sides.for_each(|side| multiply(side, &algebra.scope.noises[index], name));
            }
        }
        let names: Vec<&str> = chosen.iter().map(|own| own.1.as_str()).collect();
        self.write(&[]);
        let verb = if names.len() == 1 { "was" } else { "were" };
        self.system.notes.push(format!(
            "Some terms had no small parameter, so {} {verb} put in: the model is of {}, which is \
             what you gave at {} = 1.",
            list(&names),
            self.text,
            names.join(" = "),
        ));
        Ok(())
    }

    /// Adds Itô's correction. On an interval that depends on the modes, so there this only gives
    /// the names of the noises that need one.
    pub fn convert(&mut self, noise: Option<NoiseKind>) -> Result<Vec<String>, Fault> {
        let (variance, remark) = self.system.variance(noise);
        let pending = self.pending()?;
        if !pending.is_empty() {
            let note =
                "The input was read as Itô, with the correction that is exact for the modes kept.";
            self.system.notes.push(note.to_owned());
            return Ok(pending);
        }
        let System { sides, masses, algebra, ito, .. } = &mut *self.system;
        let corrections = corrections(sides, ito, &variance, algebra)?;
        let note = if corrections.iter().all(Expansion::is_zero) {
            "The input was read as Itô, and its Stratonovich form is the same.".to_owned()
        } else {
            let mut added = Vec::new();
            for ((side, mass), correction) in sides.iter_mut().zip(masses).zip(&corrections) {
                algebra.add_all(side, 1, correction)?;
                let span = correction.terms().next().map(|term| term.span).unwrap_or_default();
                added.push(algebra.product(correction, mass, span)?);
            }
            self.write(&added);
            format!(
                "The input was read as Itô{remark}, and its Stratonovich form is {}.",
                self.text
            )
        };
        self.system.notes.push(note);
        Ok(Vec::new())
    }

    /// The Itô noises that multiply a field of a PDE.
    fn pending(&self) -> Result<Vec<String>, Fault> {
        let (system, scope) = (&*self.system, self.system.scope());
        let multiplies = |&term: &Part| {
            scope.sort.is_pde() && term.powers.noise().is_some() && !scope.probes(term).is_empty()
        };
        let is_ito = |term: &Part| term.powers.noise().is_some_and(|own| system.ito.contains(&own));
        let (ito, others): (Vec<Part>, Vec<Part>) =
            system.terms().filter(multiplies).partition(is_ito);
        match (ito.first(), others.first()) {
            (Some(term), _) if scope.sort == Sort::Continuum => {
                let message = "multiplicative noise on a grid cannot be read in the Itô sense";
                let help = "its correction depends on the modes that are kept; give the Stratonovich \
                            equation, as in `u ∘ dW`, or a `domain`, or write it on a lattice";
                Err(term.span.fault(Cause::Unsupported, message).help(help))
            }
            (Some(_), Some(term)) => {
                let message = "the multiplicative noises of a PDE must all be meant in one sense";
                Err(term
                    .span
                    .fault(Cause::Unsupported, message)
                    .help("write `∘` before all of them or none"))
            }
            _ => Ok(ito.iter().filter_map(|term| Some(scope.name(term.powers.noise()?))).collect()),
        }
    }
}

/// Writes `factor` in front of each product that holds `noise`.
fn multiply(expr: &mut Expr, noise: &str, factor: &str) {
    let is_noise = |own: &Expr| own.as_name() == Some(noise);
    let front = (Operator::Times, Expr { node: Node::Name(factor.to_owned()), span: expr.span });
    if let Node::Product(factors) = &mut expr.node
        && factors.iter().any(|(_, own)| is_noise(own))
    {
        factors.insert(usize::from(matches!(factors[0].1.node, Node::Number(_))), front);
    } else if is_noise(expr) {
        expr.node = Node::Product(vec![front, (Operator::Times, expr.clone())]);
    } else {
        expr.children_mut().into_iter().for_each(|child| multiply(child, noise, factor));
    }
}
