//! What one cell may hold: a number with or without a unit, a time, an angle, both coordinates, or a mark for "nothing".

mod angle;
mod number;
mod pair;
mod quantity;
mod time;

use std::collections::HashMap;

pub(super) use angle::{Angle, Hemisphere};
pub(super) use number::{any_number, is_number, number};
pub(super) use pair::{Pair, split_pair};
pub(super) use quantity::{Quantity, starts_like_number};
pub(super) use time::{Dialect, MINUTES_IN_DAY, Moment, Time, half_of_day, is_moment};

pub(super) use crate::problem::Unit;

/// What people and programs write where there is no value, in lower case.
const ABSENT: [&str; 22] = [
    "", "-", "--", "---", "–", "—", "−", ".", "?", "x", "na", "n/a", "#n/a", "<na>", "nan", "null",
    "none", "nil", "inf", "+inf", "infinity", "∞",
];

pub(super) fn is_absent(text: &str) -> bool {
    ABSENT.iter().any(|word| word.eq_ignore_ascii_case(text))
}

pub(super) fn is_coordinate(text: &str) -> bool {
    Quantity::any(text).is_some() || Angle::parse(text).is_some()
}

/// Whether a cell is data, as opposed to a name or a heading.
pub(super) fn is_value(text: &str) -> bool {
    Quantity::any(text).is_some()
        || Angle::parse(text).is_some_and(|angle| angle.is_marked)
        || split_pair(text).is_some_and(|pair| pair.is_plain())
}

/// The places of the first text to stand twice in `texts`.
pub(super) fn first_repeat<'a>(texts: impl Iterator<Item = &'a str>) -> Option<[usize; 2]> {
    let mut places = HashMap::with_capacity(texts.size_hint().0);
    texts
        .enumerate()
        .find_map(|(place, text)| Some([places.insert(text, place)?, place]))
}

/// Whether these are whole numbers that go up by one.
pub(super) fn counts_up<'a>(texts: impl Iterator<Item = &'a str>) -> bool {
    let whole = |text: &str| {
        let real = || text.parse::<f64>().ok().filter(|it| it.fract() == 0.0);
        text.parse::<i128>().ok().or_else(|| Some(real()? as i128))
    };
    let mut numbers = texts.map(whole).peekable();
    match numbers.peek() {
        Some(&Some(first)) => numbers
            .zip(0..)
            .all(|(it, step)| it == first.checked_add(step)),
        first => first.is_none(),
    }
}
