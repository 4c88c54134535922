//! Polynomials in one variable, with exact coefficients.

use crate::exact::{Exact, Total};
use crate::monomial::Monomial;

/// Stands for the variable while a polynomial is factored. No user can type it.
const VARIABLE: &str = "#";

/// A polynomial in one variable, such as a characteristic polynomial.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Univariate {
    /// From the constant up. The last is not zero.
    coefficients: Vec<Exact>,
}

impl Univariate {
    /// The polynomial with these coefficients, from the constant up.
    pub fn new(coefficients: impl IntoIterator<Item = Exact>) -> Self {
        let mut coefficients: Vec<Exact> = coefficients.into_iter().collect();
        while coefficients.pop_if(|last| last.is_zero()).is_some() {}
        Self { coefficients }
    }

    /// `λ + constant`.
    pub fn linear(constant: Exact) -> Self {
        Self::new([constant, Exact::ONE])
    }

    /// `λ^degree`.
    pub fn power(degree: usize) -> Self {
        Self::new(std::iter::repeat_n(Exact::ZERO, degree).chain([Exact::ONE]))
    }

    /// The coefficients, from the constant up. Zero has none.
    pub fn coefficients(&self) -> &[Exact] {
        &self.coefficients
    }

    /// The coefficient of one power.
    pub fn coefficient(&self, power: usize) -> Exact {
        self.coefficients.get(power).cloned().unwrap_or_default()
    }

    /// The degree, which is zero for zero too.
    pub fn degree(&self) -> usize {
        self.coefficients.len().saturating_sub(1)
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// The coefficient of the highest power.
    pub fn leading(&self) -> Exact {
        self.coefficient(self.degree())
    }

    /// The same change to every coefficient.
    pub fn map(&self, change: impl FnMut(&Exact) -> Exact) -> Self {
        Self::new(self.coefficients.iter().map(change))
    }

    /// The multiple whose leading coefficient is one.
    pub fn monic(&self) -> Self {
        let inverse = self.leading().inverse();
        self.map(|own| own * &inverse)
    }

    /// This plus a multiple of another.
    pub fn plus(&self, multiple: &Exact, other: &Self) -> Self {
        let length = self.coefficients.len().max(other.coefficients.len());
        Self::new(
            (0..length).map(|power| self.coefficient(power) + multiple * other.coefficient(power)),
        )
    }

    /// The product.
    pub fn times(&self, other: &Self) -> Self {
        let mut sums: Vec<Total> =
            (0..=self.degree() + other.degree()).map(|_| Total::default()).collect();
        for (low, a) in self.coefficients.iter().enumerate() {
            sums[low..]
                .iter_mut()
                .zip(&other.coefficients)
                .for_each(|(sum, b)| sum.add_product(a, b));
        }
        Self::new(sums.into_iter().map(Total::finish))
    }

    /// The quotient and the remainder by a polynomial that is not zero.
    pub fn divided(&self, divisor: &Self) -> (Self, Self) {
        let (mut rest, mut quotient) = (self.coefficients.clone(), Vec::new());
        let (inverse, degree) = (divisor.leading().inverse(), divisor.degree());
        while rest.len() > degree {
            let multiple = rest.pop().unwrap_or_default() * &inverse;
            let start = rest.len() - degree;
            rest[start..]
                .iter_mut()
                .zip(&divisor.coefficients)
                .for_each(|(own, d)| *own = &*own - &multiple * d);
            quotient.push(multiple);
        }
        (Self::new(quotient.into_iter().rev()), Self::new(rest))
    }

    /// The monic greatest common divisor.
    pub fn gcd(&self, other: &Self) -> Self {
        if other.is_zero() { self.monic() } else { other.gcd(&self.divided(other).1) }
    }

    /// The value at a point.
    pub fn at(&self, point: &Exact) -> Exact {
        self.coefficients.iter().rev().fold(Exact::ZERO, |sum, own| sum * point + own)
    }

    /// `p(λ + shift)`.
    pub fn shifted(&self, shift: &Exact) -> Self {
        let (moved, one) = (Self::linear(shift.clone()), Self::power(0));
        self.coefficients
            .iter()
            .rev()
            .fold(Self::default(), |sum, own| sum.times(&moved).plus(own, &one))
    }

    /// `p(−λ)`.
    pub fn reflected(&self) -> Self {
        let signed =
            |(power, own): (usize, &Exact)| if power % 2 == 0 { own.clone() } else { -own };
        Self::new(self.coefficients.iter().enumerate().map(signed))
    }

    /// The derivative.
    pub fn derivative(&self) -> Self {
        Self::new(
            self.coefficients.iter().zip(0..).skip(1).map(|(own, power)| own * Exact::from(power)),
        )
    }

    /// The monic factors that [`Exact::factors`] finds, with their exponents.
    pub fn factors(&self) -> Vec<(Self, usize)> {
        let monic = |(factor, count): (Exact, i32)| {
            let parts = factor.coefficients(|name| name == VARIABLE);
            let part = |power| {
                parts.get(&Monomial::new([(VARIABLE, power as i32)])).cloned().unwrap_or_default()
            };
            let own = Self::new((0..=self.degree()).map(part));
            (own.degree() > 0).then(|| (own.monic(), count.unsigned_abs() as usize))
        };
        self.at(&Exact::name(VARIABLE)).factors().into_iter().filter_map(monic).collect()
    }

    /// Routh's polynomials: the part with the parity of the degree, the other part, and then the
    /// remainders of Euclid's algorithm, down to the last that is not zero.
    ///
    /// All roots lie to the left just if there is one of each degree, and all lead with one sign.
    pub fn routh(&self) -> Vec<Self> {
        let part = |parity: usize| {
            let kept =
                |power| if power % 2 == parity { self.coefficient(power) } else { Exact::ZERO };
            Self::new((0..=self.degree()).map(kept))
        };
        let (mut all, mut next) = (vec![part(self.degree() % 2)], part(1 - self.degree() % 2));
        while !next.is_zero() {
            let remainder = all[all.len() - 1].divided(&next).1;
            all.push(std::mem::replace(&mut next, remainder));
        }
        all
    }
}
