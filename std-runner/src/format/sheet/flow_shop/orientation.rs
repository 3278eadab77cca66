//! Whether a planner's sheet has its jobs in rows or in columns.

use permevo_problems::setting::{Choice, Setting};

use super::ShopColumns;
use super::words::Subject;
use crate::Error;
use crate::format::Orientation::{self, Columns, Rows};
use crate::format::ReadOptions;
use crate::format::sheet::value::is_number;
use crate::format::sheet::{Fault, List, Row};

/// By the headings, by the rows' labels and the corner, or by a line of sizes. Failing all, in rows.
pub(super) fn orientation(
    list: &List<'_>,
    ShopColumns { name, times, .. }: &ShopColumns,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Orientation, Error> {
    let by_sizes = by_sizes(list, times.len(), options)?;
    let mut headings = times.iter().map(|&it| list.heading(it));
    let of_columns = Subject::of_labels(headings.clone());
    let of_rows = name.and_then(|it| Subject::of_labels(list.texts(it)));
    let of_corner = name.and_then(|it| Subject::of_corner(list.heading(it)));
    // Before a row of numbers, the corner may say what those are.
    let is_unsure = of_columns.is_none() && headings.all(is_number);
    if of_columns.is_none() && !is_unsure && of_rows.zip(of_corner).is_some_and(|it| it.0 != it.1) {
        let doubt = "the corner and the rows' labels disagree, so the columns may be the jobs";
        let choices = [Columns, Rows].map(|it| Setting::JobsIn.to(it));
        let header = list.table.row(list.header.unwrap_or(0));
        return Err(two_readings(header, doubt, choices));
    }
    let found = match (of_columns, of_rows.or(of_corner)) {
        (Some(Subject::Machine), _) | (None, Some(Subject::Job)) => Some(Rows),
        (Some(Subject::Job), _) | (None, Some(Subject::Machine)) => Some(Columns),
        (None, None) => by_sizes,
    };
    let taken = found.unwrap_or(Rows);
    let is_guess = found != Some(Rows) || (is_unsure && of_rows.is_none());
    // A DataFrame has a row for each record.
    if is_guess && !(list.table.is_frame && taken == Rows) {
        let other = Setting::JobsIn.to(if taken == Rows { Columns } else { Rows });
        notes.push(format!(
            "took the {taken} for jobs; if they are machines, use {other}"
        ));
    }
    Ok(taken)
}

/// The list without a first row that gives the numbers of the other rows and of their times.
pub(super) fn below_sizes<'a>(list: &List<'a>) -> Option<List<'a>> {
    let top = list.header.unwrap_or(list.rows.start);
    let rest = List::new(list.table, None, top + 1..list.rows.end);
    let words = words_of(list.table.row(top));
    let sizes = Vec::from_iter(words.iter().filter_map(|it| it.parse::<usize>().ok()));
    let rows = rest.rows.len();
    let columns = rest.value_columns.len();
    let fits = sizes == [rows, columns] || (sizes == [columns, rows] && columns != sizes.len());
    // `Job,Machine 1,Machine 2` has two numbers too, and one heading for each column.
    let is_headed = list.has_header() && list.table.row(top).width() == rest.width();
    (fits && !is_headed && rows > 1).then_some(rest)
}

/// `8x3` and `jobs=8` hold sizes, and a name such as `shop8_3` does not.
fn words_of(row: Row<'_>) -> Vec<String> {
    let cells = row.filled().take(20);
    let words = cells.flat_map(|it| it.text.split([' ', '=', ':', 'x', '×', ',']));
    words.map(str::to_lowercase).collect()
}

/// By the numbers above the table, if they are its sizes: jobs first, unless words say otherwise.
fn by_sizes(
    list: &List<'_>,
    columns: usize,
    options: &ReadOptions,
) -> Result<Option<Orientation>, Error> {
    let rows = list.rows.len();
    let mut above = list.table.range(0..list.header.unwrap_or(list.rows.start));
    let words = Vec::from_iter(above.clone().flat_map(words_of));
    let mut sizes = Vec::from_iter(words.iter().filter_map(|it| it.parse().ok()));
    sizes.retain(|size| [rows, columns].contains(size));
    let subject = |word: &String| Subject::of_word(if word == "n" { "job" } else { word });
    let subjects = Vec::from_iter(words.iter().filter_map(subject));
    if subjects.starts_with(&[Subject::Machine, Subject::Job]) {
        sizes.reverse();
    }
    let is_numbers = |row: &Row<'_>| {
        2 * row.filled().filter(|it| is_number(it.text)).count() > row.filled().count()
    };
    match (&sizes[..], above.find(is_numbers)) {
        ([jobs, machines, ..], _) if rows == columns && jobs == machines => Ok(None),
        ([jobs, machines, ..], _) if (jobs, machines) == (&rows, &columns) => Ok(Some(Rows)),
        ([jobs, machines, ..], _) if (jobs, machines) == (&columns, &rows) => Ok(Some(Columns)),
        (_, Some(row)) if options.rows.is_none() => Err(row.error(Fault::NumbersAbove)),
        _ => Ok(None),
    }
}

pub(super) fn two_readings(row: Row<'_>, doubt: impl ToString, choices: [Choice; 2]) -> Error {
    let doubt = doubt.to_string();
    let choices = choices.map(|it| it.to_string());
    row.error(Fault::TwoReadings { doubt, choices })
}
