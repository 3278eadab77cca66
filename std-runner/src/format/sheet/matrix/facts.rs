//! What a table's structure says for and against one frame.

use std::collections::HashSet;

use super::frame::{Frame, Shape};
use super::labels::match_by_name;
use crate::format::sheet::costs::is_missing;
use crate::format::sheet::margins::GivenRows;
use crate::format::sheet::value::{
    self, Quantity, Unit, is_absent, is_number, is_value, starts_like_number,
};
use crate::format::sheet::{List, Row, SPACE};
use crate::format::{Labels, ReadOptions, Role};

/// The costs of this many stops are looked at. The diagonal and the labels count whole.
const SAMPLE: usize = 40;
/// Rounding may leave this much where a distance is 0.
const NEGLIGIBLE: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Diagonal {
    /// It holds nothing, words, zeros, or one number throughout that the costs do not all have.
    Blank,
    /// The shape is a triangle without one.
    Absent,
    Full,
}

pub(super) struct Facts<'a> {
    pub(super) frame: Frame<'a>,
    pub(super) diagonal: Diagonal,
    pub(super) has_matching_labels: bool,
    /// Whether its first row or column of costs looks more like labels.
    pub(super) has_words_for_costs: bool,
    /// Other labels than its own that the table might have, or its own if they are one side of numbers.
    pub(super) other_labels: Option<Labels>,
}

impl<'a> Facts<'a> {
    /// None if the frame cannot be right.
    pub(super) fn of(
        mut frame: Frame<'a>,
        given: &GivenRows,
        options: &ReadOptions,
    ) -> Option<Self> {
        let above = frame.column_labels();
        let sample = frame.clone().costs(SAMPLE).map(|cell| cell.text);
        let sample: Vec<_> = sample.collect();
        let is_alone = frame.len() == 1 && frame.table.len() <= 2 && frame.top() == 0;
        let has_numbers = frame.len() > SAMPLE || sample.iter().any(|it| starts_like_number(it));
        if !(has_numbers || is_alone) || !are_costs(&sample, options) {
            return None;
        }
        frame.columns.name = label_column(&frame, &above, options)?;
        let beside = frame.row_labels();
        let is_placed = given.rows.is_some() || given.header.is_some();
        let mut costs = sample.iter().filter_map(|it| Quantity::any(it));
        let unit = costs.rfind(|it| it.value != 0.0).map(|it| it.unit);
        let is_worded = |side: &[&str]| are_words(side, unit.unwrap_or(Unit::None), options);
        let edges = frame.first_costs();
        let has_no_number = |line: &[&str]| !line.iter().any(|it| starts_like_number(it));
        let is_label_line = |it: &Vec<&str>| !are_costs(it, options) && is_worded(it);
        let is_text_row =
            has_no_number(&edges[0]) && edges[0].iter().any(|it| !is_missing(it, options));
        if (is_text_row && frame.header.is_none())
            || edges.iter().any(is_label_line)
            || !frame.has_all_labels(&above, &beside)
            || !(is_placed || has_only_titles_above(&frame))
        {
            return None;
        }

        let is_square = frame.columns.shape == Shape::Square;
        let by_name = is_square.then(|| match_by_name(&above, &beside)).flatten();
        let diagonal = frame.diagonal(by_name.as_deref());
        let mut facts = Self {
            diagonal: diagonal_of(&diagonal, &sample),
            has_matching_labels: by_name.is_some(),
            has_words_for_costs: edges.iter().any(|it| is_worded(it)),
            other_labels: None,
            frame,
        };
        let mut numeric = vec![above, beside];
        numeric.retain(|side| !side.is_empty() && !is_worded(side));
        (options.labels.is_some() || facts.bears_out_labels(&numeric, &diagonal)).then_some(facts)
    }

    /// Whether structure shows that the `numeric` sides are labels, and that the rest is a matrix.
    fn bears_out_labels(&mut self, numeric: &[Vec<&str>], diagonal: &[&str]) -> bool {
        let frame = &self.frame;
        let len = frame.len();
        let labels = Labels::of(frame.header, frame.columns.name);
        let is_blank = self.diagonal != Diagonal::Full;
        let is_matched = self.has_matching_labels;
        let [out, back] = frame.first_costs();
        // Counting marks numbers as labels only where the costs next to them do not count too.
        let is_serial = |side: &[&str]| counts(side) && !counts(&out) && !counts(&back);
        match (numeric, labels) {
            ([], Labels::None) => {
                let numbers: Option<Vec<u64>> = out.iter().map(|it| it.parse().ok()).collect();
                let rises = numbers.is_some_and(|it| it.is_sorted_by(u64::lt));
                self.other_labels = (len > 3 && rises && out == back).then_some(Labels::Both);
                is_blank || len > 1
            }
            ([], _) if is_matched || is_blank => true,
            // One row of anything, or a few named points, would otherwise pass for a matrix.
            ([], Labels::Columns) => len > 1,
            ([], Labels::Rows) => len > 2,
            ([], _) => {
                len > 2
                    && frame
                        .row_labels()
                        .iter()
                        .any(|it| frame.column_labels().contains(it))
            }
            ([side], Labels::Both) => is_matched || (is_blank && counts(side)),
            ([side], _) => {
                self.other_labels = Some(labels);
                // The edge of a triangle without its diagonal also stands beside a smaller one.
                let is_triangle = out.concat().is_empty() || back.concat().is_empty();
                let is_bare = is_triangle && diagonal.concat().is_empty();
                let mut numbers = side.iter().filter_map(|it| value::any_number(it));
                let are_whole = numbers.all(|it| it.fract() == 0.0);
                is_blank && len > 2 && are_whole && (!is_bare || is_serial(side))
            }
            _ if has_own_corner(frame, diagonal) && (is_blank || !is_value(frame.corner())) => {
                is_blank || (is_matched && frame.is_full_width())
            }
            _ => {
                self.other_labels = Some(Labels::None);
                // Three numbers may count up by chance, so the plain square stays possible too.
                self.has_matching_labels &= len > 3 || !is_number(frame.corner());
                is_blank && len > 2 && is_matched && is_serial(&numeric[0])
            }
        }
    }

