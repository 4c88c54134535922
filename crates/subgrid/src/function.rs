//! Sums of shapes.

use std::collections::BTreeMap;

use slowfold_model::Shape;
use slowfold_problem::Field;
use slowfold_series::Exact;

/// A sum of shapes.
pub type Function = Vec<(Shape, Exact)>;

/// The normal form of a sum of shapes: sorted, with no shape twice and no zero weight.
pub(crate) fn collect(terms: impl IntoIterator<Item = (Shape, Exact)>) -> Function {
    let mut sums = BTreeMap::<Shape, Exact>::new();
    terms.into_iter().for_each(|(shape, weight)| *sums.entry(shape).or_default() += &weight);
    sums.into_iter().filter(|(_, weight)| !weight.is_zero()).collect()
}

/// A linear map of a function, given by what it makes of each shape.
pub(crate) fn apply(function: &Function, map: impl Fn(Shape) -> Function) -> Function {
    collect(function.iter().flat_map(|(shape, weight)| placed(map(*shape), shape.field, weight)))
}

/// A multiple of a function, in one field.
pub(crate) fn placed(function: Function, field: Field, factor: &Exact) -> Function {
    function.into_iter().map(|(shape, weight)| (shape.of(field), weight * factor)).collect()
}
