//! A sheet of rules: a row for each stop, with any of `earliest`, `latest`, `service` and `after`.

use std::collections::HashMap;

use permevo_engine::text::{Listed, Quoted, evenly_spaced, quoted};
use permevo_problems::constrained::{MAX_TIME, Notation};
use permevo_problems::setting::Setting;

use super::cells::{Cell, Row, Table};
use super::value::is_absent;
use crate::problem::Time;
use crate::{Error, Problem, Rules};

const TIMES: [Time; 3] = [Time::Earliest, Time::Latest, Time::Service];
const AFTER: &str = "after";
/// A header may come after this many rows of titles.
const TOP: usize = 10;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("found no header with any of the columns earliest, latest, service and after")]
    NoHeader,
    #[error("two columns are headed {0}")]
    Doubled(&'static str),
    #[error("no other column names the stops; add one that is headed name")]
    NoNames,
    #[error("no stop is named {0}; the nearest names are {1}")]
    UnknownStop(Quoted, Listed<Quoted>),
    #[error("{0} already has a row, on line {1}")]
    Repeated(Quoted, usize),
    #[error(
        "the row has more cells than the header; put quotes round a cell that holds the delimiter"
    )]
    Wide,
}

/// A heading without its unit, as in `Service (min)`, or its last word, as in `latest_time`.
fn key(heading: &str) -> String {
    let heading = heading.to_lowercase();
    let words = heading
        .split(['(', '['])
        .next()
        .unwrap_or_default()
        .replace(['_', '-'], " ");
    words
        .trim()
        .trim_end_matches(" time")
        .trim_end_matches(" arrival")
        .into()
}

fn rule_headings(row: Row<'_>) -> Vec<Cell<'_>> {
    let is_rule = |cell: &Cell<'_>| {
        TIMES.map(Time::name).contains(&&*key(cell.text)) || key(cell.text) == AFTER
    };
    row.filled().filter(is_rule).collect()
}

/// The note for a problem's own sheet, if it has columns of rules.
pub(super) fn unused_note(header: Row<'_>) -> Option<String> {
    let headings: Listed<_> = rule_headings(header)
        .iter()
        .map(|cell| quoted(cell.text))
        .collect();
    let flag = Setting::Rules;
    (!headings.0.is_empty()).then(|| {
        format!("the rules in {headings} are ignored, unless this file is also given with {flag}")
    })
}

/// Whether a column is one of those.
pub(super) fn is_rule(header: Row<'_>, column: usize) -> bool {
    rule_headings(header)
        .iter()
        .any(|cell| cell.column == column)
}

/// Minutes, from such as `9:30`, `9:30:15` or `2:30 pm`.
fn clock_time(text: &str) -> Option<f64> {
    let text = text.to_lowercase().replace('.', "");
    let half = [("am", 0), ("pm", 12)]
        .into_iter()
        .find(|half| text.ends_with(half.0));
    let digits = text[..text.len() - half.map_or(0, |half| half.0.len())].trim_end();
    let parts: Vec<u32> = digits
        .split(':')
        .map(|part| part.parse().ok())
        .collect::<Option<_>>()?;
    let (hours, minutes, seconds) = match parts[..] {
        [hours] if half.is_some() => (hours, 0, 0),
        [hours, minutes @ ..60] => (hours, minutes, 0),
        [hours, minutes @ ..60, seconds @ ..60] => (hours, minutes, seconds),
        _ => return None,
    };
    let hours = match half {
        Some((_, offset)) => (1..=12).contains(&hours).then_some(hours % 12 + offset)?,
        None => hours,
    };
    Some(60.0 * f64::from(hours) + f64::from(minutes) + f64::from(seconds) / 60.0)
}

/// `1,5` is one and a half, but `1,500` might be thousands.
fn plain_number(text: &str) -> Option<f64> {
    let may_be_grouped = text
        .split_once(',')
        .is_some_and(|(_, rest)| rest.len() == 3);
    if may_be_grouped {
        return None;
    }
    text.replace(',', ".").parse().ok()
}

struct Sheet<'a> {
    problem: &'a Problem,
    stops: HashMap<String, usize>,
    header: Row<'a>,
    rows: Vec<Row<'a>>,
}

