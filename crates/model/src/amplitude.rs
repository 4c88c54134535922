//! A slow field at a site.

use std::fmt;

use slowfold_noise::{Offset, Place};
use slowfold_problem::Field;
use smallvec::SmallVec;

/// A slow field at a place, such as `V_{j+1}`. Sorts by field, and then by place.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Amplitude(u32);

/// A product of amplitudes: sorted, with one repeated once for each power of it.
pub type Amplitudes = SmallVec<[Amplitude; 8]>;

impl Amplitude {
    /// A field at a place.
    #[inline]
    pub fn new(field: Field, place: Place) -> Self {
        Self(u32::from(field.0) << u16::BITS | u32::from(place.code()))
    }

    /// Which slow field this is.
    #[inline]
    pub fn field(self) -> Field {
        Field((self.0 >> u16::BITS) as u16)
    }

    /// Where it is read.
    #[inline]
    pub fn place(self) -> Place {
        Place::from_code(self.0 as u16)
    }

    /// A number that no other amplitude has.
    #[inline]
    pub fn code(self) -> u32 {
        self.0
    }

    /// The same field further along. Panics unless the place is a shift.
    #[inline]
    pub fn shifted(self, by: Offset) -> Self {
        Self(self.0 & !u32::from(u16::MAX) | u32::from(Place::shifted_code(self.0 as u16, by)))
    }
}

impl fmt::Debug for Amplitude {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "U{}[{:?}]", self.field().0, self.place())
    }
}
