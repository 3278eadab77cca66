//! Users' text and numbers, made safe and short for each kind of output.

/// Text for HTML, inside an element or a quoted attribute.
pub(crate) fn escaped(text: &str) -> String {
    let text = text
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;");
    text.replace('"', "&quot;").replace('\'', "&#39;")
}

/// Text that a spreadsheet will not run as a formula.
pub(crate) fn inert_in_spreadsheet(text: &str) -> String {
    let is_number = text
        .trim()
        .replace(',', ".")
        .parse::<f64>()
        .is_ok_and(f64::is_finite);
    if text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number {
        format!("'{}", text.trim_start())
    } else {
        text.into()
    }
}

/// At most forty characters, none of them a control character, which XML forbids and terminals obey.
pub(crate) fn abridged(text: &str) -> String {
    let is_unsafe = |letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}');
    let mut letters = text.chars().map(|letter| {
        if is_unsafe(letter) {
            char::REPLACEMENT_CHARACTER
        } else {
            letter
        }
    });
    let head: String = letters.by_ref().take(40).collect();
    if letters.next().is_some() {
        head + "…"
    } else {
        head
    }
}

/// A number for an axis.
pub(crate) fn compact(value: f64) -> String {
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
pub(crate) fn columns(rows: &[Vec<String>], left: usize) -> String {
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
