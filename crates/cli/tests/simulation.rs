//! `slowfold simulate` and `slowfold compare`, as a user runs them.

use std::fs;
use std::path::Path;

use assert_cmd::assert::Assert;
use serde_json::Value;
use tempfile::tempdir;

const SHORT: &str = "burgers --order sigma^2,alpha^2+gamma^2 --initial 1 --time 0.1 --samples 4";

fn run(folder: &Path, line: &str) -> Assert {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_slowfold"));
    command.current_dir(folder).args(line.split(' ')).assert()
}

fn printed(folder: &Path, line: &str) -> String {
    String::from_utf8(run(folder, line).success().get_output().stdout.clone()).unwrap()
}

fn json(line: &str) -> Value {
    serde_json::from_str(&printed(Path::new("."), &format!("{line} --format json"))).unwrap()
}

#[test]
fn an_ensemble_may_be_split_by_path_number() {
    let csv = |flags| printed(Path::new("."), &format!("simulate {SHORT} --elements 2 {flags}"));
    let (whole, start, end) = (csv("--paths 5 --threads 1"), csv("--paths 2"), csv("--paths 2..5"));
    assert!(whole.starts_with("path,t,U[0],U[1],mean(U)\n0,0.0,1.0,1.0,1.0\n0,0.025,"));
    assert_eq!(whole, start + end.split_once('\n').unwrap().1);
}

#[test]
fn a_summary_is_that_of_the_paths() {
    let line = format!("simulate {SHORT} --paths 3");
    let (paths, summary) = (json(&line), json(&format!("{line} --summary")));
    let ends = (0..3).map(|path| paths["paths"][path]["rows"][4][0].as_f64().unwrap());
    let mean = summary["summary"]["mean"]["value"][4][0].as_f64().unwrap();
    assert!((ends.sum::<f64>() / 3.0 - mean).abs() < 1e-14);
    assert!(
        printed(Path::new("."), &format!("{line} --summary"))
            .contains(&format!("\n0.1,U[0],{mean},"))
    );
}

#[test]
fn a_saved_model_runs_as_its_equations_do() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("start.txt"), "1 2\n3, 2, 1 # the last\n").unwrap();
    printed(folder, "derive lattice --manifold grid --format json -o saved.json");
    let flags = "--set h=1,alpha=1/2,sigma=1/2 --elements 5 --initial-file start.txt --time 0.1";
    for command in ["simulate --model weak", "simulate --microscale", "compare"] {
        let from = |source| printed(folder, &format!("{command} {source} {flags}"));
        assert_eq!(from("saved.json"), from("lattice"));
    }
}

#[test]
fn compare_gives_the_errors_of_the_paths_that_it_prints() {
    let errors = json(&format!("compare {SHORT} --seed 3"));
    let rows = |flags: &str, run: &str| -> Vec<f64> {
        let csv = printed(Path::new("."), &format!("compare {SHORT} --seed 3 --format csv{flags}"));
        let lines = csv.lines().filter(|line| line.starts_with(run)).skip(1);
        lines.flat_map(|line| line.rsplit(',').take(8)).map(|n| n.parse().unwrap()).collect()
    };
    let microscale = rows("", "microscale");
    let distance = |other: Vec<f64>| {
        microscale.iter().zip(other).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
    };
    let signal = distance(rows(" --set sigma=0", "microscale"));
    for (key, run) in [("model", "\"model"), ("point_sampling", "\"point")] {
        let reported = errors["relative_error"][key].as_f64().unwrap();
        assert!((distance(rows("", run)) / signal - reported).abs() < 1e-12);
    }
}

