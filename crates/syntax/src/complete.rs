//! Whether a model's coefficients stay complete when an inserted parameter is set to one.

use std::collections::BTreeSet;

use slowfold_problem::{Condition, Ends, Field};
use slowfold_series::{Order, Rational};

use crate::expansion::{Expansion, Part};
use crate::smallness::IsSmall;
use crate::support::{Forcing, Search, Size, Speed};
use crate::survey::{Role, Survey};

/// Whether it is sure that no term that `order` drops adds to one that it keeps, once the `chosen`
/// parameters have been inserted and the drift's has been set to one.
pub(crate) fn is_complete(survey: &Survey, order: &Order, chosen: &[(Role, String)]) -> bool {
    let Some((_, inserted)) = chosen.iter().find(|(role, _)| *role == Role::Drift) else {
        return true;
    };
    let is_small = &|name: &str| order.is_small(name);
    let is_monomial = |term: Part| {
        survey.scope.is_polynomial(term) && !term.coefficient.names().into_iter().any(is_small)
    };
    survey.terms().all(is_monomial)
        && (power_follows(survey, is_small)
            || survey.reduction.at.is_empty()
                && !survey.scope.sort.has_elements()
                && Search { order, inserted, equations: &outline(survey, order, chosen) }
                    .keeps_whole_coefficients())
}

/// Whether an end brings in a value of its own, which stands for an amplitude in the rows near it.
pub(crate) fn has_source(ends: &Ends) -> bool {
    ends.left.iter().chain(&ends.right).any(|condition| match condition {
        Condition::Value(constant) | Condition::Slope { constant, .. } => !constant.is_zero(),
    })
}

/// Each variable's speed as far as that is plain to see, and the sizes of its terms.
fn outline(
    survey: &Survey,
    order: &Order,
    chosen: &[(Role, String)],
) -> Vec<(Speed, Vec<Forcing>)> {
    let forcing = |term: Part| {
        let role = survey.lacks(term, &|name| order.is_small(name));
        let noise = chosen.iter().filter(|own| own.0 == Role::Noise && role == Some(Role::Noise));
        let small = order
            .degree(survey.scope.named(term.powers).chain(noise.map(|own| (own.1.as_str(), 1))));
        let (inserted, is_noisy) =
            (i32::from(role == Some(Role::Drift)), term.powers.noise().is_some());
        let unknowns = term.powers.probes().flat_map(|(probe, n)| (0..n).map(move |_| probe.field));
        Forcing {
            size: Size { small, degree: 0, inserted, is_noisy },
            unknowns: unknowns.collect(),
        }
    };
    let sides = survey.sides.iter().map(|side: &Expansion| side.terms().map(forcing).collect());
    let sides: Vec<Vec<Forcing>> = sides.collect();
    let linear = |side: &Vec<Forcing>| {
        let terms =
            side.iter().filter(|term| term.size.small.total() == 0 && term.size.inserted == 0);
        terms.flat_map(|term| term.unknowns.iter().copied()).collect()
    };
    let linear: Vec<BTreeSet<Field>> = sides.iter().map(linear).collect();
    let speed = |index: usize| {
        let mut driving = linear[index].iter().filter(|field| !linear[field.index()].is_empty());
        match (driving.next(), driving.next()) {
            _ if survey.scope.sort.has_space() => Speed::Either,
            _ if linear[index].is_empty() => Speed::Slow,
            (Some(only), None) if only.index() == index => Speed::Fast,
            _ => Speed::Either,
        }
    };
    (0..sides.len()).map(speed).zip(sides).collect()
}

/// Whether the power of the parameter that the drift is about to get follows from the other powers
/// in each term of the model, so that no two powers of it multiply the same thing.
///
/// Those powers, and the degree less one, add up as terms of the system are combined. So it is
/// enough that one linear rule gives the inserted power from the rest in every term of the system.
fn power_follows(survey: &Survey, is_small: IsSmall) -> bool {
    let scope = survey.scope;
    let small: Vec<&str> = survey.mentioned.iter().copied().filter(|name| is_small(name)).collect();
    let mut rows = BTreeSet::new();
    for term in survey.terms() {
        let (role, monomial) = (survey.lacks(term, is_small), scope.monomial(term.powers));
        // About another point than the origin, a term has parts of lower degree too.
        let lowest = match (&survey.reduction.at[..], role) {
            ([], _) => term.powers.degree(),
            (_, Some(Role::Drift)) => 2,
            _ => i32::from(monomial.filter(is_small).is_one() && role.is_none()),
        };
        for degree in lowest..=term.powers.degree() {
            let inserted = [Role::Noise, Role::Drift].map(|own| i32::from(role == Some(own)));
            let powers = small.iter().map(|name| monomial.exponent(name));
            rows.insert(powers.chain([degree - 1]).chain(inserted).collect::<Vec<_>>());
        }
    }
    // With no linear part nothing is eliminated, and the model is the system itself.
    let has_linear_part = scope.sort.has_elements()
        || !survey.reduction.at.is_empty()
        || rows.iter().any(|row| row.iter().all(|&n| n == 0));
    !has_linear_part || last_column_follows(rows)
}

/// Whether the last column is a combination of the others.
fn last_column_follows(rows: BTreeSet<Vec<i32>>) -> bool {
    let mut pivots: Vec<(usize, Vec<Rational>)> = Vec::new();
    for row in rows {
        let mut row: Vec<Rational> = row.into_iter().map(Rational::from).collect();
        for (column, pivot) in &pivots {
            let multiple = &row[*column] / &pivot[*column];
            row.iter_mut().zip(pivot).for_each(|(own, entry)| *own -= &multiple * entry);
        }
        match row.iter().position(|entry| !entry.is_zero()) {
            Some(column) if column + 1 == row.len() => return false,
            Some(column) => pivots.push((column, row)),
            None => {}
        }
    }
    true
}
