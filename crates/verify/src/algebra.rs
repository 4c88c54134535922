//! Arithmetic on truncated series of functions of ξ, which can be stopped part way.

use std::collections::BTreeMap;

use slowfold_series::{Degree, Exact, Monomial, ratio};

use crate::arithmetic::{Arithmetic, Value};
use crate::error::Halt;
use crate::grading::Grading;
use crate::piece::{Curve, Piece};
use crate::scalar::Scalars;
use crate::unknown::Unknown;

/// What the checks tell apart within one degree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Slot {
    pub(crate) shape: Piece,
    pub(crate) noises: usize,
    /// A set of [`Nudge`]s.
    pub(crate) nudges: u8,
}

/// A quantity whose square is zero, so that its multiple in `f(u + nudge·v)` is a derivative.
#[derive(Clone, Copy)]
pub(crate) enum Nudge {
    Jacobian = 1,
    ItoCorrection = 2,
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

    /// Moves each entry to another degree and slot, or drops it.
    pub(crate) fn moved(&self, to: impl Fn(&Degree, Slot) -> Option<(Degree, Slot)>) -> Self {
        let mut moved = Self::default();
        for (degree, slot, value) in self.iter() {
            if let Some((degree, slot)) = to(degree, slot) {
                moved.push(&degree, slot, value);
            }
        }
        moved
    }

    pub(crate) fn filter(&self, keep: impl Fn(&Degree, Slot) -> bool) -> Self {
        self.moved(|degree, slot| keep(degree, slot).then(|| (degree.clone(), slot)))
    }

    pub(crate) fn noise_free(&self) -> Self {
        self.filter(|_, slot| slot.noises == 0)
    }

    /// `self + nudge·direction`.
    pub(crate) fn nudged(&self, nudge: Nudge, direction: &Self) -> Self {
        let mut sum = direction.moved(|degree, slot| {
            Some((degree.clone(), Slot { nudges: slot.nudges | nudge as u8, ..slot }))
        });
        sum.add(self);
        sum
    }

    /// The multiple of a nudge.
    pub(crate) fn response(&self, nudge: Nudge) -> Self {
        self.moved(|degree, slot| {
            let nudges = slot.nudges & !(nudge as u8);
            (nudges != slot.nudges).then(|| (degree.clone(), Slot { nudges, ..slot }))
        })
    }
}

impl<V: Value> FromIterator<Self> for Expansion<V> {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        let mut sum = Self::default();
        parts.into_iter().for_each(|part| sum.add(&part));
        sum
    }
}

/// The operations that need to know the order, or to make numbers.
pub(crate) struct Algebra<'a, A> {
    pub(crate) arithmetic: &'a A,
    pub(crate) scalars: Scalars<'a, A>,
    pub(crate) grading: &'a Grading<'a>,
    /// What the series will be divided by, which lets them run that much further.
    pub(crate) divisor: Option<&'a Monomial>,
}

/// The series of an arithmetic, or the reason that it was not finished.
pub(crate) type Outcome<A> = Result<Expansion<<A as Arithmetic>::Value>, Halt>;

impl<A: Arithmetic> Algebra<'_, A> {
    fn reaches(&self, degree: &Degree) -> bool {
        let (grading, Some(divisor)) = (self.grading, self.divisor) else {
            return self.grading.reaches(degree);
        };
        grading.reaches(
            &grading.order.degree(grading.order.monomial(degree).times(&divisor.pow(-1)).iter()),
        )
    }

    /// A value that has no small parameter, as a series.
    pub(crate) fn placed(&self, slot: Slot, value: &A::Value) -> Expansion<A::Value> {
        let mut series = Expansion::default();
        series.push(&self.grading.order.degree([]), slot, value);
        series
    }

    pub(crate) fn constant(&self, exact: &Exact) -> Outcome<A> {
        Ok(self.placed(Slot::default(), &self.scalars.value(exact)?))
    }

    /// One term, unless it is out of reach.
    pub(crate) fn term(&self, degree: &Degree, value: &A::Value) -> Expansion<A::Value> {
        let mut series = Expansion::default();
        if self.reaches(degree) {
            series.push(degree, Slot::default(), value);
        }
        series
    }

    pub(crate) fn small_parameter(&self, name: &str) -> Expansion<A::Value> {
        self.term(&self.grading.order.degree([(name, 1)]), &self.arithmetic.whole(1))
    }

    /// An amplitude, at its degree.
    pub(crate) fn amplitude(&self, unknown: &Unknown) -> Expansion<A::Value> {
        self.term(&self.grading.amplitude(), &self.arithmetic.power(unknown, 1))
    }

    /// A series times a constant.
    pub(crate) fn scaled(&self, series: &Expansion<A::Value>, factor: &Exact) -> Outcome<A> {
        self.times(series, &self.constant(factor)?)
    }

    /// A series and its derivatives in `x`, up to the highest, where `dξ/dx` is `scale`.
    pub(crate) fn derivatives(
        &self,
        field: &Expansion<A::Value>,
        highest: u16,
        scale: &Exact,
    ) -> Result<Vec<Expansion<A::Value>>, Halt> {
        let mut all = vec![field.clone()];
        for last in 0..usize::from(highest) {
            all.push(self.scaled(&self.reshape(&all[last], Piece::slope)?, scale)?);
        }
        Ok(all)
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
                if self.reaches(&degree) {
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
    ) -> Result<(), Halt> {
        let [plus, minus] = [1, -1].map(|sign| self.arithmetic.number(&ratio(sign, 2)));
        for (own, first) in left {
            for (theirs, second) in
                right.iter().filter(|(theirs, _)| theirs.nudges & own.nudges == 0)
            {
                self.scalars.meter.spend(first.len() * second.len())?;
                let (noises, nudges) = (own.noises + theirs.noises, own.nudges | theirs.nudges);
                let value = first.times(second);
                for (shape, halves) in own.shape.times(theirs.shape) {
                    let sum = sums.entry(Slot { shape, noises, nudges }).or_default();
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
        image: impl Fn(Piece) -> Curve,
    ) -> Outcome<A> {
        let (mut known, mut reshaped) = (BTreeMap::new(), Expansion::default());
        for (degree, slot, value) in series.iter() {
            let parts = known.entry(slot.shape).or_insert_with(|| self.evaluate(image(slot.shape)));
            for (&shape, factor) in &*parts {
                self.scalars.meter.spend(value.len() * factor.len())?;
                reshaped.push(degree, Slot { shape, ..slot }, &value.times(factor));
            }
        }
        Ok(reshaped)
    }

    fn evaluate(&self, curve: Curve) -> BTreeMap<Piece, A::Value> {
        let mut sums: BTreeMap<Piece, A::Value> = BTreeMap::new();
        for (shape, pi, number) in curve.parts() {
            let number = self.arithmetic.number(&number);
            sums.entry(shape)
                .or_default()
                .add(&number.times(&self.arithmetic.power(&Unknown::Pi, pi)));
        }
        sums
    }
}
