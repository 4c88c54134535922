//! A model's terms as addends, with a state for each convolution.

use std::collections::HashMap;

use slowfold_model::{Forcing, Model, Terms};
use slowfold_noise::{Core, Factor, Noise};
use slowfold_problem::{NoiseKind, SPACING};
use slowfold_series::{Budget, Exact, Monomial};

use crate::addend::{Addend, Addends, Drive, Reading, collect};
use crate::channels::{self, Channels, Component, offset_of};
use crate::error::{SystemError, malformed};
use crate::meaning;
use crate::symbols::Symbols;
use crate::system::{Slope, State};

/// A right-hand side, before like addends are collected.
#[derive(Default)]
struct Gathered {
    drift: Addends,
    /// Each with its channel and offset.
    noise: Vec<(usize, i32, Addend)>,
}

impl Gathered {
    fn finish(self) -> Slope {
        Slope { input: collect(self.drift), noise: Drive::collect(self.noise) }
    }
}

pub(crate) struct Translator<'a> {
    pub model: &'a Model,
    pub symbols: &'a Symbols<'a>,
    pub budget: &'a Budget,
    channels: &'a Channels,
    /// The states after the slow ones, with their slopes.
    pub convolutions: Vec<(State, Slope)>,
    /// The state of each convolution whose first white noise is that of element `j`.
    known: HashMap<Noise, usize>,
}

impl<'a> Translator<'a> {
    pub fn new(
        model: &'a Model,
        symbols: &'a Symbols<'a>,
        channels: &'a Channels,
        budget: &'a Budget,
    ) -> Self {
        Self { model, symbols, budget, channels, convolutions: Vec::new(), known: HashMap::new() }
    }

    /// An exact value, with those of the parameters that have been set.
    pub fn substituted(&self, exact: &Exact) -> Exact {
        exact.substitute(&|name| self.model.setting.value(name).cloned())
    }

    pub fn exact(&self, exact: &Exact) -> Addend {
        self.symbols.lower(&self.substituted(exact))
    }

    /// The product of some symbols, each to `halves/2` times its exponent.
    fn monomial(&self, symbols: &Monomial, halves: i32) -> Result<Addend, SystemError> {
        symbols.iter().try_fold(Addend::constant(1.0), |product, (name, exponent)| {
            let halves = exponent.checked_mul(halves).ok_or(SystemError::Overflow)?;
            Ok(product.times(&match self.model.setting.value(name) {
                None => self.symbols.power(name, halves),
                Some(value) => Addend::constant(value.to_f64().powf(f64::from(halves) / 2.0)),
            }))
        })
    }

    pub fn slope(&mut self, terms: &Terms) -> Result<Slope, SystemError> {
        let mut sum = Gathered::default();
        for run in terms.runs() {
            let first = terms.view(run.start);
            let symbols = self.monomial(first.powers, 2)?.times(&self.monomial(first.root, 1)?);
            for term in run.map(|index| terms.view(index)) {
                self.budget.check()?;
                let coefficient = term.coefficient();
                let mut front = match coefficient.as_exact() {
                    Some(exact) if exact.pi_parts().is_none() => symbols.times(&self.exact(exact)),
                    _ => symbols.scaled(coefficient.to_f64()),
                };
                for same in term.amplitudes.chunk_by(|a, b| a == b) {
                    let (state, offset) = (same[0].field().index(), offset_of(same[0].place())?);
                    if state >= self.model.evolution.len() {
                        return Err(malformed("a term has an amplitude with no equation"));
                    }
                    front.read(Reading { state, offset, power: same.len() as u32 });
                }
                match term.forcing {
                    Forcing::Noise(noise) => self.add_product(&mut sum, front, noise)?,
                    Forcing::Emergent { index, at } => {
                        let component = channels::of_emergent(self.model, *index, at)?;
                        self.add_noise(&mut sum, &front, &component);
                    }
                }
            }
        }
        Ok(sum.finish())
    }

    /// A sum that is a function of the states.
    pub fn value(&mut self, terms: &Terms) -> Result<Addends, SystemError> {
        let Slope { input, noise } = self.slope(terms)?;
        noise.is_empty().then_some(input).ok_or(malformed("its manifold holds a bare white noise"))
    }

