//! The flat encoding of a product of noise factors.
//!
//! Being flat, a product is copied, hashed and compared as one short slice, and threads share no
//! table. It is a list of factors, and a factor is one of
//!
//! ```text
//! n           label × n    name, mode, place      n convolutions of a white noise
//! n | WRAPS   label × n    m, token × m           n convolutions of a product of several factors
//! ```

use smallvec::SmallVec;

/// Long enough for a white noise times a chain of twelve.
pub(crate) type Tokens = SmallVec<[u16; 20]>;

const WRAPS: u16 = 1 << 15;

/// The tokens of a white noise: its name, its mode and its place.
pub(crate) const SOURCE_LENGTH: usize = 3;

/// The first token of a factor.
#[derive(Clone, Copy)]
pub(crate) struct Head {
    pub(crate) convolutions: usize,
    /// Whether they act on a product, and not on a white noise.
    pub(crate) wraps: bool,
}

/// A count as a token. Panics if it does not fit.
#[inline]
pub(crate) fn count_token(count: usize) -> u16 {
    u16::try_from(count).ok().filter(|count| count & WRAPS == 0).expect("noise product too long")
}

impl Head {
    #[inline]
    pub(crate) fn read(token: u16) -> Self {
        Self { convolutions: usize::from(token & !WRAPS), wraps: token & WRAPS != 0 }
    }

    #[inline]
    pub(crate) fn token(self) -> u16 {
        count_token(self.convolutions) | if self.wraps { WRAPS } else { 0 }
    }

    /// How far after the head the core starts.
    #[inline]
    pub(crate) fn core(self) -> usize {
        1 + self.convolutions
    }
}

/// The tokens of each factor.
#[inline]
pub(crate) fn factors(mut tokens: &[u16]) -> impl Iterator<Item = &[u16]> + Clone {
    std::iter::from_fn(move || {
        let head = Head::read(*tokens.first()?);
        let core = if head.wraps { 1 + usize::from(tokens[head.core()]) } else { SOURCE_LENGTH };
        tokens.split_off(..head.core() + core)
    })
}

/// Every head, those of nested factors included, with the position of its core.
#[inline]
pub(crate) fn heads(tokens: &[u16]) -> impl Iterator<Item = (Head, usize)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let head = Head::read(*tokens.get(next)?);
        let core = next + head.core();
        // Past the length of a wrapped product lies the head of its first factor.
        next = core + if head.wraps { 1 } else { SOURCE_LENGTH };
        Some((head, core))
    })
}

/// The position of every white noise.
#[inline]
pub(crate) fn sources(tokens: &[u16]) -> impl Iterator<Item = usize> {
    heads(tokens).filter(|(head, _)| !head.wraps).map(|(_, core)| core)
}
