//! Taylor expansion, by evaluating an exact value in the series ring.

use std::collections::BTreeMap;

use crate::budget::{Budget, Stopped};
use crate::exact::{Exact, Expanded, Generator};
use crate::order::Order;
use crate::ring::Series;

/// Stands for a function's argument. No user can type it.
const ARGUMENT: &str = "#";

/// Why a value has no Taylor series.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum TaylorError {
    /// This part of it is not smooth at the point, or is not real there.
    #[error("`{0}` is not smooth there")]
    NotSmooth(Exact),
    /// A limit was reached.
    #[error("stopped at {0}")]
    Stopped(#[from] Stopped),
}

/// A point to expand about: a series in place of each of some names.
pub struct Taylor<'a> {
    order: &'a Order,
    budget: &'a Budget,
    known: BTreeMap<Generator, Series<Exact>>,
}

impl<'a> Taylor<'a> {
    /// Each small parameter of the order stands for itself, and other names are constants.
    pub fn new(order: &'a Order, budget: &'a Budget) -> Self {
        let mut taylor = Self { order, budget, known: BTreeMap::new() };
        for name in order.names() {
            taylor.set(name, Series::term(order, order.degree([(name.as_str(), 1)]), Exact::ONE));
        }
        taylor
    }

    /// Puts a series in place of a name.
    pub fn set(&mut self, name: &str, series: Series<Exact>) {
        self.known.insert(Generator::Name(name.into()), series);
    }

    fn constant(&self, value: Exact) -> Series<Exact> {
        Series::term(self.order, self.order.degree([]), value)
    }

    fn varies(&self, value: &Exact) -> bool {
        value.names().into_iter().any(|name| self.known.contains_key(&Generator::Name(name.into())))
    }

    /// The series of a value.
    pub fn expand(&mut self, value: &Exact) -> Result<Series<Exact>, TaylorError> {
        let fraction = value.fraction().ok_or_else(|| self.failure(value, value))?;
        if !self.varies(value) {
            return Ok(self.constant(value.clone()));
        }
        let content = Exact::from(fraction.content);
        let mut product = self.polynomial(&fraction.numerator)?.map(|part| part * &content);
        for (divisor, count) in &fraction.divisors {
            let series = self.polynomial(divisor)?;
            product = product.times(&self.power(&series, -(*count as i32), value)?);
        }
        Ok(product)
    }

    fn polynomial(&mut self, terms: &Expanded) -> Result<Series<Exact>, TaylorError> {
        let mut sum = Series::zero(self.order);
        for (number, powers) in terms {
            let mut product = self.constant(crate::rational::Rational::from(number.clone()).into());
            for (generator, exponent) in powers {
                self.budget.check()?;
                let series = self.generator(generator)?;
                let power = Exact::from(generator.clone()).pow(*exponent.min(&1));
                product = product.times(&self.power(&series, *exponent, &power)?);
            }
            sum = sum.plus(&product);
        }
        Ok(sum)
    }

    fn generator(&mut self, generator: &Generator) -> Result<Series<Exact>, TaylorError> {
        if let Some(series) = self.known.get(generator) {
            return Ok(series.clone());
        }
        let Some(argument) = generator.argument().filter(|argument| self.varies(argument)) else {
            return Ok(self.constant(generator.clone().into()));
        };
        let (argument, function) =
            (self.expand(argument)?, generator.of(&Exact::name(ARGUMENT), &|_| false));
        let series = self.compose(function, &argument, &generator.clone().into())?;
        self.known.insert(generator.clone(), series.clone());
        Ok(series)
    }

    fn power(
        &self,
        base: &Series<Exact>,
        exponent: i32,
        whole: &Exact,
    ) -> Result<Series<Exact>, TaylorError> {
        if exponent < 0 {
            return self.compose(Exact::name(ARGUMENT).pow(exponent), base, whole);
        }
        (1..exponent).try_fold(base.clone(), |product, _| {
            self.budget.check()?;
            Ok(product.times(base))
        })
    }

    /// `f(c + δ) = Σ f⁽ᵏ⁾(c) δᵏ/k!`, where `f` is a function of [`ARGUMENT`].
    fn compose(
        &self,
        mut function: Exact,
        argument: &Series<Exact>,
        whole: &Exact,
    ) -> Result<Series<Exact>, TaylorError> {
        let centre = argument.get(&self.order.degree([])).cloned().unwrap_or_default();
        let change = argument.plus(&self.constant(-&centre));
        let (mut sum, mut power) = (Series::zero(self.order), self.constant(Exact::ONE));
        // The first derivative is always taken, since it is the one that shows a kink.
        for count in (0..).take_while(|_| self.budget.check().is_ok()) {
            if count > 1 && power.iter().next().is_none() {
                return Ok(sum);
            }
            let value = function.substitute(&|_| Some(centre.clone()));
            let is_real = value == value.conjugate()
                && !(value.names().is_empty() && value.to_f64().is_nan());
            if !value.is_defined() || !is_real {
                return Err(self.failure(&value, whole));
            }
            sum = sum.plus(&power.map(|part| part * &value));
            function = function.derivative(ARGUMENT) * Exact::ratio(1, count + 1);
            power = power.times(&change);
        }
        Err(self.budget.check().expect_err("only the budget ends the loop").into())
    }

    fn failure(&self, value: &Exact, whole: &Exact) -> TaylorError {
        if value.is_too_large() {
            Stopped::Swell.into()
        } else {
            TaylorError::NotSmooth(whole.clone())
        }
    }
}
