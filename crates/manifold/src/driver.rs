//! The derivation: at each order, couple, gather the residual, and solve for a correction.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use slowfold_noise::Noise;
use slowfold_series::{Degree, Rational, Series, Stopped, Watch};
use slowfold_subgrid::Shape;

use crate::coupling::Coupling;
use crate::keys::{Image, Powers, Product, Profile, Sum, measured, reshaped};
use crate::plan::{Factor, Plan};
use crate::signal::{Calculus, Signal};
use crate::{Observer, Step, by_parts, mirror, residual};

/// Parts of the field `w`, and of each amplitude's evolution `g`, all of one order.
struct Correction {
    field: Sum,
    evolution: Vec<Sum>,
}

pub(crate) struct Driver<'a> {
    pub(crate) plan: &'a Plan<'a>,
    pub(crate) watch: &'a dyn Watch,
    /// `w`, as far as later orders or the goal need it.
    pub(crate) field: Series<Sum>,
    /// `g`, for each amplitude.
    pub(crate) evolution: Vec<Series<Sum>>,
    /// The plan's factors, as far as later orders need them.
    factors: Vec<Series<Sum>>,
    /// What nilpotent terms add to the slow modes at order zero.
    tilt: Sum,
    one: Sum,
    finished_levels: usize,
}

impl<'a> Driver<'a> {
    pub(crate) fn new(plan: &'a Plan<'a>, watch: &'a dyn Watch) -> Self {
        let zero = Series::zero(plan.order);
        Self {
            plan,
            watch,
            evolution: vec![zero.clone(); plan.subgrid.spectrum().slow_modes.len()],
            factors: vec![zero.clone(); plan.factors.len()],
            field: zero,
            tilt: Sum::default(),
            one: plan.sum([(Signal::default(), vec![(Shape::ONE, Rational::ONE.into())])]),
            finished_levels: 0,
        }
    }

    /// Derives every order. Those of one total degree depend only on lower ones, not on each other.
    pub(crate) fn run(&mut self, observer: Option<&Observer>) -> Result<(), Stopped> {
        let (plan, total) = (self.plan, self.plan.levels.iter().map(Vec::len).sum());
        let finished = AtomicUsize::new(1);
        for level in &plan.levels {
            if level[0].total() == 0 {
                self.start(&level[0])?;
            } else {
                let corrections = level.par_iter().with_max_len(1).map(|degree| {
                    let correction = self.one_order(degree)?;
                    if let Some(Observer(tell)) = observer {
                        let finished = finished.fetch_add(1, Ordering::Relaxed) + 1;
                        tell(&Step { order: plan.order.monomial(degree), finished, total });
                    }
                    Ok(correction)
                });
                let corrections: Vec<Correction> = corrections.collect::<Result<_, _>>()?;
                level
                    .iter()
                    .zip(corrections)
                    .for_each(|(degree, correction)| self.record(degree, correction));
            }
            self.finished_levels += 1;
            self.extend_factors(level)?;
        }
        Ok(())
    }

    /// Frees all but the evolution.
    pub(crate) fn release_field(&mut self) {
        self.field = Series::zero(self.plan.order);
        self.factors.clear();
    }

    /// The plan's order, cut down to the total degrees that are finished.
    pub(crate) fn finished(&self) -> Option<String> {
        let powers =
            self.plan.order.names().iter().map(|name| format!("{name}^{}", self.finished_levels));
        match self.finished_levels {
            0 => None,
            all if all == self.plan.levels.len() => Some(self.plan.order.to_string()),
            _ => Some(format!("{}, {}", self.plan.order, powers.collect::<Vec<_>>().join("+"))),
        }
    }

    fn one_order(&self, degree: &Degree) -> Result<Correction, Stopped> {
        let reflection = self.plan.reflection();
        let calculus = Calculus { halved: reflection.is_some(), ..self.plan.calculus(degree) };
        let coupling = self.couple(degree, calculus)?;
        let residual = self.residual(degree, &coupling, calculus)?;
        let mut corrections = vec![self.solve(residual, degree, calculus)?];
        while let Some(residual) = self.feedback(&corrections[corrections.len() - 1], calculus)? {
            corrections.push(self.solve(residual, degree, calculus)?);
        }
        let coupled =
            if self.plan.needs_field(degree) { coupling.field(calculus) } else { Vec::new() };
        let mut total = self.total(self.multiply(&coupled)?, corrections)?;
        if let Some((reflection, elements)) = reflection {
            let sums = total.evolution.iter_mut().chain([&mut total.field]);
            sums.for_each(|sum| mirror::complete(sum, reflection, elements));
        }
        Ok(total)
    }

    /// Step 1. Meets the coupling conditions, from the field one power of γ lower.
    fn couple(&self, degree: &Degree, calculus: Calculus<'_>) -> Result<Coupling, Stopped> {
        let lower =
            self.plan.coupling.as_ref().and_then(|gamma| self.field.get(&degree.minus(gamma)?));
        match (self.plan.subgrid.elements(), lower) {
            (Some(elements), Some(lower)) => {
                Coupling::new(self.plan, elements, lower, calculus, self.watch)
            }
            _ => Ok(Coupling::default()),
        }
    }

