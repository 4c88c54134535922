//! A model made ready to run.

use std::borrow::Cow;

use slowfold_model::{Calculus, Coordinate, Model, ModelKind, Setting};
use slowfold_noise::Basis;
use slowfold_problem::{SPACING, Side};
use slowfold_series::Budget;
use slowfold_system::{Instance, System};

use crate::axes::Axes;
use crate::error::{SimulateError, check_size};
use crate::initial::Initial;
use crate::interval::Domain;
use crate::lower::Lowered;
use crate::merged::{Merged, Quantity};
use crate::settings::Settings;
use crate::start::Start;
use crate::values::Values;

/// The most numbers in one state, and in the record of one path.
pub(crate) const MOST_NUMBERS: usize = 20_000_000;

/// What a model's run records besides its manifold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Record {
    SlowVariablesFirst,
    NothingElse,
}

/// A model as a system, with its grid, its values and its initial state.
pub(crate) struct Prepared {
    pub setting: Setting,
    pub instance: Instance<'static>,
    pub elements: usize,
    pub values: Values,
    pub domain: Option<Domain>,
    /// The state of the whole system, if one was given.
    pub start: Option<Start>,
    /// Every state of the model, with its convolutions at zero.
    pub initial: Vec<f64>,
}

/// The same model with far fewer convolutions. Rates that are not those of one field's modes are
/// kept, since they may be so close that partial fractions would cancel in floating point.
fn with_fewest_states<'a>(
    model: &'a Model,
    budget: &Budget,
) -> Result<Cow<'a, Model>, SimulateError> {
    let Setting { kind, basis, layout, rates, .. } = &model.setting;
    let is_rational = |label| rates.rate(label).is_some_and(|rate| rate.as_rational().is_some());
    let are_apart = layout.has_elements() && rates.filters().all(|(label, _)| is_rational(label));
    Ok(match (kind, basis) {
        (ModelKind::Strong, Basis::Ordered) if are_apart => Cow::Owned(model.reduced(budget)?),
        _ => Cow::Borrowed(model),
    })
}

/// A model's system, in some calculus.
pub(crate) fn system_of(
    model: &Model,
    calculus: Calculus,
    budget: &Budget,
) -> Result<System, SimulateError> {
    let mut system = System::new(&*with_fewest_states(model, budget)?, budget)?;
    system.convert_to(calculus, budget)?;
    Ok(system)
}

impl Prepared {
    /// `also_needed` names parameters that must have values even if the model does not hold them.
    pub fn new(
        model: &Model,
        system: System,
        also_needed: &[&str],
        settings: &Settings,
    ) -> Result<Self, SimulateError> {
        let setting = &model.setting;
        let elements = settings.element_count(&system)?;
        let widest = system.states.len().max(system.channels.len());
        check_size("the number of states times elements", widest * elements, MOST_NUMBERS)?;
        let needed = system.parameters.iter().map(|parameter| parameter.name.as_str());
        let (needed, settable) = (needed.chain(also_needed.iter().copied()), model.settable());
        let values = Values::new(setting, needed, &settable, &settings.values)?;
        let instance = system.instance(elements, &system.values(values.as_slice())?)?.into_owned();
        let galerkin = setting.layout.finite().and_then(|finite| finite.galerkin.as_ref());
        let domain = galerkin.map(|galerkin| Domain::new(galerkin, &values)).transpose()?;

        let (start, mut initial) = match &settings.initial {
            Initial::Projected(given) => {
                let start = Start::new(given, setting, domain.as_ref(), &values)?;
                if system.start.is_none() {
                    let reason = "the model does not say where to start; derive it again with \
                                  the start on its manifold, or give the slow variables";
                    return Err(SimulateError::Unsuitable { reason });
                }
                let initial = instance.start(0.0, &start.state)?;
                (Some(start), initial)
            }
            slow => (None, slow.state(&system, &setting.variables, elements, &values)?),
        };
        for (index, state) in system.states.iter().enumerate() {
            for (side, value) in &state.held {
                let element = if *side == Side::Left { 0 } else { elements - 1 };
                initial[index * elements + element] = instance.value(value, 0.0, &initial);
            }
        }
        if let Some(guard) = instance.broken(0.0, &initial) {
            let each = system.states[..system.slow].iter().zip(&initial);
            let named: Vec<_> =
                each.map(|(state, value)| format!("{} = {value:.4}", state.name)).collect();
            let (what, place) = ("the model".to_owned(), format!("where {}", named.join(", ")));
            return Err(SimulateError::StartsOutside {
                what,
                place,
                condition: guard.text.clone(),
            });
        }
        Ok(Self { setting: setting.clone(), instance, elements, values, domain, start, initial })
    }

    /// The model as a Stratonovich system.
    pub fn to_run(
        model: &Model,
        also_needed: &[&str],
        settings: &Settings,
        budget: &Budget,
    ) -> Result<Self, SimulateError> {
        Self::new(model, system_of(model, Calculus::Stratonovich, budget)?, also_needed, settings)
    }

