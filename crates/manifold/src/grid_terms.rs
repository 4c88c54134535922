//! Turns the driver's slices into the terms of a model on a grid, without expanding them.

use hashbrown::HashMap;
use rayon::prelude::*;
use slowfold_model::{Forcing, Row, Sheet, Terms};
use slowfold_problem::{NoiseKind, SPACING};
use slowfold_series::{Degree, Exact, Monomial, Stopped, power};

use crate::keys::{Cofactor, Image, Slice};
use crate::plan::Plan;
use crate::signal::Signal;

/// Roughly what sorting takes for each entry.
const BYTES_TO_SORT: usize = 24;

/// The terms of some orders that do not vary in space. A rate of change takes one factor of the
/// unit of the rates, and each convolution brings another.
pub(crate) fn terms(
    plan: &Plan<'_>,
    orders: Vec<(Degree, Slice)>,
    is_rate: bool,
) -> Result<Terms, Stopped> {
    plan.budget.admit(orders.iter().map(|(_, slice)| slice.entry_count() * BYTES_TO_SORT).sum())?;
    let sheets = orders.into_par_iter().with_max_len(1).map(|(degree, slice)| {
        let slice = if plan.means_only { drift(plan, &degree, slice)? } else { slice };
        let layers = plan.constants.merged(slice).split(|signal| signal.noise.convolutions());
        let small = plan.order.monomial(&degree);
        let layers =
            layers.into_iter().zip(i32::from(is_rate)..).filter(|(layer, _)| !layer.is_zero());
        layers.map(|(layer, units)| sheet(plan, layer.trimmed(), &small, units)).collect()
    });
    let sheets: Vec<Vec<Sheet>> = sheets.collect::<Result<_, _>>()?;
    Ok(Terms::packed(sheets.into_iter().flatten().collect()))
}

fn sheet(
    plan: &Plan<'_>,
    mut slice: Slice,
    small: &Monomial,
    units: i32,
) -> Result<Sheet, Stopped> {
    let unit = &plan.spectrum.rate_unit;
    if !unit.rational.is_one() {
        let scale = Exact::from(power(&unit.rational, units));
        let scaled = Image::of(&slice).labels(|signal| vec![(signal.clone(), scale.clone())]);
        slice = Slice::sum_of_images([scaled], plan.budget)?;
    }
    let (common, mut powers) = (small.times(&unit.symbols.pow(units)), HashMap::new());
    for row in slice.rows() {
        powers
            .entry(row.constants.clone())
            .or_insert_with(|| plan.constants.monomial(row).times(&common));
    }
    let row = |row: Cofactor| Row {
        powers: powers[&row.constants].clone(),
        amplitudes: row.amplitudes[..].into(),
    };
    Ok(slice.rekeyed(
        |signal| Forcing::Noise(signal.noise),
        row,
        |column| column.pi + unit.pi * units,
    ))
}

/// The noise-free terms of an evolution, with the means of the others among them.
fn drift(plan: &Plan<'_>, degree: &Degree, evolution: Slice) -> Result<Slice, Stopped> {
    let (rules, unit) = (plan.rules(degree), &plan.spectrum.rate_unit);
    let means = Image::of(&evolution).labels(|signal| rules.mean(signal));
    let [steady, means] =
        Slice::sum_of_images([means], plan.budget)?.partition(|signal| signal.is_mean);
    // A mean has lost a convolution, whose unit of time would otherwise be restored later.
    let variance =
        Monomial::new([(SPACING, -i32::from(plan.options.subgrid.noise == NoiseKind::White))]);
    let constants = plan.constants.cofactor(&unit.symbols.times(&variance));
    let means = Image::of(&means)
        .labels(|_| vec![(Signal::default(), unit.rational.clone().into())])
        .rows(|row| row.clone().scaled(&constants))
        .columns(|column| vec![(column.becomes(column.shape, unit.pi), Exact::ONE)]);
    Slice::sum_of_images([Image::of(&steady), means], plan.budget)
}
