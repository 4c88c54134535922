//! The exact coefficient, its generators, and its normal form.

use std::collections::BTreeSet;
use std::sync::Arc;

use dashu_base::Inverse;
use smallvec::{SmallVec, smallvec};

use crate::quotient::{Polynomial, Quotient};
use crate::rational::{Integer, Rational, common_multiple, numerator_over};

/// An exact number or function: a quotient of polynomials in [`Generator`]s.
///
/// Each value has one form, with its denominator in factors, so `==` compares values. That fails
/// only where generators obey a law that is not built in, as `sin 2x` and `sin x` do, or where a
/// denominator has factors that simple tests miss. Even then no result is wrong.
///
/// Dividing by zero gives a value that is not [defined](Self::is_defined), and so does a product
/// that is [too large](Self::is_too_large). Either spreads to all that is computed from it.
///
/// ```
/// use slowfold_series::Exact;
///
/// let [a, b] = ["a", "b"].map(Exact::name);
/// let sum = &a / (&a * &a - &b * &b) - Exact::from(1) / (&a - &b);
/// assert_eq!(sum.to_string(), "-b/((a - b)*(a + b))");
/// ```
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Exact(pub(super) Form);

/// The first that fits is used.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Form {
    Rational(Rational),
    /// By falling power of π, with no power twice and no zero.
    Pi(Vec<(i32, Rational)>),
    /// In lowest terms, and with each algebraic generator below its degree.
    General(Arc<Quotient<Generator>>),
    Undefined,
    TooLarge,
}

/// A variable of the polynomials that an [`Exact`] is a quotient of.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Generator {
    /// π.
    Pi,
    /// A constant or a variable.
    Name(Arc<str>),
    /// The root of this degree, positive where it can be. That of −1 is `i`.
    Root(Arc<Exact>, u32),
    /// A function's value.
    Call(Function, Arc<Exact>),
}

/// The functions that the others are built from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Function {
    Exp,
    Log,
    Sin,
    Cos,
    Tanh,
}

/// Powers of π, highest first, each with its nonzero rational.
pub type PiParts = SmallVec<[(i32, Rational); 2]>;

impl Generator {
    /// What a root or a function is taken of.
    pub fn argument(&self) -> Option<&Exact> {
        match self {
            Self::Root(argument, _) | Self::Call(_, argument) => Some(argument),
            Self::Pi | Self::Name(_) => None,
        }
    }

    pub(super) fn is_imaginary(&self) -> bool {
        matches!(self, Self::Root(base, 2) if base.0 == Form::Rational(Rational::NEG_ONE))
    }

    /// The least power of this generator that can be written without it.
    fn degree(&self) -> Option<i32> {
        match self {
            Self::Root(_, degree) => Some(*degree as i32),
            Self::Call(Function::Sin, _) => Some(2),
            _ => None,
        }
    }

    /// That power.
    fn full_power(&self) -> Exact {
        match self {
            Self::Call(_, angle) => {
                let square = Polynomial::power_of(Self::Call(Function::Cos, angle.clone()), 2);
                let one = Polynomial::constant(Integer::ONE);
                Polynomial::combination(&[(Integer::ONE, &one), (Integer::NEG_ONE, &square)]).into()
            }
            _ => self.argument().expect("only roots and sines have a degree").clone(),
        }
    }

    fn depth(&self) -> usize {
        let inner = self.argument().into_iter().flat_map(Exact::generators);
        inner
            .map(|generator| generator.depth() + 1)
            .max()
            .unwrap_or(usize::from(self.argument().is_some()))
    }
}

impl Exact {
    /// Zero.
    pub const ZERO: Self = Self(Form::Rational(Rational::ZERO));
    /// One.
    pub const ONE: Self = Self(Form::Rational(Rational::ONE));
    pub(super) const UNDEFINED: Self = Self(Form::Undefined);

    /// `rational · π^pi`.
    pub fn new(rational: Rational, pi: i32) -> Self {
        match pi == 0 || rational.is_zero() {
            true => Self(Form::Rational(rational)),
            false => Self(Form::Pi(vec![(pi, rational)])),
        }
    }

