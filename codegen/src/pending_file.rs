//! Writes a file whole or not at all.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Error, Result};

/// A file that is written aside. It takes its place on [`PendingFile::commit`], or vanishes.
pub struct PendingFile {
    aside: TempPath,
    destination: PathBuf,
}

impl PendingFile {
    /// Makes an empty file next to `destination`.
    pub fn create(destination: &Path) -> Result<Self> {
        if fs::metadata(destination).is_ok_and(|metadata| !metadata.is_file()) {
            let error = Error::new("it exists, and is not a plain file", "give the name of a file");
            return Err(error.in_file(destination));
        }
        let directory = destination.parent().filter(|parent| *parent != Path::new(""));
        let directory = directory.unwrap_or(Path::new("."));
        // Made like any other file, so that the user's umask decides who may read it.
        let aside = fs::create_dir_all(directory)
            .and_then(|()| {
                tempfile::Builder::new().make_in(directory, |it| fs::File::create_new(it))
            })
            .map_err(Error::writing(destination))?;
        Ok(Self { aside: aside.into_temp_path(), destination: destination.to_owned() })
    }

    /// Where to write.
    pub fn path(&self) -> &Path {
        &self.aside
    }

    /// Moves the file into place.
    pub fn commit(self) -> Result<()> {
        let failed = Error::writing(&self.destination);
        self.aside.persist(&self.destination).map_err(|failure| failed(failure.error))
    }
}

/// Replaces `path` with `bytes` in one step.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let file = PendingFile::create(path)?;
    fs::write(file.path(), bytes).map_err(Error::writing(path))?;
    file.commit()
}
