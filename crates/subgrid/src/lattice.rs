//! An element of a lattice with `n` fine steps to each coarse one: `L = n² δ²` on `2n + 1` points.

use std::sync::Arc;

use slowfold_model::{Assumption, LATTICE_COMPONENTS, Layout, Shape, Support};
use slowfold_noise::{Label, Offset, Place, Source};
use slowfold_problem::{Core, Field, NoiseKind, Probe, Resolution, Scale};
use slowfold_series::{Budget, Exact, Rational, Stopped, ratio};

use crate::error::{SubgridError, refuse_continuum_choices};
use crate::fields::{Fields, unit};
use crate::function::{Function, apply, collect, placed};
use crate::perturbation::{Perturbation, by_field};
use crate::reflection::Reflection;
use crate::subgrid::{Class, Coupling, Elements, Link, Solver, Spectrum, Subgrid};

/// The three modes of an element with `n = 2`, the only one that noise may force.
const SHAPES: [[i64; 5]; 3] = [[1, 1, 1, 1, 1], [0, -1, 0, 1, 0], [1, -1, 1, -1, 1]];
const RATES: [i64; 3] = [0, 8, 16];

pub(crate) struct Lattice {
    spectrum: Spectrum,
    perturbations: Vec<Perturbation>,
    points: Points,
    solver: Arc<Element>,
    fine_variance: i64,
    reflection: Option<Reflection>,
    assumptions: Vec<Assumption>,
}

/// The points `−n..=n`.
#[derive(Clone, Copy)]
struct Points {
    n: i64,
}

struct Element {
    points: Points,
    /// By field.
    ratios: Vec<Exact>,
    /// Modes 1 and 2 of each field in turn.
    chains: Vec<Vec<Label>>,
}

impl Lattice {
    pub(crate) fn new(
        core: &Core,
        diffusions: &[Scale],
        refinement: u16,
        resolution: &Resolution,
    ) -> Result<Self, SubgridError> {
        refuse_continuum_choices(resolution, "a lattice, which keeps all its modes")?;
        let own_rates = |scale: &Scale| (unit(scale, 0, 2), RATES.map(Exact::from).into());
        let fields = Fields::new(diffusions.iter().map(own_rates).collect())?;
        let points = Points { n: refinement.into() };
        let mut class = Class::default();
        for (index, pace) in fields.paces.iter().enumerate() {
            let field = Field::new(index);
            class.slow_modes.push(placed(points.sampled(|_| Rational::ONE), field, &Exact::ONE));
            class.couplings.push(points.coupling(field, &pace.ratio));
        }
        let fast =
            fields.paces.iter().flat_map(|pace| &pace.labels[1..]).filter(|_| refinement == 2);
        let ratios = fields.paces.iter().map(|pace| pace.ratio.clone()).collect();
        let terms =
            by_field(&core.terms).map(|(field, term)| Perturbation::new(field, term, &fields.unit));
        let layout = Layout::Lattice { refinement, diffusions: diffusions.to_vec() };
        Ok(Self {
            spectrum: fields.spectrum(layout, vec![class]),
            perturbations: terms.flat_map(Perturbation::multiplied_out).collect(),
            points,
            solver: Element { points, ratios, chains: fast.map(|&label| vec![label]).collect() }
                .into(),
            fine_variance: if resolution.noise == NoiseKind::White { points.n } else { 1 },
            reflection: Reflection::of(&core.terms),
            assumptions: fields.assumptions(),
        })
    }
}

impl Points {
    /// The inner points at which a shape is one, counted from the centre.
    fn inner(self, shape: Shape) -> impl Iterator<Item = i64> + Clone {
        let (first, last) = match shape.support {
            Support::Point(index) => (i64::from(index) - self.n, i64::from(index) - self.n),
            _ => (-self.n, self.n),
        };
        first.max(1 - self.n)..=last.min(self.n - 1)
    }

    /// The mean of a shape with the weight `1 − |ξ|`, which is the adjoint of the slow mode.
    fn mean(self, shape: Shape) -> Rational {
        ratio(self.inner(shape).map(|k| self.n - k.abs()).sum(), self.n * self.n)
    }

    /// At each inner point `k`, the sum of the weights times the shape at `k + offset`.
    fn stencil(self, shape: Shape, weights: &[(i64, i64)]) -> Function {
        let Support::Point(index) = shape.support else {
            unreachable!("a field is held point by point")
        };
        let readers = weights.iter().map(|&(offset, weight)| (i64::from(index) - offset, weight));
        let inner = readers.filter(|&(reader, _)| 0 < reader && reader < 2 * self.n);
        collect(inner.map(|(reader, weight)| (Shape::point(reader as u16), weight.into())))
    }

    /// The function with these values.
    fn sampled(self, value: impl Fn(i64) -> Rational) -> Function {
        let point = |k: i64| Shape::point(u16::try_from(k + self.n).expect("too many points"));
        collect((-self.n..=self.n).map(|k| (point(k), value(k).into())))
    }

