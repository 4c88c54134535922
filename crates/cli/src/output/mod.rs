//! Where results go: standard output, or a file that appears whole or not at all.

mod draft;
mod names;
mod place;
mod signals;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use crate::failure::{Failure, Outcome};
use draft::Draft;
pub use names::{note_unasked_format, refuse_clashes};
use place::Place;
pub use signals::abandon;

const BUFFER_BYTES: usize = 1 << 16;

#[derive(Args, Clone)]
pub struct OutputArgs {
    /// Write to this file in place of standard output
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    pub output: Option<PathBuf>,
}

impl OutputArgs {
    fn path(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("-"))
    }

    /// Refuses a place that cannot be written, before any long work.
    pub fn check(&self) -> Outcome {
        check_place(self.path())
    }

    pub fn write_text(&self, text: &str) -> Outcome {
        self.write(|out| out.write_all(text.as_bytes()))
    }

    /// Lets the library write. Its failure, like that of a write, leaves no half-written file.
    pub fn stream(&self, write: impl FnOnce(&mut dyn Write) -> slowfold::Result<()>) -> Outcome {
        let mut refusal = None;
        let written = self.write(|out| {
            write(out).map_err(|error| match error.as_io().map(io::Error::kind) {
                Some(kind) => io::Error::new(kind, error),
                None => {
                    refusal = Some(error);
                    io::ErrorKind::Other.into()
                }
            })
        });
        refusal.map_or(written, |error| Err(error.into()))
    }

    pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
        write_file(self.path(), write)
    }
}

/// Refuses a path that cannot be written, by beginning the file and throwing it away.
pub fn check_place(path: &Path) -> Outcome {
    let tried = Place::of(path).and_then(|place| match place {
        Place::File(target) => Draft::beside(target).map(drop),
        _ => Ok(()),
    });
    tried.map_err(|why| Failure::BadInput(format!("cannot write to `{}`: {why}", path.display())))
}

/// Writes to a path, or for `-` to standard output. A failure leaves any old file as it was.
pub fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    let written = Place::of(path).and_then(|place| match place {
        Place::StandardOutput => buffered(&mut io::stdout().lock(), write),
        Place::StandardError => buffered(&mut io::stderr(), write),
        Place::Stream => buffered(&mut File::options().append(true).open(path)?, write),
        Place::File(target) => {
            let draft = Draft::beside(target)?;
            buffered(&mut draft.file(), write)?;
            draft.finish()
        }
    });
    written.map_err(|error| {
        let is_named = path != Path::new("-");
        let place =
            if is_named { format!("`{}`", path.display()) } else { "standard output".into() };
        Failure::Write { place, error }
    })
}

fn buffered(
    out: &mut dyn Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    write(&mut out)?;
    out.flush()
}
