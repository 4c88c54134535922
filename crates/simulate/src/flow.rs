//! Integrates any polynomial system: a model, a lattice, finite differences or a finite system.

use slowfold_system::Instance;

use crate::program::Program;
use crate::solver::{Solver, Walker};
use crate::stepper::{Stepper, Weights};

/// What a [`Flow`] records besides its manifold. On a grid, the mean over the domain of all the
/// slow states comes last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Record {
    SlowStatesFirst,
    NothingElse,
}

pub(crate) struct Flow {
    slopes: Program,
    manifold: Program,
    weights: Vec<Weights<f64>>,
    initial: Vec<f64>,
    noise_count: usize,
    substeps: usize,
    slow_count: usize,
    record: Record,
    has_grid: bool,
}

impl Flow {
    /// Each `step` is taken in so many `substeps`.
    pub fn new(
        instance: &Instance,
        initial: Vec<f64>,
        step: f64,
        substeps: usize,
        record: Record,
    ) -> Self {
        let system = instance.system();
        let weights = system.states.iter().flat_map(|state| {
            let rate = state.decay.as_ref().map_or(0.0, |rate| rate.weight(instance.values()));
            std::iter::repeat_n(Weights::new(-rate, step / substeps as f64), instance.elements())
        });
        Self {
            slopes: Program::slopes(instance),
            manifold: Program::manifold(instance),
            weights: weights.collect(),
            initial,
            noise_count: instance.noise_count(),
            substeps,
            slow_count: system.slow * instance.elements(),
            record,
            has_grid: system.grid.is_some(),
        }
    }
}

impl Solver for Flow {
    fn noise_count(&self) -> usize {
        self.noise_count
    }

    fn start(&self) -> Box<dyn Walker + '_> {
        let stepper = Stepper::new(&self.weights, &self.initial);
        Box::new(FlowWalker { flow: self, stepper, scratch: Vec::new() })
    }
}

struct FlowWalker<'a> {
    flow: &'a Flow,
    stepper: Stepper<'a, f64>,
    scratch: Vec<f64>,
}

impl Walker for FlowWalker<'_> {
    fn advance(&mut self, noise: &[f64]) -> bool {
        let Self { flow, stepper, scratch } = self;
        for _ in 0..flow.substeps {
            stepper.advance(|state, out| flow.slopes.run(state, noise, out, scratch));
        }
        stepper.is_bounded()
    }

    fn observe(&mut self) -> Vec<f64> {
        let Self { flow, stepper, scratch } = self;
        let slow = &stepper.state[..flow.slow_count];
        let mut row =
            if flow.record == Record::SlowStatesFirst { slow.to_vec() } else { Vec::new() };
        let start = row.len();
        row.resize(start + flow.manifold.output_count(), 0.0);
        flow.manifold.run(&stepper.state, &[], &mut row[start..], scratch);
        row.extend(flow.has_grid.then(|| slow.iter().sum::<f64>() / slow.len() as f64));
        row
    }
}
