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
    if sum.labels().all(Signal::is_settled) {
        return Ok(sum);
    }
    let (mut settled, mut above) = (Vec::new(), Sum::default());
    for mut layer in sum.split(|signal| signal.noise.convolutions()).into_iter().rev() {
        if !above.is_zero() {
            let peeled = Image::of(&above).labels(|signal| calculus.peeled(signal));
            layer = Sum::sum_of_images([peeled, Image::of(&layer)], watch)?;
        }
        let [unsettled, done] = layer.partition(Signal::is_settled);
        settled.push(done);
        visit(std::mem::replace(&mut above, unsettled));
    }
    Sum::sum(settled, watch)
}

/// A noisy sum in the form in which this order holds it.
pub(crate) fn expand(sum: Sum, calculus: Calculus<'_>, watch: &dyn Watch) -> Result<Sum, Stopped> {
    if calculus.splits_left.is_none() {
        return Ok(sum);
    }
    let settled = settle(sum, calculus, watch, drop)?;
    if !calculus.means_only {
        return Ok(settled);
    }
    Sum::sum_of_images([Image::of(&settled).labels(|signal| calculus.mean(signal))], watch)
}

/// `S` and `B` of `sum = S + dB/dt`.
pub(crate) fn split(
    sum: Sum,
    calculus: Calculus<'_>,
    watch: &dyn Watch,
) -> Result<(Sum, Sum), Stopped> {
    if calculus.splits_left.is_some() {
        let [secular, derivatives] =
            expand(sum, calculus, watch)?.partition(|signal| signal.derivatives > 0);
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
