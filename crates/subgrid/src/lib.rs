//! What is solved inside one element: continuum, lattice and finite systems.
//!
//! A [`Subgrid`] knows the linear problem and nothing else: its modes and their rates, its classes
//! of element with their coupling conditions, and how a residual is resolved. Every method is
//! linear, so it is given on one shape at a time.
//!
//! ```
//! use slowfold_model::Shape;
//! use slowfold_problem::{Field, Resolution};
//! use slowfold_series::{Budget, Exact};
//!
//! let (resolution, budget) = (Resolution::default(), Budget::unlimited());
//! let problem = slowfold_syntax::parse("u_t = u_xx + sigma*phi", None)?;
//! let core = problem.core(&resolution, &budget)?;
//! let element = slowfold_subgrid::subgrid(&problem, &core, &resolution, &budget)?;
//! // The mean of ξ² over the inner half of an element.
//! let (solver, square) = (element.solver(0, &Exact::ZERO, &budget)?, Shape { power: 2, ..Shape::ONE });
//! assert_eq!(solver.slow_part(Field(0), square), Exact::ratio(1, 12));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod continuum;
mod error;
mod fields;
mod finite;
mod function;
mod lattice;
mod perturbation;
mod reflection;
mod subgrid;

pub use error::SubgridError;
pub use function::Function;
pub use perturbation::Perturbation;
pub use reflection::Reflection;
pub use subgrid::{Class, Coupling, Elements, Feedback, Link, Solver, Spectrum, Subgrid};

use slowfold_problem::{Core, Kind, Problem, Resolution};
use slowfold_series::Budget;

/// The subgrid of a problem's core.
pub fn subgrid(
    problem: &Problem,
    core: &Core,
    resolution: &Resolution,
    budget: &Budget,
) -> Result<Box<dyn Subgrid>, SubgridError> {
    Ok(match &problem.kind {
        Kind::Continuum { leading, ends } => {
            Box::new(continuum::Continuum::new(core, leading, ends.as_ref(), resolution)?)
        }
        Kind::Lattice { diffusions, refinement } => {
            Box::new(lattice::Lattice::new(core, diffusions, *refinement, resolution)?)
        }
        Kind::Finite(reduction) | Kind::Interval(_, reduction) => {
            Box::new(finite::System::new(problem, core, reduction.keep, resolution, budget)?)
        }
    })
}
