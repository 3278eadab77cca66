//! The roads that exist, as adjacency lists.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::Tour;

#[derive(Clone, Debug)]
pub struct Graph {
    /// Where each stop's edges start in the two lists, and where the last one's end.
    starts: Vec<usize>,
    /// Rising, within a stop's edges.
    targets: Vec<u32>,
    costs: Vec<f64>,
}

/// The shortest paths from one stop.
pub(super) struct Paths {
    pub(super) lengths: Vec<f64>,
    pub(super) previous: Vec<usize>,
}

impl Graph {
    /// Each edge is `(from, to, cost)`, between different stops, and no two join the same.
    pub fn new(len: usize, mut edges: Vec<(u32, u32, f64)>) -> Self {
        edges.sort_unstable_by_key(|edge| (edge.0, edge.1));
        Self {
            starts: (0..=len as u32)
                .map(|from| edges.partition_point(|edge| edge.0 < from))
                .collect(),
            targets: edges.iter().map(|edge| edge.1).collect(),
            costs: edges.iter().map(|edge| edge.2).collect(),
        }
    }

    pub(super) fn of(tour: &Tour) -> Self {
        let edges_from = |from| {
            tour.edges_from(from)
                .map(move |(to, cost)| (from as u32, to as u32, cost))
        };
        Self::new(tour.len(), (0..tour.len()).flat_map(edges_from).collect())
    }

    pub(super) fn reversed(&self) -> Self {
        let mut starts = vec![0; self.len() + 1];
        self.targets
            .iter()
            .for_each(|&to| starts[to as usize + 1] += 1);
        (0..self.len()).for_each(|stop| starts[stop + 1] += starts[stop]);
        let mut next = starts.clone();
        let mut targets = vec![0; self.targets.len()];
        let mut costs = vec![0.0; self.costs.len()];
        for (from, to, cost) in self.edges() {
            targets[next[to]] = from as u32;
            costs[next[to]] = cost;
            next[to] += 1;
        }
        Self {
            starts,
            targets,
            costs,
        }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    fn range(&self, from: usize) -> Range<usize> {
        self.starts[from]..self.starts[from + 1]
    }

    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    pub(super) fn costs_from(&self, from: usize) -> &[f64] {
        &self.costs[self.range(from)]
    }

    pub(super) fn targets(&self, from: usize) -> impl Iterator<Item = usize> {
        self.targets[self.range(from)].iter().map(|&to| to as usize)
    }

    pub(super) fn edges_from(&self, from: usize) -> impl Iterator<Item = (usize, f64)> {
        self.targets(from)
            .zip(self.costs_from(from).iter().copied())
    }

    pub fn edges(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.len()).flat_map(|from| {
            self.edges_from(from)
                .map(move |(to, cost)| (from, to, cost))
        })
    }

    /// Infinite where there is no road.
    pub fn cost(&self, from: usize, to: usize) -> f64 {
        match self.targets[self.range(from)].binary_search(&(to as u32)) {
            Ok(index) => self.costs[self.starts[from] + index],
            Err(_) if from == to => 0.0,
            Err(_) => f64::INFINITY,
        }
    }

    pub(super) fn into_table(self) -> Vec<f64> {
        let len = self.len();
        let mut table = vec![f64::INFINITY; len * len];
        (0..len).for_each(|stop| table[stop * len + stop] = 0.0);
        self.edges()
            .for_each(|(from, to, cost)| table[from * len + to] = cost);
        table
    }

    /// Dijkstra's algorithm, for costs of 0 or more. It stops early once `goal` is reached.
    pub(super) fn shortest_paths(&self, source: usize, goal: Option<usize>) -> Paths {
        let mut lengths = vec![f64::INFINITY; self.len()];
        let mut previous = vec![source; self.len()];
        lengths[source] = 0.0;
        // The bits of floats from 0 up sort as the floats do.
        let mut frontier = BinaryHeap::from([Reverse((0, source))]);
        while let Some(Reverse((bits, from))) = frontier.pop()
            && Some(from) != goal
        {
            if bits > lengths[from].to_bits() {
                continue;
            }
            for (to, cost) in self.edges_from(from) {
                if lengths[from] + cost < lengths[to] {
                    lengths[to] = lengths[from] + cost;
                    previous[to] = from;
                    frontier.push(Reverse((lengths[to].to_bits(), to)));
                }
            }
        }
        Paths { lengths, previous }
    }
}