    /// All that lower orders leave over at this one: from the coupling, from the equation's terms,
    /// and `−∂w/∂U · g`.
    fn residual(
        &self,
        degree: &Degree,
        coupling: &Coupling,
        calculus: Calculus<'_>,
    ) -> Result<Sum, Stopped> {
        let mut products = coupling.residual(calculus);
        for term in &self.plan.terms {
            let Some(rest) = degree.minus(&term.degree) else { continue };
            let pairs =
                residual::products(self.series(term.left), self.series(term.right), rest, calculus);
            products.extend(pairs.into_iter().map(|factors| residual::term(term, factors)));
        }
        for (amplitude, evolution) in self.evolution.iter().enumerate() {
            for (w, g) in self.field.pairs(evolution, degree.clone()) {
                products.extend(residual::transport(w, g, amplitude, calculus));
            }
        }
        if !self.plan.needs_only_slow_part(degree) {
            return self.multiply(&products);
        }
        let has_slow_part = |profile: &Profile| {
            (0..self.evolution.len())
                .any(|amplitude| !self.plan.subgrid.slow_part(amplitude, profile.shape).is_zero())
        };
        Sum::sum_of_products(&products, &has_slow_part, self.watch)
    }

    /// Steps 2 and 3. The noise-free residual is solved exactly. Of the noisy one, each fast mode
    /// is convolved into the field, and each slow one is split by parts as `S + dB/dt`, with `S`
    /// going to the evolution and `B` to the field.
    fn solve(
        &self,
        residual: Sum,
        degree: &Degree,
        calculus: Calculus<'_>,
    ) -> Result<Correction, Stopped> {
        let (subgrid, spectrum) = (self.plan.subgrid, self.plan.subgrid.spectrum());
        let [steady, noisy] = residual.partition(|signal| !signal.is_noise_free());
        // Waves belong to the noisy part alone, and the steady solve must not be asked about them.
        let steady = steady.trimmed();
        let needs_fast_field = self.plan.needs_fast_field(degree);
        let noisy =
            if needs_fast_field { by_parts::expand(noisy, calculus, self.watch)? } else { noisy };

        let (mut evolution, mut bounded) = (Vec::new(), Vec::new());
        for amplitude in 0..spectrum.slow_modes.len() {
            let drift = measured(&steady, |shape| subgrid.steady_evolution(amplitude, shape));
            let slow = measured(&noisy, |shape| subgrid.slow_part(amplitude, shape));
            let (s, b) =
                by_parts::split(Sum::sum_of_images([slow], self.watch)?, calculus, self.watch)?;
            evolution
                .push(Sum::sum(vec![Sum::sum_of_images([drift], self.watch)?, s], self.watch)?);
            bounded.push(b);
        }

        let mut field: Vec<Image<'_>> = Vec::new();
        field.extend(
            bounded.iter().zip(&spectrum.slow_modes).map(|(b, mode)| reshaped(b, |_| mode.clone())),
        );
        if self.plan.needs_field(degree) {
            field.push(reshaped(&steady, |shape| subgrid.steady_field(shape)));
        }
        if needs_fast_field {
            field.extend(spectrum.chains.iter().enumerate().map(|(index, chain)| {
                let response = reshaped(&noisy, move |shape| subgrid.fast_response(index, shape));
                response.labels(move |signal| calculus.convolved(chain, signal))
            }));
        }
        Ok(Correction { field: Sum::sum_of_images(field, self.watch)?, evolution })
    }

    /// The residual that a correction leaves at its own order. There is one only where the linear
    /// part has a nilpotent piece, so repeating this comes to an end.
    fn feedback(
        &self,
        correction: &Correction,
        calculus: Calculus<'_>,
    ) -> Result<Option<Sum>, Stopped> {
        let (subgrid, zero) = (self.plan.subgrid, self.plan.order.degree([]));
        let readings = self.plan.nilpotent_terms().map(|term| {
            let reading =
                reshaped(&correction.field, |shape| subgrid.probe(term.source.probes[0], shape));
            Ok((term, Sum::sum_of_images([reading], self.watch)?))
        });
        let readings: Vec<_> = readings.collect::<Result<_, _>>()?;
        if readings.is_empty() {
            return Ok(None);
        }
        let mut products: Vec<Product<'_>> = readings
            .iter()
            .map(|(term, reading)| {
                residual::term(term, residual::product(&self.one, reading, 0, calculus))
            })
            .collect();
        for (amplitude, g) in correction.evolution.iter().enumerate() {
            products.extend(residual::transport(&self.tilt, g, amplitude, calculus));
            if let Some(linear) = self.evolution[amplitude].get(&zero) {
                products.extend(residual::transport(
                    &correction.field,
                    linear,
                    amplitude,
                    calculus,
                ));
            }
        }
        Ok(Some(self.multiply(&products)?).filter(|residual| !residual.is_zero()))
    }

