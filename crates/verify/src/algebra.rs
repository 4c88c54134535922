//! Arithmetic on truncated series, which can be stopped part way.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use num_rational::BigRational;
use slowfold_series::{Monomial, Order, Series};

use crate::shape::Shape;
use crate::sum::{Sum, whole};
use crate::term::{Powers, Symbol, Term};
use crate::{VerifyError, noise};

/// A series in the small parameters.
pub(crate) type Expansion = Series<Sum>;

/// Terms handled between two polls: some tens of milliseconds of work.
const TERMS_PER_POLL: usize = 4096;

/// The operations, and the little that they need to know about a model.
pub(crate) struct Algebra<'a> {
    pub(crate) order: &'a Order,
    /// The decay rate of each label, in real units.
    pub(crate) rates: Vec<Sum>,
    /// Whether each element's noise is minus its neighbour's.
    pub(crate) alternating: bool,
    pub(crate) should_stop: &'a dyn Fn() -> bool,
    pub(crate) terms_until_poll: Cell<usize>,
}

impl Algebra<'_> {
    /// Counts work done, and now and then asks whether to stop.
    pub(crate) fn spend(&self, terms: usize) -> Result<(), VerifyError> {
        let left = self.terms_until_poll.get().checked_sub(terms);
        self.terms_until_poll.set(left.unwrap_or(TERMS_PER_POLL));
        if left.is_none() && (self.should_stop)() { Err(VerifyError::Stopped) } else { Ok(()) }
    }

    /// A sum that has no small parameter, as a series.
    pub(crate) fn constant(&self, sum: impl Into<Sum>) -> Expansion {
        Series::term(self.order, self.order.degree([]), sum.into())
    }

    /// A number times small parameters and constants.
    pub(crate) fn monomial(&self, number: BigRational, symbols: &Monomial) -> Expansion {
        let powers = constants(&symbols.filter(|name| !self.order.is_small(name)));
        let sum = Sum::single(Term { powers, ..Term::default() }, number);
        Series::term(self.order, self.order.degree(symbols.iter()), sum)
    }

    pub(crate) fn times(
        &self,
        left: &Expansion,
        right: &Expansion,
    ) -> Result<Expansion, VerifyError> {
        let mut product = Series::zero(self.order);
        for (own, terms) in left.iter() {
            for (theirs, factor) in right.iter() {
                let degree = own.plus(theirs);
                if !self.order.keeps(&degree) {
                    continue;
                }
                let mut sum = Sum::default();
                for (term, coefficient) in terms.iter() {
                    self.spend(factor.len())?;
                    sum.push_product(term, coefficient, factor);
                }
                product.add_term(degree, sum);
            }
        }
        Ok(product)
    }

    /// Applies a linear operator: `push_image` adds the image of one term to a sum.
    pub(crate) fn map(
        &self,
        series: &Expansion,
        mut push_image: impl FnMut(&Term, &BigRational, &mut Sum),
    ) -> Result<Expansion, VerifyError> {
        let mut image = Series::zero(self.order);
        for (degree, terms) in series.iter() {
            let mut sum = Sum::default();
            for (term, coefficient) in terms.iter() {
                self.spend(1)?;
                push_image(term, coefficient, &mut sum);
            }
            image.add_term(degree.clone(), sum);
        }
        Ok(image)
    }

    pub(crate) fn negate(&self, series: &Expansion) -> Result<Expansion, VerifyError> {
        self.map(series, |term, coefficient, sum| sum.push(term.clone(), -coefficient))
    }

    pub(crate) fn noise_free(&self, series: &Expansion) -> Result<Expansion, VerifyError> {
        self.filter(series, |term| term.noise.is_empty())
    }

    pub(crate) fn filter(
        &self,
        series: &Expansion,
        keep: impl Fn(&Term) -> bool,
    ) -> Result<Expansion, VerifyError> {
        self.map(series, |term, coefficient, sum| {
            if keep(term) {
                sum.push(term.clone(), coefficient.clone());
            }
        })
    }

    /// Applies an operator that is linear in the function of ξ, given its value on each shape.
    pub(crate) fn reshape(
        &self,
        series: &Expansion,
        image: impl Fn(Shape) -> Sum,
    ) -> Result<Expansion, VerifyError> {
        let mut known = BTreeMap::new();
        self.map(series, |term, coefficient, sum| {
            let factor = known.entry(term.shape).or_insert_with(|| image(term.shape));
            let rest = Term { shape: Shape::default(), ..term.clone() };
            sum.push_product(&rest, coefficient, factor);
        })
    }

    /// What element `j + by` has where element `j` has this.
    pub(crate) fn shift(&self, series: &Expansion, by: i32) -> Result<Expansion, VerifyError> {
        self.map(series, |term, coefficient, sum| {
            let noise = noise::shifted(&term.noise, if self.alternating { 0 } else { by });
            let flips = self.alternating && by % 2 != 0 && noise::white_noises(&noise) % 2 == 1;
            let term = Term { shape: term.shape, noise, powers: term.powers.shifted(by) };
            sum.push(term, if flips { -coefficient } else { coefficient.clone() });
        })
    }

    /// The total time derivative, by the chain rule. `evolution` gives that of each amplitude.
    pub(crate) fn time_derivative(
        &self,
        series: &Expansion,
        evolution: impl Fn(i32) -> Result<Expansion, VerifyError>,
    ) -> Result<Expansion, VerifyError> {
        // d/dt H_k X = −β_k H_k X + X
        let mut derivative = self.map(series, |term, coefficient, sum| {
            for (label, noise) in noise::peelings(&term.noise) {
                sum.push_product(term, &-coefficient, &self.rates[usize::from(label)]);
                sum.push(Term { noise, ..term.clone() }, coefficient.clone());
            }
        })?;
        let factors = all_terms(series).flat_map(|term| term.powers.amplitudes());
        for amplitude in factors.map(|(which, _)| which).collect::<BTreeSet<i32>>() {
            let partial = self.partial_derivative(series, amplitude)?;
            self.add(&mut derivative, self.times(&partial, &evolution(amplitude)?)?)?;
        }
        Ok(derivative)
    }

    pub(crate) fn add(&self, total: &mut Expansion, part: Expansion) -> Result<(), VerifyError> {
        for (degree, sum) in part {
            self.spend(sum.len())?;
            total.add_term(degree, sum);
        }
        Ok(())
    }

    fn partial_derivative(
        &self,
        series: &Expansion,
        amplitude: i32,
    ) -> Result<Expansion, VerifyError> {
        let inverse = Powers::new([(Symbol::Amplitude(amplitude), -1)]);
        self.map(series, |term, coefficient, sum| {
            if let Some((_, exponent)) = term.powers.amplitudes().find(|own| own.0 == amplitude) {
                let lowered = Term { powers: term.powers.times(&inverse), ..term.clone() };
                sum.push(lowered, coefficient * whole(exponent));
            }
        })
    }
}

/// A product of symbols, none of which is a small parameter or a slow variable.
pub(crate) fn constants(symbols: &Monomial) -> Powers {
    Powers::new(symbols.iter().map(|(name, power)| (Symbol::Constant(name.into()), power.into())))
}

pub(crate) fn all_terms(series: &Expansion) -> impl Iterator<Item = &Term> {
    series.iter().flat_map(|(_, sum)| sum.iter().map(|(term, _)| term))
}
