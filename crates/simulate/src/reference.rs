//! The microscale system, built from its equations and not from the derivation.

mod fourier;
mod spectral;
mod stencil;

use std::f64::consts::PI;
use std::fmt;
use std::ops::Range;

use slowfold_model::Setting;
use slowfold_series::to_f64;
use slowfold_subgrid::{Layout, NoiseKind};
use slowfold_syntax::{Kind, Probe, Problem, SPACING};
use slowfold_system::SystemError;

use crate::SimulateError;
use crate::clock::Clock;
use crate::flow::{Flow, Record};
use crate::prepared::{Prepared, check_size};
use crate::scales::{PRODUCT_RESOLUTION, Scales};
use crate::solver::Solver;
use spectral::Spectral;

/// The classical Runge–Kutta scheme is stable for `λΔt` up to 2.78.
const STABLE_STEP: f64 = 2.0;
const MOST_POINTS: u16 = 256;

/// How to solve the microscale equations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// In full: a continuum by Fourier series, and the others as they stand.
    Resolved {
        /// Divides the solver's own steps, and the shortest wavelength of a continuum.
        refinement: u16,
    },
    /// By second-order central differences, with the noise sampled at their points. A lattice can
    /// only be thinned to its grid points.
    Differences {
        /// How many points there are to an element.
        points: u16,
    },
}

impl Method {
    /// In full, at the default resolution.
    pub const RESOLVED: Self = Self::Resolved { refinement: 1 };
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Resolved { .. } => f.write_str("the microscale system"),
            Self::Differences { points: 1 } => f.write_str("finite differences"),
            Self::Differences { points } => write!(f, "finite differences at spacing h/{points}"),
        }
    }
}

/// A term of the equations, with its parameters multiplied out.
struct Piece {
    weight: f64,
    probes: Vec<Probe>,
    noise: Option<usize>,
}

/// The microscale equations in numbers.
///
/// Their unit white noises are laid out as those of a strong model are: by name, then by mode or
/// fine noise, then by element.
pub(crate) struct Microscale<'a> {
    problem: &'a Problem,
    /// For each variable. Where there are elements they leave out the diffusion.
    pieces: Vec<Vec<Piece>>,
    diffusion: f64,
    spacing: f64,
    elements: usize,
    noise: NoiseKind,
    /// The forced modes of a continuum, or the fine noises of a lattice element.
    modes: Range<u16>,
    /// The grid values, or every variable of a finite system.
    initial: Vec<f64>,
}

impl<'a> Microscale<'a> {
    /// The names that need values.
    pub fn parameters(problem: &Problem) -> Vec<&str> {
        let diffusion = match &problem.kind {
            Kind::Continuum { diffusion } | Kind::Lattice { diffusion, .. } => {
                Some(&diffusion.symbols)
            }
            Kind::Finite => None,
        };
        let products = problem.terms.iter().flatten().map(|term| &term.symbols).chain(diffusion);
        products.flat_map(|symbols| symbols.iter().map(|(name, _)| name)).collect()
    }

