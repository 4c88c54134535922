//! Sums as instructions for the machine.
//!
//! Terms that differ only in their last variable share the product of the others, so each costs
//! one multiplication and one addition. The noise is held over a step, so sums of noises are
//! formed once for all its stages.

use std::collections::{BTreeMap, HashMap};

use crate::equations::Equations;
use crate::functions::Derived;
use crate::machine::{Instruction, Operand, Pass};
use crate::merged::{Merged, Quantity, Variable};

/// The row that holds one.
pub(crate) const ONE: usize = 0;

/// Where the quantities are. The states come first, then the profiles, and then the channels.
#[derive(Clone, Copy)]
pub(crate) struct Addresses {
    first_profile: usize,
    first_channel: usize,
}

impl Addresses {
    pub fn state(self, state: usize) -> usize {
        ONE + 1 + state
    }

    pub fn profile(self, profile: usize) -> usize {
        self.first_profile + profile
    }

    pub fn channel(self, channel: usize) -> usize {
        self.first_channel + channel
    }

    pub fn is_state(self, row: usize) -> bool {
        (self.state(0)..self.first_profile).contains(&row)
    }
}

pub(crate) struct Compiler<'a> {
    derived: &'a [Derived],
    pub addresses: Addresses,
    pub rows: usize,
    /// The largest offset.
    pub reach: usize,
    /// Forms what depends on the noise alone.
    pub hold: Pass,
    /// The pass that is being written, and what it has formed.
    pub pass: Pass,
    products: HashMap<(Operand, Operand), usize>,
    functions: HashMap<Variable, usize>,
    /// Rows that each sum may use for its parts.
    scratch: Vec<usize>,
}

impl<'a> Compiler<'a> {
    pub fn new(equations: &'a Equations) -> Self {
        let first_profile = ONE + 1 + equations.unknowns.len();
        let first_channel = first_profile + equations.profiles.len();
        Self {
            derived: &equations.functions.derived,
            addresses: Addresses { first_profile, first_channel },
            rows: first_channel + equations.channels.len(),
            reach: 0,
            hold: Pass::new(),
            pass: Pass::new(),
            products: HashMap::new(),
            functions: HashMap::new(),
            scratch: Vec::new(),
        }
    }

    pub fn fresh(&mut self) -> usize {
        self.rows += 1;
        self.rows - 1
    }

    /// Adds an instruction to the pass, and gives the new row that it writes.
    pub fn emit(&mut self, instruction: Instruction) -> usize {
        let target = self.fresh();
        self.pass.push(Instruction { target, ..instruction });
        target
    }

    pub fn finish_pass(&mut self) -> Pass {
        self.products.clear();
        self.functions.clear();
        std::mem::take(&mut self.pass)
    }

    /// A pass that evaluates some sums, and the row of each.
    pub fn evaluate<'s>(
        &mut self,
        sums: impl IntoIterator<Item = &'s Merged>,
    ) -> (Pass, Vec<usize>) {
        let rows = sums.into_iter().map(|sum| {
            let last = self.sum(sum);
            self.emit(last)
        });
        let rows = rows.collect();
        (self.finish_pass(), rows)
    }

    /// Adds what a sum needs to the pass, and gives its last instruction, which has no target yet.
    pub fn sum(&mut self, sum: &Merged) -> Instruction {
        // A function's argument is a sum too, and must be done with the scratch rows first.
        sum.variables().for_each(|variable| self.derive(variable));
        let mut groups: BTreeMap<&[Variable], Vec<_>> = BTreeMap::new();
        for (product, weight) in sum.iter() {
            let shared = &product[..product.len().saturating_sub(1)];
            groups.entry(shared).or_default().push((weight, product.last().copied()));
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
                    self.pass.push(Instruction { target, scaled, ..Instruction::default() });
                    last.pairs.push((shared, target.into()));
                }
            }
        }
        last
    }

    fn derive(&mut self, variable: Variable) {
        if let Quantity::Derived(index) = variable.quantity
            && !self.functions.contains_key(&variable)
        {
            let Derived { map, argument } = &self.derived[index];
            let last = self.sum(&argument.shifted(variable.offset));
            let row = self.emit(Instruction { map: *map, ..last });
            self.functions.insert(variable, row);
        }
    }

    fn operand(&mut self, variable: Variable) -> Operand {
        let row = match variable.quantity {
            Quantity::Derived(_) => return self.functions[&variable].into(),
            Quantity::Profile(profile) => self.addresses.profile(profile),
            Quantity::State(state) => self.addresses.state(state),
            Quantity::Noise(channel) => self.addresses.channel(channel),
        };
        self.reach = self.reach.max(variable.offset.unsigned_abs() as usize);
        Operand { row, offset: variable.offset }
    }

    fn product(&mut self, variables: &[Variable]) -> Option<Operand> {
        let operands: Vec<_> = variables.iter().map(|&variable| self.operand(variable)).collect();
        operands.into_iter().reduce(|left, right| {
            if !self.products.contains_key(&(left, right)) {
                let row =
                    self.emit(Instruction { pairs: vec![(left, right)], ..Default::default() });
                self.products.insert((left, right), row);
            }
            self.products[&(left, right)].into()
        })
    }

    /// `Σ weight·variable`, with its noises and its constant added up beforehand.
    fn combination(&mut self, terms: &[(f64, Option<Variable>)]) -> Vec<(f64, Operand)> {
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
        match held[..] {
            [] | [(1.0, _)] | [(_, Operand { row: ONE, .. })] => scaled.extend(held),
            _ => {
                let target = self.fresh();
                self.hold.push(Instruction { target, scaled: held, ..Instruction::default() });
                scaled.push((1.0, target.into()));
            }
        }
        scaled
    }
}
