//! A sheet of points: `name,x,y` or `name,lat,lon`, in any order and letter case.

use std::collections::HashSet;

use super::Sheet;
use super::cells::{Numbers, Row, Table};
use crate::problem::Parsed;
use crate::problem::tour::{MAX_POINTS, Metric, Tour};

const LATITUDE: &[&str] = &["lat", "latitude"];
const LONGITUDE: &[&str] = &["lon", "lng", "long", "longitude"];

/// The columns with one of these headings. A unit in brackets may follow.
fn columns(header: &Row, headings: &[&str]) -> Vec<usize> {
    let heading = |column| {
        header
            .cell(column)
            .split(['(', '['])
            .next()
            .unwrap_or_default()
            .trim()
            .to_lowercase()
    };
    (0..header.cells.len())
        .filter(|&column| headings.contains(&&*heading(column)))
        .collect()
}

/// The metric, and the columns of each coordinate.
fn axes(header: &Row) -> Option<(Metric, Vec<Vec<usize>>)> {
    let sphere = (
        Metric::GreatCircle,
        vec![columns(header, LATITUDE), columns(header, LONGITUDE)],
    );
    let plane = (
        Metric::Straight,
        ["x", "y", "z"].map(|axis| columns(header, &[axis])).into(),
    );
    [sphere, plane]
        .into_iter()
        .find(|(_, axes)| !axes[0].is_empty() && !axes[1].is_empty())
}

pub(super) fn has_axes(row: &Row) -> bool {
    axes(row).is_some()
}

/// In a matrix whose stops are called X and Y, each row below starts with one of the headings.
pub(super) fn is_header(rows: &[Row], index: usize) -> bool {
    let (header, below) = (&rows[index], &rows[index + 1..]);
    let is_matrix = || {
        below.len() + 1 == header.width()
            && below.iter().all(|row| {
                header
                    .cells
                    .iter()
                    .any(|it| it.trim().eq_ignore_ascii_case(row.cell(0)))
            })
    };
    has_axes(header) && !is_matrix()
}

pub(super) fn read(
    Table {
        delimiter,
        mut rows,
    }: Table,
    header: usize,
) -> Parsed<(Tour, Sheet)> {
    let (body, header) = (rows.split_off(header + 1), &rows[header]);
    let (metric, axes) = axes(header).unwrap_or((Metric::Straight, Vec::new()));
    if let Some(axis) = axes.iter().find(|columns| columns.len() > 1) {
        return header.error(format_args!(
            "columns {} and {} hold the same coordinate",
            axis[0] + 1,
            axis[1] + 1
        ));
    }
    if !(1..=MAX_POINTS).contains(&body.len()) {
        return header.error(format_args!(
            "there are {} rows under the header; from 1 to {MAX_POINTS} are allowed",
            body.len()
        ));
    }
    let (axes, mut numbers, mut points) = (
        axes.concat(),
        Numbers::new(delimiter),
        Vec::with_capacity(body.len()),
    );
    let limits = if metric == Metric::GreatCircle {
        [90.0, 360.0, 0.0]
    } else {
        [1e15; 3]
    };
    for row in &body {
        if row.width() > header.width() {
            let (found, expected) = (row.width(), header.width());
            return row.error(format_args!(
                "found {found} cells under a header of {expected}; quote any cell that holds the separator"
            ));
        }
        let mut point = [0.0; 3];
        for ((slot, &column), limit) in point.iter_mut().zip(&axes).zip(limits) {
            *slot = numbers.read(row, column, limit)?;
        }
        points.push(if metric == Metric::GreatCircle {
            point.map(f64::to_radians)
        } else {
            point
        });
    }
    numbers.finish()?;
    let named = ["name", "id", "label"]
        .iter()
        .find_map(|heading| columns(header, &[heading]).first().copied());
    let tells_rows_apart = |&column: &usize| {
        let mut seen = HashSet::from([""]);
        !axes.contains(&column) && body.iter().all(|row| seen.insert(row.cell(column)))
    };
    let name_column = named.or_else(|| (0..header.width()).find(tells_rows_apart));
    if let (Some(column), [above @ .., last], Some(row)) = (name_column, &points[..], body.last())
        && ["total", "totals", "sum"].contains(&&*row.cell(column).to_lowercase())
        && (above.iter().map(|point| point[0]).sum::<f64>() - last[0]).abs() <= 1e-3 * last[0].abs()
    {
        return row.error("this row is a total, not a stop; remove it");
    }
    let tour = Tour::of_points(metric, points)
        .map_or_else(|| header.error("the points are too far apart"), Ok)?;
    Ok((
        tour,
        Sheet::new(delimiter, header.cells.clone(), body, name_column)?,
    ))
}