    /// The model says only which noises there are, and where to start.
    pub fn new(
        problem: &'a Problem,
        setting: &Setting,
        model: &Prepared,
    ) -> Result<Self, SimulateError> {
        let values = &model.values;
        let piece = |term: &slowfold_syntax::Term| {
            let weight = to_f64(&term.coefficient) * values.product(&term.symbols)?;
            Ok(Piece { weight, probes: term.probes.clone(), noise: term.noise })
        };
        let pieces = problem.terms.iter().map(|terms| terms.iter().map(piece).collect());
        let pieces = pieces.collect::<Result<_, SimulateError>>()?;
        let unsuitable = |reason| Err(SimulateError::Unsuitable { reason });
        let modes = match (&problem.kind, &setting.layout) {
            (Kind::Continuum { .. }, Layout::Continuum { forced_modes, .. }) => {
                if setting.noise == NoiseKind::Alternating { 1..2 } else { 0..*forced_modes }
            }
            (Kind::Lattice { refinement, .. }, Layout::Lattice { .. }) => 0..*refinement,
            (Kind::Finite, Layout::Finite { .. }) => 0..1,
            _ => return unsuitable("the model was not derived from these equations"),
        };
        if setting.noise == NoiseKind::Alternating && model.elements % 2 == 1 {
            return Err(SystemError::OddElements { elements: model.elements }.into());
        }
        let (diffusion, spacing, initial) = match &problem.kind {
            Kind::Continuum { diffusion } | Kind::Lattice { diffusion, .. } => {
                diffusion
                    .symbols
                    .iter()
                    .try_for_each(|(name, _)| values.positive(name).map(drop))?;
                let diffusion = to_f64(&diffusion.rational) * values.product(&diffusion.symbols)?;
                (diffusion, values.positive(SPACING)?, model.initial[..model.elements].to_vec())
            }
            Kind::Finite if model.system.manifold.len() != problem.variables.len() => {
                return unsuitable(
                    "the full system starts on the manifold; derive the model with it",
                );
            }
            Kind::Finite => (0.0, 1.0, model.instance()?.manifold(&model.initial)),
        };
        let (elements, noise) = (model.elements, setting.noise);
        Ok(Self { problem, pieces, diffusion, spacing, elements, noise, modes, initial })
    }

    /// The standard deviation of one mode's noise, or one fine noise, against a unit noise.
    fn deviation(&self, mode: u16) -> f64 {
        match (self.noise, &self.problem.kind, mode) {
            (NoiseKind::White, Kind::Continuum { .. }, 0) => self.spacing.recip().sqrt(),
            (NoiseKind::White, Kind::Continuum { .. } | Kind::Lattice { .. }, _) => {
                (2.0 / self.spacing).sqrt()
            }
            _ => 1.0,
        }
    }

    /// A step over which the noise may be held.
    pub fn natural_step(&self) -> Result<f64, SimulateError> {
        let system = stencil::system(self, 1);
        let scales = Scales::new(&system.instance(self.elements, &[])?, &self.initial);
        let slowest_subgrid_rate = self.diffusion * (PI / self.spacing).powi(2);
        let rate =
            [scales.drift, scales.noise, slowest_subgrid_rate].into_iter().fold(0.0, f64::max);
        Ok(PRODUCT_RESOLUTION / rate.abs())
    }

    pub fn solver(&self, method: Method, clock: &Clock) -> Result<Box<dyn Solver>, SimulateError> {
        let (points, refinement) = match (method, &self.problem.kind) {
            (Method::Resolved { refinement: 0 }, _) => {
                return Err(SimulateError::range("the refinement", "at least 1"));
            }
            (Method::Resolved { refinement }, Kind::Continuum { .. }) => {
                return Ok(Box::new(Spectral::new(self, refinement.into(), clock)?));
            }
            (Method::Resolved { refinement }, _) => (self.modes.end, refinement),
            (Method::Differences { points: points @ 1..=MOST_POINTS }, Kind::Continuum { .. })
            | (Method::Differences { points: points @ 1 }, Kind::Lattice { .. }) => (points, 1),
            (Method::Differences { .. }, Kind::Continuum { .. }) => {
                let wanted = format!("from 1 to {MOST_POINTS}");
                return Err(SimulateError::range("the number of points to an element", wanted));
            }
            (Method::Differences { .. }, _) => {
                let reason = "only a PDE has finite differences on grids of any spacing";
                return Err(SimulateError::Unsuitable { reason });
            }
        };
        check_size("the number of microscale points", usize::from(points) * self.elements)?;
        let system = stencil::system(self, points);
        let instance = system.instance(self.elements, &[])?;
        let initial = match self.problem.kind {
            Kind::Finite => self.initial.clone(),
            _ => fourier::interpolate(&self.initial, points.into()),
        };
        let longest = STABLE_STEP / Scales::new(&instance, &initial).drift.abs();
        let substeps = clock.substeps(longest)? * usize::from(refinement);
        Ok(Box::new(Flow::new(&instance, initial, clock.step(), substeps, Record::NothingElse)))
    }
}
