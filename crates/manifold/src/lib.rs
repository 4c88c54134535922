//! The residual driver that derives a stochastic slow manifold order by order.
//!
//! It knows no equation and no sort of system: both reach it through a subgrid. The steps of one
//! order are in `driver.rs`.
//!
//! ```
//! use slowfold_manifold::{Options, derive};
//!
//! let problem = slowfold_syntax::parse("x' = -e*x*y; y' = -y + e*x^2", Some("e^3"))?;
//! let model = derive(&problem, &Options::default())?;
//! assert_eq!(model.evolution[0].terms[0].powers.to_string(), "e^2*x^3");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod assemble;
mod by_parts;
mod coupling;
mod driver;
mod error;
mod keys;
mod mirror;
mod monitor;
mod options;
mod plan;
mod residual;
mod signal;

pub use error::DeriveError;
pub use monitor::{Limit, Limits, Monitor};
pub use options::{Goal, Observer, Options, Step};

use slowfold_model::Model;
use slowfold_syntax::Problem;

/// Derives a problem's strong model, or its drift model for [`Goal::Drift`].
pub fn derive(problem: &Problem, options: &Options) -> Result<Model, DeriveError> {
    let subgrid = slowfold_subgrid::subgrid(problem, options.subgrid)?;
    let plan = plan::Plan::new(&problem.order, &*subgrid, options)?;
    Monitor::run(options.limits, |monitor| {
        let mut driver = driver::Driver::new(&plan, monitor);
        let model = driver
            .run(options.observer.as_ref())
            .and_then(|()| assemble::model(problem, &mut driver));
        model.map_err(|_| DeriveError::Stopped {
            limit: monitor.reached(),
            finished: driver.finished(),
        })
    })
}
