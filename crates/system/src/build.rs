//! From a model to its system.

use std::collections::{BTreeSet, HashMap};
use std::f64::consts::PI;

use slowfold_model::{self as model, Equation, Model};
use slowfold_noise::{Core, Noise};
use slowfold_series::{Monomial, to_f64};
use slowfold_subgrid::{Layout, NoiseKind};
use slowfold_syntax::{COUPLING, SPACING};

use crate::channels::{self, Channels, Component};
use crate::{
    Calculus, Forcing, Grid, Output, Parameter, Polynomial, Power, State, System, SystemError,
    Term, collect, meaning,
};

impl System {
    /// The system that a model stands for.
    pub fn new(model: &Model) -> Result<Self, SystemError> {
        let mut builder = Builder::new(model)?;
        for (index, equation) in model.evolution.iter().enumerate() {
            let Sum { drift, noise } = builder.sum(equation)?;
            builder.states[index].input = collect(drift);
            builder.states[index].noise = Forcing::collect(noise);
        }
        let manifold = grid_manifold(model).iter().map(|equation| {
            let Sum { drift, noise } = builder.sum(equation)?;
            if !noise.is_empty() {
                return Err(malformed("its manifold holds a bare white noise"));
            }
            Ok(Output { name: equation.variable.clone(), value: collect(drift) })
        });
        let mut system = Self {
            manifold: manifold.collect::<Result<_, _>>()?,
            grid: None,
            calculus: model.setting.calculus,
            slow: model.evolution.len(),
            channels: builder.channels.describe(model),
            parameters: builder.parameters,
            states: builder.states,
        };
        let mut reach = builder.channels.pair_span();
        if system.calculus == Calculus::Ito {
            // A convolution is defined in the Stratonovich sense, whatever the evolution's is.
            system.add_ito_correction(system.slow..system.states.len(), 1.0);
            reach = reach.max(system.interaction_reach());
        }
        system.grid = has_elements(model).then_some(Grid {
            fewest_elements: reach as usize + 1,
            even: model.setting.noise == NoiseKind::Alternating && !system.channels.is_empty(),
        });
        let finite = system.terms().all(|term| term.coefficient.is_finite());
        finite.then_some(system).ok_or(SystemError::Overflow)
    }
}

fn malformed(reason: &'static str) -> SystemError {
    SystemError::Malformed { reason }
}

fn has_elements(model: &Model) -> bool {
    !matches!(model.setting.layout, Layout::Finite { .. })
}

fn grid_manifold(model: &Model) -> &[Equation] {
    model.manifold.as_ref().map_or(&[], |manifold| &manifold.grid)
}

/// Every term that the system is built from.
pub(crate) fn terms(model: &Model) -> impl Iterator<Item = &model::Term> {
    model.evolution.iter().chain(grid_manifold(model)).flat_map(|equation| &equation.terms)
}

/// The slow variable that a name in a term's powers stands for. Only a finite system has any.
fn slow_variable(model: &Model, name: &str) -> Option<usize> {
    let position = model.evolution.iter().position(|equation| equation.variable == name);
    position.filter(|_| !has_elements(model))
}

fn parameters(model: &Model) -> Vec<Parameter> {
    let setting = &model.setting;
    let mut positive: BTreeSet<&str> = setting.rate_unit.symbols.iter().map(|(n, _)| n).collect();
    positive.extend(has_elements(model).then_some(SPACING));
    let mut names = BTreeSet::new();
    for term in terms(model) {
        names.extend(term.powers.iter().map(|(name, _)| name));
        positive.extend(term.root.iter().map(|(name, _)| name));
    }
    let is_free = |name: &&&str| {
        slow_variable(model, name).is_none() && setting.values.iter().all(|(set, _)| set != *name)
    };
    let parameter = |&name: &&str| {
        let is_one = has_elements(model) && name == COUPLING
            || setting.inserted.iter().any(|inserted| inserted == name);
        Parameter {
            name: name.to_owned(),
            default: is_one.then_some(1.0),
            positive: positive.contains(name),
        }
    };
    names.union(&positive).filter(is_free).map(parameter).collect()
}

/// A right-hand side, before like terms are collected.
#[derive(Default)]
struct Sum {
    drift: Polynomial,
    /// Each with its channel and offset.
    noise: Vec<(usize, i32, Term)>,
}

struct Builder<'a> {
    model: &'a Model,
    parameters: Vec<Parameter>,
    channels: Channels,
    states: Vec<State>,
    /// The state of each convolution whose first white noise is that of element `j`.
    convolutions: HashMap<Noise, usize>,
}

