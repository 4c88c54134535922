//! Polynomials compiled for quick evaluation in every element.
//!
//! Parameters are multiplied out, so terms that differ only in them merge. A term is then a
//! product that it shares with others times one last variable, and costs one multiply-add.

use std::collections::{BTreeMap, HashMap};

use slowfold_system::{Instance, Term};

/// Elements are evaluated so many at a time, which the compiler turns into vector instructions.
const LANES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Variable {
    State { state: usize, offset: i32 },
    Noise { channel: usize, offset: i32 },
}

/// One polynomial, with its like terms merged. A product lists a variable once for each power.
type Merged = BTreeMap<Vec<Variable>, f64>;

/// Where one variable is to be found, for each element.
enum Source {
    State(Vec<usize>),
    Noise(Vec<(usize, f64)>),
}

/// `slot · Σ weight · slot`.
struct Group {
    shared: usize,
    rest: Vec<(f64, usize)>,
}

/// Slot 0 holds one. The variables follow it, and then the products.
pub(crate) struct Program {
    elements: usize,
    sources: Vec<Source>,
    /// Each is the product of two earlier slots.
    products: Vec<(usize, usize)>,
    outputs: Vec<Vec<Group>>,
}

fn merge(merged: &mut Merged, terms: &[Term], noise: Option<Variable>, values: &[f64]) {
    for term in terms {
        let states = term.factors.iter().flat_map(|factor| {
            let variable = Variable::State { state: factor.state, offset: factor.offset };
            std::iter::repeat_n(variable, factor.power as usize)
        });
        *merged.entry(states.chain(noise).collect()).or_default() += term.weight(values);
    }
}

impl Program {
    /// The right-hand sides but for the decay, with each noise as a variable.
    pub fn slopes(instance: &Instance) -> Self {
        let slopes = instance.system().states.iter().map(|state| {
            let mut merged = Merged::new();
            merge(&mut merged, &state.input, None, instance.values());
            for forcing in &state.noise {
                let noise = Variable::Noise { channel: forcing.channel, offset: forcing.offset };
                merge(&mut merged, &forcing.coefficient, Some(noise), instance.values());
            }
            merged
        });
        Self::new(instance, slopes.collect())
    }

    /// The manifold at the grid points.
    pub fn manifold(instance: &Instance) -> Self {
        let outputs = instance.system().manifold.iter().map(|output| {
            let mut merged = Merged::new();
            merge(&mut merged, &output.value, None, instance.values());
            merged
        });
        Self::new(instance, outputs.collect())
    }

    fn new(instance: &Instance, mut polynomials: Vec<Merged>) -> Self {
        polynomials.iter_mut().for_each(|merged| merged.retain(|_, weight| *weight != 0.0));
        let mut variables: Vec<_> = polynomials.iter().flat_map(Merged::keys).flatten().collect();
        variables.sort_unstable();
        variables.dedup();
        let slot = |variable| 1 + variables.binary_search(&variable).expect("it was listed");
        let (mut products, mut known) = (Vec::new(), HashMap::new());
        let mut multiply = |left: usize, right: usize| match left {
            0 => right,
            _ => *known.entry((left, right)).or_insert_with(|| {
                products.push((left, right));
                variables.len() + products.len()
            }),
        };
        let mut outputs = Vec::new();
        for merged in &polynomials {
            let mut groups: BTreeMap<usize, Vec<_>> = BTreeMap::new();
            for (product, &weight) in merged {
                let mut slots = product.iter().map(slot);
                let last = slots.next_back().unwrap_or(0);
                groups.entry(slots.fold(0, &mut multiply)).or_default().push((weight, last));
            }
            outputs.push(groups.into_iter().map(|(shared, rest)| Group { shared, rest }).collect());
        }
        let elements = instance.elements();
        let source = |variable: &&Variable| match **variable {
            Variable::State { state, offset } => Source::State(
                (0..elements).map(|j| state * elements + instance.wrap(j, offset)).collect(),
            ),
            Variable::Noise { channel, offset } => Source::Noise(
                (0..elements)
                    .map(|j| instance.noise_index(channel, instance.wrap(j, offset)))
                    .collect(),
            ),
        };
        Self { elements, sources: variables.iter().map(source).collect(), products, outputs }
    }

    /// How many numbers [`Self::run`] writes.
    pub fn output_count(&self) -> usize {
        self.outputs.len() * self.elements
    }

