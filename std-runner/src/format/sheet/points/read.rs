//! Reads the coordinates of each row.

use permevo_engine::text::quoted;
use permevo_problems::tour::{MAX_COORDINATE, MAX_LATITUDE, MAX_LONGITUDE, Point};

use super::axes::{Axes, Axis, Space};
use crate::Error;
use crate::format::sheet::cells::{Cell, Row};
use crate::format::sheet::fault::Fault;
use crate::format::sheet::heading::Coordinate;
use crate::format::sheet::list::List;
use crate::format::sheet::marks::Numbers;
use crate::format::sheet::value::{Angle, Hemisphere, any_number, split_pair};
use crate::format::{DecimalMark, Role};
use crate::problem::{KILOMETRE, Unit};

const COORDINATE: &str = "a plain number from -1e15 to 1e15";
const LATITUDE: &str = "a latitude from -90 to 90";
const LONGITUDE: &str = "a longitude from -180 to 360";

/// The points, and the unit of their distances.
pub(super) fn points(
    list: &List<'_>,
    axes: &Axes,
    mark: DecimalMark,
    notes: &mut Vec<String>,
) -> Result<(Vec<Point>, Unit), Error> {
    let mut numbers = Numbers::new(mark);
    let mut points = Vec::with_capacity(list.rows.len());
    for row in list.iter() {
        let mut point = Point::default();
        for (slot, axis) in point.iter_mut().zip(&axes.all) {
            *slot = match axes.space {
                Space::Plane => length(row, axis, &mut numbers)?,
                Space::Globe => degrees(row, axis)?,
            };
        }
        points.push(point);
    }
    let of_heading =
        Coordinate::named(list.heading(axes.all[0].column)).and_then(|it| Unit::named(&it.unit?));
    let mut unit = numbers.finish(notes).or(of_heading.unwrap_or_default());
    if axes.space == Space::Globe {
        unit = Unit::Length(KILOMETRE);
        check_ranges(list, axes, &points)?;
        if let Some(at) = points.iter().position(|it| *it == Point::default()) {
            let line = list.table.row(list.rows.start + at).line();
            notes.push(format!(
                "line {line} is at 0°N 0°E, which often stands for a place that was not found"
            ));
        }
        for point in &mut points {
            *point = point.map(f64::to_radians);
        }
    }
    Ok((points, unit))
}

/// The cell, or the part of it, that holds this coordinate.
fn cell_of<'a>(row: Row<'a>, axis: &Axis) -> Result<Cell<'a>, Error> {
    let cell = row.cell(axis.column);
    let Some(part) = axis.part else {
        return Ok(cell);
    };
    let parts = split_pair(cell.text).map_or(Vec::new(), |pair| pair.parts);
    let role = |text: &str| Some(Angle::parse(text)?.hemisphere?.role());
    let is_own = |text: &&&str| role(text) == Some(axis.role);
    let text = parts.iter().find(is_own).or(parts.get(part));
    let text = text.ok_or_else(|| cell.refusal("a pair of coordinates"))?;
    Ok(Cell { text, ..cell })
}

fn length(row: Row<'_>, axis: &Axis, numbers: &mut Numbers) -> Result<f64, Error> {
    let cell = cell_of(row, axis)?;
    let value = match axis.part {
        None => Some(numbers.read(cell, COORDINATE)?),
        Some(_) => any_number(cell.text),
    };
    let value = value.filter(|value| value.abs() <= MAX_COORDINATE);
    value.ok_or_else(|| cell.refusal(COORDINATE))
}

fn degrees(row: Row<'_>, axis: &Axis) -> Result<f64, Error> {
    let cell = cell_of(row, axis)?;
    let expected = match axis.role {
        Role::Lat => LATITUDE,
        _ => LONGITUDE,
    };
    let is_own = |hemisphere: &Hemisphere| hemisphere.role() == axis.role;
    let angle =
        Angle::parse(cell.text).filter(|angle| angle.hemisphere.as_ref().is_none_or(is_own));
    let mut degrees = angle.ok_or_else(|| cell.refusal(expected))?.degrees;
    if axis.is_in_radians {
        degrees = degrees.to_degrees();
    }
    for (column, per_degree) in [(axis.minutes, 60.0), (axis.seconds, 3600.0)] {
        let Some(cell) = column.map(|column| row.cell(column)) else {
            continue;
        };
        let count = Angle::parse(cell.text).map(|angle| angle.degrees.abs());
        let count = count.filter(|&count| count <= 60.0);
        let count = count.ok_or_else(|| cell.refusal("minutes or seconds, from 0 to 60"))?;
        degrees += (count / per_degree).copysign(degrees);
    }
    let Some(cell) = axis.hemisphere.map(|column| row.cell(column)) else {
        return Ok(degrees);
    };
    let hemisphere = Hemisphere::parse(cell.text).filter(is_own);
    let hemisphere = hemisphere.ok_or_else(|| cell.refusal("a hemisphere: N or S, or E or W"))?;
    Ok(hemisphere.signed(degrees))
}

fn check_ranges(list: &List<'_>, axes: &Axes, points: &[Point]) -> Result<(), Error> {
    let [lat, lon] = [&axes.all[0], &axes.all[1]];
    let fits_swapped =
        |point: &Point| point[1].abs() <= MAX_LATITUDE && point[0].abs() <= MAX_LONGITUDE;
    for (row, point) in list.iter().zip(points) {
        if point[0].abs() > MAX_LATITUDE {
            let cell = cell_of(row, lat)?;
            if !points.iter().all(fits_swapped) {
                return Err(cell.refusal(LATITUDE));
            }
            return Err(row.error(Fault::Swapped {
                found: quoted(cell.text),
                lat: lon.column + 1,
                lon: lat.column + 1,
            }));
        }
        if point[1].abs() > MAX_LONGITUDE {
            return Err(cell_of(row, lon)?.refusal(LONGITUDE));
        }
    }
    Ok(())
}
