//! The calculus of the functions `ξ^p cos kθ` and `ξ^p sin kθ`, where `θ = πξ`.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Zero};
use slowfold_subgrid::Wave;

/// A point of an element, as the whole number `2ξ`.
pub(crate) type Halves = i8;

/// An interval, by its ends.
pub(crate) type Span = (Halves, Halves);

/// `−1 < ξ < 1`.
pub(crate) const ELEMENT: Span = (-2, 2);

/// `ξ^power · wave` on a span, and zero outside it. The default is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Shape {
    pub(crate) span: Span,
    pub(crate) power: u32,
    pub(crate) wave: Wave,
}

impl Default for Shape {
    fn default() -> Self {
        Self { span: ELEMENT, power: 0, wave: Wave::Cos(0) }
    }
}

pub(crate) fn whole(number: impl Into<BigInt>) -> BigRational {
    BigRational::from_integer(number.into())
}

/// A sum of shapes, each with a power of π and a rational that is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Curve(BTreeMap<(Shape, i64), BigRational>);

impl FromIterator<(Shape, i64, BigRational)> for Curve {
    fn from_iter<I: IntoIterator<Item = (Shape, i64, BigRational)>>(parts: I) -> Self {
        let mut sums: BTreeMap<_, BigRational> = BTreeMap::new();
        for (shape, pi, number) in parts {
            *sums.entry((shape, pi)).or_default() += number;
        }
        sums.retain(|_, number| !number.is_zero());
        Self(sums)
    }
}

impl From<Shape> for Curve {
    fn from(shape: Shape) -> Self {
        Self::from_iter([(shape, 0, whole(1))])
    }
}

impl Curve {
    pub(crate) fn parts(self) -> impl Iterator<Item = (Shape, i64, BigRational)> {
        self.0.into_iter().map(|((shape, pi), number)| (shape, pi, number))
    }

    /// Applies a linear operator, given its value on each shape.
    pub(crate) fn mapped(&self, image: impl Fn(Shape) -> Self) -> Self {
        let scaled = self.0.iter().flat_map(|(&(shape, pi), number)| {
            image(shape).parts().map(move |part| (part.0, part.1 + pi, part.2 * number))
        });
        scaled.collect()
    }

    pub(crate) fn times(&self, factor: Shape) -> Self {
        let part = |(shape, halves)| (shape, 0, whole(halves) / whole(2));
        self.mapped(|shape| shape.times(factor).map(part).collect())
    }
}

impl Shape {
    /// The product, as shapes with twice their coefficients.
    pub(crate) fn times(self, other: Self) -> impl Iterator<Item = (Self, i8)> {
        let span = (self.span.0.max(other.span.0), self.span.1.min(other.span.1));
        let halves = match (self.wave, other.wave) {
            (Wave::Cos(0), wave) | (wave, Wave::Cos(0)) => [(wave, 2), (wave, 0)],
            (Wave::Cos(a), Wave::Cos(b)) => [(Wave::Cos(a.abs_diff(b)), 1), (Wave::Cos(a + b), 1)],
            (Wave::Sin(a), Wave::Sin(b)) => [(Wave::Cos(a.abs_diff(b)), 1), (Wave::Cos(a + b), -1)],
            (Wave::Sin(a), Wave::Cos(b)) | (Wave::Cos(b), Wave::Sin(a)) => {
                [(Wave::Sin(a.abs_diff(b)), a.cmp(&b) as i8), (Wave::Sin(a + b), 1)]
            }
        };
        let nonzero = halves.into_iter().filter(move |&(_, share)| share != 0 && span.0 < span.1);
        nonzero
            .map(move |(wave, share)| (Self { span, power: self.power + other.power, wave }, share))
    }

    /// The derivative in ξ.
    pub(crate) fn slope(self) -> Curve {
        let (wave, rate) = turned(self.wave);
        let lowered = Self { power: self.power.saturating_sub(1), ..self };
        Curve::from_iter([(Self { wave, ..self }, 1, whole(rate)), (lowered, 0, whole(self.power))])
    }

    /// The value at a point of the span or at one of its ends.
    pub(crate) fn at(self, point: Halves) -> Curve {
        let quarter_turns = match self.wave {
            Wave::Cos(k) => i64::from(k) * i64::from(point),
            Wave::Sin(k) => i64::from(k) * i64::from(point) - 1,
        };
        let cosine = [1, 0, -1, 0][quarter_turns.rem_euclid(4) as usize];
        let value = Pow::pow(whole(point) / whole(2), self.power) * whole(cosine);
        Curve::from_iter([(Self::default(), 0, value)])
    }

    /// The integral over the span.
    pub(crate) fn integral(self) -> Curve {
        let antiderivative = self.antiderivative();
        let at = |point| antiderivative.mapped(|shape| shape.at(point)).parts();
        at(self.span.0).map(|(one, pi, number)| (one, pi, -number)).chain(at(self.span.1)).collect()
    }

    fn antiderivative(self) -> Curve {
        if self.wave == Wave::Cos(0) {
            let power = self.power + 1;
            return Curve::from_iter([(Self { power, ..self }, 0, whole(power).recip())]);
        }
        // By parts, again and again: a wave is the slope of `−turned wave / (rate·π)`.
        let mut parts = Vec::new();
        let (mut wave, mut weight) = (self.wave, whole(1));
        for (power, step) in (0..=self.power).rev().zip(1..) {
            let rate;
            (wave, rate) = turned(wave);
            weight /= whole(-rate);
            parts.push((Self { power, wave, ..self }, -step, weight.clone()));
            weight *= -whole(power);
        }
        Curve::from_iter(parts)
    }
}

/// The derivative of a wave in θ, as a wave and its coefficient.
fn turned(wave: Wave) -> (Wave, i64) {
    match wave {
        Wave::Cos(k) => (Wave::Sin(k), -i64::from(k)),
        Wave::Sin(k) => (Wave::Cos(k), i64::from(k)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shapes() -> impl Iterator<Item = Shape> {
        let waves = (0..4).flat_map(|k| [Wave::Cos(k), Wave::Sin(k + 1)]);
        waves.flat_map(|wave| (0..4).map(move |power| Shape { span: ELEMENT, power, wave }))
    }

    #[test]
    fn the_slope_of_an_antiderivative_is_the_shape() {
        for shape in shapes() {
            assert_eq!(shape.antiderivative().mapped(Shape::slope), shape.into());
        }
    }

    #[test]
    fn a_product_has_the_product_of_the_values() {
        for (left, right) in shapes().flat_map(|left| shapes().map(move |right| (left, right))) {
            let product = Curve::from(left).times(right);
            for point in -2..=2 {
                let value = product.mapped(|shape| shape.at(point));
                assert_eq!(value, left.at(point).mapped(|_| right.at(point)));
            }
        }
    }

    #[test]
    fn xi_sin_theta_over_the_inner_half_is_two_over_pi_squared() {
        let shape = Shape { span: (-1, 1), power: 1, wave: Wave::Sin(1) };
        assert_eq!(shape.integral(), Curve::from_iter([(Shape::default(), -2, whole(2))]));
    }
}
