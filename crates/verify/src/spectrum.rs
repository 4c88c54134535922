//! Checks that a finite system's manifold is the slow one, and the whole of it.
//!
//! Any invariant manifold satisfies the equations. The slow one is that which lies, to leading
//! order, in the generalised kernel of the linear part `A`, and has the kernel's dimension.

use slowfold_syntax::Probe;

use crate::algebra::Expansion;
use crate::arithmetic::Value;
use crate::balance::Ledger;
use crate::error::VerifyError;
use crate::matrix::{self, Row};
use crate::sample::Point;
use crate::verifier::Verifier;

pub(crate) fn check(verifier: &Verifier<Point>, ledger: &mut Ledger) -> Result<(), VerifyError> {
    let Verifier { problem, algebra, .. } = verifier;
    let size = problem.variables.len();
    let mut linear = vec![Row::new(); size];
    for (row, terms) in linear.iter_mut().zip(&problem.terms) {
        for term in
            terms.iter().filter(|term| problem.order.degree(term.symbols.iter()).total() == 0)
        {
            if let ([Probe::Variable(column)], None) = (&term.probes[..], term.noise) {
                let entry = algebra.constants(&term.coefficient, &term.symbols);
                row.entry(usize::from(*column)).or_default().add(&entry);
            }
        }
    }

    // The evolution is slow if it is nilpotent to leading order. The equations hold there, so that
    // is so if `A^k` sends the manifold to zero, where `k` counts the amplitudes.
    let amplitudes = verifier.model.evolution.len();
    let mut image = Vec::new();
    for index in 0..size {
        let value = verifier.read(&verifier.grid(index), 0)?;
        image.push(value.filter(|degree, _| degree.total() == 0));
    }
    let mut power = linear.clone();
    for _ in 0..amplitudes {
        power = matrix::product(&power, &linear, algebra.meter)?;
        let row_of = |row: &Row| {
            row.iter().try_fold(Expansion::default(), |mut sum, (&column, entry)| {
                sum.add(
                    &algebra.times(&image[column], &algebra.placed(Default::default(), entry))?,
                );
                Ok(sum)
            })
        };
        image = linear.iter().map(row_of).collect::<Result<_, VerifyError>>()?;
    }
    let is_slow = image.iter().flat_map(Expansion::iter).all(|(_, _, value)| value.vanishes());
    let slow_modes = size - matrix::rank(power, algebra.meter)?;
    if !is_slow {
        ledger.fail(NAME, "it holds a fast mode");
    } else if slow_modes != amplitudes {
        ledger.fail(NAME, "it leaves out a slow mode");
    }
    Ok(())
}

const NAME: &str = "the manifold is the slow one, to leading order";
