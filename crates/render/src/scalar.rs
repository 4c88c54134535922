//! Coefficients in the forms in which they are printed, and the factors that several share.

use std::collections::{BTreeMap, BTreeSet};

use dashu_base::{Gcd, UnsignedAbs};
use slowfold_model::{Assumption, Coefficient};
use slowfold_series::{Decimal, Exact, Monomial, Natural, Rational, power};

use crate::orientation::oriented;

/// The digits of an approximate coefficient, unless others are asked for.
pub const USUAL_DIGITS: usize = 4;

/// A double has nearly sixteen digits, but sums of them have fewer.
pub const TRUSTED_DIGITS: usize = 12;

/// A numerator with more terms is not searched for factors that it shares.
const MOST_FACTORED_TERMS: usize = 200;

/// A coefficient that is not zero.
#[derive(Clone)]
pub enum Value {
    /// Powers of π, highest first, with their rationals, perhaps times the root of a whole number.
    Number {
        parts: Vec<(i32, Rational)>,
        radicand: Option<Natural>,
    },
    Decimal(Decimal),
    Formula(Exact),
}

/// `value · powers · √root`.
#[derive(Clone)]
pub struct Scalar {
    pub value: Value,
    pub powers: Monomial,
    pub root: Monomial,
}

/// Drops the zeros that end a decimal which is exactly `value`, since they would suggest rounding.
pub fn round(value: &Rational, digits: usize) -> Decimal {
    let mut decimal = Decimal::round(value, digits);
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
    decimal
}

impl Value {
    pub fn exact(value: Exact) -> Self {
        if let Some(parts) = value.pi_parts().filter(|parts| !parts.is_empty()) {
            return Self::Number { parts: parts.into_vec(), radicand: None };
        }
        match value.as_surd().and_then(|(factor, radicand)| Some((factor.pi_parts()?, radicand))) {
            Some((parts, radicand)) => {
                Self::Number { parts: parts.into_vec(), radicand: Some(radicand) }
            }
            None => Self::Formula(value),
        }
    }

    /// A number is rounded if `digits` asks for that, or if it has only `trusted` digits.
    pub fn of(coefficient: Coefficient, digits: Option<usize>, trusted: usize) -> Self {
        let double = |value: f64, digits: usize| {
            Some(Decimal::round(&Rational::try_from(value).ok()?, digits.min(trusted)))
        };
        match (coefficient, digits) {
            (Coefficient::Exact(value), None) => Self::exact(value),
            (Coefficient::Exact(value), Some(digits)) => {
                let rational = value.as_rational().map(|own| round(own, digits));
                let decimal = rational.or_else(|| value.decimal(digits));
                let decimal = decimal.or_else(|| double(value.to_f64(), digits));
                decimal.map_or(Self::Formula(value), Self::Decimal)
            }
            (Coefficient::Approximate(value), _) => double(value, digits.unwrap_or(USUAL_DIGITS))
                .map_or_else(|| Self::Formula(Exact::ZERO.inverse()), Self::Decimal),
        }
    }

    pub fn to_exact(&self) -> Option<Exact> {
        match self {
            Self::Number { parts, radicand } => {
                let roots =
                    radicand.iter().map(|own| Exact::from(Rational::from(own.clone())).sqrt());
                Some(parts.iter().cloned().collect::<Exact>() * roots.product::<Exact>())
            }
            Self::Decimal(_) => None,
            Self::Formula(value) => Some(value.clone()),
        }
    }

    /// Whether this is written with a minus sign in front.
    pub fn is_negative(&self, assumptions: &[Assumption]) -> bool {
        match self {
            Self::Number { parts, .. } => parts[0].1 < Rational::ZERO,
            Self::Decimal(decimal) => decimal.negative,
            Self::Formula(value) => {
                let leading =
                    complex_parts(value).map(|[re, im]| if re.is_zero() { im } else { re });
                oriented(leading.as_ref().unwrap_or(value), assumptions).is_negative()
            }
        }
    }

    /// Divides by `number · π^pi`. A decimal is only ever divided by a sign.
    fn divide(&mut self, number: &Rational, pi: i32) {
        match self {
            Self::Number { parts, .. } => {
                for part in parts {
                    part.0 -= pi;
                    if !number.is_one() {
                        part.1 /= number;
                    }
                }
            }
            Self::Decimal(decimal) => decimal.negative ^= *number < Rational::ZERO,
            Self::Formula(value) => *value = value.scaled(&(Rational::ONE / number), -pi),
        }
    }
}

/// The real and the imaginary part, unless the value is real.
pub fn complex_parts(value: &Exact) -> Option<[Exact; 2]> {
    (value.conjugate() != *value).then(|| [value.real_part(), value.imaginary_part()])
}

impl Scalar {
    pub fn of(value: Value) -> Self {
        Self { value, powers: Monomial::one(), root: Monomial::one() }
    }

    /// An exact value, with its monomial factor taken out.
    pub fn exact(value: &Exact) -> Self {
        let (powers, rest) = value.split_monomial(|_| true);
        Self { powers, ..Self::of(Value::exact(rest)) }
    }
}

/// How much of what terms share is taken out.
#[derive(Clone, Copy)]
pub struct Pulling<'a> {
    pub assumptions: &'a [Assumption],
    /// Whether a minus sign is taken out.
    pub sign: bool,
    /// Whether a number is taken out, and not just a sign.
    pub numbers: bool,
    /// Whether a denominator goes in front though only some of the terms have it.
    pub denominators: bool,
    /// The same for a name that divides.
    pub divisors: bool,
}

