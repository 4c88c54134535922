//! The slow variables at time zero.

use slowfold_problem::SPACING;
use slowfold_syntax::Formula;
use slowfold_system::System;

use crate::error::SimulateError;
use crate::values::{Values, assignments};

/// How much of a stray word an error quotes.
const QUOTED_CHARACTERS: usize = 20;

/// The slow variables at time zero.
///
/// A formula may use the parameters. On a grid it may also use the position `x`, which is `j·h`
/// at element `j`, and the length `L` of the domain.
#[derive(Clone, Debug, PartialEq)]
pub enum Initial {
    /// Every one is zero.
    Zero,
    /// One formula for them all.
    Formula(Formula),
    /// A formula for each slow variable.
    Named(Vec<(String, Formula)>),
    /// A number for each element of each field, or for each slow variable of a finite system.
    Values(Vec<f64>),
    /// The projection of a state of the whole system, which has a formula for some of its
    /// variables. On an interval a formula gives a field, and may use `x` and `L`.
    Projected(Vec<(String, Formula)>),
}

impl Initial {
    /// Reads `1 + sin(2*pi*x/L)`, or `x=1, y=0.5`.
    pub fn parse(text: &str) -> Result<Self, SimulateError> {
        match text.contains('=') {
            true => assignments(text).map(Self::Named),
            false => Ok(Self::Formula(Formula::parse(text)?)),
        }
    }

    /// Reads a state of the whole system, such as `x=0.3, y=0.1`.
    pub fn parse_start(text: &str) -> Result<Self, SimulateError> {
        assignments(text).map(Self::Projected)
    }

    /// Reads numbers that are separated by commas or white space. `#` starts a comment.
    pub fn parse_table(text: &str) -> Result<Self, SimulateError> {
        let mut values = Vec::new();
        for (line, text) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
            let text = text.split_once('#').map_or(text, |(numbers, _)| numbers);
            let words = text.split(|c: char| c == ',' || c.is_whitespace());
            for word in words.filter(|word| !word.is_empty()) {
                values.push(word.replace('−', "-").parse().map_err(|_| {
                    let word = word.chars().take(QUOTED_CHARACTERS).collect();
                    SimulateError::InitialText { line, word }
                })?);
            }
        }
        Ok(Self::Values(values))
    }

    /// The whole state of a system, with its convolutions at zero. On a grid, `fields` are
    /// other names for the slow variables.
    pub(crate) fn state(
        &self,
        system: &System,
        fields: &[String],
        elements: usize,
        values: &Values,
    ) -> Result<Vec<f64>, SimulateError> {
        let slow: Vec<_> = system.states[..system.slow].iter().map(|s| s.name.clone()).collect();
        let spacing = system.grid.and(values.get(SPACING));
        let gaps = elements - usize::from(system.grid.is_some_and(|grid| grid.has_ends));
        let sample = |formula: &Formula, element: usize| {
            formula.eval(&|name| match (name, spacing) {
                ("x", Some(h)) => Some(element as f64 * h),
                ("L", Some(h)) => values.get(name).or(Some(gaps as f64 * h)),
                _ => values.get(name),
            })
        };
        let sample_all = |formulas: Vec<&Formula>| {
            let each = formulas.into_iter().flat_map(|f| (0..elements).map(move |j| sample(f, j)));
            each.collect::<Result<Vec<f64>, _>>()
        };
        let mut state = match self {
            Self::Zero => vec![0.0; slow.len() * elements],
            Self::Values(given) => given.clone(),
            Self::Formula(formula) => sample_all(vec![formula; slow.len()])?,
            Self::Named(named) | Self::Projected(named) => {
                let find = |(index, wanted): (usize, &String)| {
                    let is_field = |name| spacing.is_some() && fields.get(index) == Some(name);
                    Some(&named.iter().find(|(name, _)| name == wanted || is_field(name))?.1)
                };
                let found: Option<_> = slow.iter().enumerate().map(find).collect();
                sample_all(found.filter(|_| named.len() == slow.len()).ok_or_else(|| {
                    let given = named.iter().map(|(name, _)| name.clone()).collect();
                    SimulateError::InitialNames { given, wanted: slow.clone() }
                })?)?
            }
        };
        if state.len() != slow.len() * elements {
            let each = match spacing {
                Some(_) if slow.len() > 1 => "element of each field",
                Some(_) => "element",
                None => "slow variable",
            };
            let wanted = slow.len() * elements;
            return Err(SimulateError::InitialCount { given: state.len(), wanted, each });
        }
        if let Some(index) = state.iter().position(|value| !value.is_finite()) {
            let variable = match spacing {
                Some(_) => format!("{}[{}]", slow[index / elements], index % elements),
                None => slow[index].clone(),
            };
            return Err(SimulateError::InitialValue { variable, value: state[index] });
        }
        state.resize(system.states.len() * elements, 0.0);
        Ok(state)
    }
}
