//! Pósa's rotations, which find a Hamiltonian cycle quickly where there are many, as in a grid.
//!
//! The end of a path steps to a neighbour. If that is in the path already, the part after it is
//! reversed, which gives a new end:
//!
//! ```text
//! a b c d e     e steps to b     a b e d c
//! ```

use permevo::internal::below;
use permevo_search::Clock;
use rand_pcg::Pcg64Mcg;

use super::branch::State;
use super::network::Network;

const OUTSIDE: usize = usize::MAX;

pub(super) struct Rotations {
    /// For each node, the neighbours that it must have, and those that it may.
    forced: Vec<Vec<usize>>,
    open: Vec<Vec<usize>>,
    path: Vec<usize>,
    places: Vec<usize>,
}

impl Rotations {
    pub(super) fn new(network: &Network, states: &[State]) -> Self {
        let neighbours = |state| {
            let of_node = |node: usize| {
                let edges = network.incident[node]
                    .iter()
                    .filter(|&&edge| states[edge] == state);
                edges
                    .map(|&edge| network.edges[edge].across(node))
                    .collect()
            };
            Vec::from_iter((0..network.len()).map(of_node))
        };
        let mut rotations = Self {
            forced: neighbours(State::Taken),
            open: neighbours(State::Open),
            path: Vec::new(),
            places: vec![OUTSIDE; network.len()],
        };
        let first = rotations.forced.iter().position(|it: &Vec<_>| it.len() < 2);
        rotations.extend(first.unwrap_or(0));
        rotations
    }

    /// Adds a node, and the rest of its chain of forced edges.
    fn extend(&mut self, node: usize) {
        let mut next = Some(node);
        while let Some(node) = next {
            self.places[node] = self.path.len();
            self.path.push(node);
            next = self.forced[node]
                .iter()
                .copied()
                .find(|&it| self.places[it] == OUTSIDE);
        }
    }

    fn reverse_from(&mut self, first: usize) {
        self.path[first..].reverse();
        for place in first..self.path.len() {
            self.places[self.path[place]] = place;
        }
    }

    /// Makes up to this many more steps.
    pub(super) fn advance(
        &mut self,
        steps: usize,
        clock: Clock<'_>,
        rng: &mut Pcg64Mcg,
    ) -> Option<&[usize]> {
        /// One step in this many turns to the path's other end.
        const TURN: usize = 64;
        for _ in (0..steps).take_while(|step| !step.is_multiple_of(256) || !clock.is_up()) {
            let end = self.path[self.path.len() - 1];
            let neighbours = &self.open[end];
            if self.path.len() == self.places.len() && neighbours.contains(&self.path[0]) {
                return Some(&self.path);
            }
            let is_outside = |&&node: &&usize| self.places[node] == OUTSIDE;
            // Warnsdorff's rule: first the node that is nearest to being cut off.
            let exits = |&&node: &&usize| self.open[node].iter().filter(is_outside).count();
            if let Some(&node) = neighbours.iter().filter(is_outside).min_by_key(exits) {
                self.extend(node);
            } else if neighbours.is_empty() || below(rng, TURN) == 0 {
                self.reverse_from(0);
            } else {
                let pivot = neighbours[below(rng, neighbours.len())];
                let after = self.places[pivot] + 1;
                if !self.forced[pivot].contains(&self.path[after]) {
                    self.reverse_from(after);
                }
            }
        }
        None
    }
}
