//! The calculus of the functions `ξ^p cos kθ` and `ξ^p sin kθ`, where `θ = πξ`.

use num_rational::BigRational;
use num_traits::Pow;
use slowfold_subgrid::Wave;

use crate::sum::{Sum, whole};
use crate::term::{Symbol, Term};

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

impl Shape {
    /// The product, as shapes with their coefficients.
    pub(crate) fn times(self, other: Self) -> Vec<(Self, BigRational)> {
        let span = (self.span.0.max(other.span.0), self.span.1.min(other.span.1));
        if span.0 >= span.1 {
            return Vec::new();
        }
        let shape = |wave| Self { span, power: self.power + other.power, wave };
        let halves = match (self.wave, other.wave) {
            (Wave::Cos(0), wave) | (wave, Wave::Cos(0)) => return vec![(shape(wave), whole(1))],
            (Wave::Cos(a), Wave::Cos(b)) => [(Wave::Cos(a.abs_diff(b)), 1), (Wave::Cos(a + b), 1)],
            (Wave::Sin(a), Wave::Sin(b)) => [(Wave::Cos(a.abs_diff(b)), 1), (Wave::Cos(a + b), -1)],
            (Wave::Sin(a), Wave::Cos(b)) | (Wave::Cos(b), Wave::Sin(a)) => {
                [(Wave::Sin(a.abs_diff(b)), a.cmp(&b) as i8), (Wave::Sin(a + b), 1)]
            }
        };
        let nonzero = halves.into_iter().filter(|&(_, sign)| sign != 0);
        let half = |sign: i8| BigRational::new_raw(sign.into(), 2.into());
        nonzero.map(|(wave, sign)| (shape(wave), half(sign))).collect()
    }

    /// The derivative in ξ.
    pub(crate) fn slope(self) -> Sum {
        let (wave, rate) = turned(self.wave);
        let turned = Term { shape: Self { wave, ..self }, ..Term::power(Symbol::Pi, 1) };
        let mut slope = Sum::single(turned, whole(rate));
        if let Some(power) = self.power.checked_sub(1) {
            slope.push(Term::shaped(Self { power, ..self }), whole(self.power));
        }
        slope
    }

    /// The value at a point of the span or at one of its ends.
    pub(crate) fn at(self, point: Halves) -> Sum {
        let quarter_turns = match self.wave {
            Wave::Cos(k) => i64::from(k) * i64::from(point),
            Wave::Sin(k) => i64::from(k) * i64::from(point) - 1,
        };
        let cosine = [1, 0, -1, 0][quarter_turns.rem_euclid(4) as usize];
        Sum::from(Pow::pow(whole(point) / whole(2), self.power) * whole(cosine))
    }

    /// The integral over the span.
    pub(crate) fn integral(self) -> Sum {
        let antiderivative = self.antiderivative();
        let mut integral = antiderivative.reshaped(|shape| shape.at(self.span.1));
        let start = antiderivative.reshaped(|shape| shape.at(self.span.0));
        integral.push_product(&Term::default(), &whole(-1), &start);
        integral
    }

    fn antiderivative(self) -> Sum {
        if self.wave == Wave::Cos(0) {
            let power = self.power + 1;
            return Sum::single(Term::shaped(Self { power, ..self }), whole(power).recip());
        }
        // By parts, again and again: a wave is the slope of `−turned wave / (rate·π)`.
        let mut antiderivative = Sum::default();
        let (mut wave, mut weight) = (self.wave, whole(1));
        for (power, step) in (0..=self.power).rev().zip(1..) {
            let rate;
            (wave, rate) = turned(wave);
            weight /= whole(-rate);
            let shape = Self { power, wave, ..self };
            antiderivative.push(Term { shape, ..Term::power(Symbol::Pi, -step) }, weight.clone());
            weight *= -whole(power);
        }
        antiderivative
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
    use slowfold_series::Ring;

    use super::*;

    fn shapes() -> impl Iterator<Item = Shape> {
        let waves = (0..4).flat_map(|k| [Wave::Cos(k), Wave::Sin(k + 1)]);
        waves.flat_map(|wave| (0..4).map(move |power| Shape { span: ELEMENT, power, wave }))
    }

    #[test]
    fn the_slope_of_an_antiderivative_is_the_shape() {
        for shape in shapes() {
            assert_eq!(shape.antiderivative().reshaped(Shape::slope), Term::shaped(shape).into());
        }
    }

    #[test]
    fn a_product_has_the_product_of_the_values() {
        for (left, right) in shapes().flat_map(|left| shapes().map(move |right| (left, right))) {
            let product = Sum::from(Term::shaped(left)).times(&Term::shaped(right).into());
            for point in -2..=2 {
                let value = product.reshaped(|shape| shape.at(point));
                assert_eq!(value, left.at(point).times(&right.at(point)));
            }
        }
    }

    #[test]
    fn xi_sin_theta_over_the_inner_half_is_two_over_pi_squared() {
        let shape = Shape { span: (-1, 1), power: 1, wave: Wave::Sin(1) };
        assert_eq!(shape.integral(), Sum::single(Term::power(Symbol::Pi, -2), whole(2)));
    }
}
