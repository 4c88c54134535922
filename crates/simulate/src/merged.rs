//! Sums of products in floating point. Parameters are multiplied out, so like terms merge.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

/// What has a value in each element. Those that change least often within a step sort last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Quantity {
    /// A function of the states.
    Derived(usize),
    /// A fixed number for each element.
    Profile(usize),
    State(usize),
    Noise(usize),
}

/// A quantity in element `j + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Variable {
    pub quantity: Quantity,
    pub offset: i32,
}

impl Quantity {
    pub fn at(self, offset: i32) -> Variable {
        Variable { quantity: self, offset }
    }
}

impl Variable {
    pub fn shifted(self, by: i32) -> Self {
        self.quantity.at(self.offset + by)
    }

    pub fn is_noise(self) -> bool {
        matches!(self.quantity, Quantity::Noise(_))
    }

    pub fn profile(self) -> Option<usize> {
        match self.quantity {
            Quantity::Profile(profile) => Some(profile),
            _ => None,
        }
    }

    pub fn state(self) -> Option<usize> {
        match self.quantity {
            Quantity::State(state) => Some(state),
            _ => None,
        }
    }
}

/// The weight of each product. A product is sorted, and lists a variable once for each power.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Merged(BTreeMap<Vec<Variable>, f64>);

impl Merged {
    pub fn constant(value: f64) -> Self {
        Self::from_iter([(Vec::new(), value)])
    }

    pub fn of(variable: Variable) -> Self {
        Self::from_iter([(vec![variable], 1.0)])
    }

    pub fn as_constant(&self) -> Option<f64> {
        self.0.keys().all(Vec::is_empty).then(|| self.0.values().next().copied().unwrap_or(0.0))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&[Variable], f64)> + Clone {
        self.0.iter().map(|(product, &weight)| (&product[..], weight))
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.0.keys().flatten().copied()
    }

    /// Adds `weight · Π product`.
    pub fn push(&mut self, mut product: Vec<Variable>, weight: f64) {
        product.sort_unstable();
        match self.0.entry(product) {
            Entry::Occupied(held) if *held.get() + weight == 0.0 => drop(held.remove()),
            Entry::Vacant(_) if weight == 0.0 => {}
            entry => *entry.or_default() += weight,
        }
    }

    /// Adds `scale · other`.
    pub fn add(&mut self, scale: f64, other: &Self) {
        other.iter().for_each(|(product, weight)| self.push(product.to_vec(), scale * weight));
    }

    pub fn times(&self, other: &Self) -> Self {
        let row = |(left, a): (&[Variable], f64)| {
            other.iter().map(|(right, b)| ([left, right].concat(), a * b)).collect::<Vec<_>>()
        };
        self.iter().flat_map(row).collect()
    }

    /// The same sum, so many elements along.
    pub fn shifted(&self, by: i32) -> Self {
        let shift = |product: &[Variable]| product.iter().map(|v| v.shifted(by)).collect();
        Self(self.iter().map(|(product, weight)| (shift(product), weight)).collect())
    }

    pub fn weight(&self, product: &[Variable]) -> f64 {
        self.0.get(product).copied().unwrap_or(0.0)
    }

    pub fn eval(&self, value_of: &impl Fn(Variable) -> f64) -> f64 {
        let term = |(product, weight): (&[Variable], f64)| {
            product.iter().fold(weight, |term, &variable| term * value_of(variable))
        };
        self.iter().map(term).sum()
    }
}

impl FromIterator<(Vec<Variable>, f64)> for Merged {
    fn from_iter<I: IntoIterator<Item = (Vec<Variable>, f64)>>(terms: I) -> Self {
        let mut merged = Self::default();
        terms.into_iter().for_each(|(product, weight)| merged.push(product, weight));
        merged
    }
}
