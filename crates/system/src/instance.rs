//! Plain evaluation of a system on one grid.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::OnceLock;

use slowfold_problem::Wave;
use slowfold_series::{Exact, Expression};

use crate::addend::{Addend, Drive};
use crate::error::SystemError;
use crate::guard::Guard;
use crate::symbols::Symbol;
use crate::system::{Element, Scope, System};

/// A [`System`] with a number of elements `M` and values for its parameters.
///
/// A finite system counts as one element. Vectors are flat:
///
/// | vector | entry | index |
/// |---|---|---|
/// | state | state `s` of element `j` | `s·M + j` |
/// | noise | channel `c` of element `j` | `c·M + j` |
/// | noise | channel `c`, which all share, after `E` of the sort above | `E·M + c − E` |
/// | manifold | output `v` of element `j` | `v·M + j` |
///
/// Time matters only if there is a forcing. Every method panics if a state has the wrong length.
#[derive(Clone, Debug)]
pub struct Instance<'a> {
    system: Cow<'a, System>,
    elements: usize,
    values: Vec<f64>,
    /// The tree of each function and guard, which is costly to find.
    formulas: OnceLock<HashMap<Exact, Expression>>,
}

impl System {
    /// This system on so many elements (one for a finite system), with a value for each of its
    /// parameters in turn. Panics if the number of values is wrong.
    pub fn instance(&self, elements: usize, values: &[f64]) -> Result<Instance<'_>, SystemError> {
        assert_eq!(values.len(), self.parameters.len(), "one value for each parameter");
        self.check_grid(elements)?;
        let mut divides = vec![false; values.len()];
        for power in self.addends().flat_map(|addend| &addend.parameters) {
            divides[power.parameter] |= power.halves < 0;
        }
        for ((parameter, &value), divides) in self.parameters.iter().zip(values).zip(divides) {
            let wanted = match value {
                _ if !value.is_finite() => "a finite number",
                ..=0.0 if parameter.positive => "positive",
                0.0 if divides => "other than zero",
                _ => continue,
            };
            return Err(SystemError::Value { name: parameter.name.clone(), value, wanted });
        }
        let (system, formulas) = (Cow::Borrowed(self), OnceLock::new());
        let instance = Instance { system, elements, values: values.to_vec(), formulas };
        for guard in self.guards.iter().filter(|guard| guard.is_fixed) {
            let value = instance.evaluate(&guard.value.expression(), 0.0, &[]);
            if !guard.demand.allows(value) {
                return Err(SystemError::Broken { condition: guard.text.clone(), value });
            }
        }
        Ok(instance)
    }

    fn check_grid(&self, elements: usize) -> Result<(), SystemError> {
        match self.grid {
            None if elements != 1 => Err(SystemError::NoGrid { elements }),
            Some(grid) if grid.has_ends && elements < grid.fewest_elements => {
                Err(SystemError::EndsMeet { elements, fewest: grid.fewest_elements })
            }
            Some(_) if elements == 0 => Err(SystemError::NoElements),
            Some(grid) if elements < grid.fewest_elements => {
                Err(SystemError::TooFewElements { elements, fewest: grid.fewest_elements })
            }
            Some(grid) if grid.even && elements % 2 == 1 => {
                Err(SystemError::OddElements { elements })
            }
            _ => Ok(()),
        }
    }
}

