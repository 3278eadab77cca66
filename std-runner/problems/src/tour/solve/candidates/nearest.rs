//! Each city's nearest neighbours.

use permevo_search::Clock;
use rayon::prelude::*;

use super::kd_tree::KdTree;
use crate::hash;
use crate::tour::solve::Distances;
use crate::tour::{Point, bounds};

/// For each of `cities` in turn, the `width` others that are cheapest to reach, cheapest first.
/// The lists are worthless once the clock is up.
pub fn nearest(
    distances: &Distances<'_>,
    cities: &[u32],
    width: usize,
    clock: Clock<'_>,
) -> Vec<u32> {
    let mut near = vec![0; cities.len() * width];
    if clock.is_up() {
        return near;
    }
    let positions = distances.stops().positions();
    let positions = positions.map(jittered).unwrap_or_default();
    let located = |&city: &u32| Some((*positions.get(city as usize)?, city));
    let tree = KdTree::new(cities.iter().filter_map(located));
    let hub = distances.hub().map(|hub| hub as u32);

    let fill = |(near, &city): (&mut [u32], &u32)| {
        if clock.is_up() {
            return;
        }
        // Ties go round from the city, or every list would favour the same few.
        let rank = |other: u32| {
            let cost = distances.cost(city as usize, other as usize);
            (other != city).then(|| (cost, other.wrapping_sub(city), other))
        };
        let mut others: Vec<_> = match positions.get(city as usize) {
            Some(&position) => {
                let with_itself = tree.nearest(position, width + 1);
                let closest = with_itself.into_iter().filter_map(|(_, other)| rank(other));
                closest.take(width).chain(hub.and_then(rank)).collect()
            }
            None => cities.iter().copied().filter_map(rank).collect(),
        };
        others.select_nth_unstable(width - 1);
        others[..width].sort_unstable();
        for (slot, (_, _, other)) in near.iter_mut().zip(others) {
            *slot = other;
        }
    };
    let lists = near.par_chunks_mut(width.max(1)).zip(cities);
    lists.for_each(fill);
    near
}

/// Scales the points into a unit cube, and nudges them apart, since a search among many equal
/// points would visit them all.
pub(crate) fn jittered(mut points: Vec<Point>) -> Vec<Point> {
    const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;
    /// For each unit of 32 random bits.
    const NUDGE: f64 = 1e-20;
    let [low, high] = bounds(&points);
    let extent = (0..3)
        .map(|axis| high[axis] - low[axis])
        .fold(f64::MIN_POSITIVE, f64::max);
    for (point, city) in points.iter_mut().zip(0_u64..) {
        let noise = hash::stable(&city.to_le_bytes()).wrapping_mul(MIXER);
        let nudges = [(noise >> 32) as u32, noise as u32, 0];
        *point = std::array::from_fn(|axis| {
            (point[axis] - low[axis]) / extent + f64::from(nudges[axis]) * NUDGE
        });
    }
    points
}
