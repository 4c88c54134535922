//! Saving and changing derived models.

use slowfold_manifold::{Goal, Options, derive};
use slowfold_model::{Covariance, Model};
use slowfold_noise::Basis;
use slowfold_render::Format;
use slowfold_series::{Budget, Exact, Monomial};

use crate::{
    BURGERS, LATTICE, PAIR, PAPER_ORDER, general, pde_of, print, render_pde, strong, weak,
    with_field,
};

fn reduced(model: &Model) -> Model {
    model.reduced(&Budget::unlimited()).unwrap()
}

fn with_nu(model: &Model) -> Model {
    model.with_values(&[("nu".into(), Exact::ratio(2, 3))], &Budget::unlimited()).unwrap()
}

fn saved(model: &Model) -> String {
    let mut bytes = Vec::new();
    model.write_json(&mut bytes, &Budget::unlimited()).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn every_kind_of_model_loads_back_equal() {
    let budget = &Budget::unlimited();
    for model in crate::assortment() {
        let values: Vec<_> = (model.settable().into_iter().zip(2..))
            .map(|(name, n)| (name, Exact::ratio(n, 7)))
            .collect();
        let first_order = model.only(&Monomial::one()).unwrap();
        for model in
            [model.with_values(&values, budget).unwrap(), reduced(&model), first_order, model]
        {
            let loaded = Model::from_json(&saved(&model), budget).unwrap();
            assert_eq!(print(&loaded, Format::Text), print(&model, Format::Text));
            assert_eq!(loaded, model);
        }
    }
}

#[test]
fn reducing_a_model_equals_deriving_it_reduced() {
    let scaled = "u_t = 3*nu*u_xx - alpha*u*u_x + sigma*phi";
    for (equations, order) in
        [(scaled, PAPER_ORDER), (LATTICE, PAPER_ORDER), (PAIR, "e^4, sigma^3")]
    {
        let problem = slowfold_syntax::parse(equations, Some(order)).unwrap();
        let options = Options { basis: Basis::Reduced, goal: Goal::Field, ..Options::default() };
        assert_eq!(
            reduced(&with_field(equations, order)),
            derive(&problem, &options, &Budget::unlimited()).unwrap()
        );
    }
}

#[test]
fn a_value_for_the_diffusion_equals_typing_the_number() {
    let symbolic = strong("u_t = nu*u_xx - alpha*u*u_x + sigma*phi", PAPER_ORDER);
    let typed = strong("u_t = 2/3*u_xx - alpha*u*u_x + sigma*phi", PAPER_ORDER);
    assert_eq!(with_nu(&symbolic).evolution, typed.evolution);
    assert_eq!(reduced(&with_nu(&symbolic)).evolution, reduced(&typed).evolution);
    let [set, typed] = [symbolic, typed].map(|model| weak(&model, Covariance::Published));
    let (set, typed) = (&with_nu(&set).evolution[0].terms, &typed.evolution[0].terms);
    assert_eq!(set.len(), typed.len());
    for (a, b) in set.iter().zip(typed.iter()) {
        assert_eq!(a.key(), b.key());
        assert!((a.coefficient.to_f64() / b.coefficient.to_f64() - 1.0).abs() < 1e-14);
    }
}

/// Each number and each short string in a saved model is replaced in turn.
#[test]
fn an_edited_file_is_refused_or_is_safe_to_use() {
    let low = "sigma^3, alpha^2+gamma";
    let weak = weak(&strong(BURGERS, low), Covariance::Published);
    let (mut refused, mut used) = (0, 0);
    for text in [
        saved(&weak),
        saved(&with_field(LATTICE, "sigma^2, alpha, gamma")),
        saved(&with_field(PAIR, "e^2, sigma^2")),
        saved(&general::model(
            "x' = -y + e*x*z; y' = x; z' = w; w' = -z - a*w + sigma*phi",
            "e^2, sigma^2",
            &[],
            Goal::Start,
        )),
        saved(&general::model(
            "u_t = u_xx + sigma*phi",
            "sigma^2+gamma^2",
            &[("left", "u=b"), ("right", "u_x=0")],
            Goal::GridValue,
        )),
        saved(&general::model(
            "u_t = u_xx + u + sigma*u*phi",
            "sigma^2",
            &[("domain", "0..pi"), ("left", "u=0"), ("right", "u=0")],
            Goal::GridValue,
        )),
    ] {
        let starts = text.match_indices([':', '[']).map(|(at, _)| at + 1);
        for start in starts {
            let end = start + text[start..].find([',', ']', '}']).unwrap();
            let numbers = ["0", "-7", "40", ""];
            let others = ["\"0\"", "\"h\"", "\"U\"", "[]"];
            for new in if text[start..end].contains('"') { others } else { numbers } {
                let Ok(model) = Model::from_json(
                    &[&text[..start], new, &text[end..]].concat(),
                    &Budget::unlimited(),
                ) else {
                    refused += 1;
                    continue;
                };
                for format in [Format::LatexDocument, Format::Sympy] {
                    assert!(!print(&model, format).is_empty());
                }
                if let Ok(pde) = pde_of(&model, None) {
                    assert!(!render_pde(&pde, &Default::default()).is_empty());
                }
                used += 1;
            }
        }
    }
    assert!(refused > 100 && used > 100, "{refused} refused, {used} used");
}
