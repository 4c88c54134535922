//! Halves the work on equations that are symmetric under `x → −x`.
//!
//! Nothing that solves for a correction moves a white noise or an amplitude. So the terms that lie
//! to the left on balance can be left out of a residual, and restored in the correction as the mirror
//! images of those that lie to the right.

use slowfold_model::Amplitude;
use slowfold_noise::{Place, Source};
use slowfold_series::{Exact, Label, Stopped};
use slowfold_subgrid::Elements;

use crate::keys::{Cofactor, Column, Image, Slice};
use crate::rules::{Halving, Rules};
use crate::signal::Signal;

fn opposite(place: Place) -> Place {
    Place::Shift(-place.offset())
}

/// Restores the terms that lean to the left.
pub(crate) fn complete(slice: &mut Slice, rules: Rules<'_>) -> Result<(), Stopped> {
    let elements = rules.subgrid.elements().filter(|_| rules.halving != Halving::None);
    let (Some(elements), Some(reflection)) = (elements, elements.and_then(Elements::reflection))
    else {
        return Ok(());
    };
    let signal = |signal: &Signal| {
        (signal.outline().lean > 0).then(|| {
            let noise =
                signal.noise.with_sources(&|source| Source { at: opposite(source.at), ..source });
            let negated =
                signal.noise.sources().filter(|&source| reflection.negates(source)).count() % 2
                    == 1;
            (signal.with(noise, 0), negated)
        })
    };
    let cofactor = |cofactor: &Cofactor| {
        let mut image = cofactor.clone();
        image
            .amplitudes
            .iter_mut()
            .for_each(|own| *own = Amplitude::new(own.field(), opposite(own.place())));
        image.amplitudes.sort_unstable();
        (image, reflection.negates_field && cofactor.amplitudes.len().is_multiple_of(2))
    };
    let column = |column: &Column| {
        let (shape, negated) = elements.mirrored(column.shape);
        (Column { shape, ..*column }, negated)
    };
    if rules.halving == Halving::ByNoises {
        slice.add_copies(signal, cofactor, column);
        return Ok(());
    }
    // A copy needs a label of its own until it is added in.
    slice.add_copies(
        |own| Some((Signal { derivatives: 1, ..own.clone() }, false)),
        cofactor,
        column,
    );
    *slice = Slice::sum_of_images(
        [Image::of(slice).labels(|_| vec![(Signal::default(), Exact::ONE)])],
        rules.budget,
    )?;
    Ok(())
}
