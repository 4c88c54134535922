//! The field `P` that meets the coupling conditions, and the residual that it leaves.

use slowfold_model::Shape;
use slowfold_noise::Offset;
use slowfold_series::{Degree, Exact, Stopped};

use crate::expansion::Expansion;
use crate::keys::{Product, Slice};
use crate::plan::Plan;
use crate::products::product;
use crate::rules::Rules;

/// A sum of shapes, each times a reading `m` of some element's field one power of γ lower.
#[derive(Default)]
pub(crate) struct Coupled {
    /// `m` and `−∂m/∂t`. Neighbours of one class share them.
    readings: Vec<[Slice; 2]>,
    /// The element that is read, an index into `readings`, the shape, and `L` of the shape.
    links: Vec<(Offset, usize, Slice, Slice)>,
}

impl Coupled {
    pub(crate) fn new(
        plan: &Plan<'_>,
        classes: &[Expansion],
        class: usize,
        degree: &Degree,
        rules: Rules<'_>,
    ) -> Result<Self, Stopped> {
        let (mut coupled, constants) = (Self::default(), &plan.constants);
        let lower = plan.coupling.as_ref().and_then(|gamma| degree.minus(gamma));
        let (Some(elements), Some(lower)) = (plan.subgrid.elements(), lower) else {
            return Ok(coupled);
        };
        let mut known = Vec::new();
        for coupling in &plan.spectrum.classes[class].couplings {
            for link in &coupling.links {
                let source = (coupling.reading, plan.spectrum.neighbour(class, link.from));
                let index = known.iter().position(|own| *own == source).unwrap_or(known.len());
                if index == known.len() {
                    let m = match (coupling.reading, classes[source.1].field.get(&lower)) {
                        (None, _) if lower.total() == 0 => {
                            constants.steady(&vec![(Shape::ONE, Exact::ONE)])
                        }
                        (Some(probe), Some(w)) => Slice::sum_of_images(
                            constants.measured(w, |shape| elements.centre(probe, shape)),
                            plan.budget,
                        )?,
                        _ => Slice::default(),
                    };
                    let decline = constants.filtered(&m, |signal| rules.negated_derivative(signal));
                    let decline = Slice::sum_of_images(decline, plan.budget)?;
                    coupled.readings.push([m, decline]);
                    known.push(source);
                }
                coupled.links.push((
                    link.from,
                    index,
                    constants.steady(&link.shape),
                    constants.steady(&link.diffused),
                ));
            }
        }
        Ok(coupled)
    }

    /// `P`.
    pub(crate) fn field<'a>(&'a self, rules: Rules<'a>) -> Vec<Product<'a>> {
        self.links
            .iter()
            .map(|(by, index, shape, _)| product(shape, &self.readings[*index][0], *by, rules))
            .collect()
    }

    /// `L P − ∂P/∂t`.
    pub(crate) fn residual<'a>(&'a self, rules: Rules<'a>) -> Vec<Product<'a>> {
        let both = |(by, index, shape, diffused): &'a (Offset, usize, Slice, Slice)| {
            let [m, decline] = &self.readings[*index];
            [product(diffused, m, *by, rules), product(shape, decline, *by, rules)]
        };
        self.links.iter().flat_map(both).collect()
    }
}