impl<'a> Builder<'a> {
    fn new(model: &'a Model) -> Result<Self, SystemError> {
        if model.evolution.is_empty() || has_elements(model) && model.evolution.len() > 1 {
            return Err(malformed("it has the wrong number of slow variables"));
        }
        let meaning =
            if has_elements(model) { "the amplitude of element j" } else { "a slow variable" };
        let slow = |equation: &Equation| State {
            name: equation.variable.clone(),
            meaning: meaning.to_owned(),
            decay: None,
            input: Vec::new(),
            noise: Vec::new(),
        };
        Ok(Self {
            model,
            parameters: parameters(model),
            channels: Channels::new(model)?,
            states: model.evolution.iter().map(slow).collect(),
            convolutions: HashMap::new(),
        })
    }

    /// The product of some symbols, each to `halves/2` times its exponent.
    fn symbols(&self, symbols: &Monomial, halves: i32) -> Result<Term, SystemError> {
        let mut product = Term::constant(1.0);
        for (name, exponent) in symbols.iter() {
            let halves = exponent.checked_mul(halves).ok_or(SystemError::Overflow)?;
            let mut values = self.model.setting.values.iter();
            if let Some(parameter) = self.parameters.iter().position(|own| own.name == name) {
                product.parameters.push(Power { parameter, halves });
            } else if let Some((_, value)) = values.find(|(set, _)| set == name) {
                product.coefficient *= to_f64(value).powf(f64::from(halves) / 2.0);
            } else {
                let state =
                    slow_variable(self.model, name).filter(|_| halves > 0 && halves % 2 == 0);
                let state = state.ok_or(malformed("it is no polynomial in its slow variables"))?;
                let mut factor = Term::state(state, 0);
                factor.factors[0].power = halves.unsigned_abs() / 2;
                product = product.times(&factor);
            }
        }
        Ok(product)
    }

    fn sum(&mut self, equation: &Equation) -> Result<Sum, SystemError> {
        let mut sum = Sum::default();
        for term in &equation.terms {
            let symbols = self.symbols(&term.powers, 2)?.times(&self.symbols(&term.root, 1)?);
            let front = (term.amplitudes.iter())
                .fold(symbols, |product, &offset| product.times(&Term::state(0, offset.into())))
                .scaled(term.coefficient.to_f64());
            match &term.forcing {
                model::Forcing::Noise(noise) => self.add_product(&mut sum, front, noise)?,
                model::Forcing::Emergent { index, at } => {
                    let component = channels::of_emergent(self.model, *index, at)?;
                    self.add_noise(&mut sum, &front, &component);
                }
            }
        }
        Ok(sum)
    }

    fn add_noise(&self, sum: &mut Sum, front: &Term, component: &Component) {
        let channel = self.channels.index(component);
        sum.noise.push((channel, component.offset, front.scaled(component.weight)));
    }

    /// Adds `front · noise`.
    fn add_product(
        &mut self,
        sum: &mut Sum,
        mut front: Term,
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
                _ => front = front.times(&self.convolution(&factor.to_noise())?),
            }
        }
        let Some(source) = white else {
            sum.drift.push(front);
            return Ok(());
        };
        if self.model.setting.noise == NoiseKind::White && has_elements(self.model) {
            front = front.times(&self.symbols(&Monomial::new([(SPACING, 1)]), -1)?);
        }
        for component in channels::of_source(&self.model.setting, source)? {
            self.add_noise(sum, &front, &component);
        }
        Ok(())
    }

    /// The state that one convolution is a shift of, which is added if it is new.
    fn convolution(&mut self, noise: &Noise) -> Result<Term, SystemError> {
        let offset = noise.sources().next().map_or(0, |source| source.at);
        let centred = noise.shifted(-offset);
        if let Some(&state) = self.convolutions.get(&centred) {
            return Ok(Term::state(state, offset.into()));
        }
        let setting = &self.model.setting;
        let factor = centred.factors().next().expect("a convolution is one factor");
        let rate = setting.rates.as_slice().get(usize::from(factor.chain()[0])).map(to_f64);
        let rate =
            rate.filter(|&rate| rate > 0.0).ok_or(malformed("a convolution never decays"))?;
        let unit = &setting.rate_unit;
        let scale = rate * to_f64(&unit.rational) * PI.powi(unit.pi);
        let mut sum = Sum::default();
        self.add_product(&mut sum, Term::constant(1.0), &factor.peeled())?;
        let state = self.states.len();
        self.states.push(State {
            name: self.fresh_name(),
            meaning: meaning::product(setting, &centred),
            decay: Some(self.symbols(&unit.symbols, 2)?.scaled(scale)),
            input: sum.drift,
            noise: Forcing::collect(sum.noise),
        });
        self.convolutions.insert(centred, state);
        Ok(Term::state(state, offset.into()))
    }

    /// The next of `z1`, `z2`, …, with underscores after it if the user has taken that name.
    fn fresh_name(&self) -> String {
        let slow = &self.model.evolution;
        let mut name = format!("z{}", self.states.len() - slow.len() + 1);
        while slow.iter().any(|equation| equation.variable == name)
            || self.model.setting.variables.contains(&name)
            || self.parameters.iter().any(|parameter| parameter.name == name)
        {
            name.push('_');
        }
        name
    }
}
