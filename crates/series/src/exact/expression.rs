//! An exact value as a tree, in the shape in which a paper would write it.

use std::f64::consts::PI;
use std::sync::Arc;

use super::value::{Exact, Function, Generator};
use crate::rational::{Integer, Rational, ratio, to_f64};

/// A longer numerator is not worth a search for factors.
const MOST_FACTORED_TERMS: usize = 200;

/// A formula. Sums and products have two parts or more.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expression {
    /// A rational.
    Number(Rational),
    /// π.
    Pi,
    /// `i`.
    Imaginary,
    /// A constant or a variable.
    Name(Arc<str>),
    /// A sum.
    Sum(Vec<Expression>),
    /// A product. Only the first factor can be a number, and it holds the sign. A denominator is
    /// a power with a negative exponent.
    Product(Vec<Expression>),
    /// A base and an exponent. A root has a fraction for its exponent.
    Power(Box<Expression>, Box<Expression>),
    /// A function's value.
    Call(Function, Box<Expression>),
    /// What is not [defined](Exact::is_defined).
    Undefined,
}

impl Expression {
    fn raised(self, exponent: Self) -> Self {
        match exponent {
            Self::Number(one) if one.is_one() => self,
            _ => Self::Power(self.into(), exponent.into()),
        }
    }

    /// The number in front, which may be one, and the other factors.
    pub fn split_number(&self) -> (Rational, &[Self]) {
        match self {
            Self::Number(number) => (number.clone(), &[]),
            Self::Product(factors) => match factors.split_first() {
                Some((Self::Number(number), rest)) => (number.clone(), rest),
                _ => (Rational::ONE, factors),
            },
            other => (Rational::ONE, std::slice::from_ref(other)),
        }
    }

    /// Whether this is written with a minus sign in front.
    pub fn is_negative(&self) -> bool {
        self.split_number().0 < Rational::ZERO
    }

    /// One over this, if this is a power with a negative number for its exponent.
    pub fn as_divisor(&self) -> Option<Self> {
        let Self::Power(base, exponent) = self else { return None };
        match &**exponent {
            Self::Number(number) if exponent.is_negative() => {
                Some((**base).clone().raised(Self::Number(-number)))
            }
            _ => None,
        }
    }

    /// The value in floating point, which is NaN if it is not real.
    pub fn eval(&self, value_of: &dyn Fn(&str) -> f64) -> f64 {
        match self {
            Self::Number(number) => to_f64(number),
            Self::Pi => PI,
            Self::Imaginary | Self::Undefined => f64::NAN,
            Self::Name(name) => value_of(name),
            Self::Sum(terms) => terms.iter().map(|term| term.eval(value_of)).sum(),
            Self::Product(factors) => factors.iter().map(|factor| factor.eval(value_of)).product(),
            Self::Power(base, exponent) => base.eval(value_of).powf(exponent.eval(value_of)),
            Self::Call(function, argument) => function.eval(argument.eval(value_of)),
        }
    }

    /// The exact value. A denominator keeps the factors that it is written with.
    pub fn to_exact(&self) -> Exact {
        match self {
            Self::Number(number) => number.clone().into(),
            Self::Pi => Exact::pi(),
            Self::Imaginary => Exact::imaginary(),
            Self::Undefined => Exact::UNDEFINED,
            Self::Name(name) => Exact::name(name),
            Self::Sum(terms) => terms.iter().map(Self::to_exact).sum(),
            Self::Product(factors) => factors.iter().map(Self::to_exact).product(),
            Self::Power(base, exponent) => base.exact_power(&exponent.to_exact()),
            Self::Call(function, argument) => argument.to_exact().call(*function),
        }
    }

