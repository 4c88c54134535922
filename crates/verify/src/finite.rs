//! The checks of a finite system's model.

use slowfold_series::{Series, to_big_rational};
use slowfold_syntax::Probe;

use crate::term::{Symbol, Term};
use crate::verifier::Verifier;
use crate::{Check, VerifyError};

pub(crate) fn checks(verifier: &Verifier) -> Result<Vec<Check>, VerifyError> {
    let Verifier { problem, algebra, .. } = verifier;
    let evolution = verifier.evolution(verifier.slow_variables().len())?;
    let manifold = verifier.grid()?;
    let probe = |probe| match probe {
        Probe::Variable(index) => manifold.get(usize::from(index)),
        _ => None,
    };
    let noise = |name| Ok(algebra.constant(Term::white(name, 0, 0)));
    let mut checks = Vec::new();

    for ((variable, terms), value) in problem.variables.iter().zip(&problem.terms).zip(&manifold) {
        let mut balance = verifier.balance("");
        for term in terms {
            balance.add(verifier.substitute(term, probe, noise)?)?;
        }
        let of_amplitude = |index| Ok(evolution[index as usize].clone());
        balance.subtract(&algebra.time_derivative(value, of_amplitude)?)?;
        checks.push(verifier.check(format!("the equation for {variable}"), &[balance]));
    }

    for (slow, index) in verifier.slow_variables().iter().zip(0..) {
        let mut weighted = Series::zero(algebra.order);
        for (value, weight) in manifold.iter().zip(&slow.weights) {
            let weight = algebra.constant(to_big_rational(weight));
            algebra.add(&mut weighted, algebra.times(&algebra.noise_free(value)?, &weight)?)?;
        }
        let name = format!("the definition of {}, without noise", slow.name);
        let amplitude = algebra.constant(Term::power(Symbol::Amplitude(index), 1));
        checks.push(verifier.check_equal(name, weighted, &amplitude)?);
    }
    Ok(checks)
}
