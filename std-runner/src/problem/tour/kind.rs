//! A tour as a kind of problem.

use std::time::Duration;

use permevo::cost::Route;
use rand_pcg::Pcg64Mcg;

use super::roads::Blocked;
use super::{Tour, objective, plot, solve};
use crate::drawing::{Area, Drawn};
use crate::engine::ObjectiveSource;
use crate::problem::kind::{InformedCrossover, Kind, Provenance};
use crate::problem::{Names, SolutionCost};
use crate::search::{Control, LocalSearch};
use crate::{Backend, Error};

impl Kind for Tour {
    fn title(&self) -> &'static str {
        if self.is_symmetric {
            "symmetric tour"
        } else {
            "asymmetric tour"
        }
    }

    fn len(&self) -> usize {
        self.len
    }

    fn weight(&self, order: &[u32]) -> i64 {
        self.length(order)
    }

    fn objective(&self, _: Backend) -> Box<dyn ObjectiveSource + '_> {
        objective::of(self)
    }

    fn method(&self, limit: Option<Duration>) -> &'static str {
        solve::describe(self, limit)
    }

    fn solve(&self, control: &mut Control<'_>, rng: &mut Pcg64Mcg) -> Result<(), permevo::Error> {
        solve::solve(self, control, rng)
    }

    fn draw(&self, area: &Area<'_>, order: &[u32], names: &Names) -> Drawn {
        plot::draw(self, area, order, names)
    }

    fn cost(&self, order: &[u32]) -> SolutionCost {
        self.given_length(order)
    }

    fn informed_crossover(&self) -> Option<InformedCrossover<'_>> {
        Some(InformedCrossover {
            name: "eax",
            build: Box::new(|| solve::eax(self)),
        })
    }

    fn usual_mutation(&self) -> &'static str {
        if self.is_symmetric {
            "two-change"
        } else {
            "insertion"
        }
    }

    fn search_locally(
        &self,
        search: LocalSearch,
        control: &mut Control<'_>,
    ) -> Result<(), permevo::Error> {
        let table = self.tabulated();
        let tour = table.as_ref().unwrap_or(self);
        let trip = Route::round_trip(|from, to| tour.cost(from, to));
        match self.is_symmetric {
            true => search.run(trip.symmetric(), self.len, control),
            false => search.run(trip, self.len, control),
        }
    }

    fn check_solvable(&self, names: &Names) -> Result<(), Error> {
        self.check_roads(names).map_err(Error::failure)
    }

    fn check_order(
        &self,
        order: &[u32],
        names: &Names,
        provenance: Provenance,
    ) -> Result<(), Error> {
        let Some((from, to)) = self.missing_road(order) else {
            return Ok(());
        };
        let [from, to] = [from, to].map(|stop| names.quoted(stop));
        Err(Error::failure(match provenance {
            Provenance::Given => Blocked::Taken { from, to },
            Provenance::Found => Blocked::NotFound { from, to },
        }))
    }

    fn penalty_note(&self) -> Option<String> {
        let cost = self.missing_cost()?;
        Some(format!(
            "each missing road that a tour takes counts as {cost:e}"
        ))
    }

    fn order_note(&self, order: &[u32], names: &Names) -> Option<String> {
        self.huge_cost_note(order, names)
    }

    /// A tour starts at the first stop that was given.
    fn tidy(&self, order: &mut [u32]) {
        let first = order.iter().position(|&stop| stop == 0);
        order.rotate_left(first.unwrap_or(0));
    }
}
