//! Runs the commands that the manual shows, and compares what they print with the page.

use std::fs;
use std::path::Path;
use std::process::Command;

/// A line of the page that stands for any number of lines of output.
const ELISION: &str = "...";

/// The commands of the page's `console` blocks, each with the lines shown under it.
fn steps(page: &str) -> Vec<(&str, Vec<&str>)> {
    let mut steps: Vec<(&str, Vec<&str>)> = Vec::new();
    for block in page.split("```console").skip(1) {
        for line in block.lines().skip(1).take_while(|line| *line != "```") {
            match line.strip_prefix("$ ") {
                Some(command) => steps.push((command, Vec::new())),
                None => steps.last_mut().expect("a block starts with a command").1.push(line),
            }
        }
    }
    steps
}

/// Splits a command as a shell does, where it has nothing but spaces and double quotes.
fn words(command: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for (index, piece) in command.split('"').enumerate() {
        if index % 2 == 1 { words.push(piece) } else { words.extend(piece.split_whitespace()) }
    }
    words
}

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((&ELISION, rest)) => (0..=printed.len()).any(|skip| fits(rest, &printed[skip..])),
        Some((line, rest)) => printed.first() == Some(line) && fits(rest, &printed[1..]),
    }
}

#[test]
fn the_tutorial_shows_what_its_commands_print() {
    follow("docs/tutorial.md");
}

#[test]
fn so_do_the_other_pages() {
    ["README.md", "docs/finite.md"].into_iter().for_each(follow);
}

fn follow(page: &str) {
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(page);
    let page = fs::read_to_string(page).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let steps = steps(&page);
    assert!(!steps.is_empty());
    for (command, shown) in steps {
        match words(command)[..] {
            // The page shows a file that the reader is to write.
            ["cat", name] => fs::write(folder.path().join(name), shown.join("\n")).unwrap(),
            ["slowfold", ref arguments @ ..] => {
                let mut slowfold = Command::new(env!("CARGO_BIN_EXE_slowfold"));
                let output = slowfold.args(arguments).current_dir(&folder).output().unwrap();
                let text = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
                let printed: Vec<&str> = text.lines().map(str::trim_end).collect();
                assert!(fits(&shown, &printed), "`{command}` printed\n{text}");
                let exit = if text.starts_with("error:") { 2 } else { 0 };
                assert_eq!(output.status.code(), Some(exit), "{command}");
            }
            _ => panic!("cannot run `{command}`"),
        }
    }
}
