//! Saving and changing derived models.

use slowfold_manifold::{Goal, Options, derive};
use slowfold_model::{Covariance, Model};
use slowfold_noise::Basis;
use slowfold_render::{Format, render, render_pde};
use slowfold_series::{Monomial, ratio};
use slowfold_weak::weaken;

use crate::{BURGERS, LATTICE, PAIR, PAPER_ORDER, assortment, strong, with_field};

fn saved(model: &Model) -> String {
    let mut bytes = Vec::new();
    model.write_json(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn every_kind_of_model_loads_back_equal() {
    for model in assortment() {
        let values: Vec<_> = model.settable().into_iter().map(|name| (name, ratio(2, 3))).collect();
        let first_order = model.only(&Monomial::one()).unwrap();
        for model in [model.with_values(&values).unwrap(), model.reduced(), first_order, model] {
            assert_eq!(Model::from_json(&saved(&model)), Ok(model));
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
        assert_eq!(with_field(equations, order).reduced(), derive(&problem, &options).unwrap());
    }
}

#[test]
fn a_value_for_the_diffusion_equals_typing_the_number() {
    let symbolic = strong("u_t = nu*u_xx - alpha*u*u_x + sigma*phi", PAPER_ORDER);
    let typed = strong("u_t = 2/3*u_xx - alpha*u*u_x + sigma*phi", PAPER_ORDER);
    let set = |model: &Model| model.with_values(&[("nu".into(), ratio(2, 3))]).unwrap();
    assert_eq!(set(&symbolic).evolution, typed.evolution);
    assert_eq!(set(&symbolic).reduced().evolution, typed.reduced().evolution);

    let weak = |model| weaken(model, Covariance::Published).unwrap();
    let (set, typed) = (set(&weak(&symbolic)), weak(&typed));
    assert_eq!(set.evolution[0].terms.len(), typed.evolution[0].terms.len());
    for (a, b) in set.all_terms().zip(typed.all_terms()) {
        assert_eq!(a.key(), b.key());
        assert!((a.coefficient.to_f64() / b.coefficient.to_f64() - 1.0).abs() < 1e-14);
    }
}

/// Each number and each short string in a saved model is replaced in turn.
#[test]
fn an_edited_file_is_refused_or_is_safe_to_use() {
    let low = "sigma^3, alpha^2+gamma";
    let weak = weaken(&strong(BURGERS, low), Covariance::Published).unwrap();
    let (mut refused, mut used) = (0, 0);
    for text in [
        saved(&weak),
        saved(&with_field(LATTICE, "sigma^2, alpha, gamma")),
        saved(&with_field(PAIR, "e^2, sigma^2")),
    ] {
        let starts = text.match_indices([':', '[']).map(|(at, _)| at + 1);
        for start in starts {
            let end = start + text[start..].find([',', ']', '}']).unwrap();
            for new in ["0", "-7", "40", "\"0\"", "\"h\"", "\"U\"", "[]", ""] {
                let Ok(model) = Model::from_json(&[&text[..start], new, &text[end..]].concat())
                else {
                    refused += 1;
                    continue;
                };
                for format in [Format::Text, Format::Sympy, Format::Reduce] {
                    let options = slowfold_render::Options { format, ..Default::default() };
                    assert!(!render(&model.reduced(), &options).is_empty());
                    if let Ok(pde) = model.equivalent_pde(None) {
                        assert!(!render_pde(&pde, &options).is_empty());
                    }
                }
                used += 1;
            }
        }
    }
    assert!(refused > used && used > 100, "{refused} refused, {used} used");
}
