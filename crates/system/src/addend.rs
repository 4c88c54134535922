//! Sums of products of parameters and of the states of nearby elements.

use std::collections::BTreeMap;

use indexmap::IndexMap;
use slowfold_series::Exact;

/// A sum. The empty one is zero.
pub type Addends = Vec<Addend>;

/// `coefficient · Π parameters · function · Π readings`.
#[derive(Clone, Debug, PartialEq)]
pub struct Addend {
    /// The number in front.
    pub coefficient: f64,
    /// Sorted, with no parameter twice.
    pub parameters: Vec<ParameterPower>,
    /// What is no product of powers. Its names are parameters, time, and the slow variables of a
    /// global model: see [`crate::System::symbol`].
    pub function: Option<Exact>,
    /// Sorted, with no state twice at one offset.
    pub readings: Vec<Reading>,
}

/// A parameter to the power `halves/2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ParameterPower {
    /// An index into [`crate::System::parameters`].
    pub parameter: usize,
    /// Twice the exponent. Never zero, and perhaps negative.
    pub halves: i32,
}

/// A state of element `j + offset`, to a power.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Reading {
    /// An index into [`crate::System::states`].
    pub state: usize,
    /// Zero in a finite system.
    pub offset: i32,
    /// At least one.
    pub power: u32,
}

/// A coefficient times one channel of element `j + offset`.
#[derive(Clone, Debug, PartialEq)]
pub struct Drive {
    /// An index into [`crate::System::channels`].
    pub channel: usize,
    /// Zero unless the channel's scope is [`crate::Scope::Element`].
    pub offset: i32,
    /// Never empty.
    pub coefficient: Addends,
}

impl Addend {
    /// A number.
    pub fn constant(coefficient: f64) -> Self {
        Self { coefficient, parameters: Vec::new(), function: None, readings: Vec::new() }
    }

    /// One state of element `j + offset`.
    pub fn state(state: usize, offset: i32) -> Self {
        Self { readings: vec![Reading { state, offset, power: 1 }], ..Self::constant(1.0) }
    }

    /// A function of names, as it stands.
    pub fn of_function(function: Exact) -> Self {
        Self { function: Some(function), ..Self::constant(1.0) }
    }

    /// This times a number.
    pub fn scaled(&self, by: f64) -> Self {
        Self { coefficient: self.coefficient * by, ..self.clone() }
    }

    /// The product.
    pub fn times(&self, other: &Self) -> Self {
        let mut parameters = [&self.parameters[..], &other.parameters].concat();
        parameters.sort_unstable();
        parameters.dedup_by(|later, earlier| {
            let same = later.parameter == earlier.parameter;
            earlier.halves += if same { later.halves } else { 0 };
            same
        });
        parameters.retain(|power| power.halves != 0);
        let functions = self.function.iter().chain(&other.function).cloned();
        let function = functions.reduce(|left, right| left * right);
        let (coefficient, readings) = (self.coefficient * other.coefficient, self.readings.clone());
        let mut product = Self { coefficient, parameters, function, readings };
        other.readings.iter().for_each(|&reading| product.read(reading));
        product
    }

    /// Multiplies this by one more reading.
    pub(crate) fn read(&mut self, reading: Reading) {
        let place = |own: &Reading| (own.state, own.offset);
        match self.readings.binary_search_by_key(&place(&reading), place) {
            Ok(index) => self.readings[index].power += reading.power,
            Err(index) => self.readings.insert(index, reading),
        }
    }

    /// The same `by` elements along.
    pub fn shifted(&self, by: i32) -> Self {
        let mut shifted = self.clone();
        shifted.readings.iter_mut().for_each(|reading| reading.offset += by);
        shifted
    }

    /// The coefficient times the parameters, given the value of each. The function is left out.
    pub fn weight(&self, values: &[f64]) -> f64 {
        let power = |&ParameterPower { parameter, halves }: &ParameterPower| match halves % 2 {
            0 => values[parameter].powi(halves / 2),
            _ => values[parameter].sqrt().powi(halves),
        };
        self.parameters.iter().fold(self.coefficient, |product, each| product * power(each))
    }
}

/// A sum, in order of first appearance, with like addends added and zeros dropped.
pub fn collect(addends: impl IntoIterator<Item = Addend>) -> Addends {
    let mut sums = IndexMap::new();
    for Addend { coefficient, parameters, function, readings } in addends {
        *sums.entry((parameters, function, readings)).or_insert(0.0) += coefficient;
    }
    let addend = |((parameters, function, readings), coefficient)| Addend {
        coefficient,
        parameters,
        function,
        readings,
    };
    sums.into_iter().filter(|&(_, coefficient)| coefficient != 0.0).map(addend).collect()
}

impl Drive {
    /// Groups addends by their channel and offset.
    pub fn collect(addends: impl IntoIterator<Item = (usize, i32, Addend)>) -> Vec<Self> {
        let mut groups: BTreeMap<_, Addends> = BTreeMap::new();
        for (channel, offset, addend) in addends {
            groups.entry((channel, offset)).or_default().push(addend);
        }
        (groups.into_iter())
            .map(|((channel, offset), sum)| Self { channel, offset, coefficient: collect(sum) })
            .filter(|drive| !drive.coefficient.is_empty())
            .collect()
    }
}
