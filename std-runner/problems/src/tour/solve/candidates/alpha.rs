//! Helsgaun's (2000) alpha nearness: what the minimum spanning tree would cost more, if it had to hold an edge.
//!
//! That is the edge's cost, less the dearest edge on the tree's path between its ends. A long edge
//! between two clusters is then as near as a short one inside them.

use permevo_search::Clock;

use super::graph::Graph;
use super::held_karp::TreeEdge;
use crate::tour::solve::Distances;

/// This many of the shortest edges rank first in any case, since many alphas tie.
const SHORTEST: usize = 4;

/// Where a stop's part of the tree was joined to a larger one, and by what cost.
#[derive(Clone, Copy)]
struct Union {
    into: u32,
    cost: i64,
}

pub(crate) struct AlphaNearness<'a> {
    distances: &'a Distances<'a>,
    graph: &'a Graph,
    unions: Vec<Union>,
}

impl<'a> AlphaNearness<'a> {
    /// `tree` has its cheapest edges first.
    pub fn new(distances: &'a Distances<'a>, graph: &'a Graph, tree: &[TreeEdge]) -> Self {
        let root = |into| Union {
            into,
            cost: i64::MAX,
        };
        let mut unions: Vec<_> = (0..=tree.len() as u32).map(root).collect();
        let mut sizes = vec![1_u32; unions.len()];
        for &TreeEdge { cost, ends } in tree {
            let mut roots = ends.map(|mut stop| {
                while unions[stop as usize].into != stop {
                    stop = unions[stop as usize].into;
                }
                stop as usize
            });
            roots.sort_by_key(|&root| sizes[root]);
            let [smaller, larger] = roots;
            unions[smaller] = Union {
                into: larger as u32,
                cost,
            };
            sizes[larger] += sizes[smaller];
        }
        Self {
            distances,
            graph,
            unions,
        }
    }

    /// The cost at which two stops came to be in one part. It takes O(log n).
    fn dearest_between(&self, mut a: u32, mut b: u32) -> i64 {
        let mut dearest = i64::MIN;
        while a != b {
            if self.unions[b as usize].cost < self.unions[a as usize].cost {
                std::mem::swap(&mut a, &mut b);
            }
            let next = self.unions[a as usize];
            dearest = next.cost;
            a = next.into;
        }
        dearest
    }

    /// The stops within two edges of `stop`, the nearest first. It is empty once the clock is up.
    pub fn ranked(&self, stop: u32, clock: Clock<'_>) -> Vec<u32> {
        if clock.is_up() {
            return Vec::new();
        }
        let next = self.graph.neighbours(stop);
        let further = next.iter().flat_map(|&other| self.graph.neighbours(other));
        let mut others: Vec<_> = next
            .iter()
            .chain(further)
            .copied()
            .filter(|&other| other != stop)
            .collect();
        others.sort_unstable();
        others.dedup();
        others.sort_by_cached_key(|&other| {
            let cost = self.distances.penalised_cost(stop, other);
            let is_short = next.iter().take(SHORTEST).any(|&it| it == other);
            (!is_short, cost - self.dearest_between(stop, other), cost)
        });
        others
    }
}
