//! A user's sheet of points, costs, roads or jobs, read in three steps.
//!
//! 1. [`cells`] splits the text into a table, or [`workbook`] or [`frame`] makes one.
//! 2. [`decide`] says where everything is, as a plain [`Reading`], or refuses the table.
//! 3. A builder follows that reading, and decides nothing.

mod cells;
pub(super) mod changeovers;
mod costs;
mod decide;
mod edges;
mod fault;
mod flow_shop;
mod frame;
mod heading;
mod jobs;
mod list;
mod margins;
mod marks;
mod matrix;
mod plan;
mod points;
mod reading;
mod route;
mod rules;
mod value;
mod vocabulary;
mod workbook;

use std::sync::Arc;

use cells::{Row, SPACE, Table};
use fault::Fault;
pub use frame::{Column, DataFrame, NamedBy};
use list::List;
use matrix::Frame;
use permevo_problems::constrained::MAX_STOPS;
use permevo_problems::setting::Setting;
use reading::{Layout, Reading};
use route::{ItemRows, RouteFile};
use workbook::Wanted;
pub(super) use workbook::is_workbook;

use super::{Content, Format, ReadOptions};
use crate::problem::{Kind, Names, OwnSheet, SolutionFile, Source, Unit};
use crate::{Error, Problem, Rules};

/// What a builder makes of a sheet.
struct Items {
    kind: Arc<dyn Kind>,
    names: Vec<String>,
    named_by: NamedBy,
    /// That of the costs.
    unit: Unit,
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
    Ok(read_table(Table::read(text)?, options)?.0)
}

fn refuse_other_format(options: &ReadOptions) -> Result<(), Error> {
    match options.format {
        Some(format) if !format.may_be_sheet() => Err(Error::usage(Fault::OtherFormat(format))),
        _ => Ok(()),
    }
}

pub(super) fn read_workbook(bytes: &[u8], options: &ReadOptions) -> Result<Content, Error> {
    refuse_other_format(options)?;
    let wanted = Wanted {
        picked: options.pick.as_deref(),
        setting: Setting::Pick,
        test: &|_| true,
    };
    let found = workbook::read(bytes, &wanted, options)?;
    let mut others = options.clone();
    let picked = others.pick.take().map(|it| Setting::Pick.to(it));
    let hidden = others
        .hidden_rows
        .take()
        .map(|it| Setting::HiddenRows.to(it));
    let (mut content, _) = read_table(found.table, &others)?;
    content.source.reading += &format!(" (worksheet {})", found.name);
    content.source.notes.extend(found.notes);
    content
        .source
        .choices
        .extend(picked.into_iter().chain(hidden));
    Ok(content)
}

/// Which rows of a DataFrame are the items, and what names them.
#[derive(Clone, Copy, Debug)]
pub struct FrameItems {
    /// From 0.
    pub first_row: usize,
    /// Where their names are.
    pub named_by: NamedBy,
}

pub(super) fn read_frame(
    frame: &DataFrame,
    options: &ReadOptions,
) -> Result<(Content, FrameItems), Error> {
    refuse_other_format(options)?;
    let table = frame.table()?;
    let options = frame.options(&table, options)?;
    read_table(table, &options)
}

pub(super) fn read_rules(
    bytes: &[u8],
    problem: &Problem,
    options: &ReadOptions,
) -> Result<Rules, Error> {
    let is_headed = |table: &Table| rules::is_headed(table, options);
    if !is_workbook(bytes) {
        let table = Table::read_headed(&super::decode(bytes)?.content, is_headed)?;
        return rules::read(&table, problem, options);
    }
    let read = |picked, setting| {
        workbook::read(
            bytes,
            &Wanted {
                picked,
                setting,
                test: &is_headed,
            },
            options,
        )
    };
    // The problem's worksheet is the likeliest to hold its rules.
    let shared = match (&options.rules_pick, &options.pick) {
        (None, Some(picked)) => read(Some(picked), Setting::Pick)
            .ok()
            .filter(|it| is_headed(&it.table)),
        _ => None,
    };
    let found = shared.map_or_else(
        || read(options.rules_pick.as_deref(), Setting::RulesPick),
        Ok,
    )?;
    let mut rules = rules::read(&found.table, problem, options)?;
    for reading in &mut rules.source.readings {
        *reading += &format!(" (worksheet {})", found.name);
    }
    if !rules.source.is_own_sheet {
        rules.source.notes.extend(found.notes);
    }
    Ok(rules)
}