#[test]
fn a_weak_model_is_compared_by_ensembles() {
    let line = "compare x'=e*(y^2-x);y'=-y+sigma*phi --orders sigma^2,e^2;sigma^3,e^2 \
                --model weak --set e=0.1,sigma=1 --initial 1/2 --time 10 --samples 2 --paths 60";
    let result = json(line);
    let end = |run: &Value, part: &str| run["mean"][part][2][0].as_f64().unwrap();
    let (truth, naive, ours) = (&result["microscale"], &result["orders"][0], &result["orders"][1]);
    assert!(end(naive, "high") < end(truth, "low") - 0.2);
    assert!((end(ours, "value") - end(truth, "value")).abs() < 0.06);

    let folder = tempdir().unwrap();
    let text = printed(folder.path(), &format!("{line} --plot a.svg"));
    let stars = |order| text.lines().find(|line| line.contains(order)).unwrap().contains('*');
    assert!(text.starts_with("x at t = 10") && stars("sigma^2") && !stars("microscale"), "{text}");
    assert!(fs::read_to_string(folder.path().join("a.svg")).unwrap().contains("variance of x"));
    let csv = printed(folder.path(), &format!("{line} --format csv"));
    assert!(csv.contains(&format!("\n\"microscale\",10.0,x,{},", end(truth, "value"))));
}

#[test]
fn the_ensembles_of_a_grid_include_its_baselines() {
    let result = json(&format!("compare {SHORT} --elements 2 --paths 2 --differences 2"));
    assert_eq!(result["columns"], serde_json::json!(["u[0]", "u[1]", "mean(u)"]));
    let alone = json(&format!("simulate {SHORT} --elements 2 --paths 2 --summary --differences 2"));
    assert_eq!(result["differences"][0]["mean"], alone["summary"]["mean"]);
    assert_ne!(result["point_sampling"]["mean"], alone["summary"]["mean"]);
}

#[test]
fn no_variable_repeats_a_column() {
    for (line, header) in [
        ("simulate path'=-e*path*y;y'=-y --set e=1", "path_,t,path\n"),
        ("compare run'=-e*run*y;y'=-y --set e=1 --format csv", "run_,t,run,y\n"),
    ] {
        assert!(printed(Path::new("."), line).starts_with(header), "{line}");
    }
}

#[test]
fn a_seed_that_a_double_cannot_hold_is_also_given_as_text() {
    for command in ["simulate", "compare", "compare --paths 2"] {
        let with = |seed: u64| json(&format!("{command} {SHORT} --elements 2 --seed {seed}"));
        let large = with((1 << 53) + 1);
        assert_eq!(large["seed"].as_u64(), Some((1 << 53) + 1));
        assert_eq!(large["seed_text"], "9007199254740993");
        assert!(with(7).get("seed_text").is_none());
    }
}

#[test]
fn errors_that_mean_nothing_are_null() {
    let quiet = json(&format!("compare {SHORT} --set sigma=0"));
    assert!(quiet["relative_error"]["model"].is_null() && quiet["rms_error"]["model"].is_f64());
    let finite = &json("compare x'=-e*x*y;y'=-y+sigma*phi --set e=0.1,sigma=1 --initial 1")["relative_error"];
    assert!(finite["model"].is_f64() && finite["point_sampling"].is_null());
}

#[test]
fn plots_are_drawn_as_their_extension_says() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let orders = "--orders sigma^2,gamma^2;sigma^2,gamma^3 --differences 2";
    printed(folder, &format!("compare diffusion {orders} --time 0.1 --samples 4 --plot a.svg"));
    let svg = fs::read_to_string(folder.join("a.svg")).unwrap();
    assert!(["microscale", "σ²,γ³", "differences at h/2"].iter().all(|text| svg.contains(text)));
    for flags in ["--set sigma=0 --elements 1", "--paths 3 --summary"] {
        printed(folder, &format!("simulate {SHORT} {flags} --plot b.PNG"));
        assert!(fs::read(folder.join("b.PNG")).unwrap().starts_with(b"\x89PNG"));
    }
}

