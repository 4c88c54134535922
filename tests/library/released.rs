//! Files of format 1 open whole in every release.
//!
//! Release 0.1.0 wrote each `NAME.FORM.json` in `fixtures` from `NAME.sf`. Never write them again.

use std::fs;
use std::path::{Path, PathBuf};

use slowfold::{
    Basis, Calculus, Covariance, Form, Format, Kind, Manifold, Model, Problem, parse_values,
};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("library/fixtures").join(name)
}

fn problem(name: &str) -> Problem {
    Problem::from_file(name, &fs::read(fixture(&format!("{name}.sf"))).unwrap()).unwrap()
}

/// The name, the form and the text of each saved model.
fn saved() -> Vec<(String, String, String)> {
    let read = |path: PathBuf| {
        let (name, form) = path.file_name()?.to_str()?.strip_suffix(".json")?.split_once('.')?;
        Some((name.to_owned(), form.to_owned(), fs::read_to_string(&path).unwrap()))
    };
    let entries = fs::read_dir(fixture("")).unwrap();
    let saved: Vec<_> = entries.filter_map(|entry| read(entry.unwrap().path())).collect();
    assert_eq!(saved.len(), 30);
    saved
}

fn derive(problem: Problem, form: &str) -> slowfold::Result<Model> {
    let (strong, weak) = (Form::from(Kind::Strong), Form::from(Kind::Weak));
    match form {
        "strong" => problem.derive(),
        "weak" => problem.form(weak).derive(),
        "consolidated" => problem.form(Kind::Consolidated).derive(),
        "drift" => problem.form(Kind::Drift).derive(),
        "exact" => problem.form(weak.covariance(Covariance::Exact)).derive(),
        "ito" => problem.form(weak.calculus(Calculus::Ito)).derive(),
        "reduced" => problem.form(strong.basis(Basis::Reduced)).derive(),
        "fine" => problem.form(strong.fine_noises()).derive(),
        "grid" => problem.manifold(Manifold::Grid).derive(),
        "field" => problem.manifold(Manifold::Field).derive(),
        "values" => problem.derive()?.with_values(&parse_values("h=1/2, gamma=1")?),
        "only" => problem.derive()?.only("sigma*gamma"),
        _ => panic!("no form is called {form}"),
    }
}

#[test]
fn a_saved_model_is_written_back_byte_for_byte_and_prints() {
    for (name, form, json) in saved() {
        let model =
            Model::from_json(&json).unwrap_or_else(|error| panic!("{name}.{form}: {error}"));
        assert_eq!(model.to_json(), json, "{name}.{form}");
        assert!(model.render(Format::Latex).unwrap().contains("\\begin{align"), "{name}.{form}");
    }
}

#[test]
fn a_model_file_gives_the_model_that_it_gave() {
    for (name, form, json) in saved() {
        assert_eq!(derive(problem(&name), &form).unwrap().to_json(), json, "{name}.{form}");
    }
}

#[test]
fn a_saved_model_can_still_be_verified_and_weakened() {
    let open = |name: &str| Model::from_json(fs::read(fixture(name)).unwrap()).unwrap();
    for name in ["pde.field.json", "lattice.field.json", "finite.grid.json", "mixed.grid.json"] {
        assert!(open(name).verify().unwrap().passed(), "{name}");
    }
    for name in ["pde", "multiplicative", "lattice", "finite", "mixed"] {
        let weak = open(&format!("{name}.strong.json")).into_form(Kind::Weak).unwrap();
        assert_eq!(weak.to_json(), open(&format!("{name}.weak.json")).to_json(), "{name}");
    }
}

#[test]
fn a_model_file_keeps_its_title_and_values() {
    let problem = problem("every-key");
    assert_eq!(problem.title(), Some("Fisher's equation"));
    assert_eq!(problem.values(), parse_values("h=1, alpha=1/2, sigma=1/10, nu=2").unwrap());
}