impl Instance<'_> {
    /// The same, with a copy of the system.
    pub fn into_owned(self) -> Instance<'static> {
        let Self { system, elements, values, formulas } = self;
        Instance { system: Cow::Owned(system.into_owned()), elements, values, formulas }
    }

    /// The equations.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// The number of elements.
    pub fn elements(&self) -> usize {
        self.elements
    }

    /// The value of each parameter.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The length of a state.
    pub fn state_count(&self) -> usize {
        self.system.states.len() * self.elements
    }

    /// The number of independent noises.
    pub fn noise_count(&self) -> usize {
        self.system.element_channels() * (self.elements - 1) + self.system.channels.len()
    }

    /// The element `offset` along from `element`, round the grid.
    pub fn wrap(&self, element: usize, offset: i32) -> usize {
        (element as i64 + i64::from(offset)).rem_euclid(self.elements as i64) as usize
    }

    /// Which noise an element sees in a channel, and with what sign.
    pub fn noise_index(&self, channel: usize, element: usize) -> (usize, f64) {
        let shared = self.system.element_channels() * (self.elements - 1) + channel;
        match self.system.channels[channel].scope {
            Scope::Element => (channel * self.elements + element, 1.0),
            Scope::Alternating if element % 2 == 1 => (shared, -1.0),
            Scope::Alternating | Scope::Shared => (shared, 1.0),
        }
    }

    /// The equations of one element's slow variables and manifold.
    pub fn element(&self, element: usize) -> &Element {
        let System { left, right, interior, .. } = &*self.system;
        left.get(element).or(right.get(self.elements - 1 - element)).unwrap_or(interior)
    }

    /// The runs of elements that share their equations: of all, or else of the slow variables.
    fn runs(&self, is_uniform: bool) -> Vec<(&Element, Range<usize>)> {
        let System { left, right, interior, .. } = &*self.system;
        if is_uniform {
            return vec![(interior, 0..self.elements)];
        }
        let inside = left.len()..self.elements - right.len();
        let ends = (0..inside.start).chain(inside.end..self.elements);
        ends.map(|j| (self.element(j), j..j + 1)).chain([(interior, inside)]).collect()
    }

    /// The drift of every state: `f(t, y)` in `dy = f dt + g dW`.
    pub fn drift(&self, time: f64, state: &[f64]) -> Vec<f64> {
        let mut drift = vec![0.0; self.state_count()];
        for (index, row) in drift.chunks_mut(self.elements).enumerate() {
            let decay = self.system.states[index].decay();
            let decay = decay.map(|rate| rate.scaled(-1.0).times(&Addend::state(index, 0)));
            for (element, run) in self.runs(index >= self.system.slow) {
                let addends = decay.iter().chain(&element.slopes[index].input);
                self.add(addends, time, state, run.start, &mut row[run]);
            }
        }
        drift
    }

    /// The coefficient of each noise in each equation, `g(t, y)`: a row for each state, and a
    /// column for each noise.
    pub fn noise(&self, time: f64, state: &[f64]) -> Vec<Vec<f64>> {
        let mut matrix = vec![vec![0.0; self.noise_count()]; self.state_count()];
        for (index, rows) in matrix.chunks_mut(self.elements).enumerate() {
            for (element, run) in self.runs(index >= self.system.slow) {
                for Drive { channel, offset, coefficient } in &element.slopes[index].noise {
                    let mut values = vec![0.0; run.len()];
                    self.add(coefficient, time, state, run.start, &mut values);
                    for (j, value) in run.clone().zip(values) {
                        let (column, sign) = self.noise_index(*channel, self.wrap(j, *offset));
                        rows[j][column] += sign * value;
                    }
                }
            }
        }
        matrix
    }

    /// The microscale variables at the grid points.
    pub fn manifold(&self, time: f64, state: &[f64]) -> Vec<f64> {
        let mut values = vec![0.0; self.system.outputs.len() * self.elements];
        for (output, row) in values.chunks_mut(self.elements).enumerate() {
            for (element, run) in self.runs(false) {
                self.add(&element.manifold[output], time, state, run.start, &mut row[run]);
            }
        }
        values
    }

    /// Each field at the position `x`. Empty unless the system has a [`crate::Domain`].
    pub fn field(&self, time: f64, state: &[f64], x: f64) -> Vec<f64> {
        let Some(domain) = &self.system.domain else { return Vec::new() };
        let [from, wavenumber] =
            [&domain.from, &domain.wavenumber].map(|own| self.value(own, time, state));
        let (angle, mut fields) = (wavenumber * (x - from), vec![0.0; domain.fields.len()]);
        for (&(field, wave), size) in domain.waves.iter().zip(self.manifold(time, state)) {
            fields[field] += match wave {
                Wave::Cos(k) => size * (f64::from(k) * angle).cos(),
                Wave::Sin(k) => size * (f64::from(k) * angle).sin(),
            };
        }
        fields
    }

    /// The value of each of the system's guards.
    pub fn guarded(&self, time: f64, state: &[f64]) -> Vec<f64> {
        self.system.guards.iter().map(|guard| self.function(&guard.value, time, state)).collect()
    }

    /// The first guard that a state breaks.
    pub fn broken(&self, time: f64, state: &[f64]) -> Option<&Guard> {
        let mut guards = self.system.guards.iter().zip(self.guarded(time, state));
        guards.find(|(guard, value)| !guard.demand.allows(*value)).map(|broken| broken.0)
    }

    /// The value of an addend in the first element.
    pub fn value(&self, addend: &Addend, time: f64, state: &[f64]) -> f64 {
        let mut value = [0.0];
        self.add([addend], time, state, 0, &mut value);
        value[0]
    }

    /// Adds a sum's values in the elements from `first` on.
    fn add<'s>(
        &self,
        addends: impl IntoIterator<Item = &'s Addend>,
        time: f64,
        state: &[f64],
        first: usize,
        sums: &mut [f64],
    ) {
        assert_eq!(state.len(), self.state_count(), "one value for each state of each element");
        for addend in addends {
            let function = addend.function.as_ref().map(|own| self.function(own, time, state));
            let weight = addend.weight(&self.values) * function.unwrap_or(1.0);
            for (element, sum) in (first..).zip(sums.iter_mut()) {
                *sum += addend.readings.iter().fold(weight, |product, reading| {
                    let index = reading.state * self.elements + self.wrap(element, reading.offset);
                    product * state[index].powi(reading.power as i32)
                });
            }
        }
    }

    fn function(&self, function: &Exact, time: f64, state: &[f64]) -> f64 {
        let formulas = self.formulas.get_or_init(|| {
            let all = self.system.addends().filter_map(|addend| addend.function.as_ref());
            let mut formulas = HashMap::new();
            for own in all.chain(self.system.guards.iter().map(|guard| &guard.value)) {
                formulas.entry(own.clone()).or_insert_with(|| own.expression());
            }
            formulas
        });
        match formulas.get(function) {
            Some(formula) => self.evaluate(formula, time, state),
            None => self.evaluate(&function.expression(), time, state),
        }
    }

    fn evaluate(&self, formula: &Expression, time: f64, state: &[f64]) -> f64 {
        let symbols = self.system.symbols();
        formula.eval(&|name| match symbols.find(name) {
            Some(Symbol::Parameter(index)) => self.values[index],
            Some(Symbol::State(index)) => state[index],
            Some(Symbol::Time) => time,
            None => f64::NAN,
        })
    }
}
