//! The noisy terms in difference form, as rows of exact coefficients over correlated noises.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use indexmap::IndexSet;
use rayon::prelude::*;
use slowfold_model::{
    Coefficient, Covariance, Differences, Forcing, Model, Offsets, Setting, Term,
};
use slowfold_series::{Exact, Monomial, Rational};
use slowfold_subgrid::Layout;

use crate::WeakError;
use crate::kernel::{Chain, covariance};
use crate::product::{Make, Product, of_degree};

const COUPLING: &str = "gamma";

/// All of a term but its coefficient and the name of its noise.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub equation: usize,
    pub powers: Monomial,
    pub amplitudes: Offsets,
    pub at: Offsets,
}

/// One product of parameters, amplitudes and operators.
pub(super) struct Row {
    /// Coefficients by rising column.
    pub entries: Vec<(usize, Exact)>,
    /// The operators as shifts: indices into [`Table::places`], with their weights.
    pub shifts: Vec<(usize, Rational)>,
    /// Whether this is δ² of one noise, with no amplitude.
    is_second_difference: bool,
}

/// One noise, or one product of two with its chain.
pub(super) struct Column {
    /// An index into [`Table::blocks`].
    pub block: usize,
    /// Numbers the chain.
    pub kernel: usize,
}

/// The columns of one make. Columns of different blocks are independent.
pub(super) struct Block {
    pub columns: Range<usize>,
    /// Multiplies the covariances of the kernels.
    pub variance: Exact,
}

/// The terms of an evolution that hold one noise, or those that hold two.
pub(super) struct Table {
    /// Lowest order first.
    pub rows: Vec<Row>,
    pub columns: Vec<Column>,
    pub blocks: Vec<Block>,
    /// The nonzero covariances of kernels that share a block, with the smaller number first.
    pub covariances: HashMap<(usize, usize), Rational>,
    /// The symbols that all the variances have as a factor.
    pub symbols: Monomial,
    /// Places in shift form.
    pub places: IndexSet<Place>,
}

impl Table {
    /// The table of a model's terms with `degree` noises.
    pub fn new(model: &Model, degree: usize, rules: Covariance) -> Result<Self, WeakError> {
        let setting = &model.setting;
        let mut sums: HashMap<Place, BTreeMap<(Make, Chain), Exact>> = HashMap::new();
        for (equation, source) in model.evolution.iter().enumerate() {
            let shifts: Vec<Term> = of_degree(&source.terms, degree).cloned().collect();
            for term in Differences::from_shifts(&shifts).terms() {
                let Product { powers, amplitudes, coefficient, make, at, chain, .. } =
                    Product::new(setting, equation, term)?;
                let row = sums.entry(Place { equation, powers, amplitudes, at }).or_default();
                *row.entry((make, chain)).or_default() += &coefficient;
            }
        }
        let mut sums: Vec<_> = sums.into_iter().collect();
        sums.iter_mut().for_each(|(_, row)| row.retain(|_, sum| !sum.is_zero()));
        sums.sort_by_cached_key(|(place, _)| precedence(setting, place));

        let names: BTreeSet<_> = sums.iter().flat_map(|(_, row)| row.keys().cloned()).collect();
        let names: Vec<(Make, Chain)> = names.into_iter().collect();
        let mut places = IndexSet::new();
        let row = |(place, entries): (Place, BTreeMap<_, _>)| Row {
            entries: entries
                .into_iter()
                .map(|(name, sum)| (names.partition_point(|own| *own < name), sum))
                .collect(),
            shifts: shifts(&place).map(|(at, weight)| (places.insert_full(at).0, weight)).collect(),
            is_second_difference: place.amplitudes.is_empty() && place.at[..] == [2],
        };
        let rows = sums.into_iter().map(row).collect();

        let mut chains = IndexSet::new();
        let (mut columns, mut blocks, mut symbols) = (Vec::new(), Vec::new(), Monomial::one());
        for run in names.chunk_by(|a, b| a.0 == b.0) {
            let (block, start, unit) = (blocks.len(), columns.len(), run[0].0.variance(setting));
            let kernels = run.iter().map(|(_, chain)| chains.insert_full(chain).0);
            columns.extend(kernels.map(|kernel| Column { block, kernel }));
            let variance = Exact::new(unit.rational, unit.pi);
            blocks.push(Block { columns: start..columns.len(), variance });
            symbols = unit.symbols;
        }
        let pairs = kernel_pairs(&columns).into_par_iter().map(|(a, b)| match degree {
            1 => ((a, b), Rational::ONE),
            _ => ((a, b), covariance(&setting.rates, rules, chains[a], chains[b])),
        });
        let nonzero: Vec<_> = pairs.filter(|(_, covariance)| !covariance.is_zero()).collect();
        let covariances = nonzero.into_iter().collect();
        Ok(Self { rows, columns, blocks, covariances, symbols, places })
    }

    /// The rows with the first plain δ² one moved to the front. The noise that neighbours share
    /// is then a single one.
    pub fn linear_order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.rows.len()).collect();
        if let Some(position) = self.rows.iter().position(|row| row.is_second_difference) {
            order[..=position].rotate_right(1);
        }
        order
    }
}

/// Rows go by total order, then by coupling, and then by their operators: 1, μδ₂, μδ₁, μδ₁μδ₂,
/// δ₂², δ₁², and so on.
fn precedence(setting: &Setting, place: &Place) -> impl Ord + use<> {
    let Place { equation, powers, amplitudes, at } = place.clone();
    let degree = setting.order.degree(powers.iter());
    let finite = matches!(setting.layout, Layout::Finite { .. });
    let coupling = if finite { 0 } else { powers.exponent(COUPLING) };
    let operators = (at.iter().max().copied(), at.iter().min().copied(), at);
    (degree.total(), coupling, Reverse(degree), equation, amplitudes, operators, powers)
}

/// A place in difference form, as a sum of places in shift form.
fn shifts(place: &Place) -> impl Iterator<Item = (Place, Rational)> {
    let unit = Term {
        powers: place.powers.clone(),
        root: Monomial::one(),
        amplitudes: place.amplitudes.clone(),
        forcing: Forcing::Emergent { index: 0, at: place.at.clone() },
        coefficient: Coefficient::Exact(Rational::ONE.into()),
    };
    Differences::new(vec![unit]).to_shifts().into_iter().filter_map(|term| {
        let Term { powers, amplitudes, forcing, coefficient, .. } = term;
        let Forcing::Emergent { at, .. } = forcing else { return None };
        let weight = coefficient.as_exact()?.as_rational()?;
        Some((Place { equation: place.equation, powers, amplitudes, at }, weight))
    })
}

/// The pairs of kernels that share a block. Many blocks have the same kernels.
fn kernel_pairs(columns: &[Column]) -> Vec<(usize, usize)> {
    let blocks = columns.chunk_by(|a, b| a.block == b.block);
    let lists: HashSet<Vec<usize>> =
        blocks.map(|block| block.iter().map(|column| column.kernel).collect()).collect();
    let mut pairs = HashSet::new();
    for list in &lists {
        for &a in list {
            pairs.extend(list.iter().filter(|&&b| a <= b).map(|&b| (a, b)));
        }
    }
    pairs.into_iter().collect()
}
