//! The right-hand sides of a system with no elements, and their derivatives.

use slowfold_model::{Finite, Manifold, Model};
use slowfold_noise::Place;
use slowfold_problem::{Field, Kind, Probe, Problem, Reduction};
use slowfold_series::Exact;

use crate::algebra::{Algebra, Expansion, Nudge, Outcome};
use crate::arithmetic::Arithmetic;
use crate::error::{Halt, OTHER_KIND, VerifyError, differ, malformed, require};
use crate::interval::Waves;
use crate::reader::Reader;
use crate::typed::{Input, Typed};

/// One series for each of the system's variables.
pub(crate) type State<V> = Vec<Expansion<V>>;

/// A finite system or an interval's modes, with the model of it.
pub(crate) struct Dynamics<'a, A: Arithmetic> {
    pub(crate) problem: &'a Problem,
    pub(crate) reduction: &'a Reduction,
    pub(crate) model: &'a Model,
    pub(crate) finite: &'a Finite,
    pub(crate) manifold: &'a Manifold,
    pub(crate) algebra: &'a Algebra<'a, A>,
    pub(crate) reader: &'a Reader<'a, A>,
    waves: Option<Waves<'a, A>>,
    /// The base, with the small parameters at zero.
    pub(crate) centres: Vec<Exact>,
}

impl<'a, A: Arithmetic> Dynamics<'a, A> {
    pub(crate) fn new(
        problem: &'a Problem,
        reader: &'a Reader<'a, A>,
    ) -> Result<Self, VerifyError> {
        let Reader { model, algebra, .. } = *reader;
        let (setting, finite) = (&model.setting, model.setting.layout.finite().ok_or(OTHER_KIND)?);
        let (reduction, waves) = match (&problem.kind, &finite.galerkin) {
            (Kind::Finite(reduction), None) => (reduction, None),
            (Kind::Interval(interval, reduction), Some(galerkin)) => {
                let sizes = [galerkin.variables.len(), galerkin.noises.len()];
                require(
                    sizes == [setting.variables.len(), setting.noises.len()],
                    differ("their modes"),
                )?;
                (reduction, Some(Waves::new(problem, algebra, interval, galerkin, setting.noise)?))
            }
            _ => return Err(OTHER_KIND),
        };
        let (manifold, size) =
            (model.manifold.as_ref().ok_or(VerifyError::NoField)?, setting.variables.len());
        require(
            manifold.grid.len() == size && finite.base.len() == size,
            malformed("no manifold for each variable"),
        )?;
        let slow = || finite.coordinates.iter().map(|own| &own.name);
        let is_named = model.evolution.iter().map(|own| &own.variable).eq(slow());
        require(
            is_named && !model.evolution.is_empty(),
            malformed("no evolution for each amplitude"),
        )?;
        let is_defined =
            finite.coordinates.iter().all(|own| finite.is_global || own.weights.len() == size);
        let are_paired = finite.pairs.iter().all(|pair| pair.first < model.evolution.len() - 1);
        require(is_defined && are_paired, malformed("an amplitude that is not defined"))?;
        let are_kept =
            reduction.slow.iter().all(|name| finite.is_global && slow().any(|own| own == name));
        require(are_kept, differ("their slow variables"))?;
        let at_zero = |name: &str| problem.order.is_small(name).then_some(Exact::ZERO);
        let centres = finite.base.iter().map(|own| own.substitute(&at_zero)).collect();
        Ok(Self { problem, reduction, model, finite, manifold, algebra, reader, waves, centres })
    }

    /// The series of a function of the parameters.
    pub(crate) fn series(&self, function: &Exact) -> Outcome<A> {
        Typed::new(self.problem, self.algebra, []).state(function)
    }

    /// The variables that define an amplitude, each with its weight and what it departs from.
    pub(crate) fn definition(
        &self,
        amplitude: usize,
    ) -> Result<Vec<(usize, Exact, Exact)>, VerifyError> {
        let slow = &self.finite.coordinates[amplitude];
        if self.finite.is_global {
            let named = self.model.setting.variables.iter().position(|own| *own == slow.name);
            return Ok(vec![(
                named.ok_or(differ("their slow variables"))?,
                Exact::ONE,
                Exact::ZERO,
            )]);
        }
        let all =
            slow.weights.iter().zip(&self.finite.base).enumerate().filter(|own| !own.1.0.is_zero());
        Ok(all.map(|(index, (weight, base))| (index, weight.clone(), base.clone())).collect())
    }

    /// The parts of each variable's rate, given the value of each noise.
    pub(crate) fn rates(
        &self,
        state: &State<A::Value>,
        noise: impl Fn(usize) -> Expansion<A::Value>,
    ) -> Result<Vec<Vec<Expansion<A::Value>>>, Halt> {
        if let Some(waves) = &self.waves {
            return Ok(waves
                .rates(state, &self.centres, noise)?
                .into_iter()
                .map(|rate| vec![rate])
                .collect());
        }
        let inputs =
            state.iter().zip(&self.centres).enumerate().map(|(index, (series, centre))| Input {
                probe: Probe { field: Field::new(index), place: Place::HERE },
                series,
                centre: centre.clone(),
            });
        let mut typed = Typed::new(self.problem, self.algebra, inputs);
        self.problem.terms.iter().map(|terms| typed.parts(terms, |name| Ok(noise(name)))).collect()
    }

    /// The Jacobian of the drift at a state, times a direction.
    pub(crate) fn response(
        &self,
        state: &State<A::Value>,
        direction: &State<A::Value>,
    ) -> Result<State<A::Value>, Halt> {
        let moved = state.iter().zip(direction).map(|(own, by)| own.nudged(Nudge::Jacobian, by));
        let rates = self.rates(&moved.collect(), |_| Expansion::default())?;
        let response = |parts: &Vec<Expansion<_>>| {
            parts.iter().map(|part| part.response(Nudge::Jacobian)).collect()
        };
        Ok(rates.iter().map(response).collect())
    }
}
