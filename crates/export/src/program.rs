//! Everything that a template is filled with.

use std::collections::{BTreeMap, BTreeSet};

use minijinja::{Environment, UndefinedBehavior};
use serde::Serialize;
use slowfold_model::Setting;
use slowfold_problem::{TIME, Wave};
use slowfold_series::Budget;
use slowfold_system::{Demand, Guard, START_STEPS, START_TOLERANCE, Scope, System, SystemError};

use crate::dialect::Dialect;
use crate::formula::Identifiers;
use crate::header::header;
use crate::names::Names;
use crate::routine::Routine;
use crate::rows::{self, Entry};

/// No text of the user's is here but as a comment, as an identifier, or cut down to plain ASCII.
#[derive(Serialize)]
pub(crate) struct Program {
    #[serde(skip)]
    template: &'static str,
    header: String,
    name: String,
    parameters: Vec<Argument>,
    /// The identifier of time, if there is a forcing.
    time: Option<String>,
    /// How many states, slow variables and manifold values each element has.
    states: usize,
    slow: usize,
    outputs: usize,
    /// How many channels have each scope. They come in this order.
    own: usize,
    alternating: usize,
    shared: usize,
    /// Whether any term depends on a state. C warns of a function that nothing calls.
    reads_states: bool,
    /// Whether any term has a function.
    has_functions: bool,
    finite: bool,
    fewest_elements: usize,
    even: bool,
    /// The grids that the model holds on, in words.
    grids: String,
    /// The state, channel and offset of each row of the `noise` routine.
    forcings: Vec<Entry>,
    /// How many rows the `conditions` routine has.
    conditions: usize,
    /// What each row of the `fixed` routine must be.
    fixed: Vec<Requirement>,
    /// The most steps of the projection and its tolerance, if the model says where to start.
    start: Option<(usize, String)>,
    /// On an interval: the number of fields, and each output's field, wavenumber and whether it
    /// goes with a sine.
    fields: usize,
    waves: Vec<(usize, u32, u8)>,
    routines: Vec<Routine>,
}

#[derive(Serialize)]
struct Argument {
    name: String,
    default: Option<f64>,
}

/// A condition on the parameters.
#[derive(Serialize)]
struct Requirement {
    /// How the value, or if `by_size` its size, must compare with zero.
    relation: &'static str,
    by_size: bool,
    /// Fit to stand in a string of any language.
    text: String,
}

impl Requirement {
    fn new(guard: &Guard) -> Self {
        let plain =
            |letter: char| match letter.is_ascii_alphanumeric() || " +-*/^(),".contains(letter) {
                true => letter,
                false => '_',
            };
        Self {
            relation: if guard.demand == Demand::NotNegative { ">=" } else { ">" },
            by_size: guard.demand == Demand::NotZero,
            text: guard.text.chars().map(plain).collect(),
        }
    }
}

