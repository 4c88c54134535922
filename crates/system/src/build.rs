//! From a model to its system.

use slowfold_model::{Calculus, Equation, Finite, Manifold, Model};
use slowfold_problem::{Condition, NoiseKind, Side};
use slowfold_series::{Budget, Exact};

use crate::addend::collect;
use crate::channels::Channels;
use crate::error::{SystemError, malformed};
use crate::guard::{Guard, Guards, demands};
use crate::survey::{self, Survey, grid_manifold};
use crate::symbols::Symbols;
use crate::system::{Domain, Element, Grid, Rotation, Start, State, System};
use crate::translate::Translator;
use crate::{meaning, moving};

impl System {
    /// The system that a model stands for.
    pub fn new(model: &Model, budget: &Budget) -> Result<Self, SystemError> {
        let (setting, finite) = (&model.setting, model.setting.layout.finite());
        let slow = model.evolution.len();
        if slow == 0 || finite.is_none() && slow != setting.variables.len() {
            return Err(malformed("it has the wrong number of slow variables"));
        }
        let Survey { forcings, parameters } = Survey::new(model, budget)?;
        let channels = Channels::new(model, forcings)?;
        let names = model.evolution.iter().filter(|_| finite.is_some());
        let symbols = Symbols {
            parameters: &parameters,
            slow: names.map(|equation| equation.variable.as_str()).collect(),
            is_forced: survey::is_forced(model),
        };
        let mut translator = Translator::new(model, &symbols, &channels, budget);

        let mut interior = element(&mut translator, &model.evolution, &model.manifold)?;
        let mut states = slow_states(&translator);
        let left = edge(&mut translator, &states, Side::Left)?;
        let right = edge(&mut translator, &states, Side::Right)?;
        let start = finite.map(|finite| start(&mut translator, finite)).transpose()?.flatten();
        let sensitivities = match finite {
            Some(Finite { is_global: true, .. }) => moving::sensitivities(&mut translator)?,
            _ => Vec::new(),
        };
        for (state, slope) in std::mem::take(&mut translator.convolutions) {
            states.push(state);
            interior.slopes.push(slope);
        }
        let mut system = Self {
            grid: grid(model, &channels)?,
            calculus: setting.calculus,
            parameters: parameters.clone(),
            is_forced: symbols.is_forced,
            states,
            slow,
            channels: channels
                .0
                .iter()
                .map(|&(scope, key)| meaning::channel(model, scope, key))
                .collect(),
            outputs: grid_manifold(&model.manifold)
                .iter()
                .map(|own| own.variable.clone())
                .collect(),
            interior,
            left,
            right,
            rotations: rotations(&translator)?,
            guards: Vec::new(),
            start,
            domain: domain(&translator)?,
        };
        system.follow_rates(&sensitivities, &setting.order, budget)?;
        if system.calculus == Calculus::Ito {
            // A convolution is defined in the Stratonovich sense, whatever the evolution's is.
            system.add_ito_correction(slow..system.states.len(), 1.0, budget)?;
        }
        system.check_numbers()?;
        system.add_guards(&translator)?;
        Ok(system)
    }

    fn add_guards(&mut self, translator: &Translator<'_>) -> Result<(), SystemError> {
        let mut guards = Guards::default();
        for assumption in &translator.model.setting.assumptions {
            let (values, demand, reason) = demands(assumption);
            for value in &values {
                guards.require(&translator.substituted(value), demand, reason);
            }
        }
        let functions = self.addends().filter_map(|addend| addend.function.as_ref());
        for function in functions.collect::<indexmap::IndexSet<_>>() {
            translator.budget.check()?;
            guards.protect(function);
        }
        let mut assumes_more = false;
        for own in self.parameters.iter_mut().filter(|own| !own.positive) {
            own.positive = guards.positive_names().any(|name| name == own.name);
            assumes_more |= own.positive;
        }
        self.guards = guards.finish(&self.symbols())?;
        // A polynomial system with one unit for its rates has no guards, and the others have all.
        let has_functions = self.addends().any(|addend| addend.function.is_some());
        let is_polynomial = !assumes_more && self.guards.is_empty() && !has_functions;
        let positive = self.parameters.iter().filter(|own| own.positive && !is_polynomial);
        self.guards.splice(0..0, positive.map(|own| Guard::positive(&own.name)));
        Ok(())
    }
}

fn element(
    translator: &mut Translator<'_>,
    evolution: &[Equation],
    manifold: &Option<Manifold>,
) -> Result<Element, SystemError> {
    let slopes = evolution.iter().map(|equation| translator.slope(&equation.terms));
    let slopes = slopes.collect::<Result<_, _>>()?;
    let manifold = grid_manifold(manifold).iter().map(|equation| translator.value(&equation.terms));
    Ok(Element { slopes, manifold: manifold.collect::<Result<_, _>>()? })
}