    /// Whether its columns are numbered, and its rows are not, or from another start.
    pub(super) fn is_numbered_apart(&self) -> bool {
        let above = self.frame.column_labels();
        let beside = self.frame.row_labels();
        above != beside && counts(&above) && (beside.is_empty() || counts(&beside))
    }
}

fn counts(texts: &[&str]) -> bool {
    texts.len() > 1 && value::counts_up(texts.iter().copied())
}

/// Whether most of these are meant for costs.
fn are_costs(texts: &[&str], options: &ReadOptions) -> bool {
    let is_cost = |text: &&&str| starts_like_number(text) || is_missing(text, options);
    2 * texts.iter().filter(is_cost).count() >= texts.len()
}

/// Whether these cannot be costs in `unit`. One word, such as `closed`, may stand for missing roads.
fn are_words(texts: &[&str], unit: Unit, options: &ReadOptions) -> bool {
    let is_word = |text: &&&str| match Quantity::any(text) {
        Some(it) => it.unit != unit && it.value != 0.0,
        None => !is_missing(text, options),
    };
    let words: HashSet<_> = texts.iter().filter(is_word).collect();
    !words.is_empty() && words.len() >= texts.len().min(2)
}

/// Which column before the costs names the stops, if any does. None if one is left unexplained.
fn label_column(frame: &Frame<'_>, above: &[&str], options: &ReadOptions) -> Option<Option<usize>> {
    let before = frame.side_columns();
    let has_row_labels = options.labels.map(Labels::has_row_labels);
    if has_row_labels == Some(before.is_empty()) {
        return None;
    }
    let is_text = |&column: &usize| !frame.iter().any(|row| is_number(row.text(column)));
    let matches = |&column: &usize| match_by_name(above, &frame.column(column)).is_some();
    if !options.columns.is_empty() {
        let list = List::new(frame.table, frame.header, frame.rows.clone());
        let given = list.given(Role::Name, options).ok()??;
        return before.contains(&given).then_some(Some(given));
    }
    // Beside matching labels may stand any columns, unless they are the costs of a wider square.
    let header = frame.table.row(frame.top());
    let is_corner = frame.is_full_width() && !before.iter().any(|&it| is_value(header.text(it)));
    let is_distinct = |&it: &usize| value::first_repeat(frame.column(it).into_iter()).is_none();
    let texts = before.iter().copied().filter(is_text);
    match before[..] {
        [] | [_] => Some(before.first().copied()),
        _ if is_corner && before.iter().any(matches) => Some(before.iter().copied().find(matches)),
        [first, ..] if !is_text(&first) && !counts(&frame.column(first)) => None,
        _ if before[1..].iter().all(is_text) => Some(texts.min_by_key(|it| !is_distinct(it))),
        _ => None,
    }
}

/// Above a matrix may stand its size, text with a few numbers in it, or more labels.
fn has_only_titles_above(frame: &Frame<'_>) -> bool {
    let table = frame.table;
    let is_title = |row: Row<'_>| {
        let cells = row.filled().take(100);
        let count = cells.clone().count();
        let numbers = cells.clone().filter(|it| is_value(it.text)).count();
        let words = cells.filter(|it| !is_value(it.text) && !is_absent(it.text));
        let is_wide =
            row.width() >= frame.first_cost() + frame.rows.len() && table.separator != SPACE;
        let is_part_of_table = is_wide && (numbers > 0 || (frame.header.is_none() && count > 2));
        let repeats =
            |column| !is_value(row.text(column)) && frame.column(column) == frame.labels_in(row);
        let is_labels = || frame.header.is_some() && (0..frame.first_cost()).any(repeats);
        (numbers <= words.count().min(3) && !is_part_of_table) || is_labels()
    };
    // A title might pass for a first row, if that is one cell of a triangle or all missing roads.
    let top = table.row(frame.top());
    let is_text = frame.header.is_none() && !top.filled().any(|it| is_value(it.text));
    let starts_with_title = table.is_set_apart(frame.top()) && (top.width() == 1 || is_text);
    !starts_with_title && (frame.has_size_line() || table.range(0..frame.top()).all(is_title))
}

fn is_zero(text: &str) -> bool {
    Quantity::any(text).is_some_and(|it| it.value.abs() <= NEGLIGIBLE)
}

fn diagonal_of(cells: &[&str], costs: &[&str]) -> Diagonal {
    let is_void = |text: &&str| is_zero(text) || !starts_like_number(text);
    let Some(first) = cells.first() else {
        return Diagonal::Absent;
    };
    let is_constant = cells.len() > 2 && cells.iter().all(|it| it == first);
    let stands_out = costs.iter().any(|it| !is_void(it) && it != first);
    if cells.iter().all(is_void) || (is_constant && stands_out) {
        return Diagonal::Blank;
    }
    Diagonal::Full
}

/// Whether the corner is unlike the diagonal, which it would continue if the labels were costs.
fn has_own_corner(frame: &Frame<'_>, diagonal: &[&str]) -> bool {
    let corner = frame.corner();
    let is_like = |text: &&str| *text == corner || (is_zero(text) && is_zero(corner));
    !frame.is_aligned(frame.table.row(frame.top())) || !diagonal.iter().any(is_like)
}
