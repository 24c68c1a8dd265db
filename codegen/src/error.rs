//! The one error type: bad input or a missing tool, with its place, cause and remedy.

use std::fmt;
use std::path::{Path, PathBuf};

/// The result of anything that reads the user's files or runs a tool.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Something that the user must put right.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    file: Option<PathBuf>,
    line: Option<u64>,
    cause: String,
    remedy: String,
}

impl Error {
    /// The file that is at fault, if one is.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The line in that file, from 1, if it is known.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// What is wrong.
    pub fn reason(&self) -> &str {
        &self.cause
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.remedy
    }
}

#[doc(hidden)]
impl Error {
    /// An error that has no place in a file.
    pub fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { file: None, line: None, cause: cause.into(), remedy: remedy.into() }
    }

    /// The same error, about a whole file.
    #[must_use]
    pub fn in_file(self, file: &Path) -> Self {
        Self { file: Some(file.to_owned()), line: None, ..self }
    }

    /// The same error, about one line of a file.
    #[must_use]
    pub fn at(self, file: &Path, line: u64) -> Self {
        Self { line: Some(line), ..self.in_file(file) }
    }

    /// Maps a failure to read `file`.
    pub fn reading(file: &Path) -> impl Fn(std::io::Error) -> Self {
        move |error| {
            Self::new(format!("cannot read it: {error}"), "check the path and its permissions")
                .in_file(file)
        }
    }

    /// Maps a failure to write `file`.
    pub fn writing(file: &Path) -> impl Fn(std::io::Error) -> Self {
        move |error| {
            let remedy = "check the path, its permissions and the free space";
            Self::new(format!("cannot write it: {error}"), remedy).in_file(file)
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, _) => {}
        }
        write!(f, "{}\n  help: {}", self.cause, self.remedy)
    }
}

impl std::error::Error for Error {}
