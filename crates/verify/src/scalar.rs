//! The value of an exact constant.

use slowfold_series::{Exact, Function, Generator, Rational, ratio};

use crate::arithmetic::{Arithmetic, Value};
use crate::error::{Halt, unsupported};
use crate::formula::{Domain, Evaluator};
use crate::meter::Meter;
use crate::unknown::Unknown;

/// The domain of plain values.
pub(crate) struct Scalars<'a, A> {
    pub(crate) arithmetic: &'a A,
    pub(crate) meter: &'a Meter<'a>,
    /// Each angle is this many times an unknown one, so that its multiples obey their identities.
    pub(crate) parts_of_an_angle: u64,
}

impl<A> Clone for Scalars<'_, A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A> Copy for Scalars<'_, A> {}

impl<A: Arithmetic> Scalars<'_, A> {
    /// Names count as positive, so that `√(ab)` has the sign of `√a √b`.
    pub(crate) fn value(&self, exact: &Exact) -> Result<A::Value, Halt> {
        Evaluator::new(self).evaluate(&exact.replace(&|_| None, &|_| true))
    }

    /// `exp(i·angle)`.
    pub(crate) fn turn(&self, angle: &Exact) -> Result<A::Value, Halt> {
        let (arithmetic, summands) = (self.arithmetic, angle.summands());
        if summands.len() != 1 {
            // Each summand is simplified apart, since it may be a known part of a turn.
            return summands.iter().try_fold(arithmetic.whole(1), |product, part| {
                let sine = self.value(&part.sin())?.times(&arithmetic.imaginary()?);
                Ok(product.times(&self.value(&part.cos())?.plus(&sine)))
            });
        }
        let count = angle.content() * Rational::from(self.parts_of_an_angle);
        let long = || unsupported("an angle with too many digits");
        if !count.is_int() {
            return Err(Halt::FinerAngles(count.denominator().try_into().map_err(|_| long())?));
        }
        let whole = i32::try_from(count.numerator()).map_err(|_| long())?;
        Ok(arithmetic.power(&Unknown::Turn(angle / Exact::from(count)), whole.into()))
    }

    /// The multiple of `exp(i·angle)` in a sine or a cosine. That of `exp(−i·angle)` is its conjugate.
    pub(crate) fn halves(&self, function: Function) -> Result<[A::Value; 2], Halt> {
        let half = self.arithmetic.number(&ratio(1, 2));
        if function == Function::Cos {
            return Ok([half.clone(), half]);
        }
        let half = half.times(&self.arithmetic.imaginary()?);
        Ok([half.negated(), half])
    }
}

impl<A: Arithmetic> Domain for &Scalars<'_, A> {
    type Arithmetic = A;
    type Element = A::Value;

    fn arithmetic(&self) -> &A {
        self.arithmetic
    }

    fn constant(&self, value: A::Value) -> A::Value {
        value
    }

    fn given(&self, _: &Generator) -> Result<Option<A::Value>, Halt> {
        Ok(None)
    }

    fn add(&self, sum: &mut A::Value, part: A::Value) {
        sum.add(&part);
    }

    fn times(&self, left: &A::Value, right: &A::Value) -> Result<A::Value, Halt> {
        self.meter.spend(left.len() * right.len())?;
        Ok(left.times(right))
    }

    fn split(&self, value: &A::Value) -> Result<(A::Value, Option<A::Value>), Halt> {
        Ok((value.clone(), None))
    }

    fn centre(&self, generator: &Generator, argument: &A::Value) -> Result<A::Value, Halt> {
        match generator {
            Generator::Root(radicand, degree) => self.arithmetic.root(radicand, argument, *degree),
            Generator::Call(function @ (Function::Cos | Function::Sin), angle) => {
                let (turn, [forward, backward]) = (self.turn(angle)?, self.halves(*function)?);
                Ok(forward.times(&turn).plus(&backward.times(&self.turn(&-&**angle)?)))
            }
            _ => Ok(self.arithmetic.power(&Unknown::Function(generator.clone()), 1)),
        }
    }
}