    /// A constant or a variable.
    pub fn name(name: &str) -> Self {
        Generator::Name(name.into()).into()
    }

    /// π.
    pub fn pi() -> Self {
        Self::new(Rational::ONE, 1)
    }

    /// `i`.
    pub fn imaginary() -> Self {
        Generator::Root(Arc::new(Rational::NEG_ONE.into()), 2).into()
    }

    /// Whether this is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.as_rational().is_some_and(Rational::is_zero)
    }

    /// Whether this is one.
    #[inline]
    pub fn is_one(&self) -> bool {
        self.as_rational().is_some_and(Rational::is_one)
    }

    /// Whether no step on the way to this divided by zero, or was too large.
    #[inline]
    pub fn is_defined(&self) -> bool {
        !matches!(self.0, Form::Undefined | Form::TooLarge)
    }

    /// Whether a step on the way to this was too large to take.
    pub fn is_too_large(&self) -> bool {
        self.0 == Form::TooLarge
    }

    /// This number, if it is rational.
    #[inline]
    pub fn as_rational(&self) -> Option<&Rational> {
        match &self.0 {
            Form::Rational(rational) => Some(rational),
            _ => None,
        }
    }

    /// This number, if it is a polynomial in π and 1/π.
    pub fn pi_parts(&self) -> Option<PiParts> {
        match &self.0 {
            Form::Rational(zero) if zero.is_zero() => Some(smallvec![]),
            Form::Rational(rational) => Some(smallvec![(0, rational.clone())]),
            Form::Pi(parts) => Some(parts.iter().cloned().collect()),
            _ => None,
        }
    }

    /// The same as [`Exact::pi_parts`], with nothing copied.
    pub fn pi_terms(&self) -> Option<impl Iterator<Item = (i32, &Rational)>> {
        let (lone, parts): (_, &[(i32, Rational)]) = match &self.0 {
            Form::Rational(rational) => ((!rational.is_zero()).then_some((0, rational)), &[]),
            Form::Pi(parts) => (None, parts),
            _ => return None,
        };
        Some(lone.into_iter().chain(parts.iter().map(|(pi, part)| (*pi, part))))
    }

    /// The generators that stand in this directly, some perhaps more than once.
    pub fn generators(&self) -> Vec<&Generator> {
        match &self.0 {
            Form::General(quotient) => {
                let below = quotient.divisors.iter().flat_map(|divisor| divisor.0.variables());
                quotient.numerator.variables().iter().chain(below).collect()
            }
            Form::Pi(_) => vec![&Generator::Pi],
            _ => Vec::new(),
        }
    }

    /// The names that this depends on.
    pub fn names(&self) -> BTreeSet<&str> {
        let mut names = BTreeSet::new();
        for generator in self.generators() {
            match generator {
                Generator::Name(name) => drop(names.insert(&**name)),
                other => names.extend(other.argument().into_iter().flat_map(Self::names)),
            }
        }
        names
    }

    /// This as a quotient, if it is defined.
    pub(super) fn quotient(&self) -> Option<Arc<Quotient<Generator>>> {
        if let Form::General(quotient) = &self.0 {
            return Some(quotient.clone());
        }
        let parts = self.pi_parts()?;
        let below = common_multiple(parts.iter().map(|part| part.1.denominator()));
        let terms = parts.iter().map(|(pi, part)| (smallvec![*pi], numerator_over(part, &below)));
        let numerator = Polynomial::new([Generator::Pi].into(), terms.collect());
        Some(Quotient::new(Rational::from_parts(Integer::ONE, below), numerator, Vec::new()).into())
    }

    /// The normal form of a quotient, or of one that was too large.
    pub(super) fn normalised(quotient: Option<Quotient<Generator>>) -> Self {
        let Some(quotient) = quotient.map(Quotient::cancelled) else { return Self(Form::TooLarge) };
        let Quotient { content, numerator, divisors } = &quotient;
        let terms = numerator.terms();
        if divisors.is_empty() && matches!(numerator.variables(), [] | [Generator::Pi])
            || terms.is_empty()
        {
            return terms
                .iter()
                .map(|(pi, value)| (pi.first().copied().unwrap_or(0), content * value))
                .collect();
        }
        let excess = numerator.variables().iter().enumerate().find_map(|(index, generator)| {
            let degree = generator.degree()?;
            terms
                .iter()
                .any(|term| !(0..degree).contains(&term.0[index]))
                .then_some((index, degree))
        });
        let Some((index, degree)) = excess else { return Self(Form::General(quotient.into())) };
        let generator = &numerator.variables()[index];
        let full_power = generator.full_power();
        let mut total = Total::default();
        for (power, part) in numerator.coefficients(index) {
            let part =
                part.times(&Polynomial::power_of(generator.clone(), power.rem_euclid(degree)));
            let part = part.map(|part| Quotient::new(content.clone(), part, divisors.clone()));
            total.add_product(&Self::normalised(part), &full_power.pow(power.div_euclid(degree)));
        }
        total.finish()
    }

    /// The product.
    pub fn times(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            _ if other.is_one() => self.clone(),
            (_, Form::Rational(rational)) => self.scaled(rational, 0),
            (Form::Rational(rational), _) => other.scaled(rational, 0),
            _ => {
                let mut total = Total::default();
                total.add_product(self, other);
                total.finish()
            }
        }
    }

    /// This times `rational · π^pi`.
    pub fn scaled(&self, rational: &Rational, pi: i32) -> Self {
        let raise = |own: i32| own.checked_add(pi).expect("exponent overflow");
        match &self.0 {
            Form::Rational(own) => Self::new(own * rational, pi),
            Form::Pi(parts) => {
                parts.iter().map(|(own, part)| (raise(*own), part * rational)).collect()
            }
            Form::General(_) if pi != 0 || rational.is_zero() => match rational.is_zero() {
                true => Self::ZERO,
                false => self.times(&Self::new(rational.clone(), pi)),
            },
            Form::General(_) if rational.is_one() => self.clone(),
            Form::General(own) => {
                let content = &own.content * rational;
                Self(Form::General(Quotient { content, ..(**own).clone() }.into()))
            }
            Form::Undefined | Form::TooLarge => self.clone(),
        }
    }

    /// One over this. The denominator is made real, and free of roots if it is a number.
    pub fn inverse(&self) -> Self {
        let quotient = match &self.0 {
            Form::Rational(zero) if zero.is_zero() => return Self::UNDEFINED,
            Form::Rational(rational) => return rational.inv().into(),
            _ => self.quotient(),
        };
        let Some(quotient) = quotient else { return self.clone() };
        let (_, rest) = quotient.numerator.split_monomial();
        let is_root_of_number =
            |own: &Generator| matches!(own, Generator::Root(base, 2) if base.names().is_empty());
        let roots = match rest.variables() {
            all if all.iter().all(is_root_of_number) => all.iter().max_by_key(|root| root.depth()),
            all => all.iter().find(|generator| generator.is_imaginary()),
        };
        if let Some(root) = roots {
            let conjugate = Self::from(negating(&rest, root));
            let norm = self.times(&conjugate);
            // Roots that depend on each other can have a conjugate of zero.
            if !norm.is_zero() {
                return conjugate.times(&norm.inverse());
            }
        }
        Self::normalised(quotient.inverse())
    }

    /// A whole power.
    pub fn pow(&self, exponent: i32) -> Self {
        match exponent {
            ..0 => self.inverse().pow(-exponent),
            0 if self.is_defined() => Self::ONE,
            0 | 1 => self.clone(),
            _ => {
                let half = self.pow(exponent / 2);
                let square = half.times(&half);
                if exponent % 2 == 1 { square.times(self) } else { square }
            }
        }
    }

    /// The complex conjugate, where every name is real.
    pub fn conjugate(&self) -> Self {
        let Form::General(own) = &self.0 else { return self.clone() };
        let Some(i) = own.numerator.variables().iter().find(|own| own.is_imaginary()) else {
            return self.clone();
        };
        let conjugate =
            Quotient::new(own.content.clone(), negating(&own.numerator, i), own.divisors.clone());
        Self(Form::General(conjugate.into()))
    }
}

