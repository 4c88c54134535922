//! Quotients, powers that are not whole, and functions. Each is worked out as one exact value.

use slowfold_problem::TIME;
use slowfold_series::{Exact, Function, Generator, Rational, to_f64};

use crate::algebra::Algebra;
use crate::bulk::{self, bulk, of_power, too_bulky, weight};
use crate::error::{Cause, Fault, Span};
use crate::expansion::{Atoms, Expansion};
use crate::limits::{MAX_BULK, MAX_EXPONENT, exponent_too_large};

/// Each square root of a number doubles a divisor as it is made rational.
const MOST_SURDS: usize = 4;
/// Splitting a divisor into factors costs about this many steps for each term and degree.
const STEPS_TO_FACTOR: usize = 100;

const SMOOTH: &str = "the functions are sqrt, exp, log, sin, cos, tan, sinh, cosh, tanh and sech, \
                      and abs, sign, max and min away from their corners";

impl Algebra {
    /// The value of what a function is taken of.
    fn argument(&mut self, of: &Expansion, span: Span) -> Result<Exact, Fault> {
        if of.terms().any(|term| term.powers.noise().is_some()) {
            let fault =
                span.fault(Cause::Unsupported, "a function of a white noise has no meaning");
            return Err(fault.help("a noise can only multiply, as in `sqrt(x)*phi`"));
        }
        if of.terms().any(|term| term.powers.has_rate()) {
            return Err(unsolvable(span));
        }
        self.gather(of, span)
    }

    fn inverse(&mut self, value: &Exact, span: Span) -> Result<Exact, Fault> {
        if value.is_zero() {
            return Err(span.fault(Cause::Unsupported, "division by zero"));
        }
        if value.size() > 1 {
            let is_surd = |own: &&Generator| matches!(own, Generator::Root(base, _) if base.names().is_empty());
            if value.generators().into_iter().filter(is_surd).count() > MOST_SURDS {
                return Err(too_bulky(span));
            }
            self.charge(STEPS_TO_FACTOR * bulk(value) * bulk::highest_degree(value), span)?;
        }
        Ok(value.inverse())
    }

    pub fn reciprocal(&mut self, divisor: &Expansion, span: Span) -> Result<Expansion, Fault> {
        if divisor.terms().any(|term| term.powers.noise().is_some()) {
            let fault = span.fault(Cause::Unsupported, "division by a noise is not handled");
            return Err(fault.help("a noise can only multiply"));
        }
        let (powers, value) = match divisor.single().filter(|term| !term.powers.has_rate()) {
            Some(term) => {
                let powers = term.powers.iter().map(|(atom, exponent)| (atom, -exponent));
                (Atoms::new(powers), term.coefficient.clone())
            }
            None => (Atoms::default(), self.argument(divisor, span)?),
        };
        let (inverse, mut reciprocal) = (self.inverse(&value, span)?, Expansion::default());
        self.add_value(&mut reciprocal, &powers, inverse, span)?;
        Ok(reciprocal)
    }

    /// Any power. The exponent was typed at `raised`, and the whole at `span`.
    pub fn power(
        &mut self,
        base: &Expansion,
        exponent: &Expansion,
        raised: Span,
        span: Span,
    ) -> Result<Expansion, Fault> {
        let Some(exponent) = exponent.as_rational() else {
            let logarithm = self.argument(base, span)?.log();
            bulk::check(&logarithm, span)?;
            let value = exponential(&(logarithm * self.argument(exponent, raised)?), span)?;
            return self.spread(value, span);
        };
        let whole = i32::try_from(exponent.floor()).ok();
        let whole = whole.filter(|whole| (-MAX_EXPONENT..=MAX_EXPONENT).contains(whole));
        let whole = whole.ok_or_else(|| exponent_too_large(raised))?;
        let mut power = match whole {
            ..0 => self.reciprocal(base, span)?,
            _ => base.clone(),
        };
        power = self.whole_power(&power, whole.unsigned_abs(), span)?;
        if !exponent.is_int() && !base.is_zero() {
            let fraction = Exact::from(exponent - Rational::from(whole));
            let root = self.argument(base, span)?.power(&fraction);
            let root = self.spread(root, span)?;
            return self.product(&power, &root, span);
        }
        Ok(if exponent.is_int() { power } else { Expansion::default() })
    }

