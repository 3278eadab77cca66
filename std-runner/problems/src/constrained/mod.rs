//! A tour with time windows and precedences, for one vehicle or machine.

mod check;
mod impossible;
mod penalised;
#[cfg(feature = "plot")]
mod plot;
mod precedences;
mod solve;
mod ticks;
mod violations;
mod visit;
mod windows;

use std::sync::Arc;
use std::time::Duration;

use penalised::Penalised;
use permevo::Element;
use permevo_engine::{ObjectiveSource, Whole};
use permevo_search::Executor;
pub use precedences::Precedences;
use rand_pcg::Pcg64Mcg;
pub use visit::Visit;
use windows::Windows;
pub use windows::{Timing, Window};

use super::tour::{Trip, penalty_above};
use super::{Costing, Names, Precision, Presenting, Provenance, SolutionCost, Solving};
#[cfg(feature = "plot")]
use crate::drawing::{Area, Drawn};
pub use crate::timetable::Notation;
use crate::{Backend, Error};

/// A search keeps a table of every travel time.
pub const MAX_STOPS: usize = 5000;
pub const MAX_TIME: f64 = 1e12;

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
    /// Refuses a window that is empty, and a travel time below 0.
    pub fn new(
        trip: Trip,
        precedences: Precedences,
        timing: Option<Timing>,
        names: &Names,
    ) -> Result<Self, Error> {
        let ranges = trip.tour.edge_ranges();
        let windows = timing.map(|it| Windows::new(it, &trip.tour, &ranges, names));
        let most: f64 = ranges.iter().map(|it| it.greatest_size.max(1.0)).sum();
        Ok(Self {
            trip,
            ends: FormatEnds::Free,
            precedences: Arc::new(precedences),
            windows: windows.transpose()?.map(Arc::new),
            penalty: penalty_above(most),
        })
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
            None => self.trip.cost(order),
            Some(infeasibility) => {
                SolutionCost::total([self.penalty * (1.0 + infeasibility)].into_iter())
            }
        }
    }

    fn precision(&self) -> Precision {
        if self.has_times() {
            Precision::Rounded
        } else {
            self.trip.precision()
        }
    }

    fn digest(&self) -> u64 {
        self.trip.digest()
    }

    fn objective(&self, _: Backend) -> Box<dyn ObjectiveSource + '_> {
        Box::new(Whole(Penalised::new(self, self.len())))
    }

    fn work(&self) -> usize {
        4 * self.len() + self.precedences.pairs.len()
    }

    fn check_solvable(&self, names: &Names) -> Result<(), Error> {
        self.trip.check_solvable(names)?;
        self.check_possible(names).map_err(Error::failure)
    }

    fn is_allowed(&self, order: &[u32], _: &Names) -> bool {
        self.infeasibility(order).is_none()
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

    fn with_rules(&self) -> Option<&Self> {
        Some(self)
    }

    fn trip(&self) -> Option<&Trip> {
        Some(&self.trip)
    }
}

impl Solving for Constrained {
    fn method(&self, _: Option<Duration>) -> &'static str {
        "iterated local search by 3-exchanges, with ruin and recreate"
    }

    fn solve(&self, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) -> Result<(), Error> {
        solve::solve(self, executor, rng)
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
