//! Takes the driver through the orders, level by level, for each class of element.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use slowfold_model::Amplitude;
use slowfold_noise::Place;
use slowfold_problem::Field;
use slowfold_series::{Degree, Step, Stopped};

use crate::driver::Driver;
use crate::error::DeriveError;
use crate::expansion::{Correction, Expansion};
use crate::keys::{Cofactor, Image, Slice};
use crate::plan::Plan;

struct Schedule<'a> {
    plan: &'a Plan<'a>,
    classes: Vec<Expansion>,
    tilt: Slice,
    finished: AtomicUsize,
}

/// The field and the evolution of each class of element.
pub(crate) fn expand(plan: &Plan<'_>) -> Result<Vec<Expansion>, DeriveError> {
    let classes = vec![Expansion::new(plan); plan.spectrum.classes.len()];
    let mut schedule =
        Schedule { plan, classes, tilt: Slice::default(), finished: AtomicUsize::new(1) };
    for (index, level) in plan.levels.iter().enumerate() {
        schedule
            .level(level)
            .map_err(|limit| DeriveError::Stopped { limit, finished: plan.cut_at(index) })?;
    }
    Ok(schedule.classes)
}

impl Schedule<'_> {
    fn driver<'a>(&'a self, class: usize, degree: &'a Degree) -> Driver<'a> {
        Driver { plan: self.plan, classes: &self.classes, tilt: &self.tilt, class, degree }
    }

    /// Whether the end is too far for a class to feel it at this order.
    fn is_as_interior(&self, class: usize, degree: &Degree) -> bool {
        let reach = self.plan.order.monomial(degree).exponent(slowfold_problem::COUPLING);
        self.plan.spectrum.classes[class].edge.is_some_and(|(_, distance)| reach < distance.into())
    }

    /// The orders of one level depend only on lower ones, not on each other.
    fn level(&mut self, level: &[Degree]) -> Result<(), Stopped> {
        let plan = self.plan;
        let own = |class: usize| {
            level.iter().filter(|degree| !self.is_as_interior(class, degree)).collect()
        };
        let own: Vec<Vec<&Degree>> = (0..self.classes.len()).map(own).collect();
        let tasks = own
            .iter()
            .enumerate()
            .flat_map(|(class, degrees)| degrees.iter().map(move |own| (class, *own)));
        if level == std::slice::from_ref(&plan.amplitude) && !plan.is_global() {
            tasks.clone().try_for_each(|(class, degree)| self.start(class, degree))?;
        } else if level.iter().any(|degree| degree.total() > 0) {
            let tasks = Vec::from_iter(tasks).into_par_iter().with_max_len(1);
            let corrections =
                tasks.map(|(class, degree)| Ok((class, degree, self.one_order(class, degree)?)));
            for (class, degree, correction) in corrections.collect::<Result<Vec<_>, _>>()? {
                self.classes[class].record(degree, correction);
            }
        }
        let (interior, edges) =
            self.classes.split_first_mut().expect("there is always an interior");
        interior.extend(plan, &own[0])?;
        for (edge, degrees) in edges.iter_mut().zip(&own[1..]) {
            level
                .iter()
                .filter(|degree| !degrees.contains(degree))
                .for_each(|degree| edge.share(degree, interior));
            edge.extend(plan, degrees)?;
        }
        plan.budget.check()
    }

    fn one_order(&self, class: usize, degree: &Degree) -> Result<Correction, Stopped> {
        let correction = self.driver(class, degree).one_order()?;
        if class == 0 {
            let (plan, finished) = (self.plan, self.finished.fetch_add(1, Ordering::Relaxed) + 1);
            let total = || plan.levels.iter().map(Vec::len).sum();
            plan.budget.report(|| Step {
                order: plan.order.monomial(degree),
                finished,
                total: total(),
            });
        }
        Ok(correction)
    }

    /// The leading order: each amplitude times its slow mode, and what the nilpotent part adds.
    fn start(&mut self, class: usize, degree: &Degree) -> Result<(), Stopped> {
        let (plan, own) = (self.plan, &self.plan.spectrum.classes[class]);
        let modes: Vec<Slice> =
            own.slow_modes.iter().map(|mode| plan.constants.steady(mode)).collect();
        let held = plan.constants.steady(&own.held);
        let slow = modes.iter().enumerate().map(|(index, mode)| {
            let amplitudes = smallvec::smallvec![Amplitude::new(Field::new(index), Place::HERE)];
            let amplitude = Cofactor { amplitudes, ..plan.constants.cofactor(&Default::default()) };
            Image::of(mode).rows(move |row| amplitude.clone().scaled(row))
        });
        let slow = Slice::sum_of_images(slow.chain([Image::of(&held)]), plan.budget)?;
        let mut total = Correction { field: slow, evolution: Vec::new() };
        let mut residual = self.driver(class, degree).feedback(&total)?;
        while let Some(left_over) = residual {
            let correction = self.driver(class, degree).solve(left_over)?;
            let copy = Correction {
                field: correction.field.clone(),
                evolution: correction.evolution.clone(),
            };
            total = Correction::sum(vec![total, copy], plan)?;
            // The new evolution goes in before the feedback and the new field after it, so that
            // their product is counted once.
            for (series, g) in self.classes[class].evolution.iter_mut().zip(&total.evolution) {
                series.set(degree.clone(), g.clone().into());
            }
            residual = self.driver(class, degree).feedback(&correction)?;
            self.tilt =
                Slice::sum(vec![std::mem::take(&mut self.tilt), correction.field], plan.budget)?;
        }
        self.classes[class].record(degree, total);
        Ok(())
    }
}
