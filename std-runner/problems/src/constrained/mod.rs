//! A tour with time windows and precedences, for one vehicle or machine.

#[cfg(feature = "plot")]
mod plot;
mod precedences;
mod solve;
mod violations;
mod visit;
mod windows;

use std::sync::Arc;
use std::time::Duration;

use permevo::Element;
use permevo_engine::simd::Simd;
use permevo_engine::{Gene, ObjectiveSource, RowCost};
use permevo_search::Executor;
pub use precedences::Precedences;
use rand_pcg::Pcg64Mcg;
use violations::Violation;
pub use visit::Visit;
pub use windows::{Notation, Window, Windows};

use super::tour::{Trip, penalty_above};
use super::{Costing, Names, Presenting, Provenance, SolutionCost, Solving};
#[cfg(feature = "plot")]
use crate::drawing::{Area, Drawn};
use crate::{Backend, Error};

/// A search keeps a table of every travel time.
pub const MAX_STOPS: usize = 5000;
pub const MAX_TIME: f64 = 1e12;

/// An order that breaks a rule has at least this integer cost, which is more than any tour.
const BROKEN: i64 = 1 << 61;

/// Which ends a format leaves to the user.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormatEnds {
    Free,
    /// The trip starts at the first stop unless it is told otherwise.
    FromDepot,
    Fixed,
}

#[derive(Clone, Debug)]
pub struct Constrained {
    pub trip: Trip,
    pub ends: FormatEnds,
    precedences: Arc<Precedences>,
    windows: Option<Arc<Windows>>,
    /// What a study adds for breaking a rule: more than any trip costs.
    penalty: f64,
}

impl Constrained {
    pub fn new(trip: Trip, precedences: Precedences, windows: Option<Windows>) -> Self {
        let longest = |from| {
            trip.tour
                .edges_from(from)
                .map(|edge| edge.1.abs())
                .fold(1.0, f64::max)
        };
        let most: f64 = (0..trip.len()).map(longest).sum();
        Self {
            trip,
            ends: FormatEnds::Free,
            precedences: Arc::new(precedences),
            windows: windows.map(Arc::new),
            penalty: penalty_above(most),
        }
    }

    pub fn with_ends(self, ends: FormatEnds) -> Self {
        Self { ends, ..self }
    }

    pub fn with_trip(&self, trip: Trip) -> Self {
        Self {
            trip,
            ..self.clone()
        }
    }

    pub fn has_times(&self) -> bool {
        self.windows.is_some()
    }

    fn window(&self, stop: usize) -> Window {
        self.windows
            .as_ref()
            .map_or(Window::OPEN, |windows| windows.of[stop])
    }

    fn travel(&self, from: usize, to: usize) -> f64 {
        self.windows.as_ref().map_or(0.0, |windows| {
            windows.travel(self.trip.tour.given_cost(from, to))
        })
    }

    /// The stops as they are visited, without any return. Every order is some trip.
    fn stops<E: Element>(&self, order: &[E]) -> impl Iterator<Item = usize> + Clone {
        let [start, end] = self.trip.pinned_ends();
        let end = end.filter(|&end| Some(end) != start);
        let turn = order
            .iter()
            .position(|stop| self.trip.is_round() && Some(stop.index()) == start);
        let (last, first) = order.split_at(turn.unwrap_or(0));
        let is_free = move |&stop: &usize| Some(stop) != start && Some(stop) != end;
        let between = first
            .iter()
            .chain(last)
            .map(|stop| stop.index())
            .filter(is_free);
        start.into_iter().chain(between).chain(end)
    }

