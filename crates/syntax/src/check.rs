//! The steps from a description to a checked problem.

use std::collections::BTreeSet;

use slowfold_problem::{COUPLING, Interval, Kind, NoiseKind, Problem, Resolution, SPACING, TIME};
use slowfold_series::{AMPLITUDE, Exact, Order};

use crate::amend::Amendment;
use crate::choices::{Choices, check_ends};
use crate::complete::{has_source, is_complete};
use crate::description::{Description, InputCalculus};
use crate::early;
use crate::error::{Cause, Fault, SyntaxError};
use crate::insertion::{Misfit, check_order_names};
use crate::leading::{self, Stencil};
use crate::lexer::find_name;
use crate::names::suggest;
use crate::order::read_order;
use crate::passage::Passage;
use crate::point::Point;
use crate::scope::{Scope, Sort};
use crate::standard::Standard;
use crate::survey::{Regime, Role, Survey};
use crate::system::System;

impl Description {
    /// Reads the equations and the order, and puts in what is missing.
    pub fn check(&self) -> Result<Problem, SyntaxError> {
        let draft = Draft::read(self, Vec::new())?;
        let constants = draft.fixed_constants();
        match draft.finish() {
            outcome if constants.is_empty() => outcome,
            Ok(problem) => match early::needed(&problem, constants) {
                none if none.is_empty() => Ok(problem),
                needed => Draft::read(self, needed)?.finish(),
            },
            Err(_) => Draft::read(self, constants)?.finish(),
        }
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

    /// What the noise of a PDE is: as set, or else white if it is not written as `phi`.
    pub fn noise_in_force(&self) -> Option<NoiseKind> {
        self.noise.or_else(|| {
            let Standard { equations, renamed, .. } = Standard::read(self).ok()?;
            let is_pde = Scope::of(&equations, self.domain.is_some()).ok()?.sort.is_pde();
            (is_pde && !renamed.is_empty()).then_some(NoiseKind::White)
        })
    }

    /// The value that a name is to have, in the model or else in a simulation.
    fn value_of(&self, name: &str) -> Option<&Exact> {
        self.fixed.iter().chain(&self.values).find(|(own, _)| own == name).map(|own| &own.1)
    }
}

/// A note on each name that is small by default alone, is a rate, and is to be one or more.
fn large_rates(survey: &Survey, order: &Order, description: &Description) -> Vec<String> {
    let scope = survey.scope;
    let is_rate = |name: &str| {
        let mut linear = survey
            .terms()
            .filter(|term| term.powers.noise().is_none() && term.powers.degree() == 1);
        linear.any(|term| scope.named(term.powers).eq([(name, 1)]))
    };
    let is_large = |(name, value): &&(String, Exact)| {
        order.is_small(name) && value.to_f64().abs() >= 1.0 && is_rate(name)
    };
    let note = |(name, value): &(String, Exact)| {
        format!(
            "{name} is taken for a small parameter, so the model is a series about {name} = 0, \
             with {value} put in afterwards; if it is a rate like any other, rename it."
        )
    };
    let applies = description.order.is_none() && !scope.sort.has_elements();
    description.fixed.iter().filter(|_| applies).filter(is_large).map(note).collect()
}

/// Everything read, and nothing yet checked against the order.
struct Draft<'a> {
    description: &'a Description,
    system: System,
    choices: Choices,
    order: Order,
    order_text: Passage,
    /// The name that an order in `|s|` has made needless, if that was given the value one.
    spared: Option<String>,
}

impl<'a> Draft<'a> {
    fn read(
        description: &'a Description,
        given: Vec<(String, Exact)>,
    ) -> Result<Self, SyntaxError> {
        let locate = |fault| description.source.error(fault);
        let mut system = System::read(description, given).map_err(locate)?;
        let choices = Choices::read(description, &mut system.algebra)?;
        let (order_text, mut spared) = match &description.order {
            Some(given) => (given.clone(), None),
            None => {
                let is_scaled =
                    |name: &str| description.value_of(name).is_some_and(|own| !own.is_one());
                let survey = Survey::new(system.scope(), &system.sides, &[], &choices);
                let default = survey.default_order(&is_scaled).map_err(locate)?;
                (Passage::new("order", &default.text), default.spared)
            }
        };
        spared.take_if(|name| description.value_of(name).is_none());
        let order = order_text.read(read_order)?;
        Ok(Self { description, system, choices, order, order_text, spared })
    }

