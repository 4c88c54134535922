//! The calculus of the functions `ξ^p cos kθ` and `ξ^p sin kθ`, where `θ = πξ`.

use std::collections::BTreeMap;

use slowfold_problem::Wave;
use slowfold_series::{Integer, Rational, power};

/// A point of an element, as the whole number `2ξ`.
pub(crate) type Halves = i8;

/// An interval, by its ends.
pub(crate) type Span = (Halves, Halves);

/// `−1 < ξ < 1`.
pub(crate) const ELEMENT: Span = (-2, 2);

/// `ξ^power · wave` on a span, and zero outside it. The default is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Piece {
    pub(crate) span: Span,
    pub(crate) power: u32,
    pub(crate) wave: Wave,
}

impl Default for Piece {
    fn default() -> Self {
        Self { span: ELEMENT, power: 0, wave: Wave::Cos(0) }
    }
}

pub(crate) fn whole(number: impl Into<Integer>) -> Rational {
    number.into().into()
}

/// A sum of pieces, each with a power of π and a rational that is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Curve(BTreeMap<(Piece, i64), Rational>);

impl FromIterator<(Piece, i64, Rational)> for Curve {
    fn from_iter<I: IntoIterator<Item = (Piece, i64, Rational)>>(parts: I) -> Self {
        let mut sums: BTreeMap<_, Rational> = BTreeMap::new();
        for (piece, pi, number) in parts {
            *sums.entry((piece, pi)).or_default() += number;
        }
        sums.retain(|_, number| !number.is_zero());
        Self(sums)
    }
}

impl From<Piece> for Curve {
    fn from(piece: Piece) -> Self {
        Self::from_iter([(piece, 0, whole(1))])
    }
}

impl Curve {
    pub(crate) fn parts(self) -> impl Iterator<Item = (Piece, i64, Rational)> {
        self.0.into_iter().map(|((piece, pi), number)| (piece, pi, number))
    }

    /// Applies a linear operator, given its value on each piece.
    pub(crate) fn mapped(&self, image: impl Fn(Piece) -> Self) -> Self {
        let scaled = self.0.iter().flat_map(|(&(piece, pi), number)| {
            image(piece).parts().map(move |part| (part.0, part.1 + pi, part.2 * number))
        });
        scaled.collect()
    }

    pub(crate) fn times(&self, factor: Piece) -> Self {
        let part = |(piece, halves)| (piece, 0, whole(halves) / whole(2));
        self.mapped(|piece| piece.times(factor).map(part).collect())
    }
}

impl Piece {
    /// The product, as pieces with twice their coefficients.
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

    /// Whether the function is the same at `ξ` and `−ξ`, if its span allows.
    pub(crate) fn is_even(self) -> bool {
        matches!(self.wave, Wave::Cos(_)) == self.power.is_multiple_of(2)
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
        let value = power(&(whole(point) / whole(2)), self.power as i32) * whole(cosine);
        Curve::from_iter([(Self::default(), 0, value)])
    }

    /// The integral over the span.
    pub(crate) fn integral(self) -> Curve {
        let antiderivative = self.antiderivative();
        let at = |point| antiderivative.mapped(|piece| piece.at(point)).parts();
        at(self.span.0).map(|(one, pi, number)| (one, pi, -number)).chain(at(self.span.1)).collect()
    }

    fn antiderivative(self) -> Curve {
        if self.wave == Wave::Cos(0) {
            let power = self.power + 1;
            return Curve::from_iter([(Self { power, ..self }, 0, Rational::ONE / whole(power))]);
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

    fn pieces() -> impl Iterator<Item = Piece> {
        let waves = (0..4).flat_map(|k| [Wave::Cos(k), Wave::Sin(k + 1)]);
        waves.flat_map(|wave| (0..4).map(move |power| Piece { span: ELEMENT, power, wave }))
    }

    #[test]
    fn the_slope_of_an_antiderivative_is_the_piece() {
        for piece in pieces() {
            assert_eq!(piece.antiderivative().mapped(Piece::slope), piece.into());
        }
    }

    #[test]
    fn a_product_has_the_product_of_the_values() {
        for (left, right) in pieces().flat_map(|left| pieces().map(move |right| (left, right))) {
            let product = Curve::from(left).times(right);
            for point in -2..=2 {
                let value = product.mapped(|piece| piece.at(point));
                assert_eq!(value, left.at(point).mapped(|_| right.at(point)));
            }
        }
    }

    #[test]
    fn xi_sin_theta_over_the_inner_half_is_two_over_pi_squared() {
        let piece = Piece { span: (-1, 1), power: 1, wave: Wave::Sin(1) };
        assert_eq!(piece.integral(), Curve::from_iter([(Piece::default(), -2, whole(2))]));
    }
}
