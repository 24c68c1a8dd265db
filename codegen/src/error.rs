//! The one error type: bad input or a missing tool, with its place, cause and remedy.

use std::fmt;
use std::path::Path;

/// The result of anything that reads the user's files or runs a tool.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Something that the user must put right.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    place: Option<String>,
    cause: String,
    remedy: String,
}

impl Error {
    /// The file, and perhaps the line as in `harq.toml:7`.
    pub fn place(&self) -> Option<&str> {
        self.place.as_deref()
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
        Self { place: None, cause: cause.into(), remedy: remedy.into() }
    }

    /// The same error, about a whole file.
    #[must_use]
    pub fn in_file(self, file: &Path) -> Self {
        Self { place: Some(file.display().to_string()), ..self }
    }

    /// The same error, about one line of a file.
    #[must_use]
    pub fn at(self, file: &Path, line: u64) -> Self {
        Self { place: Some(format!("{}:{line}", file.display())), ..self }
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
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        write!(f, "{}\n  help: {}", self.cause, self.remedy)
    }
}

impl std::error::Error for Error {}