#[test]
fn failures_say_why_and_leave_no_file() {
    let folder = tempdir().unwrap();
    for (line, code, message) in [
        ("simulate x'=e*x^2;y'=-y --set e=1 --initial 1 --time 2", 1, "blew up at t = 1.0"),
        ("simulate x'=-e;y'=1-x*y --slow x --set e=1 --initial 1 --time 2", 1, "holds at t = 1.0"),
        ("simulate burgers --time 1e5 --time-limit 1s", 1, "time limit"),
        ("compare burgers --time 1e5 --time-limit 1s", 1, "time limit"),
        ("simulate burgers --start u=1", 2, "there is no projection"),
        ("simulate u_t=u_xx --left u=0 --right u=0 --set h=1 --elements 2", 2, "or more"),
        ("simulate u_t=nu*u_xx", 2, "no value is given for h, nu"),
        ("simulate burgers --initial sine(x)", 2, "there is no function `sine`"),
        ("simulate burgers --initial-file absent", 2, "cannot start from `absent`"),
        ("simulate burgers --summary", 2, "two paths or more"),
        ("simulate burgers --paths 5..5", 2, "a range such as"),
        ("simulate burgers --plot a.gif", 2, ".svg or .png"),
        ("compare burgers --model weak --paths 1", 2, "at least 2"),
        ("compare burgers --noise alternating --elements 3", 2, "an even number of elements"),
        ("compare lattice --differences 4", 2, "only a PDE"),
    ] {
        let assert = run(folder.path(), &format!("{line} -o out")).code(code);
        let said = String::from_utf8_lossy(&assert.get_output().stderr);
        assert!(said.contains(message), "{line}: {said}");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
    }
}

const SLOW_CURVE: &str =
    "x'=-x*y;y'=-y+x^2 --order |s|^6 --start x=0.1,y=0.03 --time 12 --samples 2";

#[test]
fn a_start_is_the_systems_and_its_projection_the_models() {
    let rows =
        |flags: &str| json(&format!("simulate {SLOW_CURVE}{flags}"))["paths"][0]["rows"].clone();
    let (system, model, mapped) = (rows(" --microscale"), rows(""), rows(" --manifold grid"));
    assert_eq!(system[0], serde_json::json!([0.1, 0.03]));
    assert_eq!((model[0].as_array().unwrap().len(), &model[0][0]), (1, &mapped[0][0]));
    assert!((model[0][0].as_f64().unwrap() - 0.098).abs() < 5e-4, "{model}");
    assert!((mapped[2][1].as_f64().unwrap() - system[2][0].as_f64().unwrap()).abs() < 1e-4);
}

#[test]
fn the_system_that_runs_is_the_one_that_was_typed() {
    // Lorenz's sigma is no noise's size, and e is the user's own, so neither multiplies other terms.
    let lorenz = "x'=sigma*(y-x);y'=x*(1-z)-y;z'=x*y-8/3*z --set sigma=10 --start x=1,y=2,z=3";
    let rates = "x'=e*(-x+(x+1)*y);y'=x-(x+2)*y --set e=0.1 --start x=0.2,y=0.2";
    for (system, slopes) in [(lorenz, &[10.0, -4.0, -6.0][..]), (rates, &[0.004, -0.24])] {
        let run = json(&format!("simulate {system} --microscale --time 1e-6 --samples 1"));
        let value =
            |row: usize, column: usize| run["paths"][0]["rows"][row][column].as_f64().unwrap();
        for (column, slope) in slopes.iter().enumerate() {
            assert!(((value(1, column) - value(0, column)) / 1e-6 - slope).abs() < 1e-3, "{run}");
        }
    }
}

#[test]
fn a_manifold_that_does_not_attract_gets_a_note() {
    for (rate, is_noted) in [("y", true), ("-y", false)] {
        let assert = run(Path::new("."), &format!("simulate x'=-x*y;y'={rate}+x^2 --samples 1"));
        let said = String::from_utf8_lossy(&assert.success().get_output().stderr).into_owned();
        assert_eq!(said.contains("a fast mode grows"), is_noted, "{said}");
    }
}

#[test]
fn plots_show_phase_portraits_and_the_fields_of_an_interval() {
    let folder = tempdir().unwrap();
    let hopf = "x'=-y-x*z;y'=x;z'=-z+x^2 --order |s|^4 --initial 0.1";
    let interval = "u_t=u_xx+u-e*u*u_x+sigma*phi --domain 0..pi --left u=0 --right u=0 \
                    --set e=0.1,sigma=0.1 --start u=sin(x) --time 0.1 --samples 4";
    for (line, text) in [
        (format!("simulate {hopf}"), "phase portrait"),
        (format!("compare {hopf}"), "phase portrait"),
        (format!("simulate {interval} --manifold grid"), "u on path 0"),
        (format!("compare {interval}"), "u: microscale"),
    ] {
        printed(folder.path(), &format!("{line} --plot a.svg"));
        assert!(fs::read_to_string(folder.path().join("a.svg")).unwrap().contains(text), "{line}");
    }
}
