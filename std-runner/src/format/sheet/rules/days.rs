//! Puts the ends of windows on one line of minutes: dates, and clock times that pass midnight.

use jiff::civil::Date;
use permevo_engine::text::{Quoted, quoted};
use permevo_problems::constrained::Notation;
use permevo_problems::tour::Trip;

use super::{Entry, Written};
use crate::Error;
use crate::format::sheet::value::{MINUTES_IN_DAY as DAY, Moment, Time, half_of_day};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{0} has a time zone, and {1} has none; give every time one, or none")]
    SomeZones(Quoted, Quoted),
    #[error(
        "the window that ends at {0} may be before midnight or after it, since the trip is under way at both times; write times with \
        their dates, or add 24 hours to those of the next day, as in 25:30"
    )]
    TwoDays(Quoted),
    #[error(
        "the window ends at {0}, before it starts; if that is in the afternoon, add pm, and if it is after midnight, add 24 hours, as in 25:30"
    )]
    TwelveHours(Quoted),
}

/// Leaves no date in `entries`, and tells how the times are written.
pub(crate) fn settle(
    entries: &mut [Entry<'_>],
    notes: &mut Vec<String>,
) -> Result<Notation, Error> {
    let ends = entries.iter().flat_map(Entry::ends);
    let mut all = ends
        .clone()
        .chain(entries.iter().filter_map(|it| it.service));
    if !all.any(|it| it.time.is_moment()) {
        return Ok(Notation::Numbers);
    }
    let first_day = ends.clone().filter_map(moment).map(|it| it.date).min();
    for end in ends {
        match (end.time, first_day) {
            (Time::Amount(0.0, _), _) => {}
            (Time::Amount(..), Some(_)) => {
                return Err(end
                    .cell
                    .refusal("a date and a time, as the sheet has elsewhere"));
            }
            (Time::Amount(_, None), None) => {
                return Err(end
                    .cell
                    .refusal("a clock time such as 9:30, as the sheet has elsewhere"));
            }
            _ => {}
        }
    }
    let Some(first_day) = first_day else {
        return Ok(Notation::Clock);
    };
    count_from(first_day, entries, notes).map(Notation::Dates)
}

fn moment(written: Written<'_>) -> Option<Moment> {
    match written.time {
        Time::Dated(moment) => Some(moment),
        _ => None,
    }
}

/// Turns dates into minutes, in the zone of the first. Returns the day from which they count.
fn count_from(
    mut first_day: Date,
    entries: &mut [Entry<'_>],
    notes: &mut Vec<String>,
) -> Result<Date, Error> {
    let ends = entries.iter().flat_map(Entry::ends);
    let dated: Vec<_> = ends.filter_map(|it| Some((it.cell, moment(it)?))).collect();
    let zoned = dated.iter().find(|it| it.1.offset.is_some());
    if let Some((zoned, plain)) = zoned.zip(dated.iter().find(|it| it.1.offset.is_none())) {
        return Err(Error::on_line(
            plain.0.line,
            Fault::SomeZones(quoted(zoned.0.text), quoted(plain.0.text)),
        ));
    }
    let zone = dated[0].1.offset.unwrap_or(0.0);
    let minutes_from = |day: Date, it: Moment| {
        it.date.duration_since(day).as_mins() as f64 + it.minutes.unwrap_or(0.0) + zone
            - it.offset.unwrap_or(0.0)
    };
    if dated.iter().any(|it| minutes_from(first_day, it.1) < 0.0) {
        first_day = first_day.yesterday().unwrap_or(first_day);
    }
    let only_day = Some(dated[0].1).filter(|first| dated.iter().all(|it| it.1.date == first.date));

    let deadlines: Vec<_> = entries.iter().filter_map(|it| moment(it.latest?)).collect();
    let bare_count = deadlines.iter().filter(|it| it.minutes.is_none()).count();
    let lasts_all_day = bare_count == deadlines.len();
    if bare_count > 0 {
        let part = if lasts_all_day { "end" } else { "start" };
        notes.push(format!(
            "a latest date with no time was taken for the {part} of that day"
        ));
    }
    for entry in entries {
        let own_day = entry.ends().find_map(moment).or(only_day);
        let in_minutes = |written: Written<'_>| match (written.time, own_day) {
            (Time::Dated(moment), _) => Ok(minutes_from(first_day, moment)),
            (Time::Clock(minutes), Some(day)) => Ok(minutes_from(
                first_day,
                Moment {
                    minutes: Some(minutes),
                    ..day
                },
            )),
            (Time::Clock(_), None) => Err(written
                .cell
                .refusal("a date and a time, as the sheet has elsewhere")),
            (Time::Amount(..), _) => Ok(0.0),
        };
        let earliest = entry.earliest.map(in_minutes).transpose()?;
        if let Some(latest) = &mut entry.latest {
            let minutes = in_minutes(*latest)?;
            let is_next_day = match latest.time {
                Time::Dated(_) => lasts_all_day,
                _ => earliest.is_some_and(|it| minutes < it),
            };
            latest.time = Time::Clock(if is_next_day { minutes + DAY } else { minutes });
        }
        if let Some((written, minutes)) = entry.earliest.as_mut().zip(earliest) {
            written.time = Time::Clock(minutes);
        }
    }
    Ok(first_day)
}

fn clock(written: Option<Written<'_>>) -> Option<f64> {
    match written?.time {
        Time::Clock(minutes) => Some(minutes),
        _ => None,
    }
}

fn is_overnight(entry: &Entry<'_>) -> bool {
    clock(entry.earliest)
        .zip(clock(entry.latest))
        .is_some_and(|(earliest, latest)| latest < earliest)
}

fn shift(written: &mut Option<Written<'_>>, days: f64) {
    if let Some(Written {
        time: Time::Clock(minutes),
        ..
    }) = written
    {
        *minutes = (*minutes + days * DAY).max(0.0);
    }
}

/// A window that ends before it starts shows that the trip may pass midnight. Each window is then put
/// on the one day on which the trip could meet it.
pub(super) fn pass_midnight(
    entries: &mut [Entry<'_>],
    trip: Option<&Trip>,
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    let mut ends = entries.iter().flat_map(Entry::ends);
    let has_next_day = ends.clone().any(|it| clock(Some(it)) > Some(DAY));
    let Some(overnight) = entries
        .iter()
        .find(|it| is_overnight(it))
        .and_then(|it| it.latest)
    else {
        return Ok(());
    };
    if has_next_day {
        return Ok(());
    }
    let is_afternoon = |it: Written<'_>| {
        clock(Some(it)) >= Some(13.0 * 60.0)
            || half_of_day(&it.cell.text.to_lowercase()).1.is_some()
    };
    if clock(Some(overnight)) > Some(0.0) && !ends.any(is_afternoon) {
        return Err(Error::on_line(
            overnight.cell.line,
            Fault::TwelveHours(quoted(overnight.cell.text)),
        ));
    }
    notes.push(format!(
        "the window on line {} passes midnight, so each window was put on the day on which the trip could meet it",
        overnight.cell.line
    ));
    for entry in entries.iter_mut().filter(|it| is_overnight(it)) {
        shift(&mut entry.latest, 1.0);
    }

    let start = trip.and_then(|trip| trip.pinned_ends()[0]);
    let first = entries.iter().find(|it| Some(it.stop) == start);
    let leaves = first.and_then(|it| clock(it.earliest)).unwrap_or(0.0);
    let returns = match first {
        Some(first) if trip.is_some_and(Trip::is_round) => clock(first.latest),
        _ => None,
    };
    // With no time to be back, a trip is taken to last at most half a day.
    let likely_end = returns.unwrap_or(leaves + DAY / 2.0);
    for entry in entries.iter_mut().filter(|it| Some(it.stop) != start) {
        let days = match (clock(entry.earliest), clock(entry.latest).zip(entry.latest)) {
            (Some(earliest), Some((latest, _))) if latest - earliest >= DAY - 1.0 => {
                entry.earliest = None;
                entry.latest = None;
                continue;
            }
            (Some(earliest), Some((latest, written))) => {
                let is_open_last_night = latest - DAY > leaves;
                let is_open_today = latest >= leaves && returns.is_none_or(|end| earliest <= end);
                let is_open_tomorrow = earliest + DAY < likely_end;
                if usize::from(is_open_last_night)
                    + usize::from(is_open_today)
                    + usize::from(is_open_tomorrow)
                    > 1
                {
                    return Err(Error::on_line(
                        written.cell.line,
                        Fault::TwoDays(quoted(written.cell.text)),
                    ));
                }
                f64::from(latest < leaves && likely_end > DAY) - f64::from(is_open_last_night)
            }
            (Some(earliest), None) => f64::from(earliest + DAY < likely_end),
            (None, Some((latest, _))) => f64::from(latest < leaves && likely_end > DAY),
            (None, None) => continue,
        };
        shift(&mut entry.earliest, days);
        shift(&mut entry.latest, days);
    }
    Ok(())
}
