//! What the right-hand sides hold, as far as that bears on small parameters.

use std::collections::BTreeSet;

use slowfold_problem::Reduction;
use slowfold_series::Order;

use crate::choices::Choices;
use crate::error::Fault;
use crate::expansion::{Expansion, Part};
use crate::leading::Diffusion;
use crate::names::{fresh, look_alike};
use crate::point::Point;
use crate::scope::Scope;
use crate::smallness::{IsSmall, at_zero, is_divided_by, vanishes};

pub(crate) const NOISE_PARAMETER: &str = "sigma";
pub(crate) const ELEMENT_PARAMETER: &str = "alpha";
/// The usual names of the parameter of the other terms, as a finite system prefers them.
pub(crate) const DRIFT_PARAMETERS: [&str; 4] = ["e", "eps", "epsilon", ELEMENT_PARAMETER];

/// The two sorts of term that need a small parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    Drift,
    Noise,
}

impl Role {
    fn usual_names(self) -> &'static [&'static str] {
        if self == Self::Noise { &[NOISE_PARAMETER] } else { &DRIFT_PARAMETERS }
    }
}

/// What a system is expanded about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Regime {
    /// The leading operator, on a grid.
    Elements,
    /// One equilibrium.
    Local,
    /// A point that is no equilibrium. The equations stay as typed, so that theirs can be offered.
    Adrift,
    /// The equilibria over the slow variables that were named.
    Global,
    /// The equilibria of the fast time that a small divisor makes.
    Divided,
}

/// The right-hand sides, without any leading operator, and the names that they hold.
pub(crate) struct Survey<'a> {
    pub scope: &'a Scope,
    pub sides: &'a [Expansion],
    pub reduction: &'a Reduction,
    /// The parameters and constants that have not cancelled, wherever they stand.
    pub mentioned: BTreeSet<&'a str>,
}

impl<'a> Survey<'a> {
    pub fn new(
        scope: &'a Scope,
        sides: &'a [Expansion],
        diffusions: &'a [Diffusion],
        choices: &'a Choices,
    ) -> Self {
        let mut mentioned: BTreeSet<&str> = choices.constants.iter().map(String::as_str).collect();
        mentioned
            .extend(diffusions.iter().flat_map(|own| scope.named(&own.constants)).map(|own| own.0));
        mentioned
            .extend(sides.iter().flat_map(Expansion::terms).flat_map(|term| scope.constants(term)));
        Self { scope, sides, reduction: &choices.reduction, mentioned }
    }

    pub fn terms(&self) -> impl Iterator<Item = Part<'a>> + use<'a> {
        self.sides.iter().flat_map(Expansion::terms)
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.mentioned.contains(name)
    }

    pub fn divides(&self, name: &str) -> bool {
        self.mentions(name) && self.terms().any(|term| is_divided_by(term, name, self.scope))
    }

    pub fn point(&self) -> Point<'a> {
        Point(&self.reduction.at)
    }

    pub fn regime(&self, is_small: IsSmall) -> Result<Regime, Fault> {
        Ok(match () {
            _ if self.scope.sort.has_elements() => Regime::Elements,
            _ if self.mentioned.iter().any(|name| is_small(name) && self.divides(name)) => {
                Regime::Divided
            }
            _ if !self.reduction.slow.is_empty() => Regime::Global,
            _ if self.point().drifts(self.sides, self.scope, is_small)? => Regime::Adrift,
            _ => Regime::Local,
        })
    }

    /// The part that a term plays, if it is not small and is not in the linear part.
    pub fn lacks(&self, term: Part, is_small: IsSmall) -> Option<Role> {
        let is_linear = || {
            let lowest = i32::from(self.reduction.at.is_empty());
            (lowest..=1).contains(&term.powers.degree())
                && term.powers.probes().all(|(_, exponent)| exponent > 0)
                && self.scope.is_constant(&at_zero(term.coefficient, is_small))
        };
        match term.powers.noise() {
            _ if vanishes(term, self.scope, is_small) => None,
            Some(_) => Some(Role::Noise),
            None => (self.scope.sort.has_elements() || !is_linear()).then_some(Role::Drift),
        }
    }

    /// The first term in this role that lacks a small parameter.
    pub fn wanting(&self, role: Role, is_small: IsSmall) -> Option<Part<'a>> {
        self.terms().find(|&term| self.lacks(term, is_small) == Some(role))
    }

    /// Whether `name` is an unknown, or a constant that was given its value.
    fn is_spent(&self, name: &str) -> bool {
        self.scope.variable(name).is_some() || self.scope.given.iter().any(|(own, _)| own == name)
    }

    /// The first of `names` that is not spent, or else the first with a number after it.
    fn free_name(&self, names: &[&str]) -> String {
        let numbered = (0..).map(|number| format!("{}{number}", names[0]));
        let mut names = names.iter().map(|&name| name.to_owned()).chain(numbered);
        names.find(|name| !self.is_spent(name)).expect("the names are endless")
    }

    /// A name that neither the equations nor the order hold.
    pub fn fresh_name(&self, role: Role, order: Option<&Order>) -> String {
        let Scope { variables, symbols, given, .. } = self.scope;
        let taken = variables.iter().chain(symbols).chain(given.iter().map(|own| &own.0));
        let taken = taken.chain(order.into_iter().flat_map(Order::names));
        fresh(role.usual_names(), |name| taken.clone().any(|own| look_alike(own, name)))
    }

    /// Whether the equations hold `sigma` as a constant like any other.
    pub fn has_plain_sigma(&self) -> bool {
        let mut noisy = self.terms().filter(|term| term.powers.noise().is_some());
        let is_given = self.scope.given.iter().any(|(own, _)| own == NOISE_PARAMETER);
        is_given
            || self.mentions(NOISE_PARAMETER)
                && !noisy.any(|term| vanishes(term, self.scope, &|own| own == NOISE_PARAMETER))
    }

    pub fn usual_name(&self, role: Role) -> String {
        match role {
            Role::Noise if self.has_plain_sigma() => self.fresh_name(role, None),
            Role::Drift if self.scope.sort.has_elements() => ELEMENT_PARAMETER.to_owned(),
            _ => self.free_name(role.usual_names()),
        }
    }

    pub fn is_usual(&self, role: Role, name: &str) -> bool {
        role.usual_names().contains(&name) || name == self.usual_name(role)
    }
}
