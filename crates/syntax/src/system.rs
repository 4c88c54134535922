//! Equations multiplied out, on their way to a problem.

use std::collections::BTreeSet;

use slowfold_problem::{Field, NoiseKind, SPACING, Summand};
use slowfold_series::{Exact, Order};

use crate::algebra::Algebra;
use crate::description::Description;
use crate::doubts::{self, refuse_delays};
use crate::error::{Cause, Fault, Span};
use crate::expansion::{Atom, Expansion, Part};
use crate::leading::{self, Diffusion};
use crate::names::list;
use crate::reserved::check_names;
use crate::scope::{Scope, Sort};
use crate::standard::Standard;
use crate::tree::Equation;
use crate::values::put_in;

#[derive(Clone)]
pub(crate) struct System {
    pub equations: Vec<Equation>,
    pub algebra: Algebra,
    /// What each variable's time derivative equals, less any leading operator once that is taken.
    pub sides: Vec<Expansion>,
    /// What multiplies each time derivative in the equations as typed.
    pub masses: Vec<Expansion>,
    /// The leading operators that have been taken.
    pub diffusions: Vec<Diffusion>,
    /// The noises that are meant in Itô's sense.
    pub ito: BTreeSet<Atom>,
    pub notes: Vec<String>,
}

impl System {
    /// Reads the equations, with the `given` values in place of their names.
    pub fn read(description: &Description, given: Vec<(String, Exact)>) -> Result<Self, Fault> {
        let Standard { mut equations, ito, renamed, mut notes } = Standard::read(description)?;
        let scope = Scope { given, ..Scope::of(&equations, description.domain.is_some())? };
        refuse_delays(&equations, &scope)?;
        check_names(&equations, &scope)?;
        put_in(&mut equations, &scope.given)?;
        let mut algebra = Algebra::new(scope);
        let solved = equations.iter().enumerate().map(|(index, own)| algebra.solve(own, index));
        let solved = solved.map(|own| own.map(|own| (own.side, own.mass)));
        let (sides, masses): (Vec<_>, Vec<_>) = solved.collect::<Result<_, _>>()?;
        let scope = &algebra.scope;
        let is_white = scope.sort.is_pde() && description.noise.is_none();
        if is_white && (1..scope.noises.len()).contains(&renamed.len()) {
            let message = format!("`{}` is space-time white noise, but `phi` is not", renamed[0].0);
            let help = "write all the noises in one way, or say what they are with `noise`";
            return Err(equations[0].span().fault(Cause::Unsupported, message).help(help));
        }
        notes.extend(renaming_note(&renamed, is_white));
        let terms = sides.iter().flat_map(Expansion::terms).map(|term| term.powers);
        notes.extend(doubts::notes(&equations, terms, scope));
        let ito = scope.noises.iter().enumerate().filter(|(_, name)| ito.contains(*name));
        let ito = ito.map(|(index, _)| Atom::Noise(index)).collect();
        Ok(Self { equations, algebra, sides, masses, diffusions: Vec::new(), ito, notes })
    }

    pub fn scope(&self) -> &Scope {
        &self.algebra.scope
    }

    pub fn terms(&self) -> impl Iterator<Item = Part<'_>> {
        self.sides.iter().flat_map(Expansion::terms)
    }

    /// Where to point for a fault of the whole system.
    pub fn span(&self) -> Span {
        self.equations[0].span()
    }

    /// Whether every term is a fraction times whole powers, and no unknown divides.
    pub fn is_rational_polynomial(&self) -> bool {
        self.terms().all(|term| {
            term.coefficient.as_rational().is_some() && self.scope().is_polynomial(term)
        })
    }

    /// Takes out each field's leading operator, where there are elements.
    pub fn take_leading(&mut self, order: &Order) -> Result<(), Fault> {
        if self.scope().sort.has_elements() {
            for (index, (side, equation)) in self.sides.iter_mut().zip(&self.equations).enumerate()
            {
                let (field, span) = (Field::new(index), equation.span());
                self.diffusions.push(leading::extract(
                    side,
                    field,
                    span,
                    order,
                    &mut self.algebra,
                )?);
            }
        }
        Ok(())
    }

    /// The variance of each noise, with a remark on it for a note.
    pub fn variance(&self, noise: Option<NoiseKind>) -> (Exact, &'static str) {
        match (self.scope().sort, noise) {
            (Sort::Lattice, Some(NoiseKind::White)) => {
                (Exact::from(2) / Exact::name(SPACING), " with noises of variance 2/h")
            }
            (Sort::Lattice, _) => (Exact::ONE, " with noises of unit variance"),
            _ => (Exact::ONE, ""),
        }
    }

    /// The noises that have not cancelled, and the terms. Both are sorted, so that neither
    /// depends on how the equations were written.
    pub fn summands(&self) -> (Vec<String>, Vec<Vec<Summand>>) {
        let scope = self.scope();
        let noise_name = |term: Part| match term.powers.noise() {
            Some(Atom::Noise(index)) => Some((scope.noises[index].len(), &scope.noises[index])),
            _ => None,
        };
        let noises: BTreeSet<_> = self.terms().filter_map(noise_name).collect();
        let noises: Vec<_> = noises.into_iter().collect();
        let summand = |term: Part| {
            let divisors = term.powers.probes().filter(|&(_, exponent)| exponent < 0);
            let divisors = divisors.map(|(probe, n)| Exact::name(&scope.probe_name(probe)).pow(n));
            Summand {
                coefficient: divisors.fold(term.coefficient.clone(), |product, own| product * own),
                symbols: scope.monomial(term.powers),
                probes: term
                    .powers
                    .probes()
                    .flat_map(|(probe, n)| (0..n).map(move |_| probe))
                    .collect(),
                noise: noise_name(term).and_then(|own| noises.binary_search(&own).ok()),
            }
        };
        let terms = self.sides.iter().map(|side| merged(side.terms().map(summand).collect()));
        (noises.iter().map(|(_, name)| (*name).clone()).collect(), terms.collect())
    }
}

/// Sorts terms, and adds those that differ in coefficient alone.
fn merged(mut terms: Vec<Summand>) -> Vec<Summand> {
    terms.sort_by(|a, b| (a.noise, &a.probes, &a.symbols).cmp(&(b.noise, &b.probes, &b.symbols)));
    terms.dedup_by(|next, kept| {
        let same =
            (next.noise, &next.probes, &next.symbols) == (kept.noise, &kept.probes, &kept.symbols);
        if same {
            kept.coefficient += &next.coefficient;
        }
        same
    });
    terms.retain(|term| !term.coefficient.is_zero());
    terms
}

/// Says what the noises are now called.
fn renaming_note(renamed: &[(String, String)], is_white: bool) -> Option<String> {
    let (typed, names): (Vec<_>, Vec<_>) = renamed.iter().cloned().unzip();
    let kind = if is_white { "space-time white" } else { "white" };
    let reading = match renamed.len() {
        0 => return None,
        1 => format!("is read as {kind} noise, and is"),
        _ => format!("are read as independent {kind} noises, and are"),
    };
    Some(format!("{} {reading} written {}.", list(&typed), list(&names)))
}
