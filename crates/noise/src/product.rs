//! Products of white noises and their convolutions.

use std::fmt;

use smallvec::SmallVec;

use crate::encoding::{self, Head, Tokens, count_token};
use crate::place::{Offset, Place};

/// Names a convolution in [`crate::Rates`]. With elements, those of the first field are its modes.
pub type Label = u16;

/// One white noise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Source {
    /// Which of the equation's noises this is.
    pub name: u16,
    /// Its mode within an element; zero in a finite system.
    pub mode: u16,
    /// Its element.
    pub at: Place,
}

impl Source {
    #[inline]
    fn read(tokens: &[u16]) -> Self {
        Self { name: tokens[0], mode: tokens[1], at: Place::from_code(tokens[2]) }
    }

    #[inline]
    fn tokens(self) -> [u16; encoding::SOURCE_LENGTH] {
        [self.name, self.mode, self.at.code()]
    }
}

/// A product of white noises and convolutions. The empty product is one.
///
/// Equal products are equal values: factors are kept sorted, bare noises first.
#[derive(Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Noise {
    tokens: Tokens,
}

/// One factor of a [`Noise`]: a chain of convolutions, perhaps empty, around a [`Core`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Factor<'a> {
    tokens: &'a [u16],
}

/// What a factor's convolutions act on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Core {
    /// A white noise.
    White(Source),
    /// A product of two or more factors.
    Product(Noise),
}

impl<'a> Factor<'a> {
    #[inline]
    fn head(self) -> Head {
        Head::read(self.tokens[0])
    }

    /// The labels of the convolutions, outermost first.
    #[inline]
    pub fn chain(self) -> &'a [Label] {
        &self.tokens[1..self.head().core()]
    }

    /// What the convolutions act on.
    pub fn core(self) -> Core {
        let core = &self.tokens[self.head().core()..];
        match self.head().wraps {
            true => Core::Product(Noise { tokens: Tokens::from_slice(&core[1..]) }),
            false => Core::White(Source::read(core)),
        }
    }

    /// This factor as a product of its own.
    pub fn to_noise(self) -> Noise {
        Noise { tokens: Tokens::from_slice(self.tokens) }
    }

    /// This factor without its outermost convolution. Panics if it has none.
    pub fn peeled(self) -> Noise {
        let head = self.head();
        let convolutions = head.convolutions.checked_sub(1).expect("no convolution to peel");
        if let (0, true) = (convolutions, head.wraps) {
            return Noise { tokens: Tokens::from_slice(&self.tokens[head.core() + 1..]) };
        }
        let mut tokens = Tokens::from_slice(&self.tokens[1..]);
        tokens[0] = Head { convolutions, ..head }.token();
        Noise { tokens }
    }
}

impl Core {
    /// This as a product of its own.
    pub fn to_noise(self) -> Noise {
        match self {
            Self::White(source) => Noise::white(source),
            Self::Product(product) => product,
        }
    }
}

impl Noise {
    /// The empty product.
    pub fn one() -> Self {
        Self::default()
    }

    /// A bare white noise.
    pub fn white(source: Source) -> Self {
        let [name, mode, place] = source.tokens();
        Self { tokens: Tokens::from_slice(&[0, name, mode, place]) }
    }

