//! The three parts of a term at one order: a function of time, a monomial and a function of space.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use slowfold_model::{Amplitude, Shape};
use slowfold_noise::Offset;
use slowfold_series::{Series, Tensor};
use smallvec::SmallVec;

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

    /// The product with `other` moved `by` elements along.
    pub(crate) fn times(&self, other: &Self, by: Offset) -> Self {
        self.product(None, other, by)
    }

    /// The same, without the factor at one index.
    #[inline]
    fn product(&self, without: Option<usize>, other: &Self, by: Offset) -> Self {
        let mut product = Self {
            amplitudes: SmallVec::from_slice(&self.amplitudes),
            constants: SmallVec::from_slice(&self.constants),
        };
        if let Some(index) = without {
            product.amplitudes.remove(index);
        }
        let mut own = product.amplitudes.len();
        product.amplitudes.extend_from_slice(&other.amplitudes);
        // Merge from the top, in place.
        let merged = product.amplitudes.as_mut_slice();
        for (before, amplitude) in other.amplitudes.iter().enumerate().rev() {
            let amplitude = amplitude.shifted(by);
            while own > 0 && merged[own - 1] > amplitude {
                merged[own + before] = merged[own - 1];
                own -= 1;
            }
            merged[own + before] = amplitude;
        }
        product
            .constants
            .iter_mut()
            .zip(&other.constants)
            .for_each(|(own, more)| *own = add_exponents(*own, *more));
        product
    }

    /// For each of some sorted amplitudes, `∂self/∂amplitude` times `other` moved to its element, as
    /// a monomial and a multiple.
    pub(crate) fn derivatives_times(
        &self,
        amplitudes: &[Amplitude],
        other: &Self,
        give: &mut dyn FnMut(Self, i32),
    ) {
        let mut index = 0;
        for power in self.amplitudes.chunk_by(|a, b| a == b) {
            if amplitudes.binary_search(&power[0]).is_ok() {
                let exponent = i32::try_from(power.len()).expect("exponent overflow");
                give(self.product(Some(index), other, power[0].place().offset()), exponent);
            }
            index += power.len();
        }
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
