//! The truncated series ring.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use crate::exact::Exact;
use crate::order::{Degree, Order};

/// What a [`Series`] needs of its coefficients in order to add and multiply.
pub trait Ring: Clone {
    /// Whether this is zero.
    fn is_zero(&self) -> bool;
    /// Adds `other` to this.
    fn add(&mut self, other: &Self);
    /// The product.
    fn times(&self, other: &Self) -> Self;
}

impl Ring for Exact {
    fn is_zero(&self) -> bool {
        Exact::is_zero(self)
    }

    fn add(&mut self, other: &Self) {
        *self += other;
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }
}

/// A series in the small parameters of an [`Order`], truncated there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Series<C> {
    order: Order,
    /// Only degrees that `order` keeps. Ring operations leave no zero coefficient.
    terms: BTreeMap<Degree, C>,
}

impl<C> Series<C> {
    /// The zero series.
    pub fn zero(order: &Order) -> Self {
        Self { order: order.clone(), terms: BTreeMap::new() }
    }

    /// Where this series is truncated.
    pub fn order(&self) -> &Order {
        &self.order
    }

    /// The coefficient of one degree.
    pub fn get(&self, degree: &Degree) -> Option<&C> {
        self.terms.get(degree)
    }

    /// Replaces the coefficient of one degree, unless the order drops it.
    pub fn set(&mut self, degree: Degree, coefficient: C) {
        if self.order.keeps(&degree) {
            self.terms.insert(degree, coefficient);
        }
    }

    /// Takes out the coefficient of one degree.
    pub fn remove(&mut self, degree: &Degree) -> Option<C> {
        self.terms.remove(degree)
    }

    /// The degrees and their coefficients, in lexicographic order.
    pub fn iter(&self) -> impl Iterator<Item = (&Degree, &C)> {
        self.terms.iter()
    }

    /// The pairs of coefficients whose products add up to `degree` in `self * other`.
    pub fn pairs<'a, D>(
        &'a self,
        other: &'a Series<D>,
        degree: Degree,
    ) -> impl Iterator<Item = (&'a C, &'a D)> {
        let lower = self.terms.range(..=degree.clone());
        lower.filter_map(move |(own, left)| Some((left, other.get(&degree.minus(own)?)?)))
    }
}

impl<C> IntoIterator for Series<C> {
    type Item = (Degree, C);
    type IntoIter = std::collections::btree_map::IntoIter<Degree, C>;

    fn into_iter(self) -> Self::IntoIter {
        self.terms.into_iter()
    }
}

impl<C: Ring> Series<C> {
    /// The series with one term.
    pub fn term(order: &Order, degree: Degree, coefficient: C) -> Self {
        let mut series = Self::zero(order);
        series.add_term(degree, coefficient);
        series
    }

    /// Adds one term, unless the order drops it.
    pub fn add_term(&mut self, degree: Degree, coefficient: C) {
        if coefficient.is_zero() || !self.order.keeps(&degree) {
            return;
        }
        match self.terms.entry(degree) {
            Entry::Vacant(slot) => drop(slot.insert(coefficient)),
            Entry::Occupied(mut slot) => {
                slot.get_mut().add(&coefficient);
                if slot.get().is_zero() {
                    slot.remove();
                }
            }
        }
    }

    /// The sum. Panics if the orders differ.
    pub fn plus(&self, other: &Self) -> Self {
        assert_eq!(self.order, other.order, "series of different orders");
        let mut sum = self.clone();
        for (degree, coefficient) in other.iter() {
            sum.add_term(degree.clone(), coefficient.clone());
        }
        sum
    }

    /// The truncated product. Panics if the orders differ.
    pub fn times(&self, other: &Self) -> Self {
        assert_eq!(self.order, other.order, "series of different orders");
        let mut product = Self::zero(&self.order);
        for (own, left) in self.iter() {
            for (theirs, right) in other.iter() {
                let degree = own.plus(theirs);
                if self.order.keeps(&degree) {
                    product.add_term(degree, left.times(right));
                }
            }
        }
        product
    }

    /// Applies a function that fixes zero to every coefficient.
    pub fn map<D: Ring>(&self, change: impl Fn(&C) -> D) -> Series<D> {
        let mut changed = Series::zero(&self.order);
        for (degree, coefficient) in self.iter() {
            changed.add_term(degree.clone(), change(coefficient));
        }
        changed
    }
}
