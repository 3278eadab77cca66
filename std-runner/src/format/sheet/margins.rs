//! The rows round a table: titles and sizes above it, and totals and remarks below.

use std::ops::Range;

use permevo_engine::text::{Listed, quoted};
use permevo_problems::setting::Setting;

use super::Fault;
use super::cells::{Cell, Row, Table};
use super::value::{any_number, is_number, is_value};
use super::vocabulary::Words;
use crate::Error;
use crate::format::{Labels, ReadOptions};

/// No more rows than this are taken for titles, or for remarks.
pub(super) const MAX_TITLES: usize = 50;

/// What the options say of the rows, by their places in the table.
pub(super) struct GivenRows {
    pub(super) header: Option<usize>,
    pub(super) has_header: Option<bool>,
    pub(super) rows: Option<Range<usize>>,
}

impl GivenRows {
    pub(super) const NONE: Self = Self {
        header: None,
        has_header: None,
        rows: None,
    };

    pub(super) fn of(table: &Table, options: &ReadOptions) -> Result<Self, Error> {
        let within = |first: usize, last: usize, setting| {
            let start = table.rows().take_while(|row| row.line() < first).count();
            let end = table.rows().take_while(|row| row.line() <= last).count();
            if start >= end {
                return Err(Error::usage(Fault::NothingThere(setting)));
            }
            Ok(start..end)
        };
        let header = options.header.map(|it| within(it, it, Setting::Header));
        let header = header.transpose()?.map(|rows| rows.start);
        let rows = options.rows.as_ref();
        // Rows with no first line start under the header.
        let first = |first: usize| match options.header {
            Some(header) if first <= 1 => header.saturating_add(1),
            _ => first,
        };
        let rows = rows.map(|it| within(first(*it.start()), *it.end(), Setting::Rows));
        let rows = rows.transpose()?;
        let has_header = options.labels.map(Labels::has_header);
        let is_among_rows = header
            .zip(rows.clone())
            .is_some_and(|(it, rows)| it >= rows.start);
        if is_among_rows || (header.is_some() && has_header == Some(false)) {
            return Err(Error::usage(Fault::MisplacedHeader));
        }
        Ok(Self {
            header,
            has_header: has_header.or(header.map(|_| true)),
            rows,
        })
    }
}

/// Where the last rows start that are remarks or totals.
pub(super) fn footer_start(table: &Table) -> usize {
    let last_rows = (1..table.len()).rev().take(MAX_TITLES);
    let footers = last_rows.take_while(|&it| is_remark(table, it) || is_total(table, it));
    table.len() - footers.count()
}

/// Says which rows are neither the header nor among `rows`, and any `setting` that chooses them.
pub(super) fn left_out(
    table: &Table,
    header: Option<usize>,
    rows: &Range<usize>,
    setting: Option<Setting>,
) -> Vec<String> {
    let hint = setting
        .map(|it| format!("; {it} chooses the rows"))
        .unwrap_or_default();
    let mut notes = Vec::new();
    let above = (0..rows.start).filter(|&index| Some(index) != header);
    let above: Listed<_> = above.map(|index| excerpt(table.row(index))).collect();
    if !above.0.is_empty() {
        notes.push(format!(
            "left out what stands above the data: {above}{hint}"
        ));
    }
    let describe = |index| match excerpt(table.row(index)) {
        row if is_remark(table, index) => format!("{row} as a remark"),
        row if index + MAX_TITLES >= table.len() && is_total(table, index) => {
            format!("{row} as a total")
        }
        row => row,
    };
    let below: Listed<_> = (rows.end..table.len()).map(describe).collect();
    if !below.0.is_empty() {
        notes.push(format!(
            "left out what stands below the data: {below}{hint}"
        ));
    }
    notes
}

fn excerpt(row: Row<'_>) -> String {
    let cells: Vec<_> = row.filled().take(20).map(|cell| cell.text).collect();
    format!("{} (line {})", quoted(&cells.join(" ")), row.line())
}

/// A name with empty cells beside it is no remark, but a stop that lacks its numbers.
fn is_remark(table: &Table, index: usize) -> bool {
    let row = table.row(index);
    let first = row.text(0);
    let has_values = row.filled().any(|cell| is_value(cell.text));
    let is_set_apart = row.line() > table.row(index - 1).line() + 1;
    let is_prose = first.contains(':') || first.split_whitespace().count() > 2;
    let is_lone_text = row.width() == 1 && !has_values;
    (is_lone_text && (row.len() == 1 || is_set_apart || is_prose))
        || (first.starts_with('#') && !has_values)
}

/// A row that is called a total or a mean, and is that of the columns above it.
fn is_total(table: &Table, index: usize) -> bool {
    let row = table.row(index);
    let summaries = Words("total totals sum summe gesamt grand mean average");
    let is_called_total = |cell: Cell<'_>| summaries.has_any_in(cell.text);
    let sums_column = |cell: &Cell<'_>| {
        let above = table.range(0..index).map(|row| row.text(cell.column));
        let above: Vec<_> = above.filter_map(any_number).collect();
        let sum: f64 = above.iter().sum();
        let own = any_number(cell.text).unwrap_or(0.0);
        let is_near = |figure: f64| (figure - own).abs() < 2e-3 * own.abs();
        above.len() > 1 && (is_near(sum) || is_near(sum / above.len() as f64))
    };
    let numbers = row.filled().filter(|cell| is_number(cell.text)).take(10);
    let count = numbers.clone().count().max(1);
    row.filled().any(is_called_total) && 2 * numbers.filter(sums_column).count() >= count
}
