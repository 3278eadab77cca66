//! Finds coordinates by what the cells hold, where no two headings name them.

use permevo_engine::text::Listed;
use permevo_problems::setting::Setting;

use super::companions::hemisphere_role;
use super::{Axes, Space};
use crate::Error;
use crate::format::sheet::heading::Coordinate;
use crate::format::sheet::value::{
    Angle, Pair, any_number, counts_up, first_repeat, is_number, split_pair,
};
use crate::format::sheet::{Fault, List, frame, rules};
use crate::format::{ReadOptions, Role};

const QUARTER_TURN: f64 = 90.0;
const HALF_TURN: f64 = 180.0;
const LAT_FIRST: [Role; 2] = [Role::Lat, Role::Lon];
const LON_FIRST: [Role; 2] = [Role::Lon, Role::Lat];
const PLANE: [Role; 3] = [Role::X, Role::Y, Role::Z];

pub(super) fn find(list: &List<'_>, notes: &mut Vec<String>) -> Result<Axes, Error> {
    match &pair_columns(list)[..] {
        [] => {
            let axes = in_degrees(list, notes)
                .or_else(|| by_place(list, notes))
                .or_else(|| only_numbers(list, notes));
            let columns = list.columns();
            axes.ok_or_else(|| list.error(Fault::NoCoordinates { columns }))
        }
        columns => Ok(in_one_cell(list, list.only(columns, Role::Lat)?, notes)),
    }
}

/// Whether cells hold pairs or degrees, which only points have.
pub(crate) fn are_marked(list: &List<'_>) -> bool {
    !pair_columns(list).is_empty() || in_degrees(list, &mut Vec::new()).is_some()
}

/// Whether there are no headings, and just the columns of numbers that points need.
pub(crate) fn are_bare(list: &List<'_>) -> bool {
    by_place(list, &mut Vec::new()).is_some()
}

pub(super) fn pair_columns(list: &List<'_>) -> Vec<usize> {
    list.columns_where(|column| holds_pairs(list, column))
}

fn holds_pairs(list: &List<'_>, column: usize) -> bool {
    let is_headed =
        Coordinate::named(list.heading(column)).is_some_and(|heading| heading.roles.len() > 1);
    let is_single = |text: &str| any_number(text).is_some() || Angle::parse(text).is_some();
    let is_pair = |text: &str| {
        (is_headed || !is_single(text))
            && split_pair(text).is_some_and(|pair| is_headed || pair.is_plain())
    };
    (is_headed || list.value_columns.contains(&column)) && list.holds(column, is_pair)
}

fn pairs<'a>(list: &List<'a>, column: usize) -> impl Iterator<Item = Pair<'a>> {
    list.texts(column).filter_map(split_pair)
}

/// The order of a cell's coordinates, if its heading or well-known text gives it.
pub(super) fn stated_order(list: &List<'_>, column: usize, space: Space) -> Option<Vec<Role>> {
    if pairs(list, column).next()?.is_wkt {
        let mut roles = space.roles().to_vec();
        roles.sort_by_key(|&role| role == Role::Lat);
        return Some(roles);
    }
    let mut roles = Coordinate::named(list.heading(column))?.roles;
    roles.retain(|role| space.roles().contains(role));
    (roles.len() == 2).then_some(roles)
}

fn in_one_cell(list: &List<'_>, column: usize, notes: &mut Vec<String>) -> Axes {
    let first = pairs(list, column).next();
    let is_wkt = first.as_ref().is_some_and(|pair| pair.is_wkt);
    let part_count = first.map_or(2, |pair| pair.parts.len());
    if !is_wkt
        && let Some(heading) = Coordinate::named(list.heading(column))
        && let needed = Space::of(heading.roles[0]).roles()
        && needed.iter().all(|role| heading.roles.contains(role))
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
    let roles = if !is_wkt && first <= QUARTER_TURN && second <= HALF_TURN {
        &LAT_FIRST
    } else if first <= HALF_TURN && second <= QUARTER_TURN {
        &LON_FIRST
    } else {
        &PLANE[..part_count]
    };
    let cell = list.describe(column);
    let taken: Listed<_> = roles.iter().collect();
    let choice = Setting::Columns.to(format!("…={0},…={0}", column + 1));
    notes.push(format!(
        "took the numbers in {cell} for {taken}; to name others, use {choice}"
    ));
    Axes::in_one_cell(column, roles)
}

