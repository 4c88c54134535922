//! Checks an order against the equations, and picks what to put into terms that it leaves unbounded.

use std::ops::RangeInclusive;

use slowfold_problem::{COUPLING, SPACING, TIME};
use slowfold_series::{AMPLITUDE, Order};

use crate::doubts::{like_noise, no_noise};
use crate::error::{Cause, Fault};
use crate::expansion::Part;
use crate::names::{is_greek, is_noise, list, nearest};
use crate::reserved::fit_for_a_constant;
use crate::scope::Scope;
use crate::smallness::is_divided_by;
use crate::survey::{DRIFT_PARAMETERS, NOISE_PARAMETER, Regime, Role, Survey};

/// The power at which a small parameter stops, unless the user says otherwise.
pub(crate) const DEFAULT_POWER: i32 = 3;
/// That of `|s|` lies just past the degree of the equations, as far as this range allows.
pub(crate) const AMPLITUDE_POWERS: RangeInclusive<i32> = 4..=6;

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

impl From<Fault> for Misfit {
    fn from(fault: Fault) -> Self {
        Self::Term(fault)
    }
}

impl Survey<'_> {
    /// Checks the order against the equations, and picks the parameter that each role is to get.
    /// That is never a name of the equations: if need be, the order gains a fresh one.
    pub fn fit(&self, order: &mut Order, regime: Regime) -> Result<Vec<(Role, String)>, Misfit> {
        let elements = regime == Regime::Elements;
        let given = order.clone();
        let (widened, order) = (order, &given);
        let names = || order.names().iter().map(String::as_str).filter(|&name| name != AMPLITUDE);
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
        if order.counts_amplitudes() && elements {
            let message =
                format!("on a grid the field is not small, so `{AMPLITUDE}` bounds nothing");
            let help = "leave it out, or give a `domain` to model the PDE on one interval";
            return Err(misfit(AMPLITUDE, message, help.to_owned()));
        }
        if order.counts_amplitudes() && !self.reduction.slow.is_empty() {
            let message = format!(
                "with `slow` the model is exact in the slow variables, so `{AMPLITUDE}` bounds nothing"
            );
            return Err(misfit(AMPLITUDE, message, "leave one of the two out".to_owned()));
        }
        self.check_terms(order, regime)?;

        let bounds_drift = !elements && (regime != Regime::Local || order.counts_amplitudes());
        let is_open = |&role: &Role| {
            !(role == Role::Drift && bounds_drift)
                && self.wanting(role, &|name| order.is_small(name)).is_some()
        };
        let mut open: Vec<Role> = [Role::Drift, Role::Noise].into_iter().filter(is_open).collect();
        let mut chosen = Vec::new();
        open.retain(|&role| {
            let usual = spare.iter().find(|name| self.is_usual(role, name));
            chosen.extend(usual.map(|&name| (role, name.to_owned())));
            usual.is_none()
        });
        spare.retain(|name| !self.is_usual(Role::Drift, name) && !self.is_usual(Role::Noise, name));
        if let (&[role], &[name]) = (&open[..], &spare[..])
            && name != COUPLING
        {
            chosen.push((role, name.to_owned()));
        } else if let Some(name) = spare.first().filter(|_| regime != Regime::Adrift) {
            let message = format!("the order names `{name}`, but the equations do not hold it");
            let help = match *name {
                COUPLING => "this system has no elements to couple, so leave it out".to_owned(),
                "s" => format!("write `{AMPLITUDE}` for the size of the slow amplitudes"),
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

    /// Refuses a term that no inserted parameter would make fit for expansion.
    pub fn check_terms(&self, order: &Order, regime: Regime) -> Result<(), Fault> {
        self.terms().try_for_each(|term| self.check_term(term, order, regime))
    }

    fn check_term(&self, term: Part, order: &Order, regime: Regime) -> Result<(), Fault> {
        let scope = self.scope;
        let refuse =
            |cause, message: &str, help: String| Err(term.span.fault(cause, message).help(help));
        let is_bare = self.lacks(term, &|name| order.is_small(name)) == Some(Role::Drift);
        let is_forcing = term.coefficient.names().contains(TIME)
            && scope.is_polynomial(term)
            && term.powers.degree() < 2;
        match regime {
            Regime::Elements => {
                // A function may cancel the divisor, as in `sin(alpha*u)/alpha`.
                let is_pole = |name: &&String| {
                    is_divided_by(term, name, scope)
                        && !term.coefficient.names().contains(name.as_str())
                };
                let Some(name) = order.names().iter().find(is_pole) else { return Ok(()) };
                let help = format!(
                    "on a grid it may only multiply: rescale time, or give an order without `{name}`"
                );
                refuse(
                    Cause::Unsupported,
                    &format!("this term is divided by the small parameter `{name}`"),
                    help,
                )
            }
            Regime::Local | Regime::Adrift | Regime::Global if is_bare && is_forcing => {
                let help = "multiply it by a small parameter, as in `e*cos(w*t)`, or name its strength in the order";
                refuse(Cause::Order, "a forcing must be small", help.to_owned())
            }
            Regime::Adrift if is_bare && term.powers.is_constant() => {
                match &like_noise(term.powers, scope)[..] {
                    [] => Ok(()),
                    names => refuse(
                        Cause::Unsupported,
                        "this constant term leaves no equilibrium here",
                        no_noise(names),
                    ),
                }
            }
            Regime::Local => {
                self.point().check_smooth(term, scope)?;
                if !is_bare || scope.is_polynomial(term) || order.counts_amplitudes() {
                    return Ok(());
                }
                let help = format!(
                    "{}, or name the slow variables with `--slow`",
                    bound_amplitudes(order)
                );
                refuse(Cause::Order, "the order does not say how far to expand this term", help)
            }
            _ => Ok(()),
        }
    }

    fn unbounded(&self, role: Role, order: &Order) -> Misfit {
        let term = self.wanting(role, &|name| order.is_small(name)).expect("the role is open");
        let own =
            self.scope.named(term.powers).find(|&(name, n)| n > 0 && self.is_usual(role, name));
        let name = own.map_or_else(|| self.usual_name(role), |(name, _)| name.to_owned());
        let message = match own {
            Some(_) => format!("the order does not bound `{name}`, so nothing bounds this term"),
            None if role == Role::Noise => {
                "this noise has no small parameter of its own in the order".to_owned()
            }
            None => format!("the order bounds only {}, so not this term", list(order.names())),
        };
        let help = match own {
            None if role == Role::Drift && !self.scope.sort.has_elements() => {
                bound_amplitudes(order)
            }
            _ => format!("add `{name}` to the order, as in `{order}, {name}^{DEFAULT_POWER}`"),
        };
        Misfit::Term(term.span.fault(Cause::Order, message).help(help))
    }
}

fn bound_amplitudes(order: &Order) -> String {
    let power = AMPLITUDE_POWERS.start();
    format!("add the size of the slow amplitudes, as in `{order}, {AMPLITUDE}^{power}`")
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
            COUPLING | AMPLITUDE => continue,
            _ if fit_for_a_constant(name, scope) => continue,
            _ => "a name that no constant may have",
        };
        let message = format!("`{name}` is {role}, so it cannot be a small parameter");
        let example = match elements {
            true => "`sigma^3, alpha^3+gamma^3`",
            false => "`sigma^3, e^3`, or the size of the slow amplitudes, as in `|s|^4`",
        };
        let help = format!("an order names the parameters that multiply terms, as in {example}");
        return Err(misfit(name, message, help));
    }
    Ok(())
}

fn misfit(name: &str, message: String, help: String) -> Misfit {
    Misfit::Order { name: name.to_owned(), message, help }
}
