//! The one error type of the runner.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;

/// What went wrong, in words for the user.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    is_usage: bool,
}

impl Error {
    /// Whether the call itself was wrong, rather than a file or the system.
    pub fn is_usage(&self) -> bool {
        self.is_usage
    }

    pub(crate) fn usage(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            is_usage: true,
        }
    }

    pub(crate) fn failure(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            is_usage: false,
        }
    }

    pub(crate) fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::failure(format!("{}: {cause}", path.display()))
    }
}

impl From<permevo::Error> for Error {
    fn from(error: permevo::Error) -> Self {
        Self::usage(error.to_string())
    }
}

/// Refuses a setting that is outside its limits.
pub(crate) fn within<T: PartialOrd + Display>(
    name: &str,
    found: T,
    limits: RangeInclusive<T>,
) -> Result<(), Error> {
    if limits.contains(&found) {
        return Ok(());
    }
    Err(Error::usage(format!(
        "{name} is {found}; it must be from {} to {}",
        limits.start(),
        limits.end()
    )))
}

/// Names the file in any error.
pub(crate) trait InFile<T> {
    fn in_file(self, path: &Path) -> Result<T, Error>;
}

impl<T, E: Display> InFile<T> for Result<T, E> {
    fn in_file(self, path: &Path) -> Result<T, Error> {
        self.map_err(|cause| Error::in_file(path, cause))
    }
}
