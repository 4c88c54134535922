//! One order of one class of element: couple, gather the residual, and solve for a correction.

use slowfold_model::Amplitude;
use slowfold_noise::Offset;
use slowfold_problem::Field;
use slowfold_series::{Degree, Exact, Stopped};
use slowfold_subgrid::{Feedback, Solver};

use crate::by_parts::ByParts;
use crate::coupling::Coupled;
use crate::expansion::{Correction, Expansion};
use crate::keys::{Column, Image, Product, Slice};
use crate::plan::{Need, Plan};
use crate::rules::{Rules, Share};
use crate::{mirror, products, turning};

pub(crate) struct Driver<'a> {
    pub(crate) plan: &'a Plan<'a>,
    /// The lower orders of every class.
    pub(crate) classes: &'a [Expansion],
    /// What the nilpotent part adds to the slow modes at the leading order.
    pub(crate) tilt: &'a Slice,
    pub(crate) class: usize,
    pub(crate) degree: &'a Degree,
    pub(crate) share: Share,
}

impl<'a> Driver<'a> {
    fn rules(&self) -> Rules<'a> {
        Rules {
            halving: self.plan.halving(self.class, self.degree),
            share: self.share,
            ..self.plan.rules(self.degree)
        }
    }

    pub(crate) fn one_order(&self) -> Result<Correction, Stopped> {
        let (plan, rules) = (self.plan, self.rules());
        // Step 1. Meet the coupling conditions, from the field one power of γ lower.
        let coupled = Coupled::new(plan, self.classes, self.class, self.degree, rules)?;
        let field = if plan.need(self.degree) >= Need::SlowField {
            coupled.field(rules)
        } else {
            Vec::new()
        };
        let mut corrections = vec![self.solve(self.residual(&coupled)?, self.multiply(&field)?)?];
        while let Some(residual) = self.feedback(&corrections[corrections.len() - 1])? {
            corrections.push(self.solve(residual, Slice::default())?);
        }
        let mut total = Correction::sum(corrections, plan)?;
        for slice in total.evolution.iter_mut().chain([&mut total.field]) {
            mirror::complete(slice, rules)?;
        }
        Ok(total)
    }

    /// All that lower orders leave over at this one: from the coupling, from the equations' terms,
    /// and `−∂w/∂U · g`.
    fn residual(&self, coupled: &Coupled) -> Result<Slice, Stopped> {
        let (plan, own, rules) = (self.plan, &self.classes[self.class], self.rules());
        let mut products = coupled.residual(rules);
        for term in &plan.operands.terms {
            let Some(rest) = self.degree.minus(&term.degree) else { continue };
            let pairs = products::of_series(
                own.operand(plan, term.left),
                own.operand(plan, term.right),
                rest,
                rules,
            );
            products.extend(pairs.into_iter().map(|operands| products::term(term, operands)));
        }
        let both = self.degree.plus(&plan.amplitude);
        for (lower, w) in own.field.iter() {
            let rest = both
                .minus(lower)
                .filter(|rest| self.classes.iter().any(|own| own.evolves_at(rest)));
            products.extend(rest.into_iter().flat_map(|rest| self.transport(w, &rest)));
        }
        for (gradient, evolution) in own.gradients.iter().zip(&own.evolution) {
            let product = |(w, g)| Product {
                weight: Exact::ratio(-1, 4),
                ..products::product(w, g, Offset(0), rules)
            };
            products.extend(
                gradient.pairs(evolution, self.degree.clone()).map(|(w, g)| product((&**w, &**g))),
            );
        }
        if plan.needs_whole_residual(self.degree) {
            return self.multiply(&products);
        }
        // Which shapes have a slow part does not depend on the frequency.
        let solver = plan.subgrid.solver(self.class, &Exact::ZERO, plan.budget)?;
        let is_slow = |column: &Column| {
            self.amplitudes().any(|own| !solver.slow_part(own, column.shape).is_zero())
        };
        Slice::sum_of_products(&products, &is_slow, plan.budget)
    }

    /// `−Σ g ∂w/∂U` over the amplitudes `U` in `w`, for one order of their evolutions.
    fn transport<'w>(&'w self, w: &'w Slice, degree: &Degree) -> Vec<Product<'w>> {
        let evolution = |amplitude: Amplitude| {
            let class = self.plan.spectrum.neighbour(self.class, amplitude.place().offset());
            self.classes[class].evolution[amplitude.field().index()].get(degree).map(|g| &**g)
        };
        products::transport(w, evolution, self.rules())
    }

    /// Steps 2 and 3, for each frequency that the residual holds. The field starts from `P`.
    pub(crate) fn solve(&self, residual: Slice, mut coupled: Slice) -> Result<Correction, Stopped> {
        let parts =
            turning::by_frequency(self.plan, residual).into_iter().map(|(frequency, part)| {
                let solver = self.plan.subgrid.solver(self.class, &frequency, self.plan.budget)?;
                self.resolve(part, &std::mem::take(&mut coupled), &*solver)
            });
        Correction::sum(parts.collect::<Result<_, _>>()?, self.plan)
    }

    /// The noise-free residual is solved exactly. Of the noisy one, each fast mode is convolved
    /// into the field, and each slow one is split by parts as `S + dB/dt`, with `S` going to the
    /// evolution and `B` to the field.
    fn resolve(
        &self,
        residual: Slice,
        coupled: &Slice,
        solver: &dyn Solver,
    ) -> Result<Correction, Stopped> {
        let Plan { constants, budget, spectrum, .. } = self.plan;
        let (rules, need) = (self.rules(), self.plan.need(self.degree));
        let by_parts = ByParts { constants, rules };
        let [steady, noisy] = residual.partition(|signal| !signal.is_noise_free());
        // A solver must be asked only about the shapes that are there: it has no steady field for a
        // wave, and no convolution for a mode that is not damped.
        let (steady, noisy) =
            (steady.trimmed(), if spectrum.all_decay { noisy } else { noisy.trimmed() });
        let noisy = if need == Need::Everything { by_parts.expand(noisy)? } else { noisy };

        let (mut evolution, mut bounded) = (Vec::new(), Vec::new());
        for amplitude in self.amplitudes() {
            let drift =
                constants.measured(&steady, |shape| solver.steady_evolution(amplitude, shape));
            let slow = constants.measured(&noisy, |shape| solver.slow_part(amplitude, shape));
            let (s, b) =
                by_parts.split(Slice::sum_of_images(slow, budget)?, &solver.detuning(amplitude))?;
            evolution.push(Slice::sum(vec![Slice::sum_of_images(drift, budget)?, s], budget)?);
            bounded.push(b);
        }

        let mut field = vec![Image::of(coupled)];
        if need >= Need::SlowField {
            field.extend(constants.reshaped(&steady, |shape| solver.steady_field(shape)));
            for (b, mode) in bounded.iter().zip(&spectrum.classes[self.class].slow_modes) {
                field.extend(constants.reshaped(b, |_| mode.clone()));
            }
        }
        if need == Need::Everything {
            for (index, chain) in solver.chains().iter().enumerate() {
                let signals = Box::new(move |signal: &_| rules.convolved(chain, signal));
                let shapes = Box::new(move |shape| solver.fast_response(index, shape));
                field.extend(constants.images(&noisy, Some(signals), Some(shapes)));
            }
        }
        Ok(Correction { field: Slice::sum_of_images(field, budget)?, evolution })
    }

    /// The residual that a correction leaves at its own order. There is one only where the linear
    /// part has a nilpotent piece, so repeating this comes to an end.
    pub(crate) fn feedback(&self, correction: &Correction) -> Result<Option<Slice>, Stopped> {
        let plan = self.plan;
        if plan.spectrum.feedback == Feedback::None {
            return Ok(None);
        }
        let mut products = self.transport(&correction.field, &plan.amplitude);
        let evolution = |amplitude: Amplitude| correction.evolution.get(amplitude.field().index());
        products.extend(products::transport(self.tilt, evolution, self.rules()));
        let linear =
            plan.constants.reshaped(&correction.field, |shape| plan.subgrid.nilpotent(shape));
        let parts = vec![Slice::sum_of_images(linear, plan.budget)?, self.multiply(&products)?];
        Ok(Some(Slice::sum(parts, plan.budget)?).filter(|residual| !residual.is_zero()))
    }

    fn amplitudes(&self) -> impl Iterator<Item = Field> + use<> {
        (0..self.plan.spectrum.frequencies.len()).map(Field::new)
    }

    fn multiply(&self, products: &[Product<'_>]) -> Result<Slice, Stopped> {
        Slice::sum_of_products(products, &|_| true, self.plan.budget)
    }
}
