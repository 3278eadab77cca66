//! Which rows and columns of a planner's sheet hold the times, and which column the names.

use super::words::{
    heads_names, heads_other_numbers, is_skipped, looks_like_time, speaks_of_jobs,
    speaks_of_machines, speaks_of_summary, unit,
};
use crate::Error;
use crate::format::sheet::cells::Row;
use crate::format::sheet::guess::{counts_up, first_repeat};
use crate::format::sheet::list::List;
use crate::format::sheet::value::{any_number, is_number};
use crate::format::{ReadOptions, Role};
use crate::text::{Listed, quoted};

/// Totals and averages stand among this many last rows.
const MOST_SUMMARIES: usize = 4;
/// With fewer rows above it, a row may be their sum by chance.
const TELLING_ROWS: usize = 3;
/// A sheet rounds its averages.
const ROUNDING: f64 = 0.005;

#[derive(Debug, thiserror::Error)]
#[error(
    "these numbers stand above the table of times, and fit none of its rows. A benchmark starts \
    with one line that has the numbers of jobs and machines"
)]
struct NumbersAbove;

pub(super) struct Frame<'a> {
    pub(super) list: List<'a>,
    pub(super) name_column: Option<usize>,
    pub(super) time_columns: Vec<usize>,
}

impl<'a> Frame<'a> {
    pub(super) fn find(
        mut list: List<'a>,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self, Error> {
        let titles = list.table.range(
            0..list
                .rows
                .start
                .saturating_sub(usize::from(list.has_header())),
        );
        let is_numbers = |row: &Row<'_>| {
            2 * row.filled().filter(|cell| is_number(cell.text)).count() > row.filled().count()
        };
        if let Some(row) = titles.into_iter().find(is_numbers) {
            return Err(Error::on_line(row.line(), NumbersAbove));
        }
        list.check_widths()?;
        let is_units = |row: &Row<'_>| {
            let mut texts = row.filled().map(|cell| cell.text);
            !texts.clone().any(looks_like_time) && texts.any(|text| unit(text).is_some())
        };
        let units = list
            .iter()
            .next()
            .filter(|row| list.has_header() && is_units(row));
        if let Some(row) = units {
            notes.push(format!(
                "took line {} for units, and left it out",
                row.line()
            ));
            list.rows.start += 1;
        }

        let given = list.all_given(Role::Machine, options)?;
        let name_column = match (list.given(Role::Name, options)?, options.labels) {
            (Some(column), _) => Some(column),
            (None, Some(labels)) => labels.has_row_labels().then_some(0),
            (None, None) => likeliest_names(&list, &given, notes),
        };
        let mut frame = Self {
            list,
            name_column,
            time_columns: given,
        };
        if frame.time_columns.is_empty() {
            frame.find_time_columns(notes);
        }
        frame.drop_summaries(notes);
        frame.note_mixed_units(units, notes);
        Ok(frame)
    }

    /// Whether the rows are machines, and the columns jobs.
    pub(super) fn is_transposed(&self) -> bool {
        let Some(column) = self.name_column.filter(|_| self.list.has_header()) else {
            return false;
        };
        let corner = self.list.heading(column);
        let has_machine_columns = self
            .time_columns
            .iter()
            .any(|&it| speaks_of_machines(self.list.heading(it)));
        !has_machine_columns
            && !speaks_of_jobs(corner)
            && (speaks_of_machines(corner) || self.list.texts(column).all(speaks_of_machines))
    }

    fn find_time_columns(&mut self, notes: &mut Vec<String>) {
        let list = &self.list;
        let is_spare = |&column: &usize| {
            let is_used = list.holds(column, |_| true) || !list.heading(column).is_empty();
            is_used && Some(column) != self.name_column
        };
        let holds_times = |&column: &usize| {
            list.holds(column, |text| looks_like_time(text) || is_skipped(text))
                && !heads_other_numbers(list.heading(column))
        };
        let spare = (0..list.width()).filter(is_spare);
        let (mut times, mut others): (Vec<_>, Vec<_>) = spare.partition(holds_times);
        if let [parts @ .., last] = &times[..]
            && parts.len() > 1
            && list.rows.len() > 1
            && !speaks_of_machines(list.heading(*last))
            && list.iter().all(|row| {
                is_near(
                    time(row, *last),
                    parts.iter().map(|&it| time(row, it)).sum(),
                )
            })
        {
            others.extend(times.pop());
        }
        if !others.is_empty() {
            let others: Listed<_> = others
                .into_iter()
                .map(|column| list.describe(column))
                .collect();
            notes.push(format!(
                "took {others} for no machine's times; to choose the machines, use --columns machine=…,machine=…"
            ));
        }
        self.time_columns = times;
    }

    /// Leaves out the last rows, from one that adds up or averages all those above it.
    fn drop_summaries(&mut self, notes: &mut Vec<String>) {
        let table = self.list.table;
        let rows = self.list.rows.clone();
        let is_called_so = |row: Row<'_>| {
            self.name_column
                .is_some_and(|it| row.text(it).is_empty() || speaks_of_summary(row.text(it)))
        };
        let starts_summaries = |&index: &usize| {
            let above = table.range(rows.start..index);
            let count = index - rows.start;
            let is_sum_over = |divisor: f64| {
                let sum = |column| above.clone().map(|row| time(row, column)).sum::<f64>();
                self.time_columns
                    .iter()
                    .all(|&it| is_near(time(table.row(index), it), sum(it) / divisor))
            };
            let is_telling =
                count >= TELLING_ROWS && self.time_columns.len() > 1 && index + 1 == rows.end;
            let are_called_so = table.range(index..rows.end).all(is_called_so);
            ((are_called_so || is_telling) && is_sum_over(1.0))
                || (are_called_so && is_sum_over(count as f64))
        };
        let earliest = rows.end.saturating_sub(MOST_SUMMARIES).max(rows.start + 2);
        if let Some(index) = (earliest..rows.end).find(starts_summaries) {
            let line = table.row(index).line();
            notes.push(format!(
                "took what stands from line {line} on for totals, and left it out"
            ));
            self.list.rows.end = index;
        }
    }

    fn note_mixed_units(&self, units: Option<Row<'_>>, notes: &mut Vec<String>) {
        let in_heading =
            |column| Some(self.list.heading(column)).filter(|it| it.contains(['(', '[', '_']));
        let stated = self
            .time_columns
            .iter()
            .filter_map(|&column| units.map(|row| row.text(column)).or(in_heading(column)));
        let mut stated = stated.filter(|text| unit(text).is_some());
        if let Some(first) = stated.next()
            && let Some(other) = stated.find(|other| unit(other) != unit(first))
        {
            let [first, other] = [first, other].map(quoted);
            notes.push(format!("{first} and {other} are in different units, and were not converted; give all times in one"));
        }
    }
}

