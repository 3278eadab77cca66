//! From a sheet of rules to its [`Reading`].

use permevo_engine::text::{Listed, Quoted, quoted};
use permevo_problems::NameIndex;
use permevo_problems::setting::Setting;

use super::columns::{self, ROLES};
use super::{Reading, RuleColumn, Stops, has_header, is_blank};
use crate::format::sheet::margins::{self, GivenRows};
use crate::format::sheet::value::{Dialect, Time, counts_up, is_number};
use crate::format::sheet::vocabulary::{NAME_HEADINGS, Words, words};
use crate::format::sheet::{List, Table, marks};
use crate::format::{DateOrder, DecimalMark, ReadOptions, Role};
use crate::{Error, Problem};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(
        "found no column of rules. The columns are {0}; name them with such as {given}, from the roles {roles}",
        given = Setting::Columns.to("earliest=…,latest=…"), roles = Listed(ROLES.into())
    )]
    NoRules(Listed<String>),
    #[error("no other column names the stops; add one that is headed name")]
    NoNames,
    #[error(
        "in {0}, the day or the month may come first; say which with {day} or {month}",
        day = Setting::Dates.to(DateOrder::DayFirst), month = Setting::Dates.to(DateOrder::MonthFirst)
    )]
    DoubtfulDate(Quoted),
}

