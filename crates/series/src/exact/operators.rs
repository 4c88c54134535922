//! The arithmetic operators, on values and on references alike.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use super::value::{Exact, Total};
use crate::monomial::Monomial;
use crate::rational::{Rational, ratio};

fn plus(a: &Exact, b: &Exact) -> Exact {
    match (a.as_rational(), b.as_rational()) {
        _ if a.is_zero() => b.clone(),
        _ if b.is_zero() => a.clone(),
        (Some(a), Some(b)) => (a + b).into(),
        _ => {
            let mut total = Total::default();
            total.add(a);
            total.add(b);
            total.finish()
        }
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $operation:expr) => {
        operator!($trait, $method, $operation, Exact, Exact);
        operator!($trait, $method, $operation, Exact, &Exact);
        operator!($trait, $method, $operation, &Exact, Exact);
        operator!($trait, $method, $operation, &Exact, &Exact);
    };
    ($trait:ident, $method:ident, $operation:expr, $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = Exact;

            fn $method(self, other: $right) -> Exact {
                let operation: fn(&Exact, &Exact) -> Exact = $operation;
                operation(&self, &other)
            }
        }
    };
}

operator!(Add, add, plus);
operator!(Sub, sub, |a, b| plus(a, &b.neg()));
operator!(Mul, mul, Exact::times);
operator!(Div, div, |a, b| a.times(&b.inverse()));

impl AddAssign<&Exact> for Exact {
    fn add_assign(&mut self, other: &Exact) {
        *self = plus(self, other);
    }
}

impl Neg for &Exact {
    type Output = Exact;

    fn neg(self) -> Exact {
        self.as_rational()
            .map_or_else(|| self.scaled(&Rational::NEG_ONE, 0), |own| own.neg().into())
    }
}

impl Neg for Exact {
    type Output = Exact;

    fn neg(self) -> Exact {
        -&self
    }
}

impl Sum for Exact {
    fn sum<I: Iterator<Item = Self>>(values: I) -> Self {
        let mut total = Total::default();
        values.for_each(|value| total.add(&value));
        total.finish()
    }
}

impl Product for Exact {
    fn product<I: Iterator<Item = Self>>(values: I) -> Self {
        values.reduce(|product, value| product * value).unwrap_or(Self::ONE)
    }
}

impl From<i64> for Exact {
    fn from(whole: i64) -> Self {
        Rational::from(whole).into()
    }
}

impl From<&Monomial> for Exact {
    fn from(monomial: &Monomial) -> Self {
        monomial.iter().map(|(name, exponent)| Self::name(name).pow(exponent)).product()
    }
}

impl Exact {
    /// The fraction `above/below`. Panics if `below` is zero.
    pub fn ratio(above: i64, below: i64) -> Self {
        ratio(above, below).into()
    }

    /// The real part, where every name is real.
    pub fn real_part(&self) -> Self {
        (self + self.conjugate()) * Self::ratio(1, 2)
    }

    /// The imaginary part, where every name is real.
    pub fn imaginary_part(&self) -> Self {
        (self.conjugate() - self) * Self::imaginary() * Self::ratio(1, 2)
    }
}
