//! The whole number that searches minimise: the length of an order that keeps the rules, and more
//! than any length for one that breaks them.

use permevo::Element;
use permevo_engine::{Gene, WholeCost};

use super::Constrained;
use super::ticks::NEVER;

/// An order that breaks a rule has at least this integer cost, which is more than any tour.
const BROKEN: i64 = 1 << 61;
/// With more stops, a table of the legs is out of the cache.
const MOST_TABULATED: usize = 1000;

/// An edge, as one pass needs it.
#[derive(Clone, Copy)]
struct Leg {
    /// In ticks, with the service at the stop that it leaves.
    time: i64,
    length: i64,
}

/// A stop's window, in ticks.
#[derive(Clone, Copy)]
struct Bounds {
    earliest: i64,
    latest: i64,
}

/// A trip up to some stop.
#[derive(Clone, Copy)]
struct Progress {
    stop: usize,
    now: i64,
    /// The ticks by which it has missed deadlines.
    lateness: u64,
    length: i64,
}

impl Progress {
    #[inline(always)]
    fn go_to(self, stop: usize, leg: Leg, bounds: Bounds) -> Self {
        let arrival = self.now + leg.time;
        let late = (arrival - bounds.latest).max(0).cast_unsigned();
        Self {
            stop,
            now: arrival.max(bounds.earliest),
            lateness: self.lateness.saturating_add(late),
            length: self.length + leg.length,
        }
    }
}

impl Constrained {
    fn leg(&self, from: usize, to: usize) -> Leg {
        let tour = &self.trip.tour;
        let time = self.windows.as_ref().map_or(0.0, |it| {
            it.ticks.windows[from].service + it.ticks.travel(tour.given_cost(from, to))
        });
        Leg {
            time: time as i64,
            length: tour.cost(from, to),
        }
    }

    fn bounds(&self, stop: usize) -> Bounds {
        let window = self.windows.as_ref().map(|it| it.ticks.windows[stop]);
        Bounds {
            earliest: window.map_or(0, |it| it.earliest as i64),
            latest: window
                .filter(|it| it.latest < NEVER)
                .map_or(i64::MAX, |it| it.latest as i64),
        }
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
        self.penalised_with(
            order,
            |from, to| self.leg(from, to),
            |stop| self.bounds(stop),
        )
    }

    #[inline(always)]
    fn penalised_with<E: Element>(
        &self,
        order: &[E],
        leg: impl Fn(usize, usize) -> Leg,
        bounds: impl Fn(usize) -> Bounds,
    ) -> i64 {
        const STEPS: f64 = (1_u64 << 32) as f64;
        let mut stops = self.stops(order);
        let Some(first) = stops.next() else {
            return 0;
        };
        let start = Progress {
            stop: first,
            now: bounds(first).earliest,
            lateness: 0,
            length: 0,
        };
        let mut progress = stops.fold(
            start,
            #[inline(always)]
            |it, stop| it.go_to(stop, leg(it.stop, stop), bounds(stop)),
        );
        if self.trip.is_round() && order.len() > 1 {
            progress = progress.go_to(first, leg(progress.stop, first), bounds(first));
        }
        let Progress {
            lateness, length, ..
        } = progress;
        let horizon = self.windows.as_ref().map_or(1.0, |it| it.ticks.horizon);
        match lateness as f64 / horizon + self.faults(order) as f64 {
            0.0 => length,
            infeasibility => BROKEN + ((infeasibility * STEPS) as i64).min(BROKEN),
        }
    }
}

pub(super) struct Penalised<'a> {
    problem: &'a Constrained,
    /// A row for each stop, or none for a large problem.
    legs: Vec<Leg>,
    bounds: Vec<Bounds>,
}

impl<'a> Penalised<'a> {
    pub(super) fn new(problem: &'a Constrained, len: usize) -> Self {
        let cells = if len <= MOST_TABULATED { len * len } else { 0 };
        Self {
            problem,
            legs: (0..cells)
                .map(|cell| problem.leg(cell / len, cell % len))
                .collect(),
            bounds: (0..len).map(|stop| problem.bounds(stop)).collect(),
        }
    }
}

impl WholeCost for Penalised<'_> {
    fn of<G: Gene>(&self, row: &[G]) -> i64 {
        let len = self.bounds.len();
        if self.legs.is_empty() {
            return self.problem.penalised_cost(row);
        }
        let legs = &self.legs[..];
        let bounds = &self.bounds[..];
        self.problem.penalised_with(
            row,
            move |from, to| legs[from * len + to],
            move |stop| bounds[stop],
        )
    }
}
