//! What one pass over a model finds: its parameters, its noises and how far its rows reach.

use std::collections::BTreeSet;

use slowfold_model::{Assumption, Edge, Equation, Forcing, Layout, Manifold, Model, TermView};
use slowfold_noise::Label;
use slowfold_problem::{COUPLING, Condition, Ends, SPACING, Side, TIME};
use slowfold_series::{Budget, Exact, Monomial};

use crate::channels::offset_of;
use crate::error::{SystemError, malformed};
use crate::guard::demands;
use crate::symbols::Parameter;

pub(crate) struct Survey<'a> {
    pub forcings: BTreeSet<&'a Forcing>,
    pub parameters: Vec<Parameter>,
}

pub(crate) fn ends(model: &Model) -> Option<&Ends> {
    match &model.setting.layout {
        Layout::Continuum { ends, .. } => ends.as_ref(),
        _ => None,
    }
}

pub(crate) fn edge(model: &Model, side: Side) -> &[Edge] {
    model.edges.as_ref().map_or(&[], |edges| edges.at(side))
}

pub(crate) fn is_forced(model: &Model) -> bool {
    model.setting.layout.finite().is_some_and(|finite| !finite.forcing.is_empty())
}

pub(crate) fn grid_manifold(manifold: &Option<Manifold>) -> &[Equation] {
    manifold.as_ref().map_or(&[], |manifold| &manifold.grid)
}

/// Every term of one element's evolution and manifold.
pub(crate) fn views<'a>(
    evolution: &'a [Equation],
    manifold: &'a Option<Manifold>,
) -> impl Iterator<Item = TermView<'a>> {
    evolution.iter().chain(grid_manifold(manifold)).flat_map(|equation| equation.terms.views())
}

/// The exact values that the system is built from, apart from its terms and rates.
fn other_values(model: &Model) -> Vec<Exact> {
    let mut values = Vec::new();
    let conditions = ends(model).into_iter().flat_map(|ends| ends.left.iter().chain(&ends.right));
    values.extend(conditions.filter_map(|condition| match condition {
        Condition::Value(value) => Some(value.clone()),
        Condition::Slope { .. } => None,
    }));
    // A divisor matters only if a term holds it.
    let assumptions = model.setting.assumptions.iter();
    let signs = assumptions.filter(|own| !matches!(own, Assumption::NonZero(_)));
    values.extend(signs.flat_map(|assumption| demands(assumption).0));
    let Some(finite) = model.setting.layout.finite() else { return values };
    values.extend(finite.pairs.iter().map(|pair| pair.frequency.clone()));
    let Some(manifold) = &model.manifold else { return values };
    if let Some(galerkin) = &finite.galerkin {
        values.extend([galerkin.interval.from.clone(), galerkin.wavenumber.clone()]);
    }
    if manifold.start.is_some() {
        let weights = finite.coordinates.iter().flat_map(|own| &own.weights);
        values.extend(weights.chain(&finite.base).cloned());
    }
    values
}

