//! What a model records of the system's geometry and of its linear part.

use std::ops::Range;

use slowfold_problem::{Ends, Galerkin, Leading, Projection, Scale};
use slowfold_series::{Exact, Monomial, Rational, Univariate};

/// What the amplitudes are amplitudes of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Fields on `−1 ≤ ξ ≤ 1`.
    Continuum {
        /// Modes `0..modes` are kept.
        modes: u16,
        /// The modes that are forced, unless the noise alternates.
        forced_modes: Range<u16>,
        /// How residuals are resolved into modes.
        projection: Projection,
        /// Each field's leading operator.
        leading: Vec<Leading>,
        /// The boundaries, unless the domain is periodic.
        ends: Option<Ends>,
    },
    /// `2·refinement + 1` points, at `ξ = −1, −1 + 1/refinement, …, 1`.
    Lattice {
        /// The fine spacing is `h/refinement`.
        refinement: u16,
        /// Each field's diffusion coefficient.
        diffusions: Vec<Scale>,
    },
    /// The variables of a finite system, or the modes of an interval.
    Finite(Box<Finite>),
}

impl Layout {
    /// Whether the model is one on a grid.
    pub fn has_elements(&self) -> bool {
        self.finite().is_none()
    }

    /// What is known of a system with no elements.
    pub fn finite(&self) -> Option<&Finite> {
        match self {
            Self::Finite(finite) => Some(finite),
            _ => None,
        }
    }
}

/// The slow variables of a system with no elements.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Finite {
    /// The slow variables: those at eigenvalue zero, and then the pairs by rising frequency.
    pub coordinates: Vec<Coordinate>,
    /// Each variable's value at the equilibrium, or on the manifold of equilibria.
    pub base: Vec<Exact>,
    /// The slow variables that oscillate.
    pub pairs: Vec<Pair>,
    /// The frequencies of a forcing. Coefficients then hold sines and cosines of time.
    pub forcing: Vec<Exact>,
    /// Whether the model holds along a whole manifold of equilibria. Then the slow variables are
    /// the user's own, and coefficients and rates are functions of them.
    pub is_global: bool,
    /// What the variables and noises are, on an interval.
    pub galerkin: Option<Galerkin>,
}

/// A slow variable of a system with no elements.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coordinate {
    /// The name as typed if it is one of the user's variables, and else a fresh one.
    pub name: String,
    /// One weight for each of the system's variables. Without noise, the amplitude is the weighted
    /// sum of their departures from the base; in a global model it is just the named variable.
    pub weights: Vec<Exact>,
}

/// Two slow variables in a row, with `z = s₁ + i s₂` and `z′ = iωz` to leading order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pair {
    /// The index of `s₁`.
    pub first: usize,
    /// `ω`, which is taken to be positive.
    pub frequency: Exact,
}

/// The positive number `rational · π^pi · symbols`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unit {
    /// The rational factor.
    pub rational: Rational,
    /// The power of π.
    pub pi: i32,
    /// The symbolic constants, which are taken to be positive. Where a small parameter divides the
    /// fast equations, it stands here to a negative power.
    pub symbols: Monomial,
}

impl Unit {
    /// The product.
    pub fn to_exact(&self) -> Exact {
        Exact::from(&self.symbols).scaled(&self.rational, self.pi)
    }
}

/// What a derivation took to be true of the constants, and of the slow variables of a global model.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Assumption {
    /// This is above zero.
    Positive(Exact),
    /// This is not zero: it is a divisor, such as a combination of frequencies.
    NonZero(Exact),
    /// Every root of this polynomial has a negative real part.
    Decays(Univariate),
}
