//! The equations as they were typed, with series in place of their unknowns.

use std::collections::BTreeMap;

use slowfold_model::Role;
use slowfold_noise::Place;
use slowfold_problem::{Probe, Problem, Summand};
use slowfold_series::{Exact, Generator, Monomial};

use crate::algebra::{Algebra, Expansion, Outcome, Slot};
use crate::arithmetic::{Arithmetic, Value};
use crate::error::{Halt, OTHER_KIND, VerifyError, differ, malformed, require};
use crate::formula::{Domain, Evaluator};

const OFF_CENTRE: VerifyError =
    malformed("a leading order that a function cannot be expanded about");

/// What a probe reads.
#[derive(Clone)]
pub(crate) struct Input<'a, V> {
    pub(crate) probe: Probe,
    pub(crate) series: &'a Expansion<V>,
    /// The value that functions of it are expanded about.
    pub(crate) centre: Exact,
}

/// The domain of series.
struct Substitution<'a, A: Arithmetic> {
    algebra: &'a Algebra<'a, A>,
    inputs: BTreeMap<String, Input<'a, A::Value>>,
}

/// A problem's terms, at one state.
pub(crate) struct Typed<'a, A: Arithmetic> {
    problem: &'a Problem,
    evaluator: Evaluator<Substitution<'a, A>>,
}

impl<'a, A: Arithmetic> Typed<'a, A> {
    pub(crate) fn new(
        problem: &'a Problem,
        algebra: &'a Algebra<'a, A>,
        inputs: impl IntoIterator<Item = Input<'a, A::Value>>,
    ) -> Self {
        let inputs =
            inputs.into_iter().map(|input| (problem.probe_name(input.probe), input)).collect();
        Self { problem, evaluator: Evaluator::new(Substitution { algebra, inputs }) }
    }

    /// The series of any function of the parameters and the inputs.
    pub(crate) fn state(&mut self, function: &Exact) -> Outcome<A> {
        let grading = self.evaluator.domain().algebra.grading;
        self.evaluator.evaluate(&grading.rescaled(function, Role::Manifold, 0))
    }

    /// The parts of a sum of terms, given the value of each noise.
    pub(crate) fn parts<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t Summand>,
        noise: impl Fn(usize) -> Outcome<A>,
    ) -> Result<Vec<Expansion<A::Value>>, Halt> {
        let Substitution { algebra, .. } = *self.evaluator.domain();
        let order = algebra.grading.order;
        let (mut parts, mut divided, mut divisor) = (Vec::new(), Vec::new(), Monomial::one());
        for term in terms {
            let front = &term.coefficient * Exact::from(&term.symbols);
            let front = algebra.grading.rescaled(&front, Role::Rate, term.noise.iter().len());
            let (small, _) = front.split_monomial(|name| order.is_small(name));
            if small.iter().all(|(_, exponent)| exponent > 0) {
                parts.push(self.term(&front, term, &noise)?);
                continue;
            }
            let left = small.times(&divisor);
            divisor = divisor.times(&left.filter(|name| left.exponent(name) < 0).pow(-1));
            divided.push((front, term));
        }
        if divided.is_empty() {
            return Ok(parts);
        }
        // The pole of `(exp(e*x) - 1)/e` goes only once its terms have been expanded and added up.
        let deeper = Algebra { divisor: Some(&divisor), ..*algebra };
        let mut typed =
            Typed::new(self.problem, &deeper, self.evaluator.domain().inputs.values().cloned());
        let cleared = divided
            .iter()
            .map(|(front, term)| typed.term(&(front * Exact::from(&divisor)), term, &noise));
        let (cleared, lowest) = (cleared.collect::<Outcome<A>>()?, order.degree(divisor.iter()));
        let is_regular = cleared
            .iter()
            .all(|(degree, _, value)| degree.minus(&lowest).is_some() || value.vanishes());
        require(is_regular, differ("their scale of time"))?;
        parts.push(cleared.moved(|degree, slot| Some((degree.minus(&lowest)?, slot))));
        Ok(parts)
    }

    /// One term, with `front` for its coefficient and its symbols.
    fn term(
        &mut self,
        front: &Exact,
        term: &Summand,
        noise: impl Fn(usize) -> Outcome<A>,
    ) -> Outcome<A> {
        let algebra = self.evaluator.domain().algebra;
        // The small parameters come first, so that every product is truncated as far as it can be.
        let mut product = self.evaluator.evaluate(front)?;
        for &probe in &term.probes {
            let input = self.evaluator.domain().inputs.get(&self.problem.probe_name(probe));
            product = algebra.times(&product, input.ok_or(OTHER_KIND)?.series)?;
        }
        match term.noise {
            Some(name) => algebra.times(&product, &noise(name)?),
            None => Ok(product),
        }
    }
}

/// The highest derivative in `x` that a problem's terms read.
pub(crate) fn highest_derivative(problem: &Problem) -> u16 {
    let terms = problem.terms.iter().flatten();
    let inside = terms.clone().flat_map(|term| term.coefficient.names());
    let probes = inside
        .filter_map(|name| problem.probe_named(name))
        .chain(terms.flat_map(|term| term.probes.iter().copied()));
    let count = |probe: Probe| if let Place::Derivative(count) = probe.place { count } else { 0 };
    probes.map(count).max().unwrap_or(0)
}

impl<A: Arithmetic> Domain for Substitution<'_, A> {
    type Arithmetic = A;
    type Element = Expansion<A::Value>;

    fn arithmetic(&self) -> &A {
        self.algebra.arithmetic
    }

    fn constant(&self, value: A::Value) -> Self::Element {
        self.algebra.placed(Slot::default(), &value)
    }

    fn given(&self, generator: &Generator) -> Result<Option<Self::Element>, Halt> {
        let Generator::Name(name) = generator else { return Ok(None) };
        let small = || {
            self.algebra.grading.order.is_small(name).then(|| self.algebra.small_parameter(name))
        };
        Ok(self.inputs.get(&**name).map(|input| input.series.clone()).or_else(small))
    }

    fn add(&self, sum: &mut Self::Element, part: Self::Element) {
        sum.add(&part);
    }

    fn times(&self, left: &Self::Element, right: &Self::Element) -> Outcome<A> {
        self.algebra.times(left, right)
    }

    fn split(&self, series: &Self::Element) -> Result<(A::Value, Option<Self::Element>), Halt> {
        let (mut centre, mut change) = (A::Value::default(), Expansion::default());
        for (degree, slot, value) in series.iter() {
            match degree.total() == 0 && slot.nudges == 0 {
                true if slot == Slot::default() => centre.add(value),
                true => require(value.vanishes(), OFF_CENTRE)?,
                false => change.push(degree, slot, value),
            }
        }
        Ok((centre, Some(change).filter(|change| change.len() > 0)))
    }

    /// The value is simplified as an exact one, since only that can tell which root is meant.
    fn centre(&self, generator: &Generator, argument: &A::Value) -> Result<A::Value, Halt> {
        let Algebra { scalars, grading, .. } = self.algebra;
        let centre_of = |name: &str| match self.inputs.get(name) {
            Some(input) => Some(input.centre.clone()),
            None => grading.order.is_small(name).then_some(Exact::ZERO),
        };
        let expected =
            generator.argument().map(|own| own.substitute(&centre_of)).unwrap_or_default();
        require(scalars.value(&expected)?.minus(argument).vanishes(), OFF_CENTRE)?;
        scalars.value(&generator.of(&expected, &|_| false))
    }
}
