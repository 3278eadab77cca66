//! Tours that may pass through a stop again: the cost between two stops is that of the shortest path.

use std::sync::{Arc, Mutex, PoisonError};

use permevo_engine::error::within;
use permevo_engine::text::Quoted;
use permevo_search::Clock;
use rayon::prelude::*;

use super::{Graph, Shape, Tour, Trip};
use crate::setting::Setting;
use crate::{Costing, Error, Names};

/// The shortest paths between all of them are kept in a table.
const MAX_STOPS: usize = 5000;
/// The paths along this many roads, from every stop, take too little time to be worth cutting short.
const FEW_ROADS: usize = 50_000;

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error("{}: the cost from {} to {} is below 0, so a walk could go round for ever", Setting::Revisit, .0, .1)]
    Negative(Quoted, Quoted),
    #[error(
        "{}: stopped before the shortest paths were found; allow more with {}",
        Setting::Revisit,
        Setting::TimeLimit
    )]
    Unfinished,
}

/// What a walk is worked out from.
#[derive(Debug)]
pub(super) struct Roads {
    /// The costs as they were given.
    direct: Arc<Tour>,
    /// The roads that may lie on a shortest path.
    useful: Graph,
    /// Whether there was time to find every shortest path. The others are the direct roads.
    is_finished: bool,
    /// A walk takes a search for each edge, and the summary, the JSON and the file all ask for the same.
    latest: Mutex<Option<(Shape, Vec<u32>, Walk)>>,
}

/// Each stop that is passed, with whether that is its visit.
type Walk = Vec<(usize, bool)>;

/// Leaves out each road that is plainly longer than the way through the first stop.
fn useful_roads(all: &Graph) -> Graph {
    const ROUNDING: f64 = 1.0 + 1e-9;
    let onward = all.shortest_paths(0, None).lengths;
    let back = all.reversed().shortest_paths(0, None).lengths;
    let edges = all
        .edges()
        .filter(|&(from, to, cost)| cost <= (back[from] + onward[to]) * ROUNDING);
    Graph::new(
        all.len(),
        edges
            .map(|(from, to, cost)| (from as u32, to as u32, cost))
            .collect(),
    )
}

impl Trip {
    pub fn may_revisit(&self) -> bool {
        self.roads.is_some()
    }

    /// Whether some of the costs are of direct roads, because the time ran out.
    pub fn lacks_shortest_paths(&self) -> bool {
        self.roads.as_ref().is_some_and(|roads| !roads.is_finished)
    }

    /// Every stop that the trip passes, with whether that is its visit, and with any return to the
    /// first. None unless it may revisit.
    pub fn walk(&self, order: &[u32]) -> Option<Walk> {
        let roads = self.roads.as_ref()?;
        let mut latest = roads.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((shape, known, walk)) = &*latest
            && *shape == self.shape
            && known == order
        {
            return Some(walk.clone());
        }
        let mut walk = vec![(self.shape.visits(order).next()?, true)];
        for (from, to) in self.shape.edges(order) {
            if self.tour.given_cost(from, to) < roads.direct.given_cost(from, to) {
                let previous = roads.useful.shortest_paths(from, Some(to)).previous;
                let backwards =
                    std::iter::successors(Some(previous[to]), |&stop| Some(previous[stop]));
                let between: Vec<_> = backwards.take_while(|&stop| stop != from).collect();
                walk.extend(between.into_iter().rev().map(|stop| (stop, false)));
            }
            walk.push((to, to != walk[0].0));
        }
        *latest = Some((self.shape, order.into(), walk.clone()));
        Some(walk)
    }

    /// The same trip by the shortest paths. Once `clock` is up, a stop that has roads to most others
    /// keeps to those.
    pub fn revisiting(&self, names: &Names, clock: Clock<'_>) -> Result<Self, Error> {
        let len = self.len();
        within(
            "the number of stops that may be revisited",
            len,
            1..=MAX_STOPS,
        )?;
        let all = Graph::of(&self.tour);
        if let Some((from, to, _)) = all.edges().find(|edge| edge.2 < 0.0) {
            return Err(Error::failure(Fault::Negative(
                names.quoted(from),
                names.quoted(to),
            )));
        }
        let useful = useful_roads(&all);
        let is_quick = useful.costs().len() <= FEW_ROADS;
        // Tells whether the row has the shortest paths.
        let fill = |(from, row): (usize, &mut [f64])| {
            let has_time = is_quick || !clock.is_up();
            if has_time {
                row.copy_from_slice(&useful.shortest_paths(from, None).lengths);
            } else {
                row.iter_mut()
                    .zip(0..)
                    .for_each(|(cost, to)| *cost = self.tour.given_cost(from, to));
            }
            has_time
        };
        let mut costs = vec![0.0; len * len];
        let finished: Vec<_> = costs.par_chunks_mut(len).enumerate().map(fill).collect();
        if (0..len).any(|stop| !finished[stop] && 2 * all.costs_from(stop).len() <= len) {
            return Err(Error::failure(Fault::Unfinished));
        }
        if self.tour.is_symmetric {
            // The two ways add the same costs in opposite orders, which may round differently.
            for (later, earlier) in (0..len).flat_map(|later| (0..later).map(move |it| (later, it)))
            {
                let known = if finished[earlier] {
                    earlier * len + later
                } else {
                    later * len + earlier
                };
                costs[later * len + earlier] = costs[known];
                costs[earlier * len + later] = costs[known];
            }
        }
        let tour = Tour {
            points: self.tour.points.clone(),
            is_whole: self.tour.is_whole,
            ..Tour::of_costs(len, costs)
        };
        let roads = Roads {
            direct: self.tour.clone(),
            useful,
            is_finished: !finished.contains(&false),
            latest: Mutex::default(),
        };
        Ok(Self {
            tour: Arc::new(tour),
            shape: self.shape,
            roads: Some(Arc::new(roads)),
        })
    }
}
