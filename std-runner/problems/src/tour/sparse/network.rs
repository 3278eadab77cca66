//! Any trip over few roads, as a Hamiltonian cycle in an undirected graph with some forced edges.
//!
//! A path is closed through a hub. With one-way roads, each stop becomes two nodes, one to enter and
//! one to leave, with a forced edge between them.

use std::collections::BinaryHeap;

use crate::Costing;
use crate::tour::Trip;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub(super) ends: [usize; 2],
    pub(super) weight: i64,
    pub(super) is_forced: bool,
}

impl Edge {
    pub(super) fn across(&self, node: usize) -> usize {
        self.ends[0] ^ self.ends[1] ^ node
    }
}

pub(super) struct Network {
    pub(super) edges: Vec<Edge>,
    /// Each node's edges, the lightest first.
    pub(super) incident: Vec<Vec<usize>>,
}

impl Network {
    pub(super) fn new(nodes: usize, mut edges: Vec<Edge>) -> Self {
        edges.sort_by_key(|edge| edge.weight);
        let mut incident = vec![Vec::new(); nodes];
        for (index, edge) in edges.iter().enumerate() {
            edge.ends.iter().for_each(|&end| incident[end].push(index));
        }
        Self { edges, incident }
    }

    pub(super) fn len(&self) -> usize {
        self.incident.len()
    }

    pub(super) fn edge_between(&self, one: usize, other: usize) -> Option<usize> {
        let [own, other] = if self.incident[one].len() < self.incident[other].len() {
            [one, other]
        } else {
            [other, one]
        };
        self.incident[own]
            .iter()
            .copied()
            .find(|&edge| self.edges[edge].across(own) == other)
    }

    /// The nodes by maximum cardinality search (Tarjan and Yannakakis 1984): next is the one with the most neighbours so far,
    /// and among those the one that was met last. In a long and narrow graph, that goes from one end to the other.
    pub(super) fn sweep_from(&self, first: usize) -> Vec<usize> {
        let mut neighbours_met = vec![Some(0); self.len()];
        let mut queue = BinaryHeap::from([(0, 0, first)]);
        let mut sweep = Vec::new();
        while let Some((_, _, node)) = queue.pop() {
            if neighbours_met[node].take().is_none() {
                continue;
            }
            sweep.push(node);
            for other in self.incident[node]
                .iter()
                .map(|&edge| self.edges[edge].across(node))
            {
                if let Some(count) = &mut neighbours_met[other] {
                    *count += 1;
                    queue.push((*count, sweep.len(), other));
                }
            }
        }
        sweep
    }

    /// The nodes of the cycle that these edges make, from node 0.
    pub(super) fn cycle_of(&self, edges: impl Iterator<Item = usize>) -> Vec<usize> {
        let mut neighbours = vec![[0, 0]; self.len()];
        for Edge {
            ends: [one, other], ..
        } in edges.map(|edge| self.edges[edge])
        {
            neighbours[one] = [other, neighbours[one][0]];
            neighbours[other] = [one, neighbours[other][0]];
        }
        let onward = |&(last, node): &(usize, usize)| {
            Some((node, neighbours[node][0] ^ neighbours[node][1] ^ last))
        };
        let steps = std::iter::successors(Some((0, neighbours[0][0])), onward);
        steps.take(self.len()).map(|step| step.0).collect()
    }
}

/// How a trip's stops are laid out as nodes.
pub(super) struct Layout<'a> {
    trip: &'a Trip,
    /// The stops, and any hub after them.
    cities: usize,
}

impl<'a> Layout<'a> {
    pub(super) fn of(trip: &'a Trip) -> Self {
        Self {
            trip,
            cities: trip.len() + usize::from(!trip.is_round()),
        }
    }

    fn is_directed(&self) -> bool {
        !self.trip.tour.is_symmetric()
    }

    /// A city is entered at the node of its own number, and left at this one.
    fn exit(&self, city: usize) -> usize {
        if self.is_directed() {
            self.cities + city
        } else {
            city
        }
    }

    pub(super) fn network(&self) -> Network {
        let tour = &self.trip.tour;
        let edge = |from, to, weight, is_forced| Edge {
            ends: [self.exit(from), to],
            weight,
            is_forced,
        };
        let mut edges = Vec::new();
        for from in 0..tour.len() {
            let targets = tour
                .edges_from(from)
                .map(|it| it.0)
                .filter(|&to| self.is_directed() || from < to);
            edges.extend(targets.map(|to| edge(from, to, tour.cost(from, to), false)));
        }
        if self.is_directed() {
            edges.extend((0..self.cities).map(|city| edge(city, city, 0, true)));
        }
        if !self.trip.is_round() {
            let hub = tour.len();
            let [start, end] = self.trip.pinned_ends();
            for stop in 0..hub {
                if self.is_directed() {
                    edges.push(edge(hub, stop, 0, start == Some(stop)));
                }
                let is_pinned = end == Some(stop) || (!self.is_directed() && start == Some(stop));
                edges.push(edge(stop, hub, 0, is_pinned));
            }
        }
        Network::new(self.exit(self.cities - 1) + 1, edges)
    }

    pub(super) fn cycle(&self, order: &[u32]) -> Vec<usize> {
        let stops = self.trip.shape.visits(order).take(order.len());
        let cities = stops.chain(order.len()..self.cities);
        let mut nodes: Vec<_> = cities.flat_map(|city| [city, self.exit(city)]).collect();
        nodes.dedup();
        nodes
    }

    pub(super) fn order(&self, cycle: &[usize]) -> Vec<u32> {
        let last = self.cities - 1;
        let place = cycle.iter().position(|&node| node == last).unwrap_or(0);
        let mut nodes = [&cycle[place + 1..], &cycle[..place]].concat();
        let [start, end] = self.trip.pinned_ends();
        let runs_backwards = if self.is_directed() {
            nodes[0] != self.exit(last)
        } else {
            !self.trip.is_round() && (nodes.last().copied() == start || Some(nodes[0]) == end)
        };
        if runs_backwards {
            nodes.reverse();
        }
        nodes.push(last);
        nodes
            .into_iter()
            .filter(|&node| node < self.trip.len())
            .map(|stop| stop as u32)
            .collect()
    }
}
