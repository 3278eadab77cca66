//! How the user writes times, so that they are given back in the same way.

use jiff::SignedDuration;
use jiff::civil::Date;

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
    pub(super) fn spell_moment(self, time: f64) -> String {
        let Self::Dates(first_day) = self else {
            return self.spell_duration(time);
        };
        let elapsed = SignedDuration::from_secs((60.0 * time).round() as i64);
        match first_day.at(0, 0, 0, 0).checked_add(elapsed) {
            Ok(moment) => moment.strftime("%Y-%m-%d %H:%M:%S").to_string(),
            Err(_) => self.spell_duration(time),
        }
    }

    pub(super) fn spell_duration(self, time: f64) -> String {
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
