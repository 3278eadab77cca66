//! Accounts for every column of a job sheet: it gets a role, is left out with a note, or is refused.

use std::collections::HashSet;

use permevo_engine::text::abridged;
use permevo_problems::jobs::MAX_JOBS;
use permevo_problems::setting::{Choice, Setting};

use super::JobColumns;
use super::heading::{self, Sureness, heads_jobs, heads_names};
use crate::format::sheet::plan;
use crate::format::sheet::value::{Time, first_repeat, is_absent, is_moment, is_number};
use crate::format::sheet::vocabulary::Words;
use crate::format::sheet::vocabulary::job::{MACHINE, PRIORITY, UNMODELLED};
use crate::format::sheet::vocabulary::rule::{END, START};
use crate::format::sheet::{Fault as SheetFault, Layout, List, Reading, prefer};
use crate::format::{Format, ReadOptions, Role};
use crate::{Error, Objective};

const ROLES: [Role; 7] = [
    Role::Duration,
    Role::Release,
    Role::Due,
    Role::Weight,
    Role::Family,
    Role::After,
    Role::Before,
];

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("found {0} jobs; from 1 to {MAX_JOBS} are allowed")]
    Count(usize),
    #[error("{column} {why}; to leave it out, use {ignored}")]
    Unused {
        column: String,
        why: String,
        ignored: Choice,
    },
}

fn headed_roles(list: &List<'_>) -> impl Iterator<Item = Role> {
    list.headings
        .iter()
        .filter_map(|it| Some(heading::role(it)?.0))
}

pub(crate) fn is_header(list: &List<'_>) -> bool {
    list.headings.len() > 1 && headed_roles(list).any(|it| it == Role::Duration)
}

/// Whether the headings name one duration, and something else that only jobs have.
pub(crate) fn are_headed(list: &List<'_>) -> bool {
    let is_timed =
        headed_roles(list).any(|it| matches!(it, Role::Release | Role::Due | Role::After));
    let is_single = headed_roles(list)
        .filter(|&it| it == Role::Duration)
        .count()
        == 1;
    let is_named = is_single && list.headings.iter().any(|it| heads_jobs(it));
    is_header(list) && (is_timed || is_named || list.headings.ends_with(&plan::HEADINGS))
}

/// Whether it has a `start` and an `end`, which beside jobs are no ends of roads.
pub(crate) fn has_timetable(list: &List<'_>) -> bool {
    let [_, start, end, _] = plan::HEADINGS;
    [start, end]
        .iter()
        .all(|&word| list.headings.iter().any(|it| Words(word).has_any_in(it)))
        && (list.headings.iter().any(|it| heads_jobs(it))
            || list.headings.ends_with(&plan::HEADINGS))
}

/// Points a refused sheet that speaks of jobs to the flags for those.
pub(crate) fn suggested(error: Error, list: &List<'_>) -> Error {
    let has_rules = headed_roles(list).any(|it| matches!(it, Role::Due | Role::After));
    let has_times = list.value_columns.len() > 2 && !has_rules;
    if error.is_usage()
        || has_times
        || !(has_rules || list.headings.iter().any(|it| heads_jobs(it)))
    {
        return error;
    }
    error.with_remark(format!(
        "for a job sheet, name its durations with {}, and for a flow shop use {}",
        Setting::Columns.to("duration=…"),
        Setting::Format.to(Format::FlowShop)
    ))
}

/// The columns before any timetable that `--out` has added.
pub(super) fn own_width(list: &List<'_>) -> usize {
    list.headings
        .strip_suffix(&plan::HEADINGS)
        .map_or(list.width(), <[_]>::len)
}

