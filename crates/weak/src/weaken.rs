//! Each product of two noises becomes a drift and new noises.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use hashbrown::HashMap;
use rayon::prelude::*;
use slowfold_model::{
    Coefficient, Covariance, Emergent, Forcing, Model, ModelKind, Offsets, Origin, Setting, Term,
    collect_terms, root_of_rational,
};
use slowfold_noise::{Label, Rates};
use slowfold_series::{Exact, Monomial, Rational};
use slowfold_subgrid::Layout;

use crate::WeakError;
use crate::kernel::{Chain, fastest_innermost, note};
use crate::mean::mean_model;
use crate::product::{Make, Product, of_degree, prepare};
use crate::unit::root_of_symbols;

/// The weak form of a strong model, with exact coefficients and the mean of any manifold.
///
/// A lattice comes out in its fine noises. If the two kinds of covariance differ for this model,
/// a note says so, and the published rules then need the ordered basis.
pub fn weaken(model: &Model, rules: Covariance) -> Result<Model, WeakError> {
    let strong = prepare(model)?;
    let setting = &strong.setting;
    let mut products = Product::quadratic(&strong)?;
    let mut weak = mean_model(&strong, ModelKind::Weak(rules))?;
    weak.setting.notes.extend(note(setting, rules, &products)?);

    products.sort_by_key(|product| product.make);
    let makes: Vec<&[Product]> = products.chunk_by(|a, b| a.make == b.make).collect();
    let noises: Vec<NewNoise> =
        makes.par_iter().flat_map_iter(|products| new_noises(setting, rules, products)).collect();
    for (index, noise) in noises.into_iter().enumerate() {
        for (equation, term) in noise.terms(setting, index) {
            weak.evolution[equation].terms.push(term);
        }
        weak.emergent.push(noise.describe(setting, index));
    }
    for (equation, source) in weak.evolution.iter_mut().zip(&strong.evolution) {
        let linear = of_degree(&source.terms, 1).cloned();
        equation.terms = collect_terms(equation.terms.drain(..).chain(linear));
    }
    Ok(weak)
}

/// An equation, and a term's powers, amplitudes and offsets of the new noise.
type Place<'a> = (usize, &'a Monomial, &'a Offsets, &'a Offsets);

/// The noise that belongs to one orthogonal kernel, with its weight in each place.
struct NewNoise<'a> {
    make: Make,
    /// The chain that Gram–Schmidt made the kernel from. Its outermost rate β gives the kernel's
    /// squared norm, 1/2β.
    chain: Chain,
    weights: BTreeMap<Place<'a>, Exact>,
}

/// Every convolution of some sorted chains, as often as any one has it, with the fastest innermost.
fn union<'a>(rates: &Rates, chains: impl Iterator<Item = &'a Chain>) -> Chain {
    let mut counts: BTreeMap<Label, usize> = BTreeMap::new();
    for run in chains.flat_map(|chain| chain.chunk_by(|a, b| a == b)) {
        let count = counts.entry(run[0]).or_default();
        *count = run.len().max(*count);
    }
    let labels: Chain = counts.into_iter().flat_map(|(k, n)| std::iter::repeat_n(k, n)).collect();
    fastest_innermost(rates, &labels)
}

/// The published rules orthogonalise along each chain by itself. Exact covariance does so along
/// one chain that holds all the others. That gives the same kernels as taking `H_k`, `H_{k,k}`, …
/// for each rate in turn, which are shorter to name.
fn new_noises<'a>(
    setting: &Setting,
    rules: Covariance,
    products: &'a [Product],
) -> impl Iterator<Item = NewNoise<'a>> + use<'a> {
    let rates = &setting.rates;
    let whole = union(rates, products.iter().map(|product| &product.chain));
    let expand = |chain: &Chain| {
        let along = if rules == Covariance::Exact { &whole } else { chain };
        let sequence: Chain = along.iter().rev().copied().collect();
        let names = (0..along.len()).rev().map(|outermost| {
            let inner = along[outermost..].iter().copied();
            inner.take_while(|&k| rules == Covariance::Published || k == along[outermost]).collect()
        });
        let parts = names.zip(rates.components(chain, &sequence));
        parts.filter(|(_, weight)| !weight.is_zero()).collect::<Vec<(Chain, Rational)>>()
    };

    let mut expansions = HashMap::new();
    let mut weights: HashMap<Chain, BTreeMap<Place, Exact>> = HashMap::new();
    for Product { equation, powers, amplitudes, coefficient, at, chain, .. } in products {
        for (name, weight) in expansions.entry(chain).or_insert_with(|| expand(chain)).iter() {
            let places = weights.entry(name.clone()).or_default();
            *places.entry((*equation, powers, amplitudes, at)).or_default() +=
                &coefficient.scaled(weight, 0);
        }
    }
    let make = products[0].make;
    let mut noises: Vec<_> =
        weights.into_iter().map(|(chain, weights)| NewNoise { make, chain, weights }).collect();
    noises.iter_mut().for_each(|noise| noise.weights.retain(|_, weight| !weight.is_zero()));
    noises.sort_by_cached_key(|noise| {
        noise.chain.iter().rev().map(|&label| Reverse(rates.get(label))).collect::<Vec<_>>()
    });
    noises.into_iter().filter(|noise| !noise.weights.is_empty())
}

impl NewNoise<'_> {
    /// The terms, each with the index of its equation.
    fn terms(&self, setting: &Setting, index: usize) -> impl Iterator<Item = (usize, Term)> {
        let variance = self.make.variance(setting);
        let twice_rate = setting.rates.get(self.chain[0]) * Rational::from(2);
        let (outside, radicand) = root_of_rational(&(variance.rational / twice_rate));
        let (symbols, root) = root_of_symbols(&variance.symbols);
        self.weights.iter().map(move |(&(equation, powers, amplitudes, at), weight)| {
            let factor = weight.scaled(&outside, variance.pi / 2);
            let term = Term {
                powers: powers.times(&symbols),
                root: root.clone(),
                amplitudes: amplitudes.clone(),
                forcing: Forcing::Emergent { index, at: at.clone() },
                coefficient: if radicand.is_one() {
                    Coefficient::Exact(factor)
                } else {
                    Coefficient::Surd { factor, radicand: radicand.clone() }
                },
            };
            (equation, term)
        })
    }

    /// Modes and convolutions name a noise where they can, and else noises are numbered.
    fn describe(&self, setting: &Setting, index: usize) -> Emergent {
        let (white, chain) = (self.make.white, self.chain.to_vec());
        let convolved = self.make.convolved.expect("a product of two noises");
        let label = if setting.noises.len() > 1 || matches!(setting.layout, Layout::Finite { .. }) {
            format!("psi_{}", index + 1)
        } else {
            let subscripts = [&white.1, &convolved.1].into_iter().chain(&chain);
            subscripts.fold("psi".to_owned(), |label, subscript| format!("{label}_{subscript}"))
        };
        Emergent { label, origin: Origin::Product { white, convolved, chain } }
    }
}
