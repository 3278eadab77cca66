//! Which columns of a list hold the ends of its roads, and which their cost.

use std::collections::{HashMap, HashSet};

use permevo_engine::text::evenly_spaced;
use permevo_problems::setting::Setting;
use permevo_problems::tour::MAX_MATRIX;

use super::EdgeColumns;
use crate::Error;
use crate::format::sheet::costs::is_missing;
use crate::format::sheet::heading::Coordinate;
use crate::format::sheet::rules::heads_window;
use crate::format::sheet::value::{counts_up, is_moment, is_number, is_value, starts_like_number};
use crate::format::sheet::vocabulary::road::{COSTS, ENDS};
use crate::format::sheet::vocabulary::{Words, words};
use crate::format::sheet::{Fault, Layout, List, Reading, Row, prefer};
use crate::format::{ReadOptions, Role};

/// Two columns whose headings differ only as `from_city` and `to_city` do.
fn headed_ends(headings: &[&str]) -> Option<[usize; 2]> {
    let is_other = |heading: &str| {
        Coordinate::named(heading).is_some() || is_number(heading) || heads_window(heading)
    };
    let worded = |heading: &&str| words(if is_other(heading) { "" } else { heading });
    let headings: Vec<_> = headings.iter().map(worded).collect();
    let numbered = headings.iter().enumerate().rev();
    let columns: HashMap<_, _> = numbered.map(|(column, words)| (words, column)).collect();
    let mut pairs = ENDS.split(' ').filter_map(|pair| pair.split_once('/'));
    pairs.find_map(|(from_word, to_word)| {
        headings.iter().enumerate().find_map(|(from, from_words)| {
            let at = from_words.iter().position(|word| word == from_word)?;
            let column_with = |word: &str| {
                let mut words = from_words.clone();
                words[at] = word.into();
                columns.get(&words).copied()
            };
            // `City 1`, `City 2` and `City 3` label stops, as a bare `a` and R's `V1` do.
            let third = if from_word == "0" { "2" } else { "3" };
            let goes_on = column_with(third).or(column_with("c")).is_some();
            let is_bare = from_words.len() == 1 || from_words[0] == "v";
            if matches!(from_word, "a" | "0" | "1") && (goes_on || is_bare) {
                return None;
            }
            Some([from, column_with(to_word)?])
        })
    })
}

pub(crate) fn has_cost_heading(list: &List<'_>) -> bool {
    let ends = Vec::from_iter(headed_ends(&list.headings).into_iter().flatten());
    let is_cost = |column| !ends.contains(&column) && COSTS.has_any_in(list.heading(column));
    (0..list.headings.len()).any(is_cost)
}

/// Whether row `index` names a stop of the list under either of `ends`, so that it is one more road.
fn is_road(list: &List<'_>, index: usize, ends: [usize; 2]) -> bool {
    let stops = |row| ends.map(|column| evenly_spaced(Row::text(row, column)));
    let own = stops(list.table.row(index));
    !own.contains(&"".into()) && list.iter().flat_map(stops).any(|it| own.contains(&it))
}

/// `City 1,City 2,7` is worded as `node1,node2,weight` is, but its cities come again below.
pub(crate) fn is_header(list: &List<'_>) -> bool {
    let Some((header, ends)) = list.header.zip(headed_ends(&list.headings)) else {
        return false;
    };
    let heads_rows = list.headings.len() > ends.len() && !list.rows.is_empty();
    has_cost_heading(list) || (heads_rows && !is_road(list, header, ends))
}

/// Whether the headings name two ends, and those are stops rather than, say, opening hours.
pub(crate) fn are_headed(list: &List<'_>) -> bool {
    let are_names = |ends: [usize; 2]| ends.iter().all(|it| !list.value_columns.contains(it));
    let has_stops = share_stops(list) || headed_ends(&list.headings).is_some_and(are_names);
    let are_times = |ends: [usize; 2]| ends.iter().all(|&it| list.holds(it, is_moment));
    is_header(list)
        && !headed_ends(&list.headings).is_some_and(are_times)
        && (has_stops || has_cost_heading(list))
}

/// Whether the columns that are headed as ends have a stop in common.
pub(crate) fn share_stops(list: &List<'_>) -> bool {
    headed_ends(&list.headings).is_some_and(|ends| have_common_stop(list, ends))
}

