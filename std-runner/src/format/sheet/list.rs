//! A table seen as a list: perhaps a header, and then a row for each point, road or job.

use std::ops::Range;

use super::cells::{Cell, Row, SPACE, Table};
use super::fault::Fault;
use super::guess::{counts_up, first_repeat};
use super::heading::is_unit;
use super::value::{any_number, is_number, is_value};
use crate::Error;
use crate::format::{ReadOptions, Role};
use crate::text::{Listed, quoted};

/// The header is among this many first rows.
pub(super) const MAX_TITLES: usize = 50;
/// What a column holds is told from this many rows, spread over the table.
const SAMPLE: usize = 200;
/// A list with more columns than this is not searched for its numbers.
const MAX_COLUMNS: usize = 500;

#[derive(Clone)]
pub(super) struct List<'a> {
    pub(super) table: &'a Table,
    /// Empty if there is no header.
    pub(super) headings: Vec<&'a str>,
    pub(super) rows: Range<usize>,
    /// The columns that mostly hold numbers or coordinates.
    pub(super) value_columns: Vec<usize>,
    /// Says what was left out above and below.
    pub(super) notes: Vec<String>,
    header_line: usize,
}

impl<'a> List<'a> {
    /// `is_known` tells whether a row's headings name the columns of some layout.
    pub(super) fn find(
        table: &'a Table,
        options: &ReadOptions,
        is_known: impl Fn(&[&str]) -> bool,
    ) -> Self {
        let mut list = Self {
            table,
            headings: Vec::new(),
            rows: (table.len() / 2).min(MAX_TITLES)..table.len(),
            value_columns: Vec::new(),
            notes: Vec::new(),
            header_line: 0,
        };
        list.find_value_columns();
        let top = 0..table.len().min(MAX_TITLES);
        let first_data = top.clone().find(|&index| list.is_data(index));
        let is_named = |&index: &usize| {
            let headings = headings(table, index);
            is_known(&headings) || has_given_headings(&headings, options)
        };
        let nearest_first = first_data.map_or(top, |first| 0..first + 1).rev();
        let header = match options.labels.map(|labels| labels.has_header()) {
            Some(false) => None,
            has_header => {
                let found = nearest_first.into_iter().find(is_named);
                let found = found.or_else(|| list.unknown_header(first_data?));
                found.or(first_data.filter(|_| has_header.is_some()))
            }
        };

        let first = header.map_or(first_data.unwrap_or(0), |header| header + 1);
        list.notes
            .extend(titles_note(table, header.unwrap_or(first)));
        list.rows = first..first.max(table.len() - footers(table, &mut list.notes));
        if let Some(header) = header {
            list.headings = headings(table, header);
            list.header_line = table.row(header).line();
        }
        list.find_value_columns();
        list.drop_units_row();
        list
    }

    fn find_value_columns(&mut self) {
        let columns = 0..self.width().min(MAX_COLUMNS);
        self.value_columns = columns
            .filter(|&column| self.holds(column, is_value))
            .collect();
    }

    /// Whether a row has values where most rows do, and is not a line that counts them.
    fn is_data(&self, index: usize) -> bool {
        let row = self.table.row(index);
        let values = self
            .value_columns
            .iter()
            .filter(|&&column| is_value(row.text(column)))
            .count();
        let below = (self.table.len() - index - 1) as f64;
        let is_short = row.width() < self.width() && row.width() <= 2;
        let counts_rows = row
            .filled()
            .any(|cell| any_number(cell.text).is_some_and(|it| it == below || it + 1.0 == below));
        let is_title = is_short && (counts_rows || values < row.filled().count());
        values > 0 && 2 * values >= self.value_columns.len() && !is_title
    }

    /// A header whose headings mean nothing here: text above the values, or pandas' `0,1`.
    fn unknown_header(&self, first_data: usize) -> Option<usize> {
        let numbered = headings(self.table, first_data);
        let numbered = numbered.strip_prefix(&[""]).unwrap_or(&numbered);
        let has_fractions = |&column: &usize| self.holds(column, |text| text.contains(['.', ',']));
        let is_indexed = numbered.len() < self.width();
        if numbered.len() > 1
            && numbered
                .iter()
                .enumerate()
                .all(|(column, text)| *text == column.to_string())
            && (is_indexed || self.value_columns.iter().all(has_fractions))
        {
            return Some(first_data);
        }
        let above = first_data
            .checked_sub(1)
            .filter(|&above| !self.table.is_set_apart(above))?;
        let headings = headings(self.table, above);
        let is_headed = |&column: &usize| {
            headings
                .get(column)
                .is_some_and(|heading| !heading.is_empty())
        };
        let is_as_wide =
            headings.len() > 1 && (self.table.separator != SPACE || headings.len() == self.width());
        (is_as_wide && self.value_columns.last().is_some_and(is_headed)).then_some(above)
    }

