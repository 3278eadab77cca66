//! Brings a job sheet's durations, releases and due dates to one unit, and to one start.

use permevo_engine::text::{Quoted, quoted};
use permevo_problems::jobs::MAX_TIME;
use permevo_problems::setting::Setting;
use permevo_problems::timetable::{Calendar, Notation};

use super::JobColumns;
use crate::Error;
use crate::format::sheet::List;
use crate::format::sheet::cells::Cell;
use crate::format::sheet::rules::{Entry, RowReader, RuleColumn, Subject, Written, days};
use crate::format::sheet::value::{Dialect, MINUTES_IN_DAY, Time, Unit};
use crate::format::sheet::vocabulary::time_unit_in;
use crate::format::{ReadOptions, Role};
use crate::problem::{MINUTE, Measure, Names};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{}: {} is not written as the sheet's times are; give {}", Setting::Begin, .0, .1)]
    Begin(Quoted, &'static str),
    #[error("the sheet has dates, and not every job has a release; say when the machines are free with such as {}", Setting::Begin.to("\"2025-05-06 8:00\""))]
    NoBegin,
    #[error("{} is no unit of time; give such as s, min, h or days", Setting::TimeUnit.to(.0.text()))]
    Unit(Quoted),
    #[error("{0} has no unit, and the sheet has dates or several units; put one in its heading, as in `duration (h)`, or use such as {hours}", hours = Setting::TimeUnit.to("h"))]
    Unitless(Quoted),
}

/// For each job, in the `unit` and from the start of the plan.
pub(super) struct Times {
    pub(super) durations: Vec<f64>,
    pub(super) releases: Vec<f64>,
    /// Infinity for a job that has none.
    pub(super) due: Vec<f64>,
    pub(super) precedences: Vec<(usize, usize)>,
    pub(super) unit: Option<Measure>,
    pub(super) calendar: Calendar,
}

pub(super) fn read(
    list: &List<'_>,
    columns: &JobColumns,
    dialect: Dialect,
    names: &Names,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Times, Error> {
    let as_rules = as_rules(list, columns);
    let len = list.rows.len();
    let reader = RowReader::new(list.iter(), &as_rules, dialect, names, len, Subject::Job);
    let mut entries = Vec::new();
    let mut precedences = Vec::new();
    for (job, row) in list.iter().enumerate() {
        let entry = reader.entry(job, row)?;
        if entry.service.is_none() {
            return Err(row
                .cell(columns.get(Role::Duration).unwrap_or(0))
                .refusal("a duration"));
        }
        entries.push(entry);
        precedences.extend(
            reader
                .precedences(job, row)?
                .into_iter()
                .map(<(_, _)>::from),
        );
    }
    // The start of the plan is read as one more release.
    let begin = options
        .begin
        .as_deref()
        .map(|text| begin(text, &entries, dialect));
    entries.extend(begin.transpose()?);
    let mut notation = days::settle(&mut entries, notes)?;
    if !entries
        .iter()
        .flat_map(Entry::ends)
        .any(|it| it.time.is_moment())
    {
        notation = Notation::Numbers;
    }
    if notation == Notation::Clock {
        pass_midnight(&mut entries, notes);
    }

    let unit = common_unit(&entries, notation, options, notes)?;
    let in_unit = |written: Option<Written<'_>>| {
        written
            .map(|it| amount(it.time))
            .map(|(value, own)| match own.zip(unit) {
                Some((own, unit)) => own.to_unit(value, unit),
                None => value,
            })
    };
    let begin = entries.get(len).and_then(|it| in_unit(it.earliest));
    entries.truncate(len);
    let releases: Vec<_> = entries.iter().map(|it| in_unit(it.earliest)).collect();
    let origin = begin.map_or_else(|| usual_origin(&releases, notation, notes), Ok)?;
    let durations: Vec<_> = entries
        .iter()
        .filter_map(|it| in_unit(it.service))
        .collect();
    if let Some((entry, _)) = entries.iter().zip(&durations).find(|it| *it.1 > MAX_TIME) {
        return Err(entry
            .service
            .map_or(list.table.row(0).cell(0), |it| it.cell)
            .refusal("a time from 0 to 1e12"));
    }
    let minutes = unit.map_or(1.0, |it| it.in_units_of(MINUTE));
    Ok(Times {
        durations,
        releases: releases
            .iter()
            .map(|it| it.map_or(0.0, |it| since(origin, it).max(0.0)))
            .collect(),
        due: entries
            .iter()
            .map(|it| in_unit(it.latest).map_or(f64::INFINITY, |it| since(origin, it)))
            .collect(),
        precedences,
        unit,
        calendar: Calendar {
            notation,
            unit: unit.map(|it| (it.to_string(), minutes)),
            origin: origin * minutes,
        },
    })
}

/// The difference, without the digits that only rounding put there.
fn since(origin: f64, time: f64) -> f64 {
    const DIGITS: f64 = 1e9;
    let difference = time - origin;
    let rounded = (difference * DIGITS).round() / DIGITS;
    if origin != 0.0 && (rounded - difference).abs() <= 4.0 * f64::EPSILON * origin {
        rounded
    } else {
        difference
    }
}

