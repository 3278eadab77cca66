//! A table seen as a list: perhaps a header, and then a row for each point, road or job.

use std::ops::Range;

use permevo_engine::text::{Listed, abridged, evenly_spaced, quoted};
use permevo_problems::setting::Setting;

use super::heading::is_unit;
use super::margins::{GivenRows, MAX_TITLES, footer_start};
use super::value::{Unit, any_number, counts_up, first_repeat, is_number, is_value};
use super::vocabulary::unit_in;
use super::{Fault, Layout, Reading, Row, SPACE, Table};
use crate::Error;
use crate::format::{ReadOptions, Role};

/// What a column holds is told from this many rows, spread over the table.
const SAMPLE: usize = 200;

#[derive(Clone)]
pub(super) struct List<'a> {
    pub(super) table: &'a Table,
    pub(super) header: Option<usize>,
    /// Empty if there is no header.
    pub(super) headings: Vec<&'a str>,
    pub(super) rows: Range<usize>,
    /// The columns that mostly hold numbers or coordinates.
    pub(super) value_columns: Vec<usize>,
}

impl<'a> List<'a> {
    pub(super) fn new(table: &'a Table, header: Option<usize>, rows: Range<usize>) -> Self {
        let mut list = Self {
            table,
            header,
            headings: header.map_or(Vec::new(), |header| headings(table, header)),
            rows,
            value_columns: Vec::new(),
        };
        list.value_columns = list.columns_where(|column| list.holds(column, is_value));
        list
    }

    /// `is_known` tells whether a list's headings name the columns of some layout.
    pub(super) fn find(
        table: &'a Table,
        given: &GivenRows,
        options: &ReadOptions,
        is_known: fn(&List<'_>) -> bool,
    ) -> Self {
        let given_start = given.rows.as_ref().map(|it| it.start);
        let end = given.rows.as_ref().map_or(footer_start(table), |it| it.end);
        // Titles and headers are above the middle, so what lies below shows where the numbers are.
        let middle = given_start.unwrap_or((end / 2).min(MAX_TITLES));
        let lower = Self::new(table, None, middle..end);
        let top = end.min(MAX_TITLES);
        let first_data = given_start.or_else(|| (0..top).find(|&it| lower.is_data(it)));

        // Headings may be numbers, so what looks like the first row of data may be the header.
        let limit = given_start.or(first_data.map(|it| it + 1)).unwrap_or(top);
        let is_named = |&index: &usize| {
            let list = Self {
                header: Some(index),
                headings: headings(table, index),
                rows: index + 1..end,
                ..lower.clone()
            };
            is_known(&list) || has_given_headings(&list.headings, options)
        };
        // A title may name columns too, but has fewer cells; a row of data does not come first.
        let named = (0..limit.min(MAX_TITLES)).rev().filter(is_named);
        let named = named.max_by_key(|&index| table.row(index).filled().count());
        let found = named.or_else(|| lower.unknown_header(first_data?, limit));
        let header = match given.has_header {
            None => found,
            Some(false) => None,
            Some(true) => given.header.or(found).or(limit.checked_sub(1)),
        };

        let start = given_start.or(header.map(|it| it + 1)).or(first_data);
        let start = start.unwrap_or(0);
        let mut list = Self::new(table, header, start..end.max(start));
        if given_start.is_none() && list.starts_with_units() {
            list.rows.start += 1;
        }
        list
    }

    pub(super) fn reading(&self, layout: Layout) -> Reading {
        Reading::new(self.header, self.rows.clone(), layout)
    }

    /// Whether a row has values where most rows do, and is not a line that counts them.
    fn is_data(&self, index: usize) -> bool {
        let row = self.table.row(index);
        let columns = self.value_columns.iter();
        let values = columns.filter(|&&it| is_value(row.text(it))).count();
        let below = self.rows.end as f64 - index as f64 - 1.0;
        let is_short = row.width() < self.width() && row.width() <= 2;
        let mut numbers = row.filled().filter_map(|cell| any_number(cell.text));
        let counts_rows = numbers.any(|it| it == below || it + 1.0 == below);
        let is_title = is_short && (counts_rows || values < row.filled().count());
        values > 0 && 2 * values >= self.value_columns.len() && !is_title
    }

    /// A header before row `limit` whose headings mean nothing here: pandas' `0,1`, or text above
    /// the values.
    fn unknown_header(&self, first_data: usize, limit: usize) -> Option<usize> {
        let numbered = headings(self.table, first_data);
        let numbered = numbered.strip_prefix(&[""]).unwrap_or(&numbered);
        let has_fractions = |&column: &usize| self.holds(column, |text| text.contains(['.', ',']));
        let is_indexed = numbered.len() < self.width() || !self.value_columns.contains(&0);
        if first_data < limit
            && numbered.len() > 1
            && numbered[0] == "0"
            && counts_up(numbered.iter().copied())
            && (is_indexed || self.value_columns.iter().all(has_fractions))
        {
            return Some(first_data);
        }
        let is_text = |&index: &usize| self.table.row(index).filled().any(|it| !is_number(it.text));
        let above = first_data.checked_sub(1).filter(is_text)?;
        let headings = headings(self.table, above);
        let is_headed = |&column: &usize| headings.get(column).is_some_and(|it| !it.is_empty());
        let is_as_wide =
            headings.len() > 1 && (self.table.separator != SPACE || headings.len() == self.width());
        let heads_values = self.value_columns.last().is_some_and(is_headed);
        (is_as_wide && heads_values && !self.is_data(above) && !self.table.is_set_apart(above))
            .then_some(above)
    }

    fn starts_with_units(&self) -> bool {
        if !self.has_header() || self.rows.len() < 2 {
            return false;
        }
        let first = self.table.row(self.rows.start);
        let mut cells = self.value_columns.iter().map(|&column| first.text(column));
        let is_named =
            |text: &str| text.contains(|letter: char| letter.is_alphabetic() || letter == '°');
        let is_nameless = first.text(0).is_empty() && first.filled().all(|it| is_unit(it.text));
        cells.clone().all(is_unit) && (is_nameless || cells.any(is_named))
    }

    /// The row of units under the header, if there is one.
    pub(super) fn units(&self) -> Option<Row<'a>> {
        let row = self.table.range(self.header? + 1..self.rows.start).next()?;
        row.filled().all(|cell| is_unit(cell.text)).then_some(row)
    }

