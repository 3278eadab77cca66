//! Follows the [`Reading`] of a sheet of rules, and decides nothing.

use std::collections::HashMap;

use permevo_engine::text::{Listed, Quoted, quoted};
use permevo_problems::constrained::MAX_TIME;
use permevo_problems::setting::Setting;
use permevo_problems::{NameIndex, Names};

use super::{Reading, RuleColumn, Stops, days, is_blank};
use crate::format::Role;
use crate::format::sheet::cells::{Cell, Row, Table};
use crate::format::sheet::value::Time;
use crate::problem::{MINUTE, Time as Kind};
use crate::{Error, Problem, Rules};

const TIME: &str = "a time, such as 90, 1.5 h, 9:30 or 2025-05-06 9:30";
const DURATION: &str = "a duration, such as 15, 15 min or 0:15";
const WINDOW: &str = "one window, such as 9:00-12:00";

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("no stop is named {0}; the nearest names are {1}")]
    UnknownStop(Quoted, Listed<Quoted>),
    #[error("{0} already has a row, on line {1}")]
    Repeated(Quoted, usize),
}

/// A time, and the cell that holds it.
#[derive(Clone, Copy)]
pub(super) struct Written<'a> {
    pub(super) time: Time,
    pub(super) cell: Cell<'a>,
}

/// The times of one stop.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    pub(super) stop: usize,
    pub(super) earliest: Option<Written<'a>>,
    pub(super) latest: Option<Written<'a>>,
    pub(super) service: Option<Written<'a>>,
}

impl<'a> Entry<'a> {
    pub(super) fn ends(&self) -> impl Iterator<Item = Written<'a>> + Clone + use<'a> {
        self.earliest.into_iter().chain(self.latest)
    }
}

struct Builder<'a> {
    reading: &'a Reading,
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

impl Builder<'_> {
    fn stop(&self, name: &str, line: usize) -> Result<usize, Error> {
        let unknown = || {
            Error::on_line(
                line,
                Fault::UnknownStop(quoted(name), self.names.nearest(self.len, name)),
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
        match time {
            Time::Amount(value, _) | Time::Clock(value) if !(0.0..=MAX_TIME).contains(&value) => {
                Err(cell.refusal("a time from 0 to 1e12"))
            }
            _ => Ok(Written { time, cell }),
        }
    }

    fn entry<'t>(&self, stop: usize, row: Row<'t>) -> Result<Entry<'t>, Error> {
        let dialect = self.reading.dialect;
        let mut entry = Entry {
            stop,
            earliest: None,
            latest: None,
            service: None,
        };
        for column in self
            .reading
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
    fn precedences(&self, stop: usize, row: Row<'_>) -> Result<Vec<[usize; 2]>, Error> {
        let mut pairs = Vec::new();
        for column in &self.reading.columns {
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
fn military_columns(table: &Table, reading: &Reading) -> Vec<usize> {
    let ends = reading
        .columns
        .iter()
        .filter(|it| matches!(it.role, Role::Earliest | Role::Latest));
    let columns: Vec<_> = ends.map(|it| it.column).collect();
    let rows = table.range(reading.rows.clone());
    let mut texts = rows
        .flat_map(|row| columns.iter().map(move |&it| row.text(it)))
        .filter(|it| !is_blank(it));
    let is_military =
        texts.clone().all(|it| military_time(it).is_some()) && texts.any(|it| it.starts_with('0'));
    if is_military { columns } else { Vec::new() }
}

pub(super) fn rules(
    table: &Table,
    reading: &Reading,
    problem: &Problem,
    notes: &mut Vec<String>,
) -> Result<Rules, Error> {
    let len = problem.length();
    let rows = table.range(reading.rows.clone());
    let ids = match reading.stops {
        Stops::ByRow { ids: Some(column) } => Some(Names::Given(
            rows.clone().map(|row| row.text(column).into()).collect(),
        )),
        _ => None,
    };
    let names = ids.as_ref().unwrap_or(&problem.names);
    let builder = Builder {
        reading,
        names,
        index: NameIndex::new(names, len),
        len,
        military: military_columns(table, reading),
    };
    let mut entries: Vec<Entry<'_>> = Vec::new();
    let mut precedences = Vec::new();
    let mut lines = HashMap::new();
    let mut closing_row = reading.closing_row.map(|index| table.row(index));
    for (place, row) in rows.enumerate() {
        let stop = match reading.stops {
            Stops::ByName(column) => builder.stop(row.text(column), row.line())?,
            Stops::ByRow { .. } => place,
        };
        if let Some(first) = lines.insert(stop, row.line()) {
            if place == len && place + 1 == reading.rows.len() && stop == entries[0].stop {
                closing_row = Some(row);
                break;
            }
            return Err(Error::on_line(
                row.line(),
                Fault::Repeated(names.quoted(stop), first),
            ));
        }
        entries.push(builder.entry(stop, row)?);
        precedences.extend(builder.precedences(stop, row)?);
    }
    if let Some((row, first)) = closing_row.zip(entries.first_mut())
        && let Some(latest) = builder.entry(first.stop, row)?.latest
        && first
            .latest
            .replace(latest)
            .is_none_or(|it| it.time != latest.time)
    {
        notes.push(format!(
            "line {} closes the trip, so its latest time is that of the return",
            row.line()
        ));
    }

    let mut rules = Rules::new();
    rules.notation = days::settle(&mut entries, problem.kind.trip(), notes)?;
    let name = |stop| problem.names.get(stop);
    for entry in entries {
        for (kind, written) in [
            (Kind::Earliest, entry.earliest),
            (Kind::Latest, entry.latest),
            (Kind::Service, entry.service),
        ] {
            rules = match written.map(|it| it.time) {
                Some(Time::Amount(value, unit)) => rules.time(name(entry.stop), kind, value, unit),
                Some(Time::Clock(minutes)) => {
                    rules.time(name(entry.stop), kind, minutes, Some(MINUTE))
                }
                // `settle` has left no dates.
                Some(Time::Dated(_)) | None => rules,
            };
        }
    }
    Ok(precedences
        .into_iter()
        .fold(rules, |rules, [first, second]| {
            rules.before(name(first), name(second))
        }))
}
