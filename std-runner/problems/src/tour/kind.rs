//! A trip through a tour's stops as a kind of problem.

use std::sync::Arc;
use std::time::Duration;

use permevo::cost::Route;
use permevo::mutation::Move;
use permevo::{Cost, Element, PermutationView};
use permevo_engine::ObjectiveSource;
use permevo_engine::text::Quoted;
use permevo_search::{Executor, LocalSearch};
use rand_pcg::Pcg64Mcg;

use super::coincident::Merged;
use super::revisit::Roads;
use super::roads::{self, Blocked};
use super::shape::{End, Pins, Shape};
use super::solve::{self, Distances};
use super::{Tour, objective, sparse};
#[cfg(feature = "plot")]
use crate::drawing::{Area, Drawn};
use crate::kind::{Costing, InformedCrossover, Presenting, Provenance, Solving, UsualMutation};
use crate::{Backend, Error};
use crate::{Names, Precision, SolutionCost};

#[derive(Clone, Debug)]
pub struct Trip {
    pub tour: Arc<Tour>,
    pub shape: Shape,
    /// The roads, if the tour's costs are those of the shortest paths along them.
    pub(super) roads: Option<Arc<Roads>>,
}

#[derive(Debug, thiserror::Error)]
#[error("the order must {verb} at {expected}, and it {verb}s at {found}")]
struct WrongEnd {
    verb: End,
    expected: Quoted,
    found: Quoted,
}

impl Trip {
    pub fn round(tour: Tour) -> Self {
        Self {
            tour: Arc::new(tour),
            shape: Shape::Round { first: 0 },
            roads: None,
        }
    }

    /// From the first stop to the last.
    pub fn first_to_last(tour: Tour) -> Self {
        let end = Some(tour.len - 1).filter(|&end| end > 0);
        Self {
            shape: Shape::Open(Pins {
                start: Some(0),
                end,
            }),
            ..Self::round(tour)
        }
    }

    /// The same stops and costs, with other ends.
    pub fn with_shape(&self, shape: Shape) -> Self {
        Self {
            shape,
            ..self.clone()
        }
    }

    pub fn is_round(&self) -> bool {
        matches!(self.shape, Shape::Round { .. })
    }

    /// Where it must start and end. A round trip has its first stop for both.
    pub fn pinned_ends(&self) -> [Option<usize>; 2] {
        match self.shape {
            Shape::Round { first } => [Some(first); 2],
            Shape::Open(Pins { start, end }) => [start, end],
        }
    }

    pub fn length<E: Element>(&self, order: &[E]) -> i64 {
        let edges = self.shape.edges(order);
        edges.map(|(from, to)| self.tour.cost(from, to)).sum()
    }

    pub(crate) fn check_ends(&self, order: &[u32], names: &Names) -> Result<(), Error> {
        let Shape::Open(Pins { start, end }) = self.shape else {
            return Ok(());
        };
        let check = |verb, pinned: Option<usize>, found: u32| match pinned {
            Some(expected) if expected != found as usize => Err(Error::failure(WrongEnd {
                verb,
                expected: names.quoted(expected),
                found: names.quoted(found as usize),
            })),
            _ => Ok(()),
        };
        check(End::Start, start, order[0])?;
        check(End::Finish, end, order[order.len() - 1])
    }

    /// Runs a search for round trips, and takes what it offers for this trip.
    fn as_round_trip<T>(
        &self,
        executor: &mut Executor<'_>,
        search: impl FnOnce(&Distances<'_>, &mut Executor<'_>) -> T,
    ) -> T {
        let distances = Distances::new(&self.tour, self.shape);
        if matches!(self.shape, Shape::Round { .. }) {
            return search(&distances, executor);
        }
        let start = executor
            .start()
            .map(|path| distances.closed(path).collect());
        let as_path = |cycle: &[u32]| {
            let path: Vec<_> = distances.opened(cycle).collect();
            (self.integer_cost(&path), path)
        };
        executor.through(distances.len(), start, as_path, |executor| {
            search(&distances, executor)
        })
    }
}

impl Costing for Trip {
    fn len(&self) -> usize {
        self.tour.len
    }

    fn integer_cost(&self, order: &[u32]) -> i64 {
        self.length(order)
    }

    fn cost(&self, order: &[u32]) -> SolutionCost {
        self.tour.given_length(self.shape.edges(order))
    }

