//! Which rules an order breaks, and when it is plain that every order breaks one.

use std::fmt;

use permevo_engine::text::{Quoted, printable};

use super::Constrained;
use crate::setting::Setting;
use crate::{Costing, Names, Provenance};

#[derive(Clone, Copy)]
pub(super) enum Violation {
    Late {
        stop: usize,
        arrival: f64,
        latest: f64,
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

/// An order that breaks rules, with a line for each.
#[derive(Debug)]
pub(super) struct Broken {
    provenance: Provenance,
    order: String,
    lines: Vec<String>,
}

impl std::error::Error for Broken {}

impl fmt::Display for Broken {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.provenance {
            Provenance::Given => write!(f, "the order breaks the rules:")?,
            Provenance::Found => write!(
                f,
                "found no order that keeps every rule, though one may exist; relax a rule, or search for longer with {}",
                Setting::TimeLimit
            )?,
            Provenance::Proved => write!(
                f,
                "no order exists that keeps every rule, as trying them all has shown"
            )?,
        }
        if self.provenance != Provenance::Given {
            write!(f, ". The least broken order is {}. In it:", self.order)?;
        }
        self.lines
            .iter()
            .try_for_each(|line| write!(f, "\n  {line}"))
    }
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Impossible {
    #[error("no order exists: the trip starts at {0}, which must come after {1}")]
    Start(Quoted, Quoted),
    #[error("no order exists: the trip ends at {0}, which must come before {1}")]
    End(Quoted, Quoted),
    #[error("no order exists: {0} cannot be reached before {1}, and its latest time is {2}")]
    Unreachable(Quoted, String, String),
    #[error("no order exists: neither of {0} and {1} can be visited first, with the other in time")]
    Conflict(Quoted, Quoted),
}

impl Constrained {
    pub(super) fn broken(
        &self,
        order: &[u32],
        names: &Names,
        provenance: Provenance,
    ) -> Option<Broken> {
        let mut lines = Vec::new();
        self.for_each_violation(order, |violation| {
            lines.push(self.describe(violation, names));
        });
        if lines.is_empty() {
            return None;
        }
        let stops = self.stops(order).map(|stop| printable(&names.get(stop)));
        Some(Broken {
            provenance,
            order: Vec::from_iter(stops).join(", "),
            lines,
        })
    }

    fn describe(&self, violation: Violation, names: &Names) -> String {
        match violation {
            Violation::Late {
                stop,
                arrival,
                latest,
                is_return,
            } => {
                let [arrival, latest] = [arrival, latest].map(|ticks| self.spell(ticks));
                let verb = if is_return { "is back" } else { "arrives" };
                format!(
                    "it {verb} at {} at {arrival}, and the latest time there is {latest}",
                    names.quoted(stop)
                )
            }
            Violation::Precedence { first, second } => {
                format!(
                    "{} must come after {}, and comes before it",
                    names.quoted(second),
                    names.quoted(first)
                )
            }
            Violation::MissingEdge { from, to } => {
                format!(
                    "it goes from {} to {}, where there is no road",
                    names.quoted(from),
                    names.quoted(to)
                )
            }
        }
    }

    fn spell(&self, ticks: f64) -> String {
        self.windows
            .as_ref()
            .map(|windows| windows.spell(ticks))
            .unwrap_or_default()
    }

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
        let Some(windows) = &self.windows else {
            return Ok(());
        };
        let soonest = self.soonest_starts();
        let len = self.len();
        if let Some(stop) = (0..len).find(|&stop| soonest[stop] > windows.of[stop].latest) {
            return Err(Impossible::Unreachable(
                name(stop),
                windows.spell(soonest[stop]),
                windows.spell(windows.of[stop].latest),
            ));
        }
        // A way through other stops may be quicker than the edge, but not than this.
        let shortest_edge = |from| {
            self.trip
                .tour
                .edges_from(from)
                .map(|edge| windows.travel(edge.1))
                .fold(f64::INFINITY, f64::min)
        };
        let departures: Vec<_> = (0..len)
            .map(|stop| soonest[stop] + windows.of[stop].service + shortest_edge(stop))
            .collect();
        let may_precede = |first: usize, second: usize| {
            departures[first] <= windows.of[second].latest
                && !self.precedences.requires(second, first)
        };
        let mut pairs = (0..len).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        match pairs.find(|&(one, other)| !may_precede(one, other) && !may_precede(other, one)) {
            Some((one, other)) => Err(Impossible::Conflict(name(one), name(other))),
            None => Ok(()),
        }
    }

    /// For each stop, a time before which its service cannot start, by Dijkstra's algorithm.
    fn soonest_starts(&self) -> Vec<f64> {
        let len = self.len();
        let window = |stop| self.window(stop);
        let [Some(start), _] = self.trip.pinned_ends() else {
            return (0..len).map(|stop| window(stop).earliest).collect();
        };
        let mut soonest = vec![f64::INFINITY; len];
        soonest[start] = window(start).earliest;
        let mut waiting: Vec<_> = (0..len).collect();
        while let Some(next) =
            (0..waiting.len()).min_by(|&a, &b| soonest[waiting[a]].total_cmp(&soonest[waiting[b]]))
        {
            let from = waiting.swap_remove(next);
            let departure = soonest[from] + window(from).service;
            for &to in &waiting {
                soonest[to] =
                    soonest[to].min(window(to).earliest.max(departure + self.travel(from, to)));
            }
        }
        soonest
    }
}
