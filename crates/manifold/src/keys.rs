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
    pub(crate) fn times(&self, other: &Self) -> Self {
        self.times_shifted(&self.amplitudes, other, 0)
    }

    /// The constants of both, with these amplitudes and the other's moved `by` elements along.
    fn times_shifted(&self, own: &[i16], other: &Self, by: i16) -> Self {
        let mut amplitudes = SmallVec::from_slice(own);
        amplitudes
            .extend(other.amplitudes.iter().map(|at| at.checked_add(by).expect("offset overflow")));
        amplitudes.sort_unstable();
        let constants = self.constants.iter().zip(&other.constants);
        Self { amplitudes, constants: constants.map(|(&a, &b)| add_exponents(a, b)).collect() }
    }

    /// The same product `by` elements along.
    pub(crate) fn shifted(&self, by: i16) -> Self {
        let amplitudes =
            self.amplitudes.iter().map(|at| at.checked_add(by).expect("offset overflow"));
        Self { amplitudes: amplitudes.collect(), constants: self.constants.clone() }
    }

    /// `∂self/∂U_amplitude` times `other` moved `by` elements along, as a monomial and a multiple.
    pub(crate) fn derivative_times(
        &self,
        amplitude: i16,
        other: &Self,
        by: i16,
    ) -> Option<(Self, i32)> {
        let first = self.amplitudes.iter().position(|&own| own == amplitude)?;
        let exponent = self.amplitudes[first..].iter().take_while(|&&own| own == amplitude).count();
        let mut rest = SmallVec::<[i16; 16]>::from_slice(&self.amplitudes);
        rest.remove(first);
        Some((
            self.times_shifted(&rest, other, by),
            i32::try_from(exponent).expect("exponent overflow"),
        ))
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
    pub(crate) fn twice_times(self, other: Self) -> SmallVec<[(Self, i32); 2]> {
        let pi = add_exponents(self.pi, other.pi);
        let shapes = self.shape.twice_times(other.shape).into_iter();
        shapes.map(|(shape, multiple)| (Self { shape, pi }, multiple)).collect()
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
