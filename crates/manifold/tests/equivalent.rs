//! The equivalent PDEs of several fields, of fourth order and of functions.

use slowfold_manifold::{Options, derive};
use slowfold_model::EquivalentPde;
use slowfold_noise::Place;
use slowfold_series::{Budget, Exact};

fn pde(equations: &str, order: &str, power: Option<u16>) -> EquivalentPde {
    let (problem, budget) =
        (slowfold_syntax::parse(equations, Some(order)).unwrap(), Budget::unlimited());
    let model = derive(&problem, &Options::default(), &budget).unwrap();
    model.equivalent_pde(&problem, power, &budget).unwrap()
}

/// Each right-hand side, with `v2` for `v_xx`.
#[track_caller]
fn assert_sides(pde: &EquivalentPde, want: &[&str]) {
    let side = |terms: &slowfold_model::Terms| -> Exact {
        let products = terms.iter().map(|term| {
            let factors = term.amplitudes.iter().map(|own| match own.place() {
                Place::Derivative(n) => {
                    Exact::name(&format!("{}{n}", pde.equations[own.field().index()].variable))
                }
                other => panic!("{other:?} is no derivative"),
            });
            factors.product::<Exact>()
                * Exact::from(&term.powers)
                * term.coefficient.as_exact().unwrap()
        });
        products.sum()
    };
    let got = Vec::from_iter(pde.equations.iter().map(|own| side(&own.terms)));
    assert_eq!(got, Vec::from_iter(want.iter().map(|own| own.parse::<Exact>().unwrap())));
}

#[test]
fn coupled_fields_are_consistent_to_ever_higher_order() {
    let linear = pde("u_t = u_xx - alpha*v; v_t = d*v_xx + alpha*u", "alpha^2+gamma^2", None);
    assert_sides(&linear, &["u2 - alpha*v0 + h^2*u4/12", "d*v2 + alpha*u0 + d*h^2*v4/12"]);
    let reacting = "u_t = u_xx + alpha*(u - u^3 - v); v_t = d*v_xx + alpha*(u*v_x - v)";
    assert_eq!(pde(reacting, "alpha^2, gamma^2", None).consistency, Some(2));
    assert_eq!(pde(reacting, "alpha^3, gamma^3", None).consistency, Some(4));
}

#[test]
fn fourth_order_has_the_errors_of_its_stencils() {
    let hyperdiffusion = "u_t = -k*u_xxxx + sigma*phi";
    assert_sides(&pde(hyperdiffusion, "sigma^2, gamma^3", None), &["-k*(u4 + h^2*u6/6)"]);
    assert_sides(&pde(hyperdiffusion, "sigma^2, gamma^4", None), &["-k*(u4 - 7*h^4*u8/240)"]);
    let kuramoto = "u_t = -u_xxxx - alpha*(u_xx + u*u_x)";
    assert_eq!(pde(kuramoto, "alpha^2, gamma^2", None).consistency, Some(0));
    assert_eq!(pde(kuramoto, "alpha^2, gamma^3", None).consistency, Some(2));
    assert_eq!(pde(kuramoto, "alpha^3, gamma^4", None).consistency, Some(4));
}

#[test]
fn fields_of_unlike_order_and_coupled_lattices_are_consistent() {
    let mixed = "u_t = u_xx + alpha*u*v; v_t = -v_xxxx + alpha*u_x";
    assert_eq!(pde(mixed, "alpha^2, gamma^3", None).consistency, Some(2));
    let lattices = "u_t = 4/h^2*(u[i+1] - 2*u[i] + u[i-1]) + alpha*v[i]; \
                    v_t = 4*d/h^2*(v[i+1] - 2*v[i] + v[i-1]) + alpha*u[i]*v[i]";
    assert_eq!(pde(lattices, "alpha^2, gamma^2", None).consistency, Some(2));
    assert_eq!(pde(lattices, "alpha^3, gamma^3", None).consistency, Some(4));
}

#[test]
fn functions_are_compared_as_far_as_they_are_expanded() {
    let saturating = "u_t = u_xx + alpha*u/(1 + alpha*u)";
    assert_eq!(pde(saturating, "alpha^3, gamma^2", None).consistency, Some(2));
    let halves = "u_t = u_xx + sqrt(eps)*u + eps*u^2";
    assert_eq!(pde(halves, "eps^2, gamma^2", None).consistency, Some(2));
}
