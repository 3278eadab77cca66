//! A labelled square of plain numbers, which is no tour: the gains of an ordering, or changeover times.

use std::sync::Arc;

use permevo_engine::error::within;
use permevo_engine::text::counted;
use permevo_problems::ordering::{MAX_GAIN, MAX_ITEMS, Ordering};

use super::{Frame, labels};
use crate::Error;
use crate::format::sheet::Items;
use crate::format::sheet::cells::Cell;
use crate::format::sheet::changeovers::Square;
use crate::format::sheet::marks::Numbers;
use crate::format::sheet::value::is_absent;
use crate::format::{DecimalMark, ReadOptions};

impl<'a> Frame<'a> {
    /// Row by row, with the columns in the order of the rows.
    fn cells(&self, labels: &labels::StopLabels) -> Vec<Option<Cell<'a>>> {
        let len = self.len();
        let mut cells = vec![None; len * len];
        for from in 0..len {
            for (column, &to) in labels.stop_of_column.iter().enumerate() {
                cells[from * len + to] = self.cell(from, column);
            }
        }
        cells
    }

    pub(in crate::format::sheet) fn square(
        &self,
        notes: &mut Vec<String>,
    ) -> Result<Square<'a>, Error> {
        let labels = labels::read(self, &ReadOptions::new(), notes)?;
        Ok(Square {
            cells: self.cells(&labels),
            labels: labels.names,
            stated_unit: self.stated_unit(),
        })
    }
}

pub(crate) fn ordering(
    frame: &Frame<'_>,
    mark: DecimalMark,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Items, Error> {
    const GAIN: &str = "a gain from -1e50 to 1e50";
    let len = frame.len();
    within("the number of items", len, 1..=MAX_ITEMS)?;
    let labels = labels::read(frame, options, notes)?;
    let mut numbers = Numbers::new(mark);
    let mut gains = vec![0.0; len * len];
    let mut empty = 0;
    for (at, cell) in frame
        .cells(&labels)
        .into_iter()
        .enumerate()
        .filter(|it| it.0 % (len + 1) != 0)
    {
        match cell.filter(|it| !is_absent(it.text)) {
            Some(cell) => {
                gains[at] = numbers.read(cell, GAIN)?;
                if gains[at].abs() > MAX_GAIN {
                    return Err(cell.refusal(GAIN));
                }
            }
            None => empty += 1,
        }
    }
    let unit = numbers.finish(notes);
    if empty > 0 {
        frame.check_row_lengths(&labels.stop_of_column)?;
        notes.push(format!(
            "took {} for a gain of 0",
            counted(empty, "empty cell")
        ));
    }
    let words = format!(
        "a linear ordering of {}, which gains a cell if its row comes before its column",
        counted(len, "item")
    );
    Ok(frame.items(Arc::new(Ordering::new(len, gains)), labels, unit, &words))
}
