//! Trees to polynomials.

use slowfold_series::Rational;

use crate::error::{Cause, Fault, Span};
use crate::expansion::{Algebra, Atom, Atoms, Expansion};
use crate::limits::{MAX_EXPONENT, exponent_too_large};
use crate::names::{NOISE, is_noise};
use crate::number::decimal;
use crate::parser::unknown_function;
use crate::problem::Probe;
use crate::scope::Scope;
use crate::tree::{Equation, Expr, Node, Operator, Sign};

const TAYLOR: &str = "the equations must be polynomials, so use the first terms of a Taylor series";

/// Multiplies out expressions, and collects their names.
#[derive(Default)]
pub(crate) struct Expander {
    pub scope: Scope,
    pub algebra: Algebra,
}

impl Expander {
    /// What an equation says the time derivative of its variable is.
    pub fn solve(&mut self, equation: &Equation, variable: usize) -> Result<Expansion, Fault> {
        let left = self.expand(&equation.left)?;
        let mut balance = self.expand(&equation.right)?;
        self.algebra.add_multiple(&mut balance, &Rational::NEG_ONE, &left)?;
        let rate = Atom::Rate(variable);
        let (mut weight, mut rest) = (Expansion::default(), Expansion::default());
        for term in balance.terms() {
            let (part, powers, coefficient) = match term.powers.exponent(rate) {
                0 => (&mut rest, term.powers.clone(), term.coefficient.clone()),
                _ => (&mut weight, term.powers.times([(rate, -1)]), -term.coefficient),
            };
            self.algebra.add(part, powers, coefficient, term.span)?;
        }
        let Some(weight) = weight.single().filter(|term| term.powers.is_constant()) else {
            let span = weight.terms().last().map_or(equation.span(), |term| term.span);
            let message = "the equation cannot be solved for its time derivative";
            let help = "the derivative must stand once, times a number or a product of constants";
            return Err(span.fault(Cause::Unsupported, message).help(help));
        };
        let mut solved = Expansion::default();
        for term in rest.terms() {
            let powers = term.powers.times(weight.powers.iter().map(|(atom, n)| (atom, -n)));
            self.algebra.add(
                &mut solved,
                powers,
                term.coefficient / weight.coefficient,
                term.span,
            )?;
        }
        Ok(solved)
    }

    pub fn expand(&mut self, expr: &Expr) -> Result<Expansion, Fault> {
        let span = expr.span;
        match &expr.node {
            Node::Number(text) => self.algebra.term(Atoms::default(), decimal(text, span)?, span),
            Node::Name(name) => {
                let atom = self.scope.atom(name, span)?;
                self.algebra.term(Atoms::new([(atom, 1)]), Rational::ONE, span)
            }
            Node::Increment(_) => {
                Err(span.fault(Cause::Grammar, "a differential has no place here"))
            }
            Node::Group(inner) => self.expand(inner),
            Node::Sum(terms) => self.sum(terms),
            Node::Product(factors) => self.product(factors, span),
            Node::Power(base, exponent) => self.power(base, exponent, span),
            Node::Slope(inner, count) => {
                let start = self.field(inner, span, "differentiated in `x`")?;
                (0..*count).try_fold(start, |slope, _| self.algebra.slope(&slope, span))
            }
            Node::Rate(inner, _) => {
                // Expanding checks any arguments, as in `x(t)'`.
                self.expand(inner)?;
                let variable = inner.as_name().and_then(|name| self.scope.variable(name));
                let variable = variable
                    .ok_or_else(|| span.fault(Cause::Grammar, "a derivative has no place here"))?;
                self.algebra.term(Atoms::new([(Atom::Rate(variable), 1)]), Rational::ONE, span)
            }
            Node::Site(inner, _, offset) => self.shifted(inner, *offset, span),
            Node::Call(name, argument) => Err(self.not_polynomial(name, argument, span)),
            Node::Applied(inner, arguments) => self.applied(inner, arguments, span),
        }
    }

    fn sum(&mut self, terms: &[(Sign, Expr)]) -> Result<Expansion, Fault> {
        let mut sum = Expansion::default();
        for (sign, term) in terms {
            let sign = if *sign == Sign::Minus { Rational::NEG_ONE } else { Rational::ONE };
            let term = self.expand(term)?;
            self.algebra.add_multiple(&mut sum, &sign, &term)?;
        }
        Ok(sum)
    }

    fn product(&mut self, factors: &[(Operator, Expr)], span: Span) -> Result<Expansion, Fault> {
        let mut product = self.algebra.term(Atoms::default(), Rational::ONE, span)?;
        for (role, factor) in factors {
            let mut value = self.expand(factor)?;
            if *role == Operator::Over {
                value = self.reciprocal(&value, factor.span)?;
            }
            product = self.algebra.product(&product, &value, span)?;
        }
        Ok(product)
    }

    fn reciprocal(&mut self, divisor: &Expansion, span: Span) -> Result<Expansion, Fault> {
        let refuse = |message: &str| span.fault(Cause::Unsupported, message);
        if divisor.is_zero() {
            Err(refuse("division by zero"))
        } else if divisor.terms().any(|term| term.powers.noise().is_some()) {
            Err(refuse("division by a noise is not handled").help("a noise can only multiply"))
        } else if divisor.terms().any(|term| !term.powers.is_constant()) {
            let help = format!("{TAYLOR}, such as `1 - u + u^2` for `1/(1 + u)`");
            Err(refuse("division by an unknown is not handled").help(help))
        } else if let Some(term) = divisor.single() {
            self.algebra.reciprocal(term, span)
        } else {
            Err(refuse("division by a sum of constants is not handled")
                .help("give the sum a name of its own, and divide by that"))
        }
    }

