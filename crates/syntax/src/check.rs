//! The steps from a description to a checked problem.

use std::collections::BTreeSet;

use slowfold_noise::Place;
use slowfold_problem::{Field, NoiseKind, Reduction, Resolution, Summand};
use slowfold_series::{Order, Rational, ratio};

use crate::description::{Description, InputCalculus};
use crate::diffusion::{self, Diffusion};
use crate::doubts::{self, refuse_delays};
use crate::echo::echo;
use crate::error::{Cause, Fault, SyntaxError};
use crate::expand::Expander;
use crate::expansion::{Algebra, Atom, Atoms, Expansion};
use crate::ito::to_stratonovich;
use crate::lexer::find_name;
use crate::names::{list, suggest};
use crate::order::OrderText;
use crate::problem::{COUPLING, Kind, Probe, Problem, SPACING};
use crate::reserved::check_names;
use crate::rewrite::rewrite;
use crate::scope::{Scope, Sort};
use crate::small::{Misfit, Role, Survey, check_order_names, lacks};
use crate::standard::Standard;
use crate::tree::Equation;

impl Description {
    /// Reads the equations and the order, and puts in what is missing.
    pub fn check(&self) -> Result<Problem, SyntaxError> {
        let locate = |fault| self.source.error(fault);
        let system = System::read(self).map_err(locate)?;
        let default =
            || OrderText::new(&Survey::new(system.scope(), &system.sides, None).default_order());
        let order_text = self.order.clone().unwrap_or_else(default);
        system.into_problem(self, order_text.read()?).map_err(|misfit| match misfit {
            Misfit::Order { name, message, help } => order_text.error(&name, message, help),
            Misfit::Term(fault) => locate(fault),
        })
    }

    /// How finely space is resolved and forced: as set, or else as in the paper.
    pub fn resolution(&self) -> Resolution {
        Resolution {
            modes: self.modes.unwrap_or(Resolution::default().modes),
            forced_modes: self.forced_modes.clone(),
            noise: self.noise_in_force().unwrap_or_default(),
            projection: self.projection.unwrap_or_default(),
        }
    }

    /// What the noise of an element is: as set, or else white in a PDE whose noise is not
    /// written as `phi`.
    pub fn noise_in_force(&self) -> Option<NoiseKind> {
        self.noise.or_else(|| {
            let Standard { equations, renamed, .. } = Standard::read(self).ok()?;
            let is_pde = Scope::of(&equations).ok()?.sort == Sort::Continuum;
            (is_pde && !renamed.is_empty()).then_some(NoiseKind::White)
        })
    }
}

impl From<Fault> for Misfit {
    fn from(fault: Fault) -> Self {
        Self::Term(fault)
    }
}

/// Equations on their way to a [`Problem`].
struct System {
    equations: Vec<Equation>,
    expander: Expander,
    /// What each variable's time derivative equals.
    sides: Vec<Expansion>,
    /// The noises that are meant in Itô's sense.
    ito: BTreeSet<String>,
    notes: Vec<String>,
}

impl System {
    fn read(description: &Description) -> Result<Self, Fault> {
        let Standard { equations, ito, renamed, mut notes } = Standard::read(description)?;
        let scope = Scope::of(&equations)?;
        refuse_delays(&equations, &scope)?;
        check_names(&equations, &scope)?;
        let mut expander = Expander { scope, algebra: Algebra::default() };
        let sides = equations.iter().enumerate().map(|(index, own)| expander.solve(own, index));
        let sides: Vec<Expansion> = sides.collect::<Result<_, _>>()?;
        let scope = &expander.scope;
        let is_white = scope.sort == Sort::Continuum && description.noise.is_none();
        if is_white && (1..scope.noises.len()).contains(&renamed.len()) {
            let message = format!("`{}` is space-time white noise, but `phi` is not", renamed[0].0);
            let help = "write all the noises in one way, or say what they are with `noise`";
            return Err(equations[0].span().fault(Cause::Unsupported, message).help(help));
        }
        notes.extend(renaming_note(&renamed, is_white));
        let terms = sides.iter().flat_map(Expansion::terms).map(|term| term.powers);
        notes.extend(doubts::notes(&equations, terms, scope));
        Ok(Self { equations, expander, sides, ito, notes })
    }

