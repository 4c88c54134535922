//! The microscale system, built from its equations and not from the derivation.

mod microscale;
mod operator;
mod plan;
mod spectral;
mod stencil;
mod terms;

use std::f64::consts::PI;
use std::fmt;

use slowfold_problem::Kind;
use slowfold_series::Budget;

use crate::clock::Clock;
use crate::error::{SimulateError, check_size};
use crate::flow::Flow;
use crate::scales::{PRODUCT_RESOLUTION, SLOWEST_RESOLUTION, Scales};
use crate::solver::Solver;
pub(crate) use microscale::Microscale;
use operator::Operator;
use spectral::Spectral;
pub(crate) use terms::parameters;

/// The classical Runge–Kutta scheme is stable for `λΔt` up to 2.78.
const STABLE_STEP: f64 = 2.0;
/// The most points to an element that may be asked for, and the most in all.
const MOST_POINTS: u16 = 256;
const MOST_VALUES: usize = 20_000_000;

/// How to solve the microscale equations.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// In full: a PDE by Fourier series, or by fine differences between walls, and the others as
    /// they stand.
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
    pub fn natural_step(&self, budget: &Budget) -> Result<f64, SimulateError> {
        if self.model.domain.is_some() {
            return Ok(Operator::new(self, 1)?.natural_step(&self.initial));
        }
        let equations = stencil::equations(self, 1, budget)?;
        equations.check()?;
        let scales = Scales::of(&equations);
        let subgrid = self.leading.iter().map(|leading| leading.rate(PI / self.spacing));
        let rate = subgrid.chain([scales.drift, scales.noise]).fold(0.0, f64::max);
        Ok((PRODUCT_RESOLUTION / rate.abs()).min(SLOWEST_RESOLUTION / scales.frequency))
    }

    pub fn solver(
        &self,
        method: Method,
        clock: &Clock,
        budget: &Budget,
    ) -> Result<Box<dyn Solver>, SimulateError> {
        let (points, refinement) = match (method, &self.problem.kind) {
            (Method::Resolved { refinement: 0 }, _) => {
                return Err(SimulateError::range("the refinement", "at least 1"));
            }
            (Method::Resolved { refinement }, Kind::Continuum { ends: Some(_), .. }) => {
                let points = plan::points_per_element(self) * usize::from(refinement);
                check_size("the number of points to an element", points, u16::MAX.into())?;
                (points as u16, 1)
            }
            (Method::Resolved { refinement }, Kind::Continuum { .. } | Kind::Interval(..)) => {
                let (operator, parts) =
                    (Operator::new(self, refinement.into())?, refinement.into());
                return Ok(Box::new(Spectral::new(operator, &self.initial, parts, clock, budget)?));
            }
            (Method::Resolved { refinement }, _) => (self.modes.end, refinement),
            (Method::Differences { points: points @ 1..=MOST_POINTS }, Kind::Continuum { .. })
            | (Method::Differences { points: points @ 1 }, Kind::Lattice { .. }) => (points, 1),
            (Method::Differences { .. }, Kind::Continuum { .. }) => {
                let wanted = format!("from 1 to {MOST_POINTS}");
                return Err(SimulateError::range("the number of points to an element", wanted));
            }
            (Method::Differences { .. }, _) => {
                let reason =
                    "only a PDE on elements has finite differences on grids of any spacing";
                return Err(SimulateError::Unsuitable { reason });
            }
        };
        let size = usize::from(points) * self.initial.len();
        check_size("the number of microscale points", size, MOST_VALUES)?;
        let equations = stencil::equations(self, points, budget)?;
        equations.check()?;
        let longest = STABLE_STEP / Scales::of(&equations).drift.abs();
        let substeps = clock.substeps(longest)? * usize::from(refinement);
        Ok(Box::new(Flow::new(equations, clock.step(), substeps, budget)?))
    }
}