pub(crate) fn find(
    list: &List<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Reading, Error> {
    if !(1..=MAX_JOBS).contains(&list.rows.len()) {
        return Err(Error::failure(Fault::Count(list.rows.len())));
    }
    // A remark may stand under an empty heading.
    let header_len = list.header.map_or(0, |it| list.table.row(it).len());
    if list.iter().any(|row| row.width() > header_len) {
        list.check_widths()?;
    }
    let mut roles = given(list, options)?;
    let free = |roles: &[(Role, usize)]| {
        list.columns_where(|column| {
            column < own_width(list) && !roles.iter().any(|it| it.1 == column)
        })
    };
    for role in ROLES {
        if !roles.iter().any(|it| it.0 == role) {
            roles.extend(column_for(role, list, &free(&roles), notes)?.map(|it| (role, it)));
        }
    }
    if !roles.iter().any(|it| it.0 == Role::Duration) {
        return Err(list.error(SheetFault::NoColumnFor(Role::Duration, list.columns())));
    }
    if !roles.iter().any(|it| it.0 == Role::Name)
        && options.labels.is_none_or(|it| it.has_row_labels())
    {
        roles.extend(name_column(list, free(&roles), &roles).map(|it| (Role::Name, it)));
    }
    let unused = free(&roles);
    roles.extend((own_width(list)..list.width()).map(|it| (Role::Ignore, it)));
    roles.sort_by_key(|it| it.1);
    roles.dedup();
    let columns = JobColumns {
        roles,
        dates: options.dates,
    };
    for column in unused
        .into_iter()
        .filter(|&it| !list.texts(it).all(is_absent))
    {
        refuse_rule(list, column, &columns, options)?;
    }
    Ok(list.reading(Layout::Jobs(columns)))
}

/// The columns that the options give a role.
fn given(list: &List<'_>, options: &ReadOptions) -> Result<Vec<(Role, usize)>, Error> {
    let all = ReadOptions {
        columns: [&options.columns[..], &options.rule_columns].concat(),
        ..ReadOptions::new()
    };
    let roles = ROLES.into_iter().chain([Role::Name, Role::Ignore]);
    if let Some(&(role, _)) = all
        .columns
        .iter()
        .find(|it| !roles.clone().any(|role| role == it.0))
    {
        return Err(Error::usage(SheetFault::RoleOfOtherLayout(
            role,
            Format::Jobs,
        )));
    }
    let mut given = Vec::new();
    for role in roles {
        given.extend(
            list.all_given(role, &all)?
                .into_iter()
                .map(|column| (role, column)),
        );
    }
    Ok(given)
}

/// The free column whose heading names `role` most surely.
pub(crate) fn column_for(
    role: Role,
    list: &List<'_>,
    free: &[usize],
    notes: &mut Vec<String>,
) -> Result<Option<usize>, Error> {
    let is_of_times = matches!(role, Role::Duration | Role::Release | Role::Due);
    let candidate = |&column: &usize| {
        let (named, sureness) = heading::role(list.heading(column))?;
        let fits = sureness == Sureness::Plain
            || !is_of_times
            || list.holds(column, |it| Time::any(it).is_some());
        (named == role && fits).then_some((sureness, column))
    };
    let mut candidates: Vec<_> = free.iter().filter_map(candidate).collect();
    prefer(&mut candidates, |it| !list.texts(it.1).all(is_absent));
    let Some(&(sureness, first)) = candidates.iter().min() else {
        return Ok(None);
    };
    // A family only colours the chart, unless it matches the changeovers.
    if role == Role::Family {
        return Ok(Some(first));
    }
    let surest = Vec::from_iter(
        candidates
            .iter()
            .filter(|it| it.0 == sureness)
            .map(|it| it.1),
    );
    let column = list.only(&surest, role)?;
    if sureness != Sureness::Plain {
        notes.push(format!(
            "took {} for `{role}`; {} overrules that",
            list.describe(column),
            Setting::Columns
        ));
    }
    Ok(Some(column))
}

/// One that is headed as names, or else holds text. Among several, it is the first that the predecessors go by.
fn name_column(list: &List<'_>, mut free: Vec<usize>, roles: &[(Role, usize)]) -> Option<usize> {
    let is_headed = |column: usize| heads_names(list.heading(column));
    let is_unique = |column: usize| {
        first_repeat(list.texts(column)).is_none() && !list.texts(column).any(str::is_empty)
    };
    let is_text =
        |column: usize| !list.holds(column, |it| is_number(it) || Time::any(it).is_some());
    free.retain(|&it| {
        (is_headed(it) && list.holds(it, |_| true)) || (is_text(it) && is_unique(it))
    });
    prefer(&mut free, |&it| is_unique(it));
    let of_order = roles
        .iter()
        .filter(|it| matches!(it.0, Role::After | Role::Before));
    if let Some(listed) = of_order
        .flat_map(|it| list.texts(it.1))
        .find(|it| !is_absent(it))
    {
        prefer(&mut free, |&it| {
            list.texts(it).any(|name| name == first_listed(listed))
        });
    }
    prefer(&mut free, |&it| is_headed(it));
    free.first().copied()
}

/// Refuses a column that has no role, and looks as if it should change the plan.
fn refuse_rule(
    list: &List<'_>,
    column: usize,
    columns: &JobColumns,
    options: &ReadOptions,
) -> Result<(), Error> {
    let heading = list.heading(column);
    let with_role = |role| Setting::Columns.to(format_args!("{role}={}", abridged(heading)));
    let is_weighted = options
        .objective
        .map_or(columns.get(Role::Due).is_some(), Objective::is_weighted);
    let why = if MACHINE.has_any_in(heading) {
        format!(
            "may tie jobs to machines, but any job may take any of the {}",
            Setting::Machines
        )
    } else if UNMODELLED.has_any_in(heading) {
        format!(
            "looks like a rule that is not modelled. Add a fixed time to the duration, or give a table with {}",
            Setting::Changeovers
        )
    } else if PRIORITY.has_any_in(heading) && is_weighted && columns.get(Role::Weight).is_none() {
        format!(
            "may rank jobs either way round. If a greater number matters more, use {}",
            with_role(Role::Weight)
        )
    } else if columns.get(Role::Due).is_none()
        && list.holds(column, is_moment)
        && ![START, END].iter().any(|it| it.has_any_in(heading))
    {
        format!(
            "holds times. If the jobs are due then, use {}",
            with_role(Role::Due)
        )
    } else if columns.get(Role::After).is_none() && names_other_jobs(list, column, columns) {
        format!(
            "names other jobs. If those must end first, use {}",
            with_role(Role::After)
        )
    } else {
        return Ok(());
    };
    let fault = Fault::Unused {
        column: list.describe(column),
        why,
        ignored: with_role(Role::Ignore),
    };
    Err(Error::on_line(
        list.table.row(list.header.unwrap_or(0)).line(),
        fault,
    ))
}

/// Whether each of its filled cells starts with the name of another row, and those are no mere numbers.
fn names_other_jobs(list: &List<'_>, column: usize, columns: &JobColumns) -> bool {
    let Some(name_column) = columns.get(Role::Name) else {
        return false;
    };
    let names: HashSet<_> = list
        .texts(name_column)
        .filter(|it| !is_number(it))
        .collect();
    let mut filled = list.iter().filter(|row| !is_absent(row.text(column)));
    filled.all(|row| {
        let first = first_listed(row.text(column));
        names.contains(first) && first != row.text(name_column)
    })
}

fn first_listed(names: &str) -> &str {
    names.split([',', ';', '|']).next().unwrap_or(names).trim()
}
