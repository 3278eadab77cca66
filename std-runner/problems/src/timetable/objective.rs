//! What a schedule is judged by.

use std::fmt;
use std::str::FromStr;

use permevo_engine::text::{Listed, Quoted, quoted};

/// What a job sheet or a flow shop minimises: `--objective`.
///
/// ```
/// assert_eq!("late-jobs".parse::<permevo_runner::Objective>()?, permevo_runner::Objective::LateJobs);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The sum of each job's weight times how long after its due time it ends.
    Tardiness,
    /// The number of jobs that end after their due times, whatever their weights.
    LateJobs,
    /// The sum of each job's weight times its end.
    Completion,
    /// The most by which a job's end passes its due time. It is below 0 if all are early.
    MaxLateness,
    /// The end of the last job.
    Makespan,
}

impl Objective {
    const ALL: [Self; 5] = [
        Self::Tardiness,
        Self::LateJobs,
        Self::Completion,
        Self::MaxLateness,
        Self::Makespan,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Tardiness => "tardiness",
            Self::LateJobs => "late-jobs",
            Self::Completion => "completion",
            Self::MaxLateness => "max-lateness",
            Self::Makespan => "makespan",
        }
    }

    #[doc(hidden)]
    pub fn needs_due_dates(self) -> bool {
        matches!(self, Self::Tardiness | Self::LateJobs | Self::MaxLateness)
    }

    #[doc(hidden)]
    pub fn is_weighted(self) -> bool {
        matches!(self, Self::Tardiness | Self::Completion)
    }

    /// Whether it is the greatest of the jobs' terms, and not their sum.
    pub(crate) fn is_maximum(self) -> bool {
        matches!(self, Self::MaxLateness | Self::Makespan)
    }
}

/// Its name on the command line.
impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Why a text is no [`Objective`].
#[derive(Debug, thiserror::Error)]
#[error("there is no objective {0}; choose from {all}", all = Listed(Objective::ALL.into()))]
pub struct NoObjective(Quoted);

impl FromStr for Objective {
    type Err = NoObjective;

    fn from_str(text: &str) -> Result<Self, NoObjective> {
        let name = text.trim().to_lowercase().replace(['_', ' '], "-");
        let found = Self::ALL.into_iter().find(|it| it.name() == name);
        found.ok_or_else(|| NoObjective(quoted(text)))
    }
}
