//! A user's CSV file of named points or of costs.

mod cells;
mod matrix;
mod points;

use std::collections::HashMap;

use csv::StringRecord;

use super::Parsed;
use super::tour::Tour;
use crate::text::{abridged, inert_in_spreadsheet};
use cells::{Row, Table};

/// The user's rows, kept to be written back in a tour's order.
#[derive(Clone, Debug)]
pub(super) struct Sheet {
    pub(super) names: Vec<String>,
    delimiter: u8,
    header: StringRecord,
    rows: Vec<Row>,
    /// None if the rows have no names, and are known by their numbers.
    name_column: Option<usize>,
}

pub(super) fn read(text: &str) -> Parsed<(Tour, Sheet)> {
    let table = Table::read(text)?;
    match (0..table.rows.len().min(50)).find(|&index| points::is_header(&table.rows, index)) {
        Some(header) => points::read(table, header),
        None => matrix::read(table),
    }
}

impl Sheet {
    fn new(
        delimiter: u8,
        header: StringRecord,
        rows: Vec<Row>,
        name_column: Option<usize>,
    ) -> Parsed<Self> {
        let name = |(row, number): (&Row, usize)| {
            name_column.map_or(number.to_string(), |column| row.cell(column).into())
        };
        let (names, mut lines): (Vec<_>, _) =
            (rows.iter().zip(1..).map(name).collect(), HashMap::new());
        for (name, row) in names.iter().zip(&rows) {
            if name.is_empty() {
                return row.error("the name is empty");
            }
            if let Some(first) = lines.insert(name, row.line) {
                return row.error(format_args!(
                    "the name `{}` is repeated from line {first}",
                    abridged(name)
                ));
            }
        }
        Ok(Self {
            names,
            delimiter,
            header,
            rows,
            name_column,
        })
    }

    /// The header and the rows in `order`, with their numbers in front if they have no names.
    pub(super) fn write(
        &self,
        order: &[u32],
        output: &mut dyn std::io::Write,
    ) -> std::io::Result<()> {
        // Without the mark, Excel reads UTF-8 as the local code page, and control characters may
        // pass for another kind of file.
        let is_plain = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let mut records = self.rows.iter().map(|row| &row.cells).chain([&self.header]);
        if !records.all(|cells| cells.as_slice().bytes().all(is_plain)) {
            output.write_all("\u{feff}".as_bytes())?;
        }
        let mut writer = csv::WriterBuilder::new()
            .delimiter(self.delimiter)
            .flexible(true)
            .from_writer(output);
        let rows = order.iter().map(|&item| {
            (
                &self.names[item as usize][..],
                &self.rows[item as usize].cells,
            )
        });
        for (name, cells) in [("name", &self.header)].into_iter().chain(rows) {
            writer.write_record(
                self.name_column
                    .is_none()
                    .then_some(name)
                    .into_iter()
                    .chain(cells)
                    .map(inert_in_spreadsheet),
            )?;
        }
        writer.flush()
    }

    /// The items that a solution's rows name, each with its line.
    pub(super) fn read_order(&self, text: &str) -> Parsed<Vec<(usize, usize)>> {
        // A spreadsheet may have saved it again, with another separator.
        self.items_of(Table::split(text, self.delimiter)?.rows)
            .or_else(|_| self.items_of(Table::read(text)?.rows))
    }

    fn items_of(&self, mut rows: Vec<Row>) -> Parsed<Vec<(usize, usize)>> {
        let written = self
            .names
            .iter()
            .map(|name| inert_in_spreadsheet(name))
            .zip(0..);
        let items: HashMap<_, usize> = written.chain(self.names.iter().cloned().zip(0..)).collect();

        if let ([row], 2..) = (&rows[..], self.names.len()) {
            // A plain list on one line.
            let names: Vec<_> = if row.width() > 1 {
                row.cells.iter().collect()
            } else {
                row.cell(0).split_whitespace().collect()
            };
            rows = names
                .iter()
                .map(|name| Row {
                    line: row.line,
                    cells: [name].into_iter().collect(),
                })
                .collect();
        }
        let heading = self
            .name_column
            .map_or("name", |column| self.header.get(column).unwrap_or_default())
            .trim();
        let is_heading = |cell: &str| {
            [heading, &inert_in_spreadsheet(heading), "name"]
                .iter()
                .any(|it| it.eq_ignore_ascii_case(cell))
        };
        let spare = rows
            .len()
            .saturating_sub(self.names.len())
            .max(usize::from(!items.contains_key(heading)));
        let find_header = |(index, row): (usize, &Row)| {
            // Another column may have the same heading, so the problem's own is tried first.
            let mut columns = self.name_column.into_iter().chain(0..row.cells.len());
            Some((
                index,
                columns.find(|&column| column < row.cells.len() && is_heading(row.cell(column)))?,
            ))
        };
        let column = match rows.iter().take(spare).enumerate().find_map(find_header) {
            Some((header, column)) => {
                rows.drain(..=header);
                column
            }
            None => self
                .name_column
                .filter(|_| rows.iter().all(|row| row.cells.len() == self.header.len()))
                .unwrap_or(0),
        };
        let item = |row: &Row| match items.get(row.cell(column)) {
            Some(&item) => Ok((item, row.line)),
            None => row.error(format_args!(
                "the problem has no stop named `{}`",
                abridged(row.cell(column))
            )),
        };
        rows.iter().map(item).collect()
    }
}
