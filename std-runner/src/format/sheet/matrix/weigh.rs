//! How well a frame explains a table.

use std::collections::HashSet;

use super::frame::{Frame, Shape};
use super::labels::match_by_name;
use crate::format::ReadOptions;
use crate::format::sheet::costs::is_missing;
use crate::format::sheet::guess::{Evidence, counts_up, first_repeat};
use crate::format::sheet::value::{any_number, is_absent, is_number};
use crate::text::quoted;

/// The costs of this many stops are looked at. The diagonal and the labels count whole.
const SAMPLE: usize = 40;

pub(super) struct Weight {
    pub(super) evidence: Evidence,
    /// The sides that it takes for labels and that look like labels, less those that do not.
    labelled_sides: isize,
    is_sized: bool,
    pub(super) doubts: Vec<String>,
}

impl Weight {
    pub(super) fn rank(&self) -> (Evidence, bool, isize) {
        (self.evidence, self.is_sized, self.labelled_sides)
    }

    /// None if the frame cannot be right.
    pub(super) fn of(frame: &Frame<'_>, options: &ReadOptions) -> Option<Self> {
        if !holds_costs(frame, options) {
            return None;
        }
        let above = frame.column_labels();
        let beside = frame.row_labels();
        let is_told = options.labels.is_some();
        let by_name = match_by_name(&above, &beside).filter(|_| frame.shape == Shape::Square);
        if !explains_spare_column(frame, options, by_name.is_some()) {
            return None;
        }
        let diagonal = diagonal(frame, by_name.as_deref());
        let has_placeholders = are_placeholders(&diagonal, frame);
        let mut weight = Self {
            evidence: if has_placeholders {
                Evidence::Diagonal
            } else {
                Evidence::Faint
            },
            labelled_sides: [&above, &beside]
                .into_iter()
                .filter(|side| !side.is_empty())
                .map(|side| {
                    if by_name.is_some() || look_like_labels(side, options) {
                        1
                    } else {
                        -1
                    }
                })
                .sum(),
            is_sized: frame.size_line().is_some(),
            doubts: Vec::new(),
        };

        let numeric_sides = [&above, &beside]
            .into_iter()
            .filter(|side| !side.is_empty() && !are_words(side, options));
        let numeric_sides: Vec<_> = numeric_sides.collect();
        if !numeric_sides.is_empty() && !is_told {
            let are_ids = numeric_sides.iter().all(|side| are_ids(side));
            let has_telling_corner = || has_own_corner(frame, &diagonal);
            let is_borne_out = match numeric_sides.len() {
                1 if above.is_empty() || beside.is_empty() => {
                    // The edge of a triangle without its diagonal also stands beside a smaller one.
                    let is_serial = || counts_up(numeric_sides[0].iter().copied());
                    has_placeholders
                        && frame.len() > 2
                        && (!is_bare_triangle(frame, &diagonal) || is_serial())
                }
                1 => {
                    by_name.is_some()
                        || (has_placeholders && counts_up(numeric_sides[0].iter().copied()))
                }
                _ if !has_placeholders => by_name.is_some() && !is_number(corner(frame)),
                _ if by_name.is_some() => has_telling_corner() || stand_apart(frame, &above),
                _ => has_telling_corner() && weight.labelled_sides == 2,
            };
            if !are_ids || !is_borne_out {
                return None;
            }
            if above.is_empty() || beside.is_empty() || !has_telling_corner() {
                weight.doubts.push(numeric_labels_note(frame));
            }
        }

        if by_name.is_some() {
            weight.evidence = Evidence::Labels;
        } else if !has_placeholders && !is_told {
            // One row of anything, or two named points, would otherwise pass for a matrix.
            let is_tiny = frame.len() == 1 || (frame.len() == 2 && !beside.is_empty());
            let shares_no_label = !beside.is_empty()
                && !above.is_empty()
                && !above.iter().any(|it| beside.contains(it));
            if is_tiny || shares_no_label {
                return None;
            }
        }
        if !has_placeholders {
            let example = diagonal
                .iter()
                .find(|text| any_number(text).is_some_and(|it| it != 0.0));
            weight.doubts.push(format!(
                "the diagonal has numbers like the other cells, such as {}, and was ignored; is this a matrix of costs?",
                quoted(example.unwrap_or(&""))
            ));
        }
        weight
            .doubts
            .extend(rising_costs_note(frame).filter(|_| !is_told));
        Some(weight)
    }
}

