//! A sheet of costs: a square, with labels above it, beside it, both or neither.

use std::collections::HashMap;

use super::Sheet;
use super::cells::{Numbers, Row, Table, is_number};
use crate::problem::Parsed;
use crate::problem::tour::{MAX_MATRIX, Tour};
use crate::text::abridged;

const EXPECTED: &str = "expected a header such as name,x,y or name,lat,lon, or a square matrix of costs \
    (TSPLIB, QAPLIB and weighted tardiness files are read too)";

/// Drops the title above the table, and the empty columns before it.
fn trimmed(mut rows: Vec<Row>) -> Vec<Row> {
    let is_title = |row: &&Row| {
        row.cells
            .iter()
            .filter(|cell| !cell.trim().is_empty())
            .count()
            == 1
            && row.width() == 1
            && !is_number(row.cell(0))
    };
    rows.drain(
        ..rows
            .iter()
            .take_while(is_title)
            .count()
            .min(rows.len().saturating_sub(1)),
    );
    let margin = (0..rows.first().map_or(0, Row::width))
        .take_while(|&column| rows.iter().all(|row| row.cell(column).is_empty()))
        .count();
    if margin > 0 {
        rows.iter_mut()
            .for_each(|row| row.cells = row.cells.iter().skip(margin).collect());
    }
    rows
}

/// Whether there are labels above and beside the costs.
fn labels(rows: &[Row], width: usize) -> (bool, bool) {
    let is_text = |cell: &str| !cell.is_empty() && !is_number(cell);
    let above = (1..width).all(|column| is_text(rows[0].cell(column))) && width > 1;
    let beside = rows[1..].iter().all(|row| is_text(row.cell(0))) && rows.len() > 1;
    // Labels may be numbers. Then the corner is no cost, though the rest of the diagonal is.
    let counts_up = |from: usize| {
        (1..width).all(|column| rows[0].cell(column) == (column - 1 + from).to_string())
    };
    let has_corner = !is_number(rows[0].cell(0))
        && rows.len() > 1
        && (is_number(rows[1].cell(1)) || counts_up(0) || counts_up(1));
    if rows.len() == width && (has_corner || above || beside) {
        (true, true)
    } else {
        (above, beside)
    }
}

pub(super) fn read(Table { delimiter, rows }: Table) -> Parsed<(Tour, Sheet)> {
    let mut rows = trimmed(rows);
    let Some(width) = rows.iter().map(Row::width).max() else {
        return Err(format!("line 1: {EXPECTED}"));
    };
    let (above, beside) = labels(&rows, width);
    let (len, first) = (width - usize::from(beside), usize::from(beside));
    if rows.len() - usize::from(above) != len || len == 0 {
        return rows[0].error(format_args!(
            "{EXPECTED}; found {} rows of up to {width} cells",
            rows.len()
        ));
    }
    // One row of anything, or two named points, would otherwise pass for a matrix.
    let is_blank_or_zero = |cell: &str| cell.trim_matches(['0', '.', ',', '-']).is_empty();
    let has_diagonal =
        || (0..len).all(|at| is_blank_or_zero(rows[usize::from(above) + at].cell(first + at)));
    if (len == 1 || (len == 2 && beside && !above)) && !has_diagonal() {
        return rows[0].error(EXPECTED);
    }
    if len > MAX_MATRIX {
        return rows[0].error(format_args!(
            "a matrix of {len} stops is past the limit of {MAX_MATRIX}"
        ));
    }
    let mut header = above.then(|| rows.remove(0));
    if let Some(header) = header.as_mut().filter(|header| header.width() == len) {
        // There is no corner cell: either the rows have no labels, or the header starts at the margin.
        header.cells = ["name"]
            .into_iter()
            .chain(header.cells.iter().take(len))
            .collect();
        for (row, name) in rows
            .iter_mut()
            .zip(header.cells.iter().skip(1))
            .filter(|_| !beside)
        {
            row.cells = [name].into_iter().chain(&row.cells).collect();
        }
    }
    let (shift, name_column) = (
        usize::from(above && !beside),
        (above || beside).then_some(0),
    );
    let names = rows.iter().zip(1..).map(|(row, number)| {
        if beside {
            row.cell(0).into()
        } else {
            number.to_string()
        }
    });
    let made_up = name_column
        .map(|_| "name".to_owned())
        .into_iter()
        .chain(names)
        .collect();
    let sheet = Sheet::new(
        delimiter,
        header.as_ref().map_or(made_up, |it| it.cells.clone()),
        rows,
        name_column,
    )?;

    // Columns are matched to rows by name, so they may stand in another order.
    let mut items: HashMap<_, usize> = sheet.names.iter().map(String::as_str).zip(0..).collect();
    let mut take = |name: &str| {
        let in_any_case = || {
            sheet
                .names
                .iter()
                .find(|it| it.to_lowercase() == name.to_lowercase())
        };
        items
            .remove(name)
            .or_else(|| items.remove(in_any_case()?.as_str()))
    };
    let item_of = |column: usize| match &header {
        None => Ok(column),
        Some(header) => take(header.cell(column + 1)).map_or_else(
            || {
                header.error(format_args!(
                    "the column `{}` is repeated, or has no row of that name; {EXPECTED}",
                    abridged(header.cell(column + 1))
                ))
            },
            Ok,
        ),
    };
    let columns = (0..len).map(item_of).collect::<Parsed<Vec<_>>>()?;
    let (mut numbers, mut costs) = (Numbers::new(delimiter), Vec::new());
    for (from, row) in sheet.rows.iter().enumerate() {
        let row = &Row {
            line: row.line,
            cells: row.cells.iter().skip(shift).collect(),
        };
        costs.resize((from + 1) * len, 0.0);
        for (column, &to) in columns.iter().enumerate().filter(|&(_, &to)| to != from) {
            costs[from * len + to] = numbers.read(row, first + column, 1e15)?;
        }
    }
    numbers.finish()?;
    match Tour::of_decimals(len, costs) {
        Some(tour) => Ok((tour, sheet)),
        None => sheet.rows[0]
            .error("the costs span more than nine digits; use one value for every forbidden move"),
    }
}
