//! Small parameters: the default order, and which to put into terms that have none.

use std::collections::BTreeSet;

use slowfold_series::Order;

use crate::error::{Cause, Fault, Span};
use crate::names::{is_greek, is_noise, list, nearest};
use crate::polynomial::{Atom, Polynomial, Powers};
use crate::problem::{COUPLING, SPACING};
use crate::reserved::fit_for_a_constant;
use crate::scope::Scope;

const NOISE_PARAMETER: &str = "sigma";
/// The usual names of the parameter of the other terms, as a finite system prefers them.
const DRIFT_PARAMETERS: [&str; 4] = ["e", "eps", "epsilon", "alpha"];
const ELEMENT_DRIFT_PARAMETER: &str = "alpha";
const ELEMENT_ORDER: &str = "sigma^3, alpha^3+gamma^3";
/// The power at which the default order of a finite system stops.
const DEFAULT_POWER: u32 = 3;

/// The two sorts of term that need a small parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Drift,
    Noise,
}

/// Why an order does not suit the equations.
pub(crate) enum Misfit {
    /// The fault lies with this name in the order, or with its absence.
    Order {
        name: String,
        message: String,
        help: String,
    },
    Term(Fault),
}

/// The right-hand sides, without any diffusion, and the names that they hold.
pub(crate) struct Survey<'a> {
    scope: &'a Scope,
    sides: &'a [Polynomial],
    /// The parameters and constants that have not cancelled, those of the diffusion included.
    mentioned: BTreeSet<&'a str>,
}

/// The part that a term plays if it needs a small parameter and `is_small` finds none in it.
pub(crate) fn lacks(
    powers: &Powers,
    scope: &Scope,
    is_small: impl Fn(&str) -> bool,
) -> Option<Role> {
    match powers.noise() {
        _ if scope.named(powers).any(|(name, _)| is_small(name)) => None,
        Some(_) => Some(Role::Noise),
        None => (scope.sort.has_elements() || powers.degree() != 1).then_some(Role::Drift),
    }
}

impl<'a> Survey<'a> {
    pub fn new(scope: &'a Scope, sides: &'a [Polynomial], diffusion: Option<&Powers>) -> Self {
        let products = sides.iter().flat_map(Polynomial::terms).map(|term| term.powers);
        let atoms = products.chain(diffusion).flat_map(Powers::iter);
        let mentioned = atoms.filter_map(|(atom, _)| match atom {
            Atom::Symbol(index) => Some(scope.symbols[index].as_str()),
            _ => None,
        });
        Self { scope, sides, mentioned: mentioned.collect() }
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.mentioned.contains(name)
    }

    /// The first term in this role that lacks a small parameter.
    fn wanting(&self, role: Role, is_small: impl Fn(&str) -> bool) -> Option<(&Powers, Span)> {
        let mut terms = self.sides.iter().flat_map(Polynomial::terms);
        let term = terms.find(|term| lacks(term.powers, self.scope, &is_small) == Some(role))?;
        Some((term.powers, term.span))
    }

    /// The first of `names` that is not an unknown, or else the first with a number after it.
    fn free_name(&self, names: &[&str]) -> String {
        let numbered = (0..).map(|number| format!("{}{number}", names[0]));
        let mut names = names.iter().map(|&name| name.to_owned()).chain(numbered);
        names.find(|name| self.scope.variable(name).is_none()).expect("the names are endless")
    }

    fn usual_name(&self, role: Role) -> String {
        match role {
            Role::Noise => self.free_name(&[NOISE_PARAMETER]),
            Role::Drift if self.scope.sort.has_elements() => ELEMENT_DRIFT_PARAMETER.to_owned(),
            Role::Drift => self.free_name(&DRIFT_PARAMETERS),
        }
    }

    fn is_usual(&self, role: Role, name: &str) -> bool {
        name == self.usual_name(role) || (role == Role::Drift && DRIFT_PARAMETERS.contains(&name))
    }

    /// The text of the order for equations that come with none.
    pub fn default_order(&self) -> String {
        if self.scope.sort.has_elements() {
            return ELEMENT_ORDER.to_owned();
        }
        let sigma = self.usual_name(Role::Noise);
        let mut drift: Vec<String> = Vec::new();
        // After the first, a name is made small only if some term has no other.
        for name in DRIFT_PARAMETERS.into_iter().filter(|name| self.mentions(name)) {
            let is_small = |own: &str| own == sigma || drift.iter().any(|small| small == own);
            let mut terms = self.sides.iter().flat_map(Polynomial::terms);
            let is_needed = terms.any(|term| {
                lacks(term.powers, self.scope, is_small).is_some()
                    && self.scope.named(term.powers).any(|(own, _)| own == name)
            });
            if drift.is_empty() || is_needed {
                drift.push(name.to_owned());
            }
        }
        let is_small = |own: &str| own == sigma || drift.iter().any(|small| small == own);
        let has_sigma = self.mentions(&sigma) || self.wanting(Role::Noise, is_small).is_some();
        if drift.is_empty() && (!has_sigma || self.wanting(Role::Drift, is_small).is_some()) {
            drift.push(self.usual_name(Role::Drift));
        }
        let power = |name: &String| format!("{name}^{DEFAULT_POWER}");
        let drift =
            (!drift.is_empty()).then(|| drift.iter().map(power).collect::<Vec<_>>().join("+"));
        has_sigma.then(|| power(&sigma)).into_iter().chain(drift).collect::<Vec<_>>().join(", ")
    }

