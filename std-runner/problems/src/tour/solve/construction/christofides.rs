//! Christofides' (1976) tour: a minimum spanning tree, and a matching of its cities of odd
//! degree, walked once round with shortcuts.
//!
//! The tree gets the large shape right, and that is what kicks are worst at changing.

use permevo_search::Clock;

use super::matching;
use crate::tour::solve::Distances;
use crate::tour::solve::candidates::held_karp::TreeEdge;

/// None if the time runs out.
pub(crate) fn christofides(
    distances: &Distances<'_>,
    tree: &[TreeEdge],
    clock: Clock<'_>,
) -> Option<Vec<u32>> {
    let mut edges: Vec<_> = tree.iter().map(|edge| edge.ends).collect();
    edges.extend(distances.likely_hub_edges().into_iter().flatten());
    let mut is_odd = vec![false; distances.len()];
    for &city in edges.as_flattened() {
        is_odd[city as usize] ^= true;
    }
    let odd: Vec<_> = (0..distances.len() as u32)
        .filter(|&city| is_odd[city as usize])
        .collect();
    edges.extend(matching::pairs(distances, &odd, clock)?);
    Some(without_repeats(
        distances,
        &euler_tour(distances.len(), &edges),
    ))
}

/// Hierholzer's closed walk along every edge once.
fn euler_tour(cities: usize, edges: &[[u32; 2]]) -> Vec<u32> {
    // Each city's ends of edges are a linked list. End `e` has its other end at `e ^ 1`.
    let ends = edges.as_flattened();
    let mut heads = vec![None; cities];
    let links = ends
        .iter()
        .zip(0_u32..)
        .map(|(&city, end)| heads[city as usize].replace(end));
    let links: Vec<_> = links.collect();

    let mut is_used = vec![false; edges.len()];
    let mut trail = vec![0];
    let mut walk = Vec::with_capacity(ends.len());
    while let Some(&city) = trail.last() {
        let Some(end) = heads[city as usize].map(|end| end as usize) else {
            walk.extend(trail.pop());
            continue;
        };
        heads[city as usize] = links[end];
        if !is_used[end / 2] {
            is_used[end / 2] = true;
            trail.push(ends[end ^ 1]);
        }
    }
    walk.pop();
    walk
}

/// Of two visits to a city, leaves out the one that saves more.
fn without_repeats(distances: &Distances<'_>, walk: &[u32]) -> Vec<u32> {
    let len = walk.len();
    let mut before: Vec<_> = (0..len).map(|visit| (visit + len - 1) % len).collect();
    let mut after: Vec<_> = (0..len).map(|visit| (visit + 1) % len).collect();
    let mut kept = vec![None; distances.len()];
    for (visit, &city) in walk.iter().enumerate() {
        let earlier = *kept[city as usize].get_or_insert(visit);
        if earlier == visit {
            continue;
        }
        let saving = |&visit: &usize| {
            let from = walk[before[visit]];
            let to = walk[after[visit]];
            distances.penalised_cost(from, city) + distances.penalised_cost(city, to)
                - distances.penalised_cost(from, to)
        };
        let mut visits = [earlier, visit];
        visits.sort_by_key(saving);
        let [stays, goes] = visits;
        kept[city as usize] = Some(stays);
        after[before[goes]] = after[goes];
        before[after[goes]] = before[goes];
    }
    let is_kept = |&visit: &usize| kept[walk[visit] as usize] == Some(visit);
    (0..len).filter(is_kept).map(|visit| walk[visit]).collect()
}