    fn scope(&self) -> &Scope {
        &self.expander.scope
    }

    fn into_problem(
        mut self,
        description: &Description,
        mut order: Order,
    ) -> Result<Problem, Misfit> {
        check_order_names(&order, self.scope())?;
        let (kind, diffusion) = self.classify(&order, description.refinement)?;

        let constants = diffusion.as_ref().map(|own| &own.constants);
        let survey = Survey::new(self.scope(), &self.sides, constants);
        let chosen = survey.fit(&mut order)?;
        let inserted: Vec<String> = chosen.iter().map(|(_, name)| name.clone()).collect();

        let mut equations = echo(&self.equations, self.scope().sort);
        if !chosen.is_empty() {
            self.insert(&chosen, &order)?;
            equations = rewrite(&self.sides, diffusion.as_ref(), &order, self.scope());
            self.note_insertion(&inserted, &equations);
        }
        if description.calculus == Some(InputCalculus::Ito) || !self.ito.is_empty() {
            let white = description.noise == Some(NoiseKind::White);
            self.convert(white, diffusion.as_ref(), &order, &mut equations)?;
        }
        self.check_readable(&equations)?;
        self.check_values(description, &order)?;

        let (noises, terms) = self.terms();
        let (title, notes) = (description.title.clone(), self.notes);
        let variables = self.expander.scope.variables;
        let choices = Vec::from_iter(
            description.refinement.map(|n| ("spacing".to_owned(), format!("h/{n}"))),
        );
        Ok(Problem {
            title,
            equations,
            choices,
            values: Vec::new(),
            kind,
            variables,
            noises,
            terms,
            order,
            inserted,
            notes,
        })
    }

    /// Takes out the diffusion, where there are elements.
    fn classify(
        &mut self,
        order: &Order,
        refinement: Option<u16>,
    ) -> Result<(Kind, Option<Diffusion>), Fault> {
        let Expander { scope, algebra } = &mut self.expander;
        let (side, span) = (&mut self.sides[0], self.equations[0].span());
        if refinement.is_some() && scope.sort != Sort::Lattice {
            let message = "a lattice spacing is given, but this is no lattice";
            let help = "leave out the spacing, or write the equation in `u[i]`, `u[i+1]`, `u[i-1]`";
            return Err(span.fault(Cause::Setting, message).help(help));
        }
        if scope.sort == Sort::Finite {
            return Ok((Kind::Finite(Reduction::default()), None));
        }
        let diffusion = diffusion::extract(side, span, order, scope, algebra)?;
        if scope.sort == Sort::Continuum {
            return Ok((diffusion.continuum(scope), Some(diffusion)));
        }
        let noise = side.terms().find(|term| term.powers.noise().is_some()).map(|term| term.span);
        let (kind, note) = diffusion.lattice(scope, refinement, noise)?;
        self.notes.extend(note);
        Ok((kind, Some(diffusion)))
    }

    /// Multiplies each term that lacks a small parameter by the one chosen for its role.
    fn insert(&mut self, chosen: &[(Role, String)], order: &Order) -> Result<(), Fault> {
        let Expander { scope, algebra } = &mut self.expander;
        for side in &mut self.sides {
            for term in std::mem::take(side).terms() {
                let role = lacks(term.powers, scope, |name| order.is_small(name));
                let name = chosen.iter().find(|(own, _)| Some(*own) == role);
                let factor = name.map(|(_, name)| scope.atom(name, term.span)).transpose()?;
                let powers = term.powers.times(factor.map(|atom| (atom, 1)));
                algebra.add(side, powers, term.coefficient.clone(), term.span)?;
            }
        }
        Ok(())
    }

    fn note_insertion(&mut self, names: &[String], equations: &str) {
        let verb = if names.len() == 1 { "was" } else { "were" };
        self.notes.push(format!(
            "Some terms had no small parameter, so {} {verb} put in: the model is of {equations}, \
             which is what you gave at {} = 1.",
            list(names),
            names.join(" = "),
        ));
    }

