//! The solver of one class of continuum element. Each field has its own three steps.

use std::sync::Arc;

use slowfold_model::Shape;
use slowfold_noise::Label;
use slowfold_problem::Field;
use slowfold_series::Exact;

use super::modes::Modes;
use super::polynomial::{Extent, Operator};
use crate::function::{Function, placed};
use crate::subgrid::Solver;

/// One field in one class of element.
pub(super) struct Part {
    pub(super) operator: Operator,
    pub(super) extent: Extent,
    pub(super) modes: Arc<Modes>,
}

pub(super) struct Element {
    parts: Vec<Part>,
    chains: Vec<Vec<Label>>,
    /// For each chain: its field, its response in that field's modes, and a factor of that.
    responses: Vec<(Field, usize, Exact)>,
}

impl Element {
    /// From each field, with the label of each of its modes.
    pub(super) fn new<'a>(parts: impl Iterator<Item = (Part, &'a [Label])>) -> Self {
        let mut element = Self { parts: Vec::new(), chains: Vec::new(), responses: Vec::new() };
        for (part, labels) in parts {
            let Operator { field, power, ratio } = &part.operator;
            for (index, (mode, length)) in part.modes.chains().enumerate() {
                // ξ sin kθ is a generalised eigenfunction: L of it also holds (dβ/dk) cos kθ/π.
                let slope = i64::from(2 * power) * i64::from(mode).pow(u32::from(2 * power - 1));
                let factor = if length == 1 { Exact::ONE } else { ratio.scaled(&slope.into(), -1) };
                element.chains.push(vec![labels[usize::from(mode)]; length]);
                element.responses.push((*field, index, factor));
            }
            element.parts.push(part);
        }
        element
    }

    fn part(&self, shape: Shape) -> &Part {
        &self.parts[shape.field.index()]
    }
}

impl Solver for Element {
    fn steady_field(&self, shape: Shape) -> Function {
        self.part(shape).operator.steady_field(self.part(shape).extent, shape)
    }

    fn steady_evolution(&self, amplitude: Field, shape: Shape) -> Exact {
        if amplitude == shape.field {
            self.part(shape).extent.steady_evolution(shape)
        } else {
            Exact::ZERO
        }
    }

    fn slow_part(&self, amplitude: Field, shape: Shape) -> Exact {
        if amplitude == shape.field { self.part(shape).modes.slow_part(shape) } else { Exact::ZERO }
    }

    fn chains(&self) -> &[Vec<Label>] {
        &self.chains
    }

    fn fast_response(&self, chain: usize, shape: Shape) -> Function {
        match &self.responses[chain] {
            (field, index, factor) if *field == shape.field => {
                placed(self.part(shape).modes.fast_response(*index, shape), *field, factor)
            }
            _ => Function::new(),
        }
    }
}
