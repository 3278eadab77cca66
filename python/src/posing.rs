//! The keywords for reading a problem, and for its ends and its rules.

use std::path::PathBuf;
use std::time::Duration;

use permevo_runner::cli::binding::{self, Posing, Sheet};
use permevo_runner::{Ends, Problem, ReadOptions, Rules};
use pyo3::prelude::*;

use crate::error::{exception, value_error};
use crate::frame::Frame;

/// Each keyword for reading, with one of its values.
pub(crate) type Reading = Vec<(String, String)>;

pub(crate) fn read_options(reading: &Reading) -> PyResult<ReadOptions> {
    let set = |options, (keyword, value): &(String, String)| {
        binding::with_option(options, keyword, value)
    };
    reading
        .iter()
        .try_fold(ReadOptions::new(), set)
        .map_err(exception)
}

/// What is asked of a tour. Stops go by their indexes.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Trip<'py> {
    open: bool,
    start: Option<usize>,
    end: Option<usize>,
    revisit: bool,
    reading: Reading,
    rules: Option<PathBuf>,
    rules_frame: Option<Frame<'py>>,
    written_times: Option<Frame<'py>>,
    earliest: Vec<(usize, f64)>,
    latest: Vec<(usize, f64)>,
    service: Vec<(usize, f64)>,
    before: Vec<(usize, usize)>,
    speed: Option<String>,
    machines: Option<usize>,
    /// That of the search to come, in seconds.
    time_limit: Option<f64>,
}

pub(crate) fn label(problem: &Problem, item: usize) -> String {
    problem.label(item).unwrap_or_default()
}

impl Trip<'_> {
    pub(crate) fn time_limit(&self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.time_limit?).ok()
    }

    pub(crate) fn posing(self, problem: &Problem) -> PyResult<Posing> {
        Ok(Posing {
            ends: self.ends(problem),
            rules: self.rules(problem),
            may_revisit: self.revisit,
            machines: self.machines,
            changeovers: None,
            options: read_options(&self.reading)?,
            sheets: self
                .rules
                .map(Sheet::File)
                .or(self.rules_frame.map(|it| Sheet::Frame(it.into())))
                .into_iter()
                .collect(),
            times: self.written_times.map(Into::into),
            speed: self
                .speed
                .map(|it| it.parse())
                .transpose()
                .map_err(value_error)?,
        })
    }

    fn ends(&self, problem: &Problem) -> Ends {
        let mut ends = Ends::new();
        if self.open {
            ends = ends.open();
        }
        if let Some(stop) = self.start {
            ends = ends.start(label(problem, stop));
        }
        if let Some(stop) = self.end {
            ends = ends.end(label(problem, stop));
        }
        ends
    }

    fn rules(&self, problem: &Problem) -> Rules {
        let mut rules = Rules::new();
        for &(stop, time) in &self.earliest {
            rules = rules.earliest(label(problem, stop), time);
        }
        for &(stop, time) in &self.latest {
            rules = rules.latest(label(problem, stop), time);
        }
        for &(stop, duration) in &self.service {
            rules = rules.service(label(problem, stop), duration);
        }
        for &(first, second) in &self.before {
            rules = rules.before(label(problem, first), label(problem, second));
        }
        rules
    }
}
