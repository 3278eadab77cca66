//! The one error type of the runner. Each module has a type for its own causes.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};

/// Any module's reason for failing.
pub type Cause = Box<dyn std::error::Error + Send + Sync>;

/// What went wrong, and where. It displays in words for the user.
///
/// ```
/// # #[cfg(feature = "formats")] {
/// use permevo_runner::{ErrorKind, Problem};
///
/// let error = Problem::parse("stops", b"x,y\n0,0\n3,four\n").unwrap_err();
/// assert_eq!((error.line(), error.kind()), (Some(3), ErrorKind::Data));
/// # }
/// ```
#[derive(Debug)]
pub struct Error(Box<Details>);

/// Boxed, so that a `Result` of a cost stays small.
#[derive(Debug)]
struct Details {
    // A cause is only ever read, so a panic cannot leave it half changed.
    cause: AssertUnwindSafe<Cause>,
    path: Option<PathBuf>,
    line: Option<usize>,
    /// What the user can do now.
    remark: Option<Box<str>>,
    kind: ErrorKind,
}

/// What sort of thing an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The call itself was wrong.
    Usage,
    /// The system refused something, such as reading a file.
    Io,
    /// A file, a problem or a results folder is not as it must be.
    Data,
    /// A cost or an operator of yours gave an error or a NaN, or panicked.
    Cost,
    /// No order that was tried had a finite cost.
    NothingAllowed,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "no finite cost was seen in {0} evaluations; give a (violations, cost) pair to `minimize`, so that it can find its way to an allowed order"
)]
struct NothingAllowed(u64);

impl Error {
    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Whether the call itself was wrong, rather than a file or the system.
    pub fn is_usage(&self) -> bool {
        self.0.kind == ErrorKind::Usage
    }

    /// The line of the file that is at fault, counting from 1, if one line is.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// The error that a cost of yours returned, if that is what went wrong and it is a `T`.
    pub fn downcast_ref<T: std::error::Error + 'static>(&self) -> Option<&T> {
        self.0.cause.downcast_ref()
    }

    #[doc(hidden)]
    pub fn with_remark(mut self, remark: String) -> Self {
        self.0.remark = Some(remark.into());
        self
    }

    #[cold]
    fn new(kind: ErrorKind, cause: impl Into<Cause>) -> Self {
        Self(Box::new(Details {
            cause: AssertUnwindSafe(cause.into()),
            path: None,
            line: None,
            remark: None,
            kind,
        }))
    }

    #[doc(hidden)]
    pub fn failure(cause: impl Into<Cause>) -> Self {
        let cause: Cause = cause.into();
        let first: &dyn std::error::Error = &*cause;
        let mut causes = std::iter::successors(Some(first), |cause| cause.source());
        if causes.any(|cause| cause.is::<std::io::Error>()) {
            Self::new(ErrorKind::Io, cause)
        } else {
            Self::new(ErrorKind::Data, cause)
        }
    }

    #[doc(hidden)]
    pub fn usage(cause: impl Into<Cause>) -> Self {
        Self::new(ErrorKind::Usage, cause)
    }

    #[doc(hidden)]
    pub fn of_cost(cause: impl Into<Cause>) -> Self {
        Self::new(ErrorKind::Cost, cause)
    }

    #[doc(hidden)]
    pub fn nothing_allowed(evaluations: u64) -> Self {
        Self::new(ErrorKind::NothingAllowed, NothingAllowed(evaluations))
    }

    #[doc(hidden)]
    pub fn on_line(line: usize, cause: impl Into<Cause>) -> Self {
        let mut error = Self::failure(cause);
        error.0.line = Some(line);
        error
    }

    /// Names the file. An `Error` keeps its line, and any other cause becomes a failure.
    #[doc(hidden)]
    pub fn in_file(path: &Path, cause: impl Into<Cause>) -> Self {
        let mut error = match cause.into().downcast::<Self>() {
            Ok(error) => *error,
            Err(cause) => Self::failure(cause),
        };
        error.0.path = Some(path.into());
        error
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.0.path {
            write!(f, "{}: ", path.display())?;
        }
        if let Some(line) = self.0.line {
            write!(f, "line {line}: ")?;
        }
        self.0.cause.fmt(f)?;
        self.0
            .remark
            .iter()
            .try_for_each(|remark| write!(f, "; {remark}"))
    }
}

impl std::error::Error for Error {
    /// The cause alone, without the file and the line: your cost's own error, or the system's.
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&**self.0.cause)
    }
}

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
pub fn within<T>(name: &'static str, found: T, limits: RangeInclusive<T>) -> Result<(), Error>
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
pub trait InFile<T> {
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

pub fn same_length(expected: usize, found: usize) -> Result<(), Error> {
    if expected == found {
        Ok(())
    } else {
        Err(Error::usage(OtherLength { expected, found }))
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the run panicked: {0}")]
struct Panicked(String);

/// Turns a panic in a user's cost or operator into an error.
pub fn catching<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    std::panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text = payload
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(payload.downcast_ref().copied());
        Err(Error::of_cost(Panicked(
            text.unwrap_or("it gave no message").into(),
        )))
    })
}