/// Of two columns before the costs, one must be empty or number the rows, unless the header
/// shows which holds the labels.
fn explains_spare_column(frame: &Frame<'_>, options: &ReadOptions, matches_header: bool) -> bool {
    let Some(label_column) = frame.label_column else {
        return true;
    };
    let column = |column| {
        frame
            .table
            .range(frame.rows.clone())
            .map(move |row| row.text(column))
    };
    let is_empty = |at| column(at).all(str::is_empty);
    let before = label_column
        .checked_sub(1)
        .filter(|&before| !is_empty(before));
    let after = Some(label_column + 1).filter(|&after| after < frame.left && !is_empty(after));
    let is_explained =
        matches_header || (after.is_none() && before.is_some_and(|at| counts_up(column(at))));
    before.or(after).is_none() || (is_explained && are_words(&frame.row_labels(), options))
}

fn is_bare_triangle(frame: &Frame<'_>, diagonal: &[&str]) -> bool {
    let last = frame.len() - 1;
    let is_empty = |from, to| frame.cell(from, to).is_none_or(|cell| cell.text.is_empty());
    diagonal.iter().all(|text| text.is_empty()) && (is_empty(0, last) || is_empty(last, 0))
}

fn corner<'a>(frame: &Frame<'a>) -> &'a str {
    let place = frame.header.zip(frame.label_column);
    place.map_or("", |(header, column)| frame.table.row(header).text(column))
}

fn is_word(text: &str, options: &ReadOptions) -> bool {
    !is_number(text) && !is_missing(text, options)
}

/// Labels may be `x` or `NA`, but not mostly.
fn are_words(labels: &[&str], options: &ReadOptions) -> bool {
    let words = labels
        .iter()
        .filter(|label| is_word(label, options))
        .count();
    2 * words >= labels.len()
}

fn look_like_labels(labels: &[&str], options: &ReadOptions) -> bool {
    are_words(labels, options) || counts_up(labels.iter().copied())
}

/// Labels that are numbers are whole, and all different.
fn are_ids(labels: &[&str]) -> bool {
    let is_whole = |label: &&str| any_number(label).is_none_or(|number| number.fract() == 0.0);
    let is_id = |label: &&str| is_whole(label) && !is_absent(label);
    labels.iter().all(is_id) && first_repeat(labels.iter().copied()).is_none()
}

/// Whether the first row, the first column and the rest are each mostly costs.
fn holds_costs(frame: &Frame<'_>, options: &ReadOptions) -> bool {
    let sample = 0..frame.len().min(SAMPLE);
    let text = |(from, to): (usize, usize)| Some(frame.cell(from, to).filter(|_| from != to)?.text);
    let is_mostly_costs = |cells: &mut dyn Iterator<Item = (usize, usize)>| {
        let texts: Vec<_> = cells.filter_map(text).collect();
        texts.is_empty()
            || 2 * texts.iter().filter(|text| is_word(text, options)).count() <= texts.len()
    };
    let all = sample
        .clone()
        .flat_map(|from| sample.clone().map(move |to| (from, to)));
    let has_numbers =
        frame.len() == 1 || frame.len() > SAMPLE || all.clone().filter_map(text).any(is_number);
    has_numbers
        && is_mostly_costs(&mut sample.clone().map(|to| (0, to)))
        && is_mostly_costs(&mut sample.clone().map(|from| (from, 0)))
        && is_mostly_costs(&mut all.clone())
}

fn diagonal<'a>(frame: &Frame<'a>, stop_of_column: Option<&[usize]>) -> Vec<&'a str> {
    let cell =
        |column: usize| frame.cell(stop_of_column.map_or(column, |stops| stops[column]), column);
    (0..frame.len())
        .filter_map(cell)
        .map(|cell| cell.text)
        .collect()
}

