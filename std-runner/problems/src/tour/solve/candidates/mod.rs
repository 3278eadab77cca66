//! Candidate lists: for each city, the few others that a search may join it to.
//!
//! Good tours use almost only such edges, so a search that tries no others takes O(n) a sweep and
//! not O(n²). EAX takes the [`nearest`] neighbours. Lin-Kernighan takes fewer and better ones, by
//! [`alpha`] nearness under the penalties of [`held_karp`].

pub(super) mod alpha;
pub(super) mod graph;
pub(super) mod held_karp;
mod kd_tree;
pub(super) mod nearest;
mod reduced_costs;

use permevo::crossover::EdgeCosts;
use permevo_search::Clock;
use rayon::prelude::*;

use super::Distances;

/// Enough for EAX to join a cluster to the rest.
const NEAREST_CANDIDATES: usize = 30;
/// The length of a list for Lin-Kernighan, without the hub.
pub(super) const RANKED_CANDIDATES: usize = 7;

/// A list for each city, cheapest first, and the distances that the lists are sorted by.
pub(crate) struct Candidates<'a, T> {
    pub(super) distances: Distances<'a>,
    /// The lists end to end, each of `width` entries.
    entries: Vec<T>,
    width: usize,
}

impl<T> Candidates<'_, T> {
    #[inline(always)]
    pub(super) fn of(&self, city: usize) -> &[T] {
        &self.entries[city * self.width..][..self.width]
    }
}

impl<'a> Candidates<'a, u16> {
    /// The nearest neighbours, by reduced costs if the tour is asymmetric.
    pub(super) fn nearest(given: &Distances<'a>, clock: Clock<'_>) -> Self {
        let cities: Vec<_> = (0..given.len() as u32).collect();
        let width = NEAREST_CANDIDATES.min(given.len() - 1);
        let reduced = if given.is_symmetric() {
            None
        } else {
            reduced_costs::reduced(given, clock)
        };
        let lists = nearest::nearest(reduced.as_ref().unwrap_or(given), &cities, width, clock);
        Self {
            distances: reduced.unwrap_or_else(|| given.tabulated_if_faster()),
            entries: lists.into_iter().map(|city| city as u16).collect(),
            width,
        }
    }
}

impl EdgeCosts<u16> for &Candidates<'_, u16> {
    #[inline(always)]
    fn cost(&self, from: usize, to: usize) -> i32 {
        self.wide_cost(from, to)
            .clamp(i32::MIN.into(), i32::MAX.into()) as i32
    }

    #[inline(always)]
    fn wide_cost(&self, from: usize, to: usize) -> i64 {
        self.distances.cost(from, to)
    }

    #[inline(always)]
    fn neighbours(&self, city: usize) -> &[u16] {
        self.of(city)
    }
}

/// An entry that holds its penalised cost too, since Lin-Kernighan reads that at every step.
#[derive(Clone, Copy)]
pub(crate) struct Neighbour {
    pub(super) city: u32,
    pub(super) cost: i64,
}

impl Neighbour {
    /// Fills a list up. No gain pays for it.
    const NONE: Self = Self {
        city: 0,
        cost: i64::MAX / 2,
    };
}

/// A list for each city, of the first few stops that `ranking` gives for it, and any hub.
pub(super) fn ranked_lists(
    distances: &Distances<'_>,
    ranking: impl Fn(u32) -> Vec<u32> + Sync,
) -> Vec<[Neighbour; RANKED_CANDIDATES + 1]> {
    let hub = distances.hub().map(|hub| hub as u32);
    let list = |from: u32| {
        let mut list = [Neighbour::NONE; RANKED_CANDIDATES + 1];
        if Some(from) != hub {
            let cities = ranking(from).into_iter().take(RANKED_CANDIDATES).chain(hub);
            for (slot, city) in list.iter_mut().zip(cities) {
                let cost = distances.penalised_cost(from, city);
                *slot = Neighbour { city, cost };
            }
            list.sort_by_key(|neighbour| neighbour.cost);
        }
        list
    };
    (0..distances.len() as u32)
        .into_par_iter()
        .map(list)
        .collect()
}

impl<'a> Candidates<'a, Neighbour> {
    pub(super) fn of_lists<const WIDTH: usize>(
        distances: Distances<'a>,
        lists: Vec<[Neighbour; WIDTH]>,
    ) -> Self {
        Self {
            distances,
            entries: lists.into_flattened(),
            width: WIDTH,
        }
    }

    /// The neighbour of this rank if that is a stop, and else the city itself.
    pub(super) fn stop_of_rank(&self, city: u32, rank: usize) -> u32 {
        let neighbour = self.of(city as usize)[rank];
        let is_hub = Some(neighbour.city as usize) == self.distances.hub();
        if is_hub || neighbour.cost == Neighbour::NONE.cost {
            city
        } else {
            neighbour.city
        }
    }
}
