//! Starting tours.

use permevo::crossover::EdgeCosts;
use permevo::internal::{below, shuffle};
use rand_pcg::Pcg64Mcg;

use super::map::{Map, nearest};
use crate::problem::tour::Tour;
use crate::search::Clock;

/// Goes to one of the nearest unvisited cities. From a dead end it looks back along its path for a
/// city that has one, and only then jumps. The tours are unlike each other, and have few long edges.
pub(super) fn random_walk(map: &Map<'_, u16>, rng: &mut Pcg64Mcg) -> Vec<u16> {
    let len = map.tour.len();
    let (mut jumps, mut visited, mut order): (Vec<_>, _, _) = (
        (0..len).map(|city| city as u16).collect(),
        vec![false; len],
        Vec::with_capacity(len),
    );
    shuffle(&mut jumps, rng);
    let mut path = Vec::new();
    for mut city in jumps {
        while !std::mem::replace(&mut visited[usize::from(city)], true) {
            order.push(city);
            path.push(city);
            let mut choices = 1 + below(rng, 3);
            while let Some(&last) = path.last() {
                let open = (&map)
                    .neighbours(last.into())
                    .iter()
                    .filter(|&&other| !visited[usize::from(other)]);
                if let Some(&next) = open.take(std::mem::replace(&mut choices, 1)).last() {
                    city = next;
                    break;
                }
                path.pop();
            }
        }
    }
    order
}

/// Takes the cheapest edges that keep the tour open, in rounds among the ends that are left.
pub(super) fn greedy(map: &Map<'_, u32>, clock: Clock<'_>) -> Option<Vec<u32>> {
    let (tour, len): (&Tour, _) = (&map.tour, map.tour.len());
    // Each city's links, and for the end of a path, its other end.
    let (mut links, mut far_end): (_, Vec<_>) = (vec![[usize::MAX; 2]; len], (0..len).collect());
    let (mut ends, mut paths): (Vec<_>, _) = ((0..len).collect(), len);
    let mut near: Vec<_> = (0..len)
        .flat_map(|city| {
            (&map)
                .neighbours(city)
                .iter()
                .take(5)
                .copied()
                .collect::<Vec<_>>()
        })
        .collect();
    while paths > 1 {
        if clock.is_up() {
            return None;
        }
        let pairs = ends.iter().zip(near.chunks(near.len() / ends.len()));
        let mut edges: Vec<_> = pairs
            .flat_map(|(&from, near)| {
                near.iter()
                    .map(move |&to| (tour.cost(from, to as usize), from as u32, to))
            })
            .collect();
        edges.sort_unstable();
        for (from, to) in edges
            .into_iter()
            .map(|(_, from, to)| (from as usize, to as usize))
        {
            // A directed path leaves by a city's second link, and enters by its first.
            let free = |city: usize, side: usize| {
                [side, 1 - side]
                    .into_iter()
                    .take(1 + usize::from(tour.is_symmetric()))
                    .find(|&it| links[city][it] == usize::MAX)
            };
            if let Some((leaving, entering)) = free(from, 1)
                .zip(free(to, 0))
                .filter(|_| far_end[from] != to)
            {
                (links[from][leaving], links[to][entering]) = (to, from);
                let (first, last) = (far_end[from], far_end[to]);
                (far_end[first], far_end[last], paths) = (last, first, paths - 1);
            }
        }
        let before = ends.len();
        ends.retain(|&city| links[city].contains(&usize::MAX));
        // A round that joins few paths had too few candidates.
        let width = near.len() / before * if 10 * ends.len() > 9 * before { 2 } else { 1 };
        near = nearest(tour, &ends, width.min(ends.len() - 1), clock);
    }
    let start = ends
        .iter()
        .copied()
        .find(|&city| links[city][0] == usize::MAX)
        .unwrap_or(ends[0]);
    let onward = |&(previous, city): &(usize, usize)| {
        links[city]
            .into_iter()
            .find(|&next| next != previous && next != usize::MAX)
            .map(|next| (city, next))
    };
    Some(
        std::iter::successors(Some((usize::MAX, start)), onward)
            .map(|(_, city)| city as u32)
            .collect(),
    )
}
