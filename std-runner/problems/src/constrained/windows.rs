//! Time windows and travel times, in the user's own numbers.

use permevo_engine::text::Quoted;

use super::Notation;
use super::ticks::Ticks;
use crate::tour::{EdgeRange, Tour};
use crate::{Error, Names};

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(
        "no order exists, since the window of {0} is empty: its earliest time {1} is after its latest, {2}"
    )]
    Empty(Quoted, String, String),
    #[error("the cost from {0} to {1} is below 0, which no travel time can be")]
    Negative(Quoted, Quoted),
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

/// The times that a user puts on a tour, all in one unit.
#[derive(Clone, Debug)]
pub struct Timing {
    /// One for each stop.
    pub windows: Vec<Window>,
    pub time_per_cost: f64,
    pub notation: Notation,
}

/// A [`Timing`] that fits its tour.
#[derive(Debug)]
pub(super) struct Windows {
    pub(super) given: Timing,
    /// The least time from each stop to any other.
    pub(super) shortest_travel: Vec<f64>,
    /// No trip without a huge edge is still under way at a later time.
    pub(super) horizon: f64,
    /// How far floats may be out in adding up a trip, as a share of the sum and as a time.
    relative_error: f64,
    absolute_error: f64,
    pub(super) ticks: Ticks,
}

impl Windows {
    /// `ranges` are those of the edges from each stop.
    pub(super) fn new(
        given: Timing,
        tour: &Tour,
        ranges: &[EdgeRange],
        names: &Names,
    ) -> Result<Self, Error> {
        if let Some(from) = ranges.iter().position(|range| range.least < 0.0)
            && let Some((to, _)) = tour.edges_from(from).find(|edge| edge.1 < 0.0)
        {
            return Err(Error::failure(Fault::Negative(
                names.quoted(from),
                names.quoted(to),
            )));
        }
        let time_per_cost = given.time_per_cost;
        let mut longest_trip = 0.0;
        for (range, window) in ranges.iter().zip(&given.windows) {
            longest_trip += range.greatest_ordinary * time_per_cost + window.service;
        }
        let last_opening = given
            .windows
            .iter()
            .map(|it| it.earliest)
            .fold(0.0, f64::max);
        let horizon = last_opening + longest_trip;
        let stops = ranges.len() as f64;
        let windows = Self {
            shortest_travel: ranges.iter().map(|it| it.least * time_per_cost).collect(),
            horizon,
            relative_error: (8.0 + stops) * f64::EPSILON,
            absolute_error: stops * tour.cost_error() * time_per_cost,
            ticks: Ticks::new(&given, horizon, ranges),
            given,
        };
        let is_empty = |it: &&Window| windows.is_late(it.earliest, it.latest);
        let mut numbered = windows.given.windows.iter().zip(0..);
        match numbered.find(|(window, _)| is_empty(window)) {
            Some((window, stop)) => Err(Error::failure(Fault::Empty(
                names.quoted(stop),
                windows.spell(window.earliest),
                windows.spell(window.latest),
            ))),
            None => Ok(windows),
        }
    }

    /// The time that an edge of this cost takes. A missing one takes longer than any ordinary trip.
    #[inline]
    pub(super) fn travel(&self, cost: f64) -> f64 {
        if cost.is_finite() {
            cost * self.given.time_per_cost
        } else {
            2.0 * self.horizon
        }
    }

    /// A deadline that is met exactly in decimals is met, although 0.1 + 0.2 is over 0.3 in floats.
    #[inline]
    pub(super) fn is_late(&self, arrival: f64, latest: f64) -> bool {
        arrival > latest + latest * self.relative_error + self.absolute_error
    }

    pub(super) fn spell(&self, time: f64) -> String {
        self.given.notation.spell_moment(without_noise(time, time))
    }
}

/// A time that was worked out from others of up to this size, without the digits that floats add.
pub(super) fn without_noise(time: f64, size: f64) -> f64 {
    const DIGITS: f64 = 12.0;
    let decimals = (DIGITS - size.log10().ceil()).clamp(0.0, 300.0) as usize;
    format!("{time:.decimals$}").parse().unwrap_or(time)
}
