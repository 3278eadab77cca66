//! The ways that a matrix might lie in a table.
//!
//! ```text
//!                  label_column   left
//!                       ↓          ↓
//!            Distances                     a title
//! header →              ·          A  B  C
//! rows   ┌              A          0  4  7
//!        │              B          4  0  2
//!        └              C          7  2  0
//! ```

use std::ops::Range;

use crate::format::ReadOptions;
use crate::format::sheet::cells::{Cell, Row, SPACE, Table};
use crate::format::sheet::list::MAX_TITLES;
use crate::format::sheet::value::is_value;

/// Which costs the rows hold, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// A row and a column for each stop. Cells may be empty.
    Square,
    /// Each row starts at its diagonal.
    FromDiagonal,
    /// The costs below the diagonal, so the first stop has no row.
    Below,
    /// Those above it, so the first stop has no column and the last no row.
    Above,
    /// The same, with each row pushed to the left.
    AbovePacked,
}

impl Shape {
    const ALL: [Self; 5] = [
        Self::Square,
        Self::FromDiagonal,
        Self::Below,
        Self::Above,
        Self::AbovePacked,
    ];

    pub(super) fn has_diagonal(self) -> bool {
        matches!(self, Self::Square | Self::FromDiagonal)
    }

    /// The columns that row `index` of `count` may fill.
    fn span(self, index: usize, count: usize) -> Range<usize> {
        match self {
            Self::Square => 0..count,
            Self::FromDiagonal | Self::AbovePacked => 0..count - index,
            Self::Below => 0..index + 1,
            Self::Above => index..count,
        }
    }
}

#[derive(Clone)]
pub(super) struct Frame<'a> {
    pub(super) table: &'a Table,
    pub(super) header: Option<usize>,
    pub(super) rows: Range<usize>,
    pub(super) label_column: Option<usize>,
    /// The first column of costs.
    pub(super) left: usize,
    pub(super) shape: Shape,
}

impl<'a> Frame<'a> {
    /// Every frame whose outline fits, the plainest first. The table's remarks start at `footer`.
    pub(super) fn all(table: &'a Table, footer: usize, options: &ReadOptions) -> Vec<Self> {
        let width = table.rows().map(Row::len).max().unwrap_or(0);
        let mut frames = Vec::new();
        // The last stop of a triangle has only its label, which looks like a remark.
        for end in (footer..=table.len()).take(2) {
            for start in
                (end.saturating_sub(width + 1)..end).take_while(|&start| start <= MAX_TITLES)
            {
                let rows = start..end;
                let first_filled = |row: Row<'_>| row.filled().next().map(|cell| cell.column);
                let margin = table
                    .range(rows.clone())
                    .filter_map(first_filled)
                    .min()
                    .unwrap_or(0);
                for (label_column, left) in sides(margin) {
                    for header in [None, start.checked_sub(1)]
                        .into_iter()
                        .take(1 + start.min(1))
                    {
                        let frame = |shape| Self {
                            table,
                            header,
                            rows: rows.clone(),
                            label_column,
                            left,
                            shape,
                        };
                        frames.extend(
                            Shape::ALL
                                .map(frame)
                                .into_iter()
                                .filter(|it| it.is_allowed(options) && it.fits()),
                        );
                    }
                }
            }
        }
        frames
    }

    /// The number of stops.
    pub(super) fn len(&self) -> usize {
        self.rows.len() + usize::from(!self.shape.has_diagonal())
    }

    /// The first row that is no title.
    pub(super) fn top(&self) -> usize {
        self.header.unwrap_or(self.rows.start)
    }

    /// The line above the matrix, if that holds only its size.
    pub(super) fn size_line(&self) -> Option<usize> {
        let first = self.table.row(0);
        let is_size =
            self.top() == 1 && first.width() == 1 && first.text(0).parse() == Ok(self.len());
        is_size.then(|| first.line())
    }

