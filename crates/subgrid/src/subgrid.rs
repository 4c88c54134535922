//! The one interface through which the driver sees every sort of system.

use std::sync::Arc;

use slowfold_model::{Assumption, Layout, Shape, Unit};
use slowfold_noise::{Label, Offset, Rates, Source};
use slowfold_problem::{Field, Probe, Side};
use slowfold_series::{Budget, Exact, Rational, Stopped};

use crate::error::SubgridError;
use crate::function::Function;
use crate::perturbation::Perturbation;
use crate::reflection::Reflection;

/// The linear problem `w_t = L w + N w` inside an element, or of a finite system. `L` is what a
/// [`Solver`] inverts, and `N` is nilpotent.
///
/// Time is measured in the reciprocal of [`Spectrum::rate_unit`], and space in `h`.
pub trait Subgrid: Send + Sync {
    /// The modes, their rates, and the classes of element.
    fn spectrum(&self) -> &Spectrum;

    /// The other terms of the equations.
    fn perturbations(&self) -> &[Perturbation];

    /// One reading of the fields, as a factor of a [`Perturbation`].
    fn probe(&self, probe: Probe, shape: Shape) -> Function;

    /// The white noises that one of the equations' noises consists of, each with its shape.
    fn forcing(&self, name: u16) -> Vec<(Source, Function)>;

    /// The solver for one class of element, and for a residual that turns as `exp(i·frequency·t)`.
    fn solver(
        &self,
        class: usize,
        frequency: &Exact,
        budget: &Budget,
    ) -> Result<Arc<dyn Solver>, Stopped>;

    /// `N` of a shape.
    fn nilpotent(&self, _shape: Shape) -> Function {
        Function::new()
    }

    /// What the solvers have assumed so far, unless they met a residual with no bounded solution.
    fn assumptions(&self) -> Result<Vec<Assumption>, SubgridError>;

    /// What there is only in a row of elements.
    fn elements(&self) -> Option<&dyn Elements>;
}

/// Resolves a residual `R` into the field `w` and the evolution `g`.
pub trait Solver: Send + Sync {
    /// For a noise-free residual, the field of `L w − w_t − g + R = 0` that leaves the amplitudes'
    /// meaning as it is.
    fn steady_field(&self, shape: Shape) -> Function;

    /// For a noise-free residual, one amplitude's `g` in that equation. It is zero for a shape
    /// with no [`Solver::slow_part`].
    fn steady_evolution(&self, amplitude: Field, shape: Shape) -> Exact;

    /// A noisy residual's component along one of [`Class::slow_modes`].
    fn slow_part(&self, amplitude: Field, shape: Shape) -> Exact;

    /// The `μ` with which that component is split as `S + (d/dt + μ) B`.
    fn detuning(&self, _amplitude: Field) -> Exact {
        Exact::ZERO
    }

    /// The chains of convolutions through which a noisy residual drives the field.
    fn chains(&self) -> &[Vec<Label>];

    /// The function that multiplies one of those chains. It has no slow part.
    fn fast_response(&self, chain: usize, shape: Shape) -> Function;
}

/// What a [`Subgrid`] has if it is one of a row of elements.
pub trait Elements: Sync {
    /// A reading at the grid point.
    fn centre(&self, probe: Probe, shape: Shape) -> Exact;

    /// The covariance of two white noises, if they are correlated. Space-time white noise has a
    /// further factor `1/h`.
    fn covariance(&self, a: Source, b: Source) -> Option<Rational>;

    /// The equations' symmetry under `x → −x`, if they have one.
    fn reflection(&self) -> Option<Reflection>;

    /// A shape of the field or the evolution at `−ξ`, and whether that changes its sign.
    fn mirrored(&self, shape: Shape) -> (Shape, bool);
}

/// The modes of a [`Subgrid`].
#[derive(Clone, Debug)]
pub struct Spectrum {
    /// What a model records of the system.
    pub layout: Layout,
    /// The convolutions, in `rate_unit`.
    pub rates: Rates,
    /// The labels below this are the system's own rates. Others matter only if a term holds them.
    pub own_labels: usize,
    /// The unit of the rates, and the reciprocal of the unit of time.
    pub rate_unit: Unit,
    /// How fast each amplitude turns. A pair has `z` and its conjugate for its two amplitudes.
    pub frequencies: Vec<Exact>,
    /// Whether every fast mode decays, so that no sum of rates can vanish.
    pub all_decay: bool,
    /// What [`Subgrid::nilpotent`] reaches.
    pub feedback: Feedback,
    /// The interior, or the one class of a finite system, and then any near the ends.
    pub classes: Vec<Class>,
}

/// What the nilpotent part of a linear problem acts on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feedback {
    /// There is none.
    None,
    /// It takes fast modes to fast modes.
    Fast,
    /// It drives slow modes too.
    Slow,
}

/// The elements that have the same field and evolution.
#[derive(Clone, Debug, Default)]
pub struct Class {
    /// The end and the distance from it, unless this is the interior. Below that power of γ, an
    /// element cannot tell that it is near the end.
    pub edge: Option<(Side, u16)>,
    /// The neutral mode of each amplitude. A field that is held has an empty one.
    pub slow_modes: Vec<Function>,
    /// The values of the fields that are held.
    pub held: Function,
    /// The conditions that tie the element to its neighbours and to the ends.
    pub couplings: Vec<Coupling>,
}

/// The field that meets one condition: a sum of shapes, each times a reading `m` of the field one
/// power of γ lower.
#[derive(Clone, Debug)]
pub struct Coupling {
    /// What is read at a grid point. With nothing, `m` is the constant one.
    pub reading: Option<Probe>,
    /// The terms of the sum.
    pub links: Vec<Link>,
}

/// One term of a [`Coupling`].
#[derive(Clone, Debug)]
pub struct Link {
    /// The element that is read.
    pub from: Offset,
    /// What multiplies the reading.
    pub shape: Function,
    /// `L` of that.
    pub diffused: Function,
}

/// The direction that leads from an end into the domain.
pub(crate) fn inward(side: Side) -> i16 {
    if side == Side::Left { 1 } else { -1 }
}

impl Spectrum {
    /// The class of the element so far along from one of a given class.
    pub fn neighbour(&self, class: usize, by: Offset) -> usize {
        let Some((side, distance)) = self.classes[class].edge else { return class };
        let distance =
            distance.checked_add_signed(inward(side) * by.0).expect("an element past the end");
        self.classes.iter().position(|own| own.edge == Some((side, distance))).unwrap_or(0)
    }
}
