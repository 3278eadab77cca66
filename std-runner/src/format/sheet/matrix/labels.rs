//! The names of a matrix's stops, and which column belongs to which row.

use std::collections::HashMap;

use super::frame::{Frame, Shape};
use crate::Error;
use crate::format::ReadOptions;
use crate::format::sheet::fault::Fault;
use crate::format::sheet::guess::{counts_up, first_repeat};
use crate::format::sheet::value::any_number;
use crate::text::quoted;

pub(super) struct StopLabels {
    pub(super) names: Vec<String>,
    pub(super) stop_of_column: Vec<usize>,
    /// Whether the names are the labels beside the rows.
    pub(super) are_beside: bool,
}

/// A label as R would make a column's name of it, so that `St. Gallen` meets `St..Gallen`, and
/// `21` meets `X21` and `21.0`.
fn plain(label: &str) -> String {
    let unprefixed = label
        .strip_prefix('X')
        .filter(|rest| rest.starts_with(|first: char| first.is_ascii_digit()));
    let label = unprefixed.unwrap_or(label);
    if let Some(number) = any_number(label) {
        return number.to_string();
    }
    label
        .to_lowercase()
        .chars()
        .filter(|letter| letter.is_alphanumeric())
        .collect()
}

/// The row of each column, if the labels above are those beside, in any order.
pub(super) fn match_by_name(above: &[&str], beside: &[&str]) -> Option<Vec<usize>> {
    if above.is_empty() || above.len() != beside.len() {
        return None;
    }
    let by = |spelling: fn(&str) -> String| {
        let mut rows: HashMap<_, usize> = beside
            .iter()
            .map(|label| spelling(label))
            .zip(0..)
            .collect();
        above
            .iter()
            .map(|label| rows.remove(&spelling(label)))
            .collect::<Option<_>>()
    };
    by(str::to_owned).or_else(|| by(plain))
}

/// Labels that only number their rows or columns, as `0`, `1` or `V1`, `V2` do.
fn are_serial(labels: &[&str]) -> bool {
    counts_up(
        labels
            .iter()
            .map(|label| label.trim_start_matches(['V', 'X'])),
    )
}

pub(super) fn read(
    frame: &Frame<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<StopLabels, Error> {
    let mut above = frame.column_labels();
    let mut beside = frame.row_labels();
    if let Some([_, again]) = first_repeat(beside.iter().copied()) {
        let row = frame.table.row(frame.rows.start + again);
        return Err(row.error(Fault::RepeatedLabel(quoted(beside[again]))));
    }
    let header = frame.table.row(frame.top());
    if let Some([_, again]) = first_repeat(above.iter().copied()) {
        return Err(header.error(Fault::RepeatedLabel(quoted(above[again]))));
    }
    if !frame.shape.has_diagonal() && !beside.is_empty() {
        complete_triangle(frame, &mut above, &mut beside);
    }

    let in_order: Vec<_> = (0..frame.len()).collect();
    let by_name = match_by_name(&above, &beside);
    let is_reordered = by_name.as_ref().is_some_and(|stops| *stops != in_order);
    if !above.is_empty()
        && !beside.is_empty()
        && (by_name.is_none() || (is_reordered && frame.shape != Shape::Square))
    {
        let is_shared = |label: &&str| beside.contains(label);
        let are_unrelated =
            are_serial(&above) || are_serial(&beside) || !above.iter().any(is_shared);
        if (!are_unrelated && options.labels.is_none())
            || first_repeat(beside.iter().copied()).is_some()
        {
            let unmatched = above
                .iter()
                .find(|label| !is_shared(label))
                .unwrap_or(&above[0]);
            return Err(header.error(Fault::UnmatchedColumn(quoted(unmatched))));
        }
        notes.push(
            "the columns are not labelled as the rows are, so they were matched by place".into(),
        );
    }

    let prefers_above = by_name.is_none() && are_serial(&beside) && !are_serial(&above);
    let are_beside = !beside.is_empty() && !prefers_above;
    let names = match if are_beside { beside } else { above } {
        labels if labels.is_empty() => (1..=frame.len()).map(|number| number.to_string()).collect(),
        labels => labels.into_iter().map(String::from).collect(),
    };
    let stop_of_column = by_name
        .filter(|_| frame.shape == Shape::Square)
        .unwrap_or(in_order);
    Ok(StopLabels {
        names,
        stop_of_column,
        are_beside,
    })
}

/// Gives each side of a triangle the label that only the other side has.
fn complete_triangle<'a>(frame: &Frame<'_>, above: &mut Vec<&'a str>, beside: &mut Vec<&'a str>) {
    let lacks_one = above.len() < frame.len();
    if frame.shape == Shape::Below {
        beside.insert(0, above[0]);
        above.extend(beside.last().filter(|_| lacks_one));
    } else {
        beside.extend(above.last());
        above.splice(..0, beside.first().copied().filter(|_| lacks_one));
    }
}
