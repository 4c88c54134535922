//! The values of noises and convolutions, and their derivatives.
//!
//! Each is an unknown of its own, unless a rate depends on the state. The derivative in the state
//! is then another convolution, which a model may write in many ways. So there each noise is a sum
//! of exponentials in time, called tones, on which a filter is just a factor. Every identity
//! between convolutions then holds by itself, and with as many tones as a product has noises, no
//! other does.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use slowfold_model::{Role, Setting};
use slowfold_noise::{Core, Filter, Label, Noise, Place};
use slowfold_problem::NoiseKind;

use crate::algebra::{Algebra, Expansion, Slot};
use crate::arithmetic::{Arithmetic, Value};
use crate::coefficient::Coefficients;
use crate::error::{Halt, VerifyError, malformed, require};
use crate::formula::Evaluator;
use crate::jet::{Direction, Jet};
use crate::unknown::{Process, Unknown};

const BARE_NOISE: VerifyError = malformed("a bare white noise in its manifold");
const UNKNOWN_NOISE: VerifyError = malformed("an unknown noise");

/// A filter `1/p` at the point.
struct Response<V> {
    first: Label,
    /// The coefficients of `p` from the constant up, without the last, which is one.
    coefficients: Vec<Jet<V>>,
    is_sound: bool,
}

/// A sum of products of tones, each a sorted list.
type Chord<V> = BTreeMap<Vec<usize>, Jet<V>>;

pub(crate) struct Noises<'a, A: Arithmetic> {
    algebra: &'a Algebra<'a, A>,
    setting: &'a Setting,
    /// By rising first label.
    filters: Vec<Response<A::Value>>,
    /// The unit of the rates, in the fast time.
    unit: A::Value,
    /// How many tones each noise has, if it is a sum of them.
    pub(crate) tones: Option<usize>,
}

/// Whether a filter can have a bounded output, and says rightly whether it grows. Only one with
/// numbers for coefficients can be found not to.
fn is_sound(filter: &Filter) -> bool {
    let polynomial = &filter.polynomial;
    if polynomial.coefficient(0).is_zero() || !polynomial.leading().is_one() {
        return false;
    }
    if polynomial.coefficients().iter().any(|own| !own.names().is_empty()) {
        return true;
    }
    let rows = polynomial.routh();
    let signs: Option<Vec<_>> = rows.iter().map(|row| row.leading().sign()).collect();
    signs.is_none_or(|signs| {
        let decays = signs.len() > filter.degree() && !signs.contains(&Ordering::Less);
        decays != filter.grows
    })
}

impl<'a, A: Arithmetic> Noises<'a, A> {
    pub(crate) fn new(
        algebra: &'a Algebra<'a, A>,
        setting: &'a Setting,
        tones: usize,
    ) -> Result<Self, Halt> {
        let mut evaluator = Evaluator::new(Coefficients { algebra, is_moving: true });
        let mut filters = Vec::new();
        for (first, filter) in setting.rates.filters() {
            let lower = &filter.polynomial.coefficients()[..filter.degree()];
            let coefficients =
                lower.iter().map(|own| evaluator.evaluate(own)).collect::<Result<_, _>>()?;
            filters.push(Response { first, coefficients, is_sound: is_sound(filter) });
        }
        let unit = algebra.grading.rescaled(&setting.rate_unit.to_exact(), Role::Rate, 0);
        let unit = evaluator.evaluate(&unit)?;
        let moves = |jet: &Jet<A::Value>| !jet.slopes.is_empty();
        require(!moves(&unit), malformed("a unit of time that varies"))?;
        let tones = filters.iter().flat_map(|own| &own.coefficients).any(moves).then_some(tones);
        Ok(Self { algebra, setting, filters, unit: unit.value, tones })
    }

    /// The filter of a label, and how many derivatives of its output the label stands for.
    fn filter(&self, label: Label) -> Result<(&Response<A::Value>, usize), VerifyError> {
        let earlier = &self.filters[..self.filters.partition_point(|own| own.first <= label)];
        let found = earlier.last().map(|own| (own, usize::from(label - own.first)));
        found
            .filter(|(own, derivatives)| own.is_sound && *derivatives < own.coefficients.len())
            .ok_or(malformed("a convolution that does not decay, or grow, as it says"))
    }

    /// The white noise of one mode of the element at an offset.
    pub(crate) fn white(&self, name: usize, mode: u16, at: i32) -> Expansion<A::Value> {
        let (process, is_negated) = self.source(name, mode, 0, at);
        let value = match self.tones {
            Some(_) => self
                .tones_of(name)
                .values()
                .fold(A::Value::default(), |sum, tone| sum.plus(&tone.value)),
            None => self.process(&process),
        };
        let noise = self.algebra.placed(Slot { noises: 1, ..Slot::default() }, &value);
        if is_negated { noise.negated() } else { noise }
    }

    /// A white noise some elements along, and whether that changes its sign.
    fn source(&self, name: usize, mode: u16, at: i32, shift: i32) -> (Process, bool) {
        let alternates = self.setting.noise == NoiseKind::Alternating;
        let at = if alternates { at } else { at + shift };
        (Process::White { name, mode, at }, alternates && shift % 2 != 0)
    }

