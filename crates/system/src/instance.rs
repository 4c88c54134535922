//! Plain evaluation of a system on one grid.

use std::borrow::Cow;

use std::ops::Range;
use std::sync::OnceLock;

use slowfold_problem::Wave;

use crate::addend::Addend;
use crate::error::SystemError;
use crate::guard::Guard;
use crate::system::{Element, Scope, System};
use crate::table::{Table, wrap};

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
    tables: Tables,
}

/// Each is made when it is first needed.
#[derive(Clone, Debug, Default)]
struct Tables {
    drift: OnceLock<Table<usize>>,
    /// By state, channel and offset.
    noise: OnceLock<Table<(usize, usize, i32)>>,
    manifold: OnceLock<Table<usize>>,
    guards: OnceLock<Table<usize>>,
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
        let (system, tables) = (Cow::Borrowed(self), Tables::default());
        let instance = Instance { system, elements, values: values.to_vec(), tables };
        let guarded = instance.guarded(0.0, &vec![0.0; instance.state_count()]);
        for (guard, value) in self.guards.iter().zip(guarded).filter(|own| own.0.is_fixed) {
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
        let Self { system, elements, values, tables } = self;
        Instance { system: Cow::Owned(system.into_owned()), elements, values, tables }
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
        wrap(element, offset, self.elements)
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

    /// Each state, with each run of elements that share its equation.
    fn equations(&self) -> impl Iterator<Item = (usize, &Element, Range<usize>)> {
        (0..self.system.states.len()).flat_map(|index| {
            let runs = self.runs(index >= self.system.slow).into_iter();
            runs.map(move |(element, run)| (index, element, run))
        })
    }

    fn table<K, S: AsRef<[Addend]>>(
        &self,
        sums: impl IntoIterator<Item = (K, Range<usize>, S)>,
    ) -> Table<K> {
        Table::new(sums, &self.system.symbols(), &self.values, self.elements)
    }

    /// A row for each sum, with its value in the first element alone.
    pub(crate) fn list<S: AsRef<[Addend]>>(
        &self,
        sums: impl IntoIterator<Item = S>,
    ) -> Table<usize> {
        self.table(sums.into_iter().enumerate().map(|(row, sum)| (row, 0..1, sum)))
    }

    fn checked<'s>(&self, state: &'s [f64]) -> &'s [f64] {
        assert_eq!(state.len(), self.state_count(), "one value for each state of each element");
        state
    }

    /// The drift of every state: `f(t, y)` in `dy = f dt + g dW`.
    pub fn drift(&self, time: f64, state: &[f64]) -> Vec<f64> {
        let table = self.tables.drift.get_or_init(|| {
            self.table(
                self.equations()
                    .map(|(index, own, run)| (index, run, self.system.drift(own, index))),
            )
        });
        table.rows(self.system.states.len(), time, self.checked(state))
    }

    /// The coefficient of each noise in each equation, `g(t, y)`: a row for each state, and a
    /// column for each noise.
    pub fn noise(&self, time: f64, state: &[f64]) -> Vec<Vec<f64>> {
        let table = self.tables.noise.get_or_init(|| {
            self.table(self.equations().flat_map(|(index, element, run)| {
                let drives = element.slopes[index].noise.iter();
                drives.map(move |own| {
                    ((index, own.channel, own.offset), run.clone(), &own.coefficient)
                })
            }))
        });
        let mut matrix = vec![vec![0.0; self.noise_count()]; self.state_count()];
        table.evaluate(time, self.checked(state), |&(index, channel, offset), j, value| {
            let (column, sign) = self.noise_index(channel, self.wrap(j, offset));
            matrix[index * self.elements + j][column] += sign * value;
        });
        matrix
    }

    /// The microscale variables at the grid points.
    pub fn manifold(&self, time: f64, state: &[f64]) -> Vec<f64> {
        let table = self.tables.manifold.get_or_init(|| {
            self.table(self.runs(false).into_iter().flat_map(|(element, run)| {
                element.manifold.iter().enumerate().map(move |(row, sum)| (row, run.clone(), sum))
            }))
        });
        table.rows(self.system.outputs.len(), time, self.checked(state))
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
        let sums = self.system.guards.iter().map(|own| [Addend::of_function(own.value.clone())]);
        let (table, mut values) = (self.tables.guards.get_or_init(|| self.list(sums)), Vec::new());
        table.evaluate(time, self.checked(state), |_, _, value| values.push(value));
        values
    }

    /// The first guard that a state breaks.
    pub fn broken(&self, time: f64, state: &[f64]) -> Option<&Guard> {
        let mut guards = self.system.guards.iter().zip(self.guarded(time, state));
        guards.find(|(guard, value)| !guard.demand.allows(*value)).map(|broken| broken.0)
    }

    /// The value of an addend in the first element.
    pub fn value(&self, addend: &Addend, time: f64, state: &[f64]) -> f64 {
        self.list([std::slice::from_ref(addend)]).rows(1, time, self.checked(state))[0]
    }
}
