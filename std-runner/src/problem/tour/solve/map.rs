//! A tour's costs with each city's nearest neighbours.

use std::borrow::Cow;

use permevo::crossover::{Crossover, Eax, EdgeCosts};
use permevo::rand_core::Rng;
use permevo::{Element, PermutationView, ScratchView};
use rayon::prelude::*;
use rstar::{RTree, primitives::GeomWithData};

use super::reduce::reduced;
use crate::hash;
use crate::problem::tour::{Point, Tour, bounds};
use crate::search::Clock;

pub(super) struct Map<'a, E> {
    pub(super) tour: Cow<'a, Tour>,
    /// What every tour costs more in the problem than in `tour`.
    offset: i64,
    near: Vec<E>,
    width: usize,
}

impl<'a, E: Element> Map<'a, E> {
    /// Enough for EAX to join a cluster to the rest.
    pub(super) const NEIGHBOURS: usize = 30;

    pub(super) fn new(tour: &'a Tour, width: usize, clock: Clock<'_>) -> Self {
        let (cities, width): (Vec<_>, _) = ((0..tour.len()).collect(), width.min(tour.len() - 1));
        let reduced = if tour.is_symmetric() {
            None
        } else {
            reduced(tour, clock)
        };
        let near = nearest(reduced.as_ref().unwrap_or(tour), &cities, width, clock);
        let near = near
            .into_iter()
            .map(|city| E::from_index(city as usize))
            .collect();
        let offset = reduced.as_ref().map_or(0, |reduced| {
            let any: Vec<_> = (0..tour.len() as u32).collect();
            tour.length(&any) - reduced.length(&any)
        });
        Self {
            tour: reduced
                .or_else(|| tour.tabulated())
                .map_or(Cow::Borrowed(tour), Cow::Owned),
            offset,
            near,
            width,
        }
    }

    /// The length by the problem's own costs.
    pub(super) fn length(&self, order: &[E]) -> i64 {
        self.tour.length(order) + self.offset
    }

    pub(super) fn eax(&self) -> Eax<&Self> {
        if self.tour.is_symmetric() {
            Eax::undirected(self)
        } else {
            Eax::directed(self)
        }
    }
}

impl Crossover<u16> for Map<'_, u16> {
    fn cross<R: Rng + ?Sized>(
        &self,
        a: &mut PermutationView<u16>,
        b: &mut PermutationView<u16>,
        scratch: &mut ScratchView<u16>,
        rng: &mut R,
    ) -> Result<(), permevo::Error> {
        self.eax().cross(a, b, scratch, rng)
    }
}

impl<E: Element> EdgeCosts<E> for &Map<'_, E> {
    #[inline(always)]
    fn cost(&self, from: usize, to: usize) -> i32 {
        self.wide_cost(from, to)
            .clamp(i32::MIN.into(), i32::MAX.into()) as i32
    }

    #[inline(always)]
    fn wide_cost(&self, from: usize, to: usize) -> i64 {
        self.tour.cost(from, to)
    }

    #[inline(always)]
    fn neighbours(&self, city: usize) -> &[E] {
        &self.near[city * self.width..][..self.width]
    }
}

/// For each of `cities` in turn, the `width` others that are cheapest to reach, cheapest first.
/// The lists are worthless once the clock is up.
pub(super) fn nearest(tour: &Tour, cities: &[usize], width: usize, clock: Clock<'_>) -> Vec<u32> {
    let tree = tour
        .positions()
        .filter(|_| !clock.is_up())
        .map(|positions| {
            let positions = parted(positions);
            (
                RTree::bulk_load(
                    cities
                        .iter()
                        .map(|&city| GeomWithData::new(positions[city], city))
                        .collect(),
                ),
                positions,
            )
        });
    let mut near = vec![0; cities.len() * width];
    near.par_chunks_mut(width.max(1))
        .zip(cities)
        .for_each(|(near, &city)| {
            if clock.is_up() {
                return;
            }
            // Ties go round from the city, or every list would favour the same few.
            let rank = |other: usize| {
                (other != city).then(|| (tour.cost(city, other), other.wrapping_sub(city), other))
            };
            let mut others: Vec<_> = match &tree {
                Some((tree, positions)) => tree
                    .nearest_neighbor_iter(positions[city])
                    .filter_map(|it| rank(it.data))
                    .take(width)
                    .collect(),
                None => cities.iter().copied().filter_map(rank).collect(),
            };
            others.select_nth_unstable(width - 1);
            others[..width].sort_unstable();
            near.iter_mut()
                .zip(others)
                .for_each(|(slot, other)| *slot = other.2 as u32);
        });
    near
}

/// Nudges the points apart, since a search among many equal points would visit them all.
fn parted(mut points: Vec<Point>) -> Vec<Point> {
    let [low, high] = bounds(&points);
    let extent = (0..3)
        .map(|axis| high[axis] - low[axis])
        .fold(f64::MIN_POSITIVE, f64::max);
    for (point, city) in points.iter_mut().zip(0_u64..) {
        let noise = hash::stable(&city.to_le_bytes()).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let nudges = [noise >> 32, noise & 0xffff_ffff, 0];
        *point =
            [0, 1, 2].map(|axis| (point[axis] - low[axis]) / extent + nudges[axis] as f64 * 1e-20);
    }
    points
}
