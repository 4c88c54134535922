//! How a term depends on time, and how much of that is needed at each order.
//!
//! Splitting by parts again and again writes any noise product as `Σ (d/dt)^n S_n`, with every
//! `S_n` secular. In that *expanded* form a convolution is the series of `1/(β + d/dt)`, and by
//! parts only lowers `n` by one. So a field that will meet no further noise, and will be split at
//! most `d` more times, matters to the evolution only through `n < d`. That is exact, and far
//! shorter than the nested convolutions that it stands for.

use slowfold_noise::{Basis, Label, Noise, Rates};
use slowfold_series::{Rational, ratio};
use slowfold_subgrid::Subgrid;

use crate::mirror::lean;

/// A time derivative of a noise product.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Signal {
    pub(crate) noise: Noise,
    /// Stands for every `φ·H…φ` through its mean, in a drift model. Then `noise` is empty.
    pub(crate) is_mean: bool,
    /// Not zero only in the expanded form.
    pub(crate) derivatives: u32,
}

impl From<Noise> for Signal {
    fn from(noise: Noise) -> Self {
        Self { noise, ..Self::default() }
    }
}

impl slowfold_series::Label for Signal {
    /// The modes of the white noises and their spread, which no shift, convolution or peeling changes.
    fn family(&self) -> u32 {
        let (mut modes, mut least, mut most) = (0_u32, i16::MAX, i16::MIN);
        for source in self.noise.sources() {
            modes = modes.wrapping_add((u32::from(source.mode) + 1).wrapping_pow(3));
            (least, most) = (least.min(source.at), most.max(source.at));
        }
        modes << 4 ^ u32::from(most.abs_diff(least))
    }
}

impl Signal {
    pub(crate) fn is_noise_free(&self) -> bool {
        self.noise.is_one() && !self.is_mean
    }

    /// Whether this is a derivative of a secular product, so that nothing can be peeled.
    pub(crate) fn is_settled(&self) -> bool {
        self.is_mean || self.noise.has_white()
    }

    fn with(&self, noise: Noise, more_derivatives: u32) -> Self {
        Self { noise, is_mean: self.is_mean, derivatives: self.derivatives + more_derivatives }
    }
}

/// A sum of signals.
pub(crate) type Signals = Vec<(Signal, Rational)>;

/// The noise calculus of one order.
#[derive(Clone, Copy)]
pub(crate) struct Calculus<'a> {
    pub(crate) subgrid: &'a dyn Subgrid,
    pub(crate) basis: Basis,
    /// Whether a shift flips a noise's sign rather than moves it.
    pub(crate) alternating: bool,
    /// Whether only the means of products of two noises are wanted.
    pub(crate) means_only: bool,
    /// Whether products whose noises lean to the left are left out.
    pub(crate) halved: bool,
    /// If this order is held in expanded form: how many more times its terms may be split.
    pub(crate) splits_left: Option<u32>,
}

impl Calculus<'_> {
    fn rates(&self) -> &Rates {
        &self.subgrid.spectrum().rates
    }

    /// The most derivatives that matter in this order's residual.
    fn most_derivatives(&self) -> u32 {
        self.splits_left.unwrap_or(0)
    }

    /// The signal `by` elements along, and the sign that it takes.
    fn shifted(&self, signal: &Signal, by: i16) -> (Signal, i32) {
        if !self.alternating {
            return (signal.with(signal.noise.shifted(by), 0), 1);
        }
        let flips = by % 2 != 0 && signal.noise.degree() % 2 == 1;
        (signal.clone(), if flips { -1 } else { 1 })
    }

    /// `left` times `right` moved `by` elements along, with its sign, unless it cannot matter.
    pub(crate) fn times(&self, left: &Signal, right: &Signal, by: i16) -> Option<(Signal, i32)> {
        if left.derivatives.max(right.derivatives) > self.most_derivatives() {
            return None;
        }
        if self.halved && lean(&left.noise, 0) + lean(&right.noise, by) < 0 {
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
            b.at += if self.alternating { 0 } else { by };
            self.subgrid.covariance(a, b)?;
        }
        let (right, sign) = self.shifted(right, by);
        Some((left.noise.times(&right.noise).into(), sign))
    }

    /// Minus the time derivative, with the amplitudes held fixed.
    pub(crate) fn negated_derivative(&self, signal: &Signal) -> Signals {
        if signal.is_settled() {
            return vec![(signal.with(signal.noise.clone(), 1), Rational::NEG_ONE)];
        }
        self.rates()
            .derivative(&signal.noise)
            .into_iter()
            .map(|(noise, weight)| (noise.into(), -weight))
            .collect()
    }

    /// `signal/(rate + d/dt)` as a series, up to but without `end` derivatives.
    fn resolvent(signal: &Signal, rate: &Rational, end: u32) -> Signals {
        let mut weight = Rational::NEG_ONE;
        let term = |more: u32| {
            weight = -&weight / rate;
            (signal.with(signal.noise.clone(), more), weight.clone())
        };
        (0..end.saturating_sub(signal.derivatives)).map(term).collect()
    }

    /// A chain of convolutions, outermost first, of a signal in the residual.
    pub(crate) fn convolved(&self, chain: &[Label], signal: &Signal) -> Signals {
        let once = |label: Label, inner: &Signal| match self.splits_left {
            Some(end) => Self::resolvent(inner, self.rates().get(label), end),
            None => {
                let terms = self.rates().convolve(self.basis, label, &inner.noise).into_iter();
                terms.map(|(noise, weight)| (noise.into(), weight)).collect()
            }
        };
        let Some((&innermost, outer)) = chain.split_last() else {
            return vec![(signal.clone(), Rational::ONE)];
        };
        outer.iter().rev().fold(once(innermost, signal), |inner, &label| {
            let weighted = |(signal, weight): &(Signal, Rational)| {
                Vec::from_iter(
                    once(label, signal).into_iter().map(|(term, share)| (term, share * weight)),
                )
            };
            inner.iter().flat_map(weighted).collect()
        })
    }

    /// One step by parts: `N = Σ peelings/(r + d/dt)`. Outside the expanded form the series is cut
    /// after its first term, and what is left is the derivative of [`Self::bounded_part`].
    pub(crate) fn peeled(&self, signal: &Signal) -> Signals {
        let rate = self.rates().decay(&signal.noise);
        let peelings = signal.noise.peelings().map(|peeled| signal.with(peeled, 0));
        peelings
            .flat_map(|peeled| Self::resolvent(&peeled, &rate, self.most_derivatives() + 1))
            .collect()
    }

    /// What one step by parts leaves for the field: `−N/r`.
    pub(crate) fn bounded_part(&self, signal: &Signal) -> Signals {
        vec![(signal.clone(), Rational::NEG_ONE / self.rates().decay(&signal.noise))]
    }

    /// A settled signal with `φ·H…φ` replaced by its mean, and nothing for a single noise.
    pub(crate) fn mean(&self, signal: &Signal) -> Signals {
        if signal.noise.is_one() {
            return vec![(signal.clone(), Rational::ONE)];
        }
        let mut sources = signal.noise.sources();
        let (Some(a), Some(b), 1) = (sources.next(), sources.next(), signal.noise.convolutions())
        else {
            return Vec::new();
        };
        let mean = Signal { noise: Noise::one(), is_mean: true, derivatives: signal.derivatives };
        Vec::from_iter(
            self.subgrid.covariance(a, b).map(|covariance| (mean, covariance * ratio(1, 2))),
        )
    }
}
