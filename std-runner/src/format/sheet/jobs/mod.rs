//! A planner's job sheet: a row for each job, with its duration and any release, due date, weight, family and predecessors.

mod find;
mod heading;
mod times;

pub(super) use find::{are_headed, column_for, find, has_timetable, is_header, suggested};
use permevo_engine::text::{Listed, counted};
use permevo_problems::constrained::Precedences;
use permevo_problems::jobs::{JobSheet, MAX_TIME};
use permevo_problems::setting::Setting;
use permevo_problems::timetable::Deadline;

use super::marks::Numbers;
use super::route::ItemRows;
use super::value::{Dialect, Unit, is_absent};
use super::{Items, List, NamedBy};
use crate::Error;
use crate::format::{DateOrder, DecimalMark, ReadOptions, Role};
use crate::problem::Names;

/// The columns that have a role, `ignore` among them.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct JobColumns {
    pub(super) roles: Vec<(Role, usize)>,
    /// None until the decimal mark is known.
    pub(super) dates: Option<DateOrder>,
}

impl JobColumns {
    pub(super) fn get(&self, role: Role) -> Option<usize> {
        self.roles.iter().find(|it| it.0 == role).map(|it| it.1)
    }

    pub(super) fn of_times(&self) -> Vec<usize> {
        let roles = [Role::Duration, Role::Release, Role::Due];
        roles
            .into_iter()
            .filter_map(|role| self.get(role))
            .collect()
    }
}

/// Each row's weight, which is 1 where there is none.
pub(super) fn weights(
    list: &List<'_>,
    column: Option<usize>,
    mark: DecimalMark,
) -> Result<Vec<f64>, Error> {
    const WEIGHT: &str = "a weight from 0 to 1e12";
    let mut numbers = Numbers::new(mark);
    let weight = |row: super::Row<'_>| match column.map(|it| row.cell(it)) {
        Some(cell) if !is_absent(cell.text) => match numbers.read(cell, WEIGHT)? {
            weight if (0.0..=MAX_TIME).contains(&weight) => Ok(weight),
            _ => Err(cell.refusal(WEIGHT)),
        },
        _ => Ok(Deadline::NONE.weight),
    };
    list.iter().map(weight).collect()
}

pub(super) fn build(
    list: &List<'_>,
    columns: &JobColumns,
    mark: DecimalMark,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Items, Error> {
    let name_column = columns.get(Role::Name);
    let labels = list.names(name_column)?;
    let names = Names::Given(labels.clone());
    let dialect = Dialect {
        mark,
        dates: columns.dates.unwrap_or(DateOrder::DayFirst),
    };
    let times = times::read(list, columns, dialect, &names, options, notes)?;
    let weights = weights(list, columns.get(Role::Weight), mark)?;
    let deadlines = times
        .due
        .iter()
        .zip(weights)
        .map(|(&due, weight)| Deadline { due, weight });
    let precedences = Precedences::new(labels.len(), &times.precedences, &names)?;
    let mut sheet = JobSheet::new(
        times.durations,
        times.releases,
        deadlines.collect(),
        precedences,
    );
    sheet.families = Vec::from_iter(
        columns
            .get(Role::Family)
            .into_iter()
            .flat_map(|it| list.texts(it))
            .map(String::from),
    );
    sheet.calendar = times.calendar;
    if times.due.iter().any(|it| it.is_finite())
        && times.due.iter().all(|&it| it > 10.0 * sheet.horizon())
    {
        notes.push(format!(
            "every due time is long after all the work could end; if they are dates, write them as such, or else see {}",
            Setting::Begin
        ));
    }

    let used = columns
        .roles
        .iter()
        .filter(|it| !matches!(it.0, Role::Name | Role::Ignore));
    let used: Listed<_> = used
        .map(|&(role, column)| format!("{role} from {}", list.describe(column)))
        .collect();
    let summary = format!(
        "a sheet of {}, named by {}, with {used}, and times in {}",
        counted(labels.len(), "job"),
        name_column.map_or("row".into(), |it| list.describe(it)),
        sheet
            .calendar
            .unit
            .as_ref()
            .map_or("the sheet's units", |unit| &unit.0),
    );
    Ok(Items {
        kind: sheet.into_kind()?,
        names: labels,
        named_by: name_column.map_or(NamedBy::Rows, NamedBy::Column),
        unit: times.unit.map_or(Unit::None, Unit::Time),
        rows: ItemRows {
            header: (0..find::own_width(list))
                .map(|it| list.heading(it).into())
                .collect(),
            rows: list.rows.clone(),
            name_column,
        },
        summary,
    })
}
