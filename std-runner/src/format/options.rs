//! What the user settles about a file, where its content leaves doubt.

use std::fmt;

use clap::ValueEnum;

use crate::Error;

/// What a file holds: `--as`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum)]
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
    /// A TSPLIB tour problem
    #[value(alias = "tsp", alias = "atsp")]
    Tsplib,
    /// A QAPLIB assignment
    #[value(alias = "qap")]
    Qaplib,
    /// Weighted tardiness with sequence-dependent setups
    Wtsds,
    /// A flow shop: a benchmark, or a sheet with a row for each job and a column for each machine
    #[value(alias = "flowshop")]
    FlowShop,
}

/// What a column of a sheet holds: the left side in `--columns`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum)]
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
    #[value(alias = "latitude")]
    Lat,
    /// Degrees east
    #[value(alias = "longitude", alias = "lng", alias = "long")]
    Lon,
    /// Where a road starts
    From,
    /// Where it ends
    To,
    /// What it costs
    Cost,
    /// A flow shop's times on one machine; give one for each, in their order
    Machine,
}

/// Which edges of a sheet hold labels instead of data: `--labels`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum)]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum)]
#[non_exhaustive]
pub enum DecimalMark {
    /// As in 1,234.5
    #[value(name = ".", alias = "point", alias = "dot")]
    Point,
    /// As in 1.234,5
    #[value(name = ",", alias = "comma")]
    Comma,
}

macro_rules! display_as_on_the_command_line {
    ($($type:ty),*) => {$(
        /// Its name on the command line.
        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.to_possible_value().map_or(Ok(()), |value| f.pad(value.get_name()))
            }
        }
    )*};
}

display_as_on_the_command_line!(Format, Role, Labels, DecimalMark);

impl Labels {
    pub(super) fn has_header(self) -> bool {
        matches!(self, Self::Columns | Self::Both)
    }

    pub(super) fn has_row_labels(self) -> bool {
        matches!(self, Self::Rows | Self::Both)
    }
}

/// One of the options, without its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum)]
pub(crate) enum Flag {
    As,
    Columns,
    Labels,
    Decimal,
    Forbid,
    Pick,
}

display_as_on_the_command_line!(Flag);

#[derive(Debug, thiserror::Error)]
#[error("--{flag} does not apply to {content}; if the file is something else, say what with --as")]
struct Inapplicable {
    flag: Flag,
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
    pub(super) decimal: Option<DecimalMark>,
    pub(super) forbidden: Vec<String>,
    pub(super) pick: Option<String>,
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

    /// Gives `role` to the column with this heading, or with this number from 1. One column may
    /// hold two coordinates. Calls for [`Role::Machine`] add up.
    #[must_use]
    pub fn column(mut self, role: Role, heading: &str) -> Self {
        self.columns
            .retain(|(given, _)| *given != role || role == Role::Machine);
        self.columns.push((role, heading.trim().into()));
        self
    }

    /// Says which edges of a sheet hold labels.
    #[must_use]
    pub fn labels(mut self, labels: Labels) -> Self {
        self.labels = Some(labels);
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

    /// Chooses among the instances of one file, by name or by number from 1.
    #[must_use]
    pub fn pick(mut self, instance: impl ToString) -> Self {
        self.pick = Some(instance.to_string().trim().into());
        self
    }

    /// Each option that is set, with its value as on the command line.
    pub(crate) fn flags(&self) -> Vec<(Flag, String)> {
        let column =
            |(role, heading): &(Role, String)| (Flag::Columns, format!("{role}={heading}"));
        let mut flags = Vec::new();
        flags.extend(self.format.map(|format| (Flag::As, format.to_string())));
        flags.extend(self.columns.iter().map(column));
        flags.extend(self.labels.map(|labels| (Flag::Labels, labels.to_string())));
        flags.extend(self.decimal.map(|mark| (Flag::Decimal, mark.to_string())));
        flags.extend(
            self.forbidden
                .iter()
                .map(|value| (Flag::Forbid, value.clone())),
        );
        flags.extend(self.pick.clone().map(|instance| (Flag::Pick, instance)));
        flags
    }

    /// Refuses an option that reading `content` would ignore.
    pub(super) fn allow(&self, allowed: &[Flag], content: &'static str) -> Result<(), Error> {
        let mut given = self.flags().into_iter().map(|(flag, _)| flag);
        match given.find(|flag| *flag != Flag::As && !allowed.contains(flag)) {
            Some(flag) => Err(Error::usage(Inapplicable { flag, content })),
            None => Ok(()),
        }
    }
}
