//! Accounts for every column of a sheet of rules: it gets a role, is left out, or is refused.

use permevo_engine::text::{Listed, abridged};
use permevo_problems::setting::{Choice, Setting};

use super::heading::{RuleHeading, Sureness};
use super::{RuleColumn, is_blank};
use crate::Error;
use crate::format::sheet::route::TIMES as WRITTEN_TIMES;
use crate::format::sheet::value::{Time, is_moment};
use crate::format::sheet::vocabulary::rule::SYMBOLS;
use crate::format::sheet::vocabulary::{time_unit_in, words};
use crate::format::sheet::{Fault, List};
use crate::format::{ReadOptions, Role};

pub(super) const ROLES: [Role; 6] = [
    Role::Earliest,
    Role::Latest,
    Role::Window,
    Role::Service,
    Role::After,
    Role::Before,
];

#[derive(Debug, thiserror::Error)]
#[error(
    "{column} {why}, and it is not clear which rule it holds. If it holds none, use {ignored}; otherwise give it a role with {given}, from {roles}",
    roles = Listed(ROLES.into())
)]
struct Unclear {
    column: String,
    why: &'static str,
    given: Choice,
    ignored: Choice,
}

/// What most of a column's filled cells are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Content {
    Nothing,
    /// Windows of clock times or dates.
    Windows,
    /// The same date in every row.
    OneDay,
    /// Clock times, dates, or numbers with a unit of time.
    Times,
    Numbers,
    /// Two numbers in each cell.
    Ranges,
    Text,
}

fn content(list: &List<'_>, column: usize) -> Content {
    const SAMPLE: usize = 200;
    let filled = list.texts(column).filter(|text| !is_blank(text));
    let sample: Vec<_> = filled.clone().take(SAMPLE).collect();
    let mostly = |test: &dyn Fn(&str) -> bool| {
        2 * sample.iter().filter(|it| test(it)).count() >= sample.len()
    };
    let is_day = |text| matches!(Time::any(text), Some(Time::Dated(it)) if it.minutes.is_none());
    match sample.first() {
        None => Content::Nothing,
        Some(first) if is_day(first) && filled.clone().all(|it| it == *first) => Content::OneDay,
        _ if mostly(&|it| is_moment(it) && Time::any(it).is_none()) => Content::Windows,
        _ if mostly(&|it| Time::any(it).is_some_and(|it| !matches!(it, Time::Amount(_, None)))) => {
            Content::Times
        }
        _ if mostly(&|it| Time::any(it).is_some()) => Content::Numbers,
        _ if mostly(&|it| Time::any_window(it).is_some()) => Content::Ranges,
        _ => Content::Text,
    }
}

/// A column that holds times, or is headed like a rule.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) column: usize,
    /// The rule that it is likeliest to be.
    pub(super) role: Option<Role>,
    sureness: Sureness,
    content: Content,
}

impl Candidate {
    fn of(list: &List<'_>, column: usize) -> Option<Self> {
        use Content::{Nothing, Numbers, OneDay, Ranges, Text, Times, Windows};
        let heading = RuleHeading::named(list.heading(column));
        let content = content(list, column);
        let named = heading.and_then(|it| it.role);
        let sureness = heading.map_or(Sureness::Qualified, |it| it.sureness);
        let is_order = matches!(named, Some(Role::After | Role::Before));
        let (role, sureness) = match (content, named) {
            (Nothing, Some(_)) if sureness == Sureness::Plain => (named, sureness),
            (Nothing, _) | (OneDay, None) => return None,
            (Windows, _) => (Some(Role::Window), Sureness::Plain),
            (Ranges, Some(role)) if !is_order && role != Role::Service => {
                (Some(Role::Window), sureness)
            }
            (Times, Some(Role::After)) => (Some(Role::Earliest), Sureness::Plain),
            (Times, Some(Role::Before)) => (Some(Role::Latest), Sureness::Plain),
            (Times | OneDay, _) => (named, sureness),
            (Numbers, _) if heading.is_some() => (named, sureness),
            (Numbers, _) if is_symbol(list, column) => (None, sureness),
            (Text | Ranges, Some(_)) if sureness == Sureness::Plain || is_order => {
                (named, sureness)
            }
            _ => return None,
        };
        Some(Self {
            column,
            role,
            sureness,
            content,
        })
    }

    /// Whether its heading and its cells together leave no doubt.
    fn is_clear(&self, all: &[Self]) -> bool {
        let is_partner = |other: &Self| {
            let roles = [self.role, other.role];
            roles.contains(&Some(Role::Earliest)) && roles.contains(&Some(Role::Latest))
        };
        let has_partner = all.iter().any(is_partner);
        match self.sureness {
            _ if self.role.is_none() => false,
            Sureness::Plain => true,
            Sureness::Paired => has_partner,
            Sureness::Qualified => {
                self.content == Content::Times && (has_partner || self.role == Some(Role::Service))
            }
        }
    }