    /// Checks the order against the equations, and picks the parameter that each role is to get.
    pub fn fit(&self, order: &Order) -> Result<Vec<(Role, String)>, Misfit> {
        let elements = self.scope.sort.has_elements();
        let names = || order.names().iter().map(String::as_str);
        let mut spare: Vec<&str> = names()
            .filter(|&name| !(self.mentions(name) || elements && name == COUPLING))
            .collect();
        spare.iter().try_for_each(|name| self.check_spelling(name, order))?;
        if elements && !order.is_small(COUPLING) {
            let message =
                format!("the order does not bound `{COUPLING}`, the coupling of elements");
            return Err(misfit(
                COUPLING,
                message,
                format!("add it, as in `{order}, {COUPLING}^3`"),
            ));
        }
        self.check_terms(order).map_err(Misfit::Term)?;

        let is_usual =
            |name: &str| self.is_usual(Role::Drift, name) || self.is_usual(Role::Noise, name);
        let wanting = |role| self.wanting(role, |name| order.is_small(name));
        let mut open: Vec<Role> = [Role::Drift, Role::Noise]
            .into_iter()
            .filter(|&role| wanting(role).is_some())
            .collect();
        let mut chosen = Vec::new();
        open.retain(|&role| {
            let usual = spare.iter().find(|name| self.is_usual(role, name));
            chosen.extend(usual.map(|&name| (role, name.to_owned())));
            usual.is_none()
        });
        spare.retain(|name| !is_usual(name));
        if let (&[role], &[name]) = (&open[..], &spare[..])
            && name != COUPLING
        {
            chosen.push((role, name.to_owned()));
        } else if let Some(name) = spare.first() {
            let message = format!("the order names `{name}`, but the equations do not hold it");
            let help = match *name {
                COUPLING => "a finite system has no elements to couple, so leave it out".to_owned(),
                _ => format!("write `{name}` in the terms that it multiplies, or leave it out"),
            };
            return Err(misfit(name, message, help));
        } else {
            for role in open {
                let usual = names().find(|name| self.is_usual(role, name));
                chosen.push((role, usual.ok_or_else(|| self.unbounded(role, order))?.to_owned()));
            }
        }
        chosen.sort();
        Ok(chosen)
    }

    /// Refuses a name of the order that the equations lack, if it looks like one that they have.
    fn check_spelling(&self, name: &str, order: &Order) -> Result<(), Misfit> {
        let usual = [NOISE_PARAMETER, COUPLING, "epsilon", "alpha"];
        let candidates = self.mentioned.iter().copied().chain(usual);
        let is_word = DRIFT_PARAMETERS.contains(&name)
            || (is_greek(name) && name.bytes().all(|b| b.is_ascii_lowercase()));
        match nearest(name, candidates.filter(|own| !order.is_small(own))) {
            Some(meant) if !is_word && !self.is_usual(Role::Noise, name) => {
                let message = format!("the order names `{name}`, but the equations do not hold it");
                Err(misfit(name, message, format!("did you mean `{meant}`?")))
            }
            _ => Ok(()),
        }
    }

    fn check_terms(&self, order: &Order) -> Result<(), Fault> {
        for term in self.sides.iter().flat_map(Polynomial::terms) {
            let mut symbols = self.scope.named(term.powers);
            if let Some((name, _)) = symbols.find(|&(name, n)| n < 0 && order.is_small(name)) {
                let message = format!("this term is divided by the small parameter `{name}`");
                let help = format!(
                    "rescale time so that `{name}` only multiplies: `x' = f; y' = -y/{name}` \
                     becomes `x' = {name}*f; y' = -y`; or give an order without `{name}`"
                );
                return Err(term.span.fault(Cause::Unsupported, message).help(help));
            }
            let is_bare = lacks(term.powers, self.scope, |name| order.is_small(name)).is_some();
            if is_bare && term.powers.is_constant() && !self.scope.sort.has_elements() {
                let message = "the origin is no equilibrium, because of this constant term";
                let help = "shift the variables so that the equilibrium is at zero, or multiply \
                            the term by a small parameter";
                return Err(term.span.fault(Cause::Unsupported, message).help(help));
            }
        }
        Ok(())
    }

    fn unbounded(&self, role: Role, order: &Order) -> Misfit {
        let (powers, span) = self.wanting(role, |name| order.is_small(name)).expect("role is open");
        let own = self.scope.named(powers).find(|&(name, n)| n > 0 && self.is_usual(role, name));
        let name = own.map_or_else(|| self.usual_name(role), |(name, _)| name.to_owned());
        let message = match own {
            Some(_) => format!("the order does not bound `{name}`, so nothing bounds this term"),
            None => format!("the order bounds only {}, so not this term", list(order.names())),
        };
        let help = format!("add `{name}` to the order, as in `{order}, {name}^{DEFAULT_POWER}`");
        Misfit::Term(span.fault(Cause::Order, message).help(help))
    }
}

/// Refuses an order that names something other than a parameter.
pub(crate) fn check_order_names(order: &Order, scope: &Scope) -> Result<(), Misfit> {
    let elements = scope.sort.has_elements();
    for name in order.names() {
        let role = match name.as_str() {
            _ if scope.variable(name).is_some() => "an unknown",
            _ if is_noise(name) => "a noise",
            SPACING if elements => "the grid spacing",
            COUPLING => continue,
            _ if fit_for_a_constant(name, scope) => continue,
            _ => "a name that no constant may have",
        };
        let message = format!("`{name}` is {role}, so it cannot be a small parameter");
        let example = if elements { ELEMENT_ORDER } else { "sigma^3, e^3" };
        let help = format!("an order names the parameters that multiply terms, as in `{example}`");
        return Err(misfit(name, message, help));
    }
    Ok(())
}

fn misfit(name: &str, message: String, help: String) -> Misfit {
    Misfit::Order { name: name.to_owned(), message, help }
}
