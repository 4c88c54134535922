//! A file that is written under another name, and takes its own only when it is whole.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::PathBuf;

use super::signals::unfinished;

/// Dropping it unfinished removes it.
pub struct Draft {
    file: File,
    path: PathBuf,
    target: PathBuf,
    /// The file that it will replace.
    old: Option<Metadata>,
}

impl Draft {
    /// Begins a file in the folder of `target`, where a rename cannot be cut short.
    pub fn beside(target: PathBuf) -> io::Result<Self> {
        // A rename would get past the protection of a file that may not be written.
        let old = match File::options().write(true).open(&target) {
            Ok(old) => Some(old.metadata()?),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        if old.is_some() {
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        let mut unfinished = unfinished();
        let mut attempt = 0;
        loop {
            let path = target.with_file_name(format!(".slowfold-{}-{attempt}", std::process::id()));
            match options.open(&path) {
                Ok(file) => {
                    unfinished.push(path.clone());
                    return Ok(Self { file, path, target, old });
                }
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => attempt += 1,
                Err(error) => return Err(error),
            }
        }
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    /// Gives the file its name, with the owner and the permissions of the one that it replaces.
    pub fn finish(self) -> io::Result<()> {
        if let Some(old) = &self.old {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                // Few users may give a file away, but most may choose its group.
                let _ = fchown(&self.file, Some(old.uid()), Some(old.gid()))
                    .or_else(|_| fchown(&self.file, None, Some(old.gid())));
            }
            self.file.set_permissions(old.permissions())?;
            // Else a power cut, or a full disk that is reported late, could lose both files.
            self.file.sync_all()?;
        }
        fs::rename(&self.path, &self.target)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
        unfinished().retain(|path| *path != self.path);
    }
}
