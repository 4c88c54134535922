//! Names that would be misread, by us or by a reader of the model.

use std::collections::BTreeMap;

use slowfold_problem::{COUPLING, SPACING, TIME};

use crate::error::{Cause, Fault, Span};
use crate::names::{NOISE, PI, fused_calls, greek_names, is_greek, is_noise, look_alike, stem};
use crate::parser::expression;

use crate::scope::{Scope, Sort};
use crate::tree::{Equation, Expr, Node};

/// What the model of a PDE or a lattice uses a name for.
const TAKEN_BY_ELEMENTS: [(&str, &str); 3] = [
    (COUPLING, "the coupling between elements"),
    ("j", "the number of an element"),
    ("xi", "the position inside an element"),
];

/// What programs call their random numbers.
const RANDOM_NUMBERS: [&str; 5] = ["randn", "rand", "random", "normrnd", "rnorm"];

/// Refuses the first name that cannot mean what the user took it to mean.
pub(crate) fn check_names(equations: &[Equation], scope: &Scope) -> Result<(), Fault> {
    let index = equations.iter().flat_map(Equation::parts).find_map(|part| match part.node {
        Node::Site(_, letter, _) => Some(letter.to_string()),
        _ => None,
    });
    equations
        .iter()
        .flat_map(|own| [&own.left, &own.right])
        .try_for_each(|side| check_time(side, false, scope))?;
    let mut spellings: BTreeMap<String, &str> = BTreeMap::new();
    for part in equations.iter().flat_map(Equation::parts) {
        let Node::Name(name) = &part.node else { continue };
        match spellings.insert(name.replace('_', ""), name) {
            Some(other) if other == name => continue,
            Some(other) => {
                let message = format!("`{name}` and `{other}` look like one name, but are two");
                return Err(part.span.fault(Cause::Name, message).help("spell it one way"));
            }
            None => {}
        }
        let is_index = scope.sort == Sort::Lattice && (name == "i" || index.as_ref() == Some(name));
        let refusal = taken(name, is_index, scope).or_else(|| match scope.variable(name) {
            Some(_) => unfit_variable(name, scope),
            None if is_noise(name) || name == PI || name == TIME => None,
            None => unfit_constant(name, scope),
        });
        if let Some((message, help)) = refusal {
            return Err(part.span.fault(Cause::Name, message).help(help));
        }
    }
    Ok(())
}

/// Refuses `t` anywhere but in the phase of a forcing, and a name there that hides it.
fn check_time(expr: &Expr, is_phase: bool, scope: &Scope) -> Result<(), Fault> {
    let refuse = |message: &str, help: &str| Err(expr.span.fault(Cause::Name, message).help(help));
    match &expr.node {
        Node::Name(name) if name == TIME && scope.sort.has_elements() => refuse(
            "on a grid the equations may not depend on `t` explicitly",
            "give a `domain` to model a forced PDE on one interval; if this is a constant, rename it",
        ),
        Node::Name(name) if name == TIME && !is_phase => refuse(
            "the equations may depend on `t` explicitly only in a forcing such as `e*cos(w*t)`",
            "if this is a constant or an unknown, give it another name",
        ),
        Node::Name(name) if is_phase && scope.variable(name).is_none() => {
            match name
                .strip_suffix(TIME)
                .filter(|head| stem(head).len() == 1 && !head.ends_with('_') || is_greek(head))
            {
                Some(head) => refuse(
                    &format!("`{name}` looks like a product"),
                    &format!("write `{head}*t`, or if it is a constant, rename it"),
                ),
                None => Ok(()),
            }
        }
        node => {
            let is_phase =
                is_phase || matches!(node, Node::Call(name, _) if name == "sin" || name == "cos");
            expr.children().into_iter().try_for_each(|child| check_time(child, is_phase, scope))
        }
    }
}

/// Whether a name from the order could be written into the equations as a constant.
pub(crate) fn fit_for_a_constant(name: &str, scope: &Scope) -> bool {
    let is_one_name =
        expression(name, Span::of(name)).is_ok_and(|expr| expr.node == Node::Name(name.to_owned()));
    let mut others = scope.variables.iter().chain(&scope.symbols).filter(|other| *other != name);
    is_one_name
        && name != PI
        && name != TIME
        && taken(name, scope.sort == Sort::Lattice && name == "i", scope).is_none()
        && unfit_constant(name, scope).is_none()
        && !others.any(|other| look_alike(other, name))
}

/// A message and its help.
type Refusal = Option<(String, String)>;