    fn exact_power(&self, exponent: &Exact) -> Exact {
        match self {
            _ if !exponent.as_rational().is_some_and(Rational::is_int) => {
                self.to_exact().power(exponent)
            }
            Self::Product(factors) => {
                factors.iter().map(|factor| factor.exact_power(exponent)).product()
            }
            Self::Power(base, inner) => base.exact_power(&(inner.to_exact() * exponent)),
            _ => self.to_exact().power(exponent),
        }
    }
}

impl Exact {
    /// This value as a product of factors, with like roots and exponentials merged.
    pub fn expression(&self) -> Expression {
        if !self.is_defined() {
            return Expression::Undefined;
        }
        let mut powers: Vec<(Self, Self)> = Vec::new();
        let (mut radicand, mut exponential) = (Integer::ONE, Self::ZERO);
        for (factor, count) in self.factored(MOST_FACTORED_TERMS) {
            let (mut base, mut exponent) = match factor.as_generator() {
                Some(root @ Generator::Root(base, degree)) if !root.is_imaginary() => {
                    ((**base).clone(), Self::ratio(count.into(), (*degree).into()))
                }
                _ => (factor, i64::from(count).into()),
            };
            if let Some(Generator::Call(Function::Exp, argument)) = base.clone().as_generator() {
                exponent = exponent * &**argument;
                let Some((logarithm, inner)) = logarithm_in(argument) else {
                    exponential += &exponent;
                    continue;
                };
                (base, exponent) = (inner, exponent / logarithm);
            }
            match (base.as_rational(), powers.iter().position(|power| power.0 == base)) {
                (Some(whole), _) if exponent.as_rational() == Some(&ratio(1, 2)) => {
                    radicand *= whole.numerator()
                }
                (_, Some(index)) => powers[index].1 += &exponent,
                _ => powers.push((base, exponent)),
            }
        }
        if !radicand.is_one() {
            powers.insert(0, (Rational::from(radicand).into(), Self::ratio(1, 2)));
        }
        let content = self.content();
        let mut factors =
            Vec::from_iter((!content.is_one()).then_some(Expression::Number(content)));
        factors.extend(
            powers.iter().map(|(base, exponent)| base.as_base().raised(exponent.multiplied_out())),
        );
        if !exponential.is_zero() {
            factors.push(Expression::Call(Function::Exp, exponential.multiplied_out().into()));
        }
        match factors.len() {
            0 => Expression::Number(Rational::ONE),
            1 => factors.remove(0),
            _ => Expression::Product(factors),
        }
    }

    fn as_base(&self) -> Expression {
        match self.as_generator() {
            Some(Generator::Pi) => Expression::Pi,
            Some(Generator::Name(name)) => Expression::Name(name.clone()),
            Some(Generator::Call(function, argument)) => {
                Expression::Call(*function, argument.multiplied_out().into())
            }
            Some(root) if root.is_imaginary() => Expression::Imaginary,
            _ => self.multiplied_out(),
        }
    }

    /// This value as a sum, lowest degree first but for a positive term to lead. A quotient by a
    /// polynomial stays a product.
    pub fn multiplied_out(&self) -> Expression {
        let is_sum = self.quotient().is_some_and(|own| own.divisors.is_empty()) && self.size() > 1;
        if !is_sum {
            return self.expression();
        }
        let mut summands = self.summands();
        summands
            .sort_by_cached_key(|own| own.factored(1).iter().map(|factor| factor.1).sum::<i32>());
        let mut terms: Vec<Expression> = summands.iter().map(Self::expression).collect();
        let first = terms.iter().position(|term| !term.is_negative()).unwrap_or(0);
        terms[..=first].rotate_right(1);
        Expression::Sum(terms)
    }
}

/// The logarithm that is a factor of an exponent, and its argument.
fn logarithm_in(exponent: &Exact) -> Option<(Exact, Exact)> {
    exponent.factored(1).into_iter().find_map(|(factor, count)| match factor.as_generator()? {
        Generator::Call(Function::Log, inner) if count == 1 => {
            Some((factor.clone(), (**inner).clone()))
        }
        _ => None,
    })
}
