//! A table in a program's memory, such as a DataFrame. It is read as its CSV file would be.

use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

use super::cells::{MAX_TEXT, Table};
use super::points::Space;
use super::value::counts_up;
use super::vocabulary::NAME_HEADINGS;
use super::{Fault, Layout, decide};
use crate::Error;
use crate::format::{DecimalMark, Format, Labels, ReadOptions, Role};

/// The cells of one column.
#[derive(Clone, Debug)]
pub enum Column {
    /// NaN is an empty cell.
    Numbers(Vec<f64>),
    /// With dates as in ISO 8601, and durations as `0:10:00`.
    Texts(Vec<String>),
}

/// Its headings stand for line 1 of a file, and its rows for the lines from 2.
#[derive(Clone, Debug, Default)]
pub struct DataFrame {
    /// One for each column. Numbers from 0 are no headings.
    pub headings: Vec<String>,
    /// All of one length.
    pub columns: Vec<Column>,
    /// Whether the first column is an index, which names the rows.
    pub has_index: bool,
    /// Whether points are on the globe, if that is not left to the headings.
    pub is_geographic: Option<bool>,
}

/// What names the items of a sheet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NamedBy {
    /// The cells of this column, from the first row of data.
    Column(usize),
    /// Their rows' numbers.
    Rows,
    /// Headings, or the ends of roads.
    Texts,
}

impl Column {
    fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Texts(texts) => texts.len(),
        }
    }

    /// With every digit that tells a number from its neighbours.
    fn write(&self, row: usize, cell: &mut String) {
        cell.clear();
        // Writing to a string cannot fail.
        let _ = match self {
            Self::Numbers(numbers) => match numbers.get(row) {
                Some(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
                    write!(cell, "{}", *number as i64)
                }
                Some(number) if !number.is_nan() => write!(cell, "{number:?}"),
                _ => Ok(()),
            },
            Self::Texts(texts) => {
                cell.extend(
                    texts
                        .get(row)
                        .into_iter()
                        .flat_map(|text| text.nfc())
                        .filter(|&it| it != '\0'),
                );
                Ok(())
            }
        };
    }
}

impl DataFrame {
    pub(crate) const FIRST_LINE: usize = 2;

    fn has_header(&self) -> bool {
        let mut headings = self
            .headings
            .iter()
            .skip(self.has_index.into())
            .map(String::as_str)
            .peekable();
        headings.peek().is_some_and(|&first| first != "0") || !counts_up(headings)
    }

    pub(super) fn table(&self) -> Result<Table, Error> {
        let mut table = Table::empty(b',');
        table.is_frame = true;
        let has_fractions = |column: &Column| matches!(column, Column::Numbers(it) if it.iter().any(|it| it.fract().is_normal()));
        table.mark = self
            .columns
            .iter()
            .any(has_fractions)
            .then_some(DecimalMark::Point);
        if self.has_header() {
            let headings: Vec<String> = self.headings.iter().map(|it| it.nfc().collect()).collect();
            table.push(1, headings.iter().map(String::as_str));
        }
        let mut cells = vec![String::new(); self.columns.len()];
        let mut empty_line = None;
        for row in 0..self.columns.first().map_or(0, Column::len) {
            self.columns
                .iter()
                .zip(&mut cells)
                .for_each(|(column, cell)| column.write(row, cell));
            let line = Self::FIRST_LINE + row;
            if cells.iter().all(|cell| cell.trim().is_empty()) {
                empty_line.get_or_insert(line);
            } else if let Some(line) = empty_line {
                return Err(Error::on_line(line, Fault::EmptyRow));
            }
            if table.text().len() + cells.iter().map(String::len).sum::<usize>() > MAX_TEXT {
                return Err(Error::failure(Fault::TooMuchText));
            }
            table.push(line, cells.iter().map(String::as_str));
        }
        if table.len() == 0 {
            return Err(Error::failure(Fault::NoNumbers));
        }
        Ok(table)
    }

    /// The user's options, with what the frame's own structure settles.
    pub(super) fn options(&self, table: &Table, given: &ReadOptions) -> Result<ReadOptions, Error> {
        let mut options = given.clone();
        let is_unnamed = !options.columns.iter().any(|it| it.0 == Role::Name);
        if self.has_header() && table.row(0).line() == 1 {
            options.header.get_or_insert(1);
        } else if self.has_index
            || matches!(options.format, Some(Format::Matrix | Format::Ordering))
        {
            options.labels.get_or_insert(if self.has_index {
                Labels::Rows
            } else {
                Labels::None
            });
        }
        if self.has_index
            && is_unnamed
            && matches!(
                options.format,
                Some(Format::Points | Format::FlowShop | Format::Jobs)
            )
        {
            options = options.column(Role::Name, "#1");
        }
        match self.is_geographic {
            Some(true) => self.in_space(table, options, Space::Globe),
            Some(false) => self.in_space(table, options, Space::Plane),
            None => Ok(options),
        }
    }

    /// Takes the coordinates for those of `space`, whatever their headings say.
    fn in_space(
        &self,
        table: &Table,
        options: ReadOptions,
        space: Space,
    ) -> Result<ReadOptions, Error> {
        let Layout::Points(found) = decide::reading(table, &options, &mut Vec::new())?.layout
        else {
            return Ok(options);
        };
        let headed = |wanted| {
            self.headings
                .iter()
                .position(|it| it.trim().eq_ignore_ascii_case(wanted))
        };
        let columns: Vec<_> = found.axes.all.iter().map(|axis| axis.column).collect();
        let [first, second] = match (space, headed("x").zip(headed("y")), &columns[..]) {
            _ if found.axes.space == space => return Ok(options),
            (Space::Globe, Some((x, y)), _) => [y, x],
            (Space::Plane, Some((x, y)), _) => [x, y],
            (_, None, &[first, second]) => [first, second],
            _ => return Err(Error::usage(Fault::NotOnGlobe(columns.len()))),
        };
        let [one, other] = space.roles();
        let numbered = |column: usize| format!("#{}", column + 1);
        Ok(options
            .column(one, &numbered(first))
            .column(other, &numbered(second)))
    }
}

/// A frame's rows have labels of their own, so a column names them only if it is headed just so.
pub(super) fn heads_names(heading: &str) -> Option<usize> {
    let mut headings = NAME_HEADINGS.into_iter().chain(["job"]);
    headings.position(|it| it.eq_ignore_ascii_case(heading))
}