    /// The unit that a column's heading states, or the cell under it.
    pub(super) fn unit(&self, column: usize) -> Unit {
        let below = self.units().map(|row| unit_in(row.text(column)));
        below.unwrap_or_default().or(unit_in(self.heading(column)))
    }

    pub(super) fn has_header(&self) -> bool {
        !self.headings.is_empty()
    }

    /// Whether the header says anything, as a row of column numbers does not.
    pub(super) fn has_worded_header(&self) -> bool {
        let headings = self.headings.iter();
        let numbers = headings.map(|heading| heading.trim_start_matches(['V', 'X']));
        !counts_up(numbers.filter(|heading| !heading.is_empty())) || self.headings.contains(&"X")
    }

    pub(super) fn heading(&self, column: usize) -> &'a str {
        self.headings.get(column).copied().unwrap_or_default()
    }

    pub(super) fn width(&self) -> usize {
        let widths = self.sample().map(Row::width);
        widths.fold(self.headings.len(), usize::max)
    }

    pub(super) fn columns_where(&self, test: impl Fn(usize) -> bool) -> Vec<usize> {
        (0..self.width()).filter(|&column| test(column)).collect()
    }

    pub(super) fn iter(&self) -> impl DoubleEndedIterator<Item = Row<'a>> + Clone + use<'a> {
        self.table.range(self.rows.clone())
    }

    pub(super) fn texts(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        self.iter().map(move |row| row.text(column))
    }

    pub(super) fn sample(&self) -> impl Iterator<Item = Row<'a>> + Clone + use<'a> {
        self.iter().step_by(self.rows.len().div_ceil(SAMPLE).max(1))
    }

    /// Whether most of a column's filled cells pass `test`.
    pub(super) fn holds(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let texts = self.sample().map(|row| row.text(column));
        let filled = texts.filter(|text| !text.is_empty());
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
            _ => self.table.row(self.header.unwrap_or(0)).error(fault),
        }
    }

    /// The column that the options give `role`, if they do.
    pub(super) fn given(&self, role: Role, options: &ReadOptions) -> Result<Option<usize>, Error> {
        Ok(self.all_given(role, options)?.pop())
    }

    pub(super) fn all_given(&self, role: Role, options: &ReadOptions) -> Result<Vec<usize>, Error> {
        let by_heading = |wanted: &str| {
            let exact = self.headings.iter().position(|it| *it == wanted);
            exact.or_else(|| self.headings.iter().position(|it| is_same(it, wanted)))
        };
        // Headings may be numbers too. They are meant if all that are given are headings.
        let are_headings = options.columns.iter().all(|it| by_heading(&it.1).is_some());
        let column = |(_, wanted): &(Role, String)| {
            let number = wanted.trim_start_matches('#').parse::<usize>().ok();
            let number = number.filter(|it| !are_headings && (1..=self.width()).contains(it));
            let found = number.map(|it| it - 1).or_else(|| by_heading(wanted));
            let wanted = Setting::Columns.to(format!("{role}={}", abridged(wanted)));
            found.ok_or_else(|| self.error(Fault::NoSuchColumn(wanted, self.columns())))
        };
        let given = options.columns.iter().filter(|(given, _)| *given == role);
        given.map(column).collect()
    }

    /// The one column that can have `role`, or the refusal to choose.
    pub(super) fn only(&self, candidates: &[usize], role: Role) -> Result<usize, Error> {
        let columns = candidates.iter().map(|&it| self.describe(it)).collect();
        match candidates {
            [column] => Ok(*column),
            [] => Err(self.error(Fault::NoColumnFor(role, self.columns()))),
            _ => Err(self.error(Fault::SeveralColumns(role, columns))),
        }
    }

    /// Refuses headings, each with its unit, unless those are all one.
    pub(super) fn check_units(&self, stated: &[(&str, Unit)]) -> Result<(), Error> {
        match stated.iter().find(|(_, unit)| *unit != stated[0].1) {
            Some(other) => Err(self.error(Fault::MixedUnits(quoted(stated[0].0), quoted(other.0)))),
            None => Ok(()),
        }
    }

    /// What each row is called: its text in `column`, or else its number.
    pub(super) fn names(&self, column: Option<usize>) -> Result<Vec<String>, Error> {
        let Some(column) = column else {
            return Ok((1..=self.rows.len()).map(|it| it.to_string()).collect());
        };
        self.check_names(column)?;
        Ok(self.texts(column).map(String::from).collect())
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
        let name = quoted(again.text(column));
        Err(again.error(Fault::RepeatedName(name, first.line())))
    }

    /// Refuses a row that is wider than the header, since its cells have slipped.
    pub(super) fn check_widths(&self) -> Result<(), Error> {
        let expected = match self.iter().next() {
            Some(first) if !self.has_header() => first.len(),
            _ => self.headings.len(),
        };
        match self.iter().find(|row| row.width() > expected) {
            Some(row) => Err(row.error(Fault::WideRow(row.width(), expected))),
            None => Ok(()),
        }
    }
}

fn is_same(heading: &str, wanted: &str) -> bool {
    evenly_spaced(heading).to_lowercase() == evenly_spaced(wanted).to_lowercase()
}

fn has_given_headings(headings: &[&str], options: &ReadOptions) -> bool {
    let wanted = options.columns.iter().map(|(_, wanted)| wanted);
    let words = wanted.filter(|it| !is_number(it.trim_start_matches('#')));
    let mut wanted = words.peekable();
    wanted.peek().is_some() && wanted.all(|wanted| headings.iter().any(|it| is_same(it, wanted)))
}

/// A row's cells as headings, each above its own column.
fn headings(table: &Table, index: usize) -> Vec<&str> {
    let row = table.row(index);
    let mut headings: Vec<_> = (0..row.width()).map(|column| row.text(column)).collect();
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
    // A spreadsheet saves a heading that is merged across two rows in the upper one.
    if let Some(upper) = index.checked_sub(1).map(|upper| table.row(upper))
        && upper.filled().count() > 1
    {
        for column in (0..headings.len()).filter(|&it| row.text(it).is_empty()) {
            headings[column] = upper.text(column);
        }
    }
    headings
}
