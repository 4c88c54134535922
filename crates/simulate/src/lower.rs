//! A model's system, with its parameters multiplied out.

use slowfold_series::{Budget, Exact, Stopped};
use slowfold_system::{Addend, Element, Instance, Slope, Symbol, System};

use crate::equations::{Equations, Unknown};
use crate::functions::Functions;
use crate::merged::{Merged, Quantity, Variable};
use crate::scales::Scales;

/// A model's equations, and the step that they need.
pub(crate) struct Lowered {
    /// Their outputs are the manifold.
    pub equations: Equations,
    pub natural_step: f64,
}

#[derive(Clone, Copy)]
struct Lowering<'a> {
    system: &'a System,
    values: &'a [f64],
    /// Whether signs are dropped, so that terms which cancel at these values still count.
    is_bound: bool,
}

impl Lowering<'_> {
    /// Time, if there is any, is the unknown between the slow variables and the convolutions.
    fn unknown(self, state: usize) -> usize {
        state + usize::from(self.system.is_forced && state >= self.system.slow)
    }

    fn function(self, function: &Exact, functions: &mut Functions) -> Merged {
        let name = |name: &str| match self.system.symbol(name) {
            Symbol::Parameter(index) => Merged::constant(self.values[index]),
            Symbol::State(state) => Merged::of(Quantity::State(state).at(0)),
            Symbol::Time => Merged::of(Quantity::State(self.system.slow).at(0)),
        };
        functions.lower(&function.expression(), &name)
    }

    fn add(
        self,
        sum: &mut Merged,
        addend: &Addend,
        noise: Option<Variable>,
        functions: &mut Functions,
    ) {
        let states = addend.readings.iter().flat_map(|reading| {
            let state = Quantity::State(self.unknown(reading.state)).at(reading.offset);
            std::iter::repeat_n(state, reading.power as usize)
        });
        let (product, weight) = (Vec::from_iter(states.chain(noise)), addend.weight(self.values));
        let signed = |weight: f64| if self.is_bound { weight.abs() } else { weight };
        match &addend.function {
            Some(function) if weight != 0.0 => {
                for (factors, own) in self.function(function, functions).iter() {
                    sum.push([factors, &product].concat(), signed(weight * own));
                }
            }
            _ => sum.push(product, signed(weight)),
        }
    }

    fn sum(self, addends: &[Addend], functions: &mut Functions) -> Merged {
        let mut sum = Merged::default();
        addends.iter().for_each(|addend| self.add(&mut sum, addend, None, functions));
        sum
    }

    fn slope(self, slope: &Slope, functions: &mut Functions) -> Merged {
        let mut sum = self.sum(&slope.input, functions);
        for drive in &slope.noise {
            let noise = Some(Quantity::Noise(drive.channel).at(drive.offset));
            drive.coefficient.iter().for_each(|own| self.add(&mut sum, own, noise, functions));
        }
        sum
    }

    /// In each element, the sum that `build` makes of that element's own equations.
    fn by_element(
        self,
        equations: &mut Equations,
        build: impl Fn(&Element, &mut Functions) -> Merged,
    ) -> Merged {
        let (System { left, right, interior, .. }, count) = (self.system, equations.elements);
        let inside = left.len()..count - right.len();
        let mut sum = equations.within(|j| inside.contains(&j), |own| build(interior, own));
        for (place, element) in (0..).zip(left).chain((0..count).rev().zip(right)) {
            sum.add(1.0, &equations.within(|j| j == place, |own| build(element, own)));
        }
        sum
    }

    /// The slope of each unknown, but for a convolution's decay.
    fn slopes(self, equations: &mut Equations, budget: &Budget) -> Result<Vec<Merged>, Stopped> {
        let mut slopes = Vec::new();
        for (state, slope) in self.system.interior.slopes.iter().enumerate() {
            budget.check()?;
            slopes.push(match state < self.system.slow {
                true => self.by_element(equations, |own, all| self.slope(&own.slopes[state], all)),
                false => self.slope(slope, &mut equations.functions),
            });
        }
        if let Some(time) = equations.time {
            slopes.insert(time, Merged::constant(1.0));
        }
        Ok(slopes)
    }
}

impl Lowered {
    /// `initial` has the slow variables.
    pub fn new(instance: &Instance, initial: &[f64], budget: &Budget) -> Result<Self, Stopped> {
        let (system, values) = (instance.system(), instance.values());
        let lowering = Lowering { system, values, is_bound: false };
        let mut equations = Equations::starting_at(initial, instance.elements(), system.is_forced);
        for guard in system.guards.iter().filter(|guard| !guard.is_fixed) {
            let value = lowering.function(&guard.value, &mut equations.functions);
            equations.functions.require(&value, guard.demand, || guard.text.clone());
        }
        let slopes = lowering.slopes(&mut equations, budget)?;
        let bounds = Lowering { is_bound: true, ..lowering }.slopes(&mut equations, budget)?;
        equations.unknowns =
            slopes.into_iter().map(|slope| Unknown { growth: 0.0, slope }).collect();

        let mut decays = Vec::new();
        for (index, state) in (equations.leading..).zip(&system.states[system.slow..]) {
            let filter =
                state.filter.chunks(1).map(|own| lowering.sum(own, &mut equations.functions));
            let filter: Vec<Merged> = filter.collect();
            let at_start = |(lower, own): (usize, &Merged)| {
                equations.at_start(own, 0).abs().powf(((filter.len() - lower) as f64).recip())
            };
            // No root is more than twice this in size, and a plain convolution's is just this.
            let rate = filter.iter().enumerate().map(at_start).fold(0.0, f64::max);
            decays.push(rate);
            // A rate that moves with the state is exact as it starts, and the rest is a slope.
            if let [decay] = &filter[..] {
                let mut moved = Merged::constant(rate);
                moved.add(-1.0, decay);
                let unknown = &mut equations.unknowns[index];
                unknown.slope.add(1.0, &moved.times(&Merged::of(Quantity::State(index).at(0))));
                unknown.growth = -rate;
            }
        }
        system.rotations.iter().for_each(|rotation| equations.turn(rotation.first));

        for output in 0..system.outputs.len() {
            budget.check()?;
            let build =
                |own: &Element, all: &mut Functions| lowering.sum(&own.manifold[output], all);
            let sum = lowering.by_element(&mut equations, build);
            equations.outputs.push(sum);
        }
        equations.channels = system.channels.iter().map(|channel| channel.scope).collect();
        if system.grid.is_none() {
            equations.names = system.states[..system.slow].iter().map(|s| s.name.clone()).collect();
        }
        Ok(Self { natural_step: Scales::new(&equations, &bounds, &decays).step(), equations })
    }
}
