//! Cells and numbers, as spreadsheets save them.

use std::fmt::Display;

use csv::StringRecord;

use crate::problem::Parsed;
use crate::problem::tour::MAX_POINTS;
use crate::text::abridged;

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub(super) line: usize,
    pub(super) cells: StringRecord,
}

impl Row {
    /// Empty past the row's end.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default().trim()
    }

    /// The number of columns up to the last that has anything.
    pub(super) fn width(&self) -> usize {
        (0..self.cells.len())
            .rfind(|&column| !self.cell(column).is_empty())
            .map_or(0, |last| last + 1)
    }

    pub(super) fn error<T>(&self, cause: impl Display) -> Parsed<T> {
        Err(format!("line {}: {cause}", self.line))
    }
}

/// The rows that have anything in them.
pub(super) struct Table {
    pub(super) delimiter: u8,
    pub(super) rows: Vec<Row>,
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    // Flexible reading of valid text cannot fail.
    let rows = reader.into_records().flatten().map(|cells| {
        // A record's position is before the empty lines that precede it.
        let (line, byte) = cells
            .position()
            .map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
        Row {
            line: line
                + text.as_bytes()[byte..]
                    .iter()
                    .take_while(|&&byte| byte == b'\n')
                    .count(),
            cells,
        }
    });
    rows.filter(|row| row.width() > 0 && !(row.line == 1 && row.cell(0).starts_with("sep=")))
}

impl Table {
    /// Reads with the separator that the text seems to have.
    pub(super) fn read(text: &str) -> Parsed<Self> {
        // A comma may be a decimal mark, so any other that splits most rows comes first, unless
        // the header shows that those are part of the names.
        let splits = |&delimiter: &u8| {
            let sample: Vec<_> = rows(text, delimiter)
                .take(20)
                .map(|row| row.cells.len() > 1)
                .collect();
            2 * sample.iter().filter(|&&is_split| is_split).count() > sample.len()
        };
        let has_comma_header = || {
            rows(text, b',')
                .take(20)
                .any(|row| super::points::has_axes(&row))
        };
        Self::split(
            text,
            b"\t;|"
                .iter()
                .copied()
                .find(splits)
                .filter(|_| !has_comma_header())
                .unwrap_or(b','),
        )
    }

    pub(super) fn split(text: &str, delimiter: u8) -> Parsed<Self> {
        if text.bytes().filter(|&byte| byte == b'\n').count() > MAX_POINTS
            && rows(text, delimiter).nth(MAX_POINTS + 50).is_some()
        {
            return Err(format!("the file is past the limit of {MAX_POINTS} rows"));
        }
        Ok(Self {
            delimiter,
            rows: rows(text, delimiter).collect(),
        })
    }
}

fn parse(cell: &str) -> Option<f64> {
    cell.parse()
        .or_else(|_| cell.replace(',', ".").replace('−', "-").parse())
        .ok()
}

pub(super) fn is_number(cell: &str) -> bool {
    parse(cell).is_some()
}

/// Reads the numbers of one file, which must agree on their decimal mark.
pub(super) struct Numbers {
    delimiter: u8,
    mark: Option<(char, usize)>,
    /// Whether a mark cannot be for thousands, and whether a number is in the hundreds with none.
    has_fraction: bool,
    has_hundreds: bool,
}

impl Numbers {
    pub(super) fn new(delimiter: u8) -> Self {
        Self {
            delimiter,
            mark: None,
            has_fraction: false,
            has_hundreds: false,
        }
    }

    pub(super) fn read(&mut self, row: &Row, column: usize, limit: f64) -> Parsed<f64> {
        let cell = row.cell(column);
        let refuse = |cause: &dyn Display| {
            row.error(format_args!(
                "column {}: `{}` {cause}",
                column + 1,
                abridged(cell)
            ))
        };
        if cell.is_empty() {
            return row.error(format_args!(
                "column {} needs a number, and is empty or inside an unclosed quote",
                column + 1
            ));
        }
        let Some(number) = parse(cell).filter(|number| number.abs() <= limit) else {
            let limit = if limit < 1e6 {
                limit.to_string()
            } else {
                format!("{limit:e}")
            };
            return refuse(&format_args!(
                "is not a plain number from -{limit} to {limit}"
            ));
        };
        if let Some(mark) = cell.chars().find(|mark| matches!(mark, '.' | ',')) {
            let (first, line) = *self.mark.get_or_insert((mark, row.line));
            if mark != first {
                return refuse(&format_args!(
                    "has `{mark}` where line {line} has `{first}`; use one decimal mark, and no thousands mark"
                ));
            }
            if self.delimiter == b','
                && cell
                    .split_once(',')
                    .is_some_and(|(_, after)| after.len() == 3)
            {
                return refuse(&"could be thousands or decimals; write it without the comma");
            }
        }
        match cell.split_once(['.', ',']) {
            Some((_, after)) => {
                self.has_fraction |=
                    after.len() != 3 || !(1.0..1000.0).contains(&number.abs()) || limit < 1000.0
            }
            None => self.has_hundreds |= (100.0..1000.0).contains(&number.abs()),
        }
        Ok(number)
    }

    /// Refuses a file such as 950 beside 1,200, where every mark could be for thousands.
    pub(super) fn finish(&self) -> Parsed<()> {
        match self.mark {
            Some((mark, line))
                if (mark == ',' || self.delimiter == b';')
                    && self.has_hundreds
                    && !self.has_fraction =>
            {
                Err(format!(
                    "line {line}: `{mark}` could mark thousands or decimals; remove it, or add a fourth decimal"
                ))
            }
            _ => Ok(()),
        }
    }
}