pub(super) fn reading(
    table: &Table,
    problem: &Problem,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Reading, Error> {
    let own = problem
        .source
        .sheet
        .as_ref()
        .filter(|it| it.digest == table.digest());
    let list = match own {
        Some(own) => List::new(table, own.header, own.rows.clone()),
        None => List::find(
            table,
            &GivenRows::NONE,
            &options.of_rule_columns(),
            has_header,
        ),
    };
    list.check_widths()?;
    let given = columns::given(&list, options)?;
    let is_given = |column| given.iter().any(|it| it.1 == column);
    let is_problems = |column| own.is_some_and(|own| own.columns.contains(&column));
    let mut candidates = columns::candidates(&list, |it| !is_given(it) && !is_problems(it));

    let is_rule = |column| {
        is_given(column)
            || candidates
                .iter()
                .any(|it| it.column == column && it.role.is_some())
    };
    let stops = match own {
        Some(_) => Stops::ByRow { ids: None },
        None => stops(&list, problem, is_rule, notes)?,
    };
    candidates.retain(|it| Some(it.column) != stops.column());
    let columns = columns::with_roles(&list, &given, &candidates, notes)?;
    if columns.is_empty() {
        let line = table.row(list.header.unwrap_or(0)).line();
        return Err(Error::on_line(line, Fault::NoRules(list.columns())));
    }

    let is_used = |column| {
        columns.iter().any(|it| it.column == column)
            || Some(column) == stops.column()
            || is_problems(column)
    };
    let unused =
        list.columns_where(|it| !is_used(it) && list.texts(it).any(|text| !text.is_empty()));
    if !unused.is_empty() {
        let unused: Listed<_> = unused.into_iter().map(|it| list.describe(it)).collect();
        notes.push(format!(
            "took no rule from {unused}; {} gives a column a role",
            Setting::Columns
        ));
    }
    if own.is_none() {
        notes.extend(margins::left_out(table, list.header, &list.rows, None));
    }
    let mark = decimal_mark(&list, &columns, options, notes)?;
    let dates = options.dates.map_or_else(
        || date_order(&list, &Vec::from_iter(time_columns(&columns)), mark),
        Ok,
    )?;
    let is_closing = |row: &usize| {
        let [first, last] = [list.rows.start, *row].map(|index| table.row(index));
        own.is_some_and(|own| {
            own.columns
                .iter()
                .all(|&it| first.text(it) == last.text(it))
        })
    };
    Ok(Reading {
        header: list.header,
        closing_row: (list.rows.end..table.len()).next().filter(is_closing),
        rows: list.rows,
        stops,
        columns,
        dialect: Dialect { mark, dates },
    })
}

/// The column that holds most names of stops, and among equals one that is headed so.
fn stops(
    list: &List<'_>,
    problem: &Problem,
    is_rule: impl Fn(usize) -> bool,
    notes: &mut Vec<String>,
) -> Result<Stops, Error> {
    const STOP: Words = Words("stop node customer location");
    let len = problem.length();
    let index = NameIndex::new(&problem.names, len);
    let known = |column| {
        list.texts(column)
            .take(len + 1)
            .filter(|it| index.find_quickly(it).is_some())
            .count()
    };
    let is_headed = |column| {
        let words = words(list.heading(column));
        words
            .last()
            .is_some_and(|it| NAME_HEADINGS.contains(&it.as_str()) || STOP.has(it))
    };
    let score = |&column: &usize| {
        let count = known(column);
        (
            count >= list.rows.len(),
            is_headed(column),
            2 * count >= list.rows.len(),
            std::cmp::Reverse(column),
        )
    };
    let free =
        list.columns_where(|it| !is_rule(it) && (list.rows.is_empty() || list.holds(it, |_| true)));
    let best = free.into_iter().max_by_key(score);
    let has_every_row = list.rows.len() == len;
    let names = Vec::from_iter((0..len).map(|stop| problem.names.get(stop)));
    let by_row = match best {
        Some(column) if score(&column).0 => return Ok(Stops::ByName(column)),
        // One counts from 0, and the other from 1.
        Some(column)
            if has_every_row
                && counts_up(list.texts(column))
                && counts_up(names.iter().map(|it| &**it)) =>
        {
            Stops::ByRow { ids: Some(column) }
        }
        Some(column) if is_headed(column) || !list.texts(column).all(is_number) => {
            return Ok(Stops::ByName(column));
        }
        _ if has_every_row => Stops::ByRow { ids: None },
        _ => {
            return Err(Error::on_line(
                list.table.row(list.header.unwrap_or(0)).line(),
                Fault::NoNames,
            ));
        }
    };
    notes.push(
        "no column has the stops' names, so the rows were taken for the stops in their order"
            .into(),
    );
    Ok(by_row)
}

fn time_columns(columns: &[RuleColumn]) -> impl Iterator<Item = usize> + Clone {
    let times = columns
        .iter()
        .filter(|it| !matches!(it.role, Role::After | Role::Before));
    times.map(|it| it.column)
}

fn decimal_mark(
    list: &List<'_>,
    columns: &[RuleColumn],
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<DecimalMark, Error> {
    let cells = |column| Box::new(list.iter().map(move |row| row.cell(column))) as _;
    match options.decimal.or(list.table.mark) {
        Some(mark) => Ok(mark),
        None => marks::settle(
            time_columns(columns).map(cells).collect(),
            list.table.separator,
            notes,
        ),
    }
}

/// The one order under which every date exists. It makes no difference if all are the same day.
pub(crate) fn date_order(
    list: &List<'_>,
    columns: &[usize],
    mark: DecimalMark,
) -> Result<DateOrder, Error> {
    let cells = list
        .iter()
        .flat_map(|row| columns.iter().map(move |&it| row.cell(it)));
    let mut doubtful = None;
    let mut days = Vec::new();
    for cell in cells.filter(|cell| !is_blank(cell.text)) {
        let dates = |dates| {
            let dialect = Dialect { mark, dates };
            let times = dialect
                .time(cell.text)
                .map(|it| [it; 2])
                .or_else(|| dialect.window(cell.text))?;
            Some(times.map(|it| {
                if let Time::Dated(moment) = it {
                    Some(moment.date)
                } else {
                    None
                }
            }))
        };
        match [DateOrder::DayFirst, DateOrder::MonthFirst].map(dates) {
            [Some(_), None] => return Ok(DateOrder::DayFirst),
            [None, Some(_)] => return Ok(DateOrder::MonthFirst),
            [Some(one), Some(other)] => {
                days.extend(one.into_iter().flatten());
                if one != other {
                    doubtful.get_or_insert(cell);
                }
            }
            [None, None] => {}
        }
    }
    match doubtful {
        Some(cell) if days.iter().any(|&day| day != days[0]) => Err(Error::on_line(
            cell.line,
            Fault::DoubtfulDate(quoted(cell.text)),
        )),
        _ => Ok(DateOrder::DayFirst),
    }
}
