//! Where results go: standard output, or a file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use crate::failure::{Failure, Outcome};

#[derive(Args, Clone)]
pub struct OutputArgs {
    /// Write to this file in place of standard output
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    pub output: Option<PathBuf>,
}

impl OutputArgs {
    /// Refuses a place that cannot be written, before any long work.
    pub fn check(&self) -> Outcome {
        self.output.as_deref().map_or(Ok(()), check_place)
    }

    pub fn write_text(&self, text: &str) -> Outcome {
        self.write(|out| out.write_all(text.as_bytes()))
    }

    pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
        match self.output.as_deref().filter(|path| *path != Path::new("-")) {
            Some(path) => write_file(path, write),
            None => buffered(io::stdout().lock(), write)
                .map_err(|error| Failure::Write { place: "standard output".to_owned(), error }),
        }
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Refuses a path that is a folder, or is in none.
pub fn check_place(path: &Path) -> Outcome {
    let why = match (path.is_dir(), folder_of(path).is_dir()) {
        (true, _) => "it is a folder",
        (_, false) => "its folder does not exist",
        _ => return Ok(()),
    };
    Err(Failure::BadInput(format!("cannot write to `{}`: {why}", path.display())))
}

/// Writes beside `path` and then renames, so that a failure leaves any old file as it was.
pub fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    let replace = || {
        let old = fs::metadata(path).ok();
        // A device or a pipe cannot be replaced, only written to.
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return buffered(File::options().write(true).open(path)?, write);
        }
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let draft = tempfile::Builder::new()
            .prefix(".slowfold")
            .make_in(folder_of(&target), |draft| File::create_new(draft))?;
        buffered(draft.as_file(), write)?;
        old.map_or(Ok(()), |old| draft.as_file().set_permissions(old.permissions()))?;
        draft.persist(target).map(drop).map_err(|failure| failure.error)
    };
    replace().map_err(|error| Failure::Write { place: format!("`{}`", path.display()), error })
}

fn buffered(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    write(&mut out)?;
    out.flush()
}

/// This run's command, as a POSIX shell would take it.
pub fn command_line() -> String {
    let quoted = |word: String| {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./=,:+".contains(c);
        match word {
            word if !word.is_empty() && word.chars().all(is_plain) => word,
            word if !word.contains(['"', '$', '`', '\\', '!']) => format!("\"{word}\""),
            word => format!("'{}'", word.replace('\'', r"'\''")),
        }
    };
    let words = std::env::args_os().skip(1).map(|word| quoted(word.to_string_lossy().into_owned()));
    std::iter::once("slowfold".to_owned()).chain(words).collect::<Vec<_>>().join(" ")
}
