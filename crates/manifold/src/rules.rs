//! What products, derivatives and convolutions do to signals, at one order.
//!
//! An order is held in one of two forms. In the *nested* form a convolution wraps its input, as in
//! the printed model. The *expanded* form is a short cut for an order that will meet no further
//! noise, and it rests on three facts:
//!
//! 1. Splitting by parts again and again writes any noise as `S₀ + S₁′ + S₂″ + …`, where each `Sₙ`
//!    has a bare white noise.
//! 2. On such a series a convolution is `1/(β + d/dt) = 1/β − (d/dt)/β² + …`, and by parts just
//!    sends `S₀` to the evolution and takes one derivative off the rest.
//! 3. So if the order can be split only `d` more times, the terms from `S_d` on never reach the
//!    evolution, and can be dropped. That is exact, and leaves far fewer terms than nesting does.

use slowfold_noise::{Basis, Combination, Label, Noise, Offset, Rates};
use slowfold_series::{Budget, Exact, ratio};
use slowfold_subgrid::Subgrid;

use crate::signal::{Outline, Signal, Signals};

/// How an order that has a [mirror image](crate::mirror) is cut in two.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Halving {
    None,
    /// Terms whose noises lie to the left on balance are left out.
    ByNoises,
    /// In an order with no noise, the same by the amplitudes. Those in balance count half.
    ByAmplitudes,
}

/// One of several parts into which the [families](Outline::family) of noises are dealt.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub(crate) index: u32,
    pub(crate) of: u32,
}

impl Share {
    pub(crate) const ALL: Self = Self { index: 0, of: 1 };

    #[inline]
    fn holds(self, family: u32) -> bool {
        // Fibonacci hashing deals neighbouring families, which are alike in size, far apart.
        let mixed = family.wrapping_mul(0x9e37_79b9);
        (u64::from(mixed) * u64::from(self.of)) >> u32::BITS == u64::from(self.index)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    pub(crate) subgrid: &'a dyn Subgrid,
    pub(crate) budget: &'a Budget,
    pub(crate) basis: Basis,
    /// Whether a shift flips a noise's sign rather than moves it.
    pub(crate) alternating: bool,
    /// Whether only the means of products of two noises are wanted.
    pub(crate) means_only: bool,
    /// Which products are left for their mirror images to give.
    pub(crate) halving: Halving,
    /// The families of noises that are being derived.
    pub(crate) share: Share,
    /// In the expanded form: how many more times this order's terms may be split.
    pub(crate) splits_left: Option<u32>,
}

fn nested(sum: Combination) -> Signals {
    sum.into_iter().map(|(noise, weight)| (noise.into(), weight)).collect()
}

/// `signal/(rate + d/dt)` as a series, up to but without `end` derivatives.
fn resolvent(signal: Signal, rate: &Exact, end: u32, terms: &mut Signals) {
    let Some(more) = end.checked_sub(signal.derivatives + 1) else { return };
    let first = terms.len();
    terms.push((signal, rate.inverse()));
    for _ in 0..more {
        let ((lower, weight), inverse) = (&terms[terms.len() - 1], &terms[first].1);
        terms.push((lower.with(lower.noise.clone(), 1), -(weight * inverse)));
    }
}

impl<'a> Rules<'a> {
    fn rates(&self) -> &'a Rates {
        &self.subgrid.spectrum().rates
    }

    /// The signal `by` elements along, and the sign that it takes.
    fn shifted(&self, signal: &Signal, by: Offset) -> (Signal, i32) {
        if !self.alternating && by != Offset(0) {
            return (signal.with(signal.noise.shifted(by), 0), 1);
        }
        let flips = by.0 % 2 != 0 && signal.noise.degree() % 2 == 1;
        (signal.clone(), if flips { -1 } else { 1 })
    }

    /// Whether the product of `left` and of `right` moved `by` elements along is being derived.
    #[inline]
    pub(crate) fn admits(&self, left: &Outline, right: &Outline, by: Offset) -> bool {
        let product = left.times(right, if self.alternating { Offset(0) } else { by });
        !(self.halving == Halving::ByNoises && product.lean < 0)
            && self.share.holds(product.family())
    }

    /// Twice the share that is derived of a term whose amplitudes have this sum of offsets.
    #[inline]
    pub(crate) fn twice_the_share(&self, lean: impl FnOnce() -> i32) -> i32 {
        if self.halving == Halving::ByAmplitudes { 1 + lean().signum() } else { 2 }
    }

