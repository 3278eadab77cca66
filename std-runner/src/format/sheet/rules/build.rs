//! Follows the [`Reading`] of a sheet of rules, and decides nothing.

use std::collections::HashMap;

use permevo_engine::text::Quoted;
use permevo_problems::Names;
use permevo_problems::timetable::Notation;

use super::{Entry, Reading, RowReader, Stops, Subject, days};
use crate::format::sheet::cells::Table;
use crate::format::sheet::value::Time;
use crate::problem::{MINUTE, Time as Kind};
use crate::{Error, Problem, Rules};

#[derive(Debug, thiserror::Error)]
#[error("{0} already has a row, on line {1}")]
struct Repeated(Quoted, usize);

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
    let reader = RowReader::new(
        rows.clone(),
        &reading.columns,
        reading.dialect,
        names,
        len,
        Subject::Stop,
    );
    let mut entries: Vec<Entry<'_>> = Vec::new();
    let mut precedences = Vec::new();
    let mut lines = HashMap::new();
    let mut closing_row = reading.closing_row.map(|index| table.row(index));
    for (place, row) in rows.enumerate() {
        let stop = match reading.stops {
            Stops::ByName(column) => reader.stop(row.text(column), row.line())?,
            Stops::ByRow { .. } => place,
        };
        if let Some(first) = lines.insert(stop, row.line()) {
            if place == len && place + 1 == reading.rows.len() && stop == entries[0].stop {
                closing_row = Some(row);
                break;
            }
            return Err(Error::on_line(
                row.line(),
                Repeated(names.quoted(stop), first),
            ));
        }
        entries.push(reader.entry(stop, row)?);
        precedences.extend(reader.precedences(stop, row)?);
    }
    if let Some((row, first)) = closing_row.zip(entries.first_mut())
        && let Some(latest) = reader.entry(first.stop, row)?.latest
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
    rules.notation = days::settle(&mut entries, notes)?;
    if rules.notation == Notation::Clock {
        days::pass_midnight(&mut entries, problem.kind.trip(), notes)?;
    }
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
