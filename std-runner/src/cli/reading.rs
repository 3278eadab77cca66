//! The flags that settle how a problem file is read, and what is asked of it.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};
use permevo_engine::text::{Listed, Quoted, quoted};

use super::{STOP, signals, tell, tell_notes};
use crate::format::{Posing, Sheet};
use crate::problem::Speed;
use crate::{
    DateOrder, DecimalMark, Direction, Ends, Error, Format, HiddenRows, Labels, Objective,
    Orientation, Problem, ReadOptions, Role,
};

const RULES: &str = "The rules of a tour";
const JOBS: &str = "Jobs on machines";
const ENDS: &str = "The ends of a tour";

#[derive(Args)]
#[command(next_help_heading = "Reading the problem")]
pub(super) struct Reading {
    /// What the file holds [default: told from its content]
    #[arg(long = "as", value_name = "KIND", ignore_case = true)]
    format: Option<Format>,
    /// Columns by heading or number; the roles are name, x, y, z, lat, lon, from, to, cost and machine,
    /// for jobs duration, release, due, weight and family, and for rules earliest, latest, window, service, after, before and ignore
    #[arg(long, value_name = "ROLE=HEADING,...", value_parser = columns)]
    columns: Vec<Columns>,
    /// Which edges of a sheet hold labels
    #[arg(long, value_name = "WHERE", ignore_case = true)]
    labels: Option<Labels>,
    /// The line that holds a sheet's headings
    #[arg(long, value_name = "LINE")]
    header: Option<usize>,
    /// The lines that hold a sheet's data; either end may be left out
    #[arg(long, value_name = "FIRST..LAST", value_parser = lines)]
    rows: Option<RangeInclusive<usize>>,
    /// Whether a flow shop's sheet has a row or a column for each job
    #[arg(long, value_name = "WHERE", ignore_case = true)]
    jobs_in: Option<Orientation>,
    /// The decimal mark; the other one may group thousands
    #[arg(long, value_name = "CHAR")]
    decimal: Option<DecimalMark>,
    /// A cost, or a cell's text, that means "no road"; it may be given again
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    forbid: Vec<String>,
    /// Which of a file's several instances or worksheets to read
    #[arg(long, value_name = "NAME|NUMBER")]
    pick: Option<String>,
    /// Whether a road that a list of edges gives one way only goes the other way too
    #[arg(long, value_name = "WAYS", ignore_case = true)]
    direction: Option<Direction>,
    /// What becomes of a worksheet's rows that are hidden or filtered out
    #[arg(long, value_name = "WHAT", ignore_case = true)]
    hidden_rows: Option<HiddenRows>,
    /// The number of identical machines for a job sheet [default: 1]
    #[arg(long, value_name = "K", help_heading = JOBS)]
    machines: Option<usize>,
    /// A matrix of the times between two jobs on a machine, labelled by families or by jobs
    #[arg(long, value_name = "FILE", help_heading = JOBS)]
    pub(super) changeovers: Option<PathBuf>,
    /// What a job sheet or a flow shop minimises: tardiness, late-jobs, completion, max-lateness or makespan
    /// [default: tardiness for a job sheet with due dates, and otherwise makespan]
    #[arg(long, value_name = "NAME", help_heading = JOBS)]
    objective: Option<Objective>,
    /// When the machines are free, written as the job sheet's times are [default: 0, or the first release among dates]
    #[arg(long, value_name = "TIME", help_heading = JOBS)]
    begin: Option<String>,
    /// The unit of a job sheet's plain numbers and of its results, such as min or h [default: that of the durations]
    #[arg(long, value_name = "UNIT", help_heading = JOBS)]
    time_unit: Option<String>,

    /// Do not return to the first stop
    #[arg(long, help_heading = ENDS)]
    open: bool,
    /// Begin at this stop
    #[arg(long, value_name = "NAME", allow_hyphen_values = true, help_heading = ENDS)]
    start: Option<String>,
    /// Finish at this stop, which implies --open unless it is the start
    #[arg(long, value_name = "NAME", allow_hyphen_values = true, help_heading = ENDS)]
    end: Option<String>,
    /// Keep the time windows and precedences in this sheet, which may be the problem's own; its
    /// columns are a name, and such as earliest, latest, service and after. It may be given again
    #[arg(long, value_name = "FILE", help_heading = RULES)]
    pub(super) rules: Vec<PathBuf>,
    /// Which worksheet holds the rules [default: the one of --pick, or the only one that has any]
    #[arg(long, value_name = "NAME|NUMBER", requires = "rules", help_heading = RULES)]
    rules_pick: Option<String>,
    /// Whether the day or the month comes first in a date such as 05/06/2025
    #[arg(long, value_name = "ORDER", ignore_case = true, help_heading = RULES)]
    dates: Option<DateOrder>,
    /// Such as 50km/h. A plain number is the cost covered in an hour if times are clock times, and
    /// otherwise in the windows' unit [default: costs are times]
    #[arg(long, value_name = "N", requires = "rules", help_heading = RULES)]
    speed: Option<Speed>,
    /// Travel between stops by the shortest paths, which may pass through other stops
    #[arg(long, help_heading = RULES)]
    revisit: bool,
}

