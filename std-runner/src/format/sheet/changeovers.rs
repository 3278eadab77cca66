//! A sheet of changeover times: a labelled matrix, or a list with a row for each pair.

use std::collections::HashMap;

use permevo_engine::error::within;
use permevo_engine::text::{Quoted, quoted};
use permevo_problems::jobs::MAX_JOBS;
use permevo_problems::setting::Setting;

use super::cells::Cell;
use super::edges::EdgeColumns;
use super::margins::GivenRows;
use super::marks::Numbers;
use super::matrix::Frame;
use super::value::{Unit, is_absent};
use super::workbook::{self, Wanted};
use super::{DataFrame, Layout, List, Reading, Table, decide, edges};
use crate::Error;
use crate::format::{DecimalMark, Direction, Format, Labels, ReadOptions, decode};
use crate::problem::{ChangeoverTable, MINUTE};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(
        "changeovers are a full square with the families or the jobs as its labels, or a list under `from,to,time`"
    )]
    Shape,
    #[error("there is no changeover from {0} to {1}; give one for each pair, with 0 for none")]
    Missing(Quoted, Quoted),
    #[error("this pair already has a row, on line {0}")]
    Repeated(usize),
}

/// The cell for each pair of labels, row by row.
pub(super) struct Square<'a> {
    pub(super) labels: Vec<String>,
    pub(super) cells: Vec<Option<Cell<'a>>>,
    pub(super) stated_unit: Unit,
}

/// In a workbook, they are in the only worksheet that holds such a table.
pub(crate) fn read(bytes: &[u8], notes: &mut Vec<String>) -> Result<ChangeoverTable, Error> {
    if !workbook::is_workbook(bytes) {
        return of_table(&Table::read(&decode(bytes)?.content)?, notes);
    }
    let wanted = Wanted {
        picked: None,
        setting: Setting::Pick,
        test: &|table| of_table(table, &mut Vec::new()).is_ok(),
    };
    of_table(
        &workbook::read(bytes, &wanted, &ReadOptions::new())?.table,
        notes,
    )
}

pub(crate) fn of_frame(
    frame: &DataFrame,
    notes: &mut Vec<String>,
) -> Result<ChangeoverTable, Error> {
    of_table(&frame.table()?, notes)
}

fn of_table(table: &Table, notes: &mut Vec<String>) -> Result<ChangeoverTable, Error> {
    if table.len() == 0 {
        return Err(Error::failure(Fault::Shape));
    }
    let as_list = List::find(
        table,
        &GivenRows::NONE,
        &ReadOptions::new(),
        edges::is_header,
    );
    let as_matrix = ReadOptions::new().format(Format::Ordering);
    // The labels may be numbers, so the outline says where they are.
    let options = match table.len().checked_sub(table.width()) {
        _ if edges::is_header(&as_list) && edges::has_cost_heading(&as_list) => ReadOptions::new()
            .format(Format::Edges)
            .direction(Direction::OneWay),
        Some(0) => as_matrix.labels(Labels::Both),
        Some(1) if table.row(0).width() == table.width() => as_matrix.labels(Labels::Columns),
        _ => as_matrix,
    };
    let reading = decide::reading(table, &options, notes)
        .map_err(|it| it.with_remark(Fault::Shape.to_string()))?;
    let Reading { header, mark, .. } = reading;
    let square = match &reading.layout {
        Layout::Edges(columns) => of_pairs(&reading.list(table), columns)?,
        &Layout::Matrix(columns) if header.is_some() || columns.name.is_some() => {
            within("the number of families", reading.rows.len(), 1..=MAX_JOBS)?;
            Frame::new(table, header, reading.rows, columns).square(notes)?
        }
        _ => return Err(Error::failure(Fault::Shape)),
    };
    times(square, mark)
}

fn of_pairs<'a>(list: &List<'a>, columns: &EdgeColumns) -> Result<Square<'a>, Error> {
    let mut labels = Vec::new();
    let mut numbers = HashMap::new();
    for label in list
        .iter()
        .flat_map(|row| [columns.from, columns.to].map(|it| row.text(it)))
    {
        numbers.entry(label).or_insert_with(|| {
            labels.push(label.to_owned());
            labels.len() - 1
        });
    }
    let len = labels.len();
    within("the number of families", len, 1..=MAX_JOBS)?;
    let mut cells = vec![None; len * len];
    for row in list.iter() {
        let at = numbers[row.text(columns.from)] * len + numbers[row.text(columns.to)];
        if let Some(Cell { line, .. }) = cells[at].replace(row.cell(columns.cost)) {
            return Err(Error::on_line(row.line(), Fault::Repeated(line)));
        }
    }
    Ok(Square {
        labels,
        cells,
        stated_unit: list.unit(columns.cost),
    })
}

/// Only the diagonal may be left empty.
fn times(square: Square<'_>, mark: DecimalMark) -> Result<ChangeoverTable, Error> {
    let Square {
        labels,
        cells,
        stated_unit,
    } = square;
    let len = labels.len();
    let mut numbers = Numbers::new(mark);
    let time = |(at, cell): (usize, Option<Cell<'_>>)| match cell.filter(|it| !is_absent(it.text)) {
        Some(cell) => numbers.read(cell, "a changeover time"),
        None if at / len == at % len => Ok(0.0),
        None => Err(Error::failure(Fault::Missing(
            quoted(&labels[at / len]),
            quoted(&labels[at % len]),
        ))),
    };
    let times = cells
        .into_iter()
        .enumerate()
        .map(time)
        .collect::<Result<_, _>>()?;
    // Its notes would speak of a cost, and these times are converted.
    let unit = match numbers.finish(&mut Vec::new()).or(stated_unit) {
        Unit::Clock(2) => Some(MINUTE),
        unit => unit.time(),
    };
    Ok(ChangeoverTable {
        labels,
        times,
        unit,
    })
}
