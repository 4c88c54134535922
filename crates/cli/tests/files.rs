//! No way of naming a file, and no way of ending a run, loses anything.

#![cfg(unix)]

mod desk;

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Child, Command, Output};
use std::time::Duration;

use desk::{BINARY, Desk};

const MODEL: &str = "x' = -e*x*y; y' = -y + e*x^2 + sigma*phi";
/// Writes for far longer than any test waits.
const ENDLESS: &str = "simulate pair --samples 2 --time 0.1 --paths 1000000000";

impl Desk {
    fn shell(&self, script: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).env("SLOWFOLD", BINARY).current_dir(&self.0);
        shell
    }

    fn script(&self, script: &str) -> Output {
        self.shell(script).output().unwrap()
    }

    fn files(&self) -> Vec<PathBuf> {
        fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().path()).collect()
    }

    /// Waits until a run has written so much to its draft, and gives that.
    fn draft_of(&self, run: &mut Child, bytes: u64) -> fs::Metadata {
        loop {
            assert_eq!(run.try_wait().unwrap(), None);
            let drafts = self.files().into_iter().filter(|path| !path.ends_with("out"));
            if let Some(draft) = drafts.flat_map(fs::metadata).find(|draft| draft.len() > bytes) {
                return draft;
            }
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    fn signal(&self, run: &Child, name: &str) {
        assert!(self.script(&format!("kill -{name} {}", run.id())).status.success());
    }
}

#[test]
fn an_input_is_never_overwritten() {
    let desk = Desk::new();
    desk.put("m.sf", MODEL);
    symlink("m.sf", desk.0.path().join("link.svg")).unwrap();
    fs::hard_link(desk.0.path().join("m.sf"), desk.0.path().join("twin")).unwrap();
    for command in [
        "derive m.sf -o m.sf",
        "derive m.sf -o ./link.svg",
        "table twin -o m.sf",
        "table burgers --expect m.sf -o m.sf",
        "simulate pair --initial-file m.sf -o m.sf",
        "simulate m.sf --plot link.svg",
        "simulate pair --plot new.png -o ./new.png",
    ] {
        desk.fails(&command.split(' ').collect::<Vec<_>>(), 2, "would overwrite");
    }
    assert_eq!(desk.script("\"$SLOWFOLD\" derive - -o m.sf < m.sf").status.code(), Some(2));
    assert_eq!(desk.get("m.sf"), MODEL);
    // A built-in name is no file.
    desk.put("pair", "old");
    desk.ok(&["derive", "pair", "-o", "pair"]);
}

#[test]
fn an_open_descriptor_is_added_to() {
    let desk = Desk::new();
    let model = desk.ok(&["gallery", "pair"]);
    for place in ["/dev/stdout >> log", "/dev/stderr 2>> log", "/dev/fd/3 3>> log"] {
        desk.put("log", "old\n");
        desk.script(&format!("\"$SLOWFOLD\" gallery pair -o {place}"));
        assert_eq!(desk.get("log"), format!("old\n{model}"), "{place}");
    }
    desk.script("(echo a; \"$SLOWFOLD\" gallery pair -o /dev/stdout; echo b) > log");
    assert_eq!(desk.get("log"), format!("a\n{model}b\n"));
}

#[test]
fn links_and_permissions_are_kept() {
    let desk = Desk::new();
    let at = |name| desk.0.path().join(name);
    symlink("far", at("dangling")).unwrap();
    desk.ok(&["gallery", "kpz", "-o", "dangling"]);
    fs::set_permissions(at("far"), PermissionsExt::from_mode(0o640)).unwrap();
    desk.ok(&["gallery", "pair", "-o", "dangling"]);
    assert!(at("dangling").is_symlink());
    assert_eq!(desk.get("far"), desk.ok(&["gallery", "pair"]));
    assert_eq!(at("far").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    symlink("round", at("round")).unwrap();
    desk.fails(&["derive", "pair", "-o", "round"], 2, "circle");
}

#[test]
fn a_signal_leaves_the_old_file_and_no_draft() {
    for (name, number) in [("INT", 2), ("TERM", 15)] {
        let desk = Desk::new();
        desk.put("out", "old");
        let mut run = desk.shell(&format!("exec \"$SLOWFOLD\" {ENDLESS} -o out")).spawn().unwrap();
        assert_eq!(desk.draft_of(&mut run, 0).permissions().mode() & 0o077, 0);
        desk.signal(&run, name);
        // A shell starts its background jobs with SIGINT ignored, and these tests may be one.
        desk.signal(&run, "TERM");
        assert!([Some(number), Some(15)].contains(&run.wait().unwrap().signal()));
        assert_eq!((desk.get("out").as_str(), desk.files().len()), ("old", 1));
    }
}

#[test]
fn a_signal_that_was_to_be_ignored_still_is() {
    let desk = Desk::new();
    let script = format!("trap '' HUP; exec \"$SLOWFOLD\" {ENDLESS} -o out");
    let mut run = desk.shell(&script).spawn().unwrap();
    let written = desk.draft_of(&mut run, 0).len();
    desk.signal(&run, "HUP");
    desk.draft_of(&mut run, written + 200_000);
    desk.signal(&run, "TERM");
    assert_eq!(run.wait().unwrap().signal(), Some(15));
}

#[test]
fn a_file_that_may_not_grow_is_an_error() {
    let desk = Desk::new();
    desk.put("out", "old");
    let output = desk.script("ulimit -f 1; exec \"$SLOWFOLD\" derive burgers --format json -o out");
    assert_eq!(output.status.code(), Some(1));
    assert_eq!((desk.get("out").as_str(), desk.files().len()), ("old", 1));
}

#[test]
#[cfg(target_os = "linux")]
fn a_limit_on_address_space_stops_the_work_in_good_order() {
    let endless = "derive burgers --modes 4096 --threads 1";
    let output = Desk::new().script(&format!("ulimit -v 600000; exec \"$SLOWFOLD\" {endless}"));
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(1) && said.contains("memory budget of 409 MB"), "{said}");
}

#[test]
fn a_reader_that_leaves_early_costs_no_plot() {
    let desk = Desk::new();
    let output = desk.script(&format!("\"$SLOWFOLD\" {ENDLESS} --plot q.svg | head -n 1"));
    assert!(desk.get("q.svg").contains("path 6"));
    assert!(String::from_utf8_lossy(&output.stderr).contains("the first 7 of 1000000000 paths"));
}

#[test]
fn a_name_that_promises_another_format_gets_a_note() {
    let desk = Desk::new();
    let notes = |args: &[&str]| desk.run(&[&["derive", MODEL, "-o", "m.json"], args].concat()).2;
    assert_eq!(notes(&[]), "note: `m.json` is written as text; add `--format json` for json\n");
    assert!(desk.get("m.json").starts_with("equation"));
    assert_eq!(notes(&["--format", "text"]), "");
    assert_eq!(notes(&["--format", "json"]), "");
}
