//! Turns the driver's series into a model, in the equations' own units.

use std::collections::BTreeSet;
use std::sync::Arc;

use slowfold_model::{
    Edge, Edges, Equation, Finite, Manifold, Model, Profile, Setting, Shape, Term,
};
use slowfold_noise::Place;
use slowfold_problem::{Field, Probe, Side};
use slowfold_series::{Degree, Exact, Monomial, Stopped, Taylor, TaylorError};
use slowfold_subgrid::Elements;

use crate::expansion::Expansion;
use crate::finite_terms::{self, steady_term};
use crate::grid_terms;
use crate::keys::{Slice, Slices};
use crate::options::Goal;
use crate::plan::Plan;

pub(crate) fn model(
    plan: &Plan<'_>,
    setting: Setting,
    mut classes: Vec<Expansion>,
) -> Result<Model, Stopped> {
    let Some(elements) = plan.subgrid.elements() else {
        let finite = setting.layout.finite().expect("a system with no elements is finite");
        let Edge { evolution, manifold } =
            finite_system(plan, &setting, finite, classes.remove(0))?;
        return Ok(Model { setting, evolution, manifold, edges: None, emergent: Vec::new() });
    };
    let rows = classes.into_iter().map(|class| element(plan, elements, class));
    let mut rows = rows.collect::<Result<Vec<Edge>, _>>()?.into_iter().zip(&plan.spectrum.classes);
    let (Edge { evolution, manifold }, _) = rows.next().expect("there is always an interior");
    let mut edges = Edges { left: Vec::new(), right: Vec::new() };
    for (row, class) in rows {
        if matches!(class.edge, Some((Side::Left, _))) {
            edges.left.push(row)
        } else {
            edges.right.push(row)
        }
    }
    let edges = Some(edges).filter(|edges| !edges.left.is_empty());
    Ok(Model { setting, evolution, manifold, edges, emergent: Vec::new() })
}

pub(crate) fn owned(series: Slices) -> Vec<(Degree, Slice)> {
    series.into_iter().map(|(degree, slice)| (degree, Arc::unwrap_or_clone(slice))).collect()
}

/// A linear functional of each order of a field.
fn read(
    plan: &Plan<'_>,
    field: &Slices,
    measure: &(dyn Fn(Shape) -> Exact + Sync),
) -> Result<Vec<(Degree, Slice)>, Stopped> {
    let one_order = |(degree, w): (&Degree, &Arc<Slice>)| {
        Ok((
            degree.clone(),
            Slice::sum_of_images(plan.constants.measured(w, measure), plan.budget)?,
        ))
    };
    field.iter().map(one_order).collect()
}

/// `U` for a single field, and else each field's name with a capital.
fn grid_names(plan: &Plan<'_>) -> Vec<String> {
    let variables = &plan.core.variables;
    if variables.len() == 1 {
        return vec!["U".to_owned()];
    }
    let terms = plan.core.terms.iter().flatten();
    let constants =
        terms.flat_map(|term| term.symbols.iter().map(|own| own.0).chain(term.coefficient.names()));
    let scales =
        plan.spectrum.layout.scales().flat_map(|scale| scale.symbols.iter().map(|own| own.0));
    let mut taken: BTreeSet<String> =
        constants.chain(scales).map(str::to_owned).chain(variables.clone()).collect();
    let name = |variable: &String| {
        let (first, rest) = variable.split_at(variable.chars().next().map_or(0, char::len_utf8));
        let capital = first.to_uppercase() + rest;
        let mut candidates =
            std::iter::once(capital.clone()).chain((1_u32..).map(|n| format!("{capital}{n}")));
        candidates.find(|name| taken.insert(name.clone())).unwrap_or(capital)
    };
    variables.iter().map(name).collect()
}