    /// `ξ μδm + ½ξ² δ²m`.
    fn coupling(self, field: Field, pace: &Exact) -> Coupling {
        let (n, square) = (self.n, self.n * self.n);
        let link = |from: i16| {
            let curvature = if from == 0 { -2 } else { 1 };
            let shape =
                self.sampled(|k| ratio(i64::from(from) * k * n + curvature * k * k, 2 * square));
            let diffused = apply(&shape, |own| {
                self.stencil(own, &[(-1, square), (0, -2 * square), (1, square)])
            });
            let (shape, diffused) =
                (placed(shape, field, &Exact::ONE), placed(diffused, field, pace));
            Link { from: Offset(from), shape, diffused }
        };
        Coupling {
            reading: Some(Probe { field, place: Place::HERE }),
            links: [-1, 0, 1].map(link).into(),
        }
    }
}

fn mode_times(mode: usize, factor: &Rational) -> Function {
    Points { n: 2 }.sampled(|k| factor * Rational::from(SHAPES[mode][(k + 2) as usize]))
}

impl Solver for Element {
    fn steady_field(&self, shape: Shape) -> Function {
        // Each half is a Dirichlet problem: a parabola for g, and a Green's function for R.
        let (n, g) = (self.points.n, self.points.mean(shape));
        let field = self.points.sampled(|m| {
            let same_half = self.points.inner(shape).filter(|k| k * m > 0);
            let green = same_half.map(|k| k.abs().min(m.abs()) * (n - k.abs().max(m.abs())));
            &g * ratio(m.abs() * (m.abs() - n), 2 * n * n) + ratio(green.sum(), n * n * n)
        });
        placed(field, shape.field, &self.ratios[shape.field.index()].inverse())
    }

    fn steady_evolution(&self, amplitude: Field, shape: Shape) -> Exact {
        self.slow_part(amplitude, shape)
    }

    fn slow_part(&self, amplitude: Field, shape: Shape) -> Exact {
        if amplitude == shape.field { self.points.mean(shape).into() } else { Exact::ZERO }
    }

    fn chains(&self) -> &[Vec<Label>] {
        &self.chains
    }

    fn fast_response(&self, chain: usize, shape: Shape) -> Function {
        let (field, mode) = (Field::new(chain / 2), chain % 2 + 1);
        let points = self.points.inner(shape).filter(|_| field == shape.field);
        let component = points.map(|k| LATTICE_COMPONENTS[mode][(k + 1) as usize]);
        placed(mode_times(mode, &ratio(component.sum(), 4)), field, &Exact::ONE)
    }
}

impl Subgrid for Lattice {
    fn spectrum(&self) -> &Spectrum {
        &self.spectrum
    }

    fn perturbations(&self) -> &[Perturbation] {
        &self.perturbations
    }

    fn probe(&self, probe: Probe, shape: Shape) -> Function {
        match probe.field == shape.field {
            true => self.points.stencil(shape, &[(probe.place.offset().0.into(), 1)]),
            false => Function::new(),
        }
    }

    fn forcing(&self, name: u16) -> Vec<(Source, Function)> {
        assert_eq!(self.points.n, 2, "noise needs the spacing h/2");
        let piece = |mode: u16| {
            (Source { name, mode, at: Place::HERE }, mode_times(mode.into(), &Rational::ONE))
        };
        (0..3).map(piece).collect()
    }

    fn solver(&self, _: usize, _: &Exact, _: &Budget) -> Result<Arc<dyn Solver>, Stopped> {
        Ok(self.solver.clone())
    }

    fn assumptions(&self) -> Result<Vec<Assumption>, SubgridError> {
        Ok(self.assumptions.clone())
    }

    fn elements(&self) -> Option<&dyn Elements> {
        Some(self)
    }
}

impl Elements for Lattice {
    fn centre(&self, probe: Probe, shape: Shape) -> Exact {
        i64::from(probe.field == shape.field && self.points.inner(shape).any(|k| k == 0)).into()
    }

    fn covariance(&self, a: Source, b: Source) -> Option<Rational> {
        // Neighbours share the fine noise halfway between them.
        let [own, theirs] = [a, b].map(|source| LATTICE_COMPONENTS[usize::from(source.mode)]);
        let shared: i64 = match b.at.offset() - a.at.offset() {
            Offset(0) => own.iter().zip(theirs).map(|(x, y)| x * y).sum(),
            Offset(1) => own[2] * theirs[0],
            Offset(-1) => own[0] * theirs[2],
            _ => 0,
        };
        (a.name == b.name && shared != 0).then(|| ratio(shared * self.fine_variance, 16))
    }

    fn reflection(&self) -> Option<Reflection> {
        self.reflection
    }

    fn mirrored(&self, shape: Shape) -> (Shape, bool) {
        match shape.support {
            Support::Point(index) => {
                (Shape::point(2 * self.points.n as u16 - index).of(shape.field), false)
            }
            _ => (shape, false),
        }
    }
}
