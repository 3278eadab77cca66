//! A sparse graph that joins up some stops of a symmetric tour, and holds their short edges.
//!
//! Nearest neighbours alone never leave a cluster. So points are triangulated, and a table has the
//! edges of its minimum spanning tree too.

use std::time::Duration;

use permevo_search::Clock;
use rayon::prelude::*;

use super::nearest::{jittered, nearest};
use crate::tour::Tour;
use crate::tour::solve::Distances;

const NEAREST: usize = 6;
/// About how long a point takes to triangulate, which cannot be interrupted.
const TRIANGULATION_PACE: Duration = Duration::from_nanos(800);

pub struct Graph {
    /// Each once, with the lesser stop first.
    pub edges: Vec<[u32; 2]>,
    /// Where each stop's neighbours start in `neighbours`.
    starts: Vec<u32>,
    neighbours: Vec<u32>,
}

impl Graph {
    /// For two or more `stops`. None if the time runs out.
    pub fn among(tour: &Tour, stops: &[u32], clock: Clock<'_>) -> Option<Self> {
        let mut edges = if tour.is_of_points() {
            triangulation(tour, stops, clock)?
        } else {
            minimum_spanning_tree(tour, stops, clock)?
        };
        if !tour.is_planar() {
            let width = NEAREST.min(stops.len() - 1);
            let near = nearest(&Distances::round_trip(tour), stops, width, clock);
            for (&stop, near) in stops.iter().zip(near.chunks(width)) {
                edges.extend(near.iter().map(|&other| [stop, other]));
            }
        }
        edges.iter_mut().for_each(|edge| edge.sort_unstable());
        edges.par_sort_unstable();
        edges.dedup();
        (!clock.is_up()).then(|| Self::of_edges(tour, edges))
    }

    fn of_edges(tour: &Tour, edges: Vec<[u32; 2]>) -> Self {
        let mut starts = vec![0; tour.len() + 1];
        for &stop in edges.as_flattened() {
            starts[stop as usize] += 1;
        }
        for stop in 0..tour.len() {
            starts[stop + 1] += starts[stop];
        }
        // Each list is filled from its end, which leaves `starts` true to its name.
        let mut neighbours = vec![0; 2 * edges.len()];
        for [from, to] in edges.iter().flat_map(|&[a, b]| [[a, b], [b, a]]) {
            starts[from as usize] -= 1;
            neighbours[starts[from as usize] as usize] = to;
        }
        let mut list = Vec::new();
        for (stop, range) in starts.windows(2).enumerate() {
            let own = &mut neighbours[range[0] as usize..range[1] as usize];
            list.clear();
            list.extend(
                own.iter()
                    .map(|&other| (tour.cost(stop, other as usize), other)),
            );
            list.sort_unstable();
            own.iter_mut()
                .zip(&list)
                .for_each(|(slot, &(_, other))| *slot = other);
        }
        Self {
            edges,
            starts,
            neighbours,
        }
    }

    /// The nearest first. The centre of a circle has them all, so a search takes only the first few.
    pub(crate) fn neighbours(&self, stop: u32) -> &[u32] {
        const MOST: usize = 16;
        let first = self.starts[stop as usize] as usize;
        let end = self.starts[stop as usize + 1] as usize;
        &self.neighbours[first..end.min(first + MOST)]
    }
}

/// Delaunay's, of the points as they are drawn.
fn triangulation(tour: &Tour, stops: &[u32], clock: Clock<'_>) -> Option<Vec<[u32; 2]>> {
    if clock
        .left()
        .is_some_and(|left| left < TRIANGULATION_PACE * stops.len() as u32)
    {
        return None;
    }
    let drawing = tour.drawing();
    let points = jittered(stops.iter().map(|&stop| drawing[stop as usize]).collect());
    let points: Vec<_> = points
        .into_iter()
        .map(|[x, y, _]| delaunator::Point { x, y })
        .collect();
    let mesh = delaunator::triangulate(&points);

    let corners = &mesh.triangles;
    let is_first_of_its_pair = |&side: &usize| side < mesh.halfedges[side];
    let ends = |side| [side, delaunator::next_halfedge(side)].map(|corner| stops[corners[corner]]);
    let mut edges: Vec<_> = (0..corners.len())
        .filter(is_first_of_its_pair)
        .map(ends)
        .collect();

    // Points that coincide or lie on one line may be left out.
    let mut is_left_out = vec![true; stops.len()];
    corners.iter().for_each(|&point| is_left_out[point] = false);
    if is_left_out.contains(&true) {
        edges.extend(stops.windows(2).map(|pair| [pair[0], pair[1]]));
    }
    Some(edges)
}

/// Prim's method, over every pair.
fn minimum_spanning_tree(tour: &Tour, stops: &[u32], clock: Clock<'_>) -> Option<Vec<[u32; 2]>> {
    let mut latest = stops[0];
    let unjoined = stops[1..].iter().map(|&stop| (i64::MAX, [latest, stop]));
    let mut cheapest_links: Vec<_> = unjoined.collect();
    let mut edges = Vec::new();
    while !cheapest_links.is_empty() && !clock.is_up() {
        for link in &mut cheapest_links {
            let (cost, [_, stop]) = *link;
            let offered = tour.cost(latest as usize, stop as usize);
            if offered < cost {
                *link = (offered, [latest, stop]);
            }
        }
        let best = (0..cheapest_links.len()).min_by_key(|&index| cheapest_links[index].0)?;
        let (_, edge) = cheapest_links.swap_remove(best);
        latest = edge[1];
        edges.push(edge);
    }
    cheapest_links.is_empty().then_some(edges)
}