fn element(plan: &Plan<'_>, elements: &dyn Elements, class: Expansion) -> Result<Edge, Stopped> {
    let (field, evolution) = class.finish();
    let terms = |measure: &(dyn Fn(Shape) -> Exact + Sync)| {
        grid_terms::terms(plan, read(plan, &field, measure)?, false)
    };
    let grid = plan.core.variables.iter().enumerate().map(|(index, variable)| {
        let value = Probe { field: Field::new(index), place: Place::HERE };
        Ok(Equation {
            variable: variable.clone(),
            terms: terms(&|shape| elements.centre(value, shape))?,
        })
    });
    let profiles = || {
        let shapes: BTreeSet<Shape> =
            field.iter().flat_map(|(_, w)| w.columns()).map(|own| own.shape).collect();
        let profile =
            |shape| Ok(Profile { shape, terms: terms(&|own| i64::from(own == shape).into())? });
        shapes
            .into_iter()
            .map(profile)
            .filter(|own| !matches!(own, Ok(Profile { terms, .. }) if terms.is_empty()))
            .collect()
    };
    let manifold = plan.options.goal.wants_manifold().then(|| {
        let field = (plan.options.goal == Goal::Field).then(profiles).transpose()?;
        Ok(Manifold { grid: grid.collect::<Result<_, _>>()?, field, start: None })
    });
    let manifold = manifold.transpose()?;
    drop(field);
    let equation =
        |(variable, g)| Ok(Equation { variable, terms: grid_terms::terms(plan, owned(g), true)? });
    Ok(Edge {
        evolution: grid_names(plan)
            .into_iter()
            .zip(evolution)
            .map(equation)
            .collect::<Result<_, _>>()?,
        manifold,
    })
}

fn finite_system(
    plan: &Plan<'_>,
    setting: &Setting,
    finite: &Finite,
    class: Expansion,
) -> Result<Edge, Stopped> {
    let (field, evolution) = class.finish();
    let evolution: Vec<_> = evolution.into_iter().map(owned).collect();
    let amplitudes = finite_terms::amplitudes(finite);
    let evolution = finite.coordinates.iter().enumerate().map(|(index, coordinate)| {
        let (source, factor) = finite_terms::source(finite, index);
        let mut terms = finite_terms::terms(plan, finite, &evolution[source], &factor, true)?;
        let rotation =
            (factor * Exact::imaginary() * &amplitudes[source]).real_part().coefficients(|_| true);
        let frequency = &plan.spectrum.frequencies[source];
        terms.extend(
            rotation.into_iter().map(|(powers, sign)| steady_term(powers, sign * frequency)),
        );
        Ok(Equation { variable: coordinate.name.clone(), terms: setting.collect(terms).checked()? })
    });
    let grid = plan.core.variables.iter().enumerate().map(|(index, variable)| {
        let departure =
            read(plan, &field, &|shape| i64::from(shape.field.index() == index).into())?;
        let mut terms = finite_terms::terms(plan, finite, &departure, &Exact::ONE, false)?;
        terms.extend(base(plan, &finite.base[index])?);
        Ok(Equation { variable: variable.clone(), terms: setting.collect(terms).checked()? })
    });
    let grid = plan
        .options
        .goal
        .wants_manifold()
        .then(|| grid.collect::<Result<_, Stopped>>())
        .transpose()?;
    let manifold = grid.map(|grid| Manifold { grid, field: None, start: None });
    Ok(Edge { evolution: evolution.collect::<Result<_, Stopped>>()?, manifold })
}

/// A variable's value at the equilibrium, as a series in the small parameters.
fn base(plan: &Plan<'_>, value: &Exact) -> Result<Vec<Term>, Stopped> {
    let series =
        Taylor::new(plan.order, plan.budget).expand(value).map_err(|error| match error {
            TaylorError::Stopped(limit) => limit,
            TaylorError::NotSmooth(_) => unreachable!("the core was expanded about this point"),
        })?;
    let term = |(degree, value): (Degree, Exact)| -> (Monomial, Exact) {
        (plan.order.monomial(&degree), value)
    };
    Ok(series.into_iter().map(term).map(|(powers, value)| steady_term(powers, value)).collect())
}
