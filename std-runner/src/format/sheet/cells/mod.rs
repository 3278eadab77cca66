//! The first step: from text to a table of cells, as spreadsheets and programs save them.

mod separator;
mod table;

use std::borrow::Cow;

pub(super) use table::{Cell, Row, SPACE, Table};

use crate::Error;

impl Table {
    /// Reads with the separator that the text seems to have.
    pub(super) fn read(text: &str) -> Result<Self, Error> {
        let text = without_brackets(text);
        Self::split(&text, separator::of(&text))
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
