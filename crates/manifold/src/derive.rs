//! From a problem to its model.

use slowfold_model::Model;
use slowfold_problem::Problem;
use slowfold_series::Budget;

use crate::error::DeriveError;
use crate::options::{Goal, Options};
use crate::plan::{Plan, levels};
use crate::user_time::in_user_time;
use crate::{assemble, schedule, setting, start};

/// Derives a problem's strong model, or its drift model for [`Goal::Drift`].
pub fn derive(problem: &Problem, options: &Options, budget: &Budget) -> Result<Model, DeriveError> {
    // An order that is far too large is refused before anything is expanded to it.
    levels(&problem.order)?;
    let core = problem.core(&options.subgrid, budget)?;
    let levels = levels(&core.order)?;
    let subgrid = slowfold_subgrid::subgrid(problem, &core, &options.subgrid, budget)?;
    subgrid.assumptions()?;
    let plan = Plan::new(&core, levels, &*subgrid, options, budget)?;
    let classes = schedule::expand(&plan)?;
    let model = assemble::model(&plan, setting::setting(problem, &plan)?, classes);
    let model = model.map_err(|limit| DeriveError::Stopped {
        limit,
        finished: plan.cut_at(plan.levels.len() - 1),
    })?;
    let mut model = setting::without_idle_filters(model, plan.spectrum.own_labels)?;

    if let (Goal::Start, Some(manifold), None) =
        (options.goal, &mut model.manifold, subgrid.elements())
    {
        manifold.start = Some(start::projection(problem, &core, &model.setting, options, budget)?);
    }
    match &core.fast_time {
        Some(fast) => Ok(in_user_time(model, fast, &problem.order)?),
        None => Ok(model),
    }
}