impl Sheet<'_> {
    fn column(&self, name: &'static str) -> Result<Option<usize>, Error> {
        let mut headed = self.header.filled().filter(|cell| key(cell.text) == name);
        match (headed.next(), headed.next()) {
            (first, None) => Ok(first.map(|cell| cell.column)),
            _ => Err(Error::on_line(self.header.line(), Fault::Doubled(name))),
        }
    }

    fn find(&self, name: &str) -> Option<usize> {
        // pandas writes the stop 7 as `7.0` in a column that has gaps.
        let exact = [name, name.trim_end_matches(".0")]
            .into_iter()
            .find_map(|it| self.stops.get(&*evenly_spaced(it)));
        exact
            .copied()
            .or_else(|| self.problem.names.find(self.problem.length(), name))
    }

    fn stop(&self, name: &str, line: usize) -> Result<String, Error> {
        let names = &self.problem.names;
        let unknown = || {
            Error::on_line(
                line,
                Fault::UnknownStop(quoted(name), names.nearest(self.problem.length(), name)),
            )
        };
        Ok(names.get(self.find(name).ok_or_else(unknown)?).into())
    }

    /// The one that holds most names of stops, and among equals one that is headed so.
    fn name_column(&self) -> Option<usize> {
        let score = |&column: &usize| {
            let known = self
                .rows
                .iter()
                .filter(|row| self.stops.contains_key(&*evenly_spaced(row.text(column))));
            let is_headed =
                ["name", "stop", "id", "node"].contains(&&*key(self.header.text(column)));
            (
                known.count() == self.rows.len(),
                is_headed,
                std::cmp::Reverse(column),
            )
        };
        let best = (0..self.header.len())
            .filter(|&column| !is_rule(self.header, column))
            .max_by_key(score)?;
        // The problem's own sheet may have no names, and its stops then go by their rows.
        let is_unnamed = matches!(score(&best), (false, false, _))
            && self
                .rows
                .iter()
                .all(|row| plain_number(row.text(best)).is_some());
        (!is_unnamed).then_some(best)
    }

    /// A cell may list several stops. A name that holds a delimiter is tried whole first.
    fn listed<'t>(&self, text: &'t str) -> Vec<&'t str> {
        let split = |delimiter| {
            Vec::from_iter(
                text.split(delimiter)
                    .map(str::trim)
                    .filter(|it| !it.is_empty()),
            )
        };
        let mut ways = ['\0', ';', '|', ',', ' '].into_iter().map(split);
        let known = ways.find(|names| names.iter().all(|name| self.find(name).is_some()));
        known.unwrap_or_else(|| text.split([';', '|', ',']).map(str::trim).collect())
    }

    fn time(&self, cell: Cell<'_>, kind: Time, notation: Notation) -> Result<f64, Error> {
        let time = match (notation, clock_time(cell.text), plain_number(cell.text)) {
            (_, Some(minutes), _) => Some(minutes),
            (Notation::Clock, _, Some(number)) if kind != Time::Service && number != 0.0 => {
                return Err(cell.refusal("a clock time such as 9:30, as the sheet has elsewhere"));
            }
            (_, _, number) => {
                number.map(|number| number * self.minutes_in_unit(cell.column, notation))
            }
        };
        let time = time.filter(|time| (0.0..=MAX_TIME).contains(time));
        time.ok_or_else(|| {
            cell.refusal("a time: a number from 0 to 1e12, or a clock time such as 9:30")
        })
    }

    /// Beside clock times a number is minutes, unless its heading names another unit.
    fn minutes_in_unit(&self, column: usize, notation: Notation) -> f64 {
        let heading = self.header.text(column).to_lowercase();
        let unit = heading
            .split(['(', '['])
            .nth(1)
            .and_then(|unit| unit.trim().chars().next());
        match (notation, unit) {
            (Notation::Clock, Some('h')) => 60.0,
            (Notation::Clock, Some('s')) => 1.0 / 60.0,
            _ => 1.0,
        }
    }
}

pub(super) fn read(table: &Table, problem: &Problem) -> Result<Rules, Error> {
    let header = table
        .rows()
        .take(TOP)
        .position(|row| !rule_headings(row).is_empty());
    let header = header.ok_or_else(|| Error::failure(Fault::NoHeader))?;
    let names =
        (0..problem.length()).map(|stop| evenly_spaced(&problem.names.get(stop)).into_owned());
    let sheet = Sheet {
        problem,
        stops: names.zip(0..).collect(),
        header: table.row(header),
        rows: table.range(header + 1..table.len()).collect(),
    };
    let name_column = sheet.name_column();
    if name_column.is_none() && sheet.rows.len() != problem.length() {
        return Err(Error::on_line(sheet.header.line(), Fault::NoNames));
    }
    let mut times = Vec::new();
    for kind in TIMES {
        times.extend(sheet.column(kind.name())?.map(|column| (kind, column)));
    }
    let after = sheet.column(AFTER)?;
    let has_clock = |row: &Row<'_>| {
        times
            .iter()
            .any(|&(_, column)| clock_time(row.text(column)).is_some())
    };
    let mut rules = Rules::new();
    rules.notation = if sheet.rows.iter().any(has_clock) {
        Notation::Clock
    } else {
        Notation::Numbers
    };
    let mut lines = HashMap::new();
    for (index, row) in sheet.rows.iter().enumerate() {
        let line = row.line();
        if row.width() > sheet.header.len() {
            return Err(Error::on_line(line, Fault::Wide));
        }
        let stop = match name_column {
            Some(column) => sheet.stop(row.text(column), line)?,
            None => problem.names.get(index).into(),
        };
        if let Some(first) = lines.insert(stop.clone(), line) {
            return Err(Error::on_line(line, Fault::Repeated(quoted(&stop), first)));
        }
        for &(kind, column) in times.iter().filter(|it| !is_absent(row.text(it.1))) {
            let time = sheet.time(row.cell(column), kind, rules.notation)?;
            rules = rules.time(&stop, kind, time);
        }
        let earlier = after
            .map(|column| row.text(column))
            .filter(|text| !is_absent(text) || sheet.find(text).is_some());
        for name in earlier.map(|text| sheet.listed(text)).unwrap_or_default() {
            rules = rules.before(sheet.stop(name, line)?, &stop);
        }
    }
    Ok(rules)
}
