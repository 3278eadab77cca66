//! Held and Karp's (1971) penalties, which make a least spanning tree look like a tour.
//!
//! A city's penalty is added to each of its edges. Every tour has two edges at every city, so all
//! tours change alike. But a city with three edges in the tree is made dearer, and a leaf cheaper,
//! until cheap edges are much more often those of good tours.

use std::sync::Arc;

use rayon::prelude::*;

use super::circuit::Circuit;
use super::graph::Graph;
use crate::search::Clock;

/// Costs are multiplied by this, where there is room, so that penalties can be fractions of a unit.
const PRECISION: i64 = 128;
const MOST_WEIGHT_FOR_PRECISION: i64 = 1 << 40;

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
    pub(super) cost: i64,
    pub(super) ends: [u32; 2],
}

#[derive(Clone)]
pub(crate) struct Penalised<'a> {
    circuit: &'a Circuit<'a>,
    precision: i64,
    penalties: Arc<[i64]>,
}

impl<'a> Penalised<'a> {
    pub(super) fn plain(circuit: &'a Circuit<'a>) -> Self {
        let has_room = circuit.stops().greatest_weight() <= MOST_WEIGHT_FOR_PRECISION;
        Self {
            circuit,
            precision: if has_room { PRECISION } else { 1 },
            penalties: vec![0; circuit.len()].into(),
        }
    }

    /// The penalties, and the least tree of the stops under them, with its cheapest edges first.
    pub(super) fn by_ascent(
        circuit: &'a Circuit<'a>,
        graph: &Graph,
        clock: Clock<'_>,
    ) -> Option<(Self, Vec<TreeEdge>)> {
        let mut costs = Self::plain(circuit);
        let stops = circuit.stops().len();
        let rounds = MOST_ROUNDS.min(ASCENT_WORK / stops);
        let (scales, typical) = costs.scales(graph);
        let mut edges: Vec<_> = graph
            .edges
            .iter()
            .map(|&ends| TreeEdge { cost: 0, ends })
            .collect();
        let of_hub = circuit.hub().map(|_| HUB_PENALTY * typical as i64);
        costs.penalties = std::iter::repeat_n(0, stops).chain(of_hub).collect();
        let mut penalties = vec![0.0; stops];
        let mut changes = vec![0.0; stops];
        let mut tree = costs.least_tree(&mut edges);
        let mut best_bound = costs.bound(&tree);
        let mut best = (costs.clone(), tree.clone());
        for round in 0..rounds {
            if clock.is_up() {
                return None;
            }
            let mut excess = vec![-2.0; stops];
            for stop in tree.iter().flat_map(|edge| edge.ends) {
                excess[stop as usize] += 1.0;
            }
            let step = FIRST_STEP * (1.0 - round as f64 / rounds as f64);
            for stop in 0..stops {
                changes[stop] = MOMENTUM * changes[stop] + (1.0 - MOMENTUM) * excess[stop];
                penalties[stop] += step * scales[stop] * changes[stop];
            }
            costs.penalties = penalties
                .iter()
                .map(|&it| it as i64)
                .chain(of_hub)
                .collect();
            tree = costs.least_tree(&mut edges);
            let bound = costs.bound(&tree);
            if bound > best_bound {
                best_bound = bound;
                best = (costs.clone(), tree.clone());
            }
        }
        Some(best)
    }

    /// What the tree says that every tour costs at least, but for one edge. The higher, the truer.
    fn bound(&self, tree: &[TreeEdge]) -> i128 {
        let edges: i128 = tree.iter().map(|edge| i128::from(edge.cost)).sum();
        let penalties: i128 = self.penalties[..=tree.len()]
            .iter()
            .map(|&it| i128::from(it))
            .sum();
        edges - 2 * penalties
    }

    /// The mean of each stop's three shortest edges, and the median of those.
    fn scales(&self, graph: &Graph) -> (Vec<f64>, f64) {
        let scale = |stop| {
            let shortest = graph.neighbours(stop).iter().take(3);
            shortest
                .map(|&other| self.cost(stop, other).abs() as f64)
                .sum::<f64>()
                / 3.0
        };
        let scales: Vec<_> = (0..self.circuit.stops().len() as u32).map(scale).collect();
        let median = *scales
            .clone()
            .select_nth_unstable_by(scales.len() / 2, f64::total_cmp)
            .1;
        let capped = scales
            .into_iter()
            .map(|scale| scale.min(MOST_SCALE * median));
        (capped.collect(), median)
    }

    /// Kruskal's method.
    fn least_tree(&self, edges: &mut [TreeEdge]) -> Vec<TreeEdge> {
        edges
            .par_iter_mut()
            .for_each(|edge| edge.cost = self.cost(edge.ends[0], edge.ends[1]));
        edges.par_sort_unstable_by_key(|edge| (edge.cost, edge.ends));
        let mut leaders: Vec<_> = (0..self.circuit.len() as u32).collect();
        let joins_two_parts = |edge: &TreeEdge| {
            let [a, b] = edge.ends.map(|stop| leader(&mut leaders, stop));
            leaders[a.max(b) as usize] = a.min(b);
            a != b
        };
        edges.iter().copied().filter(joins_two_parts).collect()
    }

    pub(super) fn circuit(&self) -> &'a Circuit<'a> {
        self.circuit
    }

    #[inline(always)]
    pub(super) fn cost(&self, from: u32, to: u32) -> i64 {
        let from = from as usize;
        let to = to as usize;
        self.circuit.cost(from, to) * self.precision + self.penalties[from] + self.penalties[to]
    }
}

/// The stop that stands for `stop`'s part. The way there is halved for next time.
fn leader(leaders: &mut [u32], mut stop: u32) -> u32 {
    while leaders[stop as usize] != stop {
        leaders[stop as usize] = leaders[leaders[stop as usize] as usize];
        stop = leaders[stop as usize];
    }
    stop
}
