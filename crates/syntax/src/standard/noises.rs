//! The many ways to write a white noise.

use std::collections::{BTreeMap, BTreeSet};

use crate::description::InputCalculus;
use crate::error::{Cause, Fault, Span};
use crate::names::{NOISE, is_noise, look_alike, stem, wiener_process};
use crate::tree::{Equation, Expr, Node, Notation, Operator};

/// The names that are noises when they depend on time, as in `xi(t)`.
const NOISE_LETTERS: [&str; 2] = ["xi", "eta"];

pub(super) struct Renaming {
    pub ito: BTreeSet<String>,
    pub renamed: Vec<(String, String)>,
}

/// Calls every noise `phi` or `phi` and a number, and finds the sense in which each is meant.
pub(super) fn rename(
    equations: &mut [Equation],
    declared: &[String],
    calculus: Option<InputCalculus>,
) -> Result<Renaming, Fault> {
    let spellings = Spellings::of(equations, declared)?;
    let mut uses = Vec::new();
    for equation in equations.iter() {
        for side in [&equation.left, &equation.right] {
            spellings.gather(side, false, &mut uses)?;
        }
    }
    spellings.check(equations, declared, &uses)?;
    let names = new_names(&uses);
    let mut senses: BTreeMap<&str, InputCalculus> = BTreeMap::new();
    for own in &uses {
        let sense = match calculus {
            _ if own.is_circled => InputCalculus::Stratonovich,
            Some(calculus) => calculus,
            None if own.is_differential => InputCalculus::Ito,
            None => InputCalculus::Stratonovich,
        };
        if *senses.entry(&names[&own.noise]).or_insert(sense) != sense {
            let message = "one noise is meant in Itô's sense and in Stratonovich's";
            let help = "write `∘` before it everywhere or nowhere";
            return Err(own.span.fault(Cause::Unsupported, message).help(help));
        }
    }
    for side in equations.iter_mut().flat_map(Equation::sides_mut) {
        side.replace(&mut |part| Some(Node::Name(names[&spellings.noise(part)?].clone())));
    }
    let mut seen = BTreeSet::new();
    let renamed = uses.iter().filter(|own| !is_noise(&own.noise) && seen.insert(&own.noise));
    let renamed = renamed.map(|own| (own.typed.clone(), names[&own.noise].clone())).collect();
    let ito = senses.iter().filter(|(_, sense)| **sense == InputCalculus::Ito);
    Ok(Renaming { ito: ito.map(|(name, _)| (*name).to_owned()).collect(), renamed })
}

/// One place where a noise stands.
struct Use {
    /// Its name, with no `d` and no `_`.
    noise: String,
    typed: String,
    span: Span,
    is_differential: bool,
    is_circled: bool,
}

/// What tells a noise from any other name, in one system.
struct Spellings {
    /// The names that are noises as they stand.
    names: BTreeSet<String>,
    /// The Wiener processes whose time derivatives are written.
    processes: BTreeSet<String>,
    unknowns: BTreeSet<String>,
}

impl Spellings {
    fn of(equations: &[Equation], declared: &[String]) -> Result<Self, Fault> {
        let parts = || equations.iter().flat_map(Equation::parts);
        let (mut unknowns, mut processes) = (BTreeSet::new(), BTreeSet::new());
        for equation in equations {
            let rates = || equation.parts().filter(|part| matches!(part.node, Node::Rate(..)));
            let names = || rates().filter_map(|part| Some((part.as_rate()?.0, &part.node)));
            let own = names().find(|(name, _)| wiener_process(name).is_none()).or(names().next());
            unknowns.extend(own.map(|(name, _)| name.to_owned()));
            // Outside a PDE, `W_t` is more likely the process than its derivative.
            let is_pde = equation.parts().any(|part| matches!(part.node, Node::Slope(..)));
            let others = names().filter(|(name, node)| {
                wiener_process(name).is_some()
                    && (is_pde || matches!(node, Node::Rate(_, Notation::Ordinary)))
            });
            processes.extend(others.map(|(name, _)| name.to_owned()));
        }
        let varying = parts().filter_map(|part| match &part.node {
            Node::Applied(inner, arguments) if arguments.iter().any(|own| own == "t") => {
                inner.as_name().filter(|name| NOISE_LETTERS.contains(&stem(name)))
            }
            _ => None,
        });
        let mut names: BTreeSet<String> = varying.map(str::to_owned).collect();
        names.retain(|name| !unknowns.contains(name));
        processes.retain(|name| !unknowns.contains(name));
        for part in parts() {
            if let Node::Name(name) = &part.node
                && declared.contains(name)
                && unknowns.contains(name)
            {
                let message = format!("`{name}` is listed as a noise, but has an equation");
                return Err(part.span.fault(Cause::Name, message).help("leave it off the list"));
            }
        }
        names.extend(declared.iter().cloned());
        Ok(Self { names, processes, unknowns })
    }

