//! The times and the precedences in one row, of a stop or of a job.

use permevo_engine::text::{Listed, Quoted, quoted};
use permevo_problems::constrained::MAX_TIME;
use permevo_problems::setting::Setting;
use permevo_problems::{NameIndex, Names};

use super::{RuleColumn, is_blank};
use crate::Error;
use crate::format::Role;
use crate::format::sheet::cells::{Cell, Row};
use crate::format::sheet::value::{Dialect, Time};

const TIME: &str = "a time, such as 90, 1.5 h, 9:30 or 2025-05-06 9:30";
const DURATION: &str = "a duration, such as 15, 15 min or 0:15";
const WINDOW: &str = "one window, such as 9:00-12:00";

#[derive(Debug, thiserror::Error)]
#[error("no {0} is named {1}; the nearest names are {2}")]
struct Unknown(&'static str, Quoted, Listed<Quoted>);

/// What a row is of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    Stop,
    Job,
}

impl Subject {
    fn noun(self) -> &'static str {
        match self {
            Self::Stop => "stop",
            Self::Job => "job",
        }
    }
}

/// A time, and the cell that holds it.
#[derive(Clone, Copy)]
pub(crate) struct Written<'a> {
    pub(crate) time: Time,
    pub(crate) cell: Cell<'a>,
}

/// The times of one stop.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub(crate) stop: usize,
    pub(crate) earliest: Option<Written<'a>>,
    pub(crate) latest: Option<Written<'a>>,
    pub(crate) service: Option<Written<'a>>,
}

impl<'a> Entry<'a> {
    pub(crate) fn ends(&self) -> impl Iterator<Item = Written<'a>> + Clone + use<'a> {
        self.earliest.into_iter().chain(self.latest)
    }
}

pub(crate) struct RowReader<'a> {
    columns: &'a [RuleColumn],
    dialect: Dialect,
    subject: Subject,
    /// What the sheet calls the stops.
    names: &'a Names,
    index: NameIndex<'a>,
    len: usize,
    /// The columns of such as `0800` and `1730`.
    military: Vec<usize>,
}

/// Minutes, from four digits.
fn military_time(text: &str) -> Option<f64> {
    let digits = text
        .parse::<u16>()
        .ok()
        .filter(|it| text.len() == 4 && it % 100 < 60 && *it <= 2400)?;
    Some(f64::from(digits / 100 * 60 + digits % 100))
}

