//! Which rows and columns of a planner's sheet hold the times.

use permevo_engine::text::quoted;
use permevo_problems::flow_shop::MAX_JOBS;
use permevo_problems::setting::Setting;

use super::ShopColumns;
use super::orientation::{below_sizes, orientation, two_readings};
use super::words::{self, Subject, heads_names, heads_other_numbers, looks_like_time};
use crate::format::sheet::value::{Quantity, Unit, counts_up, first_repeat, is_number};
use crate::format::sheet::{Fault, Layout, List, Reading, Row, jobs};
use crate::format::{Format, Labels, Orientation, ReadOptions, Role};
use crate::{Error, Objective};

/// Totals and averages stand among this many last rows.
const MOST_SUMMARIES: usize = 4;
/// Fewer rows than this count up, or add up to another, by chance.
const TELLING_ROWS: usize = 3;

/// Its machines may go by numbers, as in `Job,1,2,3`. A row such as `Job 1,5,3` is a job.
pub(crate) fn is_header(list: &List<'_>) -> bool {
    let Some((&first, rest)) = list.headings.split_first() else {
        return false;
    };
    let last = list.value_columns.last();
    let is_numbered = rest.len() > 1 && counts_up(rest.iter().copied());
    let has_corner = heads_names(first) && (!first.is_empty() || is_numbered);
    has_corner && last.is_some_and(|&column| !list.heading(column).is_empty())
}

/// Times look like any other numbers, so a sheet that was not said to be a flow shop only gets a hint.
pub(crate) fn suggested(
    found: Result<Reading, Error>,
    list: &List<'_>,
    notes: &mut Vec<String>,
) -> Result<Reading, Error> {
    let choice = Setting::Format.to(Format::FlowShop);
    let hint = format!("if the numbers are the times of jobs on machines, use {choice}");
    let times = list.value_columns.len();
    let has_its_shape = times > 1 && list.width() <= times + 2;
    let by_headings = Subject::of_labels(list.headings.iter().skip(1).copied());
    let speaks_of_them = Subject::of_corner(list.heading(0))
        .or(by_headings)
        .is_some();
    match found {
        Err(error) if has_its_shape && !error.is_usage() => return Err(error.with_remark(hint)),
        Ok(ref it) if speaks_of_them && matches!(it.layout, Layout::Matrix(_)) => notes.push(hint),
        _ => {}
    }
    found
}

pub(crate) fn find(
    list: &List<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Reading, Error> {
    if list.rows.is_empty() || list.rows.len() > 2 * MAX_JOBS {
        return Err(Error::failure(super::Size::Jobs(list.rows.len())));
    }
    let rest = options.rows.is_none().then(|| below_sizes(list)).flatten();
    let mut list = rest.unwrap_or_else(|| list.clone());
    list.check_widths()?;
    let times = list.all_given(Role::Machine, options)?;
    let name = match (list.given(Role::Name, options)?, options.labels) {
        (Some(column), _) => Some(column),
        (None, Some(labels)) => labels.has_row_labels().then_some(0),
        (None, None) => name_column(&list, &times, notes)?,
    };
    let is_told = options.jobs_in.is_some() || !times.is_empty();
    let mut columns = ShopColumns {
        name,
        times,
        jobs_in: options.jobs_in.unwrap_or(Orientation::Rows),
        due: column_for_objective(&list, Role::Due, Objective::needs_due_dates, options)?,
        weight: column_for_objective(&list, Role::Weight, Objective::is_weighted, options)?,
    };
    if columns.times.is_empty() {
        let others = [name, columns.due, columns.weight];
        columns.times = time_columns(&list, &others)?;
    }
    if let Some(due) = columns.due {
        let stated = columns
            .times
            .iter()
            .chain([&due])
            .filter_map(|&it| with_unit(&list, it));
        list.check_units(&Vec::from_iter(stated))?;
    }
    if options.rows.is_none() {
        list.rows.end = summary_start(&list, &columns)?;
    }
    if !is_told {
        columns.jobs_in = orientation(&list, &columns, options, notes)?;
    }
    Ok(list.reading(Layout::FlowShop(columns)))
}

fn holds_times(list: &List<'_>, column: usize) -> bool {
    list.holds(column, |it| looks_like_time(it) || words::is_skipped(it))
}

/// A first column that is headed as names, holds text or numbers the rows; or a later one that is
/// headed as names.
fn name_column(
    list: &List<'_>,
    machines: &[usize],
    notes: &mut Vec<String>,
) -> Result<Option<usize>, Error> {
    let free = list.columns_where(|it| list.holds(it, |_| true) && !machines.contains(&it));
    let Some((&first, rest)) = free.split_first() else {
        return Ok(None);
    };
    let is_headed = |column: usize| list.has_header() && heads_names(list.heading(column));
    let top = list.table.row(list.rows.start);
    let ends_in_time = |name: &str| {
        name.rsplit(['=', ':'])
            .next()
            .is_some_and(|it| is_number(it.trim()))
    };
    if !holds_times(list, first) && list.texts(first).all(ends_in_time) {
        return Err(top.error(Fault::TimeInName(quoted(top.text(first)))));
    }
    if !holds_times(list, first) || is_headed(first) {
        return Ok(Some(first));
    }
    let is_no_machine = |it: usize| !holds_times(list, it) || heads_other_numbers(list.heading(it));
    let later = rest.iter().find(|&&it| is_headed(it) && is_no_machine(it));
    if later.is_some() || Subject::of_label(list.heading(first)).is_some() || list.width() == 1 {
        return Ok(later.copied());
    }

    let counts = |column: usize| list.rows.len() >= TELLING_ROWS && counts_up(list.texts(column));
    let doubt = format!(
        "{} may number the jobs, and hold no times",
        list.describe(first)
    );
    let choices = [Some(first), None].map(|name| Setting::Labels.to(Labels::of(list.header, name)));
    if counts(first) && time(top, first) <= 1.0 && !rest.iter().any(|&it| counts(it)) {
        notes.push(format!(
            "{doubt}, and was taken so; if not, use {}",
            choices[1]
        ));
        return Ok(Some(first));
    }
    // Order numbers are all different, and have more digits than any time.
    let digits = list.texts(first).map(str::len).min().unwrap_or(0);
    let is_shorter = |&column: &usize| list.texts(column).all(|it| it.len() < digits);
    let are_codes =
        digits > 2 && first_repeat(list.texts(first)).is_none() && rest.iter().all(is_shorter);
    if machines.is_empty() && (counts(first) || are_codes) {
        return Err(two_readings(top, doubt, choices));
    }
    Ok(None)
}

fn time(row: Row<'_>, column: usize) -> f64 {
    Quantity::any(row.text(column)).map_or(0.0, |it| it.value)
}

fn is_near(found: f64, expected: f64) -> bool {
    found > 0.0 && (found - expected).abs() <= 1e-9 * expected
}

fn time_columns(list: &List<'_>, others: &[Option<usize>]) -> Result<Vec<usize>, Error> {
    let mut times = list.columns_where(|it| !others.contains(&Some(it)) && holds_times(list, it));
    times.retain(|&column| !heads_other_numbers(list.heading(column)));
    let sum = |row, parts: &[usize]| parts.iter().map(|&it| time(row, it)).sum();
    if let [parts @ .., last] = &times[..]
        && parts.len().min(list.rows.len()) > 1
        && Subject::of_label(list.heading(*last)).is_none()
        && list
            .iter()
            .all(|row| is_near(time(row, *last), sum(row, parts)))
    {
        let each = Vec::from_iter(times.iter().map(|it| format!("machine={}", it + 1)));
        let choices = [&each[..parts.len()], &each].map(|it| Setting::Columns.to(it.join(",")));
        let doubt = format!("{} may be the total of the others", list.describe(*last));
        let top = list.table.row(list.rows.start);
        return Err(two_readings(top, doubt, choices));
    }

    list.check_units(&Vec::from_iter(
        times.iter().filter_map(|&it| with_unit(list, it)),
    ))?;
    Ok(times)
}

/// The text that states a column's unit, and that unit.
fn with_unit<'a>(list: &List<'a>, column: usize) -> Option<(&'a str, Unit)> {
    let stated = match list.header? + 1 {
        units if units < list.rows.start => list.table.row(units).text(column),
        _ => Some(list.heading(column)).filter(|it| it.contains(['(', '[', '_']))?,
    };
    Some((stated, words::unit(stated)?))
}

