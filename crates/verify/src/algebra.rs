//! Arithmetic on truncated series of functions of ξ, which can be stopped part way.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use slowfold_series::{Degree, Monomial, Order, Rational, from_big_rational, ratio};

use crate::arithmetic::{Arithmetic, Value};
use crate::error::VerifyError;
use crate::shape::{Curve, Shape};
use crate::unknown::Unknown;

/// Terms handled between two polls: at most some tens of milliseconds of work.
const TERMS_PER_POLL: usize = 4096;

/// What the checks tell apart within one degree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot {
    pub(crate) shape: Shape,
    pub(crate) noisy: bool,
}

/// A series in the small parameters. The default is zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expansion<V>(BTreeMap<Degree, BTreeMap<Slot, V>>);

impl<V: Value> Expansion<V> {
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&Degree, Slot, &V)> {
        let degrees = self.0.iter();
        degrees.flat_map(|(degree, slots)| slots.iter().map(move |slot| (degree, *slot.0, slot.1)))
    }

    pub(crate) fn len(&self) -> usize {
        self.iter().map(|(_, _, value)| value.len()).sum()
    }

    pub(crate) fn push(&mut self, degree: &Degree, slot: Slot, value: &V) {
        self.0.entry(degree.clone()).or_default().entry(slot).or_default().add(value);
    }

    pub(crate) fn add(&mut self, other: &Self) {
        other.iter().for_each(|(degree, slot, value)| self.push(degree, slot, value));
    }

    pub(crate) fn negated(&self) -> Self {
        let mut negated = self.clone();
        let values = negated.0.values_mut().flat_map(BTreeMap::values_mut);
        values.for_each(|value| *value = value.negated());
        negated
    }

    pub(crate) fn filter(&self, keep: impl Fn(&Degree, Slot) -> bool) -> Self {
        let mut kept = Self::default();
        let entries = self.iter().filter(|&(degree, slot, _)| keep(degree, slot));
        entries.for_each(|(degree, slot, value)| kept.push(degree, slot, value));
        kept
    }

    pub(crate) fn noise_free(&self) -> Self {
        self.filter(|_, slot| !slot.noisy)
    }
}

/// Counts the terms that are handled, and says when to stop.
pub(crate) struct Meter<'a> {
    should_stop: &'a (dyn Fn() -> bool + Sync),
    allowance: usize,
    spent: AtomicUsize,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(should_stop: &'a (dyn Fn() -> bool + Sync), allowance: usize) -> Self {
        Self { should_stop, allowance, spent: AtomicUsize::new(0) }
    }

    /// To be called before the work.
    pub(crate) fn spend(&self, terms: usize) -> Result<(), VerifyError> {
        let before = self.spent.fetch_add(terms, Ordering::Relaxed);
        let due = before.div_ceil(TERMS_PER_POLL) < (before + terms).div_ceil(TERMS_PER_POLL);
        let stop = self.is_overdrawn() || due && (self.should_stop)();
        if stop { Err(VerifyError::Stopped) } else { Ok(()) }
    }

    pub(crate) fn is_overdrawn(&self) -> bool {
        self.spent.load(Ordering::Relaxed) > self.allowance
    }
}

/// The operations that need to know the order, or to make numbers.
pub(crate) struct Algebra<'a, A> {
    pub(crate) arithmetic: &'a A,
    pub(crate) order: &'a Order,
    pub(crate) meter: &'a Meter<'a>,
}

/// The series of an arithmetic, or the reason that it was not finished.
pub(crate) type Outcome<A> = Result<Expansion<<A as Arithmetic>::Value>, VerifyError>;

impl<A: Arithmetic> Algebra<'_, A> {
    /// A value that has no small parameter, as a series.
    pub(crate) fn placed(&self, slot: Slot, value: &A::Value) -> Expansion<A::Value> {
        let mut series = Expansion::default();
        series.push(&self.order.degree([]), slot, value);
        series
    }

    pub(crate) fn unknown(&self, unknown: &Unknown) -> Expansion<A::Value> {
        let slot = Slot { noisy: matches!(unknown, Unknown::Noise(_)), ..Slot::default() };
        self.placed(slot, &self.arithmetic.power(unknown, 1))
    }

    /// A number times constants.
    pub(crate) fn constants(&self, number: &Rational, symbols: &Monomial) -> A::Value {
        symbols.iter().fold(self.arithmetic.number(number), |product, (name, exponent)| {
            product.times(&self.arithmetic.power(&Unknown::Constant(name.into()), exponent.into()))
        })
    }

    /// A number times small parameters and constants.
    pub(crate) fn monomial(&self, number: &Rational, symbols: &Monomial) -> Expansion<A::Value> {
        let (mut series, degree) = (Expansion::default(), self.order.degree(symbols.iter()));
        if self.order.keeps(&degree) {
            let constants = symbols.filter(|name| !self.order.is_small(name));
            series.push(&degree, Slot::default(), &self.constants(number, &constants));
        }
        series
    }

    pub(crate) fn times(
        &self,
        left: &Expansion<A::Value>,
        right: &Expansion<A::Value>,
    ) -> Outcome<A> {
        let mut product = Expansion::default();
        for (own, first) in &left.0 {
            for (theirs, second) in &right.0 {
                let degree = own.plus(theirs);
                if self.order.keeps(&degree) {
                    self.add_products(first, second, product.0.entry(degree).or_default())?;
                }
            }
        }
        Ok(product)
    }

    fn add_products(
        &self,
        left: &BTreeMap<Slot, A::Value>,
        right: &BTreeMap<Slot, A::Value>,
        sums: &mut BTreeMap<Slot, A::Value>,
    ) -> Result<(), VerifyError> {
        let [plus, minus] = [1, -1].map(|sign| self.arithmetic.number(&ratio(sign, 2)));
        for (own, first) in left {
            for (theirs, second) in right {
                self.meter.spend(first.len() * second.len())?;
                let (value, noisy) = (first.times(second), own.noisy || theirs.noisy);
                for (shape, halves) in own.shape.times(theirs.shape) {
                    let sum = sums.entry(Slot { shape, noisy }).or_default();
                    match halves {
                        2 => sum.add(&value),
                        1 => sum.add(&value.times(&plus)),
                        _ => sum.add(&value.times(&minus)),
                    }
                }
            }
        }
        Ok(())
    }

    /// Applies an operator that is linear in the function of ξ, given its value on each shape.
    pub(crate) fn reshape(
        &self,
        series: &Expansion<A::Value>,
        image: impl Fn(Shape) -> Curve,
    ) -> Outcome<A> {
        let (mut known, mut reshaped) = (BTreeMap::new(), Expansion::default());
        for (degree, Slot { shape, noisy }, value) in series.iter() {
            let parts = known.entry(shape).or_insert_with(|| self.evaluate(image(shape)));
            for (&shape, factor) in &*parts {
                self.meter.spend(value.len() * factor.len())?;
                reshaped.push(degree, Slot { shape, noisy }, &value.times(factor));
            }
        }
        Ok(reshaped)
    }

    fn evaluate(&self, curve: Curve) -> BTreeMap<Shape, A::Value> {
        let mut sums: BTreeMap<Shape, A::Value> = BTreeMap::new();
        for (shape, pi, number) in curve.parts() {
            let number = self.arithmetic.number(&from_big_rational(&number));
            sums.entry(shape)
                .or_default()
                .add(&number.times(&self.arithmetic.power(&Unknown::Pi, pi)));
        }
        sums
    }
}
