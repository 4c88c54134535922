//! What is no polynomial in the states, and the conditions under which it has a value.

use std::collections::HashMap;

use slowfold_series::{Expression, Function};
use slowfold_system::Demand;

use crate::merged::{Merged, Quantity, Variable};

/// A whole power up to this is written out as a product.
const MOST_FACTORS: f64 = 16.0;

/// A function of one number.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Map {
    #[default]
    Identity,
    Reciprocal,
    SquareRoot,
    Power(f64),
    Call(Function),
}

impl Map {
    /// Roots and logarithms give a number for a negative argument too. The step that goes there
    /// can then end, and a [`Guard`] can say where.
    #[inline]
    pub fn apply(self, x: f64) -> f64 {
        match self {
            Self::Identity => x,
            Self::Reciprocal => x.recip(),
            Self::SquareRoot => x.abs().sqrt(),
            Self::Power(exponent) if exponent.fract() == 0.0 => x.powf(exponent),
            Self::Power(exponent) => x.abs().powf(exponent),
            Self::Call(Function::Log) => x.abs().ln(),
            Self::Call(function) => function.eval(x),
        }
    }
}

/// A function of states, profiles and earlier such functions.
#[derive(Clone, Debug)]
pub(crate) struct Derived {
    pub map: Map,
    pub argument: Merged,
}

/// A condition that every path must keep.
#[derive(Clone, Debug)]
pub(crate) struct Guard {
    pub value: Merged,
    pub demand: Demand,
    /// The condition, as a clause.
    pub text: String,
    /// The profile that is zero where the condition does not apply.
    pub region: Option<usize>,
}

impl Guard {
    /// What must not be zero may not change its sign either, as a step would then have jumped
    /// over a zero.
    pub fn holds(&self, now: f64, at_start: f64) -> bool {
        match self.demand {
            Demand::NotNegative => now >= 0.0,
            Demand::Positive => now > 0.0,
            Demand::NotZero => now * at_start.signum() > 0.0,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Functions {
    pub derived: Vec<Derived>,
    pub guards: Vec<Guard>,
    /// The region of each guard that is added.
    pub region: Option<usize>,
    /// The index of each of `derived`, by its `Debug` text.
    known: HashMap<String, usize>,
}

impl Functions {
    /// The sum that an expression comes to, given that for each name.
    pub fn lower(&mut self, expression: &Expression, name: &dyn Fn(&str) -> Merged) -> Merged {
        match expression {
            Expression::Name(own) => name(own),
            Expression::Sum(terms) => terms.iter().fold(Merged::default(), |mut sum, term| {
                sum.add(1.0, &self.lower(term, name));
                sum
            }),
            Expression::Product(factors) => {
                factors.iter().fold(Merged::constant(1.0), |product, factor| {
                    let factor = self.lower(factor, name);
                    product.times(&self.single(factor))
                })
            }
            Expression::Power(base, exponent) => {
                let exponent = self.lower(exponent, name);
                if let Some(exponent) = exponent.as_constant() {
                    return self.power(base, exponent, name);
                }
                let logarithm = self.lower(&Expression::Call(Function::Log, base.clone()), name);
                self.apply(Map::Call(Function::Exp), logarithm.times(&exponent))
            }
            Expression::Call(function, inner) => {
                let argument = self.lower(inner, name);
                if let Some(value) = argument.as_constant() {
                    return Merged::constant(function.eval(value));
                }
                if *function == Function::Log {
                    self.require(&argument, Demand::Positive, || {
                        format!("{} is in a logarithm, and must be positive", inner.to_exact())
                    });
                }
                self.apply(Map::Call(*function), argument)
            }
            number => Merged::constant(number.eval(&|_| f64::NAN)),
        }
    }

    fn power(&mut self, base: &Expression, exponent: f64, name: &dyn Fn(&str) -> Merged) -> Merged {
        let value = self.lower(base, name);
        if let Some(value) = value.as_constant() {
            return Merged::constant(value.powf(exponent));
        }
        if exponent.fract() != 0.0 {
            self.require(&value, Demand::NotNegative, || {
                format!("{} is under a root, and must not be negative", base.to_exact())
            });
        }
        if exponent < 0.0 {
            self.require(&value, Demand::NotZero, || {
                format!("{} is a divisor, and must not reach zero", base.to_exact())
            });
        }
        let (mut factor, count) = match exponent.abs() {
            size if size > MOST_FACTORS || (2.0 * size).fract() != 0.0 => {
                return self.apply(Map::Power(exponent), value);
            }
            size if size.fract() == 0.0 => (value, size),
            size => (self.apply(Map::SquareRoot, value), 2.0 * size),
        };
        factor =
            if exponent < 0.0 { self.apply(Map::Reciprocal, factor) } else { self.single(factor) };
        (0..count as usize).fold(Merged::constant(1.0), |product, _| product.times(&factor))
    }

    /// A sum as one term, so that a product of sums is not multiplied out.
    pub fn single(&mut self, sum: Merged) -> Merged {
        if sum.len() <= 1 { sum } else { self.apply(Map::Identity, sum) }
    }

    fn apply(&mut self, map: Map, argument: Merged) -> Merged {
        let derived = Derived { map, argument };
        let index = *self.known.entry(format!("{derived:?}")).or_insert(self.derived.len());
        if index == self.derived.len() {
            self.derived.push(derived);
        }
        Merged::of(Quantity::Derived(index).at(0))
    }

    /// Adds a guard, unless the same value has one already.
    pub fn require(&mut self, value: &Merged, demand: Demand, text: impl FnOnce() -> String) {
        let region = self.region;
        let is_same =
            |own: &Guard| (own.demand, own.region) == (demand, region) && own.value == *value;
        if !self.guards.iter().any(is_same) {
            self.guards.push(Guard { value: value.clone(), demand, text: text(), region });
        }
    }

    /// A variable's value, given that of each one that is not derived.
    pub fn eval(&self, variable: Variable, plain: &impl Fn(Variable) -> f64) -> f64 {
        let Quantity::Derived(index) = variable.quantity else { return plain(variable) };
        let Derived { map, argument } = &self.derived[index];
        map.apply(argument.eval(&|inner| self.eval(inner.shifted(variable.offset), plain)))
    }

    /// The arguments, and the values that are guarded.
    pub fn sums(&self) -> impl Iterator<Item = &Merged> {
        let arguments = self.derived.iter().map(|derived| &derived.argument);
        arguments.chain(self.guards.iter().map(|guard| &guard.value))
    }
}
