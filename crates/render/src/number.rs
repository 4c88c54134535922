//! Sets coefficients, with the parameters that go with them.

use dashu_base::UnsignedAbs;
use slowfold_model::{Coefficient, Unit};
use slowfold_series::{Decimal, Exact, Expression, Monomial, Natural, Rational, ratio};

use crate::formula::Atom;
use crate::layout::{PrintedFactor, PrintedTerm, Strip, unbroken};
use crate::notation::Notation;
use crate::orientation::oriented;
use crate::piece::Piece;
use crate::scalar::{Scalar, TRUSTED_DIGITS, Value, common_symbols, complex_parts, round};
use crate::script::{Script, Sign};

/// The size of `number · π^pi · √radicand`, times the symbols of a scalar.
struct Ratio<'a> {
    number: Rational,
    pi: i32,
    radicand: Option<&'a Natural>,
    /// What stands in place of the numerator's number, or straight after it.
    first: Option<Piece>,
    /// What ends the numerator, but for a root.
    last: Option<Piece>,
    scalar: &'a Scalar,
}

impl<'a> Ratio<'a> {
    fn of(scalar: &'a Scalar) -> Self {
        Self { number: Rational::ONE, pi: 0, radicand: None, first: None, last: None, scalar }
    }
}

/// The powers and the root of a scalar, with √h/h as 1/√h.
fn symbols(Scalar { powers, root, .. }: &Scalar) -> (Monomial, Monomial) {
    if root.is_one() {
        return (powers.clone(), root.clone());
    }
    let sunk = root.filter(|name| powers.exponent(name) < 0);
    (powers.times(&sunk), root.times(&sunk.pow(-2)))
}

/// The digits of a decimal's size, unless that is one.
fn size(script: Script, decimal: &Decimal) -> Option<Piece> {
    let text = Decimal { negative: false, ..decimal.clone() }.to_string();
    match text.split_once('e') {
        Some((mantissa, _)) => Some(script.scientific(mantissa, decimal.exponent)),
        None => (text != "1").then(|| script.plain(&text)),
    }
}

fn pieces(all: impl IntoIterator<Item = Option<Piece>>) -> Vec<PrintedFactor> {
    all.into_iter().flatten().map(PrintedFactor::Piece).collect()
}

