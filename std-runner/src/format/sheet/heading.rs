//! The words of a heading, and which coordinate they name.

use super::prefer;
use super::value::Unit;
use crate::format::Role;

/// Words in lower case, with spaces between them.
pub(super) struct Words(pub(super) &'static str);

impl Words {
    pub(super) fn has(&self, word: &str) -> bool {
        self.0.split(' ').any(|own| own == word)
    }

    pub(super) fn has_any_in(&self, heading: &str) -> bool {
        words(heading).iter().any(|word| self.has(word))
    }
}

const LATITUDE: Words = Words("lat latitude latitud latitudine lattitude breitengrad");
const LONGITUDE: Words = Words("lon lng long longitude longitud longitudine längengrad");
const AXES: [(Role, Words); 5] = [
    (Role::Lat, LATITUDE),
    (Role::Lon, LONGITUDE),
    (Role::X, Words("x easting")),
    (Role::Y, Words("y northing")),
    (Role::Z, Words("z")),
];

const UNITS: Words = Words(
    "nm um µm mm cm m km mil mils in inch inches ft feet mi miles px pixels metres meters deg \
    degree degrees dd dms rad radians",
);

/// Words that leave a coordinate a coordinate.
const NEUTRAL: Words = Words(
    "pos position coord coords coordinate coordinates koordinate axis value point loc location \
    stop site node city center centre centroid mid gps geo wgs utm dec decimal height \
    elevation altitude depth north south east west n s e w of the and",
);

/// Words that make it something else.
const FOREIGN: Words = Words(
    "name id zone score error err std sd sigma accuracy size dim width length scale speed \
    velocity vel max index count ray ms time ref dir direction hem hemisphere label \
    description term",
);

/// A heading in lower case, split at punctuation, digits and changes of case.
pub(super) fn words(heading: &str) -> Vec<String> {
    let letters: Vec<_> = heading.chars().take(200).collect();
    let mut spaced = String::new();
    for (at, &letter) in letters.iter().enumerate() {
        let before = if at == 0 { ' ' } else { letters[at - 1] };
        let after = letters.get(at + 1).copied().unwrap_or(' ');
        let starts_word = letter.is_uppercase() && (before.is_lowercase() || after.is_lowercase());
        if starts_word || letter.is_numeric() != before.is_numeric() {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
    }
    let words = spaced.split(|letter: char| !letter.is_alphanumeric());
    Vec::from_iter(words.filter(|it| !it.is_empty()).map(String::from))
}

fn axis(word: &str) -> Option<Role> {
    Some(AXES.iter().find(|(_, names)| names.has(word))?.0)
}

/// Parts a word such as `posx` or `latlon` into two that are known.
fn unglued(word: &str) -> Vec<&str> {
    let is_known = |part: &str| {
        axis(part).is_some() || (part.len() > 1 && (NEUTRAL.has(part) || UNITS.has(part)))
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
        } else if UNITS.has(word) {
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
        .all(|word| UNITS.has(word) || NEUTRAL.has(word) || Unit::named(word).is_some())
}
