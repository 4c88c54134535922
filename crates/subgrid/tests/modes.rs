//! Each subgrid's modes, projections and steady solutions against their defining equations.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use slowfold_model::{Shape, Support};
use slowfold_noise::Place;
use slowfold_problem::{Field, Probe, Projection, Resolution, Wave};
use slowfold_series::{Budget, Exact, Rational};
use slowfold_subgrid::{Function, Solver, Subgrid, SubgridError, subgrid};

const U: Field = Field(0);

fn of(equations: &str, resolution: Resolution) -> Result<Box<dyn Subgrid>, SubgridError> {
    let (problem, budget) = (slowfold_syntax::parse(equations, None).unwrap(), Budget::unlimited());
    subgrid(&problem, &problem.core(&resolution, &budget).unwrap(), &resolution, &budget)
}

fn solver(subgrid: &dyn Subgrid) -> Arc<dyn Solver> {
    subgrid.solver(0, &Exact::ZERO, &Budget::unlimited()).unwrap()
}

fn heat(modes: u16, projection: Projection) -> Box<dyn Subgrid> {
    of("u_t = u_xx + sigma*phi", Resolution { modes, projection, ..Resolution::default() }).unwrap()
}

fn continuum(modes: u16, projection: Projection) -> Arc<dyn Solver> {
    solver(&*heat(modes, projection))
}

fn lattice(n: u16) -> Box<dyn Subgrid> {
    of(&format!("u_t = {}/h^2*(u[i+1] - 2*u[i] + u[i-1])", n * n), Resolution::default()).unwrap()
}

/// A weighted sum of readings.
fn read(subgrid: &dyn Subgrid, readings: &[(Place, Exact)], shape: Shape) -> Function {
    let one = |(place, weight): &(Place, Exact)| {
        apply(&vec![(shape, weight.clone())], |own| {
            subgrid.probe(Probe { field: U, place: *place }, own)
        })
    };
    sum(readings.iter().flat_map(one))
}

/// `∂²/∂θ²`.
fn diffuse(shape: Shape) -> Function {
    read(&*heat(1, Projection::Published), &[(Place::Derivative(2), Exact::pi().pow(-2))], shape)
}

fn sum(terms: impl IntoIterator<Item = (Shape, Exact)>) -> Function {
    let mut sums = BTreeMap::<Shape, Exact>::new();
    terms.into_iter().for_each(|(shape, weight)| *sums.entry(shape).or_default() += &weight);
    sums.into_iter().filter(|(_, weight)| !weight.is_zero()).collect()
}

fn apply(function: &Function, map: impl Fn(Shape) -> Function) -> Function {
    sum(function
        .iter()
        .flat_map(|(shape, p)| map(*shape).into_iter().map(move |(image, q)| (image, &q * p))))
}

fn value(shape: Shape, xi: f64) -> f64 {
    let wave = match shape.wave {
        Wave::Cos(k) => (f64::from(k) * PI * xi).cos(),
        Wave::Sin(k) => (f64::from(k) * PI * xi).sin(),
    };
    xi.powi(shape.power as i32) * wave
}

fn at(function: &Function, xi: f64) -> f64 {
    function.iter().map(|(shape, weight)| weight.to_f64() * value(*shape, xi)).sum()
}

/// The midpoint rule over a shape's support.
fn quadrature(shape: Shape, weight: impl Fn(f64) -> f64) -> f64 {
    let steps = match shape.support {
        Support::Left => -8000..-4000,
        Support::Inner => -4000..4000,
        Support::Right => 4000..8000,
        _ => -8000..8000,
    };
    steps
        .map(|step| (f64::from(step) + 0.5) / 8000.0)
        .map(|xi| value(shape, xi) * weight(xi) / 8000.0)
        .sum()
}

fn shape() -> impl Strategy<Value = Shape> {
    let support =
        prop::sample::select(vec![Support::Whole, Support::Left, Support::Inner, Support::Right]);
    let wave = prop_oneof![(0..7_u32).prop_map(Wave::Cos), (1..7_u32).prop_map(Wave::Sin)];
    (support, 0..6_u32, wave).prop_map(|(support, power, wave)| Shape {
        field: U,
        support,
        power,
        wave,
    })
}

fn projection() -> impl Strategy<Value = Projection> {
    prop::sample::select(vec![Projection::Published, Projection::Overlap])
}