    /// The values that are fixed for constants, as against small parameters and the grid spacing.
    fn fixed_constants(&self) -> Vec<(String, Exact)> {
        let scope = self.system.scope();
        let is_free = |name: &String| {
            name == TIME
                || self.order.is_small(name)
                || name == SPACING && scope.sort.has_elements()
        };
        let fixed = self.description.fixed.iter();
        fixed.filter(|(name, _)| scope.symbols.contains(name) && !is_free(name)).cloned().collect()
    }

    fn finish(mut self) -> Result<Problem, SyntaxError> {
        check_ends(self.description, &self.order)?;
        self.assemble().map_err(|misfit| match misfit {
            Misfit::Order { name, message, help } => {
                self.order_text.error(&name, Cause::Order, message, &help)
            }
            Misfit::Term(fault) => self.description.source.error(fault),
        })
    }

    fn assemble(&mut self) -> Result<Problem, Misfit> {
        let description = self.description;
        check_order_names(&self.order, self.system.scope())?;
        self.system.take_leading(&self.order)?;
        let mut kind = self.classify()?;

        let Self { system, choices, order, .. } = self;
        let survey = Survey::new(system.scope(), &system.sides, &system.diffusions, choices);
        let regime = survey.regime(&|name| order.is_small(name))?;
        let chosen = survey.fit(order, regime)?;
        let is_small = &|name: &str| order.is_small(name);
        let roles = survey.terms().map(|term| survey.lacks(term, is_small)).collect();
        let drift = chosen.iter().find(|(role, _)| *role == Role::Drift);
        let incomplete = drift.filter(|_| {
            choices.ends.as_ref().is_some_and(has_source) || !is_complete(&survey, order, &chosen)
        });
        let large = large_rates(&survey, order, description);
        let is_plain = matches!(regime, Regime::Elements | Regime::Local)
            && choices.reduction.at.is_empty()
            && !order.counts_amplitudes()
            && system.scope().given.is_empty();
        let keeps_shape = !(is_plain && system.is_rational_polynomial());
        let is_ito = description.calculus == Some(InputCalculus::Ito) || !system.ito.is_empty();
        let mut amendment = Amendment::new(system, order, keeps_shape);
        if !chosen.is_empty() {
            amendment.insert(&chosen, roles, Point(&choices.reduction.at))?;
        }
        let pending = if is_ito { amendment.convert(description.noise)? } else { Vec::new() };
        let equations = amendment.text;
        system.notes.extend(incomplete.map(|(_, name)| {
            let remedy = match regime {
                Regime::Elements => {
                    "on a grid they are series in it, which need a small h".to_owned()
                }
                _ => format!("an order in {AMPLITUDE}, such as {AMPLITUDE}^5, gives complete ones"),
            };
            format!(
                "At {name} = 1 the terms that this order drops may add to the coefficients that it \
                 keeps; {remedy}."
            )
        }));
        system.notes.extend(large);
        if regime == Regime::Elements && choices.constants.iter().any(|name| name == SPACING) {
            let note = "h in a boundary condition is taken for the grid spacing; if it is not that, rename it.";
            system.notes.push(note.to_owned());
        }
        // Equal functions can be split into terms in several ways, and the text's way is the one
        // that a saved model will be checked against.
        let again = self.read_back(&equations)?;
        let (noises, terms) = if keeps_shape { again.summands() } else { self.system.summands() };
        self.check_values()?;
        let mut choices = self.choices.texts.clone();
        choices.extend(description.refinement.map(|n| ("spacing".to_owned(), format!("h/{n}"))));
        if let Kind::Interval(interval, _) = &mut kind {
            interval.ito =
                (0..noises.len()).filter(|&index| pending.contains(&noises[index])).collect();
            choices.extend(
                (!interval.ito.is_empty()).then(|| ("calculus".to_owned(), "ito".to_owned())),
            );
        }
        let Scope { variables, given, .. } = self.system.scope();
        Ok(Problem {
            title: description.title.clone(),
            equations,
            choices,
            kind,
            variables: variables.clone(),
            noises,
            terms,
            order: self.order.clone(),
            inserted: chosen.into_iter().map(|(_, name)| name).collect(),
            values: given
                .iter()
                .cloned()
                .chain(self.spared.clone().map(|name| (name, Exact::ONE)))
                .collect(),
            notes: self.system.notes.clone(),
        })
    }

