//! Polynomials in the states of nearby elements.

use std::collections::BTreeMap;

use indexmap::IndexMap;

/// A sum of terms. The empty sum is zero.
pub type Polynomial = Vec<Term>;

/// `coefficient · Π parameters · Π factors`.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    /// The number in front.
    pub coefficient: f64,
    /// Sorted, with no parameter twice.
    pub parameters: Vec<Power>,
    /// Sorted, with no state twice at one offset.
    pub factors: Vec<Factor>,
}

/// A parameter to the power `halves/2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Power {
    /// An index into [`crate::System::parameters`].
    pub parameter: usize,
    /// Twice the exponent. Never zero, and perhaps negative.
    pub halves: i32,
}

/// A state of element `j + offset`, to a power.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Factor {
    /// An index into [`crate::System::states`].
    pub state: usize,
    /// Zero in a finite system.
    pub offset: i32,
    /// At least one.
    pub power: u32,
}

impl Term {
    /// A number.
    pub fn constant(coefficient: f64) -> Self {
        Self { coefficient, parameters: Vec::new(), factors: Vec::new() }
    }

    /// One state of element `j + offset`.
    pub fn state(state: usize, offset: i32) -> Self {
        Self { factors: vec![Factor { state, offset, power: 1 }], ..Self::constant(1.0) }
    }

    /// This term times a number.
    pub fn scaled(&self, by: f64) -> Self {
        Self { coefficient: self.coefficient * by, ..self.clone() }
    }

    /// The product of two terms.
    pub fn times(&self, other: &Self) -> Self {
        let mut halves = BTreeMap::new();
        for power in self.parameters.iter().chain(&other.parameters) {
            *halves.entry(power.parameter).or_insert(0) += power.halves;
        }
        let mut powers = BTreeMap::new();
        for factor in self.factors.iter().chain(&other.factors) {
            *powers.entry((factor.state, factor.offset)).or_insert(0) += factor.power;
        }
        Self {
            coefficient: self.coefficient * other.coefficient,
            parameters: (halves.into_iter().filter(|&(_, halves)| halves != 0))
                .map(|(parameter, halves)| Power { parameter, halves })
                .collect(),
            factors: (powers.into_iter())
                .map(|((state, offset), power)| Factor { state, offset, power })
                .collect(),
        }
    }

    /// The same term `by` elements along.
    pub fn shifted(&self, by: i32) -> Self {
        let mut shifted = self.clone();
        shifted.factors.iter_mut().for_each(|factor| factor.offset += by);
        shifted
    }

    /// Each factor, with the derivative of this term with respect to that factor's state.
    pub fn derivatives(&self) -> impl Iterator<Item = (Factor, Self)> {
        self.factors.iter().enumerate().map(|(index, &factor)| {
            let mut derivative = self.scaled(f64::from(factor.power));
            derivative.factors[index].power -= 1;
            derivative.factors.retain(|factor| factor.power > 0);
            (factor, derivative)
        })
    }

    /// The coefficient times the parameters, given the value of each parameter.
    pub fn weight(&self, values: &[f64]) -> f64 {
        self.parameters.iter().fold(self.coefficient, |product, &Power { parameter, halves }| {
            let value = values[parameter];
            product
                * if halves % 2 == 0 { value.powi(halves / 2) } else { value.sqrt().powi(halves) }
        })
    }
}

/// The sum of some terms, in order of first appearance, with like terms added and zeros dropped.
pub fn collect(terms: impl IntoIterator<Item = Term>) -> Polynomial {
    let mut sums = IndexMap::new();
    for Term { coefficient, parameters, factors } in terms {
        *sums.entry((parameters, factors)).or_insert(0.0) += coefficient;
    }
    (sums.into_iter().filter(|&(_, coefficient)| coefficient != 0.0))
        .map(|((parameters, factors), coefficient)| Term { coefficient, parameters, factors })
        .collect()
}
