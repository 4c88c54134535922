//! The settings that are read beside the equations: `at`, `slow`, `keep`, `domain` and the ends.

use slowfold_problem::{Ends, Keep, Reduction, TIME};
use slowfold_series::{Exact, Order};

use crate::algebra::Algebra;
use crate::description::Description;
use crate::echo::write;
use crate::ends::conditions;
use crate::error::{Cause, Fault, Span, SyntaxError};
use crate::names::{is_noise, suggest};
use crate::parser;
use crate::passage::{Passage, names};
use crate::reserved::check_names;
use crate::scope::{Scope, Sort};
use crate::standard::euler;
use crate::tree::{Equation, Expr, Node};
use crate::values::put_in;

#[derive(Clone, Default)]
pub(crate) struct Choices {
    pub reduction: Reduction,
    pub domain: Option<(Exact, Exact)>,
    pub ends: Option<Ends>,
    /// Each key with the clean text that reads back as its value.
    pub texts: Vec<(String, String)>,
    /// The constants that are written in them.
    pub constants: Vec<String>,
}

impl Choices {
    pub fn read(description: &Description, algebra: &mut Algebra) -> Result<Self, SyntaxError> {
        refuse_misplaced(description, algebra.scope.sort)?;
        let mut choices = Self::default();
        if let Some(slow) = &description.slow {
            choices.reduction.slow =
                slow.read(|text, span| slow_variables(text, span, &algebra.scope))?;
            choices.record("slow", choices.reduction.slow.join(", "));
        }
        if let Some(at) = &description.at {
            at.read(|text, span| choices.read_point(text, span, algebra))?;
        }
        choices.reduction.keep = description.keep.unwrap_or_default();
        if choices.reduction.keep == Keep::Slow {
            if algebra.scope.sort.has_elements() {
                let message = "`keep` does not apply to a model on a grid".to_owned();
                return Err(Passage::new("keep", "slow").error(
                    "",
                    Cause::Setting,
                    message,
                    NEEDS_DOMAIN,
                ));
            }
            choices.record("keep", "slow".to_owned());
        }
        if let Some(domain) = &description.domain {
            domain.read(|text, span| choices.read_domain(text, span, algebra))?;
        }
        if let (Some(left), Some(right)) = (&description.left, &description.right) {
            let mut end = |key, passage: &Passage| {
                passage.read(|text, span| {
                    let equations = choices.equations(key, text, span, algebra)?;
                    conditions(&equations, span, algebra)
                })
            };
            let ends = Ends { left: end("left", left)?, right: end("right", right)? };
            choices.ends = Some(ends);
        }
        Ok(choices)
    }

    fn record(&mut self, key: &str, text: String) {
        self.texts.push((key.to_owned(), text));
    }

