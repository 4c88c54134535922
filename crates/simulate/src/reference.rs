//! The microscale system, built from its equations and not from the derivation.

mod fourier;
mod microscale;
mod spectral;
mod stencil;

use std::f64::consts::PI;
use std::fmt;

use slowfold_syntax::Kind;

use crate::clock::Clock;
use crate::error::SimulateError;
use crate::flow::{Flow, Record};
use crate::prepared::check_size;
use crate::scales::{PRODUCT_RESOLUTION, Scales};
use crate::solver::Solver;
pub(crate) use microscale::Microscale;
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

impl Microscale<'_> {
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
        Ok(Box::new(Flow::new(&instance, &initial, clock.step(), substeps, Record::NothingElse)))
    }
}
