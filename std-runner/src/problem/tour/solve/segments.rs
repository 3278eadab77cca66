//! Iterated local search for a large tour, on many stretches of it at once.

use permevo::crossover::EdgeCosts;
use permevo::internal::below;
use rand_pcg::Pcg64Mcg;
use rayon::prelude::*;

use super::greedy::greedy;
use super::local::LocalSearch;
use super::map::Map;
use crate::problem::tour::Tour;
use crate::search::memetic::streams;
use crate::search::{Clock, Control};

const NEIGHBOURS: usize = 8;

/// Long enough to hold most of its cities' neighbours, and short enough for the cache.
const SEGMENT: usize = 4000;

/// A stretch of the tour as a problem of its own, with its cities numbered by place.
struct Segment<'a> {
    tour: &'a Tour,
    cities: &'a [u32],
    near: Vec<Vec<u16>>,
}

impl EdgeCosts<u16> for &Segment<'_> {
    #[inline(always)]
    fn cost(&self, from: usize, to: usize) -> i32 {
        self.wide_cost(from, to)
            .clamp(i32::MIN.into(), i32::MAX.into()) as i32
    }

    #[inline(always)]
    fn wide_cost(&self, from: usize, to: usize) -> i64 {
        // The edge that closes the stretch is too good ever to drop, so its ends stay ends.
        let (last, either_way) = (self.cities.len() - 1, self.tour.is_symmetric());
        if (from, to) == (last, 0) || (either_way && (from, to) == (0, last)) {
            return -(1 << 60);
        }
        self.tour
            .cost(self.cities[from] as usize, self.cities[to] as usize)
    }

    #[inline(always)]
    fn neighbours(&self, city: usize) -> &[u16] {
        &self.near[city]
    }
}

/// Improves `cities`, which stand from place `first` of the tour.
fn improve(
    map: &Map<'_, u32>,
    places: &[u32],
    first: usize,
    cities: &mut [u32],
    clock: Clock<'_>,
    rng: &mut Pcg64Mcg,
) {
    let (len, tour): (_, &Tour) = (cities.len(), &map.tour);
    let inside = |&other: &u32| {
        (places[other as usize] as usize)
            .checked_sub(first)
            .filter(|&at| at < len)
            .map(|at| at as u16)
    };
    let near = cities
        .iter()
        .map(|&city| {
            (&map)
                .neighbours(city as usize)
                .iter()
                .filter_map(inside)
                .collect()
        })
        .collect();
    let segment = Segment { tour, cities, near };
    let mut search = LocalSearch::new(&segment, tour.is_symmetric(), (0..len as u16).collect());
    for _ in (0..len / 64).take_while(|_| !clock.is_up()) {
        search.descend(clock);
        (0..16).for_each(|_| search.kick(rng));
    }
    let mut order = search.into_order();
    let start = order.iter().position(|&city| city == 0).unwrap_or(0);
    order.rotate_left(start);
    if tour.is_symmetric() && usize::from(order[len - 1]) != len - 1 {
        order[1..].reverse();
    }
    if usize::from(order[len - 1]) == len - 1 {
        let improved: Vec<_> = order
            .iter()
            .map(|&city| cities[usize::from(city)])
            .collect();
        cities.copy_from_slice(&improved);
    }
}

pub(super) fn solve(tour: &Tour, control: &mut Control<'_>, rng: &mut Pcg64Mcg) {
    let (map, clock, len) = (
        &Map::new(tour, NEIGHBOURS, control.clock),
        control.clock,
        tour.len(),
    );
    let descend = |order| {
        let mut search = LocalSearch::new(map, tour.is_symmetric(), order);
        search.descend(clock);
        search.into_order()
    };
    let Some(mut order) = greedy(map, clock).map(descend) else {
        return;
    };
    let mut places = vec![0; len];
    control.offer(tour.length(&order), &order);
    let count = len.div_ceil(SEGMENT);
    while control.next_generation() {
        order.rotate_left(below(rng, len));
        order
            .iter()
            .zip(0..)
            .for_each(|(&city, place)| places[city as usize] = place);
        let size = len.div_ceil(count);
        order
            .par_chunks_mut(size)
            .zip(streams(count, rng))
            .enumerate()
            .for_each(|(index, (cities, mut rng))| {
                if !clock.is_up() {
                    improve(map, &places, index * size, cities, clock, &mut rng);
                }
            });
        order = descend(order);
        control.offer(tour.length(&order), &order);
    }
}
