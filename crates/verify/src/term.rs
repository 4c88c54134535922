//! A term, without its rational coefficient or its small parameters.

use std::rc::Rc;

use crate::noise::Factor;
use crate::shape::Shape;

/// A quantity that depends on neither ξ nor the noise.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Symbol {
    Pi,
    /// `h`, or a symbolic constant.
    Constant(Rc<str>),
    /// `U` at an offset, or a finite system's slow variable by its index.
    Amplitude(i32),
}

/// A product of powers: sorted, with no symbol twice and no zero exponent.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Powers(Vec<(Symbol, i64)>);

impl Powers {
    pub(crate) fn new(powers: impl IntoIterator<Item = (Symbol, i64)>) -> Self {
        let mut powers: Vec<_> = powers.into_iter().collect();
        powers.sort();
        powers.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            if same {
                earlier.1 += later.1;
            }
            same
        });
        powers.retain(|(_, exponent)| *exponent != 0);
        Self(powers)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Symbol, i64)> {
        self.0.iter().cloned()
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        Self::new(self.iter().chain(other.iter()))
    }

    /// Each amplitude's offset or index, and its exponent.
    pub(crate) fn amplitudes(&self) -> impl Iterator<Item = (i32, i64)> {
        self.0.iter().filter_map(|power| match *power {
            (Symbol::Amplitude(which), exponent) => Some((which, exponent)),
            _ => None,
        })
    }

    /// The same product `by` elements along.
    pub(crate) fn shifted(&self, by: i32) -> Self {
        Self::new(self.iter().map(|power| match power {
            (Symbol::Amplitude(offset), exponent) => (Symbol::Amplitude(offset + by), exponent),
            constant => constant,
        }))
    }
}

/// `shape · noise · powers`. The default is one.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Term {
    pub(crate) shape: Shape,
    pub(crate) noise: Vec<Factor>,
    pub(crate) powers: Powers,
}

impl Term {
    pub(crate) fn power(symbol: Symbol, exponent: i64) -> Self {
        Self { powers: Powers::new([(symbol, exponent)]), ..Self::default() }
    }

    pub(crate) fn white(name: usize, mode: u16, at: i32) -> Self {
        Self { noise: vec![Factor::White { name, mode, at }], ..Self::default() }
    }

    pub(crate) fn shaped(shape: Shape) -> Self {
        Self { shape, ..Self::default() }
    }
}
