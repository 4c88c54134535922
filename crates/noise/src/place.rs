//! Where along a row of elements something is read.

use std::ops::{Add, Neg, Sub};

/// How many elements along from a given one, in the direction of `x`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Offset(pub i16);

impl Add for Offset {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self(self.0.checked_add(other.0).expect("offset overflow"))
    }
}

impl Sub for Offset {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for Offset {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(self.0.checked_neg().expect("offset overflow"))
    }
}

/// A linear reading of something that varies along the row. One sum uses one sort of place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Place {
    /// Its value at an element.
    Shift(Offset),
    /// Its centred difference of this order: `δⁿ` if that is even, and else `μδⁿ`.
    Difference(u16),
    /// Its derivative of this order in `x`.
    Derivative(u16),
}

/// The code of [`Place::HERE`]. Shifts take the lower half of the codes.
const HERE: u16 = 1 << 14;
const DIFFERENCES: u16 = 2 << 14;
const DERIVATIVES: u16 = 3 << 14;

impl Place {
    /// The element itself, and the only place of a finite system.
    pub const HERE: Self = Self::Shift(Offset(0));

    /// The largest size of an offset or an order.
    pub const FURTHEST: u16 = HERE - 1;

    /// The element so many along.
    #[inline]
    pub const fn shift(offset: i16) -> Self {
        Self::Shift(Offset(offset))
    }

    /// The offset of a shift. Panics for any other place.
    #[inline]
    pub fn offset(self) -> Offset {
        match self {
            Self::Shift(offset) => offset,
            _ => panic!("only a shift has an offset"),
        }
    }

    /// A code that sorts as places do. Panics past [`Place::FURTHEST`].
    #[inline]
    pub fn code(self) -> u16 {
        let (size, code) = match self {
            Self::Shift(Offset(offset)) => {
                (offset.unsigned_abs(), HERE.wrapping_add_signed(offset))
            }
            Self::Difference(order) => (order, DIFFERENCES | order),
            Self::Derivative(order) => (order, DERIVATIVES | order),
        };
        assert!(size <= Self::FURTHEST, "place overflow");
        code
    }

    /// The place that has this code.
    #[inline]
    pub fn from_code(code: u16) -> Self {
        match code {
            ..DIFFERENCES => Self::shift(code as i16 - HERE as i16),
            DIFFERENCES..DERIVATIVES => Self::Difference(code - DIFFERENCES),
            DERIVATIVES.. => Self::Derivative(code - DERIVATIVES),
        }
    }

    /// The code of a shift, further along. Panics for any other place, or past [`Place::FURTHEST`].
    #[inline]
    pub fn shifted_code(code: u16, by: Offset) -> u16 {
        let moved = i32::from(code) + i32::from(by.0);
        assert!(
            code < DIFFERENCES && (1..i32::from(DIFFERENCES)).contains(&moved),
            "place overflow"
        );
        moved as u16
    }

    /// This shift, further along.
    #[inline]
    pub fn shifted(self, by: Offset) -> Self {
        Self::Shift(self.offset() + by)
    }
}

impl Default for Place {
    fn default() -> Self {
        Self::HERE
    }
}
