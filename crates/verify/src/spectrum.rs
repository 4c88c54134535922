//! Checks that a manifold with no elements is the slow one, and the whole of it.
//!
//! Any invariant manifold satisfies the equations. Let `A` be the linear part, and `B` be `A` times
//! `A² + ω²` for each frequency that the model keeps. The slow manifold is that which lies, to
//! leading order, in the generalised kernel of `B`, and has the kernel's dimension.

use std::collections::BTreeSet;

use slowfold_model::Role;
use slowfold_series::Exact;

use crate::algebra::{Expansion, Outcome, Slot};
use crate::arithmetic::{Arithmetic, Value};
use crate::balance::Ledger;
use crate::dynamics::{Dynamics, State};
use crate::error::Halt;
use crate::matrix::{self, SparseRow};
use crate::reader::flat;
use crate::sample::{Point, Sample};

const NAME: &str = "the manifold is the slow one, to leading order";

/// `A`, with the small parameters at zero.
fn linear_part(system: &Dynamics<Point>) -> Result<Vec<SparseRow>, Halt> {
    let centre = system.centres.iter().map(|own| system.algebra.constant(own));
    let centre = centre.collect::<Result<State<_>, _>>()?;
    let mut rows = vec![SparseRow::new(); centre.len()];
    for column in 0..centre.len() {
        let mut direction = vec![Expansion::default(); centre.len()];
        direction[column] = system.algebra.constant(&Exact::ONE)?;
        for (row, entry) in rows.iter_mut().zip(system.response(&centre, &direction)?) {
            let leading =
                entry.iter().filter(|(degree, _, value)| degree.total() == 0 && !value.vanishes());
            row.extend(leading.map(|(_, _, value)| (column, *value)));
        }
    }
    Ok(rows)
}

pub(crate) fn check(system: &Dynamics<Point>, ledger: &mut Ledger) -> Result<(), Halt> {
    let Dynamics { model, finite, algebra, reader, .. } = *system;
    let (meter, linear) = (algebra.scalars.meter, linear_part(system)?);
    let mut selector = linear.clone();
    for frequency in BTreeSet::from_iter(finite.pairs.iter().map(|pair| &pair.frequency)) {
        let (mut factor, square) =
            (matrix::product(&linear, &linear, meter)?, algebra.scalars.value(&frequency.pow(2))?);
        for (index, row) in factor.iter_mut().enumerate() {
            matrix::add_multiple(row, &square, &[(index, algebra.arithmetic.whole(1))].into());
        }
        selector = matrix::product(&selector, &factor, meter)?;
    }

    // What a power of `B` has to send to zero. Along a manifold of equilibria it is zero already.
    let leading =
        |series: Expansion<Sample>| series.filter(|degree, _| algebra.grading.is_leading(degree));
    let mut image = State::new();
    for (variable, centre) in system.manifold.grid.iter().zip(&system.centres) {
        let mut departure = leading(reader.value(&flat(&variable.terms), 0, Role::Manifold)?);
        departure.add(&algebra.constant(centre)?.negated());
        image.push(departure);
    }
    let vanishes = |state: &State<Sample>| {
        state.iter().flat_map(Expansion::iter).all(|(_, _, value)| value.vanishes())
    };
    let mut is_slow = true;
    if finite.is_global {
        let rates = model
            .evolution
            .iter()
            .map(|own| reader.value(&flat(&own.terms), 0, Role::Rate).map(leading));
        is_slow = vanishes(&image) && vanishes(&rates.collect::<Result<_, _>>()?);
    }

    let (mut power, mut rank) = (selector.clone(), linear.len());
    loop {
        let lower = matrix::rank(power.clone(), meter)?;
        if lower == std::mem::replace(&mut rank, lower) {
            break;
        }
        let row_of = |row: &SparseRow| {
            let part = |(&column, entry): (&usize, &Sample)| {
                algebra.times(&image[column], &algebra.placed(Slot::default(), entry))
            };
            row.iter().map(part).collect::<Outcome<Point>>()
        };
        image = selector.iter().map(row_of).collect::<Result<_, _>>()?;
        power = matrix::product(&power, &selector, meter)?;
    }
    if !is_slow || !vanishes(&image) {
        ledger.fail(NAME, "it holds a fast mode");
    } else if linear.len() - rank != model.evolution.len() {
        ledger.fail(NAME, "it leaves out a slow mode");
    }
    Ok(())
}
