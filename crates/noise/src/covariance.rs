//! Inner products of the kernels of chains of convolutions.
//!
//! A chain, outermost first, convolves with a kernel `κ(t)`. The empty chain's kernel is a Dirac
//! delta, which takes half the value at zero.

use slowfold_series::Exact;

use crate::product::Label;
use crate::rates::Rates;

/// `½κ(0)` for a chain of this length, which is not zero.
fn half_start(length: usize) -> Exact {
    if length == 1 { Exact::ratio(1, 2) } else { Exact::ZERO }
}

impl Rates {
    fn plain(&self, label: Label) -> &Exact {
        self.rate(label).expect("a plain convolution")
    }

    /// `∫ κ_a κ_b dt`, the covariance of two chains applied to one unit white noise.
    /// Panics if both are empty.
    pub fn inner_product(&self, a: &[Label], b: &[Label]) -> Exact {
        assert!(!(a.is_empty() && b.is_empty()), "white noise has no finite variance");
        // (β_a + β_b)⟨a, b⟩ = ⟨a′, b⟩ + ⟨a, b′⟩, built up from the innermost convolutions.
        let mut row: Vec<Exact> = (1..=b.len()).map(half_start).collect();
        for (index, &own) in a.iter().rev().enumerate() {
            let mut shorter = half_start(index + 1);
            for (entry, &other) in row.iter_mut().zip(b.iter().rev()) {
                *entry = (&*entry + shorter) / (self.plain(own) + self.plain(other));
                shorter = entry.clone();
            }
        }
        row.pop().unwrap_or_else(|| half_start(a.len()))
    }

    /// The components of a chain's kernel along the orthogonal kernels `f_1, f_2, …` that
    /// Gram–Schmidt makes of the chains `[k_1]`, `[k_2, k_1]`, … for the labels `k` of `sequence`.
    ///
    /// `f_m` has squared norm `1/(2β_m)` and Laplace transform `B_(m−1)/(s + β_m)`, where `B_m` is
    /// the product of `(β_i − s)/(β_i + s)` up to `i = m`. The components make up the whole kernel
    /// if `sequence` has each label at least as often as the chain does.
    pub fn components(&self, chain: &[Label], sequence: &[Label]) -> Vec<Exact> {
        // ⟨κ, f_m⟩ for ever longer inner parts of the chain, starting from the delta.
        let signs = [1, -1].into_iter().cycle();
        let mut along: Vec<_> =
            signs.take(sequence.len()).map(|sign| Exact::ratio(sign, 2)).collect();
        let doubled: Vec<_> = sequence.iter().map(|&k| self.plain(k) * Exact::from(2)).collect();
        for (index, &own) in chain.iter().rev().enumerate() {
            // ⟨κ, B_m⟩, from B_0 = 1 and B_m = 2β_m f_m − B_(m−1).
            let mut all_pass = half_start(index + 1);
            for ((entry, &other), twice) in along.iter_mut().zip(sequence).zip(&doubled) {
                *entry = (&*entry + &all_pass) / (self.plain(own) + self.plain(other));
                all_pass = twice * &*entry - all_pass;
            }
        }
        along.into_iter().zip(doubled).map(|(entry, twice)| entry * twice).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    fn rates() -> Rates {
        Rates::new([1, 4, 9].map(Exact::from))
    }

    #[test]
    fn inner_products_are_the_integrals() {
        assert_eq!(rates().inner_product(&[0], &[1]), Exact::ratio(1, 5));
        // ∫ t² exp(−8t) dt, and ∫ exp(−9t) (exp(−t) − exp(−4t))/3 dt.
        assert_eq!(rates().inner_product(&[1, 1], &[1, 1]), Exact::ratio(2, 512));
        assert_eq!(rates().inner_product(&[2], &[0, 1]), Exact::ratio(1, 130));
        assert_eq!(rates().inner_product(&[], &[2]), Exact::ratio(1, 2));
        assert_eq!(rates().inner_product(&[2, 1], &[]), Exact::ZERO);
    }

    #[test]
    fn two_convolutions_have_equal_components() {
        assert_eq!(rates().components(&[0, 1], &[1, 0]), [Exact::ratio(1, 5), Exact::ratio(1, 5)]);
    }

    proptest! {
        #![proptest_config(Config {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        })]

        #[test]
        fn components_keep_inner_products(
            (a, b, sequence) in [1..5_usize, 1..5]
                .prop_flat_map(|lengths| lengths.map(|n| prop::collection::vec(0..3_u16, n)))
                .prop_flat_map(|[a, b]| {
                    let both = Just([a.as_slice(), &b].concat()).prop_shuffle();
                    (Just(a), Just(b), both)
                })
        ) {
            let rates = rates();
            let (left, right) = (rates.components(&a, &sequence), rates.components(&b, &sequence));
            let parts = left.iter().zip(&right).zip(&sequence);
            let sum = parts.fold(Exact::ZERO, |sum, ((x, y), &k)| sum + x * y / rates.plain(k));
            prop_assert_eq!(sum * Exact::ratio(1, 2), rates.inner_product(&a, &b));
        }
    }
}
