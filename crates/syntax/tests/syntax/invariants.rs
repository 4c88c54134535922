//! What holds for every input. The fuzz target uses this file too.

use std::collections::BTreeSet;

use slowfold_series::Rational;
use slowfold_syntax::{COUPLING, Kind, Probe, Problem, SPACING, SyntaxError, parse};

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
    let Problem { kind, variables, noises, terms, order, .. } = problem;
    assert_eq!(terms.len(), variables.len());
    if let Kind::Continuum { diffusion } | Kind::Lattice { diffusion, .. } = kind {
        assert!(variables.len() == 1 && order.is_small(COUPLING) && !order.is_small(SPACING));
        assert!(diffusion.rational > Rational::ZERO);
        assert!(diffusion.symbols.iter().all(|(name, _)| !order.is_small(name)));
    }
    if let Kind::Lattice { refinement, .. } = *kind {
        assert!(refinement == 2 || (refinement > 2 && noises.is_empty()));
    }
    for side in terms {
        let shapes: BTreeSet<_> = side.iter().map(|t| (&t.symbols, &t.probes, t.noise)).collect();
        assert_eq!(shapes.len(), side.len());
    }
    for term in terms.iter().flatten() {
        assert!(!term.coefficient.is_zero() && term.probes.is_sorted());
        assert!(term.noise.is_none_or(|index| index < noises.len()));
        let small = term.symbols.filter(|name| order.is_small(name));
        assert!(small.iter().all(|(_, exponent)| exponent > 0));
        let is_linear = *kind == Kind::Finite && term.probes.len() == 1 && term.noise.is_none();
        assert!(is_linear || !small.is_one(), "{problem:?}");
        assert!(term.probes.iter().all(|probe| match (kind, probe) {
            (Kind::Continuum { .. }, Probe::Derivative(_)) => true,
            (Kind::Lattice { .. }, Probe::Neighbour(offset)) => offset.abs() <= 1,
            (Kind::Finite, Probe::Variable(index)) => usize::from(*index) < variables.len(),
            _ => false,
        }));
    }
}

fn assert_reads_back(problem: &Problem) {
    let text = &problem.equations;
    assert!(text.chars().all(|c| c == ' ' || c.is_ascii_graphic()), "{text}");
    let again = parse(text, Some(&problem.order.to_string()));
    let again = again.unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!((&again.terms, &again.order), (&problem.terms, &problem.order), "{text}");
    assert_eq!((&again.variables, &again.noises), (&problem.variables, &problem.noises), "{text}");
    assert!(again.inserted.is_empty(), "{text}");
    // A lattice's spacing may have been given beside the equations.
    if !matches!(problem.kind, Kind::Lattice { .. }) {
        assert_eq!(again.kind, problem.kind, "{text}");
    }
}