    /// Order zero: each amplitude times its slow mode, and what nilpotent terms add to that.
    fn start(&mut self, zero: &Degree) -> Result<(), Stopped> {
        let (plan, calculus) = (self.plan, self.plan.calculus(zero));
        let modes = plan
            .subgrid
            .spectrum()
            .slow_modes
            .iter()
            .map(|mode| plan.sum([(Signal::default(), mode.clone())]));
        let modes: Vec<Sum> = modes.collect();
        let slow = (0..).zip(&modes).map(|(amplitude, mode)| {
            Image::of(mode).rows(move |one| Powers {
                amplitudes: smallvec::smallvec![amplitude],
                ..one.clone()
            })
        });
        let slow = Sum::sum_of_images(slow, self.watch)?;
        let mut residual =
            self.feedback(&Correction { field: slow.clone(), evolution: Vec::new() }, calculus)?;
        while let Some(left_over) = residual {
            let correction = self.solve(left_over, zero, calculus)?;
            // The new evolution goes in before the feedback and the new field after it, so that
            // their product is counted once.
            for (evolution, more) in self.evolution.iter_mut().zip(&correction.evolution) {
                let parts = evolution.get(zero).into_iter().chain([more]).map(Image::of);
                evolution.set(zero.clone(), Sum::sum_of_images(parts, self.watch)?);
            }
            residual = self.feedback(&correction, calculus)?;
            self.tilt =
                Sum::sum(vec![std::mem::take(&mut self.tilt), correction.field], self.watch)?;
        }
        self.field.set(zero.clone(), Sum::sum(vec![slow, self.tilt.clone()], self.watch)?);
        Ok(())
    }

    fn total(&self, field: Sum, corrections: Vec<Correction>) -> Result<Correction, Stopped> {
        let (mut fields, mut evolutions) = (vec![field], vec![Vec::new(); self.evolution.len()]);
        for correction in corrections {
            fields.push(correction.field);
            evolutions
                .iter_mut()
                .zip(correction.evolution)
                .for_each(|(parts, part)| parts.push(part));
        }
        let evolution = evolutions.into_iter().map(|parts| Sum::sum(parts, self.watch));
        Ok(Correction {
            field: Sum::sum(fields, self.watch)?,
            evolution: evolution.collect::<Result<_, _>>()?,
        })
    }

    fn record(&mut self, degree: &Degree, correction: Correction) {
        let evolutions = self.evolution.iter_mut().zip(correction.evolution);
        for (series, part) in evolutions.chain([(&mut self.field, correction.field)]) {
            if !part.is_zero() {
                series.set(degree.clone(), part);
            }
        }
    }

    /// Brings each factor up to a level whose field is known, where some term will need it.
    fn extend_factors(&mut self, level: &[Degree]) -> Result<(), Stopped> {
        for (index, (factor, users)) in self.plan.factors.iter().enumerate() {
            let needed =
                level.par_iter().with_max_len(1).filter(|degree| self.plan.reaches(degree, users));
            let parts = needed.map(|degree| Ok((degree, self.factor(*factor, degree)?)));
            for (degree, part) in parts.collect::<Result<Vec<_>, _>>()? {
                if !part.is_zero() {
                    self.factors[index].set(degree.clone(), part);
                }
            }
        }
        Ok(())
    }

    fn factor(&self, factor: Factor, degree: &Degree) -> Result<Sum, Stopped> {
        let subgrid = self.plan.subgrid;
        match factor {
            Factor::One | Factor::Noise(_) if degree.total() > 0 => Ok(Sum::default()),
            Factor::Field => Ok(Sum::default()),
            Factor::One => Ok(self.one.clone()),
            Factor::Noise(name) => {
                let pieces = subgrid.forcing(name).into_iter();
                Ok(self
                    .plan
                    .sum(pieces.map(|(source, function)| (Noise::white(source).into(), function))))
            }
            Factor::Probe(probe) => {
                let reading = self
                    .field
                    .get(degree)
                    .map(|w| reshaped(w, |shape| subgrid.probe(probe, shape)));
                Sum::sum_of_images(reading, self.watch)
            }
            Factor::Product(left, right) => {
                let (left, right) = (self.series(left), self.series(right));
                self.multiply(&residual::products(
                    left,
                    right,
                    degree.clone(),
                    self.plan.calculus(degree),
                ))
            }
        }
    }

    /// One of the plan's factors.
    fn series(&self, index: usize) -> &Series<Sum> {
        if self.plan.factors[index].0 == Factor::Field { &self.field } else { &self.factors[index] }
    }

    fn multiply(&self, products: &[Product<'_>]) -> Result<Sum, Stopped> {
        Sum::sum_of_products(products, &|_| true, self.watch)
    }
}