#[derive(Clone)]
pub(super) struct Columns(pub(super) Vec<(Role, String)>);

#[derive(Debug, thiserror::Error)]
#[error("{0} is not ROLE=HEADING; the roles are {roles}", roles = Role::value_variants().iter().collect::<Listed<_>>())]
pub(super) struct NotRole(Quoted);

/// A comma starts a new entry only before a role, so that a heading may hold one.
pub(super) fn columns(text: &str) -> Result<Columns, NotRole> {
    const IGNORE_CASE: bool = true;
    let mut columns: Vec<(Role, String)> = Vec::new();
    for piece in text.split(',') {
        match (piece.split_once('='), columns.last_mut()) {
            (Some((role, heading)), _) => {
                let role =
                    Role::from_str(role.trim(), IGNORE_CASE).map_err(|_| NotRole(quoted(piece)))?;
                columns.push((role, heading.into()));
            }
            (None, Some((_, heading))) => *heading += &format!(",{piece}"),
            (None, None) => return Err(NotRole(quoted(piece))),
        }
    }
    Ok(Columns(columns))
}

#[derive(Debug, thiserror::Error)]
#[error("give the numbers of two lines, such as 3..20 or 3..")]
pub(super) struct NotLines;

pub(super) fn lines(text: &str) -> Result<RangeInclusive<usize>, NotLines> {
    let (first, last) = text.split_once("..").ok_or(NotLines)?;
    let line = |text: &str, open_end| match text {
        "" => Ok(open_end),
        _ => text.parse().or(Err(NotLines)),
    };
    Ok(line(first, 1)?..=line(last, usize::MAX)?)
}

impl Reading {
    pub(super) fn has_flags(&self) -> bool {
        self.options() != ReadOptions::new()
            || self.ends() != Ends::new()
            || !self.rules.is_empty()
            || self.revisit
            || self.machines.is_some()
            || self.changeovers.is_some()
    }

    fn ends(&self) -> Ends {
        let ends = if self.open {
            Ends::new().open()
        } else {
            Ends::new()
        };
        let ends = self.start.iter().fold(ends, Ends::start);
        self.end.iter().fold(ends, Ends::end)
    }

    fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::new();
        if let Some(format) = self.format {
            options = options.format(format);
        }
        for (role, heading) in self.columns.iter().flat_map(|columns| &columns.0) {
            options = options.column(*role, heading);
        }
        if let Some(labels) = self.labels {
            options = options.labels(labels);
        }
        if let Some(mark) = self.decimal {
            options = options.decimal(mark);
        }
        if let Some(line) = self.header {
            options = options.header(line);
        }
        if let Some(lines) = self.rows.clone() {
            options = options.rows(lines);
        }
        if let Some(orientation) = self.jobs_in {
            options = options.jobs_in(orientation);
        }
        options = self
            .direction
            .into_iter()
            .fold(options, ReadOptions::direction);
        options = self
            .hidden_rows
            .into_iter()
            .fold(options, ReadOptions::hidden_rows);
        options = self.dates.into_iter().fold(options, ReadOptions::dates);
        options = self
            .rules_pick
            .iter()
            .fold(options, ReadOptions::rules_pick);
        options = self
            .begin
            .as_deref()
            .into_iter()
            .fold(options, ReadOptions::begin);
        options = self
            .time_unit
            .as_deref()
            .into_iter()
            .fold(options, ReadOptions::time_unit);
        options = self
            .objective
            .into_iter()
            .fold(options, ReadOptions::objective);
        options = self.pick.iter().fold(options, ReadOptions::pick);
        self.forbid.iter().fold(options, ReadOptions::forbid)
    }

    /// Reads the problem, and says how.
    pub(super) fn read(&self, path: &Path) -> Result<Problem, Error> {
        self.read_within(path, None)
    }

    /// As [`read`](Self::read), for a search that gives a result however early it is stopped.
    pub(super) fn read_stoppably(
        &self,
        path: &Path,
        limit: Option<Duration>,
    ) -> Result<Problem, Error> {
        // A pipe may never end, so a signal must still be able to end the process.
        if path.is_file() {
            signals::listen();
        }
        self.read_within(path, limit)
    }

    fn read_within(&self, path: &Path, limit: Option<Duration>) -> Result<Problem, Error> {
        let posing = Posing {
            ends: self.ends(),
            may_revisit: self.revisit,
            options: self.options(),
            sheets: self.rules.iter().cloned().map(Sheet::File).collect(),
            speed: self.speed,
            machines: self.machines,
            changeovers: self.changeovers.clone().map(Sheet::File),
            ..Posing::default()
        };
        let problem = Problem::read_with(path, &posing.reading_options())?;
        tell(&format!("read {} as {}", path.display(), problem.reading()));
        let mut unposed = problem.source.clone();
        let posed = posing.apply(problem, limit, Some(&STOP));
        if !self.rules.is_empty() {
            unposed.set_unused_rules(Vec::new());
        }
        let source = posed.as_ref().map_or(&unposed, |problem| &problem.source);
        for (path, reading) in self.rules.iter().zip(&source.rules_readings) {
            tell(&format!("read {} as rules: {reading}", path.display()));
        }
        tell_notes(&source.notes);
        posed
    }
}
