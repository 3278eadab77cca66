//! A job sheet from the numbers in a program.

use permevo_engine::error::within;
use permevo_problems::constrained::Precedences;
use permevo_problems::jobs::{JobSheet, MAX_JOBS, MAX_TIME};
use permevo_problems::timetable::Deadline;

use super::checked;
use crate::problem::Names;
use crate::{Error, Problem};

/// A row of a job sheet, for [`Problem::from_job_sheet`].
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct PlannedJob {
    duration: f64,
    release: f64,
    deadline: Deadline,
    family: String,
    after: Vec<usize>,
}

impl PlannedJob {
    /// A job of weight 1 that may start at time 0, and is never late.
    pub fn lasting(duration: f64) -> Self {
        Self {
            duration,
            release: 0.0,
            deadline: Deadline::NONE,
            family: String::new(),
            after: Vec::new(),
        }
    }

    /// Sets the time before which it may not start.
    pub fn release(self, release: f64) -> Self {
        Self { release, ..self }
    }

    /// Sets the time after which it is late.
    pub fn due(mut self, due: f64) -> Self {
        self.deadline.due = due;
        self
    }

    /// Sets its weight.
    pub fn weight(mut self, weight: f64) -> Self {
        self.deadline.weight = weight;
        self
    }

    /// Sets its label among the [changeovers](Problem::with_changeovers).
    pub fn family(self, family: impl ToString) -> Self {
        Self {
            family: family.to_string(),
            ..self
        }
    }

    /// It starts only once the job with this index has ended. Calls add up.
    pub fn after(mut self, job: usize) -> Self {
        self.after.push(job);
        self
    }
}

impl Problem {
    /// Jobs on one machine, or on [several](Self::with_machines). The [objective](Self::with_objective) is the
    /// weighted tardiness if any job is due, and otherwise the makespan.
    ///
    /// ```
    /// use permevo_runner::{PlannedJob, Problem, Solver};
    ///
    /// let jobs = [
    ///     PlannedJob::lasting(4.0).due(4.0).family("red"),
    ///     PlannedJob::lasting(3.0).due(5.0).family("blue").release(1.0),
    ///     PlannedJob::lasting(2.0).due(5.0).family("red").after(1),
    /// ];
    /// let problem = Problem::from_job_sheet("paint", &jobs)?
    ///     .with_machines(2)?
    ///     .with_changeovers(&["red", "blue"], &[[0.0, 1.0], [3.0, 0.0]])?;
    /// let best = Solver::new().solve(&problem)?;
    /// assert_eq!(best.cost().to_f64(), 1.0);
    /// let last = problem.operations(&best)?[2];
    /// assert_eq!((last.job(), last.machine(), last.start()), (2, 0, 4.0));
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless there are 1 to 2,000 jobs, each time and weight is from 0 to 1e12, and the precedences form no cycle. A due time may
    /// be as far below 0, or infinity.
    pub fn from_job_sheet(name: &str, jobs: &[PlannedJob]) -> Result<Self, Error> {
        within("the number of jobs", jobs.len(), 1..=MAX_JOBS)?;
        let mut pairs = Vec::new();
        for (index, job) in jobs.iter().enumerate() {
            let check = |what, value, least| {
                checked(
                    format_args!("the {what} of job {index}"),
                    value,
                    least..=MAX_TIME,
                )
            };
            check("duration", job.duration, 0.0)?;
            check("release", job.release, 0.0)?;
            check("weight", job.deadline.weight, 0.0)?;
            if job.deadline.due != f64::INFINITY {
                check("due time", job.deadline.due, -MAX_TIME)?;
            }
            for &first in &job.after {
                let what = format_args!("a predecessor of job {index}");
                pairs.push((checked(what, first, 0..=jobs.len() - 1)?, index));
            }
        }
        let mut sheet = JobSheet::new(
            jobs.iter().map(|it| it.duration).collect(),
            jobs.iter().map(|it| it.release).collect(),
            jobs.iter().map(|it| it.deadline).collect(),
            Precedences::new(jobs.len(), &pairs, &Names::FROM_0)?,
        );
        if jobs.iter().any(|it| !it.family.is_empty()) {
            sheet.families = jobs.iter().map(|it| it.family.clone()).collect();
        }
        Ok(Self::in_memory(name, sheet.into_kind()?))
    }
}
