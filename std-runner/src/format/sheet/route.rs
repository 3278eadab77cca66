//! A sheet's solution file: the user's own rows, in the order of the tour.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};
use std::ops::Range;

use permevo_engine::text::{Quoted, evenly_spaced, inert_in_spreadsheet, quoted};

use super::cells::{Cell, Row, SPACE, Table};
use super::plan;
use crate::format::DecimalMark;
use crate::format::order::{OnLine, checked, drop_return};
use crate::problem::SolutionFile;
use crate::{Error, Problem, Solution};

const NAME: &str = "name";
pub(super) const TIMES: [&str; 3] = ["arrival", "wait", "departure"];
/// The heading of a walk's column that tells visits from stops that are only passed.
const VISIT: &str = "visit";
const PASSED: &str = "no";

#[derive(Debug, thiserror::Error)]
#[error("the problem has no {0} named {1}")]
struct Unknown(&'static str, Quoted);

/// Where the stops' rows are in their table.
#[derive(Clone, Debug)]
pub(super) struct ItemRows {
    pub(super) header: Vec<String>,
    /// One for each stop, or none at all.
    pub(super) rows: Range<usize>,
    /// None if the rows do not hold their names, which are then written in front.
    pub(super) name_column: Option<usize>,
}

impl ItemRows {
    pub(super) const NAMES_ONLY: Self = Self {
        header: Vec::new(),
        rows: 0..0,
        name_column: None,
    };
}

#[derive(Debug)]
pub(super) struct RouteFile {
    table: Option<Table>,
    separator: u8,
    mark: DecimalMark,
    stops: ItemRows,
}

impl RouteFile {
    pub(super) const NAMES_ONLY: Self = Self {
        table: None,
        separator: b',',
        mark: DecimalMark::Point,
        stops: ItemRows::NAMES_ONLY,
    };

    pub(super) fn new(table: Table, stops: ItemRows, mark: DecimalMark) -> Self {
        let separator = match table.separator {
            SPACE => b'\t',
            other => other,
        };
        Self {
            table: (!stops.rows.is_empty()).then_some(table),
            separator,
            mark,
            stops,
        }
    }

    fn header(&self) -> impl Iterator<Item = &str> {
        let added = self.stops.name_column.is_none().then_some(NAME);
        let own = self.stops.header.iter().map(String::as_str);
        added.into_iter().chain(own)
    }

    /// The headings that are added for the times, and their cells for each item in turn.
    fn timetable(
        &self,
        problem: &Problem,
        solution: &Solution,
    ) -> Option<(&'static [&'static str], Vec<Vec<String>>)> {
        if problem.kind.job_sheet().is_some() {
            let timetable = problem.kind.timetable(solution.entries())?;
            return Some((&plan::HEADINGS, plan::cells(&timetable, self.mark)));
        }
        let visits = problem
            .kind
            .with_rules()?
            .spelt_timetable(solution.order())?;
        Some((&TIMES, visits.into_iter().map(Vec::from).collect()))
    }

    /// The column of the names in a written file.
    fn name_column(&self) -> usize {
        self.stops.name_column.unwrap_or(0)
    }

    /// The cells that name the stops.
    fn names_in<'a>(
        &self,
        table: &'a Table,
        len: usize,
        is_name: impl Fn(&str) -> bool,
    ) -> Vec<Cell<'a>> {
        if table.len() == 1 && len > 1 {
            return table.row(0).filled().collect();
        }
        let heading = self.header().nth(self.name_column()).unwrap_or_default();
        let inert = inert_in_spreadsheet(heading);
        let spellings = [heading, &inert, NAME].map(str::trim);
        let is_heading = |text: &str| spellings.iter().any(|it| it.eq_ignore_ascii_case(text));
        // Another column may have the same heading, so the problem's own is tried first.
        let headed = |row: Row<'_>| {
            let mut columns = [self.name_column()].into_iter().chain(0..row.len());
            columns.find(|&column| column < row.len() && is_heading(row.text(column)))
        };
        let spare = table.len().saturating_sub(len);
        let top = table.rows().take(spare.max(usize::from(!is_name(heading))));
        let header = (0..)
            .zip(top)
            .find_map(|(index, row)| Some((index, headed(row)?)));
        let has_all_columns = table.rows().all(|row| row.len() == self.header().count());
        let (first, column) = match header {
            Some((index, column)) => (index + 1, column),
            None if has_all_columns => (0, self.name_column()),
            None => (0, 0),
        };
        let rows = table.range(first..table.len());
        rows.map(|row| row.cell(column)).collect()
    }
}

