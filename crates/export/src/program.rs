//! Everything that a template is filled with.

use std::collections::{BTreeMap, BTreeSet};

use minijinja::{Environment, UndefinedBehavior};
use serde::Serialize;
use slowfold_model::Setting;
use slowfold_system::{Scope, System};

use crate::dialect::Dialect;
use crate::expression::Writer;
use crate::header::header;
use crate::names::Names;
use crate::routine::{Routine, Row};

/// No text of the user's is here but as a comment or as an identifier.
#[derive(Serialize)]
pub(crate) struct Program {
    #[serde(skip)]
    template: &'static str,
    header: String,
    name: String,
    parameters: Vec<Parameter>,
    /// How many states and manifold values each element has.
    states: usize,
    outputs: usize,
    /// How many channels have each scope. They come in this order.
    own: usize,
    alternating: usize,
    shared: usize,
    /// Whether any term depends on a state. C warns of a function that nothing calls.
    reads_states: bool,
    finite: bool,
    fewest_elements: usize,
    even: bool,
    /// The grids that the model holds on, in words.
    grids: String,
    /// The state, channel and offset of each row of the `noise` routine.
    forcings: Vec<(usize, usize, i32)>,
    /// `drift`, `noise` and, if the model has one, `manifold`.
    routines: Vec<Routine>,
}

#[derive(Serialize)]
struct Parameter {
    name: String,
    default: Option<f64>,
}

impl Program {
    pub(crate) fn new(
        setting: &Setting,
        system: &System,
        dialect: &Dialect,
        command: &str,
        name: &str,
    ) -> Self {
        let mut names = Names::new(dialect);
        let name = names.clone().claim(name);
        let typed: Vec<&str> = system.parameters.iter().map(|each| each.name.as_str()).collect();
        let parameters = names.claim_all(&typed);
        let states = name_states(system, &mut names);
        let writer = Writer { dialect, parameters: &parameters, states: &states };

        let mut routines = vec![
            Routine::new("drift", &drift_rows(system), &writer),
            Routine::new("noise", &noise_rows(system), &writer),
        ];
        if !system.manifold.is_empty() {
            routines.push(Routine::new("manifold", &manifold_rows(system), &writer));
        }
        let forcings = system.states.iter().enumerate().flat_map(|(index, state)| {
            state.noise.iter().map(move |forcing| (index, forcing.channel, forcing.offset))
        });
        let count = |scope| system.channels.iter().filter(|each| each.scope == scope).count();
        Self {
            template: dialect.template,
            header: header(setting, system, dialect, &parameters, command),
            name,
            parameters: (parameters.into_iter().zip(&system.parameters))
                .map(|(name, parameter)| Parameter { name, default: parameter.default })
                .collect(),
            states: system.states.len(),
            outputs: system.manifold.len(),
            own: count(Scope::Element),
            alternating: count(Scope::Alternating),
            shared: count(Scope::Shared),
            reads_states: system.terms().any(|term| !term.factors.is_empty())
                || system.states.len() > system.slow,
            finite: system.grid.is_none(),
            fewest_elements: system.grid.map_or(1, |grid| grid.fewest_elements),
            even: system.grid.is_some_and(|grid| grid.even),
            grids: describe_grids(system),
            forcings: forcings.collect(),
            routines,
        }
    }

    pub(crate) fn render(&self) -> String {
        let mut environment = Environment::new();
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        environment.set_trim_blocks(true);
        environment.set_keep_trailing_newline(true);
        environment.render_str(self.template, self).expect("a template fits every program")
    }
}

/// An identifier for each state at each offset at which it is used.
fn name_states(system: &System, names: &mut Names) -> BTreeMap<(usize, i32), String> {
    let factors = system.terms().flat_map(|term| &term.factors);
    let mut used: BTreeSet<_> = factors.map(|factor| (factor.state, factor.offset)).collect();
    used.extend((0..system.states.len()).map(|state| (state, 0)));
    let claim = |(state, offset): (usize, i32)| {
        let name = &system.states[state].name;
        let name = match offset {
            0 => names.claim(name),
            1.. => names.claim(&format!("{name}_p{offset}")),
            _ => names.claim(&format!("{name}_m{}", offset.unsigned_abs())),
        };
        ((state, offset), name)
    };
    used.into_iter().map(claim).collect()
}

fn drift_rows(system: &System) -> Vec<Row> {
    let states = system.states.iter().enumerate();
    states
        .map(|(index, state)| Row { label: state.name.clone(), value: system.drift(index) })
        .collect()
}

fn noise_rows(system: &System) -> Vec<Row> {
    let rows = system.states.iter().flat_map(|state| {
        state.noise.iter().map(|forcing| {
            let noise = &system.channels[forcing.channel].name;
            let element = match forcing.offset {
                0 => String::new(),
                offset => format!(" of element j{offset:+}"),
            };
            let label = format!("{noise}{element} in the equation for {}", state.name);
            Row { label, value: forcing.coefficient.clone() }
        })
    });
    rows.collect()
}

fn manifold_rows(system: &System) -> Vec<Row> {
    let outputs = system.manifold.iter();
    outputs.map(|output| Row { label: output.name.clone(), value: output.value.clone() }).collect()
}

fn describe_grids(system: &System) -> String {
    match system.grid {
        None => "exactly one element".to_owned(),
        Some(grid) if grid.even => {
            format!("an even number of elements, {} or more", grid.fewest_elements.max(2))
        }
        Some(grid) => format!("{} or more elements", grid.fewest_elements),
    }
}
