//! Why a simulation cannot start, or cannot go on.

use slowfold_model::ModelError;
use slowfold_series::Stopped;
use slowfold_syntax::SyntaxError;
use slowfold_system::SystemError;
use thiserror::Error;

/// Why a simulation cannot start, or cannot go on.
#[derive(Debug, Error)]
#[non_exhaustive]
pub enum SimulateError {
    /// The model, its parameters or its grid are at fault.
    #[error(transparent)]
    System(#[from] SystemError),
    /// The model cannot be put in the form that is run.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// A formula cannot be read or evaluated.
    #[error(transparent)]
    Formula(#[from] SyntaxError),
    /// Something other than `name=value` is in a list of them.
    #[error("{text:?} is not of the form name=value; separate several by commas")]
    Assignment {
        /// What is there.
        text: String,
    },
    /// A value was given to a name that means nothing here.
    #[error("there is no parameter {name}; the parameters are: {}", known.join(", "))]
    UnknownParameter {
        /// The name.
        name: String,
        /// The names that could take a value.
        known: Vec<String>,
    },
    /// A value was given to a parameter that the model already has another value for.
    #[error("this model was saved with {name} = {value}; derive it again to change that")]
    AlreadySet {
        /// The parameter.
        name: String,
        /// Its value in the model.
        value: f64,
    },
    /// A setting is outside its range.
    #[error("{what} must be {wanted}")]
    Range {
        /// The setting.
        what: &'static str,
        /// What would do.
        wanted: String,
    },
    /// The run would never end.
    #[error(
        "the run would take {steps:.1e} steps of {step:.1e}, and the limit is {limit:.0e}; \
         check the parameters and the initial state, shorten the time, or ask for a longer step"
    )]
    TooManySteps {
        /// How many it would take.
        steps: f64,
        /// Their length.
        step: f64,
        /// How many are allowed.
        limit: f64,
    },
    /// The initial state has the wrong size.
    #[error("the initial state has {given} values, but needs {wanted}: one for each {each}")]
    InitialCount {
        /// How many there are.
        given: usize,
        /// How many there should be.
        wanted: usize,
        /// What each belongs to.
        each: &'static str,
    },
    /// The initial state names the wrong variables.
    #[error("the initial state must give each of {} once, but gives {}", wanted.join(", "), given.join(", "))]
    InitialNames {
        /// The names that it has.
        given: Vec<String>,
        /// The slow variables.
        wanted: Vec<String>,
    },
    /// The initial state is infinite or undefined somewhere.
    #[error("the initial value of {variable} is {value}, not a finite number")]
    InitialValue {
        /// Where.
        variable: String,
        /// What it came to.
        value: f64,
    },
    /// A table of initial values holds something else.
    #[error(
        "line {line} of the initial state has {word:?} where a number should be; \
         separate numbers by commas, spaces or new lines, and start comments with #"
    )]
    InitialText {
        /// Counted from one.
        line: usize,
        /// The start of what is there.
        word: String,
    },
    /// The request makes no sense for this model.
    #[error("{reason}")]
    Unsuitable {
        /// Why not, and what would work.
        reason: &'static str,
    },
    /// A coefficient has no value.
    #[error(
        "a coefficient is infinite or not real at these values of the parameters; look for a \
         divisor that is zero, or a root or logarithm of a negative number"
    )]
    Undefined,
    /// A start gives one variable two values.
    #[error("the start gives {name} twice")]
    StartRepeats {
        /// The variable.
        name: String,
    },
    /// A start names something that the system has not.
    #[error("the start gives {name}, but the variables are {}", known.join(", "))]
    StartName {
        /// The name.
        name: String,
        /// The names that it could give.
        known: Vec<String>,
    },
    /// A start leaves out a variable that has no value of its own.
    #[error("the start must give each slow variable, but leaves out {name}")]
    StartMissing {
        /// The variable.
        name: String,
    },
    /// The initial state breaks a condition under which the equations hold.
    #[error("{what} cannot start{}: {condition}; give another initial state", spaced(place))]
    StartsOutside {
        /// What was to be integrated.
        what: String,
        /// The state, or the part of the grid.
        place: String,
        /// What is broken.
        condition: String,
    },
    /// A path broke such a condition.
    #[error(
        "{what} left the region where it holds at t = {time:.4} on path {path}{}: {condition}",
        spaced(place)
    )]
    Left {
        /// What was being integrated.
        what: String,
        /// When.
        time: f64,
        /// The path's number.
        path: u64,
        /// The state, or the part of the grid.
        place: String,
        /// What is broken.
        condition: String,
    },
    /// The budget ran out, or the run was cancelled.
    #[error("stopped at {0} while simulating{advice}", advice = advice(*.0))]
    Stopped(#[from] Stopped),
    /// The solution left the range of floating point.
    #[error(
        "{what} blew up at t = {time:.4} on path {path}, with steps of {step:.2e}. Try a step of \
         {:.1e}. If it still blows up then, the equations do: try a smaller initial state, weaker \
         noise or nonlinearity, a finer grid, or another order",
        suggested
    )]
    BlowUp {
        /// What was being integrated.
        what: String,
        /// When.
        time: f64,
        /// The path's number.
        path: u64,
        /// The step that was used.
        step: f64,
        /// A step that is more likely to work.
        suggested: f64,
    },
}

fn advice(limit: Stopped) -> &'static str {
    match limit {
        Stopped::Cancelled => "",
        _ => "; allow more, or ask for fewer paths or elements, a shorter time or a lower order",
    }
}

fn spaced(place: &str) -> String {
    if place.is_empty() { String::new() } else { format!(" {place}") }
}

impl SimulateError {
    pub(crate) fn range(what: &'static str, wanted: impl Into<String>) -> Self {
        Self::Range { what, wanted: wanted.into() }
    }
}

/// Refuses a count past its limit.
pub(crate) fn check_size(
    what: &'static str,
    count: usize,
    most: usize,
) -> Result<(), SimulateError> {
    if count > most {
        return Err(SimulateError::range(what, format!("at most {most}, but is {count}")));
    }
    Ok(())
}
