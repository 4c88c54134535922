//! Roots, powers and the elementary functions, with the laws that keep their forms short.

use std::sync::Arc;

use dashu_base::{Abs, UnsignedAbs};

use super::value::{Exact, Function, Generator};
use crate::rational::{Integer, Natural, Rational, ratio};

/// Primes up to this size are taken out of a root or a logarithm.
const LARGEST_TRIAL_DIVISOR: u32 = 1000;

/// A fraction with a larger numerator or denominator is no exponent that can be multiplied out.
const LARGEST_EXPONENT: u32 = 10_000;

/// The small primes in a number and then what is left of it, with their exponents.
fn prime_powers(mut number: Natural) -> Vec<(Natural, i32)> {
    let mut powers = Vec::new();
    for divisor in (2..=LARGEST_TRIAL_DIVISOR).filter(|&n| n == 2 || n % 2 == 1) {
        if number < Natural::from(divisor * divisor) {
            break;
        }
        let mut count = 0;
        while &number % divisor == 0 {
            (number, count) = (number / divisor, count + 1);
        }
        powers.extend((count > 0).then(|| (divisor.into(), count)));
    }
    powers.extend((!number.is_one()).then_some((number, 1)));
    powers
}

/// The same for the size of a rational that is not zero.
fn rational_powers(number: &Rational) -> impl Iterator<Item = (Natural, i32)> + use<> {
    let below = prime_powers(number.denominator().clone()).into_iter();
    prime_powers(number.numerator().unsigned_abs()).into_iter().chain(below.map(|(p, n)| (p, -n)))
}

fn small_fraction(number: &Rational) -> Option<(i32, u32)> {
    let (above, below) =
        (i32::try_from(number.numerator()).ok()?, u32::try_from(number.denominator()).ok()?);
    (above.unsigned_abs().max(below) <= LARGEST_EXPONENT).then_some((above, below))
}

fn call(function: Function, argument: Exact) -> Exact {
    Generator::Call(function, Arc::new(argument)).into()
}

impl Exact {
    /// The root of some degree. Factors that are known to be positive get roots of their own:
    /// numbers, exponentials, and the names that pass the test.
    pub fn root(&self, degree: u32, is_positive: &dyn Fn(&str) -> bool) -> Self {
        if degree == 1 || self.is_zero() || !self.is_defined() {
            return self.clone();
        }
        let generator = |base: Self| Self::from(Generator::Root(Arc::new(base), degree));
        let size = self.content().abs();
        let mut root = Self::ONE;
        for (prime, count) in rational_powers(&size) {
            let whole = prime.nth_root(degree as usize);
            root = root
                * match whole.pow(degree as usize) == prime {
                    true => Self::from(Rational::from(whole)).pow(count),
                    false => generator(Rational::from(prime).into()).pow(count),
                };
        }
        let mut rest = self / Self::from(size);
        for (factor, count) in rest.factored(1) {
            let is_known = match factor.as_generator() {
                Some(Generator::Pi | Generator::Call(Function::Exp, _)) => true,
                Some(Generator::Name(name)) => is_positive(name),
                _ => false,
            };
            if is_known {
                rest = rest / factor.pow(count);
                root = root * generator(factor).pow(count);
            }
        }
        match rest.as_rational() {
            Some(_) if rest.is_one() || degree % 2 == 1 => root * rest,
            Some(_) if degree > 2 => Self::UNDEFINED,
            _ => root * generator(rest),
        }
    }

    /// The square root. Nothing is assumed of the signs of names.
    pub fn sqrt(&self) -> Self {
        self.root(2, &|_| false)
    }

    /// A square root of either sign, with every square and every denominator taken out of it.
    pub fn any_root(&self) -> Self {
        let outside: Self =
            self.factors().iter().map(|(own, count)| own.pow(count.div_euclid(2))).product();
        (self / outside.pow(2)).sqrt() * outside
    }

    /// The absolute value of a real quantity.
    pub fn abs(&self) -> Self {
        self.pow(2).sqrt()
    }

    /// Any power.
    pub fn power(&self, exponent: &Self) -> Self {
        match exponent.as_rational().and_then(small_fraction) {
            Some((above, below)) => self.root(below, &|_| false).pow(above),
            None => (exponent * self.log()).exp(),
        }
    }

    /// One of the basic functions.
    pub fn call(&self, function: Function) -> Self {
        match function {
            Function::Exp => self.exp(),
            Function::Log => self.log(),
            Function::Sin => self.sin(),
            Function::Cos => self.cos(),
            Function::Tanh => self.tanh(),
        }
    }