/// Divides some scalars by what they have in common, and returns that.
pub fn pull_common_factor(scalars: &mut [&mut Scalar], pulling: Pulling) -> Scalar {
    let mut left: BTreeMap<Monomial, Monomial> = BTreeMap::new();
    for run in scalars.chunk_by(|a, b| a.powers == b.powers) {
        left.entry(run[0].powers.clone()).or_default();
    }
    let powers = common_powers(&Vec::from_iter(left.keys()), pulling);
    let one_root = scalars.iter().all(|scalar| scalar.root == scalars[0].root);
    let root = if one_root { scalars[0].root.clone() } else { Monomial::one() };
    if !powers.is_one() {
        let inverse = powers.pow(-1);
        left.iter_mut().for_each(|(whole, left)| *left = whole.times(&inverse));
        scalars.iter_mut().for_each(|scalar| scalar.powers = left[&scalar.powers].clone());
    }
    if !root.is_one() {
        scalars.iter_mut().for_each(|scalar| scalar.root = Monomial::one());
    }

    let mut values: Vec<&mut Value> = scalars.iter_mut().map(|own| &mut own.value).collect();
    let sign = if pulling.sign { Rational::NEG_ONE } else { Rational::ONE };
    let value = if !pulling.numbers || values.iter().any(|own| matches!(own, Value::Decimal(_))) {
        values.iter_mut().for_each(|value| value.divide(&sign, 0));
        Value::exact(sign.into())
    } else if values.iter().any(|own| matches!(own, Value::Formula(_))) {
        pull_common_formula(&mut values, sign, pulling)
    } else {
        pull_common_number(&mut values, sign, pulling)
    };
    Scalar { value, powers, root }
}

fn common_powers(all: &[&Monomial], pulling: Pulling) -> Monomial {
    if let [only] = all {
        return (*only).clone();
    }
    let names: BTreeSet<&str> = all.iter().flat_map(|own| own.iter()).map(|own| own.0).collect();
    Monomial::new(names.into_iter().filter_map(|name| {
        let exponents = || all.iter().map(|powers| powers.exponent(name));
        let (least, most) = (exponents().min()?, exponents().max()?);
        (least > 0 || most < 0 || pulling.divisors).then_some((name, least))
    }))
}

/// The content of some rationals, if taking it out leaves whole numbers with no new, larger
/// denominator in front.
fn content<'a>(numbers: impl Iterator<Item = &'a Rational> + Clone, pulling: Pulling) -> Rational {
    let Some(largest) = numbers.clone().map(Rational::denominator).max() else {
        return Rational::ONE;
    };
    let goes_in =
        |own: &Natural| own == largest || pulling.denominators && (largest % own).is_zero();
    if !numbers.clone().map(Rational::denominator).all(goes_in) {
        return Rational::ONE;
    }
    let above = numbers.fold(Natural::ZERO, |gcd, own| gcd.gcd(own.numerator().unsigned_abs()));
    Rational::from_parts(above.into(), largest.clone())
}

/// Takes out the highest power of 1/π, a shared root, and the content if there is one power of π.
fn pull_common_number(values: &mut [&mut Value], sign: Rational, pulling: Pulling) -> Value {
    let numbers = values.iter().filter_map(|value| match &**value {
        Value::Number { parts, radicand } => Some((parts, radicand)),
        _ => None,
    });
    let parts = numbers.clone().flat_map(|own| own.0);
    let pi = parts.clone().map(|part| part.0).max().unwrap_or(0);
    let number = match parts.clone().all(|part| part.0 == pi) {
        true => sign * content(parts.map(|part| &part.1), pulling),
        false => sign,
    };
    let first = numbers.clone().next().and_then(|own| own.1.clone());
    let shared = first.clone().filter(|_| numbers.clone().all(|own| *own.1 == first));
    for value in values {
        value.divide(&number, pi.min(0));
        if let (Value::Number { radicand, .. }, Some(_)) = (&mut **value, &shared) {
            *radicand = None;
        }
    }
    Value::Number { parts: vec![(pi.min(0), number)], radicand: shared }
}

/// Each real factor or divisor of some values, and `i`, as often as all of them hold it.
pub fn common_symbols(values: &[Exact]) -> Exact {
    let factors = |value: &Exact| match value.size() <= MOST_FACTORED_TERMS {
        true => value.factors(),
        false => Vec::new(),
    };
    let mut shared = factors(&values[0]);
    shared.retain(|(factor, _)| factor.conjugate() == *factor || *factor == Exact::imaginary());
    for value in &values[1..] {
        let own = if shared.is_empty() { break } else { factors(value) };
        shared.retain_mut(|(factor, count)| {
            let other = own.iter().find(|own| own.0 == *factor).map_or(0, |own| own.1);
            *count = other.clamp(0.min(*count), 0.max(*count));
            *count != 0
        });
    }
    shared.iter().map(|(factor, count)| factor.pow(*count)).product()
}

/// Takes out the content and the common symbols.
fn pull_common_formula(values: &mut [&mut Value], sign: Rational, pulling: Pulling) -> Value {
    let exact: Vec<Exact> = values.iter().filter_map(|value| value.to_exact()).collect();
    let contents: Vec<Rational> = exact.iter().map(Exact::content).collect();
    let symbols = common_symbols(&exact);
    let sign =
        if Value::Formula(symbols.clone()).is_negative(pulling.assumptions) { -sign } else { sign };
    let common = symbols.scaled(&(sign * content(contents.iter(), pulling)), 0);
    let inverse = common.inverse();
    for (value, exact) in values.iter_mut().zip(exact) {
        **value = Value::exact(exact * &inverse);
    }
    Value::exact(common)
}