    /// The product of some factors, in any order.
    pub fn from_factors<'a>(factors: impl IntoIterator<Item = Factor<'a>>) -> Self {
        let mut factors: SmallVec<[Factor<'a>; 4]> = factors.into_iter().collect();
        factors.sort_unstable();
        let mut tokens = Tokens::new();
        factors.iter().for_each(|factor| tokens.extend_from_slice(factor.tokens));
        Self { tokens }
    }

    /// Whether this is the empty product.
    #[inline]
    pub fn is_one(&self) -> bool {
        self.tokens.is_empty()
    }

    /// The factors, bare white noises first.
    #[inline]
    pub fn factors(&self) -> impl Iterator<Item = Factor<'_>> + Clone {
        encoding::factors(&self.tokens).map(|tokens| Factor { tokens })
    }

    /// Whether some factor is a bare white noise.
    #[inline]
    pub fn has_white(&self) -> bool {
        self.tokens.first().is_some_and(|&head| Head::read(head).convolutions == 0)
    }

    /// Every white noise in the product, those inside convolutions included.
    #[inline]
    pub fn sources(&self) -> impl Iterator<Item = Source> {
        encoding::sources(&self.tokens).map(|at| Source::read(&self.tokens[at..]))
    }

    /// How many white noises the product holds.
    #[inline]
    pub fn degree(&self) -> usize {
        encoding::sources(&self.tokens).count()
    }

    /// How many convolutions the product holds, nested ones included.
    #[inline]
    pub fn convolutions(&self) -> usize {
        encoding::heads(&self.tokens).map(|(head, _)| head.convolutions).sum()
    }

    /// The product of two products.
    pub fn times(&self, other: &Self) -> Self {
        match (self.is_one(), other.is_one()) {
            (true, _) => other.clone(),
            (_, true) => self.clone(),
            _ => Self::from_factors(self.factors().chain(other.factors())),
        }
    }

    /// `H_label` of this product. Panics for the empty product, or past 32,767 convolutions.
    pub fn convolved(&self, label: Label) -> Self {
        let first = self.factors().next().expect("the empty product has no convolution");
        let mut tokens = Tokens::new();
        if first.tokens.len() == self.tokens.len() {
            let head = Head { convolutions: first.head().convolutions + 1, ..first.head() };
            tokens.extend_from_slice(&[head.token(), label]);
            tokens.extend_from_slice(&self.tokens[1..]);
        } else {
            let head = Head { convolutions: 1, wraps: true };
            tokens.extend_from_slice(&[head.token(), label, count_token(self.tokens.len())]);
            tokens.extend_from_slice(&self.tokens);
        }
        Self { tokens }
    }

    /// The chain, outermost first, applied to this product.
    pub fn chained(&self, chain: &[Label]) -> Self {
        chain.iter().rev().fold(self.clone(), |inner, &label| inner.convolved(label))
    }

    /// The same product `by` elements along. Panics if an offset overflows.
    pub fn shifted(&self, by: Offset) -> Self {
        let mut shifted = self.clone();
        for at in encoding::sources(&self.tokens) {
            let place = &mut shifted.tokens[at + encoding::SOURCE_LENGTH - 1];
            *place = Place::shifted_code(*place, by);
        }
        shifted
    }

    /// The same product with other labels.
    pub fn with_labels(&self, change: &impl Fn(Label) -> Label) -> Self {
        self.factors().fold(Self::one(), |product, factor| {
            let core = match factor.core() {
                Core::White(source) => Self::white(source),
                Core::Product(inner) => inner.with_labels(change),
            };
            product
                .times(&core.chained(&Vec::from_iter(factor.chain().iter().copied().map(change))))
        })
    }

    /// Every label in the product, those of nested convolutions included.
    pub fn labels(&self) -> impl Iterator<Item = Label> {
        let chain = |(head, core): (Head, usize)| &self.tokens[core - head.convolutions..core];
        encoding::heads(&self.tokens).flat_map(chain).copied()
    }

    /// Each factor, with the product of the others.
    #[inline]
    pub fn picks(&self) -> impl Iterator<Item = (Factor<'_>, impl Iterator<Item = Factor<'_>>)> {
        self.factors().enumerate().map(|(index, factor)| {
            let others = self.factors().enumerate().filter(move |other| other.0 != index);
            (factor, others.map(|other| other.1))
        })
    }

    /// This product times some more factors.
    pub fn beside<'a>(&self, others: impl Iterator<Item = Factor<'a>>) -> Self {
        let others = others.map(|other| Factor { tokens: other.tokens });
        Self::from_factors(self.factors().chain(others))
    }

    /// The same product of other white noises.
    pub fn with_sources(&self, change: &impl Fn(Source) -> Source) -> Self {
        let changed = |factor: Factor<'_>| match factor.core() {
            Core::White(source) => {
                let mut tokens = Tokens::from_slice(&factor.tokens[..=factor.chain().len()]);
                tokens.extend_from_slice(&change(source).tokens());
                Self { tokens }
            }
            Core::Product(inner) => inner.with_sources(change).chained(factor.chain()),
        };
        let factors: SmallVec<[Self; 2]> = self.factors().map(changed).collect();
        Self::from_factors(factors.iter().flat_map(Self::factors))
    }
}

impl Clone for Noise {
    #[inline]
    fn clone(&self) -> Self {
        // One copy of the slice, where the derived clone would go token by token.
        Self { tokens: Tokens::from_slice(&self.tokens) }
    }
}

impl fmt::Debug for Factor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.chain().iter().try_for_each(|label| write!(f, "H{label} "))?;
        match self.core() {
            Core::White(Source { name, mode, at }) => write!(f, "φ{name}[{at:?},{mode}]"),
            Core::Product(inner) => write!(f, "{inner:?}"),
        }
    }
}

impl fmt::Debug for Noise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.factors()).finish()
    }
}
