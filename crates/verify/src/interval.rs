//! PDEs on an interval, projected on their modes.

use slowfold_noise::Place;
use slowfold_problem::{
    Condition, Field, Galerkin, Interval, Mode, NoiseKind, Probe, Problem, Summand, Wave,
};
use slowfold_series::Exact;

use crate::algebra::{Algebra, Expansion, Nudge, Outcome};
use crate::arithmetic::Arithmetic;
use crate::error::{Halt, VerifyError, differ, require};
use crate::modes::piece;
use crate::piece::{Curve, ELEMENT, Piece, Span, whole};
use crate::typed::{Input, Typed, highest_derivative};

/// The domain is `0 < ξ < 1` if it has ends, and else `−1 < ξ < 1`.
pub(crate) struct Waves<'a, A> {
    problem: &'a Problem,
    algebra: &'a Algebra<'a, A>,
    interval: &'a Interval,
    galerkin: &'a Galerkin,
    span: Span,
    /// `dξ/dx`.
    scale: Exact,
}

/// The waves below `modes` that meet a field's conditions.
fn waves(interval: &Interval, field: usize, modes: u32) -> Option<Vec<Wave>> {
    let (cosines, sines) = ((0..modes).map(Wave::Cos), (1..modes).map(Wave::Sin));
    let Some(ends) = &interval.ends else { return Some(cosines.chain(sines).collect()) };
    match ends.left.get(field).filter(|left| Some(*left) == ends.right.get(field))? {
        Condition::Value(value) => value.is_zero().then(|| sines.collect()),
        Condition::Slope { constant, factor } => {
            (constant.is_zero() && factor.is_zero()).then(|| cosines.collect())
        }
    }
}

impl<'a, A: Arithmetic> Waves<'a, A> {
    /// Checks the model's record of what its variables and noises are.
    pub(crate) fn new(
        problem: &'a Problem,
        algebra: &'a Algebra<'a, A>,
        interval: &'a Interval,
        galerkin: &'a Galerkin,
        noise: NoiseKind,
    ) -> Result<Self, VerifyError> {
        let length = &interval.to - &interval.from;
        let (span, scale) = match interval.ends {
            Some(_) => ((0, 2), length.inverse()),
            None => (ELEMENT, Exact::from(2) / &length),
        };
        let is_same = galerkin.interval == *interval && galerkin.wavenumber == &scale * Exact::pi();
        require(is_same, differ("their domain"))?;
        let mut expected = Vec::new();
        for field in 0..problem.variables.len() {
            let waves =
                waves(interval, field, galerkin.modes.into()).ok_or(differ("their ends"))?;
            expected.extend(waves.into_iter().map(|wave| (field, wave, true)));
        }
        let mut held: Vec<_> =
            galerkin.variables.iter().map(|own| (own.of, own.wave, own.size.is_one())).collect();
        held.sort();
        require(held == expected, differ("their modes"))?;
        let variance = |mode: &Mode| match (noise, mode.wave) {
            (NoiseKind::White, Wave::Cos(0)) => length.inverse(),
            (NoiseKind::White, _) => Exact::from(2) / &length,
            _ => Exact::ONE,
        };
        let is_right = |mode: &Mode| {
            mode.of < problem.noises.len()
                && mode.wave.wavenumber() <= u16::MAX.into()
                && mode.size.pow(2) == variance(mode)
        };
        require(galerkin.noises.iter().all(is_right), differ("the modes of their noises"))?;
        Ok(Self { problem, algebra, interval, galerkin, span, scale })
    }

    fn times_mode(&self, series: &Expansion<A::Value>, mode: &Mode) -> Outcome<A> {
        let wave = Curve::from(piece(self.span, 0, mode.wave));
        self.algebra.scaled(&self.algebra.reshape(series, |_| wave.clone())?, &mode.size)
    }

