//! The modes of a continuum element, and the two ways to project on them.

use std::collections::HashMap;
use std::sync::Mutex;

use slowfold_noise::Label;
use slowfold_series::{Exact, Rational, ratio};

use super::integral::integral;
use crate::shape::collect;
use crate::{Function, Projection, Shape, Support, Wave};

/// `multiple · ξ^power · wave`, from `ξ = from/2` to `ξ = to/2`.
struct Piece {
    from: i32,
    to: i32,
    multiple: i32,
    power: u32,
    wave: Wave,
}

/// A weight function: a residual's component is its integral against this.
struct Weight {
    pieces: Vec<Piece>,
    /// Every order asks for much the same shapes.
    known: Mutex<HashMap<Shape, Exact>>,
}

impl Weight {
    /// From each piece's ends, multiple and power of ξ.
    fn new(wave: Wave, pieces: &[(i32, i32, i32, u32)]) -> Self {
        let piece = |&(from, to, multiple, power)| Piece { from, to, multiple, power, wave };
        Self { pieces: pieces.iter().map(piece).collect(), known: Mutex::default() }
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

    fn component(&self, shape: Shape) -> Exact {
        let mut known = self.known.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        known.entry(shape).or_insert_with(|| self.integrate(shape)).clone()
    }

    fn integrate(&self, shape: Shape) -> Exact {
        let (from, to) = match shape.support {
            Support::Left => (-2, -1),
            Support::Inner => (-1, 1),
            Support::Right => (1, 2),
            _ => (-2, 2),
        };
        let mut sum = Exact::zero();
        for piece in &self.pieces {
            let (from, to, power) =
                (from.max(piece.from), to.min(piece.to), shape.power + piece.power);
            for (wave, twice) in shape.wave.twice_times(piece.wave) {
                let is_odd = (power % 2 == 1) != matches!(wave, Wave::Sin(_));
                if from < to && !(is_odd && from == -to) {
                    sum += &integral(power, wave, from, to)
                        .scaled(&ratio((twice * piece.multiple).into(), 2), 0);
                }
            }
        }
        sum
    }
}

/// What one chain of convolutions adds to the field: each shape, times a constant, times a
/// component of the residual.
struct Response {
    chain: Vec<Label>,
    parts: Vec<(Shape, Exact, Weight)>,
}

pub(super) struct Modes {
    slow: Weight,
    fast: Vec<Response>,
}

impl Modes {
    pub(super) fn new(count: u16, projection: Projection) -> Self {
        let constant = Wave::Cos(0);
        match projection {
            Projection::Published => {
                Self { slow: Weight::inner(1, constant), fast: (1..count).map(published).collect() }
            }
            Projection::Overlap => Self {
                slow: Weight::tent(1, constant),
                fast: (1..count).flat_map(overlap).collect(),
            },
        }
    }

    pub(super) fn chains(&self) -> Vec<Vec<Label>> {
        self.fast.iter().map(|response| response.chain.clone()).collect()
    }

    pub(super) fn slow_part(&self, shape: Shape) -> Exact {
        self.slow.component(shape)
    }

    pub(super) fn fast_response(&self, chain: usize, shape: Shape) -> Function {
        let parts = self.fast[chain].parts.iter();
        collect(parts.map(|(mode, constant, weight)| (*mode, constant * &weight.component(shape))))
    }
}

fn part(power: u32, wave: Wave, weight: Weight) -> (Shape, Exact, Weight) {
    (Shape { support: Support::Whole, power, wave }, Rational::ONE.into(), weight)
}

fn published(k: Label) -> Response {
    Response {
        chain: vec![k],
        parts: vec![part(0, Wave::mode(k), Weight::inner(2, Wave::mode(k)))],
    }
}

fn overlap(label: Label) -> Vec<Response> {
    let k = u32::from(label);
    let (sine, cosine) = (Wave::Sin(k), Wave::Cos(k));
    let mut parts = vec![part(0, sine, Weight::new(sine, &[(-2, 2, 1, 0)]))];
    if k % 2 == 1 {
        return vec![Response { chain: vec![label], parts }];
    }
    parts.push(part(0, cosine, Weight::tent(2, cosine)));
    parts.push(part(1, sine, Weight::folded_sine(k)));
    // ξ sin kθ is a generalised eigenfunction: L of it also holds (2k/π) cos kθ.
    let driven = (
        Shape { wave: cosine, ..Shape::ONE },
        Exact::new((2 * k).into(), -1),
        Weight::folded_sine(k),
    );
    vec![
        Response { chain: vec![label], parts },
        Response { chain: vec![label, label], parts: vec![driven] },
    ]
}
