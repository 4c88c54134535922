//! One step of the scheme, compiled for the machine.

use std::collections::BTreeMap;

use num_complex::Complex64;
use slowfold_series::{Budget, Stopped};

use crate::compile::{Addresses, Compiler};
use crate::equations::Equations;
use crate::machine::{Instruction, Operand, Pass};
use crate::merged::{Merged, Quantity};
use crate::scheme::{STAGES, Weights};

pub(crate) struct Program {
    pub addresses: Addresses,
    pub rows: usize,
    /// The largest offset.
    pub reach: usize,
    /// Forms what depends on the noise alone.
    pub hold: Pass,
    /// Advances the states.
    pub step: Vec<Pass>,
    /// Evaluates the outputs and then the means, into these rows.
    pub observe: (Pass, Vec<usize>),
    /// The same for the values that are guarded.
    pub guard: (Pass, Vec<usize>),
}

/// The pass that evaluates the slopes at each stage, and where each slope then is.
fn slopes(
    compiler: &mut Compiler,
    equations: &Equations,
    budget: &Budget,
) -> Result<([Pass; STAGES], Vec<[Operand; STAGES]>), Stopped> {
    let is_held = |sum: &Merged| sum.variables().all(|v| matches!(v.quantity, Quantity::Noise(_)));
    let (mut places, mut writers) = (Vec::new(), Vec::new());
    for unknown in &equations.unknowns {
        budget.check()?;
        let last = compiler.sum(&unknown.slope);
        match last.scaled[..] {
            [(1.0, held)] if is_held(&unknown.slope) => places.push([held; STAGES]),
            _ => {
                let rows: [usize; STAGES] = std::array::from_fn(|_| compiler.fresh());
                places.push(rows.map(Operand::from));
                writers.push((compiler.pass.len(), rows));
                compiler.pass.push(last);
            }
        }
    }
    let pass = compiler.finish_pass();
    let at_stage = |stage: usize| {
        let mut pass = pass.clone();
        writers.iter().for_each(|&(index, rows)| pass[index].target = rows[stage]);
        pass
    };
    Ok((std::array::from_fn(at_stage), places))
}

fn combine(target: usize, terms: impl IntoIterator<Item = (f64, Operand)>) -> Instruction {
    let mut weights: BTreeMap<Operand, f64> = BTreeMap::new();
    terms.into_iter().for_each(|(weight, at)| *weights.entry(at).or_default() += weight);
    let scaled = weights.into_iter().filter(|&(_, weight)| weight != 0.0).map(|(at, w)| (w, at));
    Instruction { target, scaled: scaled.collect(), ..Instruction::default() }
}

/// The scheme's weights for each unknown, and the unknown that their imaginary parts act on. The
/// second of a turning pair sees the rotation the other way.
fn weights(equations: &Equations, step: f64) -> Vec<(Weights<Complex64>, usize)> {
    let still = equations.unknowns.iter().map(|unknown| Weights::new(unknown.growth.into(), step));
    let mut weights: Vec<_> = still.zip(0..).collect();
    for turn in &equations.turns {
        let (first, second, growth) = (turn.first, turn.first + 1, Complex64::I * turn.frequency);
        weights[first] = (Weights::new(-growth, step), second);
        weights[second] = (Weights::new(growth, step), first);
    }
    weights
}

impl Program {
    pub fn new(equations: &Equations, step: f64, budget: &Budget) -> Result<Self, Stopped> {
        let mut compiler = Compiler::new(equations);
        let addresses = compiler.addresses;
        let (slope_passes, slopes) = slopes(&mut compiler, equations, budget)?;
        let starts: Vec<_> = equations.unknowns.iter().map(|_| compiler.fresh()).collect();
        let weights = weights(equations, step);
        let save = |(state, &start)| combine(start, [(1.0, addresses.state(state).into())]);
        let mut passes = vec![starts.iter().enumerate().map(save).collect()];
        for (stage, slope_pass) in slope_passes.into_iter().enumerate() {
            let advance = |(state, (weights, partner)): (usize, &(Weights<Complex64>, usize))| {
                let terms = |from: usize| {
                    let kept = (weights.decays[stage], starts[from].into());
                    weights.gains[stage].into_iter().zip(slopes[from]).chain([kept])
                };
                let own = terms(state).map(|(weight, at)| (weight.re, at));
                let turned = terms(*partner).map(|(weight, at)| (weight.im, at));
                combine(addresses.state(state), own.chain(turned))
            };
            passes.extend([slope_pass, weights.iter().enumerate().map(advance).collect()]);
        }
        Ok(Self {
            step: passes,
            observe: compiler.evaluate(equations.outputs.iter().chain(&equations.means)),
            guard: compiler.evaluate(equations.functions.guards.iter().map(|guard| &guard.value)),
            addresses,
            rows: compiler.rows,
            reach: compiler.reach,
            hold: compiler.hold,
        })
    }
}
