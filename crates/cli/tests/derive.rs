//! `derive`, `table`, `gallery` and `completions`, run as a user runs them.

mod desk;

use std::fs;
use std::io::Read;
use std::process::{Command, Stdio};

use desk::{BINARY, Desk};

#[test]
fn a_copied_model_gives_what_the_built_in_one_does() {
    let desk = Desk::new();
    for name in desk.ok(&["gallery"]).lines().map(|line| line.split(' ').next().unwrap()) {
        desk.ok(&["gallery", name, "--output", "my model.sf"]);
        assert_eq!(desk.ok(&["derive", "my model.sf"]), desk.ok(&["derive", name]));
    }
}

#[test]
fn a_saved_model_serves_in_place_of_its_equations() {
    let desk = Desk::new();
    desk.ok(&["derive", "burgers", "--format", "json", "-o", "saved.json"]);
    let utf16: Vec<u8> = format!("\u{feff}{}", desk.get("saved.json"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    desk.put("wide.json", utf16);
    for flags in [
        &[][..],
        &["--model", "consolidated"],
        &["--basis", "reduced"],
        &["--calculus", "ito", "--model", "drift"],
    ] {
        let from = |source| desk.ok(&[&["derive", source], flags].concat());
        assert_eq!(from("saved.json"), from("burgers"));
        assert_eq!(from("wide.json"), from("burgers"));
    }
    desk.fails(&["derive", "saved.json", "--modes", "4"], 2, "derived already");
    desk.fails(&["derive", "saved.json", "--manifold", "grid"], 2, "derive it again");
    desk.put("cut.json", &desk.get("saved.json")[..3000]);
    desk.fails(&["derive", "cut.json"], 2, "cut");
    desk.put("newer.json", r#"{"format": 3}"#);
    desk.fails(&["derive", "newer.json"], 2, "newer");
}

#[test]
fn verify_catches_one_altered_coefficient() {
    let desk = Desk::new();
    desk.ok(&[
        "derive",
        "burgers",
        "--verify",
        "--manifold",
        "field",
        "--format",
        "json",
        "-o",
        "good.json",
    ]);
    desk.ok(&["derive", "good.json", "--verify"]);
    let mut saved: serde_json::Value = serde_json::from_str(&desk.get("good.json")).unwrap();
    let term = saved["evolution"]["U"].as_array_mut().unwrap().last_mut().unwrap();
    (term["exact"], term["value"]) =
        (serde_json::json!([{"rational": "5/4", "pi": 0}]), 1.25.into());
    desk.put("bad.json", saved.to_string());
    desk.fails(&["derive", "bad.json", "--verify"], 1, "does not satisfy");
}

#[test]
fn expected_counts_are_compared() {
    let desk = Desk::new();
    for format in ["csv", "json"] {
        desk.ok(&["table", "burgers", "--format", format, "-o", "counts"]);
        desk.ok(&["table", "burgers", "--expect", "counts"]);
    }
    desk.put(
        "paper.csv",
        "sigma;alpha;gamma;terms\r\n2;1;1;42\r\n2;2;0;6\r\n2;3;3;\r\n0;1;3;19\r\n",
    );
    let (code, _, err) = desk.run(&["table", "burgers", "--expect", "paper.csv"]);
    let expected = "alpha*gamma*sigma^2: expected 42 terms, found 41\n\
        alpha*gamma^3: expected 19 terms, but the order does not keep them\n\
        error: 2 counts differ\n";
    assert_eq!((code, err.as_str()), (1, expected));
    desk.put("capital.csv", "Sigma,terms\n1,1\n");
    desk.fails(&["table", "burgers", "--expect", "capital.csv"], 2, "`Sigma` is none of");
    desk.put("empty.csv", "sigma,terms\n");
    desk.fails(&["table", "burgers", "--expect", "empty.csv"], 2, "no counts");
}

#[test]
fn bad_input_exits_2_and_names_the_cause() {
    let desk = Desk::new();
    desk.fails(&["derive", "burgres"], 2, "burgers");
    desk.fails(&["derive", "missing.sf"], 2, "cannot read `missing.sf`");
    desk.fails(&["derive", "u_t = u_xx + gamma*u"], 2, "─────");
    desk.fails(&["derive", "u_t = u_xx + sin(u)"], 2, "no polynomial");
    desk.fails(&["derive", "x' = -x*y; y' = -y", "--at", "y=1"], 2, "no equilibrium");
    desk.fails(&["derive", "burgers", "--forced-modes", "2..5"], 2, "cannot be forced");
    desk.fails(&["derive", "burgers", "--order", "sigma^3, alpha^3"], 2, "gamma");
    desk.fails(
        &["derive", "burgers", "--order", "sigma^4, alpha^9, gamma^9", "--model", "weak"],
        2,
        "two noises",
    );
    desk.fails(&["derive", "burgers", "--set", "beta=1"], 2, "beta");
    desk.fails(&["derive", "burgers", "--memory", "lots"], 2, "500MB");
    desk.fails(&["derive", "burgers", "-o", "no/such/folder"], 2, "does not exist");
    desk.fails(&["derive", "lattice", "--spacing", "h/0"], 2, "spacing");
}

#[test]
fn a_stopped_run_leaves_the_old_file_and_names_the_order_reached() {
    let desk = Desk::new();
    desk.put("out.json", "old");
    let reached = "the order reached was `sigma^4, alpha^9, gamma^9, sigma^";
    for (limit, words) in
        [(["--time-limit", "300ms"], "time limit"), (["--memory", "30MB"], reached)]
    {
        let args = ["derive", "burgers", "--order", "sigma^4, alpha^9, gamma^9", "-o", "out.json"];
        desk.fails(&[&args[..], &limit].concat(), 1, words);
    }
    assert_eq!((desk.get("out.json").as_str(), fs::read_dir(&desk.0).unwrap().count()), ("old", 1));
}

#[test]
fn each_flag_of_a_system_is_a_key_of_a_model_file() {
    let desk = Desk::new();
    let interval = "u_t = u_xx + u - e*u*u_x + sigma*w";
    let ends = [("left", "u=0"), ("right", "u=0"), ("noises", "w")];
    let cases: [(&str, &[(&str, &str)]); 5] = [
        ("x' = -e*x*y; y' = a - y", &[("at", "y=a")]),
        ("x' = -e*y; y' = x - (1 + x)*y", &[("slow", "x")]),
        ("x' = e*y^2; y' = z; z' = -y + e*x", &[("keep", "slow")]),
        ("u_t = u_xx + sigma*w", &[&ends[..], &[("order", "sigma^2, gamma^2")]].concat()),
        (interval, &[&ends[..], &[("domain", "0..pi"), ("forced-modes", "2..3")]].concat()),
    ];
    for (equations, keys) in cases {
        let lines: String = keys.iter().map(|(key, text)| format!("{key}: {text}\n")).collect();
        desk.put("m.sf", lines + equations);
        let flags: Vec<String> = keys.iter().map(|(key, text)| format!("--{key}={text}")).collect();
        let flags: Vec<&str> = flags.iter().map(String::as_str).collect();
        let model = desk.ok(&[&["derive", equations], &flags[..]].concat());
        assert_eq!(desk.ok(&["derive", "m.sf"]), model);
        assert_ne!(desk.run(&["derive", equations]).1, model);

        desk.ok(&["derive", "m.sf", "--manifold", "field", "--format", "json", "-o", "m.json"]);
        desk.ok(&["derive", "m.json", "--verify"]);
        desk.fails(&["derive", "m.json", flags[0]], 2, "derived already");
    }
}

#[test]
fn a_saved_model_with_a_value_that_went_in_first_verifies() {
    let desk = Desk::new();
    let save = ["--set", "a=2", "--manifold", "start", "--format", "json", "-o", "m.json"];
    desk.ok(&[&["derive", "x' = -x*y; y' = -(a + b)*y + x^2"], &save[..]].concat());
    assert!(desk.ok(&["derive", "m.json", "--verify"]).contains("(2 + b)"));
    desk.fails(&["derive", "m.json", "--set", "a=3"], 2, "already has a value");
}

#[test]
fn a_limit_holds_in_every_command() {
    let desk = Desk::new();
    for line in [
        "table burgers --order sigma^4,alpha^9,gamma^9",
        "limit burgers --modes 4000",
        "derive burgers --modes 4096",
        "simulate pair --summary --paths 1000000000",
        "compare pair --paths 1000000000",
    ] {
        let args: Vec<&str> = line.split(' ').chain(["--time-limit", "300ms"]).collect();
        desk.fails(&args, 1, "stopped at the time limit of 0.3 s");
    }
}

#[test]
fn a_limit_holds_while_nothing_comes_to_be_read() {
    let mut command = Command::new(BINARY);
    command.args(["derive", "-", "--time-limit", "100ms"]);
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let _open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_wide_saved_term_prints() {
    let desk = Desk::new();
    let saved =
        desk.ok(&["derive", "u_t = u_xx + alpha*u^3", "--only", "alpha", "--format", "json"]);
    let mut saved: serde_json::Value = serde_json::from_str(&saved).unwrap();
    saved["evolution"]["U"][0]["amplitudes"] = serde_json::json!([2000, -2000, 1999]);
    desk.put("wide.json", saved.to_string());
    assert!(desk.ok(&["derive", "wide.json"]).contains("Uⱼ₊₁₉₉₉"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for format in ["json", "text"] {
        let args = ["derive", "burgers", "--order", "sigma^3, alpha^5+gamma^5", "--format", format];
        let mut child = Command::new(BINARY)
            .args(args)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &b""[..]));
    }
}

#[test]
fn threads_change_no_byte() {
    let on = |threads| {
        Desk::new().ok(&[
            "derive",
            "kpz",
            "--format",
            "json",
            "--manifold",
            "field",
            "--threads",
            threads,
        ])
    };
    assert_eq!(on("1"), on("3"));
}

#[test]
fn completions_know_the_flags_and_their_values() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Desk::new().ok(&["completions", shell]);
        assert!(script.contains("forced-modes") && script.contains("consolidated"), "{shell}");
    }
}
