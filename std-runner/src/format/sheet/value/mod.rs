//! What one cell may hold: a number, an angle, both coordinates, or a mark for "nothing".

mod angle;
mod number;
mod pair;

pub(super) use angle::{Angle, Hemisphere};
pub(super) use number::{any_number, is_number, number};
pub(super) use pair::{Pair, split_pair};

/// What people and programs write where there is no value, in lower case.
const ABSENT: [&str; 22] = [
    "", "-", "--", "---", "–", "—", "−", ".", "?", "x", "na", "n/a", "#n/a", "<na>", "nan", "null",
    "none", "nil", "inf", "+inf", "infinity", "∞",
];

pub(super) fn is_absent(text: &str) -> bool {
    ABSENT.iter().any(|word| word.eq_ignore_ascii_case(text))
}

pub(super) fn is_coordinate(text: &str) -> bool {
    is_number(text) || Angle::parse(text).is_some()
}

/// Whether a cell is data, as opposed to a name or a heading.
pub(super) fn is_value(text: &str) -> bool {
    is_number(text)
        || Angle::parse(text).is_some_and(|angle| angle.is_marked)
        || split_pair(text).is_some_and(|pair| pair.is_plain())
}
