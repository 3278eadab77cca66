//! What the user settles about a file, where its content leaves doubt.

use std::fmt;
use std::ops::RangeInclusive;

use permevo_problems::setting::{Choice, Setting};

use crate::Error;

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
}

impl Format {
    pub(super) fn may_be_sheet(self) -> bool {
        matches!(
            self,
            Self::Points | Self::Matrix | Self::Edges | Self::Csv | Self::FlowShop
        )
    }
}

/// What a column of a sheet holds: the left side in `--columns`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Role {
    /// What a stop or a job is called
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
}

impl Role {
    fn is_of_rules(self) -> bool {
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

#[derive(Debug, thiserror::Error)]
#[error(
    "{setting} does not apply to {content}; if the file is something else, say what with {}",
    Setting::Format
)]
struct Inapplicable {
    setting: Setting,
    content: &'static str,
}

/// Fixes parts of how a file is read. Whatever is left open is told from the content.
///
/// ```
/// use permevo_runner::{Problem, ReadOptions, Role};
///
/// let file = b"Ort;Breite;Laenge\nBern;46,948;7,4474\nChur;46,8508;9,532\n";
/// let options = ReadOptions::new().column(Role::Lat, "Breite").column(Role::Lon, "Laenge");
/// let problem = Problem::parse_with("orte", file, &options)?;
/// assert_eq!(problem.label(1).as_deref(), Some("Chur"));
/// # Ok::<(), permevo_runner::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    pub(super) format: Option<Format>,
    pub(super) columns: Vec<(Role, String)>,
    pub(super) labels: Option<Labels>,
    pub(super) header: Option<usize>,
    pub(super) rows: Option<RangeInclusive<usize>>,
    pub(super) jobs_in: Option<Orientation>,
    pub(super) decimal: Option<DecimalMark>,
    pub(super) forbidden: Vec<String>,
    pub(super) pick: Option<String>,
    pub(super) direction: Option<Direction>,
    pub(super) hidden_rows: Option<HiddenRows>,
    pub(super) rule_columns: Vec<(Role, String)>,
    pub(super) rules_pick: Option<String>,
    pub(super) dates: Option<DateOrder>,
    /// Whether the options for a workbook have a use even if the problem is in none.
    pub(super) has_rules_workbook: bool,
}

impl ReadOptions {
    /// Leaves everything open.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says what the file holds.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Gives `role` to the column with this heading, or with this number from 1. `#2` is the
    /// second column even where headings are numbers. One column may hold two coordinates.
    /// Calls for [`Role::Machine`] and [`Role::Ignore`] add up. The roles of rules are for
    /// [`Problem::read_rules_with`](crate::Problem::read_rules_with).
    #[must_use]
    pub fn column(mut self, role: Role, heading: &str) -> Self {
        let columns = if role.is_of_rules() {
            &mut self.rule_columns
        } else {
            &mut self.columns
        };
        columns.retain(|(given, _)| *given != role || matches!(role, Role::Machine | Role::Ignore));
        columns.push((role, heading.trim().into()));
        self
    }

    /// Says which edges of a sheet hold labels.
    #[must_use]
    pub fn labels(mut self, labels: Labels) -> Self {
        self.labels = Some(labels);
        self
    }

    /// Says which line of a sheet, counting from 1, holds its headings.
    #[must_use]
    pub fn header(mut self, line: usize) -> Self {
        self.header = Some(line);
        self
    }

    /// Says which lines of a sheet, counting from 1, hold its data.
    #[must_use]
    pub fn rows(mut self, lines: RangeInclusive<usize>) -> Self {
        self.rows = Some(lines);
        self
    }

    /// Says that a sheet is a flow shop, and which way it lies.
    #[must_use]
    pub fn jobs_in(mut self, orientation: Orientation) -> Self {
        self.jobs_in = Some(orientation);
        self
    }

    /// Says which mark starts a fraction.
    #[must_use]
    pub fn decimal(mut self, mark: DecimalMark) -> Self {
        self.decimal = Some(mark);
        self
    }

