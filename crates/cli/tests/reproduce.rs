//! `slowfold reproduce`.

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

#[test]
fn every_figure_is_as_published_or_as_recorded() {
    let run = cargo_bin_cmd!("slowfold").args(["reproduce", "--format", "json"]).assert().success();
    let report: Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
    assert_eq!(report["passed"], true);
    let tally = |label: &str| {
        let mut sections = report["sections"].as_array().unwrap().iter();
        let figures = &sections.find(|section| section["label"] == label).unwrap()["figures"];
        ["agrees", "known slip", "unpublished", "differs, unexplained"].map(|verdict| {
            figures.as_array().unwrap().iter().filter(|f| f["verdict"] == verdict).count()
        })
    };
    assert_eq!(tally("weakquad"), [52, 0, 0, 0]);
    assert_eq!(tally("newt"), [32, 2, 12, 2]);
    assert_eq!(tally("sizes"), [3, 1, 0, 1]);
    assert_eq!(tally("strongquad")[1], 12);
}

#[test]
fn the_text_puts_each_figure_beside_ours() {
    let run = cargo_bin_cmd!("slowfold").arg("reproduce").assert().success();
    let text = String::from_utf8_lossy(&run.get_output().stdout);
    let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for line in ["σ² α² U 0.01751 h² 0.0175071 h² agrees", "α γ³ 19 18 known slip ↳", " 0 differs"]
    {
        assert!(words.contains(line), "{line}");
    }
}
