//! Finds coordinates by what the cells hold, where no two headings name them.

use super::companions::hemisphere_role;
use super::{Axes, Axis, Space};
use crate::Error;
use crate::format::Role;
use crate::format::sheet::fault::Fault;
use crate::format::sheet::guess::{Evidence, counts_up, first_repeat};
use crate::format::sheet::heading::Coordinate;
use crate::format::sheet::list::List;
use crate::format::sheet::value::{Angle, Pair, any_number, split_pair};

const QUARTER_TURN: f64 = 90.0;
const HALF_TURN: f64 = 180.0;
const LAT_FIRST: [Role; 2] = [Role::Lat, Role::Lon];
const LON_FIRST: [Role; 2] = [Role::Lon, Role::Lat];
const PLANE: [Role; 3] = [Role::X, Role::Y, Role::Z];

pub(super) fn find(list: &List<'_>, notes: &mut Vec<String>) -> (Evidence, Result<Axes, Error>) {
    let pair_columns: Vec<_> = (0..list.width())
        .filter(|&column| holds_pairs(list, column))
        .collect();
    match pair_columns[..] {
        [] => {}
        [column] => {
            let is_headed = Coordinate::named(list.heading(column)).is_some();
            let evidence = if is_headed {
                Evidence::Headings
            } else {
                Evidence::Content
            };
            return (evidence, Ok(in_one_cell(list, column, notes)));
        }
        _ => {
            let columns = pair_columns
                .iter()
                .map(|&column| list.describe(column))
                .collect();
            return (
                Evidence::Shape,
                Err(list.error(Fault::SeveralColumns {
                    role: Role::Lat,
                    columns,
                })),
            );
        }
    }
    if let Some(axes) = in_degrees(list, notes) {
        return (Evidence::Content, Ok(axes));
    }
    match by_place(list, notes) {
        Some((evidence, axes)) => (evidence, Ok(axes)),
        None => (
            Evidence::None,
            Err(list.error(Fault::NoCoordinates {
                columns: list.columns(),
            })),
        ),
    }
}

fn holds_pairs(list: &List<'_>, column: usize) -> bool {
    let is_headed =
        Coordinate::named(list.heading(column)).is_some_and(|heading| heading.roles.len() > 1);
    let is_single = |text: &str| any_number(text).is_some() || Angle::parse(text).is_some();
    let is_pair = |text: &str| {
        split_pair(text).is_some_and(|pair| is_headed || (pair.is_plain() && !is_single(text)))
    };
    (is_headed || list.value_columns.contains(&column)) && list.holds(column, is_pair)
}

fn pairs<'a>(list: &List<'a>, column: usize) -> impl Iterator<Item = Pair<'a>> {
    list.texts(column).filter_map(split_pair)
}

/// The order of a cell's coordinates, if its heading or well-known text gives it.
pub(super) fn stated_order(list: &List<'_>, column: usize, space: Space) -> Option<Vec<Role>> {
    if pairs(list, column).next()?.is_wkt {
        return Some(if space == Space::Globe {
            LON_FIRST.into()
        } else {
            PLANE[..2].into()
        });
    }
    let mut roles = Coordinate::named(list.heading(column))?.roles;
    roles.retain(|role| space.roles().contains(role));
    (roles.len() == 2).then_some(roles)
}

fn in_one_cell(list: &List<'_>, column: usize, notes: &mut Vec<String>) -> Axes {
    let first = pairs(list, column).next();
    let is_wkt = first.as_ref().is_some_and(|pair| pair.is_wkt);
    let part_count = first.map_or(2, |pair| pair.parts.len());
    if let Some(heading) = Coordinate::named(list.heading(column)).filter(|_| !is_wkt)
        && Space::of(heading.roles[0])
            .roles()
            .iter()
            .all(|role| heading.roles.contains(role))
    {
        return Axes::in_one_cell(column, &heading.roles);
    }

    let mut extents = [0.0_f64; 2];
    for pair in pairs(list, column) {
        for (extent, part) in extents.iter_mut().zip(pair.parts) {
            *extent = extent.max(Angle::parse(part).map_or(0.0, |angle| angle.degrees.abs()));
        }
    }
    let [first, second] = extents;
    let number = column + 1;
    let (roles, taken, otherwise) = if !is_wkt && first <= QUARTER_TURN && second <= HALF_TURN {
        (
            &LAT_FIRST[..],
            "latitude and longitude",
            format!("lon={number},lat={number} or x={number},y={number}"),
        )
    } else if first <= HALF_TURN && second <= QUARTER_TURN {
        (
            &LON_FIRST[..],
            "longitude and latitude",
            format!("x={number},y={number}"),
        )
    } else {
        (
            &PLANE[..part_count],
            "lengths, since they are too large for degrees",
            format!("lat={number},lon={number}"),
        )
    };
    notes.push(format!(
        "took the numbers in {} for {taken}; if not, use --columns {otherwise}",
        list.describe(column)
    ));
    Axes::in_one_cell(column, roles)
}