fn have_common_stop(list: &List<'_>, [from, to]: [usize; 2]) -> bool {
    let starts: HashSet<_> = list.texts(from).take(MAX_MATRIX).collect();
    list.rows.len() == 1 || list.texts(to).any(|end| starts.contains(end))
}

/// The columns that hold anything, but for the row numbers that pandas and R put first.
fn filled_columns(list: &List<'_>) -> Vec<usize> {
    let is_index = |column: usize| {
        list.has_header() && list.heading(column).is_empty() && counts_up(list.texts(column))
    };
    list.columns_where(|column| list.holds(column, |_| true) && !is_index(column))
}

/// Three columns, with the same names in the first two. Numbers might be coordinates, unless
/// every pair is there.
pub(crate) fn share_stops_by_place(list: &List<'_>) -> bool {
    let [from, to, _] = filled_columns(list)[..] else {
        return false;
    };
    if !list.value_columns.contains(&from) || !list.value_columns.contains(&to) {
        return have_common_stop(list, [from, to])
            && !list.holds(to, |it| it.contains('.') && is_number(it));
    }
    let mut stops = HashSet::new();
    for name in list.texts(from).chain(list.texts(to)) {
        stops.insert(name);
        if (is_value(name) && name.parse::<u64>().is_err()) || stops.len() > MAX_MATRIX {
            return false;
        }
    }
    let is_free = |text: &str| text.parse() == Ok(0.0);
    let mut ways = HashSet::new();
    for row in list.iter() {
        let way = [from, to].map(|column| row.text(column));
        if !ways.insert(way) || (way[0] == way[1] && !is_free(row.text(row.width() - 1))) {
            return false;
        }
    }
    let is_first_way = |&&[a, b]: &&[&str; 2]| a < b || !ways.contains(&[b, a]);
    stops.len() > 2
        && ways.iter().filter(is_first_way).count() == stops.len() * (stops.len() - 1) / 2
}

pub(crate) fn find(
    list: &List<'_>,
    options: &ReadOptions,
    notes: &mut Vec<String>,
) -> Result<Reading, Error> {
    let is_named = is_header(list);
    let usual = match headed_ends(&list.headings) {
        Some(ends) if is_named => ends.into(),
        _ => filled_columns(list),
    };
    let given_from = list.given(Role::From, options)?;
    let given_to = list.given(Role::To, options)?;
    let from = given_from.or(usual.first().copied());
    let ends = from.zip(given_to.or(usual.get(1).copied()));
    let Some((from, to)) = ends.filter(|(from, to)| from != to) else {
        let columns = list.columns();
        return Err(list.error(Fault::NoEdges { columns }));
    };
    let cost = cost_column(list, [from, to], options)?;

    // A first road that has no number for its cost looks like a header, or like a title.
    let mut list = list.clone();
    let is_open = !options.describe_sheet() && options.labels.is_none() && from == 0;
    if is_open && !is_named && !COSTS.has_any_in(list.heading(cost)) {
        let is_earlier_road =
            |&it: &usize| list.table.row(it).len() > cost && is_road(&list, it, [from, to]);
        let earlier = (0..list.rows.start).rev().take_while(is_earlier_road);
        if let Some(first) = earlier.last() {
            list = List::new(list.table, None, first..list.rows.end);
        }
    }
    if !is_named && given_from.zip(given_to).is_none() {
        let [from, to] = [from, to].map(|column| list.describe(column));
        notes.push(format!(
            "took each row for a road from {from} to {to}; {} and {} overrule that",
            Setting::Format,
            Setting::Columns
        ));
    }
    Ok(list.reading(Layout::Edges(EdgeColumns {
        from,
        to,
        cost,
        direction: options.direction,
    })))
}

fn cost_column(list: &List<'_>, ends: [usize; 2], options: &ReadOptions) -> Result<usize, Error> {
    if let Some(column) = list.given(Role::Cost, options)? {
        return Ok(column);
    }
    let is_cost = |text: &str| starts_like_number(text) || is_missing(text, options);
    let is_index = |column| column < ends[0] && counts_up(list.texts(column));
    let is_axis = |column| Coordinate::named(list.heading(column)).is_some();
    let mut columns = list.columns_where(|it| list.holds(it, is_cost) && !ends.contains(&it));
    columns.retain(|&column| !is_index(column) && !is_axis(column));
    for headings in [COSTS, Words("cost")] {
        prefer(&mut columns, |&it| headings.has_any_in(list.heading(it)));
    }
    prefer(&mut columns, |it| list.value_columns.contains(it));
    list.only(&columns, Role::Cost)
}
