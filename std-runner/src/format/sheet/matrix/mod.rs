//! A sheet with the cost from each row to each column.

mod facts;
mod find;
mod frame;
mod labels;
mod numbers;

use std::sync::Arc;

pub(super) use find::Matrix;
pub(super) use frame::{Frame, MatrixColumns, Shape};
pub(super) use numbers::ordering;

use super::costs::{CostReader, Costs, MISSING, is_closed};
use super::route::ItemRows;
use super::value::Unit;
use super::vocabulary::unit_in;
use super::{Fault, Items, NamedBy, Row, Table};
use crate::Error;
use crate::format::{DecimalMark, ReadOptions};
use crate::problem::Kind;

/// Whether a table that fits no layout was most likely meant for a matrix.
pub(super) fn is_nearly_square(table: &Table) -> bool {
    let width = table.width();
    let gap = table.len().abs_diff(width);
    let has_corner = table.row(0).text(0).is_empty();
    (width > 4 && gap <= width / 4) || (has_corner && width > 3 && gap <= 1)
}

pub(super) fn not_square(table: &Table) -> Error {
    Error::failure(Fault::NotSquare {
        rows: table.len(),
        width: table.width(),
    })
}

pub(super) fn build(
    frame: &Frame<'_>,
    mark: DecimalMark,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Items, Error> {
    let labels = labels::read(frame, options, notes)?;
    let mut reader = CostReader::new(mark, options);
    let mut costs = Costs::new(frame.len());
    let mut closed = Closed::default();
    for from in 0..frame.len() {
        for (column, &to) in labels.stop_of_column.iter().enumerate() {
            if from != to
                && let Some(cell) = frame.cell(from, column)
            {
                let cost = reader.read(cell)?;
                costs.set(from, to, cost);
                if cost == MISSING && cell.text != "0" && is_closed(cell.text, options) {
                    closed.in_upper |= from < to;
                    closed.in_lower |= from > to;
                }
            }
        }
    }
    let unit = reader.finish(notes).or(frame.stated_unit());
    match mirror_triangle(&mut costs, closed) {
        Some(side) => notes.push(format!(
            "only the {side} triangle has costs, so they were taken as symmetric"
        )),
        None => frame.check_row_lengths(&labels.stop_of_column)?,
    }

    let (kind, words) = costs.into_tour(&labels.names, notes);
    Ok(frame.items(kind, labels, unit, &words))
}

/// Which triangles have a road that is said to be closed. Such a one is not merely left empty.
#[derive(Clone, Copy, Default)]
struct Closed {
    in_upper: bool,
    in_lower: bool,
}

/// Copies one triangle over the other, if that is all empty or zero. Returns the one that was kept.
fn mirror_triangle(costs: &mut Costs, closed: Closed) -> Option<&'static str> {
    let is_void = |from, to| [0.0, MISSING].contains(&costs.get(from, to));
    let is_upper_void = costs.pairs().all(|(row, column)| is_void(column, row));
    let is_lower_void = costs.pairs().all(|(row, column)| is_void(row, column));
    let is_closed = (is_upper_void && closed.in_upper) || (is_lower_void && closed.in_lower);
    if is_upper_void == is_lower_void || is_closed {
        return None;
    }
    for (later, earlier) in costs.pairs() {
        if is_upper_void {
            costs.set(earlier, later, costs.get(later, earlier));
        } else {
            costs.set(later, earlier, costs.get(earlier, later));
        }
    }
    Some(if is_upper_void { "lower" } else { "upper" })
}

impl Frame<'_> {
    fn items(
        &self,
        kind: Arc<dyn Kind>,
        labels: labels::StopLabels,
        unit: Unit,
        words: &str,
    ) -> Items {
        Items {
            kind,
            rows: self.stop_rows(&labels),
            named_by: match labels.name_column {
                Some(column) if self.columns.shape == Shape::Square => NamedBy::Column(column),
                _ if self.header.is_none() && self.columns.name.is_none() => NamedBy::Rows,
                _ => NamedBy::Texts,
            },
            unit,
            names: labels.names,
            summary: format!("a matrix with {}: {words}", self.describe_labels()),
        }
    }

    /// Refuses a row that stops short, unless the sheet leaves missing roads empty elsewhere too.
    fn check_row_lengths(&self, stop_of_column: &[usize]) -> Result<(), Error> {
        let left = self.first_cost();
        let expected = self.len();
        let has_gap = |(stop, row): (usize, Row<'_>)| {
            (left..row.width())
                .any(|it| stop_of_column[it - left] != stop && row.text(it).is_empty())
        };
        if self.columns.shape != Shape::Square || self.iter().enumerate().any(has_gap) {
            return Ok(());
        }
        for (stop, row) in self.iter().enumerate() {
            let found = row.len().saturating_sub(left);
            let lacks_only_diagonal = stop_of_column[expected - 1] == stop;
            if found + usize::from(lacks_only_diagonal) < expected {
                return Err(row.error(Fault::ShortRow { found, expected }));
            }
        }
        Ok(())
    }

    /// The unit in the corner, as in `from \\ to (min)`, or at the end of a title.
    fn stated_unit(&self) -> Unit {
        let header = self.header.map(|header| self.table.row(header));
        let corner = header.filter(|&row| self.first_cost() > 0 && self.is_aligned(row));
        let titles = self
            .table
            .range(0..self.top())
            .filter(|row| row.filled().count() == 1);
        let texts = corner
            .into_iter()
            .chain(titles.rev())
            .map(|row| row.text(0));
        // A title may end in any word, so its unit must be marked as one.
        let is_marked =
            |text: &&str| !text.contains(' ') || text.contains(['(', '[']) || text.contains(" in ");
        let mut units = texts
            .filter(|text| text.len() > 1)
            .filter(is_marked)
            .map(unit_in);
        units.find(|&unit| unit != Unit::None).unwrap_or_default()
    }

    fn describe_labels(&self) -> &'static str {
        match (self.header, self.columns.name) {
            (Some(_), Some(_)) => "labels above and beside",
            (Some(_), None) => "labels above",
            (None, Some(_)) => "labels beside",
            (None, None) => "no labels",
        }
    }

    /// Each stop's row, under a header that names the columns.
    fn stop_rows(&self, labels: &labels::StopLabels) -> ItemRows {
        if self.columns.shape != Shape::Square {
            return ItemRows::NAMES_ONLY;
        }
        let name_column = labels.name_column;
        let header = self.header.map(|header| self.table.row(header));
        let corner = |column| match header {
            Some(header) if self.is_aligned(header) => header.text(column).into(),
            _ if name_column == Some(column) => "name".into(),
            _ => String::new(),
        };
        let stops = labels.stop_of_column.iter();
        let above = stops.map(|&stop| labels.names[stop].clone());
        ItemRows {
            header: (0..self.first_cost()).map(corner).chain(above).collect(),
            rows: self.rows.clone(),
            name_column,
        }
    }
}
