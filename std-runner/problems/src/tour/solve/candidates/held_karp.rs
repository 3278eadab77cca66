//! Held and Karp's (1971) node penalties, found by subgradient ascent. They make a minimum spanning
//! tree look like a tour.
//!
//! A city's penalty is added to each of its edges. Every tour has two edges at every city, so all
//! tours change alike. But a city with three edges in the tree is made dearer, and a leaf cheaper,
//! until cheap edges are much more often those of good tours.

use permevo_search::Clock;
use rayon::prelude::*;

use super::graph::Graph;
use crate::tour::solve::Distances;

const MOST_ROUNDS: usize = 40;
/// The rounds times the cities, at most.
const ASCENT_WORK: usize = 2_000_000;
/// The first step, as a share of a city's short edges. It falls evenly to nothing.
const FIRST_STEP: f64 = 0.1;
/// The share of its last change that a penalty keeps, which damps its swings.
const MOMENTUM: f64 = 0.3;
/// No city's step is more than this many times the median, as a missing road would make it.
const MOST_SCALE: f64 = 100.0;
/// The hub's penalty, in typical edges. Only a chain with that much in hand moves a path's end.
const HUB_PENALTY: i64 = 2;

#[derive(Clone, Copy)]
pub(crate) struct TreeEdge {
    pub cost: i64,
    pub ends: [u32; 2],
}

/// Sets the penalties of `distances`. Returns the minimum spanning tree of the stops under them, with
/// its cheapest edges first, or None if the time runs out.
pub(crate) fn ascend(
    distances: &mut Distances<'_>,
    graph: &Graph,
    clock: Clock<'_>,
) -> Option<Vec<TreeEdge>> {
    let stops = distances.stops().len();
    let rounds = MOST_ROUNDS.min(ASCENT_WORK / stops);
    let (scales, typical) = step_scales(distances, graph);
    let unpriced = |&ends| TreeEdge { cost: 0, ends };
    let mut edges: Vec<_> = graph.edges.iter().map(unpriced).collect();
    if let Some(hub) = distances.hub() {
        distances.penalties_mut()[hub] = HUB_PENALTY * typical as i64;
    }
    let mut penalties = vec![0.0; stops];
    let mut directions = vec![0.0; stops];
    let mut tree = minimum_spanning_tree(distances, &mut edges);
    let mut best_penalties = vec![0; stops];
    let mut best_bound = lower_bound(&tree, &best_penalties);
    let mut best_tree = tree.clone();
    for round in 0..rounds {
        if clock.is_up() {
            return None;
        }
        // The subgradient: each stop's degree in the tree, less the 2 that it has in a tour.
        let mut excess = vec![-2.0; stops];
        for stop in tree.iter().flat_map(|edge| edge.ends) {
            excess[stop as usize] += 1.0;
        }
        let step = FIRST_STEP * (1.0 - round as f64 / rounds as f64);
        for stop in 0..stops {
            directions[stop] = MOMENTUM * directions[stop] + (1.0 - MOMENTUM) * excess[stop];
            penalties[stop] += step * scales[stop] * directions[stop];
        }
        let whole_penalties: Vec<_> = penalties.iter().map(|&it| it as i64).collect();
        distances.penalties_mut()[..stops].copy_from_slice(&whole_penalties);
        tree = minimum_spanning_tree(distances, &mut edges);
        let bound = lower_bound(&tree, &whole_penalties);
        if bound > best_bound {
            best_bound = bound;
            best_penalties = whole_penalties;
            best_tree.clone_from(&tree);
        }
    }
    distances.penalties_mut()[..stops].copy_from_slice(&best_penalties);
    Some(best_tree)
}

/// What the tree says that every tour costs at least, but for one edge. The higher, the truer.
fn lower_bound(tree: &[TreeEdge], penalties: &[i64]) -> i128 {
    let edges: i128 = tree.iter().map(|edge| i128::from(edge.cost)).sum();
    let penalties: i128 = penalties.iter().map(|&it| i128::from(it)).sum();
    edges - 2 * penalties
}

/// The mean of each stop's three shortest edges, and the median of those.
fn step_scales(distances: &Distances<'_>, graph: &Graph) -> (Vec<f64>, f64) {
    let scale = |stop| {
        let shortest = graph.neighbours(stop).iter().take(3);
        let lengths = shortest.map(|&other| distances.penalised_cost(stop, other).abs() as f64);
        lengths.sum::<f64>() / 3.0
    };
    let scales: Vec<_> = (0..distances.stops().len() as u32).map(scale).collect();
    let mut sorted = scales.clone();
    let (_, &mut median, _) = sorted.select_nth_unstable_by(scales.len() / 2, f64::total_cmp);
    let capped = scales
        .into_iter()
        .map(|scale| scale.min(MOST_SCALE * median));
    (capped.collect(), median)
}

/// Kruskal's method.
fn minimum_spanning_tree(distances: &Distances<'_>, edges: &mut [TreeEdge]) -> Vec<TreeEdge> {
    edges
        .par_iter_mut()
        .for_each(|edge| edge.cost = distances.penalised_cost(edge.ends[0], edge.ends[1]));
    edges.par_sort_unstable_by_key(|edge| (edge.cost, edge.ends));
    let mut parents: Vec<_> = (0..distances.len() as u32).collect();
    let joins_two_components = |edge: &TreeEdge| {
        let [a, b] = edge.ends.map(|stop| find_root(&mut parents, stop));
        parents[a.max(b) as usize] = a.min(b);
        a != b
    };
    edges.iter().copied().filter(joins_two_components).collect()
}

/// The find of union-find, with path halving.
fn find_root(parents: &mut [u32], mut stop: u32) -> u32 {
    while parents[stop as usize] != stop {
        parents[stop as usize] = parents[parents[stop as usize] as usize];
        stop = parents[stop as usize];
    }
    stop
}
