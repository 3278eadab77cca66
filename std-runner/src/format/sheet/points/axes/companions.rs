//! The columns that complete an angle: its minutes, its seconds and its hemisphere.

use super::{Axes, Axis, Space};
use crate::format::Role;
use crate::format::sheet::heading::{Coordinate, Part};
use crate::format::sheet::value::Hemisphere;
use crate::format::sheet::vocabulary::{Words, words};
use crate::format::sheet::{List, Row};

const HEMISPHERE_WORDS: Words = Words("n e ns ew north east hem hemi hemisphere ref dir direction");

pub(super) fn complete(mut axes: Axes, list: &List<'_>, notes: &mut Vec<String>) -> Axes {
    if axes.space == Space::Plane {
        return axes;
    }
    for axis in axes.all.iter_mut().filter(|axis| axis.part.is_none()) {
        let unit = Coordinate::named(list.heading(axis.column)).and_then(|heading| heading.unit);
        axis.is_in_radians = unit.as_ref().is_some_and(|unit| unit.starts_with("rad"));
        let is_whole = |row: Row<'_>| row.text(axis.column).parse::<i32>().is_ok();
        if list.sample().all(is_whole) {
            axis.minutes = part_column(list, axis, Part::Minutes, axis.column + 1);
            let seconds = |minutes| part_column(list, axis, Part::Seconds, minutes + 1);
            axis.seconds = axis.minutes.and_then(seconds);
        }
        axis.hemisphere = hemisphere_column(list, axis, notes);
    }
    axes
}

/// The column headed `lat_min`, say; or just `min`, if it is the `next`.
fn part_column(list: &List<'_>, axis: &Axis, part: Part, next: usize) -> Option<usize> {
    let is_named = |heading: &str| {
        Coordinate::named(heading).is_some_and(|it| it.roles == [axis.role] && it.part == part)
    };
    let is_next = is_named(&format!("{} {}", axis.role, list.heading(next)));
    let named = list.headings.iter().position(|heading| is_named(heading));
    is_next.then_some(next).or(named)
}

/// The coordinate whose hemispheres a column holds, if it does.
pub(super) fn hemisphere_role(list: &List<'_>, column: usize) -> Option<Role> {
    let is_of =
        |role| move |text: &str| Hemisphere::parse(text).is_some_and(|it| it.role() == role);
    let is_pure = |role| {
        let mut texts = list.sample().map(|row| row.text(column));
        list.holds(column, is_of(role)) && texts.all(|text| text.is_empty() || is_of(role)(text))
    };
    Space::Globe.roles().into_iter().find(|&role| is_pure(role))
}

/// A column of N and S might be sizes or sides, so its place or its heading must agree.
fn hemisphere_column(list: &List<'_>, axis: &Axis, notes: &mut Vec<String>) -> Option<usize> {
    let candidates = list.columns_where(|it| hemisphere_role(list, it) == Some(axis.role));
    let is_telling = |word: &String| {
        HEMISPHERE_WORDS.has(word) || word.starts_with("lat") || word.starts_with("lon")
    };
    let is_headed = |&column: &usize| words(list.heading(column)).iter().any(is_telling);
    let is_beside = |&column: &usize| axis.columns().any(|own| own.abs_diff(column) == 1);
    let headed = candidates.iter().copied().filter(is_headed);
    let headed = headed.min_by_key(|it| it.abs_diff(axis.column));
    if headed.is_some() {
        return headed;
    }
    let beside = candidates.iter().copied().find(is_beside);
    let column = list.describe(beside.or(candidates.first().copied())?);
    notes.push(match beside {
        Some(_) => format!("took {column} for the hemisphere of the {}", axis.role),
        None => format!(
            "{column} looks like hemispheres, and was not used; if it is, head it N/S or E/W"
        ),
    });
    beside
}
