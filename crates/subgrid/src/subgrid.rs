//! The one interface through which the driver sees every sort of system.

use slowfold_noise::{Label, Rates, Source};
use slowfold_series::{Exact, Monomial, Rational};
use slowfold_syntax::{Probe, Term};

use crate::{Function, Layout, Reflection, Shape, Unit};

/// The linear problem `w_t = L w` inside an element, or of a finite system.
///
/// Time is measured in the reciprocal of [`Spectrum::rate_unit`] and space in `h`, which makes
/// every rate rational.
pub trait Subgrid: Send + Sync {
    /// The modes and their rates.
    fn spectrum(&self) -> &Spectrum;

    /// The terms of the equation other than `L w`.
    fn perturbations(&self) -> &[Perturbation];

    /// One reading of a field, as a factor of a [`Perturbation`].
    fn probe(&self, probe: Probe, shape: Shape) -> Function;

    /// The white noises that one of the equation's noises consists of, each with its shape.
    fn forcing(&self, name: u16) -> Vec<(Source, Function)>;

    /// The covariance of two white noises, if they are correlated. Space-time white noise has a
    /// further factor `1/h`.
    fn covariance(&self, a: Source, b: Source) -> Option<Rational>;

    /// For a noise-free residual `R`, the field `w` of `L w − g + R = 0` that leaves the
    /// amplitudes' meaning as it is.
    fn steady_field(&self, shape: Shape) -> Function;

    /// For a noise-free residual, one amplitude's `g` in that equation. It is zero for a shape
    /// with no [`Subgrid::slow_part`].
    fn steady_evolution(&self, amplitude: usize, shape: Shape) -> Exact;

    /// A noisy residual's component along one of [`Spectrum::slow_modes`].
    fn slow_part(&self, amplitude: usize, shape: Shape) -> Exact;

    /// The function that multiplies one of [`Spectrum::chains`] in the field that a noisy
    /// residual drives. It has no slow part.
    fn fast_response(&self, chain: usize, shape: Shape) -> Function;

    /// What couples this element to its neighbours, if it has any.
    fn elements(&self) -> Option<&dyn Elements>;
}

/// What a [`Subgrid`] has if it is one of a row of elements.
pub trait Elements: Sync {
    /// The value at the grid point.
    fn centre(&self, shape: Shape) -> Rational;

    /// The weight, in `ξ μδm + ½ξ² δ²m`, of `m` at an offset of −1, 0 or 1.
    fn coupling(&self, offset: i16) -> Function;

    /// `L` of a shape that [`Elements::coupling`] gives.
    fn diffuse(&self, shape: Shape) -> Function;

    /// The equation's symmetry under `x → −x`, if it has one.
    fn reflection(&self) -> Option<Reflection>;

    /// A shape of the field or the evolution at `−ξ`, and whether that changes its sign.
    fn mirrored(&self, shape: Shape) -> (Shape, bool);
}

/// The modes of a [`Subgrid`].
#[derive(Clone, Debug)]
pub struct Spectrum {
    /// What a model records of the element.
    pub layout: Layout,
    /// The decay rates, in `rate_unit`.
    pub rates: Rates,
    /// The unit of the rates, and the reciprocal of the unit of time.
    pub rate_unit: Unit,
    /// The neutral mode of each amplitude.
    pub slow_modes: Vec<Function>,
    /// The chains of convolutions through which a noisy residual drives the field.
    pub chains: Vec<Vec<Label>>,
}

/// A term of the equation in the subgrid's units: `weight · π^pi · symbols · place · Π probes · noise`.
#[derive(Clone, Debug)]
pub struct Perturbation {
    /// The rational factor.
    pub weight: Rational,
    /// The power of π.
    pub pi: i32,
    /// Small parameters and constants. A term with no small parameter is linear, noise-free, and
    /// part of a nilpotent operator.
    pub symbols: Monomial,
    /// In a finite system, the equation that the term belongs to.
    pub place: Shape,
    /// The readings of the field.
    pub probes: Vec<Probe>,
    /// Which of the equation's noises is a factor.
    pub noise: Option<u16>,
    /// Whether the whole product is then differentiated in ξ.
    pub differentiated: bool,
}

impl Perturbation {
    /// A term of the problem, divided by the unit of the rates.
    pub(crate) fn new(term: &Term, place: Shape, unit: &Unit) -> Self {
        Self {
            weight: &term.coefficient / &unit.rational,
            pi: -unit.pi,
            symbols: term.symbols.times(&unit.symbols.pow(-1)),
            place,
            probes: term.probes.clone(),
            noise: term.noise.map(|name| u16::try_from(name).expect("too many noises")),
            differentiated: false,
        }
    }
}
