//! Whether a term is small, and what is left of it when the small parameters are zero.

use slowfold_series::Exact;

use crate::expansion::Part;
use crate::scope::Scope;

/// Says which names are small parameters.
pub(crate) type IsSmall<'a> = &'a dyn Fn(&str) -> bool;

pub(crate) fn at_zero(value: &Exact, is_small: IsSmall) -> Exact {
    value.substitute(&|name| is_small(name).then_some(Exact::ZERO))
}

/// Whether a term vanishes with some small parameter, or with all of them.
pub(crate) fn vanishes(term: Part, scope: &Scope, is_small: IsSmall) -> bool {
    if scope.named(term.powers).any(|(name, exponent)| exponent > 0 && is_small(name)) {
        return true;
    }
    let mut inside = term.coefficient.names();
    inside.retain(|name| is_small(name) && scope.named(term.powers).all(|own| own.0 != *name));
    let with = |is_zero: IsSmall| at_zero(term.coefficient, is_zero).is_zero();
    inside.iter().any(|name| with(&|own| own == *name))
        || (inside.len() > 1 && with(&|own| inside.contains(own)))
}

/// Whether a term grows without bound as one name goes to zero.
pub(crate) fn is_divided_by(term: Part, name: &str, scope: &Scope) -> bool {
    scope.named(term.powers).any(|(own, exponent)| own == name && exponent < 0)
        || !at_zero(term.coefficient, &|own| own == name).is_defined()
}