/// Two columns with hemispheres or degree signs.
fn in_degrees(list: &List<'_>, notes: &mut Vec<String>) -> Option<Axes> {
    let columns_of = |test: &dyn Fn(usize) -> bool| {
        list.columns_where(|column| list.value_columns.contains(&column) && test(column))
    };
    let has_role = |column: usize, role| {
        let own = |text: &str| Some(Angle::parse(text)?.hemisphere?.role());
        let is_own = |text: &str| own(text) == Some(role);
        list.holds(column, is_own) || hemisphere_role(list, column + 1) == Some(role)
    };
    let by_role = LAT_FIRST.map(|role| columns_of(&|column| has_role(column, role)));
    if let [[lat], [lon]] = by_role.each_ref().map(Vec::as_slice)
        && lat != lon
        && list.value_columns.len() < 4
    {
        return Some(Axes::new(Space::Globe, [*lat, *lon]));
    }
    let is_marked = |text: &str| Angle::parse(text).is_some_and(|angle| angle.is_marked);
    let marked = columns_of(&|column| list.holds(column, is_marked));
    let columns: [usize; 2] = marked.try_into().ok()?;
    let [lat, lon] = columns.map(|column| list.describe(column));
    notes.push(format!(
        "took {lat} for the latitude and {lon} for the longitude; {} chooses others",
        Setting::Columns
    ));
    Some(Axes::new(Space::Globe, columns))
}

/// With no headings to go by: two or three columns of numbers, perhaps after a column of ids.
fn by_place(list: &List<'_>, notes: &mut Vec<String>) -> Option<Axes> {
    if list.has_worded_header() {
        return None;
    }
    let is_fraction = |text: &str| any_number(text).is_some_and(|it| it.fract() != 0.0);
    let has_fractions = |column: usize| list.holds(column, is_fraction);
    let is_id = |column: usize, next: usize| {
        let is_unique = || first_repeat(list.texts(column)).is_none();
        counts_up(list.texts(column))
            || (!has_fractions(column) && has_fractions(next) && is_unique())
    };
    let mut columns = list.value_columns.clone();
    columns.retain(|&column| list.holds(column, is_number));
    let columns = match columns[..] {
        [x, y] => vec![x, y],
        [id, x, y] if is_id(id, x) => vec![x, y],
        [x, y, z] if [x, y, z].into_iter().all(has_fractions) => vec![x, y, z],
        [id, x, y, z] if is_id(id, x) && has_fractions(z) && list.rows.len() > 4 => vec![x, y, z],
        _ => return None,
    };
    if list.table.is_frame && columns == list.value_columns {
        return Some(Axes::new(Space::Plane, columns));
    }
    let numbers: Vec<_> = columns.iter().map(|it| (it + 1).to_string()).collect();
    notes.push(format!(
        "no heading names the coordinates, so columns {} were taken for lengths; for degrees, use {}",
        numbers.join(" and "),
        Setting::Columns.to(format!("lat={},lon={}", numbers[0], numbers[1]))
    ));
    Some(Axes::new(Space::Plane, columns))
}

/// A DataFrame that is given as points may hold nothing else but names and rules.
fn only_numbers(list: &List<'_>, notes: &mut Vec<String>) -> Option<Axes> {
    let rules = rules::unused(list, &ReadOptions::new(), |_| true);
    let is_other = |it| {
        frame::heads_names(list.heading(it)).is_some() || rules.iter().any(|rule| rule.column == it)
    };
    let columns = list.columns_where(|it| list.holds(it, is_number) && !is_other(it));
    let most = if list.has_header() { 2 } else { 3 };
    if !list.table.is_frame || !(1..=most).contains(&columns.len()) {
        return None;
    }
    let is_named = |&column: &usize| Coordinate::named(list.heading(column)).is_some();
    if list.has_header() && !columns.iter().all(is_named) {
        let columns: Listed<_> = columns.iter().map(|&it| list.describe(it)).collect();
        notes.push(format!(
            "took {columns} for the coordinates; {} chooses others",
            Setting::Columns
        ));
    }
    Some(Axes::new(Space::Plane, columns))
}