proptest! {
#![proptest_config(Config { cases: 96, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() })]

#[test]
fn products_are_pointwise(a in shape(), b in shape(), xi in -1.0..1.0) {
    let product = a.twice_times(Shape { support: Support::Whole, ..b });
    let twice: f64 = product.iter().map(|&(shape, multiple)| f64::from(multiple) * value(shape, xi)).sum();
    prop_assert!((twice - 2.0 * value(a, xi) * value(b, xi)).abs() < 1e-12);
}

#[test]
fn components_are_the_integrals(shape in shape(), k in 1..6_u16) {
    let (published, mode) = (continuum(6, Projection::Published), Shape { wave: Wave::mode(k), ..Shape::ONE });
    let inner = |xi: f64| f64::from(xi.abs() < 0.5);
    let response = published.fast_response(usize::from(k) - 1, shape);
    for (exact, numeric) in [
        (published.slow_part(U, shape).to_f64(), quadrature(shape, inner)),
        (response.iter().map(|part| part.1.to_f64()).sum(), quadrature(shape, |xi| 2.0 * inner(xi) * value(mode, xi))),
        (continuum(6, Projection::Overlap).slow_part(U, shape).to_f64(), quadrature(shape, |xi| 1.0 - xi.abs())),
    ] {
        prop_assert!((exact - numeric).abs() < 1e-6, "{exact} against {numeric}");
    }
}

#[test]
fn responses_are_uncoupled_modes(shape in shape(), modes in 2..12_u16, projection in projection()) {
    let element = continuum(modes, projection);
    let chains = element.chains();
    for (index, chain) in chains.iter().enumerate() {
        let response = element.fast_response(index, shape);
        prop_assert!([-1.0, 1.0].iter().all(|&end| (at(&response, end) - at(&response, 0.0)).abs() < 1e-12));
        prop_assert_eq!(apply(&response, |part| vec![(Shape::ONE, element.slow_part(U, part))]), vec![]);
        // (L + β) of a response is the response of the next longer chain, if there is one.
        let rate = heat(modes, projection).spectrum().rates.rate(chain[0]).unwrap().clone();
        let rest = apply(&response, |part| [diffuse(part), vec![(part, rate.clone())]].concat());
        let longer = chains.iter().position(|other| other[1..] == chain[..]);
        prop_assert_eq!(rest, longer.map_or(vec![], |index| element.fast_response(index, shape)));
        if chain.len() == 1 {
            prop_assert_eq!(apply(&response, |part| element.fast_response(index, part)), response);
        }
    }
}

#[test]
fn the_steady_field_of_a_continuum_solves_its_equation(power in 0..30_u32) {
    let (element, residual) = (continuum(3, Projection::Published), Shape { power, ..Shape::ONE });
    let field = element.steady_field(residual);
    let diffused = apply(&field, diffuse);
    let g = sum([(Shape::ONE, element.steady_evolution(U, residual))]);
    prop_assert_eq!(sum([diffused, vec![(residual, Rational::ONE.into())]].concat()), g);
    prop_assert!([-1.0, 0.0, 1.0].iter().all(|&xi| at(&field, xi).abs() < 1e-13));
}

#[test]
fn the_steady_field_of_a_lattice_solves_its_equation((n, point) in (2..9_u16).prop_flat_map(|n| (Just(n), 1..2 * n))) {
    let (element, residual) = (solver(&*lattice(n)), Shape::point(point));
    let stencil = [(-1, 1), (0, -2), (1, 1)].map(|(at, weight)| (Place::shift(at), Exact::from(weight * i64::from(n * n))));
    let field = element.steady_field(residual);
    let diffused = apply(&field, |part| read(&*lattice(n), &stencil, part));
    let g = sum((1..2 * n).map(|inner| (Shape::point(inner), element.steady_evolution(U, residual))));
    prop_assert_eq!(sum([diffused, vec![(residual, Rational::ONE.into())]].concat()), g);
    prop_assert!(field.iter().all(|(shape, _)| ![0, n, 2 * n].map(Shape::point).contains(shape)));
}

}

#[test]
fn choices_out_of_range_are_refused() {
    let error = |equations, resolution| of(equations, resolution).err().unwrap();
    let heat = "u_t = u_xx + sigma*phi";
    assert_eq!(
        error(heat, Resolution { modes: 0, ..Resolution::default() }),
        SubgridError::Modes(0)
    );
    assert_eq!(
        error(heat, Resolution { forced_modes: Some(0..4), ..Resolution::default() }),
        SubgridError::ForcedModes { forced: 0..4, modes: 3 }
    );
    let overlap = error(
        "x' = x*y; y' = -y",
        Resolution { projection: Projection::Overlap, ..Resolution::default() },
    );
    assert!(matches!(overlap, SubgridError::NotApplicable { .. }));
}
