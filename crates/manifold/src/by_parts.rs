//! Integration by parts of a whole sum.
//!
//! Products are peeled in layers, from the most convolutions down. What one layer leaves merges
//! with the next, so each product is peeled once, however many others lead to it.

use slowfold_series::{Rational, Stopped, Watch};

use crate::keys::{Image, Sum};
use crate::signal::{Calculus, Signal};

/// Peels a noisy sum until all is settled, and shows each layer to `visit` on the way.
fn settle(
    sum: Sum,
    calculus: Calculus<'_>,
    watch: &dyn Watch,
    mut visit: impl FnMut(Sum),
) -> Result<Sum, Stopped> {
    let mut layers =
        sum.split(|signal| if signal.is_settled() { 0 } else { signal.noise.convolutions() });
    let mut settled = Vec::new();
    while let [_, .., _] = layers.as_slice() {
        let (layer, below) = (layers.pop().unwrap_or_default(), layers.pop().unwrap_or_default());
        let peeled = Image::of(&layer).labels(|signal| calculus.peeled(signal));
        let merged = Sum::sum_of_images([peeled, Image::of(&below)], watch)?;
        let [next, done] = merged.partition(Signal::is_settled);
        settled.push(done);
        layers.push(next);
        visit(layer);
    }
    settled.extend(layers);
    if calculus.means_only && calculus.splits_left.is_some() {
        let means =
            settled.iter().map(|part| Image::of(part).labels(|signal| calculus.mean(signal)));
        return Sum::sum_of_images(means, watch);
    }
    Sum::sum(settled, watch)
}

/// A noisy residual in the form in which this order holds it.
pub(crate) fn expand(
    residual: Sum,
    calculus: Calculus<'_>,
    watch: &dyn Watch,
) -> Result<Sum, Stopped> {
    match calculus.splits_left {
        Some(_) => settle(residual, calculus, watch, drop),
        None => Ok(residual),
    }
}

/// `S` and `B` of `sum = S + dB/dt`, for a part of what [`expand`] gave.
pub(crate) fn split(
    sum: Sum,
    calculus: Calculus<'_>,
    watch: &dyn Watch,
) -> Result<(Sum, Sum), Stopped> {
    if calculus.splits_left.is_some() {
        let [secular, derivatives] = sum.partition(|signal| signal.derivatives > 0);
        let integral = |signal: &Signal| {
            vec![(Signal { derivatives: signal.derivatives - 1, ..signal.clone() }, Rational::ONE)]
        };
        return Ok((
            secular,
            Sum::sum_of_images([Image::of(&derivatives).labels(integral)], watch)?,
        ));
    }
    let mut layers = Vec::new();
    let secular = settle(sum, calculus, watch, |layer| layers.push(layer))?;
    let bounded =
        layers.iter().map(|layer| Image::of(layer).labels(|signal| calculus.bounded_part(signal)));
    Ok((secular, Sum::sum_of_images(bounded, watch)?))
}