    /// A function that the parser knows, of as many arguments as it takes.
    pub fn call(
        &mut self,
        name: &str,
        arguments: &[Expansion],
        span: Span,
    ) -> Result<Expansion, Fault> {
        let values = arguments.iter().map(|argument| self.argument(argument, span));
        let values: Vec<Exact> = values.collect::<Result<_, _>>()?;
        let (x, half) = (&values[0], Exact::ratio(1, 2));
        self.charge(values.iter().map(bulk).sum::<usize>().pow(2), span)?;
        let value = match name {
            "sqrt" => x.sqrt(),
            "exp" => exponential(x, span)?,
            "log" | "ln" => x.log(),
            "sin" | "cos" => {
                self.check_frequency(x, span)?;
                if name == "sin" { x.sin() } else { x.cos() }
            }
            "tan" => x.tan(),
            "sinh" => exponential(x, span).map(|_| x.sinh())?,
            "cosh" => exponential(x, span).map(|_| x.cosh())?,
            "sech" => self.inverse(&exponential(x, span).map(|_| x.cosh())?, span)?,
            "tanh" => x.tanh(),
            "abs" => modulus(x),
            "sign" if x.is_zero() => Exact::ZERO,
            "sign" => modulus(x) * self.inverse(x, span)?,
            "max" => (x + &values[1] + modulus(&(x - &values[1]))) * half,
            "min" => (x + &values[1] - modulus(&(x - &values[1]))) * half,
            _ => {
                let message = format!("`{name}` is not handled in equations");
                return Err(span.fault(Cause::Unsupported, message).help(SMOOTH));
            }
        };
        self.spread(value, span)
    }

    /// Refuses a phase that does not turn at a steady rate.
    fn check_frequency(&self, phase: &Exact, span: Span) -> Result<(), Fault> {
        if !phase.names().contains(TIME) || self.scope.is_constant(&phase.derivative(TIME)) {
            return Ok(());
        }
        let fault = span.fault(Cause::Unsupported, "the frequency of a forcing must be constant");
        Err(fault.help("write it like `cos(w*t)` or `sin(2*t + p)`"))
    }
}

/// The absolute value, which is plain for a number.
fn modulus(value: &Exact) -> Exact {
    match value.names().is_empty().then(|| value.sign()).flatten() {
        Some(sign) => value * Exact::from(sign as i64),
        None => value.abs(),
    }
}

/// The exponential, unless it would turn multiples of logarithms into powers that are too large.
fn exponential(value: &Exact, span: Span) -> Result<Exact, Fault> {
    bulk::check(value, span)?;
    let mut terms: usize = 1;
    for summand in value.summands().into_iter().filter(|own| !own.is_zero()) {
        let multiple = summand.content();
        let rest = summand / Exact::from(multiple.clone());
        let Some(Generator::Call(Function::Log, base)) = rest.as_generator() else { continue };
        let count = to_f64(&multiple).abs().ceil() as usize;
        if count.saturating_mul(weight(&base.content().into())) > 2 * MAX_EXPONENT as usize {
            return Err(exponent_too_large(span));
        }
        terms = terms.saturating_mul(of_power(bulk(base), count));
    }
    if terms > MAX_BULK { Err(too_bulky(span)) } else { Ok(value.exp()) }
}

pub(crate) fn unsolvable(span: Span) -> Fault {
    let message = "the equation cannot be solved for its time derivative";
    let help = "the derivative must stand as a plain factor, and must not cancel";
    span.fault(Cause::Unsupported, message).help(help)
}
