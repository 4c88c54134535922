//! A derived model, and the record of how it was derived.

use slowfold_noise::{Basis, Label, Rates};
use slowfold_problem::{NoiseKind, Side};
use slowfold_series::{Exact, Monomial, Order};

use crate::layout::{Assumption, Layout, Unit};
use crate::shape::Shape;
use crate::terms::Terms;

/// The evolution on a slow manifold, and perhaps the manifold itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    /// What was derived, and how to read the terms.
    pub setting: Setting,
    /// The time derivative of each slow variable; with elements, of each field away from the ends.
    pub evolution: Vec<Equation>,
    /// The manifold, if it was asked for. A weak or consolidated model holds its mean.
    pub manifold: Option<Manifold>,
    /// The elements near the boundaries, if there are any.
    pub edges: Option<Edges>,
    /// The new noises of a weak or consolidated model.
    pub emergent: Vec<Emergent>,
}

/// The elements that have equations of their own, by distance from each end. Offsets point in the
/// direction of `x` at both ends, and none reaches past the end.
#[derive(Clone, Debug, PartialEq)]
pub struct Edges {
    /// Elements 0, 1, …
    pub left: Vec<Edge>,
    /// The last element, the one before it, …
    pub right: Vec<Edge>,
}

impl Edges {
    /// The elements at one end.
    pub fn at(&self, side: Side) -> &[Edge] {
        if side == Side::Left { &self.left } else { &self.right }
    }
}

/// One element near a boundary.
#[derive(Clone, Debug, PartialEq)]
pub struct Edge {
    /// As [`Model::evolution`]. A field that is held at an end has no amplitude there: its value
    /// stands in the terms instead, and its equation at distance zero has no terms.
    pub evolution: Vec<Equation>,
    /// As [`Model::manifold`].
    pub manifold: Option<Manifold>,
}

/// A variable and a sum of terms.
#[derive(Clone, Debug, PartialEq)]
pub struct Equation {
    /// The variable's name.
    pub variable: String,
    /// The sum.
    pub terms: Terms,
}

/// The microscale variables in terms of the slow ones.
#[derive(Clone, Debug, PartialEq)]
pub struct Manifold {
    /// Each field at an element's grid point, or each variable of a finite system, base included.
    pub grid: Vec<Equation>,
    /// The whole field of an element, if it was asked for, sorted by shape. Never in a finite
    /// system, where `grid` says it all.
    pub field: Option<Vec<Profile>>,
    /// For each slow variable `s`, a noise-free `z` with one sum for each variable, if that was
    /// asked for. A state `u` is followed by the path that starts where each `z·(u − w(s))` is zero.
    /// Only with no elements.
    pub start: Option<Vec<Vec<Equation>>>,
}

/// One function of ξ in an element's field, and the sum that multiplies it.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    /// `ξ^p cos kθ` or `ξ^p sin kθ` in a continuum, and one point on a lattice.
    pub shape: Shape,
    /// The sum.
    pub terms: Terms,
}

/// What a model was derived from, and how to read its terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    /// A model file's own description. Any text at all.
    pub title: Option<String>,
    /// The Stratonovich equations, on one line.
    pub equations: String,
    /// The keys of a model file that the equations need beside them, each with its text.
    pub choices: Vec<(String, String)>,
    /// The microscale unknowns. On an interval, their modes.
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
    /// What each convolution is, in the time whose unit is one over `rate_unit`. In the user's time
    /// `H_k` is a filter of `(d/dt)/rate_unit`, over `rate_unit`: a plain one decays at its rate
    /// times `rate_unit`. The unit is one wherever a filter is not plain, but for a fast time.
    pub rates: Rates,
    /// The unit of `rates`: `π²/h²` for `u_xx`. Its power of π is even.
    pub rate_unit: Unit,
    /// What was taken to be true.
    pub assumptions: Vec<Assumption>,
    /// Whether the model still holds the terms beyond its order that an Itô correction needs.
    /// [`Model::cut`] drops them.
    pub has_margin: bool,
    /// How chains of convolutions are written.
    pub basis: Basis,
    /// Strong, weak, consolidated or drift.
    pub kind: ModelKind,
    /// How the evolution is to be read.
    pub calculus: Calculus,
    /// The parameters that have been given values, and so no longer appear.
    pub values: Vec<(String, Exact)>,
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
