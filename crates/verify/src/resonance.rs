//! Checks that a model with oscillations is in normal form.
//!
//! Each pair `z = s₁ + i s₂` turns at its frequency, and a forcing at its own, so a noise-free sum
//! splits into parts by the frequency at which they turn. An amplitude's evolution may hold only
//! the part that turns with it, and that part of its definition is just the amplitude.

use std::collections::BTreeMap;

use slowfold_model::{Coefficient, Finite, Forcing, Role, Terms};
use slowfold_problem::TIME;
use slowfold_series::{Exact, Function, Generator};

use crate::algebra::{Algebra, Expansion};
use crate::arithmetic::{Arithmetic, Value};
use crate::balance::{Balance, Ledger};
use crate::dynamics::Dynamics;
use crate::error::{Halt, VerifyError, malformed, require};
use crate::formula::{Domain, Evaluator};
use crate::grading::Tally;
use crate::reader::WEAK_TERM;
use crate::unknown::Unknown;

const NO_HARMONIC: VerifyError = malformed("a term that is no sum of harmonics");

/// The parts of a sum, by frequency.
type ByFrequency<T> = BTreeMap<Exact, T>;

/// The domain of spectra.
struct Harmonics<'a, A> {
    algebra: &'a Algebra<'a, A>,
    finite: &'a Finite,
}

impl<A: Arithmetic> Harmonics<'_, A> {
    /// The real part of something that turns, or its imaginary part, given it and its conjugate.
    fn oscillation(
        &self,
        function: Function,
        frequency: &Exact,
        turns: [A::Value; 2],
    ) -> Result<ByFrequency<A::Value>, Halt> {
        require(!frequency.is_zero() && !frequency.names().contains(TIME), NO_HARMONIC)?;
        let parts = self
            .algebra
            .scalars
            .halves(function)?
            .into_iter()
            .zip(turns)
            .map(|(half, turn)| half.times(&turn));
        Ok([frequency.clone(), -frequency].into_iter().zip(parts).collect())
    }
}

impl<A: Arithmetic> Domain for Harmonics<'_, A> {
    type Arithmetic = A;
    type Element = ByFrequency<A::Value>;

    fn arithmetic(&self) -> &A {
        self.algebra.arithmetic
    }

    fn constant(&self, value: A::Value) -> Self::Element {
        [(Exact::ZERO, value)].into()
    }

    fn given(&self, generator: &Generator) -> Result<Option<Self::Element>, Halt> {
        let Algebra { arithmetic, scalars, grading, .. } = self.algebra;
        match generator {
            Generator::Call(function @ (Function::Cos | Function::Sin), angle)
                if angle.names().contains(TIME) =>
            {
                let turns = [scalars.turn(angle)?, scalars.turn(&-&**angle)?];
                self.oscillation(*function, &angle.derivative(TIME), turns).map(Some)
            }
            Generator::Name(name) if &**name == TIME => Err(NO_HARMONIC.into()),
            Generator::Name(name) => {
                let Some(index) = grading.slow_index(name) else { return Ok(None) };
                let found = self
                    .finite
                    .pairs
                    .iter()
                    .find(|pair| (pair.first..=pair.first + 1).contains(&index));
                let Some(pair) = found else { return Ok(None) };
                let [real, imaginary] = [pair.first, pair.first + 1].map(|at| {
                    arithmetic
                        .power(&Unknown::Name(self.finite.coordinates[at].name.as_str().into()), 1)
                });
                let imaginary = imaginary.times(&arithmetic.imaginary()?);
                let function = if index == pair.first { Function::Cos } else { Function::Sin };
                self.oscillation(
                    function,
                    &pair.frequency,
                    [real.plus(&imaginary), real.minus(&imaginary)],
                )
                .map(Some)
            }
            _ => Ok(None),
        }
    }

    fn add(&self, sum: &mut Self::Element, part: Self::Element) {
        part.into_iter()
            .for_each(|(frequency, value)| sum.entry(frequency).or_default().add(&value));
    }

    fn times(&self, left: &Self::Element, right: &Self::Element) -> Result<Self::Element, Halt> {
        let mut product = Self::Element::new();
        for (own, first) in left {
            for (theirs, second) in right {
                self.algebra.scalars.meter.spend(first.len() * second.len())?;
                product.entry(own + theirs).or_default().add(&first.times(second));
            }
        }
        Ok(product)
    }

    fn split(&self, spectrum: &Self::Element) -> Result<(A::Value, Option<Self::Element>), Halt> {
        require(spectrum.keys().all(Exact::is_zero), NO_HARMONIC)?;
        Ok((spectrum.get(&Exact::ZERO).cloned().unwrap_or_default(), None))
    }

    fn centre(&self, generator: &Generator, _: &A::Value) -> Result<A::Value, Halt> {
        self.algebra.scalars.value(&Exact::from(generator.clone()))
    }
}

