//! The values that the options for reading may have.

use std::fmt;

/// What a file holds: `--as`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Format {
    /// A sheet with a row for each stop
    Points,
    /// A sheet with the cost from each row to each column
    Matrix,
    /// A sheet with a row for each road
    Edges,
    /// Any of those three
    Csv,
    /// A TSPLIB tour or sequential ordering problem
    #[cfg_attr(feature = "cli", value(alias = "tsp", alias = "atsp", alias = "sop"))]
    Tsplib,
    /// A QAPLIB assignment
    #[cfg_attr(feature = "cli", value(alias = "qap"))]
    Qaplib,
    /// Weighted tardiness with sequence-dependent setups
    Wtsds,
    /// A flow shop: a benchmark, or a sheet with a row for each job and a column for each machine
    #[cfg_attr(feature = "cli", value(alias = "flowshop"))]
    FlowShop,
    /// A tour with time windows: the size, the travel times, and a window for each node
    Tsptw,
    /// One of Dumas's tours with time windows: a table under `CUST NO.  XCOORD.` and so on
    Dumas,
    /// A sheet with a row for each job: its duration, and any release, due date, weight, family and predecessors
    Jobs,
    /// A linear ordering: a LOLIB file, or a sheet with what each row gains by coming before each column
    #[cfg_attr(feature = "cli", value(alias = "lolib", alias = "lop"))]
    Ordering,
}

impl Format {
    pub(super) fn may_be_sheet(self) -> bool {
        matches!(
            self,
            Self::Points
                | Self::Matrix
                | Self::Edges
                | Self::Csv
                | Self::FlowShop
                | Self::Jobs
                | Self::Ordering
        )
    }
}

/// What a column of a sheet holds: the left side in `--columns`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Role {
    /// What a stop or a job is called
    #[cfg_attr(feature = "cli", value(alias = "job"))]
    Name,
    /// The first coordinate in a plane or in space
    X,
    /// The second
    Y,
    /// The third
    Z,
    /// Degrees north
    #[cfg_attr(feature = "cli", value(alias = "latitude"))]
    Lat,
    /// Degrees east
    #[cfg_attr(
        feature = "cli",
        value(alias = "longitude", alias = "lng", alias = "long")
    )]
    Lon,
    /// Where a road starts
    From,
    /// Where it ends
    To,
    /// What it costs
    Cost,
    /// A flow shop's times on one machine; give one for each, in their order
    Machine,
    /// In a sheet of rules, when a stop's window opens
    Earliest,
    /// When it closes
    Latest,
    /// Both of those in one cell, such as 9:00-12:00
    Window,
    /// How long the trip stays
    Service,
    /// The stops that this one must come after
    After,
    /// The stops that it must come before
    Before,
    /// A column that looks like a rule, and is none; give one for each
    Ignore,
    /// In a job sheet, how long a job takes
    Duration,
    /// When it may start
    Release,
    /// When it should have ended
    Due,
    /// How much it matters
    Weight,
    /// Its label among the changeovers
    Family,
}

impl Role {
    pub(super) fn is_of_rules(self) -> bool {
        use Role::{After, Before, Earliest, Ignore, Latest, Service, Window};
        matches!(
            self,
            Earliest | Latest | Window | Service | After | Before | Ignore
        )
    }
}

/// Whether a road that a list of edges gives one way only goes the other way too: `--direction`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Direction {
    /// Each row is a road from its first stop to its second
    #[cfg_attr(feature = "cli", value(alias = "directed"))]
    OneWay,
    /// It leads back too, at the same cost unless another row says otherwise
    #[cfg_attr(feature = "cli", value(alias = "undirected", alias = "both"))]
    TwoWay,
}

/// How to read a date such as 05/06/2025: `--dates`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum DateOrder {
    /// That is in June
    #[cfg_attr(feature = "cli", value(alias = "dmy"))]
    DayFirst,
    /// That is in May
    #[cfg_attr(feature = "cli", value(alias = "mdy"))]
    MonthFirst,
}

/// What becomes of a worksheet's rows that are hidden or filtered out: `--hidden-rows`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum HiddenRows {
    /// They are read as any other
    Keep,
    /// They are left out
    Skip,
}

/// Which edges of a sheet hold labels instead of data: `--labels`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Labels {
    /// Every cell is data
    None,
    /// Each row starts with its label
    Rows,
    /// The first row labels the columns
    Columns,
    /// Rows and columns are labelled
    Both,
}

/// What parts a number from its fraction: `--decimal`. The other mark may group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum DecimalMark {
    /// As in 1,234.5
    #[cfg_attr(feature = "cli", value(name = ".", alias = "point", alias = "dot"))]
    Point,
    /// As in 1.234,5
    #[cfg_attr(feature = "cli", value(name = ",", alias = "comma"))]
    Comma,
}

/// Which way a flow shop's sheet lies: `--jobs-in`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Orientation {
    /// A row for each job, and a column for each machine
    Rows,
    /// A column for each job, and a row for each machine
    Columns,
}

macro_rules! display_as_on_the_command_line {
    ($($type:ty),*) => {$(
        /// Its name on the command line.
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&kebab_case(&format!("{self:?}")))
            }
        }
    )*};
}

display_as_on_the_command_line!(
    Format,
    Role,
    Labels,
    Orientation,
    Direction,
    DateOrder,
    HiddenRows
);

/// The mark itself.
impl fmt::Display for DecimalMark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Point => ".",
            Self::Comma => ",",
        })
    }
}

fn kebab_case(variant: &str) -> String {
    let mut name = String::new();
    for letter in variant.chars() {
        name.extend((letter.is_uppercase() && !name.is_empty()).then_some('-'));
        name.push(letter.to_ascii_lowercase());
    }
    name
}

impl Labels {
    pub(super) fn of(header: Option<usize>, label_column: Option<usize>) -> Self {
        match (header, label_column) {
            (None, None) => Self::None,
            (None, Some(_)) => Self::Rows,
            (Some(_), None) => Self::Columns,
            (Some(_), Some(_)) => Self::Both,
        }
    }

    pub(super) fn has_header(self) -> bool {
        matches!(self, Self::Columns | Self::Both)
    }

    pub(super) fn has_row_labels(self) -> bool {
        matches!(self, Self::Rows | Self::Both)
    }
}
