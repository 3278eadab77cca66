//! Why a sheet is refused. Each message names the flag that helps, where one does.

use crate::format::{DecimalMark, Format, Role};
use crate::problem::tour::{MAX_MATRIX, MAX_POINTS};
use crate::text::{Listed, Quoted};

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("a quote opens here, and never closes")]
    OpenQuote,
    #[error("the file is past the limit of {0} rows")]
    TooManyRows(usize),
    #[error("found no rows of numbers; a sheet holds points, a matrix of costs or a list of edges")]
    NoNumbers,
    #[error("this could be {0} or {1}; say which with --as")]
    TwoLayouts(Format, Format),

    #[error(
        "cannot tell which columns hold the coordinates. The columns are {columns}; name them with \
        --columns x=…,y=… or --columns lat=…,lon=…, or use --as edges for a list of roads"
    )]
    NoCoordinates { columns: Listed<String> },
    #[error(
        "cannot tell which columns hold the roads. The columns are {columns}; name them with --columns from=…,to=…,cost=…"
    )]
    NoEdges { columns: Listed<String> },
    #[error("{columns} could each be the {role}; choose with --columns {role}=…")]
    SeveralColumns { role: Role, columns: Listed<String> },
    #[error("--columns {role}={}: there is no such column. The columns are {columns}", heading.text())]
    NoSuchColumn {
        role: Role,
        heading: Quoted,
        columns: Listed<String>,
    },
    #[error("found no column for {role}. The columns are {columns}; add {role}=… to --columns")]
    NoColumnFor { role: Role, columns: Listed<String> },
    #[error("--columns {0} does not go with {1}")]
    RolesClash(Role, Role),
    #[error("--columns {0} does not go with --as {1}")]
    RoleOfOtherLayout(Role, Format),
    #[error(
        "found {found} cells under a header of {expected}; quote any cell that holds the separator"
    )]
    WideRow { found: usize, expected: usize },
    #[error("there are {0} rows of points; from 1 to {MAX_POINTS} are allowed")]
    PointCount(usize),

    #[error("column {column}: {found} is not {expected}")]
    BadCell {
        column: usize,
        found: Quoted,
        expected: &'static str,
    },
    #[error("column {column} needs {expected}, and is empty")]
    EmptyCell {
        column: usize,
        expected: &'static str,
    },
    #[error(
        "column {column}: {found} does not fit `{mark}` as the decimal mark; use one decimal mark \
        throughout, and name it with --decimal"
    )]
    OtherMark {
        column: usize,
        found: Quoted,
        mark: DecimalMark,
    },
    #[error(
        "the mark in {found} could be for thousands or decimals; say which starts the decimals with \
        --decimal . or --decimal ,"
    )]
    DoubtfulMark { found: Quoted },
    #[error(
        "the latitude {found} is outside -90 to 90, and every longitude is inside: are the two \
        swapped? If so, use --columns lat={lat},lon={lon}"
    )]
    Swapped {
        found: Quoted,
        lat: usize,
        lon: usize,
    },

    #[error("the name is empty; fill it in, or choose another column with --columns name=…")]
    EmptyName,
    #[error(
        "the name {name} is repeated from line {first}; give each row its own, or choose another column with --columns name=…"
    )]
    RepeatedName { name: Quoted, first: usize },
    #[error(
        "the label {0} is repeated; give each stop its own, or say where the labels are with --labels"
    )]
    RepeatedLabel(Quoted),

    #[error(
        "found {rows} rows of up to {width} cells, which is no square matrix with or without labels. \
        Is a row missing? If not, use --labels, or --as with --columns for points or edges"
    )]
    NotSquare { rows: usize, width: usize },
    #[error("{0} stops are past the limit of {MAX_MATRIX} for a matrix or a list of edges")]
    TooManyStops(usize),
    #[error(
        "the column {0} has no row of that name; to match columns to rows by place, use --labels both"
    )]
    UnmatchedColumn(Quoted),
    #[error(
        "found {found} costs where the matrix needs {expected}; write `inf` for a missing road"
    )]
    ShortRow { found: usize, expected: usize },
}
