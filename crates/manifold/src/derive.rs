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
    in_shares_of(schedule::ENTRIES_IN_A_SHARE, problem, options, budget)
}

fn in_shares_of(
    entries: usize,
    problem: &Problem,
    options: &Options,
    budget: &Budget,
) -> Result<Model, DeriveError> {
    // An order that is far too large is refused before anything is expanded to it.
    levels(&problem.order)?;
    let core = problem.core(&options.subgrid, budget)?;
    let levels = levels(&core.order)?;
    let subgrid = slowfold_subgrid::subgrid(problem, &core, &options.subgrid, budget)?;
    subgrid.assumptions()?;
    let plan = Plan::new(&core, levels, &*subgrid, options, budget)?;
    let classes = schedule::expand(&plan, entries)?;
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

#[cfg(test)]
mod tests {
    use slowfold_syntax::Description;

    use super::*;

    #[test]
    fn shares_add_up_to_the_whole() {
        for (equations, order, choices) in [
            ("u_t = u_xx - alpha*u*u_x + sigma*phi", "sigma^3, alpha^3, gamma^3", &[][..]),
            (
                "u_t = u_xx + alpha*u^3 + sigma*u*phi",
                "sigma^3+alpha^3+gamma^3",
                &[("projection", "overlap")],
            ),
            (
                "u_t = u_xx - alpha*u*u_x + sigma*phi",
                "sigma^3, alpha^2, gamma^3",
                &[("left", "u=b"), ("right", "u_x=1")],
            ),
            (
                "u_t = u_xx - alpha*u*u_x + sigma*phi",
                "sigma^4, alpha^3, gamma^2",
                &[("noise", "alternating")],
            ),
        ] {
            let mut description = Description::from_equations(equations);
            description.set_order(order);
            choices.iter().for_each(|(key, text)| description.set(key, text).unwrap());
            let options = Options { subgrid: description.resolution(), ..Options::default() };
            let derived = |entries| {
                in_shares_of(entries, &description.check().unwrap(), &options, &Budget::unlimited())
            };
            assert_eq!(derived(20).unwrap(), derived(usize::MAX).unwrap(), "{equations}");
        }
    }
}
