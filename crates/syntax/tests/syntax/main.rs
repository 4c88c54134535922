//! The input language, through the crate's public interface.

mod choices;
mod errors;
mod fields;
mod files;
mod functions;
mod invariants;
mod ito;
mod lattices;
mod limits;
mod meaning;
mod misreadings;
mod noises;
mod notation;
mod orders;
mod properties;
mod settled;
mod values;

use slowfold_problem::Problem;
use slowfold_series::Exact;
use slowfold_syntax::{Description, SyntaxError};

/// Checks a description, and with it all that holds for any input.
#[track_caller]
fn checked(description: &Description) -> Result<Problem, SyntaxError> {
    let outcome = description.check();
    invariants::assert_sound(&outcome);
    outcome
}

/// Equations with the keys and values of a model file.
fn described(equations: &str, settings: &[(&str, &str)]) -> Result<Description, SyntaxError> {
    let mut description = Description::from_equations(equations);
    settings.iter().try_for_each(|(key, text)| description.set(key, text))?;
    Ok(description)
}

#[track_caller]
fn read(equations: &str, settings: &[(&str, &str)]) -> Result<Problem, SyntaxError> {
    checked(&described(equations, settings)?)
}

#[track_caller]
fn parse(equations: &str, order: Option<&str>) -> Result<Problem, SyntaxError> {
    let outcome = slowfold_syntax::parse(equations, order);
    invariants::assert_sound(&outcome);
    outcome
}

#[track_caller]
fn problem(equations: &str) -> Problem {
    parse(equations, None).unwrap_or_else(|error| panic!("{equations}: {error}"))
}

/// The value of a text, as exact values are written.
fn exact(text: &str) -> Exact {
    text.parse().expect(text)
}

/// The whole right-hand side of one variable, with each noise as a name.
fn side(problem: &Problem, variable: usize) -> Exact {
    let noise = |index: usize| Exact::name(&problem.noises[index]);
    problem.terms[variable]
        .iter()
        .map(|term| problem.function(term) * term.noise.map_or(Exact::ONE, noise))
        .sum()
}

/// Asserts that two texts are the same mathematics.
#[track_caller]
fn assert_same(typed: &str, clean: &str) {
    let (a, b) = (problem(typed), problem(clean));
    assert_eq!(
        (a.kind, a.variables, a.noises, a.terms, a.order),
        (b.kind, b.variables, b.noises, b.terms, b.order),
        "{typed}"
    );
}

/// Asserts that an error points at `place`, and says `words` in its message or its help.
#[track_caller]
fn assert_refused<T: std::fmt::Debug>(outcome: Result<T, SyntaxError>, place: &str, words: &str) {
    let error = outcome.expect_err(words);
    invariants::assert_located(&error);
    assert_eq!(&error.source_text()[error.span()], place, "{error}");
    assert!(error.to_string().contains(words), "{error}");
}
