//! Numbers under either decimal mark, with their thousands grouped or not.

use crate::format::DecimalMark;

/// What may group thousands under either mark.
const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

impl DecimalMark {
    pub(crate) fn other(self) -> Self {
        match self {
            Self::Point => Self::Comma,
            Self::Comma => Self::Point,
        }
    }

    pub(crate) fn letter(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }
}

/// The finite number that `text` is, if `mark` starts its decimals.
#[inline]
pub(crate) fn number(text: &str, mark: DecimalMark) -> Option<f64> {
    // Most cells of a large matrix are whole numbers, which are quicker to read.
    match text.parse::<u32>() {
        Ok(whole) => Some(whole.into()),
        Err(_) => real_number(text, mark),
    }
}

fn real_number(text: &str, mark: DecimalMark) -> Option<f64> {
    let is_plain = mark == DecimalMark::Point || !text.contains('.');
    match text.parse::<f64>() {
        Ok(plain) if is_plain => Some(plain),
        _ => dressed_number(text, mark),
    }
    .filter(|number| number.is_finite())
}

/// A number with groups, a decimal comma or a typographic minus.
fn dressed_number(text: &str, mark: DecimalMark) -> Option<f64> {
    let unsigned = text.strip_prefix(['-', '−', '+']).unwrap_or(text);
    if !unsigned.starts_with(|first: char| first.is_ascii_digit() || first == mark.letter()) {
        return None;
    }
    let (whole, fraction) = unsigned.split_once(mark.letter()).unwrap_or((unsigned, ""));
    let is_gap = |letter: char| letter == mark.other().letter() || GAPS.contains(&letter);
    if whole.contains(is_gap) && !is_grouped(whole.split(is_gap)) {
        return None;
    }
    let is_negative = text.starts_with(['-', '−']);
    let sign = if is_negative { "-" } else { "" };
    let point = if fraction.is_empty() { "" } else { "." };
    let plain = format!("{sign}{}{point}{fraction}", whole.replace(is_gap, ""));
    plain.parse().ok()
}

/// Up to three digits and then threes, as in 12,345,678; or twos and a last three, as in India.
fn is_grouped<'a>(mut groups: impl DoubleEndedIterator<Item = &'a str> + Clone) -> bool {
    let mut bytes = groups.clone().flat_map(str::bytes);
    let has_only_digits = bytes.all(|byte| byte.is_ascii_digit());
    let first = groups.next().unwrap_or_default();
    let last = groups.next_back().unwrap_or_default();
    let are_all = |size| groups.clone().all(|group| group.len() == size);
    let starts_well = (1..=3).contains(&first.len()) && !first.starts_with('0');
    let goes_on_well = are_all(3) || (first.len() < 3 && are_all(2));
    has_only_digits && starts_well && goes_on_well && last.len() == 3
}

/// The number under whichever mark fits, for when only its rough size matters.
pub(crate) fn any_number(text: &str) -> Option<f64> {
    number(text, DecimalMark::Point).or_else(|| number(text, DecimalMark::Comma))
}

pub(crate) fn is_number(text: &str) -> bool {
    any_number(text).is_some()
}
