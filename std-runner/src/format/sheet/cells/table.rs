//! The cells of a sheet, kept in one string.

use std::borrow::Cow;
use std::io::Read;
use std::ops::Range;

use permevo_engine::text::quoted;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::format::DecimalMark;
use crate::format::sheet::fault::Fault;
use crate::{Error, hash};

/// As a separator, any run of spaces and tabs.
pub(crate) const SPACE: u8 = b' ';
/// Enough for every road between 4,000 stops.
const MAX_ROWS: usize = 16_000_000;
/// Places in the text have 32 bits.
pub(crate) const MAX_TEXT: usize = (1 << 31) - 1;
/// A last row that no text can hold. It shows up inside a cell if a quote is left open.
const END: &[u8] = b"\n\0";

#[derive(Clone, Debug)]
struct Span {
    line: u32,
    /// Its entries in `ends`.
    cells: Range<u32>,
    /// The number of cells up to the last that has anything.
    width: u32,
}

/// The rows that have anything in them.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(crate) separator: u8,
    /// The decimal mark, if the cells were numbers before they were text.
    pub(crate) mark: Option<DecimalMark>,
    /// Whether it is a DataFrame, which has no titles, and whose rows have labels of their own.
    pub(crate) is_frame: bool,
    text: String,
    /// Where each cell ends in `text`, after a first entry of 0.
    ends: Vec<u32>,
    rows: Vec<Span>,
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    table: &'a Table,
    span: &'a Span,
}

/// A cell's text without the spaces round it, and its place.
#[derive(Clone, Copy)]
pub(crate) struct Cell<'a> {
    pub(crate) text: &'a str,
    pub(crate) line: usize,
    /// From 0.
    pub(crate) column: usize,
}

/// Without the spaces round it, which most cells lack.
#[inline]
fn trimmed(text: &str) -> &str {
    let is_bare = |end: Option<&u8>| end.is_some_and(u8::is_ascii_graphic);
    if is_bare(text.as_bytes().first()) && is_bare(text.as_bytes().last()) {
        text
    } else {
        text.trim()
    }
}

impl Table {
    pub(crate) fn empty(separator: u8) -> Self {
        Self {
            separator,
            mark: None,
            is_frame: false,
            text: String::new(),
            ends: vec![0],
            rows: Vec::new(),
        }
    }

