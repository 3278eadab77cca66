//! The scaled copy of the times, for the searches.
//!
//! A *tick* is a power of ten of the user's unit. Times are whole numbers of ticks in an `f64`, so
//! that sums are exact in any order. Each is rounded in the trip's favour, so an order that is just
//! in time is never taken for late.

use super::{Timing, Window};
use crate::scaling::power_for;
use crate::tour::EdgeRange;

/// The most ticks in any time that can matter.
const HORIZON_TICKS: f64 = 1e12;
/// Stands for never. Twice this is still exact.
pub(super) const NEVER: f64 = 1e15;
/// More than the error of a product, so that a whole number of ticks is not rounded away.
const SLACK: f64 = 0.01;

#[derive(Debug)]
pub(super) struct Ticks {
    pub(super) windows: Vec<Window>,
    per_cost: f64,
    /// No deadline is later.
    pub(super) horizon: f64,
    /// Any edge that takes longer misses every deadline just the same.
    longest_travel: f64,
}

/// `f64::floor` for a size below 2⁶³, without the call that it is on plain x86-64.
#[inline]
fn floor(ticks: f64) -> f64 {
    ticks as i64 as f64
}

impl Ticks {
    /// `ordinary` is the horizon of the trips that take no huge edge.
    pub(super) fn new(given: &Timing, ordinary: f64, ranges: &[EdgeRange]) -> Self {
        let least_huge = ranges
            .iter()
            .map(|it| it.least_huge)
            .fold(f64::INFINITY, f64::min);
        let least_huge = least_huge * given.time_per_cost;
        // A deadline past the horizon matters only to a huge edge, so it takes no digits from the others
        // unless such an edge might meet it.
        let deadline = |latest: f64| {
            if latest < least_huge && least_huge.is_finite() {
                latest.min(ordinary)
            } else {
                latest
            }
        };
        let deadlines = given.windows.iter().map(|it| it.latest);
        let late_ones = deadlines.filter(|&it| it.is_finite() && it >= least_huge);
        let horizon = late_ones.fold(ordinary, f64::max);
        let per_unit = power_for(horizon.max(1e-100), HORIZON_TICKS);
        let down = |time: f64| (time * per_unit + SLACK).floor().min(NEVER);
        let up = |time: f64| (time * per_unit - SLACK).ceil().min(NEVER) + 0.0;
        let in_ticks = |it: &Window| Window {
            earliest: down(it.earliest),
            latest: up(deadline(it.latest)),
            service: down(it.service),
        };
        let horizon = (horizon * per_unit).round().max(1.0);
        Self {
            windows: given.windows.iter().map(in_ticks).collect(),
            per_cost: per_unit * given.time_per_cost,
            horizon,
            longest_travel: (2.0 * horizon).max(floor(NEVER / (ranges.len() + 2) as f64)),
        }
    }

    /// The ticks that an edge of this cost takes. A missing one takes longer than any trip.
    #[inline]
    pub(super) fn travel(&self, cost: f64) -> f64 {
        if cost.is_finite() {
            floor((cost * self.per_cost + SLACK).min(self.longest_travel))
        } else {
            2.0 * self.horizon
        }
    }
}
