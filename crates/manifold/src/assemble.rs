//! Turns the driver's sums into a model, in the equation's own units.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use rayon::prelude::*;
use slowfold_model::{
    Calculus, Coefficient, Equation, Forcing, Manifold, Model, ModelKind, Offsets, Profile,
    Setting, Sources, Term,
};
use slowfold_series::{Degree, Line, Monomial, Rational, Series, Stopped, power};
use slowfold_subgrid::{Layout, Shape};
use slowfold_syntax::Problem;

use crate::Goal;
use crate::driver::Driver;
use crate::keys::{self, Image, Powers, Sum, measured};
use crate::plan::Plan;
use crate::signal::Signal;

/// Roughly what one coefficient takes once it is part of a [`Term`].
const BYTES_PER_COEFFICIENT: usize = 160;

pub(crate) fn model(problem: &Problem, driver: &mut Driver<'_>) -> Result<Model, Stopped> {
    let (plan, goal) = (driver.plan, driver.plan.options.goal);
    let manifold = goal.wants_manifold().then(|| manifold(problem, driver)).transpose()?;
    driver.release_field();
    let names = match &plan.subgrid.spectrum().layout {
        Layout::Finite { amplitudes } => {
            amplitudes.iter().map(|amplitude| amplitude.name.clone()).collect()
        }
        _ => vec!["U".to_owned()],
    };
    let evolution = names.into_iter().zip(&driver.evolution).map(|(variable, g)| {
        let terms = match goal {
            Goal::Drift => terms(
                driver,
                &each_order(g, |degree, sum| drift(driver, degree, sum))?,
                Rate::PerTime,
            )?,
            _ => terms(driver, g, Rate::PerTime)?,
        };
        Ok(Equation { variable, terms })
    });
    Ok(Model {
        setting: setting(problem, plan),
        evolution: evolution.collect::<Result<_, _>>()?,
        manifold,
        emergent: Vec::new(),
    })
}

fn setting(problem: &Problem, plan: &Plan<'_>) -> Setting {
    let spectrum = plan.subgrid.spectrum();
    Setting {
        title: problem.title.clone(),
        equations: problem.equations.clone(),
        variables: problem.variables.clone(),
        noises: problem.noises.clone(),
        order: problem.order.clone(),
        inserted: problem.inserted.clone(),
        layout: spectrum.layout.clone(),
        noise: plan.options.subgrid.noise,
        sources: Sources::Modes,
        rates: spectrum.rates.clone(),
        rate_unit: spectrum.rate_unit.clone(),
        basis: plan.options.basis,
        kind: if plan.options.goal == Goal::Drift { ModelKind::Drift } else { ModelKind::Strong },
        calculus: Calculus::Stratonovich,
        values: Vec::new(),
        only: None,
        notes: problem.notes.clone(),
    }
}

fn each_order(
    series: &Series<Sum>,
    change: impl Fn(&Degree, &Sum) -> Result<Sum, Stopped>,
) -> Result<Series<Sum>, Stopped> {
    let mut changed = Series::zero(series.order());
    for (degree, sum) in series.iter() {
        changed.set(degree.clone(), change(degree, sum)?);
    }
    Ok(changed)
}

/// The noise-free terms of an evolution, with the means of the others among them.
fn drift(driver: &Driver<'_>, degree: &Degree, evolution: &Sum) -> Result<Sum, Stopped> {
    let (plan, unit) = (driver.plan, &driver.plan.subgrid.spectrum().rate_unit);
    let calculus = plan.calculus(degree);
    let means = Image::of(evolution).labels(|signal| calculus.mean(signal));
    let [steady, means] =
        Sum::sum_of_images([means], driver.watch)?.partition(|signal| signal.is_mean);
    // A mean has lost a convolution, whose unit of time would otherwise be restored later.
    let constants = plan.powers(&unit.symbols.times(&plan.variance_unit()));
    let means = Image::of(&means)
        .labels(|_| vec![(Signal::default(), unit.rational.clone())])
        .rows(|powers| powers.clone().scaled(&constants))
        .columns(|profile| {
            vec![(keys::Profile { pi: profile.pi + unit.pi, ..*profile }, Rational::ONE)]
        });
    Sum::sum_of_images([Image::of(&steady), means], driver.watch)
}