    /// Checks the names of some expressions, puts in the given values, and notes the constants.
    fn prepare(&mut self, equations: &mut [Equation], scope: &Scope) -> Result<(), Fault> {
        euler::read_exponentials(
            equations,
            &scope.variables,
            scope.symbols.iter().any(|own| own == euler::BASE),
        )?;
        check_names(equations, scope)?;
        put_in(equations, &scope.given)?;
        for part in equations.iter().flat_map(Equation::parts) {
            match &part.node {
                Node::Name(name) if is_noise(name) || name == TIME => {
                    let message = format!("a setting may not depend on `{name}`");
                    return Err(part
                        .span
                        .fault(Cause::Setting, message)
                        .help("write numbers and constants"));
                }
                Node::Name(name) if scope.variable(name).is_none() => {
                    self.constants.push(name.clone())
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Reads and records a list of equations.
    fn equations(
        &mut self,
        key: &str,
        text: &str,
        span: Span,
        algebra: &Algebra,
    ) -> Result<Vec<Equation>, Fault> {
        let (scope, example) = (&algebra.scope, &algebra.scope.variables[0]);
        if !text[span.range()].contains('=') {
            let help = match key {
                "at" => {
                    format!("give each unknown that is not zero its value, as in `{example}=1`")
                }
                _ => format!("write one for each field, such as `{example}=0` or `{example}_x=0`"),
            };
            return Err(span.fault(Cause::Setting, format!("`{key}` needs equations")).help(help));
        }
        let mut equations = parser::equations(text, span, &[])?;
        self.prepare(&mut equations, scope)?;
        let line = |own: &Equation| {
            format!("{}={}", write(&own.left, scope.sort), write(own.right.ungrouped(), scope.sort))
        };
        self.record(key, equations.iter().map(line).collect::<Vec<_>>().join(", "));
        Ok(equations)
    }

    fn read_point(&mut self, text: &str, span: Span, algebra: &mut Algebra) -> Result<(), Fault> {
        for Equation { left, right } in self.equations("at", text, span, algebra)? {
            let name = match &left.node {
                Node::Name(name) => name.clone(),
                _ => write(&left, algebra.scope.sort),
            };
            require_variable(&name, left.span, &algebra.scope)?;
            let refuse =
                |message: String, help| Err(left.span.fault(Cause::Setting, message).help(help));
            if self.reduction.at.iter().any(|(own, _)| *own == name) {
                return refuse(format!("`{name}` is given two values"), "keep one of them");
            }
            if self.reduction.slow.contains(&name) {
                let help = "give only the fast variables, as functions of the slow ones";
                return refuse(format!("`{name}` is slow, so it takes every value"), help);
            }
            right.parts().try_for_each(|part| self.check_value(part, &algebra.scope))?;
            let value = algebra.expand(&right)?;
            self.reduction.at.push((name, algebra.gather(&value, right.span)?));
        }
        Ok(())
    }

    /// Refuses what may be no part of a value in `at`.
    fn check_value(&self, part: &Expr, scope: &Scope) -> Result<(), Fault> {
        let (message, help) = match &part.node {
            Node::Slope(..) | Node::Rate(..) | Node::Site(..) => (
                "an equilibrium holds no derivative and no site".to_owned(),
                "write numbers and constants".to_owned(),
            ),
            Node::Name(name)
                if scope.variable(name).is_some() && !self.reduction.slow.contains(name) =>
            {
                (
                    format!("a value depends on `{name}`, which is not a slow variable"),
                    format!(
                        "write its value there, or name it under `slow`, as in `--slow {name}`"
                    ),
                )
            }
            _ => return Ok(()),
        };
        Err(part.span.fault(Cause::Setting, message).help(help))
    }

    fn read_domain(&mut self, text: &str, span: Span, algebra: &mut Algebra) -> Result<(), Fault> {
        let refuse = |message: &str| {
            span.fault(Cause::Setting, message).help("write it like `0..pi`, `-1..1` or `0..L`")
        };
        let own = &text[span.range()];
        let dots = own.find("..").filter(|_| !own.contains("..."));
        let dots = span.start + dots.ok_or_else(|| refuse("cannot read this domain"))?;
        let left = parser::expression(text, Span::new(span.start, dots))?;
        let mut ends =
            [Equation { left, right: parser::expression(text, Span::new(dots + 2, span.end))? }];
        self.prepare(&mut ends, &algebra.scope)?;
        let [Equation { left, right }] = ends;
        let values = algebra.constant(&left)?.zip(algebra.constant(&right)?);
        let (from, to) = values.ok_or_else(|| refuse("the ends of a domain must be constants"))?;
        if (&to - &from).sign().is_some_and(|sign| sign.is_le()) {
            return Err(refuse("the domain's right end must lie beyond its left"));
        }
        self.record(
            "domain",
            format!("{}..{}", write(&left, Sort::Interval), write(&right, Sort::Interval)),
        );
        self.domain = Some((from, to));
        Ok(())
    }
}

/// Refuses a boundary condition that holds a small parameter.
pub(crate) fn check_ends(description: &Description, order: &Order) -> Result<(), SyntaxError> {
    for passage in description.left.iter().chain(&description.right) {
        let equations = passage.read(|text, span| parser::equations(text, span, &[]))?;
        let holds = |name: &&String| {
            equations.iter().any(|own| own.left.holds(name) || own.right.holds(name))
        };
        if let Some(name) = order.names().iter().find(holds) {
            let message = format!("a boundary condition holds the small parameter `{name}`");
            return Err(passage.error(
                name,
                Cause::Unsupported,
                message,
                "write a constant of its own there",
            ));
        }
    }
    Ok(())
}

const NEEDS_DOMAIN: &str = "leave it out, or give a `domain` to model the PDE on one interval";

/// Refuses a setting that this sort of system has no use for.
fn refuse_misplaced(description: &Description, sort: Sort) -> Result<(), SyntaxError> {
    let Description { at, slow, domain, left, right, .. } = description;
    let refuse = |passage: &Passage, cause, message: &str, help| {
        Err(passage.error("", cause, message.to_owned(), help))
    };
    for (key, passage) in [("at", at), ("slow", slow)] {
        if let Some(passage) = passage.as_ref().filter(|_| sort.has_elements()) {
            let message = format!("`{key}` does not apply to a model on a grid");
            return refuse(passage, Cause::Setting, &message, NEEDS_DOMAIN);
        }
    }
    let spatial = domain.as_ref().or(left.as_ref()).or(right.as_ref());
    match (spatial, sort, left, right) {
        (Some(passage), Sort::Finite, ..) => {
            let help = "leave it out, or write the equations in `u_t` and `u_xx`";
            refuse(
                passage,
                Cause::Setting,
                "these equations have no `x`, so they have no domain and no ends",
                help,
            )
        }
        (Some(passage), Sort::Lattice, ..) => {
            let message =
                "a lattice is periodic: a domain and boundaries are handled only for PDEs";
            refuse(
                passage,
                Cause::Unsupported,
                message,
                "leave it out, or write the differences as derivatives",
            )
        }
        (_, _, Some(passage), None) | (_, _, None, Some(passage)) => {
            let help = "give both `left` and `right`, or neither for a periodic domain";
            refuse(passage, Cause::Setting, "only one end has a condition", help)
        }
        _ => Ok(()),
    }
}

fn require_variable(name: &str, span: Span, scope: &Scope) -> Result<(), Fault> {
    if scope.variable(name).is_some() {
        return Ok(());
    }
    let unknowns: Vec<&str> = scope.variables.iter().map(String::as_str).collect();
    let help = match scope.symbols.iter().any(|own| own == name) {
        true => "it is a constant: give it a value with `--set`".to_owned(),
        false => suggest(name, "unknowns", &unknowns),
    };
    Err(span.fault(Cause::Name, format!("`{name}` is no unknown")).help(help))
}

fn slow_variables(text: &str, span: Span, scope: &Scope) -> Result<Vec<String>, Fault> {
    let mut slow = Vec::new();
    for (name, span) in names(text, span)? {
        require_variable(&name, span, scope)?;
        if slow.contains(&name) {
            let fault = span.fault(Cause::Setting, format!("`{name}` is named twice"));
            return Err(fault.help("keep one of them"));
        }
        slow.push(name);
    }
    if slow.is_empty() {
        let help = format!("list them, as in `{}`", scope.variables[0]);
        return Err(span.fault(Cause::Setting, "no slow variable is named").help(help));
    }
    Ok(slow)
}