/// The polynomial with the other sign for one square root.
fn negating(polynomial: &Polynomial<Generator>, root: &Generator) -> Polynomial<Generator> {
    let index = polynomial.variables().partition_point(|own| own < root);
    let terms = polynomial.terms().iter().cloned();
    polynomial.with_terms(
        terms.map(|(e, value)| if e[index] % 2 == 0 { (e, value) } else { (e, -value) }),
    )
}

/// A sum in the making. It cancels once, at the end, which is far cheaper than at each step.
#[derive(Default)]
pub struct Total {
    parts: PiParts,
    general: Vec<Quotient<Generator>>,
    failure: Option<Exact>,
}

impl Total {
    fn add_part(&mut self, pi: i32, rational: Rational) {
        match self.parts.binary_search_by(|part| pi.cmp(&part.0)) {
            Ok(index) => self.parts[index].1 += rational,
            Err(index) => self.parts.insert(index, (pi, rational)),
        }
    }

    /// Adds one value.
    pub fn add(&mut self, value: &Exact) {
        match &value.0 {
            Form::Rational(rational) => self.add_part(0, rational.clone()),
            Form::Pi(parts) => parts.iter().for_each(|(pi, part)| self.add_part(*pi, part.clone())),
            Form::General(quotient) => self.general.push((**quotient).clone()),
            Form::Undefined | Form::TooLarge => self.failure = Some(value.clone()),
        }
    }

