//! Probabilities without floating point.

use core::fmt;
use core::str::FromStr;

use crate::Error;

const RULE: Error =
    Error::Invalid("a probability is a decimal or a ratio from 0 to 1, such as 0.3 or 1/3");

/// A probability from 0 to 1, in steps of 2⁻³¹.
///
/// ```
/// use permevo::{Probability, probability};
///
/// const RARE: Probability = probability!(0.05);
/// assert_eq!(RARE, Probability::ratio(1, 20)?);
/// assert_eq!("1/4".parse::<Probability>()?.to_string(), "0.25");
/// # Ok::<(), permevo::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Probability(pub(crate) u32);

impl Probability {
    pub(crate) const SCALE: u32 = 1 << 31;
    pub(crate) const HALF: Self = Self(Self::SCALE / 2);
    pub(crate) const THIRD: Self = crate::constant!(Self::ratio(1, 3));

    /// The nearest step to `numerator / denominator`.
    ///
    /// # Errors
    /// If the ratio is above 1, or the denominator is 0.
    pub const fn ratio(numerator: u32, denominator: u32) -> Result<Self, Error> {
        if denominator == 0 || numerator > denominator {
            return Err(RULE);
        }
        let numerator = numerator as u64;
        let denominator = denominator as u64;
        Ok(Self(
            ((numerator * Self::SCALE as u64 + denominator / 2) / denominator) as u32,
        ))
    }

    /// Reads a decimal such as `0.3`, to nine places, or a ratio such as `1/3`.
    ///
    /// # Errors
    /// If the text is neither, or its value is above 1.
    pub const fn parse(text: &str) -> Result<Self, Error> {
        let (whole, has_whole, rest) = leading_number(text.trim_ascii().as_bytes());
        match (whole, rest.trim_ascii_start()) {
            (Some(whole), []) if has_whole => Self::ratio(whole, 1),
            (Some(whole), [b'/', rest @ ..]) if has_whole => {
                match leading_number(rest.trim_ascii_start()) {
                    (Some(denominator), _, []) => Self::ratio(whole, denominator),
                    _ => Err(RULE),
                }
            }
            (Some(whole @ 0..=1), [b'.', digits @ ..]) if has_whole || !digits.is_empty() => {
                let mut numerator = whole;
                let mut denominator = 1;
                let mut place = 0;
                while place < digits.len() {
                    if !digits[place].is_ascii_digit() {
                        return Err(RULE);
                    }
                    if place < 9 {
                        numerator = numerator * 10 + (digits[place] - b'0') as u32;
                        denominator *= 10;
                    }
                    place += 1;
                }
                Self::ratio(numerator, denominator)
            }
            _ => Err(RULE),
        }
    }
}

/// The number that starts `text` (`None` if it overflows), whether it had a digit, and the rest.
const fn leading_number(mut text: &[u8]) -> (Option<u32>, bool, &[u8]) {
    let mut number = 0_u64;
    let mut found = false;
    while let [digit @ b'0'..=b'9', rest @ ..] = text {
        number = number * 10 + (*digit - b'0') as u64;
        if number > u32::MAX as u64 {
            return (None, true, rest);
        }
        text = rest;
        found = true;
    }
    (Some(number as u32), found, text)
}

impl FromStr for Probability {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text)
    }
}

/// The shortest decimal that reads back as this value; failing that, a ratio that does.
impl fmt::Display for Probability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numerator_over = |denominator: u32| {
            let scale = u64::from(Self::SCALE);
            let numerator =
                ((u64::from(self.0) * u64::from(denominator) + scale / 2) / scale) as u32;
            (Self::ratio(numerator, denominator) == Ok(*self)).then_some(numerator)
        };
        if let Some(whole) = numerator_over(1) {
            return write!(f, "{whole}");
        }
        for places in 1..9 {
            if let Some(digits) = numerator_over(10_u32.pow(places as u32)) {
                return write!(f, "0.{digits:0places$}");
            }
        }
        let small =
            (3..1000).find_map(|denominator| Some((numerator_over(denominator)?, denominator)));
        let (numerator, denominator) = small.unwrap_or((self.0, Self::SCALE));
        write!(f, "{numerator}/{denominator}")
    }
}

impl fmt::Debug for Probability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A [`Probability`] from a decimal or a ratio, read at compile time with no floating point.
///
/// ```
/// assert_eq!(permevo::probability!(0.25), permevo::probability!(1 / 4));
/// ```
///
/// ```compile_fail,E0080
/// let certain_and_more = permevo::probability!(1.5);
/// ```
#[macro_export]
macro_rules! probability {
    ($value:literal $(/ $denominator:literal)?) => {
        $crate::constant!($crate::Probability::parse(::core::stringify!($value $(/ $denominator)?)))
    };
}
