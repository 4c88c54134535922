//! A system on one grid, in numbers alone.
//!
//! Parameters are multiplied out, so terms that differ only in them merge.

use std::collections::BTreeMap;

use slowfold_system::{Instance, Term};

/// What has a value in each element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Quantity {
    State(usize),
    Noise(usize),
}

/// A quantity in element `j + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Variable {
    pub quantity: Quantity,
    pub offset: i32,
}

/// The weight of each product. A product is sorted, and lists a variable once for each power.
pub(crate) type Merged = BTreeMap<Vec<Variable>, f64>;

/// `y' = growth·y + slope`.
#[derive(Clone, Debug)]
pub(crate) struct Unknown {
    pub growth: f64,
    pub slope: Merged,
}

#[derive(Clone, Debug)]
pub(crate) struct Equations {
    pub elements: usize,
    /// The slow variables, and then the convolutions, which start at zero.
    pub unknowns: Vec<Unknown>,
    pub slow: usize,
    /// The manifold at the grid points.
    pub outputs: Vec<Merged>,
    /// For each channel and element, which noise is seen there, and with what sign.
    pub channels: Vec<Vec<(usize, f64)>>,
    pub noise_count: usize,
}

fn merge(merged: &mut Merged, terms: &[Term], noise: Option<Variable>, values: &[f64]) {
    for term in terms {
        let states = term.factors.iter().flat_map(|factor| {
            let quantity = Quantity::State(factor.state);
            std::iter::repeat_n(Variable { quantity, offset: factor.offset }, factor.power as usize)
        });
        *merged.entry(states.chain(noise).collect()).or_default() += term.weight(values);
    }
    merged.retain(|_, weight| *weight != 0.0);
}

impl Equations {
    pub fn new(instance: &Instance) -> Self {
        let (system, values, elements) =
            (instance.system(), instance.values(), instance.elements());
        let unknowns = system.states.iter().map(|state| {
            let mut slope = Merged::new();
            merge(&mut slope, &state.input, None, values);
            for forcing in &state.noise {
                let noise =
                    Variable { quantity: Quantity::Noise(forcing.channel), offset: forcing.offset };
                merge(&mut slope, &forcing.coefficient, Some(noise), values);
            }
            Unknown { growth: state.decay.as_ref().map_or(0.0, |rate| -rate.weight(values)), slope }
        });
        let outputs = system.manifold.iter().map(|output| {
            let mut merged = Merged::new();
            merge(&mut merged, &output.value, None, values);
            merged
        });
        let seen = |channel| (0..elements).map(|j| instance.noise_index(channel, j)).collect();
        Self {
            elements,
            unknowns: unknowns.collect(),
            slow: system.slow,
            outputs: outputs.collect(),
            channels: (0..system.channels.len()).map(seen).collect(),
            noise_count: instance.noise_count(),
        }
    }

    /// Every slope and output.
    pub fn sums(&self) -> impl Iterator<Item = &Merged> {
        self.unknowns.iter().map(|unknown| &unknown.slope).chain(&self.outputs)
    }
}
