//! Invariant subspaces of a linear map.

use slowfold_series::{Budget, Exact, Matrix, Univariate};

use super::blocks::{downstream, restricted, widened};
use crate::error::SubgridError;

/// A subspace, and the projection on it.
#[derive(Clone, Default)]
pub(super) struct Space {
    /// A basis, as rows.
    pub(super) vectors: Matrix,
    /// The rows that give a vector's coordinates in that basis.
    pub(super) duals: Matrix,
}

/// The vectors that some power of `p(map)` sends to zero, in reduced echelon form. They have this
/// dimension, and lie among the coordinates that `members` feed.
pub(super) fn null_vectors(
    map: &Matrix,
    (polynomial, dimension): (&Univariate, usize),
    members: &[usize],
    budget: &Budget,
) -> Result<Matrix, SubgridError> {
    let support = downstream(map, members);
    let mut power = restricted(map, &support).substituted_in(polynomial, budget)?;
    for _ in 0..=dimension.next_power_of_two().ilog2() {
        let kernel = power.transposed(support.len()).kernel(support.len(), budget)?;
        if kernel.rows.len() == dimension {
            return Ok(kernel
                .echelon(budget)?
                .rows
                .iter()
                .map(|row| widened(row, &support))
                .collect());
        }
        power = power.times(&power).checked(budget)?;
    }
    Err(SubgridError::Undecided)
}

/// The combinations of `rows` whose products with `others` make the identity.
pub(super) fn dual_to(
    rows: &Matrix,
    others: &Matrix,
    budget: &Budget,
) -> Result<Matrix, SubgridError> {
    let width = rows.entries().chain(others.entries()).map(|entry| entry.1 + 1).max().unwrap_or(0);
    let inverse = rows.times(&others.transposed(width)).inverse(budget)?;
    Ok(inverse.ok_or(SubgridError::Undecided)?.times(rows).checked(budget)?)
}

impl Space {
    /// The space of a factor of the characteristic polynomial, which stands in the blocks of
    /// `members`. On it, the coordinates equal the first variables that move.
    pub(super) fn new(
        [map, transposed]: [&Matrix; 2],
        factor: (&Univariate, usize),
        members: &[usize],
        budget: &Budget,
    ) -> Result<Self, SubgridError> {
        let vectors = null_vectors(map, factor, members, budget)?;
        let duals = dual_to(&null_vectors(transposed, factor, members, budget)?, &vectors, budget)?;
        Ok(Self { vectors, duals })
    }

    pub(super) fn dimension(&self) -> usize {
        self.vectors.rows.len()
    }

    /// The map from a space of this size to the coordinates.
    pub(super) fn coordinates(&self, size: usize) -> Matrix {
        self.duals.transposed(size)
    }

    /// What a map does to the coordinates.
    pub(super) fn action(&self, map: &Matrix) -> Matrix {
        self.vectors.times(map).times(&self.coordinates(map.rows.len()))
    }

    pub(super) fn append(&mut self, other: Self) {
        self.vectors.rows.extend(other.vectors.rows);
        self.duals.rows.extend(other.duals.rows);
    }
}

/// The diagonal matrix with these entries.
pub(super) fn diagonal(entries: impl IntoIterator<Item = Exact>) -> Matrix {
    entries.into_iter().enumerate().map(|entry| [entry].into_iter().collect()).collect()
}
