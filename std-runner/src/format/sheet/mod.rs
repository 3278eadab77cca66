//! A user's sheet of points, costs, roads or jobs, read in three steps.
//!
//! 1. [`cells`] splits the text into a table, or [`workbook`] takes one from a worksheet.
//! 2. [`decide`] says where everything is, as a plain [`Reading`], or refuses the table.
//! 3. A builder follows that reading, and decides nothing.

mod cells;
mod costs;
mod decide;
mod edges;
mod fault;
mod heading;
mod jobs;
mod list;
mod margins;
mod marks;
mod matrix;
mod points;
mod reading;
mod route;
mod rules;
mod value;
mod workbook;

use std::sync::Arc;

use cells::{Row, SPACE, Table};
use fault::Fault;
use list::List;
use matrix::Frame;
use permevo_problems::setting::Setting;
use reading::{Layout, Reading};
use route::{ItemRows, RouteFile};
pub(super) use workbook::is_workbook;

use super::{Content, ReadOptions};
use crate::problem::{Kind, Names, SolutionFile, Source};
use crate::{Error, Problem, Rules};

/// What a builder makes of a sheet.
struct Items {
    kind: Arc<dyn Kind>,
    names: Vec<String>,
    rows: ItemRows,
    /// How it was read, in one line.
    summary: String,
}

/// Keeps only the candidates that pass `test`, unless none does.
fn prefer<T>(candidates: &mut Vec<T>, test: impl Fn(&T) -> bool) {
    if candidates.iter().any(&test) {
        candidates.retain(test);
    }
}

/// The solution file that has an item's name on each line.
pub(super) fn plain_list() -> Arc<dyn SolutionFile> {
    Arc::new(RouteFile::NAMES_ONLY)
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Content, Error> {
    read_table(Table::read(text)?, options)
}

pub(super) fn read_workbook(bytes: &[u8], options: &ReadOptions) -> Result<Content, Error> {
    let (table, worksheet) = workbook::read(bytes, options)?;
    let mut others = options.clone();
    let picked = others.pick.take().map(|it| Setting::Pick.to(it));
    let mut content = read_table(table, &others)?;
    content.source.reading += &format!(" (worksheet {worksheet})");
    content.source.choices.extend(picked);
    Ok(content)
}

pub(super) fn read_rules(bytes: &[u8], problem: &Problem) -> Result<Rules, Error> {
    let table = if is_workbook(bytes) {
        workbook::read(bytes, &ReadOptions::new())?.0
    } else {
        Table::read(&super::decode(bytes)?.content)?
    };
    rules::read(&table, problem)
}

fn read_table(table: Table, options: &ReadOptions) -> Result<Content, Error> {
    let mut notes = Vec::new();
    let reading = decide::reading(&table, options, &mut notes)?;
    let items = build(&table, &reading, options, &mut notes)?;
    notes.extend(reading.left_out(&table));
    if items.kind.trip().is_some() {
        notes.extend(
            reading
                .header
                .and_then(|row| rules::unused_note(table.row(row))),
        );
    }
    let mut whole = reading.options(&table);
    whole.forbidden.clone_from(&options.forbidden);
    Ok(Content {
        kind: items.kind,
        names: Names::Given(items.names),
        source: Source {
            reading: items.summary,
            notes,
            choices: whole.choices(),
            solution_file: Some(Arc::new(RouteFile::new(table, items.rows))),
        },
    })
}

fn build(
    table: &Table,
    reading: &Reading,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Items, Error> {
    use Setting::{Columns, Decimal, Forbid, Header, JobsIn, Labels, Rows};
    let allow = |own: &[Setting], content| {
        let common = [Columns, Labels, Header, Rows, Decimal];
        options.allow(&[&common, own].concat(), content)
    };
    match &reading.layout {
        Layout::Points(columns) => {
            allow(&[], "a sheet of points")?;
            points::build(&reading.list(table), columns, reading.mark, notes)
        }
        Layout::Edges(columns) => {
            allow(&[Forbid], "a list of edges")?;
            edges::build(&reading.list(table), columns, reading.mark, options, notes)
        }
        Layout::Matrix(columns) => {
            allow(&[Forbid], "a matrix")?;
            let frame = Frame::new(table, reading.header, reading.rows.clone(), *columns);
            matrix::build(&frame, reading.mark, options, notes)
        }
        Layout::Jobs(columns) => {
            allow(&[JobsIn], "a sheet of jobs")?;
            jobs::build(&reading.list(table), columns, reading.mark, notes)
        }
    }
}
