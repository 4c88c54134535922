//! Small parameters: the default order, and which to put into terms that have none.

use std::collections::BTreeSet;

use slowfold_series::Order;

use crate::doubts::{like_noise, no_noise};
use crate::error::{Cause, Fault, Span};
use crate::expansion::{Atom, Atoms, Expansion};
use crate::names::{fresh, is_greek, is_noise, list, look_alike, nearest};
use crate::problem::{COUPLING, SPACING};
use crate::reserved::fit_for_a_constant;
use crate::scope::Scope;

const NOISE_PARAMETER: &str = "sigma";
/// The usual names of the parameter of the other terms, as a finite system prefers them.
const DRIFT_PARAMETERS: [&str; 4] = ["e", "eps", "epsilon", "alpha"];
const ELEMENT_DRIFT_PARAMETER: &str = "alpha";
const ELEMENT_ORDER: &str = "alpha^3+gamma^3";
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
    sides: &'a [Expansion],
    /// The parameters and constants that have not cancelled, those of the diffusion included.
    mentioned: BTreeSet<&'a str>,
}

/// The part that a term plays if it needs a small parameter and `is_small` finds none in it.
pub(crate) fn lacks(
    powers: &Atoms,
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
    pub fn new(scope: &'a Scope, sides: &'a [Expansion], diffusion: Option<&Atoms>) -> Self {
        let products = sides.iter().flat_map(Expansion::terms).map(|term| term.powers);
        let atoms = products.chain(diffusion).flat_map(Atoms::iter);
        let mentioned = atoms.filter_map(|(atom, _)| match atom {
            Atom::Symbol(index) => Some(scope.symbols[index].as_str()),
            _ => None,
        });
        Self { scope, sides, mentioned: mentioned.collect() }
    }

    fn mentions(&self, name: &str) -> bool {
        self.mentioned.contains(name)
    }

    /// The first term in this role that lacks a small parameter.
    fn wanting(&self, role: Role, is_small: impl Fn(&str) -> bool) -> Option<(&Atoms, Span)> {
        let mut terms = self.sides.iter().flat_map(Expansion::terms);
        let term = terms.find(|term| lacks(term.powers, self.scope, &is_small) == Some(role))?;
        Some((term.powers, term.span))
    }

    /// The first of `names` that is not an unknown, or else the first with a number after it.
    fn free_name(&self, names: &[&str]) -> String {
        let numbered = (0..).map(|number| format!("{}{number}", names[0]));
        let mut names = names.iter().map(|&name| name.to_owned()).chain(numbered);
        names.find(|name| self.scope.variable(name).is_none()).expect("the names are endless")
    }

    /// Whether `name` is a factor of some noise.
    fn multiplies_noise(&self, name: &str) -> bool {
        let mut terms = self.sides.iter().flat_map(Expansion::terms);
        terms.any(|term| {
            term.powers.noise().is_some() && self.scope.named(term.powers).any(|own| own.0 == name)
        })
    }

    /// A name that neither the equations nor the order hold.
    fn fresh_name(&self, role: Role, order: Option<&Order>) -> String {
        let Scope { variables, symbols, .. } = self.scope;
        let taken = variables.iter().chain(symbols).chain(order.into_iter().flat_map(Order::names));
        let names = if role == Role::Noise { &[NOISE_PARAMETER][..] } else { &DRIFT_PARAMETERS };
        fresh(names, |name| taken.clone().any(|own| look_alike(own, name)))
    }

    /// Whether the equations hold `sigma` as a constant like any other.
    fn has_plain_sigma(&self) -> bool {
        self.mentions(NOISE_PARAMETER) && !self.multiplies_noise(NOISE_PARAMETER)
    }

    fn usual_name(&self, role: Role) -> String {
        match role {
            Role::Noise if self.has_plain_sigma() => self.fresh_name(role, None),
            Role::Noise => self.free_name(&[NOISE_PARAMETER]),
            Role::Drift if self.scope.sort.has_elements() => ELEMENT_DRIFT_PARAMETER.to_owned(),
            Role::Drift => self.free_name(&DRIFT_PARAMETERS),
        }
    }

    fn is_usual(&self, role: Role, name: &str) -> bool {
        let usual = if role == Role::Noise { &[NOISE_PARAMETER][..] } else { &DRIFT_PARAMETERS };
        usual.contains(&name) || name == self.usual_name(role)
    }

    /// The text of the order for equations that come with none.
    pub fn default_order(&self) -> String {
        let sigma = self.usual_name(Role::Noise);
        if self.scope.sort.has_elements() {
            return match self.has_plain_sigma() && self.scope.noises.is_empty() {
                true => ELEMENT_ORDER.to_owned(),
                false => format!("{sigma}^{DEFAULT_POWER}, {ELEMENT_ORDER}"),
            };
        }
        let mut drift: Vec<String> = Vec::new();
        // After the first, a name is made small only if some term has no other.
        for name in DRIFT_PARAMETERS.into_iter().filter(|name| self.mentions(name)) {
            let is_small = |own: &str| own == sigma || drift.iter().any(|small| small == own);
            let mut terms = self.sides.iter().flat_map(Expansion::terms);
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
    /// That is never a name of the equations: if need be, the order gains a fresh one.
    pub fn fit(&self, order: &mut Order) -> Result<Vec<(Role, String)>, Misfit> {
        let elements = self.scope.sort.has_elements();
        let given = order.clone();
        let (widened, order) = (order, &given);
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
                let usual = usual.ok_or_else(|| self.unbounded(role, order))?;
                let name = self.fresh_name(role, Some(widened));
                *widened = counting_alike(widened, usual, &name)?;
                chosen.push((role, name));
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
        for term in self.sides.iter().flat_map(Expansion::terms) {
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
                let help = match &like_noise(term.powers, self.scope)[..] {
                    [] => help.to_owned(),
                    names => no_noise(names),
                };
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

/// The order with `name` beside `usual` in each of its groups, to the same power.
fn counting_alike(order: &Order, usual: &str, name: &str) -> Result<Order, Misfit> {
    let group = |parts: Vec<(&str, u32, u32)>| {
        let twin = parts.iter().find(|part| part.0 == usual).map(|&(_, a, b)| (name, a, b));
        let parts = parts.iter().copied().chain(twin).map(|(own, a, b)| format!("{own}^({a}/{b})"));
        parts.collect::<Vec<_>>().join("+")
    };
    let text = order.groups().map(group).collect::<Vec<_>>().join(",");
    text.parse().map_err(|_| {
        let message = format!("the order has no room for one more name beside `{usual}`");
        misfit(usual, message, "write a small parameter into every term".to_owned())
    })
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
        let example = if elements { "sigma^3, alpha^3+gamma^3" } else { "sigma^3, e^3" };
        let help = format!("an order names the parameters that multiply terms, as in `{example}`");
        return Err(misfit(name, message, help));
    }
    Ok(())
}

fn misfit(name: &str, message: String, help: String) -> Misfit {
    Misfit::Order { name: name.to_owned(), message, help }
}