    fn classify(&mut self) -> Result<Kind, Fault> {
        let Choices { reduction, domain, ends, .. } = self.choices.clone();
        let (system, refinement) = (&self.system, self.description.refinement);
        let scope = system.scope();
        if refinement.is_some() && scope.sort != Sort::Lattice {
            let message = "a lattice spacing is given, but this is no lattice";
            let help = "leave out the spacing, or write the equation in `u[i]`, `u[i+1]`, `u[i-1]`";
            return Err(system.span().fault(Cause::Setting, message).help(help));
        }
        match (scope.sort, domain) {
            (_, Some((from, to))) => {
                Ok(Kind::Interval(Interval { from, to, ends, ito: Vec::new() }, reduction))
            }
            (Sort::Lattice, _) => {
                let noise = system.terms().find(|term| term.powers.noise().is_some());
                let (kind, note) = leading::lattice(
                    &system.diffusions,
                    scope,
                    refinement,
                    noise.map(|term| term.span),
                )?;
                self.system.notes.extend(note);
                Ok(kind)
            }
            (Sort::Continuum, _) => {
                let fourth = system.diffusions.iter().find(|own| own.stencil == Stencil::Fourth);
                if let Some(fourth) = fourth.filter(|_| ends.is_some()) {
                    let message = "a grid model of a fourth-order equation cannot have boundaries";
                    let help = "leave them out for a periodic domain, or give a `domain` to model the PDE on one interval";
                    return Err(fourth.span.fault(Cause::Unsupported, message).help(help));
                }
                Ok(Kind::Continuum {
                    leading: system.diffusions.iter().map(|own| own.leading(scope)).collect(),
                    ends,
                })
            }
            _ => Ok(Kind::Finite(reduction)),
        }
    }

    /// Reads the equations as they will be saved. They may have grown past the limits, or have
    /// gained a pole from Itô's correction.
    fn read_back(&self, equations: &str) -> Result<System, Fault> {
        let (domain, order) = (self.description.domain.clone(), &self.order);
        let read = || {
            let description = Description { domain, ..Description::from_equations(equations) };
            let mut again = System::read(&description, Vec::new())?;
            again.take_leading(order)?;
            let survey = Survey::new(again.scope(), &again.sides, &again.diffusions, &self.choices);
            survey.check_terms(order, survey.regime(&|name| order.is_small(name))?)?;
            Ok(again)
        };
        read().map_err(|fault: Fault| {
            let span = self.system.span();
            if fault.cause != Cause::Limit {
                return Fault { span, ..fault };
            }
            let message = "written out in full, the equations are past the limits on size";
            let help = "write the small parameters in yourself, and use fewer terms";
            span.fault(Cause::Limit, message).help(help)
        })
    }

    /// Refuses a default value for a name that the model will not hold, which would be ignored.
    fn check_values(&self) -> Result<(), Fault> {
        let (description, scope) = (self.description, self.system.scope());
        let given = scope.given.iter().map(|own| &own.0).chain(&self.spared);
        let grid = [SPACING, COUPLING].into_iter().filter(|_| scope.sort.has_elements());
        let names = scope.symbols.iter().chain(given).chain(self.order.names()).map(String::as_str);
        let names: BTreeSet<&str> =
            names.chain(grid).filter(|name| ![TIME, AMPLITUDE].contains(name)).collect();
        let Some((name, _)) =
            description.values.iter().find(|(own, _)| !names.contains(own.as_str()))
        else {
            return Ok(());
        };
        let place = find_name(description.text(), description.values_span, name);
        let message = format!("`{name}` is given a value, but is no parameter of the equations");
        Err(place.fault(Cause::Name, message).help(suggest(
            name,
            "parameters",
            &Vec::from_iter(names),
        )))
    }
}
