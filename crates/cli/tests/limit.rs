//! `slowfold limit`.

use assert_cmd::assert::Assert;
use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

fn limit(arguments: &[&str]) -> Assert {
    cargo_bin_cmd!("slowfold").args(["limit", "--modes", "24"]).args(arguments).assert()
}

fn limits(arguments: &[&str]) -> Vec<Value> {
    let run = limit(&[arguments, &["--format", "json"]].concat()).success();
    let report: Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
    report["limits"].as_array().unwrap().clone()
}

#[track_caller]
fn assert_limit(found: &Value, term: &str, want: f64, largest_error: f64) {
    let [limit, error] = ["limit", "error"].map(|key| found[key].as_f64().unwrap());
    assert_eq!(found["term"], term);
    assert!((limit - want).abs() <= error && error < largest_error, "{limit} ± {error}");
}

#[test]
fn the_drift_of_burgers_equation_tends_to_one_in_48() {
    let folder = tempfile::tempdir().unwrap();
    let plot = folder.path().join("limit.svg");
    let [found] = &limits(&["burgers", "--plot", plot.to_str().unwrap()])[..] else { panic!() };
    assert_limit(found, "σ² α² h² U", 1.0 / 48.0, 1e-3);
    assert!((found["limit"].as_f64().unwrap() - 1.0 / 48.0).abs() < 1e-7);
    assert!(std::fs::read_to_string(plot).unwrap().contains("σ² α² h² U"));
}

#[test]
fn the_variance_of_the_modes_sums_to_its_known_limit() {
    // Mode k adds h²/(4k²π²) to the mean of u², and Σ 1/k² is π²/6.
    let found = limits(&["u_t = u_xx + alpha*u^2 + sigma*phi", "--only", "sigma^2*alpha"]);
    assert_limit(&found[0], "σ² α h²", 1.0 / 24.0, 1e-3);
}

#[test]
fn the_drift_of_the_kpz_equation_diverges() {
    let run = limit(&["kpz", "--order", "sigma^3, alpha^2, gamma"]).success();
    let text = String::from_utf8_lossy(&run.get_output().stdout);
    assert!(text.contains("none: it grows about like K^1.0"), "{text}");
}

#[test]
fn linear_terms_have_limits_too() {
    let found = limits(&["burgers", "--model", "strong", "--order", "sigma^2, alpha^2, gamma"]);
    assert_limit(&found[1], "σ α h U φ₁", -2.0 / std::f64::consts::PI.powi(2), 1e-15);
}

#[test]
fn what_has_no_limit_to_find_is_bad_input() {
    let cases: [(&[&str], &str); 6] = [
        (&["lattice"], "only the model of a PDE"),
        (&["diffusion"], "no such term"),
        (&["burgers", "--forced-modes", "20"], "too few"),
        (&["burgers", "--model", "weak"], "new noises change"),
        (&["burgers", "--order", "sigma^4, alpha^2, gamma"], "at most two noises"),
        (&["burgers", "--verify"], "slowfold derive"),
    ];
    for (arguments, reason) in cases {
        let run = limit(arguments).code(2);
        let message = String::from_utf8_lossy(&run.get_output().stderr);
        assert!(message.contains(reason), "{message}");
    }
}
