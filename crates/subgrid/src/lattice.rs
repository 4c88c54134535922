//! An element of a lattice with `n` fine steps to each coarse one: `L = n² δ²` on `2n + 1` points.

use slowfold_noise::{Rates, Source};
use slowfold_series::{Exact, Monomial, Rational, ratio};
use slowfold_syntax::{Probe, Problem, SPACING, Scale};

use crate::shape::collect;
use crate::{
    Elements, Function, Layout, NoiseKind, Perturbation, Reflection, Resolution, Shape, Spectrum,
    Subgrid, SubgridError, Support, Unit,
};

/// The three modes of an element with `n = 2`, the only one that noise may force.
const SHAPES: [[i64; 5]; 3] = [[1, 1, 1, 1, 1], [0, -1, 0, 1, 0], [1, -1, 1, -1, 1]];
/// For each mode of a lattice element, four times the weights of the inner three points in its
/// component. They also give the mode noises in terms of the fine ones.
pub const LATTICE_COMPONENTS: [[i64; 3]; 3] = [[1, 2, 1], [-2, 0, 2], [-1, 2, -1]];
/// Those three points, `2j − 1`, `2j` and `2j + 1`, each as its parity and its element's offset.
pub const LATTICE_POINTS: [(u16, i16); 3] = [(1, -1), (0, 0), (1, 0)];
const RATES: [u8; 3] = [0, 8, 16];

pub(crate) struct Lattice {
    spectrum: Spectrum,
    perturbations: Vec<Perturbation>,
    n: i64,
    fine_variance: i64,
    reflection: Option<Reflection>,
}

impl Lattice {
    pub(crate) fn new(
        problem: &Problem,
        diffusion: &Scale,
        refinement: u16,
        resolution: Resolution,
    ) -> Result<Self, SubgridError> {
        resolution.refuse_continuum_choices("a lattice, which keeps all its modes")?;
        let rate_unit = Unit {
            rational: diffusion.rational.clone(),
            pi: 0,
            symbols: diffusion.symbols.times(&Monomial::new([(SPACING, -2)])),
        };
        let perturbations = problem.terms[0]
            .iter()
            .map(|term| Perturbation::new(term, Shape::ONE, &rate_unit))
            .collect();
        let n = i64::from(refinement);
        let spectrum = Spectrum {
            layout: Layout::Lattice { refinement },
            rates: Rates::new(RATES.map(Rational::from).into()),
            rate_unit,
            slow_modes: vec![sampled(n, |_| Rational::ONE)],
            chains: if n == 2 { vec![vec![1], vec![2]] } else { Vec::new() },
        };
        let fine_variance = if resolution.noise == NoiseKind::White { n } else { 1 };
        Ok(Self {
            spectrum,
            perturbations,
            n,
            fine_variance,
            reflection: Reflection::of(&problem.terms[0]),
        })
    }

    /// The inner points at which a shape is one, counted from the centre.
    fn inner_points(&self, shape: Shape) -> impl Iterator<Item = i64> + Clone {
        let (first, last) = match shape.support {
            Support::Point(index) => (i64::from(index) - self.n, i64::from(index) - self.n),
            _ => (-self.n, self.n),
        };
        first.max(1 - self.n)..=last.min(self.n - 1)
    }

    /// The mean of a shape with the weight `1 − |ξ|`, which is the adjoint of the slow mode.
    fn mean(&self, shape: Shape) -> Rational {
        ratio(self.inner_points(shape).map(|k| self.n - k.abs()).sum(), self.n * self.n)
    }

    /// At each inner point `k`, the sum of the weights times the shape at `k + offset`.
    fn stencil(&self, shape: Shape, weights: &[(i64, i64)]) -> Function {
        let Support::Point(index) = shape.support else {
            unreachable!("a field is held point by point")
        };
        let readers = weights.iter().map(|&(offset, weight)| (i64::from(index) - offset, weight));
        let inner = readers.filter(|&(reader, _)| 0 < reader && reader < 2 * self.n);
        collect(
            inner.map(|(reader, weight)| {
                (Shape::point(reader as u16), Rational::from(weight).into())
            }),
        )
    }
}