    /// Adds the Itô correction, and rewrites `equations` if there is any.
    fn convert(
        &mut self,
        white: bool,
        diffusion: Option<&Diffusion>,
        order: &Order,
        equations: &mut String,
    ) -> Result<(), Fault> {
        let (rational, constants, remark) = match self.scope().sort {
            Sort::Lattice if white => {
                let spacing = self.expander.scope.atom(SPACING, self.equations[0].span())?;
                (ratio(2, 1), Atoms::new([(spacing, -1)]), " with noises of variance 2/h")
            }
            Sort::Lattice => (Rational::ONE, Atoms::default(), " with noises of unit variance"),
            _ => (Rational::ONE, Atoms::default(), ""),
        };
        let note = if to_stratonovich(
            &mut self.sides,
            &self.ito,
            (&rational, &constants),
            &mut self.expander,
        )? {
            *equations = rewrite(&self.sides, diffusion, order, self.scope());
            format!("The input was read as Itô{remark}, and its Stratonovich form is {equations}.")
        } else {
            "The input was read as Itô, and its Stratonovich form is the same.".to_owned()
        };
        self.notes.push(note);
        Ok(())
    }

    /// Refuses equations that have grown past the limits on being written out, since a saved
    /// model must be able to read its own equations.
    fn check_readable(&self, equations: &str) -> Result<(), Fault> {
        match Self::read(&Description::from_equations(equations)) {
            Err(fault) if fault.cause == Cause::Limit => {
                let message = "written out in full, the equations are past the limits on size";
                let help = "write the small parameters in yourself, and use fewer terms";
                Err(self.equations[0].span().fault(Cause::Limit, message).help(help))
            }
            _ => Ok(()),
        }
    }

    /// Refuses a default value for a name that the model will not hold, which would be ignored.
    fn check_values(&self, description: &Description, order: &Order) -> Result<(), Fault> {
        let scope = self.scope();
        let grid = [SPACING, COUPLING].into_iter().filter(|_| scope.sort.has_elements());
        let names = scope.symbols.iter().chain(order.names()).map(String::as_str).chain(grid);
        let names: Vec<&str> = names.collect::<BTreeSet<_>>().into_iter().collect();
        let Some((name, _)) =
            description.values.iter().find(|(own, _)| !names.contains(&own.as_str()))
        else {
            return Ok(());
        };
        let place = find_name(description.text(), description.values_span, name);
        let message = format!("`{name}` is given a value, but is no parameter of the equations");
        Err(place.fault(Cause::Name, message).help(suggest(name, "parameters", &names)))
    }

    /// The noises that have not cancelled, and the terms. Both are sorted, so that neither
    /// depends on how the equations were written.
    fn terms(&self) -> (Vec<String>, Vec<Vec<Summand>>) {
        let scope = self.scope();
        let noise_name = |powers: &Atoms| match powers.noise() {
            Some(Atom::Noise(index)) => Some((scope.noises[index].len(), &scope.noises[index])),
            _ => None,
        };
        let all = self.sides.iter().flat_map(Expansion::terms);
        let noises: BTreeSet<_> = all.filter_map(|term| noise_name(term.powers)).collect();
        let noises: Vec<_> = noises.into_iter().collect();
        let convert = |side: &Expansion| {
            let mut terms = Vec::new();
            for term in side.terms() {
                let mut probes = Vec::new();
                for (atom, exponent) in term.powers.iter() {
                    if let Atom::Probe(probe) = atom {
                        let (field, place) = match probe {
                            Probe::Derivative(n) => (0, Place::Derivative(n)),
                            Probe::Neighbour(n) => (0, Place::shift(n)),
                            Probe::Variable(n) => (n, Place::HERE),
                        };
                        probes.extend(
                            (0..exponent)
                                .map(|_| slowfold_problem::Probe { field: Field(field), place }),
                        );
                    }
                }
                terms.push(Summand {
                    coefficient: term.coefficient.clone().into(),
                    symbols: scope.monomial(term.powers),
                    probes,
                    noise: noise_name(term.powers).and_then(|own| noises.binary_search(&own).ok()),
                });
            }
            terms.sort_by(|a, b| {
                (a.noise, &a.probes, &a.symbols).cmp(&(b.noise, &b.probes, &b.symbols))
            });
            terms
        };
        let terms = self.sides.iter().map(convert).collect();
        (noises.iter().map(|(_, name)| (*name).clone()).collect(), terms)
    }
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
