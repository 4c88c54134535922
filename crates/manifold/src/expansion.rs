//! What is known so far of one class of element.

use std::sync::Arc;

use rayon::prelude::*;
use slowfold_model::Shape;
use slowfold_noise::Noise;
use slowfold_series::{Degree, Exact, Series, Stopped};

use crate::keys::{Image, Slice, Slices};
use crate::operands::Operand;
use crate::plan::Plan;
use crate::products;
use crate::rules::{Rules, Share};

/// Parts of the field `w`, and of each amplitude's evolution `g`, all of one order.
#[derive(Default)]
pub(crate) struct Correction {
    pub(crate) field: Slice,
    pub(crate) evolution: Vec<Slice>,
}

impl Correction {
    pub(crate) fn sum(parts: Vec<Self>, plan: &Plan<'_>) -> Result<Self, Stopped> {
        let (mut fields, mut evolutions) =
            (Vec::new(), vec![Vec::new(); plan.spectrum.frequencies.len()]);
        for part in parts {
            fields.push(part.field);
            evolutions.iter_mut().zip(part.evolution).for_each(|(all, own)| all.push(own));
        }
        let evolution = evolutions.into_iter().map(|parts| Slice::sum(parts, plan.budget));
        Ok(Self {
            field: Slice::sum(fields, plan.budget)?,
            evolution: evolution.collect::<Result<_, _>>()?,
        })
    }
}

#[derive(Clone)]
pub(crate) struct Expansion {
    /// `w`, as far as later orders or the goal need it. Along a manifold of equilibria it leaves
    /// out that manifold, and the amplitudes stand in its values and its rates.
    pub(crate) field: Slices,
    /// `g`, for each amplitude, without its rotation.
    pub(crate) evolution: Vec<Slices>,
    /// Along a manifold of equilibria, `∂w/∂x` for each slow variable.
    pub(crate) gradients: Vec<Slices>,
    /// The plan's operands, as far as later orders need them.
    operands: Vec<Slices>,
}

pub(crate) fn set(series: &mut Slices, degree: &Degree, slice: Slice) {
    if !slice.is_zero() {
        series.set(degree.clone(), Arc::new(slice));
    }
}

impl Expansion {
    pub(crate) fn new(plan: &Plan<'_>) -> Self {
        let zero = Series::zero(plan.order);
        Self {
            evolution: vec![zero.clone(); plan.spectrum.frequencies.len()],
            gradients: vec![zero.clone(); plan.core.slow.len()],
            operands: vec![zero.clone(); plan.operands.all.len()],
            field: zero,
        }
    }

    pub(crate) fn record(&mut self, degree: &Degree, correction: Correction) {
        let evolutions = self.evolution.iter_mut().zip(correction.evolution);
        evolutions
            .chain([(&mut self.field, correction.field)])
            .for_each(|(series, own)| set(series, degree, own));
    }

    /// Whether some evolution has terms of this degree.
    pub(crate) fn evolves_at(&self, degree: &Degree) -> bool {
        self.evolution.iter().any(|g| g.get(degree).is_some())
    }

    /// The field and the evolutions. All else is freed.
    pub(crate) fn finish(self) -> (Slices, Vec<Slices>) {
        (self.field, self.evolution)
    }

    /// Takes all of one order from another class.
    pub(crate) fn borrow(&mut self, degree: &Degree, other: &Self) {
        let own = self.evolution.iter_mut().chain(&mut self.operands).chain([&mut self.field]);
        for (own, other) in
            own.zip(other.evolution.iter().chain(&other.operands).chain([&other.field]))
        {
            other.get(degree).into_iter().for_each(|slice| own.set(degree.clone(), slice.clone()));
        }
    }

    /// One of the plan's operands.
    pub(crate) fn operand(&self, plan: &Plan<'_>, index: usize) -> &Slices {
        match plan.operands.all.get_index(index) {
            Some((Operand::Field, _)) => &self.field,
            _ => &self.operands[index],
        }
    }

    /// Brings the operands and the gradients up to some orders whose field is known, where some
    /// term will need them.
    pub(crate) fn extend(
        &mut self,
        plan: &Plan<'_>,
        degrees: &[&Degree],
        share: Share,
    ) -> Result<(), Stopped> {
        for (index, (operand, users)) in plan.operands.all.iter().enumerate() {
            let needed =
                degrees.par_iter().with_max_len(1).filter(|degree| plan.reaches(degree, users));
            let parts = needed
                .map(|degree| Ok((degree, self.one_order_of(plan, *operand, degree, share)?)));
            for (degree, part) in parts.collect::<Result<Vec<_>, _>>()? {
                set(&mut self.operands[index], degree, part);
            }
        }
        for (gradient, variable) in self.gradients.iter_mut().zip(&plan.core.slow) {
            for degree in degrees.iter().filter(|degree| plan.order.headroom(degree) > 0) {
                if let Some(w) = self.field.get(degree) {
                    set(
                        gradient,
                        degree,
                        derivative(plan, w, degree, &plan.core.variables[variable.index()])?,
                    );
                }
            }
        }
        Ok(())
    }

    fn one_order_of(
        &self,
        plan: &Plan<'_>,
        operand: Operand,
        degree: &Degree,
        share: Share,
    ) -> Result<Slice, Stopped> {
        let (subgrid, constants) = (plan.subgrid, &plan.constants);
        match operand {
            Operand::One | Operand::Noise(_) if degree.total() > 0 => Ok(Slice::default()),
            Operand::Field => Ok(Slice::default()),
            Operand::One => Ok(constants.steady(&vec![(Shape::ONE, Exact::ONE)])),
            Operand::Noise(name) => {
                let pieces = subgrid.forcing(name).into_iter();
                Ok(constants.slice(
                    pieces.map(|(source, function)| (Noise::white(source).into(), function)),
                ))
            }
            Operand::Probe(probe) => {
                let reading = self
                    .field
                    .get(degree)
                    .map(|w| constants.reshaped(w, |shape| subgrid.probe(probe, shape)));
                Slice::sum_of_images(reading.into_iter().flatten(), plan.budget)
            }
            Operand::Product(left, right) => {
                let (left, right) = (self.operand(plan, left), self.operand(plan, right));
                let products = products::of_series(
                    left,
                    right,
                    degree.clone(),
                    Rules { share, ..plan.rules(degree) },
                );
                Slice::sum_of_products(&products, &|_| true, plan.budget)
            }
        }
    }
}

/// The derivative in a slow variable that both the values and the rates depend on.
fn derivative(
    plan: &Plan<'_>,
    slice: &Slice,
    degree: &Degree,
    variable: &str,
) -> Result<Slice, Stopped> {
    let rules = plan.rules(degree);
    let entries = slice.entries().into_par_iter().map(|(signal, row, column, value)| {
        plan.budget.check().map(|()| (signal, row, column, value.derivative(variable)))
    });
    let values: Slice = entries.collect::<Result<Vec<_>, _>>()?.into_iter().collect();
    let rates = Image::of(slice).labels(|signal| rules.sensitivity(signal, variable));
    Slice::sum_of_images([Image::of(&values), rates], plan.budget)
}