fn time(row: Row<'_>, column: usize) -> f64 {
    any_number(row.text(column)).unwrap_or(0.0)
}

fn is_near(found: f64, expected: f64) -> bool {
    let is_whole = expected.fract() == 0.0;
    let slack = if is_whole {
        1e-9 * expected
    } else {
        (ROUNDING * expected).max(10.0 * ROUNDING)
    };
    found > 0.0 && (found - expected).abs() <= slack
}

/// A first column that is headed as names, holds text or numbers the rows; or a later one that is
/// headed as names.
fn likeliest_names(list: &List<'_>, machines: &[usize], notes: &mut Vec<String>) -> Option<usize> {
    let filled: Vec<_> = (0..list.width())
        .filter(|column| list.holds(*column, |_| true) && !machines.contains(column))
        .collect();
    let is_text =
        |column: usize| !list.holds(column, |text| looks_like_time(text) || is_skipped(text));
    let is_headed = |column: usize| list.has_header() && heads_names(list.heading(column));
    let (&first, rest) = filled.split_first()?;
    let heading = list.heading(first);
    let numbers_machines = heading.eq_ignore_ascii_case("machine") && counts_up(list.texts(first));
    if is_text(first) || is_headed(first) || numbers_machines {
        return Some(first);
    }
    let holds_names = |&column: &usize| {
        is_headed(column) && (is_text(column) || heads_other_numbers(list.heading(column)))
    };
    let later = filled.iter().copied().find(holds_names);
    if later.is_some() || speaks_of_machines(heading) {
        return later;
    }

    let least = list
        .iter()
        .map(|row| time(row, first))
        .fold(f64::INFINITY, f64::min);
    let dwarfs_the_rest = list
        .iter()
        .all(|row| rest.iter().all(|&column| time(row, column) < least));
    let are_distinct = first_repeat(list.texts(first)).is_none()
        && list.texts(first).all(|text| text.parse::<u64>().is_ok());
    let are_ids = list.has_header() && are_distinct && dwarfs_the_rest;
    let counts_rows = list.rows.len() >= TELLING_ROWS && counts_up(list.texts(first));
    let column = list.describe(first);
    if (are_ids || counts_rows) && list.width() > 1 {
        notes.push(format!(
            "took {column} for the jobs' numbers; if it is a machine's times, say so with --labels"
        ));
        return Some(first);
    }
    if list.has_header() && machines.is_empty() {
        notes.push(format!(
            "took {column} for a machine; if it names the jobs, use --columns name={}",
            first + 1
        ));
    }
    None
}