    fn drop_units_row(&mut self) {
        let Some(first) = self
            .iter()
            .next()
            .filter(|_| self.has_header() && self.rows.len() > 1)
        else {
            return;
        };
        let mut cells = self.value_columns.iter().map(|&column| first.text(column));
        let is_named =
            |text: &str| text.contains(|letter: char| letter.is_alphabetic() || letter == '°');
        let is_void = first.filled().all(|cell| is_unit(cell.text));
        if cells.clone().all(is_unit) && (is_void || cells.any(is_named)) {
            self.notes.push(format!(
                "took line {} for units, and left it out",
                first.line()
            ));
            self.rows.start += 1;
        }
    }

    pub(super) fn has_header(&self) -> bool {
        !self.headings.is_empty()
    }

    /// Whether the header says anything, as a row of column numbers does not.
    pub(super) fn has_worded_header(&self) -> bool {
        let numbers = self
            .headings
            .iter()
            .map(|heading| heading.trim_start_matches(['V', 'X']));
        !counts_up(numbers.filter(|heading| !heading.is_empty())) || self.headings.contains(&"X")
    }

    pub(super) fn heading(&self, column: usize) -> &'a str {
        self.headings.get(column).copied().unwrap_or_default()
    }

    pub(super) fn width(&self) -> usize {
        self.sample()
            .map(Row::width)
            .fold(self.headings.len(), usize::max)
    }

    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = Row<'a>> + Clone + use<'a> {
        self.table.range(self.rows.clone())
    }

    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = Cell<'a>> + Clone + use<'a> {
        self.iter().map(move |row| row.cell(column))
    }

    pub(super) fn texts(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        self.iter().map(move |row| row.text(column))
    }

    pub(super) fn sample(&self) -> impl Iterator<Item = Row<'a>> + Clone + use<'a> {
        let table = self.table;
        let step = self.rows.len().div_ceil(SAMPLE).max(1);
        self.rows
            .clone()
            .step_by(step)
            .map(move |index| table.row(index))
    }

    /// Whether most of a column's filled cells pass `test`.
    pub(super) fn holds(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let filled = self
            .sample()
            .map(|row| row.text(column))
            .filter(|text| !text.is_empty());
        let passing = filled.clone().filter(|text| test(text)).count();
        passing > 0 && 2 * passing >= filled.count()
    }

    /// A column in a message.
    pub(super) fn describe(&self, column: usize) -> String {
        match self.heading(column) {
            "" => format!("column {}", column + 1),
            heading => quoted(heading).to_string(),
        }
    }

    /// Every column, by its number and its heading or its first cell.
    pub(super) fn columns(&self) -> Listed<String> {
        let describe = |column| match (self.heading(column), self.iter().next()) {
            ("", Some(first)) => format!("{} (such as {})", column + 1, quoted(first.text(column))),
            (heading, _) => format!("{} {}", column + 1, quoted(heading)),
        };
        (0..self.width()).map(describe).collect()
    }

    /// An error on the header, or on the first row if there is none.
    pub(super) fn error(&self, fault: Fault) -> Error {
        match self.iter().next() {
            Some(first) if !self.has_header() => first.error(fault),
            _ => Error::on_line(self.header_line.max(1), fault),
        }
    }

    /// The column that the options give `role`, if they do.
    pub(super) fn given(&self, role: Role, options: &ReadOptions) -> Result<Option<usize>, Error> {
        Ok(self.all_given(role, options)?.pop())
    }

    pub(super) fn all_given(&self, role: Role, options: &ReadOptions) -> Result<Vec<usize>, Error> {
        let given = options.columns.iter().filter(|(given, _)| *given == role);
        given
            .map(|(_, wanted)| self.column_called(wanted, role, options))
            .collect()
    }

    fn column_called(
        &self,
        wanted: &str,
        role: Role,
        options: &ReadOptions,
    ) -> Result<usize, Error> {
        let by_heading = |wanted: &str| {
            let exact = self.headings.iter().position(|heading| *heading == wanted);
            exact.or_else(|| {
                self.headings
                    .iter()
                    .position(|heading| is_same(heading, wanted))
            })
        };
        let by_number = wanted
            .parse::<usize>()
            .ok()
            .and_then(|number| number.checked_sub(1));
        let by_number = by_number.filter(|&column| column < self.width());
        // Headings may be numbers too. They are meant if all that are given are headings.
        let are_all_headings = options
            .columns
            .iter()
            .all(|(_, wanted)| by_heading(wanted).is_some());
        match by_number
            .filter(|_| !are_all_headings)
            .or_else(|| by_heading(wanted))
        {
            Some(column) => Ok(column),
            None => Err(self.error(Fault::NoSuchColumn {
                role,
                heading: quoted(wanted),
                columns: self.columns(),
            })),
        }
    }

    /// Refuses a column with an empty or a repeated name.
    pub(super) fn check_names(&self, column: usize) -> Result<(), Error> {
        if let Some(row) = self.iter().find(|row| row.text(column).is_empty()) {
            return Err(row.error(Fault::EmptyName));
        }
        let Some(places) = first_repeat(self.texts(column)) else {
            return Ok(());
        };
        let [first, again] = places.map(|place| self.table.row(self.rows.start + place));
        Err(again.error(Fault::RepeatedName {
            name: quoted(again.text(column)),
            first: first.line(),
        }))
    }

    /// Refuses a row that is wider than the header, since its cells have slipped.
    pub(super) fn check_widths(&self) -> Result<(), Error> {
        let expected = match self.iter().next() {
            Some(first) if !self.has_header() => first.len(),
            _ => self.headings.len(),
        };
        match self.iter().find(|row| row.width() > expected) {
            Some(row) => Err(row.error(Fault::WideRow {
                found: row.width(),
                expected,
            })),
            None => Ok(()),
        }
    }
}

