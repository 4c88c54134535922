//! What names stand for, and exact values as addends.

use slowfold_problem::TIME;
use slowfold_series::{Exact, Monomial, to_f64};

use crate::addend::{Addend, ParameterPower, Reading};

/// A symbol that needs a value.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// The name as typed.
    pub name: String,
    /// One for the coupling and for small parameters that were put in; none for the others.
    pub default: Option<f64>,
    /// Whether the model takes it to be positive.
    pub positive: bool,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// An index into [`crate::System::parameters`].
    Parameter(usize),
    /// A slow variable of a finite system.
    State(usize),
    /// Time, where there is a forcing.
    Time,
}

/// The names of one system.
pub(crate) struct Symbols<'a> {
    pub parameters: &'a [Parameter],
    /// Empty where there are elements.
    pub slow: Vec<&'a str>,
    pub is_forced: bool,
}

impl Symbols<'_> {
    pub fn find(&self, name: &str) -> Option<Symbol> {
        let parameter = self.parameters.binary_search_by(|own| own.name.as_str().cmp(name));
        (parameter.ok().map(Symbol::Parameter))
            .or_else(|| self.slow.iter().position(|own| *own == name).map(Symbol::State))
            .or((self.is_forced && name == TIME).then_some(Symbol::Time))
    }

    /// A name to the power `halves/2`.
    pub fn power(&self, name: &str, halves: i32) -> Addend {
        let one = Addend::constant(1.0);
        match self.find(name) {
            Some(Symbol::Parameter(parameter)) => {
                Addend { parameters: vec![ParameterPower { parameter, halves }], ..one }
            }
            Some(Symbol::State(state)) if halves > 0 && halves % 2 == 0 => {
                let power = halves.unsigned_abs() / 2;
                Addend { readings: vec![Reading { state, offset: 0, power }], ..one }
            }
            _ => Addend::of_function(Exact::name(name).power(&Exact::ratio(halves.into(), 2))),
        }
    }

    /// An exact value, with its number and its powers of names taken out of its function.
    pub fn lower(&self, exact: &Exact) -> Addend {
        if exact.names().is_empty() {
            return Addend::constant(exact.to_f64());
        }
        let (powers, rest) = exact.split_monomial(|_| true);
        let number = match rest.names().is_empty() {
            true => Addend::constant(rest.to_f64()),
            false => {
                let content = rest.content();
                Addend::of_function(rest / Exact::from(content.clone())).scaled(to_f64(&content))
            }
        };
        powers.iter().fold(number, |product, (name, exponent)| {
            product.times(&self.power(name, 2 * exponent))
        })
    }

    /// A product in which a slow variable cancels against its own reciprocal, so that what is
    /// finite at zero can be evaluated there.
    pub fn product(&self, left: &Addend, right: &Addend) -> Addend {
        let mut product = left.times(right);
        let Some(function) = product.function.take() else { return product };
        let slow = product.readings.extract_if(.., |reading| reading.state < self.slow.len());
        let slow = Monomial::new(slow.map(|own| (self.slow[own.state], own.power as i32)));
        product.times(&self.lower(&(function * Exact::from(&slow))))
    }

    /// The parts of an addend's derivatives, each with the state and offset that it is taken in.
    pub fn derivatives(&self, addend: &Addend) -> Vec<(usize, i32, Addend)> {
        let of_reading = |(index, reading): (usize, &Reading)| {
            let mut derivative = addend.scaled(f64::from(reading.power));
            derivative.readings[index].power -= 1;
            derivative.readings.retain(|reading| reading.power > 0);
            (reading.state, reading.offset, derivative)
        };
        let mut parts: Vec<_> = addend.readings.iter().enumerate().map(of_reading).collect();
        if let Some(function) = &addend.function {
            let rest = Addend { function: None, ..addend.clone() };
            for (state, name) in self.slow.iter().enumerate() {
                let slope = function.derivative(name);
                if !slope.is_zero() {
                    parts.push((state, 0, self.product(&rest, &Addend::of_function(slope))));
                }
            }
        }
        parts
    }
}
