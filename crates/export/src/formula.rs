//! The statements of one function, with a local variable for each part that is no product.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;
use slowfold_series::{Exact, Expression, Rational};
use slowfold_system::{Addend, Symbol, System, SystemError};

use crate::dialect::Dialect;
use crate::expression::{Ratio, TERMS_PER_STATEMENT, sum};
use crate::names::Names;

/// The identifier of each quantity of a system, in one language.
pub(crate) struct Identifiers<'a> {
    pub(crate) dialect: &'a Dialect,
    pub(crate) system: &'a System,
    pub(crate) names: Names,
    /// The parameters, and then time if there is a forcing.
    pub(crate) inputs: Vec<String>,
    /// By state and offset.
    pub(crate) states: BTreeMap<(usize, i32), String>,
}

/// Writes sums, and keeps track of what must be defined before them.
pub(crate) struct Writer<'a> {
    identifiers: &'a Identifiers<'a>,
    /// Just those that are used, so that none draws a warning.
    pub(crate) inputs: BTreeSet<usize>,
    pub(crate) states: BTreeSet<(usize, i32)>,
    /// The code of each local variable, and its name. Each comes after those that it uses.
    pub(crate) locals: IndexMap<String, String>,
    functions: BTreeMap<Exact, Ratio>,
    last_local: usize,
    overflows: bool,
}

fn is_number(expression: &Expression) -> bool {
    match expression {
        Expression::Name(_) => false,
        Expression::Sum(parts) | Expression::Product(parts) => parts.iter().all(is_number),
        Expression::Power(base, exponent) => is_number(base) && is_number(exponent),
        Expression::Call(_, argument) => is_number(argument),
        _ => true,
    }
}

/// Twice an exponent, if that is a whole number.
fn halves(exponent: &Expression) -> Option<i32> {
    let Expression::Number(number) = exponent else { return None };
    let twice = number * Rational::from(2);
    twice.is_int().then(|| twice.numerator().try_into().ok())?
}

impl<'a> Writer<'a> {
    pub(crate) fn new(identifiers: &'a Identifiers<'a>) -> Self {
        Self {
            identifiers,
            inputs: BTreeSet::new(),
            states: BTreeSet::new(),
            locals: IndexMap::new(),
            functions: BTreeMap::new(),
            last_local: 0,
            overflows: false,
        }
    }

    /// The sum of one or more addends with the same parameters, which are taken out in front.
    pub(crate) fn sum(&mut self, addends: &[&Addend]) -> Result<String, SystemError> {
        let dialect = self.identifiers.dialect;
        let front = addends[0].parameters.iter().fold(Ratio::number(1.0), |product, power| {
            let name = self.input(power.parameter);
            product.times(Ratio::power(dialect, name, power.halves, || (dialect.root)(name)))
        });
        let terms: Vec<Ratio> = addends.iter().map(|addend| self.rest(addend)).collect();
        if self.overflows || terms.iter().any(|term| !term.coefficient.is_finite()) {
            return Err(SystemError::Overflow);
        }
        Ok(match &terms[..] {
            [only] => front.times(only.clone()).write(dialect),
            _ if front.is_one() => sum(dialect, &terms, true),
            _ => front.write(dialect) + dialect.times + &sum(dialect, &terms, true),
        })
    }

    fn input(&mut self, index: usize) -> &'a str {
        self.inputs.insert(index);
        &self.identifiers.inputs[index]
    }

    fn state(&mut self, state: usize, offset: i32) -> &'a str {
        self.states.insert((state, offset));
        &self.identifiers.states[&(state, offset)]
    }

    /// An addend without its parameters.
    fn rest(&mut self, addend: &Addend) -> Ratio {
        let mut product = Ratio::number(addend.coefficient);
        if let Some(function) = &addend.function {
            if !self.functions.contains_key(function) {
                let ratio = self.ratio(&function.expression());
                self.functions.insert(function.clone(), ratio);
            }
            product = product.times(self.functions[function].clone());
        }
        addend.readings.iter().fold(product, |product, reading| {
            let (name, halves) =
                (self.state(reading.state, reading.offset), 2 * reading.power as i32);
            product.times(Ratio::power(self.identifiers.dialect, name, halves, String::new))
        })
    }

    fn ratio(&mut self, expression: &Expression) -> Ratio {
        let dialect = self.identifiers.dialect;
        let ratio = match expression {
            _ if is_number(expression) => Ratio::number(expression.eval(&|_| f64::NAN)),
            Expression::Product(factors) => factors
                .iter()
                .fold(Ratio::number(1.0), |product, own| product.times(self.ratio(own))),
            Expression::Power(base, exponent) => {
                let base = self.named(base);
                match halves(exponent) {
                    Some(halves) => Ratio::power(dialect, &base, halves, || {
                        self.local((dialect.call)("sqrt", &base))
                    }),
                    None => {
                        let exponent = self.ratio(exponent).write(dialect);
                        Ratio::of(self.local((dialect.any_power)(&base, &exponent)))
                    }
                }
            }
            _ => Ratio::of(self.named(expression)),
        };
        self.overflows |= !ratio.coefficient.is_finite();
        ratio
    }

    /// An identifier that holds an expression's value.
    fn named(&mut self, expression: &Expression) -> String {
        let Identifiers { dialect, system, .. } = self.identifiers;
        let code = match expression {
            _ if is_number(expression) => self.ratio(expression).write(dialect),
            Expression::Name(name) => {
                return match system.symbol(name) {
                    Symbol::Parameter(index) => self.input(index),
                    Symbol::State(index) => self.state(index, 0),
                    Symbol::Time => self.input(system.parameters.len()),
                }
                .to_owned();
            }
            Expression::Call(function, argument) => {
                (dialect.call)(function.name(), &self.named(argument))
            }
            Expression::Sum(terms) => {
                let mut terms: Vec<Ratio> = terms.iter().map(|term| self.ratio(term)).collect();
                while terms.len() > TERMS_PER_STATEMENT {
                    let part = |chunk| Ratio::of(self.local(sum(dialect, chunk, false)));
                    terms = terms.chunks(TERMS_PER_STATEMENT).map(part).collect();
                }
                sum(dialect, &terms, false)
            }
            _ => self.ratio(expression).write(dialect),
        };
        self.local(code)
    }

    fn local(&mut self, code: String) -> String {
        let (names, last) = (&self.identifiers.names, &mut self.last_local);
        let fresh = || loop {
            *last += 1;
            if !names.is_taken(&format!("f{last}")) {
                break format!("f{last}");
            }
        };
        self.locals.entry(code).or_insert_with(fresh).clone()
    }
}
