//! What a model records of the system's geometry and of its linear part.

use std::ops::Range;

use slowfold_noise::Offset;
use slowfold_problem::{Condition, Ends, Galerkin, Leading, Projection, Scale};
use slowfold_series::{Exact, Monomial, Rational, Univariate};

/// For each mode of a lattice element, four times the weights of the inner three points in its
/// component. They also give the mode noises in terms of the fine ones.
pub const LATTICE_COMPONENTS: [[i64; 3]; 3] = [[1, 2, 1], [-2, 0, 2], [-1, 2, -1]];
/// Those three points, `2j − 1`, `2j` and `2j + 1`, each as its parity and its element's offset.
pub const LATTICE_POINTS: [(u16, Offset); 3] = [(1, Offset(-1)), (0, Offset(0)), (1, Offset(0))];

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

    /// The coefficient of each field's leading operator, where there are elements.
    pub fn scales(&self) -> impl Iterator<Item = &Scale> {
        let (leading, diffusions): (&[Leading], &[Scale]) = match self {
            Self::Continuum { leading, .. } => (leading, &[]),
            Self::Lattice { diffusions, .. } => (&[], diffusions),
            Self::Finite(_) => (&[], &[]),
        };
        leading.iter().map(Leading::scale).chain(diffusions)
    }

    pub(crate) fn scales_mut(&mut self) -> Vec<&mut Scale> {
        match self {
            Self::Continuum { leading, .. } => leading
                .iter_mut()
                .map(|(Leading::Second(own) | Leading::Fourth(own))| own)
                .collect(),
            Self::Lattice { diffusions, .. } => diffusions.iter_mut().collect(),
            Self::Finite(_) => Vec::new(),
        }
    }

    /// Every exact value in this.
    pub(crate) fn values_mut(&mut self) -> Vec<&mut Exact> {
        let finite = match self {
            Self::Continuum { ends, .. } => return values_at_ends(ends),
            Self::Lattice { .. } => return Vec::new(),
            Self::Finite(finite) => &mut **finite,
        };
        let mut all = Vec::from_iter(finite.base.iter_mut().chain(&mut finite.forcing));
        all.extend(finite.coordinates.iter_mut().flat_map(|own| &mut own.weights));
        all.extend(finite.pairs.iter_mut().map(|pair| &mut pair.frequency));
        if let Some(Galerkin { interval, wavenumber, variables, noises, .. }) = &mut finite.galerkin
        {
            all.extend([&mut interval.from, &mut interval.to, wavenumber]);
            all.extend(values_at_ends(&mut interval.ends));
            all.extend(variables.iter_mut().chain(noises).map(|mode| &mut mode.size));
        }
        all
    }
}

fn values_at_ends(ends: &mut Option<Ends>) -> Vec<&mut Exact> {
    let conditions = ends.iter_mut().flat_map(|ends| ends.left.iter_mut().chain(&mut ends.right));
    let values = conditions.flat_map(|condition| match condition {
        Condition::Value(value) => vec![value],
        Condition::Slope { constant, factor } => vec![constant, factor],
    });
    values.collect()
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
