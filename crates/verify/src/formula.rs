//! Evaluates an exact coefficient, with jets or series in place of its names.

use std::collections::BTreeMap;

use slowfold_series::{Exact, Expanded, Function, Generator, Rational, ratio};

use crate::arithmetic::{Arithmetic, Value};
use crate::error::{Halt, NOT_SMOOTH};
use crate::unknown::Unknown;

/// A ring in which each element is a value, plus a change whose powers are zero in the end.
pub(crate) trait Domain {
    type Arithmetic: Arithmetic;
    type Element: Clone + Default;

    fn arithmetic(&self) -> &Self::Arithmetic;

    fn constant(&self, value: ValueOf<Self>) -> Self::Element;

    /// What a name stands for, or any other generator that is not to be expanded as usual.
    fn given(&self, generator: &Generator) -> Result<Option<Self::Element>, Halt>;

    fn add(&self, sum: &mut Self::Element, part: Self::Element);

    fn times(&self, left: &Self::Element, right: &Self::Element) -> Result<Self::Element, Halt>;

    /// The value, and the change unless there is none.
    fn split(
        &self,
        element: &Self::Element,
    ) -> Result<(ValueOf<Self>, Option<Self::Element>), Halt>;

    /// The value of a root or a function, given that of its argument.
    fn centre(
        &self,
        generator: &Generator,
        argument: &ValueOf<Self>,
    ) -> Result<ValueOf<Self>, Halt>;
}

pub(crate) type ValueOf<D> = <<D as Domain>::Arithmetic as Arithmetic>::Value;

/// Evaluates coefficients in one domain, and each power of a generator only once.
pub(crate) struct Evaluator<D: Domain> {
    domain: D,
    known: BTreeMap<(Generator, i32), D::Element>,
}

impl<D: Domain> Evaluator<D> {
    pub(crate) fn new(domain: D) -> Self {
        Self { domain, known: BTreeMap::new() }
    }

    pub(crate) fn domain(&self) -> &D {
        &self.domain
    }

    fn number(&self, number: &Rational) -> D::Element {
        self.domain.constant(self.domain.arithmetic().number(number))
    }

    pub(crate) fn evaluate(&mut self, exact: &Exact) -> Result<D::Element, Halt> {
        if let Some(number) = exact.as_rational() {
            return Ok(self.number(number));
        }
        let fraction = exact.fraction().ok_or(NOT_SMOOTH)?;
        let numerator = self.polynomial(&fraction.numerator)?;
        let mut product = self.domain.times(&self.number(&fraction.content), &numerator)?;
        for (divisor, count) in &fraction.divisors {
            let divisor = self.polynomial(divisor)?;
            product =
                self.domain.times(&product, &self.raised(&self.inverse(&divisor)?, *count)?)?;
        }
        Ok(product)
    }

    fn polynomial(&mut self, terms: &Expanded) -> Result<D::Element, Halt> {
        let mut sum = D::Element::default();
        for (number, powers) in terms {
            let mut product = self.number(&number.clone().into());
            for power in powers {
                self.learn(power)?;
                product = self.domain.times(&product, &self.known[power])?;
            }
            self.domain.add(&mut sum, product);
        }
        Ok(sum)
    }

    fn learn(&mut self, power: &(Generator, i32)) -> Result<(), Halt> {
        if self.known.contains_key(power) {
            return Ok(());
        }
        let element = match power {
            (generator, 1) => self.generator(generator)?,
            (generator, exponent) => {
                let first = (generator.clone(), 1);
                self.learn(&first)?;
                let base = &self.known[&first];
                let base = if *exponent < 0 { &self.inverse(base)? } else { base };
                self.raised(base, exponent.unsigned_abs())?
            }
        };
        self.known.insert(power.clone(), element);
        Ok(())
    }