    fn refusal(&self, list: &List<'_>) -> Error {
        let heading = match list.heading(self.column) {
            "" => (self.column + 1).to_string(),
            heading => abridged(heading),
        };
        let role = self.role.map_or("ROLE".into(), |it| it.to_string());
        let holds_times = matches!(self.content, Content::Times | Content::Windows);
        let fault = Unclear {
            column: list.describe(self.column),
            why: if holds_times {
                "holds times"
            } else {
                "is headed like a rule"
            },
            given: Setting::Columns.to(format_args!("{role}={heading}")),
            ignored: Setting::Columns.to(format_args!("{}={heading}", Role::Ignore)),
        };
        Error::on_line(list.table.row(list.header.unwrap_or(0)).line(), fault)
    }
}

/// Whether it is one of two columns that are headed such as `e` and `l`.
fn is_symbol(list: &List<'_>, column: usize) -> bool {
    let joined = |heading: &str| words(heading).concat();
    let own = joined(list.heading(column));
    let mut pairs = SYMBOLS.split(' ').filter_map(|pair| pair.split_once('/'));
    let has = |symbol| list.headings.iter().any(|it| joined(it) == symbol);
    pairs.any(|(first, second)| (own == first && has(second)) || (own == second && has(first)))
}

/// The columns among those that are `free`, but for the timetable that `--out` has added.
pub(super) fn candidates(list: &List<'_>, is_free: impl Fn(usize) -> bool) -> Vec<Candidate> {
    let written = list
        .headings
        .windows(WRITTEN_TIMES.len())
        .position(|it| it == WRITTEN_TIMES);
    let is_written = |column| {
        written.is_some_and(|first| (first..first + WRITTEN_TIMES.len()).contains(&column))
    };
    let columns = list.columns_where(|column| is_free(column) && !is_written(column));
    columns
        .into_iter()
        .filter_map(|column| Candidate::of(list, column))
        .collect()
}

/// Whether two roles cannot both be given to columns of one sheet.
fn overlap(one: Role, other: Role) -> bool {
    let is_side = |role| matches!(role, Role::Earliest | Role::Latest);
    one == other
        || (one == Role::Window && is_side(other))
        || (other == Role::Window && is_side(one))
}

/// The columns that the options give a role, `ignore` among them.
pub(super) fn given(list: &List<'_>, options: &ReadOptions) -> Result<Vec<(Role, usize)>, Error> {
    let options = options.of_rule_columns();
    let mut given = Vec::new();
    for role in ROLES.into_iter().chain([Role::Ignore]) {
        given.extend(
            list.all_given(role, &options)?
                .into_iter()
                .map(|column| (role, column)),
        );
    }
    Ok(given)
}

/// The options come first. Each other candidate is used, or overruled by them, or refused.
pub(super) fn with_roles(
    list: &List<'_>,
    given: &[(Role, usize)],
    candidates: &[Candidate],
    notes: &mut Vec<String>,
) -> Result<Vec<RuleColumn>, Error> {
    let mut roles: Vec<_> = given
        .iter()
        .copied()
        .filter(|it| it.0 != Role::Ignore)
        .collect();
    let is_given = |role| given.iter().any(|it| overlap(it.0, role));
    if let Some(&(side, _)) = roles
        .iter()
        .find(|it| it.0 != Role::Window && overlap(it.0, Role::Window))
        && roles.iter().any(|it| it.0 == Role::Window)
    {
        return Err(Error::usage(Fault::RolesClash(Role::Window, side)));
    }
    // A column that a flag names still shows that its partner is an end of a window.
    let of_flags = roles.iter().map(|&(role, column)| Candidate {
        column,
        role: Some(role),
        sureness: Sureness::Plain,
        content: Content::Times,
    });
    let all: Vec<_> = of_flags.chain(candidates.iter().copied()).collect();
    for candidate in candidates {
        let is_overruled = match candidate.role {
            Some(role) => is_given(role),
            None => {
                is_given(Role::Earliest)
                    && is_given(Role::Latest)
                    && candidate.content == Content::Times
            }
        };
        let is_filled = |it: &Candidate| it.content != Content::Nothing;
        let is_rival = |it: &&Candidate| {
            it.role
                .zip(candidate.role)
                .is_some_and(|(a, b)| overlap(a, b))
                && is_filled(it)
        };
        let rivals: Vec<_> = candidates.iter().filter(is_rival).collect();
        if is_overruled || (!is_filled(candidate) && !rivals.is_empty()) {
            continue;
        }
        let role = match candidate.role {
            Some(role) if candidate.is_clear(&all) => role,
            _ => return Err(candidate.refusal(list)),
        };
        if rivals.len() > 1 {
            let columns = rivals.iter().map(|it| list.describe(it.column)).collect();
            return Err(list.error(Fault::SeveralColumns(role, columns)));
        }
        if candidate.sureness != Sureness::Plain {
            let column = list.describe(candidate.column);
            notes.push(format!(
                "took {column} for the rule `{role}`; {} overrules that",
                Setting::Columns
            ));
        }
        roles.push((role, candidate.column));
    }
    let with_unit = |(role, column)| {
        let of_heading = RuleHeading::named(list.heading(column))
            .map_or_else(|| time_unit_in(list.heading(column)), |it| it.unit);
        let unit = list.units().and_then(|row| time_unit_in(row.text(column)));
        RuleColumn {
            role,
            column,
            unit: unit.or(of_heading),
        }
    };
    roles.sort_by_key(|&(role, _)| ROLES.iter().position(|&it| it == role));
    Ok(roles.into_iter().map(with_unit).collect())
}
