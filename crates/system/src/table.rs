//! Sums with the parameters multiplied out, ready to be evaluated many times.

use std::ops::Range;

use indexmap::IndexMap;
use slowfold_series::{Exact, Expression, Function};

use crate::addend::{Addend, Reading};
use crate::symbols::{Symbol, Symbols};

/// A function of time and of the slow variables.
#[derive(Clone, Debug)]
enum Formula {
    Number(f64),
    State(usize),
    Time,
    Sum(Vec<Formula>),
    Product(Vec<Formula>),
    Power(Box<[Formula; 2]>),
    Call(Function, Box<Formula>),
}

impl Formula {
    fn new(expression: &Expression, symbols: &Symbols<'_>, values: &[f64]) -> Self {
        let inner = |own: &Expression| Self::new(own, symbols, values);
        let formula = match expression {
            Expression::Name(name) => match symbols.find(name) {
                Some(Symbol::Parameter(index)) => Self::Number(values[index]),
                Some(Symbol::State(index)) => Self::State(index),
                Some(Symbol::Time) => Self::Time,
                None => Self::Number(f64::NAN),
            },
            Expression::Sum(terms) => Self::Sum(terms.iter().map(inner).collect()),
            Expression::Product(factors) => Self::Product(factors.iter().map(inner).collect()),
            Expression::Power(base, exponent) => Self::Power([inner(base), inner(exponent)].into()),
            Expression::Call(function, argument) => Self::Call(*function, inner(argument).into()),
            number => Self::Number(number.eval(&|_| f64::NAN)),
        };
        let parts = match &formula {
            Self::Sum(parts) | Self::Product(parts) => &parts[..],
            Self::Power(parts) => &parts[..],
            Self::Call(_, argument) => std::slice::from_ref(&**argument),
            _ => return formula,
        };
        let is_fixed = parts.iter().all(|part| matches!(part, Self::Number(_)));
        if is_fixed { Self::Number(formula.eval(0.0, &[])) } else { formula }
    }

    fn eval(&self, time: f64, state: &[f64]) -> f64 {
        match self {
            Self::Number(number) => *number,
            Self::State(index) => state[*index],
            Self::Time => time,
            Self::Sum(terms) => terms.iter().map(|own| own.eval(time, state)).sum(),
            Self::Product(factors) => factors.iter().map(|own| own.eval(time, state)).product(),
            Self::Power(parts) => parts[0].eval(time, state).powf(parts[1].eval(time, state)),
            Self::Call(function, argument) => function.eval(argument.eval(time, state)),
        }
    }
}

/// One sum, in a run of elements.
#[derive(Clone, Debug)]
struct Line<K> {
    key: K,
    run: Range<usize>,
    /// Each addend's weight, the index of its function, and its readings.
    addends: Vec<(f64, Option<usize>, Vec<Reading>)>,
}

/// Some sums, each with a key that says where its values go.
#[derive(Clone, Debug)]
pub(crate) struct Table<K> {
    elements: usize,
    functions: IndexMap<Exact, Formula>,
    lines: Vec<Line<K>>,
}

impl<K> Table<K> {
    pub fn new<S: AsRef<[Addend]>>(
        sums: impl IntoIterator<Item = (K, Range<usize>, S)>,
        symbols: &Symbols<'_>,
        values: &[f64],
        elements: usize,
    ) -> Self {
        let mut functions = IndexMap::new();
        let mut index = |function: &Exact| {
            let entry = functions.entry(function.clone());
            let index = entry.index();
            entry.or_insert_with(|| Formula::new(&function.expression(), symbols, values));
            index
        };
        let lines = sums.into_iter().map(|(key, run, sum)| {
            let addend = |own: &Addend| {
                (own.weight(values), own.function.as_ref().map(&mut index), own.readings.clone())
            };
            Line { key, run, addends: sum.as_ref().iter().map(addend).collect() }
        });
        Self { elements, lines: lines.collect(), functions }
    }

    /// Hands over the key, the element and the value of each sum in each element of its run.
    pub fn evaluate(&self, time: f64, state: &[f64], mut take: impl FnMut(&K, usize, f64)) {
        let functions: Vec<f64> =
            self.functions.values().map(|own| own.eval(time, state)).collect();
        for Line { key, run, addends } in &self.lines {
            for element in run.clone() {
                let read = |product: f64, reading: &Reading| {
                    let at = reading.state * self.elements
                        + wrap(element, reading.offset, self.elements);
                    product * state[at].powi(reading.power as i32)
                };
                let sum = addends.iter().fold(0.0, |sum, (weight, function, readings)| {
                    let front = weight * function.map_or(1.0, |index| functions[index]);
                    sum + readings.iter().fold(front, read)
                });
                take(key, element, sum);
            }
        }
    }
}

impl Table<usize> {
    /// The values of so many rows, each in every element. A sum's key is its row.
    pub fn rows(&self, count: usize, time: f64, state: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; count * self.elements];
        self.evaluate(time, state, |row, j, value| values[row * self.elements + j] = value);
        values
    }
}

/// The element `offset` along from `element`, round a grid.
pub(crate) fn wrap(element: usize, offset: i32, elements: usize) -> usize {
    (element as i64 + i64::from(offset)).rem_euclid(elements as i64) as usize
}