    /// The noise that `expr` is, if it is one.
    fn noise(&self, expr: &Expr) -> Option<String> {
        let name = match &expr.node {
            Node::Name(name) if is_noise(name) && !self.unknowns.contains(name) => name,
            Node::Name(name) if self.names.contains(name) => name,
            Node::Increment(name) => name,
            Node::Rate(inner, _) => inner.as_name().filter(|own| self.processes.contains(*own))?,
            _ => return None,
        };
        Some(name.replace('_', ""))
    }

    fn gather(&self, expr: &Expr, is_circled: bool, uses: &mut Vec<Use>) -> Result<(), Fault> {
        if let Some(noise) = self.noise(expr) {
            let typed = match &expr.node {
                Node::Increment(name) => format!("d{name}"),
                Node::Name(name) => name.clone(),
                _ => format!("d{noise}/dt"),
            };
            let is_differential = matches!(expr.node, Node::Increment(_));
            uses.push(Use { noise, typed, span: expr.span, is_differential, is_circled });
            return Ok(());
        }
        let has_circle = matches!(&expr.node, Node::Product(factors) if factors.iter().any(|(own, _)| *own == Operator::Circle));
        if let Node::Product(factors) = &expr.node
            && let Some(pair) = factors.windows(2).find(|pair| {
                pair[0].1.as_name() == Some("o")
                    && pair[1].0 == Operator::Beside
                    && self.noise(&pair[1].1).is_some()
            })
        {
            let fault = pair[0]
                .1
                .span
                .fault(Cause::Grammar, "it is unclear whether this `o` is Stratonovich's `∘`");
            return Err(fault.help("write `∘` or `\\circ` if it is, and `o*` if it is a constant"));
        }
        let before = uses.len();
        for child in expr.children() {
            self.gather(child, is_circled || has_circle, uses)?;
        }
        if has_circle && uses.len() == before {
            let fault = expr.span.fault(Cause::Grammar, "this `∘` has no noise to multiply");
            return Err(fault.help("`b ∘ dW` is Stratonovich's product; write `*` for any other"));
        }
        Ok(())
    }

    /// Refuses a Wiener process that stands as itself too, and a listed noise that is not there.
    fn check(
        &self,
        equations: &[Equation],
        declared: &[String],
        uses: &[Use],
    ) -> Result<(), Fault> {
        let mut pending: Vec<&Expr> =
            equations.iter().flat_map(|own| [&own.left, &own.right]).collect();
        while let Some(part) = pending.pop() {
            if self.noise(part).is_some() {
                continue;
            }
            if let Node::Name(name) = &part.node
                && let Some(own) =
                    uses.iter().find(|own| !is_noise(name) && look_alike(&own.noise, name))
            {
                let message = format!("`{}` is a noise, but `{name}` stands here too", own.typed);
                let help = "give one of them another name; if it is the Wiener process that is \
                            meant, give that an equation, such as `dz = dW`";
                return Err(part.span.fault(Cause::Name, message).help(help));
            }
            pending.extend(part.children());
        }
        let is_used =
            |name: &str| uses.iter().any(|own| look_alike(&own.noise, name) || own.typed == name);
        match declared.iter().find(|name| !is_used(name)) {
            Some(name) => {
                let message =
                    format!("`{name}` is listed as a noise, but the equations do not hold it");
                Err(equations[0].span().fault(Cause::Name, message).help("leave it off the list"))
            }
            None => Ok(()),
        }
    }
}

/// A name for each noise. One that ends in a number keeps it if it can.
fn new_names(uses: &[Use]) -> BTreeMap<String, String> {
    let mut names: BTreeMap<String, String> = BTreeMap::new();
    let is_alone = uses.iter().all(|own| own.noise == uses[0].noise);
    let number = |noise: &str| noise[stem(noise).len()..].to_owned();
    let mut waiting: Vec<&str> = uses.iter().map(|own| own.noise.as_str()).collect();
    waiting.sort_by_key(|noise| (!is_noise(noise), number(noise).is_empty()));
    for noise in waiting {
        if names.contains_key(noise) {
            continue;
        }
        let own = Some(number(noise)).filter(|own| is_noise(noise) || is_alone || !own.is_empty());
        let numbers = own.into_iter().chain((1..).map(|number: usize| number.to_string()));
        let mut candidates = numbers.map(|number| format!("{NOISE}{number}"));
        let name = candidates.find(|name| !names.values().any(|taken| taken == name));
        names.insert(noise.to_owned(), name.expect("the numbers are endless"));
    }
    names
}
