//! Reads the linear part of a finite system.

use slowfold_problem::{Core, Field, Problem, Summand};
use slowfold_series::{Budget, Exact, Matrix, Monomial, Rational};

use super::eigenvalues::{Block, factored_blocks};
use crate::error::SubgridError;
use crate::perturbation::by_field;

/// The terms that are linear, with no small parameter and no noise.
pub(super) struct LinearPart {
    /// The constants that the rates have as a common factor, in an elementary system.
    pub(super) unit: Monomial,
    /// In that unit.
    pub(super) map: Matrix,
    /// In an elementary system, the terms with other constants. They bear on no eigenvalue, and
    /// are left out of `map`, so that they do not enter the meaning of the amplitudes.
    pub(super) links: Matrix,
    pub(super) blocks: Vec<Block>,
    /// Whether the system is a polynomial about the origin, with a small parameter in every other
    /// term, and its rates are rational multiples of `unit` that are not negative. The amplitudes
    /// of such a system are the user's own variables wherever they can be.
    pub(super) is_elementary: bool,
}

/// The variable that a term of the linear part reads.
pub(super) fn linear_in(core: &Core, term: &Summand) -> Option<Field> {
    let is_small = term.symbols.iter().any(|(name, _)| core.order.is_small(name));
    match (term.probes.as_slice(), term.noise, is_small) {
        ([probe], None, false) => Some(probe.field),
        _ => None,
    }
}

fn is_plain_polynomial(problem: &Problem, core: &Core) -> bool {
    by_field(&problem.terms).all(|(_, term)| term.coefficient.as_rational().is_some())
        && core.base.iter().all(Exact::is_zero)
        && core.slow.is_empty()
        && core.galerkin.is_none()
        && core.fast_time.is_none()
        && !core.order.counts_amplitudes()
}

impl LinearPart {
    pub(super) fn new(
        problem: &Problem,
        core: &Core,
        budget: &Budget,
    ) -> Result<Self, SubgridError> {
        let size = core.variables.len();
        let entries =
            by_field(&core.terms).filter_map(|(to, term)| Some((linear_in(core, term)?, to, term)));
        let matrix = |unit: &Monomial, is_wanted: &dyn Fn(&Summand) -> bool| -> Matrix {
            let mut rows = vec![Vec::new(); size];
            for (from, to, term) in entries.clone().filter(|entry| is_wanted(entry.2)) {
                let constants = Exact::from(&term.symbols.times(&unit.pow(-1)));
                rows[from.index()].push((to.index(), &term.coefficient * constants));
            }
            rows.into_iter().map(|row| row.into_iter().collect()).collect()
        };
        let one = Monomial::one();
        let map = matrix(&one, &|_| true);
        let blocks = factored_blocks(&map, budget)?;

        let mut block_of = vec![0; size];
        for (index, block) in blocks.iter().enumerate() {
            block.members.iter().for_each(|&member| block_of[member] = index);
        }
        let mut looped =
            entries.clone().filter(|(from, to, _)| block_of[from.index()] == block_of[to.index()]);
        let unit = looped.next().map_or(&one, |entry| &entry.2.symbols);
        let is_multiple = |rate: &Exact| {
            (rate / Exact::from(unit)).as_rational().is_some_and(|own| *own >= Rational::ZERO)
        };
        let mut factors = blocks.iter().flat_map(|block| &block.factors);
        let is_elementary = is_plain_polynomial(problem, core)
            && looped.all(|entry| entry.2.symbols == *unit)
            && factors
                .all(|(factor, _)| matches!(factor.coefficients(), [rate, _] if is_multiple(rate)));
        if !is_elementary {
            return Ok(Self {
                unit: one,
                map,
                links: matrix(&Monomial::one(), &|_| false),
                blocks,
                is_elementary,
            });
        }
        let map = matrix(unit, &|term| term.symbols == *unit);
        let blocks = if unit.is_one() { blocks } else { factored_blocks(&map, budget)? };
        Ok(Self {
            unit: unit.clone(),
            links: matrix(unit, &|term| term.symbols != *unit),
            map,
            blocks,
            is_elementary,
        })
    }
}
