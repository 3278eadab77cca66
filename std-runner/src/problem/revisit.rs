//! Tours that may pass through a stop again: the cost between two stops is that of the shortest path.

use permevo_problems::setting::Setting;
use permevo_search::Clock;

use crate::{Error, Problem, Solution};

#[derive(Debug, thiserror::Error)]
#[error("{} applies to a tour, before any rules are put on it, and this is a {}", Setting::Revisit, .0)]
struct NoTour(&'static str);

impl Problem {
    /// The same tour, travelling between stops by the shortest paths, which may pass through other
    /// stops: `--revisit`. That changes nothing between points.
    ///
    /// ```
    /// use permevo_runner::{Problem, Solver};
    ///
    /// let road = |from: usize, to: usize| if from.abs_diff(to) == 1 { 1.0 } else { f64::INFINITY };
    /// let street = Problem::from_fn("street", 3, road)?.revisiting()?;
    /// let best = Solver::new().solve(&street)?;
    /// assert_eq!(street.walk(&best)?, [0, 1, 2, 1, 0]);
    /// # Ok::<(), permevo_runner::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the problem is no plain tour of at most 5,000 stops, or a cost is below 0.
    pub fn revisiting(self) -> Result<Self, Error> {
        self.revisiting_within(Clock::ENDLESS)
    }

    /// As [`revisiting`](Self::revisiting), but the shortest paths are given up once `clock` is.
    pub(crate) fn revisiting_within(mut self, clock: Clock<'_>) -> Result<Self, Error> {
        let Some(trip) = self.plain_trip() else {
            return Err(Error::usage(NoTour(self.kind.title())));
        };
        if trip.tour.is_of_points() || trip.may_revisit() {
            return Ok(self);
        }
        let trip = trip.revisiting(&self.names, clock)?;
        if trip.lacks_shortest_paths() {
            self.source.notes.push(format!(
                "there was no time to find every shortest path, so some steps keep to the direct road; {} allows more",
                Setting::TimeLimit
            ));
        }
        self.set_trip(trip);
        self.origin.flags.push(("revisit".into(), String::new()));
        Ok(self)
    }

    /// Every stop that a solution passes, in turn, with any return to the first. Unless the problem
    /// is [`revisiting`](Self::revisiting), that is just its order.
    ///
    /// # Errors
    /// If it is no solution of this problem.
    pub fn walk(&self, solution: &Solution) -> Result<Vec<usize>, Error> {
        let solution = self.evaluate(solution.order())?;
        let walk = self
            .kind
            .trip()
            .and_then(|trip| trip.walk(solution.order()));
        Ok(walk.map_or_else(
            || solution.order().indexes().collect(),
            |walk| walk.iter().map(|step| step.0).collect(),
        ))
    }
}