    fn cost_change(&self, order: &PermutationView<u32>, change: &Move<'_, u32>) -> Option<f64> {
        if !self.is_round() || self.tour.lacks_roads() || !self.tour.has_own_costs() {
            return None;
        }
        let mut trip = Route::round_trip(|from, to| self.tour.cost(from, to));
        let change = if self.tour.is_symmetric {
            trip.symmetric().cost_after(order, 0, change)
        } else {
            trip.cost_after(order, 0, change)
        };
        Some(change? as f64)
    }

    fn precision(&self) -> Precision {
        if self.tour.is_exact() {
            Precision::Exact
        } else {
            Precision::Rounded
        }
    }

    fn digest(&self) -> u64 {
        self.tour.digest()
    }

    fn objective(&self, _: Backend) -> Box<dyn ObjectiveSource + '_> {
        objective::of(&self.tour, self.shape)
    }

    fn check_solvable(&self, names: &Names) -> Result<(), Error> {
        roads::check(&self.tour, self.shape, names).map_err(Error::failure)
    }

    fn check_order(
        &self,
        order: &[u32],
        names: &Names,
        provenance: Provenance,
    ) -> Result<(), Error> {
        if provenance == Provenance::Given {
            self.check_ends(order, names)?;
        }
        if !self.tour.lacks_roads() {
            return Ok(());
        }
        let mut edges = self.shape.edges(order);
        let Some((from, to)) = edges.find(|&(from, to)| !self.tour.has_road(from, to)) else {
            return Ok(());
        };
        let [from, to] = [from, to].map(|stop| names.quoted(stop));
        Err(Error::failure(match provenance {
            Provenance::Given => Blocked::Taken { from, to },
            Provenance::Found => Blocked::NotFound { from, to },
            Provenance::Proved => Blocked::NoneExists,
        }))
    }

    fn trip(&self) -> Option<&Trip> {
        Some(self)
    }
}

impl Solving for Trip {
    fn method(&self, limit: Option<Duration>) -> &'static str {
        if sparse::role_for(&self.tour) == sparse::Role::All {
            return "branch and bound with forced edges, in large neighbourhoods";
        }
        let merged = Merged::of(self);
        let trip = merged.as_ref().map_or(self, |merged| &merged.trip);
        solve::describe(&trip.tour, limit)
    }

    fn solve(&self, executor: &mut Executor<'_>, rng: &mut Pcg64Mcg) -> Result<(), Error> {
        if sparse::solve(self, executor, rng)?.is_break() {
            return Ok(());
        }
        let mut solve = |trip: &Self, executor: &mut Executor<'_>| {
            trip.as_round_trip(executor, |distances, executor| {
                solve::solve(distances, executor, rng)
            })
        };
        let Some(merged) = Merged::of(self) else {
            return solve(self, executor);
        };
        let start = executor.start().map(|order| merged.places(order));
        let in_full = |places: &[u32]| {
            let order = merged.stops(places);
            (self.integer_cost(&order), order)
        };
        executor.through(merged.trip.len(), start, in_full, |executor| {
            solve(&merged.trip, executor)
        })
    }

    fn informed_crossover(&self) -> Option<InformedCrossover<'_>> {
        Some(InformedCrossover {
            name: "eax",
            build: Box::new(|| solve::eax(Distances::new(&self.tour, self.shape))),
        })
    }

    fn usual_mutation(&self) -> UsualMutation {
        if self.tour.is_symmetric {
            UsualMutation::TwoChange
        } else {
            UsualMutation::Insertion
        }
    }

    fn search_locally(
        &self,
        search: LocalSearch<'_>,
        executor: &mut Executor<'_>,
    ) -> Result<(), Error> {
        self.as_round_trip(executor, |distances, executor| {
            solve::search_locally(distances, search, executor)
        })
    }
}

impl Presenting for Trip {
    fn title(&self) -> &'static str {
        match (self.shape, self.tour.is_symmetric) {
            (Shape::Round { .. }, true) => "symmetric tour",
            (Shape::Round { .. }, false) => "asymmetric tour",
            (Shape::Open(_), true) => "symmetric path",
            (Shape::Open(_), false) => "asymmetric path",
        }
    }

    #[cfg(feature = "plot")]
    fn draw(&self, area: &Area<'_>, order: &[u32], names: &Names) -> Drawn {
        super::plot::draw(&self.tour, self.shape, area, order, names)
    }

    fn penalty_note(&self) -> Option<String> {
        let cost = self.tour.missing_cost()?;
        Some(format!(
            "each missing road that a tour takes counts as {cost:e}"
        ))
    }

    fn order_note(&self, order: &[u32], names: &Names) -> Option<String> {
        self.tour.huge_cost_note(self.shape.edges(order), names)
    }

    fn tidy(&self, order: &mut [u32]) {
        self.shape.tidy(order);
    }
}
