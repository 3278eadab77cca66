//! The numbers of a TSPLIB problem: its coordinates and its weights.

use std::ops::Range;

use permevo_engine::text::{Quoted, quoted};
use permevo_problems::tour::MAX_COORDINATE;
use permevo_problems::tour::{MAX_MATRIX, Point};

use crate::Error;
use crate::format::tokens::Tokens;

const MAX_INTEGER_COST: i64 = i32::MAX as i64;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("node {id} has {found} coordinates, and needs {needed}")]
    Coordinates {
        id: usize,
        found: usize,
        needed: usize,
    },
    #[error("the coordinate {0} is not a number from -1e15 to 1e15")]
    NotCoordinate(Quoted),
    #[error("node {0} is repeated")]
    RepeatedNode(usize),
    #[error("DIMENSION {0} is past the limit of {MAX_MATRIX} for explicit weights")]
    TooLarge(usize),
}

/// The coordinates of each node.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Axes {
    Two,
    Three,
    /// Two, each written as DDD.MM.
    DegreesAndMinutes,
    /// As many as there are, for points that are only drawn.
    Any,
}

/// The part of a matrix that a file lists, row by row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    Full,
    Upper,
    Lower,
    UpperAndDiagonal,
    LowerAndDiagonal,
}

/// By symmetry, the columns of one triangle are the rows of the other.
pub(super) const LAYOUTS: [(&str, Layout); 9] = [
    ("FULL_MATRIX", Layout::Full),
    ("UPPER_ROW", Layout::Upper),
    ("LOWER_COL", Layout::Upper),
    ("LOWER_ROW", Layout::Lower),
    ("UPPER_COL", Layout::Lower),
    ("UPPER_DIAG_ROW", Layout::UpperAndDiagonal),
    ("LOWER_DIAG_COL", Layout::UpperAndDiagonal),
    ("LOWER_DIAG_ROW", Layout::LowerAndDiagonal),
    ("UPPER_DIAG_COL", Layout::LowerAndDiagonal),
];

impl Layout {
    fn columns(self, row: usize, len: usize) -> Range<usize> {
        match self {
            Self::Full => 0..len,
            Self::Upper => row + 1..len,
            Self::Lower => 0..row,
            Self::UpperAndDiagonal => row..len,
            Self::LowerAndDiagonal => 0..row + 1,
        }
    }

    /// Each row and column, in the file's order.
    fn cells(self, len: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..len).flat_map(move |row| self.columns(row, len).map(move |column| (row, column)))
    }
}

#[expect(clippy::approx_constant, reason = "the format defines its own pi")]
fn radians(degrees_and_minutes: f64) -> f64 {
    3.141592 * (degrees_and_minutes.trunc() + 5.0 * degrees_and_minutes.fract() / 3.0) / 180.0
}

pub(super) fn read_points(
    tokens: &mut Tokens<'_>,
    len: usize,
    axes: Axes,
) -> Result<Vec<Point>, Error> {
    let mut points = vec![None; len];
    for count in 1..=len {
        let what = format_args!("the id of node {count} of {len}");
        let id = tokens.whole(what, 1..=len as i64)? as usize;
        let words = tokens.rest_of_line().split_whitespace();
        let found = words.clone().count();
        let needed = match axes {
            Axes::Two | Axes::DegreesAndMinutes => 2,
            Axes::Three => 3,
            Axes::Any => found.max(1),
        };
        if found != needed {
            return Err(tokens.error(Fault::Coordinates { id, found, needed }));
        }
        let mut point = Point::default();
        for (slot, word) in point.iter_mut().zip(words) {
            let value = word
                .parse()
                .ok()
                .filter(|value: &f64| value.abs() <= MAX_COORDINATE);
            *slot = value.ok_or_else(|| tokens.error(Fault::NotCoordinate(quoted(word))))?;
        }
        if axes == Axes::DegreesAndMinutes {
            point = point.map(radians);
        }
        if points[id - 1].replace(point).is_some() {
            return Err(tokens.error(Fault::RepeatedNode(id)));
        }
    }
    Ok(points.into_iter().flatten().collect())
}

/// The whole matrix, with zeros on its diagonal.
pub(super) fn read_matrix(
    tokens: &mut Tokens<'_>,
    len: usize,
    layout: Layout,
) -> Result<Vec<i32>, Error> {
    if len > MAX_MATRIX {
        return Err(tokens.error(Fault::TooLarge(len)));
    }
    // The weights are read first, so that a false DIMENSION allocates nothing.
    let mut weights = Vec::new();
    for (row, column) in layout.cells(len) {
        let what = format_args!(
            "the weight in row {} of {len}, column {}",
            row + 1,
            column + 1
        );
        weights.push(if row == column {
            tokens.expect(what, |word| word.parse::<f64>().ok().map(|_| 0))?
        } else {
            tokens.whole(what, -MAX_INTEGER_COST..=MAX_INTEGER_COST)? as i32
        });
    }
    if layout == Layout::Full {
        return Ok(weights);
    }
    let mut matrix = vec![0; len * len];
    for ((row, column), weight) in layout.cells(len).zip(weights) {
        matrix[row * len + column] = weight;
        matrix[column * len + row] = weight;
    }
    Ok(matrix)
}
