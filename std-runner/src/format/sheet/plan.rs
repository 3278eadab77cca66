//! The columns that a job sheet's solution file adds to the user's rows, and reading its machines back.

use permevo_engine::text::{Quoted, quoted};
use permevo_problems::Placement;
use permevo_problems::jobs::{JobSheet, MAX_MACHINES};
use permevo_problems::setting::Setting;
use permevo_problems::timetable::Timetable;

use super::cells::{Cell, Row, Table};
use super::value::{Time, any_number};
use crate::format::DecimalMark;
use crate::{Error, Operation, Problem, Solution};

pub(super) const HEADINGS: [&str; 4] = ["machine", "start", "end", "lateness"];

const UNSORTED: &str = "a machine's rows are not in the order of their starts, and the order of the rows was taken; \
sort them by `start` to keep that plan";

#[derive(Debug, thiserror::Error)]
#[error("with the machine {0}, the plan has more than the {1} of the problem; {machines} gives the number", machines = Setting::Machines)]
struct TooMany(Quoted, usize);

/// The cells under the [`HEADINGS`], for each job in turn.
pub(super) fn cells(timetable: &Timetable<'_>, mark: DecimalMark) -> Vec<Vec<String>> {
    let number = |value: f64| value.to_string().replace('.', &mark.to_string());
    let moment = |time| {
        timetable
            .calendar
            .spell(time)
            .unwrap_or_else(|| number(time))
    };
    let cells = |it: &Operation| {
        let lateness = it.lateness().map(number).unwrap_or_default();
        vec![
            (it.machine() + 1).to_string(),
            moment(it.start()),
            moment(it.end()),
            lateness,
        ]
    };
    timetable.operations.iter().map(cells).collect()
}

/// The solution whose jobs stand in this `order` on these `lines`. Any times in the file are worked out afresh.
pub(super) fn solution(
    problem: &Problem,
    sheet: &JobSheet,
    table: &Table,
    order: Vec<u32>,
    lines: &[usize],
) -> Result<Solution, Error> {
    let above = || table.rows().take_while(|row| row.line() < lines[0]);
    let column = |heading: &str| {
        let in_row = |row: Row<'_>| {
            Some(
                row.filled()
                    .rfind(|it| it.text.eq_ignore_ascii_case(heading))?
                    .column,
            )
        };
        above().filter_map(in_row).last()
    };
    let Some(machines) = column(HEADINGS[0]) else {
        return problem.solution(order);
    };
    let rows: Vec<_> = table
        .rows()
        .filter(|row| lines.binary_search(&row.line()).is_ok())
        .collect();
    let machines = machine_numbers(&rows, machines, sheet.machines)?;
    let placement = |(&item, &machine): (&u32, &usize)| Placement {
        item: item as usize,
        machine: Some(machine),
    };
    let list: Vec<_> = order.iter().zip(&machines).map(placement).collect();
    let mut entries = sheet.order_of(&list, &problem.names)?;
    problem.kind.tidy(&mut entries);
    let is_unsorted = column(HEADINGS[1]).is_some_and(|starts| {
        let mut latest = vec![None; sheet.machines];
        let mut starts = rows
            .iter()
            .map(|row| sort_key(row.text(starts)))
            .zip(machines);
        starts.any(|(start, machine)| {
            start.is_some() && std::mem::replace(&mut latest[machine], start) > start
        })
    });
    Ok(problem
        .solution(entries)?
        .with_notes(is_unsorted.then(|| UNSORTED.into())))
}

/// Numbers from 1 stand for themselves. Any other names are numbered as they come.
fn machine_numbers(rows: &[Row<'_>], column: usize, count: usize) -> Result<Vec<usize>, Error> {
    let too_many = |cell: Cell<'_>| Error::on_line(cell.line, TooMany(quoted(cell.text), count));
    let whole = |row: &Row<'_>| {
        any_number(row.text(column))
            .filter(|&it| it.fract() == 0.0 && (1.0..=MAX_MACHINES as f64).contains(&it))
    };
    if let Some(numbers) = rows
        .iter()
        .map(|row| Some(whole(row)? as usize - 1))
        .collect::<Option<Vec<_>>>()
    {
        return match numbers.iter().position(|&it| it >= count) {
            Some(place) => Err(too_many(rows[place].cell(column))),
            None => Ok(numbers),
        };
    }
    let mut names = Vec::new();
    let number = |row: &Row<'_>| {
        let cell = row.cell(column);
        if cell.text.is_empty() {
            return Err(cell.refusal("a machine"));
        }
        if !names.iter().any(|it| it == cell.text) {
            names.push(cell.text.to_owned());
        }
        let number = names
            .iter()
            .position(|it| it == cell.text)
            .filter(|&it| it < count);
        number.ok_or_else(|| too_many(cell))
    };
    rows.iter().map(number).collect()
}

fn sort_key(time: &str) -> Option<(Option<jiff::civil::Date>, f64)> {
    Some(match Time::any(time)? {
        Time::Amount(value, _) | Time::Clock(value) => (None, value),
        Time::Dated(moment) => (Some(moment.date), moment.minutes.unwrap_or(0.0)),
    })
}
