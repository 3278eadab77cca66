//! Tours that may pass through a stop again: the cost between two stops is that of the shortest path.

use std::sync::Arc;

use permevo_engine::error::within;
use permevo_engine::text::Quoted;
use rayon::prelude::*;

use super::{Graph, Tour, Trip};
use crate::Costing;
use crate::setting::Setting;
use crate::{Error, Names};

/// The shortest paths between all of them are kept in a table.
const MAX_STOPS: usize = 5000;

#[derive(Debug, thiserror::Error)]
#[error("{}: the cost from {} to {} is below 0, so a walk could go round for ever", Setting::Revisit, .0, .1)]
struct Negative(Quoted, Quoted);

impl Trip {
    pub fn may_revisit(&self) -> bool {
        self.roads.is_some()
    }

    /// Every stop that the trip passes, with whether that is its visit, and with any return to the
    /// first. None unless it may revisit.
    pub fn walk(&self, order: &[u32]) -> Option<Vec<(usize, bool)>> {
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

    /// The same trip by the shortest paths.
    pub fn revisiting(&self, names: &Names) -> Result<Self, Error> {
        let len = self.len();
        within(
            "the number of stops that may be revisited",
            len,
            1..=MAX_STOPS,
        )?;
        let roads = Graph::of(&self.tour);
        if let Some((from, to, _)) = roads.edges().find(|edge| edge.2 < 0.0) {
            return Err(Error::failure(Negative(
                names.quoted(from),
                names.quoted(to),
            )));
        }
        let mut costs = vec![0.0; len * len];
        costs
            .par_chunks_mut(len)
            .enumerate()
            .for_each(|(from, row)| {
                row.copy_from_slice(&roads.shortest_paths(from, None).lengths);
            });
        if self.tour.is_symmetric {
            // The two ways add the same costs in opposite orders, which may round differently.
            for (later, earlier) in (0..len).flat_map(|later| (0..later).map(move |it| (later, it)))
            {
                costs[later * len + earlier] = costs[earlier * len + later];
            }
        }
        let tour = Tour {
            points: self.tour.points.clone(),
            is_whole: self.tour.is_whole,
            ..Tour::of_costs(len, costs)
        };
        Ok(Self {
            tour: Arc::new(tour),
            shape: self.shape,
            roads: Some(Arc::new(roads)),
        })
    }
}
