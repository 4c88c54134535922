//! The size and the sign of an exact value.

use std::cmp::Ordering;

use super::value::{Exact, Form, Function, Generator};
use crate::decimal::Decimal;
use crate::pi::{bounds, nearest, settle};
use crate::rational::{Natural, Rational, to_f64};

/// A sum of doubles has a sure sign only if it is this large beside its parts.
const SURE: f64 = 1e-9;

impl Exact {
    /// The value in floating point, given that of each name. It is NaN if it is not real.
    pub fn eval(&self, value_of: &dyn Fn(&str) -> f64) -> f64 {
        match (&self.0, self.as_surd()) {
            (Form::Rational(rational), _) => to_f64(rational),
            (Form::Pi(parts), _) => nearest(parts),
            (_, Some((factor, radicand))) => factor.to_f64() * radicand.to_f64().value().sqrt(),
            _ => self.expression().eval(value_of),
        }
    }

    /// The value of a number, and NaN if there is a name. A polynomial in π gives the nearest
    /// double, however much its parts cancel.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Form::Rational(rational) => to_f64(rational),
            Form::Pi(parts) => nearest(parts),
            _ => self.eval(&|_| f64::NAN),
        }
    }

    /// A lower and an upper bound, which close in as `bits` grows and meet for a rational. Only a
    /// polynomial in π, perhaps times the root of a whole number, has them.
    pub fn bounds(&self, bits: usize) -> Option<(Rational, Rational)> {
        match &self.0 {
            Form::Rational(rational) => return Some((rational.clone(), rational.clone())),
            Form::Pi(parts) => return Some(bounds(parts, bits)),
            _ => {}
        }
        let (factor, radicand) = self.as_surd()?;
        let (low, high) = factor.bounds(bits)?;
        let floor = (radicand << (2 * bits)).nth_root(2);
        let root = |whole: Natural| Rational::from_parts(whole.into(), Natural::ONE << bits);
        let (below, above) = (root(floor.clone()), root(floor + Natural::ONE));
        Some(((&low * &below).min(&low * &above), (&high * below).max(high * above)))
    }

    /// A number that has [bounds](Self::bounds), right to the last of its significant digits.
    pub fn decimal(&self, significant: usize) -> Option<Decimal> {
        self.bounds(0)?;
        let bounds = |bits| self.bounds(bits).expect("there were bounds at another precision");
        Some(settle(bounds, |bound| Decimal::round(bound, significant)))
    }

    /// The sign that this has whenever all its names are positive, if that is plain to see.
    pub fn sign(&self) -> Option<Ordering> {
        self.sign_where(&|_| true)
    }

    /// The same, where only the names that pass the test are known to be positive. A value that
    /// is never negative counts as positive.
    pub fn sign_where(&self, is_positive: &dyn Fn(&str) -> bool) -> Option<Ordering> {
        if let Some(rational) = self.as_rational() {
            return Some(rational.cmp(&Rational::ZERO));
        }
        if !self.is_defined() {
            return None;
        }
        let mut odd = self.factors().into_iter().filter(|factor| factor.1 % 2 != 0);
        odd.try_fold(self.content().cmp(&Rational::ZERO), |sign, (factor, _)| {
            let is_below = factor.sign_of_factor(is_positive)? == Ordering::Less;
            Some(if is_below { sign.reverse() } else { sign })
        })
    }

    fn sign_of_factor(&self, is_positive: &dyn Fn(&str) -> bool) -> Option<Ordering> {
        if self.names().is_empty() {
            let size: f64 = self.summands().iter().map(|part| part.to_f64().abs()).sum();
            let is_sure = self.pi_parts().is_some() || self.to_f64().abs() > SURE * size.max(1.0);
            return self.to_f64().partial_cmp(&0.0).filter(|_| is_sure);
        }
        match self.as_generator() {
            Some(Generator::Name(name)) => is_positive(name).then_some(Ordering::Greater),
            Some(Generator::Root(..) | Generator::Call(Function::Exp, _)) => {
                Some(Ordering::Greater)
            }
            Some(Generator::Call(Function::Tanh, argument)) => argument.sign_where(is_positive),
            Some(_) => None,
            None => {
                let mut signs =
                    self.summands().into_iter().map(|part| part.sign_where(is_positive));
                let first = signs.next()??;
                signs.all(|sign| sign == Some(first)).then_some(first)
            }
        }
    }
}
