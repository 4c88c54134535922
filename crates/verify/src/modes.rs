//! The modes of a continuum element: what is forced, what is kept, and what a residual is
//! tested against.

use slowfold_problem::{Projection, Wave};

use crate::piece::{Curve, ELEMENT, Piece, Span, whole};
use crate::text::write_wave;

/// `|ξ| < ½`.
pub(crate) const OWN_CELL: Span = (-1, 1);

/// One function that the noisy field may hold.
pub(crate) struct Eigenmode {
    pub(crate) name: String,
    pub(crate) shape: Piece,
    /// A function's part in this mode is a multiple of its integral against this.
    pub(crate) weight: Curve,
}

/// `e_k`.
pub(crate) fn wave(k: u16) -> Wave {
    if k.is_multiple_of(2) { Wave::Cos(k.into()) } else { Wave::Sin(k.into()) }
}

pub(crate) fn piece(span: Span, power: u32, wave: Wave) -> Piece {
    Piece { span, power, wave }
}

/// The modes with wavenumbers below `count`.
pub(crate) fn kept(count: u16, projection: Projection) -> Vec<Eigenmode> {
    let plain = |wave: Wave, weight: Curve| Eigenmode {
        name: write_wave(wave),
        shape: Piece { wave, ..Piece::default() },
        weight,
    };
    let mut modes = Vec::new();
    for k in 0..count {
        let (own, sine) = (wave(k), Wave::Sin(k.into()));
        if projection == Projection::Published {
            modes.push(plain(own, piece(OWN_CELL, 0, own).into()));
            continue;
        }
        if k > 0 {
            modes.push(plain(sine, piece(ELEMENT, 0, sine).into()));
        }
        if own != sine {
            modes.push(plain(own, tent().times(piece(ELEMENT, 0, own))));
        }
        if own != sine && k > 0 {
            modes.push(Eigenmode {
                name: format!("ξ {}", write_wave(sine)),
                shape: Piece { span: ELEMENT, power: 1, wave: sine },
                weight: sign_of_xi().times(piece(ELEMENT, 0, sine)),
            });
        }
    }
    modes
}

/// Those of a half element, which are the even ones if its slope is given at `ξ = 0`, and the odd
/// ones if its value is.
pub(crate) fn halved(modes: Vec<Eigenmode>, half: Span, is_even: bool) -> Vec<Eigenmode> {
    let kept = modes.into_iter().filter(|mode| mode.shape.is_even() == is_even);
    let cut = |weight: &Curve| weight.times(piece(half, 0, Wave::Cos(0)));
    kept.map(|mode| Eigenmode { weight: cut(&mode.weight), ..mode }).collect()
}

/// A sum of powers of ξ, each on a span and with a sign.
fn piecewise(parts: &[(Span, u32, i8)]) -> Curve {
    parts
        .iter()
        .map(|&(span, power, sign)| (piece(span, power, Wave::Cos(0)), 0, whole(sign)))
        .collect()
}

fn sign_of_xi() -> Curve {
    piecewise(&[((-2, 0), 0, -1), ((0, 2), 0, 1)])
}

/// `1 − |ξ|`.
fn tent() -> Curve {
    piecewise(&[(ELEMENT, 0, 1), ((-2, 0), 1, 1), ((0, 2), 1, -1)])
}

impl Eigenmode {
    /// The integral of a shape against the weight.
    pub(crate) fn project(&self, shape: Piece) -> Curve {
        self.weight.times(shape).mapped(Piece::integral)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Without this, a residual could hide in a kept mode.
    #[test]
    fn each_weight_sees_its_own_mode_and_no_other() {
        for (projection, expected) in [(Projection::Published, 7), (Projection::Overlap, 13)] {
            let modes = kept(7, projection);
            assert_eq!(modes.len(), expected);
            for mode in &modes {
                for other in &modes {
                    assert_eq!(
                        mode.project(other.shape) == Curve::default(),
                        mode.shape != other.shape
                    );
                }
            }
        }
    }
}
