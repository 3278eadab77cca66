//! What the user settles about a file, where its content leaves doubt.

use std::ops::RangeInclusive;

use permevo_problems::setting::{Choice, Setting};

use super::{DateOrder, DecimalMark, Direction, Format, HiddenRows, Labels, Orientation, Role};
use crate::{Error, Objective};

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
    pub(super) begin: Option<String>,
    pub(super) time_unit: Option<String>,
    pub(super) objective: Option<Objective>,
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

    /// Says whether the day or the month comes first in the dates of rules or of jobs.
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

    /// Says when the machines of a job sheet are free, which is then its time 0. It is written as the sheet's times are.
    #[must_use]
    pub fn begin(mut self, time: &str) -> Self {
        self.begin = Some(time.trim().into());
        self
    }

    /// Names the unit of a job sheet's plain numbers, and of its results, such as `min` or `h`.
    #[must_use]
    pub fn time_unit(mut self, unit: &str) -> Self {
        self.time_unit = Some(unit.trim().into());
        self
    }

    /// As [`Problem::with_objective`](crate::Problem::with_objective), but a flow shop's sheet is also read for any
    /// due dates and weights that the objective needs.
    #[must_use]
    pub fn objective(mut self, objective: Objective) -> Self {
        self.objective = Some(objective);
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
        choices.extend(self.begin.as_ref().map(|it| Setting::Begin.to(it)));
        choices.extend(self.time_unit.as_ref().map(|it| Setting::TimeUnit.to(it)));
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