/// Zeros, words or blanks; or one number throughout; or numbers that dwarf the costs.
fn are_placeholders(diagonal: &[&str], frame: &Frame<'_>) -> bool {
    let numbers: Vec<_> = diagonal
        .iter()
        .filter_map(|text| any_number(text))
        .collect();
    let is_blank = frame.len() > 1
        || diagonal
            .iter()
            .all(|text| is_absent(text) || is_number(text));
    let first_costs =
        (1..frame.len()).filter_map(|stop| any_number(frame.cell(stop - 1, stop)?.text));
    let usual = first_costs
        .map(f64::abs)
        .filter(|&cost| cost > 0.0)
        .reduce(f64::min)
        .unwrap_or(1.0);
    let is_extreme = |number: &f64| {
        number.abs() <= 1e-6 * usual || (frame.len() > 2 && number.abs() >= 1e4 * usual)
    };
    let is_constant = frame.len() > 2
        && numbers.len() == frame.len()
        && numbers.iter().all(|it| *it == numbers[0]);
    is_blank && (is_constant || numbers.iter().all(is_extreme))
}

/// Whether the corner is not what the diagonal holds, as it would be if the labels were costs.
fn has_own_corner(frame: &Frame<'_>, diagonal: &[&str]) -> bool {
    let Some((header, column)) = frame
        .header
        .map(|it| frame.table.row(it))
        .zip(frame.label_column)
    else {
        return false;
    };
    let corner = header.text(column);
    let is_like = |text: &&str| {
        *text == corner || any_number(text).is_some_and(|it| any_number(corner) == Some(it))
    };
    let has_no_corner_cell = header.width() < frame.left + frame.rows.len();
    has_no_corner_cell || frame.left > column + 1 || !diagonal.iter().any(is_like)
}

/// Whether numbers above and beside a matrix are unlike the costs of one more stop.
fn stand_apart(frame: &Frame<'_>, labels: &[&str]) -> bool {
    let ids: Vec<_> = labels
        .iter()
        .take(SAMPLE)
        .filter_map(|label| any_number(label))
        .collect();
    let pairs =
        (0..ids.len()).flat_map(|one| (0..one).flat_map(move |other| [(one, other), (other, one)]));
    let cost = |from, to| any_number(frame.cell(from, to)?.text);
    let triangles: Vec<_> = pairs
        .clone()
        .filter_map(|(one, other)| Some([ids[one], ids[other], cost(one, other)?]))
        .collect();
    // No side of a true triangle is longer than the other two together.
    let broken = |factor: f64| {
        let is_broken = |sides: &&[f64; 3]| {
            sides
                .iter()
                .any(|side| *side > factor * (sides.iter().sum::<f64>() - side))
        };
        triangles.iter().filter(is_broken).count()
    };
    let is_rising = ids.is_sorted();
    let steps: HashSet<_> = ids
        .windows(2)
        .map(|two| (two[1] - two[0]).to_bits())
        .collect();
    let is_in_line = ids.first() == Some(&1.0) && broken(1.0) == 0;
    let is_counted =
        counts_up(labels.iter().copied()) || (steps.len() == 1 && ids.len() > 3 && broken(1.0) > 0);
    let dwarf_costs = triangles.iter().all(|[one, _, cost]| *one > 10.0 * cost) && broken(1.0) > 0;
    let are_costs_lopsided = pairs.into_iter().any(|(one, other)| {
        cost(one, other)
            .zip(cost(other, one))
            .is_some_and(|(a, b)| a != b && a * b != 0.0)
    });
    ids.len() > 2
        && ((is_counted && !is_in_line)
            || dwarf_costs
            || (is_rising && ids.len() > 6 && broken(1.0) > 0)
            || (are_costs_lopsided && ids.len() > 3 && is_rising))
}

fn numeric_labels_note(frame: &Frame<'_>) -> String {
    let (side, without) = match (frame.header, frame.label_column) {
        (Some(_), Some(_)) => ("row and column", "; if they are costs, use --labels none"),
        (Some(_), None) => ("row", " (--labels)"),
        _ => ("column", " (--labels)"),
    };
    format!("took the numbers in the first {side} for labels{without}")
}

/// A first row and column that were taken for costs, and might be ids.
fn rising_costs_note(frame: &Frame<'_>) -> Option<String> {
    if frame.header.is_some() || frame.label_column.is_some() || frame.len() < 4 {
        return None;
    }
    let mirrored = |stop: usize| {
        let text = frame.cell(0, stop)?.text;
        text.parse::<u64>()
            .ok()
            .filter(|_| frame.cell(stop, 0).is_some_and(|cell| cell.text == text))
    };
    let costs: Vec<_> = (1..frame.len()).map(mirrored).collect::<Option<_>>()?;
    let note = "took the first row and column for costs; if they are labels, use --labels both";
    costs.is_sorted_by(|a, b| a < b).then(|| note.into())
}
