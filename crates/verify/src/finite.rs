//! The checks of a finite system's model.

use slowfold_series::Monomial;
use slowfold_syntax::Probe;

use crate::algebra::Expansion;
use crate::arithmetic::Arithmetic;
use crate::balance::{Balance, Ledger};
use crate::error::VerifyError;
use crate::reader::slow_variables;
use crate::unknown::{Coordinate, Unknown};
use crate::verifier::Verifier;

pub(crate) fn check<A: Arithmetic>(
    verifier: &Verifier<A>,
    ledger: &mut Ledger,
) -> Result<(), VerifyError> {
    let Verifier { problem, algebra, .. } = verifier;
    let manifold =
        (0..problem.variables.len()).map(|index| verifier.read_moving(&verifier.grid(index)));
    let manifold = manifold.collect::<Result<Vec<_>, _>>()?;
    let probe = |probe| match probe {
        Probe::Variable(index) => Some(&manifold.get(usize::from(index))?.value),
        _ => None,
    };
    let noise = |name| Ok(verifier.reader.white(name, 0, 0));

    for ((variable, terms), moving) in problem.variables.iter().zip(&problem.terms).zip(&manifold) {
        let mut balance = Balance::default();
        for term in terms {
            balance.add(&verifier.substitute(term, probe, noise)?);
        }
        balance.subtract(&moving.rate);
        ledger.check(format!("the equation for {variable}"), &[balance]);
    }

    for (index, slow) in slow_variables(ledger.setting).iter().enumerate() {
        let mut weighted = Expansion::default();
        for (moving, weight) in manifold.iter().zip(&slow.weights).filter(|pair| !pair.1.is_zero())
        {
            let weight = algebra.monomial(weight, &Monomial::one());
            weighted.add(&algebra.times(&moving.value.noise_free(), &weight)?);
        }
        let amplitude = algebra.unknown(&Unknown::Amplitude(Coordinate { index, at: 0 }));
        let name = format!("the definition of {}, without noise", slow.name);
        ledger.check(name, &[Balance::between(&weighted, &amplitude)]);
    }
    Ok(())
}
