//! Paths and ensembles.

use std::ops::Range;

use rayon::prelude::*;
use slowfold_model::Model;
use slowfold_syntax::Problem;

use crate::clock::Clock;
use crate::error::SimulateError;
use crate::flow::{Flow, Record};
use crate::lag;
use crate::prepared::{Prepared, check_size};
use crate::reference::{Method, Microscale};
use crate::settings::Settings;
use crate::solver::{Rows, Solver, follow};
use crate::statistics::{Moments, Statistics};

/// A batch of paths is run at once. It holds about so many numbers, and at most so many paths.
const BATCH_NUMBERS: usize = 4_000_000;
const BATCH_PATHS: usize = 256;

/// Equations that are ready to run along any path of the noise.
pub struct Simulation {
    solver: Box<dyn Solver>,
    what: String,
    clock: Clock,
    columns: Vec<String>,
}

impl Simulation {
    /// Runs a model. It records the slow variables, then the manifold if the model has one, and
    /// on a grid then the mean of the amplitudes.
    pub fn of_model(model: &Model, settings: &Settings) -> Result<Self, SimulateError> {
        let prepared = Prepared::new(model, &[], settings)?;
        let slow: Vec<_> = model.evolution.iter().map(|e| e.variable.clone()).collect();
        let mut outputs: Vec<_> = prepared.system.manifold.iter().map(|o| o.name.clone()).collect();
        if outputs.iter().any(|name| slow.contains(name)) {
            outputs.iter_mut().for_each(|name| *name = format!("manifold({name})"));
        }
        let mut columns = prepared.columns(slow.iter().chain(&outputs));
        columns.extend(prepared.system.grid.map(|_| format!("mean({})", slow[0])));
        Self::of_prepared(prepared, "the model", Record::SlowStatesFirst, columns, settings)
    }

    pub(crate) fn of_prepared(
        mut prepared: Prepared,
        what: &str,
        record: Record,
        columns: Vec<String>,
        settings: &Settings,
    ) -> Result<Self, SimulateError> {
        let clock = Clock::new(settings, prepared.natural_step()?)?;
        let values = prepared.instance()?.values().to_vec();
        lag::compensate(&mut prepared.system, &values, clock.step());
        let flow = Flow::new(&prepared.instance()?, &prepared.initial, clock.step(), 1, record);
        Self::new(Box::new(flow), what.to_owned(), clock, columns)
    }

    /// Runs the equations that a model was derived from, with the model's noise and from a state
    /// on its manifold. It records each variable at the grid points, and then its mean over the
    /// domain.
    pub fn of_microscale(
        problem: &Problem,
        model: &Model,
        method: Method,
        settings: &Settings,
    ) -> Result<Self, SimulateError> {
        let prepared = Prepared::new(model, &Microscale::parameters(problem), settings)?;
        let microscale = Microscale::new(problem, &model.setting, &prepared)?;
        let clock = Clock::new(settings, microscale.natural_step()?)?;
        let mut columns = prepared.columns(&problem.variables);
        columns.extend(prepared.system.grid.map(|_| format!("mean({})", problem.variables[0])));
        Self::new(microscale.solver(method, &clock)?, method.to_string(), clock, columns)
    }

    fn new(
        solver: Box<dyn Solver>,
        what: String,
        clock: Clock,
        columns: Vec<String>,
    ) -> Result<Self, SimulateError> {
        check_size("the number of samples times columns", clock.samples * columns.len())?;
        Ok(Self { solver, what, clock, columns })
    }

    /// The name of each number in a row.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// The time of each row.
    pub fn times(&self) -> Vec<f64> {
        self.clock.times()
    }

    /// The length of a step.
    pub fn step(&self) -> f64 {
        self.clock.step()
    }

    /// Follows one path.
    pub fn path(&self, path: u64) -> Result<Rows, SimulateError> {
        self.together(path, 1).remove(0)
    }

    fn together(&self, first: u64, count: usize) -> Vec<Result<Rows, SimulateError>> {
        let noises = (0..count as u64).map(|lane| self.clock.noise(first + lane));
        follow(&*self.solver, &self.what, &self.clock, first, noises.collect())
    }

    /// Follows some paths in parallel, a batch at a time, and gives them in order.
    pub fn paths(&self, paths: Range<u64>) -> impl Iterator<Item = Result<Rows, SimulateError>> {
        let size = (self.clock.samples + 1) * self.columns.len();
        let batch = (BATCH_NUMBERS / size).clamp(1, BATCH_PATHS);
        paths.clone().step_by(batch).flat_map(move |first| {
            let count = (paths.end - first).min(batch as u64) as usize;
            let share = count.div_ceil(rayon::current_num_threads());
            let together = self.solver.paths_at_once().min(share);
            let starts = (0..count).into_par_iter().step_by(together);
            let run =
                |start: usize| self.together(first + start as u64, together.min(count - start));
            starts.flat_map_iter(run).collect::<Vec<_>>()
        })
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
        let mut moments =
            vec![vec![Moments::default(); self.columns.len()]; self.clock.samples + 1];
        for rows in self.paths(paths) {
            let each = moments.iter_mut().flatten().zip(rows?.into_iter().flatten());
            each.for_each(|(moments, value)| moments.add(value));
            done();
        }
        Ok(moments.iter().map(|row| row.iter().map(Moments::statistics).collect()).collect())
    }
}
