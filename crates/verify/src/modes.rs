//! The modes of a continuum element: what is forced, what is kept, and what a residual is
//! tested against.

use slowfold_series::Ring;
use slowfold_subgrid::{Projection, Wave};

use crate::shape::{ELEMENT, Shape, Span};
use crate::sum::{Sum, whole};
use crate::term::Term;
use crate::text::write_wave;

/// `|ξ| < ½`.
pub(crate) const OWN_CELL: Span = (-1, 1);

/// One function that the noisy field may hold.
pub(crate) struct Mode {
    pub(crate) name: String,
    pub(crate) shape: Shape,
    /// A function's part in this mode is a multiple of its integral against this.
    pub(crate) weight: Sum,
}

/// `e_k`.
pub(crate) fn wave(k: u16) -> Wave {
    if k.is_multiple_of(2) { Wave::Cos(k.into()) } else { Wave::Sin(k.into()) }
}

pub(crate) fn piece(span: Span, power: u32, wave: Wave) -> Term {
    Term::shaped(Shape { span, power, wave })
}

/// The modes with wavenumbers below `count`.
pub(crate) fn kept(count: u16, projection: Projection) -> Vec<Mode> {
    let plain = |wave: Wave, weight: Sum| Mode {
        name: write_wave(wave),
        shape: Shape { wave, ..Shape::default() },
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
            // (1 − |ξ|) cos kθ
            let mut tent = Sum::from(piece(ELEMENT, 0, own));
            tent.push_product(&piece(ELEMENT, 1, own), &whole(-1), &sign_of_xi());
            modes.push(plain(own, tent));
        }
        if own != sine && k > 0 {
            modes.push(Mode {
                name: format!("ξ {}", write_wave(sine)),
                shape: Shape { span: ELEMENT, power: 1, wave: sine },
                weight: sign_of_xi().times(&piece(ELEMENT, 0, sine).into()),
            });
        }
    }
    modes
}

fn sign_of_xi() -> Sum {
    let half = |span| piece(span, 0, Wave::Cos(0));
    Sum::from_iter([(half((-2, 0)), whole(-1)), (half((0, 2)), whole(1))])
}

impl Mode {
    /// The integral of a shape against the weight.
    pub(crate) fn project(&self, shape: Shape) -> Sum {
        self.weight.times(&Term::shaped(shape).into()).reshaped(Shape::integral)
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
                    assert_eq!(mode.project(other.shape).is_zero(), mode.shape != other.shape);
                }
            }
        }
    }
}