    fn add_noise(&self, sum: &mut Gathered, front: &Addend, component: &Component) {
        let channel = self.channels.index(component);
        sum.noise.push((channel, component.offset, front.scaled(component.weight)));
    }

    /// Adds `front · noise`.
    fn add_product(
        &mut self,
        sum: &mut Gathered,
        mut front: Addend,
        noise: &Noise,
    ) -> Result<(), SystemError> {
        let mut white = None;
        for factor in noise.factors() {
            match factor.core() {
                Core::White(source) if factor.chain().is_empty() => {
                    if white.replace(source).is_some() {
                        return Err(malformed("a term has two bare white noises"));
                    }
                }
                _ => {
                    let (state, offset) = self.convolution(factor)?;
                    front.read(Reading { state, offset, power: 1 });
                }
            }
        }
        let Some(source) = white else {
            sum.drift.push(front);
            return Ok(());
        };
        let setting = &self.model.setting;
        if setting.noise == NoiseKind::White && setting.layout.has_elements() {
            front = front.times(&self.monomial(&Monomial::new([(SPACING, 1)]), -1)?);
        }
        for component in channels::of_source(setting, source)? {
            self.add_noise(sum, &front, &component);
        }
        Ok(())
    }

    /// The state and the offset of one convolution. The states of its filter are added if new.
    pub fn convolution(&mut self, factor: Factor<'_>) -> Result<(usize, i32), SystemError> {
        let noise = factor.to_noise();
        let first = noise.sources().next().map(|source| source.at).unwrap_or_default();
        let (offset, centred) = (offset_of(first)?, noise.shifted(-first.offset()));
        if !self.known.contains_key(&centred) {
            self.add_filter(centred.factors().next().expect("a convolution is one factor"))?;
        }
        Ok((self.known[&centred], offset))
    }

    /// Adds `z`, `z′`, … for the outermost filter of a factor.
    fn add_filter(&mut self, factor: Factor<'_>) -> Result<(), SystemError> {
        let (setting, inner) = (&self.model.setting, factor.peeled());
        let (first, filter) = setting.rates.filter(factor.chain()[0]);
        if filter.grows {
            return Err(SystemError::LooksAhead);
        }
        let coefficients = meaning::filter_coefficients(setting, first);
        let coefficients: Addends = coefficients.iter().map(|own| self.exact(own)).collect();
        let never_decays =
            |own: &Addend| own.coefficient <= 0.0 && *own == Addend::constant(own.coefficient);
        if coefficients.iter().any(never_decays) {
            return Err(malformed("a convolution never decays"));
        }
        let mut input = Gathered::default();
        self.add_product(&mut input, Addend::constant(1.0), &inner)?;
        let (mut input, unit) = (Some(input), setting.rate_unit.to_exact());
        let base = self.model.evolution.len() + self.convolutions.len();
        for (state, label) in (base..).zip((first..).take(filter.degree())) {
            let mut sum = input.take_if(|_| setting.rates.is_driven(label)).unwrap_or_default();
            if filter.degree() > 1 {
                sum.drift.extend(setting.rates.slope(label).into_iter().map(|(other, weight)| {
                    let other = Addend::state(base + usize::from(other - first), 0);
                    self.exact(&(weight * &unit)).times(&other)
                }));
            }
            let noise = inner.convolved(label);
            let described = State {
                name: self.fresh_name(),
                meaning: meaning::product(setting, &noise),
                filter: coefficients.clone(),
                held: Vec::new(),
            };
            self.convolutions.push((described, sum.finish()));
            self.known.insert(noise, state);
        }
        Ok(())
    }

    /// The next of `z1`, `z2`, …, with underscores after it if the user has taken that name.
    fn fresh_name(&self) -> String {
        let mut name = format!("z{}", self.convolutions.len() + 1);
        while self.model.evolution.iter().any(|equation| equation.variable == name)
            || self.model.setting.variables.contains(&name)
            || self.symbols.find(&name).is_some()
        {
            name.push('_');
        }
        name
    }
}
