//! What holds for every input. The fuzz target uses this file too.

use slowfold_problem::Problem;
use slowfold_syntax::{SyntaxError, rebuild};

pub fn assert_sound(outcome: &Result<Problem, SyntaxError>) {
    match outcome {
        Ok(problem) => {
            assert_contract(problem);
            assert_reads_back(problem);
        }
        Err(error) => assert_located(error),
    }
}

pub fn assert_located(error: &SyntaxError) {
    assert!(error.source_text().get(error.span()).is_some(), "{error:?}");
    let line = error.to_string();
    assert!(line.contains(error.message()) && !line.contains(char::is_control), "{error:?}");
}

/// The promises in the documentation of `Problem`.
fn assert_contract(problem: &Problem) {
    assert_eq!(problem.check(), Ok(()), "{problem:?}");
    for term in problem.terms.iter().flatten() {
        let needs_one = problem.kind.has_elements() || term.noise.is_some();
        let mut names = term.symbols.iter().map(|own| own.0).chain(term.coefficient.names());
        assert!(!needs_one || names.any(|name| problem.order.is_small(name)), "{problem:?}");
    }
}

fn assert_reads_back(problem: &Problem) {
    let text = &problem.equations;
    let mut letters = problem.choices.iter().flat_map(|own| own.1.chars()).chain(text.chars());
    assert!(letters.all(|c| c == ' ' || c.is_ascii_graphic()), "{problem:?}");
    let again = rebuild(text, &problem.order, &problem.choices);
    let again = again.unwrap_or_else(|error| panic!("{text}: {error}"));
    assert!(again.inserted.is_empty(), "{text}");
    let Problem { title, equations, inserted, values, notes, .. } = problem.clone();
    assert_eq!(Problem { title, equations, inserted, values, notes, ..again }, *problem);
}
