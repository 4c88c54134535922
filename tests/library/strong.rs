//! Strong models of PDEs and lattices against published ones.

use serde_json::{Value, json};
use slowfold::{Basis, BigRational, Form, Format, Manifold, Model, Noise, Problem, parse_values};

use crate::written::{assert_order, assert_terms, line};

fn burgers() -> Problem {
    Problem::builtin("burgers").unwrap()
}

#[test]
fn burgers_has_the_papers_leading_terms() {
    let model = burgers().derive().unwrap();
    assert_order(
        &model,
        "alpha*gamma",
        &["1/2 alpha gamma h^-1 U[-1] U[0]", "-1/2 alpha gamma h^-1 U[0] U[1]"],
    );
    assert_order(&model, "sigma*alpha", &["-2*pi^-2 alpha h sigma U[0] phi[0,1]"]);
    assert_order(&model, "sigma*alpha^2", &["-8/3*pi^-4 alpha^2 h^2 sigma U[0] U[0] phi[0,2]"]);
    assert_order(
        &model,
        "sigma^2*alpha",
        &[
            "-2*pi^-2 alpha h sigma^2 phi[0,0] H1 phi[0,1]",
            "2/5*pi^-2 alpha h sigma^2 phi[0,1] H4 phi[0,2]",
            "2/5*pi^-2 alpha h sigma^2 phi[0,2] H1 phi[0,1]",
        ],
    );
}

#[test]
fn the_table_has_all_48_counts() {
    let by_sigma_and_alpha = [
        [[0, 3, 5, 7], [0, 2, 8, 18], [0, 3, 14, 38], [0, 0, 12, 54]],
        [[1, 6, 10, 14], [1, 11, 45, 93], [1, 16, 82, 238], [1, 13, 112, 432]],
        [[0, 0, 0, 0], [3, 41, 231, 669], [6, 155, 1415, 6985], [9, 302, 4002, 27335]],
    ];
    let model = burgers().order("sigma^3, alpha^4, gamma^4").derive().unwrap();
    let table = model.table().unwrap();
    let count = |s, a, c| table.count(&[("sigma", s), ("alpha", a), ("gamma", c)]).unwrap();
    let found = [0, 1, 2].map(|s| [0, 1, 2, 3].map(|a| [0, 1, 2, 3].map(|c| count(s, a, c))));
    assert_eq!(found, by_sigma_and_alpha);
    let reduced = model.into_form(Form::default().basis(Basis::Reduced)).unwrap().table().unwrap();
    assert_eq!(reduced.count(&[("sigma", 2), ("alpha", 3), ("gamma", 3)]), Some(10_862));
}

fn alternating(order: &str) -> Model {
    burgers()
        .order(order)
        .modes(8)
        .noise(Noise::Alternating)
        .manifold(Manifold::Field)
        .derive()
        .unwrap()
}

/// The paper's `ssm1g`.
#[test]
fn the_grid_value_under_alternating_noise_is_the_papers() {
    assert_terms(
        alternating("sigma^3+alpha^3+gamma^(3/2)").manifold_terms(),
        &[
            "1 U[0]",
            "2*pi^-2 alpha h sigma U[0] H1 phi[0,1]",
            "-4/3 alpha h^-1 sigma U[0] H4 H1 phi[0,1]",
            "4/15 alpha h^-1 sigma U[0] H16 H1 phi[0,1]",
            "-4/35 alpha h^-1 sigma U[0] H36 H1 phi[0,1]",
        ],
    );
}

/// The paper's `ssm1m`, which prints no terms in σ².
#[test]
fn the_field_under_alternating_noise_is_the_papers() {
    let saved: Value =
        serde_json::from_str(&alternating("sigma^2, sigma^3+alpha^3+gamma^(3/2)").to_json())
            .unwrap();
    let mut found = Vec::new();
    for profile in saved["manifold"]["field"].as_array().unwrap() {
        for term in profile["terms"].as_array().unwrap() {
            let exact = term["exact"]
                .as_array()
                .unwrap()
                .iter()
                .map(|part| json!([part["rational"], part["pi"]]));
            let (h, chain) = (&term["powers"]["h"], &term["noise"][0]["conv"]);
            found.push(
                json!([profile["shape"], exact.collect::<Vec<_>>(), h, term["amplitudes"], chain])
                    .to_string(),
            );
        }
    }
    found.sort();
    let mut expected = [
        r#"[{"cos":0,"xi":0},[["1",0]],null,[0],null]"#,
        r#"[{"cos":0,"xi":0},[["2",-2]],1,[0],[1]]"#,
        r#"[{"cos":0,"xi":1},[["-1/2",0]],null,[-1],null]"#,
        r#"[{"cos":0,"xi":1},[["1/2",0]],null,[1],null]"#,
        r#"[{"cos":0,"xi":2},[["1/2",0]],null,[-1],null]"#,
        r#"[{"cos":0,"xi":2},[["-1",0]],null,[0],null]"#,
        r#"[{"cos":0,"xi":2},[["1/2",0]],null,[1],null]"#,
        r#"[{"sin":1,"xi":0},[["1",0]],null,[],[1]]"#,
        r#"[{"cos":2,"xi":0},[["-4/3",0]],-1,[0],[2,1]]"#,
        r#"[{"cos":4,"xi":0},[["4/15",0]],-1,[0],[4,1]]"#,
        r#"[{"cos":6,"xi":0},[["-4/35",0]],-1,[0],[6,1]]"#,
    ];
    expected.sort_unstable();
    assert_eq!(found, expected);
}

