//! Why a sheet is refused. Each message names the setting that helps, where one does.

use permevo_engine::text::{Listed, Quoted};
use permevo_problems::setting::Choice;
use permevo_problems::setting::Setting::{self, Columns, Decimal, Header, Labels, Rows};
use permevo_problems::tour::{MAX_MATRIX, MAX_POINTS};

use crate::format::{DecimalMark, Format, Role};

#[derive(Debug, thiserror::Error)]
pub(super) enum Fault {
    #[error("a quote opens here, and never closes")]
    OpenQuote,
    #[error("the file is past the limit of {0} rows")]
    TooManyRows(usize),
    #[error("found no rows of numbers; a sheet holds points, a matrix of costs or a list of edges")]
    NoNumbers,
    #[error("this could be {0} or {1}; say which with {one} or {other}", one = Setting::Format.to(.0), other = Setting::Format.to(.1))]
    TwoLayouts(Format, Format),
    #[error("{doubt}; if so, use {}, and if not, {}", choices[0], choices[1])]
    TwoReadings { doubt: String, choices: [String; 2] },
    #[error("{0}: those lines are empty, or past the end of the file")]
    NothingThere(Setting),
    #[error(
        "{Header} must name a line above the {Rows}, and does not go with {Labels} that has no header"
    )]
    MisplacedHeader,

    #[error(
        "cannot tell which columns hold the coordinates. The columns are {columns}; name them with \
        {} or {}, or use {} for a list of roads",
        Columns.to("x=…,y=…"), Columns.to("lat=…,lon=…"), Setting::Format.to(Format::Edges)
    )]
    NoCoordinates { columns: Listed<String> },
    #[error(
        "cannot tell which columns hold the roads. The columns are {columns}; name them with {}",
        Columns.to("from=…,to=…,cost=…")
    )]
    NoEdges { columns: Listed<String> },
    #[error("{1} could each be the {0}; choose with {choice}", choice = Columns.to(format!("{}=…", .0)))]
    SeveralColumns(Role, Listed<String>),
    #[error("{0}: there is no such column. The columns are {1}")]
    NoSuchColumn(Choice, Listed<String>),
    #[error("found no column for {0}. The columns are {1}; add {0}=… to {Columns}")]
    NoColumnFor(Role, Listed<String>),
    #[error("{} does not go with {}", Columns.to(.0), .1)]
    RolesClash(Role, Role),
    #[error("{} does not go with {}", Columns.to(.0), Setting::Format.to(.1))]
    RoleOfOtherLayout(Role, Format),
    #[error("found {0} cells under a header of {1}; quote any cell that holds the separator")]
    WideRow(usize, usize),
    #[error(
        "the header has {0} words, and no row has as many cells, so a heading may hold a space; name the columns by \
        number, with such as {given}", given = Columns.to("name=1,x=2,y=3")
    )]
    SplitHeading(usize),
    #[error("points on the globe have two coordinates, and these have {0}")]
    NotOnGlobe(usize),
    #[error("the row is empty; drop it, or fill it in")]
    EmptyRow,
    #[error("written out, the table is past the limit of 2 GiB; give its numbers as an array")]
    TooMuchText,
    #[error("a workbook or a table holds points, a matrix, edges or jobs, and not {0}")]
    OtherFormat(Format),
    #[error("there are {0} rows of points; from 1 to {MAX_POINTS} are allowed")]
    PointCount(usize),

    #[error("column {column}: {found} is not {expected}")]
    BadCell {
        column: usize,
        found: Quoted,
        expected: String,
    },
    #[error("column {column} needs {expected}, and is empty")]
    EmptyCell { column: usize, expected: String },
    #[error(
        "column {column}: {found} does not fit `{mark}` as the decimal mark; use one decimal mark \
        throughout, and name it with {Decimal}"
    )]
    OtherMark {
        column: usize,
        found: Quoted,
        mark: DecimalMark,
    },
    #[error(
        "the mark in {found} could be for thousands or decimals; say which starts the decimals with {} or {}",
        Decimal.to(DecimalMark::Point), Decimal.to(DecimalMark::Comma)
    )]
    DoubtfulMark { found: Quoted },
    #[error("{0} and {1} are in different units; write every number in one")]
    MixedUnits(Quoted, Quoted),
    #[error(
        "the latitude {found} is outside -90 to 90, and every longitude is inside: are the two \
        swapped? If so, use {}", Columns.to(format!("lat={lat},lon={lon}"))
    )]
    Swapped {
        found: Quoted,
        lat: usize,
        lon: usize,
    },

    #[error("the name is empty; fill it in, or choose another column with {}", Columns.to("name=…"))]
    EmptyName,
    #[error("the name {0} is repeated from line {1}; give each row its own, or choose another column with {name}", name = Columns.to("name=…"))]
    RepeatedName(Quoted, usize),
    #[error(
        "the label {0} is repeated; give each its own, or say where the labels are with {Labels}"
    )]
    RepeatedLabel(Quoted),

    #[error(
        "found {rows} rows of up to {width} cells, which is no square matrix with or without labels. \
        Is a row missing? If not, use {Labels} and {Rows}, or {Columns} for points or edges"
    )]
    NotSquare { rows: usize, width: usize },
    #[error("{0} stops are past the limit of {MAX_MATRIX} for a matrix or a list of edges")]
    TooManyStops(usize),
    #[error("the column {0} has no row of that name; to match columns to rows by place, use {both}", both = Labels.to("both"))]
    UnmatchedColumn(Quoted),
    #[error(
        "found {found} costs where the matrix needs {expected}; write `inf` for a missing road"
    )]
    ShortRow { found: usize, expected: usize },

    #[error(
        "these numbers stand above the times, and are not their sizes; leave them out with {Rows}"
    )]
    NumbersAbove,
    #[error("the name {0} ends in a time; part the two with the sheet's separator")]
    TimeInName(Quoted),
}