impl<'a> Survey<'a> {
    pub fn new(model: &'a Model, budget: &Budget) -> Result<Self, SystemError> {
        let setting = &model.setting;
        let edges = [Side::Left, Side::Right].into_iter().flat_map(|side| edge(model, side));
        let start = model.manifold.iter().flat_map(|own| own.start.iter().flatten().flatten());
        let equations = (model.evolution.iter().chain(grid_manifold(&model.manifold)))
            .chain(
                edges.flat_map(|edge| edge.evolution.iter().chain(grid_manifold(&edge.manifold))),
            )
            .chain(start);

        let (mut forcings, mut powers, mut roots) =
            (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        let mut names = BTreeSet::new();
        let mut note = |value: &Exact| names.extend(value.names().into_iter().map(str::to_owned));
        for Equation { terms, .. } in equations {
            for first in terms.runs().map(|run| terms.view(run.start)) {
                powers.insert(first.powers);
                roots.insert(first.root);
            }
            let (may_hold_names, mut last) = (!terms.is_packed_rational(), None);
            for term in terms.views() {
                budget.check()?;
                if last.replace(term.forcing) != Some(term.forcing) {
                    forcings.insert(term.forcing);
                }
                if may_hold_names {
                    term.coefficient().as_exact().into_iter().for_each(&mut note);
                }
            }
        }
        let labels = forcings.iter().flat_map(|forcing| match forcing {
            Forcing::Noise(noise) => noise.labels().collect(),
            Forcing::Emergent { .. } => Vec::new(),
        });
        for label in labels.collect::<BTreeSet<Label>>() {
            if usize::from(label) >= setting.rates.label_count() {
                return Err(malformed("a convolution has no rate"));
            }
            setting.rates.filter(label).1.polynomial.coefficients().iter().for_each(&mut note);
        }
        other_values(model).iter().for_each(&mut note);

        let names_in = |own: &'a Monomial| own.iter().map(|(name, _)| name);
        let mut positive: BTreeSet<&str> = roots.into_iter().flat_map(names_in).collect();
        positive.extend(names_in(&setting.rate_unit.symbols));
        positive.extend(setting.layout.has_elements().then_some(SPACING));
        let used = powers.into_iter().flat_map(names_in).chain(positive.iter().copied());
        names.extend(used.map(str::to_owned));
        positive.extend(setting.layout.scales().flat_map(|scale| names_in(&scale.symbols)));
        Ok(Self { forcings, parameters: parameters(model, names, &positive) })
    }
}

fn parameters(
    model: &Model,
    mut names: BTreeSet<String>,
    positive: &BTreeSet<&str>,
) -> Vec<Parameter> {
    let setting = &model.setting;
    let has_elements = setting.layout.has_elements();
    let is_slow =
        |name: &str| !has_elements && model.evolution.iter().any(|own| own.variable == name);
    names.retain(|name| !(is_slow(name) || is_forced(model) && name == TIME));
    names.retain(|name| setting.value(name).is_none());
    let parameter = |name: String| {
        let is_one = has_elements && name == COUPLING || setting.inserted.contains(&name);
        Parameter { default: is_one.then_some(1.0), positive: positive.contains(&*name), name }
    };
    names.into_iter().map(parameter).collect()
}

/// How many elements some terms reach to the left and to the right.
fn reach<'a>(terms: impl Iterator<Item = TermView<'a>>) -> Result<[usize; 2], SystemError> {
    let (mut low, mut high) = (0, 0);
    for term in terms {
        let noises: Vec<_> = match term.forcing {
            Forcing::Noise(noise) => noise.sources().map(|source| source.at).collect(),
            Forcing::Emergent { at, .. } => at.to_vec(),
        };
        for place in term.amplitudes.iter().map(|own| own.place()).chain(noises) {
            let offset = offset_of(place)?;
            (low, high) = (low.min(offset), high.max(offset));
        }
    }
    Ok([low.unsigned_abs() as usize, high as usize])
}

/// The fewest grid points on which the rows of two ends stay apart, and all read within the grid.
pub(crate) fn fewest_between_ends(model: &Model) -> Result<usize, SystemError> {
    let past_an_end = || malformed("a row reads past an end");
    let interior = reach(views(&model.evolution, &model.manifold))?;
    let mut fewest = 2.max(edge(model, Side::Left).len() + edge(model, Side::Right).len());
    for (outward, side) in [Side::Left, Side::Right].into_iter().enumerate() {
        let rows = edge(model, side);
        if interior[outward] > rows.len() {
            return Err(past_an_end());
        }
        for (distance, row) in rows.iter().enumerate() {
            let reach = reach(views(&row.evolution, &row.manifold))?;
            if reach[outward] > distance {
                return Err(past_an_end());
            }
            fewest = fewest.max(distance + reach[1 - outward] + 1);
        }
    }
    Ok(fewest)
}
