//! A model's coefficients at the point, with their derivatives.

use slowfold_problem::TIME;
use slowfold_series::{Exact, Generator};

use crate::algebra::Algebra;
use crate::arithmetic::{Arithmetic, Value};
use crate::error::{Halt, malformed, require};
use crate::formula::Domain;
use crate::jet::{Direction, Jet};
use crate::unknown::{SlowVariable, Unknown};

/// The domain of jets in the slow variables and in time.
pub(crate) struct Coefficients<'a, A> {
    pub(crate) algebra: &'a Algebra<'a, A>,
    /// Whether derivatives are wanted.
    pub(crate) is_moving: bool,
}

impl<A: Arithmetic> Coefficients<'_, A> {
    /// A power of a field of an element.
    pub(crate) fn amplitude(&self, which: SlowVariable, exponent: i64) -> Jet<A::Value> {
        self.moving(&Unknown::Amplitude(which), exponent, Some(Direction::Amplitude(which)))
    }

    /// A power of a slow variable, of time or of a constant.
    pub(crate) fn power(&self, name: &str, exponent: i64) -> Jet<A::Value> {
        let direction = match self.algebra.grading.slow_index(name) {
            Some(index) => Some(Direction::Amplitude(SlowVariable { index, at: 0 })),
            None => (name == TIME).then_some(Direction::Time),
        };
        self.moving(&Unknown::Name(name.into()), exponent, direction)
    }

    fn moving(
        &self,
        unknown: &Unknown,
        exponent: i64,
        direction: Option<Direction>,
    ) -> Jet<A::Value> {
        let arithmetic = self.arithmetic();
        let mut jet = Jet::constant(arithmetic.power(unknown, exponent));
        if let Some(direction) = direction.filter(|_| self.is_moving) {
            let lowered = arithmetic.power(unknown, exponent - 1);
            jet.add_slope(direction, arithmetic.whole(exponent).times(&lowered));
        }
        jet
    }
}

impl<A: Arithmetic> Domain for Coefficients<'_, A> {
    type Arithmetic = A;
    type Element = Jet<A::Value>;

    fn arithmetic(&self) -> &A {
        self.algebra.arithmetic
    }

    fn constant(&self, value: A::Value) -> Self::Element {
        Jet::constant(value)
    }

    fn given(&self, generator: &Generator) -> Result<Option<Self::Element>, Halt> {
        let Generator::Name(name) = generator else { return Ok(None) };
        let is_graded = self.algebra.grading.counts(name);
        require(!is_graded, malformed("a small quantity inside a coefficient"))?;
        Ok(Some(self.power(name, 1)))
    }

    fn add(&self, sum: &mut Self::Element, part: Self::Element) {
        sum.add(part);
    }

    fn times(&self, left: &Self::Element, right: &Self::Element) -> Result<Self::Element, Halt> {
        self.algebra.scalars.meter.spend(left.value.len() * right.value.len())?;
        Ok(left.times(right))
    }

    fn split(&self, jet: &Self::Element) -> Result<(A::Value, Option<Self::Element>), Halt> {
        let moves = jet.slopes.iter().any(|(_, slope)| slope.len() > 0);
        Ok((jet.value.clone(), moves.then(|| Jet { slopes: jet.slopes.clone(), ..Jet::default() })))
    }

    fn centre(&self, generator: &Generator, _: &A::Value) -> Result<A::Value, Halt> {
        self.algebra.scalars.value(&Exact::from(generator.clone()))
    }
}