/// Refuses a name that can be neither an unknown nor a constant.
fn taken(name: &str, is_index: bool, scope: &Scope) -> Refusal {
    let elements = scope.sort.has_elements();
    if (scope.sort.has_space() && name == "x") || is_index {
        let message = format!("the equations may not depend on `{name}` explicitly");
        let help = "coefficients are the same at all places; if this is a constant or an unknown, \
                    give it another name";
        return Some((message, help.to_owned()));
    }
    let role = TAKEN_BY_ELEMENTS.iter().find(|(own, _)| *own == name).map(|own| own.1);
    let role = role
        .or(is_amplitude(name, scope).then_some("the amplitude of an element"))
        .filter(|_| elements)?;
    let other = match name {
        "xi" => format!("write `{NOISE}` or `xi(x,t)` if it is a noise, and otherwise rename it"),
        "U" if scope.variables == ["U"] => "call the unknown `u`".to_owned(),
        _ => format!("rename yours, say to `{name}0`"),
    };
    Some((format!("`{name}` is taken: in the model it is {role}"), other))
}

/// Whether a grid model calls an amplitude so: `U` for one field, and capitals for several.
fn is_amplitude(name: &str, scope: &Scope) -> bool {
    let is_capital_of =
        |field: &String| *field != name && field[..1].to_uppercase() + &field[1..] == name;
    if scope.variables.len() == 1 { name == "U" } else { scope.variables.iter().any(is_capital_of) }
}

fn unfit_variable(name: &str, scope: &Scope) -> Refusal {
    let role = match name {
        _ if is_noise(name) => "a noise",
        PI => "the number π",
        SPACING if scope.sort.has_elements() => "the grid spacing",
        _ => return None,
    };
    Some((format!("`{name}` is {role}, so it cannot be an unknown"), "call it `u`, say".to_owned()))
}

fn unfit_constant(name: &str, scope: &Scope) -> Refusal {
    let refuse = |what: &str, help: String| Some((format!("`{name}` looks like {what}"), help));
    let slope = scope.variables.iter().find_map(|unknown| {
        let letters = name.strip_prefix(unknown.as_str())?;
        (!letters.is_empty() && letters.chars().all(|c| c == 'x'))
            .then(|| format!("{unknown}_{letters}"))
    });
    let (head, subscript) = name.rsplit_once('_').unwrap_or_default();
    if matches!(stem(name), "dW" | "dB") || name == "dt" {
        refuse("a differential", "write `dx = a dt + b dW`, or `x' = a + b*dW/dt`".to_owned())
    } else if RANDOM_NUMBERS.contains(&name) {
        refuse("a random number", format!("write `{NOISE}` for a white noise, with no `sqrt(dt)`"))
    } else if name == "dx" {
        let help = "write a derivative as `du/dx`, and a lattice's spacing as `(h/2)`";
        refuse("a differential", help.to_owned())
    } else if let Some(slope) = slope.filter(|_| scope.sort.has_space()) {
        refuse("a derivative", format!("write `{slope}`"))
    } else if let Some((function, _)) =
        fused_calls(name).find(|own| scope.variable(own.1).is_some())
    {
        refuse("a function", format!("write `{function}(…)`, or if it is a constant, rename it"))
    } else if is_noise(head) {
        refuse("a noise", format!("the noises are `{NOISE}`, `{NOISE}1`, `{NOISE}2`, …"))
    } else if scope.variable(head).is_some() && subscript.ends_with(['x', 'y', 'z', 'k', 'n']) {
        let help = format!(
            "there is one dimension of space, as in `{head}_xx` or `{head}[i]`; if this is a \
             constant, give it another name"
        );
        refuse("a derivative or a site", help)
    } else {
        let product = run_together(name, scope)?.join("*");
        refuse("a product", format!("write `{product}`, or if it is a constant, rename it"))
    }
}

/// The factors of a name such as `xy`, `ru` or `sigmaphi`: unknowns and Greek names after at
/// most one other letter, with an unknown or a noise among them.
fn run_together<'a>(name: &'a str, scope: &Scope) -> Option<Vec<&'a str>> {
    if is_greek(name) {
        return None;
    }
    let varies = |piece: &str| scope.variable(piece).is_some() || is_noise(piece);
    let pieces = scope.variables.iter().map(String::as_str).chain(greek_names());
    let pieces: Vec<&str> = pieces.filter(|piece| name.contains(piece)).collect();
    let letter = name.len() - name[1..].trim_start_matches(|c: char| c.is_ascii_digit()).len();
    // For each length of prefix, one way to split it.
    let mut splits = BTreeMap::from([(0, vec![]), (letter, vec![&name[..letter]])]);
    for start in 0..name.len() {
        let Some(before) = splits.get(&start).cloned() else { continue };
        let rest = &name[start..];
        let lengths = pieces.iter().filter(|piece| rest.starts_with(**piece)).map(|own| own.len());
        for length in lengths.chain(is_noise(rest).then_some(rest.len())) {
            let split = [&before[..], &[&rest[..length]]].concat();
            splits.entry(start + length).or_insert(split);
        }
    }
    splits.remove(&name.len()).filter(|split| split.iter().any(|piece| varies(piece)))
}
