//! A system on one grid, in numbers alone. Models and microscale systems both come to this.

use slowfold_system::Scope;

use crate::error::SimulateError;
use crate::functions::Functions;
use crate::merged::{Merged, Quantity, Variable};

/// `y' = growth·y + slope`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Unknown {
    pub growth: f64,
    pub slope: Merged,
}

/// Two consecutive unknowns whose slopes leave out that `y₁ + i·y₂` turns at this frequency.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turn {
    pub first: usize,
    pub frequency: f64,
}

/// Some outputs of a system without a grid, each with its weight in a sum.
pub(crate) type Blend = Vec<(usize, f64)>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Equations {
    pub elements: usize,
    /// The leading unknowns, and then the convolutions, which start at zero.
    pub unknowns: Vec<Unknown>,
    /// How many are leading. Only they stand in `functions`.
    pub leading: usize,
    /// The leading unknown that is time, if the equations hold that.
    pub time: Option<usize>,
    /// What an error calls the first few unknowns of a system without a grid.
    pub names: Vec<String>,
    /// The leading unknowns at time zero: each in every element, and then the next.
    pub initial: Vec<f64>,
    pub turns: Vec<Turn>,
    pub functions: Functions,
    /// The value of each profile in each element.
    pub profiles: Vec<Vec<f64>>,
    /// What is recorded in each element.
    pub outputs: Vec<Merged>,
    /// What is recorded after that, as its mean over the elements.
    pub means: Vec<Merged>,
    /// What is recorded last.
    pub blends: Vec<Blend>,
    /// First those that each element has one of.
    pub channels: Vec<Scope>,
}

impl Equations {
    /// Equations whose leading unknowns start at these values, and then time if it is wanted.
    pub fn starting_at(initial: &[f64], elements: usize, has_time: bool) -> Self {
        let count = initial.len() / elements;
        let mut unknowns = vec![Unknown::default(); count];
        unknowns.extend(has_time.then(|| Unknown { growth: 0.0, slope: Merged::constant(1.0) }));
        let mut initial = initial.to_vec();
        initial.resize(unknowns.len() * elements, 0.0);
        let (leading, time) = (unknowns.len(), has_time.then_some(count));
        Self { elements, unknowns, leading, time, initial, ..Self::default() }
    }

    /// The profile that has this value in each element.
    pub fn profile(&mut self, value: impl Fn(usize) -> f64) -> usize {
        let values: Vec<f64> = (0..self.elements).map(value).collect();
        self.profiles.iter().position(|own| *own == values).unwrap_or_else(|| {
            self.profiles.push(values);
            self.profiles.len() - 1
        })
    }

    /// A sum that `build` makes, in the elements that pass a test, and zero in the others.
    pub fn within(
        &mut self,
        test: impl Fn(usize) -> bool,
        build: impl FnOnce(&mut Functions) -> Merged,
    ) -> Merged {
        if (0..self.elements).all(&test) {
            return build(&mut self.functions);
        }
        let region = self.profile(|element| f64::from(test(element)));
        self.functions.region = Some(region);
        let sum = build(&mut self.functions);
        self.functions.region = None;
        sum.times(&Merged::of(Quantity::Profile(region).at(0)))
    }

    /// Records the mean of a sum by the trapezoidal rule, where each element has so many points
    /// and the last ends at its first. `at` gives the sum at each point.
    pub fn record_mean(&mut self, has_ends: bool, points: usize, at: impl Fn(usize) -> Merged) {
        let (last, mut mean) = (self.elements - 1, Merged::default());
        for point in 0..points {
            let share = |element| match (point, element) {
                (0, _) if element == 0 || element == last => 0.5,
                _ => f64::from(element != last),
            };
            let weight = match has_ends {
                true => {
                    let profile = self.profile(|j| share(j) * (last + 1) as f64 / last as f64);
                    Merged::of(Quantity::Profile(profile).at(0))
                }
                false => Merged::constant(1.0),
            };
            mean.add((points as f64).recip(), &at(point).times(&weight));
        }
        self.means.push(mean);
    }

    /// Takes the rotation out of the slopes of two consecutive unknowns, so that the scheme can
    /// make it exactly.
    pub fn turn(&mut self, first: usize) {
        let [real, imaginary] = [first, first + 1].map(|state| vec![Quantity::State(state).at(0)]);
        let weight = |state: usize, product: &[_]| self.unknowns[state].slope.weight(product);
        let frequency = (weight(first + 1, &real) - weight(first, &imaginary)) / 2.0;
        self.unknowns[first].slope.push(imaginary, frequency);
        self.unknowns[first + 1].slope.push(real, -frequency);
        self.turns.push(Turn { first, frequency });
    }

    fn element_channels(&self) -> usize {
        self.channels.partition_point(|&scope| scope == Scope::Element)
    }

    pub fn noise_count(&self) -> usize {
        self.element_channels() * (self.elements - 1) + self.channels.len()
    }

    /// Which noise an element sees in a channel, and with what sign.
    pub fn noise_seen(&self, channel: usize, element: usize) -> (usize, f64) {
        let shared = self.element_channels() * (self.elements - 1) + channel;
        match self.channels[channel] {
            Scope::Element => (channel * self.elements + element, 1.0),
            Scope::Alternating if element % 2 == 1 => (shared, -1.0),
            Scope::Alternating | Scope::Shared => (shared, 1.0),
        }
    }

    /// Every slope, and all that is recorded.
    pub fn sums(&self) -> impl Iterator<Item = &Merged> {
        self.unknowns.iter().map(|unknown| &unknown.slope).chain(&self.outputs).chain(&self.means)
    }

    /// Refuses values of the parameters for which a coefficient is no real number.
    pub fn check(&self) -> Result<(), SimulateError> {
        let terms = self.sums().chain(self.functions.sums()).flat_map(Merged::iter);
        let mut weights = terms.map(|term| term.1).chain(self.unknowns.iter().map(|u| u.growth));
        weights.all(f64::is_finite).then_some(()).ok_or(SimulateError::Undefined)
    }

    /// A sum at time zero, where no noise has acted yet.
    pub fn at_start(&self, sum: &Merged, element: usize) -> f64 {
        let plain = |variable: Variable| {
            let place = element as i64 + i64::from(variable.offset);
            let place = place.rem_euclid(self.elements as i64) as usize;
            match variable.quantity {
                Quantity::State(state) if state < self.leading => {
                    self.initial[state * self.elements + place]
                }
                Quantity::Profile(profile) => self.profiles[profile][place],
                _ => 0.0,
            }
        };
        sum.eval(&|variable| self.functions.eval(variable, &plain))
    }
}
