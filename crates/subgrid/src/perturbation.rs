//! The terms of the equations beside the linear problem, in a subgrid's units.

use slowfold_model::Unit;
use slowfold_problem::{Field, Probe, Summand};
use slowfold_series::{Exact, Monomial};

/// `weight · π^pi · symbols · Π probes · noise`.
#[derive(Clone, Debug)]
pub struct Perturbation {
    /// The equation that it belongs to.
    pub field: Field,
    /// Sums stay in machine integers as long as this is rational.
    pub weight: Exact,
    /// The power of π.
    pub pi: i32,
    /// Small parameters and constants.
    pub symbols: Monomial,
    /// The readings of the fields.
    pub probes: Vec<Probe>,
    /// Which of the equations' noises is a factor.
    pub noise: Option<u16>,
    /// Whether the whole product is then differentiated in ξ.
    pub differentiated: bool,
}

impl Perturbation {
    /// A term of the problem, divided by the unit of the rates.
    pub(crate) fn new(field: Field, term: &Summand, unit: &Unit) -> Self {
        Self {
            field,
            weight: &term.coefficient / Exact::from(unit.rational.clone()),
            pi: -unit.pi,
            symbols: term.symbols.times(&unit.symbols.pow(-1)),
            probes: term.probes.clone(),
            noise: term.noise.map(|name| u16::try_from(name).expect("too many noises")),
            differentiated: false,
        }
    }

    /// The same as terms with rational weights, if the weight is a polynomial.
    pub(crate) fn multiplied_out(self) -> Vec<Self> {
        let Some(monomials) = self.weight.monomials() else { return vec![self] };
        let mut terms = Vec::new();
        for (symbols, number) in monomials {
            terms.extend(number.pi_parts().into_iter().flatten().map(|(pi, rational)| Self {
                weight: rational.into(),
                pi: self.pi + pi,
                symbols: self.symbols.times(&symbols),
                ..self.clone()
            }));
        }
        terms
    }
}

/// Each term of some equations, with the field whose equation it stands in.
pub(crate) fn by_field(terms: &[Vec<Summand>]) -> impl Iterator<Item = (Field, &Summand)> + Clone {
    let sides = terms.iter().enumerate();
    sides.flat_map(|(index, side)| side.iter().map(move |term| (Field::new(index), term)))
}