    pub fn system(&self) -> &System {
        self.instance.system()
    }

    fn has_ends(&self) -> bool {
        self.system().grid.is_some_and(|grid| grid.has_ends)
    }

    /// The slow variables at time zero.
    pub fn slow_start(&self) -> &[f64] {
        &self.initial[..self.system().slow * self.elements]
    }

    /// Each field's grid values, or every variable of a system with no elements.
    pub fn microscale_start(&self) -> Result<Vec<f64>, SimulateError> {
        match &self.start {
            Some(start) => Ok(start.state.clone()),
            None if self.system().grid.is_some() => Ok(self.slow_start().to_vec()),
            None if self.system().outputs.is_empty() => Err(SimulateError::Unsuitable {
                reason: "the full system starts on the manifold; derive the model with it",
            }),
            None => Ok(self.instance.manifold(0.0, &self.initial)),
        }
    }

    /// The model's equations. On a grid, the means of the slow variables are recorded last.
    pub fn lowered(&self, record: Record, budget: &Budget) -> Result<Lowered, SimulateError> {
        let mut lowered = Lowered::new(&self.instance, self.slow_start(), budget)?;
        let (equations, system) = (&mut lowered.equations, self.system());
        let slow = |state| Merged::of(Quantity::State(state).at(0));
        let first = if record == Record::SlowVariablesFirst { system.slow } else { 0 };
        equations.outputs.splice(0..0, (0..first).map(slow));
        for state in (0..system.slow).filter(|_| system.grid.is_some()) {
            equations.record_mean(self.has_ends(), 1, |_| slow(state));
        }
        if let Some(domain) = self.domain.as_ref().filter(|_| !system.outputs.is_empty()) {
            equations.blends = domain.blends(first);
        }
        equations.check()?;
        Ok(lowered)
    }

    fn empty_axes(&self) -> Axes {
        let spacing = self.system().grid.and(self.values.get(SPACING));
        let grid = spacing.into_iter().flat_map(|h| (0..self.elements).map(move |j| j as f64 * h));
        Axes { positions: grid.collect(), ..Axes::default() }
    }

    /// A wall tells little, so between walls the middle element is featured.
    fn featured_element(&self) -> usize {
        if self.has_ends() { self.elements / 2 } else { 0 }
    }

    fn add_domain(&self, axes: &mut Axes) {
        if let Some(domain) = &self.domain {
            axes.positions = domain.positions();
            axes.add_fields(&domain.galerkin.fields);
        }
    }

    /// The slow variables, and then the manifold.
    pub fn model_axes(&self) -> Axes {
        let (system, mut axes) = (self.system(), self.empty_axes());
        let slow: Vec<_> = system.states[..system.slow].iter().map(|s| s.name.clone()).collect();
        let mut outputs = system.outputs.clone();
        if outputs.iter().any(|name| slow.contains(name)) {
            outputs.iter_mut().for_each(|name| *name = format!("manifold({name})"));
        }
        if system.grid.is_some() {
            axes.add_fields(&slow);
            if !outputs.is_empty() {
                axes.add_fields(&outputs);
            }
            axes.feature_fields(self.featured_element(), &slow);
            return axes;
        }
        axes.add_variables(&[&slow[..], &outputs].concat());
        axes.pairs = system.rotations.iter().map(|own| [own.first, own.first + 1]).collect();
        if self.domain.is_some() && !outputs.is_empty() {
            self.add_domain(&mut axes);
            axes.feature(0..slow.len());
        }
        axes
    }

    /// The microscale variables, and on a grid perhaps their means.
    pub fn microscale_axes(&self, has_means: bool) -> Axes {
        let (variables, mut axes) = (&self.setting.variables, self.empty_axes());
        let Some(finite) = self.setting.layout.finite() else {
            axes.add_fields(variables);
            axes.feature_fields(self.featured_element(), if has_means { variables } else { &[] });
            return axes;
        };
        // The first of the variables that count most in an amplitude.
        let heaviest = |coordinate: &Coordinate, taken: Option<usize>| {
            let sizes =
                coordinate.weights.iter().map(|own| self.values.of(own).map_or(0.0, f64::abs));
            let free = sizes.enumerate().filter(|own| Some(own.0) != taken);
            free.min_by(|a, b| b.1.total_cmp(&a.1)).map_or(0, |own| own.0)
        };
        axes.add_variables(variables);
        for pair in &finite.pairs {
            let first = heaviest(&finite.coordinates[pair.first], None);
            axes.pairs.push([first, heaviest(&finite.coordinates[pair.first + 1], Some(first))]);
        }
        if self.domain.is_some() {
            self.add_domain(&mut axes);
            axes.feature(finite.coordinates.iter().map(|coordinate| heaviest(coordinate, None)));
        }
        axes
    }
}
