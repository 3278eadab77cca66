//! When a search must stop, and why it did.

use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Why a search stopped.
///
/// ```
/// assert_eq!(permevo_runner::Stop::Target.to_string(), "target reached");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stop {
    /// No order can cost less.
    Optimal,
    /// The cost is the target, or better.
    Target,
    /// Many restarts have ended on the same best cost.
    Converged,
    /// The time is up.
    Time,
    /// The generations are used up.
    Generations,
    /// The evaluations are used up, or another generation might pass their limit.
    Evaluations,
    /// The budget of moves is spent.
    Moves,
    /// The caller asked.
    Interrupted,
    /// The cost gave an error. Only the best order inside a [`Failure`](crate::Failure) says this.
    Failed,
    /// It has not stopped. Only the result of a [`Minimizer`](crate::Minimizer) says this.
    Running,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Target => "target reached",
            Self::Converged => "converged",
            Self::Time => "time limit",
            Self::Generations => "generation limit",
            Self::Evaluations => "evaluation limit",
            Self::Moves => "move limit",
            Self::Interrupted => "interrupted",
            Self::Failed => "the cost failed",
            Self::Running => "running",
        })
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    pub time: Option<Duration>,
    pub generations: Option<u64>,
    pub evaluations: Option<u64>,
}

/// The part of the stopping rule that any thread can check.
#[derive(Clone, Copy)]
pub struct Clock<'a> {
    deadline: Option<Instant>,
    stop: &'a AtomicBool,
}

static NEVER: AtomicBool = AtomicBool::new(false);

impl<'a> Clock<'a> {
    pub const ENDLESS: Self = Self {
        deadline: None,
        stop: &NEVER,
    };

    /// Starts now.
    pub fn new(limit: Option<Duration>, stop: Option<&'a AtomicBool>) -> Self {
        Self {
            deadline: limit.and_then(|limit| Instant::now().checked_add(limit)),
            stop: stop.unwrap_or(&NEVER),
        }
    }

    pub fn left(&self) -> Option<Duration> {
        Some(self.deadline?.saturating_duration_since(Instant::now()))
    }

    pub(super) fn is_interrupted(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    pub fn is_up(&self) -> bool {
        self.is_interrupted()
            || self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
    }
}
