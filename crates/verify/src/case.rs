//! A model and its problem, and one run of the checks of their kind.

use std::collections::BTreeSet;

use rayon::prelude::*;
use slowfold_model::{Calculus, Layout, Model, ModelKind, Role, Terms};
use slowfold_problem::{Condition, Kind, Problem, SPACING, Side};
use slowfold_series::{Budget, Exact};

use crate::arithmetic::Arithmetic;
use crate::balance::Ledger;
use crate::continuum::{self, Resolved};
use crate::dynamics::Dynamics;
use crate::element::Elements;
use crate::error::{Halt, OTHER_KIND, VerifyError, differ, malformed, require};
use crate::finite;
use crate::grading::{Grading, Tally};
use crate::lattice::FinePoints;
use crate::reader::Reader;
use crate::sample::fingerprint;

/// A model, and a problem that it may have come from.
pub(crate) struct Case<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) model: &'a Model,
    pub(crate) grading: Grading<'a>,
}

/// The names that a problem still holds.
fn names(problem: &Problem) -> BTreeSet<String> {
    let mut values: Vec<Exact> =
        problem.terms.iter().flatten().map(|term| problem.function(term)).collect();
    let mut ends = &None;
    match &problem.kind {
        Kind::Continuum { leading, ends: own } => {
            values.extend(leading.iter().map(|own| own.scale().to_exact()));
            ends = own;
        }
        Kind::Lattice { diffusions, .. } => {
            values.extend(diffusions.iter().map(|own| own.to_exact()))
        }
        Kind::Finite(_) => {}
        Kind::Interval(interval, _) => values.extend([interval.from.clone(), interval.to.clone()]),
    }
    values.extend(problem.kind.reduction().iter().flat_map(|own| &own.at).map(|own| own.1.clone()));
    for condition in ends.iter().flat_map(|ends| ends.left.iter().chain(&ends.right)) {
        match condition {
            Condition::Value(value) => values.push(value.clone()),
            Condition::Slope { constant, factor } => {
                values.extend([constant.clone(), factor.clone()])
            }
        }
    }
    let spacing = problem.kind.has_elements().then_some(SPACING);
    let named = values.iter().flat_map(Exact::names).chain(spacing).map(str::to_owned);
    named.chain(problem.order.names().iter().cloned()).collect()
}

impl<'a> Case<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        model: &'a Model,
        budget: &Budget,
    ) -> Result<Self, VerifyError> {
        let setting = &model.setting;
        let strong = setting.kind == ModelKind::Strong;
        require(strong && setting.calculus == Calculus::Stratonovich, VerifyError::NotStrong)?;
        let open = names(problem);
        let is_whole =
            setting.only.is_none() && setting.values.iter().all(|own| !open.contains(&own.0));
        require(is_whole, VerifyError::Specialised)?;
        require(setting.order == problem.order, differ("their order"))?;
        let galerkin = setting.layout.finite().and_then(|own| own.galerkin.as_ref());
        let (variables, noises) = galerkin
            .map_or((&setting.variables, &setting.noises), |own| (&own.fields, &own.sources));
        require(*variables == problem.variables, differ("their variables"))?;
        require(*noises == problem.noises, differ("their noises"))?;
        Ok(Self { problem, model, grading: Grading::new(problem, model, budget)? })
    }

    /// A hash of the model. Whoever alters a term so that it passes at one point moves the point.
    pub(crate) fn seed(&self, budget: &Budget) -> Result<u64, VerifyError> {
        let of_sum = |(_, terms): (Role, &Terms)| {
            let of_term = |index| {
                budget.check()?;
                let term = terms.view(index);
                Ok(fingerprint((
                    term.powers,
                    term.root,
                    term.amplitudes,
                    term.forcing,
                    term.coefficient().as_exact(),
                )))
            };
            (0..terms.len())
                .into_par_iter()
                .map(of_term)
                .try_reduce(|| 0, |a, b| Ok(a.wrapping_add(b)))
        };
        let sums: Result<Vec<u64>, VerifyError> = self.model.sums().map(of_sum).collect();
        Ok(fingerprint((&self.problem.equations, sums?)))
    }

    /// What a report has to say of the orders that could not be checked.
    pub(crate) fn caveat(&self, budget: &Budget) -> Result<Option<String>, VerifyError> {
        if !self.grading.is_partial() {
            return Ok(None);
        }
        let (mut unchecked, mut all) = (0, 0);
        for (role, terms) in self.model.sums() {
            for term in terms.views() {
                budget.check()?;
                let degree = self.grading.degree(term.powers, term.root, Tally::of(&term), role)?;
                unchecked += usize::from(!self.grading.determines(&degree, 0));
                all += 1;
            }
        }
        Ok(Some(format!(
            "A saved model lacks the terms past its order that its highest orders depend on. Those \
             orders, with {unchecked} of its {all} terms, are checked only as it is derived."
        )))
    }

    pub(crate) fn ledger(&self) -> Ledger<'_> {
        Ledger { model: self.model, grading: &self.grading, checks: Vec::new(), doubt: 0.0 }
    }

    /// Every check but that of the spectrum.
    pub(crate) fn check<A: Arithmetic>(
        &self,
        reader: &Reader<A>,
        ledger: &mut Ledger,
    ) -> Result<(), Halt> {
        let Self { problem, model, .. } = *self;
        let row = |end| Elements::new(problem, reader, end);
        match (&problem.kind, &model.setting.layout) {
            (
                Kind::Continuum { leading, ends },
                Layout::Continuum {
                    modes,
                    forced_modes,
                    projection,
                    leading: its_leading,
                    ends: its_ends,
                },
            ) if leading == its_leading => {
                require(ends == its_ends, differ("their ends"))?;
                require(
                    ends.is_some() == model.edges.is_some(),
                    malformed("no rows for each end"),
                )?;
                let (modes, projection, forced_modes) = (*modes, *projection, forced_modes.clone());
                let subgrid =
                    Resolved { leading, ends: ends.as_ref(), modes, forced_modes, projection };
                let sides = ends.iter().flat_map(|_| [Side::Left, Side::Right].map(Some));
                [None]
                    .into_iter()
                    .chain(sides)
                    .try_for_each(|end| continuum::check(&row(end), &subgrid, ledger))
            }
            (
                Kind::Lattice { diffusions, refinement },
                Layout::Lattice { diffusions: its_diffusions, refinement: its_refinement },
            ) if (diffusions, refinement) == (its_diffusions, its_refinement) => {
                FinePoints { row: &row(None), diffusions, refinement: *refinement }.check(ledger)
            }
            (_, Layout::Finite(_)) => finite::check(&Dynamics::new(problem, reader)?, ledger),
            _ => Err(OTHER_KIND.into()),
        }
    }
}
