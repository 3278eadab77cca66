//! A planner's flow shop: a row for each job, and a column for each machine.

use std::sync::Arc;

use super::cells::Cell;
use super::fault::Fault;
use super::guess::{Evidence, Guess, Items, Layout, counts_up};
use super::heading::words;
use super::list::List;
use super::marks::Numbers;
use super::route::ItemRows;
use super::value::is_number;
use crate::Error;
use crate::format::options::Flag;
use crate::format::{DecimalMark, ReadOptions, Role};
use crate::problem::Names;
use crate::problem::flow_shop::{FlowShop, MAX_JOBS, MAX_MACHINES, MAX_TIME};
use crate::text::{Listed, counted};

pub(super) const HINT: &str =
    "if the rows are jobs and the columns are machines, use --as flow-shop";

const JOB_WORDS: [&str; 7] = ["job", "jobs", "order", "task", "batch", "part", "product"];
const NAME_WORDS: [&str; 8] = ["name", "id", "no", "nr", "number", "label", "index", "item"];
const MACHINE_WORDS: [&str; 4] = ["m", "machine", "station", "stage"];
/// What a planner keeps beside the times.
const OTHER_WORDS: [&str; 10] = [
    "total", "sum", "due", "deadline", "priority", "weight", "release", "quantity", "qty", "date",
];
/// What stands for a machine that a job does not need.
const SKIPPED: [&str; 3] = ["", "-", "–"];
const TIME: &str = "a time from 0 to 1e9, as one number";

#[derive(Debug, thiserror::Error)]
enum Size {
    #[error("there are {0} rows of jobs; from 1 to {MAX_JOBS} are allowed")]
    Jobs(usize),
    #[error(
        "there are {0} columns of times, each a plain number; from 1 to {MAX_MACHINES} are allowed"
    )]
    Machines(usize),
}

fn has_word(heading: &str, wanted: &[&str]) -> bool {
    words(heading)
        .iter()
        .any(|word| wanted.contains(&word.as_str()))
}

/// Its machines may go by numbers, as in `Job,1,2,3`. A row such as `Job 1,5,3` is a job.
pub(super) fn is_header(headings: &[&str]) -> bool {
    headings.len() > 1 && !headings[0].is_empty() && is_name_heading(headings[0])
}

/// Whether the headings speak of jobs and machines.
pub(super) fn is_headed_so(list: &List<'_>) -> bool {
    let machines = list
        .headings
        .iter()
        .filter(|it| has_word(it, &MACHINE_WORDS) && !it.contains(['(', '[', '_']));
    has_its_shape(list) && (has_word(list.heading(0), &JOB_WORDS[..2]) || machines.count() > 1)
}

/// Whether it is rows of two or more numbers, none of them negative.
pub(super) fn has_its_shape(list: &List<'_>) -> bool {
    let is_time = |text: &str| is_number(text) && !text.starts_with('-');
    let is_times = |&column: &usize| {
        list.sample()
            .all(|row| is_time(row.text(column)) || SKIPPED.contains(&row.text(column)))
    };
    list.value_columns.len() > 1
        && list.value_columns.iter().all(is_times)
        && list.width() <= list.value_columns.len() + 2
}

struct Jobs<'a> {
    list: List<'a>,
    name_column: Option<usize>,
    machines: Vec<usize>,
}

pub(super) fn guess<'a>(list: &List<'a>, options: &ReadOptions) -> Guess<'a> {
    let mut notes = list.notes.clone();
    let layout = Jobs::find(list.clone(), options, &mut notes);
    Guess {
        evidence: Evidence::Shape,
        layout: layout.map(|jobs| Box::new(jobs) as _),
        notes,
    }
}

impl<'a> Jobs<'a> {
    fn find(list: List<'a>, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Self, Error> {
        if !(1..=MAX_JOBS).contains(&list.rows.len()) {
            return Err(Error::failure(Size::Jobs(list.rows.len())));
        }
        list.check_widths()?;
        let name_column = match (list.given(Role::Name, options)?, options.labels) {
            (Some(column), _) => Some(column),
            (None, Some(labels)) => labels.has_row_labels().then_some(0),
            (None, None) => likeliest_names(&list, notes),
        };
        let is_machine = |&column: &usize| {
            let has_numbers = list
                .texts(column)
                .any(|text| text.starts_with(|it: char| it.is_ascii_digit()));
            let is_skipped_by_some =
                list.holds(column, |text| is_number(text) || SKIPPED.contains(&text));
            let is_times = list.value_columns.contains(&column)
                || is_skipped_by_some
                || (has_numbers && has_word(list.heading(column), &MACHINE_WORDS));
            is_times
                && !has_word(list.heading(column), &OTHER_WORDS)
                && !(list.has_header() && is_name_heading(list.heading(column)))
        };
        let is_used = |&column: &usize| {
            Some(column) != name_column
                && (list.holds(column, |_| true) || !list.heading(column).is_empty())
        };
        let (machines, others): (Vec<_>, Vec<_>) =
            (0..list.width()).filter(is_used).partition(is_machine);
        if !(1..=MAX_MACHINES).contains(&machines.len()) {
            return Err(Error::failure(Size::Machines(machines.len())));
        }
        if !others.is_empty() {
            let others: Listed<_> = others
                .into_iter()
                .map(|column| list.describe(column))
                .collect();
            notes.push(format!(
                "took {others} for no machine's times, and left that out of the cost"
            ));
        }
        Ok(Self {
            list,
            name_column,
            machines,
        })
    }

