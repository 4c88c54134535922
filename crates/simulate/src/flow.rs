//! Integrates any explicit system: a model, a lattice, finite differences or a finite system.

use slowfold_system::Instance;

use crate::equations::Equations;
use crate::lump::lumped;
use crate::machine::{Code, Table, paths_at_once};
use crate::program::{ONE, Program, state_row};
use crate::scheme::BOUND;
use crate::solver::{Solver, Walker};

/// What a [`Flow`] records besides its manifold. On a grid, the mean over the domain of all the
/// slow states comes last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Record {
    SlowStatesFirst,
    NothingElse,
}

pub(crate) struct Flow {
    equations: Equations,
    program: Program,
    /// The slow states.
    initial: Vec<f64>,
    substeps: usize,
    record: Record,
    has_grid: bool,
}

impl Flow {
    /// Each `step` is taken in so many `substeps`.
    pub fn new(
        instance: &Instance,
        initial: &[f64],
        step: f64,
        substeps: usize,
        record: Record,
    ) -> Self {
        let equations = Equations::new(instance);
        let equations = lumped(&equations).unwrap_or(equations);
        Self {
            program: Program::new(&equations, step / substeps as f64),
            initial: initial[..equations.slow * equations.elements].to_vec(),
            equations,
            substeps,
            record,
            has_grid: instance.system().grid.is_some(),
        }
    }
}

impl Solver for Flow {
    fn noise_count(&self) -> usize {
        self.equations.noise_count
    }

    fn paths_at_once(&self) -> usize {
        paths_at_once(self.equations.elements)
    }

    fn start(&self, paths: usize) -> Box<dyn Walker + '_> {
        let (program, elements) = (&self.program, self.equations.elements);
        let mut table = Table::new(program.rows, elements, program.reach, paths);
        table.row_mut(ONE).fill(1.0);
        for (state, values) in self.initial.chunks(elements).enumerate() {
            let each = table.row_mut(state_row(state)).chunks_mut(paths).zip(values);
            each.for_each(|(lanes, &value)| lanes.fill(value));
        }
        let is_state = |row| row < program.first_channel;
        let passes = program.step.iter().chain([&program.hold]);
        Box::new(FlowWalker {
            flow: self,
            hold: [
                table.load_wraps(passes, |row| !is_state(row)),
                table.load(&program.hold, is_state),
            ],
            step: program.step.iter().map(|pass| table.load(pass, is_state)).collect(),
            observe: table.load(&program.observe, is_state),
            table,
            paths,
        })
    }
}

struct FlowWalker<'a> {
    flow: &'a Flow,
    table: Table,
    paths: usize,
    hold: [Code; 2],
    step: Vec<Code>,
    observe: Code,
}

impl Walker for FlowWalker<'_> {
    fn advance(&mut self, noise: &[f64]) {
        let Self { flow, table, paths, hold, step, .. } = self;
        let count = flow.noise_count();
        for (row, seen) in (flow.program.first_channel..).zip(&flow.equations.channels) {
            for (lanes, &(index, sign)) in table.row_mut(row).chunks_exact_mut(*paths).zip(seen) {
                (lanes.iter_mut().enumerate())
                    .for_each(|(path, lane)| *lane = sign * noise[path * count + index]);
            }
        }
        hold.iter().for_each(|code| table.run(code));
        for _ in 0..flow.substeps {
            step.iter().for_each(|code| table.run(code));
        }
    }

    fn unbounded(&self) -> Vec<usize> {
        // A convolution decays, so it grows only if a slow variable does.
        let rows = || (0..self.flow.equations.slow).map(state_row);
        let is_bounded = |value: f64| value.abs() < BOUND;
        if rows().all(|row| self.table.row(row).iter().all(|&value| is_bounded(value))) {
            return Vec::new();
        }
        let is_sound = |path| rows().all(|row| self.table.on_path(row, path).all(is_bounded));
        (0..self.paths).filter(|&path| !is_sound(path)).collect()
    }

    fn observe(&mut self) -> Vec<Vec<f64>> {
        let Self { flow, table, observe, .. } = self;
        table.run(observe);
        let record = |path| {
            let slow = || (0..flow.equations.slow).flat_map(|s| table.on_path(state_row(s), path));
            let mut row = Vec::new();
            if flow.record == Record::SlowStatesFirst {
                row.extend(slow());
            }
            row.extend(flow.program.outputs.iter().flat_map(|&row| table.on_path(row, path)));
            row.extend(flow.has_grid.then(|| slow().sum::<f64>() / flow.initial.len() as f64));
            row
        };
        (0..self.paths).map(record).collect()
    }
}

