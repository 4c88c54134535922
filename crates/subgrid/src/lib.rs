//! What is solved inside one element: continuum, lattice and finite systems.
//!
//! A [`Subgrid`] knows the linear problem and nothing else: its modes and their rates, the shapes
//! that meet the coupling conditions, and how a residual is resolved. Every method is linear, so
//! it is given on one [`Shape`] at a time.
//!
//! ```
//! use slowfold_series::{Exact, ratio};
//! use slowfold_subgrid::{Resolution, Shape, subgrid};
//!
//! let problem = slowfold_syntax::parse("u_t = u_xx + sigma*phi", None)?;
//! let element = subgrid(&problem, Resolution::default())?;
//! // The mean of ξ² over the inner half of an element.
//! let square = Shape { power: 2, ..Shape::ONE };
//! assert_eq!(element.slow_part(0, square), Exact::from(ratio(1, 12)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod continuum;
mod error;
mod finite;
mod lattice;
mod options;
mod reflection;
mod shape;
mod subgrid;

pub use error::SubgridError;
pub use lattice::{LATTICE_COMPONENTS, LATTICE_POINTS};
pub use options::{Amplitude, Layout, NoiseKind, Projection, Resolution, Unit};
pub use reflection::Reflection;
pub use shape::{Function, Shape, Support, Wave};
pub use subgrid::{Elements, Perturbation, Spectrum, Subgrid};

use slowfold_syntax::{Kind, Problem};

/// The subgrid of a problem.
pub fn subgrid(
    problem: &Problem,
    resolution: Resolution,
) -> Result<Box<dyn Subgrid>, SubgridError> {
    Ok(match &problem.kind {
        Kind::Continuum { diffusion } => {
            Box::new(continuum::Continuum::new(problem, diffusion, resolution)?)
        }
        Kind::Lattice { diffusion, refinement } => {
            Box::new(lattice::Lattice::new(problem, diffusion, *refinement, resolution)?)
        }
        Kind::Finite => Box::new(finite::Finite::new(problem, resolution)?),
    })
}
