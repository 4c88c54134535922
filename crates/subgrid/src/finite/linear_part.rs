//! Reads the linear part of a finite system, and splits space into its generalised eigenspaces.

use std::collections::BTreeMap;

use slowfold_series::{Monomial, Rational};
use slowfold_syntax::{Probe, Problem, Term};

use super::eigenvalues::{Obstacle, eigenvalues};
use super::matrix::{Matrix, echelon, kernel, product, shifted, solve, transposed};
use crate::SubgridError;
use crate::error::MAX_COUPLED;

/// A generalised eigenspace.
pub(super) struct Eigenspace {
    /// Minus the eigenvalue.
    pub(super) rate: Rational,
    /// A basis, as rows.
    pub(super) vectors: Matrix,
    /// The rows that give a vector's coordinates in that basis, and vanish on the other spaces.
    pub(super) duals: Matrix,
}

/// The terms that are linear, with no small parameter and no noise.
pub(super) struct LinearPart {
    /// The constants that the rates have as a common factor.
    pub(super) unit: Monomial,
    /// The coefficients of the linear terms that have just those constants.
    pub(super) matrix: Matrix,
    /// By rising rate, from zero.
    pub(super) spaces: Vec<Eigenspace>,
}

/// The variable that a term of the linear part reads.
pub(super) fn linear_in(problem: &Problem, term: &Term) -> Option<usize> {
    let is_small = term.symbols.iter().any(|(name, _)| problem.order.is_small(name));
    match (term.probes.as_slice(), term.noise, is_small) {
        ([Probe::Variable(index)], None, false) => Some(usize::from(*index)),
        _ => None,
    }
}

impl LinearPart {
    pub(super) fn new(problem: &Problem) -> Result<Self, SubgridError> {
        let size = problem.variables.len();
        let mut entries: Vec<(usize, usize, &Term)> = Vec::new();
        for (row, terms) in problem.terms.iter().enumerate() {
            entries.extend(
                terms.iter().filter_map(|term| Some((row, linear_in(problem, term)?, term))),
            );
        }
        // Only the terms on a loop of dependences bear on the eigenvalues.
        let reaches = reachability(size, entries.iter().map(|&(row, column, _)| (row, column)));
        let looped: Vec<_> =
            entries.iter().filter(|&&(row, column, _)| reaches[column][row]).collect();
        let unit = looped.iter().map(|entry| &entry.2.symbols).min().cloned().unwrap_or_default();
        if let Some((row, _, term)) = looped.iter().find(|entry| entry.2.symbols != unit) {
            let (constants, variable) = (term.symbols.to_string(), problem.variables[*row].clone());
            return Err(SubgridError::SymbolicRate { constants, variable });
        }
        let mut matrix = vec![vec![Rational::ZERO; size]; size];
        for (row, column, term) in entries.iter().filter(|entry| entry.2.symbols == unit) {
            matrix[*row][*column] = term.coefficient.clone();
        }
        let repeats = rate_repeats(problem, &matrix, &reaches)?;
        if !repeats.contains_key(&Rational::ZERO) {
            return Err(SubgridError::NoSlowVariable);
        }
        let spaces = repeats.into_iter().map(|(rate, count)| Eigenspace::new(&matrix, rate, count));
        Ok(Self { unit, spaces: spaces.collect(), matrix })
    }
}

/// Whether each variable depends on each other, itself included, through any chain of edges.
fn reachability(size: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<bool>> {
    let mut reaches: Vec<Vec<bool>> =
        (0..size).map(|i| (0..size).map(|j| i == j).collect()).collect();
    edges.for_each(|(from, to)| reaches[from][to] = true);
    for via in 0..size {
        let onward = reaches[via].clone();
        for row in reaches.iter_mut().filter(|row| row[via]) {
            row.iter_mut().zip(&onward).for_each(|(reached, also)| *reached |= also);
        }
    }
    reaches
}

/// Each rate and how often it is repeated, found for one set of interdependent variables at a time.
fn rate_repeats(
    problem: &Problem,
    matrix: &Matrix,
    reaches: &[Vec<bool>],
) -> Result<BTreeMap<Rational, usize>, SubgridError> {
    let mut repeats = BTreeMap::new();
    for (first, reached) in reaches.iter().enumerate() {
        let members: Vec<usize> =
            (0..matrix.len()).filter(|&i| reached[i] && reaches[i][first]).collect();
        if members[0] != first {
            continue;
        }
        if members.len() > MAX_COUPLED {
            return Err(SubgridError::TooManyCoupled(members.len()));
        }
        let block =
            members.iter().map(|&i| members.iter().map(|&j| matrix[i][j].clone()).collect());
        let values = eigenvalues(&block.collect()).map_err(|obstacle| {
            let names: Vec<&str> = members.iter().map(|&i| problem.variables[i].as_str()).collect();
            match (obstacle, names.join(", ")) {
                (Obstacle::Unstable(rate), variables) => SubgridError::Unstable { variables, rate },
                (Obstacle::Complex, variables) => SubgridError::Complex(variables),
                (Obstacle::Irrational, variables) => SubgridError::Irrational(variables),
            }
        })?;
        values.into_iter().for_each(|value| *repeats.entry(-value).or_default() += 1);
    }
    Ok(repeats)
}

impl Eigenspace {
    fn new(matrix: &Matrix, rate: Rational, dimension: usize) -> Self {
        let mut nilpotent_there = shifted(matrix, &-&rate);
        while kernel(&nilpotent_there).len() < dimension {
            nilpotent_there = product(&nilpotent_there, &nilpotent_there);
        }
        let vectors = echelon(kernel(&nilpotent_there)).0;
        let duals = echelon(kernel(&transposed(&nilpotent_there))).0;
        let overlaps = product(&duals, &transposed(&vectors));
        // Where the coordinates can be some of the user's own variables, they are. Otherwise each
        // is scaled so that on the eigenspace it equals one of them.
        if duals.iter().all(|dual| single_variable(dual).is_some()) {
            Self { rate, vectors: solve(&transposed(&overlaps), &vectors), duals }
        } else {
            Self { rate, vectors, duals: solve(&overlaps, &duals) }
        }
    }

    /// The projection on this space of the unit vector of one variable.
    pub(super) fn part_of(&self, variable: usize) -> Vec<Rational> {
        let coordinates = self.duals.iter().map(|dual| dual[variable].clone()).collect();
        product(&vec![coordinates], &self.vectors).remove(0)
    }
}

/// The variable that these weights pick out, if they are a unit vector.
pub(super) fn single_variable(weights: &[Rational]) -> Option<usize> {
    let index = weights.iter().position(Rational::is_one)?;
    (weights.iter().filter(|weight| !weight.is_zero()).count() == 1).then_some(index)
}
