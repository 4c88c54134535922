//! The change of time, and of small parameters, after which none divides or stands under a root.

use std::collections::BTreeMap;

use slowfold_series::{AMPLITUDE, Budget, Exact, Generator, Monomial, Order, Taylor, TaylorError};

use crate::core::FastTime;
use crate::error::{ProblemError, ScalingError};
use crate::kind::Kind;
use crate::names::function_text;
use crate::orders::for_fast_time;
use crate::problem::{Problem, Summand};
use crate::values::all_generators;

fn summands(problem: &Problem) -> impl Iterator<Item = &Summand> {
    problem.terms.iter().flatten()
}

/// The coefficients, and the values of `--at`.
fn functions(problem: &Problem) -> impl Iterator<Item = &Exact> {
    let at = problem.kind.reduction().into_iter().flat_map(|reduction| &reduction.at);
    summands(problem).map(|summand| &summand.coefficient).chain(at.map(|given| &given.1))
}

fn is_in_function(problem: &Problem, name: &str) -> bool {
    functions(problem).any(|function| function.names().contains(name))
}

fn divides(problem: &Problem, name: &str) -> bool {
    summands(problem).any(|summand| summand.symbols.exponent(name) < 0)
}

/// A value in which each root of a product with this name has become a product of roots.
fn with_positive(value: &Exact, name: &str) -> Exact {
    value.replace(&|_| None, &|own| own == name)
}

fn root_of(name: &str) -> Generator {
    Generator::Root(Exact::name(name).into(), 2)
}

fn is_under_root(problem: &Problem, name: &str) -> bool {
    let mut holding = functions(problem).filter(|function| function.names().contains(name));
    holding.any(|own| all_generators(&with_positive(own, name)).contains(&&root_of(name)))
}

fn raise(summand: &mut Summand, name: &str, power: i32) {
    summand.symbols = summand.symbols.times(&Monomial::new([(name, power)]));
}

/// Moves each small parameter that is a factor of a coefficient among the symbols.
fn lift_factors(problem: &mut Problem) {
    for summand in problem.terms.iter_mut().flatten() {
        let (small, rest) = summand.coefficient.split_monomial(|name| problem.order.is_small(name));
        (summand.symbols, summand.coefficient) = (summand.symbols.times(&small), rest);
    }
}

/// Lets a name stand for its own square root.
fn halve(problem: &mut Problem, name: &str) {
    let in_root = |generator: &Generator| match generator {
        Generator::Name(own) if &**own == name => Some(Exact::name(name).pow(2)),
        _ => (*generator == root_of(name)).then(|| Exact::name(name)),
    };
    let halved = |value: &Exact| with_positive(value, name).replace(&in_root, &|_| false);
    for summand in problem.terms.iter_mut().flatten() {
        summand.coefficient = halved(&summand.coefficient);
        raise(summand, name, summand.symbols.exponent(name));
    }
    for (_, value) in problem.kind.reduction_mut().into_iter().flat_map(|own| &mut own.at) {
        *value = halved(value);
    }
    lift_factors(problem);
}

/// The problem with each function that `name` divides expanded in it, as far as the power `last`.
/// That shows how singular a term really is: `sin(e*x)/e` is not at all.
fn with_poles_shown(
    problem: &Problem,
    name: &str,
    last: u32,
    budget: &Budget,
) -> Result<Problem, ProblemError> {
    let mut shown = problem.clone();
    for (variable, sum) in problem.variables.iter().zip(&mut shown.terms) {
        let is_divided = |summand: &Summand| summand.symbols.exponent(name) < 0;
        if !sum.iter().any(|own| is_divided(own) && own.coefficient.names().contains(name)) {
            continue;
        }
        let depth = -sum.iter().map(|own| own.symbols.exponent(name)).min().unwrap_or(0);
        let mut divided: BTreeMap<Option<usize>, Exact> = BTreeMap::new();
        for summand in sum.extract_if(.., |summand| is_divided(summand)) {
            let cleared = problem.function(&summand) * Exact::name(name).pow(depth);
            *divided.entry(summand.noise).or_default() += &cleared;
        }
        let order: Order = format!("{name}^{}", depth.unsigned_abs() + last + 1).parse()?;
        for (noise, function) in divided {
            let series =
                Taylor::new(&order, budget).expand(&function).map_err(|own| match own {
                    TaylorError::Stopped(limit) => limit.into(),
                    TaylorError::NotSmooth(part) => ProblemError::NotSmooth {
                        part: function_text(&part),
                        variable: variable.clone(),
                        point: format!("`{name}=0`"),
                    },
                })?;
            for (degree, part) in series {
                let power = order.monomial(&degree).times(&Monomial::new([(name, -depth)]));
                let by_small = part.coefficients(|own| problem.order.is_small(own));
                sum.extend(by_small.into_iter().map(|(small, coefficient)| Summand {
                    coefficient,
                    symbols: small.times(&power),
                    probes: Vec::new(),
                    noise,
                }));
            }
        }
    }
    Ok(shown)
}

