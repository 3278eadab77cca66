//! A planner's flow shop: a row for each job and a column for each machine, or the other way round.

mod find;
mod orientation;
mod words;

use std::sync::Arc;

pub(super) use find::{find, is_header, suggested};
use permevo_engine::text::{Listed, counted, quoted};
use permevo_problems::flow_shop::{FlowShop, MAX_JOBS, MAX_MACHINES, MAX_TIME};
use permevo_problems::jobs::MAX_TIME as MAX_DUE;
use permevo_problems::timetable::Deadline;
use words::is_skipped;

use super::marks::Numbers;
use super::route::ItemRows;
use super::value::{Unit, first_repeat, is_absent};
use super::{Fault, Items, List, NamedBy, Row, jobs};
use crate::Error;
use crate::format::{DecimalMark, Orientation, Role};
use crate::problem::Names;

const TIME: &str = "a time from 0 to 1e9, as one number such as the minutes";

#[derive(Debug, thiserror::Error)]
enum Size {
    #[error("found {0} jobs; from 1 to {MAX_JOBS} are allowed")]
    Jobs(usize),
    #[error("found {0} machines with times; from 1 to {MAX_MACHINES} are allowed")]
    Machines(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct ShopColumns {
    /// What each row is called.
    pub(super) name: Option<usize>,
    pub(super) times: Vec<usize>,
    pub(super) jobs_in: Orientation,
    /// These two only where the objective has a use for them.
    pub(super) due: Option<usize>,
    pub(super) weight: Option<usize>,
}

pub(super) fn build(
    list: &List<'_>,
    columns: &ShopColumns,
    mark: DecimalMark,
    notes: &mut Vec<String>,
) -> Result<Items, Error> {
    let heading = |column| columns.heading(list, column);
    let of_rows = list.names(columns.name)?;
    let of_columns: Vec<_> = columns.times.iter().copied().map(heading).collect();
    let (jobs, machines) = match columns.jobs_in {
        Orientation::Rows => (of_rows, of_columns),
        Orientation::Columns => (of_columns, of_rows),
    };
    if !(1..=MAX_JOBS).contains(&jobs.len()) {
        return Err(Error::failure(Size::Jobs(jobs.len())));
    }
    if !(1..=MAX_MACHINES).contains(&machines.len()) {
        return Err(Error::failure(Size::Machines(machines.len())));
    }
    if let Some([_, again]) = first_repeat(jobs.iter().map(String::as_str)) {
        return Err(list.error(Fault::RepeatedLabel(quoted(&jobs[again]))));
    }

    let mut numbers = Numbers::new(mark);
    let mut times = read_times(list, &columns.times, &mut numbers, notes)?;
    let deadlines = read_deadlines(list, columns, &mut numbers, mark)?;
    numbers.finish(notes);
    let mut rows = ItemRows {
        header: (0..list.width()).map(heading).collect(),
        rows: list.rows.clone(),
        name_column: columns.name,
    };
    let mut named_by = columns.name.map_or("row".into(), |it| list.describe(it));
    if columns.jobs_in == Orientation::Columns {
        times = FlowShop::by_jobs(&times, machines.len());
        rows = ItemRows::NAMES_ONLY;
        named_by = "column".into();
    }
    let order: Listed<_> = machines.iter().map(|name| quoted(name)).collect();
    let described = |(role, column): (Role, Option<usize>)| {
        Some(format!(", and {role} from {}", list.describe(column?)))
    };
    let also: String = [(Role::Due, columns.due), (Role::Weight, columns.weight)]
        .into_iter()
        .filter_map(described)
        .collect();
    let summary = format!(
        "a flow shop of {}, named by {named_by}, on {} in the order {order}, with times in the sheet's units{also}",
        counted(jobs.len(), "job"),
        counted(machines.len(), "machine"),
    );
    let mut shop = FlowShop::new(machines.len(), Names::Given(machines), times);
    if columns.jobs_in == Orientation::Rows {
        shop.deadlines = deadlines;
    }
    Ok(Items {
        kind: Arc::new(shop),
        names: jobs,
        named_by: match columns.jobs_in {
            Orientation::Rows => columns.name.map_or(NamedBy::Rows, NamedBy::Column),
            Orientation::Columns => NamedBy::Texts,
        },
        unit: Unit::None,
        rows,
        summary,
    })
}

impl ShopColumns {
    /// The sheet's own, or one made up.
    fn heading(&self, list: &List<'_>, column: usize) -> String {
        let place = self.times.iter().position(|&it| it == column);
        match (list.heading(column), place, self.jobs_in) {
            ("", ..) if self.name == Some(column) => Role::Name.to_string(),
            ("", Some(machine), Orientation::Rows) => format!("M{}", machine + 1),
            ("", Some(job), Orientation::Columns) => (job + 1).to_string(),
            (heading, ..) => heading.into(),
        }
    }
}

/// Due dates are read with the times, so that they are in the same unit.
fn read_deadlines(
    list: &List<'_>,
    columns: &ShopColumns,
    numbers: &mut Numbers,
    mark: DecimalMark,
) -> Result<Vec<Deadline>, Error> {
    const DUE: &str = "a due time of up to 1e12, as one number in the unit of the times";
    let deadline = |(row, weight): (Row<'_>, f64)| {
        let due = match columns.due.map(|it| row.cell(it)) {
            Some(cell) if !is_absent(cell.text) => {
                let due = numbers.read(cell, DUE)?;
                Some(due)
                    .filter(|it| it.abs() <= MAX_DUE)
                    .ok_or_else(|| cell.refusal(DUE))?
            }
            _ => f64::INFINITY,
        };
        Ok(Deadline { due, weight })
    };
    list.iter()
        .zip(jobs::weights(list, columns.weight, mark)?)
        .map(deadline)
        .collect()
}

/// Row by row.
fn read_times(
    list: &List<'_>,
    columns: &[usize],
    numbers: &mut Numbers,
    notes: &mut Vec<String>,
) -> Result<Vec<f64>, Error> {
    let mut times = Vec::new();
    let mut skipped = Vec::new();
    for row in list.iter() {
        let is_blank = columns.iter().all(|&it| row.text(it).is_empty());
        for cell in columns.iter().map(|&it| row.cell(it)) {
            // A row that stops short of its separators has lost a cell, which may be any one.
            if is_skipped(cell.text) && cell.column < row.len() && !is_blank {
                skipped.push(cell);
                times.push(0.0);
                continue;
            }
            let time = numbers.read(cell, TIME)?;
            if !(0.0..=MAX_TIME).contains(&time) {
                return Err(cell.refusal(TIME));
            }
            times.push(time);
        }
    }
    if let Some(first) = skipped.first() {
        let cells = counted(skipped.len(), "empty cell");
        let place = format!("line {}, column {}", first.line, first.column + 1);
        notes.push(format!(
            "took {cells} for a time of 0, the first on {place}"
        ));
    }
    Ok(times)
}
