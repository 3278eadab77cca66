//! A number with its unit: `$67`, `31 mins`, `1,5 km` or `0:06:49`.

use super::number::number;
use crate::format::DecimalMark;
use crate::problem::Unit;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Quantity {
    pub(crate) value: f64,
    pub(crate) unit: Unit,
}

impl Quantity {
    pub(crate) fn parse(text: &str, mark: DecimalMark) -> Option<Self> {
        if let Some(value) = number(text, mark) {
            let unit = Unit::None;
            return Some(Self { value, unit });
        }
        if text.contains(':') {
            return Self::clock(text, mark);
        }
        let start = text.find(|letter: char| letter.is_ascii_digit())?;
        let start = text[..start].trim_end_matches(mark.letter()).len();
        let end = 1 + text.rfind(|letter: char| letter.is_ascii_digit())?;
        let is_sign = |letter| "-−".contains(letter);
        let before = text[..start].trim_matches(is_sign);
        let unit = match (before, &text[end..]) {
            ("", after) => Unit::named(after)?,
            (_, "") => Unit::named(before).filter(|it| matches!(it, Unit::Currency(_)))?,
            _ => return None,
        };
        let size = number(&text[start..end], mark)?;
        let value = if before.len() < start { -size } else { size };
        Some(Self { value, unit })
    }

    /// Under whichever mark fits.
    pub(crate) fn any(text: &str) -> Option<Self> {
        Self::parse(text, DecimalMark::Point).or_else(|| Self::parse(text, DecimalMark::Comma))
    }

    fn clock(text: &str, mark: DecimalMark) -> Option<Self> {
        let parts: Vec<_> = text.splitn(4, ':').collect();
        let mut value = 0.0;
        for (index, part) in parts.iter().enumerate() {
            let is_last = index + 1 == parts.len();
            let is_allowed = |it: char| it.is_ascii_digit() || (is_last && it == mark.letter());
            let count = number(part, mark)?;
            if !part.chars().all(is_allowed) || index > 2 || (index > 0 && count >= 60.0) {
                return None;
            }
            value = 60.0 * value + count;
        }
        let unit = Unit::Clock(parts.len());
        Some(Self { value, unit })
    }
}

/// Whether a cell is meant for a number, as `1 hour 5 mins` and `R$ 5` are, readable or not.
pub(crate) fn starts_like_number(text: &str) -> bool {
    let rest = text.trim_start_matches(|it: char| !it.is_alphanumeric());
    rest.starts_with(|it: char| it.is_ascii_digit())
        || text.contains(['$', '€', '£'])
        || Quantity::any(text).is_some()
}
