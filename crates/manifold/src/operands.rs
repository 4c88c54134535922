//! The equations' terms as products of two series each. Terms share their common operands.

use std::collections::BTreeSet;

use indexmap::IndexMap;
use slowfold_noise::Place;
use slowfold_problem::{Core, Probe};
use slowfold_series::{AMPLITUDE, Degree};
use slowfold_subgrid::Perturbation;

use crate::constants::Constants;
use crate::keys::Cofactor;

/// A series that the equations' terms are products of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Operand {
    One,
    Noise(u16),
    /// The only field itself, which is not stored twice.
    Field,
    Probe(Probe),
    /// Of two earlier operands, by index.
    Product(usize, usize),
}

/// A term of the equations, with the indices of its two operands.
pub(crate) struct Pairing<'a> {
    pub(crate) source: &'a Perturbation,
    pub(crate) degree: Degree,
    pub(crate) constants: Cofactor,
    pub(crate) left: usize,
    pub(crate) right: usize,
}

#[derive(Default)]
pub(crate) struct Operands<'a> {
    /// Each with the least degrees that the rest of some term multiplies it by.
    pub(crate) all: IndexMap<Operand, BTreeSet<Degree>>,
    pub(crate) terms: Vec<Pairing<'a>>,
}

impl<'a> Operands<'a> {
    pub(crate) fn new(core: &Core, terms: &'a [Perturbation], constants: &Constants) -> Self {
        let mut operands = Self::default();
        for source in terms {
            let degree = core.order.degree(source.symbols.iter());
            let leaf = |&probe: &Probe| match (core.variables.len(), probe.place) {
                (1, Place::Derivative(0)) => Operand::Field,
                _ => Operand::Probe(probe),
            };
            let mut leaves: Vec<Operand> = source.probes.iter().map(leaf).collect();
            leaves.extend(source.noise.map(Operand::Noise));
            leaves.resize(leaves.len().max(2), Operand::One);
            // Each probe that an operand leaves to the rest of the term is worth one `|s|` at least.
            let mut add = |operand: Operand, own_probes: usize| {
                let others = source.probes.len().saturating_sub(own_probes) as i32;
                let entry = operands.all.entry(operand);
                let index = entry.index();
                entry.or_default().insert(degree.plus(&core.order.degree([(AMPLITUDE, others)])));
                index
            };
            let (mut left, mut right) = (add(leaves[0], 1), add(leaves[1], 1));
            for (taken, &leaf) in leaves.iter().enumerate().skip(2) {
                (left, right) = (add(Operand::Product(left, right), taken), add(leaf, 1));
            }
            operands.terms.push(Pairing {
                source,
                constants: constants.cofactor(&source.symbols),
                degree,
                left,
                right,
            });
        }
        operands
    }

    /// The least degrees that the equations multiply the field by.
    pub(crate) fn readers(&self) -> BTreeSet<Degree> {
        let reads =
            self.all.iter().filter(|(own, _)| matches!(own, Operand::Field | Operand::Probe(_)));
        reads.flat_map(|(_, users)| users.iter().cloned()).collect()
    }
}