    fn generator(&mut self, generator: &Generator) -> Result<D::Element, Halt> {
        if let Some(element) = self.domain.given(generator)? {
            return Ok(element);
        }
        let unknown = match generator {
            Generator::Pi => Unknown::Pi,
            Generator::Name(name) => Unknown::Name(name.clone()),
            Generator::Root(argument, _) | Generator::Call(_, argument) => {
                let argument = self.evaluate(argument)?;
                return self.function(generator, &argument);
            }
        };
        Ok(self.domain.constant(self.domain.arithmetic().power(&unknown, 1)))
    }

    fn raised(&self, base: &D::Element, exponent: u32) -> Result<D::Element, Halt> {
        match exponent {
            0 => Ok(self.number(&Rational::ONE)),
            1 => Ok(base.clone()),
            _ => {
                let half = self.raised(base, exponent / 2)?;
                let square = self.domain.times(&half, &half)?;
                if exponent % 2 == 1 { self.domain.times(&square, base) } else { Ok(square) }
            }
        }
    }

    fn inverse(&self, element: &D::Element) -> Result<D::Element, Halt> {
        let (centre, change) = self.domain.split(element)?;
        let inverse = self.domain.arithmetic().inverse(&centre)?;
        self.taylor(inverse.clone(), change, |last| {
            Ok(last[last.len() - 1].times(&inverse).negated())
        })
    }

    /// Each function's Taylor coefficients follow from its differential equation.
    fn function(&self, generator: &Generator, argument: &D::Element) -> Result<D::Element, Halt> {
        let (arithmetic, (centre, change)) =
            (self.domain.arithmetic(), self.domain.split(argument)?);
        let over_centre =
            |value: &ValueOf<D>| Ok::<_, Halt>(value.times(&arithmetic.inverse(&centre)?));
        self.taylor(self.domain.centre(generator, &centre)?, change, |known| {
            let (k, last) = (known.len() as i64, &known[known.len() - 1]);
            let other =
                |function, angle| self.domain.centre(&Generator::Call(function, angle), &centre);
            // The derivative's coefficient of degree k − 1.
            let slope = match generator {
                Generator::Call(Function::Exp, _) => last.clone(),
                Generator::Call(Function::Sin, angle) if k == 1 => {
                    other(Function::Cos, angle.clone())?
                }
                Generator::Call(Function::Cos, angle) if k == 1 => {
                    other(Function::Sin, angle.clone())?.negated()
                }
                Generator::Call(Function::Sin | Function::Cos, _) => {
                    known[known.len() - 2].times(&arithmetic.number(&ratio(-1, k - 1)))
                }
                Generator::Call(Function::Tanh, _) => {
                    let mut slope = arithmetic.whole((k == 1).into());
                    known
                        .iter()
                        .zip(known.iter().rev())
                        .for_each(|(a, b)| slope.add(&a.times(b).negated()));
                    slope
                }
                Generator::Call(Function::Log, _) if k == 1 => arithmetic.inverse(&centre)?,
                Generator::Root(_, degree) => {
                    let exponent = ratio(1, (*degree).into()) - Rational::from(k - 1);
                    over_centre(last)?.times(&arithmetic.number(&exponent))
                }
                _ => over_centre(last)?.times(&arithmetic.whole(1 - k)),
            };
            Ok(slope.times(&arithmetic.number(&ratio(1, k))))
        })
    }

    /// `Σ f_k δ^k`, where `next` gives each coefficient from those before it.
    fn taylor(
        &self,
        first: ValueOf<D>,
        change: Option<D::Element>,
        next: impl Fn(&[ValueOf<D>]) -> Result<ValueOf<D>, Halt>,
    ) -> Result<D::Element, Halt> {
        let (mut sum, mut known) = (self.domain.constant(first.clone()), vec![first]);
        let mut power = change.clone();
        while let (Some(raised), Some(change)) = (&power, &change) {
            let coefficient = next(&known)?;
            self.domain.add(
                &mut sum,
                self.domain.times(raised, &self.domain.constant(coefficient.clone()))?,
            );
            known.push(coefficient);
            power = self.domain.split(&self.domain.times(raised, change)?)?.1;
        }
        Ok(sum)
    }
}
