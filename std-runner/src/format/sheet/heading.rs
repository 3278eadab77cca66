//! Which coordinate a heading names.

use super::prefer;
use super::vocabulary::coordinate::{ANGLE_UNITS, FOREIGN, LATITUDE, LONGITUDE, NEUTRAL, X, Y, Z};
use super::vocabulary::{Words, words};
use crate::format::Role;
use crate::problem::Unit;

const AXES: [(Role, Words); 5] = [
    (Role::Lat, LATITUDE),
    (Role::Lon, LONGITUDE),
    (Role::X, X),
    (Role::Y, Y),
    (Role::Z, Z),
];

fn is_unit_of_place(word: &str) -> bool {
    ANGLE_UNITS.has(word) || Unit::named(word).is_some_and(|unit| unit.length().is_some())
}

fn axis(word: &str) -> Option<Role> {
    Some(AXES.iter().find(|(_, names)| names.has(word))?.0)
}

/// Parts a word such as `posx` or `latlon` into two that are known.
fn unglued(word: &str) -> Vec<&str> {
    let is_known = |part: &str| {
        axis(part).is_some() || (part.len() > 1 && (NEUTRAL.has(part) || is_unit_of_place(part)))
    };
    if is_known(word) {
        return vec![word];
    }
    let mut halves = word.char_indices().skip(1).map(|(at, _)| word.split_at(at));
    let found = halves.find(|(first, second)| {
        is_known(first) && is_known(second) && axis(first).or(axis(second)).is_some()
    });
    found.map_or(vec![word], |(first, second)| vec![first, second])
}

/// How surely a heading names a coordinate, the surest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Wording {
    /// `x`
    Bare,
    /// `X (mm)`
    WithUnit,
    /// `PosX`
    Neutral,
    /// `X (plan)`
    Remarked,
    /// `pickup_x`
    Qualified,
}

/// Which part of an angle a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Part {
    Whole,
    Minutes,
    Seconds,
}

/// A heading that names a coordinate, or several in one cell.
#[derive(Clone, Debug)]
pub(super) struct Coordinate {
    pub(super) roles: Vec<Role>,
    pub(super) part: Part,
    pub(super) wording: Wording,
    pub(super) unit: Option<String>,
    /// The unknown words, which the coordinates of one place share.
    pub(super) family: Vec<String>,
}

impl Coordinate {
    pub(super) fn named(heading: &str) -> Option<Self> {
        let words = words(heading);
        let mut found = Self {
            roles: Vec::new(),
            part: Part::Whole,
            wording: Wording::Bare,
            unit: None,
            family: Vec::new(),
        };
        let mut previous = "";
        for word in words.iter().flat_map(|word| unglued(word)) {
            found.add(word, previous)?;
            previous = word;
        }
        let is_angle = |role: &Role| matches!(role, Role::Lat | Role::Lon);
        prefer(&mut found.roles, is_angle);
        let before_bracket = heading.split(['(', '[']).next().unwrap_or_default();
        if axis(&before_bracket.trim().to_lowercase()).is_some() {
            found.wording = found.wording.min(Wording::Remarked);
        }
        (!found.roles.is_empty()).then_some(found)
    }

    /// None if the word shows that this is no coordinate.
    fn add(&mut self, word: &str, previous: &str) -> Option<()> {
        let wording = if let Some(role) = axis(word) {
            self.roles
                .extend((!self.roles.contains(&role)).then_some(role));
            Wording::Bare
        } else if FOREIGN.has(word) {
            return None;
        } else if let "min" | "mins" | "minute" | "minutes" = word {
            self.part = Part::Minutes;
            Wording::WithUnit
        } else if let "sec" | "secs" | "second" | "seconds" = word {
            self.part = Part::Seconds;
            Wording::WithUnit
        } else if is_unit_of_place(word) {
            self.unit = Some(word.into());
            Wording::WithUnit
        } else if NEUTRAL.has(word) || (previous, word) == ("wgs", "84") {
            Wording::Neutral
        } else {
            self.family.push(word.into());
            Wording::Qualified
        };
        self.wording = self.wording.max(wording);
        Some(())
    }
}

/// Whether a cell under a heading gives its unit, as in `mm` or `[°]`.
pub(super) fn is_unit(text: &str) -> bool {
    words(text)
        .iter()
        .all(|word| ANGLE_UNITS.has(word) || NEUTRAL.has(word) || Unit::named(word).is_some())
}