impl Program {
    pub(crate) fn new(
        setting: &Setting,
        system: &System,
        dialect: &Dialect,
        command: &str,
        name: &str,
        budget: &Budget,
    ) -> Result<Self, SystemError> {
        let has_functions =
            !system.guards.is_empty() || system.addends().any(|addend| addend.function.is_some());
        let is_general = has_functions || system.start.is_some() || system.domain.is_some();
        let mut names = Names::new(dialect, is_general);
        let name = names.clone().claim(name);
        let typed = system.parameters.iter().map(|each| each.name.as_str());
        let inputs =
            names.claim_all(&Vec::from_iter(typed.chain(system.is_forced.then_some(TIME))));
        let states = name_states(system, &mut names);
        let identifiers = Identifiers { dialect, system, names, inputs, states };

        let forcings = rows::entries(system);
        let routines = routines(&identifiers, &forcings, budget)?;
        let count = |scope| system.channels.iter().filter(|each| each.scope == scope).count();
        let wave = |&(field, wave): &(usize, Wave)| match wave {
            Wave::Cos(k) => (field, k, 0),
            Wave::Sin(k) => (field, k, 1),
        };
        Ok(Self {
            template: dialect.template,
            header: header(setting, system, dialect, &identifiers.inputs, command),
            name,
            parameters: (identifiers.inputs.iter().zip(&system.parameters))
                .map(|(name, own)| Argument { name: name.clone(), default: own.default })
                .collect(),
            time: identifiers.inputs.get(system.parameters.len()).cloned(),
            states: system.states.len(),
            slow: system.slow,
            outputs: system.outputs.len(),
            own: count(Scope::Element),
            alternating: count(Scope::Alternating),
            shared: count(Scope::Shared),
            reads_states: routines.iter().any(Routine::reads_states),
            has_functions,
            finite: system.grid.is_none(),
            fewest_elements: system.grid.map_or(1, |grid| grid.fewest_elements),
            even: system.grid.is_some_and(|grid| grid.even),
            grids: describe_grids(system),
            forcings,
            conditions: system.guards.len(),
            fixed: system.guards.iter().filter(|own| own.is_fixed).map(Requirement::new).collect(),
            start: system.start.as_ref().map(|_| (START_STEPS, format!("{START_TOLERANCE:e}"))),
            fields: system.domain.as_ref().map_or(0, |domain| domain.fields.len()),
            waves: system.domain.iter().flat_map(|domain| &domain.waves).map(wave).collect(),
            routines,
        })
    }

    pub(crate) fn render(&self) -> String {
        let mut environment = Environment::new();
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        environment.set_trim_blocks(true);
        environment.set_keep_trailing_newline(true);
        environment.render_str(self.template, self).expect("a template fits every program")
    }
}

fn routines(
    identifiers: &Identifiers,
    entries: &[Entry],
    budget: &Budget,
) -> Result<Vec<Routine>, SystemError> {
    let system = identifiers.system;
    let mut routines = vec![
        Routine::by_element("drift", |own| rows::drift(system, own), identifiers, budget)?,
        Routine::by_element("noise", |own| rows::noise(system, own, entries), identifiers, budget)?,
    ];
    if !system.outputs.is_empty() {
        routines.push(Routine::by_element(
            "manifold",
            |own| rows::manifold(system, own),
            identifiers,
            budget,
        )?);
    }
    let mut others = vec![
        ("conditions", rows::guards(&system.guards)),
        ("fixed", rows::guards(system.guards.iter().filter(|guard| guard.is_fixed))),
    ];
    if let Some(start) = &system.start {
        others.push(("guess", rows::guess(system, start)));
        others.push(("normals", rows::normals(system, start)));
    }
    others.extend(system.domain.iter().map(|domain| {
        let from = rows::number("the left end", &domain.from);
        ("domain", vec![from, rows::number("the first wavenumber", &domain.wavenumber)])
    }));
    for (name, rows) in others.iter().filter(|(_, rows)| !rows.is_empty()) {
        routines.push(Routine::new(name, rows, identifiers, budget)?);
    }
    Ok(routines)
}

/// An identifier for each state at each offset at which it is used.
fn name_states(system: &System, names: &mut Names) -> BTreeMap<(usize, i32), String> {
    let readings = system.addends().flat_map(|addend| &addend.readings);
    let mut used: BTreeSet<_> = readings.map(|reading| (reading.state, reading.offset)).collect();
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

fn describe_grids(system: &System) -> String {
    match system.grid {
        None => "exactly one element".to_owned(),
        Some(grid) if grid.has_ends => {
            format!(
                "{} or more grid points, so that the rows of the ends stay apart",
                grid.fewest_elements
            )
        }
        Some(grid) if grid.even => {
            format!("an even number of elements, {} or more", grid.fewest_elements.max(2))
        }
        Some(grid) => format!("{} or more elements", grid.fewest_elements),
    }
}
