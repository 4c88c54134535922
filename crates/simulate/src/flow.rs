//! Integrates any explicit system: a model, a lattice, finite differences or a finite system.

use slowfold_series::Budget;

use crate::compile::ONE;
use crate::equations::Equations;
use crate::error::{SimulateError, check_size};
use crate::functions::Guard;
use crate::lump::lumped;
use crate::machine::{Code, Table, paths_at_once};
use crate::program::Program;
use crate::scheme::BOUND;
use crate::solver::{Fault, Solver, Walker};

/// How many values an error gives to say where a path is.
const MOST_NAMED: usize = 8;
/// The machine counts places in 32 bits, and may run 32 paths at once.
const MOST_NUMBERS: usize = 100_000_000;

pub(crate) struct Flow {
    equations: Equations,
    program: Program,
    /// For each channel and element, which noise is seen there, and with what sign.
    seen: Vec<Vec<(usize, f64)>>,
    substeps: usize,
}

impl Flow {
    /// Each `step` is taken in so many `substeps`.
    pub fn new(
        equations: Equations,
        step: f64,
        substeps: usize,
        budget: &Budget,
    ) -> Result<Self, SimulateError> {
        equations.check()?;
        let equations = lumped(&equations, budget)?.unwrap_or(equations);
        let program = Program::new(&equations, step / substeps as f64, budget)?;
        let numbers = program.rows * (equations.elements + 2 * program.reach);
        check_size("the number of values that a step works on", numbers, MOST_NUMBERS)?;
        budget.admit(numbers * paths_at_once(equations.elements) * size_of::<f64>())?;
        let seen =
            |channel| (0..equations.elements).map(|j| equations.noise_seen(channel, j)).collect();
        let seen = (0..equations.channels.len()).map(seen).collect();
        Ok(Self { program, equations, seen, substeps })
    }

    /// The initial state, on so many paths.
    pub fn walker(&self, paths: usize) -> FlowWalker<'_> {
        let Self { equations, program, .. } = self;
        let addresses = program.addresses;
        let mut table = Table::new(program.rows, equations.elements, program.reach, paths);
        table.row_mut(ONE).fill(1.0);
        let states = (addresses.state(0)..).zip(equations.initial.chunks(equations.elements));
        let profiles = (addresses.profile(0)..).zip(equations.profiles.iter().map(Vec::as_slice));
        for (row, values) in states.chain(profiles) {
            let each = table.row_mut(row).chunks_mut(paths).zip(values);
            each.for_each(|(lanes, &value)| lanes.fill(value));
        }
        let is_state = |row| addresses.is_state(row);
        let passes =
            program.step.iter().chain([&program.hold, &program.observe.0, &program.guard.0]);
        let mut walker = FlowWalker {
            flow: self,
            hold: [
                table.load_wraps(passes, |row| !is_state(row)),
                table.load(&program.hold, is_state),
            ],
            step: program.step.iter().map(|pass| table.load(pass, is_state)).collect(),
            observe: table.load(&program.observe.0, is_state),
            guard: table.load(&program.guard.0, is_state),
            guarded_at_start: Vec::new(),
            table,
            paths,
        };
        walker.hold(&vec![0.0; paths * equations.noise_count()]);
        walker
    }
}

impl Solver for Flow {
    fn noise_count(&self) -> usize {
        self.equations.noise_count()
    }

    fn substeps(&self) -> usize {
        self.substeps
    }

    fn paths_at_once(&self) -> usize {
        paths_at_once(self.equations.elements)
    }

    fn start(&self, paths: usize) -> Box<dyn Walker + '_> {
        Box::new(self.walker(paths))
    }
}

pub(crate) struct FlowWalker<'a> {
    flow: &'a Flow,
    table: Table,
    paths: usize,
    hold: [Code; 2],
    step: Vec<Code>,
    observe: Code,
    guard: Code,
    /// Each guard's row, as it was when first evaluated.
    guarded_at_start: Vec<Vec<f64>>,
}

impl<'a> FlowWalker<'a> {
    /// One state, by element and then by path.
    pub fn state_mut(&mut self, state: usize) -> &mut [f64] {
        self.table.row_mut(self.flow.program.addresses.state(state))
    }

