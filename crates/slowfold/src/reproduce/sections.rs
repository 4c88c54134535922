//! Where each file of figures comes from, and how ours are derived.

use slowfold_model::{Coefficient, Forcing, Shape, Term, Terms};
use slowfold_problem::Wave;
use slowfold_series::Monomial;

use super::value::Value;
use crate::choices::{Covariance, Kind, Manifold, Noise};
use crate::error::{Lift, Result};
use crate::form::Form;
use crate::limit::Trend;
use crate::model::Model;
use crate::problem::Problem;
use crate::term_name::{factors, raised, symbols};

const BURGERS: &str = "u_t = u_xx - alpha*u*u_x + sigma*phi";
const LATTICE: &str =
    "u_t = 4/h^2*(u[i+1] - 2*u[i] + u[i-1]) - alpha/h*u[i]*(u[i+1] - u[i-1]) + sigma*phi[i]";
const PAIR: &str = "u1' = -u1 + u2 - e*u1^2 + sigma*phi; u2' = u1 - u2 + e*u2^2 - sigma*phi";

/// A file of figures.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub label: &'static str,
    pub title: &'static str,
    pub figures: &'static str,
    pub extent: Extent,
    pub derive: fn() -> Result<Vec<Derived>>,
}

/// How much of what we derive the source claims to give.
#[derive(Clone, Copy)]
pub(super) enum Extent {
    Whole,
    /// All the terms of each order that it has any of.
    SomeOrders,
    SomeTerms,
}

/// One of our figures.
pub(super) struct Derived {
    pub name: String,
    pub value: Value,
    /// A term's small parameters, and whether it has a new noise.
    pub order: (Monomial, bool),
}

/// A [`Source`] whose file is named after its label.
macro_rules! source {
    ($label:literal, $extent:ident, $title:literal, $derive:expr) => {
        Source {
            label: $label,
            title: $title,
            figures: include_str!(concat!("figures/", $label, ".txt")),
            extent: Extent::$extent,
            derive: $derive,
        }
    };
}

pub(super) const SOURCES: [Source; 17] = [
    source!("diffm", Whole, "Diffusion, consolidated; ours has 64 modes", || {
        let diffusion = Problem::new("u_t = u_xx + sigma*phi").order("sigma^2, gamma^2");
        evolution(diffusion.modes(64).form(Kind::Consolidated))
    }),
    source!("bssdm", SomeOrders, "The lattice, to leading order", || {
        evolution(Problem::new(LATTICE).order("sigma^2, alpha^2, gamma^2"))
    }),
    source!("lowg", SomeOrders, "Burgers' equation, to leading order", || {
        evolution(burgers(3, Kind::Weak).order("sigma^3, alpha^3, gamma^2"))
    }),
    source!("ssm1m", Whole, "The field under alternating noise", || {
        manifold("sigma^3+alpha^3+gamma^(3/2)", Manifold::Field)
    }),
    source!("ssm1dt", Whole, "The evolution under alternating noise", || {
        evolution(alternating("sigma^5+alpha^5+gamma^(5/2)"))
    }),
    source!("ssm1g", Whole, "The grid value under alternating noise", || {
        manifold("sigma^4+alpha^4+gamma^2", Manifold::Grid)
    }),
    source!("strongquad", Whole, "The strong model with 3 modes", || {
        evolution(burgers(3, Kind::Strong))
    }),
    source!("newt", Whole, "The number of terms at each order", counts),
    source!("weakquad", Whole, "The weak model with 3 modes", || evolution(burgers(3, Kind::Weak))),
    source!("weakquadeq", Whole, "The consolidated model with 4 modes", || {
        evolution(burgers(4, Kind::Consolidated))
    }),
    source!("sizes", Whole, "The numbers of terms and of new noises", sizes),
    source!("drift", Whole, "The drift in σ² α² U as the modes grow", drifts),
    source!(
        "covariance",
        SomeTerms,
        "The rows of weakquadeq that exact covariance changes most",
        || { evolution(burgers(4, Form::from(Kind::Consolidated).covariance(Covariance::Exact))) }
    ),
    source!("lattice2", SomeOrders, "MacKenzie and Roberts: u − u³ at spacing h/2", || cubic(2)),
    source!("lattice4", SomeOrders, "MacKenzie and Roberts: u − u³ at spacing h/4", || cubic(4)),
    source!("lattice8", SomeOrders, "MacKenzie and Roberts: u − u³ at spacing h/8", || cubic(8)),
    source!("normal-form", Whole, "Roberts' Reduce manuals: two coupled SDEs", || {
        evolution(Problem::new(PAIR).order("sigma^3, e^3"))
    }),
];

