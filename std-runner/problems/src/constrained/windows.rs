//! Time windows, and travel times.
//!
//! Times are counted in *ticks*: whole numbers in an `f64`, so that sums are exact in any order. A
//! travel time is rounded down, so an order that is just in time is never refused.

use permevo_engine::text::Quoted;

use crate::Error;
use crate::Names;
use crate::setting::Setting;
use crate::tour::Tour;

/// The most ticks in any time that can matter.
const HORIZON_TICKS: f64 = 1e12;
/// Stands for never. Twice this is still exact.
pub(super) const NEVER: f64 = 1e15;
const MINUTES_IN_HOUR: f64 = 60.0;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(
        "no order exists, since the window of {0} is empty: its earliest time {1} is after its latest, {2}"
    )]
    Empty(Quoted, String, String),
    #[error("the cost from {0} to {1} is below 0, which no travel time can be")]
    Negative(Quoted, Quoted),
    #[error(
        "the rules have clock times, and the costs are distances; give the distance per hour with {}",
        Setting::Speed
    )]
    NoSpeed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    Numbers,
    /// Minutes from midnight, written as `9:30`.
    Clock,
}

#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub earliest: f64,
    pub latest: f64,
    pub service: f64,
}

impl Window {
    pub const OPEN: Self = Self {
        earliest: 0.0,
        latest: f64::INFINITY,
        service: 0.0,
    };
}

#[derive(Debug)]
pub struct Windows {
    /// For each stop, in ticks.
    pub(super) of: Vec<Window>,
    ticks_per_unit: f64,
    ticks_per_cost: f64,
    /// The last time that any window names, or the longest that a trip can take.
    pub(super) horizon: f64,
    pub(super) notation: Notation,
}

impl Windows {
    /// `windows` are in the user's units.
    pub fn new(
        tour: &Tour,
        names: &Names,
        windows: Vec<Window>,
        speed: Option<f64>,
        notation: Notation,
    ) -> Result<Self, Error> {
        let time_per_cost = match (notation, speed) {
            (Notation::Clock, Some(speed)) => MINUTES_IN_HOUR / speed,
            (Notation::Clock, None) if tour.is_of_points() => {
                return Err(Error::usage(Fault::NoSpeed));
            }
            (_, speed) => 1.0 / speed.unwrap_or(1.0),
        };
        let mut longest_trip = 0.0;
        for (from, window) in windows.iter().enumerate() {
            let mut edges = tour.edges_from(from);
            if let Some((to, _)) = edges.find(|edge| edge.1 < 0.0) {
                return Err(Error::failure(Fault::Negative(
                    names.quoted(from),
                    names.quoted(to),
                )));
            }
            let ordinary = tour
                .edges_from(from)
                .map(|edge| edge.1)
                .filter(|&cost| !tour.is_huge(cost));
            longest_trip += ordinary.fold(0.0, f64::max) * time_per_cost + window.service;
        }
        // No trip is still under way at a later time, so a later deadline needs no precision.
        let horizon = windows.iter().map(|it| it.earliest).fold(0.0, f64::max) + longest_trip;
        let ticks_per_unit = 10_f64.powf((HORIZON_TICKS / horizon.max(1e-9)).log10().floor());
        let ticks = |time: f64| (time * ticks_per_unit).round().min(NEVER);
        let in_ticks = |it: &Window| Window {
            earliest: ticks(it.earliest),
            latest: ticks(it.latest),
            service: ticks(it.service),
        };
        let all = Self {
            of: windows.iter().map(in_ticks).collect(),
            ticks_per_unit,
            ticks_per_cost: ticks_per_unit * time_per_cost,
            horizon: ticks(horizon).max(1.0),
            notation,
        };
        match windows.iter().position(|it| it.earliest > it.latest) {
            Some(stop) => {
                let Window {
                    earliest, latest, ..
                } = all.of[stop];
                Err(Error::failure(Fault::Empty(
                    names.quoted(stop),
                    all.spell(earliest),
                    all.spell(latest),
                )))
            }
            None => Ok(all),
        }
    }

    /// The ticks that an edge of this cost takes. A missing one takes longer than any trip.
    #[inline]
    pub(super) fn travel(&self, cost: f64) -> f64 {
        /// More than the error of the product, so that a whole number of ticks is not rounded down.
        const SLACK: f64 = 0.01;
        if cost.is_finite() {
            (cost * self.ticks_per_cost + SLACK).floor().min(NEVER)
        } else {
            2.0 * self.horizon
        }
    }

    /// Without the digits that come from rounding to ticks.
    pub(super) fn in_units(&self, ticks: f64) -> f64 {
        let time = ticks / self.ticks_per_unit;
        if self.ticks_per_unit <= 1e4 {
            return time;
        }
        format!("{time:.8e}").parse().unwrap_or(time)
    }

    /// A time or a duration as the user wrote them.
    pub(super) fn spell(&self, ticks: f64) -> String {
        if self.notation == Notation::Numbers {
            return self.in_units(ticks).to_string();
        }
        let seconds = (60.0 * self.in_units(ticks)).round() as u64;
        format!(
            "{}:{:02}:{:02}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60
        )
    }
}
