//! The one error type of the runner. Each module has a type for its own causes.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};

/// Any module's reason for failing.
pub(crate) type Cause = Box<dyn std::error::Error + Send + Sync>;

/// What went wrong, and where. It displays in words for the user.
///
/// ```
/// use permevo_runner::Problem;
///
/// let error = Problem::parse("stops", b"x,y\n0,0\n3,four\n").unwrap_err();
/// assert_eq!((error.line(), error.is_usage()), (Some(3), false));
/// ```
#[derive(Debug)]
pub struct Error {
    // A cause is only ever read, so a panic cannot leave it half changed.
    cause: AssertUnwindSafe<Cause>,
    path: Option<PathBuf>,
    line: Option<usize>,
    /// What the user can do now.
    remark: Option<Box<str>>,
    is_usage: bool,
}

impl Error {
    /// Whether the call itself was wrong, rather than a file or the system.
    pub fn is_usage(&self) -> bool {
        self.is_usage
    }

    /// The line of the file that is at fault, counting from 1, if one line is.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The error that a cost of yours returned, if that is what went wrong and it is a `T`.
    pub fn downcast_ref<T: std::error::Error + 'static>(&self) -> Option<&T> {
        self.cause.downcast_ref()
    }

    pub(crate) fn with_remark(self, remark: String) -> Self {
        Self {
            remark: Some(remark.into()),
            ..self
        }
    }

    pub(crate) fn failure(cause: impl Into<Cause>) -> Self {
        Self {
            cause: AssertUnwindSafe(cause.into()),
            path: None,
            line: None,
            remark: None,
            is_usage: false,
        }
    }

    pub(crate) fn usage(cause: impl Into<Cause>) -> Self {
        Self {
            is_usage: true,
            ..Self::failure(cause)
        }
    }

    pub(crate) fn on_line(line: usize, cause: impl Into<Cause>) -> Self {
        Self {
            line: Some(line),
            ..Self::failure(cause)
        }
    }

    /// Names the file. An `Error` keeps its line, and any other cause becomes a failure.
    pub(crate) fn in_file(path: &Path, cause: impl Into<Cause>) -> Self {
        let error = match cause.into().downcast::<Self>() {
            Ok(error) => *error,
            Err(cause) => Self::failure(cause),
        };
        Self {
            path: Some(path.into()),
            ..error
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", path.display())?;
        }
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        self.cause.fmt(f)?;
        self.remark
            .iter()
            .try_for_each(|remark| write!(f, "; {remark}"))
    }
}

impl std::error::Error for Error {}

impl From<permevo::Error> for Error {
    fn from(error: permevo::Error) -> Self {
        Self::usage(error)
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{name} is {found}; it must be from {} to {}", limits.start(), limits.end())]
struct OutOfLimits<T: Display> {
    name: &'static str,
    found: T,
    limits: RangeInclusive<T>,
}

/// Refuses a setting that is outside its limits.
pub(crate) fn within<T>(
    name: &'static str,
    found: T,
    limits: RangeInclusive<T>,
) -> Result<(), Error>
where
    T: PartialOrd + Display + fmt::Debug + Send + Sync + 'static,
{
    if limits.contains(&found) {
        return Ok(());
    }
    Err(Error::usage(OutOfLimits {
        name,
        found,
        limits,
    }))
}

/// Names the file in any error.
pub(crate) trait InFile<T> {
    fn in_file(self, path: &Path) -> Result<T, Error>;
}

impl<T, E: Into<Cause>> InFile<T> for Result<T, E> {
    fn in_file(self, path: &Path) -> Result<T, Error> {
        self.map_err(|cause| Error::in_file(path, cause))
    }
}

#[derive(Debug, thiserror::Error)]
#[error("expected length {expected}, found {found}")]
struct OtherLength {
    expected: usize,
    found: usize,
}

pub(crate) fn same_length(expected: usize, found: usize) -> Result<(), Error> {
    match expected == found {
        true => Ok(()),
        false => Err(Error::usage(OtherLength { expected, found })),
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the run panicked: {0}")]
struct Panicked(String);

/// Turns a panic in a user's cost or operator into an error.
pub(crate) fn catching<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    std::panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text = payload
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(payload.downcast_ref().copied());
        Err(Error::failure(Panicked(
            text.unwrap_or("it gave no message").into(),
        )))
    })
}
