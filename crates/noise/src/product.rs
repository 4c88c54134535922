//! Products of noise factors, in a flat canonical encoding.

use std::fmt;

use smallvec::SmallVec;

/// Names a decay rate: a mode's number in an element, or an index into [`crate::Rates`].
pub type Label = u16;

/// One white noise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Source {
    /// Which of the equation's noises this is.
    pub name: u16,
    /// Its mode within an element; zero in a finite system.
    pub mode: u16,
    /// Its element, as an offset; zero in a finite system.
    pub at: i16,
}

/// Set in a factor's head when its convolutions wrap a product.
const WRAPS: u16 = 1 << 15;
/// Flipping this bit makes offsets sort as their tokens do, so a shift keeps factors sorted.
const OFFSET_BIAS: u16 = 1 << 15;
const SOURCE_TOKENS: usize = 3;

/// Long enough for a white noise times a chain of twelve.
type Tokens = SmallVec<[u16; 20]>;

/// A product of white noises and convolutions. The empty product is one.
///
/// Equal products are equal values: factors are kept sorted, bare noises first.
#[derive(Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Noise {
    /// Each factor is a head (its chain's length, and [`WRAPS`]), the chain, and then either a
    /// source or the length and tokens of a product of two or more factors. Being flat, a product
    /// is copied, hashed and compared as one short slice, and threads share no table.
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

fn token(count: usize) -> u16 {
    u16::try_from(count).ok().filter(|count| count & WRAPS == 0).expect("noise product too long")
}

fn split(mut tokens: &[u16]) -> impl Iterator<Item = Factor<'_>> + Clone {
    std::iter::from_fn(move || {
        let head = *tokens.first()?;
        let core = 1 + usize::from(head & !WRAPS);
        let size = if head & WRAPS == 0 { SOURCE_TOKENS } else { 1 + usize::from(tokens[core]) };
        let (factor, rest) = tokens.split_at(core + size);
        tokens = rest;
        Some(Factor { tokens: factor })
    })
}

/// The position of every chain's head in `tokens`, nested ones included.
fn heads(tokens: &[u16]) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(0), |&at| {
        let head = *tokens.get(at)?;
        Some(
            at + 1 + usize::from(head & !WRAPS) + if head & WRAPS == 0 { SOURCE_TOKENS } else { 1 },
        )
    })
    .take_while(|&at| at < tokens.len())
}

/// The position of every source in `tokens`.
fn source_positions(tokens: &[u16]) -> impl Iterator<Item = usize> {
    heads(tokens).filter(|&at| tokens[at] & WRAPS == 0).map(|at| at + 1 + usize::from(tokens[at]))
}

fn read_source(tokens: &[u16]) -> Source {
    Source { name: tokens[0], mode: tokens[1], at: (tokens[2] ^ OFFSET_BIAS) as i16 }
}

impl<'a> Factor<'a> {
    /// The labels of the convolutions, outermost first.
    pub fn chain(self) -> &'a [Label] {
        &self.tokens[1..=usize::from(self.tokens[0] & !WRAPS)]
    }

    /// What the convolutions act on.
    pub fn core(self) -> Core {
        let core = &self.tokens[1 + self.chain().len()..];
        if self.tokens[0] & WRAPS == 0 {
            Core::White(read_source(core))
        } else {
            Core::Product(Noise { tokens: Tokens::from_slice(&core[1..]) })
        }
    }

    /// This factor as a product of its own.
    pub fn to_noise(self) -> Noise {
        Noise { tokens: Tokens::from_slice(self.tokens) }
    }

    /// This factor without its outermost convolution. Panics if it has none.
    pub fn peeled(self) -> Noise {
        assert!(!self.chain().is_empty(), "a white noise has no convolution to peel");
        if self.tokens[0] == WRAPS | 1 {
            return Noise { tokens: Tokens::from_slice(&self.tokens[3..]) };
        }
        let mut tokens = Tokens::from_slice(&self.tokens[1..]);
        tokens[0] = self.tokens[0] - 1;
        Noise { tokens }
    }
}

impl Noise {
    /// The empty product.
    pub fn one() -> Self {
        Self::default()
    }

    /// A bare white noise.
    pub fn white(source: Source) -> Self {
        let tokens = [0, source.name, source.mode, source.at as u16 ^ OFFSET_BIAS];
        Self { tokens: Tokens::from_slice(&tokens) }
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
    pub fn is_one(&self) -> bool {
        self.tokens.is_empty()
    }

    /// The factors, bare white noises first.
    pub fn factors(&self) -> impl Iterator<Item = Factor<'_>> + Clone {
        split(&self.tokens)
    }

    /// Whether some factor is a bare white noise.
    pub fn has_white(&self) -> bool {
        self.tokens.first() == Some(&0)
    }

    /// Every white noise in the product, those inside convolutions included.
    pub fn sources(&self) -> impl Iterator<Item = Source> {
        source_positions(&self.tokens).map(|at| read_source(&self.tokens[at..]))
    }

    /// How many white noises the product holds.
    pub fn degree(&self) -> usize {
        source_positions(&self.tokens).count()
    }

    /// How many convolutions the product holds, nested ones included.
    pub fn convolutions(&self) -> usize {
        heads(&self.tokens).map(|at| usize::from(self.tokens[at] & !WRAPS)).sum()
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
            let head = self.tokens[0] & WRAPS | token(first.chain().len() + 1);
            tokens.extend_from_slice(&[head, label]);
            tokens.extend_from_slice(&self.tokens[1..]);
        } else {
            tokens.extend_from_slice(&[WRAPS | 1, label, token(self.tokens.len())]);
            tokens.extend_from_slice(&self.tokens);
        }
        Self { tokens }
    }

    /// The chain, outermost first, applied to this product.
    pub fn chained(&self, chain: &[Label]) -> Self {
        chain.iter().rev().fold(self.clone(), |inner, &label| inner.convolved(label))
    }

    /// The same product `by` elements along. Panics if an offset overflows.
    pub fn shifted(&self, by: i16) -> Self {
        let mut shifted = self.clone();
        for at in source_positions(&self.tokens) {
            let offset = &mut shifted.tokens[at + 2];
            *offset = offset.checked_add_signed(by).expect("offset overflow");
        }
        shifted
    }

    /// The same product of other white noises.
    pub fn with_sources(&self, change: &impl Fn(Source) -> Source) -> Self {
        let changed = |factor: Factor<'_>| match factor.core() {
            Core::White(source) => {
                let mut tokens = Tokens::from_slice(&factor.tokens[..=factor.chain().len()]);
                tokens.extend_from_slice(&Self::white(change(source)).tokens[1..]);
                Self { tokens }
            }
            Core::Product(inner) => inner.with_sources(change).chained(factor.chain()),
        };
        let factors: SmallVec<[Self; 2]> = self.factors().map(changed).collect();
        Self::from_factors(factors.iter().flat_map(Self::factors))
    }
}

impl Clone for Noise {
    fn clone(&self) -> Self {
        // One copy of the slice, where the derived clone would go token by token.
        Self { tokens: Tokens::from_slice(&self.tokens) }
    }
}

impl fmt::Debug for Factor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.chain().iter().try_for_each(|label| write!(f, "H{label} "))?;
        match self.core() {
            Core::White(Source { name, mode, at }) => write!(f, "φ{name}[{at},{mode}]"),
            Core::Product(inner) => write!(f, "{inner:?}"),
        }
    }
}

impl fmt::Debug for Noise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.factors()).finish()
    }
}
