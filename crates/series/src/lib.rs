//! Exact coefficients, truncation orders and truncated multivariate series.
//!
//! An [`Order`] says which powers of the named small parameters are kept, and a [`Series`] is the
//! ring that it truncates.
//!
//! ```
//! use slowfold_series::{Order, Rational, Series};
//!
//! let order: Order = "alpha^2+gamma^2".parse()?;
//! let one = Series::term(&order, order.degree([]), Rational::ONE);
//! let alpha = Series::term(&order, order.degree([("alpha", 1)]), Rational::ONE);
//! let sum = one.plus(&alpha);
//! assert_eq!(sum.times(&sum), sum.plus(&alpha));
//! # Ok::<(), slowfold_series::OrderError>(())
//! ```

mod decimal;
mod exact;
mod monomial;
mod order;
mod order_text;
mod pi;
mod rational;
mod ring;
mod tensor;

pub use decimal::Decimal;
pub use exact::Exact;
pub use monomial::Monomial;
pub use order::{Degree, Order};
pub use order_text::OrderError;
pub use pi::settle;
pub use rational::{
    Integer, Natural, Rational, from_big_rational, power, ratio, to_big_rational, to_f64,
};
pub use ring::{Ring, Series};
pub use tensor::{Image, Key, Label, Line, Product, Stopped, Tensor, Watch};
