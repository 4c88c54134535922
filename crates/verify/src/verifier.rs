//! What the checks of every kind of system share: the model's sums and the equation's terms, as
//! series.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use slowfold_model::{Manifold, Model};
use slowfold_syntax::{Probe, Problem};

use crate::algebra::{Algebra, Expansion, Outcome};
use crate::arithmetic::Arithmetic;
use crate::error::{OTHER_KIND, VerifyError, malformed, require};
use crate::jet::Direction;
use crate::reader::{Reader, Shaped, Stance, slow_variables};
use crate::shape::Shape;
use crate::unknown::Coordinate;

/// A series and its total time derivative.
pub(crate) struct Moving<V> {
    pub(crate) value: Expansion<V>,
    pub(crate) rate: Expansion<V>,
}

/// A model that can be checked against a problem.
pub(crate) struct Verifier<'a, A: Arithmetic> {
    pub(crate) problem: &'a Problem,
    pub(crate) model: &'a Model,
    pub(crate) manifold: &'a Manifold,
    pub(crate) algebra: &'a Algebra<'a, A>,
    pub(crate) reader: Reader<'a, A>,
    /// The time derivative of each amplitude that has been met.
    velocities: RefCell<BTreeMap<Coordinate, Expansion<A::Value>>>,
}

impl<'a, A: Arithmetic> Verifier<'a, A> {
    pub(crate) fn new(
        problem: &'a Problem,
        model: &'a Model,
        algebra: &'a Algebra<'a, A>,
    ) -> Result<Self, VerifyError> {
        let manifold = model.manifold.as_ref().ok_or(VerifyError::NoField)?;
        let complete = manifold.grid.len() == problem.variables.len();
        require(complete, malformed("no manifold for each variable"))?;
        let slow = slow_variables(&model.setting);
        let named =
            model.evolution.iter().zip(slow).all(|(equation, slow)| equation.variable == slow.name);
        let complete = named && model.evolution.len() == slow.len().max(1);
        require(complete, malformed("no evolution for each amplitude"))?;
        let reader = Reader { algebra, setting: &model.setting };
        Ok(Self { problem, model, manifold, algebra, reader, velocities: RefCell::default() })
    }

    /// The manifold's sum for one of the problem's variables, at the grid point if there is one.
    pub(crate) fn grid(&self, variable: usize) -> Shaped<'a> {
        vec![(Shape::default(), &self.manifold.grid[variable].terms)]
    }

    /// What element `j + shift` has where element `j` has these sums.
    pub(crate) fn read(&self, sums: &Shaped, shift: i32) -> Outcome<A> {
        Ok(self.reader.read(sums, Stance { shift, is_moving: false })?.value)
    }

    /// Reads sums and differentiates them, by the chain rule.
    pub(crate) fn read_moving(&self, sums: &Shaped) -> Result<Moving<A::Value>, VerifyError> {
        let reading = self.reader.read(sums, Stance { shift: 0, is_moving: true })?;
        let mut rate = Expansion::default();
        for (direction, slope) in &reading.slopes {
            match *direction {
                Direction::Time => rate.add(slope),
                Direction::Amplitude(which) => {
                    rate.add(&self.algebra.times(slope, &self.velocity(which)?)?)
                }
            }
        }
        Ok(Moving { value: reading.value, rate })
    }

    fn velocity(&self, which: Coordinate) -> Outcome<A> {
        Ok(match self.velocities.borrow_mut().entry(which) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(slot) => {
                let sum = vec![(Shape::default(), &self.model.evolution[which.index].terms[..])];
                slot.insert(self.read(&sum, which.at)?).clone()
            }
        })
    }

    /// One term of an equation on the manifold, given the value of each probe and each noise.
    pub(crate) fn substitute<'b>(
        &self,
        term: &slowfold_syntax::Term,
        probe: impl Fn(Probe) -> Option<&'b Expansion<A::Value>>,
        noise: impl Fn(usize) -> Outcome<A>,
    ) -> Outcome<A>
    where
        A::Value: 'b,
    {
        // The small parameters come first, so that every product is truncated as far as it can be.
        let mut product = self.algebra.monomial(&term.coefficient, &term.symbols);
        for &factor in &term.probes {
            product = self.algebra.times(&product, probe(factor).ok_or(OTHER_KIND)?)?;
        }
        match term.noise {
            Some(name) => self.algebra.times(&product, &noise(name)?),
            None => Ok(product),
        }
    }
}