    /// Adds a product.
    pub fn add_product(&mut self, a: &Exact, b: &Exact) {
        match (&a.0, &b.0) {
            (Form::Rational(rational), _) => self.add(&b.scaled(rational, 0)),
            (_, Form::Rational(rational)) => self.add(&a.scaled(rational, 0)),
            (Form::Pi(parts), Form::Pi(_)) => {
                parts.iter().for_each(|(pi, q)| self.add(&b.scaled(q, *pi)))
            }
            _ => match (a.quotient(), b.quotient()) {
                (None, _) => self.add(a),
                (_, None) => self.add(b),
                (Some(a), Some(b)) => match a.times(&b) {
                    Some(product) => self.general.push(product),
                    None => self.add(&Exact(Form::TooLarge)),
                },
            },
        }
    }

    /// The sum.
    pub fn finish(mut self) -> Exact {
        if let Some(failure) = self.failure {
            return failure;
        }
        self.parts.retain(|part| !part.1.is_zero());
        let simple = match self.parts.as_mut_slice() {
            [] => Exact::ZERO,
            [(0, rational)] => std::mem::take(rational).into(),
            _ => Exact(Form::Pi(self.parts.into_vec())),
        };
        if self.general.is_empty() {
            return simple;
        }
        self.general
            .extend(simple.quotient().filter(|_| !simple.is_zero()).map(Arc::unwrap_or_clone));
        Exact::normalised(match self.general.len() {
            1 => self.general.pop(),
            _ => Quotient::sum(&self.general),
        })
    }
}

impl Default for Exact {
    fn default() -> Self {
        Self::ZERO
    }
}

impl FromIterator<(i32, Rational)> for Exact {
    /// Sums powers of π with their rationals.
    fn from_iter<I: IntoIterator<Item = (i32, Rational)>>(parts: I) -> Self {
        let mut total = Total::default();
        parts.into_iter().for_each(|(pi, rational)| total.add_part(pi, rational));
        total.finish()
    }
}

impl From<Rational> for Exact {
    fn from(rational: Rational) -> Self {
        Self(Form::Rational(rational))
    }
}

impl From<Generator> for Exact {
    fn from(generator: Generator) -> Self {
        Polynomial::power_of(generator, 1).into()
    }
}

impl From<Polynomial<Generator>> for Exact {
    fn from(polynomial: Polynomial<Generator>) -> Self {
        Self::normalised(Some(Quotient::new(Rational::ONE, polynomial, Vec::new())))
    }
}
