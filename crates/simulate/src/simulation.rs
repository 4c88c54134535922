//! Paths and ensembles.

use std::ops::Range;

use rayon::prelude::*;
use slowfold_model::Model;
use slowfold_problem::Problem;
use slowfold_series::Budget;

use crate::axes::Axes;
use crate::clock::Clock;
use crate::error::{SimulateError, check_size};
use crate::flow::Flow;
use crate::lag;
use crate::lower::Lowered;
use crate::prepared::{MOST_NUMBERS, Prepared, Record};
use crate::reference::{Method, Microscale, parameters};
use crate::settings::Settings;
use crate::solver::{Rows, Run};
use crate::statistics::{Moments, Statistics};

/// A batch of paths is run at once. It holds about so many numbers, and at most so many paths.
const BATCH_NUMBERS: usize = 4_000_000;
const BATCH_PATHS: usize = 256;

/// Equations that are ready to run along any path of the noise.
pub struct Simulation {
    run: Run,
    axes: Axes,
}

impl Simulation {
    /// Runs a model. It records the slow variables, then the manifold if the model has one, and
    /// on a grid then the means of the amplitudes. Every path counts against the budget.
    pub fn of_model(
        model: &Model,
        settings: &Settings,
        budget: &Budget,
    ) -> Result<Self, SimulateError> {
        let prepared = Prepared::to_run(model, &[], settings, budget)?;
        let lowered = prepared.lowered(Record::SlowVariablesFirst, budget)?;
        Self::of_lowered(lowered, "the model".to_owned(), prepared.model_axes(), settings, budget)
    }

    pub(crate) fn of_lowered(
        Lowered { mut equations, natural_step }: Lowered,
        what: String,
        axes: Axes,
        settings: &Settings,
        budget: &Budget,
    ) -> Result<Self, SimulateError> {
        let clock = Clock::new(settings, natural_step)?;
        lag::compensate(&mut equations, clock.step(), budget)?;
        let solver = Box::new(Flow::new(equations, clock.step(), 1, budget)?);
        Self::new(Run { solver, what, clock, budget: budget.clone() }, axes)
    }

    /// Runs the equations that a model was derived from, with the model's noise, and from a state
    /// on its manifold unless the settings give another. It records each variable at the grid
    /// points, and then its mean over the domain. On an interval it records the model's modes,
    /// and then the fields.
    pub fn of_microscale(
        problem: &Problem,
        model: &Model,
        method: Method,
        settings: &Settings,
        budget: &Budget,
    ) -> Result<Self, SimulateError> {
        let prepared = Prepared::to_run(model, &parameters(problem), settings, budget)?;
        Self::of_equations(&Microscale::new(problem, &prepared)?, method, settings, budget)
    }

    pub(crate) fn of_equations(
        microscale: &Microscale,
        method: Method,
        settings: &Settings,
        budget: &Budget,
    ) -> Result<Self, SimulateError> {
        let clock = Clock::new(settings, microscale.natural_step(budget)?)?;
        let (solver, what) = (microscale.solver(method, &clock, budget)?, method.to_string());
        let axes = microscale.model.microscale_axes(true);
        Self::new(Run { solver, what, clock, budget: budget.clone() }, axes)
    }

    fn new(run: Run, axes: Axes) -> Result<Self, SimulateError> {
        let size = run.clock.samples * axes.columns.len();
        check_size("the number of samples times columns", size, MOST_NUMBERS)?;
        Ok(Self { axes: Axes { times: run.clock.times(), ..axes }, run })
    }

    /// What is recorded, and when.
    pub fn axes(&self) -> &Axes {
        &self.axes
    }

    /// The length of a step.
    pub fn step(&self) -> f64 {
        self.run.clock.step()
    }

    /// How many numbers one path records.
    fn size(&self) -> usize {
        self.axes.times.len() * self.axes.columns.len()
    }

    /// Follows one path.
    pub fn path(&self, path: u64) -> Result<Rows, SimulateError> {
        self.together(path, 1).remove(0)
    }

    fn together(&self, first: u64, count: usize) -> Vec<Result<Rows, SimulateError>> {
        let noises = (0..count as u64).map(|lane| self.run.clock.noise(first + lane));
        self.run.follow(first, noises.collect())
    }

    /// Follows some paths in parallel, a batch at a time, and gives them in order.
    pub fn paths(&self, paths: Range<u64>) -> impl Iterator<Item = Result<Rows, SimulateError>> {
        let batch = (BATCH_NUMBERS / self.size()).clamp(1, BATCH_PATHS);
        paths.clone().step_by(batch).flat_map(move |first| {
            let count = (paths.end - first).min(batch as u64) as usize;
            let share = count.div_ceil(rayon::current_num_threads());
            let together = self.run.solver.paths_at_once().min(share);
            let starts = (0..count).into_par_iter().step_by(together);
            let run =
                |start: usize| self.together(first + start as u64, together.min(count - start));
            starts.flat_map_iter(run).collect::<Vec<_>>()
        })
    }

    /// All the numbers of some paths: by path, then by time, and then by column.
    pub fn record(&self, paths: Range<u64>) -> Result<Vec<f64>, SimulateError> {
        let count = usize::try_from(paths.end.saturating_sub(paths.start)).unwrap_or(usize::MAX);
        let (count, mut numbers) = (count.saturating_mul(self.size()), Vec::new());
        self.run.budget.admit(count.saturating_mul(size_of::<f64>()))?;
        (numbers.try_reserve_exact(count)).map_err(|_| {
            SimulateError::range("the number of paths", "few enough to fit in memory")
        })?;
        for rows in self.paths(paths) {
            numbers.extend(rows?.into_iter().flatten());
        }
        Ok(numbers)
    }

    /// The statistics of each column at each time. `done` is called as each path is counted.
    pub fn statistics(
        &self,
        paths: Range<u64>,
        mut done: impl FnMut(),
    ) -> Result<Vec<Vec<Statistics>>, SimulateError> {
        if paths.end.saturating_sub(paths.start) < 2 {
            return Err(SimulateError::range("the number of paths", "at least 2 for a variance"));
        }
        self.run.budget.admit(self.size() * (size_of::<Moments>() + size_of::<Statistics>()))?;
        let mut moments =
            vec![vec![Moments::default(); self.axes.columns.len()]; self.axes.times.len()];
        for rows in self.paths(paths) {
            let each = moments.iter_mut().flatten().zip(rows?.into_iter().flatten());
            each.for_each(|(moments, value)| moments.add(value));
            done();
        }
        Ok(moments.iter().map(|row| row.iter().map(Moments::statistics).collect()).collect())
    }
}