/// MacKenzie and Roberts, arXiv 0904.0855: `−c γ²δ⁴U/h² + c αγ(δ²(U³) − 3U²δ²U)`.
#[test]
fn finer_lattices_tend_to_the_continuum() {
    let lattice =
        |n: u32| format!("u_t = {}/h^2*(u[i+1] - 2*u[i] + u[i-1]) + alpha*(u[i] - u[i]^3)", n * n);
    let continuum = "u_t = u_xx + alpha*(u - u^3)".to_owned();
    for (equation, c) in
        [(lattice(2), "1/16"), (lattice(4), "5/64"), (lattice(8), "21/256"), (continuum, "1/12")]
    {
        let model = Problem::new(&equation).derive().unwrap();
        let expect = |powers: &str, terms: &[(i32, &str)]| {
            let c: BigRational = c.parse().unwrap();
            let lines: Vec<String> = terms
                .iter()
                .map(|(k, rest)| format!("{} {rest}", &c * BigRational::from_integer((*k).into())))
                .collect();
            assert_order(&model, powers, &lines.iter().map(String::as_str).collect::<Vec<_>>());
        };
        expect(
            "gamma^2",
            &[
                (-1, "gamma^2 h^-2 U[-2]"),
                (4, "gamma^2 h^-2 U[-1]"),
                (-6, "gamma^2 h^-2 U[0]"),
                (4, "gamma^2 h^-2 U[1]"),
                (-1, "gamma^2 h^-2 U[2]"),
            ],
        );
        expect(
            "alpha*gamma",
            &[
                (1, "alpha gamma U[-1] U[-1] U[-1]"),
                (-3, "alpha gamma U[-1] U[0] U[0]"),
                (4, "alpha gamma U[0] U[0] U[0]"),
                (-3, "alpha gamma U[0] U[0] U[1]"),
                (1, "alpha gamma U[1] U[1] U[1]"),
            ],
        );
    }
}

/// In the time νt the equation has unit diffusion, with α/ν and σ/ν. A rate of change takes one
/// factor of ν back, and so does each convolution.
#[test]
fn a_diffusion_coefficient_rescales_time() {
    let plain = burgers().derive().unwrap();
    let viscous = Problem::new("u_t = nu*u_xx - alpha*u*u_x + sigma*phi").derive().unwrap();
    for term in viscous.terms() {
        let convolutions: usize = term.noise().iter().map(|factor| factor.rates().len()).sum();
        assert_eq!(
            term.power("nu"),
            1 + convolutions as i32 - term.power("alpha") - term.power("sigma"),
            "{term:?}"
        );
    }
    let at = |nu: &str| {
        let lines: Vec<String> =
            viscous.with_values(&parse_values(nu).unwrap()).unwrap().terms().map(line).collect();
        lines
    };
    let same = |model: Model, lines: Vec<String>| {
        assert_terms(model.terms(), &lines.iter().map(String::as_str).collect::<Vec<_>>())
    };
    same(plain, at("nu=1"));
    same(Problem::new("u_t = 0.3*u_xx - alpha*u*u_x + sigma*phi").derive().unwrap(), at("nu=3/10"));
}

#[test]
fn three_noises_nest_and_verify() {
    let (model, verification) =
        burgers().order("sigma^4, alpha^3, gamma").derive_verified().unwrap();
    assert!(verification.passed(), "{verification}");
    assert!(
        model.terms().any(|term| term.noise().iter().any(|factor| !factor.product().is_empty()))
    );
}

#[test]
fn a_saved_model_loads_back_equal() {
    for name in Problem::gallery() {
        let model = Problem::builtin(name).unwrap().manifold(Manifold::Field).derive().unwrap();
        assert_eq!(Model::from_json(model.render(Format::Json).unwrap()).unwrap(), model, "{name}");
    }
}
