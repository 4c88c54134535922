//! Exact coefficients, truncation orders and truncated multivariate series.
//!
//! An [`Order`] says which powers of the named small parameters are kept, and a [`Series`] is the
//! ring that it truncates. Evaluating an [`Exact`] in that ring gives its Taylor series.
//!
//! ```
//! use slowfold_series::{Budget, Exact, Order, Taylor};
//!
//! let order: Order = "e^3".parse()?;
//! let series = Taylor::new(&order, &Budget::unlimited()).expand(&"1/(a + e)".parse()?)?;
//! assert_eq!(series.get(&order.degree([("e", 2)])), Some(&Exact::name("a").pow(-3)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod budget;
mod decimal;
mod double;
mod exact;
mod matrix;
mod monomial;
mod order;
mod order_text;
mod pi;
mod quotient;
mod rational;
mod ring;
mod taylor;
mod tensor;
mod univariate;

pub use budget::{Budget, Limits, Listener, Step, Stopped};
pub use decimal::Decimal;
pub use exact::{
    Exact, Expanded, Expression, Fraction, Function, Generator, NotAnExpression, PiParts, Total,
};
pub use matrix::{Matrix, Resolvent, Vector};
pub use monomial::Monomial;
pub use order::{AMPLITUDE, Degree, Order};
pub use order_text::OrderError;
pub use pi::settle;
pub use rational::{
    Integer, Natural, Rational, from_big_rational, power, ratio, to_big_rational, to_f64,
};
pub use ring::{Ring, Series};
pub use taylor::{Taylor, TaylorError};
pub use tensor::{Image, Key, Label, Line, LineId, Product, Tensor};
pub use univariate::Univariate;
