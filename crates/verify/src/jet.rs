//! A value together with its first derivatives.

use crate::arithmetic::Value;
use crate::unknown::SlowVariable;

/// What a derivative is taken with respect to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Direction {
    /// Time, with the amplitudes held still.
    Time,
    Amplitude(SlowVariable),
}

/// A value, and those of its derivatives that are not zero. The default is zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Jet<V> {
    pub(crate) value: V,
    pub(crate) slopes: Vec<(Direction, V)>,
}

impl<V: Value> Jet<V> {
    pub(crate) fn constant(value: V) -> Self {
        Self { value, slopes: Vec::new() }
    }

    pub(crate) fn add_slope(&mut self, direction: Direction, slope: V) {
        match self.slopes.iter_mut().find(|(own, _)| *own == direction) {
            Some((_, sum)) => sum.add(&slope),
            None => self.slopes.push((direction, slope)),
        }
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.value.add(&other.value);
        other.slopes.into_iter().for_each(|(direction, slope)| self.add_slope(direction, slope));
    }

    /// Adds `left · right`, by the product rule.
    pub(crate) fn add_product(&mut self, left: &Self, right: &Self) {
        self.value.add(&left.value.times(&right.value));
        for (moving, still) in [(left, right), (right, left)] {
            for (direction, slope) in &moving.slopes {
                self.add_slope(*direction, slope.times(&still.value));
            }
        }
    }

    /// The jet of `1/self`, given its value.
    pub(crate) fn inverse(&self, value: V) -> Self {
        let factor = value.times(&value).negated();
        let slopes =
            self.slopes.iter().map(|(direction, slope)| (*direction, slope.times(&factor)));
        Self { value, slopes: slopes.collect() }
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        product.add_product(self, other);
        product
    }
}
