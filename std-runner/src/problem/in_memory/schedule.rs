//! A schedule from the numbers in a program.

use std::fmt::Debug;
use std::ops::RangeInclusive;
use std::sync::Arc;

use permevo_engine::error::{same_length, within};
use permevo_problems::schedule::{self, Given, MAX_JOBS, MAX_VALUE, Schedule};

use super::{MAX_FACTOR, checked};
use crate::{Error, Problem};

/// A job for [`Problem::from_jobs`]. It costs its weight for each unit of time that it is late.
///
/// ```
/// let urgent = permevo_runner::Job::lasting(30).due(45).weight(5);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Job(schedule::Job);

impl Job {
    /// A job of weight 1 that is due at time 0.
    pub fn lasting(duration: i64) -> Self {
        Self(schedule::Job {
            duration,
            weight: 1,
            due: 0,
        })
    }

    /// Sets the time after which it is late.
    pub fn due(self, due: i64) -> Self {
        Self(schedule::Job { due, ..self.0 })
    }

    /// Sets its weight.
    pub fn weight(self, weight: i64) -> Self {
        Self(schedule::Job { weight, ..self.0 })
    }
}

impl Problem {
    /// Jobs on one machine, for the least weighted lateness. It asks once for `setup(before, job)`,
    /// the time to get ready for `job` after each other one, and after `None`, which is the start.
    ///
    /// ```
    /// use permevo_runner::{Job, Problem, Solver};
    ///
    /// let jobs = [Job::lasting(30).due(60), Job::lasting(20).due(25).weight(3)];
    /// let problem = Problem::from_jobs("press", &jobs, |before, _| if before.is_some() { 15 } else { 0 })?;
    /// let best = Solver::new().solve(&problem)?;
    /// assert_eq!((best.order().as_slice(), best.cost().to_i64()), (&[1, 0][..], Some(5)));
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless there are 1 to 2,000 jobs, each time and weight is from 0 to 10⁹ (a due time may be as
    /// far below 0), and no cost can pass 2⁵⁷.
    pub fn from_jobs(
        name: &str,
        jobs: &[Job],
        setup: impl FnMut(Option<usize>, usize) -> i64,
    ) -> Result<Self, Error> {
        let len = jobs.len();
        within("the number of jobs", len, 1..=MAX_JOBS)?;
        let jobs: Vec<_> = jobs.iter().map(|job| job.0).collect();
        for (number, job) in jobs.iter().enumerate() {
            checked(
                format_args!("the duration of job {number}"),
                job.duration,
                0..=MAX_VALUE,
            )?;
            checked(
                format_args!("the weight of job {number}"),
                job.weight,
                0..=MAX_VALUE,
            )?;
            checked(
                format_args!("the due time of job {number}"),
                job.due,
                -MAX_VALUE..=MAX_VALUE,
            )?;
        }
        let setups = setup_table(len, setup, 0..=MAX_VALUE)?;
        let setups = setups.into_iter().map(|time| time as i32).collect();
        let schedule = Schedule::new(jobs, setups).map_err(Error::usage)?;
        Ok(Self::in_memory(name, Arc::new(schedule)))
    }

    /// As [`from_jobs`](Self::from_jobs), for numbers that need not be whole. The lists have a value
    /// for each job, and one that is never late is `due` at infinity.
    ///
    /// ```
    /// use permevo_runner::{Problem, Solver};
    ///
    /// let problem = Problem::from_durations("press", &[1.5, 2.0], &[f64::INFINITY, 1.75], &[1.0, 2.0], |_, _| 0.0)?;
    /// assert_eq!(Solver::new().solve(&problem)?.cost().to_f64(), 0.5);
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless there are 1 to 2,000 jobs, and each time and weight is from 0 to 1e50. A due time may be
    /// as far below 0.
    pub fn from_durations(
        name: &str,
        durations: &[f64],
        due: &[f64],
        weights: &[f64],
        setup: impl FnMut(Option<usize>, usize) -> f64,
    ) -> Result<Self, Error> {
        let len = durations.len();
        within("the number of jobs", len, 1..=MAX_JOBS)?;
        let column = |what, values: &[f64], limits: RangeInclusive<f64>| {
            same_length(len, values.len())?;
            let check = |(job, &value)| {
                checked(
                    format_args!("the {what} of job {job}"),
                    value,
                    limits.clone(),
                )
            };
            values
                .iter()
                .enumerate()
                .map(check)
                .collect::<Result<_, _>>()
        };
        let schedule = Schedule::of_reals(Given {
            durations: column("duration", durations, 0.0..=MAX_FACTOR)?,
            due: column("due time", due, -MAX_FACTOR..=f64::INFINITY)?,
            weights: column("weight", weights, 0.0..=MAX_FACTOR)?,
            setups: setup_table(len, setup, 0.0..=MAX_FACTOR)?,
        });
        Ok(Self::in_memory(name, Arc::new(schedule)))
    }
}

/// A row for each job before, and a last one for the start.
fn setup_table<T: Copy + Default + PartialOrd + Debug + Send + Sync + 'static>(
    len: usize,
    mut setup: impl FnMut(Option<usize>, usize) -> T,
    limits: RangeInclusive<T>,
) -> Result<Vec<T>, Error> {
    let mut setups = vec![T::default(); (len + 1) * len];
    for (before, row) in (0..len).map(Some).chain([None]).zip(setups.chunks_mut(len)) {
        let after = before.map_or("the start".into(), |before| format!("job {before}"));
        for job in (0..len).filter(|&job| Some(job) != before) {
            let what = format_args!("the setup of job {job} after {after}");
            row[job] = checked(what, setup(before, job), limits.clone())?;
        }
    }
    Ok(setups)
}