    /// A product some elements along, and perhaps its derivatives.
    pub(crate) fn product(
        &self,
        product: &Noise,
        shift: i32,
        is_moving: bool,
    ) -> Result<Jet<A::Value>, Halt> {
        require(!(is_moving && product.has_white()), BARE_NOISE)?;
        let (processes, is_negated) = self.processes(product, shift)?;
        if self.tones.is_some() {
            return self.sounded(&processes);
        }
        let mut jet = Jet::constant(self.algebra.arithmetic.whole(if is_negated { -1 } else { 1 }));
        for process in &processes {
            let mut factor = Jet::constant(self.process(process));
            if is_moving {
                factor.add_slope(Direction::Time, self.slope(process, &factor.value)?);
            }
            jet = jet.times(&factor);
        }
        Ok(jet)
    }

    fn process(&self, process: &Process) -> A::Value {
        self.algebra.arithmetic.power(&Unknown::Noise(process.clone()), 1)
    }

    /// `d/dt H X = −β H X + X`, or in general `p(d/dt) z = X`.
    fn slope(&self, process: &Process, value: &A::Value) -> Result<A::Value, VerifyError> {
        let Process::Convolved(label, inner) = process else { return Err(BARE_NOISE) };
        let (filter, derivatives) = self.filter(*label)?;
        let state = |other: Label| match other == *label {
            true => value.clone(),
            false => self.process(&Process::Convolved(other, inner.clone())),
        };
        if derivatives + 1 < filter.coefficients.len() {
            return Ok(state(label + 1).times(&self.unit));
        }
        let lower = filter.coefficients.iter().zip(filter.first..);
        let decay = lower.fold(A::Value::default(), |sum, (own, label)| {
            sum.plus(&own.value.times(&state(label)))
        });
        let input = inner.iter().map(|factor| self.process(factor)).reduce(|a, b| a.times(&b));
        Ok(input.unwrap_or_default().minus(&decay.times(&self.unit)))
    }

    /// The factors of a shifted product, sorted, and whether the shift changes its sign.
    fn processes(&self, product: &Noise, shift: i32) -> Result<(Vec<Process>, bool), VerifyError> {
        let (mut all, mut is_negated) = (Vec::new(), false);
        for factor in product.factors() {
            let (mut inner, flips) = match factor.core() {
                Core::Product(inner) => self.processes(&inner, shift)?,
                Core::White(source) => {
                    let (name, at) = (usize::from(source.name), offset(source.at)?);
                    let is_placed =
                        self.setting.layout.has_elements() || (source.mode, at) == (0, 0);
                    require(name < self.setting.noises.len() && is_placed, UNKNOWN_NOISE)?;
                    let (white, flips) = self.source(name, source.mode, at, shift);
                    (vec![white], flips)
                }
            };
            for &label in factor.chain().iter().rev() {
                self.filter(label)?;
                inner = vec![Process::Convolved(label, inner.into())];
            }
            all.append(&mut inner);
            is_negated ^= flips;
        }
        all.sort();
        Ok((all, is_negated))
    }

    fn tones_of(&self, name: usize) -> Chord<A::Value> {
        let loudness = |tone| self.algebra.arithmetic.power(&Unknown::Loudness { name, tone }, 1);
        (0..self.tones.unwrap_or(0))
            .map(|tone| (vec![tone], Jet::constant(loudness(tone))))
            .collect()
    }

    /// The exponent of a product of tones.
    fn pitch(&self, tones: &[usize]) -> A::Value {
        let each =
            tones.iter().map(|&tone| self.algebra.arithmetic.power(&Unknown::Pitch(tone), 1));
        each.fold(A::Value::default(), |sum, pitch| sum.plus(&pitch))
    }

    /// A product at time zero.
    fn sounded(&self, factors: &[Process]) -> Result<Jet<A::Value>, Halt> {
        let mut sum = Jet::default();
        for (tones, mut part) in self.chord(factors)? {
            part.add_slope(Direction::Time, self.pitch(&tones).times(&part.value));
            sum.add(part);
        }
        Ok(sum)
    }

    fn chord(&self, factors: &[Process]) -> Result<Chord<A::Value>, Halt> {
        let mut product =
            Chord::from([(Vec::new(), Jet::constant(self.algebra.arithmetic.whole(1)))]);
        for factor in factors {
            let own = match factor {
                Process::White { name, .. } => self.tones_of(*name),
                Process::Convolved(label, inner) => {
                    let mut chord = self.chord(inner)?;
                    for (tones, part) in &mut chord {
                        *part = part.times(&self.gain(*label, tones)?);
                    }
                    chord
                }
            };
            for (left, first) in std::mem::take(&mut product) {
                self.algebra.scalars.meter.spend(own.len())?;
                for (right, second) in &own {
                    let mut tones = [&left[..], right].concat();
                    tones.sort_unstable();
                    product.entry(tones).or_default().add_product(&first, second);
                }
            }
        }
        Ok(product)
    }

    /// What a convolution multiplies a product of tones by.
    fn gain(&self, label: Label, tones: &[usize]) -> Result<Jet<A::Value>, Halt> {
        let (arithmetic, (filter, derivatives)) = (self.algebra.arithmetic, self.filter(label)?);
        let time = Jet::constant(arithmetic.inverse(&self.unit)?);
        let pitch = Jet::constant(self.pitch(tones)).times(&time);
        let mut below = Jet::constant(arithmetic.whole(1));
        for coefficient in filter.coefficients.iter().rev() {
            below = below.times(&pitch);
            below.add(coefficient.clone());
        }
        let gain = below.inverse(arithmetic.inverse(&below.value)?).times(&time);
        Ok((0..derivatives).fold(gain, |gain, _| gain.times(&pitch)))
    }
}

/// How many elements along a place is.
pub(crate) fn offset(place: Place) -> Result<i32, VerifyError> {
    match place {
        Place::Shift(offset) => Ok(offset.0.into()),
        _ => Err(malformed("differences in place of shifts")),
    }
}
