//! Derivatives and substitutions.

use super::value::{Exact, Form, Function, Generator, Total};
use crate::quotient::{Polynomial, Quotient};
use crate::rational::Rational;

impl Generator {
    /// The same root or function of another argument.
    pub fn of(&self, argument: &Exact, is_positive: &dyn Fn(&str) -> bool) -> Exact {
        match self {
            Self::Root(_, degree) => argument.root(*degree, is_positive),
            Self::Call(function, _) => argument.call(*function),
            Self::Pi | Self::Name(_) => self.clone().into(),
        }
    }

    fn derivative(&self, name: &str) -> Exact {
        let Some(argument) = self.argument() else {
            return i64::from(matches!(self, Self::Name(own) if **own == *name)).into();
        };
        let inner = argument.derivative(name);
        let own = || Exact::from(self.clone());
        match self {
            _ if inner.is_zero() => inner,
            Self::Call(Function::Exp, _) => inner * own(),
            Self::Call(Function::Sin, _) => inner * argument.cos(),
            Self::Call(Function::Cos, _) => -inner * argument.sin(),
            Self::Call(Function::Tanh, _) => inner * (Exact::ONE - own().pow(2)),
            Self::Root(_, degree) => inner / argument * own() * Exact::ratio(1, (*degree).into()),
            _ => inner / argument,
        }
    }
}

fn derivative(polynomial: &Polynomial<Generator>, name: &str) -> Exact {
    let mut total = Total::default();
    for (index, generator) in polynomial.variables().iter().enumerate() {
        let inner = generator.derivative(name);
        if !inner.is_zero() {
            total.add_product(&inner, &polynomial.derivative(index).into());
        }
    }
    total.finish()
}

/// Horner's rule in each generator that has a replacement.
fn replaced(polynomial: &Polynomial<Generator>, replacements: &[(&Generator, Exact)]) -> Exact {
    let Some(((generator, value), others)) = replacements.split_first() else {
        return polynomial.clone().into();
    };
    let Ok(index) = polynomial.variables().binary_search(generator) else {
        return replaced(polynomial, others);
    };
    let mut parts = polynomial.coefficients(index).into_iter().rev();
    let first = parts.next().map(|(power, part)| (power, replaced(&part, others)));
    let (lowest, sum) = parts.fold(first.unwrap_or_default(), |(above, sum), (power, part)| {
        (power, sum * value.pow(above - power) + replaced(&part, others))
    });
    sum * value.pow(lowest)
}

impl Exact {
    /// The partial derivative in one name.
    pub fn derivative(&self, name: &str) -> Self {
        let Form::General(own) = &self.0 else { return self * Self::ZERO };
        let over = |numerator: Polynomial<Generator>, divisors| {
            Self(Form::General(Quotient::new(own.content.clone(), numerator, divisors).into()))
        };
        let mut total = Total::default();
        let one = Polynomial::constant(1.into());
        total.add_product(&derivative(&own.numerator, name), &over(one, own.divisors.clone()));
        for (index, (divisor, exponent)) in own.divisors.iter().enumerate() {
            let slope = derivative(divisor, name).scaled(&-Rational::from(*exponent), 0);
            let mut raised = own.divisors.clone();
            raised[index].1 += 1;
            total.add_product(&slope, &over(own.numerator.clone(), raised));
        }
        total.finish()
    }

    /// This with values in place of some names, all at once.
    pub fn substitute(&self, value_of: &dyn Fn(&str) -> Option<Self>) -> Self {
        let by_name = |generator: &Generator| match generator {
            Generator::Name(name) => value_of(name),
            _ => None,
        };
        self.replace(&by_name, &|_| false)
    }

    /// This with values in place of some generators, wherever they stand. Roots are taken afresh,
    /// with the names that pass the test known to be positive.
    pub fn replace(
        &self,
        value_of: &dyn Fn(&Generator) -> Option<Self>,
        is_positive: &dyn Fn(&str) -> bool,
    ) -> Self {
        let Form::General(own) = &self.0 else { return self.clone() };
        let mut generators = self.generators();
        generators.sort();
        generators.dedup();
        let replacements = generators.into_iter().filter_map(|generator| {
            let value = value_of(generator).or_else(|| {
                let before = generator.argument()?;
                let after = before.replace(value_of, is_positive);
                let has_changed = after != *before || after.names().into_iter().any(is_positive);
                has_changed.then(|| generator.of(&after, is_positive))
            });
            Some((generator, value?))
        });
        let replacements: Vec<(&Generator, Self)> = replacements.collect();
        if replacements.is_empty() {
            return self.clone();
        }
        let is_touched = |own: &Polynomial<Generator>| {
            replacements.iter().any(|(generator, _)| own.variables().contains(generator))
        };
        let (touched, kept): (Vec<_>, Vec<_>) =
            own.divisors.iter().cloned().partition(|d| is_touched(&d.0));
        let front = Self::normalised(Some(Quotient::new(
            own.content.clone(),
            Polynomial::constant(1.into()),
            kept,
        )));
        let below =
            touched.iter().map(|(own, count)| replaced(own, &replacements).pow(-(*count as i32)));
        below.fold(front * replaced(&own.numerator, &replacements), |product, factor| {
            product * factor
        })
    }
}
