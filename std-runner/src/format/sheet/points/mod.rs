//! A sheet with a row for each stop, and its coordinates.

mod axes;
mod names;
mod read;

use std::sync::Arc;

use axes::Axes;
pub(super) use axes::{Space, are_bare, are_headed, are_marked, is_header};
pub(super) use names::knows_every_heading;
use permevo_engine::text::{counted, quoted};
use permevo_problems::setting::Setting;
use permevo_problems::tour::{MAX_POINTS, Metric, Tour, Trip};

use super::route::ItemRows;
use super::value::any_number;
use super::{Fault, Items, Layout, List, NamedBy, Reading, SPACE};
use crate::Error;
use crate::format::{DecimalMark, ReadOptions, Role};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct PointColumns {
    pub(super) name: Option<usize>,
    pub(super) axes: Axes,
}

pub(super) fn find(
    list: &List<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Reading, Error> {
    let axes = axes::find(list, options, notes)?;
    if !(1..=MAX_POINTS).contains(&list.rows.len()) {
        return Err(list.error(Fault::PointCount(list.rows.len())));
    }
    list.check_widths()?;
    let has_split_heading =
        list.table.separator == SPACE && list.sample().all(|row| row.width() < list.headings.len());
    if has_split_heading && options.columns.is_empty() {
        return Err(list.error(Fault::SplitHeading(list.headings.len())));
    }
    let mut list = list.clone();
    let given_name = list.given(Role::Name, options)?;
    if options.rows.is_none() {
        refuse_possible_sizes(&list)?;
        if let Some(note) = closing_row_note(&list, &axes, given_name) {
            notes.push(note);
            list.rows.end -= 1;
        }
    }
    let name = names::column(&list, &axes, given_name, options, notes)?;
    Ok(list.reading(Layout::Points(PointColumns { name, axes })))
}

/// `6 2` above six rows of two numbers is their sizes, or a seventh point.
fn refuse_possible_sizes(list: &List<'_>) -> Result<(), Error> {
    let first = list.table.row(list.rows.start);
    let sizes = [list.rows.len() - 1, list.width()].map(|size| size.to_string());
    let is_first = list.rows.start == 0 && !list.table.is_frame && list.rows.len() > 3;
    if !is_first || !first.filled().map(|cell| cell.text).eq(&sizes) {
        return Ok(());
    }
    let from_line = |line| Setting::Rows.to(format!("{line}..")).to_string();
    Err(first.error(Fault::TwoReadings {
        doubt: "this may be the numbers of rows and columns, and no point".into(),
        choices: [first.line() + 1, first.line()].map(from_line),
    }))
}

/// A last row at the first one's place closes the trip, unless it has a name of its own.
fn closing_row_note(list: &List<'_>, axes: &Axes, given_name: Option<usize>) -> Option<String> {
    let first = list.iter().next()?;
    let last = list.iter().next_back()?;
    let is_alike = |column| {
        let [one, other] = [first, last].map(|row| row.text(column));
        one == other || any_number(one).is_some_and(|it| any_number(other) == Some(it))
    };
    if list.rows.len() < 3 || !(0..list.width()).filter(|&it| axes.uses(it)).all(is_alike) {
        return None;
    }
    let stop = match given_name.or_else(|| names::likeliest(list, axes)) {
        Some(column) if first.text(column) != last.text(column) => return None,
        Some(column) => quoted(first.text(column)).to_string(),
        // The rows of a DataFrame have labels of their own.
        None if list.table.is_frame => return None,
        None => "the first stop".into(),
    };
    Some(format!(
        "line {} repeats {stop} to close the trip",
        last.line()
    ))
}

pub(super) fn build(
    list: &List<'_>,
    columns: &PointColumns,
    mark: DecimalMark,
    notes: &mut Vec<String>,
) -> Result<Items, Error> {
    let PointColumns { name, axes } = columns;
    let (points, unit) = read::points(list, axes, mark, notes)?;
    let named = name.map_or("numbered by row".into(), |it| {
        format!("named by {}", list.describe(it))
    });
    let count = counted(points.len(), "point");
    let metric = match axes.space {
        Space::Plane => Metric::Straight,
        Space::Globe => Metric::GreatCircle,
    };
    let tour = Tour::of_points(metric, points).map_err(Error::failure)?;
    Ok(Items {
        kind: Arc::new(Trip::round(tour)),
        names: list.names(*name)?,
        named_by: name.map_or(NamedBy::Rows, NamedBy::Column),
        unit,
        rows: ItemRows {
            header: written_header(list, columns),
            rows: list.rows.clone(),
            name_column: *name,
        },
        summary: format!("{count}, {named}; {}", axes.describe(list)),
    })
}

/// The sheet's own headings, or ones that say how it was read.
fn written_header(list: &List<'_>, columns: &PointColumns) -> Vec<String> {
    let heading = |column| {
        if list.has_header() {
            return list.heading(column).into();
        }
        let name = columns.name.map(|name| (Role::Name, name));
        let roles = name.into_iter().chain(columns.axes.roles());
        let own = roles.filter(|&(_, it)| it == column);
        let own: Vec<_> = own.map(|(role, _)| role.to_string()).collect();
        own.join(" ")
    };
    (0..list.width()).map(heading).collect()
}
