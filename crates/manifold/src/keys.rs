//! The three parts of a term at one order: a function of time, a monomial and a function of space.

use slowfold_series::{Exact, Rational, Tensor};
use slowfold_subgrid::{Function, Shape};
use smallvec::SmallVec;

use crate::signal::Signal;

/// A sum of terms of one order: a field, a residual or an evolution.
pub(crate) type Sum = Tensor<Signal, Powers, Profile>;
/// A [`Sum`] under a linear map.
pub(crate) type Image<'a> = slowfold_series::Image<'a, Signal, Powers, Profile>;
/// A product of two [`Sum`]s.
pub(crate) type Product<'a> = slowfold_series::Product<'a, Signal, Powers, Profile>;

/// A product of amplitudes and symbolic constants.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Powers {
    /// One entry for each factor, sorted: an element's offset, or a slow variable's index.
    pub(crate) amplitudes: SmallVec<[i16; 16]>,
    /// The exponent of each of the plan's constants.
    pub(crate) constants: SmallVec<[i32; 4]>,
}

fn add_exponents(a: i32, b: i32) -> i32 {
    a.checked_add(b).expect("exponent overflow")
}

impl Powers {
    /// The product with some constants.
    pub(crate) fn scaled(mut self, by: &Self) -> Self {
        self.constants
            .iter_mut()
            .zip(&by.constants)
            .for_each(|(own, more)| *own = add_exponents(*own, *more));
        self
    }

    /// The product with `other` moved `by` elements along.
    pub(crate) fn times(&self, other: &Self, by: i16) -> Self {
        let mut product = Self {
            amplitudes: SmallVec::from_slice(&self.amplitudes),
            constants: SmallVec::from_slice(&self.constants),
        };
        product.amplitudes.extend_from_slice(&other.amplitudes);
        // Merge from the top, in place.
        let (merged, mut own) = (product.amplitudes.as_mut_slice(), self.amplitudes.len());
        for (before, at) in other.amplitudes.iter().enumerate().rev() {
            let at = at.checked_add(by).expect("offset overflow");
            while own > 0 && merged[own - 1] > at {
                merged[own + before] = merged[own - 1];
                own -= 1;
            }
            merged[own + before] = at;
        }
        product.scaled(other)
    }

    /// `∂self/∂U_amplitude` times `other` moved `by` elements along, as a monomial and a multiple.
    pub(crate) fn derivative_times(
        &self,
        amplitude: i16,
        other: &Self,
        by: i16,
    ) -> Option<(Self, i32)> {
        let exponent = self.amplitudes.iter().filter(|&&own| own == amplitude).count();
        if exponent == 0 {
            return None;
        }
        let mut product = self.times(other, by);
        product.amplitudes.remove(product.amplitudes.iter().position(|&own| own == amplitude)?);
        Some((product, i32::try_from(exponent).expect("exponent overflow")))
    }
}

/// A shape times a power of π. A number that does not vary in space has the shape one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Profile {
    pub(crate) shape: Shape,
    pub(crate) pi: i32,
}

impl Profile {
    pub(crate) const ONE: Self = Self { shape: Shape::ONE, pi: 0 };

    /// Twice the product, which has whole multiples.
    pub(crate) fn twice_times(self, other: Self) -> SmallVec<[(Self, i32); 4]> {
        let pi = add_exponents(self.pi, other.pi);
        let shapes = self.shape.twice_times(other.shape).into_iter();
        shapes.map(|(shape, multiple)| (Self { shape, pi }, multiple)).collect()
    }

    /// `d/dξ`, which has whole multiples.
    pub(crate) fn derivative(self) -> impl Iterator<Item = (Self, i32)> {
        self.shape.derivative().map(move |(shape, pi, multiple)| {
            (Self { shape, pi: add_exponents(self.pi, pi) }, multiple)
        })
    }

    /// What this becomes if its shape becomes `function`.
    pub(crate) fn becomes(self, function: &Function) -> Vec<(Self, Rational)> {
        let parts = function
            .iter()
            .flat_map(|(shape, weight)| weight.parts().iter().map(|part| (*shape, part)));
        parts
            .map(|(shape, (pi, q))| (Self { shape, pi: add_exponents(self.pi, *pi) }, q.clone()))
            .collect()
    }
}

/// `sum` under a linear map of shapes.
pub(crate) fn reshaped<'a>(
    sum: &'a Sum,
    map: impl Fn(Shape) -> Function + Send + Sync + 'a,
) -> Image<'a> {
    Image::of(sum).columns(move |profile| profile.becomes(&map(profile.shape)))
}

/// `sum` under a linear functional of shapes.
pub(crate) fn measured<'a>(
    sum: &'a Sum,
    measure: impl Fn(Shape) -> Exact + Send + Sync + 'a,
) -> Image<'a> {
    reshaped(sum, move |shape| vec![(Shape::ONE, measure(shape))])
}
