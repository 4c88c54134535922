//! Brings equations to the standard form: first order in time, with no differentials, and with
//! every noise called `phi`, `phi1`, …

mod differentials;
pub(crate) mod euler;
mod noises;
mod velocities;

use std::collections::BTreeSet;

use crate::description::Description;
use crate::error::{Cause, Fault, Span};
use crate::parser;
use crate::tree::{Equation, Expr, Node, Notation};

pub(crate) struct Standard {
    pub equations: Vec<Equation>,
    /// The noises that are meant in Itô's sense.
    pub ito: BTreeSet<String>,
    /// Each noise that was not typed as `phi`, as it was typed and as it is now called.
    pub renamed: Vec<(String, String)>,
    pub notes: Vec<String>,
}

impl Standard {
    pub fn read(description: &Description) -> Result<Self, Fault> {
        let text = &description.equations;
        refuse_fence(text)?;
        let mut equations = parser::equations(text, Span::of(text), &description.noises)?;
        if equations.is_empty() {
            let fault = Span::default().fault(Cause::Grammar, "there is no equation");
            return Err(fault.help("write one such as `u_t = u_xx - alpha*u*u_x + sigma*phi`"));
        }
        equations.iter_mut().try_for_each(differentials::divide_by_dt)?;
        let noises::Renaming { ito, renamed } =
            noises::rename(&mut equations, &description.noises, description.calculus)?;
        equations.iter().try_for_each(refuse_two_notations)?;
        let notes = velocities::introduce(&mut equations)?.into_iter().collect();
        let rates = equations.iter().flat_map(Equation::parts).filter_map(Expr::as_rate);
        let unknowns: Vec<String> = rates.map(|(name, _)| name.to_owned()).collect();
        euler::read_exponentials(&mut equations, &unknowns, false)?;
        Ok(Self { equations, ito, renamed, notes })
    }
}

/// Refuses `u_t = u''`, where the primes are more likely derivatives in `x`.
fn refuse_two_notations(equation: &Equation) -> Result<(), Fault> {
    let rates = |wanted| {
        let is_so = move |part: &&Expr| matches!(part.node, Node::Rate(_, own) if own == wanted);
        equation.parts().filter(is_so).filter_map(|part| Some((part.as_rate()?.0, part.span)))
    };
    let partial: BTreeSet<&str> = rates(Notation::Partial).map(|own| own.0).collect();
    let Some((name, span)) = rates(Notation::Ordinary).find(|own| partial.contains(own.0)) else {
        return Ok(());
    };
    let message = format!("this equation differentiates `{name}` in time in two notations");
    let help =
        format!("a prime is a derivative in `t`; write one in `x` as `{name}_x` or `{name}_xx`");
    Err(span.fault(Cause::Grammar, message).help(help))
}

/// Names the cause when a saved model, or anything else, comes in a Markdown fence.
pub(crate) fn refuse_fence(text: &str) -> Result<(), Fault> {
    let Some(start) = text
        .find("```")
        .filter(|&at| !text[..at].rsplit('\n').take(1).any(|line| line.contains('#')))
    else {
        return Ok(());
    };
    let (fence, inside) = text[start..].split_once('\n').unwrap_or((&text[start..], ""));
    let is_json =
        inside.trim_start().strip_prefix('{').is_some_and(|own| own.trim_start().starts_with('"'));
    let what = if is_json { "JSON" } else { "text" };
    let span = Span::new(start, start + fence.len());
    Err((span.fault(Cause::Setting, format!("this is {what} inside a Markdown fence")))
        .help("delete the lines of backticks, and all that stands outside them"))
}
