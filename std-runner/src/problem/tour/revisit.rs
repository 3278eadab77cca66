//! Tours that may pass through a stop again: the cost between two stops is that of the shortest path.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Graph, Tour, Trip};
use crate::error::within;
use crate::problem::Costing;
use crate::setting::Setting;
use crate::text::Quoted;
use crate::{Error, Problem, Solution};

/// The shortest paths between all of them are kept in a table.
const MAX_STOPS: usize = 5000;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{} applies to a tour, before any rules are put on it, and this is a {}", Setting::Revisit, .0)]
    NoTour(&'static str),
    #[error("{}: the cost from {} to {} is below 0, so a walk could go round for ever", Setting::Revisit, .0, .1)]
    Negative(Quoted, Quoted),
}

impl Trip {
    pub(crate) fn may_revisit(&self) -> bool {
        self.roads.is_some()
    }

    /// Every stop that the trip passes, with whether that is its visit, and with any return to the
    /// first. None unless it may revisit.
    pub(crate) fn walk(&self, order: &[u32]) -> Option<Vec<(usize, bool)>> {
        let roads = self.roads.as_ref()?;
        let mut walk = vec![(self.shape.visits(order).next()?, true)];
        for (from, to) in self.shape.edges(order) {
            let previous = roads.shortest_paths(from, Some(to)).previous;
            let backwards = std::iter::successors(Some(previous[to]), |&stop| Some(previous[stop]));
            let between: Vec<_> = backwards.take_while(|&stop| stop != from).collect();
            walk.extend(between.into_iter().rev().map(|stop| (stop, false)));
            walk.push((to, to != walk[0].0));
        }
        Some(walk)
    }
}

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
    pub fn revisiting(mut self) -> Result<Self, Error> {
        let Some(trip) = self.plain_trip() else {
            return Err(Error::usage(Fault::NoTour(self.kind.title())));
        };
        if trip.tour.is_of_points() || trip.roads.is_some() {
            return Ok(self);
        }
        let len = trip.len();
        within(
            "the number of stops that may be revisited",
            len,
            1..=MAX_STOPS,
        )?;
        let roads = Graph::of(&trip.tour);
        if let Some((from, to, _)) = roads.edges().find(|edge| edge.2 < 0.0) {
            return Err(Error::failure(Fault::Negative(
                self.names.quoted(from),
                self.names.quoted(to),
            )));
        }
        let mut costs = vec![0.0; len * len];
        costs
            .par_chunks_mut(len)
            .enumerate()
            .for_each(|(from, row)| {
                row.copy_from_slice(&roads.shortest_paths(from, None).lengths);
            });
        if trip.tour.is_symmetric {
            // The two ways add the same costs in opposite orders, which may round differently.
            for (later, earlier) in (0..len).flat_map(|later| (0..later).map(move |it| (later, it)))
            {
                costs[later * len + earlier] = costs[earlier * len + later];
            }
        }
        let tour = Tour {
            points: trip.tour.points.clone(),
            is_whole: trip.tour.is_whole,
            ..Tour::of_costs(len, costs)
        };
        self.set_trip(Trip {
            tour: Arc::new(tour),
            shape: trip.shape,
            roads: Some(Arc::new(roads)),
        });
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
