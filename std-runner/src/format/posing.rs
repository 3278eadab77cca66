//! Puts the ends and the rules on a problem, in the one order that every front end needs.

use std::iter::{once, repeat};
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use permevo_problems::setting::Setting;
use permevo_search::Clock;

use super::{DataFrame, ReadOptions, sheet};
use crate::problem::Speed;
use crate::{Ends, Error, Problem, Rules};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{0} is for a sheet of rules; give that with {rules}, even if it is the problem's own", rules = Setting::Rules)]
    NoRules(String),
}

/// A sheet of rules or of changeovers.
#[derive(Debug)]
pub enum Sheet {
    /// In a file.
    File(PathBuf),
    /// In memory.
    Frame(DataFrame),
}

/// What is asked of a tour or a job sheet, beyond its own file.
#[derive(Debug, Default)]
pub struct Posing {
    /// Where it starts and ends.
    pub ends: Ends,
    /// Whether it may pass through stops again.
    pub may_revisit: bool,
    /// The options for reading the problem, which serve the sheet of rules too.
    pub options: ReadOptions,
    /// Any sheets of rules. The options that name columns or a worksheet are for the first.
    pub sheets: Vec<Sheet>,
    /// Times that were given apart from the sheet, as text: a row for each stop, under the names of the rules.
    pub times: Option<DataFrame>,
    /// Any further rules.
    pub rules: Rules,
    /// How far the trip gets in a unit of time.
    pub speed: Option<Speed>,
    /// The number of machines.
    pub machines: Option<usize>,
    /// The table of changeovers.
    pub changeovers: Option<Sheet>,
}

impl Posing {
    /// The options for the problem's own file.
    pub fn reading_options(&self) -> ReadOptions {
        let is_workbook = |path: &PathBuf| {
            let extension = path.extension().unwrap_or_default();
            ["xlsx", "xlsm", "ods"]
                .iter()
                .any(|it| extension.eq_ignore_ascii_case(it))
        };
        let mut options = self.options.clone();
        options.has_rules_workbook =
            matches!(self.sheets.first(), Some(Sheet::File(path)) if is_workbook(path));
        options
    }

    /// Finding shortest paths is given up after half of the search's `time_limit`, or once `stop` is set.
    ///
    /// # Errors
    /// If any part does not fit the problem.
    pub fn apply(
        &self,
        mut problem: Problem,
        time_limit: Option<Duration>,
        stop: Option<&AtomicBool>,
    ) -> Result<Problem, Error> {
        problem = self
            .machines
            .into_iter()
            .try_fold(problem, Problem::with_machines)?;
        problem = match &self.changeovers {
            Some(Sheet::File(path)) => problem.with_changeovers_from(path)?,
            Some(Sheet::Frame(frame)) => {
                let table = sheet::changeovers::of_frame(frame, &mut problem.source.notes)?;
                problem.with_changeover_table(table, None)?
            }
            None => problem,
        };
        if self.ends != Ends::new() {
            problem = problem.with_ends(&self.ends)?;
        }
        if self.may_revisit {
            problem =
                problem.revisiting_within(Clock::new(time_limit.map(|limit| limit / 2), stop))?;
        }
        if let Some(choice) = self.options.rule_choices().first()
            && self.sheets.is_empty()
            && self.times.is_none()
            && problem.kind.job_sheet().is_none()
        {
            return Err(Error::usage(Fault::NoRules(choice.to_string())));
        }
        let of_further_sheets = ReadOptions {
            dates: self.options.dates,
            ..ReadOptions::new()
        };
        let mut rules = Rules::new();
        let options = once(&self.options).chain(repeat(&of_further_sheets));
        for (sheet, options) in self.sheets.iter().zip(options) {
            rules = rules.and(match sheet {
                Sheet::File(path) => problem.read_rules_with(path, options)?,
                Sheet::Frame(frame) => sheet::read_frame_rules(frame, &problem, options)?,
            })?;
        }
        if let Some(times) = &self.times {
            let mut times = sheet::read_frame_rules(times, &problem, &of_further_sheets)?;
            times.source.choices.clear();
            rules = rules.and(times)?;
        }
        rules = rules.and(self.rules.clone())?;
        rules.speed = self.speed;
        if rules == Rules::new() {
            return Ok(problem);
        }
        problem.with_rules(&rules)
    }
}
