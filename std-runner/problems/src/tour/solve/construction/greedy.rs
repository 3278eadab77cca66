//! The greedy edge heuristic, for an asymmetric tour.

use permevo_search::Clock;

use crate::tour::solve::Distances;

/// Each round offers this many edges out of every path.
const OFFERS: usize = 8;

/// Joins paths by the cheapest edges that close no loop, in rounds among the ends that are left.
pub(crate) fn greedy(distances: &Distances<'_>, clock: Clock<'_>) -> Option<Vec<u32>> {
    let len = distances.len();
    let mut next = vec![None; len];
    let mut is_entered = vec![false; len];
    // For either end of a path, its other end.
    let mut far_end: Vec<_> = (0..len).collect();
    let mut firsts = far_end.clone();
    while firsts.len() > 1 {
        let mut edges = Vec::new();
        for (index, &first) in firsts.iter().enumerate() {
            if clock.is_up() {
                return None;
            }
            let from = far_end[first];
            // Ties go round from this path, or all paths would want the same few.
            let others = firsts[index + 1..].iter().chain(&firsts[..index]);
            let offer = |(rank, &to)| (distances.cost(from, to), rank, from, to);
            let mut offers: Vec<_> = others.enumerate().map(offer).collect();
            let count = OFFERS.max(len / firsts.len()).min(offers.len());
            offers.select_nth_unstable(count - 1);
            edges.extend_from_slice(&offers[..count]);
        }
        edges.sort_unstable();
        for (_, _, from, to) in edges {
            if next[from].is_none() && !is_entered[to] && far_end[from] != to {
                next[from] = Some(to);
                is_entered[to] = true;
                let first = far_end[from];
                let last = far_end[to];
                far_end[first] = last;
                far_end[last] = first;
            }
        }
        firsts.retain(|&city| !is_entered[city]);
    }
    let order = std::iter::successors(Some(firsts[0]), |&city| next[city]);
    Some(order.map(|city| city as u32).collect())
}
