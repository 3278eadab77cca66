//! How the user writes times, so that they are given back in the same way.

use std::ops::Range;

use jiff::SignedDuration;
use jiff::civil::Date;
use permevo_engine::text::compact;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Numbers,
    /// Minutes from midnight, written as `9:30`.
    Clock,
    /// Minutes from the midnight that starts this day, written as `2025-05-06 09:30`.
    Dates(Date),
}

impl Notation {
    pub(crate) fn spell_moment(self, time: f64) -> String {
        let Self::Dates(first_day) = self else {
            return self.spell_duration(time);
        };
        let elapsed = SignedDuration::from_secs((60.0 * time).round() as i64);
        match first_day.at(0, 0, 0, 0).checked_add(elapsed) {
            Ok(moment) => moment.strftime("%Y-%m-%d %H:%M:%S").to_string(),
            Err(_) => self.spell_duration(time),
        }
    }

    pub(crate) fn spell_duration(self, time: f64) -> String {
        if self == Self::Numbers {
            return time.to_string();
        }
        let seconds = (60.0 * time).round() as u64;
        format!(
            "{}:{:02}:{:02}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60
        )
    }
}

/// What the numbers of a timetable stand for.
#[derive(Clone, Debug, PartialEq)]
pub struct Calendar {
    pub notation: Notation,
    /// The name of the unit, and its length in minutes.
    pub unit: Option<(String, f64)>,
    /// The minutes from the notation's midnight to time 0.
    pub origin: f64,
}

impl Calendar {
    pub const NUMBERS: &'static Self = &Self {
        notation: Notation::Numbers,
        unit: None,
        origin: 0.0,
    };

    fn minutes_in_unit(&self) -> f64 {
        self.unit.as_ref().map_or(1.0, |unit| unit.1)
    }

    /// A time as a clock time or a date, if the user writes them so.
    pub fn spell(&self, time: f64) -> Option<String> {
        let minutes = self.origin + time * self.minutes_in_unit();
        (self.notation != Notation::Numbers).then(|| self.notation.spell_moment(minutes))
    }

    /// At most about `count` round times within `span`, each with its label.
    pub(crate) fn ticks(&self, span: Range<f64>, count: usize) -> Vec<(f64, String)> {
        const DAY: f64 = 1440.0;
        const MINUTES: [f64; 13] = [
            1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 180.0, 240.0, 360.0, 720.0, DAY,
        ];
        let multiples = |step: f64, span: Range<f64>| {
            let first = (span.start / step).ceil();
            let all = (0..=count).map(move |index| (first + index as f64) * step);
            all.take_while(move |&it| it <= span.end)
        };
        if self.notation == Notation::Numbers {
            let step = round_step((span.end - span.start) / count as f64);
            return multiples(step, span).map(|it| (it, compact(it))).collect();
        }
        let [first, last] =
            [span.start, span.end].map(|it| self.origin + it * self.minutes_in_unit());
        let least = (last - first) / count as f64;
        let step = MINUTES.into_iter().find(|&it| it >= least);
        let step = step.unwrap_or_else(|| DAY * round_step(least / DAY));
        let tick = |minutes: f64| {
            let spelt = self.notation.spell_moment(minutes);
            let moment = spelt.trim_end_matches(|it| it != ':').trim_end_matches(':');
            // A midnight shows its date, and any other time its hour.
            let label = match moment.split_once(' ') {
                Some((date, "00:00")) => date,
                Some((_, clock)) => clock,
                None => moment,
            };
            (
                (minutes - self.origin) / self.minutes_in_unit(),
                label.into(),
            )
        };
        multiples(step, first..last).map(tick).collect()
    }
}

/// The next of 1, 2 and 5 times a power of ten.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().find(|it| it * power >= least);
    step.unwrap_or(10.0) * power
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_fall_on_round_times() {
        let labels = |notation, span| {
            let calendar = Calendar {
                notation,
                ..Calendar::NUMBERS.clone()
            };
            Vec::from_iter(calendar.ticks(span, 4).into_iter().map(|it| it.1))
        };
        assert_eq!(
            labels(Notation::Numbers, 0.0..730.0),
            ["0", "200", "400", "600"]
        );
        assert_eq!(
            labels(Notation::Clock, 470.0..700.0),
            ["8:00", "9:00", "10:00", "11:00"]
        );
        let dates = Notation::Dates(Date::constant(2025, 5, 6));
        assert_eq!(
            labels(dates, 600.0..2500.0),
            ["12:00", "2025-05-07", "12:00"]
        );
    }
}