#[cfg(test)]
mod tests {
    use slowfold_manifold::{Goal, Options, derive};
    use slowfold_subgrid::NoiseKind;
    use slowfold_system::System;

    use super::*;
    use crate::scheme::{Stepper, Weights};

    const STEP: f64 = 0.01;

    fn scattered(count: usize, seed: usize) -> Vec<f64> {
        (0..count).map(|i| ((i * i + seed) as f64).sin()).collect()
    }

    /// Two steps, by the system's own plain evaluation, with every convolution a state.
    fn plain(instance: &Instance, initial: &[f64], noise: &[f64]) -> Vec<f64> {
        let rates = instance.system().states.iter().flat_map(|state| {
            let rate = state.decay.as_ref().map_or(0.0, |rate| rate.weight(instance.values()));
            std::iter::repeat_n(rate, instance.elements())
        });
        let rates: Vec<_> = rates.collect();
        let weights: Vec<_> = rates.iter().map(|rate| Weights::new(-rate, STEP)).collect();
        let mut stepper = Stepper::new(&weights, initial);
        for _ in 0..2 {
            stepper.advance(|state, out| {
                let (drift, matrix) = (instance.drift(state), instance.noise(state));
                for (i, slope) in out.iter_mut().enumerate() {
                    let forced: f64 = matrix[i].iter().zip(noise).map(|(a, b)| a * b).sum();
                    *slope = drift[i] + rates[i] * state[i] + forced;
                }
            });
        }
        let slow = &stepper.state[..instance.system().slow * instance.elements()];
        [slow, &instance.manifold(&stepper.state)].concat()
    }

    #[test]
    fn lumped_programs_on_many_paths_agree_with_plain_steps() {
        let burgers = "u_t = u_xx - alpha*u*u_x + sigma*phi";
        let pair = "x' = -e*x*y; y' = -y + e*(x^2 - 2*y^2) + sigma*phi";
        for (equations, noise, elements, paths) in [
            (burgers, NoiseKind::Modes, 1, 2),
            (burgers, NoiseKind::White, 11, 4),
            (burgers, NoiseKind::Alternating, 4, 3),
            (pair, NoiseKind::Modes, 1, 1),
        ] {
            let mut options = Options { goal: Goal::GridValue, ..Options::default() };
            options.subgrid.noise = noise;
            let problem = slowfold_syntax::parse(equations, None).unwrap();
            let model = derive(&problem, &options).unwrap().reduced();
            let system = System::new(&model).unwrap();
            let values = &[0.7, 0.9, 1.3, 0.4][..system.parameters.len()];
            let instance = system.instance(elements, values).unwrap();
            let mut initial = scattered(system.slow * elements, 1);
            initial.resize(instance.state_count(), 0.0);
            let noises: Vec<_> = (0..paths).map(|p| scattered(instance.noise_count(), p)).collect();

            let flow = Flow::new(&instance, &initial, 2.0 * STEP, 2, Record::SlowStatesFirst);
            if noise == NoiseKind::White {
                assert!(flow.equations.unknowns.len() < system.states.len() / 2);
            }
            let mut walker = flow.start(paths);
            walker.advance(&noises.concat());
            for (row, noise) in walker.observe().iter().zip(&noises) {
                let wanted = plain(&instance, &initial, noise);
                assert_eq!(row.len(), wanted.len() + usize::from(system.grid.is_some()));
                assert!(row.iter().zip(wanted).all(|(quick, plain)| (quick - plain).abs() < 1e-14));
            }
        }
    }
}