    /// Each output and mean, by element and then by path.
    pub fn outputs(&mut self) -> impl Iterator<Item = &[f64]> {
        self.table.run(&self.observe);
        self.flow.program.observe.1.iter().map(|&row| self.table.row(row))
    }

    /// Each guard that is broken, with the element and the path.
    pub fn broken(&mut self) -> Vec<(&'a Guard, usize, usize)> {
        let (rows, mut broken) = (&self.flow.program.guard.1, Vec::new());
        self.table.run(&self.guard);
        if self.guarded_at_start.is_empty() {
            self.guarded_at_start = rows.iter().map(|&row| self.table.row(row).to_vec()).collect();
        }
        let guards = self.flow.equations.functions.guards.iter();
        for ((guard, &row), at_start) in guards.zip(rows).zip(&self.guarded_at_start) {
            let values = self.table.row(row).iter().zip(at_start).enumerate();
            let places = values.filter(|&(_, (&now, &then))| !guard.holds(now, then));
            let places = places.map(|(place, _)| (guard, place / self.paths, place % self.paths));
            let region = guard.region.map(|profile| &self.flow.equations.profiles[profile]);
            broken.extend(places.filter(|own| region.is_none_or(|region| region[own.1] != 0.0)));
        }
        broken
    }

    fn place(&self, element: usize, path: usize) -> String {
        let Flow { equations, program, .. } = self.flow;
        if equations.names.is_empty() {
            return if equations.elements > 1 {
                format!("in element {element}")
            } else {
                String::new()
            };
        }
        let named = equations.names.iter().take(MOST_NAMED).enumerate().map(|(state, name)| {
            format!("{name} = {:.4}", self.table.row(program.addresses.state(state))[path])
        });
        format!("where {}", named.collect::<Vec<_>>().join(", "))
    }
}

impl Walker for FlowWalker<'_> {
    fn hold(&mut self, noise: &[f64]) {
        let Self { flow, table, paths, hold, .. } = self;
        let count = flow.noise_count();
        for (row, seen) in (flow.program.addresses.channel(0)..).zip(&flow.seen) {
            for (lanes, &(index, sign)) in table.row_mut(row).chunks_exact_mut(*paths).zip(seen) {
                (lanes.iter_mut().enumerate())
                    .for_each(|(path, lane)| *lane = sign * noise[path * count + index]);
            }
        }
        hold.iter().for_each(|code| table.run(code));
    }

    fn advance(&mut self) {
        self.step.iter().for_each(|code| self.table.run(code));
    }

    fn faults(&mut self) -> Vec<(usize, Fault)> {
        let Flow { equations, program, .. } = self.flow;
        // A convolution decays, so it grows only if a leading unknown does.
        let rows =
            (0..equations.leading).map(|state| self.table.row(program.addresses.state(state)));
        let mut faults = Vec::new();
        for row in rows.filter(|row| !row.iter().all(|value| value.abs() < BOUND)) {
            let places =
                row.iter().enumerate().filter(|(_, value)| value.is_nan() || value.abs() >= BOUND);
            faults.extend(places.map(|(place, _)| (place % self.paths, Fault::Unbounded)));
        }
        for (guard, element, path) in self.broken() {
            let (condition, place) = (guard.text.clone(), self.place(element, path));
            faults.push((path, Fault::Outside { condition, place }));
        }
        faults
    }

    fn observe(&mut self) -> Vec<Vec<f64>> {
        let Self { flow, table, observe, .. } = self;
        table.run(observe);
        let (outputs, means) = flow.program.observe.1.split_at(flow.equations.outputs.len());
        let record = |path| {
            let mean = |&row: &usize| {
                table.on_path(row, path).sum::<f64>() / flow.equations.elements as f64
            };
            let values = outputs.iter().flat_map(|&row| table.on_path(row, path));
            let mut row: Vec<f64> = values.chain(means.iter().map(mean)).collect();
            for blend in &flow.equations.blends {
                row.push(blend.iter().fold(0.0, |sum, &(at, weight)| sum + weight * row[at]));
            }
            row
        };
        (0..self.paths).map(record).collect()
    }
}
