//! Takes the driver through the orders, level by level, for each class of element.
//!
//! The orders that will meet no further noise hold most of a large derivation. They are linear in
//! their own fields, and never mix two families of noises. So once the fields grow large, those
//! orders wait until last. Then they are derived for one share of the families at a time, and each
//! share's fields are freed before the next.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use slowfold_model::Amplitude;
use slowfold_noise::Place;
use slowfold_problem::Field;
use slowfold_series::{Degree, Step, Stopped};

use crate::driver::Driver;
use crate::error::DeriveError;
use crate::expansion::{Correction, Expansion, set};
use crate::keys::{Cofactor, Image, Slice};
use crate::plan::Plan;
use crate::rules::Share;

/// About how many entries of the other orders' fields each share is to be driven by.
pub(crate) const ENTRIES_IN_A_SHARE: usize = 150_000;

/// Families differ in size, so more shares than this save little.
const MOST_SHARES: usize = 48;

#[derive(Clone)]
struct Schedule<'a> {
    plan: &'a Plan<'a>,
    classes: Vec<Expansion>,
    tilt: Slice,
    share: Share,
    finished: &'a AtomicUsize,
}

/// The field and the evolution of each class of element.
pub(crate) fn expand(
    plan: &Plan<'_>,
    entries_in_a_share: usize,
) -> Result<Vec<Expansion>, DeriveError> {
    let (classes, finished) =
        (vec![Expansion::new(plan); plan.spectrum.classes.len()], &AtomicUsize::new(1));
    let mut schedule =
        Schedule { plan, classes, tilt: Slice::default(), share: Share::ALL, finished };
    let (mut waiting, mut whole_levels) = (Vec::new(), 0);
    let stopped =
        |limit, whole_levels| DeriveError::Stopped { limit, finished: plan.cut_at(whole_levels) };
    for level in &plan.levels {
        let is_large = schedule.entries() > entries_in_a_share;
        let (later, now): (Vec<Degree>, _) =
            level.iter().cloned().partition(|degree| is_large && plan.can_wait(degree));
        schedule.level(&now).map_err(|limit| stopped(limit, whole_levels))?;
        waiting.extend((!later.is_empty()).then_some(later));
        whole_levels += usize::from(waiting.is_empty());
    }
    if !waiting.is_empty() {
        let shares = schedule.entries().div_ceil(entries_in_a_share).min(MOST_SHARES) as u32;
        schedule.in_shares(&waiting, shares).map_err(|limit| stopped(limit, whole_levels))?;
    }
    Ok(schedule.classes)
}

impl Schedule<'_> {
    fn driver<'a>(&'a self, class: usize, degree: &'a Degree) -> Driver<'a> {
        Driver {
            plan: self.plan,
            classes: &self.classes,
            tilt: &self.tilt,
            class,
            degree,
            share: self.share,
        }
    }

    fn entries(&self) -> usize {
        self.classes[0].field.iter().map(|(_, slice)| slice.entry_count()).sum()
    }

    /// Derives the evolution at some levels, and keeps none of their fields.
    fn in_shares(&mut self, levels: &[Vec<Degree>], of: u32) -> Result<(), Stopped> {
        let mut parts: BTreeMap<(usize, usize, &Degree), Vec<Slice>> = BTreeMap::new();
        for index in 0..of {
            let mut own = Self { share: Share { index, of }, ..self.clone() };
            levels.iter().try_for_each(|level| own.level(level))?;
            for (class, expansion) in own.classes.into_iter().enumerate() {
                for (amplitude, mut g) in expansion.finish().1.into_iter().enumerate() {
                    for degree in levels.iter().flatten() {
                        parts
                            .entry((class, amplitude, degree))
                            .or_default()
                            .extend(g.remove(degree).map(Arc::unwrap_or_clone));
                    }
                }
            }
        }
        for ((class, amplitude, degree), parts) in parts {
            set(
                &mut self.classes[class].evolution[amplitude],
                degree,
                Slice::sum(parts, self.plan.budget)?,
            );
        }
        Ok(())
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
        interior.extend(plan, &own[0], self.share)?;
        for (edge, degrees) in edges.iter_mut().zip(&own[1..]) {
            level
                .iter()
                .filter(|degree| !degrees.contains(degree))
                .for_each(|degree| edge.borrow(degree, interior));
            edge.extend(plan, degrees, self.share)?;
        }
        plan.budget.check()
    }

    fn one_order(&self, class: usize, degree: &Degree) -> Result<Correction, Stopped> {
        let correction = self.driver(class, degree).one_order()?;
        if class == 0 && self.share.index + 1 == self.share.of {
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
            let correction = self.driver(class, degree).solve(left_over, Slice::default())?;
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
