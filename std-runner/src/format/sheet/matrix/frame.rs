//! Where a matrix lies in a table.
//!
//! ```text
//!                      name    first_cost
//!                       ↓          ↓
//!            Distances                     a title
//! header →              ·          A  B  C
//! rows   ┌              A          0  4  7
//!        │              B          4  0  2
//!        └              C          7  2  0
//! ```

use std::ops::Range;

use crate::format::sheet::cells::{Cell, Row, Table};

/// Which costs the rows hold, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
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
    pub(super) const ALL: [Self; 5] = [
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MatrixColumns {
    pub(crate) name: Option<usize>,
    pub(crate) first_cost: usize,
    pub(crate) shape: Shape,
}

#[derive(Clone)]
pub(crate) struct Frame<'a> {
    pub(crate) table: &'a Table,
    pub(crate) header: Option<usize>,
    pub(crate) rows: Range<usize>,
    pub(crate) columns: MatrixColumns,
}

impl<'a> Frame<'a> {
    pub(crate) fn new(
        table: &'a Table,
        header: Option<usize>,
        rows: Range<usize>,
        columns: MatrixColumns,
    ) -> Self {
        Self {
            table,
            header,
            rows,
            columns,
        }
    }

    pub(super) fn first_cost(&self) -> usize {
        self.columns.first_cost
    }

    /// The number of stops.
    pub(super) fn len(&self) -> usize {
        self.rows.len() + usize::from(!self.columns.shape.has_diagonal())
    }

    /// The first row that is no title.
    pub(super) fn top(&self) -> usize {
        self.header.unwrap_or(self.rows.start)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Row<'a>> + Clone + use<'a> {
        self.table.range(self.rows.clone())
    }

    /// The cell in the row of one stop and the column of another, if the shape has it.
    pub(super) fn cell(&self, from: usize, to: usize) -> Option<Cell<'a>> {
        let (index, offset) = match self.columns.shape {
            Shape::Square => (from, to),
            Shape::FromDiagonal => (from, to.checked_sub(from)?),
            Shape::Below if to < from => (from - 1, to),
            Shape::Above if to > from => (from, to - 1),
            Shape::AbovePacked if to > from => (from, to - from - 1),
            _ => return None,
        };
        let row = self.table.row(self.rows.start + index);
        Some(row.cell(self.columns.first_cost + offset))
    }

    /// The cells off the diagonal, among the first `stops`.
    pub(crate) fn costs(self, stops: usize) -> impl Iterator<Item = Cell<'a>> {
        let len = self.len().min(stops);
        let ways = (0..len).flat_map(move |from| (0..len).map(move |to| (from, to)));
        let ways = ways.filter(|(from, to)| from != to);
        ways.filter_map(move |(from, to)| self.cell(from, to))
    }

    /// The first stop's costs, out and back.
    pub(super) fn first_costs(&self) -> [Vec<&'a str>; 2] {
        let text = |from, to| self.cell(from, to).map_or("", |cell| cell.text);
        let out = (1..self.len()).map(|to| text(0, to));
        let back = (1..self.len()).map(|from| text(from, 0));
        [out.collect(), back.collect()]
    }

    pub(super) fn diagonal(&self, stop_of_column: Option<&[usize]>) -> Vec<&'a str> {
        let stop = |column: usize| stop_of_column.map_or(column, |stops| stops[column]);
        let cells = (0..self.len()).filter_map(|column| self.cell(stop(column), column));
        cells.map(|cell| cell.text).collect()
    }

    pub(super) fn corner(&self) -> &'a str {
        let top = self.table.row(self.top());
        top.text(self.first_cost().saturating_sub(1))
    }

    pub(super) fn has_size_line(&self) -> bool {
        let first = self.table.row(0);
        let mut sizes = first.filled().map(|cell| cell.text.parse());
        self.top() == 1 && first.width() <= 2 && sizes.all(|size| size == Ok(self.len()))
    }

    pub(super) fn has_all_labels(&self, above: &[&str], beside: &[&str]) -> bool {
        let is_complete = match self.header {
            // A triangle without its diagonal has one label too few on each side.
            Some(_) => {
                above.len() == self.len() || (!beside.is_empty() && above.len() == beside.len())
            }
            None => beside.is_empty() || self.columns.shape.has_diagonal(),
        };
        is_complete && !beside.contains(&"")
    }

    pub(super) fn column(&self, column: usize) -> Vec<&'a str> {
        self.iter().map(|row| row.text(column)).collect()
    }

    /// The columns before the costs that hold anything.
    pub(super) fn side_columns(&self) -> Vec<usize> {
        let is_used = |&column: &usize| self.iter().any(|row| !row.text(column).is_empty());
        (0..self.first_cost()).filter(is_used).collect()
    }

    /// The label beside each row; none if there are no labels.
    pub(super) fn row_labels(&self) -> Vec<&'a str> {
        self.columns.name.map_or(Vec::new(), |it| self.column(it))
    }

    /// Whether each cell of `row` stands above its own column. R writes no corner cell, and spaces
    /// cannot leave one empty.
    pub(super) fn is_aligned(&self, row: Row<'_>) -> bool {
        let first = self.columns.first_cost;
        [first + self.rows.len(), first + self.len()].contains(&row.width())
    }

    /// The labels in `row`, without the corner.
    pub(super) fn labels_in(&self, row: Row<'a>) -> Vec<&'a str> {
        let has_corner = self.is_aligned(row) && !self.side_columns().is_empty();
        let cells = row
            .filled()
            .filter(|it| !has_corner || it.column >= self.first_cost());
        let mut labels: Vec<_> = cells.map(|cell| cell.text).collect();
        // numpy writes its header as a comment.
        if let Some(first) = labels.first_mut() {
            *first = first.strip_prefix("# ").unwrap_or(first);
        }
        if labels.first() == Some(&"#") {
            labels.remove(0);
        }
        labels
    }

    /// The labels above the columns; none if there is no header.
    pub(super) fn column_labels(&self) -> Vec<&'a str> {
        self.header
            .map_or(Vec::new(), |it| self.labels_in(self.table.row(it)))
    }

    /// Whether some row reaches the last column.
    pub(super) fn is_full_width(&self) -> bool {
        let right = self.columns.first_cost + self.rows.len();
        self.iter().any(|row| row.width() == right)
    }

    /// Whether the cells have the outline of its shape.
    pub(super) fn fits(&self) -> bool {
        let first_cost = self.first_cost();
        let shape = self.columns.shape;
        let count = self.rows.len();
        let fills_its_span = |(index, row): (usize, Row<'_>)| {
            let span = shape.span(index, count);
            let start = || (first_cost..row.width()).find(|&it| !row.text(it).is_empty());
            row.width() <= first_cost + span.end
                && match shape {
                    Shape::Square => true,
                    Shape::Below | Shape::Above => start() >= Some(first_cost + span.start),
                    Shape::FromDiagonal | Shape::AbovePacked => {
                        row.width() == first_cost + span.end && start() == Some(first_cost)
                    }
                }
        };
        // A square's last column may be empty, but then something must show that it is there.
        let shows_last_column = || {
            let mut rows = self.iter().enumerate();
            self.header.is_some()
                || self.iter().any(|row| row.len() >= first_cost + count)
                || rows.all(|(index, row)| row.width() <= first_cost + index)
        };
        self.iter().enumerate().all(fills_its_span)
            && (shape == Shape::Square || count > 2)
            && (self.is_full_width() || shows_last_column())
    }
}
