//! The first step: from text to a table of cells, as spreadsheets and programs save them.

mod separator;
mod table;

use std::borrow::Cow;

pub(super) use table::{Cell, MAX_TEXT, Row, SPACE, Table};

use crate::Error;

impl Table {
    /// Reads with the separator that the text seems to have.
    pub(super) fn read(text: &str) -> Result<Self, Error> {
        let text = without_brackets(text);
        Self::split(&text, separator::of(&text))
    }

    /// As [`read`](Self::read), but with any other separator if only that leaves a known header. Cells
    /// that list names may hold more separators than the sheet has.
    pub(super) fn read_headed(
        text: &str,
        is_headed: impl Fn(&Self) -> bool,
    ) -> Result<Self, Error> {
        let likeliest = Self::read(text);
        if likeliest
            .as_ref()
            .is_ok_and(|it| it.separator != SPACE && is_headed(it))
        {
            return likeliest;
        }
        let mut others = separator::PUNCTUATION
            .into_iter()
            .filter_map(|it| Self::split(text, it).ok());
        others.find(is_headed).map_or(likeliest, Ok)
    }
}

/// Turns an array as Python, JSON or numpy prints it into plain rows.
fn without_brackets(text: &str) -> Cow<'_, str> {
    let inside = text
        .trim()
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'));
    let Some(inside) = inside.filter(|rows| rows.trim_start().starts_with('[')) else {
        return text.into();
    };
    let rows = inside.split(']').filter_map(|row| row.split_once('['));
    let lines: Vec<_> = rows.map(|(_, cells)| cells.replace('\n', " ")).collect();
    lines.join("\n").into()
}