/// A job's release, due date and duration are written as a stop's window and service are.
fn as_rules(list: &List<'_>, columns: &JobColumns) -> Vec<RuleColumn> {
    let as_rule = |&(role, column): &(Role, usize)| {
        let heading = list.heading(column);
        // A lone `d` is a due date, and no number of days.
        let of_heading = if heading.len() > 1 {
            time_unit_in(heading)
        } else {
            None
        };
        Some(RuleColumn {
            role: match role {
                Role::Duration => Role::Service,
                Role::Release => Role::Earliest,
                Role::Due => Role::Latest,
                Role::After | Role::Before => role,
                _ => return None,
            },
            column,
            unit: list
                .units()
                .and_then(|row| time_unit_in(row.text(column)))
                .or(of_heading),
        })
    };
    columns.roles.iter().filter_map(as_rule).collect()
}

fn begin<'a>(text: &'a str, entries: &[Entry<'_>], dialect: Dialect) -> Result<Entry<'a>, Error> {
    let ends = || entries.iter().flat_map(Entry::ends).map(|it| it.time);
    let (expected, fits): (_, fn(Time) -> bool) = if ends().any(|it| matches!(it, Time::Dated(_))) {
        ("a date, such as 2025-05-06 8:00", |it| {
            matches!(it, Time::Dated(_))
        })
    } else if ends().any(Time::is_moment) {
        ("a clock time, such as 8:00", Time::is_moment)
    } else if ends().next().is_some() {
        ("a number from 0 to 1e12", |it| {
            matches!(it, Time::Amount(0.0..=MAX_TIME, _))
        })
    } else {
        ("a clock time or a date", Time::is_moment)
    };
    let time = dialect.time(text).filter(|&it| fits(it));
    let time = time.ok_or_else(|| Error::usage(Fault::Begin(quoted(text), expected)))?;
    let cell = Cell {
        text,
        line: 1,
        column: 0,
    };
    Ok(Entry {
        stop: entries.len(),
        earliest: Some(Written { time, cell }),
        latest: None,
        service: None,
    })
}

/// A job that is due over half a day before its release is due on the next day.
fn pass_midnight(entries: &mut [Entry<'_>], notes: &mut Vec<String>) {
    let mut first = None;
    for entry in entries {
        if let Some(Time::Clock(release)) = entry.earliest.map(|it| it.time)
            && let Some(Written {
                time: Time::Clock(due),
                cell,
            }) = &mut entry.latest
            && release - *due > MINUTES_IN_DAY / 2.0
        {
            *due += MINUTES_IN_DAY;
            first.get_or_insert(cell.line);
        }
    }
    notes.extend(first.map(|line| {
        format!("a due time long before its release, as on line {line}, was put on the next day; dates leave no doubt")
    }));
}

/// A time that is no date, as a number and its unit.
fn amount(time: Time) -> (f64, Option<Measure>) {
    match time {
        Time::Amount(value, unit) => (value, unit),
        Time::Clock(minutes) => (minutes, Some(MINUTE)),
        Time::Dated(_) => (0.0, None),
    }
}

/// That of the options, or of the durations, or of any other time. Plain numbers are in it.
fn common_unit(
    entries: &[Entry<'_>],
    notation: Notation,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Option<Measure>, Error> {
    if let Some(name) = &options.time_unit {
        let unit = Unit::named(name).and_then(Unit::time);
        return unit
            .map(Some)
            .ok_or_else(|| Error::usage(Fault::Unit(quoted(name))));
    }
    let all = entries
        .iter()
        .filter_map(|it| it.service)
        .chain(entries.iter().flat_map(Entry::ends));
    let mut stated = all.clone().filter_map(|it| amount(it.time).1);
    let Some(unit) = stated.next() else {
        return Ok(None);
    };
    if let Some(Written { cell, .. }) = all
        .clone()
        .find(|it| matches!(it.time, Time::Amount(value, None) if value != 0.0))
    {
        if matches!(notation, Notation::Dates(_)) || stated.any(|it| it != unit) {
            return Err(Error::on_line(
                cell.line,
                Fault::Unitless(quoted(cell.text)),
            ));
        }
        notes.push(format!(
            "times with no unit, such as {} on line {}, were taken to be in {unit}; {} gives another",
            quoted(cell.text),
            cell.line,
            Setting::TimeUnit
        ));
    }
    Ok(Some(unit))
}

/// Numbers and clock times count from 0, and dates from the first release.
fn usual_origin(
    releases: &[Option<f64>],
    notation: Notation,
    notes: &mut Vec<String>,
) -> Result<f64, Error> {
    match notation {
        Notation::Dates(_) if releases.contains(&None) => return Err(Error::usage(Fault::NoBegin)),
        Notation::Dates(_) => return Ok(releases.iter().flatten().copied().fold(f64::INFINITY, f64::min)),
        Notation::Clock if releases.contains(&None) => notes.push(format!(
            "a job with no release may start at 0:00; if the machines are free later, use such as {}",
            Setting::Begin.to("8:00")
        )),
        _ => {}
    }
    Ok(0.0)
}
