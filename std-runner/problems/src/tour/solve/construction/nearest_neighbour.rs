//! The nearest neighbour heuristic, plain and randomised.

use permevo::internal::{below, shuffle};
use rand_pcg::Pcg64Mcg;

use crate::tour::Tour;
use crate::tour::solve::candidates::Candidates;

/// The next city is one of this many nearest that are unvisited.
const CHOICES: usize = 3;

/// It needs no candidate lists, and reads half of a table once, so it is the quickest fair tour of one.
pub(crate) fn nearest_neighbour(tour: &Tour) -> Vec<u32> {
    let mut waiting: Vec<_> = (1..tour.len()).collect();
    let mut order = vec![0];
    let mut last = 0;
    while let Some(place) = (0..waiting.len()).min_by_key(|&it| tour.cost(last, waiting[it])) {
        last = waiting.remove(place);
        order.push(last as u32);
    }
    order
}

/// Its tours are unlike each other, and have few long edges. From a dead end the walk looks back along its path for a city with an unvisited neighbour, and
/// only then jumps.
pub(crate) fn random_nearest_neighbour(
    candidates: &Candidates<'_, u16>,
    rng: &mut Pcg64Mcg,
) -> Vec<u16> {
    let len = candidates.distances.len();
    let mut jumps: Vec<_> = (0..len).map(|city| city as u16).collect();
    shuffle(&mut jumps, rng);
    let mut is_visited = vec![false; len];
    let mut order = Vec::with_capacity(len);
    let mut path = Vec::new();
    for mut city in jumps {
        while !is_visited[usize::from(city)] {
            is_visited[usize::from(city)] = true;
            order.push(city);
            path.push(city);
            let mut rank = 1 + below(rng, CHOICES);
            while let Some(&last) = path.last() {
                let neighbours = candidates.of(last.into());
                let open = neighbours
                    .iter()
                    .filter(|&&other| !is_visited[usize::from(other)]);
                if let Some(&next) = open.take(rank).last() {
                    city = next;
                    break;
                }
                rank = 1;
                path.pop();
            }
        }
    }
    order
}