/// The function with these values at the points `−n..=n`.
fn sampled(n: i64, value: impl Fn(i64) -> Rational) -> Function {
    let point = |k: i64| Shape::point(u16::try_from(k + n).expect("too many points"));
    collect((-n..=n).map(|k| (point(k), value(k).into())))
}

fn mode_times(mode: usize, factor: &Rational) -> Function {
    sampled(2, |k| factor * Rational::from(SHAPES[mode][(k + 2) as usize]))
}

impl Subgrid for Lattice {
    fn spectrum(&self) -> &Spectrum {
        &self.spectrum
    }

    fn perturbations(&self) -> &[Perturbation] {
        &self.perturbations
    }

    fn probe(&self, probe: Probe, shape: Shape) -> Function {
        let Probe::Neighbour(offset) = probe else {
            unreachable!("a lattice is read only through neighbours")
        };
        self.stencil(shape, &[(offset.into(), 1)])
    }

    fn forcing(&self, name: u16) -> Vec<(Source, Function)> {
        assert_eq!(self.n, 2, "noise needs the spacing h/2");
        (0..3)
            .map(|mode| (Source { name, mode, at: 0 }, mode_times(mode.into(), &Rational::ONE)))
            .collect()
    }

    fn covariance(&self, a: Source, b: Source) -> Option<Rational> {
        // Neighbours share the fine noise halfway between them.
        let (own, theirs) =
            (LATTICE_COMPONENTS[usize::from(a.mode)], LATTICE_COMPONENTS[usize::from(b.mode)]);
        let shared: i64 = match i32::from(b.at) - i32::from(a.at) {
            0 => own.iter().zip(theirs).map(|(x, y)| x * y).sum(),
            1 => own[2] * theirs[0],
            -1 => own[0] * theirs[2],
            _ => 0,
        };
        (a.name == b.name && shared != 0).then(|| ratio(shared * self.fine_variance, 16))
    }

    fn steady_field(&self, shape: Shape) -> Function {
        // Each half is a Dirichlet problem: a parabola for g, and a Green's function for R.
        let (n, g) = (self.n, self.mean(shape));
        sampled(n, |m| {
            let same_half = self.inner_points(shape).filter(|k| k * m > 0);
            let green = same_half.map(|k| k.abs().min(m.abs()) * (n - k.abs().max(m.abs())));
            &g * ratio(m.abs() * (m.abs() - n), 2 * n * n) + ratio(green.sum(), n * n * n)
        })
    }

    fn steady_evolution(&self, _amplitude: usize, shape: Shape) -> Exact {
        self.mean(shape).into()
    }

    fn slow_part(&self, _amplitude: usize, shape: Shape) -> Exact {
        self.mean(shape).into()
    }

    fn fast_response(&self, chain: usize, shape: Shape) -> Function {
        let mode = chain + 1;
        let component =
            self.inner_points(shape).map(|k| LATTICE_COMPONENTS[mode][(k + 1) as usize]);
        mode_times(mode, &ratio(component.sum(), 4))
    }

    fn elements(&self) -> Option<&dyn Elements> {
        Some(self)
    }
}

impl Elements for Lattice {
    fn centre(&self, shape: Shape) -> Rational {
        u8::from(self.inner_points(shape).any(|k| k == 0)).into()
    }

    fn coupling(&self, offset: i16) -> Function {
        let (n, curvature) = (self.n, if offset == 0 { -2 } else { 1 });
        sampled(n, |k| ratio(i64::from(offset) * k * n + curvature * k * k, 2 * n * n))
    }

    fn diffuse(&self, shape: Shape) -> Function {
        let square = self.n * self.n;
        self.stencil(shape, &[(-1, square), (0, -2 * square), (1, square)])
    }

    fn reflection(&self) -> Option<Reflection> {
        self.reflection
    }

    fn mirrored(&self, shape: Shape) -> (Shape, bool) {
        match shape.support {
            Support::Point(index) => (Shape::point(2 * self.n as u16 - index), false),
            _ => (shape, false),
        }
    }
}