    fn power(&mut self, base: &Expr, exponent: &Expr, span: Span) -> Result<Expansion, Fault> {
        let mut value = self.expand(base)?;
        let Some(count) = self.expand(exponent)?.as_number().filter(Rational::is_int) else {
            let help = match self.varies(base) || self.varies(exponent) {
                true => TAYLOR,
                false => "give this power of constants a name of its own",
            };
            let message = "an exponent must be a whole number";
            return Err(exponent.span.fault(Cause::Unsupported, message).help(help));
        };
        let count = i32::try_from(count.numerator()).ok();
        let count = count.filter(|count| (-MAX_EXPONENT..=MAX_EXPONENT).contains(count));
        let count = count.ok_or_else(|| exponent_too_large(exponent.span))?;
        if count < 0 {
            value = self.reciprocal(&value, span)?;
        }
        self.algebra.power(&value, count.unsigned_abs(), span)
    }

    /// Whether an unknown or a noise is written in `expr`.
    fn varies(&self, expr: &Expr) -> bool {
        expr.parts().any(|part| match &part.node {
            Node::Name(name) => self.scope.variable(name).is_some() || is_noise(name),
            _ => false,
        })
    }

    fn refuse_constant(&self, expr: &Expr, span: Span) -> Result<(), Fault> {
        if self.varies(expr) {
            return Ok(());
        }
        let subject = expr.as_name().map_or("this".to_owned(), |name| format!("`{name}`"));
        let message = format!("{subject} is a constant, so it has no derivative and no sites");
        let help = "there is one field, and coefficients are the same everywhere; write `*` \
                    between factors, and no subscript `x`, `i` or `j` in the name of a constant";
        Err(span.fault(Cause::Unsupported, message).help(help))
    }

    /// Expands something that is about to be differentiated or shifted.
    fn field(&mut self, expr: &Expr, span: Span, action: &str) -> Result<Expansion, Fault> {
        self.refuse_constant(expr, span)?;
        let field = self.expand(expr)?;
        if field.terms().any(|term| term.powers.noise().is_some()) {
            let help = format!("a noise stands as a plain factor, as in `sigma*u*{NOISE}`");
            let fault = span.fault(Cause::Unsupported, format!("a noise cannot be {action}"));
            return Err(fault.help(help));
        }
        Ok(field)
    }

    fn shifted(&mut self, expr: &Expr, offset: i16, span: Span) -> Result<Expansion, Fault> {
        if offset == 0 {
            self.refuse_constant(expr, span)?;
            return self.expand(expr);
        }
        let shift = |(atom, exponent)| match atom {
            Atom::Probe(Probe::Neighbour(own)) => match own.saturating_add(offset) {
                site @ -1..=1 => Ok((Atom::Probe(Probe::Neighbour(site)), exponent)),
                _ => Err((span.fault(Cause::Unsupported, "the lattice stencil is too wide"))
                    .help("an equation may reach from `u[i-1]` to `u[i+1]`")),
            },
            Atom::Rate(_) => Err((span.fault(Cause::Unsupported, "a time derivative is shifted"))
                .help("write the equation for `u[i]`")),
            _ => Ok((atom, exponent)),
        };
        let mut shifted = Expansion::default();
        for term in self.field(expr, span, "shifted to another site")?.terms() {
            let powers = term.powers.iter().map(shift).collect::<Result<Vec<_>, _>>()?;
            self.algebra.add(&mut shifted, Atoms::new(powers), term.coefficient.clone(), span)?;
        }
        Ok(shifted)
    }

    /// Passes over the arguments of `u(x, t)` and `phi(t)`, and refuses any others.
    fn applied(&mut self, expr: &Expr, names: &[String], span: Span) -> Result<Expansion, Fault> {
        let elements = self.scope.sort.has_elements();
        if !names.iter().all(|name| name == "t" || (elements && name == "x")) {
            return Err(unknown_function(expr.as_name().unwrap_or("this"), span));
        }
        if !self.varies(expr) {
            let message = "a coefficient may not depend on `x` or `t`";
            let help = format!(
                "leave out the brackets for a constant; a noise is `{NOISE}` or `xi(t)`, or a name listed under `noises`"
            );
            return Err(span.fault(Cause::Unsupported, message).help(help));
        }
        self.expand(expr)
    }

    fn not_polynomial(&self, function: &str, argument: &Expr, span: Span) -> Fault {
        if !self.varies(argument) {
            let message = format!("`{function}` cannot be used here, since numbers must be exact");
            let help = "write a decimal, a fraction or a named constant in its place";
            return span.fault(Cause::Unsupported, message).help(help);
        }
        let help = match function {
            "sin" => format!("{TAYLOR}, such as `u - u^3/6` for `sin(u)`"),
            "cos" => format!("{TAYLOR}, such as `1 - u^2/2` for `cos(u)`"),
            "exp" => format!("{TAYLOR}, such as `1 + u + u^2/2` for `exp(u)`"),
            "tanh" => format!("{TAYLOR}, such as `u - u^3/3` for `tanh(u)`"),
            _ => "the equations must be polynomials, so fit one to it".to_owned(),
        };
        span.fault(Cause::Unsupported, format!("`{function}` is not a polynomial")).help(help)
    }
}
