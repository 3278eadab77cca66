//! A planner's flow shop: a row for each job and a column for each machine, or the other way round
//! if its labels say so.

mod frame;
mod words;

use std::sync::Arc;

use super::cells::Cell;
use super::fault::Fault;
use super::guess::{Evidence, Guess, Items, Layout, counts_up, first_repeat};
use super::list::List;
use super::marks::Numbers;
use super::route::ItemRows;
use crate::Error;
use crate::format::options::Flag;
use crate::format::{DecimalMark, Format, ReadOptions, Role};
use crate::problem::Names;
use crate::problem::flow_shop::{FlowShop, MAX_JOBS, MAX_MACHINES, MAX_TIME};
use crate::text::{Listed, counted, quoted};
use frame::Frame;
use words::{heads_names, is_skipped, looks_like_time, speaks_of_jobs, speaks_of_machines};

pub(super) const HINT: &str =
    "if the rows are jobs and the columns are machines, use --as flow-shop";
const TIME: &str = "a time from 0 to 1e9, as one number such as the minutes";

#[derive(Debug, thiserror::Error)]
enum Size {
    #[error("found {0} jobs; from 1 to {MAX_JOBS} are allowed")]
    Jobs(usize),
    #[error("found {0} machines with times; from 1 to {MAX_MACHINES} are allowed")]
    Machines(usize),
}

/// Its machines may go by numbers, as in `Job,1,2,3`. A row such as `Job 1,5,3` is a job.
pub(super) fn is_header(headings: &[&str]) -> bool {
    match headings {
        [] | [_] => false,
        ["", numbers @ ..] => {
            numbers.len() > 1
                && ["0", "1"].contains(&numbers[0])
                && counts_up(numbers.iter().copied())
        }
        [first, ..] => heads_names(first) || first.eq_ignore_ascii_case("machine"),
    }
}

/// Whether the headings speak of jobs and machines.
pub(super) fn is_headed_so(list: &List<'_>) -> bool {
    let machines = list.headings.iter().filter(|it| speaks_of_machines(it));
    speaks_of_jobs(list.heading(0)) || machines.count() > 1
}

/// Whether it is rows of two or more times, with no diagonal of zeros such as a matrix has.
pub(super) fn has_its_shape(list: &List<'_>) -> bool {
    let is_time =
        |text: &str| is_skipped(text) || (looks_like_time(text) && !text.starts_with('-'));
    let holds_times = |&column: &usize| {
        list.holds(column, looks_like_time) && list.sample().all(|row| is_time(row.text(column)))
    };
    let columns: Vec<_> = (0..list.width().min(MAX_MACHINES))
        .filter(holds_times)
        .collect();
    let mut diagonal = list
        .iter()
        .zip(&columns)
        .map(|(row, &column)| row.text(column));
    columns.len() > 1
        && list.width() <= columns.len() + 2
        && !diagonal.all(|text| is_skipped(text) || text.parse() == Ok(0.0))
}

pub(super) fn guess<'a>(list: &List<'a>, options: &ReadOptions) -> Guess<'a> {
    let mut notes = list.notes.clone();
    let frame = match list.rows.len() {
        rows if rows > 2 * MAX_JOBS => Err(Error::failure(Size::Jobs(rows))),
        _ => Frame::find(list.clone(), options, &mut notes),
    };
    Guess {
        evidence: Evidence::Shape,
        layout: frame.map(|frame| Box::new(frame) as _),
        notes,
    }
}

