//! The rows of a numerical table as vectors, and their covariances.
//!
//! Each chain is a short sum of kernels. Under the published rules those are orthogonal. For exact
//! covariance they are powers of single convolutions, since orthogonal ones have long weights.

use std::collections::BTreeSet;
use std::ops::Range;

use hashbrown::DefaultHashBuilder;
use indexmap::IndexSet;
use rayon::prelude::*;
use slowfold_model::{Covariance, Setting};
use slowfold_noise::{Noise, Rates, Source};
use slowfold_series::{Budget, Exact, Stopped};

use super::number::{Arithmetic, Number, Setback};
use super::table::Table;
use crate::chain::Chain;
use crate::kernel::{along_itself, inverse_norm};
use crate::product::Product;
use crate::unit::Weight;

/// Numbers by rising index of a kernel.
type ByKernel = Vec<(usize, Number)>;
/// A vector, by rising index of a make.
pub(super) type Sparse = Vec<(usize, ByKernel)>;

/// Where a row's coefficients are among those of one make.
struct Stretch {
    make: usize,
    entries: Range<usize>,
}

/// The exact numbers of a table.
pub(super) struct Noises {
    rows: Vec<Vec<Stretch>>,
    /// For each make, its coefficients by row, each with the index of its chain.
    entries: Vec<Vec<(usize, Exact)>>,
    /// For each make, its variance and the kernels that it has.
    makes: Vec<(Exact, BTreeSet<usize>)>,
    /// Each chain as a sum of kernels.
    expansions: Vec<Vec<(usize, Exact)>>,
    /// For each kernel: its squared norm if they are orthogonal, and else its inner product with
    /// each kernel up to itself.
    products: Vec<Vec<Exact>>,
    is_orthogonal: bool,
}

fn expansion(rates: &Rates, chain: &Chain, is_orthogonal: bool) -> Vec<(Chain, Exact)> {
    if is_orthogonal && !chain.is_empty() {
        return along_itself(rates, chain).filter(|(_, weight)| !weight.is_zero()).collect();
    }
    let powers = rates.reduce(&Noise::white(Source::default()).chained(chain));
    powers.into_iter().map(|(power, weight)| (power.labels().collect(), weight)).collect()
}

impl Noises {
    pub fn new(
        setting: &Setting,
        table: Table,
        rules: Covariance,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let (rates, mut by_make) = (&setting.rates, table.products.by_make);
        let is_orthogonal =
            rules == Covariance::Published || by_make.iter().all(|own| own.0.convolved.is_none());
        let mut row_of_slot = vec![0; table.rows.len()];
        table.rows.iter().enumerate().for_each(|(row, &slot)| row_of_slot[slot] = row);
        by_make.par_iter_mut().for_each(|own| own.1.sort_by_key(|own| row_of_slot[own.slot]));
        let mut rows = Vec::from_iter(table.rows.iter().map(|_| Vec::<Stretch>::new()));
        let [mut chains, mut kernels] =
            [(); 2].map(|()| IndexSet::<Chain, DefaultHashBuilder>::default());
        let (mut makes, mut entries) = (Vec::new(), Vec::new());
        let mut expansions = Vec::<Vec<_>>::new();
        for (make, products) in by_make {
            budget.check()?;
            let mut used = BTreeSet::new();
            let entry = |(at, product): (usize, Product)| {
                let (chain, is_new) = chains.insert_full(product.chain);
                if is_new {
                    // The slots hold the symbols of this.
                    let time =
                        Weight::of_time(setting, chains[chain].len().saturating_sub(1)).number;
                    let parts = expansion(rates, &chains[chain], is_orthogonal).into_iter();
                    expansions.push(
                        parts
                            .map(|(own, weight)| (kernels.insert_full(own).0, weight * &time))
                            .collect(),
                    );
                }
                used.extend(expansions[chain].iter().filter(|_| !is_orthogonal).map(|part| part.0));
                let row = &mut rows[row_of_slot[product.slot]];
                match row.last_mut().filter(|last| last.make == makes.len()) {
                    Some(last) => last.entries.end = at + 1,
                    None => row.push(Stretch { make: makes.len(), entries: at..at + 1 }),
                }
                (chain, product.coefficient)
            };
            entries.push(Vec::from_iter(products.into_iter().enumerate().map(entry)));
            makes.push((make.variance(setting).number, used));
        }
        let products = |(index, own): (usize, &Chain)| {
            budget.check()?;
            Ok(match is_orthogonal {
                true => vec![inverse_norm(rates, own).inverse()],
                false => {
                    kernels[..=index].iter().map(|other| rates.inner_product(own, other)).collect()
                }
            })
        };
        let products = kernels.iter().enumerate().map(products).collect::<Result<_, _>>()?;
        Ok(Self { rows, entries, makes, expansions, products, is_orthogonal })
    }