pub(super) fn read_frame_rules(
    frame: &DataFrame,
    problem: &Problem,
    options: &ReadOptions,
) -> Result<Rules, Error> {
    rules::read(&frame.table()?, problem, options)
}

fn read_table(table: Table, options: &ReadOptions) -> Result<(Content, FrameItems), Error> {
    let mut notes = Vec::new();
    let reading = decide::reading(&table, options, &mut notes)?;
    let items = build(&table, &reading, options, &mut notes)?;
    let is_points = matches!(reading.layout, Layout::Points(_));
    let unused_rules = match reading.layout {
        Layout::FlowShop(_) | Layout::Jobs(_) => Vec::new(),
        _ => rules::unused(&reading.list(&table), options, |it| {
            !reading.layout.uses(it)
        }),
    };
    let own_sheet = (is_points && items.names.len() <= MAX_STOPS).then(|| OwnSheet {
        digest: table.digest(),
        header: reading.header,
        rows: reading.rows.clone(),
        columns: (0..table.width())
            .filter(|&it| reading.layout.uses(it))
            .collect(),
    });
    notes.extend(reading.left_out(&table, &unused_rules));
    let mut whole = reading.options(&table);
    whole.forbidden.clone_from(&options.forbidden);
    whole.begin.clone_from(&options.begin);
    whole.time_unit.clone_from(&options.time_unit);
    if options.format == Some(Format::Ordering) {
        whole.format = options.format;
    }
    let of_frame = FrameItems {
        first_row: table
            .row(reading.rows.start)
            .line()
            .saturating_sub(DataFrame::FIRST_LINE),
        named_by: items.named_by,
    };
    let mut source = Source {
        reading: items.summary,
        notes,
        choices: [whole.choices(), whole.rule_choices()].concat(),
        cost_unit: items.unit,
        sheet: own_sheet,
        solution_file: Some(Arc::new(RouteFile::new(table, items.rows, reading.mark))),
        ..Source::default()
    };
    source.set_unused_rules(unused_rules);
    let content = Content {
        kind: items.kind,
        names: Names::Given(items.names),
        source,
    };
    Ok((content, of_frame))
}

fn build(
    table: &Table,
    reading: &Reading,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Items, Error> {
    use Setting::{
        Begin, Columns, Decimal, Direction, Forbid, Header, JobsIn, Labels, Rows, TimeUnit,
    };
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
            allow(&[Forbid, Direction], "a list of edges")?;
            edges::build(&reading.list(table), columns, reading.mark, options, notes)
        }
        Layout::Matrix(columns) => {
            let frame = Frame::new(table, reading.header, reading.rows.clone(), *columns);
            if options.format == Some(Format::Ordering) {
                allow(&[], "an ordering")?;
                return matrix::ordering(&frame, reading.mark, options, notes);
            }
            allow(&[Forbid], "a matrix")?;
            matrix::build(&frame, reading.mark, options, notes)
        }
        Layout::FlowShop(columns) => {
            allow(&[JobsIn], "a flow shop's sheet")?;
            flow_shop::build(&reading.list(table), columns, reading.mark, notes)
        }
        Layout::Jobs(columns) => {
            allow(&[Begin, TimeUnit], "a job sheet")?;
            jobs::build(&reading.list(table), columns, reading.mark, options, notes)
        }
    }
}
