//! Integration by parts of a whole slice.
//!
//! Products are peeled in layers, from the most convolutions down. What one layer leaves merges
//! with the next, so each product is peeled once, however many others lead to it.

use slowfold_series::{Exact, Stopped};

use crate::constants::Constants;
use crate::keys::{Image, Slice};
use crate::rules::Rules;
use crate::signal::Signal;

pub(crate) struct ByParts<'a> {
    pub(crate) constants: &'a Constants,
    pub(crate) rules: Rules<'a>,
}

impl ByParts<'_> {
    /// Peels a noisy slice until all is settled, and shows each layer to `visit` on the way.
    fn settle(
        &self,
        slice: Slice,
        detuning: &Exact,
        mut visit: impl FnMut(Slice),
    ) -> Result<Slice, Stopped> {
        let rules = self.rules;
        if slice.labels().all(Signal::is_secular) {
            return Ok(slice);
        }
        let (mut settled, mut above) = (Vec::new(), Slice::default());
        for mut layer in slice.split(|signal| signal.noise.convolutions()).into_iter().rev() {
            if !above.is_zero() {
                let peeled =
                    self.constants.filtered(&above, |signal| rules.peeled(signal, detuning));
                layer = Slice::sum_of_images(
                    peeled.into_iter().chain([Image::of(&layer)]),
                    rules.budget,
                )?;
            }
            let [unsettled, done] = layer.partition(|signal| rules.is_settled(signal, detuning));
            settled.push(done);
            visit(std::mem::replace(&mut above, unsettled));
        }
        Slice::sum(settled, rules.budget)
    }

    /// A noisy slice in the form in which this order holds it.
    pub(crate) fn expand(&self, slice: Slice) -> Result<Slice, Stopped> {
        if self.rules.splits_left.is_none() {
            return Ok(slice);
        }
        let settled = self.settle(slice, &Exact::ZERO, drop)?;
        if !self.rules.means_only {
            return Ok(settled);
        }
        Slice::sum_of_images(
            [Image::of(&settled).labels(|signal| self.rules.mean(signal))],
            self.rules.budget,
        )
    }

    /// `S` and `B` of `slice = S + (d/dt + detuning) B`.
    pub(crate) fn split(&self, slice: Slice, detuning: &Exact) -> Result<(Slice, Slice), Stopped> {
        let rules = self.rules;
        if rules.splits_left.is_some() {
            let [secular, derivatives] =
                self.expand(slice)?.partition(|signal| signal.derivatives > 0);
            let integral =
                |signal: Signal| Signal { derivatives: signal.derivatives - 1, ..signal };
            return Ok((secular, derivatives.rekeyed(integral, |row| row, |column| column)));
        }
        let mut layers = Vec::new();
        let secular = self.settle(slice, detuning, |layer| layers.push(layer))?;
        let bounded = |layer| {
            self.constants.filtered(layer, move |signal| rules.bounded_part(signal, detuning))
        };
        Ok((secular, Slice::sum_of_images(layers.iter().flat_map(bounded), rules.budget)?))
    }
}