impl Notation<'_> {
    /// Whether a scalar is negative, and the factors of its size, of which one has none. The
    /// `state` is a further factor, which goes into the numerator where that reads better.
    pub fn scalar(
        &self,
        scalar: &Scalar,
        small: bool,
        state: Option<Piece>,
    ) -> (bool, Vec<PrintedFactor>) {
        match &scalar.value {
            Value::Decimal(decimal) => {
                (decimal.negative, self.decimal(decimal, scalar, small, state))
            }
            Value::Number { parts, radicand } => {
                let ratio = Ratio { radicand: radicand.as_ref(), last: state, ..Ratio::of(scalar) };
                (parts[0].1 < Rational::ZERO, self.number(parts, ratio, small))
            }
            Value::Formula(value) => match complex_parts(value) {
                Some(parts) => self.complex(parts, scalar, small, state),
                None => self.formula(value, scalar, small, state),
            },
        }
    }

    /// Brackets around a sum, which in a general model differ from any that its formulas hold.
    pub fn bracket(&self, terms: Vec<PrintedTerm>) -> PrintedFactor {
        let has_own = |factor: &PrintedFactor| matches!(factor, PrintedFactor::Piece(own) if own.text.contains('('));
        let least = self.is_general && terms.iter().flat_map(|term| &term.factors).any(has_own);
        PrintedFactor::bracket(self.script, terms, least.into(), None)
    }

    fn decimal(
        &self,
        decimal: &Decimal,
        scalar: &Scalar,
        small: bool,
        state: Option<Piece>,
    ) -> Vec<PrintedFactor> {
        let (number, ratio) = (size(self.script, decimal), Ratio::of(scalar));
        let mut symbols = scalar.powers.iter().chain(scalar.root.iter());
        let only_below = symbols.all(|(name, _)| scalar.powers.exponent(name) < 0);
        match only_below && !decimal.to_string().contains('e') {
            true => pieces([self.ratio(Ratio { first: number, ..ratio }, small), state]),
            false => pieces([number, self.ratio(ratio, small), state]),
        }
    }

    fn number(
        &self,
        parts: &[(i32, Rational)],
        mut ratio: Ratio,
        small: bool,
    ) -> Vec<PrintedFactor> {
        let script = self.script;
        if let [(pi, number)] = parts {
            // 15/44 s³, but s³/12 and 3εs/4.
            let is_bare = *pi == 0 && ratio.radicand.is_none() && ratio.scalar.powers.is_one();
            let is_fraction = !number.is_int() && !number.numerator().unsigned_abs().is_one();
            let after = ratio.last.take_if(|_| is_bare && is_fraction);
            return pieces([
                self.ratio(Ratio { number: number.clone(), pi: *pi, ..ratio }, small),
                after,
            ]);
        }
        let after = ratio.last.take().map(PrintedFactor::Piece);
        // With room for the factors that follow.
        let mut factors = Vec::with_capacity(4);
        factors.extend(self.ratio(ratio, small).map(PrintedFactor::Piece));
        factors.push(PrintedFactor::strip(script, self.polynomial_in_pi(parts)));
        factors.extend(after);
        factors
    }

    /// The terms of a polynomial in π, with the sign of the first taken out.
    fn polynomial_in_pi(&self, parts: &[(i32, Rational)]) -> Strip {
        const USUAL_LENGTH: usize = 48;
        let script = self.script;
        let text = |count: usize| String::with_capacity(USUAL_LENGTH * count);
        let mut strip = Strip { text: text(parts.len()), terms: Vec::with_capacity(parts.len()) };
        let [mut above, mut below] = [1, 1].map(|count| Piece::new(text(count), 0.0));
        let set = |side: &mut Piece, whole: &Natural, pi: i32| {
            side.clear();
            if pi <= 0 || !whole.is_one() {
                script.push_digits(side, whole);
            }
            if pi > 0 {
                self.names.push_factor(side, &self.names.pi(pi));
            }
        };
        for &(pi, ref number) in parts {
            set(&mut above, &number.numerator().unsigned_abs(), pi);
            let width = if number.is_int() && pi >= 0 {
                strip.text += &above.text;
                above.width
            } else {
                set(&mut below, number.denominator(), -pi);
                script.push_fraction(
                    &mut strip.text,
                    [&above, &below],
                    pi < 0 && !number.is_int(),
                    true,
                )
            };
            strip.terms.push((number.sign() != parts[0].1.sign(), strip.text.len(), width));
        }
        strip
    }

    fn formula(
        &self,
        value: &Exact,
        scalar: &Scalar,
        small: bool,
        state: Option<Piece>,
    ) -> (bool, Vec<PrintedFactor>) {
        let (formulas, (powers, root)) = (self.formulas(), symbols(scalar));
        let expression = oriented(&(value * Exact::from(&powers)), formulas.assumptions);
        let (number, factors) = expression.split_number();
        let roots = root.iter().map(|(name, sign)| {
            let half = Expression::Number(ratio(sign.into(), 2));
            Expression::Power(Expression::Name(name.into()).into(), half.into())
        });
        let factors: Vec<Expression> = factors.iter().cloned().chain(roots).collect();
        let decimal = self.digits.map(|digits| round(&number, digits));
        let number = if decimal.is_some() { Rational::ONE } else { number };
        let [mut above, below] = formulas.sides(&number, &factors, state);
        if let Some(digits) = decimal.and_then(|decimal| size(self.script, &decimal)) {
            above.insert(0, Atom::Apart(digits));
        }
        (expression.is_negative(), formulas.quotient(above, below, small))
    }

    /// `(a + ib)` after the symbols, with any sign that `a` has taken out.
    fn complex(
        &self,
        parts: [Exact; 2],
        scalar: &Scalar,
        small: bool,
        state: Option<Piece>,
    ) -> (bool, Vec<PrintedFactor>) {
        let script = self.script;
        let is_rounded = |part: &Exact| self.digits.is_some() && part.names().is_empty();
        let rounded =
            |part| Scalar::of(Value::of(Coefficient::Exact(part), self.digits, TRUSTED_DIGITS));
        let imaginary = |part: Exact, scalar: &Scalar, small: bool, state: Option<Piece>| {
            if !is_rounded(&part) {
                return self.formula(&(part * Exact::imaginary()), scalar, small, state);
            }
            let last = [script.sign(Sign::Imaginary)].into_iter().chain(state).collect();
            let scalar = Scalar { value: rounded(part).value, ..scalar.clone() };
            self.scalar(&scalar, small, Some(self.names.product(last)))
        };
        if parts[0].is_zero() {
            return imaginary(parts[1].clone(), scalar, small, state);
        }
        // Symbols that the two parts share go in front.
        let shared = common_symbols(&parts);
        let inverse = shared.inverse();
        let [real, other] = parts.map(|part| part * &inverse);
        let (negative, first) = self.scalar(&rounded(real), true, None);
        let (opposed, second) = imaginary(other, &Scalar::exact(&Exact::ONE), true, None);
        let terms = [(false, first), (opposed != negative, second)];
        let (turned, mut factors) = self.formula(&shared, scalar, small, None);
        factors.push(
            self.bracket(terms.map(|(sign, own)| PrintedTerm::new(script, sign, own)).into()),
        );
        factors.extend(state.map(PrintedFactor::Piece));
        (negative != turned, factors)
    }

    /// A sum of pieces with exact weights. A piece that is left out is one.
    pub fn weighted(&self, terms: impl IntoIterator<Item = (Exact, Option<Piece>)>) -> Piece {
        self.sum_of(terms.into_iter().collect(), false)
    }

    /// The same, with each piece in its weight's numerator if `within`.
    pub fn sum_of(&self, terms: Vec<(Exact, Option<Piece>)>, within: bool) -> Piece {
        let exact = Self { digits: None, ..self.clone() };
        let term = |(weight, mut piece): (Exact, Option<Piece>)| {
            let (negative, mut factors) =
                exact.scalar(&Scalar::exact(&weight), true, piece.take_if(|_| within));
            factors.extend(piece.map(PrintedFactor::Piece));
            PrintedTerm::new(self.script, negative, factors)
        };
        let terms: Vec<PrintedTerm> =
            terms.into_iter().filter(|own| !own.0.is_zero()).map(term).collect();
        if terms.is_empty() { self.script.plain("0") } else { unbroken(self.script, &terms) }
    }

    /// `multiple · index · unit`, for a positive multiple.
    pub fn rate(&self, multiple: &Rational, index: Option<Piece>) -> Piece {
        let Unit { rational, pi, symbols } = &self.setting().rate_unit;
        let scalar = &Scalar { powers: symbols.clone(), ..Scalar::exact(&Exact::ONE) };
        let ratio =
            Ratio { number: multiple * rational, pi: *pi, first: index, ..Ratio::of(scalar) };
        self.ratio(ratio, true).unwrap_or_else(|| self.script.plain("1"))
    }

    /// One fraction, unless it is one.
    fn ratio(&self, ratio: Ratio, small: bool) -> Option<Piece> {
        let (script, names) = (self.script, &self.names);
        let (powers, root) = symbols(ratio.scalar);
        let digits =
            |number: &Natural| (!number.is_one()).then(|| script.plain(&number.to_string()));
        let side =
            |first: [Option<Piece>; 2], last: Option<Piece>, radicand: Option<Piece>, sign: i32| {
                let factors = |monomial| {
                    let own =
                        self.ordered(monomial).into_iter().filter(move |power| power.1 * sign > 0);
                    own.map(|(name, exponent)| script.power(names.get(name), exponent.abs()))
                };
                let pi = (ratio.pi * sign > 0).then(|| names.pi(ratio.pi.abs()).into_owned());
                let first = first.into_iter().flatten();
                let mut side: Vec<Piece> =
                    first.chain(pi).chain(factors(&powers)).chain(last).collect();
                let rooted: Vec<Piece> = radicand.into_iter().chain(factors(&root)).collect();
                if !rooted.is_empty() {
                    let compound = rooted.len() > 1;
                    side.push(script.root(&names.product(rooted), compound));
                }
                side
            };
        let numerator = digits(&ratio.number.numerator().unsigned_abs());
        let radicand = ratio.radicand.map(|radicand| script.plain(&radicand.to_string()));
        let above = side([numerator, ratio.first], ratio.last, radicand, 1);
        let below = side([digits(ratio.number.denominator()), None], None, None, -1);
        if below.is_empty() {
            return (!above.is_empty()).then(|| names.product(above));
        }
        let above = if above.is_empty() { script.plain("1") } else { names.product(above) };
        let compound = below.len() > 1;
        Some(script.fraction(&above, &names.product(below), compound, small))
    }
}