impl<'a> RowReader<'a> {
    /// The `rows` are all that it will be given, and there are `len` stops or jobs.
    pub(crate) fn new<'t>(
        rows: impl Iterator<Item = Row<'t>> + Clone,
        columns: &'a [RuleColumn],
        dialect: Dialect,
        names: &'a Names,
        len: usize,
        subject: Subject,
    ) -> Self {
        Self {
            columns,
            dialect,
            subject,
            names,
            index: NameIndex::new(names, len),
            len,
            // A job's numbers may be padded with zeros.
            military: if subject == Subject::Stop {
                military_columns(rows, columns)
            } else {
                Vec::new()
            },
        }
    }

    pub(super) fn stop(&self, name: &str, line: usize) -> Result<usize, Error> {
        let unknown = || {
            Error::on_line(
                line,
                Unknown(
                    self.subject.noun(),
                    quoted(name),
                    self.names.nearest(self.len, name),
                ),
            )
        };
        self.index.find(name).ok_or_else(unknown)
    }

    /// A cell may list several stops. A name that holds a delimiter is tried whole first.
    fn listed(&self, cell: Cell<'_>) -> Result<Vec<usize>, Error> {
        if let Some(stop) = self.index.find_quickly(cell.text) {
            return Ok(vec![stop]);
        }
        if is_blank(cell.text) {
            return Ok(Vec::new());
        }
        let text = cell.text.trim_matches(['[', ']', '{', '}']);
        let split = |delimiters: &[char]| {
            let names = text
                .split(delimiters)
                .map(|it| it.trim_matches([' ', '\'', '"']));
            names
                .filter(|it| !it.is_empty())
                .map(|name| self.stop(name, cell.line))
                .collect::<Result<Vec<_>, _>>()
        };
        let mut ways = ['\0', ';', '|', ',', '\n', ' ']
            .into_iter()
            .map(|it| split(&[it]));
        ways.find(Result::is_ok)
            .unwrap_or_else(|| split(&[';', '|', ',']))
    }

    /// A number takes the unit of its column, unless it has its own.
    fn written<'t>(
        &self,
        time: Time,
        cell: Cell<'t>,
        column: &RuleColumn,
    ) -> Result<Written<'t>, Error> {
        let time = match time {
            Time::Amount(value, unit) => Time::Amount(value, unit.or(column.unit)),
            other => other,
        };
        // A job may be overdue from the start.
        let may_be_past = self.subject == Subject::Job && column.role == Role::Latest;
        let least = if may_be_past { -MAX_TIME } else { 0.0 };
        match time {
            Time::Amount(value, _) | Time::Clock(value) if !(least..=MAX_TIME).contains(&value) => {
                Err(cell.refusal("a time from 0 to 1e12"))
            }
            _ => Ok(Written { time, cell }),
        }
    }

    pub(crate) fn entry<'t>(&self, stop: usize, row: Row<'t>) -> Result<Entry<'t>, Error> {
        let dialect = self.dialect;
        let mut entry = Entry {
            stop,
            earliest: None,
            latest: None,
            service: None,
        };
        for column in self
            .columns
            .iter()
            .filter(|it| !is_blank(row.text(it.column)))
        {
            let cell = row.cell(column.column);
            let refusal = |expected| {
                let ignored =
                    Setting::Columns.to(format_args!("{}={}", Role::Ignore, cell.column + 1));
                cell.refusal(format_args!(
                    "{expected}; if the column is no rule, use {ignored}"
                ))
            };
            let time = || match military_time(cell.text) {
                Some(minutes) if self.military.contains(&cell.column) => Some(Time::Clock(minutes)),
                _ => dialect.time(cell.text),
            };
            let written = |time: Option<Time>, expected| {
                self.written(time.ok_or_else(|| refusal(expected))?, cell, column)
                    .map(Some)
            };
            match column.role {
                Role::Earliest => entry.earliest = written(time(), TIME)?,
                Role::Latest => entry.latest = written(time(), TIME)?,
                Role::Service => {
                    entry.service =
                        written(time().filter(|it| !matches!(it, Time::Dated(_))), DURATION)?
                }
                Role::Window => {
                    let ends = dialect.window(cell.text);
                    entry.earliest = written(ends.map(|it| it[0]), WINDOW)?;
                    entry.latest = written(ends.map(|it| it[1]), WINDOW)?;
                }
                _ => {}
            }
        }
        Ok(entry)
    }

    /// Each pair of stops that a row puts in order.
    pub(crate) fn precedences(&self, stop: usize, row: Row<'_>) -> Result<Vec<[usize; 2]>, Error> {
        let mut pairs = Vec::new();
        for column in self.columns {
            let others = || self.listed(row.cell(column.column));
            match column.role {
                Role::After => pairs.extend(others()?.into_iter().map(|other| [other, stop])),
                Role::Before => pairs.extend(others()?.into_iter().map(|other| [stop, other])),
                _ => {}
            }
        }
        Ok(pairs)
    }
}

/// The ends of windows, if all have four digits, and a leading zero shows that they are no plain numbers.
fn military_columns<'t>(
    rows: impl Iterator<Item = Row<'t>> + Clone,
    columns: &[RuleColumn],
) -> Vec<usize> {
    let ends = columns
        .iter()
        .filter(|it| matches!(it.role, Role::Earliest | Role::Latest));
    let columns: Vec<_> = ends.map(|it| it.column).collect();
    let mut texts = rows
        .flat_map(|row| columns.iter().map(move |&it| row.text(it)))
        .filter(|it| !is_blank(it));
    let is_military =
        texts.clone().all(|it| military_time(it).is_some()) && texts.any(|it| it.starts_with('0'));
    if is_military { columns } else { Vec::new() }
}
