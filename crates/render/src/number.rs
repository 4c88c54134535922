//! Coefficients, with the parameters that go with them.

use slowfold_model::Coefficient;
use slowfold_series::Monomial;
use slowfold_series::{Decimal, Exact, Natural, Rational, power, settle};

use slowfold_subgrid::Unit;

use crate::layout::{Factor, Product, unbroken};
use crate::notation::Notation;
use crate::script::Piece;

/// The digits of an approximate coefficient, unless others are asked for.
pub const USUAL_DIGITS: usize = 4;
/// A double has nearly sixteen digits, but sums of them have fewer.
pub const TRUSTED_DIGITS: usize = 12;

/// `coefficient · powers · √root`.
#[derive(Clone)]
pub struct Scalar {
    pub coefficient: Coefficient,
    pub powers: Monomial,
    pub root: Monomial,
    /// How many digits of an approximate coefficient are sound.
    pub trusted: usize,
}

impl Scalar {
    pub fn exact(rational: Rational, pi: i32, powers: Monomial) -> Self {
        let coefficient = Coefficient::Exact(Exact::new(rational, pi));
        Self { coefficient, powers, root: Monomial::one(), trusted: TRUSTED_DIGITS }
    }
}

/// `factor · √radicand`, right to the last digit. The root is irrational, so the bounds settle.
fn round_surd(factor: &Exact, radicand: &Natural, digits: usize) -> Decimal {
    let bounds = |bits: usize| {
        let (low, high) = factor.bounds(bits);
        let floor = (radicand << (2 * bits)).nth_root(2);
        let root = |whole: Natural| Rational::from_parts(whole.into(), Natural::ONE << bits);
        let (below, above) = (root(floor.clone()), root(floor + Natural::ONE));
        ((&low * &below).min(&low * &above), (&high * below).max(high * above))
    };
    settle(bounds, |bound| Decimal::round(bound, digits))
}

/// Drops the zeros that end a decimal which is exactly `value`, since they would suggest rounding.
fn shorten(decimal: &mut Decimal, value: &Rational) {
    let last_place = decimal.exponent + 1 - decimal.digits.len() as i32;
    if (value * power(&Rational::from(10), -last_place)).is_int() {
        let whole = (decimal.exponent + 1).max(1) as usize;
        let needed = decimal.digits.trim_end_matches('0').len();
        decimal.digits.truncate(if whole <= decimal.digits.len() {
            needed.max(whole)
        } else {
            needed
        });
    }
}