    /// The multiple of a wave in a function.
    fn project(&self, series: &Expansion<A::Value>, wave: Wave) -> Outcome<A> {
        let mean_square = if wave == Wave::Cos(0) { whole(1) } else { whole(1) / whole(2) };
        let norm = mean_square * whole(self.span.1 - self.span.0) / whole(2);
        let weight = Curve::from_iter([(piece(self.span, 0, wave), 0, whole(1) / norm)]);
        self.algebra.reshape(series, |shape| weight.times(shape).mapped(Piece::integral))
    }

    /// What some terms add to the rate of each mode. `centres` are the modes' values at the base.
    fn projected(
        &self,
        states: &[Expansion<A::Value>],
        centres: &[Exact],
        is_chosen: impl Fn(&Summand) -> bool,
        noise: impl Fn(usize) -> Outcome<A>,
    ) -> Result<Vec<Expansion<A::Value>>, Halt> {
        let Self { problem, algebra, galerkin, .. } = *self;
        let mut fields = vec![(Expansion::default(), Exact::ZERO); problem.variables.len()];
        for ((mode, state), centre) in galerkin.variables.iter().zip(states).zip(centres) {
            // A constant is left as a plain number, which functions can be expanded about.
            if mode.wave == Wave::Cos(0) {
                fields[mode.of].0.add(state);
                fields[mode.of].1 = centre.clone();
            } else {
                fields[mode.of].0.add(&self.times_mode(state, mode)?);
            }
        }
        let highest = highest_derivative(problem);
        let derivatives =
            fields.iter().map(|field| algebra.derivatives(&field.0, highest, &self.scale));
        let derivatives = derivatives.collect::<Result<Vec<_>, _>>()?;
        let inputs =
            derivatives.iter().zip(&fields).enumerate().flat_map(|(field, (all, (_, centre)))| {
                (0..).zip(all).map(move |(count, series)| Input {
                    probe: Probe { field: Field::new(field), place: Place::Derivative(count) },
                    series,
                    centre: if count == 0 { centre.clone() } else { Exact::ZERO },
                })
            });
        let (mut typed, mut rates) = (Typed::new(problem, algebra, inputs), Vec::new());
        for terms in &problem.terms {
            let chosen = terms.iter().filter(|term| is_chosen(term));
            rates.push(Expansion::from_iter(typed.parts(chosen, &noise)?));
        }
        galerkin.variables.iter().map(|mode| self.project(&rates[mode.of], mode.wave)).collect()
    }

    /// The Stratonovich rate of each mode, given the value of each mode of the noises.
    pub(crate) fn rates(
        &self,
        states: &[Expansion<A::Value>],
        centres: &[Exact],
        noise: impl Fn(usize) -> Expansion<A::Value>,
    ) -> Result<Vec<Expansion<A::Value>>, Halt> {
        let forcing = |source: usize| {
            let own = self.galerkin.noises.iter().enumerate().filter(|(_, mode)| mode.of == source);
            own.map(|(index, mode)| self.times_mode(&noise(index), mode)).collect::<Outcome<A>>()
        };
        let forcings =
            (0..self.problem.noises.len()).map(forcing).collect::<Result<Vec<_>, _>>()?;
        let mut rates =
            self.projected(states, centres, |_| true, |source| Ok(forcings[source].clone()))?;
        // Itô's `b dW` is Stratonovich's, less `½ (∂b/∂u) b`.
        for mode in self.galerkin.noises.iter().filter(|mode| self.interval.ito.contains(&mode.of))
        {
            let unit = self.times_mode(&self.algebra.constant(&Exact::ONE)?, mode)?;
            let volatility = |states: &[_]| {
                self.projected(
                    states,
                    centres,
                    |term| term.noise == Some(mode.of),
                    |_| Ok(unit.clone()),
                )
            };
            let moved = states
                .iter()
                .zip(volatility(states)?)
                .map(|(state, own)| state.nudged(Nudge::ItoCorrection, &own));
            for (rate, own) in rates.iter_mut().zip(volatility(&moved.collect::<Vec<_>>())?) {
                rate.add(
                    &self
                        .algebra
                        .scaled(&own.response(Nudge::ItoCorrection), &Exact::ratio(-1, 2))?,
                );
            }
        }
        Ok(rates)
    }
}
