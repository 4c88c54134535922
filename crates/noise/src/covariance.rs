//! Inner products of the kernels of chains of convolutions.
//!
//! A chain, outermost first, convolves with a kernel `κ(t)`. The empty chain's kernel is a Dirac
//! delta, which takes half the value at zero.

use slowfold_series::{Budget, Exact, Matrix, Stopped, Total, Univariate, Vector};

use crate::product::{Core, Label, Noise};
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
    /// Panics if both are empty, or if a convolution is not plain: see [`Rates::mean`].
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

impl Rates {
    /// The mean of a product that holds two unit white noises, in the Stratonovich sense. There
    /// is none for two bare ones, or where a growing filter may have decaying roots too.
    pub fn mean(&self, noise: &Noise, budget: &Budget) -> Result<Option<Exact>, Stopped> {
        let mut sources = noise.sources();
        if sources.next() != sources.next() {
            return Ok(Some(Exact::ZERO));
        }
        let filters = || noise.labels().map(|label| self.filter(label).1);
        if filters().any(|filter| filter.grows && filter.degree() > 1) {
            return Ok(None);
        }
        if filters().all(|filter| !filter.grows && filter.degree() == 1) {
            return Ok(self.plain_mean(noise));
        }
        self.mean_by_parts(noise, budget)
    }

    fn plain_mean(&self, noise: &Noise) -> Option<Exact> {
        let mut factors = noise.factors().map(|factor| (factor.chain(), factor.core()));
        match (factors.next()?, factors.next()) {
            ((chain, Core::Product(inner)), None) => {
                Some(chain.iter().fold(self.plain_mean(&inner)?, |mean, &k| mean / self.plain(k)))
            }
            ((a, _), Some((b @ [_, ..], _))) => Some(self.inner_product(a, b)),
            _ => None,
        }
    }

    /// A derivative has no mean, so only the secular part counts.
    fn mean_by_parts(&self, noise: &Noise, budget: &Budget) -> Result<Option<Exact>, Stopped> {
        // In the reduced basis each chain looks only into the past, or only into the future.
        let grows = noise.labels().any(|label| self.filter(label).1.grows);
        let parts = if grows { self.reduce(noise) } else { vec![(noise.clone(), Exact::ONE)] };
        let mut total = Total::default();
        for (part, share) in parts {
            for (secular, weight) in self.by_parts(&part, &Exact::ZERO, budget)?.secular {
                let half = match Vec::from_iter(secular.labels())[..] {
                    [] => return Ok(None),
                    [only] if self.filter(only).1.grows => -1,
                    [only] if self.is_driven(only) => 1,
                    _ => continue,
                };
                total.add_product(&(weight * Exact::ratio(half, 2)), &share);
            }
        }
        Ok(Some(total.finish()))
    }
}

/// The orthogonal kernels of a sequence of decaying filters of any degree.
///
/// A filter `1/p` of degree `n` brings `n` of them: `B·R/p`, where `R` is the monic Routh
/// polynomial of `p` of each degree below `n`, and `B` is the product of `q(−s)/q(s)` over the
/// earlier filters `q`. For plain convolutions these are the kernels of [`Rates::components`].
pub struct Kernels<'a> {
    rates: &'a Rates,
    stages: Vec<Stage>,
}

struct Stage {
    first: Label,
    /// `p(−s)`.
    mirrored: Univariate,
    /// The product of the later filters' polynomials.
    later: Univariate,
    /// Divides by `later`, modulo `mirrored`.
    over_later: Matrix,
    /// Routh's polynomials, by rising degree.
    routh: Vec<Univariate>,
}

fn as_vector(polynomial: &Univariate) -> Vector {
    polynomial.coefficients().iter().cloned().enumerate().collect()
}

impl<'a> Kernels<'a> {
    /// The kernels of the filters of these labels, or none if some filter does not decay.
    pub fn new(
        rates: &'a Rates,
        sequence: &[Label],
        budget: &Budget,
    ) -> Result<Option<Self>, Stopped> {
        let mut stages = Vec::new();
        for (index, &label) in sequence.iter().enumerate() {
            let (first, filter) = rates.filter(label);
            let (mirrored, degree) = (filter.polynomial.reflected(), filter.degree());
            let mut routh = filter.polynomial.routh();
            routh.reverse();
            if filter.grows || routh.len() != degree + 1 {
                return Ok(None);
            }
            let (mut later, mut over_later) = (Univariate::power(0), Matrix::identity(degree));
            for other in sequence[index + 1..].iter().map(|&own| &rates.filter(own).1.polynomial) {
                let row =
                    |power| as_vector(&other.times(&Univariate::power(power)).divided(&mirrored).1);
                let Some(inverse) = (0..degree).map(row).collect::<Matrix>().inverse(budget)?
                else {
                    return Ok(None);
                };
                over_later = over_later.times(&inverse).checked(budget)?;
                later = later.times(other);
            }
            stages.push(Stage { first, mirrored, later, over_later, routh });
        }
        Ok(Some(Self { rates, stages }))
    }

    /// One over the squared norm of each kernel.
    pub fn inverse_norms(&self) -> impl Iterator<Item = Exact> {
        let pairs = self.stages.iter().flat_map(|stage| stage.routh.windows(2));
        pairs.map(|pair| pair[0].leading() * pair[1].leading() * Exact::from(2))
    }

