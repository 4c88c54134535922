//! Derivatives, and integration by parts.

use slowfold_series::{Budget, Exact, Stopped};

use crate::product::{Factor, Label, Noise};
use crate::rates::{Combination, Rates, apply, collect};
use crate::reduced::Basis;

/// A noise product written as `secular + (d/dt + μ) bounded`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ByParts {
    /// Products with a bare white noise, whose integrals wander, and any that have no
    /// [primitive](Rates::primitive).
    pub secular: Combination,
    /// Products without one.
    pub bounded: Combination,
}

fn outermost(factor: Factor<'_>) -> Label {
    *factor.chain().first().expect("a white noise has no derivative")
}

impl Rates {
    /// What the inputs of its outermost convolutions add to a product's derivative: the product
    /// with each driven one peeled off in turn. Panics if a factor is a bare white noise.
    pub fn peelings<'a>(&'a self, noise: &'a Noise) -> impl Iterator<Item = Noise> {
        let driven = noise.picks().filter(|pick| self.is_driven(outermost(pick.0)));
        driven.map(|(factor, others)| factor.peeled().beside(others))
    }

    /// The sum `r` of the outermost rates, if all are plain. Then `dN/dt = −rN + Σ peelings`.
    pub fn decay(&self, noise: &Noise) -> Option<Exact> {
        let mut rates = noise.factors().map(|factor| self.rate(outermost(factor)));
        rates.try_fold(Exact::ZERO, |sum, rate| Some(sum + rate?))
    }

    /// The time derivative. Panics if a factor is a bare white noise.
    pub fn derivative(&self, noise: &Noise) -> Combination {
        let mut terms: Combination = self.peelings(noise).map(|own| (own, Exact::ONE)).collect();
        if let Some(decay) = self.decay(noise) {
            terms.push((noise.clone(), -decay));
            return collect(terms);
        }
        for (factor, others) in noise.picks() {
            let (inner, others) = (factor.peeled(), Noise::from_factors(others));
            let slope = self.slope(outermost(factor)).into_iter();
            terms.extend(
                slope.map(|(label, weight)| (inner.convolved(label).times(&others), weight)),
            );
        }
        collect(terms)
    }

    /// One step by parts: the `B` with `(d/dt + shift) B = noise + peelings of B`. For plain
    /// convolutions it is `noise/(shift − r)`. There is none if rates cancel, as only a growing
    /// one can make them. Panics if a factor is a bare white noise.
    pub fn primitive(
        &self,
        noise: &Noise,
        shift: &Exact,
        budget: &Budget,
    ) -> Result<Option<Combination>, Stopped> {
        if let Some(decay) = self.decay(noise) {
            let weight = (shift - decay).inverse();
            return Ok(weight.is_defined().then(|| vec![(noise.clone(), weight)]));
        }
        let mut factors: Vec<_> =
            noise.factors().map(|own| (self.filter(outermost(own)), own)).collect();
        factors.sort_by_key(|((first, filter), _)| (filter.degree(), *first));
        let polynomials = factors.iter().map(|((_, filter), _)| filter.polynomial.clone());
        let Some(inverse) = self.inverses.get(polynomials.collect(), shift, budget)? else {
            return Ok(None);
        };
        let row = factors.iter().fold(0, |row, ((first, filter), factor)| {
            row * filter.degree() + usize::from(outermost(*factor) - first)
        });
        let product = |mut column: usize| {
            factors.iter().rev().fold(Noise::one(), |product, ((first, filter), factor)| {
                let label = first + (column % filter.degree()) as Label;
                column /= filter.degree();
                product.times(&factor.peeled().convolved(label))
            })
        };
        let terms =
            inverse.rows[row].iter().map(|(column, weight)| (product(column), weight.clone()));
        Ok(Some(collect(terms)))
    }

    /// The one way to write `noise` as `secular + (d/dt + shift) bounded`. The empty product is
    /// secular.
    pub fn by_parts(
        &self,
        noise: &Noise,
        shift: &Exact,
        budget: &Budget,
    ) -> Result<ByParts, Stopped> {
        let (mut secular, mut bounded) = (Vec::new(), Vec::new());
        // Each round takes one convolution off, so like products meet in the same round.
        let mut round = vec![(noise.clone(), Exact::ONE)];
        while !round.is_empty() {
            let mut next = Vec::new();
            for (product, weight) in round {
                budget.check()?;
                let primitive = match product.has_white() || product.is_one() {
                    true => None,
                    false => self.primitive(&product, shift, budget)?,
                };
                let Some(primitive) = primitive else {
                    secular.push((product, weight));
                    continue;
                };
                for (part, share) in primitive {
                    let share = share * &weight;
                    next.extend(self.peelings(&part).map(|peeled| (peeled, -&share)));
                    bounded.push((part, share));
                }
            }
            round = collect(next);
        }
        Ok(ByParts { secular: collect(secular), bounded: collect(bounded) })
    }

    /// The derivative in a name that the rates depend on, such as `∂H_β/∂β = −H_β H_β`. The noise
    /// and the result are written in `basis`.
    pub fn sensitivity(&self, basis: Basis, noise: &Noise, name: &str) -> Combination {
        let mut terms = Vec::new();
        for (factor, others) in noise.picks() {
            let Some(&label) = factor.chain().first() else { continue };
            let (inner, others) = (factor.peeled(), Noise::from_factors(others));
            // ∂(1/p) = −(1/p)(∂p/p), and the input has a derivative of its own.
            let change = self.filter(label).1.polynomial.map(|own| -own.derivative(name));
            let own = self.response(label, &change).into_iter().flat_map(|(other, weight)| {
                apply(&vec![(inner.clone(), weight)], |inner| self.convolve(basis, other, inner))
            });
            let input = own.chain(self.sensitivity(basis, &inner, name)).collect();
            let output = apply(&input, |input| self.convolve(basis, label, input));
            terms.extend(output.into_iter().map(|(own, weight)| (own.times(&others), weight)));
        }
        collect(terms)
    }
}
