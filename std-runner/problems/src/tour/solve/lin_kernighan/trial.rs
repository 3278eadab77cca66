//! One try at a better tour: a kick, and chains until none gains.

use std::collections::VecDeque;

use permevo::internal::below;
use rand_pcg::Pcg64Mcg;

use super::array_tour::{ArrayTour, Patch};
use super::chain::{Chain, MOST_SEGMENTS};
use super::segment_list::SegmentList;
use crate::tour::solve::candidates::{Candidates, Neighbour, RANKED_CANDIDATES};

/// A kick cuts after one city, and after the ends of three random walks of this many steps from it.
const WALK_STEPS: std::ops::Range<usize> = 8..40;

/// That city has the longest edge, for its neighbourhood, among up to this many (Rohe's rule).
const MOST_SAMPLED: usize = 24;

pub(super) struct Trials<'a> {
    candidates: &'a Candidates<'a, Neighbour>,
    array: &'a ArrayTour,
    chain: Chain<'a>,
    /// The cities from which a chain may gain: those whose don't-look bit is off.
    active: VecDeque<u32>,
}

impl<'a> Trials<'a> {
    pub(super) fn new(candidates: &'a Candidates<'a, Neighbour>, array: &'a ArrayTour) -> Self {
        Self {
            candidates,
            array,
            chain: Chain::new(candidates, array),
            active: VecDeque::new(),
        }
    }

    /// What chains from `city` and onwards make of the array.
    pub(super) fn improve_from(&mut self, city: u32) -> Option<Patch> {
        let mut tour = SegmentList::whole(self.array.len());
        self.active.push_back(city);
        let gain = self.improve_active(&mut tour, 0);
        (gain > 0).then(|| self.array.patch_to(&tour))?
    }

    /// A double bridge, which no chain can make, and the chains that follow it. None if the tour is then worse.
    pub(super) fn kick(&mut self, rng: &mut Pcg64Mcg) -> Option<Patch> {
        let places = self.places_nearby(rng)?;
        let lefts = places.map(|place| self.array.city(place));
        let rights = places.map(|place| self.array.city_wrapping(place + 1));
        let edge_gain = |edge: usize| {
            let opposite = (edge + 2) % places.len();
            self.candidates
                .distances
                .penalised_cost(lefts[edge], rights[edge])
                - self
                    .candidates
                    .distances
                    .penalised_cost(lefts[edge], rights[opposite])
        };
        let kick_gain = (0..places.len()).map(edge_gain).sum();

        let mut tour = SegmentList::double_bridge(self.array.len(), places);
        self.active
            .extend(lefts.into_iter().zip(rights).flat_map(<[u32; 2]>::from));
        let gain = self.improve_active(&mut tour, kick_gain);
        (gain >= 0).then(|| self.array.patch_to(&tour))?
    }

    fn city_with_long_edge(&self, rng: &mut Pcg64Mcg) -> Option<u32> {
        let excess = |&place: &usize| {
            let city = self.array.city(place);
            let second_nearest = self.candidates.of(city as usize)[1];
            self.candidates
                .distances
                .penalised_cost(city, self.array.city_wrapping(place + 1))
                - second_nearest.cost
        };
        let sample = (0..=below(rng, MOST_SAMPLED)).map(|_| below(rng, self.array.len()));
        Some(self.array.city(sample.max_by_key(excess)?))
    }

    /// In rising order, or none if two are the same.
    fn places_nearby(&self, rng: &mut Pcg64Mcg) -> Option<[usize; 4]> {
        let centre = self.city_with_long_edge(rng)?;
        let steps = WALK_STEPS.start + below(rng, WALK_STEPS.len());
        let mut walk = || {
            (0..steps).fold(centre, |city, _| {
                self.candidates
                    .stop_of_rank(city, below(rng, RANKED_CANDIDATES))
            })
        };
        let mut places = [centre, walk(), walk(), walk()].map(|city| self.array.place(city));
        places.sort_unstable();
        places.is_sorted_by(|a, b| a < b).then_some(places)
    }

    /// Runs chains from the cities that are active, and adds what they gain to `gain`.
    fn improve_active(&mut self, tour: &mut SegmentList, mut gain: i64) -> i64 {
        while tour.has_room_for(MOST_SEGMENTS)
            && let Some(city) = self.active.pop_front()
        {
            let Some((gained, touched)) = self.chain.improve(tour, city) else {
                continue;
            };
            gain += gained;
            // Most kicks are simply undone, and then there is no more to find.
            if gain == 0 {
                break;
            }
            for city in touched {
                if !self.active.contains(city) {
                    self.active.push_back(*city);
                }
            }
        }
        self.active.clear();
        gain
    }
}

#[cfg(test)]
mod tests {
    use permevo::PermutationView;
    use permevo::internal::shuffle;
    use permevo::rand_core::SeedableRng;

    use super::*;
    use crate::tour::Tour;
    use crate::tour::solve::Distances;
    use crate::tour::solve::candidates::ranked_lists;

    /// The cities are few and the patches are many, so that most patches meet a changed array.
    #[test]
    fn patches_keep_a_tour_and_never_lengthen_it() {
        const LEN: usize = 60;
        let rng = &mut Pcg64Mcg::seed_from_u64(3);
        let table: Vec<_> = (0..LEN * LEN).map(|_| below(rng, 50) as i64).collect();
        let directed = Tour::of_weights(LEN, |from, to| table[from * LEN + to]);
        let symmetric = Tour::of_weights(LEN, |a, b| table[a.min(b) * LEN + a.max(b)]);
        for tour in [directed, symmetric] {
            let distances = Distances::round_trip(&tour);
            let penalised = distances.with_zero_penalties();
            let lists = ranked_lists(&penalised, |from| {
                let mut others: Vec<_> = (0..LEN as u32).filter(|&to| to != from).collect();
                others.sort_by_key(|&to| tour.cost(from as usize, to as usize));
                others
            });
            let candidates = Candidates::of_lists(penalised, lists);
            let mut order: Vec<_> = (0..LEN as u32).collect();
            shuffle(&mut order, rng);
            let first_length = distances.length(&order);
            let mut array = ArrayTour::new(order, tour.is_symmetric());
            for _ in 0..100 {
                let mut trials = Trials::new(&candidates, &array);
                let patches: Vec<_> = (0..20).filter_map(|_| trials.kick(rng)).collect();
                for patch in patches {
                    let before = distances.length(array.order());
                    array.apply(patch, LEN);
                    assert!(PermutationView::new(array.order()).is_ok());
                    assert!(distances.length(array.order()) <= before);
                }
            }
            assert!(distances.length(array.order()) < first_length / 8);
        }
    }
}
