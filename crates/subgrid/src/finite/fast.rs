//! The fast modes of a finite system, in groups that one filter each inverts.

use slowfold_noise::Filter;
use slowfold_series::{Budget, Exact, Matrix, Stopped, Univariate, Vector};

use super::blocks::{narrowed, restricted, widened};
use super::eigenvalues::{Block, Judge, Verdict, factored_blocks, gathered};
use super::linear_part::LinearPart;
use super::slow::Slow;
use super::space::{Space, diagonal};
use crate::error::SubgridError;

/// Some fast coordinates, on which `(λ − L)⁻¹ = Σ λᵏ numerators[k] / p(λ)`.
pub(super) struct Group {
    pub(super) members: Vec<usize>,
    /// `p`.
    pub(super) filter: Filter,
    pub(super) is_undamped: bool,
    numerators: Vec<Matrix>,
}

pub(super) struct Fast {
    /// From the variables to the coordinates of their fast part.
    pub(super) coordinates: Matrix,
    /// From the coordinates back to the variables.
    pub(super) vectors: Matrix,
    pub(super) groups: Vec<Group>,
    /// Each coordinate's group.
    pub(super) group_of: Vec<usize>,
    /// What the linear part does to the coordinates beyond `L`.
    pub(super) nilpotent: Matrix,
    /// The factors of the characteristic polynomial.
    pub(super) rates: Vec<Filter>,
}

impl Group {
    /// For a `p` with `p(action) = 0`.
    fn new(
        members: Vec<usize>,
        action: &Matrix,
        polynomial: Univariate,
        verdicts: &[Verdict],
    ) -> Self {
        let mut numerators = vec![Matrix::identity(members.len())];
        for coefficient in polynomial.coefficients()[1..polynomial.degree()].iter().rev() {
            numerators.push(numerators[numerators.len() - 1].times(action).shifted(coefficient));
        }
        numerators.reverse();
        let filter = Filter { polynomial, grows: verdicts.contains(&Verdict::Grows) };
        Self { members, filter, is_undamped: verdicts.contains(&Verdict::Undamped), numerators }
    }

    /// `Σ weights[k] numerators[k]` of this group's part of some coordinates.
    pub(super) fn apply(&self, weights: &[Exact], coordinates: &Vector) -> Vector {
        let own = narrowed(coordinates, &self.members);
        let parts: Vec<Vector> =
            self.numerators.iter().map(|numerator| own.times(numerator)).collect();
        widened(&Vector::combination(weights.iter().zip(&parts)), &self.members)
    }
}

/// The fast subspace, with all variables but one for each amplitude as its coordinates. Those left
/// out lie as far downstream as can be, so that the blocks of the linear part stay apart.
fn complement(
    linear: &LinearPart,
    slow: &Slow,
    budget: &Budget,
) -> Result<(Vec<usize>, Matrix), Stopped> {
    let order: Vec<usize> =
        linear.blocks.iter().rev().flat_map(|block| block.members.clone()).collect();
    let size = order.len();
    let permutation: Matrix = order.iter().map(|&variable| Vector::unit(variable)).collect();
    let kernel = slow.real_duals().times(&permutation.transposed(size)).kernel(size, budget)?;
    // A kernel's vector ends at its own free variable.
    let with_variable =
        |row: &Vector| (row.iter().last().map(|entry| order[entry.0]), widened(row, &order));
    let mut rows: Vec<_> = kernel.rows.iter().map(with_variable).collect();
    rows.sort_by_key(|row| row.0);
    Ok((rows.iter().filter_map(|row| row.0).collect(), rows.into_iter().map(|row| row.1).collect()))
}

impl Fast {
    /// Where noise meets rates that are numbers, each factor of the characteristic polynomial is a
    /// group. Else each block is, since to part symbolic rates would divide by their differences.
    pub(super) fn new(
        linear: &LinearPart,
        slow: &Slow,
        is_noisy: bool,
        judge: &mut Judge<'_>,
        budget: &Budget,
    ) -> Result<Self, SubgridError> {
        let size = linear.map.rows.len();
        let (kept, vectors) = complement(linear, slow, budget)?;
        let in_coordinates =
            |map: Matrix| -> Matrix { map.rows.iter().map(|row| narrowed(row, &kept)).collect() };
        let slow_part = slow.space.coordinates(size).times(&slow.space.vectors);
        let coordinates = in_coordinates(Matrix::identity(size).plus(&Exact::from(-1), &slow_part));
        let action = in_coordinates(vectors.times(&linear.map)).checked(budget)?;
        let blocks = factored_blocks(&action, budget)?;
        let filter = |own: &Univariate| Filter {
            polynomial: own.clone(),
            grows: judge.verdict(own) == Verdict::Grows,
        };
        let rates = gathered(&blocks).into_keys().map(filter).collect();
        let (groups, group_of) = (Vec::new(), vec![0; kept.len()]);
        let mut fast = Self { coordinates, vectors, groups, group_of, nilpotent: action, rates };
        match is_noisy && fast.nilpotent.entries().all(|entry| entry.2.as_rational().is_some()) {
            true => fast.group_by_factor(&blocks, judge, budget)?,
            false => fast.group_by_block(blocks, judge),
        }
        Ok(fast)
    }

    /// Makes a group, and moves its action from the nilpotent part to `L`.
    fn add_group(
        &mut self,
        members: Vec<usize>,
        action: &Matrix,
        polynomial: Univariate,
        verdicts: &[Verdict],
    ) {
        for (&member, row) in members.iter().zip(&action.rows) {
            let rest = self.nilpotent.rows[member].plus(&Exact::from(-1), &widened(row, &members));
            (self.nilpotent.rows[member], self.group_of[member]) = (rest, self.groups.len());
        }
        self.groups.push(Group::new(members, action, polynomial, verdicts));
    }

    fn group_by_block(&mut self, blocks: Vec<Block>, judge: &mut Judge<'_>) {
        for Block { members, characteristic, factors } in blocks {
            let verdicts: Vec<Verdict> =
                factors.iter().map(|(factor, _)| judge.verdict(factor)).collect();
            let action = restricted(&self.nilpotent, &members);
            self.add_group(members, &action, characteristic, &verdicts);
        }
    }

    fn group_by_factor(
        &mut self,
        blocks: &[Block],
        judge: &mut Judge<'_>,
        budget: &Budget,
    ) -> Result<(), SubgridError> {
        let (size, map) = (self.group_of.len(), self.nilpotent.clone());
        let (transposed, mut all) = (map.transposed(size), Space::default());
        for (factor, (dimension, members)) in gathered(blocks) {
            let space = Space::new([&map, &transposed], (factor, dimension), &members, budget)?;
            let (mut action, mut polynomial) = (space.action(&map), factor.clone());
            let members: Vec<usize> = (all.dimension()..).take(dimension).collect();
            for (&member, row) in members.iter().zip(&action.rows) {
                self.nilpotent.rows[member] = widened(row, &members);
            }
            if let [rate, _] = factor.coefficients() {
                // A Jordan block's chains of `H_β` come from feeding its nilpotent part back.
                action = diagonal(vec![-rate; dimension]);
            }
            while action.substituted_in(&polynomial, budget)?.entries().next().is_some() {
                polynomial = polynomial.times(factor);
            }
            self.add_group(members, &action, polynomial, &[judge.verdict(factor)]);
            all.append(space);
        }
        self.coordinates = self.coordinates.times(&all.coordinates(size));
        self.vectors = all.vectors.times(&self.vectors);
        Ok(())
    }
}
