//! Halves the work on an equation that is symmetric under `x → −x`.
//!
//! Nothing that solves for a correction moves a white noise. So the terms whose noises lie to the
//! left on balance can be left out of a residual, and restored in the correction as the mirror
//! images of those that lie to the right.

use slowfold_noise::{Noise, Source};
use slowfold_subgrid::{Elements, Reflection};

use crate::keys::{Powers, Profile, Sum};
use crate::signal::Signal;

/// The sum of the offsets of a product's white noises, once it is moved `by` elements along.
pub(crate) fn lean(noise: &Noise, by: i16) -> i32 {
    noise.sources().map(|source| i32::from(source.at) + i32::from(by)).sum()
}

/// Restores the terms that lean to the left.
pub(crate) fn complete(sum: &mut Sum, reflection: Reflection, elements: &dyn Elements) {
    let signal = |signal: &Signal| {
        (lean(&signal.noise, 0) > 0).then(|| {
            let noise = signal.noise.with_sources(&|source| Source { at: -source.at, ..source });
            let negated =
                signal.noise.sources().filter(|&source| reflection.negates(source)).count() % 2
                    == 1;
            (Signal { noise, ..*signal }, negated)
        })
    };
    let powers = |powers: &Powers| {
        let amplitudes = powers.amplitudes.iter().rev().map(|at| -at).collect();
        let negated = reflection.negates_field && powers.amplitudes.len().is_multiple_of(2);
        (Powers { amplitudes, constants: powers.constants.clone() }, negated)
    };
    let profile = |profile: &Profile| {
        let (shape, negated) = elements.mirrored(profile.shape);
        (Profile { shape, ..*profile }, negated)
    };
    sum.add_copies(signal, powers, profile);
}
