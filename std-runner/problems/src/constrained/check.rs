//! The plain check of an order, in the user's own numbers. Whatever is reported comes from here.

use super::windows::without_noise;
use super::{Constrained, Visit, Window};

#[derive(Clone, Copy)]
pub(super) enum Violation {
    Late {
        stop: usize,
        arrival: f64,
        is_return: bool,
    },
    Precedence {
        first: usize,
        second: usize,
    },
    MissingEdge {
        from: usize,
        to: usize,
    },
}

impl Constrained {
    pub(super) fn window(&self, stop: usize) -> Window {
        let windows = self.windows.as_ref();
        windows.map_or(Window::OPEN, |windows| windows.given.windows[stop])
    }

    #[inline]
    pub(super) fn travel(&self, from: usize, to: usize) -> f64 {
        let windows = self.windows.as_ref();
        windows.map_or(0.0, |it| it.travel(self.trip.tour.given_cost(from, to)))
    }

    /// Calls `visit` with each stop, any return among them, and its arrival and departure.
    pub(super) fn follow(&self, order: &[u32], mut visit: impl FnMut(usize, f64, f64)) {
        let mut stops = self.stops(order);
        let Some(first) = stops.next() else { return };
        let window = self.window(first);
        let mut departure = window.earliest + window.service;
        visit(first, window.earliest, departure);
        let mut last = first;
        for stop in stops {
            let window = self.window(stop);
            let arrival = departure + self.travel(last, stop);
            departure = arrival.max(window.earliest) + window.service;
            visit(stop, arrival, departure);
            last = stop;
        }
        if self.trip.is_round() && last != first {
            let arrival = departure + self.travel(last, first);
            visit(first, arrival, arrival);
        }
    }

    pub(super) fn for_each_violation(&self, order: &[u32], mut report: impl FnMut(Violation)) {
        let mut last = None;
        let mut count = 0;
        self.follow(order, |stop, arrival, _| {
            if let Some(from) = last.replace(stop)
                && !self.trip.tour.has_road(from, stop)
            {
                report(Violation::MissingEdge { from, to: stop });
            }
            if let Some(windows) = &self.windows
                && windows.is_late(arrival, self.window(stop).latest)
            {
                report(Violation::Late {
                    stop,
                    arrival,
                    is_return: count == order.len(),
                });
            }
            count += 1;
        });
        if !self.precedences.is_empty() {
            let mut places = vec![0; order.len()];
            for (stop, place) in self.stops(order).zip(0_u32..) {
                places[stop] = place;
            }
            let pairs = self.precedences.pairs.iter().copied();
            for (first, second) in pairs.filter(|&(first, second)| places[first] > places[second]) {
                report(Violation::Precedence { first, second });
            }
        }
    }

    /// How badly an order breaks the rules, if it does: 1 for each precedence and missing edge, and
    /// its lateness as a share of the horizon.
    pub(super) fn infeasibility(&self, order: &[u32]) -> Option<f64> {
        let horizon = self.windows.as_ref().map_or(1.0, |windows| windows.horizon);
        let mut total = None;
        self.for_each_violation(order, |violation| {
            *total.get_or_insert(0.0) += match violation {
                Violation::Late { stop, arrival, .. } => {
                    (arrival - self.window(stop).latest) / horizon
                }
                Violation::Precedence { .. } | Violation::MissingEdge { .. } => 1.0,
            }
        });
        total
    }

    /// The times at each stop as it is visited. It is empty if the problem has none.
    pub fn timetable(&self, order: &[u32]) -> Vec<Visit> {
        let mut visits = Vec::new();
        if self.has_times() {
            self.follow(order, |stop, arrival, departure| {
                let wait = (self.window(stop).earliest - arrival).max(0.0);
                visits.push(Visit {
                    arrival: without_noise(arrival, arrival),
                    wait: without_noise(wait, departure),
                    departure: without_noise(departure, departure),
                });
            });
        }
        visits.truncate(order.len());
        visits
    }

    /// The arrival, the wait and the departure at each stop as it is visited, as text.
    pub fn spelt_timetable(&self, order: &[u32]) -> Option<Vec<[String; 3]>> {
        let notation = self.windows.as_ref()?.given.notation;
        let spelt = |visit: Visit| {
            [
                notation.spell_moment(visit.arrival),
                notation.spell_duration(visit.wait),
                notation.spell_moment(visit.departure),
            ]
        };
        Some(self.timetable(order).into_iter().map(spelt).collect())
    }
}
