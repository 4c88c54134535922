//! Trees to expansions.

use slowfold_noise::{Offset, Place};
use slowfold_problem::{Probe, TIME};
use slowfold_series::Exact;

use crate::algebra::Algebra;
use crate::error::{Cause, Fault, Span};
use crate::expansion::{Atom, Atoms, Expansion};
use crate::functions::unsolvable;
use crate::names::{NOISE, PI, is_noise};
use crate::number::decimal;
use crate::parser::unknown_function;
use crate::tree::{Equation, Expr, Node, Operator, Sign};

/// An equation `mass · x' = mass · side`.
pub(crate) struct Solved {
    pub mass: Expansion,
    pub side: Expansion,
}

impl Algebra {
    /// The right-hand side less the left.
    pub fn balance(&mut self, equation: &Equation) -> Result<Expansion, Fault> {
        let left = self.expand(&equation.left)?;
        let mut balance = self.expand(&equation.right)?;
        self.add_all(&mut balance, -1, &left)?;
        Ok(balance)
    }

    /// What an equation says the time derivative of its variable is.
    pub fn solve(&mut self, equation: &Equation, variable: usize) -> Result<Solved, Fault> {
        let rate = Atom::Rate(variable);
        let (mut mass, mut rest) = (Expansion::default(), Expansion::default());
        for term in self.balance(equation)?.terms() {
            match term.powers.exponent(rate) {
                0 => {
                    self.add(&mut rest, term.powers.clone(), term.coefficient.clone(), term.span)?
                }
                1 if term.powers.noise().is_none() => {
                    self.add(
                        &mut mass,
                        term.powers.times([(rate, -1)]),
                        -term.coefficient,
                        term.span,
                    )?;
                }
                _ => return Err(unsolvable(term.span)),
            }
        }
        if mass.is_zero() {
            return Err(unsolvable(equation.span()));
        }
        let (reciprocal, mut side) =
            (self.reciprocal(&mass, equation.span())?, Expansion::default());
        for term in rest.terms() {
            for factor in reciprocal.terms() {
                let powers = term.powers.times(factor.powers.iter());
                self.add_value(
                    &mut side,
                    &powers,
                    term.coefficient * factor.coefficient,
                    term.span,
                )?;
            }
        }
        Ok(Solved { mass, side })
    }

    pub fn expand(&mut self, expr: &Expr) -> Result<Expansion, Fault> {
        let span = expr.span;
        match &expr.node {
            Node::Number(text) => self.spread(decimal(text, span)?.into(), span),
            Node::Name(name) if name == PI => self.spread(Exact::pi(), span),
            Node::Name(name) => {
                let atom = self.scope.atom(name, span)?;
                self.atom(atom, span)
            }
            Node::Increment(_) => {
                Err(span.fault(Cause::Grammar, "a differential has no place here"))
            }
            Node::Group(inner) => self.expand(inner),
            Node::Sum(terms) => self.sum(terms),
            Node::Product(factors) => self.factors(factors, span),
            Node::Power(base, raised) => {
                let (base, exponent) = (self.expand(base)?, self.expand(raised)?);
                self.power(&base, &exponent, raised.span, span)
            }
            Node::Slope(inner, count) => {
                let start = self.field(inner, span, "differentiated in `x`")?;
                (0..*count).try_fold(start, |slope, _| self.slope(&slope, span))
            }
            Node::Rate(inner, _) => {
                // Expanding checks any arguments, as in `x(t)'`.
                self.expand(inner)?;
                let variable = inner.as_name().and_then(|name| self.scope.variable(name));
                let variable = variable
                    .ok_or_else(|| span.fault(Cause::Grammar, "a derivative has no place here"))?;
                self.atom(Atom::Rate(variable), span)
            }
            Node::Site(inner, _, offset) => self.shifted(inner, *offset, span),
            Node::Call(name, arguments) => {
                let arguments = arguments.iter().map(|argument| self.expand(argument));
                let arguments: Vec<Expansion> = arguments.collect::<Result<_, _>>()?;
                self.call(name, &arguments, span)
            }
            Node::Applied(inner, arguments) => self.applied(inner, arguments, span),
        }
    }

