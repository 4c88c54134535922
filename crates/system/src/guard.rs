//! What must be true for a system's equations to hold.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use indexmap::IndexMap;
use slowfold_model::Assumption;
use slowfold_series::{Exact, Expanded, Function, Generator, Rational};

use crate::error::SystemError;
use crate::symbols::{Symbol, Symbols};

/// One condition on the parameters, or on the slow variables of a global model.
#[derive(Clone, Debug, PartialEq)]
pub struct Guard {
    /// A function of [names](crate::System::symbol).
    pub value: Exact,
    /// What it must be.
    pub demand: Demand,
    /// The condition as a clause, such as `a + b must be positive`.
    pub text: String,
    /// Whether it holds parameters alone, so that [`crate::System::instance`] checks it.
    pub is_fixed: bool,
}

/// What a value must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// Above zero.
    Positive,
    /// Zero or above.
    NotNegative,
    /// Either side of zero.
    NotZero,
}

impl Guard {
    pub(crate) fn positive(parameter: &str) -> Self {
        let (value, demand) = (Exact::name(parameter), Demand::Positive);
        Self { text: format!("{value} {}", demand.words()), value, demand, is_fixed: true }
    }
}

impl Demand {
    /// Whether a value meets this. NaN meets nothing.
    pub fn allows(self, value: f64) -> bool {
        match self {
            Self::Positive => value > 0.0,
            Self::NotNegative => value >= 0.0,
            Self::NotZero => value.abs() > 0.0,
        }
    }

    fn words(self) -> &'static str {
        match self {
            Self::Positive => "must be positive",
            Self::NotNegative => "must not be negative",
            Self::NotZero => "must not be zero",
        }
    }
}

/// Conditions in the making, each with the words that follow its demand.
#[derive(Default)]
pub(crate) struct Guards {
    demands: IndexMap<Exact, (Demand, &'static str)>,
    seen_divisors: BTreeSet<Expanded>,
    seen_generators: BTreeSet<Generator>,
}

/// The values that an assumption is about, and what they must be.
pub(crate) fn demands(assumption: &Assumption) -> (Vec<Exact>, Demand, &'static str) {
    match assumption {
        Assumption::Positive(value) => (vec![value.clone()], Demand::Positive, ""),
        Assumption::NonZero(value) => (vec![value.clone()], Demand::NotZero, ", as it divides"),
        Assumption::Decays(polynomial) => {
            let routh = polynomial.monic().routh();
            let lead = |degree| {
                routh.iter().find(|own| own.degree() == degree).map_or(Exact::ZERO, |p| p.leading())
            };
            let values = (0..polynomial.degree()).rev().map(lead).collect();
            (values, Demand::Positive, ", for the fast modes to decay")
        }
    }
}

impl Guards {
    pub fn require(&mut self, value: &Exact, demand: Demand, reason: &'static str) {
        let content = value.content();
        let size = if content < Rational::ZERO { -content } else { content };
        let mut value = if size.is_zero() { value.clone() } else { value / Exact::from(size) };
        if demand == Demand::NotZero && self.demands.contains_key(&-&value) {
            value = -value;
        }
        let known = self.demands.entry(value).or_insert((demand, reason));
        if known.0 != demand && known.0 != Demand::Positive {
            *known = (Demand::Positive, "");
        }
    }

    /// Adds what a function needs in order to have a real value.
    pub fn protect(&mut self, function: &Exact) {
        let Some(fraction) = function.fraction() else { return };
        let powers = fraction.numerator.iter().flat_map(|term| &term.1);
        let below = powers.filter(|power| power.1 < 0);
        let below = below.map(|power| vec![(1.into(), vec![(power.0.clone(), 1)])]);
        for divisor in below.chain(fraction.divisors.iter().map(|own| own.0.clone())) {
            if !self.seen_divisors.contains(&divisor) {
                self.require(&summed(&divisor), Demand::NotZero, ", as it divides");
                self.seen_divisors.insert(divisor);
            }
        }
        for generator in function.generators() {
            let Some(argument) = generator.argument() else { continue };
            if !self.seen_generators.insert(generator.clone()) {
                continue;
            }
            self.protect(argument);
            match generator {
                Generator::Root(..) => {
                    self.require(argument, Demand::NotNegative, ", as it is under a root");
                }
                Generator::Call(Function::Log, _) => {
                    self.require(argument, Demand::Positive, ", as it is in a logarithm");
                }
                _ => {}
            }
        }
    }

    /// The names that must be positive by themselves.
    pub fn positive_names(&self) -> impl Iterator<Item = &str> {
        self.demands.iter().filter_map(|(value, (demand, _))| match value.as_generator()? {
            Generator::Name(name) if *demand == Demand::Positive => Some(&**name),
            _ => None,
        })
    }

    /// The conditions that are about names of the system, and can fail while its positive
    /// parameters are positive.
    pub fn finish(self, symbols: &Symbols<'_>) -> Result<Vec<Guard>, SystemError> {
        let is_positive = |name: &str| match symbols.find(name) {
            Some(Symbol::Parameter(index)) => symbols.parameters[index].positive,
            _ => false,
        };
        let mut guards = Vec::new();
        for (value, (demand, reason)) in self.demands {
            let (names, text) = (value.names(), format!("{value} {}{reason}", demand.words()));
            if names.is_empty() && !demand.allows(value.to_f64()) {
                return Err(SystemError::NeverHolds);
            }
            let Some(kinds) =
                names.iter().map(|name| symbols.find(name)).collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            if !kinds.is_empty() && !is_sure(&value, demand, &is_positive) {
                let is_fixed = kinds.iter().all(|kind| matches!(kind, Symbol::Parameter(_)));
                guards.push(Guard { value, demand, text, is_fixed });
            }
        }
        Ok(guards)
    }
}

/// Whether a value plainly meets a demand, whatever its names stand for.
fn is_sure(value: &Exact, demand: Demand, is_positive: &dyn Fn(&str) -> bool) -> bool {
    let (sign, parts) = (value.sign_where(is_positive), value.summands());
    // A square counts as positive, so strictness needs a part that cannot vanish.
    let is_strict = || {
        let cannot_vanish = |part: &Exact| {
            part.generators().into_iter().all(|generator| match generator {
                Generator::Name(name) => is_positive(name),
                Generator::Call(function, _) => *function == Function::Exp,
                other => other.argument().is_none_or(|inner| inner.names().is_empty()),
            })
        };
        parts.iter().all(|part| part.sign_where(is_positive) == sign)
            && parts.iter().any(cannot_vanish)
    };
    match demand {
        Demand::NotNegative => sign == Some(Ordering::Greater),
        Demand::Positive => sign == Some(Ordering::Greater) && is_strict(),
        Demand::NotZero => sign.is_some() && is_strict(),
    }
}

fn summed(polynomial: &Expanded) -> Exact {
    let power =
        |(generator, exponent): &(Generator, i32)| Exact::from(generator.clone()).pow(*exponent);
    let terms = polynomial.iter().map(|(number, powers)| {
        Exact::from(Rational::from(number.clone())) * powers.iter().map(power).product::<Exact>()
    });
    terms.sum()
}
