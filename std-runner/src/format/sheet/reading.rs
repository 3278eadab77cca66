//! The second step: which layout a table has, and which decimal mark.

use super::cells::Table;
use super::fault::Fault;
use super::guess::{Evidence, Guess, Layout};
use super::list::List;
use super::value::is_value;
use super::{edges, marks, matrix, points};
use crate::Error;
use crate::format::{DecimalMark, Format, ReadOptions, Role};

pub(super) struct Reading<'a> {
    pub(super) layout: Box<dyn Layout + 'a>,
    pub(super) mark: DecimalMark,
    pub(super) notes: Vec<String>,
}

impl<'a> Reading<'a> {
    pub(super) fn of(table: &'a Table, options: &ReadOptions) -> Result<Self, Error> {
        if table.len() == 0 {
            return Err(Error::failure(Fault::NoNumbers));
        }
        let list = List::find(table, options, |header| {
            points::is_header(header) || edges::is_header(header)
        });
        let guess = |format| match format {
            Format::Points => points::guess(&list, options),
            Format::Edges => edges::guess(&list, options),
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

        let (
            _,
            Guess {
                evidence,
                layout,
                mut notes,
            },
        ) = guesses.swap_remove(0);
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
        _ => Format::Points,
    }
}

/// The layouts that the options leave open.
fn open_layouts(options: &ReadOptions) -> Result<Vec<Format>, Error> {
    let given = options.format.filter(|&format| format != Format::Csv);
    let mut roles = options.columns.iter().map(|&(role, _)| role);
    let Some(first) = roles.next() else {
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