    /// Every power of π in any of the numbers.
    pub fn powers_of_pi(&self) -> BTreeSet<i32> {
        let weighted = self.entries.iter().chain(&self.expansions).flatten().map(|(_, own)| own);
        let mut powers = BTreeSet::from([0]);
        for value in weighted.chain(self.makes.iter().map(|(variance, _)| variance)) {
            powers.extend(value.pi_terms().into_iter().flatten().map(|(power, _)| power));
        }
        powers
    }
}

/// [`Noises`] in one arithmetic.
pub(super) struct Metric<'a> {
    noises: &'a Noises,
    arithmetic: &'a Arithmetic,
    budget: &'a Budget,
    variances: Vec<Number>,
    expansions: Vec<Vec<Number>>,
    products: Vec<Vec<Number>>,
}

impl<'a> Metric<'a> {
    pub fn new(
        noises: &'a Noises,
        arithmetic: &'a Arithmetic,
        budget: &'a Budget,
    ) -> Result<Self, Setback> {
        let expansions =
            noises.expansions.iter().map(|own| arithmetic.numbers(own.iter().map(|part| &part.1)));
        let products = noises.products.iter().map(|own| {
            budget.check()?;
            arithmetic.numbers(own)
        });
        Ok(Self {
            variances: arithmetic.numbers(noises.makes.iter().map(|(variance, _)| variance))?,
            expansions: expansions.collect::<Result<_, _>>()?,
            products: products.collect::<Result<_, _>>()?,
            noises,
            arithmetic,
            budget,
        })
    }

    /// One row, over the kernels.
    pub fn row(&self, row: usize) -> Result<Sparse, Setback> {
        let stretch = |Stretch { make, entries }: &Stretch| {
            self.budget.check()?;
            let entries = &self.noises.entries[*make][entries.clone()];
            let numbers = self.arithmetic.numbers(entries.iter().map(|(_, exact)| exact))?;
            let mut parts = Vec::new();
            for ((chain, _), number) in entries.iter().zip(&numbers) {
                let weights = self.noises.expansions[*chain].iter().zip(&self.expansions[*chain]);
                parts.extend(weights.map(|((kernel, _), weight)| (*kernel, (number, weight))));
            }
            parts.sort_by_key(|part| part.0);
            let sum = |alike: &[(usize, _)]| {
                (alike[0].0, self.arithmetic.dot(alike.iter().map(|own| own.1)))
            };
            let mut sums = Vec::from_iter(parts.chunk_by(|a, b| a.0 == b.0).map(sum));
            sums.shrink_to_fit();
            Ok((*make, sums))
        };
        self.noises.rows[row].par_iter().map(stretch).collect()
    }

    /// The covariance of a row with each kernel that it is correlated with, for unit noises.
    pub fn covariances(&self, row: &Sparse) -> Result<Sparse, Setback> {
        let Self { noises, arithmetic, products, .. } = self;
        let stretch = |(make, entries): &(usize, ByKernel)| {
            self.budget.check()?;
            let alone = |(own, entry): &(usize, Number)| {
                (*own, arithmetic.dot([(entry, &products[*own][0])]))
            };
            let together = |&own: &usize| {
                let pairs = entries
                    .iter()
                    .map(|(other, entry)| (entry, &products[own.max(*other)][own.min(*other)]));
                (own, arithmetic.dot(pairs))
            };
            Ok(match noises.is_orthogonal {
                true => (*make, entries.iter().map(alone).collect()),
                false => (*make, noises.makes[*make].1.iter().map(together).collect()),
            })
        };
        row.par_iter().map(stretch).collect()
    }

    /// The covariance of two rows, given one and the other's [covariances](Self::covariances).
    pub fn dot(&self, row: &Sparse, covariances: &Sparse) -> Number {
        let of_make = |(make, a, b): (usize, &ByKernel, &ByKernel)| {
            (self.arithmetic.dot(shared(a, b).map(|(_, x, y)| (x, y))), &self.variances[make])
        };
        let parts = Vec::from_iter(shared(row, covariances).map(of_make));
        self.arithmetic.dot(parts.iter().map(|(sum, variance)| (sum, *variance)))
    }
}

/// The entries at each index that two sorted lists both have.
fn shared<'a, T>(
    a: &'a [(usize, T)],
    mut b: &'a [(usize, T)],
) -> impl Iterator<Item = (usize, &'a T, &'a T)> {
    a.iter().filter_map(move |(index, own)| {
        b = &b[b.iter().take_while(|other| other.0 < *index).count()..];
        b.first().filter(|other| other.0 == *index).map(|other| (*index, own, &other.1))
    })
}