    /// `left` times `right` moved `by` elements along, with its sign, unless it cannot matter.
    pub(crate) fn times(&self, left: &Signal, right: &Signal, by: Offset) -> Option<(Signal, i32)> {
        if left.derivatives.max(right.derivatives) > self.splits_left.unwrap_or(0) {
            return None;
        }

        if right.is_noise_free() {
            return Some((left.clone(), 1));
        }
        if left.is_noise_free() {
            return Some(self.shifted(right, by));
        }
        debug_assert_eq!(left.derivatives + right.derivatives, 0, "an expanded signal met a noise");
        if self.means_only {
            let (a, mut b) = (left.noise.sources().next()?, right.noise.sources().next()?);
            b.at = if self.alternating { b.at } else { b.at.shifted(by) };
            self.subgrid.elements()?.covariance(a, b)?;
        }
        let (right, sign) = self.shifted(right, by);
        Some((left.noise.times(&right.noise).into(), sign))
    }

    /// Minus the time derivative, with the amplitudes held fixed.
    pub(crate) fn negated_derivative(&self, signal: &Signal) -> Signals {
        if signal.is_secular() {
            return vec![(signal.with(signal.noise.clone(), 1), Exact::from(-1))];
        }
        let slope = self.rates().derivative(&signal.noise).into_iter();
        slope.map(|(noise, weight)| (noise.into(), -weight)).collect()
    }

    /// The derivative in a slow variable that the rates depend on.
    pub(crate) fn sensitivity(&self, signal: &Signal, variable: &str) -> Signals {
        nested(self.rates().sensitivity(self.basis, &signal.noise, variable))
    }

    /// A chain of convolutions, outermost first, of a signal in the residual.
    pub(crate) fn convolved(&self, chain: &[Label], signal: &Signal) -> Signals {
        let once = |label: Label, inner: &Signal| match (self.splits_left, self.rates().rate(label))
        {
            (Some(end), Some(rate)) => {
                let mut terms = Signals::new();
                resolvent(inner.clone(), rate, end, &mut terms);
                terms
            }
            _ => nested(self.rates().convolve(self.basis, label, &inner.noise)),
        };
        let Some((&innermost, outer)) = chain.split_last() else {
            return vec![(signal.clone(), Exact::ONE)];
        };
        outer.iter().rev().fold(once(innermost, signal), |inner: Signals, &label| {
            let weighted = |(signal, weight): &(Signal, Exact)| {
                Vec::from_iter(
                    once(label, signal).into_iter().map(|(term, share)| (term, share * weight)),
                )
            };
            inner.iter().flat_map(weighted).collect()
        })
    }

    /// The `B` of one step of `signal = S + (d/dt + detuning) B`, if there is one.
    fn primitive(&self, signal: &Signal, detuning: &Exact) -> Option<Combination> {
        let primitive = self.rates().primitive(&signal.noise, detuning, self.budget);
        primitive.inspect_err(|&reason| self.budget.stop(reason)).ok().flatten()
    }

    /// Whether by parts can take nothing more from a signal.
    pub(crate) fn is_settled(&self, signal: &Signal, detuning: &Exact) -> bool {
        signal.is_secular()
            || !self.subgrid.spectrum().all_decay && self.primitive(signal, detuning).is_none()
    }

    /// What one step by parts leaves for the field, in the nested form.
    pub(crate) fn bounded_part(&self, signal: &Signal, detuning: &Exact) -> Signals {
        nested(self.primitive(signal, detuning).unwrap_or_default())
    }

    /// What one step by parts leaves for the next, which has one convolution less. In the expanded
    /// form that is all of `N = Σ peelings/(r + d/dt)`.
    pub(crate) fn peeled(&self, signal: &Signal, detuning: &Exact) -> Signals {
        let (rates, mut rest) = (self.rates(), Signals::new());
        if let Some(splits) = self.splits_left {
            let rate = rates.decay(&signal.noise).expect("only plain convolutions are expanded");
            for own in rates.peelings(&signal.noise) {
                resolvent(signal.with(own, 0), &rate, splits + 1, &mut rest);
            }
            return rest;
        }
        for (part, weight) in self.primitive(signal, detuning).unwrap_or_default() {
            rest.extend(rates.peelings(&part).map(|own| (own.into(), -&weight)));
        }
        rest
    }

    /// A secular signal with `φ·H…φ` replaced by its mean, and nothing for a single noise.
    pub(crate) fn mean(&self, signal: &Signal) -> Signals {
        if signal.noise.is_one() {
            return vec![(signal.clone(), Exact::ONE)];
        }
        let mut sources = signal.noise.sources();
        let (Some(a), Some(b), 1) = (sources.next(), sources.next(), signal.noise.convolutions())
        else {
            return Vec::new();
        };
        let mean = Signal { noise: Noise::one(), is_mean: true, derivatives: signal.derivatives };
        let covariance = self.subgrid.elements().and_then(|elements| elements.covariance(a, b));
        Vec::from_iter(covariance.map(|covariance| (mean, (covariance * ratio(1, 2)).into())))
    }
}
