//! A heuristic for the minimum-weight perfect matching that Christofides' tour needs.
//!
//! Taking the cheapest edges first leaves a few very long ones, and those are the errors that a
//! local search mends most slowly. So each pair is then offered an alternating cycle:
//!
//! ```text
//! a ═══════════════ b          a                 b
//!                        →     ║                 ║
//! z ═ y ─ x ═ w ─ v ═ u        z   y ═ x   w ═ v   u
//! ```

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use permevo_search::Clock;

use crate::tour::solve::Distances;
use crate::tour::solve::candidates::graph::Graph;

const NONE: u32 = u32::MAX;
const PASSES: usize = 3;
/// The stops that one search may go on from.
const MOST_VISITS: usize = 3000;

struct Matching<'a> {
    distances: &'a Distances<'a>,
    mates: Vec<u32>,
    /// The search that last reached each stop, and the stop that it came from.
    reached_by: Vec<u32>,
    came_from: Vec<u32>,
    searches: u32,
}

/// The pairs of an even number of `stops`. None if the time runs out.
pub(super) fn pairs(
    distances: &Distances<'_>,
    stops: &[u32],
    clock: Clock<'_>,
) -> Option<Vec<[u32; 2]>> {
    if stops.is_empty() {
        return Some(Vec::new());
    }
    let tour = distances.stops();
    let mut matching = Matching {
        distances,
        mates: vec![NONE; tour.len()],
        reached_by: vec![NONE; tour.len()],
        came_from: vec![NONE; tour.len()],
        searches: 0,
    };
    let graph = Graph::among(tour, stops, clock)?;
    let mut single = stops.to_vec();
    matching.take_cheapest(&graph, &mut single);
    while !single.is_empty() {
        let before = single.len();
        matching.take_cheapest(&Graph::among(tour, &single, clock)?, &mut single);
        // Where all want the same few, more rounds would take quadratic time.
        if 10 * single.len() > 9 * before {
            single
                .as_chunks()
                .0
                .iter()
                .for_each(|&[a, b]| matching.pair(a, b));
            break;
        }
    }
    for _ in 0..PASSES {
        let mut longest_first = stops.to_vec();
        longest_first.sort_by_cached_key(|&stop| {
            Reverse(distances.penalised_cost(stop, matching.mate(stop)))
        });
        for stop in longest_first {
            if clock.is_up() {
                break;
            }
            matching.shorten(&graph, stop);
        }
    }
    let pairs = stops.iter().map(|&stop| [stop, matching.mate(stop)]);
    Some(pairs.filter(|[a, b]| a < b).collect())
}

impl Matching<'_> {
    fn mate(&self, stop: u32) -> u32 {
        self.mates[stop as usize]
    }

    fn pair(&mut self, a: u32, b: u32) {
        self.mates[a as usize] = b;
        self.mates[b as usize] = a;
    }

    fn take_cheapest(&mut self, graph: &Graph, single: &mut Vec<u32>) {
        let mut edges = graph.edges.clone();
        edges.sort_by_cached_key(|&[a, b]| self.distances.penalised_cost(a, b));
        for [a, b] in edges {
            if self.mate(a) == NONE && self.mate(b) == NONE {
                self.pair(a, b);
            }
        }
        single.retain(|&stop| self.mate(stop) == NONE);
    }

    /// Parts `anchor` from its mate, and follows the greatest gains until a freed stop suits it better.
    fn shorten(&mut self, graph: &Graph, anchor: u32) {
        self.searches += 1;
        let first = self.mate(anchor);
        self.reach([anchor, first]);
        let mut freed = BinaryHeap::from([(self.distances.penalised_cost(anchor, first), first)]);
        let mut best_gain = 0;
        let mut best = first;
        for _ in 0..MOST_VISITS {
            let Some((gain, stop)) = freed.pop().filter(|&(gain, _)| gain > best_gain) else {
                break;
            };
            for &taken in graph.neighbours(stop) {
                let gain = gain - self.distances.penalised_cost(stop, taken);
                if gain <= 0 || self.reached_by[taken as usize] == self.searches {
                    continue;
                }
                let left = self.mate(taken);
                self.reach([taken, left]);
                self.came_from[left as usize] = stop;
                let gain = gain + self.distances.penalised_cost(taken, left);
                freed.push((gain, left));
                let closed_gain = gain - self.distances.penalised_cost(left, anchor);
                if closed_gain > best_gain {
                    best_gain = closed_gain;
                    best = left;
                }
            }
        }

        let mut partner = anchor;
        while best != first {
            let taken = self.mate(best);
            self.pair(best, partner);
            partner = taken;
            best = self.came_from[best as usize];
        }
        self.pair(first, partner);
    }

    fn reach(&mut self, stops: [u32; 2]) {
        for stop in stops {
            self.reached_by[stop as usize] = self.searches;
        }
    }
}
