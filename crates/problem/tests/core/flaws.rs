//! Problems whose parts do not fit together.

use slowfold_noise::Place;
use slowfold_problem::{Field, Kind, Problem, ProblemError};
use slowfold_series::{Exact, Monomial};

use crate::written::{about, assert_says, exact, finite, refusal};

#[test]
fn each_broken_invariant_is_named() {
    let sound = finite("x: e*x*y; y: -y + e*phi", "e^2", "", "");
    assert_eq!(sound.check(), Ok(()));
    let says = |spoil: &dyn Fn(&mut Problem), part| {
        let mut problem = sound.clone();
        spoil(&mut problem);
        assert!(matches!(problem.check(), Err(ProblemError::Flaw(_))), "{part}");
        assert_says(&refusal(&problem), part);
    };
    says(&|own| own.variables.clear(), "from 1 to");
    says(&|own| own.variables[1] = "e".into(), "`e` is no name, or names two things");
    says(&|own| own.noises[0] = "#0".into(), "`#0` is no name");
    says(&|own| drop(own.terms.pop()), "just one equation");
    says(&|own| own.terms[0][0].coefficient = Exact::ZERO, "is zero");
    says(&|own| own.terms[0][0].coefficient = Exact::imaginary(), "is not real");
    says(&|own| own.terms[0][0].coefficient = exact("sin(phi)"), "a noise or a reserved name");
    says(&|own| own.terms[0][0].symbols = Monomial::new([("y", 1)]), "no constant or small");
    says(&|own| own.terms[0][0].noise = Some(1), "unknown noise");
    says(&|own| own.terms[0][0].probes[1].field = Field(2), "unknown variable");
    says(&|own| own.terms[0][0].probes[1].place = Place::Derivative(1), "as its kind cannot");
    says(&|own| own.terms[0][0].probes.reverse(), "out of order");
    says(&|own| own.terms[0].extend_from_within(..), "in its coefficient alone");
    says(&|own| own.kind = Kind::Finite(about("z=1", "")), "`z`");
    says(&|own| own.kind = Kind::Finite(about("x=1", "x")), "`x`");
    says(&|own| own.kind = Kind::Finite(about("y=x", "")), "depends on `x`");
    assert_says(&refusal(&finite("x: x^2", "|s|^3", "", "x")), "leave `|s|` out");
}
