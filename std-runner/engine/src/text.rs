//! Users' text and numbers, made safe and short for each kind of output.

use std::borrow::Cow;
use std::fmt;

/// Text for HTML, inside an element or a quoted attribute.
pub fn escaped(text: &str) -> String {
    let text = text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    text.replace('"', "&quot;").replace('\'', "&#39;")
}

/// Text that a spreadsheet will not run as a formula.
pub fn inert_in_spreadsheet(text: &str) -> Cow<'_, str> {
    let start = text.trim_start();
    // Numbers, angles and dashes are no formulas, and must read back as they were.
    let is_numeric = |letter: char| letter.is_ascii_digit() || ".,°'\" ".contains(letter);
    let is_number = || {
        text.trim()
            .replace(',', ".")
            .parse::<f64>()
            .is_ok_and(f64::is_finite)
            || (start.starts_with('-') && start[1..].chars().all(is_numeric))
    };
    if start.starts_with(['=', '+', '-', '@']) && !is_number() {
        format!("'{start}").into()
    } else {
        text.into()
    }
}

/// A name with every run of white space as one space, and no invisible character. Names that are
/// alike in this form look the same, and are the same.
pub fn evenly_spaced(name: &str) -> Cow<'_, str> {
    const INVISIBLE: [char; 6] = [
        '\u{ad}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}', '\u{feff}',
    ];
    let is_plain = |byte: u8| byte.is_ascii_graphic() || byte == b' ';
    if name.bytes().all(is_plain) && !name.contains("  ") {
        return name.trim().into();
    }
    let visible = name.replace(INVISIBLE, "");
    let words: Vec<_> = visible.split_whitespace().collect();
    words.join(" ").into()
}

/// XML forbids control characters, and terminals obey them.
fn safe_letters(text: &str) -> impl Iterator<Item = char> {
    let is_unsafe = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    text.chars().map(move |letter| {
        if is_unsafe(letter) {
            char::REPLACEMENT_CHARACTER
        } else {
            letter
        }
    })
}

/// The text with no control character.
pub fn printable(text: &str) -> String {
    safe_letters(text).collect()
}

/// At most forty characters, all [`printable`].
pub fn abridged(text: &str) -> String {
    shortened(text, 40)
}

/// At most this many characters, all [`printable`].
pub fn shortened(text: &str, most: usize) -> String {
    let mut letters = safe_letters(text);
    let head: String = letters.by_ref().take(most).collect();
    if letters.next().is_some() {
        head + "…"
    } else {
        head
    }
}

/// A number for an axis.
pub fn compact(value: f64) -> String {
    if value != 0.0 && !(0.01..1e15).contains(&value.abs()) {
        return format!("{value:.1e}");
    }
    let (scale, suffix) = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e4, "k")]
        .into_iter()
        .find(|(from, _)| value.abs() >= *from)
        .map_or((1.0, ""), |(from, suffix)| {
            (if suffix == "k" { 1e3 } else { from }, suffix)
        });
    format!("{:.3}", value / scale)
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_owned()
        + suffix
}

/// Rows as aligned columns: the first `left` to the left, and the rest to the right.
pub fn columns(rows: &[Vec<String>], left: usize) -> String {
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let pad = |(column, (cell, &width)): (usize, (&String, &usize))| {
        if column < left {
            format!("{cell:width$}")
        } else {
            format!("{cell:>width$}")
        }
    };
    let line = |row: &Vec<String>| {
        row.iter()
            .zip(&widths)
            .enumerate()
            .map(pad)
            .collect::<Vec<_>>()
            .join("  ")
    };
    rows.iter()
        .map(|row| line(row).trim_end().to_owned() + "\n")
        .collect()
}

/// A user's text in a message: abridged, and in backticks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quoted(String);

pub fn quoted(text: &str) -> Quoted {
    Quoted(abridged(text))
}

impl Quoted {
    pub fn text(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Quoted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`", self.0)
    }
}

/// The first of many things in a message, with commas between them.
#[derive(Clone, Debug)]
pub struct Listed<T>(pub Vec<T>);

impl<T> FromIterator<T> for Listed<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect())
    }
}

impl<T: fmt::Display> fmt::Display for Listed<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 40;
        for (index, item) in self.0.iter().take(SHOWN).enumerate() {
            let gap = if index == 0 { "" } else { ", " };
            write!(f, "{gap}{item}")?;
        }
        match self.0.len().saturating_sub(SHOWN) {
            0 => Ok(()),
            hidden => write!(f, " and {hidden} more"),
        }
    }
}

/// `1 road`, or `2 roads`.
pub fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}
