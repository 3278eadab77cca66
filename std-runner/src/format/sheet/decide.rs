//! From a table to its [`Reading`].
//!
//! The user's options come first. Where they leave the layout open, the first of these that holds
//! settles it. Each is a fact of structure or of headings, and never of how large the numbers are.
//!
//! 1. A header names a duration and a job or its due date, and no coordinates or roads: jobs.
//! 2. The same labels stand above and beside a square: a matrix.
//! 3. A header names coordinates, or the ends of roads: points, or edges.
//! 4. A square has a blank diagonal, or the cells make a triangle: a matrix.
//! 5. Two columns hold the same stops: edges. Cells hold degrees or pairs: points.
//! 6. There are just the columns that points need, or a square of numbers, and not both.

use permevo_problems::setting::Setting;

use super::margins::GivenRows;
use super::matrix::Matrix;
use super::value::{counts_up, is_value, starts_like_number};
use super::{
    Fault, Layout, List, Reading, Table, edges, flow_shop, jobs, marks, matrix, points, rules,
};
use crate::Error;
use crate::format::{Format, ReadOptions, Role};

/// Up to this size, a list's names may be its headings by chance.
const TINY: usize = 3;

pub(super) fn reading(
    table: &Table,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Reading, Error> {
    let mut cells = table.rows().flat_map(|row| row.filled());
    if !cells.any(|cell| is_value(cell.text) || starts_like_number(cell.text)) {
        return Err(Error::failure(Fault::NoNumbers));
    }
    let given = GivenRows::of(table, options)?;
    let list = |is_header| List::find(table, &given, options, is_header);
    let mut reading = match given_format(options)? {
        Some(Format::Points) => points::find(&list(points::is_header), options, notes)?,
        Some(Format::Edges) => edges::find(&list(edges::is_header), options, notes)?,
        Some(Format::FlowShop) => flow_shop::find(&list(flow_shop::is_header), options, notes)?,
        Some(Format::Jobs) => jobs::find(&list(jobs::is_header), options, notes)?,
        Some(_) => match Matrix::find(table, &given, options) {
            Some(matrix) => matrix.reading(notes)?,
            None => return Err(matrix::not_square(table)),
        },
        None => {
            let list =
                list(|it| points::is_header(it) || edges::is_header(it) || jobs::are_headed(it));
            if jobs::are_headed(&list)
                && !points::are_headed(&list)
                && (jobs::has_timetable(&list) || !edges::are_headed(&list))
            {
                jobs::find(&list, options, notes)?
            } else {
                let found =
                    by_structure(&list, Matrix::find(table, &given, options), options, notes);
                flow_shop::suggested(found, &list, notes)
                    .map_err(|it| jobs::suggested(it, &list))?
            }
        }
    };
    if reading.rows.is_empty() {
        return Err(Error::failure(Fault::NoNumbers));
    }
    let top = table.row(reading.rows.start);
    let may_be_header =
        top.text(0) == "0" && !table.is_frame && counts_up(top.filled().map(|it| it.text));
    if may_be_header && reading.header.is_none() && !matches!(reading.layout, Layout::Matrix(_)) {
        let choice = Setting::Header.to(top.line());
        notes.push(format!(
            "if the first row only numbers the columns, use {choice}"
        ));
    }
    reading.mark = match options.decimal.or(table.mark) {
        Some(mark) => mark,
        None => marks::settle(reading.quantities(table), table.separator, notes)?,
    };
    let list = || List::new(table, reading.header, reading.rows.clone());
    if let Layout::Edges(columns) = &mut reading.layout
        && columns.direction.is_none()
    {
        columns.direction = Some(edges::find_direction(
            &list(),
            columns,
            reading.mark,
            options,
            notes,
        )?);
    }
    if let Layout::Jobs(columns) = &mut reading.layout
        && columns.dates.is_none()
    {
        columns.dates = Some(rules::date_order(
            &list(),
            &columns.of_times(),
            reading.mark,
        )?);
    }
    Ok(reading)
}

fn by_structure(
    list: &List<'_>,
    matrix: Option<Matrix<'_>>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Reading, Error> {
    let is_headed = points::are_headed(list) || edges::are_headed(list);
    let is_diagonal_blank = matrix.as_ref().is_some_and(Matrix::is_diagonal_blank);
    let size = matrix.as_ref().map_or(0, Matrix::len);
    match matrix {
        Some(matrix) if matrix.has_matching_labels() && (is_diagonal_blank || size > TINY) => {
            matrix.reading(notes)
        }
        _ if is_headed => {
            let (format, reading) = by_headings(list, options, notes)?;
            if is_diagonal_blank && size >= TINY {
                let is_clean = match format {
                    Format::Edges => size == TINY && edges::has_cost_heading(list),
                    _ => points::knows_every_heading(list),
                };
                if !is_clean {
                    return Err(Error::failure(Fault::TwoLayouts(format, Format::Matrix)));
                }
                let choice = Setting::Format.to(Format::Matrix);
                notes.push(format!(
                    "went by the headings; if they label a matrix, use {choice}"
                ));
            }
            Ok(reading)
        }
        Some(matrix) if is_diagonal_blank || matrix.has_matching_labels() => matrix.reading(notes),
        _ if edges::share_stops_by_place(list) => edges::find(list, options, notes),
        _ if points::are_marked(list) => points::find(list, options, notes),
        _ if points::are_bare(list) && size >= TINY => Err(Error::failure(Fault::TwoLayouts(
            Format::Points,
            Format::Matrix,
        ))),
        Some(matrix) if !points::are_bare(list) => matrix.reading(notes),
        None if matrix::is_nearly_square(list.table) && !points::are_bare(list) => {
            Err(matrix::not_square(list.table))
        }
        _ => points::find(list, options, notes),
    }
}

/// A list of points may have opening hours `from` and `to`, and a list of edges the places of its ends.
fn by_headings(
    list: &List<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<(Format, Reading), Error> {
    let may_be_edges = edges::are_headed(list);
    if points::are_headed(list) {
        let mut own_notes = Vec::new();
        match points::find(list, options, &mut own_notes) {
            Ok(_) if may_be_edges && edges::has_cost_heading(list) && edges::share_stops(list) => {
                return Err(Error::failure(Fault::TwoLayouts(
                    Format::Points,
                    Format::Edges,
                )));
            }
            Err(_) if may_be_edges => {}
            found => {
                notes.append(&mut own_notes);
                return Ok((Format::Points, found?));
            }
        }
    }
    Ok((Format::Edges, edges::find(list, options, notes)?))
}

/// The layout that the options name, or that the roles of their columns imply.
fn given_format(options: &ReadOptions) -> Result<Option<Format>, Error> {
    let is_flow_shop = options.format == Some(Format::FlowShop)
        || options.jobs_in.is_some()
        || options.columns.iter().any(|it| it.0 == Role::Machine);
    let layout_of = |role| match role {
        Role::From | Role::To | Role::Cost => Format::Edges,
        Role::Machine => Format::FlowShop,
        Role::Due | Role::Weight if is_flow_shop => Format::FlowShop,
        Role::Duration | Role::Release | Role::Due | Role::Weight | Role::Family => Format::Jobs,
        _ => Format::Points,
    };
    let named = match options.format {
        None | Some(Format::Csv) => options.jobs_in.map(|_| Format::FlowShop),
        format => format,
    };
    let roles = options.columns.iter().map(|&(role, _)| role);
    let mut telling = roles.clone().filter(|&role| role != Role::Name);
    let first = telling.next();
    if let Some(first) = first
        && let Some(other) = telling.find(|&role| layout_of(role) != layout_of(first))
    {
        return Err(Error::usage(Fault::RolesClash(first, other)));
    }
    let Some(format) = named.or(first.map(layout_of)) else {
        return Ok(None);
    };
    let fits = |role| match role {
        Role::Name => format != Format::Edges,
        _ => layout_of(role) == format,
    };
    match roles.into_iter().find(|&role| !fits(role)) {
        Some(role) => Err(Error::usage(Fault::RoleOfOtherLayout(role, format))),
        None => Ok(Some(format)),
    }
}