fn is_same(heading: &str, wanted: &str) -> bool {
    heading.to_lowercase() == wanted.to_lowercase()
}

fn has_given_headings(headings: &[&str], options: &ReadOptions) -> bool {
    let mut wanted = options
        .columns
        .iter()
        .filter(|(_, wanted)| !is_number(wanted))
        .peekable();
    wanted.peek().is_some()
        && wanted.all(|(_, wanted)| headings.iter().any(|it| is_same(it, wanted)))
}

/// A row's cells as headings, each above its own column.
fn headings(table: &Table, index: usize) -> Vec<&str> {
    let row = table.row(index);
    let mut headings: Vec<_> = (0..row.width().min(MAX_COLUMNS))
        .map(|column| row.text(column))
        .collect();
    // numpy writes its header as a comment.
    if table.separator == SPACE && headings[0] == "#" && headings.len() > 1 {
        headings.remove(0);
    }
    // R and pandas write no heading above their row numbers.
    let below = table.range(index + 1..table.len().min(index + 1 + SAMPLE));
    let is_indexed = headings.len() > 1
        && index + 2 < table.len()
        && below.clone().all(|row| row.width() == headings.len() + 1);
    if is_indexed && (table.separator == SPACE || counts_up(below.map(|row| row.text(0)))) {
        headings.insert(0, "");
    }
    headings
}

/// Says that the rows before `first` were left out.
pub(super) fn titles_note(table: &Table, first: usize) -> Option<String> {
    let titles: Listed<_> = table.range(0..first).map(excerpt).collect();
    (first > 0).then(|| format!("left out what stands above the table: {titles}"))
}

fn excerpt(row: Row<'_>) -> String {
    let cells: Vec<_> = row.filled().take(20).map(|cell| cell.text).collect();
    format!("{} (line {})", quoted(&cells.join(" ")), row.line())
}

/// The number of last rows that are remarks or totals, each of which gets a note.
pub(super) fn footers(table: &Table, notes: &mut Vec<String>) -> usize {
    let mut count = 0;
    for index in (1..table.len()).rev().take(MAX_TITLES) {
        let what = if is_remark(table, index) {
            "a remark"
        } else if is_total(table, index) {
            "a total"
        } else {
            break;
        };
        notes.push(format!(
            "took {} for {what}, and left it out",
            excerpt(table.row(index))
        ));
        count += 1;
    }
    count
}

/// A name with empty cells beside it is no remark, but a stop that lacks its numbers.
fn is_remark(table: &Table, index: usize) -> bool {
    let row = table.row(index);
    let first = row.text(0);
    let has_values = row.filled().any(|cell| is_value(cell.text));
    let is_set_apart = row.line() > table.row(index - 1).line() + 1;
    let is_prose = first.contains(':') || first.split_whitespace().count() > 2;
    let is_lone_text = row.width() == 1 && !has_values;
    (is_lone_text && (row.len() == 1 || is_set_apart || is_prose))
        || (first.starts_with('#') && !has_values)
}

/// A row that is called a total, and that sums one of the columns above it.
fn is_total(table: &Table, index: usize) -> bool {
    let row = table.row(index);
    let is_called_total = |cell: Cell<'_>| {
        let name = cell.text.trim_end_matches(':').to_lowercase();
        ["total", "totals", "sum", "grand total", "summe", "gesamt"].contains(&&*name)
    };
    let sums_column = |cell: Cell<'_>| {
        let above = table
            .range(0..index)
            .filter_map(|row| any_number(row.text(cell.column)));
        let total =
            any_number(cell.text).filter(|&total| total != 0.0 && above.clone().count() > 1);
        total.is_some_and(|total| (above.sum::<f64>() - total).abs() <= 1e-3 * total.abs())
    };
    let mut numbers = row.filled().filter(|cell| is_number(cell.text)).take(10);
    row.filled().any(is_called_total) && {
        let count = numbers.clone().count();
        2 * numbers.by_ref().filter(|&cell| sums_column(cell)).count() >= count.max(1)
    }
}
