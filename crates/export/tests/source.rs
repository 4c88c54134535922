//! What can be seen in the source without running it. `tests/outputs` runs it.

use slowfold_export::{Language, export};
use slowfold_manifold::{Goal, Options, derive};
use slowfold_model::Model;
use slowfold_series::Budget;

const LANGUAGES: [Language; 4] = [Language::Python, Language::C, Language::Rust, Language::Matlab];

fn model(equations: &str, order: &str) -> Model {
    let options = Options { goal: Goal::GridValue, ..Options::default() };
    derive(&slowfold_syntax::parse(equations, Some(order)).unwrap(), &options, &Budget::unlimited())
        .unwrap()
        .cut()
}

fn source(model: &Model, language: Language) -> String {
    export(model, language, "slowfold derive", None, &Budget::unlimited()).unwrap()
}

#[test]
fn a_second_difference_in_each_language() {
    let heat = model("u_t = u_xx", "gamma^2");
    let statements = [
        "sums[0] += gamma / h**2 * (U_m1 - 2.0 * U + U_p1)\n",
        "sums[0] += gamma / (h * h) * (U_m1 - 2.0 * U + U_p1);\n",
        "sums[0] += gamma / h.powi(2) * (U_m1 - 2.0 * U + U_p1);\n",
        "sums(:, 1) = sums(:, 1) + gamma ./ h.^2 .* (U_m1 - 2.0 .* U + U_p1);\n",
    ];
    for (language, statement) in LANGUAGES.into_iter().zip(statements) {
        assert!(source(&heat, language).contains(statement), "{language:?}");
    }
}

#[test]
fn a_title_changes_nothing_but_comments() {
    let plain = model("u_t = u_xx - alpha*u*u_x + sigma*phi", "sigma^3, alpha^2+gamma^2");
    let mut titled = plain.clone();
    titled.setting.title = Some("*/ \"\"\" {{ name }}\nexit(1)\rexit(2) \\".to_owned());
    for (language, marker) in LANGUAGES.into_iter().zip(["#", "//", "//", "%"]) {
        let code = |model| {
            let source = source(model, language);
            let lines = source.split(['\n', '\r']).filter(|line| !line.starts_with(marker));
            lines.collect::<Vec<_>>().join("\n")
        };
        assert_eq!(code(&titled), code(&plain));
        assert!(source(&titled, language).contains("{{ name }}"));
    }
}

#[test]
fn a_large_model_is_cut_into_short_functions() {
    let large = source(&model("u_t = u_xx - alpha*u*u_x", "alpha^9+gamma^9"), Language::C);
    let functions: Vec<&str> = large.split("\n}\n").collect();
    assert!(large.lines().count() > 1500);
    assert!(functions.iter().all(|function| function.lines().count() < 400));
}

#[test]
fn the_name_of_the_file_becomes_an_identifier() {
    let heat = model("u_t = u_xx", "gamma^2");
    let named = |language, name| {
        export(&heat, language, "slowfold derive", Some(name), &Budget::unlimited()).unwrap()
    };
    assert!(named(Language::Matlab, "heat").starts_with("function handles = heat()\n"));
    assert!(named(Language::C, "2-heat").contains("int v2_heat_drift("));
}
