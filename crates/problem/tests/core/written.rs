//! Problems from short text, and cores as functions again.

use slowfold_problem::{Core, Kind, Problem, Reduction, Resolution, Summand};
use slowfold_series::{Budget, Exact, Monomial};

pub fn exact(text: &str) -> Exact {
    text.parse().unwrap_or_else(|_| panic!("`{text}` is no expression"))
}

/// `at` reads as `x=1, y=2`, and `slow` as `x,y`.
pub fn about(at: &str, slow: &str) -> Reduction {
    let given = at.split(", ").filter_map(|given| given.split_once('='));
    Reduction {
        at: given.map(|(name, value)| (name.into(), exact(value))).collect(),
        slow: slow.split_terminator(',').map(Into::into).collect(),
        ..Reduction::default()
    }
}

/// Equations such as `x: -x*y; y: -y + sigma*phi`, whose noises begin with `phi`.
pub fn problem(equations: &str, order: &str, kind: Kind) -> Problem {
    let sides = equations.split("; ").map(|own| own.split_once(": ").unwrap());
    let (variables, sums): (Vec<String>, Vec<Exact>) =
        sides.map(|(name, sum)| (name.to_owned(), exact(sum))).unzip();
    let noises = sums.iter().flat_map(Exact::names).filter(|name| name.starts_with("phi"));
    let noises = std::collections::BTreeSet::from_iter(noises.map(str::to_owned));
    let mut problem = Problem {
        title: None,
        equations: equations.into(),
        choices: Vec::new(),
        kind,
        variables,
        noises: noises.into_iter().collect(),
        terms: Vec::new(),
        order: order.parse().unwrap(),
        inserted: Vec::new(),
        values: Vec::new(),
        notes: Vec::new(),
    };
    let summand = |(powers, coefficient): (Monomial, Exact)| {
        let probe = |name: &str| problem.probe_named(name);
        let above = powers.iter().filter(|power| power.1 > 0);
        let probes =
            above.flat_map(|(name, power)| probe(name).into_iter().cycle().take(power as usize));
        let mut probes = Vec::from_iter(probes);
        probes.sort();
        let below = powers.filter(|name| probe(name).is_some() && powers.exponent(name) < 0);
        Summand {
            coefficient: coefficient * Exact::from(&below),
            symbols: powers.filter(|name| probe(name).is_none() && !name.starts_with("phi")),
            probes,
            noise: problem.noises.iter().position(|name| powers.exponent(name) == 1),
        }
    };
    let summands = |sum: &Exact| sum.coefficients(|_| true).into_iter().map(summand).collect();
    problem.terms = sums.iter().map(summands).collect();
    problem
}

pub fn finite(equations: &str, order: &str, at: &str, slow: &str) -> Problem {
    problem(equations, order, Kind::Finite(about(at, slow)))
}

pub fn core(problem: &Problem) -> Core {
    problem.core(&Resolution::default(), &Budget::unlimited()).unwrap()
}

pub fn refusal(problem: &Problem) -> String {
    problem.core(&Resolution::default(), &Budget::unlimited()).unwrap_err().to_string()
}

/// One right-hand side. A departure is named in capitals, and the first clock `C`.
pub fn side(core: &Core, index: usize) -> Exact {
    let function = |summand: &Summand| {
        let probes =
            summand.probes.iter().map(|own| core.variables[own.field.index()].to_uppercase());
        let factors = probes.chain(summand.noise.map(|noise| core.noises[noise].clone()));
        let product: Exact = factors.map(|name| Exact::name(&name)).product();
        product * &summand.coefficient * Exact::from(&summand.symbols)
    };
    let sum: Exact = core.terms[index].iter().map(function).sum();
    sum.substitute(&|name| (name == "#0").then(|| Exact::name("C")))
}

#[track_caller]
pub fn assert_sides(core: &Core, sides: &[&str]) {
    let found = Vec::from_iter((0..core.terms.len()).map(|index| side(core, index)));
    assert_eq!(found, Vec::from_iter(sides.iter().map(|text| exact(text))));
}

#[track_caller]
pub fn assert_says(message: &str, part: &str) {
    assert!(message.contains(part), "`{part}` is not in: {message}");
}
