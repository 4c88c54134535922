//! The three parts of a term at one order: a function of time, a monomial and a function of space.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use slowfold_model::{Amplitude, Shape};
use slowfold_noise::{Offset, Place};
use slowfold_problem::Field;
use slowfold_series::{Series, Tensor};
use smallvec::{SmallVec, smallvec};

use crate::rules::Rules;
use crate::signal::Signal;

/// The terms of one order of a field, a residual or an evolution.
pub(crate) type Slice = Tensor<Signal, Cofactor, Column>;

/// All the orders. Classes of element share those that they agree on.
pub(crate) type Slices = Series<Arc<Slice>>;

/// A [`Slice`] under a linear map.
pub(crate) type Image<'a> = slowfold_series::Image<'a, Signal, Cofactor, Column>;

/// A product of two [`Slice`]s.
pub(crate) type Product<'a> = slowfold_series::Product<'a, Signal, Cofactor, Column>;

/// A product of amplitudes and symbolic constants.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cofactor {
    /// One entry for each factor, sorted.
    pub(crate) amplitudes: SmallVec<[Amplitude; 12]>,
    /// The exponent of each of the [constants](crate::constants::Constants).
    pub(crate) constants: SmallVec<[i32; 4]>,
}

impl Hash for Cofactor {
    /// One word, since tables of products spend their time here.
    fn hash<H: Hasher>(&self, state: &mut H) {
        let words = self
            .amplitudes
            .iter()
            .map(|own| own.code())
            .chain(self.constants.iter().map(|&own| own as u32));
        state.write_u64(
            words.fold(0_u64, |hash, word| hash.rotate_left(7).wrapping_add(word.into())),
        );
    }
}

fn add_exponents(a: i32, b: i32) -> i32 {
    a.checked_add(b).expect("exponent overflow")
}

impl Cofactor {
    /// The product with some constants.
    pub(crate) fn scaled(mut self, by: &Self) -> Self {
        self.constants
            .iter_mut()
            .zip(&by.constants)
            .for_each(|(own, more)| *own = add_exponents(*own, *more));
        self
    }

    /// The sum of the amplitudes' offsets.
    fn lean(&self) -> i32 {
        self.amplitudes.iter().map(|own| i32::from(own.place().offset().0)).sum()
    }

    /// The same for a product with `other` moved `by` elements along.
    fn lean_with(&self, other: &Self, by: Offset) -> i32 {
        self.lean() + other.lean() + i32::from(by.0) * other.amplitudes.len() as i32
    }

    /// Gives twice the product with `other` moved `by` elements along.
    pub(crate) fn times(
        &self,
        other: &Self,
        by: Offset,
        rules: Rules<'_>,
        give: &mut dyn FnMut(Self, i32),
    ) {
        match rules.twice_the_share(|| self.lean_with(other, by)) {
            0 => {}
            share => give(self.product(None, other, by), share),
        }
    }

    /// For each of some sorted amplitudes, gives twice `∂self/∂amplitude` times `other` moved to its
    /// element.
    pub(crate) fn derivatives_times(
        &self,
        amplitudes: &[Amplitude],
        other: &Self,
        rules: Rules<'_>,
        give: &mut dyn FnMut(Self, i32),
    ) {
        let (mut index, unmoved, growth) =
            (0, self.lean_with(other, Offset(0)), other.amplitudes.len() as i32 - 1);
        for power in self.amplitudes.chunk_by(|a, b| a == b) {
            let by = power[0].place().offset();
            let share = rules.twice_the_share(|| unmoved + growth * i32::from(by.0));
            if share > 0 && amplitudes.contains(&power[0]) {
                let multiple =
                    i32::try_from(power.len()).ok().and_then(|own| own.checked_mul(share));
                give(self.product(Some(index), other, by), multiple.expect("exponent overflow"));
            }
            index += power.len();
        }
    }

    /// The product, without one of this one's own factors if its index is given.
    #[inline]
    fn product(&self, without: Option<usize>, other: &Self, by: Offset) -> Self {
        let count = self.amplitudes.len() + other.amplitudes.len() - usize::from(without.is_some());
        let mut product = Self {
            amplitudes: smallvec![Amplitude::new(Field(0), Place::HERE); count],
            constants: self
                .constants
                .iter()
                .zip(&other.constants)
                .map(|(a, b)| add_exponents(*a, *b))
                .collect(),
        };
        let (own, theirs) = (self.amplitudes.as_slice(), other.amplitudes.as_slice());
        let (mut next, mut their_next) = (0, 0);
        for slot in product.amplitudes.as_mut_slice() {
            next += usize::from(Some(next) == without);
            let moved = theirs.get(their_next).map(|amplitude| amplitude.shifted(by));
            match moved.filter(|moved| own.get(next).is_none_or(|own| moved < own)) {
                Some(moved) => (*slot, their_next) = (moved, their_next + 1),
                None => (*slot, next) = (own[next], next + 1),
            }
        }
        product
    }
}

/// A shape times a power of π. A number that does not vary in space has the shape one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Column {
    pub(crate) shape: Shape,
    pub(crate) pi: i32,
}

impl Column {
    /// Another shape, with more factors of π.
    pub(crate) fn becomes(self, shape: Shape, pi: i32) -> Self {
        Self { shape, pi: add_exponents(self.pi, pi) }
    }

    /// Twice the product, which has whole multiples. It stands in the field of `other`.
    pub(crate) fn twice_times(self, other: Self) -> SmallVec<[(Self, i32); 4]> {
        let shapes = self.shape.twice_times(other.shape).into_iter();
        shapes.map(|(shape, multiple)| (self.becomes(shape, other.pi), multiple)).collect()
    }

    /// `d/dξ`, which has whole multiples.
    pub(crate) fn derivative(self) -> impl Iterator<Item = (Self, i32)> {
        self.shape
            .derivative()
            .map(move |(shape, pi, multiple)| (self.becomes(shape, pi), multiple))
    }
}
