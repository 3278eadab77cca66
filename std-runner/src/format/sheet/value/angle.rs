//! Latitudes and longitudes as people write them: `-1.8`, `1.8° W`, `W 1 48.4` or `1°48'24"W`.

use crate::format::Role;

/// What may follow the degrees, the minutes or the seconds.
const SIGNS: &str = "°º˚'′’‘´\"″”“: -dm";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hemisphere {
    North,
    South,
    East,
    West,
}

impl Hemisphere {
    const NAMES: [(&str, Self); 4] = [
        ("north", Self::North),
        ("south", Self::South),
        ("east", Self::East),
        ("west", Self::West),
    ];

    /// From its name or its first letter.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let is_named =
            |name: &str| text.eq_ignore_ascii_case(name) || text.eq_ignore_ascii_case(&name[..1]);
        Self::NAMES
            .iter()
            .find(|(name, _)| is_named(name))
            .map(|&(_, hemisphere)| hemisphere)
    }

    pub(crate) fn role(self) -> Role {
        match self {
            Self::North | Self::South => Role::Lat,
            Self::East | Self::West => Role::Lon,
        }
    }

    /// Some files give both a minus and a letter, and mean one of them.
    pub(crate) fn signed(self, degrees: f64) -> f64 {
        match self {
            Self::North | Self::East => degrees,
            Self::South | Self::West => -degrees.abs(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Angle {
    /// Negative to the south and the west.
    pub(crate) degrees: f64,
    pub(crate) hemisphere: Option<Hemisphere>,
    /// Whether a degree sign or a hemisphere shows that this is no other kind of number.
    pub(crate) is_marked: bool,
}

impl Angle {
    /// Either mark is a decimal mark here, since no angle has thousands.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        if let Ok(degrees) = text.parse::<f64>() {
            return degrees.is_finite().then_some(Self {
                degrees,
                hemisphere: None,
                is_marked: false,
            });
        }
        let (hemisphere, rest) = take_hemisphere(text)?;
        let unsigned = rest
            .strip_prefix(['-', '−', '+'])
            .unwrap_or(rest)
            .trim_start();
        let size = sexagesimal(unsigned)?;
        let degrees = if rest.starts_with(['-', '−']) {
            -size
        } else {
            size
        };
        // `N1` and `2E` are names more often than places.
        let has_more = unsigned.contains(|letter: char| !letter.is_ascii_digit());
        Some(Self {
            degrees: hemisphere.map_or(degrees, |hemisphere| hemisphere.signed(degrees)),
            hemisphere,
            is_marked: unsigned.contains(['°', 'º', '˚']) || (hemisphere.is_some() && has_more),
        })
    }
}

/// The hemisphere at either end, and the rest. None if other letters stand there.
fn take_hemisphere(text: &str) -> Option<(Option<Hemisphere>, &str)> {
    let is_letter = |letter: char| letter.is_ascii_alphabetic();
    let mut rest = text.trim_start_matches(is_letter);
    let before = &text[..text.len() - rest.len()];
    let mut after = &rest[rest.trim_end_matches(is_letter).len()..];
    rest = &rest[..rest.len() - after.len()];
    // In `1d48m24s`, the last letter is a unit.
    if rest.contains('d') {
        let unit = if rest.contains('m') { 's' } else { 'm' };
        after = after.strip_prefix(unit).unwrap_or(after);
        rest = rest.trim_end().trim_end_matches('s');
    }
    let hemisphere = match (before, after) {
        ("", "") => None,
        (word, "") | ("", word) => Some(Hemisphere::parse(word)?),
        _ => return None,
    };
    Some((hemisphere, rest.trim()))
}

/// Degrees, perhaps with minutes and seconds. Only the last of them may have a fraction.
fn sexagesimal(text: &str) -> Option<f64> {
    if !text.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return None;
    }
    let parts: Vec<_> = text
        .split(|letter| SIGNS.contains(letter))
        .filter(|part| !part.is_empty())
        .collect();
    let mut degrees = 0.0;
    for (index, part) in parts.iter().enumerate() {
        let is_last = index + 1 == parts.len();
        let is_allowed = |byte: u8| byte.is_ascii_digit() || (is_last && b".,".contains(&byte));
        let value: f64 = part.replace(',', ".").parse().ok()?;
        if !part.bytes().all(is_allowed) || index > 2 || (index > 0 && value > 60.0) {
            return None;
        }
        degrees += value / 60_f64.powi(index as i32);
    }
    Some(degrees)
}