    /// The value of an expression in which no unknown, no noise and no time stands, if this is one.
    pub fn constant(&mut self, expr: &Expr) -> Result<Option<Exact>, Fault> {
        if self.varies(expr) || expr.holds(TIME) {
            return Ok(None);
        }
        let sum = self.expand(expr)?;
        self.gather(&sum, expr.span).map(Some)
    }

    fn sum(&mut self, terms: &[(Sign, Expr)]) -> Result<Expansion, Fault> {
        let mut sum = Expansion::default();
        for (sign, term) in terms {
            let term = self.expand(term)?;
            self.add_all(&mut sum, if *sign == Sign::Minus { -1 } else { 1 }, &term)?;
        }
        Ok(sum)
    }

    fn factors(&mut self, factors: &[(Operator, Expr)], span: Span) -> Result<Expansion, Fault> {
        let mut product = self.spread(Exact::ONE, span)?;
        for (role, factor) in factors {
            let mut value = self.expand(factor)?;
            if *role == Operator::Over {
                value = self.reciprocal(&value, factor.span)?;
            }
            product = self.product(&product, &value, span)?;
        }
        Ok(product)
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
        let help = "a field needs an equation, and coefficients are the same everywhere; write `*` \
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

    fn shifted(&mut self, expr: &Expr, by: Offset, span: Span) -> Result<Expansion, Fault> {
        if by == Offset(0) {
            self.refuse_constant(expr, span)?;
            return self.expand(expr);
        }
        let shift = |probe: Probe| match probe.place {
            Place::Shift(own) if (-1..=1).contains(&own.0.saturating_add(by.0)) => {
                Some(Probe { place: probe.place.shifted(by), ..probe })
            }
            _ => None,
        };
        let mut shifted = Expansion::default();
        for term in self.field(expr, span, "shifted to another site")?.terms() {
            let scope = &self.scope;
            if term.powers.has_rate() {
                let fault = span.fault(Cause::Unsupported, "a time derivative is shifted");
                return Err(fault.help("write the equation for `u[i]`"));
            }
            if scope.probes(term).into_iter().any(|probe| shift(probe).is_none()) {
                let fault = span.fault(Cause::Unsupported, "the lattice stencil is too wide");
                return Err(fault.help("an equation may reach from `u[i-1]` to `u[i+1]`"));
            }
            let probes =
                term.powers.probes().filter_map(|(own, n)| Some((Atom::Probe(shift(own)?), n)));
            let powers: Atoms =
                term.powers.filter(|atom| !matches!(atom, Atom::Probe(_))).times(probes);
            let renamed =
                |name: &str| Some(Exact::name(&scope.probe_name(shift(scope.probe_named(name)?)?)));
            let coefficient = term.coefficient.substitute(&renamed);
            self.add_value(&mut shifted, &powers, coefficient, span)?;
        }
        Ok(shifted)
    }

    /// Passes over the arguments of `u(x, t)` and `phi(t)`, and refuses any others.
    fn applied(&mut self, expr: &Expr, names: &[String], span: Span) -> Result<Expansion, Fault> {
        let has_space = self.scope.sort.has_space();
        if !names.iter().all(|name| name == TIME || (has_space && name == "x")) {
            return Err(unknown_function(expr.as_name().unwrap_or("this"), span));
        }
        if !self.varies(expr) {
            let message = "a coefficient may not depend on `x` or `t`";
            let help = format!(
                "leave out the brackets for a constant; a noise is `{NOISE}` or `xi(t)`, or a name \
                 listed under `noises`; write a forcing out, as in `e*cos(w*t)`"
            );
            return Err(span.fault(Cause::Unsupported, message).help(help));
        }
        self.expand(expr)
    }
}
