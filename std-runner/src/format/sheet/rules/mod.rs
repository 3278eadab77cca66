//! A sheet of rules: a row for each stop, with its window, its service time and the stops before it.
//!
//! As for any sheet, [`find`] decides on a [`Reading`], and [`build`] follows it.

mod build;
mod columns;
pub(super) mod days;
mod find;
mod heading;
mod row;

use std::ops::Range;

pub(super) use find::date_order;
use heading::RuleHeading;
use permevo_engine::text::Listed;
pub(super) use row::{Entry, RowReader, Subject, Written};

use super::margins::MAX_TITLES;
use super::value::{Dialect, is_absent, is_moment, is_value};
use super::vocabulary::rule::ANY_TIME;
use super::{List, Table};
use crate::format::{ReadOptions, Role};
use crate::problem::{Measure, Time, UnusedRule};
use crate::{Error, Problem, Rules};

/// Where everything is, as plain data. Rows and columns count from 0.
#[derive(Clone, Debug, PartialEq)]
struct Reading {
    header: Option<usize>,
    rows: Range<usize>,
    /// A row after those that repeats the first, to close the trip.
    closing_row: Option<usize>,
    stops: Stops,
    columns: Vec<RuleColumn>,
    dialect: Dialect,
}

/// Which stop a row is of.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Stops {
    ByName(usize),
    /// The stops in their order. The sheet may call them by `ids` of its own.
    ByRow {
        ids: Option<usize>,
    },
}

impl Stops {
    fn column(self) -> Option<usize> {
        match self {
            Self::ByName(column) => Some(column),
            Self::ByRow { ids } => ids,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct RuleColumn {
    pub(super) role: Role,
    pub(super) column: usize,
    /// That of its plain numbers.
    pub(super) unit: Option<Measure>,
}

/// Whether a cell sets no rule.
fn is_blank(text: &str) -> bool {
    is_absent(text)
        || ["nat", "[]"]
            .iter()
            .chain(&ANY_TIME)
            .any(|it| it.eq_ignore_ascii_case(text))
}

fn names_rule(heading: &str) -> bool {
    RuleHeading::named(heading).is_some_and(|it| it.role.is_some())
}

fn has_header(list: &List<'_>) -> bool {
    let is_text = !list.headings.iter().any(|it| is_value(it) || is_moment(it));
    is_text && list.headings.iter().any(|it| names_rule(it))
}

/// Whether one of its first rows heads a rule, beside some other column.
pub(super) fn is_headed(table: &Table, options: &ReadOptions) -> bool {
    let is_given = |text: &str| {
        options
            .rule_columns
            .iter()
            .any(|it| it.1.eq_ignore_ascii_case(text))
    };
    let mut top = table.rows().take(MAX_TITLES).filter(|row| row.len() > 1);
    top.any(|row| {
        row.filled()
            .any(|cell| names_rule(cell.text) || is_given(cell.text))
    })
}

/// Whether a heading is sure to be one end of a window.
pub(super) fn heads_window(heading: &str) -> bool {
    RuleHeading::named(heading).is_some_and(RuleHeading::is_end_of_window)
}

/// The columns of a problem's own sheet that look like rules, among those that are free.
pub(super) fn unused(
    list: &List<'_>,
    options: &ReadOptions,
    is_free: impl Fn(usize) -> bool,
) -> Vec<UnusedRule> {
    // The columns may be those of another sheet.
    let given = columns::given(list, options).unwrap_or_default();
    let is_given = |column| given.iter().any(|it| it.1 == column);
    let found = columns::candidates(list, |it| is_free(it) && !is_given(it));
    let found = found
        .into_iter()
        .filter_map(|it| Some((it.role?, it.column)));
    let unused = |(role, column)| UnusedRule {
        column,
        description: list.describe(column),
        time: match role {
            Role::Earliest => Some(Time::Earliest),
            Role::Latest | Role::Window => Some(Time::Latest),
            Role::Service => Some(Time::Service),
            _ => None,
        },
    };
    let given = given
        .iter()
        .copied()
        .filter(|it| it.0 != Role::Ignore && is_free(it.1));
    given.chain(found).map(unused).collect()
}

pub(super) fn read(
    table: &Table,
    problem: &Problem,
    options: &ReadOptions,
) -> Result<Rules, Error> {
    if table.len() == 0 {
        return Err(Error::failure(crate::format::Empty));
    }
    let mut notes = Vec::new();
    let reading = find::reading(table, problem, options, &mut notes)?;
    let mut rules = build::rules(table, &reading, problem, &mut notes)?;
    let list = List::new(table, reading.header, reading.rows);
    let describe = |it: &RuleColumn| {
        let unit = it
            .unit
            .map(|unit| format!(" in {unit}"))
            .unwrap_or_default();
        format!("{} from {}{unit}", it.role, list.describe(it.column))
    };
    let columns: Listed<_> = reading.columns.iter().map(describe).collect();
    rules.source.readings = vec![columns.to_string()];
    rules.source.notes = notes;
    rules.source.choices = options.rule_choices();
    rules.source.is_own_sheet = problem
        .source
        .sheet
        .as_ref()
        .is_some_and(|it| it.digest == table.digest());
    Ok(rules)
}
