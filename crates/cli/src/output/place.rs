//! What a path that is to be written stands for.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

#[derive(PartialEq, Eq)]
pub enum Place {
    StandardOutput,
    StandardError,
    /// A device, a pipe or a descriptor that is open already. It is added to, never replaced.
    Stream,
    /// A plain file, which may not exist yet. The path has no links in it.
    File(PathBuf),
}

impl Place {
    /// Follows links one at a time: the last may dangle, and one on the way may be a descriptor.
    pub fn of(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::StandardOutput);
        }
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            let ends_as_folder = path.to_string_lossy().ends_with(std::path::is_separator);
            let Some(name) = path.file_name().filter(|_| !path.is_dir() && !ends_as_folder) else {
                return Err(io::Error::other("it is a folder"));
            };
            let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
            let folder = fs::canonicalize(folder.unwrap_or(Path::new(".")));
            let folder = folder.map_err(|error| match error.kind() {
                io::ErrorKind::NotFound => io::Error::other("its folder does not exist"),
                _ => error,
            })?;
            if folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
            {
                let is_ours = fs::canonicalize("/dev/fd").is_ok_and(|ours| ours == folder);
                return Ok(match name.to_str() {
                    Some("1") if is_ours => Self::StandardOutput,
                    Some("2") if is_ours => Self::StandardError,
                    _ => Self::Stream,
                });
            }
            match fs::read_link(&path) {
                Ok(target) => path = folder.join(target),
                Err(_) if path.exists() && !path.is_file() => return Ok(Self::Stream),
                Err(_) => return Ok(Self::File(folder.join(name))),
            }
        }
        Err(io::Error::other("its links go round in a circle"))
    }
}
