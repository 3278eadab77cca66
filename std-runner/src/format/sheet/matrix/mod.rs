//! A sheet with the cost from each row to each column.

mod frame;
mod labels;
mod weigh;

use super::cells::{Cell, Table};
use super::costs::{CostReader, Costs, MISSING, is_closed};
use super::fault::Fault;
use super::guess::{Evidence, Guess, Items, Layout, round_trip};
use super::list::{footers, titles_note};
use super::route::ItemRows;
use crate::Error;
use crate::format::{DecimalMark, ReadOptions};
use crate::problem::tour::MAX_MATRIX;
use frame::{Frame, Shape};
use weigh::Weight;

pub(super) fn guess<'a>(table: &'a Table, options: &ReadOptions) -> Guess<'a> {
    let mut footer_notes = Vec::new();
    let footer_count = footers(table, &mut footer_notes);
    let frames = Frame::all(table, table.len() - footer_count, options);
    let weighed = frames
        .into_iter()
        .filter_map(|frame| Some((Weight::of(&frame, options)?, frame)));
    // Of equal weights the last is taken, and the plainest frames come first.
    let Some((weight, frame)) = weighed.rev().max_by_key(|(weight, _)| weight.rank()) else {
        return not_square(table);
    };
    if frame.len() > MAX_MATRIX {
        return Guess::refusal(
            weight.evidence,
            Error::failure(Fault::TooManyStops(frame.len())),
        );
    }

    let mut notes = Vec::new();
    match frame.size_line() {
        Some(_) if options.format.is_some() => {}
        Some(line) => notes.push(format!(
            "line {line} gives a size and one matrix follows, so this was read as a tour; a QAPLIB \
            assignment would have a second matrix"
        )),
        None => notes.extend(titles_note(table, frame.top())),
    }
    notes.extend(footer_notes.into_iter().take(table.len() - frame.rows.end));
    notes.extend(weight.doubts);
    Guess {
        evidence: weight.evidence,
        layout: Ok(Box::new(frame)),
        notes,
    }
}

fn not_square<'a>(table: &Table) -> Guess<'a> {
    let rows = table.len();
    let width = table.rows().map(|row| row.width()).max().unwrap_or(0);
    let is_near = width > 4 && rows.abs_diff(width) <= width / 4;
    let has_corner = table.row(0).text(0).is_empty() && rows.abs_diff(width) <= 1 && width > 3;
    let evidence = if is_near || has_corner {
        Evidence::NearMiss
    } else {
        Evidence::None
    };
    Guess::refusal(evidence, Error::failure(Fault::NotSquare { rows, width }))
}

impl Layout for Frame<'_> {
    fn quantities(&self) -> Vec<Box<dyn Iterator<Item = Cell<'_>> + '_>> {
        let stops = 0..self.len();
        let row = move |from| {
            (0..self.len())
                .filter(move |&to| to != from)
                .filter_map(move |to| self.cell(from, to))
        };
        vec![Box::new(stops.flat_map(row))]
    }

    fn build(
        &self,
        mark: DecimalMark,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Items, Error> {
        let labels = labels::read(self, options, notes)?;
        let mut reader = CostReader::new(mark, options);
        let mut costs = Costs::new(self.len());
        let mut closed = Closed::default();
        for from in 0..self.len() {
            for (column, &to) in labels.stop_of_column.iter().enumerate() {
                if let Some(cell) = self.cell(from, column).filter(|_| from != to) {
                    let cost = reader.read(cell)?;
                    costs.set(from, to, cost);
                    if cost == MISSING && cell.text != "0" && is_closed(cell.text, options) {
                        closed.in_upper |= from < to;
                        closed.in_lower |= from > to;
                    }
                }
            }
        }
        reader.finish(notes);
        match mirror_triangle(&mut costs, closed) {
            Some(side) => notes.push(format!(
                "only the {side} triangle has costs, so they were taken as symmetric"
            )),
            None => self.check_row_lengths(&labels.stop_of_column)?,
        }

        let (tour, words) = costs.into_tour(&labels.names, notes);
        Ok(Items {
            kind: round_trip(tour),
            rows: self.stop_rows(&labels),
            names: labels.names,
            reading: format!("a matrix with {}: {words}", self.describe_labels()),
        })
    }
}

/// Which triangles have a road that is said to be closed. Such a one is not merely left empty.
#[derive(Clone, Copy, Default)]
struct Closed {
    in_upper: bool,
    in_lower: bool,
}

/// Copies one triangle over the other, if that is all empty or zero. Returns the one that was kept.
fn mirror_triangle(costs: &mut Costs, closed: Closed) -> Option<&'static str> {
    let is_void = |cost: f64| cost == 0.0 || cost == MISSING;
    let is_upper_void = costs
        .pairs()
        .all(|(later, earlier)| is_void(costs.get(earlier, later)));
    let is_lower_void = costs
        .pairs()
        .all(|(later, earlier)| is_void(costs.get(later, earlier)));
    let is_closed = if is_upper_void {
        closed.in_upper
    } else {
        closed.in_lower
    };
    if is_upper_void == is_lower_void || is_closed {
        return None;
    }
    for (later, earlier) in costs.pairs() {
        let (from, to) = if is_upper_void {
            (later, earlier)
        } else {
            (earlier, later)
        };
        costs.set(to, from, costs.get(from, to));
    }
    Some(if is_upper_void { "lower" } else { "upper" })
}

impl Frame<'_> {
    /// Refuses a row that stops short, unless the sheet leaves missing roads empty elsewhere too.
    fn check_row_lengths(&self, stop_of_column: &[usize]) -> Result<(), Error> {
        let expected = self.len();
        let rows = self.table.range(self.rows.clone()).enumerate();
        let mut short = rows.clone().filter(|&(stop, row)| {
            let lacks_only_diagonal = stop_of_column[expected - 1] == stop;
            row.len() + usize::from(lacks_only_diagonal) < self.left + expected
        });
        let has_gaps = rows.into_iter().any(|(stop, row)| {
            let is_gap = |column: usize| {
                stop_of_column[column - self.left] != stop && row.text(column).is_empty()
            };
            (self.left..row.width()).any(is_gap)
        });
        match short
            .next()
            .filter(|_| self.shape == Shape::Square && !has_gaps)
        {
            Some((_, row)) => Err(row.error(Fault::ShortRow {
                found: row.len().saturating_sub(self.left),
                expected,
            })),
            None => Ok(()),
        }
    }

    fn describe_labels(&self) -> &'static str {
        match (self.header, self.label_column) {
            (Some(_), Some(_)) => "labels above and beside",
            (Some(_), None) => "labels above",
            (None, Some(_)) => "labels beside",
            (None, None) => "no labels",
        }
    }

    /// Each stop's row, under a header that names the columns.
    fn stop_rows(&self, labels: &labels::StopLabels) -> ItemRows {
        if self.shape != Shape::Square {
            return ItemRows::NAMES_ONLY;
        }
        let name_column = self.label_column.filter(|_| labels.are_beside);
        let corner = |column| match self.header.map(|header| self.table.row(header)) {
            Some(header) if header.width() == self.left + self.len() => header.text(column).into(),
            _ if name_column == Some(column) => "name".into(),
            _ => String::new(),
        };
        let columns = labels
            .stop_of_column
            .iter()
            .map(|&stop| labels.names[stop].clone());
        ItemRows {
            header: (0..self.left).map(corner).chain(columns).collect(),
            rows: self.rows.clone(),
            name_column,
        }
    }
}
