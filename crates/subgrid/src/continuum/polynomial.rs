//! The polynomial fields of a continuum element: those that meet the coupling conditions, and
//! those that answer a noise-free residual.

use slowfold_model::Shape;
use slowfold_noise::{Offset, Place};
use slowfold_problem::{Condition, Field, Probe, SPACING, Side};
use slowfold_series::{Exact, Rational, ratio};

use crate::function::{Function, apply, collect, placed};
use crate::subgrid::{Coupling, Link, inward};

/// The part of `−1 ≤ ξ ≤ 1` that a field lives on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Extent {
    Whole,
    /// The half that lies in the domain, at an end where the slope is given.
    Free(Side),
    /// The same half, where the value is given.
    Held(Side),
}

/// One field's `L = −ratio · (−∂²/∂θ²)^power`.
#[derive(Clone)]
pub(super) struct Operator {
    pub(super) field: Field,
    pub(super) power: u16,
    pub(super) ratio: Exact,
}

fn xi(power: u32) -> Shape {
    Shape { power, ..Shape::ONE }
}

/// `d/dξ` of a function, so many times.
pub(super) fn differentiated(function: Function, count: u16) -> Function {
    let once = |shape: Shape| {
        Vec::from_iter(
            shape.derivative().map(|(shape, pi, whole)| (shape, Exact::new(whole.into(), pi))),
        )
    };
    (0..count).fold(function, |function, _| apply(&function, once))
}

impl Extent {
    /// The `w` and `g` of `w_θθ − g + ξ^p = 0`. The field is zero at the centre and at the far
    /// ends. On a free half it is also level at the centre, and on a held half `g` is zero.
    fn second_order(self, shape: Shape) -> (Function, Rational) {
        let p = shape.power;
        assert_eq!(shape.of(Field(0)), xi(p), "a noise-free residual is a polynomial");
        let (lower, far) = match self {
            Self::Whole => (2 - p % 2, 1),
            Self::Free(side) => (2, inward(side)),
            Self::Held(side) => (1, inward(side)),
        };
        // The lower power brings the field back to zero at `ξ = far`.
        let size = ratio(1, (i64::from(p) + 1) * (i64::from(p) + 2));
        let balance = &size * Rational::from(far.pow((p + lower) % 2));
        let evolution = &balance * Rational::from(lower * (lower - 1));
        (
            collect([(xi(p + 2), Exact::new(-size, 2)), (xi(lower), Exact::new(balance, 2))]),
            evolution,
        )
    }

    pub(super) fn steady_evolution(self, shape: Shape) -> Exact {
        self.second_order(shape).1.into()
    }
}

impl Operator {
    /// The second-order solve, once for each power of `∂²/∂θ²`.
    pub(super) fn steady_field(&self, extent: Extent, shape: Shape) -> Function {
        let solve = |function: Function, _| apply(&function, |shape| extent.second_order(shape).0);
        (0..self.power).fold(vec![(shape, self.ratio.inverse())], solve)
    }

    /// A link whose shape has these coefficients of ξ, ξ², ….
    fn link(&self, from: i16, coefficients: impl IntoIterator<Item = Exact>) -> Link {
        let shape = collect((1..).map(|power| xi(power).of(self.field)).zip(coefficients));
        let sign = if self.power % 2 == 1 { Rational::ONE } else { Rational::NEG_ONE };
        let factor = self.ratio.scaled(&sign, -2 * i32::from(self.power));
        let diffused = placed(differentiated(shape.clone(), 2 * self.power), self.field, &factor);
        Link { from: Offset(from), shape, diffused }
    }

    fn reading(&self, derivatives: u16) -> Option<Probe> {
        Some(Probe { field: self.field, place: Place::Derivative(derivatives) })
    }

    /// `ξ μδm + ½ξ² δ²m` for the value `m`, and at fourth order `(ξ³ − ξ)/6 μδn + (ξ⁴ − ξ²)/24 δ²n`
    /// for the second derivative `n`.
    pub(super) fn interior(&self) -> Vec<Coupling> {
        let links = |coefficients: &dyn Fn(Exact, Exact) -> Vec<Exact>| {
            let link = |from: i16| {
                let second_difference = Exact::from(if from == 0 { -2 } else { 1 });
                self.link(from, coefficients(Exact::ratio(from.into(), 2), second_difference))
            };
            [-1, 0, 1].map(link).into()
        };
        let value = links(&|first, second| vec![first, second * Exact::ratio(1, 2)]);
        let curvature = links(&|first, second| {
            let (odd, even) = (first * Exact::ratio(1, 6), second * Exact::ratio(1, 24));
            vec![-&odd, -&even, odd, even]
        });
        let all = [(0, value), (2, curvature)].into_iter().take(self.power.into());
        all.map(|(derivatives, links)| Coupling { reading: self.reading(derivatives), links })
            .collect()
    }

    /// The conditions of the half element at an end, whose neighbour is at `ξ = s`.
    pub(super) fn end(&self, side: Side, condition: &Condition) -> Vec<Coupling> {
        let (from, one) = (inward(side), Exact::ONE);
        let s = Exact::from(i64::from(from));
        let Condition::Slope { constant, factor } = condition else {
            // sξ (m_s − m_0).
            let links = vec![self.link(from, [s.clone()]), self.link(0, [-s])];
            return vec![Coupling { reading: self.reading(0), links }];
        };
        // ξq + ξ² (m_s − m_0 − sq), with q = h (constant + factor·m_0).
        let [constant, factor] = [constant, factor].map(|own| own * Exact::name(SPACING));
        let own = self.link(0, [factor.clone(), -(&s * factor + &one)]);
        vec![
            Coupling {
                reading: self.reading(0),
                links: vec![self.link(from, [Exact::ZERO, one]), own],
            },
            Coupling {
                reading: None,
                links: vec![self.link(0, [constant.clone(), -(s * constant)])],
            },
        ]
    }
}
