//! The steps from a problem to its core.

use slowfold_series::Budget;

use crate::base::Unperturbed;
use crate::core::{Core, FastTime};
use crate::error::{IntervalError, ProblemError, TimeError};
use crate::expand::Departures;
use crate::kind::Kind;
use crate::modes::IntervalModes;
use crate::names::Vocabulary;
use crate::problem::Problem;
use crate::resolution::Resolution;
use crate::{fast_time, forcing, galerkin, orders, spectrum};

impl Problem {
    /// Expands the problem about what is slow.
    pub fn core(&self, resolution: &Resolution, budget: &Budget) -> Result<Core, ProblemError> {
        self.check()?;
        let forcing = forcing::frequencies(self)?;
        let (mut problem, fast_time) = fast_time::regular(self, budget)?;
        let mut notes = Vec::new();
        if let Some(fast) = fast_time.as_ref().filter(|fast| fast.power > 0) {
            if !forcing.is_empty() {
                return Err(TimeError::FastTime(fast.parameter.clone()).into());
            }
            notes.extend(problem.infer_slow(fast));
        }
        let (problem, unperturbed) = (&problem, Unperturbed::new(&problem));
        let modes = match &problem.kind {
            Kind::Interval(_, own) if !own.slow.is_empty() => Err(IntervalError::Global)?,
            Kind::Interval(interval, _) => Some(IntervalModes::new(problem, interval, resolution)?),
            _ => None,
        };
        let reduction = problem.kind.reduction();
        let base = reduction.map_or(Ok(Vec::new()), |own| unperturbed.base(own, budget))?;
        let expansion = Departures::new(problem, &base, budget);
        let terms = expansion.terms()?;
        notes.extend(unperturbed.offer(&base, budget)?);
        let (names, slow) = (Vocabulary::new(problem), reduction.iter().flat_map(|own| &own.slow));
        let mut core = Core {
            variables: problem.variables.clone(),
            noises: problem.noises.clone(),
            order: orders::widened(&problem.order, &terms),
            terms,
            base: base.clone(),
            slow: slow.filter_map(|name| names.field(name)).collect(),
            forcing,
            galerkin: None,
            fast_time,
            notes,
        };
        if let Some(modes) = modes {
            core.notes.extend(spectrum::examine(problem, &modes, &core.terms, budget)?);
            core = galerkin::projected(core, modes, &expansion.reach()?, budget)?;
        }
        if !core.forcing.is_empty() {
            let clocked = |sum| forcing::with_clocks(sum, &core.forcing, &core.order, budget);
            core.terms = core.terms.into_iter().map(clocked).collect::<Result<_, _>>()?;
        }
        Ok(core)
    }

    /// Takes the variables that stand still in the fast time to be slow, and says so, unless the
    /// user has asked for other slow variables or for a model about one point.
    fn infer_slow(&mut self, fast: &FastTime) -> Option<String> {
        let frozen = Unperturbed::new(self).frozen();
        let reduction = self.kind.reduction_mut()?;
        let is_local = self.order.counts_amplitudes()
            || reduction.at.iter().any(|given| frozen.contains(&given.0));
        (reduction.slow.is_empty() && !frozen.is_empty() && !is_local).then(|| {
            reduction.slow = frozen;
            format!(
                "`{}` sets a fast time, on which {} slow: this is the model for `--slow {}`.",
                fast.parameter,
                match reduction.slow.as_slice() {
                    [only] => format!("{only} is"),
                    several => format!("{} are", several.join(", ")),
                },
                reduction.slow.join(",")
            )
        })
    }
}
