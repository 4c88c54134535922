//! Whether a model's coefficients stay complete when an inserted parameter is set to one.

use std::collections::BTreeSet;

use slowfold_series::Rational;

use crate::smallness::IsSmall;
use crate::survey::{Role, Survey};

/// Whether the power of the parameter that the drift is about to get follows from the other powers
/// in each term of the model, so that no two powers of it multiply the same thing.
///
/// Those powers, and the degree less one, add up as terms of the system are combined. So it is
/// enough that one linear rule gives the inserted power from the rest in every term of the system.
pub(crate) fn is_complete(survey: &Survey, is_small: IsSmall) -> bool {
    let scope = survey.scope;
    let small: Vec<&str> = survey.mentioned.iter().copied().filter(|name| is_small(name)).collect();
    let mut rows = BTreeSet::new();
    for term in survey.terms() {
        if !scope.is_polynomial(term) || term.coefficient.names().into_iter().any(is_small) {
            return false;
        }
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
    let has_linear_part =
        !survey.reduction.at.is_empty() || rows.iter().any(|row| row.iter().all(|&n| n == 0));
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