    /// The cell in the row of one stop and the column of another, if the shape has it.
    pub(super) fn cell(&self, from: usize, to: usize) -> Option<Cell<'a>> {
        let (index, offset) = match self.shape {
            Shape::Square => (from, to),
            Shape::FromDiagonal => (from, to.checked_sub(from)?),
            Shape::Below => (from.checked_sub(1).filter(|_| to < from)?, to),
            Shape::Above => (from, to.checked_sub(1).filter(|_| to > from)?),
            Shape::AbovePacked => (from, to.checked_sub(from + 1)?),
        };
        Some(
            self.table
                .row(self.rows.start + index)
                .cell(self.left + offset),
        )
    }

    /// The label beside each row; none if there are no labels.
    pub(super) fn row_labels(&self) -> Vec<&'a str> {
        let label = |row: Row<'a>| Some(row.text(self.label_column?));
        self.table
            .range(self.rows.clone())
            .filter_map(label)
            .collect()
    }

    /// The labels above the columns, without the corner; none if there is no header.
    pub(super) fn column_labels(&self) -> Vec<&'a str> {
        let Some(header) = self.header.map(|header| self.table.row(header)) else {
            return Vec::new();
        };
        let is_aligned =
            header.width() == self.left + self.rows.len() || header.filled().count() > self.len();
        let has_corner = is_aligned && self.label_column.is_some();
        let labels = header
            .filled()
            .filter(|cell| !has_corner || cell.column >= self.left);
        let mut labels: Vec<_> = labels.map(|cell| cell.text).collect();
        // numpy writes its header as a comment.
        if let Some(first) = labels.first_mut() {
            *first = first.strip_prefix("# ").unwrap_or(first);
        }
        if labels.first() == Some(&"#") {
            labels.remove(0);
        }
        labels
    }

    fn is_allowed(&self, options: &ReadOptions) -> bool {
        let sides = (self.header.is_some(), self.label_column.is_some());
        options
            .labels
            .is_none_or(|labels| (labels.has_header(), labels.has_row_labels()) == sides)
    }

    fn fits(&self) -> bool {
        let count = self.rows.len();
        let rows = self.table.range(self.rows.clone());
        let fills_its_span = |(index, row): (usize, Row<'_>)| {
            let span = self.shape.span(index, count);
            let is_inside = row.width() <= self.left + span.end;
            let first_cost = || {
                row.filled()
                    .find(|cell| cell.column >= self.left)
                    .map(|cell| cell.column)
            };
            let starts_inside =
                || first_cost().is_some_and(|column| column >= self.left + span.start);
            is_inside
                && match self.shape {
                    Shape::Square => true,
                    Shape::Below | Shape::Above => starts_inside(),
                    Shape::FromDiagonal | Shape::AbovePacked => {
                        row.width() == self.left + span.end && first_cost() == Some(self.left)
                    }
                }
        };
        rows.clone().enumerate().all(fills_its_span)
            && (self.shape == Shape::Square || count > 2)
            && (count > 1 || self.top() == 0)
            && !self.starts_with_title()
            && self.is_wide_enough()
            && self.has_its_labels()
            && (self.size_line().is_some()
                || self
                    .table
                    .range(0..self.top())
                    .all(|row| self.is_title(row)))
    }

    /// Text with at most a few numbers in it, such as `Exported,2024`, that is neither one more
    /// row nor a header of the wrong length.
    fn is_title(&self, row: Row<'_>) -> bool {
        let cells = row.filled().take(100);
        let count = cells.clone().count();
        let numbers = cells.filter(|cell| is_value(cell.text)).count();
        let is_wide = row.width() >= self.left + self.rows.len() && self.table.separator != SPACE;
        let is_part_of_table = is_wide && (numbers > 0 || (self.header.is_none() && count > 2));
        2 * numbers <= count && numbers <= 3 && !is_part_of_table
    }

    /// A title might pass for the first row of a triangle, which has one cell.
    fn starts_with_title(&self) -> bool {
        let first = self.rows.start;
        self.table.row(first).width() == 1 && self.table.is_set_apart(first)
    }

    /// A square's last column may be empty, but then something must show that it is there.
    fn is_wide_enough(&self) -> bool {
        let right = self.left + self.rows.len();
        let rows = self.table.range(self.rows.clone());
        let widest = rows.clone().map(Row::width).max().unwrap_or(0);
        let is_triangle = || {
            rows.clone()
                .enumerate()
                .all(|(index, row)| row.width() <= self.left + index)
        };
        let has_room = || rows.clone().any(|row| row.len() >= right);
        widest == right
            || (widest + 1 == right && (self.header.is_some() || has_room() || is_triangle()))
    }

    fn has_its_labels(&self) -> bool {
        let above = self.column_labels().len();
        let is_complete = above == self.len();
        let has_rows_labelled = self.label_column.is_some();
        let are_rows_filled = self.row_labels().iter().all(|label| !label.is_empty());
        are_rows_filled
            && match self.header {
                // A triangle without its diagonal has one label too few on each side.
                Some(_) => is_complete || (has_rows_labelled && above == self.rows.len()),
                None => !has_rows_labelled || self.shape.has_diagonal(),
            }
    }
}

/// Each column that might hold the labels, with where the costs would then start.
fn sides(margin: usize) -> impl Iterator<Item = (Option<usize>, usize)> {
    let unlabelled = [Some(margin), margin.checked_sub(1)]
        .into_iter()
        .flatten()
        .map(|left| (None, left));
    // Row numbers may stand before the labels, and an empty column after them.
    let labelled = [
        (margin, margin + 1),
        (margin + 1, margin + 2),
        (margin, margin + 2),
    ];
    unlabelled.chain(labelled.map(|(label_column, left)| (Some(label_column), left)))
}
