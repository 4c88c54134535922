//! Plain evaluation of a system on one grid.

use crate::{Forcing, Polynomial, Scope, System, SystemError, Term};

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
/// Every method panics if a state has the wrong length.
#[derive(Clone, Debug)]
pub struct Instance<'a> {
    system: &'a System,
    elements: usize,
    values: Vec<f64>,
}

impl System {
    /// This system on so many elements (one for a finite system), with a value for each of its
    /// parameters in turn. Panics if the number of values is wrong.
    pub fn instance(&self, elements: usize, values: &[f64]) -> Result<Instance<'_>, SystemError> {
        assert_eq!(values.len(), self.parameters.len(), "one value for each parameter");
        self.check_grid(elements)?;
        let mut divides = vec![false; values.len()];
        for power in self.terms().flat_map(|term| &term.parameters) {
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
        Ok(Instance { system: self, elements, values: values.to_vec() })
    }

    fn check_grid(&self, elements: usize) -> Result<(), SystemError> {
        match self.grid {
            None if elements != 1 => Err(SystemError::NoGrid { elements }),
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

    /// Every term of every equation and of the manifold.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let equations = self.states.iter().flat_map(|state| {
            let noise = state.noise.iter().flat_map(|forcing| &forcing.coefficient);
            state.decay.iter().chain(&state.input).chain(noise)
        });
        equations.chain(self.manifold.iter().flat_map(|output| &output.value))
    }
}

impl<'a> Instance<'a> {
    /// The equations.
    pub fn system(&self) -> &'a System {
        self.system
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

    /// The drift of every state.
    pub fn drift(&self, state: &[f64]) -> Vec<f64> {
        let drifts = (0..self.system.states.len()).map(|index| self.system.drift(index));
        drifts.flat_map(|drift| self.in_each_element(&drift, state)).collect()
    }

    /// The coefficient of each noise in each equation: a row for each state, a column for each
    /// noise.
    pub fn noise(&self, state: &[f64]) -> Vec<Vec<f64>> {
        let mut matrix = vec![vec![0.0; self.noise_count()]; self.state_count()];
        for (rows, equation) in matrix.chunks_mut(self.elements).zip(&self.system.states) {
            for Forcing { channel, offset, coefficient } in &equation.noise {
                for (element, value) in self.in_each_element(coefficient, state).iter().enumerate()
                {
                    let (column, sign) = self.noise_index(*channel, self.wrap(element, *offset));
                    rows[element][column] += sign * value;
                }
            }
        }
        matrix
    }

    /// The microscale variables at the grid points.
    pub fn manifold(&self, state: &[f64]) -> Vec<f64> {
        let outputs = self.system.manifold.iter();
        outputs.flat_map(|output| self.in_each_element(&output.value, state)).collect()
    }

    fn in_each_element(&self, polynomial: &Polynomial, state: &[f64]) -> Vec<f64> {
        assert_eq!(state.len(), self.state_count(), "one value for each state of each element");
        let value = |term: &Term, element: usize| {
            term.factors.iter().fold(term.weight(&self.values), |product, factor| {
                let index = factor.state * self.elements + self.wrap(element, factor.offset);
                product * state[index].powi(factor.power as i32)
            })
        };
        let sum = |element| polynomial.iter().fold(0.0, |sum, term| sum + value(term, element));
        (0..self.elements).map(sum).collect()
    }
}