impl SolutionFile for RouteFile {
    fn write(
        &self,
        problem: &Problem,
        solution: &Solution,
        output: &mut dyn Write,
    ) -> io::Result<()> {
        // Without the mark, Excel reads UTF-8 as the local code page, and control characters may
        // pass for another kind of file.
        let is_plain_byte = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
        let is_plain = |text: &str| text.bytes().all(is_plain_byte);
        let has_plain_cells = match &self.table {
            Some(table) => is_plain(table.text()),
            None => (0..problem.length()).all(|stop| is_plain(&problem.names.get(stop))),
        };
        if !has_plain_cells {
            output.write_all("\u{feff}".as_bytes())?;
        }
        let mut writer = csv::WriterBuilder::new()
            .delimiter(self.separator)
            .flexible(true)
            .from_writer(output);
        let order = solution.order();
        let timetable = self.timetable(problem, solution);
        let walk = problem.kind.trip().and_then(|trip| trip.walk(order));
        let mut added = Vec::new();
        added.extend(walk.is_some().then_some(VISIT));
        added.extend(timetable.iter().flat_map(|it| it.0));
        let header = self
            .header()
            .chain(added.iter().copied())
            .map(inert_in_spreadsheet);
        writer.write_record(header.map(|heading| heading.into_owned()))?;
        let mut times = timetable.iter().flat_map(|it| &it.1);
        for (stop, is_visit) in walk
            .clone()
            .unwrap_or_else(|| order.indexes().map(|stop| (stop, true)).collect())
        {
            if self.stops.name_column.is_none() {
                writer.write_field(&*inert_in_spreadsheet(&problem.names.get(stop)))?;
            }
            if let Some(table) = &self.table {
                let row = table.row(self.stops.rows.start + stop);
                let width = if added.is_empty() {
                    row.len()
                } else {
                    self.stops.header.len()
                };
                for column in 0..width {
                    writer.write_field(&*inert_in_spreadsheet(row.raw(column)))?;
                }
            }
            if walk.is_some() {
                writer.write_field(if is_visit { "yes" } else { PASSED })?;
            }
            if is_visit {
                times
                    .next()
                    .into_iter()
                    .flatten()
                    .try_for_each(|time| writer.write_field(time))?;
            }
            writer.write_record(None::<&[u8]>)?;
        }
        writer.flush()
    }

    fn read(&self, problem: &Problem, text: &str) -> Result<Solution, Error> {
        let names = (0..problem.length()).map(|stop| problem.names.get(stop));
        let names: Vec<_> = names.collect();
        let written = names.iter().map(|name| inert_in_spreadsheet(name)).zip(0..);
        let evened = names.iter().map(|name| evenly_spaced(name)).zip(0..);
        let is_other = |(spelling, stop): &(_, usize)| *spelling != names[*stop];
        // A later spelling replaces an earlier one, so the exact names come last.
        let spellings = evened
            .chain(written)
            .filter(is_other)
            .chain(names.iter().cloned().zip(0..));
        let stops: HashMap<_, usize> = spellings.collect();
        let find = |text: &str| stops.get(text).or_else(|| stops.get(&*evenly_spaced(text)));
        let noun = if problem.kind.job_sheet().is_some() {
            "job"
        } else {
            "stop"
        };
        let stop_of = |Cell { text, line, .. }: Cell<'_>| match find(text) {
            Some(&value) => Ok(OnLine { value, line }),
            None => Err(Error::on_line(line, Unknown(noun, quoted(text)))),
        };
        let order_in = |table: Result<Table, Error>| -> Result<_, Error> {
            let table = table?;
            let may_revisit = problem.kind.trip().is_some_and(|trip| trip.may_revisit());
            let marks = table
                .rows()
                .next()
                .and_then(|row| row.filled().rfind(|cell| cell.text == VISIT));
            let marks = if may_revisit {
                marks.map(|cell| cell.column)
            } else {
                None
            };
            let passed = table
                .rows()
                .filter(|row| marks.is_some_and(|it| row.text(it) == PASSED));
            let passed: HashSet<_> = passed.map(Row::line).collect();
            let cells = self.names_in(&table, problem.length(), |name| stops.contains_key(name));
            let entries: Result<Vec<_>, _> = cells
                .into_iter()
                .filter(|cell| !passed.contains(&cell.line))
                .map(stop_of)
                .collect();
            let mut entries = entries?;
            if may_revisit && marks.is_none() {
                let mut seen = HashSet::new();
                entries.retain(|entry| seen.insert(entry.value));
            }
            drop_return(&mut entries, problem.length());
            let order = checked(problem, &entries)?;
            let lines: Vec<_> = entries.iter().map(|it| it.line).collect();
            Ok((table, order, lines))
        };
        // A spreadsheet may have saved it again with another separator, or it may be a plain list.
        let found = order_in(Table::split(text, self.separator)).or_else(|error| {
            let mut others = b",;\t ".iter().map(|&it| order_in(Table::split(text, it)));
            others.find(Result::is_ok).unwrap_or(Err(error))
        });
        let (table, order, lines) = found?;
        match problem.kind.job_sheet() {
            Some(sheet) => plan::solution(problem, sheet, &table, order, &lines),
            None => problem.solution(order),
        }
    }
}