fn manifold(problem: &Problem, driver: &Driver<'_>) -> Result<Manifold, Stopped> {
    let read = |measure: &(dyn Fn(Shape) -> Rational + Sync)| {
        let part = |_: &Degree, w: &Sum| {
            Sum::sum_of_images([measured(w, |shape| measure(shape).into())], driver.watch)
        };
        terms(driver, &each_order(&driver.field, part)?, Rate::Plain)
    };
    let part_along = |wanted: Shape| read(&move |shape| u8::from(shape == wanted).into());
    let elements = driver.plan.subgrid.elements();
    let grid = (0..).zip(&problem.variables).map(|(index, variable)| {
        let terms = match elements {
            Some(elements) => read(&|shape| elements.centre(shape))?,
            None => part_along(Shape::point(index))?,
        };
        Ok(Equation { variable: variable.clone(), terms })
    });
    let field = (driver.plan.options.goal == Goal::Field && elements.is_some()).then(|| {
        let shapes =
            driver.field.iter().flat_map(|(_, w)| w.columns()).map(|profile| profile.shape);
        let shapes: std::collections::BTreeSet<Shape> = shapes.collect();
        shapes.into_iter().map(|shape| Ok(Profile { shape, terms: part_along(shape)? })).collect()
    });
    Ok(Manifold { grid: grid.collect::<Result<_, _>>()?, field: field.transpose()? })
}

/// Whether a sum is a rate of change, and so takes one more factor of the unit of the rates.
#[derive(Clone, Copy)]
enum Rate {
    Plain = 0,
    PerTime = 1,
}

/// A term that is still in the driver's form.
struct Draft<'a> {
    signal: &'a Signal,
    powers: &'a Powers,
    line: Line<'a, keys::Profile>,
    /// How many factors of the unit of the rates it takes: each convolution brings one.
    units: i32,
}

/// The sorted terms of a series that does not vary in space.
fn terms(driver: &Driver<'_>, series: &Series<Sum>, rate: Rate) -> Result<Vec<Term>, Stopped> {
    let (plan, spectrum) = (driver.plan, driver.plan.subgrid.spectrum());
    let orders: Vec<(&Degree, &Sum)> = series.iter().collect();
    driver
        .watch
        .admit(orders.iter().map(|(_, sum)| sum.entry_count() * BYTES_PER_COEFFICIENT).sum())?;
    let mut runs: Vec<_> = orders
        .into_par_iter()
        .flat_map_iter(|(degree, sum)| drafts(plan, degree, sum, rate))
        .collect();
    runs.sort_unstable_by(|a, b| a.0.cmp(&b.0));
    let drafts: Vec<(&Monomial, &Draft<'_>)> = runs
        .iter()
        .flat_map(|(powers, run)| run.iter().map(move |draft| (powers, draft)))
        .collect();
    let (unit, root) = (&spectrum.rate_unit, Monomial::one());
    let has_elements = plan.subgrid.elements().is_some();
    let terms = drafts.into_par_iter().map(|(powers, draft)| {
        let scale = (!unit.rational.is_one()).then(|| power(&unit.rational, draft.units));
        let parts = draft.line.values().map(|(profile, value)| {
            (
                profile.pi + unit.pi * draft.units,
                scale.iter().fold(value, |value, scale| value * scale),
            )
        });
        Term {
            powers: powers.clone(),
            root: root.clone(),
            amplitudes: if has_elements {
                Offsets::from_slice(&draft.powers.amplitudes)
            } else {
                Offsets::new()
            },
            forcing: Forcing::Noise(draft.signal.noise.clone()),
            coefficient: Coefficient::Exact(parts.collect()),
        }
    });
    Ok(terms.collect())
}

/// The terms of one order, grouped by their product of symbols and sorted within each group.
fn drafts<'a>(
    plan: &Plan<'_>,
    degree: &Degree,
    sum: &'a Sum,
    rate: Rate,
) -> BTreeMap<Monomial, Vec<Draft<'a>>> {
    let spectrum = plan.subgrid.spectrum();
    let variables = match &spectrum.layout {
        Layout::Finite { amplitudes } => Some(amplitudes),
        _ => None,
    };
    let mut groups: HashMap<_, Vec<Draft<'a>>> = HashMap::new();
    for (signal, lines) in sum.lines() {
        let units = rate as i32 + signal.noise.convolutions() as i32;
        for line in lines {
            let powers = &sum.rows()[line.row];
            let named = variables.map_or(&[][..], |_| &powers.amplitudes);
            groups.entry((powers.constants.as_slice(), named, units)).or_default().push(Draft {
                signal,
                powers,
                line,
                units,
            });
        }
    }
    let mut runs: BTreeMap<Monomial, Vec<Draft<'a>>> = BTreeMap::new();
    for ((constants, named, units), group) in groups {
        let constants = plan.constants.iter().map(String::as_str).zip(constants.iter().copied());
        let named = variables
            .iter()
            .flat_map(|all| named.iter().map(|&index| (all[index as usize].name.as_str(), 1)));
        let symbols =
            Monomial::new(constants.chain(named)).times(&spectrum.rate_unit.symbols.pow(units));
        runs.entry(symbols.times(&plan.order.monomial(degree))).or_default().extend(group);
    }
    for run in runs.values_mut() {
        run.par_sort_unstable_by_key(|draft| (&draft.signal.noise, &draft.powers.amplitudes));
    }
    runs
}
