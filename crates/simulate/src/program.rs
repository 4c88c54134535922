//! One step of the scheme, compiled for the machine.
//!
//! Terms that differ only in their last variable share the product of the others, so each costs
//! one multiplication and one addition. The noise is held over a step, so sums of noises are
//! formed once for all four stages.

use std::collections::{BTreeMap, HashMap};

use crate::equations::{Equations, Merged, Quantity, Variable};
use crate::machine::{Instruction, Operand, Pass};
use crate::scheme::{STAGES, Weights};

/// The row that holds one. The states follow it, and then the channels.
pub(crate) const ONE: usize = 0;

pub(crate) struct Program {
    pub rows: usize,
    /// The largest offset.
    pub reach: usize,
    pub first_channel: usize,
    /// Forms what depends on the noise alone.
    pub hold: Pass,
    /// Advances the states.
    pub step: Vec<Pass>,
    /// Evaluates the manifold, into the rows `outputs`.
    pub observe: Pass,
    pub outputs: Vec<usize>,
}

pub(crate) fn state_row(state: usize) -> usize {
    ONE + 1 + state
}

#[derive(Default)]
struct Compiler {
    rows: usize,
    first_channel: usize,
    hold: Pass,
    /// The pass that is being written, and the products that it has formed.
    pass: Pass,
    products: HashMap<(Operand, Operand), usize>,
    /// Rows that each sum may use for its parts.
    scratch: Vec<usize>,
}

impl Compiler {
    fn fresh(&mut self) -> usize {
        self.rows += 1;
        self.rows - 1
    }

    fn operand(&self, variable: &Variable) -> Operand {
        let row = match variable.quantity {
            Quantity::State(state) => state_row(state),
            Quantity::Noise(channel) => self.first_channel + channel,
        };
        Operand { row, offset: variable.offset }
    }

    fn product(&mut self, variables: &[Variable]) -> Option<Operand> {
        let operands: Vec<_> = variables.iter().map(|variable| self.operand(variable)).collect();
        operands.into_iter().reduce(|left, right| {
            if !self.products.contains_key(&(left, right)) {
                let target = self.fresh();
                self.pass.push(Instruction { target, scaled: vec![], pairs: vec![(left, right)] });
                self.products.insert((left, right), target);
            }
            self.products[&(left, right)].into()
        })
    }

    /// `Σ weight·variable`, with its noises and its constant added up beforehand.
    fn combination(&mut self, terms: &[(f64, Option<&Variable>)]) -> Vec<(f64, Operand)> {
        let (mut held, mut scaled) = (Vec::new(), Vec::new());
        for &(weight, variable) in terms {
            match variable {
                Some(noise @ Variable { quantity: Quantity::Noise(_), .. }) => {
                    held.push((weight, self.operand(noise)));
                }
                Some(other) => scaled.push((weight, self.operand(other))),
                None => held.push((weight, ONE.into())),
            }
        }
        if held.iter().all(|(_, operand)| operand.row == ONE) || held.len() == 1 && held[0].0 == 1.0
        {
            scaled.extend(held);
        } else {
            let target = self.fresh();
            self.hold.push(Instruction { target, scaled: held, pairs: Vec::new() });
            scaled.push((1.0, target.into()));
        }
        scaled
    }

    /// Adds what a sum needs to the pass, and gives its last instruction, which has no target yet.
    fn sum(&mut self, sum: &Merged) -> Instruction {
        let mut groups: BTreeMap<&[Variable], Vec<_>> = BTreeMap::new();
        for (product, &weight) in sum {
            let shared = &product[..product.len().saturating_sub(1)];
            groups.entry(shared).or_default().push((weight, product.last()));
        }
        let (mut last, mut used) = (Instruction::default(), 0);
        for (shared, rest) in groups {
            let scaled = self.combination(&rest);
            match (self.product(shared), &scaled[..]) {
                (None, _) => last.scaled = scaled,
                (Some(shared), &[(1.0, only)]) => last.pairs.push((shared, only)),
                (Some(shared), _) => {
                    if used == self.scratch.len() {
                        let row = self.fresh();
                        self.scratch.push(row);
                    }
                    let target = self.scratch[used];
                    used += 1;
                    self.pass.push(Instruction { target, scaled, pairs: Vec::new() });
                    last.pairs.push((shared, target.into()));
                }
            }
        }
        last
    }