/// The column of due dates or of weights, if the objective `has_use` for one.
fn column_for_objective(
    list: &List<'_>,
    role: Role,
    has_use: fn(Objective) -> bool,
    options: &ReadOptions,
) -> Result<Option<usize>, Error> {
    match list.given(role, options)? {
        None if options.objective.is_some_and(has_use) => {
            jobs::column_for(role, list, &list.columns_where(|_| true), &mut Vec::new())
        }
        given => Ok(given),
    }
}

/// Where the last rows start that are called totals or averages, or have no name, and are such.
fn summary_start(
    list: &List<'_>,
    ShopColumns { name, times, .. }: &ShopColumns,
) -> Result<usize, Error> {
    /// A sheet rounds its averages.
    const ROUNDING: f64 = 0.5;
    let List { table, rows, .. } = list;
    let beside_sums = |index: usize| {
        let above = table.range(rows.start..index);
        let sum = move |column| above.clone().map(|row| time(row, column)).sum::<f64>();
        let row = table.row(index);
        times.iter().map(move |&it| (time(row, it), sum(it)))
    };
    let is_total = |index| beside_sums(index).all(|(own, sum)| is_near(own, sum));
    let is_mean = |index: usize| {
        let count = (index - rows.start) as f64;
        beside_sums(index).all(|(own, sum)| (own - sum / count).abs() <= ROUNDING)
    };
    let is_called_so = |row: Row<'_>| name.is_some_and(|it| words::names_summary(row.text(it)));
    let earliest = rows.end.saturating_sub(MOST_SUMMARIES).max(rows.start + 2);
    let mut called = (earliest..rows.end).filter(|&it| table.range(it..rows.end).all(is_called_so));
    if let Some(index) = called.find(|&it| is_total(it) || is_mean(it)) {
        return Ok(index);
    }
    let [first, last] = [rows.start, rows.end - 1].map(|index| table.row(index));
    let is_named_alike = name.is_some_and(|it| Subject::of_labels(list.texts(it)).is_some());
    let is_telling = rows.len() > TELLING_ROWS && times.len() > 1 && !is_named_alike;
    let lines = |first, last| Setting::Rows.to(format!("{first}..{last}"));
    let (row, others) = if is_called_so(last) || (is_telling && is_total(rows.end - 1)) {
        (last, lines(first.line(), last.line() - 1))
    } else if is_called_so(first) {
        (first, lines(first.line() + 1, last.line()))
    } else {
        return Ok(rows.end);
    };
    let choices = [others, lines(first.line(), last.line())];
    Err(two_readings(
        row,
        "this row may hold totals or dates, and no times",
        choices,
    ))
}
