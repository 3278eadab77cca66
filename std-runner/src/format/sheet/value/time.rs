//! Times as people write them: `9:30`, `2:30 pm`, `2025-05-06T09:30`, `45 min`, or a window `9:00-12:00`.

use jiff::Span;
use jiff::civil::Date;

use super::Quantity;
use crate::format::{DateOrder, DecimalMark};
use crate::problem::{MINUTE, Measure, Unit};

pub(crate) const MINUTES_IN_DAY: f64 = 1440.0;
const NOON: f64 = 720.0;
/// No time or window is written at greater length.
const LONGEST: usize = 80;
/// An earlier year is some other number.
const FIRST_YEAR: i16 = 1899;

const PLAIN_DATES: [&str; 12] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%d.%m.%Y",
    "%d.%m.%y",
    "%d %b %Y",
    "%d %B %Y",
    "%d-%b-%Y",
    "%d-%b-%y",
    "%b %d, %Y",
    "%B %d, %Y",
    "%b %d %Y",
];
const DAY_FIRST: [&str; 3] = ["%d/%m/%Y", "%d/%m/%y", "%d-%m-%Y"];
const MONTH_FIRST: [&str; 3] = ["%m/%d/%Y", "%m/%d/%y", "%m-%d-%Y"];
/// What may stand between the ends of a window.
const DASHES: [&str; 10] = [" to ", " bis ", "–", "—", "..", "~", "-", "/", ";", ","];