/// Two columns with hemispheres or degree signs.
fn in_degrees(list: &List<'_>, notes: &mut Vec<String>) -> Option<Axes> {
    let role_of = |column: usize| {
        let is_marked_as = |role| {
            let is_own = |text: &str| {
                Angle::parse(text)
                    .and_then(|it| it.hemisphere)
                    .is_some_and(|it| it.role() == role)
            };
            list.holds(column, is_own) || hemisphere_role(list, column + 1) == Some(role)
        };
        LAT_FIRST.into_iter().find(|&role| is_marked_as(role))
    };
    let with_role = |role| {
        list.value_columns
            .iter()
            .copied()
            .filter(|&it| role_of(it) == Some(role))
            .collect::<Vec<_>>()
    };
    if let [[lat], [lon]] = LAT_FIRST.map(with_role).each_ref().map(Vec::as_slice)
        && list.value_columns.len() < 4
    {
        return Some(Axes::new(Space::Globe, [*lat, *lon]));
    }
    let is_marked = |text: &str| Angle::parse(text).is_some_and(|angle| angle.is_marked);
    let marked = list
        .value_columns
        .iter()
        .copied()
        .filter(|&column| list.holds(column, is_marked));
    let columns: [usize; 2] = marked.collect::<Vec<_>>().try_into().ok()?;
    let [lat, lon] = columns.map(|column| list.describe(column));
    notes.push(format!(
        "took {lat} for the latitude and {lon} for the longitude; --columns chooses others"
    ));
    Some(Axes::new(Space::Globe, columns))
}

/// With no headings to go by: two or three columns of numbers, perhaps after a column of ids.
fn by_place(list: &List<'_>, notes: &mut Vec<String>) -> Option<(Evidence, Axes)> {
    if list.has_worded_header() {
        return None;
    }
    let has_fractions = |column: usize| {
        list.holds(column, |text| {
            any_number(text).is_some_and(|it| it.fract() != 0.0)
        })
    };
    let is_id = |column: usize, next: usize| {
        let is_unique = || first_repeat(list.texts(column)).is_none();
        counts_up(list.texts(column))
            || (!has_fractions(column) && has_fractions(next) && is_unique())
    };
    let (evidence, columns) = match list.value_columns[..] {
        [x, y] => (Evidence::Shape, vec![x, y]),
        [id, x, y] if is_id(id, x) => (Evidence::Shape, vec![x, y]),
        [x, y, z] if [x, y, z].into_iter().all(has_fractions) => (Evidence::Faint, vec![x, y, z]),
        [id, x, y, z] if is_id(id, x) && has_fractions(z) && list.rows.len() > 4 => {
            (Evidence::Faint, vec![x, y, z])
        }
        _ => return None,
    };
    let numbers: Vec<_> = columns
        .iter()
        .map(|column| (column + 1).to_string())
        .collect();
    notes.push(format!(
        "no heading names the coordinates, so columns {} were taken for lengths; for degrees, use --columns lat={},lon={}",
        numbers.join(" and "),
        numbers[0],
        numbers[1]
    ));
    let all = PLANE
        .into_iter()
        .zip(columns)
        .map(|(role, column)| Axis::new(role, column));
    Some((
        evidence,
        Axes {
            space: Space::Plane,
            all: all.collect(),
        },
    ))
}
