//! The whole number that searches minimise: the length of an order that keeps the rules, and more
//! than any length for one that breaks them.

use permevo::Element;
use permevo_engine::simd::Simd;
use permevo_engine::{Gene, RowCost};

use super::Constrained;
use super::ticks::{NEVER, Ticks};

/// An order that breaks a rule has at least this integer cost, which is more than any tour.
const BROKEN: i64 = 1 << 61;

impl Constrained {
    /// The ticks by which the trip misses its deadlines, as shares of the horizon.
    fn lateness<E: Element>(&self, ticks: &Ticks, order: &[E]) -> f64 {
        let mut stops = self.stops(order);
        let Some(first) = stops.next() else {
            return 0.0;
        };
        let is_round = self.trip.is_round() && order.len() > 1;
        let mut departure = ticks.windows[first].earliest + ticks.windows[first].service;
        let mut last = first;
        let mut total = 0.0;
        for stop in stops.chain(is_round.then_some(first)) {
            let window = ticks.windows[stop];
            let arrival = departure + ticks.travel(self.trip.tour.given_cost(last, stop));
            if arrival > window.latest && window.latest < NEVER {
                total += (arrival - window.latest) / ticks.horizon;
            }
            departure = arrival.max(window.earliest) + window.service;
            last = stop;
        }
        total
    }

    /// How many precedences it breaks, and missing roads it takes.
    fn faults<E: Element>(&self, order: &[E]) -> usize {
        let mut count = 0;
        if self.trip.tour.lacks_roads() {
            let edges = self.trip.shape.edges(order);
            count += edges
                .filter(|&(from, to)| !self.trip.tour.has_road(from, to))
                .count();
        }
        if !self.precedences.is_empty() {
            let mut places = vec![0; order.len()];
            for (stop, place) in self.stops(order).zip(0_u32..) {
                places[stop] = place;
            }
            let pairs = self.precedences.pairs.iter();
            count += pairs
                .filter(|&&(first, second)| places[first] > places[second])
                .count();
        }
        count
    }

    pub(super) fn penalised_cost<E: Element>(&self, order: &[E]) -> i64 {
        const STEPS: f64 = (1_u64 << 32) as f64;
        let lateness = self
            .windows
            .as_ref()
            .map_or(0.0, |it| self.lateness(&it.ticks, order));
        match lateness + self.faults(order) as f64 {
            0.0 => self.trip.length(order),
            infeasibility => BROKEN + ((infeasibility * STEPS) as i64).min(BROKEN),
        }
    }
}

pub(super) struct Penalised<'a>(pub(super) &'a Constrained);

impl RowCost for Penalised<'_> {
    fn whole<G: Gene>(&self, _: impl Simd, row: &[G]) -> i64 {
        self.0.penalised_cost(row)
    }
}
