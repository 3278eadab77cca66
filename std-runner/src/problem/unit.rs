//! The units that a number may have. A unit is a whole word from these lists.

use std::fmt;
use std::str::FromStr;

use permevo_engine::text::{Quoted, quoted};

/// A unit of time or of length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Measure {
    /// In lower case, the usual one first.
    spellings: &'static str,
    /// In seconds or in metres.
    size: f64,
}

const fn measure(spellings: &'static str, size: f64) -> Measure {
    Measure { spellings, size }
}

pub(crate) const SECOND: Measure = measure(
    "s sec secs second seconds sek sekunden segundos secondes",
    1.0,
);
pub(crate) const MINUTE: Measure = measure("min mins minute minutes minuten minutos minuti", 60.0);
pub(crate) const HOUR: Measure = measure("h hr hrs hour hours std stunden horas heures", 3600.0);
pub(crate) const KILOMETRE: Measure =
    measure("km kms kilometre kilometres kilometer kilometers", 1000.0);
const MILE: Measure = measure("mi mile miles", 1609.344);

const TIMES: [Measure; 6] = [
    measure("ms msec milliseconds", 1e-3),
    SECOND,
    MINUTE,
    HOUR,
    measure("d day days", 86_400.0),
    measure("week weeks", 604_800.0),
];
const LENGTHS: [Measure; 11] = [
    measure("nm", 1e-9),
    measure("µm um", 1e-6),
    measure("mm", 1e-3),
    measure("cm", 1e-2),
    measure("m metre metres meter meters", 1.0),
    KILOMETRE,
    measure("mil mils", 2.54e-5),
    measure("in inch inches", 0.0254),
    measure("ft feet", 0.3048),
    MILE,
    // As on a web page.
    measure("px pixels", 0.0254 / 96.0),
];
const CURRENCIES: [&str; 8] = [
    "$ usd us$",
    "€ eur",
    "£ gbp",
    "¥ jpy",
    "₹ inr",
    "chf",
    "kr",
    "zł",
];

impl Measure {
    /// `value` of this unit, in `other`. Dividing last keeps 90 minutes at exactly 1.5 hours.
    pub(crate) fn to_unit(self, value: f64, other: Self) -> f64 {
        if self == other {
            value
        } else {
            value * self.size / other.size
        }
    }

    /// How many of `other` make one of this.
    pub(crate) fn in_units_of(self, other: Self) -> f64 {
        self.size / other.size
    }
}

impl fmt::Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.spellings.split(' ').next().unwrap_or_default())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Unit {
    #[default]
    None,
    Time(Measure),
    Length(Measure),
    Currency(&'static str),
    /// So many sexagesimal parts, counted in the last of them.
    Clock(usize),
}

impl Unit {
    pub(crate) fn named(word: &str) -> Option<Self> {
        let word = word.trim().trim_end_matches('.').to_lowercase();
        let is_spelt = |spellings: &str| spellings.split(' ').any(|spelling| spelling == word);
        let among =
            |measures: &[Measure]| measures.iter().copied().find(|it| is_spelt(it.spellings));
        let currency = || CURRENCIES.into_iter().find(|it| is_spelt(it));
        let time = among(&TIMES).map(Self::Time);
        time.or_else(|| among(&LENGTHS).map(Self::Length))
            .or_else(|| currency().map(Self::Currency))
    }

    /// This one, if there is one.
    pub(crate) fn or(self, other: Self) -> Self {
        if self == Self::None { other } else { self }
    }

    /// None for `0:20`, which may be hours and minutes, or minutes and seconds.
    pub(crate) fn time(self) -> Option<Measure> {
        match self {
            Self::Time(measure) => Some(measure),
            Self::Clock(3) => Some(SECOND),
            _ => None,
        }
    }

    pub(crate) fn length(self) -> Option<Measure> {
        match self {
            Self::Length(measure) => Some(measure),
            _ => None,
        }
    }
}

/// Such as `60`, `60/h` or `16.5 m/s`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Speed {
    pub(crate) value: f64,
    pub(crate) length: Option<Measure>,
    pub(crate) per: Option<Measure>,
}

impl From<f64> for Speed {
    fn from(value: f64) -> Self {
        Self {
            value,
            length: None,
            per: None,
        }
    }
}

/// Why a text is no [`Speed`].
#[derive(Debug, thiserror::Error)]
#[error("{0} is no speed; write such as 60, 60/h, 50km/h, 30mph or 1.4m/s")]
pub struct NoSpeed(Quoted);

impl FromStr for Speed {
    type Err = NoSpeed;

    fn from_str(text: &str) -> Result<Self, NoSpeed> {
        let parse = || {
            let number = text.trim_end_matches(|it: char| !it.is_ascii_digit());
            let units = text[number.len()..].trim().to_lowercase();
            let (length, per) = match (&*units, units.split_once('/')) {
                ("", _) => (None, None),
                ("kph" | "kmh", _) => (Some(KILOMETRE), Some(HOUR)),
                ("mph", _) => (Some(MILE), Some(HOUR)),
                (_, Some(("", per))) => (None, Some(Unit::named(per)?.time()?)),
                (_, Some((length, per))) => (
                    Some(Unit::named(length)?.length()?),
                    Some(Unit::named(per)?.time()?),
                ),
                (_, None) => return None,
            };
            Some(Self {
                value: number.trim().parse().ok()?,
                length,
                per,
            })
        };
        let plain = text.parse::<f64>().ok().map(Self::from);
        plain.or_else(parse).ok_or_else(|| NoSpeed(quoted(text)))
    }
}

impl fmt::Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.value)?;
        self.length
            .iter()
            .try_for_each(|length| write!(f, "{length}"))?;
        self.per.iter().try_for_each(|per| write!(f, "/{per}"))
    }
}