    /// Calls `visit` with each stop, any return among them, and its arrival and departure in ticks.
    fn follow<E: Element>(&self, order: &[E], mut visit: impl FnMut(usize, f64, f64)) {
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

    fn for_each_violation<E: Element>(&self, order: &[E], mut report: impl FnMut(Violation)) {
        let mut last = None;
        let mut count = 0;
        self.follow(order, |stop, arrival, _| {
            if let Some(from) = last.replace(stop)
                && !self.trip.tour.has_road(from, stop)
            {
                report(Violation::MissingEdge { from, to: stop });
            }
            let latest = self.window(stop).latest;
            if arrival > latest && latest < windows::NEVER {
                report(Violation::Late {
                    stop,
                    arrival,
                    latest,
                    is_return: count == order.len(),
                });
            }
            count += 1;
        });
        if !self.precedences.is_empty() {
            let mut places = vec![0; order.len()];
            self.stops(order)
                .zip(0_u32..)
                .for_each(|(stop, place)| places[stop] = place);
            let pairs = self.precedences.pairs.iter().copied();
            for (first, second) in pairs.filter(|&(first, second)| places[first] > places[second]) {
                report(Violation::Precedence { first, second });
            }
        }
    }

    /// How badly an order breaks the rules: 1 for each precedence and missing edge, and its lateness as
    /// a share of the horizon.
    fn infeasibility<E: Element>(&self, order: &[E]) -> f64 {
        let horizon = self.windows.as_ref().map_or(1.0, |windows| windows.horizon);
        let mut total = 0.0;
        self.for_each_violation(order, |violation| {
            total += match violation {
                Violation::Late {
                    arrival, latest, ..
                } => (arrival - latest) / horizon,
                Violation::Precedence { .. } | Violation::MissingEdge { .. } => 1.0,
            }
        });
        total
    }

    fn penalised_cost<E: Element>(&self, order: &[E]) -> i64 {
        const STEPS: f64 = (1_u64 << 32) as f64;
        match self.infeasibility(order) {
            0.0 => self.trip.length(order),
            infeasibility => BROKEN + ((infeasibility * STEPS) as i64).min(BROKEN),
        }
    }

    pub fn timetable(&self, order: &[u32]) -> Vec<Visit> {
        let Some(windows) = &self.windows else {
            return Vec::new();
        };
        let visit = |[arrival, wait, departure]: [f64; 3]| Visit {
            arrival,
            wait,
            departure,
        };
        self.times(order)
            .into_iter()
            .map(|ticks| visit(ticks.map(|it| windows.in_units(it))))
            .collect()
    }

    /// The arrival, the wait and the departure at each stop as it is visited, as text.
    pub fn spelt_timetable(&self, order: &[u32]) -> Option<Vec<[String; 3]>> {
        let windows = self.windows.as_ref()?;
        Some(
            self.times(order)
                .into_iter()
                .map(|ticks| ticks.map(|it| windows.spell(it)))
                .collect(),
        )
    }

    fn times(&self, order: &[u32]) -> Vec<[f64; 3]> {
        let mut times = Vec::new();
        self.follow(order, |stop, arrival, departure| {
            times.push([
                arrival,
                (self.window(stop).earliest - arrival).max(0.0),
                departure,
            ]);
        });
        times.truncate(order.len());
        times
    }
}

struct Penalised<'a>(&'a Constrained);

impl RowCost for Penalised<'_> {
    fn whole<G: Gene>(&self, _: impl Simd, row: &[G]) -> i64 {
        self.0.penalised_cost(row)
    }
}

impl Costing for Constrained {
    fn len(&self) -> usize {
        self.trip.len()
    }

    fn integer_cost(&self, order: &[u32]) -> i64 {
        self.penalised_cost(order)
    }

    fn cost(&self, order: &[u32]) -> SolutionCost {
        match self.infeasibility(order) {
            0.0 => self.trip.cost(order),
            infeasibility => {
                SolutionCost::total([self.penalty * (1.0 + infeasibility)].into_iter())
            }
        }
    }

    fn objective(&self, _: Backend) -> Box<dyn ObjectiveSource + '_> {
        Box::new(Penalised(self))
    }

    fn work(&self) -> usize {
        4 * self.len() + self.precedences.pairs.len()
    }

    fn check_solvable(&self, names: &Names) -> Result<(), Error> {
        self.trip.check_solvable(names)?;
        self.check_possible(names).map_err(Error::failure)
    }

    fn is_allowed(&self, order: &[u32], _: &Names) -> bool {
        self.infeasibility(order) == 0.0
    }

    fn check_order(
        &self,
        order: &[u32],
        names: &Names,
        provenance: Provenance,
    ) -> Result<(), Error> {
        if provenance == Provenance::Given {
            self.trip.check_ends(order, names)?;
        }
        self.broken(order, names, provenance)
            .map_or(Ok(()), |broken| Err(Error::failure(broken)))
    }

    fn trip(&self) -> Option<&Trip> {
        Some(&self.trip)
    }
}

impl Solving for Constrained {
    fn method(&self, _: Option<Duration>) -> &'static str {
        "iterated local search by 3-exchanges, with ruin and recreate"
    }

    fn solve(&self, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) -> Result<(), permevo::Error> {
        solve::solve(self, executor, rng);
        Ok(())
    }

    /// That tells for certain whether any order keeps the rules.
    fn most_to_enumerate(&self) -> usize {
        9
    }
}

impl Presenting for Constrained {
    fn title(&self) -> &'static str {
        match (self.has_times(), self.precedences.is_empty()) {
            (true, true) => "tour with time windows",
            (true, false) => "tour with time windows and precedences",
            (false, _) => "tour with precedences",
        }
    }

    #[cfg(feature = "plot")]
    fn draw(&self, area: &Area<'_>, order: &[u32], names: &Names) -> Drawn {
        plot::draw(self, area, order, names)
    }

    fn penalty_note(&self) -> Option<String> {
        Some(format!(
            "an order that breaks a rule counts as {:e} or more",
            self.penalty
        ))
    }

    fn order_note(&self, order: &[u32], names: &Names) -> Option<String> {
        self.trip.order_note(order, names)
    }

    fn tidy(&self, order: &mut [u32]) {
        self.trip.tidy(order);
    }
}