    /// Evaluates every polynomial in every element. `scratch` is grown as needed.
    pub fn run(&self, state: &[f64], noise: &[f64], out: &mut [f64], scratch: &mut Vec<f64>) {
        if self.elements == 1 {
            self.run_by::<1>(state, noise, out, scratch);
        } else {
            self.run_by::<LANES>(state, noise, out, scratch);
        }
    }

    fn run_by<const N: usize>(
        &self,
        state: &[f64],
        noise: &[f64],
        out: &mut [f64],
        scratch: &mut Vec<f64>,
    ) {
        let first_product = 1 + self.sources.len();
        scratch.resize(scratch.len().max(N * (first_product + self.products.len())), 0.0);
        let slots = scratch.as_chunks_mut::<N>().0;
        slots[0] = [1.0; N];
        for start in (0..self.elements).step_by(N) {
            for (slot, source) in slots[1..].iter_mut().zip(&self.sources) {
                match source {
                    Source::State(places) => (slot.iter_mut().zip(&places[start..]))
                        .for_each(|(lane, &place)| *lane = state[place]),
                    Source::Noise(places) => (slot.iter_mut().zip(&places[start..]))
                        .for_each(|(lane, &(place, sign))| *lane = sign * noise[place]),
                }
            }
            for (index, &(left, right)) in self.products.iter().enumerate() {
                let (left, right) = (slots[left], slots[right]);
                slots[first_product + index] = std::array::from_fn(|lane| left[lane] * right[lane]);
            }
            for (groups, row) in self.outputs.iter().zip(out.chunks_mut(self.elements)) {
                let total = sum_groups(groups, slots);
                row[start..].iter_mut().zip(total).for_each(|(entry, lane)| *entry = lane);
            }
        }
    }
}

fn sum_groups<const N: usize>(groups: &[Group], slots: &[[f64; N]]) -> [f64; N] {
    groups.iter().fold([0.0; N], |total, group| {
        let sum = group.rest.iter().fold([0.0; N], |sum, &(weight, slot)| {
            let slot = &slots[slot];
            std::array::from_fn(|lane| sum[lane] + weight * slot[lane])
        });
        let shared = &slots[group.shared];
        std::array::from_fn(|lane| total[lane] + shared[lane] * sum[lane])
    })
}

#[cfg(test)]
mod tests {
    use slowfold_manifold::{Goal, Options, derive};
    use slowfold_subgrid::NoiseKind;
    use slowfold_system::System;

    use super::*;

    #[test]
    fn programs_agree_with_plain_evaluation() {
        let burgers = "u_t = u_xx - alpha*u*u_x + sigma*phi";
        let pair = "x' = -e*x*y; y' = -y + e*(x^2 - 2*y^2) + sigma*phi";
        for (equations, noise, elements) in [
            (burgers, NoiseKind::Modes, 2),
            (burgers, NoiseKind::White, LANES + 3),
            (burgers, NoiseKind::Alternating, LANES + 2),
            (pair, NoiseKind::Modes, 1),
        ] {
            let mut options = Options { goal: Goal::GridValue, ..Options::default() };
            options.subgrid.noise = noise;
            let problem = slowfold_syntax::parse(equations, None).unwrap();
            let system = System::new(&derive(&problem, &options).unwrap()).unwrap();
            let values = &[0.7, 0.9, 1.3, 0.4][..system.parameters.len()];
            let instance = system.instance(elements, values).unwrap();
            let scattered = |count| (0..count).map(|i| ((i * i + 1) as f64).sin()).collect();
            let state: Vec<f64> = scattered(instance.state_count());
            let noise: Vec<f64> = scattered(instance.noise_count());
            let run = |program: Program| {
                let mut out = vec![0.0; program.output_count()];
                program.run(&state, &noise, &mut out, &mut Vec::new());
                out
            };
            let (drift, matrix) = (instance.drift(&state), instance.noise(&state));
            for (i, slope) in run(Program::slopes(&instance)).into_iter().enumerate() {
                let decay = system.states[i / elements].decay.as_ref();
                let decay = decay.map_or(0.0, |rate| rate.weight(values));
                let forced: f64 = matrix[i].iter().zip(&noise).map(|(a, b)| a * b).sum();
                assert!((slope - decay * state[i] - drift[i] - forced).abs() < 1e-11);
            }
            let outputs = run(Program::manifold(&instance));
            assert_eq!(outputs.len(), elements * problem.variables.len());
            for (quick, plain) in outputs.iter().zip(instance.manifold(&state)) {
                assert!((quick - plain).abs() < 1e-11);
            }
        }
    }
}