/// The half powers of the parameter that a term gains in the fast time, beyond those absorbed.
fn gain(fast: &FastTime, summand: &Summand) -> i32 {
    let absorbed = fast.absorbed.iter().map(|(name, own)| summand.symbols.exponent(name) * own);
    fast.power * if summand.noise.is_some() { 1 } else { 2 } - absorbed.sum::<i32>()
}

/// The fast time of a halved problem whose poles are shown.
fn time_scale(shown: &Problem, name: &str) -> Result<FastTime, ScalingError> {
    let mut fast =
        FastTime { parameter: name.to_owned(), power: 0, is_halved: true, absorbed: Vec::new() };
    if !divides(shown, name) {
        return Ok(fast);
    }
    if !matches!(shown.kind, Kind::Finite(_)) {
        return Err(ScalingError::InSpace(fast.parameter));
    }
    let mut others = Vec::from_iter(shown.order.names().iter().filter(|own| *own != name));
    let holds_any = |summand: &Summand, names: &[&String]| {
        names.iter().any(|name| summand.symbols.exponent(name) != 0)
    };
    let rates = summands(shown).filter(|own| own.noise.is_none() && !holds_any(own, &others));
    let depth = rates.map(|own| -own.symbols.exponent(name)).fold(0, i32::max);
    if depth % 2 != 0 {
        return Err(ScalingError::HalfRate(fast.parameter));
    }
    fast.power = depth / 2;
    // Each parameter takes all that it can from the terms that hold no later one. Those of the
    // noise come last, so that what is left on a noise falls to them.
    others.retain(|other| !is_in_function(shown, other));
    others.sort_by_key(|other| {
        summands(shown).all(|own| own.noise.is_some() || !holds_any(own, &[other]))
    });
    for (index, &other) in others.iter().enumerate() {
        let is_own =
            |own: &&Summand| holds_any(own, &[other]) && !holds_any(own, &others[index + 1..]);
        let share = |own: &Summand| {
            (own.symbols.exponent(name) + gain(&fast, own)).div_euclid(own.symbols.exponent(other))
        };
        let least = summands(shown).filter(is_own).map(share).min();
        fast.absorbed.extend(least.filter(|&own| own != 0).map(|own| (other.clone(), own)));
    }
    Ok(fast)
}

fn rescaled(
    mut problem: Problem,
    name: &str,
    budget: &Budget,
) -> Result<(Problem, FastTime), ProblemError> {
    halve(&mut problem, name);
    let last = 2 * problem.order.highest(name) + 1;
    let mut fast = time_scale(&with_poles_shown(&problem, name, last, budget)?, name)?;
    for summand in problem.terms.iter_mut().flatten() {
        raise(summand, name, gain(&fast, summand));
    }
    let last = for_fast_time(&problem.order, &fast)?.highest(name);
    problem = with_poles_shown(&problem, name, last, budget)?;
    let is_divided = |sum: &Vec<Summand>| sum.iter().any(|own| own.symbols.exponent(name) < 0);
    if let Some(index) = problem.terms.iter().position(is_divided) {
        let variable = problem.variables[index].clone();
        return Err(ScalingError::TooLarge { parameter: fast.parameter, variable }.into());
    }
    fast.is_halved = is_in_function(&problem, name)
        || summands(&problem).any(|summand| summand.symbols.exponent(name) % 2 != 0);
    for summand in problem.terms.iter_mut().flatten().filter(|_| !fast.is_halved) {
        raise(summand, name, -summand.symbols.exponent(name) / 2);
    }
    problem.order = for_fast_time(&problem.order, &fast)?;
    Ok((problem, fast))
}

/// The same problem with no small parameter that divides or stands under a root, and the time that
/// it is then in.
pub(crate) fn regular(
    problem: &Problem,
    budget: &Budget,
) -> Result<(Problem, Option<FastTime>), ProblemError> {
    let mut regular = problem.clone();
    lift_factors(&mut regular);
    let mut singular = Vec::new();
    for name in problem.order.names().iter().filter(|name| *name != AMPLITUDE) {
        if is_under_root(&regular, name) {
            singular.push(name);
        } else if divides(&regular, name) {
            let shown = with_poles_shown(&regular, name, problem.order.highest(name), budget)?;
            if divides(&shown, name) { singular.push(name) } else { regular = shown }
        }
    }
    match singular[..] {
        [] => Ok((regular, None)),
        [name] => rescaled(regular, name, budget).map(|(problem, fast)| (problem, Some(fast))),
        [first, second, ..] => Err(ScalingError::Two(first.clone(), second.clone()).into()),
    }
}