    /// The components of a chain's kernel. The sequence must have each filter at least as often as
    /// the chain does, and the chain must not be empty.
    pub fn components(&self, chain: &[Label], budget: &Budget) -> Result<Vec<Exact>, Stopped> {
        // The chain's transform is `numerator` over the product of all the filters still to come.
        let mut unmatched = Vec::from_iter(chain.iter().map(|&label| self.rates.filter(label).0));
        let derivatives = chain.iter().zip(&unmatched).map(|(own, first)| usize::from(own - first));
        let mut numerator = Univariate::power(derivatives.sum());
        for Stage { first, .. } in &self.stages {
            match unmatched.iter().position(|own| own == first) {
                Some(position) => drop(unmatched.swap_remove(position)),
                None => numerator = numerator.times(&self.rates.filter(*first).1.polynomial),
            }
        }
        let mut components = Vec::new();
        for Stage { mirrored, later, over_later, routh, .. } in &self.stages {
            budget.check()?;
            let degree = mirrored.degree();
            let own = as_vector(&numerator.divided(mirrored).1).times(over_later);
            let mut own = Univariate::new((0..degree).map(|power| own.get(power)));
            numerator = numerator.plus(&Exact::from(-1), &own.times(later)).divided(mirrored).0;
            let start = components.len();
            for power in (0..degree).rev() {
                let component = own.coefficient(power);
                own = own.plus(&-&component, &routh[power].monic());
                components.insert(start, component);
            }
        }
        if components.iter().all(Exact::is_defined) { Ok(components) } else { Err(Stopped::Swell) }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;
    use crate::product::Source;
    use crate::rates::Filter;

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

    fn product(a: &[Label], b: &[Label]) -> Noise {
        let white = Noise::white(Source::default());
        white.chained(a).times(&white.chained(b))
    }

    fn filter(coefficients: &[&str], grows: bool) -> Filter {
        let polynomial = Univariate::new(coefficients.iter().map(|own| own.parse().unwrap()));
        Filter { polynomial, grows }
    }

    #[test]
    fn a_damped_oscillator_has_its_thermal_variances() {
        let rates = Rates::from_iter([filter(&["k", "c", "1"], false)]);
        let mean = |a, b| rates.mean(&product(a, b), &Budget::unlimited()).unwrap().unwrap();
        assert_eq!(mean(&[0], &[0]).to_string(), "1/(2*c*k)");
        assert_eq!(mean(&[1], &[1]).to_string(), "1/(2*c)");
        assert_eq!([mean(&[0], &[1]), mean(&[], &[0])], [Exact::ZERO; 2]);
        assert_eq!(mean(&[], &[1]), Exact::ratio(1, 2));
    }

    #[test]
    fn a_growing_rate_looks_into_the_future() {
        let filters = [
            filter(&["2", "1"], false),
            filter(&["-2", "1"], true),
            filter(&["-2", "0", "1"], true),
        ];
        let rates = Rates::from_iter(filters);
        let mean = |a, b| rates.mean(&product(a, b), &Budget::unlimited()).unwrap();
        assert_eq!(mean(&[], &[1]), Some(Exact::ratio(-1, 2)));
        assert_eq!(mean(&[1], &[1]), Some(Exact::ratio(1, 4)));
        assert_eq!(mean(&[0], &[1]), Some(Exact::ZERO));
        // The kernel is −exp(−2|t|)/4.
        assert_eq!(mean(&[], &[0, 1]), Some(Exact::ratio(-1, 4)));
        assert_eq!(mean(&[0, 1], &[1, 0]), Some(Exact::ratio(1, 32)));
        assert_eq!(mean(&[], &[2]), None);
    }

    #[test]
    fn the_kernels_of_filters_keep_inner_products() {
        let filters = [&["3", "1"][..], &["5", "2", "1"], &["a", "3", "2", "1"]];
        let (rates, budget) =
            (Rates::from_iter(filters.map(|own| filter(own, false))), Budget::unlimited());
        let kernels = Kernels::new(&rates, &[1, 3, 0, 1], &budget).unwrap().unwrap();
        let chains: [&[Label]; 6] = [&[0], &[2], &[5], &[4, 0], &[2, 2], &[1, 3, 2]];
        for (a, b) in
            chains.iter().zip(chains.iter().cycle().skip(1)).chain(chains.iter().zip(&chains[..5]))
        {
            let [left, right] = [a, b].map(|chain| kernels.components(chain, &budget).unwrap());
            let parts = left.iter().zip(&right).zip(kernels.inverse_norms());
            let sum: Exact = parts.map(|((x, y), inverse)| x * y / inverse).sum();
            assert_eq!(Some(sum), rates.mean(&product(a, b), &budget).unwrap(), "{a:?}, {b:?}");
        }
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

            // The recurrences are fast paths.
            let budget = Budget::unlimited();
            let kernels = Kernels::new(&rates, &sequence, &budget).unwrap().unwrap();
            prop_assert_eq!(kernels.components(&a, &budget).unwrap(), left);
            let both = product(&a, &b).convolved(1);
            prop_assert_eq!(rates.mean_by_parts(&both, &budget), rates.mean(&both, &budget));
        }
    }
}