fn burgers(modes: u16, form: impl Into<Form>) -> Problem {
    Problem::new(BURGERS).order("sigma^3, alpha^3+gamma^3").modes(modes).form(form)
}

fn alternating(order: &str) -> Problem {
    burgers(8, Kind::Strong).order(order).noise(Noise::Alternating)
}

fn cubic(refinement: u16) -> Result<Vec<Derived>> {
    let diffusion = format!("{refinement}^2/h^2*(u[i+1] - 2*u[i] + u[i-1])");
    let equation = format!("u_t = {diffusion} + alpha*(u[i] - u[i]^3)");
    evolution(Problem::new(&equation).order("alpha^2, gamma^3"))
}

fn plain(name: String, value: Value) -> Derived {
    Derived { name, value, order: Default::default() }
}

/// A sum in difference form, with some more factors in each name.
fn terms(model: &Model, sum: &Terms, more: &[String]) -> Result<Vec<Derived>> {
    let (differences, model) = (sum.in_differences(model.budget()).lift()?, model.inner());
    let derived = |term: Term| {
        let powers = symbols(&term.powers.filter(|name| name != "h"));
        let small = term.powers.filter(|name| model.setting.order.is_small(name));
        Derived {
            name: [&powers, &factors(model, &term), more].concat().join(" "),
            order: (small, matches!(term.forcing, Forcing::Emergent { .. })),
            value: Value { spacing: term.powers.exponent("h"), number: term.coefficient },
        }
    };
    Ok(differences.iter().map(derived).collect())
}

fn evolution(problem: Problem) -> Result<Vec<Derived>> {
    let model = problem.derive()?;
    let each = model.inner().evolution.iter().map(|equation| terms(&model, &equation.terms, &[]));
    Ok(each.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

fn manifold(order: &str, part: Manifold) -> Result<Vec<Derived>> {
    let model = alternating(order).manifold(part).derive()?;
    let sums = model.inner().manifold.iter().flat_map(|manifold| match &manifold.field {
        Some(field) => field.iter().map(|profile| (profile.shape, &profile.terms)).collect(),
        None => Vec::from_iter(manifold.grid.iter().map(|grid| (Shape::ONE, &grid.terms))),
    });
    let each = sums.map(|(shape, sum)| terms(&model, sum, &shape_factors(shape)));
    Ok(each.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

fn shape_factors(Shape { power, wave, .. }: Shape) -> Vec<String> {
    let wave = match wave {
        Wave::Cos(0) => None,
        Wave::Sin(1) => Some("sinθ".to_owned()),
        Wave::Cos(k) => Some(format!("cos{k}θ")),
        Wave::Sin(k) => Some(format!("sin{k}θ")),
    };
    (power > 0).then(|| raised("ξ", power)).into_iter().chain(wave).collect()
}

fn counts() -> Result<Vec<Derived>> {
    let model = burgers(3, Kind::Strong).order("sigma^3, alpha^4, gamma^4").derive()?;
    let counts = model.inner().counts(model.budget()).lift()?;
    let cell = |(degree, &count)| {
        let name = symbols(&counts.order.monomial(degree)).join(" ");
        plain(if name.is_empty() { "1".to_owned() } else { name }, Value::count(count))
    };
    Ok(counts.terms.iter().map(cell).collect())
}

fn sizes() -> Result<Vec<Derived>> {
    let mut sizes = Vec::new();
    for modes in [3, 4] {
        let weak = burgers(modes, Kind::Weak).derive()?;
        let short = burgers(modes, Kind::Consolidated).derive()?;
        let mut add = |what: &str, count| {
            sizes.push(plain(format!("{what}, {modes} modes"), Value::count(count)));
        };
        add("weak terms", terms(&weak, &weak.inner().evolution[0].terms, &[])?.len());
        add("consolidated noises", short.inner().emergent.len());
        if modes == 3 {
            add("weak noises", weak.inner().emergent.len());
        }
    }
    Ok(sizes)
}

fn drifts() -> Result<Vec<Derived>> {
    let mut drifts = Vec::new();
    for limit in burgers(3, Kind::Drift).many_mode_limits(32, None)? {
        let spacing = limit.powers.exponent("h");
        let value = |number| Value { number: Coefficient::Approximate(number), spacing };
        let shown =
            limit.samples().iter().filter(|(modes, _)| modes.is_power_of_two() || *modes == 3);
        drifts.extend(shown.map(|&(modes, number)| plain(format!("{modes} modes"), value(number))));
        if let Trend::Converges { limit, .. } = limit.trend() {
            drifts.push(plain("the limit".to_owned(), value(limit)));
        }
    }
    Ok(drifts)
}
