//! Gathers a worksheet's cells, row by row, into a table.

use std::ops::RangeInclusive;

use permevo_engine::text::{Listed, counted};
use permevo_problems::setting::Setting;

use super::damaged;
use crate::Error;
use crate::format::sheet::cells::{MAX_TEXT, Table};
use crate::format::sheet::value::{is_moment, is_value};
use crate::format::{DecimalMark, HiddenRows, ReadOptions};

/// As many as the largest matrix has.
const MAX_CELLS: usize = 101_000_000;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("the worksheet is past the limit of {MAX_CELLS} cells")]
    TooManyCells,
    #[error(
        "this row is hidden or filtered out; read such rows with {keep}, or leave them out with {skip}",
        keep = Setting::HiddenRows.to(HiddenRows::Keep), skip = Setting::HiddenRows.to(HiddenRows::Skip)
    )]
    Hidden,
}

/// Cells that show as one. Rows and columns count from 0.
#[derive(Clone, Debug)]
pub(super) struct Merged {
    pub(super) rows: RangeInclusive<usize>,
    pub(super) columns: RangeInclusive<usize>,
}

pub(super) struct Rows {
    table: Table,
    pub(super) mark: DecimalMark,
    hidden_rows: Option<HiddenRows>,
    row: usize,
    is_hidden: bool,
    cells: Vec<String>,
    cell_count: usize,
    /// The merged cells that reach the present row, and what they show.
    merged: Vec<(Merged, String)>,
    first_filled_in: Option<usize>,
    skipped_lines: Vec<usize>,
}

impl Rows {
    pub(super) fn new(options: &ReadOptions) -> Self {
        Self {
            table: Table::empty(b','),
            mark: options.decimal.unwrap_or(DecimalMark::Point),
            hidden_rows: options.hidden_rows,
            row: 0,
            is_hidden: false,
            cells: Vec::new(),
            cell_count: 0,
            merged: Vec::new(),
            first_filled_in: None,
            skipped_lines: Vec::new(),
        }
    }

    /// Refuses this many more cells, if they are too many.
    pub(super) fn check_room(&self, count: usize) -> Result<(), Error> {
        if self.cell_count.saturating_add(count) >= MAX_CELLS
            || self.table.text().len() > MAX_TEXT / 2
        {
            return Err(Error::failure(Fault::TooManyCells));
        }
        Ok(())
    }

    /// Goes on to the row that the next cells are in.
    pub(super) fn start(&mut self, row: usize, is_hidden: bool) -> Result<(), Error> {
        if row < self.row {
            return Err(damaged("its rows are out of order"));
        }
        if row > self.row {
            self.end_row()?;
            self.row = row;
        }
        self.is_hidden = is_hidden;
        Ok(())
    }

    /// A number, as a spreadsheet would save it in a CSV file, but with every digit.
    pub(super) fn number(&mut self, number: f64) -> String {
        if number.fract() != 0.0 {
            self.table.mark = Some(self.mark);
        }
        number
            .to_string()
            .replace('.', &self.mark.letter().to_string())
    }

    /// Hours, minutes and seconds, to the millisecond.
    pub(super) fn clock(&self, seconds: f64) -> String {
        let sign = if seconds < 0.0 { "-" } else { "" };
        let millis = (seconds.abs() * 1000.0).round() as u64;
        let whole = millis / 1000;
        let text = format!(
            "{sign}{}:{:02}:{:02}",
            whole / 3600,
            whole / 60 % 60,
            whole % 60
        );
        match millis % 1000 {
            0 => text,
            rest => format!("{text}{}{rest:03}", self.mark.letter()),
        }
    }

    pub(super) fn add(
        &mut self,
        column: usize,
        text: String,
        merged: Option<Merged>,
    ) -> Result<(), Error> {
        self.check_room(column)?;
        if let Some(mut merged) = merged {
            // A title or a heading across several columns is one cell, and a value holds for each.
            if !is_value(text.trim()) && !is_moment(text.trim()) {
                merged.columns = column..=column;
            }
            self.check_room(*merged.columns.end())?;
            self.merged.push((merged, text.clone()));
        }
        if column >= self.cells.len() {
            self.cells.resize(column + 1, String::new());
        }
        self.cells[column] = text;
        Ok(())
    }

    /// A worksheet's rows have no ends, so none is shorter than those before it.
    fn end_row(&mut self) -> Result<(), Error> {
        if self.cells.iter().all(|cell| cell.trim().is_empty()) {
            return Ok(());
        }
        self.fill_in_merged();
        self.cell_count += self.cells.len();
        let line = self.row + 1;
        match self.hidden_rows {
            None if self.is_hidden => return Err(Error::on_line(line, Fault::Hidden)),
            Some(HiddenRows::Skip) if self.is_hidden => self.skipped_lines.push(line),
            _ => self.table.push(line, self.cells.iter().map(String::as_str)),
        }
        self.cells.iter_mut().for_each(String::clear);
        Ok(())
    }

    fn fill_in_merged(&mut self) {
        self.merged
            .retain(|(merged, _)| merged.rows.contains(&self.row));
        for (merged, text) in &self.merged {
            let width = self.cells.len().max(merged.columns.end() + 1);
            self.cells.resize(width, String::new());
            for cell in self.cells[merged.columns.clone()]
                .iter_mut()
                .filter(|cell| *cell != text)
            {
                cell.clone_from(text);
                self.first_filled_in.get_or_insert(self.row + 1);
            }
        }
    }

    pub(super) fn finish(mut self, notes: &mut Vec<String>) -> Result<Table, Error> {
        self.end_row()?;
        if let Some(line) = self.first_filled_in {
            notes.push(format!(
                "a merged cell was taken to hold for each cell that it covers, first on line {line}"
            ));
        }
        if !self.skipped_lines.is_empty() {
            let count = counted(self.skipped_lines.len(), "hidden row");
            notes.push(format!(
                "left out {count}, on line {}",
                Listed(self.skipped_lines)
            ));
        }
        Ok(self.table)
    }
}
