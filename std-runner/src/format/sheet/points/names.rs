//! Which column names the points.

use super::axes::Axes;
use crate::Error;
use crate::format::ReadOptions;
use crate::format::sheet::heading::Coordinate;
use crate::format::sheet::list::List;
use crate::format::sheet::vocabulary::{NAME_HEADINGS as HEADINGS, words};
use crate::format::sheet::{frame, rules};

/// Whether each column is headed as a coordinate or as the names.
pub(crate) fn knows_every_heading(list: &List<'_>) -> bool {
    let heads_names = |heading: &str| HEADINGS.contains(&&*heading.to_lowercase());
    let is_known = |it: &str| heads_names(it) || Coordinate::named(it).is_some();
    let is_margin = |column| list.texts(column).all(str::is_empty);
    (0..list.headings.len()).all(|column| is_known(list.heading(column)) || is_margin(column))
}

/// The columns that are headed as names, the likeliest first: `name` itself, or `stop_name`
/// beside `stop_lat`.
fn headed(list: &List<'_>, axes: &Axes) -> Vec<usize> {
    if list.table.is_frame {
        let mut columns = list.columns_where(|it| frame::heads_names(list.heading(it)).is_some());
        columns.sort_by_key(|&it| frame::heads_names(list.heading(it)));
        return columns;
    }
    let beside = words(list.heading(axes.all[0].column));
    let is_headed = |column: usize, wanted: &str| {
        let before_bracket = list.heading(column).split(['(', '[']).next();
        match &words(before_bracket.unwrap_or_default())[..] {
            [only] => only == wanted,
            [first, last] => last == wanted && beside.len() > 1 && *first == beside[0],
            _ => false,
        }
    };
    let with_heading = |wanted| (0..list.headings.len()).find(|&column| is_headed(column, wanted));
    HEADINGS.into_iter().filter_map(with_heading).collect()
}

/// The columns that might name the rows, although they are not headed so.
fn spare_columns(
    list: &List<'_>,
    axes: &Axes,
    options: &ReadOptions,
) -> impl Iterator<Item = usize> {
    let is_free = |it: usize| {
        !list.table.is_frame && !axes.uses(it) && Coordinate::named(list.heading(it)).is_none()
    };
    let rules = rules::unused(list, options, is_free);
    let is_spare = |it| is_free(it) && rules.iter().all(|rule| rule.column != it);
    list.columns_where(is_spare).into_iter()
}

/// The column that a person would take for the names, whether or not they repeat.
pub(super) fn likeliest(list: &List<'_>, axes: &Axes) -> Option<usize> {
    let is_text =
        |&column: &usize| !list.value_columns.contains(&column) && list.holds(column, |_| true);
    let headed = headed(list, axes).first().copied();
    headed.or_else(|| spare_columns(list, axes, &ReadOptions::new()).find(is_text))
}

/// A column that tells the rows apart, or none if they go by number.
pub(super) fn column(
    list: &List<'_>,
    axes: &Axes,
    given: Option<usize>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Option<usize>, Error> {
    if given.is_some() {
        return Ok(given);
    }
    let tells_apart = |&column: &usize| list.check_names(column).is_ok();
    let headed = headed(list, axes);
    let Some(&likeliest) = headed.first() else {
        return Ok(spare_columns(list, axes, options).find(tells_apart));
    };
    let Err(refusal) = list.check_names(likeliest) else {
        return Ok(Some(likeliest));
    };
    let is_fraction = |text: &str| text.parse::<f64>().is_ok_and(|it| it.fract() != 0.0);
    let unmeasured = spare_columns(list, axes, options).filter(|&it| !list.holds(it, is_fraction));
    let mut others = headed[1..].iter().copied().chain(unmeasured);
    let other = others.find(tells_apart).ok_or(refusal)?;
    let [passed, taken] = [likeliest, other].map(|column| list.describe(column));
    notes.push(format!(
        "{passed} does not tell every row apart, so the stops go by {taken}"
    ));
    Ok(Some(other))
}