    /// The exponential.
    pub fn exp(&self) -> Self {
        let factor = |summand: Self| {
            let content = summand.content();
            let multiple = match small_fraction(&content) {
                Some(_) => content,
                None => content.signum(),
            };
            let rest = summand / Self::from(multiple.clone());
            let base = match rest.as_generator() {
                Some(Generator::Call(Function::Log, base)) => (**base).clone(),
                _ => call(Function::Exp, rest),
            };
            base.power(&multiple.into())
        };
        if self.is_defined() {
            self.summands().into_iter().map(factor).product()
        } else {
            self.clone()
        }
    }

    /// The natural logarithm.
    pub fn log(&self) -> Self {
        let of_prime = |(prime, count): (Natural, i32)| {
            call(Function::Log, Rational::from(prime).into()) * Self::from(i64::from(count))
        };
        let of_exponential = |(factor, count): &(Self, i32)| match factor.as_generator()? {
            Generator::Call(Function::Exp, argument) => {
                Some(&**argument * Self::from(i64::from(*count)))
            }
            _ => None,
        };
        let content = self.content();
        match self.factored(1).iter().map(of_exponential).sum::<Option<Self>>() {
            _ if !self.is_defined() => self.clone(),
            Some(sum) if content > Rational::ZERO => {
                sum + rational_powers(&content).map(of_prime).sum::<Self>()
            }
            Some(_) => Self::UNDEFINED,
            None => call(Function::Log, self.clone()),
        }
    }

    /// The cosine and the sine.
    fn turned(&self) -> (Self, Self) {
        if !self.is_defined() {
            return (self.clone(), self.clone());
        }
        if self.content() < Rational::ZERO {
            let (cos, sin) = (-self).turned();
            return (cos, -sin);
        }
        let half_turns =
            self.summands().iter().find_map(|own| (own / Self::pi()).as_rational().cloned());
        let half_turns = half_turns.unwrap_or_default();
        let quarters = (&half_turns * Rational::from(2)).floor();
        if !quarters.is_zero() && (self.size() == 1 || (&half_turns * Rational::from(2)).is_int()) {
            let rest = self - Self::new(Rational::from(quarters.clone()) * ratio(1, 2), 1);
            let count = (quarters % Integer::from(4) + 4_u8) % 4_u8;
            return (0..count).fold(rest.turned(), |(cos, sin), _| (-sin, cos));
        }
        let half_root = |square: i64| Self::from(square).sqrt() * Self::ratio(1, 2);
        match small_fraction(&half_turns).filter(|_| self.size() <= 1) {
            _ if self.is_zero() => (Self::ONE, Self::ZERO),
            Some((1, 6)) => (half_root(3), half_root(1)),
            Some((1, 4)) => (half_root(2), half_root(2)),
            Some((1, 3)) => (half_root(1), half_root(3)),
            _ => (call(Function::Cos, self.clone()), call(Function::Sin, self.clone())),
        }
    }

    /// The sine.
    pub fn sin(&self) -> Self {
        self.turned().1
    }

    /// The cosine.
    pub fn cos(&self) -> Self {
        self.turned().0
    }

    /// The tangent.
    pub fn tan(&self) -> Self {
        self.sin() / self.cos()
    }

    /// The hyperbolic sine.
    pub fn sinh(&self) -> Self {
        (self.exp() - (-self).exp()) * Self::ratio(1, 2)
    }

    /// The hyperbolic cosine.
    pub fn cosh(&self) -> Self {
        (self.exp() + (-self).exp()) * Self::ratio(1, 2)
    }

    /// The hyperbolic tangent.
    pub fn tanh(&self) -> Self {
        match self.content() {
            _ if self.is_zero() || !self.is_defined() => self.clone(),
            content if content < Rational::ZERO => -call(Function::Tanh, -self),
            _ => call(Function::Tanh, self.clone()),
        }
    }
}

impl Function {
    /// The usual name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exp => "exp",
            Self::Log => "log",
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Tanh => "tanh",
        }
    }

    /// The function in floating point.
    pub fn eval(self, argument: f64) -> f64 {
        match self {
            Self::Exp => argument.exp(),
            Self::Log => argument.ln(),
            Self::Sin => argument.sin(),
            Self::Cos => argument.cos(),
            Self::Tanh => argument.tanh(),
        }
    }
}