    fn finish_pass(&mut self) -> Pass {
        self.products.clear();
        std::mem::take(&mut self.pass)
    }

    /// The pass that evaluates the slopes at each stage, and where each slope then is.
    fn slopes(&mut self, equations: &Equations) -> ([Pass; STAGES], Vec<[Operand; STAGES]>) {
        let (mut places, mut writers) = (Vec::new(), Vec::new());
        for unknown in &equations.unknowns {
            let last = self.sum(&unknown.slope);
            match (&last.scaled[..], &last.pairs[..]) {
                (&[(1.0, held)], []) if held.row >= self.first_channel => {
                    places.push([held; STAGES])
                }
                _ => {
                    let rows: [usize; STAGES] = std::array::from_fn(|_| self.fresh());
                    places.push(rows.map(Operand::from));
                    writers.push((self.pass.len(), rows));
                    self.pass.push(last);
                }
            }
        }
        let pass = self.finish_pass();
        let at_stage = |stage: usize| {
            let mut pass = pass.clone();
            writers.iter().for_each(|&(index, rows)| pass[index].target = rows[stage]);
            pass
        };
        (std::array::from_fn(at_stage), places)
    }
}

fn combine(target: usize, terms: impl IntoIterator<Item = (f64, Operand)>) -> Instruction {
    let mut weights: BTreeMap<Operand, f64> = BTreeMap::new();
    terms.into_iter().for_each(|(weight, at)| *weights.entry(at).or_default() += weight);
    let scaled = weights.into_iter().filter(|&(_, weight)| weight != 0.0).map(|(at, w)| (w, at));
    Instruction { target, scaled: scaled.collect(), pairs: Vec::new() }
}

impl Program {
    pub fn new(equations: &Equations, step: f64) -> Self {
        let first_channel = state_row(equations.unknowns.len());
        let rows = first_channel + equations.channels.len();
        let mut compiler = Compiler { rows, first_channel, ..Compiler::default() };
        let (slope_passes, slopes) = compiler.slopes(equations);
        let starts: Vec<_> = equations.unknowns.iter().map(|_| compiler.fresh()).collect();
        let weights: Vec<_> =
            equations.unknowns.iter().map(|unknown| Weights::new(unknown.growth, step)).collect();
        let save = |(state, &start)| combine(start, [(1.0, state_row(state).into())]);
        let mut passes = vec![starts.iter().enumerate().map(save).collect()];
        for (stage, slope_pass) in slope_passes.into_iter().enumerate() {
            let advance = |(state, weights): (usize, &Weights<f64>)| {
                let gained = weights.gains[stage].into_iter().zip(slopes[state]);
                let kept = (weights.decays[stage], starts[state].into());
                combine(state_row(state), gained.chain([kept]))
            };
            passes.extend([slope_pass, weights.iter().enumerate().map(advance).collect()]);
        }
        let outputs = equations.outputs.iter().map(|output| {
            let last = Instruction { target: compiler.fresh(), ..compiler.sum(output) };
            compiler.pass.push(last);
            compiler.pass[compiler.pass.len() - 1].target
        });
        let outputs = outputs.collect();
        let offsets = equations.sums().flat_map(Merged::keys).flatten().map(|v| v.offset.abs());
        Self {
            reach: offsets.max().unwrap_or(0) as usize,
            first_channel,
            step: passes,
            observe: compiler.finish_pass(),
            outputs,
            rows: compiler.rows,
            hold: compiler.hold,
        }
    }
}