impl Frame<'_> {
    /// Row by row.
    fn times(&self, mark: DecimalMark, notes: &mut Vec<String>) -> Result<Vec<f64>, Error> {
        let mut numbers = Numbers::new(mark);
        let mut times = Vec::new();
        let mut skipped = Vec::new();
        for row in self.list.iter() {
            let is_blank = self.time_columns.iter().all(|&it| row.text(it).is_empty());
            for &column in &self.time_columns {
                let cell = row.cell(column);
                // A row that stops short of its separators has lost a cell, which may be any one.
                if is_skipped(cell.text) && column < row.len() && !is_blank {
                    skipped.push(cell);
                    times.push(0.0);
                    continue;
                }
                let time =
                    Some(numbers.read(cell, TIME)?).filter(|time| (0.0..=MAX_TIME).contains(time));
                times.push(time.ok_or_else(|| cell.refusal(TIME))?);
            }
        }
        numbers.finish(notes);
        notes.extend(skipped.first().map(|first| {
            let cells = counted(skipped.len(), "empty cell");
            format!(
                "took {cells} for a time of 0, the first on line {}, column {}",
                first.line,
                first.column + 1
            )
        }));
        Ok(times)
    }

    fn row_names(&self) -> Result<Vec<String>, Error> {
        let Some(column) = self.name_column else {
            return Ok((1..=self.list.rows.len())
                .map(|number| number.to_string())
                .collect());
        };
        self.list.check_names(column)?;
        Ok(self.list.texts(column).map(String::from).collect())
    }

    /// The sheet's own, or one made up, for each column.
    fn heading(&self, column: usize) -> String {
        let machine = self.time_columns.iter().position(|&it| it == column);
        match (self.list.heading(column), machine) {
            ("", _) if self.name_column == Some(column) => Role::Name.to_string(),
            ("", Some(machine)) => format!("M{}", machine + 1),
            (heading, _) => heading.into(),
        }
    }

    fn column_names(&self) -> Vec<String> {
        self.time_columns
            .iter()
            .map(|&it| self.heading(it))
            .collect()
    }
}

impl Layout for Frame<'_> {
    fn quantities(&self) -> Vec<Box<dyn Iterator<Item = Cell<'_>> + '_>> {
        let cells = |&column: &usize| Box::new(self.list.cells(column)) as _;
        self.time_columns.iter().map(cells).collect()
    }

    fn build(
        &self,
        mark: DecimalMark,
        options: &ReadOptions,
        notes: &mut Vec<String>,
    ) -> Result<Items, Error> {
        options.allow(
            &[Flag::Columns, Flag::Labels, Flag::Decimal],
            "a sheet of jobs",
        )?;
        let mut roles = options.columns.iter().map(|&(role, _)| role);
        if let Some(role) = roles.find(|role| ![Role::Name, Role::Machine].contains(role)) {
            return Err(Error::usage(Fault::RoleOfOtherLayout(
                role,
                Format::FlowShop,
            )));
        }
        let is_transposed = self.is_transposed()
            && options
                .columns
                .iter()
                .all(|(role, _)| *role != Role::Machine);
        let mut sides = [self.row_names()?, self.column_names()];
        if is_transposed {
            sides.reverse();
        }
        let [jobs, machines] = sides;
        if !(1..=MAX_JOBS).contains(&jobs.len()) {
            return Err(Error::failure(Size::Jobs(jobs.len())));
        }
        if !(1..=MAX_MACHINES).contains(&machines.len()) {
            return Err(Error::failure(Size::Machines(machines.len())));
        }
        if let Some([_, again]) = first_repeat(jobs.iter().map(String::as_str)) {
            return Err(self.list.error(Fault::RepeatedLabel(quoted(&jobs[again]))));
        }

        let mut times = self.times(mark, notes)?;
        let mut rows = ItemRows {
            header: (0..self.list.width())
                .map(|column| self.heading(column))
                .collect(),
            rows: self.list.rows.clone(),
            name_column: self.name_column,
        };
        let mut named_by = self
            .name_column
            .map_or("row".into(), |column| self.list.describe(column));
        if is_transposed {
            notes.push("took the rows for machines, and the columns for jobs".into());
            times = FlowShop::by_jobs(&times, machines.len());
            rows = ItemRows::NAMES_ONLY;
            named_by = "the header".into();
        }
        let reading = format!(
            "a flow shop of {}, named by {named_by}, on {} in the order {}, with times in the sheet's units",
            counted(jobs.len(), "job"),
            counted(machines.len(), "machine"),
            machines
                .iter()
                .map(|name| quoted(name))
                .collect::<Listed<_>>(),
        );
        Ok(Items {
            kind: Arc::new(FlowShop::new(machines.len(), Names::Given(machines), times)),
            names: jobs,
            rows,
            reading,
        })
    }
}
