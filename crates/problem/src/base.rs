//! The equilibrium, or the manifold of equilibria, that a system is expanded about.

use slowfold_noise::Place;
use slowfold_series::{Budget, Exact, Stopped};

use crate::error::ProblemError;
use crate::kind::{Kind, Reduction};
use crate::names::Vocabulary;
use crate::problem::{Probe, Problem, Summand};
use crate::solve::Elimination;
use crate::values::is_real;

/// In a system this small, each variable is tried as the coordinate on a curve of equilibria.
const MOST_TRIED_ALONE: usize = 3;

/// What a probe reads where each variable has a uniform value.
pub(crate) fn reading(probe: Probe, values: &[Exact]) -> Exact {
    match probe.place {
        Place::Derivative(1..) => Exact::ZERO,
        _ => values.get(probe.field.index()).cloned().unwrap_or_default(),
    }
}

/// The system with no noise and no forcing, and with its small parameters at zero.
pub(crate) struct Unperturbed<'a> {
    problem: &'a Problem,
    names: Vocabulary<'a>,
}

impl<'a> Unperturbed<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, names: Vocabulary::new(problem) }
    }

    /// A value at zero small parameters, where the variables have these values.
    fn value(&self, value: &Exact, point: &[Exact]) -> Exact {
        value.substitute(&|name| match self.names.is_small(name) {
            true => Some(Exact::ZERO),
            false => Some(reading(self.names.probe(name)?, point)),
        })
    }

    /// How fast each variable moves from a uniform state.
    fn drifts(&self, point: &[Exact]) -> Vec<Exact> {
        let stays = |summand: &&Summand| {
            summand.noise.is_none()
                && !self.names.has_small_factor(summand)
                && !self.names.has_time(summand)
                && summand.probes.iter().all(|&probe| !reading(probe, point).is_zero())
        };
        let value = |summand: &Summand| self.value(&self.problem.function(summand), point);
        self.problem.terms.iter().map(|sum| sum.iter().filter(stays).map(value).sum()).collect()
    }

    fn any_state(&self) -> Vec<Exact> {
        self.problem.variables.iter().map(|name| Exact::name(name)).collect()
    }

    /// The variables that stand still wherever they are.
    pub fn frozen(&self) -> Vec<String> {
        let drifts = self.problem.variables.iter().zip(self.drifts(&self.any_state()));
        drifts.filter(|own| own.1.is_zero()).map(|own| own.0.clone()).collect()
    }

    /// The variables that move. A drift that is not defined is left for the expansion to name.
    fn left_over(&self, point: &[Exact]) -> Vec<(String, Exact)> {
        let drifts = self.problem.variables.iter().cloned().zip(self.drifts(point));
        drifts.filter(|(_, drift)| !drift.is_zero() && is_real(drift)).collect()
    }

    /// The values that were given, with the small parameters at zero.
    fn given(&self, at: &[(String, Exact)]) -> Result<Vec<(usize, Exact)>, ProblemError> {
        let state = if at.is_empty() { Vec::new() } else { self.any_state() };
        let given = |(variable, value): &(String, Exact)| {
            let (field, limit) = (self.names.field(variable), self.value(value, &state));
            field.filter(|_| is_real(&limit)).map(|field| (field.index(), limit)).ok_or_else(|| {
                ProblemError::BadPoint { variable: variable.clone(), value: value.clone() }
            })
        };
        at.iter().map(given).collect()
    }

    /// Each variable's value at an equilibrium, or as a function of the slow ones.
    pub fn base(&self, reduction: &Reduction, budget: &Budget) -> Result<Vec<Exact>, ProblemError> {
        match reduction.slow.is_empty() {
            true => self.equilibrium(&reduction.at, budget),
            false => self.manifold(reduction, budget),
        }
    }

    fn equilibrium(
        &self,
        at: &[(String, Exact)],
        budget: &Budget,
    ) -> Result<Vec<Exact>, ProblemError> {
        let variables = &self.problem.variables;
        let mut base = vec![Exact::ZERO; variables.len()];
        let mut limit = base.clone();
        for ((index, value), given) in self.given(at)?.into_iter().zip(at) {
            (base[index], limit[index]) = (given.1.clone(), value);
        }
        let left_over = self.left_over(&limit);
        if left_over.is_empty() {
            return Ok(base);
        }
        let search = self.elimination(&[]).solutions(budget)?;
        let found = search.iter().filter(|point| self.drifts(point).iter().all(Exact::is_zero));
        let text =
            |point: &Vec<Exact>| self.problem.point_text(point, point.iter().all(Exact::is_zero));
        let (point, equilibria) = (self.problem.point_in_words(&base), found.map(text).collect());
        Err(ProblemError::NoEquilibrium { point, left_over, equilibria })
    }

    /// The equations of an equilibrium, in all but the slow variables. Theirs come last.
    fn elimination(&self, slow: &[String]) -> Elimination<'a> {
        let (variables, drifts) = (&self.problem.variables, self.drifts(&self.any_state()));
        let (kept, fast): (Vec<usize>, Vec<usize>) =
            (0..variables.len()).partition(|&index| slow.contains(&variables[index]));
        let equations = fast.iter().chain(&kept).map(|&index| drifts[index].clone()).collect();
        Elimination::new(variables, fast, equations)
    }

    fn manifold(&self, reduction: &Reduction, budget: &Budget) -> Result<Vec<Exact>, ProblemError> {
        let mut elimination = self.elimination(&reduction.slow);
        for (index, value) in self.given(&reduction.at)? {
            elimination.set(index, &value);
        }
        elimination.solve_linear(|_, _| true, budget)?;
        let name = |&index: &usize| self.problem.variables[index].clone();
        if let Some(first) = elimination.unknowns.first() {
            let held = elimination.equations.iter().map(|own| elimination.unknowns_in(own));
            return Err(match held.into_iter().find(|unknowns| !unknowns.is_empty()) {
                Some(unknowns) => ProblemError::NotLinear(unknowns.iter().map(name).collect()),
                None => ProblemError::Undetermined(name(first)),
            });
        }
        let (left_over, base) = (self.left_over(&elimination.values), elimination.values);
        if left_over.is_empty() {
            return Ok(base);
        }
        Err(ProblemError::NoManifold { surface: self.problem.point_in_words(&base), left_over })
    }

    /// A note that offers `--slow`, if an equilibrium lies on a manifold of them that is easy to
    /// find.
    pub fn offer(&self, base: &[Exact], budget: &Budget) -> Result<Option<String>, Stopped> {
        let Problem { variables, kind, order, inserted, .. } = self.problem;
        let is_expanded = matches!(kind, Kind::Finite(_)) && order.counts_amplitudes();
        if !is_expanded || !inserted.is_empty() || !self.elimination(&[]).is_modest() {
            return Ok(None);
        }
        let alone = variables.iter().filter(|_| variables.len() <= MOST_TRIED_ALONE);
        let candidates = [self.frozen()].into_iter().chain(alone.map(|own| vec![own.clone()]));
        let limit = Vec::from_iter(base.iter().map(|value| self.value(value, &[])));
        for slow in candidates.filter(|slow| !slow.is_empty()) {
            let mut surface = self.elimination(&slow);
            surface.solve_linear(Elimination::is_cheap, budget)?;
            let is_solved =
                surface.unknowns.is_empty() && surface.equations.iter().all(Exact::is_zero);
            let point = surface.values.iter().map(|value| self.value(value, &limit));
            if is_solved && point.eq(limit.iter().cloned()) {
                return Ok(Some(format!(
                    "The point lies on a manifold of equilibria; `--slow {}`, with no `|s|` in the \
                     order, gives a model that holds along all of it.",
                    slow.join(",")
                )));
            }
        }
        Ok(None)
    }
}
