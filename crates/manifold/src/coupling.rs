//! The field that meets the coupling conditions, and the residual that it leaves.

use slowfold_series::{Stopped, Watch};
use slowfold_subgrid::Elements;

use crate::keys::{Image, Product, Sum, measured, reshaped};
use crate::plan::Plan;
use crate::residual::product;
use crate::signal::{Calculus, Signal};

/// `P = ξ μδm + ½ξ² δ²m`, where `m` is the grid value one power of γ lower.
#[derive(Default)]
pub(crate) struct Coupling {
    m: Sum,
    /// `−∂m/∂t`.
    decline: Sum,
    /// For each neighbour: its offset, the shape that multiplies its `m`, and `L` of that shape.
    neighbours: Vec<(i16, Sum, Sum)>,
}

impl Coupling {
    pub(crate) fn new(
        plan: &Plan<'_>,
        elements: &dyn Elements,
        lower_field: &Sum,
        calculus: Calculus<'_>,
        watch: &dyn Watch,
    ) -> Result<Self, Stopped> {
        let m = Sum::sum_of_images(
            [measured(lower_field, |shape| elements.centre(shape).into())],
            watch,
        )?;
        let decline = Sum::sum_of_images(
            [Image::of(&m).labels(|signal| calculus.negated_derivative(signal))],
            watch,
        )?;
        let neighbours = [-1, 0, 1].into_iter().map(|offset| {
            let shape = plan.sum([(Signal::default(), elements.coupling(offset))]);
            let diffused =
                Sum::sum_of_images([reshaped(&shape, |shape| elements.diffuse(shape))], watch)?;
            Ok((offset, shape, diffused))
        });
        Ok(Self { m, decline, neighbours: neighbours.collect::<Result<_, _>>()? })
    }

    /// `P`.
    pub(crate) fn field<'a>(&'a self, calculus: Calculus<'a>) -> Vec<Product<'a>> {
        self.neighbours
            .iter()
            .map(|(by, shape, _)| product(shape, &self.m, *by, calculus))
            .collect()
    }

    /// `L P − ∂P/∂t`.
    pub(crate) fn residual<'a>(&'a self, calculus: Calculus<'a>) -> Vec<Product<'a>> {
        let both = |(by, shape, diffused): &'a (i16, Sum, Sum)| {
            [
                product(diffused, &self.m, *by, calculus),
                product(shape, &self.decline, *by, calculus),
            ]
        };
        self.neighbours.iter().flat_map(both).collect()
    }
}