/// The noise-free terms of a sum, by frequency.
fn spectrum<A: Arithmetic>(
    evaluator: &mut Evaluator<Harmonics<A>>,
    terms: &Terms,
    role: Role,
) -> Result<ByFrequency<Expansion<A::Value>>, Halt> {
    let algebra = evaluator.domain().algebra;
    let (mut sums, is_kept) =
        (ByFrequency::<Expansion<_>>::new(), |name: &str| !algebra.grading.order.is_small(name));
    for term in
        terms.views().filter(|term| matches!(term.forcing, Forcing::Noise(own) if own.is_one()))
    {
        let degree = algebra.grading.degree(term.powers, term.root, Tally::default(), role)?;
        let Coefficient::Exact(coefficient) = term.coefficient() else {
            return Err(WEAK_TERM.into());
        };
        let symbols = Exact::from(&term.powers.filter(is_kept))
            * Exact::from(&term.root.filter(is_kept)).sqrt();
        let (coefficient, symbols) =
            (evaluator.evaluate(&coefficient)?, evaluator.evaluate(&symbols)?);
        for (frequency, value) in evaluator.domain().times(&coefficient, &symbols)? {
            sums.entry(frequency).or_default().add(&algebra.term(&degree, &value));
        }
    }
    Ok(sums)
}

pub(crate) fn check<A: Arithmetic>(system: &Dynamics<A>, ledger: &mut Ledger) -> Result<(), Halt> {
    let Dynamics { model, finite, algebra, .. } = *system;
    let mut evaluator = Evaluator::new(Harmonics { algebra, finite });
    let manifold =
        system.manifold.grid.iter().map(|own| spectrum(&mut evaluator, &own.terms, Role::Manifold));
    let manifold = manifold.collect::<Result<Vec<_>, _>>()?;
    let is_second = |index: &usize| finite.pairs.iter().any(|pair| pair.first + 1 == *index);
    for first in (0..finite.coordinates.len()).filter(|index| !is_second(index)) {
        let pair = finite.pairs.iter().find(|pair| pair.first == first);
        let frequency = &pair.map_or(Exact::ZERO, |pair| pair.frequency.clone());
        let (mut definition, mut others) = (Balance::default(), ByFrequency::<Balance<_>>::new());
        let members =
            (first..).zip([Exact::ONE].into_iter().chain(pair.map(|_| Exact::imaginary())));
        for (index, unit) in members.clone() {
            let name = Unknown::Name(finite.coordinates[index].name.as_str().into());
            definition.subtract(&algebra.scaled(&algebra.amplitude(&name), &unit)?);
            for (variable, weight, base) in system.definition(index)? {
                let mut departure = manifold[variable].get(frequency).cloned().unwrap_or_default();
                if pair.is_none() {
                    departure.add(&system.series(&base)?.negated());
                }
                definition.add(&algebra.scaled(&departure, &(weight * &unit))?);
            }
            let parts = spectrum(&mut evaluator, &model.evolution[index].terms, Role::Rate)?;
            for (own, part) in parts.into_iter().filter(|(own, _)| own != frequency) {
                let place = format!("at frequency {own}");
                others
                    .entry(own)
                    .or_insert_with(|| Balance::at(place))
                    .add(&algebra.scaled(&part, &unit)?);
            }
        }
        let names: Vec<_> =
            members.map(|(index, _)| finite.coordinates[index].name.as_str()).collect();
        let names = names.join(" + i ");
        ledger.check(format!("the definition of {names}, without noise"), &[definition]);
        let name = format!("the noise-free evolution of {names} is resonant");
        ledger.check(name, &Vec::from_iter(others.into_values()));
    }
    Ok(())
}