    /// Takes a cost of this value, or a cell with this text, for a missing road. Calls add up.
    #[must_use]
    pub fn forbid(mut self, value: impl ToString) -> Self {
        self.forbidden.push(value.to_string().trim().into());
        self
    }

    /// Chooses among the instances or the worksheets of one file, by name or by number from 1.
    #[must_use]
    pub fn pick(mut self, instance: impl ToString) -> Self {
        self.pick = Some(instance.to_string().trim().into());
        self
    }

    /// As [`pick`](Self::pick), for a workbook of rules. Without it, they are in the worksheet that is picked
    /// for the problem if that has any, and otherwise in the only one that has.
    #[must_use]
    pub fn rules_pick(mut self, worksheet: impl ToString) -> Self {
        self.rules_pick = Some(worksheet.to_string().trim().into());
        self
    }

    /// Says whether the roads of a list of edges go both ways.
    #[must_use]
    pub fn direction(mut self, direction: Direction) -> Self {
        self.direction = Some(direction);
        self
    }

    /// Says whether the day or the month comes first in the dates of the rules.
    #[must_use]
    pub fn dates(mut self, order: DateOrder) -> Self {
        self.dates = Some(order);
        self
    }

    /// Says what becomes of a worksheet's hidden rows.
    #[must_use]
    pub fn hidden_rows(mut self, hidden: HiddenRows) -> Self {
        self.hidden_rows = Some(hidden);
        self
    }

    /// The options that find the columns of a sheet of rules.
    pub(super) fn of_rule_columns(&self) -> Self {
        Self {
            columns: self.rule_columns.clone(),
            ..Self::new()
        }
    }

    /// Each option that is set, and serves only the rules.
    pub(super) fn rule_choices(&self) -> Vec<Choice> {
        let mut choices = self.of_rule_columns().choices();
        choices.extend(self.rules_pick.as_ref().map(|it| Setting::RulesPick.to(it)));
        choices.extend(self.dates.map(|it| Setting::Dates.to(it)));
        choices
    }

    /// Whether they say where a sheet's rows are, which makes it one however it starts.
    pub(super) fn describe_sheet(&self) -> bool {
        self.header.is_some() || self.rows.is_some() || self.jobs_in.is_some()
    }

    /// Each option that is set, but for those that serve only the rules.
    pub(super) fn choices(&self) -> Vec<Choice> {
        let column =
            |(role, heading): &(Role, String)| Setting::Columns.to(format!("{role}={heading}"));
        let rows = |lines: &RangeInclusive<usize>| match *lines.end() {
            usize::MAX => Setting::Rows.to(format!("{}..", lines.start())),
            last => Setting::Rows.to(format!("{}..{last}", lines.start())),
        };
        let mut choices = Vec::new();
        choices.extend(self.format.map(|it| Setting::Format.to(it)));
        choices.extend(self.columns.iter().map(column));
        choices.extend(self.labels.map(|it| Setting::Labels.to(it)));
        choices.extend(self.header.map(|it| Setting::Header.to(it)));
        choices.extend(self.rows.as_ref().map(rows));
        choices.extend(self.jobs_in.map(|it| Setting::JobsIn.to(it)));
        choices.extend(self.decimal.map(|it| Setting::Decimal.to(it)));
        choices.extend(self.forbidden.iter().map(|it| Setting::Forbid.to(it)));
        choices.extend(self.pick.as_ref().map(|it| Setting::Pick.to(it)));
        choices.extend(self.direction.map(|it| Setting::Direction.to(it)));
        choices.extend(self.hidden_rows.map(|it| Setting::HiddenRows.to(it)));
        choices
    }

    /// Refuses an option that reading `content` would ignore.
    pub(super) fn allow(&self, allowed: &[Setting], content: &'static str) -> Result<(), Error> {
        let mut given = self.choices().into_iter().map(|choice| choice.setting);
        let has_use = |setting: &Setting| match setting {
            Setting::Format => true,
            Setting::Pick | Setting::HiddenRows if self.has_rules_workbook => true,
            _ => allowed.contains(setting),
        };
        match given.find(|setting| !has_use(setting)) {
            Some(setting) => Err(Error::usage(Inapplicable { setting, content })),
            None => Ok(()),
        }
    }
}
