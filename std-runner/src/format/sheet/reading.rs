//! The second step: which layout a table has, and which decimal mark.

use super::cells::Table;
use super::fault::Fault;
use super::guess::{Evidence, Guess, Items, Layout};
use super::list::List;
use super::value::is_value;
use super::{edges, jobs, marks, matrix, points};
use crate::Error;
use crate::format::{DecimalMark, Format, ReadOptions, Role};

struct Reading<'a> {
    layout: Box<dyn Layout + 'a>,
    mark: DecimalMark,
    notes: Vec<String>,
}

/// What the table holds, and the notes on reading it.
pub(super) fn items(table: &Table, options: &ReadOptions) -> Result<(Items, Vec<String>), Error> {
    if table.len() == 0 {
        return Err(Error::failure(Fault::NoNumbers));
    }
    let list = List::find(table, options, |header| match format_of(options) {
        Some(Format::FlowShop) => jobs::is_header(header),
        _ => points::is_header(header) || edges::is_header(header),
    });
    // Times look like any other numbers, so a flow shop is only ever suggested.
    let is_open =
        options.format.is_none_or(|format| format == Format::Csv) && options.columns.is_empty();
    let has_shape_of_jobs = is_open && jobs::has_its_shape(&list);
    let is_headed_as_jobs = has_shape_of_jobs && jobs::is_headed_so(&list);
    let hinted = |is_apt| {
        move |error: Error| match is_apt {
            true => error.with_remark(jobs::HINT.into()),
            false => error,
        }
    };
    let Reading {
        layout,
        mark,
        mut notes,
    } = Reading::of(&list, options).map_err(hinted(has_shape_of_jobs))?;
    let items = layout
        .build(mark, options, &mut notes)
        .map_err(hinted(is_headed_as_jobs))?;
    if is_headed_as_jobs && !points::is_header(&list.headings) {
        notes.push(format!("read this as a tour; {}", jobs::HINT));
    }
    Ok((items, notes))
}

impl<'a> Reading<'a> {
    fn of(list: &List<'a>, options: &ReadOptions) -> Result<Self, Error> {
        let table = list.table;
        let guess = |format| match format {
            Format::Points => points::guess(list, options),
            Format::Edges => edges::guess(list, options),
            Format::FlowShop => jobs::guess(list, options),
            _ => matrix::guess(table, options),
        };
        let mut guesses: Vec<_> = open_layouts(options)?
            .into_iter()
            .map(|it| (it, guess(it)))
            .collect();
        guesses.sort_by_key(|(_, guess)| std::cmp::Reverse((guess.evidence, guess.layout.is_ok())));
        if let [(first, best), (second, next), ..] = &guesses[..]
            && best.evidence == next.evidence
            && next.layout.is_ok()
        {
            return Err(Error::failure(Fault::TwoLayouts(*first, *second)));
        }

        let Guess {
            evidence,
            layout,
            mut notes,
        } = guesses.swap_remove(0).1;
        let has_values = || {
            table
                .rows()
                .flat_map(|row| row.filled())
                .any(|cell| is_value(cell.text))
        };
        if evidence == Evidence::None && layout.is_err() && !has_values() {
            return Err(Error::failure(Fault::NoNumbers));
        }
        let layout = layout?;
        let mark = match options.decimal {
            Some(mark) => mark,
            None => marks::settle(layout.quantities(), table.separator, &mut notes)?,
        };
        Ok(Self {
            layout,
            mark,
            notes,
        })
    }
}

fn layout_of(role: Role) -> Format {
    match role {
        Role::From | Role::To | Role::Cost => Format::Edges,
        Role::Machine => Format::FlowShop,
        _ => Format::Points,
    }
}

/// Naming a machine's column says that it is a flow shop.
fn format_of(options: &ReadOptions) -> Option<Format> {
    let has_machines = options
        .columns
        .iter()
        .any(|(role, _)| *role == Role::Machine);
    options.format.or(has_machines.then_some(Format::FlowShop))
}

/// The layouts that the options leave open.
fn open_layouts(options: &ReadOptions) -> Result<Vec<Format>, Error> {
    let given = format_of(options).filter(|&format| format != Format::Csv);
    let mut roles = options.columns.iter().map(|&(role, _)| role);
    let Some(first) = roles.next().filter(|_| given != Some(Format::FlowShop)) else {
        return Ok(
            given.map_or(vec![Format::Points, Format::Matrix, Format::Edges], |it| {
                vec![it]
            }),
        );
    };
    let format = layout_of(first);
    if let Some(other) = roles.find(|&role| layout_of(role) != format) {
        return Err(Error::usage(Fault::RolesClash(first, other)));
    }
    match given {
        Some(given) if given != format => Err(Error::usage(Fault::RoleOfOtherLayout(first, given))),
        _ => Ok(vec![format]),
    }
}