fn slow_states(translator: &Translator<'_>) -> Vec<State> {
    let model = translator.model;
    let held = |index: usize, side| match survey::ends(model)?.at(side).get(index)? {
        Condition::Value(value) => Some((side, translator.exact(value))),
        Condition::Slope { .. } => None,
    };
    let state = |(index, equation): (usize, &Equation)| State {
        name: equation.variable.clone(),
        meaning: meaning::slow_variable(model, index),
        filter: Vec::new(),
        held: [Side::Left, Side::Right].into_iter().filter_map(|side| held(index, side)).collect(),
    };
    model.evolution.iter().enumerate().map(state).collect()
}

fn edge(
    translator: &mut Translator<'_>,
    slow: &[State],
    side: Side,
) -> Result<Vec<Element>, SystemError> {
    let (model, mut elements) = (translator.model, Vec::new());
    let outputs = grid_manifold(&model.manifold).len();
    for row in survey::edge(model, side) {
        let own = element(translator, &row.evolution, &row.manifold)?;
        if (own.slopes.len(), own.manifold.len()) != (slow.len(), outputs) {
            return Err(malformed("a row near an end has the wrong number of equations"));
        }
        elements.push(own);
    }
    match (elements.first_mut(), survey::ends(model)) {
        (Some(end), Some(_)) => {
            for (output, state) in end.manifold.iter_mut().zip(slow) {
                if let Some((_, value)) = state.held.iter().find(|held| held.0 == side) {
                    *output = collect([value.clone()]);
                }
            }
        }
        (None, None) => {}
        _ => return Err(malformed("it has ends and no rows for them, or rows and no ends")),
    }
    Ok(elements)
}

fn grid(model: &Model, channels: &Channels) -> Result<Option<Grid>, SystemError> {
    let has_ends = survey::ends(model).is_some();
    let fewest_elements = match has_ends {
        true => survey::fewest_between_ends(model)?,
        false => channels.pair_span() as usize + 1,
    };
    let alternates = model.setting.noise == NoiseKind::Alternating && !channels.0.is_empty();
    let grid = Grid { fewest_elements, even: alternates && !has_ends, has_ends };
    Ok(model.setting.layout.has_elements().then_some(grid))
}

fn rotations(translator: &Translator<'_>) -> Result<Vec<Rotation>, SystemError> {
    let model = translator.model;
    let pairs = model.setting.layout.finite().into_iter().flat_map(|finite| &finite.pairs);
    let rotations = pairs.map(|pair| {
        let rotation = Rotation { first: pair.first, frequency: translator.exact(&pair.frequency) };
        (pair.first + 1 < model.evolution.len()).then_some(rotation)
    });
    rotations.collect::<Option<_>>().ok_or(malformed("an oscillation has no slow variables"))
}

fn start(translator: &mut Translator<'_>, finite: &Finite) -> Result<Option<Start>, SystemError> {
    let model = translator.model;
    let Some(Manifold { grid, start: Some(vectors), .. }) = &model.manifold else {
        return Ok(None);
    };
    let (slow, outputs) = (model.evolution.len(), grid.len());
    let fits = vectors.len() == slow && vectors.iter().all(|vector| vector.len() == outputs);
    if !fits || finite.coordinates.len() != slow || finite.base.len() != outputs {
        return Err(malformed("its projection has the wrong size"));
    }
    let mut start = Start { normals: Vec::new(), guess: Vec::new() };
    for (vector, coordinate) in vectors.iter().zip(&finite.coordinates) {
        let normal = vector.iter().map(|entry| translator.value(&entry.terms));
        start.normals.push(normal.collect::<Result<_, _>>()?);
        let guess: Vec<Exact> = if finite.is_global {
            let is_named = |own: &Equation| i64::from(own.variable == coordinate.name).into();
            grid.iter().map(is_named).chain([Exact::ZERO]).collect()
        } else {
            let weights =
                (0..outputs).map(|k| coordinate.weights.get(k).cloned().unwrap_or_default());
            let at_base: Exact = weights.clone().zip(&finite.base).map(|(w, base)| w * base).sum();
            weights.chain([-at_base]).collect()
        };
        start.guess.push(guess.iter().map(|own| translator.exact(own)).collect());
    }
    Ok(Some(start))
}

fn domain(translator: &Translator<'_>) -> Result<Option<Domain>, SystemError> {
    let model = translator.model;
    let galerkin = model.setting.layout.finite().and_then(|finite| finite.galerkin.as_ref());
    let Some((galerkin, manifold)) = galerkin.zip(model.manifold.as_ref()) else { return Ok(None) };
    let waves: Vec<_> = galerkin.variables.iter().map(|mode| (mode.of, mode.wave)).collect();
    if waves.len() != manifold.grid.len() || waves.iter().any(|own| own.0 >= galerkin.fields.len())
    {
        return Err(malformed("its modes do not match its manifold"));
    }
    Ok(Some(Domain {
        from: translator.exact(&galerkin.interval.from),
        wavenumber: translator.exact(&galerkin.wavenumber),
        fields: galerkin.fields.clone(),
        waves,
    }))
}
