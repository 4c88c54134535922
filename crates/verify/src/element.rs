//! What a continuum and a lattice have in common: elements, coupled at their ends.

use std::cell::RefCell;
use std::collections::BTreeMap;

use slowfold_model::{Equation, Manifold, Profile, Role};
use slowfold_problem::{COUPLING, Problem, Side};

use crate::algebra::{Expansion, Outcome};
use crate::arithmetic::Arithmetic;
use crate::balance::{Balance, Ledger};
use crate::error::{Halt, VerifyError, malformed, require};
use crate::reader::{Reader, Shaped, Stance, flat};
use crate::unknown::{SlowVariable, Unknown};

/// A series and its total time derivative.
pub(crate) struct Moving<V> {
    pub(crate) value: Expansion<V>,
    pub(crate) rate: Expansion<V>,
}

/// A row of elements, each known by its offset from element `j`.
pub(crate) struct Elements<'a, A: Arithmetic> {
    pub(crate) problem: &'a Problem,
    pub(crate) reader: &'a Reader<'a, A>,
    /// The end at which element `j` lies, if the row has one.
    pub(crate) end: Option<Side>,
    /// The time derivative of each amplitude that has been met.
    velocities: RefCell<BTreeMap<SlowVariable, Expansion<A::Value>>>,
}

/// The step that leads from an end into the domain.
pub(crate) fn inward(side: Side) -> i32 {
    if side == Side::Left { 1 } else { -1 }
}

impl<'a, A: Arithmetic> Elements<'a, A> {
    pub(crate) fn new(problem: &'a Problem, reader: &'a Reader<'a, A>, end: Option<Side>) -> Self {
        Self { problem, reader, end, velocities: RefCell::default() }
    }

    /// The evolution and the manifold of one element.
    fn sums(&self, at: i32) -> Result<(&'a [Equation], &'a Manifold), VerifyError> {
        let model = self.reader.model;
        let (mut evolution, mut manifold) = (&model.evolution, &model.manifold);
        if let Some((side, edges)) = self.end.zip(model.edges.as_ref()) {
            let distance = usize::try_from(at * inward(side))
                .map_err(|_| malformed("a term that reaches past an end"))?;
            if let Some(edge) = edges.at(side).get(distance) {
                (evolution, manifold) = (&edge.evolution, &edge.manifold);
            }
        }
        let (manifold, fields) =
            (manifold.as_ref().ok_or(VerifyError::NoField)?, self.problem.variables.len());
        require(manifold.grid.len() == fields, malformed("no manifold for each variable"))?;
        require(evolution.len() == fields, malformed("no evolution for each amplitude"))?;
        Ok((evolution, manifold))
    }

    /// The parts of one field of one element.
    pub(crate) fn profiles(&self, field: usize, at: i32) -> Result<Vec<&'a Profile>, VerifyError> {
        let all = self.sums(at)?.1.field.as_deref().ok_or(VerifyError::NoField)?;
        let are_known =
            all.iter().all(|own| own.shape.field.index() < self.problem.variables.len());
        require(are_known, malformed("a field that the problem lacks"))?;
        Ok(all.iter().filter(|own| own.shape.field.index() == field).collect())
    }

    fn grid_value(&self, field: usize, at: i32) -> Outcome<A> {
        self.reader.value(&flat(&self.sums(at)?.1.grid[field].terms), at, Role::Manifold)
    }

    pub(crate) fn velocity(&self, which: SlowVariable) -> Outcome<A> {
        if let Some(known) = self.velocities.borrow().get(&which) {
            return Ok(known.clone());
        }
        let velocity = self.reader.value(
            &flat(&self.sums(which.at)?.0[which.index].terms),
            which.at,
            Role::Rate,
        )?;
        self.velocities.borrow_mut().insert(which, velocity.clone());
        Ok(velocity)
    }

    /// Reads the sums of one element, and differentiates them.
    pub(crate) fn moving(&self, sums: &Shaped, at: i32) -> Result<Moving<A::Value>, Halt> {
        let reading =
            self.reader.read(sums, Stance { shift: at, is_moving: true, role: Role::Manifold })?;
        let rate = self.reader.rate(&reading, |which| self.velocity(which))?;
        Ok(Moving { value: reading.value, rate })
    }

    pub(crate) fn amplitude(&self, index: usize, at: i32) -> Expansion<A::Value> {
        self.reader.algebra.amplitude(&Unknown::Amplitude(SlowVariable { index, at }))
    }

    /// What tells the checks of one field from those of the others.
    pub(crate) fn suffix(&self, field: usize) -> String {
        match &self.problem.variables[..] {
            [_] => String::new(),
            several => format!(" for {}", several[field]),
        }
    }

    /// `end = (1 − γ)·centre + γ·neighbour`.
    pub(crate) fn coupling(
        &self,
        [end, centre, neighbour]: [&Expansion<A::Value>; 3],
    ) -> Result<Balance<A::Value>, Halt> {
        let algebra = self.reader.algebra;
        let (gamma, mut balance) =
            (algebra.small_parameter(COUPLING), Balance::between(end, centre));
        balance.subtract(&algebra.times(&gamma, neighbour)?);
        balance.add(&algebra.times(&gamma, centre)?);
        Ok(balance)
    }

    /// Couples one field of an element to the neighbour on a side, given its values at that end
    /// and at the centre.
    pub(crate) fn check_coupling(
        &self,
        SlowVariable { index, at }: SlowVariable,
        side: i32,
        [end, centre]: [&Expansion<A::Value>; 2],
        ledger: &mut Ledger,
    ) -> Result<(), Halt> {
        let balance = self.coupling([end, centre, &self.grid_value(index, at + side)?])?;
        ledger.check(
            format!("the coupling condition{} at ξ = {side}", self.suffix(index)),
            &[balance],
        );
        Ok(())
    }

    pub(crate) fn check_grid_value(
        &self,
        SlowVariable { index, at }: SlowVariable,
        centre: &Expansion<A::Value>,
        ledger: &mut Ledger,
    ) -> Result<(), Halt> {
        let name = format!("the grid value{} is the field at ξ = 0", self.suffix(index));
        ledger.check(name, &[Balance::between(&self.grid_value(index, at)?, centre)]);
        Ok(())
    }

    pub(crate) fn check_amplitude(
        &self,
        SlowVariable { index, at }: SlowVariable,
        centre: &Expansion<A::Value>,
        ledger: &mut Ledger,
    ) {
        let name = &self.reader.model.evolution[index].variable;
        let definition = Balance::between(&centre.noise_free(), &self.amplitude(index, at));
        ledger.check(format!("{name} is the noise-free field at ξ = 0"), &[definition]);
    }

    /// A fast mode of an element, with its own decay for an evolution, meets every other check.
    pub(crate) fn check_leading_order(
        &self,
        field: usize,
        values: &[&Expansion<A::Value>],
        expected: &Expansion<A::Value>,
        ledger: &mut Ledger,
    ) {
        let (grading, name) =
            (self.reader.algebra.grading, &self.reader.model.evolution[field].variable);
        let leading =
            values.iter().map(|value| value.filter(|degree, _| grading.is_leading(degree)));
        let balances: Vec<_> = leading.map(|value| Balance::between(&value, expected)).collect();
        ledger.check_quietly(&format!("the field is {name}, to leading order"), &balances);
    }
}
