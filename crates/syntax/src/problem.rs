//! A checked problem: what the derivation starts from.

use slowfold_series::{Monomial, Order, Rational};

/// The name of the coupling parameter, wherever there are elements.
pub const COUPLING: &str = "gamma";
/// The name of the grid spacing, wherever there are elements.
pub const SPACING: &str = "h";

/// A system of Stratonovich equations, with the order to which its model is wanted.
///
/// No term holds a negative power of a small parameter. Every term has a small parameter as a
/// factor, apart from the noise-free linear terms of a finite system. With elements, the order
/// names [`COUPLING`] and does not name [`SPACING`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// A model file's own description. Any text at all.
    pub title: Option<String>,
    /// The equations on one line in clean ASCII, with any inserted parameters and any Itô
    /// correction. Read again with the same order, they give the same terms.
    pub equations: String,
    /// What sort of system this is.
    pub kind: Kind,
    /// The unknowns as typed. There is just one where there are elements.
    pub variables: Vec<String>,
    /// The independent noises: `phi`, `phi1`, …
    pub noises: Vec<String>,
    /// Each variable's right-hand side. Where there are elements it leaves out the diffusion.
    pub terms: Vec<Vec<Term>>,
    /// The error term.
    pub order: Order,
    /// The small parameters that the user's text did not mention at all, and that were put in.
    /// The user's equation is the one with each of them equal to one.
    pub inserted: Vec<String>,
    /// One sentence for each thing that was put in or assumed.
    pub notes: Vec<String>,
}

/// The three sorts of system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `u_t = diffusion·u_xx + terms`.
    Continuum {
        /// The diffusion coefficient.
        diffusion: Scale,
    },
    /// `u_t = diffusion·(n/h)²·(u[i+1] − 2u[i] + u[i−1]) + terms`, at fine spacing `h/n`.
    Lattice {
        /// The diffusion coefficient.
        diffusion: Scale,
        /// `n`: at least 2, and just 2 if there is noise.
        refinement: u16,
    },
    /// Finitely many SDEs.
    Finite,
}

/// A positive rational times symbolic constants, which are taken to be positive.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scale {
    /// The rational.
    pub rational: Rational,
    /// The constants. None is a small parameter.
    pub symbols: Monomial,
}

/// `coefficient · symbols · Π probes · noise`. No two terms of a sum differ in coefficient alone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    /// Never zero.
    pub coefficient: Rational,
    /// Small parameters and symbolic constants.
    pub symbols: Monomial,
    /// Sorted, with a probe repeated once for each power of it.
    pub probes: Vec<Probe>,
    /// An index into [`Problem::noises`]. The noise is never differentiated or shifted.
    pub noise: Option<usize>,
}

/// One linear reading of the unknowns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Probe {
    /// In a continuum: `u` differentiated so many times in `x`.
    Derivative(u16),
    /// On a lattice: `u[i + offset]`, with an offset of −1, 0 or 1.
    Neighbour(i16),
    /// In a finite system: an index into [`Problem::variables`].
    Variable(u16),
}
