//! Exact coefficients: rational polynomials in π and 1/π.

use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use smallvec::SmallVec;

use crate::{Rational, Ring};

/// A sum of rationals times whole powers of π. As π is transcendental, two are equal as numbers
/// just when they are equal as values of this type.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Exact {
    /// By falling power of π, with no power twice and no zero rational.
    parts: SmallVec<[(i32, Rational); 1]>,
}

impl Exact {
    /// Zero.
    pub fn zero() -> Self {
        Self::default()
    }

    /// `rational · π^pi`.
    pub fn new(rational: Rational, pi: i32) -> Self {
        std::iter::once((pi, rational)).collect()
    }

    /// The powers of π, highest first, each with its nonzero rational.
    pub fn parts(&self) -> &[(i32, Rational)] {
        &self.parts
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.parts.is_empty()
    }

    /// This number, if it is rational.
    pub fn as_rational(&self) -> Option<Rational> {
        match self.parts() {
            [] => Some(Rational::ZERO),
            [(0, rational)] => Some(rational.clone()),
            _ => None,
        }
    }

    /// This number times `rational · π^pi`.
    pub fn scaled(&self, rational: &Rational, pi: i32) -> Self {
        let raise = |own: i32| own.checked_add(pi).expect("exponent overflow");
        self.parts.iter().map(|(own, part)| (raise(*own), part * rational)).collect()
    }

    fn add_part(&mut self, pi: i32, rational: Rational) {
        match self.parts.binary_search_by(|part| pi.cmp(&part.0)) {
            Ok(index) => {
                self.parts[index].1 += rational;
                if self.parts[index].1.is_zero() {
                    self.parts.remove(index);
                }
            }
            Err(_) if rational.is_zero() => {}
            Err(index) => self.parts.insert(index, (pi, rational)),
        }
    }
}

impl FromIterator<(i32, Rational)> for Exact {
    /// Sums powers of π with their rationals.
    fn from_iter<I: IntoIterator<Item = (i32, Rational)>>(parts: I) -> Self {
        let parts = parts.into_iter();
        let mut sum = Self { parts: SmallVec::with_capacity(parts.size_hint().0) };
        parts.for_each(|(pi, rational)| sum.add_part(pi, rational));
        sum
    }
}

impl From<Rational> for Exact {
    fn from(rational: Rational) -> Self {
        Self::new(rational, 0)
    }
}

impl AddAssign<&Exact> for Exact {
    fn add_assign(&mut self, other: &Exact) {
        other.parts.iter().for_each(|(pi, rational)| self.add_part(*pi, rational.clone()));
    }
}

impl Add for &Exact {
    type Output = Exact;

    fn add(self, other: Self) -> Exact {
        self.parts.iter().chain(&other.parts).cloned().collect()
    }
}

impl Neg for &Exact {
    type Output = Exact;

    fn neg(self) -> Exact {
        self.parts.iter().map(|(pi, rational)| (*pi, -rational)).collect()
    }
}

impl Sub for &Exact {
    type Output = Exact;

    fn sub(self, other: Self) -> Exact {
        self + &-other
    }
}

impl Mul for &Exact {
    type Output = Exact;

    fn mul(self, other: Self) -> Exact {
        other.parts.iter().flat_map(|(pi, rational)| self.scaled(rational, *pi).parts).collect()
    }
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
