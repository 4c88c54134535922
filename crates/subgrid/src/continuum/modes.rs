//! The modes of a continuum element, and the two ways to project on them.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use slowfold_model::{Shape, Support};
use slowfold_problem::{Field, Projection, Side, Wave};
use slowfold_series::{Exact, Total, ratio};

use super::integral::integral;
use super::polynomial::Extent;
use crate::function::{Function, collect};

/// `multiple · ξ^power`, from `ξ = from/2` to `ξ = to/2`.
#[derive(Clone, Copy)]
struct Piece {
    from: i32,
    to: i32,
    multiple: i32,
    power: u32,
}

/// A wave times some pieces: a residual's component is its integral against this.
struct Weight {
    wave: Wave,
    pieces: Vec<Piece>,
    /// Every order asks for much the same shapes.
    known: Mutex<HashMap<Shape, Exact>>,
}

/// Whether `ξ^power · wave` is an odd function.
pub(super) fn is_odd(power: u32, wave: Wave) -> bool {
    (power % 2 == 1) != matches!(wave, Wave::Sin(_))
}

impl Weight {
    /// From each piece's ends, multiple and power of ξ.
    fn new(wave: Wave, pieces: &[(i32, i32, i32, u32)]) -> Self {
        let piece = |&(from, to, multiple, power)| Piece { from, to, multiple, power };
        Self { wave, pieces: pieces.iter().map(piece).collect(), known: Mutex::default() }
    }

    /// `multiple · wave` on the inner half.
    fn inner(multiple: i32, wave: Wave) -> Self {
        Self::new(wave, &[(-1, 1, multiple, 0)])
    }

    /// `multiple · (1 − |ξ|) · wave`.
    fn tent(multiple: i32, wave: Wave) -> Self {
        Self::new(wave, &[(-2, 2, multiple, 0), (-2, 0, multiple, 1), (0, 2, -multiple, 1)])
    }

    /// `2 sin k|θ|`.
    fn folded_sine(k: u32) -> Self {
        Self::new(Wave::Sin(k), &[(-2, 0, -2, 0), (0, 2, 2, 0)])
    }

    /// The weight for one mode on an extent. A free half keeps the even modes and a held half the
    /// odd ones, and each weight is doubled there.
    fn on(mut self, extent: Extent, mode: Shape) -> Option<Self> {
        let (side, keeps_odd) = match extent {
            Extent::Whole => return Some(self),
            Extent::Free(side) => (side, false),
            Extent::Held(side) => (side, true),
        };
        for piece in &mut self.pieces {
            piece.multiple *= 2;
            match side {
                Side::Left => piece.from = piece.from.max(0),
                Side::Right => piece.to = piece.to.min(0),
            }
        }
        (is_odd(mode.power, mode.wave) == keeps_odd).then_some(self)
    }

    fn component(&self, shape: Shape) -> Exact {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(shape.of(Field(0))).or_insert_with(|| self.integrate(shape)).clone()
    }

    fn integrate(&self, shape: Shape) -> Exact {
        let (from, to) = match shape.support {
            Support::Left => (-2, -1),
            Support::Inner => (-1, 1),
            Support::Right => (1, 2),
            _ => (-2, 2),
        };
        let mut sum = Total::default();
        for piece in &self.pieces {
            let (from, to, power) =
                (from.max(piece.from), to.min(piece.to), shape.power + piece.power);
            for (wave, twice) in shape.wave.twice_times(self.wave) {
                if from < to && !(is_odd(power, wave) && from == -to) {
                    let multiple = ratio((twice * piece.multiple).into(), 2);
                    sum.add(&integral(power, wave, from, to).scaled(&multiple, 0));
                }
            }
        }
        sum.finish()
    }
}

/// What `length` convolutions at one mode's rate add to the field: each shape, times a component
/// of the residual.
struct Response {
    mode: u16,
    length: usize,
    parts: Vec<(Shape, Weight)>,
}

pub(super) struct Modes {
    slow: Option<Weight>,
    fast: Vec<Response>,
}

impl Modes {
    pub(super) fn new(count: u16, projection: Projection, extent: Extent) -> Self {
        let (slow, mut fast): (_, Vec<_>) = match projection {
            Projection::Published => {
                (Weight::inner(1, Wave::Cos(0)), (1..count).map(published).collect())
            }
            Projection::Overlap => {
                (Weight::tent(1, Wave::Cos(0)), (1..count).flat_map(overlap).collect())
            }
        };
        fast.retain_mut(|response| {
            let parts = response.parts.drain(..);
            response.parts =
                parts.filter_map(|(mode, weight)| Some((mode, weight.on(extent, mode)?))).collect();
            !response.parts.is_empty()
        });
        Self { slow: slow.on(extent, Shape::ONE), fast }
    }

    /// The mode and the length of each chain.
    pub(super) fn chains(&self) -> impl Iterator<Item = (u16, usize)> {
        self.fast.iter().map(|response| (response.mode, response.length))
    }

    pub(super) fn slow_part(&self, shape: Shape) -> Exact {
        self.slow.as_ref().map_or(Exact::ZERO, |weight| weight.component(shape))
    }

    pub(super) fn fast_response(&self, chain: usize, shape: Shape) -> Function {
        collect(
            self.fast[chain].parts.iter().map(|(mode, weight)| (*mode, weight.component(shape))),
        )
    }
}

fn shape(power: u32, wave: Wave) -> Shape {
    Shape { power, wave, ..Shape::ONE }
}

fn published(mode: u16) -> Response {
    let wave = Wave::mode(mode);
    Response { mode, length: 1, parts: vec![(shape(0, wave), Weight::inner(2, wave))] }
}

fn overlap(mode: u16) -> Vec<Response> {
    let k = u32::from(mode);
    let (sine, cosine) = (Wave::Sin(k), Wave::Cos(k));
    let mut parts = vec![(shape(0, sine), Weight::new(sine, &[(-2, 2, 1, 0)]))];
    if k % 2 == 1 {
        return vec![Response { mode, length: 1, parts }];
    }
    parts.push((shape(0, cosine), Weight::tent(2, cosine)));
    parts.push((shape(1, sine), Weight::folded_sine(k)));
    let driven = vec![(shape(0, cosine), Weight::folded_sine(k))];
    vec![Response { mode, length: 1, parts }, Response { mode, length: 2, parts: driven }]
}
