//! Proofs that every order breaks a rule, in the user's own numbers.

use permevo_engine::text::Quoted;

use super::windows::Windows;
use super::{Constrained, Notation};
use crate::setting::Setting;
use crate::{Costing, Names};

const NEXT_DAY: &str = "; if that is on the next day, add 24 hours to it, as in 25:30";

#[derive(Debug, thiserror::Error)]
pub(super) enum Impossible {
    #[error("no order exists: the trip starts at {0}, which must come after {1}")]
    Start(Quoted, Quoted),
    #[error("no order exists: the trip ends at {0}, which must come before {1}")]
    End(Quoted, Quoted),
    #[error(
        "no order exists: {stop} cannot be reached before {soonest}, and its latest time is {latest}{hint}"
    )]
    Unreachable {
        stop: Quoted,
        soonest: String,
        latest: String,
        hint: &'static str,
    },
    #[error("no order exists: neither of {0} and {1} can be visited first, with the other in time")]
    Conflict(Quoted, Quoted),
    #[error(
        "no order exists for one vehicle: with every stop's service and nearest edge, it cannot be back at {stop} before {soonest}, and the latest time there is {latest}; \
        if the trip need not return, use {}",
        Setting::Open
    )]
    TooLong {
        stop: Quoted,
        soonest: String,
        latest: String,
    },
}

impl Constrained {
    /// Passing does not prove that there is an order.
    pub(super) fn check_possible(&self, names: &Names) -> Result<(), Impossible> {
        let [start, end] = self.trip.pinned_ends();
        let name = |stop| names.quoted(stop);
        if let Some(start) = start
            && let Some(&first) = self.precedences.predecessors[start].first()
        {
            return Err(Impossible::Start(name(start), name(first)));
        }
        if let Some(end) = end
            && Some(end) != start
            && let Some(&second) = self.precedences.successors[end].first()
        {
            return Err(Impossible::End(name(end), name(second)));
        }
        let windows = self.windows.as_ref();
        windows.map_or(Ok(()), |windows| self.check_times(windows, names))
    }

    fn check_times(&self, windows: &Windows, names: &Names) -> Result<(), Impossible> {
        let given = &windows.given.windows;
        let soonest = self.soonest_starts();
        let len = self.len();
        if let Some(stop) = (0..len).find(|&it| windows.is_late(soonest[it], given[it].latest)) {
            let latest = given[stop].latest;
            let is_before_start = soonest.iter().all(|&time| latest < time);
            let is_clock = windows.given.notation == Notation::Clock;
            return Err(Impossible::Unreachable {
                stop: names.quoted(stop),
                soonest: windows.spell(soonest[stop]),
                latest: windows.spell(latest),
                hint: if is_clock && is_before_start {
                    NEXT_DAY
                } else {
                    ""
                },
            });
        }
        if let [Some(start), _] = self.trip.pinned_ends()
            && self.trip.is_round()
            && len > 1
        {
            let stays = (0..len).map(|stop| given[stop].service + windows.shortest_travel[stop]);
            let back = given[start].earliest + stays.sum::<f64>();
            if back.is_finite() && windows.is_late(back, given[start].latest) {
                return Err(Impossible::TooLong {
                    stop: names.quoted(start),
                    soonest: windows.spell(back),
                    latest: windows.spell(given[start].latest),
                });
            }
        }
        // A way through other stops may be quicker than the edge, but not than the shortest one.
        let next_arrivals: Vec<_> = (0..len)
            .map(|stop| soonest[stop] + given[stop].service + windows.shortest_travel[stop])
            .collect();
        let may_precede = |first: usize, second: usize| {
            !windows.is_late(next_arrivals[first], given[second].latest)
                && !self.precedences.requires(second, first)
        };
        for later in 0..len {
            let conflicts = |&it: &usize| !may_precede(it, later) && !may_precede(later, it);
            if let Some(earlier) = (0..later).find(conflicts) {
                return Err(Impossible::Conflict(
                    names.quoted(earlier),
                    names.quoted(later),
                ));
            }
        }
        Ok(())
    }

    /// For each stop, a time before which its service cannot start, by Dijkstra's algorithm.
    fn soonest_starts(&self) -> Vec<f64> {
        let len = self.len();
        let [Some(start), _] = self.trip.pinned_ends() else {
            return (0..len).map(|stop| self.window(stop).earliest).collect();
        };
        let mut soonest = vec![f64::INFINITY; len];
        soonest[start] = self.window(start).earliest;
        let mut waiting: Vec<_> = (0..len).collect();
        let mut next = start;
        while !waiting.is_empty() {
            let from = waiting.swap_remove(next);
            let departure = soonest[from] + self.window(from).service;
            next = 0;
            for (place, &to) in waiting.iter().enumerate() {
                let earliest = self.window(to).earliest;
                if soonest[to] > earliest && soonest[to] > departure {
                    soonest[to] = soonest[to].min(earliest.max(departure + self.travel(from, to)));
                }
                if soonest[to] < soonest[waiting[next]] {
                    next = place;
                }
            }
        }
        soonest
    }
}
