//! The critical modes of a finite system.

use slowfold_model::Pair;
use slowfold_problem::{Core, Keep};
use slowfold_series::{Budget, Exact, Matrix, Univariate, Vector};

use super::eigenvalues::{Judge, gathered, in_words, none_critical};
use super::linear_part::LinearPart;
use super::space::{Space, dual_to, null_vectors};
use crate::error::SubgridError;

/// The modes at zero, and then those of `z` and of its conjugate for each pair.
#[derive(Default)]
pub(super) struct Slow {
    pub(super) space: Space,
    /// Each mode's eigenvalue, over `i`.
    pub(super) frequencies: Vec<Exact>,
    pub(super) pairs: Vec<Pair>,
}

/// The variable that these weights pick out, if they are a unit vector.
pub(super) fn single_variable(weights: &Vector) -> Option<usize> {
    weights.iter().next().map(|first| first.0).filter(|&index| *weights == Vector::unit(index))
}

impl Slow {
    pub(super) fn new(
        core: &Core,
        linear: &LinearPart,
        keep: Keep,
        judge: &mut Judge<'_>,
        budget: &Budget,
    ) -> Result<Self, SubgridError> {
        let (mut factors, zero) = (gathered(&linear.blocks), Univariate::power(1));
        let transposed = linear.map.transposed(core.variables.len());
        let (maps, mut slow) = ([&linear.map, &transposed], Self::default());
        let (zeros, members) = factors.remove(&zero).unwrap_or_default();
        let duals = null_vectors(&transposed, (&zero, zeros), &members, budget)?;
        slow.frequencies = vec![Exact::ZERO; zeros];
        if !core.slow.is_empty() {
            if zeros != core.slow.len() {
                return Err(SubgridError::NotAllSlow { zeros, named: core.slow.len() });
            }
            let tangent = |name: &String| {
                core.base.iter().map(|own| own.derivative(name)).enumerate().collect()
            };
            let vectors: Matrix =
                core.slow.iter().map(|own| tangent(&core.variables[own.index()])).collect();
            slow.space = Space { duals: dual_to(&duals, &vectors, budget)?, vectors };
            return Ok(slow);
        }
        let vectors = null_vectors(&linear.map, (&zero, zeros), &members, budget)?;
        slow.space = match linear.is_elementary
            && duals.rows.iter().all(|dual| single_variable(dual).is_some())
        {
            true => Space { vectors: dual_to(&vectors, &duals, budget)?, duals },
            false => Space { duals: dual_to(&duals, &vectors, budget)?, vectors },
        };

        let mut oscillations = Vec::new();
        for (factor, (dimension, members)) in factors.into_iter().filter(|_| keep == Keep::Centre) {
            let frequencies = judge
                .frequencies(factor)
                .ok_or_else(|| SubgridError::Frequencies(in_words(factor)))?;
            for frequency in frequencies {
                let root = Univariate::linear(-Exact::imaginary() * &frequency);
                let space =
                    Space::new(maps, (&root, dimension / factor.degree()), &members, budget)?;
                let modes = space.vectors.rows.into_iter().zip(space.duals.rows);
                oscillations.extend(modes.map(|(vector, dual)| (frequency.clone(), vector, dual)));
            }
        }
        // Symbols count as one, so frequencies that cannot be compared go by their first variables.
        oscillations.sort_by(|a, b| {
            let [own, other] = [a, b].map(|(frequency, ..)| frequency.eval(&|_| 1.0));
            let [first, second] =
                [a, b].map(|(_, vector, _)| vector.iter().next().map(|entry| entry.0));
            own.total_cmp(&other).then(first.cmp(&second))
        });
        oscillations
            .into_iter()
            .for_each(|(frequency, vector, dual)| slow.add_pair(frequency, &vector, &dual));
        if slow.frequencies.is_empty() { Err(none_critical(&linear.blocks)) } else { Ok(slow) }
    }

    /// With `u = (z v + z̄ v̄)/2`, the variable whose entry of `v` is one is `Re z`.
    fn add_pair(&mut self, frequency: Exact, vector: &Vector, dual: &Vector) {
        let with_conjugate = |row: &Vector, factor: Exact| {
            let row = row.map(|own| own * &factor);
            Matrix { rows: vec![row.clone(), row.map(Exact::conjugate)] }
        };
        self.pairs.push(Pair { first: self.frequencies.len(), frequency: frequency.clone() });
        self.frequencies.extend([frequency.clone(), -frequency]);
        let (vectors, duals) =
            (with_conjugate(vector, Exact::ratio(1, 2)), with_conjugate(dual, 2.into()));
        self.space.append(Space { vectors, duals });
    }

    /// The weights of the real amplitudes.
    pub(super) fn real_duals(&self) -> Matrix {
        let mut duals = self.space.duals.clone();
        for Pair { first, .. } in &self.pairs {
            duals.rows[first + 1] = duals.rows[*first].map(Exact::imaginary_part);
            duals.rows[*first] = duals.rows[*first].map(Exact::real_part);
        }
        duals
    }
}
