//! A derived model, and the record of how it was derived.

use slowfold_noise::{Basis, Label, Rates};
use slowfold_series::{Monomial, Order, Rational};
use slowfold_subgrid::{Layout, NoiseKind, Shape, Unit};

use crate::Term;

/// The evolution on a slow manifold, and perhaps the manifold itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    /// What was derived, and how to read the terms.
    pub setting: Setting,
    /// The time derivative of each slow variable: of `U` alone where there are elements.
    pub evolution: Vec<Equation>,
    /// The manifold, if it was asked for. A weak or consolidated model holds its mean.
    pub manifold: Option<Manifold>,
    /// The new noises of a weak or consolidated model.
    pub emergent: Vec<Emergent>,
}

/// A variable and a sum of terms.
#[derive(Clone, Debug, PartialEq)]
pub struct Equation {
    /// The variable's name.
    pub variable: String,
    /// The sum.
    pub terms: Vec<Term>,
}

/// The microscale variables in terms of the slow ones.
#[derive(Clone, Debug, PartialEq)]
pub struct Manifold {
    /// The field at an element's grid point, or each variable of a finite system.
    pub grid: Vec<Equation>,
    /// The whole field of an element, if it was asked for, sorted by shape. Never in a finite
    /// system, where `grid` says it all.
    pub field: Option<Vec<Profile>>,
}

/// One function of ξ in an element's field, and the sum that multiplies it.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    /// `ξ^p cos kθ` or `ξ^p sin kθ` in a continuum, and one point on a lattice.
    pub shape: Shape,
    /// The sum.
    pub terms: Vec<Term>,
}

/// What a model was derived from, and how to read its terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    /// A model file's own description. Any text at all.
    pub title: Option<String>,
    /// The Stratonovich equations, on one line.
    pub equations: String,
    /// The microscale unknowns.
    pub variables: Vec<String>,
    /// The names of the equation's noises, indexed by a source's `name`.
    pub noises: Vec<String>,
    /// The error term.
    pub order: Order,
    /// The small parameters that were put in, and that are one in the user's own equation.
    pub inserted: Vec<String>,
    /// The inside of an element.
    pub layout: Layout,
    /// What the noise is.
    pub noise: NoiseKind,
    /// What a source's `mode` counts.
    pub sources: Sources,
    /// `H_k` decays at `rates.get(k)` times `rate_unit`. With elements, `k` is the mode.
    pub rates: Rates,
    /// The unit of `rates`: `π²/h²` for `u_xx`. Its power of π is even.
    pub rate_unit: Unit,
    /// How chains of convolutions are written.
    pub basis: Basis,
    /// Strong, weak, consolidated or drift.
    pub kind: ModelKind,
    /// How the evolution is to be read.
    pub calculus: Calculus,
    /// The parameters that have been given values, and so no longer appear.
    pub values: Vec<(String, Rational)>,
    /// The one product of small parameters that the terms were cut down to, if they were.
    pub only: Option<Monomial>,
    /// One sentence for each thing that the reader should know.
    pub notes: Vec<String>,
}

/// What the `mode` of a white noise counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sources {
    /// The modes of an element. On a lattice, those of neighbours are correlated.
    #[default]
    Modes,
    /// Lattices only: mode `r` (0 or 1) at offset `d` is the fine noise `φ[2(j + d) + r]`.
    Fine,
}

/// The sorts of model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ModelKind {
    /// Follows the system path by path.
    #[default]
    Strong,
    /// Each product of two noises has become a drift and new noises.
    Weak(Covariance),
    /// A weak model with the fewest noises.
    Consolidated(Covariance),
    /// The noise-free terms of the weak model.
    Drift,
}

/// Which correlations between new noises a weak model keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Covariance {
    /// Those along one chain of convolutions.
    #[default]
    Published,
    /// All of them.
    Exact,
}

/// The sense of a stochastic integral.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Calculus {
    /// The chain rule holds as usual.
    #[default]
    Stratonovich,
    /// Noise terms have mean zero.
    Ito,
}

/// A family of new unit white noises, one for each list of offsets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Emergent {
    /// A unique ASCII name: a Greek letter's, and then subscripts, as in `psi_0_2_1_2` or `chi_3`.
    pub label: String,
    /// What it stands for.
    pub origin: Origin,
}

/// What a new noise stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The fluctuation of `φ_white · H_chain φ_convolved` that earlier noises do not account for.
    Product {
        /// The `name` and `mode` of the bare noise, whose element is the first offset.
        white: (u16, u16),
        /// The `name` and `mode` of the convolved noise, whose element is the second offset.
        convolved: (u16, u16),
        /// The convolutions, outermost first.
        chain: Vec<Label>,
    },
    /// A combination of the equation's own noises.
    Linear,
    /// A combination of the noises that stand for products.
    Quadratic,
}