impl Notation<'_> {
    /// The coefficient in decimals, if that is how it is to be written.
    fn decimal(&self, scalar: &Scalar) -> Option<Decimal> {
        match &scalar.coefficient {
            Coefficient::Exact(exact) => {
                let mut decimal = exact.decimal(self.digits?);
                if let Some(rational) = exact.as_rational() {
                    shorten(&mut decimal, &rational);
                }
                Some(decimal)
            }
            Coefficient::Surd { factor, radicand } => {
                Some(round_surd(factor, radicand, self.digits?))
            }
            Coefficient::Approximate(value) => {
                let digits = self.digits.unwrap_or(USUAL_DIGITS).min(scalar.trusted);
                Some(Decimal::round(&Rational::try_from(*value).ok()?, digits))
            }
        }
    }

    /// Whether the coefficient is written with a minus sign in front.
    pub fn is_negative(&self, coefficient: &Coefficient) -> bool {
        match coefficient {
            Coefficient::Exact(exact) | Coefficient::Surd { factor: exact, .. }
                if self.digits.is_none() =>
            {
                exact.parts()[0].1 < Rational::ZERO
            }
            _ => coefficient.to_f64().is_sign_negative(),
        }
    }

    /// Whether a scalar is negative, and the factors of its size, of which one has none.
    pub fn scalar(&self, scalar: &Scalar, small: bool) -> (bool, Vec<Factor>) {
        let script = self.script;
        let ratio = Ratio { number: Rational::ONE, pi: 0, radicand: None, index: None, scalar };
        if let Some(decimal) = self.decimal(scalar) {
            let text = Decimal { negative: false, ..decimal.clone() }.to_string();
            let number = match text.split_once('e') {
                Some((mantissa, _)) => Some(script.scientific(mantissa, decimal.exponent)),
                None => (text != "1").then(|| script.plain(&text)),
            };
            let only_below = scalar
                .powers
                .iter()
                .chain(scalar.root.iter())
                .all(|(name, _)| scalar.powers.exponent(name) < 0);
            let pieces = match only_below && !text.contains('e') {
                true => [None, self.ratio(ratio, number, small)],
                false => [number, self.ratio(ratio, None, small)],
            };
            return (decimal.negative, pieces.into_iter().flatten().map(Factor::Piece).collect());
        }
        self.exact_scalar(scalar, small)
    }

    fn exact_scalar(&self, scalar: &Scalar, small: bool) -> (bool, Vec<Factor>) {
        let (exact, radicand) = match &scalar.coefficient {
            Coefficient::Exact(exact) => (exact, None),
            Coefficient::Surd { factor, radicand } => (factor, Some(radicand)),
            Coefficient::Approximate(value) => {
                return (false, vec![Factor::Piece(self.script.word(&value.to_string()))]);
            }
        };
        let (pi, first) = &exact.parts()[0];
        let negative = *first < Rational::ZERO;
        let size = |rational: &Rational| if negative { -rational } else { rational.clone() };
        let single = exact.parts().len() == 1;
        let (number, pi) = if single { (size(first), *pi) } else { (Rational::ONE, 0) };
        let front = self.ratio(Ratio { number, pi, radicand, index: None, scalar }, None, small);
        let mut factors: Vec<Factor> = front.into_iter().map(Factor::Piece).collect();
        if !single {
            let part = |(pi, rational): &(i32, Rational)| {
                let part = Scalar::exact(size(rational), *pi, Monomial::one());
                let (negative, factors) = self.exact_scalar(&part, true);
                Product::new(self.script, negative, factors)
            };
            factors.push(Factor::bracket(self.script, exact.parts().iter().map(part).collect()));
        }
        (negative, factors)
    }

    /// `rational · π^pi · powers · rest`, exactly, as one term of a sum.
    pub fn exact_term(&self, scalar: &Scalar, rest: Option<Piece>) -> Product {
        let (negative, mut factors) = match scalar.coefficient.as_exact() {
            Some(zero) if zero.is_zero() => (false, vec![Factor::Piece(self.script.plain("0"))]),
            _ => self.exact_scalar(scalar, true),
        };
        factors.extend(rest.map(Factor::Piece));
        Product::new(self.script, negative, factors)
    }

    /// `rational · π^pi · powers`, exactly, for use in a sentence.
    pub fn quantity(&self, rational: &Rational, pi: i32, powers: &Monomial) -> Piece {
        let scalar = Scalar::exact(rational.clone(), pi, powers.clone());
        unbroken(self.script, &[self.exact_term(&scalar, None)])
    }

    /// `multiple · index · unit`, for a positive multiple.
    pub fn rate(&self, multiple: &Rational, index: Option<&Piece>) -> Piece {
        let Unit { rational, pi, symbols } = &self.setting().rate_unit;
        let scalar = &Scalar::exact(Rational::ONE, 0, symbols.clone());
        let ratio = Ratio { number: multiple * rational, pi: *pi, radicand: None, index, scalar };
        self.ratio(ratio, None, true).unwrap_or_else(|| self.script.plain("1"))
    }

    /// One fraction, unless it is one. A `decimal` heads its numerator.
    fn ratio(&self, ratio: Ratio, decimal: Option<Piece>, small: bool) -> Option<Piece> {
        let (script, names) = (self.script, &self.names);
        let Scalar { powers, root, .. } = ratio.scalar;
        let digits = |text: String| (text != "1").then(|| script.plain(&text));
        // √h/h is written 1/√h.
        let sunk = root.filter(|name| powers.exponent(name) < 0);
        let (powers, root) = (powers.times(&sunk), root.times(&sunk.pow(-2)));
        let side = |numbers: [Option<Piece>; 2], radicand: Option<Piece>, sign: i32| {
            let factors = |monomial| {
                let own =
                    self.ordered(monomial).into_iter().filter(move |power| power.1 * sign > 0);
                own.map(|(name, exponent)| script.power(names.get(name), exponent.abs()))
            };
            let pi =
                (ratio.pi * sign > 0).then(|| script.power(script.letter("pi"), ratio.pi.abs()));
            let mut side: Vec<Piece> =
                numbers.into_iter().flatten().chain(pi).chain(factors(&powers)).collect();
            let rooted: Vec<Piece> = radicand.into_iter().chain(factors(&root)).collect();
            if !rooted.is_empty() {
                let compound = rooted.len() > 1;
                side.push(script.root(&names.product(rooted), compound));
            }
            side
        };
        let numerator = decimal.or(digits(ratio.number.numerator().to_string()));
        let radicand = ratio.radicand.map(|radicand| script.plain(&radicand.to_string()));
        let above = side([numerator, ratio.index.cloned()], radicand, 1);
        let below = side([digits(ratio.number.denominator().to_string()), None], None, -1);
        if below.is_empty() {
            return (!above.is_empty()).then(|| names.product(above));
        }
        let above = if above.is_empty() { script.plain("1") } else { names.product(above) };
        let compound = below.len() > 1;
        Some(script.fraction(above, &names.product(below), compound, small))
    }
}

/// A positive `number · π^pi · √radicand`, times the symbols of a scalar.
struct Ratio<'a> {
    number: Rational,
    pi: i32,
    radicand: Option<&'a Natural>,
    /// A factor that comes straight after the number.
    index: Option<&'a Piece>,
    scalar: &'a Scalar,
}
