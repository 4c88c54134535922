//! Looks over the files that a command names, before it touches any.

use std::fs;
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use clap::parser::ValueSource;
use slowfold::Problem;

use super::place::Place;
use crate::failure::{Failure, Outcome, note};

/// The arguments of any command that name a file: clap's name for each, and the user's.
const READ: [(&str, &str); 3] =
    [("source", "MODEL"), ("expect", "--expect"), ("initial_file", "--initial-file")];
const WRITTEN: [(&str, &str); 2] = [("plot", "--plot"), ("output", "--output")];

/// The endings of file names that stand for a `--format`.
const ENDINGS: [(&str, &str); 8] = [
    ("json", "json"),
    ("csv", "csv"),
    ("tex", "latex"),
    ("py", "python"),
    ("c", "c"),
    ("rs", "rust"),
    ("m", "matlab"),
    ("red", "reduce"),
];

/// Refuses to write over a file that the command reads, or to write one file twice.
pub fn refuse_clashes(matches: &ArgMatches) -> Outcome {
    let Some((_, matches)) = matches.subcommand() else { return Ok(()) };
    let mut used: Vec<(PathBuf, &str)> = Vec::new();
    for (id, flag) in READ {
        match given(matches, id) {
            Some(name)
                if id == "source" && Problem::gallery().any(|own| name == Path::new(own)) => {}
            Some(name) if name == Path::new("-") => used.push(("/dev/stdin".into(), flag)),
            name => used.extend(name.map(|name| (name.to_owned(), flag))),
        }
    }
    for (id, flag) in WRITTEN {
        let Some(name) = given(matches, id) else { continue };
        let Ok(Place::File(target)) = Place::of(name) else { continue };
        if let Some((_, other)) = used.iter().find(|(path, _)| is_same_file(path, &target)) {
            return Err(Failure::BadInput(format!(
                "{flag} would overwrite `{}`, which is also the file of {other}; choose another name",
                name.display()
            )));
        }
        used.push((target, flag));
    }
    Ok(())
}

/// Says so if the name of the output promises a format that nobody asked for. `command` has the
/// flags that `matches` were read with.
pub fn note_unasked_format(command: &clap::Command, matches: &ArgMatches) -> Option<()> {
    let (name, matches) = matches.subcommand()?;
    let flag =
        command.find_subcommand(name)?.get_arguments().find(|arg| arg.get_id() == "format")?;
    let (output, format) = (given(matches, "output")?, given(matches, "format")?);
    let ending = output.extension()?;
    let (_, meant) = ENDINGS.iter().find(|(own, _)| ending.eq_ignore_ascii_case(own))?;
    let is_offered = flag.get_possible_values().iter().any(|value| value.get_name() == *meant);
    let is_default = matches.value_source("format") == Some(ValueSource::DefaultValue);
    (is_default && is_offered && format != Path::new(meant)).then(|| {
        let (output, format) = (output.display(), format.display());
        note(format_args!("`{output}` is written as {format}; add `--format {meant}` for {meant}"));
    })
}

fn given<'a>(matches: &'a ArgMatches, id: &str) -> Option<&'a Path> {
    matches.try_get_raw(id).ok()??.next().map(Path::new)
}

fn is_same_file(path: &Path, target: &Path) -> bool {
    #[cfg(unix)]
    if let (Ok(one), Ok(other)) = (fs::metadata(path), fs::metadata(target)) {
        use std::os::unix::fs::MetadataExt;
        return (one.dev(), one.ino()) == (other.dev(), other.ino());
    }
    let real = |path: &Path| fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    real(path) == real(target)
}
