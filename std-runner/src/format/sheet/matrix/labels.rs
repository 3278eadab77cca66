//! The names of a matrix's stops, and which column belongs to which row.

use std::collections::HashMap;

use permevo_engine::text::quoted;

use super::frame::{Frame, Shape};
use crate::Error;
use crate::format::ReadOptions;
use crate::format::sheet::fault::Fault;
use crate::format::sheet::value::{any_number, counts_up, first_repeat};

pub(super) struct StopLabels {
    pub(super) names: Vec<String>,
    pub(super) stop_of_column: Vec<usize>,
    /// The column that holds the names, if one does.
    pub(super) name_column: Option<usize>,
}

/// A label as R would make a column's name of it, so that `St. Gallen` meets `St..Gallen`, and
/// `21` meets `X21` and `21.0`.
fn plain(label: &str) -> String {
    let unprefixed = label.strip_prefix('X').unwrap_or(label);
    if let Some(number) = any_number(unprefixed) {
        return number.to_string();
    }
    let is_kept = unprefixed.starts_with(|first: char| first.is_ascii_digit());
    let label = if is_kept { unprefixed } else { label };
    label
        .to_lowercase()
        .replace(|it: char| !it.is_alphanumeric(), "")
}

/// The row of each column, if the labels above are those beside, in any order.
pub(super) fn match_by_name(above: &[&str], beside: &[&str]) -> Option<Vec<usize>> {
    if above.is_empty() || above.len() != beside.len() {
        return None;
    }
    if above == beside {
        return Some((0..above.len()).collect());
    }
    let by = |spelling: fn(&str) -> String| {
        let spelt = beside.iter().map(|label| spelling(label));
        let mut rows: HashMap<_, usize> = spelt.zip(0..).collect();
        let row = |label: &&str| rows.remove(&spelling(label));
        above.iter().map(row).collect::<Option<_>>()
    };
    by(str::to_owned).or_else(|| by(plain))
}

/// Labels that only number their rows or columns, as `0`, `1` or `V1`, `V2` do.
fn are_serial(labels: &[&str]) -> bool {
    counts_up(labels.iter().map(|it| it.trim_start_matches(['V', 'X'])))
}

pub(super) fn read(
    frame: &Frame<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<StopLabels, Error> {
    let mut above = frame.column_labels();
    let mut beside = frame.row_labels();
    let header = frame.table.row(frame.top());
    let in_order: Vec<_> = (0..frame.len()).collect();
    let numbers = || (1..=frame.len()).map(|it| it.to_string()).collect();
    let repeat = |labels: &[&str]| Some(quoted(labels[first_repeat(labels.iter().copied())?[1]]));
    if let Some(label) = repeat(&beside).or(repeat(&above)) {
        if !above.is_empty() && !beside.is_empty() && above != beside && options.labels.is_none() {
            return Err(header.error(Fault::RepeatedLabel(label)));
        }
        notes.push(format!(
            "the label {label} is repeated, so the stops go by their numbers from 1"
        ));
        return Ok(StopLabels {
            names: numbers(),
            stop_of_column: in_order,
            name_column: None,
        });
    }
    if !frame.columns.shape.has_diagonal() && !beside.is_empty() {
        complete_triangle(frame, &mut above, &mut beside);
    }

    // Only a square can have its columns in another order than its rows.
    let is_square = frame.columns.shape == Shape::Square;
    let by_name = match_by_name(&above, &beside).filter(|stops| is_square || *stops == in_order);
    if !above.is_empty() && !beside.is_empty() && by_name.is_none() {
        let is_shared = |label: &&str| beside.contains(label);
        let are_related =
            !are_serial(&above) && !are_serial(&beside) && above.iter().any(is_shared);
        if (are_related && options.labels.is_none()) || repeat(&beside).is_some() {
            let unmatched = above.iter().find(|it| !is_shared(it)).unwrap_or(&above[0]);
            return Err(header.error(Fault::UnmatchedColumn(quoted(unmatched))));
        }
        notes.push("the columns' labels are not the rows', so they were matched by place".into());
    }

    let prefers_above = by_name.is_none() && are_serial(&beside) && !are_serial(&above);
    let are_beside = !beside.is_empty() && !prefers_above;
    let names = match if are_beside { beside } else { above } {
        labels if labels.is_empty() => numbers(),
        labels => labels.into_iter().map(String::from).collect(),
    };
    Ok(StopLabels {
        names,
        stop_of_column: by_name.unwrap_or(in_order),
        name_column: if are_beside { frame.columns.name } else { None },
    })
}

/// Gives each side of a triangle the label that only the other side has.
fn complete_triangle<'a>(frame: &Frame<'_>, above: &mut Vec<&'a str>, beside: &mut Vec<&'a str>) {
    let lacks_one = above.len() < frame.len();
    if frame.columns.shape == Shape::Below {
        beside.insert(0, above[0]);
        if lacks_one {
            above.extend(beside.last());
        }
    } else {
        beside.extend(above.last());
        if lacks_one {
            above.splice(..0, beside.first().copied());
        }
    }
}