    pub(crate) fn split(text: &str, separator: u8) -> Result<Self, Error> {
        let mut lines = text.lines().filter(|line| !line.is_empty());
        if text.len() > MAX_ROWS && lines.nth(MAX_ROWS).is_some() {
            return Err(Error::failure(Fault::TooManyRows(MAX_ROWS)));
        }
        // macOS stores an accent apart from its letter, and the name must still match.
        let text: Cow<'_, str> = if text.is_ascii() || is_nfc(text) {
            text.into()
        } else {
            text.nfc().collect()
        };
        let table = Self::split_head(&text, separator, usize::MAX);
        if table.text.ends_with('\0') {
            return Err(table.row(table.len() - 1).error(Fault::OpenQuote));
        }
        Ok(table)
    }

    /// The first rows, at most `most` of them.
    pub(super) fn split_head(text: &str, separator: u8, most: usize) -> Self {
        let mut text = Cow::from(text);
        if separator == SPACE && text.contains('\t') {
            text = text.replace('\t', " ").into();
        }
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes().chain(END));
        let mut table = Self::empty(separator);
        let mut record = csv::StringRecord::new();
        // Flexible reading of valid text cannot fail.
        while table.len() < most && reader.read_record(&mut record).unwrap_or(false) {
            let place = record.position().map(|at| (at.line(), at.byte()));
            let (line, byte) = place.unwrap_or_default();
            // A record's position is before the empty lines that precede it.
            let ahead = text.as_bytes().get(byte as usize..).unwrap_or_default();
            let line = line as usize + ahead.iter().take_while(|&&byte| byte == b'\n').count();
            let names_separator = line == 1 && record[0].starts_with("sep=");
            if !names_separator && record.as_slice() != "\0" {
                let is_cell = |cell: &&str| separator != SPACE || !cell.is_empty();
                table.push(line, record.iter().filter(is_cell));
            }
        }
        table
    }

    pub(crate) fn push<'a>(&mut self, line: usize, cells: impl Iterator<Item = &'a str> + Clone) {
        let is_filled = |cell: &str| !trimmed(cell).is_empty();
        if !cells.clone().any(is_filled) {
            return;
        }
        let first = self.ends.len() as u32;
        let mut width = 0;
        for (cell, count) in cells.zip(1..) {
            self.text.push_str(cell);
            self.ends.push(self.text.len() as u32);
            if is_filled(cell) {
                width = count;
            }
        }
        let cells = first..self.ends.len() as u32;
        self.rows.push(Span {
            line: line as u32,
            cells,
            width,
        });
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn width(&self) -> usize {
        self.rows().map(Row::width).max().unwrap_or(0)
    }

    pub(crate) fn row(&self, index: usize) -> Row<'_> {
        Row {
            table: self,
            span: &self.rows[index],
        }
    }

    pub(crate) fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + Clone {
        self.range(0..self.len())
    }

    pub(crate) fn range(
        &self,
        rows: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = Row<'_>> + Clone {
        rows.map(|index| self.row(index))
    }

    /// Whether an empty line follows this row, as it does a title, and not the next row too.
    pub(crate) fn is_set_apart(&self, index: usize) -> bool {
        let line = |index: usize| Some(self.rows.get(index)?.line);
        let has_gap = |index: usize| line(index + 1) > line(index).map(|line| line + 1);
        has_gap(index) && !has_gap(index + 1)
    }

    /// A hash that tells it from any other table.
    pub(crate) fn digest(&self) -> u64 {
        hash::of_words(
            self.ends
                .iter()
                .map(|&end| end.into())
                .chain([hash::stable(self.text.as_bytes())]),
        )
    }

    /// The text of all cells, end to end.
    pub(crate) fn text(&self) -> &str {
        &self.text
    }
}

impl<'a> Row<'a> {
    #[inline]
    pub(crate) fn line(self) -> usize {
        self.span.line as usize
    }

    /// The number of cells, with any empty ones at the end.
    #[inline]
    pub(crate) fn len(self) -> usize {
        self.span.cells.len()
    }

    /// The number of cells up to the last that has anything.
    #[inline]
    pub(crate) fn width(self) -> usize {
        self.span.width as usize
    }

    /// A cell as it was written. It is empty past the row's end.
    #[inline]
    pub(crate) fn raw(self, column: usize) -> &'a str {
        if column >= self.len() {
            return "";
        }
        let entry = self.span.cells.start as usize + column;
        &self.table.text[self.table.ends[entry - 1] as usize..self.table.ends[entry] as usize]
    }

    #[inline]
    pub(crate) fn text(self, column: usize) -> &'a str {
        trimmed(self.raw(column))
    }

    #[inline]
    pub(crate) fn cell(self, column: usize) -> Cell<'a> {
        Cell {
            text: self.text(column),
            line: self.line(),
            column,
        }
    }

    /// The cells that have anything in them.
    pub(crate) fn filled(self) -> impl DoubleEndedIterator<Item = Cell<'a>> + Clone {
        let cells = (0..self.width()).map(move |column| self.cell(column));
        cells.filter(|cell| !cell.text.is_empty())
    }

    pub(crate) fn error(self, fault: Fault) -> Error {
        Error::on_line(self.line(), fault)
    }
}

impl Cell<'_> {
    /// The error for a cell that is not what was `expected`.
    pub(crate) fn refusal(self, expected: impl ToString) -> Error {
        let expected = expected.to_string();
        let column = self.column + 1;
        let fault = match self.text {
            "" => Fault::EmptyCell { column, expected },
            text => Fault::BadCell {
                column,
                found: quoted(text),
                expected,
            },
        };
        Error::on_line(self.line, fault)
    }
}