    fn times(&self, mark: DecimalMark, notes: &mut Vec<String>) -> Result<Vec<f64>, Error> {
        let mut numbers = Numbers::new(mark);
        let mut times = Vec::new();
        let mut skipped = Vec::new();
        for row in self.list.iter() {
            if self
                .machines
                .iter()
                .all(|&column| row.text(column).is_empty())
            {
                return Err(row.cell(self.machines[0]).refusal(TIME));
            }
            for &column in &self.machines {
                let cell = row.cell(column);
                // A row that stops short of its separators has lost a cell, which may be any one.
                if SKIPPED.contains(&cell.text) && column < row.len() {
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
}

/// Such as `Job no.`, and not `Part washing`.
fn is_name_heading(heading: &str) -> bool {
    words(heading)
        .iter()
        .all(|word| JOB_WORDS.contains(&&**word) || NAME_WORDS.contains(&&**word))
}

/// A column that is headed as names or holds text, or else a first one that counts the rows.
fn likeliest_names(list: &List<'_>, notes: &mut Vec<String>) -> Option<usize> {
    let filled = || (0..list.width()).filter(|&column| list.holds(column, |_| true));
    let is_headed = |&column: &usize| list.has_header() && is_name_heading(list.heading(column));
    let is_text =
        |&column: &usize| !list.holds(column, |text| is_number(text) || SKIPPED.contains(&text));
    let first = filled().next()?;
    let named = Some(first)
        .filter(is_text)
        .or_else(|| filled().find(is_headed));
    named.or_else(|| {
        let counts_rows = list.rows.len() > 2 && list.width() > 1 && counts_up(list.texts(first)) && !has_word(list.heading(first), &MACHINE_WORDS);
        counts_rows.then(|| {
            let column = list.describe(first);
            notes.push(format!("took {column} for the jobs' numbers; if it is a machine's times, say so with --labels"));
            first
        })
    })
}

impl Layout for Jobs<'_> {
    fn quantities(&self) -> Vec<Box<dyn Iterator<Item = Cell<'_>> + '_>> {
        let cells = |&column: &usize| Box::new(self.list.cells(column)) as _;
        self.machines.iter().map(cells).collect()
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
        let list = &self.list;
        if let Some(&(role, _)) = options.columns.iter().find(|(role, _)| *role != Role::Name) {
            return Err(Error::usage(Fault::RoleOfOtherLayout(
                role,
                crate::Format::FlowShop,
            )));
        }
        let names = match self.name_column {
            Some(column) => list
                .check_names(column)
                .map(|()| list.texts(column).map(String::from).collect())?,
            None => (1..=list.rows.len())
                .map(|number| number.to_string())
                .collect(),
        };
        let headings = self
            .machines
            .iter()
            .map(|&column| list.heading(column).into());
        let machine_names = match list.has_header() {
            true => Names::Given(headings.collect()),
            false => Names::FROM_1,
        };
        let shop = FlowShop::new(self.machines.len(), machine_names, self.times(mark, notes)?);
        let machines: Listed<_> = self
            .machines
            .iter()
            .map(|&column| list.describe(column))
            .collect();
        let named_by = self
            .name_column
            .map_or("row".into(), |column| list.describe(column));
        Ok(Items {
            kind: Arc::new(shop),
            names,
            rows: ItemRows {
                header: list
                    .headings
                    .iter()
                    .map(|&heading| heading.into())
                    .collect(),
                rows: list.rows.clone(),
                name_column: self.name_column,
            },
            reading: format!(
                "a flow shop of {}, named by {named_by}, on {} in the order {machines}, with times in the sheet's units",
                counted(list.rows.len(), "job"),
                counted(self.machines.len(), "machine"),
            ),
        })
    }
}