/// How a sheet writes what could be read in two ways.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dialect {
    pub(crate) mark: DecimalMark,
    pub(crate) dates: DateOrder,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Moment {
    pub(crate) date: Date,
    /// From its midnight. None for a date alone.
    pub(crate) minutes: Option<f64>,
    /// The minutes that its zone is ahead of UTC.
    pub(crate) offset: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Time {
    /// A number, with any unit that its cell states.
    Amount(f64, Option<Measure>),
    /// Minutes: a time of day, or a duration.
    Clock(f64),
    Dated(Moment),
}

impl Dialect {
    /// Every way to read a cell, for when only its kind matters.
    pub(crate) const ALL: [Self; 2] = [
        Self {
            mark: DecimalMark::Point,
            dates: DateOrder::DayFirst,
        },
        Self {
            mark: DecimalMark::Comma,
            dates: DateOrder::MonthFirst,
        },
    ];

    pub(crate) fn time(self, text: &str) -> Option<Time> {
        if text.len() > LONGEST || !text.contains(|it: char| it.is_ascii_digit()) {
            return None;
        }
        match Quantity::parse(text, self.mark).map(|it| (it.value, it.unit)) {
            Some((value, Unit::None)) => Some(Time::Amount(value, None)),
            Some((value, Unit::Time(unit))) => Some(Time::Amount(value, Some(unit))),
            _ => clock(text)
                .map(Time::Clock)
                .or_else(|| self.moment(text).map(Time::Dated))
                .or_else(|| span(text)),
        }
    }

    /// Both ends of a window in one cell.
    pub(crate) fn window(self, text: &str) -> Option<[Time; 2]> {
        if text.len() > LONGEST || self.time(text).is_some() {
            return None;
        }
        let text = text.trim_matches(['[', ']', '(', ')']);
        let mut cuts = DASHES.iter().flat_map(|dash| text.match_indices(dash));
        cuts.find_map(|(at, dash)| {
            let [first, second] =
                [&text[..at], &text[at + dash.len()..]].map(|it| it.trim_matches([' ', '\'', '"']));
            let end = self.time(second)?;
            // In `1-3 pm`, the one half of the day serves both ends.
            let half = half_of_day(&second.to_lowercase())
                .1
                .map(|half| if half > 0.0 { "pm" } else { "am" });
            let shared = half.and_then(|half| clock(&format!("{first} {half}")));
            match (shared, end) {
                (Some(start), Time::Clock(last)) if start <= last => {
                    Some([Time::Clock(start), end])
                }
                (Some(start), Time::Clock(_)) => {
                    Some([Time::Clock((start + NOON) % MINUTES_IN_DAY), end])
                }
                _ => match [self.time(first)?, end] {
                    [Time::Amount(start, None), Time::Amount(_, unit)] => {
                        Some([Time::Amount(start, unit), end])
                    }
                    both => Some(both),
                },
            }
        })
    }

    fn moment(self, text: &str) -> Option<Moment> {
        let Some(colon) = text.find(':') else {
            return Some(Moment {
                date: self.date(text)?,
                minutes: None,
                offset: None,
            });
        };
        let day = text[..colon].trim_end_matches(|it: char| it.is_ascii_digit());
        let rest = &text[day.len()..];
        // `2025-05-06 8:00-12:00` is a window, and has no offset.
        let is_stamp =
            day.ends_with('T') || rest.split(['+', '-']).next()?.matches(':').count() == 2;
        let (time, offset) = match rest.find(['+', '-', 'Z', 'U']) {
            Some(at) if is_stamp || !rest[at..].starts_with('-') => {
                (&rest[..at], Some(offset(&rest[at..])?))
            }
            _ => (rest, None),
        };
        Some(Moment {
            date: self.date(day.trim_end_matches(['T', ' ', ',']))?,
            minutes: Some(clock(time.trim()).filter(|&it| it <= MINUTES_IN_DAY)?),
            offset,
        })
    }

    fn date(self, text: &str) -> Option<Date> {
        if text.len() < "1/1/25".len() {
            return None;
        }
        let ordered = match self.dates {
            DateOrder::DayFirst => DAY_FIRST,
            DateOrder::MonthFirst => MONTH_FIRST,
        };
        let formats = PLAIN_DATES.into_iter().chain(ordered);
        formats
            .filter_map(|format| Date::strptime(format, text).ok())
            .find(|date| date.year() >= FIRST_YEAR)
    }
}

impl Time {
    /// In whichever dialect fits.
    pub(crate) fn any(text: &str) -> Option<Self> {
        Dialect::ALL.iter().find_map(|dialect| dialect.time(text))
    }

    pub(crate) fn any_window(text: &str) -> Option<[Self; 2]> {
        Dialect::ALL.iter().find_map(|dialect| dialect.window(text))
    }

    /// Whether it can be nothing but a time of day or a date.
    pub(crate) fn is_moment(self) -> bool {
        !matches!(self, Self::Amount(..))
    }
}

/// Whether a cell holds a time of day, a date, or a window of them.
pub(crate) fn is_moment(text: &str) -> bool {
    Time::any(text)
        .or_else(|| Some(Time::any_window(text)?[1]))
        .is_some_and(Time::is_moment)
}

/// The text before any `am` or `pm`, and the minutes at which that half of the day starts.
pub(crate) fn half_of_day(lower_case: &str) -> (&str, Option<f64>) {
    let halves = [("am", 0.0), ("a.m.", 0.0), ("pm", NOON), ("p.m.", NOON)];
    let found = halves
        .iter()
        .find_map(|(half, start)| Some((lower_case.strip_suffix(half)?.trim_end(), Some(*start))));
    found.unwrap_or((lower_case, None))
}

/// Minutes, from such as `9:30`, `9:30:15.5`, `9h30`, `9:30 Uhr` or `2.30 pm`.
fn clock(text: &str) -> Option<f64> {
    let text = text.to_lowercase();
    let (digits, half) = half_of_day(&text);
    let digits = digits.trim_end_matches("uhr").trim_end();
    let digits = if digits.contains(':') {
        digits.trim_end_matches('h').trim_end().replace(',', ".")
    } else if half.is_some() || digits.len() < text.len() {
        digits.replace('.', ":")
    } else {
        digits.replace('h', ":")
    };
    let is_plain = |part: &&str| part.bytes().all(|it| it.is_ascii_digit() || it == b'.');
    let number = |part: &str| Some(part).filter(is_plain)?.parse::<f64>().ok();
    let parts: Vec<_> = digits.split(':').map(number).collect::<Option<_>>()?;
    let (hours, minutes, seconds) = match parts[..] {
        [hours] if digits.len() < text.len() => (hours, 0.0, 0.0),
        [hours, minutes] => (hours, minutes, 0.0),
        [hours, minutes, seconds] => (hours, minutes, seconds),
        _ => return None,
    };
    if hours.fract() != 0.0 || minutes.fract() != 0.0 || minutes >= 60.0 || seconds >= 60.0 {
        return None;
    }
    let whole_hours = match half {
        Some(start) => (1.0..=12.0)
            .contains(&hours)
            .then_some(60.0 * (hours % 12.0) + start)?,
        None => 60.0 * hours,
    };
    Some(whole_hours + minutes + seconds / 60.0)
}

/// `Z`, `UTC`, `+02`, `+0200` or `-05:00`, in minutes.
fn offset(text: &str) -> Option<f64> {
    let text = text
        .trim_start_matches("UTC")
        .trim_start_matches('Z')
        .replace(':', "");
    let minutes = match text.len() {
        0 => return Some(0.0),
        3 => 0,
        _ => text.get(3..)?.parse::<u8>().ok().filter(|&it| it < 60)?,
    };
    let size = 60.0 * f64::from(text.get(1..3)?.parse::<u8>().ok()?) + f64::from(minutes);
    Some(if text.starts_with('-') { -size } else { size })
}

/// A duration in several parts: `1 h 30 min`, `PT15M`, or pandas' `0 days 08:30:00`.
fn span(text: &str) -> Option<Time> {
    let span: Span = text.parse().ok()?;
    let in_days = jiff::SpanTotal::from(jiff::Unit::Minute).days_are_24_hours();
    let minutes = span.total(in_days).ok()?;
    Some(if text.contains(':') {
        Time::Clock(minutes)
    } else {
        Time::Amount(minutes, Some(MINUTE))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_read_in_each_of_its_spellings() {
        for text in [
            "14:30",
            "14:30:00",
            "2:30 pm",
            "2.30 P.M.",
            "14h30",
            "14.30 Uhr",
            "0 days 14:30:00",
        ] {
            assert_eq!(Time::any(text), Some(Time::Clock(870.0)), "{text}");
        }
        for text in ["90 min", "1 h 30 min", "PT1H30M", "1 hour 30 mins"] {
            assert_eq!(
                Time::any(text),
                Some(Time::Amount(90.0, Some(MINUTE))),
                "{text}"
            );
        }
        for (text, offset) in [
            ("2025-05-26T14:30", None),
            ("2025-05-26 14:30:00.000Z", Some(0.0)),
            ("2025-05-26T14:30:00-05:30", Some(-330.0)),
            ("26.05.2025 14:30", None),
            ("5/26/25 2:30 PM", None),
            ("May 26, 2025, 14:30", None),
        ] {
            let date = Date::constant(2025, 5, 26);
            assert_eq!(
                Time::any(text),
                Some(Time::Dated(Moment {
                    date,
                    minutes: Some(870.0),
                    offset
                })),
                "{text}"
            );
        }
        for text in ["9:75", "13 pm", "5 km", "2025-02-30", "A1", "9:00-12:00"] {
            assert_eq!(Time::any(text), None, "{text}");
        }
    }

    #[test]
    fn a_window_has_two_ends() {
        for text in [
            "13:00-15:00",
            "13:00 – 15:00",
            "1-3 pm",
            "1:00 to 3:00pm",
            "['13:00', '15:00']",
        ] {
            assert_eq!(
                Time::any_window(text),
                Some([780.0, 900.0].map(Time::Clock)),
                "{text}"
            );
        }
        assert_eq!(
            Time::any_window("11-1 pm"),
            Some([660.0, 780.0].map(Time::Clock))
        );
        assert_eq!(
            Time::any_window("[540,720]"),
            Some([540.0, 720.0].map(|it| Time::Amount(it, None)))
        );
        assert_eq!(Time::any_window("8:00-10:00; 14:00-16:00"), None);
    }
}
