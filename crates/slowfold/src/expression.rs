//! Exact formulas, as trees.

use std::fmt;

use num_rational::BigRational;
use slowfold_series::{self as inner, Exact, to_big_rational};

/// An exact real formula. Its `Display` is plain text, such as `-3*a/(a + b)^2`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Expression {
    /// A rational.
    Number(BigRational),
    /// π.
    Pi,
    /// A constant, a slow variable, or the time `t`.
    Name(String),
    /// A sum.
    Sum(Vec<Expression>),
    /// A product. A divisor is a factor with a negative exponent.
    Product(Vec<Expression>),
    /// A base and an exponent. A root has a fraction for its exponent.
    Power(Box<Expression>, Box<Expression>),
    /// A function such as `exp`, `log`, `sin`, `cos` or `tanh`, and its argument.
    Call(&'static str, Box<Expression>),
}

impl Expression {
    pub(crate) fn of(exact: &Exact) -> Self {
        Self::of_tree(&exact.expression())
    }

    fn of_tree(tree: &inner::Expression) -> Self {
        use inner::Expression as Tree;
        let all = |parts: &[Tree]| parts.iter().map(Self::of_tree).collect();
        let boxed = |part: &Tree| Box::new(Self::of_tree(part));
        let number = |above: i32, below: i32| {
            Box::new(Self::Number(BigRational::new(above.into(), below.into())))
        };
        match tree {
            Tree::Number(number) => Self::Number(to_big_rational(number)),
            Tree::Pi => Self::Pi,
            Tree::Name(name) => Self::Name(name.to_string()),
            Tree::Sum(terms) => Self::Sum(all(terms)),
            Tree::Product(factors) => Self::Product(all(factors)),
            Tree::Power(base, exponent) => Self::Power(boxed(base), boxed(exponent)),
            Tree::Call(function, argument) => Self::Call(function.name(), boxed(argument)),
            Tree::Imaginary => Self::Power(number(-1, 1), number(1, 2)),
            Tree::Undefined => Self::Power(number(0, 1), number(-1, 1)),
        }
    }

    fn tree(&self) -> Option<inner::Expression> {
        use inner::Expression as Tree;
        let all = |parts: &[Self]| parts.iter().map(Self::tree).collect::<Option<_>>();
        Some(match self {
            Self::Number(number) => Tree::Number(inner::from_big_rational(number)),
            Self::Pi => Tree::Pi,
            Self::Name(name) => Tree::Name(name.as_str().into()),
            Self::Sum(terms) => Tree::Sum(all(terms)?),
            Self::Product(factors) => Tree::Product(all(factors)?),
            Self::Power(base, exponent) => {
                Tree::Power(base.tree()?.into(), exponent.tree()?.into())
            }
            Self::Call(name, argument) => {
                use inner::Function::{Cos, Exp, Log, Sin, Tanh};
                let function =
                    [Exp, Log, Sin, Cos, Tanh].into_iter().find(|own| own.name() == *name)?;
                Tree::Call(function, argument.tree()?.into())
            }
        })
    }

    /// The value in floating point, given that of each name. It is NaN if it is not real.
    pub fn eval(&self, value_of: impl Fn(&str) -> f64) -> f64 {
        self.tree().map_or(f64::NAN, |tree| tree.eval(&value_of))
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tree().unwrap_or(inner::Expression::Undefined).fmt(f)
    }
}

/// What a derivation took to be true of the constants, and of the slow variables of a model that
/// holds along a manifold of equilibria.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Assumption {
    /// This is above zero.
    Positive(Expression),
    /// This is not zero.
    NonZero(Expression),
    /// Every root of the polynomial with these coefficients, lowest first, has a negative real part.
    Decays(Vec<Expression>),
}

impl Assumption {
    pub(crate) fn of(assumption: &slowfold_model::Assumption) -> Self {
        use slowfold_model::Assumption::{Decays, NonZero, Positive};
        match assumption {
            Positive(value) => Self::Positive(Expression::of(value)),
            NonZero(value) => Self::NonZero(Expression::of(value)),
            Decays(polynomial) => {
                Self::Decays(polynomial.coefficients().iter().map(Expression::of).collect())
            }
        }
    }
}
